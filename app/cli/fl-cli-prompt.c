/* The job's questions and progress, on a terminal or without one. */
#include "fl-cli.h"

#include <glib/gi18n.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

/* NULL at the end of input, or when cancelled. */
static char *
read_line (FlJob *job, const char *prompt)
{
  GPollFD watched[2] = { { STDIN_FILENO, G_IO_IN | G_IO_HUP } };
  char line[1024];
  gssize count = 0;

  (void) fprintf (stderr, "%s ", prompt);
  g_cancellable_make_pollfd (job->cancellable, &watched[1]);
  while (watched[0].revents == 0 && !g_cancellable_is_cancelled (job->cancellable))
    g_poll (watched, G_N_ELEMENTS (watched), -1);
  g_cancellable_release_fd (job->cancellable);

  if (!g_cancellable_is_cancelled (job->cancellable))
    count = read (STDIN_FILENO, line, sizeof line);
  return count > 0 ? g_strstrip (g_strndup (line, count)) : NULL;
}

static gboolean
ask_for_value (FlJob *job, const FlItem *item, GVariant **answer)
{
  g_autofree char *prompt =
      item->unit != NULL
          ? g_strdup_printf (_ ("%s in %s (nothing to go on without):"), item->label, item->unit)
          : g_strdup_printf (_ ("%s:"), item->label);

  while (*answer == NULL)
    {
      g_autofree char *line = read_line (job, prompt);
      g_autoptr (GError) error = NULL;

      if (line == NULL || *line == '\0')
        return line != NULL;
      *answer = fl_item_parse (item, line, &error);
      if (*answer == NULL)
        fl_tell ("%s", error->message);
    }
  return TRUE;
}

gboolean
fl_cli_ask (FlJob *job, const FlQuestion *question, GVariant **answer)
{
  FlCli *cli = job->data;
  gboolean has_user = isatty (STDIN_FILENO);
  g_autofree char *line = NULL;

  if (question->item != NULL)
    {
      fl_tell ("%s", question->text);
      if (!has_user && !(question->item->flags & FL_ITEM_ARGUMENT))
        fl_tell (_ ("Give it with --%s."), question->item->id);
      return !has_user || ask_for_value (job, question->item, answer);
    }
  /* In a script, the verb itself is consent to whatever is harmless. */
  if (cli->yes || (!has_user && !question->is_risky))
    return TRUE;

  fl_tell ("%s\n%s", question->title, question->text);
  if (!has_user)
    {
      fl_tell ("%s", _ ("Add --yes to confirm this."));
      return FALSE;
    }
  line = read_line (job, _ ("Go ahead? [y/N]"));
  return line != NULL && rpmatch (line) == 1;
}

void
fl_cli_progress (FlJob *job, double fraction, const char *text)
{
  if (*text != '\0')
    fl_tell_passing (text);
}
