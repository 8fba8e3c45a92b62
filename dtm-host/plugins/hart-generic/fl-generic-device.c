#include "fl-generic-device.h"

#include "fl-hart-command.h"
#include "fl-hart-explain.h"
#include "fl-hart-identity.h"

#include <glib/gi18n-lib.h>

static void
free_answer (gpointer data)
{
  FlAnswer *answer = data;

  g_clear_error (&answer->error);
  g_hash_table_unref (answer->fields);
  g_free (answer);
}

FlDevice *
fl_device_new (FlActivity *activity)
{
  FlDevice *self = g_new0 (FlDevice, 1);

  self->activity = activity;
  self->contact = activity->state;
  self->answers = g_hash_table_new_full (NULL, NULL, NULL, free_answer);
  return self;
}

void
fl_device_free (FlDevice *self)
{
  g_hash_table_unref (self->answers);
  g_free (self);
}

const FlAnswer *
fl_device_recall (FlDevice *self, guint16 command)
{
  return g_hash_table_lookup (self->answers, GUINT_TO_POINTER (command));
}

void
fl_device_forget (FlDevice *self, guint16 command)
{
  g_hash_table_remove (self->answers, GUINT_TO_POINTER (command));
}

gboolean
fl_answer_check (const FlAnswer *self, GError **error)
{
  if (self != NULL && self->error != NULL)
    g_propagate_error (error, g_error_copy (self->error));
  return self != NULL && self->error == NULL;
}

gboolean
fl_answer_is_silence (const FlAnswer *self)
{
  return g_error_matches (self->error, FL_ERROR, FL_ERROR_NO_ANSWER);
}

static void
take_reply (FlDevice *self, guint16 command, const FlReply *reply)
{
  FlAnswer *answer = g_new0 (FlAnswer, 1);
  const FlHartFrame *frame = &answer->frame;

  if (reply->error != NULL)
    answer->error = g_error_copy (reply->error);
  else if (!fl_hart_frame_from_bytes (reply->bytes, &answer->frame))
    fl_fail (&answer->error, FL_ERROR_NO_ANSWER, _ ("The channel gave no sound answer."));
  else if (!fl_hart_code_has_data (frame->response_code))
    {
      g_autofree char *name = fl_hart_command_explain (command);
      g_autofree char *code = fl_hart_code_explain (command, frame->response_code);
      FlError kind =
          fl_hart_code_is_silence (frame->response_code) ? FL_ERROR_NO_ANSWER : FL_ERROR_DEVICE;

      /* Translators: a command's name, and the meaning of a response code. */
      fl_fail (&answer->error, kind, _ ("%s was answered with: %s"), name, code);
    }

  if (frame->kind == FL_HART_ACK && fl_hart_result (frame->response_code) != FL_HART_COMM_ERROR)
    self->status.device = frame->device_status;
  answer->fields = answer->error == NULL ? fl_hart_reply_fields (frame) : fl_values_new ();
  g_hash_table_insert (self->answers, GUINT_TO_POINTER (command), answer);
}

static gboolean
exchange (FlDevice *self, const FlHartFrame *frames, gsize count, GError **error)
{
  g_autoptr (GPtrArray) requests = g_ptr_array_new_with_free_func ((GDestroyNotify) g_bytes_unref);
  g_autoptr (GPtrArray) replies = NULL;

  for (gsize i = 0; i < count; i++)
    g_ptr_array_add (requests, fl_hart_frame_to_bytes (&frames[i]));
  replies = fl_activity_transact (self->activity, requests, error);
  for (gsize i = 0; replies != NULL && i < count; i++)
    take_reply (self, frames[i].command, replies->pdata[i]);
  return replies != NULL;
}

const FlAnswer *
fl_device_send_to (FlDevice *self, const FlHartAddress *address, guint16 command,
                   const guint8 *data, gsize len, GError **error)
{
  FlHartFrame request = fl_hart_request (address, command, data, len);

  return exchange (self, &request, 1, error) ? fl_device_recall (self, command) : NULL;
}

const FlAnswer *
fl_device_send (FlDevice *self, guint16 command, const guint8 *data, gsize len, GError **error)
{
  return fl_device_send_to (self, &self->contact->address, command, data, len, error);
}

gboolean
fl_device_fetch (FlDevice *self, const guint16 *commands, gsize count, GError **error)
{
  g_autofree FlHartFrame *requests = g_new (FlHartFrame, count);
  gsize missing = 0;

  for (gsize i = 0; i < count; i++)
    {
      gboolean is_new = fl_device_recall (self, commands[i]) == NULL;

      for (gsize j = 0; j < missing; j++)
        is_new &= requests[j].command != commands[i];
      if (is_new)
        requests[missing++] = fl_hart_request (&self->contact->address, commands[i], NULL, 0);
    }
  return missing == 0 || exchange (self, requests, missing, error);
}

static gboolean
is_expected (FlDevice *self, const FlHartAddress *address)
{
  const char *expected = fl_values_get_text (self->activity->dataset, "unique_id");
  g_autofree char *found = fl_hart_hex (address->bytes, sizeof address->bytes);

  return expected == NULL || g_str_equal (expected, found);
}

gboolean
fl_device_connect_at (FlDevice *self, FlHartAddress place, GError **error)
{
  g_autofree char *name = place.is_long ? fl_hart_hex (place.bytes, sizeof place.bytes)
                                        : g_strdup_printf ("%u", place.bytes[0]);
  g_autoptr (FlValues) identity = fl_values_new ();
  const FlAnswer *answer;
  FlHartAddress address;

  self->contact->is_known = FALSE;
  answer = fl_device_send_to (self, &place, FL_HART_READ_IDENTITY, NULL, 0, error);
  if (answer == NULL)
    return FALSE;
  if (fl_answer_is_silence (answer))
    return fl_fail (error, FL_ERROR_NO_ANSWER, _ ("No answer at address %s. %s"), name,
                    answer->error->message);
  if (!fl_answer_check (answer, error))
    return FALSE;
  if (!fl_hart_identity_read (&answer->frame, identity, &address))
    return fl_fail (error, FL_ERROR_DEVICE, _ ("The identity from address %s is too short"), name);
  if (place.is_long && !fl_hart_address_equal (&place, &address))
    return fl_fail (error, FL_ERROR_DEVICE, _ ("The device %s answered in place of %s"),
                    fl_values_get_text (identity, "unique_id"), name);
  if (!is_expected (self, &address))
    return fl_fail (
        error, FL_ERROR_WRONG_DEVICE,
        _ ("Another device is at address %s: a %s with unique id %s, where the project expects %s"),
        name, fl_values_get_text (identity, "device_type"),
        fl_values_get_text (identity, "unique_id"),
        fl_values_get_text (self->activity->dataset, "unique_id"));

  *self->contact = (FlContact){ TRUE, place, address,
                                MAX (fl_values_get_integer (identity, "hart_revision", 0), 5) };
  return TRUE;
}

/* The polling address where there is one, since some devices ignore a long command 0. */
static gboolean
planned_place (FlDevice *self, FlHartAddress *place)
{
  const char *unique_id = fl_values_get_text (self->activity->dataset, "address");

  *place = fl_hart_address_short (fl_values_get_integer (self->activity->dataset, "address", 0));
  return unique_id == NULL || fl_hart_address_parse (unique_id, place);
}

gboolean
fl_device_connect (FlDevice *self, GError **error)
{
  FlHartAddress place;

  if (!planned_place (self, &place))
    return fl_fail (error, FL_ERROR_INVALID, _ ("The address is no unique id; set long_address"));
  return fl_device_connect_at (self, place, error);
}

gboolean
fl_device_resume (FlDevice *self, GError **error)
{
  FlHartAddress place;

  return (self->contact->is_known && planned_place (self, &place) &&
          fl_hart_address_equal (&self->contact->place, &place) &&
          is_expected (self, &self->contact->address)) ||
         fl_device_connect (self, error);
}
