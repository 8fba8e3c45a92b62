#include "fl-serial-link.h"

#include "fl-hart-command.h"
#include "fl-hart-explain.h"
#include "fl-hart-status.h"

#include <glib/gi18n-lib.h>

/* Enough for every device reported to want more than five, at 28 ms an address. */
#define PREAMBLES_FOR_STRANGERS 8
/* A modem's carrier can leave this many bytes behind a frame as it dies away. */
#define TRAILING_BYTES 2
#define TURN_LIMIT_US (8 * G_TIME_SPAN_SECOND)
#define LONGEST_FRAME_US                                                                           \
  FL_HART_CHARACTERS_US (FL_HART_MAX_PREAMBLES + FL_HART_MAX_FRAME, FL_HART_FSK_BAUD)

static gint64
now (FlSerialLink *self)
{
  return self->ops->now (self->line);
}

static gint64
quiet_time (FlSerialLink *self)
{
  return FL_HART_RT1_US (self->settings.primary);
}

void
fl_serial_link_init (FlSerialLink *self, const FlSerialLine *ops, gpointer line,
                     const FlSerialSettings *settings)
{
  *self = (FlSerialLink){ ops, line, *settings };
  self->free_us = now (self) + quiet_time (self);
  self->wanted_preambles = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, g_free);
}

void
fl_serial_link_clear (FlSerialLink *self)
{
  g_clear_pointer (&self->wanted_preambles, g_hash_table_unref);
}

static void
log_frame (FlSerialLink *self, const char *direction, const FlHartFrame *frame)
{
  g_autofree char *text = fl_hart_frame_explain (frame);
  guint8 bytes[FL_HART_MAX_FRAME];

  self->ops->log (direction, bytes, fl_hart_frame_encode (frame, bytes), text);
}

static void
learn_preambles (FlSerialLink *self, const FlHartFrame *reply)
{
  FlHartAddress address;

  if (fl_hart_command_identifies (reply->command) && fl_hart_code_has_data (reply->response_code) &&
      fl_hart_address_from_identity (reply->data, reply->data_len, &address))
    g_hash_table_insert (self->wanted_preambles, fl_hart_hex (address.bytes, sizeof address.bytes),
                         g_memdup2 (&reply->data[3], 1));
}

static guint
count_preambles (FlSerialLink *self, const FlHartAddress *address, gboolean persistent)
{
  g_autofree char *unique_id = fl_hart_hex (address->bytes, sizeof address->bytes);
  const guint8 *wanted =
      address->is_long ? g_hash_table_lookup (self->wanted_preambles, unique_id) : NULL;
  guint count = wanted != NULL ? *wanted : PREAMBLES_FOR_STRANGERS;

  return persistent ? FL_HART_MAX_PREAMBLES
                    : CLAMP (count, self->settings.preambles, FL_HART_MAX_PREAMBLES);
}

static gboolean
is_echo (FlSerialLink *self, const FlHartFrame *frame)
{
  g_autoptr (GBytes) heard = fl_hart_frame_to_bytes (frame);
  g_autoptr (GBytes) sent = self->request != NULL ? fl_hart_frame_to_bytes (self->request) : NULL;

  return sent != NULL && g_bytes_equal (heard, sent);
}

static void
hear_frame (FlSerialLink *self, const FlHartFrame *frame)
{
  gboolean names_us = frame->primary == self->settings.primary;

  self->loose_bytes = 0;
  if (is_echo (self, frame))
    return;
  log_frame (self, FL_LOG_RECEIVED, frame);

  if (frame->kind == FL_HART_STX)
    {
      self->duplicate_master |= names_us;
      return;
    }
  if (self->request != NULL && fl_hart_frame_answers (frame, self->request))
    {
      *self->reply = *frame;
      self->outcome = FL_HART_ANSWERED;
      self->request = NULL;
      learn_preambles (self, frame);
    }

  /* A bursting device follows every answer with a burst frame, which then gives the turn. */
  if (frame->kind == FL_HART_ACK && frame->burst)
    return;
  if (!names_us)
    self->hold_us = self->last_byte_us + FL_HART_HOLD_US;
  else if (frame->kind == FL_HART_ACK)
    {
      self->after_own_answer = TRUE;
      self->free_us = self->last_byte_us + FL_HART_RT2_US;
    }
}

static void
hear_damage (FlSerialLink *self, gsize len, FlHartParse verdict)
{
  self->ops->log (FL_LOG_RECEIVED, self->receiver.bytes, len, fl_hart_parse_explain (verdict));
  self->receiver.len = self->receiver.preambles = 0;
  if (self->request != NULL)
    self->outcome = FL_HART_GARBLED;
}

static void
hear_byte (FlSerialLink *self, guint8 byte)
{
  gsize len = self->receiver.len + 1;
  FlHartFrame frame;
  FlHartParse verdict = fl_hart_receiver_push (&self->receiver, byte, &frame);

  self->after_own_answer &= ++self->loose_bytes <= TRAILING_BYTES;
  self->free_us =
      self->last_byte_us + (self->after_own_answer ? FL_HART_RT2_US : quiet_time (self));
  self->hold_us = 0;

  if (verdict == FL_HART_PARSE_OK)
    hear_frame (self, &frame);
  else if (verdict == FL_HART_PARSE_CHECKSUM || verdict == FL_HART_PARSE_NO_STATUS)
    hear_damage (self, len, verdict);
}

/* Returns the number of bytes heard by @deadline_us, or -1. */
static gssize
hear (FlSerialLink *self, gint64 deadline_us, GError **error)
{
  guint8 bytes[512];
  gssize count = self->ops->read (self->line, bytes, sizeof bytes, deadline_us, error);

  if (self->receiver.len > 0 && now (self) - self->last_byte_us >= self->settings.gap_us)
    hear_damage (self, self->receiver.len, FL_HART_PARSE_TRUNCATED);
  if (count > 0)
    self->last_byte_us = now (self);
  for (gssize i = 0; i < count; i++)
    hear_byte (self, bytes[i]);
  return count;
}

gboolean
fl_serial_link_listen (FlSerialLink *self, GError **error)
{
  return hear (self, 0, error) >= 0;
}

static gboolean
wait_for_turn (FlSerialLink *self, GError **error)
{
  gint64 give_up_us = now (self) + TURN_LIMIT_US;

  if (!fl_serial_link_listen (self, error))
    return FALSE;
  while (now (self) < self->free_us && now (self) >= self->hold_us)
    {
      if (now (self) >= give_up_us)
        return fl_fail (
            error, FL_ERROR_CHANNEL,
            _ ("The line is never quiet long enough to send. Look for noise, a wrong bit rate, or a master that takes no turns."));
      if (hear (self, self->free_us, error) < 0)
        return FALSE;
    }

  if (!self->duplicate_master)
    return TRUE;
  self->duplicate_master = FALSE;
  return fl_fail (
      error, FL_ERROR_CHANNEL,
      self->settings.primary
          ? _ ("Another primary master is on the loop. Set “master” to secondary.")
          : _ ("Another secondary master is on the loop. Disconnect it, or set “master” to primary."));
}

/* Returns when the last stop bit leaves, which is long after write() has returned; or -1. */
static gint64
transmit (FlSerialLink *self, const FlHartFrame *request, guint preambles, GError **error)
{
  const FlSerialSettings *settings = &self->settings;
  guint8 bytes[FL_HART_MAX_PREAMBLES + FL_HART_MAX_FRAME];
  gsize len = preambles + fl_hart_frame_encode (request, bytes + preambles);
  gboolean written;
  gint64 end_us;

  memset (bytes, FL_HART_PREAMBLE, preambles);
  if (settings->key_with_rts)
    {
      self->ops->set_rts (self->line, TRUE);
      self->ops->sleep_until (self->line, now (self) + settings->rts_lead_us);
    }
  written = self->ops->write (self->line, bytes, len, error);
  end_us = now (self) + FL_HART_CHARACTERS_US (len, settings->baud);
  if (settings->key_with_rts)
    {
      self->ops->sleep_until (self->line, end_us + settings->rts_tail_us);
      self->ops->set_rts (self->line, FALSE);
    }
  if (!written)
    return -1;
  log_frame (self, FL_LOG_SENT, request);
  return end_us;
}

static gboolean
wait_for_answer (FlSerialLink *self, gint64 sent_us, GError **error)
{
  gint64 begin_by_us = sent_us + quiet_time (self);

  while (self->request != NULL)
    {
      gint64 deadline_us = begin_by_us;

      /* An answer that has begun may take its time, but endless noise may not. */
      if (self->loose_bytes > 0)
        deadline_us = CLAMP (self->last_byte_us + self->settings.gap_us, begin_by_us,
                             begin_by_us + LONGEST_FRAME_US);
      if (now (self) >= deadline_us)
        break;
      if (hear (self, deadline_us, error) < 0)
        return FALSE;
    }
  if (self->request != NULL && self->loose_bytes > TRAILING_BYTES)
    self->outcome = FL_HART_GARBLED;
  return TRUE;
}

FlHartOutcome
fl_serial_link_attempt (FlSerialLink *self, const FlHartFrame *request, gboolean persistent,
                        FlHartFrame *reply, GError **error)
{
  FlHartFrame ours = *request;
  gboolean line_works;
  gint64 sent_us;

  ours.primary = self->settings.primary;
  ours.burst = FALSE;
  if (!wait_for_turn (self, error))
    return FL_HART_FAILED;
  sent_us = transmit (self, &ours, count_preambles (self, &ours.address, persistent), error);
  if (sent_us < 0)
    return FL_HART_FAILED;

  self->receiver.len = self->receiver.preambles = self->loose_bytes = 0;
  self->after_own_answer = FALSE;
  self->hold_us = 0;
  self->free_us = sent_us + quiet_time (self);
  self->request = &ours;
  self->reply = reply;
  self->outcome = FL_HART_SILENT;
  line_works = wait_for_answer (self, sent_us, error);
  self->request = NULL;
  return line_works ? self->outcome : FL_HART_FAILED;
}
