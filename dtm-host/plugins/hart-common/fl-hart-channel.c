#include "fl-hart-channel.h"

#include "fl-hart-command.h"
#include "fl-hart-explain.h"
#include "fl-hart-status.h"

#include <glib/gi18n-lib.h>

#define BUSY_REPEATS 20
#define BUSY_PAUSE_MS 50
#define DELAY_FIRST_PAUSE_MS 20
#define DELAY_LONGEST_PAUSE_MS 1000
/* Wireless devices can take this long. */
#define DELAY_LIMIT_US (120 * G_TIME_SPAN_SECOND)

static FlHartOutcome
attempt_with_retries (const FlHartChannel *self, FlActivity *activity, const FlHartFrame *request,
                      gboolean retry_silence, FlHartFrame *reply, GError **error)
{
  gboolean heard = FALSE;

  for (guint tries = 0;; tries++)
    {
      FlHartOutcome outcome;
      gboolean repeat;

      fl_activity_progress (activity, -1, NULL);
      if (!fl_carry_on (activity->cancellable, error))
        return FL_HART_FAILED;
      outcome = self->attempt (activity, request, tries > 0, reply, error);
      heard |= outcome == FL_HART_GARBLED;

      if (outcome == FL_HART_FAILED)
        return outcome;
      if (outcome == FL_HART_ANSWERED)
        repeat = fl_hart_result (reply->response_code) == FL_HART_COMM_ERROR &&
                 (fl_hart_request_only_reads (request) ||
                  !fl_hart_code_is_silence (reply->response_code));
      else
        /* A write whose answer was lost may have happened: its DTM reads back instead. */
        repeat = fl_hart_request_only_reads (request) && (heard || retry_silence);

      if (!repeat || tries == self->retries)
        return outcome == FL_HART_SILENT && heard ? FL_HART_GARBLED : outcome;
    }
}

static gboolean
check_guard (FlActivity *activity, const FlHartFrame *request, GError **error)
{
  g_autofree char *command = NULL;

  if (!activity->read_only || fl_hart_request_only_reads (request))
    return TRUE;
  command = fl_hart_command_explain (request->command);
  return fl_fail (error, FL_ERROR_REFUSED, _ ("The write guard refused to send: %s"), command);
}

FlHartOutcome
fl_hart_channel_exchange (const FlHartChannel *self, FlActivity *activity,
                          const FlHartFrame *request, gboolean retry_silence, FlHartFrame *reply,
                          GError **error)
{
  gint64 give_up_us = g_get_monotonic_time () + DELAY_LIMIT_US;
  guint busy_repeats = 0, delay_ms = DELAY_FIRST_PAUSE_MS;

  if (!check_guard (activity, request, error))
    return FL_HART_FAILED;

  while (g_get_monotonic_time () < give_up_us)
    {
      FlHartOutcome outcome =
          attempt_with_retries (self, activity, request, retry_silence, reply, error);
      guint8 code = outcome == FL_HART_ANSWERED ? reply->response_code : 0;
      gboolean busy = code == FL_HART_CODE_BUSY || code == FL_HART_CODE_DELAY_CONFLICT;
      gboolean delayed = code == FL_HART_CODE_DELAY_STARTED || code == FL_HART_CODE_DELAY_RUNNING;

      if (!delayed && (!busy || busy_repeats++ == BUSY_REPEATS))
        return outcome;
      if (!fl_activity_pause (activity, busy ? BUSY_PAUSE_MS : delay_ms, error))
        return FL_HART_FAILED;
      delay_ms = MIN (2 * delay_ms, DELAY_LONGEST_PAUSE_MS);
    }
  return FL_HART_SILENT;
}

GBytes *
fl_hart_channel_transact (const FlHartChannel *self, FlActivity *activity, GBytes *request,
                          GError **error)
{
  FlHartFrame frame, reply;

  if (!fl_hart_frame_from_bytes (request, &frame) || frame.kind != FL_HART_STX)
    {
      fl_fail (error, FL_ERROR_INVALID, _ ("The DTM sent something that is no HART request"));
      return NULL;
    }

  switch (fl_hart_channel_exchange (self, activity, &frame, TRUE, &reply, error))
    {
    case FL_HART_ANSWERED:
      return fl_hart_frame_to_bytes (&reply);
    case FL_HART_SILENT:
      fl_fail (error, FL_ERROR_NO_ANSWER, _ ("No answer was heard on %s. %s"), self->place,
               self->advice);
      return NULL;
    case FL_HART_GARBLED:
      fl_fail (
          error, FL_ERROR_NO_ANSWER,
          _ ("Bytes were heard on %s, but no sound answer. Look for noise on the line, or for two devices with one address."),
          self->place);
      return NULL;
    default:
      return NULL;
    }
}
