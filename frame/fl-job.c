#include "fl-job.h"

#include <glib/gi18n-lib.h>

/* For a job that several threads share. Never held while a question is open. */
G_LOCK_DEFINE_STATIC (texts);

static const FlItem comment_item = { "comment", N_ ("Comment"), .max_length = FL_MAX_COMMENT };

const char *
fl_job_get_id (FlJob *self)
{
  G_LOCK (texts);
  if (self->id[0] == '\0')
    {
      g_autofree char *id = g_uuid_string_random ();

      g_strlcpy (self->id, id, sizeof self->id);
    }
  G_UNLOCK (texts);
  return self->id;
}

const char *
fl_job_get_comment (FlJob *self)
{
  gboolean has_comment;

  G_LOCK (texts);
  has_comment = self->comment[0] != '\0';
  G_UNLOCK (texts);
  return has_comment ? self->comment : NULL;
}

gboolean
fl_job_set_comment (FlJob *self, const char *text, GError **error)
{
  g_autoptr (GVariant) comment = fl_item_parse (&comment_item, text, error);

  G_LOCK (texts);
  if (comment != NULL)
    g_strlcpy (self->comment, g_variant_get_string (comment, NULL), sizeof self->comment);
  G_UNLOCK (texts);
  return comment != NULL;
}

static void
take_floor (FlJob *self)
{
  g_bit_lock (&self->floor, 0);
}

static void
give_floor (FlJob *self)
{
  g_bit_unlock (&self->floor, 0);
}

static gboolean
ask (FlJob *self, const FlQuestion *question, GVariant **answer, GError **error)
{
  gboolean agreed = self->ask != NULL && self->ask (self, question, answer);

  return fl_carry_on (self->cancellable, error) &&
         (agreed || fl_fail (error, FL_ERROR_CANCELLED, _ ("Not confirmed")));
}

static gboolean
ask_for_comment (FlJob *self, GError **error)
{
  FlItem item = comment_item;
  FlQuestion question = { _ ("Why?"), _ ("This project requires a comment on every change."),
                          _ ("Continue"), .item = &item };
  g_autoptr (GVariant) answer = NULL;

  item.label = _ (item.label);
  if (!ask (self, &question, &answer, error) ||
      (answer != NULL && !fl_job_set_comment (self, g_variant_get_string (answer, NULL), error)))
    return FALSE;
  return fl_job_get_comment (self) != NULL ||
         fl_fail (error, FL_ERROR_INVALID,
                  _ ("Nothing was changed, because the comment is missing"));
}

gboolean
fl_job_need_comment (FlJob *self, GError **error)
{
  gboolean has_comment;

  take_floor (self);
  has_comment = fl_job_get_comment (self) != NULL || ask_for_comment (self, error);
  give_floor (self);
  return has_comment;
}

gboolean
fl_job_ask (FlJob *self, const FlQuestion *question, GVariant **answer, GError **error)
{
  gboolean agreed;

  take_floor (self);
  agreed = ask (self, question, answer, error);
  give_floor (self);
  return agreed;
}

void
fl_job_progress (FlJob *self, double fraction, const char *text)
{
  if (self->progress != NULL && (fraction >= 0 || *text != '\0'))
    self->progress (self, fraction, text);
}
