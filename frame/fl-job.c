#include "fl-job.h"

#include <glib/gi18n-lib.h>

const char *
fl_job_get_id (FlJob *self)
{
  if (self->id[0] == '\0')
    {
      g_autofree char *id = g_uuid_string_random ();

      g_strlcpy (self->id, id, sizeof self->id);
    }
  return self->id;
}

gboolean
fl_job_ask (FlJob *self, const FlQuestion *question, GVariant **answer, GError **error)
{
  gboolean agreed = self->ask != NULL && self->ask (self, question, answer);

  return fl_carry_on (self->cancellable, error) &&
         (agreed || fl_fail (error, FL_ERROR_CANCELLED, _("Not confirmed")));
}

void
fl_job_progress (FlJob *self, double fraction, const char *text)
{
  if (self->progress != NULL && (fraction >= 0 || *text != '\0'))
    self->progress (self, fraction, text);
}
