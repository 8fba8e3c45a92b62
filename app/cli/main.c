#include "fl-cli.h"
#include "fl-hart-field.h"
#include "fl-prefix.h"

#include <glib-unix.h>
#include <glib/gi18n.h>
#include <stdio.h>

#define MANY G_MAXUINT

typedef struct
{
  const char *name;
  FlVerb *run;
  gboolean opens_project;
  /* How many arguments follow the verb, and the options of its own that it takes. */
  guint least, most;
  const char *usage;
  const char *summary;
} Verb;

// clang-format off
static const Verb verbs[] = {
  { "new", fl_cli_new, FALSE, 1, 1, "PROJECT", N_("Create a project") },
  { "add", fl_cli_add, TRUE, 3, MANY, "PROJECT TYPE TAG [--parent TAG] [NAME=VALUE...]",
    N_("Add an adapter or a device") },
  { "remove", fl_cli_remove, TRUE, 2, 2, "PROJECT TAG", N_("Remove a node and all below it") },
  { "rename", fl_cli_rename, TRUE, 3, 3, "PROJECT TAG NEW-TAG", N_("Give a node another tag") },
  { "move", fl_cli_move, TRUE, 2, 2, "PROJECT TAG [--parent TAG]",
    N_("Hang a node under another") },
  { "clone", fl_cli_clone, TRUE, 3, 3, "PROJECT TAG NEW-TAG [--parent TAG]",
    N_("Add a device with another's values") },
  { "tree", fl_cli_tree, TRUE, 1, 1, "PROJECT", N_("Show the topology") },
  { "scan", fl_cli_scan, TRUE, 2, 2, "PROJECT TAG [--addresses 0-15] [--thorough] [--adopt]",
    N_("Find the devices on a channel") },
  { "describe", fl_cli_describe, TRUE, 2, 2, "PROJECT TAG",
    N_("List a node's items and functions") },
  { "get", fl_cli_get, TRUE, 2, MANY, "PROJECT TAG [NAME...] [--online]", N_("Show values") },
  { "set", fl_cli_set, TRUE, 3, MANY, "PROJECT TAG NAME=VALUE... [--online]", N_("Change values") },
  { "upload", fl_cli_upload, TRUE, 1, MANY, "PROJECT [TAG...] [--items NAMES]",
    N_("Read devices into the project") },
  { "download", fl_cli_download, TRUE, 1, MANY, "PROJECT [TAG...] [--items NAMES]",
    N_("Write what differs to devices") },
  { "compare", fl_cli_compare, TRUE, 1, MANY, "PROJECT [TAG...] [--from TAG | --snapshot NAME]",
    N_("Compare the project with devices, with another node or with a snapshot") },
  { "copy", fl_cli_copy, TRUE, 2, MANY,
    "PROJECT TAG... (--from TAG | --snapshot NAME) [--items NAMES]",
    N_("Take values from a template device or a snapshot") },
  { "snapshot", fl_cli_snapshot, TRUE, 2, 3, "PROJECT list | take NAME | remove NAME",
    N_("Keep the project's values under a name") },
  { "undo", fl_cli_undo, TRUE, 1, 1, "PROJECT", N_("Take back your last edit or copy") },
  { "redo", fl_cli_redo, TRUE, 1, 1, "PROJECT", N_("Do it again") },
  { "channel", fl_cli_channel, TRUE, 2, 5,
    "PROJECT list | add NAME [TAG] | remove NAME\n"
    "        | assign NAME TAG [SIGNAL] | match | release NAME",
    N_("Assign the control system's I/O points to signals") },
  { "status", fl_cli_status, TRUE, 1, MANY, "PROJECT [TAG...]", N_("Show devices' health") },
  { "sweep", fl_cli_sweep, TRUE, 1, MANY, "PROJECT [TAG...]",
    N_("Find and record changes made in the field") },
  { "exchange", fl_cli_exchange, TRUE, 2, 2, "PROJECT TAG",
    N_("Put a new device in the place of an old one") },
  { "run", fl_cli_run, TRUE, 3, MANY, "PROJECT TAG FUNCTION [NAME=VALUE...]",
    N_("Run a device's function, such as loop_test") },
  { "audit", fl_cli_audit, TRUE, 1, MANY,
    "PROJECT [TAG...] [--search TEXT] [--since DATE]\n"
    "        | --verify [--anchor FILE] | --export FILE | --archive FILE",
    N_("Show, verify or sign the audit trail") },
  { "user", fl_cli_user, TRUE, 2, 3,
    "PROJECT list | add|set|remove NAME\n"
    "        [--level LEVEL] [--admin] [--oem] [--new-password-file FILE]",
    N_("Manage accounts") },
  { "rules", fl_cli_rules, TRUE, 1, MANY, "PROJECT [NAME=VALUE...]",
    N_("Show or set the phase, comments and operators' items") },
  { "catalog", fl_cli_catalog, FALSE, 1, 1, "list", N_("List the installed DTMs") },
  { "adapters", fl_cli_adapters, FALSE, 0, 0, "", N_("List this computer's serial adapters") },
  { "decode", fl_cli_decode, FALSE, 2, MANY, "hart|hart-ip HEX-OR-FILE",
    N_("Put bytes, a log or a capture into words") },
};
// clang-format on

typedef struct
{
  FlCli cli;
  const Verb *verb;
  GMainLoop *loop;
} Program;

void
fl_cli_complain (FlCli *cli, const GError *error)
{
  int status = FL_EXIT_DEVICE;

  if (error->domain != FL_ERROR || error->code == FL_ERROR_INVALID ||
      error->code == FL_ERROR_STORE || error->code == FL_ERROR_CANCELLED)
    status = FL_EXIT_BAD_INPUT;
  else if (error->code == FL_ERROR_REFUSED)
    status = FL_EXIT_REFUSED;
  cli->status = MAX (cli->status, status);
  fl_tell ("%s: %s", cli->subject != NULL ? cli->subject : "fieldloom-cli", error->message);
}

gboolean
fl_cli_fail_usage (FlCli *cli, GError **error)
{
  return fl_fail (error, FL_ERROR_INVALID, _ ("Usage: fieldloom-cli %s %s"), cli->verb, cli->usage);
}

void
fl_cli_print (FlCli *cli, FlTable *table, const char *name, GVariantBuilder *list)
{
  if (cli->json)
    fl_json_print_list (name, list);
  else
    fl_table_print (table);
}

FlNode *
fl_cli_find (FlCli *cli, const char *tag, GError **error)
{
  FlNode *node = fl_project_find_node (cli->project, tag, error);

  g_free (cli->subject);
  cli->subject = node != NULL ? g_strdup (node->tag) : NULL;
  return node;
}

static char *
list_verbs (void)
{
  GString *text = g_string_new (_ ("Verbs:"));

  for (gsize i = 0; i < G_N_ELEMENTS (verbs); i++)
    g_string_append_printf (text, "\n  %s %s\n      %s", verbs[i].name, verbs[i].usage,
                            _ (verbs[i].summary));
  return g_string_free (text, FALSE);
}

/* An option that a verb would ignore is refused: `download --online` must not seem to mean more. */
static gboolean
check_call (FlCli *cli, const Verb *verb, const GOptionEntry *own, guint count, GError **error)
{
  gboolean fits = count >= verb->least && count <= verb->most;

  for (; own->long_name != NULL; own++)
    {
      g_autofree char *option = g_strconcat ("--", own->long_name, NULL);
      gboolean given = own->arg == G_OPTION_ARG_NONE ? *(gboolean *) own->arg_data
                                                     : *(char **) own->arg_data != NULL;

      fits &= !given || strstr (verb->usage, option) != NULL;
    }
  cli->verb = verb->name;
  cli->usage = verb->usage;
  return fits || fl_cli_fail_usage (cli, error);
}

static const Verb *
find_verb (const char *name, GError **error)
{
  for (gsize i = 0; i < G_N_ELEMENTS (verbs); i++)
    if (g_str_equal (verbs[i].name, name))
      return &verbs[i];
  fl_fail (error, FL_ERROR_INVALID, _ ("There is no verb “%s”; --help lists them"), name);
  return NULL;
}

static gboolean
show_version (const char *option, const char *value, gpointer data, GError **error)
{
  fl_print ("Fieldloom %s", FL_VERSION);
  exit (FL_EXIT_DONE);
}

/* GOption leaves "--" in place when what follows it looks like an option. */
static void
drop_separator (GStrv words)
{
  while (*words != NULL && !g_str_equal (*words, "--"))
    words++;
  if (*words == NULL)
    return;
  g_free (*words);
  memmove (words, words + 1, (g_strv_length (words + 1) + 1) * sizeof *words);
}

/* The options that only some verbs take. */
static GOptionEntry *
list_own_options (FlCli *cli)
{
  // clang-format off
#define FLAG(name, member, text) { name, 0, 0, G_OPTION_ARG_NONE, &cli->member, text }
#define VALUE(name, member, text, as) { name, 0, 0, G_OPTION_ARG_FILENAME, &cli->member, text, as }
  const GOptionEntry own[] = {
    VALUE ("parent", parent, N_("The channel above"), "TAG"),
    VALUE ("addresses", addresses, N_("What to scan"), "0-15"),
    FLAG ("thorough", thorough, N_("Retry silent addresses too")),
    FLAG ("adopt", adopt, N_("Add what the scan finds")),
    FLAG ("online", online, N_("Use the device, not the project")),
    VALUE ("items", items, N_("Only these, with commas between"), "NAMES"),
    VALUE ("from", from, N_("Another device of the project"), "TAG"),
    VALUE ("snapshot", snapshot, N_("A snapshot of the same device"), "NAME"),
    VALUE ("search", search, N_("Only rows with this text"), "TEXT"),
    VALUE ("since", since, N_("Only rows from this day on"), "YYYY-MM-DD"),
    FLAG ("verify", verify, N_("Check the trail's hash chain")),
    VALUE ("anchor", anchor, N_("Check it against a signed export too"), "FILE"),
    VALUE ("export", export, N_("Write a signed copy of the trail"), "FILE"),
    VALUE ("archive", archive, N_("The same, and drop the rows from the project"), "FILE"),
    VALUE ("level", level, N_("observer, operator, maintenance or planning-engineer"), "LEVEL"),
    FLAG ("admin", admin, N_("The account is an administrator")),
    FLAG ("oem", oem, N_("The account is for OEM service")),
    VALUE ("new-password-file", new_password_file, N_("The account's new password"), "FILE"),
    { NULL },
  };
  // clang-format on

  return g_memdup2 (own, sizeof own);
}

static gboolean
parse_call (Program *self, GStrv *words, GError **error)
{
  FlCli *cli = &self->cli;
  // clang-format off
  const GOptionEntry common[] = {
    { "json", 0, 0, G_OPTION_ARG_NONE, &cli->json, N_("Print results as JSON") },
    { "read-only", 0, 0, G_OPTION_ARG_NONE, &cli->read_only, N_("Switch the write guard on") },
    { "yes", 'y', 0, G_OPTION_ARG_NONE, &cli->yes, N_("Confirm what would be asked") },
    { "user", 0, 0, G_OPTION_ARG_FILENAME, &cli->user, N_("Log in"), "NAME" },
    { "comment", 0, 0, G_OPTION_ARG_FILENAME, &cli->comment, N_("Why, for the trail"), "TEXT" },
    { "password-file", 0, 0, G_OPTION_ARG_FILENAME, &cli->password_file,
      N_("Its first line is the password"), "FILE" },
    { "log", 0, 0, G_OPTION_ARG_NONE, &cli->log, N_("Show the communication log") },
    { "version", 0, G_OPTION_FLAG_NO_ARG, G_OPTION_ARG_CALLBACK, show_version,
      N_("Show the version") },
    { NULL },
  };
  // clang-format on
  g_autofree GOptionEntry *own = list_own_options (cli);
  g_autoptr (GOptionContext) context = g_option_context_new (_ ("VERB [ARGUMENT...]"));
  g_autofree char *summary = list_verbs ();

  g_option_context_set_summary (context, summary);
  g_option_context_add_main_entries (context, common, GETTEXT_PACKAGE);
  g_option_context_add_main_entries (context, own, GETTEXT_PACKAGE);
  if (!g_option_context_parse_strv (context, words, error))
    return FALSE;
  drop_separator (*words);
  if ((*words)[1] == NULL)
    return fl_fail (error, FL_ERROR_INVALID, "%s\n%s", _ ("A verb is missing."), summary);
  self->verb = find_verb ((*words)[1], error);
  cli->arguments = (const char *const *) *words + 2;
  return self->verb != NULL && check_call (cli, self->verb, own, g_strv_length (*words) - 2, error);
}

static void
show_log_line (const FlLogLine *line, gpointer data)
{
  g_autofree char *hex = fl_hart_hex (line->bytes, line->len);
  const char *arrow = g_str_equal (line->direction, "sent") ? ">" : "<";

  fl_tell ("%s %s %s  %s", line->tag, line->len > 0 ? arrow : "-", hex, line->text);
}

static gboolean
open_project (FlCli *cli, GError **error)
{
  FlObserver observer = { .logged = cli->log ? show_log_line : NULL };

  cli->project = fl_project_open (*cli->arguments++, &observer, error);
  if (cli->project == NULL)
    return FALSE;
  fl_project_set_write_guard (cli->project, cli->read_only);
  return (cli->comment == NULL || fl_job_set_comment (&cli->job, cli->comment, error)) &&
         fl_cli_log_in (cli, error);
}

static gboolean
quit (gpointer loop)
{
  g_main_loop_quit (loop);
  return G_SOURCE_REMOVE;
}

static gpointer
run_verb (gpointer data)
{
  Program *self = data;
  g_autoptr (GError) error = NULL;

  if ((self->verb->opens_project && !open_project (&self->cli, &error)) ||
      !self->verb->run (&self->cli, &error))
    fl_cli_complain (&self->cli, error);
  g_idle_add (quit, self->loop);
  return NULL;
}

static gboolean
cancel (gpointer cancellable)
{
  g_cancellable_cancel (cancellable);
  return G_SOURCE_CONTINUE;
}

/* The verb blocks on a thread, so that a signal can cancel it and outputs are still released. */
static void
run (Program *self)
{
  static const int signals[] = { SIGINT, SIGTERM, SIGHUP };
  g_autoptr (GCancellable) cancellable = g_cancellable_new ();
  g_autoptr (GMainLoop) loop = g_main_loop_new (NULL, FALSE);
  GThread *thread;

  self->loop = loop;
  self->cli.job = (FlJob){ cancellable, fl_cli_ask, fl_cli_progress, .data = &self->cli };
  for (gsize i = 0; self->verb->opens_project && i < G_N_ELEMENTS (signals); i++)
    g_unix_signal_add (signals[i], cancel, cancellable);
  thread = g_thread_new ("verb", run_verb, self);
  g_main_loop_run (loop);
  g_thread_join (thread);
  g_clear_pointer (&self->cli.project, fl_project_close);
  fl_tell_passing ("");
}

int
main (int argc, char **argv)
{
  static Program program;
  g_auto (GStrv) words = g_strdupv (argv);
  g_autoptr (GError) error = NULL;

  fl_prefix_init_locale ();
  if (parse_call (&program, &words, &error))
    run (&program);
  else
    fl_cli_complain (&program.cli, error);
  return ferror (stdout) ? MAX (program.cli.status, FL_EXIT_BAD_INPUT) : program.cli.status;
}
