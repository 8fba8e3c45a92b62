#include "fl-sdk-private.h"

#include <glib/gi18n-lib.h>

#define PAUSE_STEP_MS 250

/* The frame bounds every wait, and its end closes the connection: no time-out is needed here. */
static GVariant *
call_frame (FlActivity *self, const char *method, GVariant *arguments, const char *reply_type,
            GError **error)
{
  GVariant *reply = g_dbus_connection_call_sync (
      fl_service_get_connection (), NULL, ((FlCall *) self)->path, FL_ACTIVITY_INTERFACE, method,
      arguments, G_VARIANT_TYPE (reply_type), G_DBUS_CALL_FLAGS_NONE, G_MAXINT, NULL, error);

  if (reply == NULL && error != NULL)
    g_dbus_error_strip_remote_error (*error);
  return reply;
}

static void
tell_frame (FlActivity *self, const char *method, GVariant *arguments)
{
  g_dbus_connection_call (fl_service_get_connection (), NULL, ((FlCall *) self)->path,
                          FL_ACTIVITY_INTERFACE, method, arguments, NULL, G_DBUS_CALL_FLAGS_NONE,
                          -1, NULL, NULL, NULL);
}

static void
free_reply (gpointer data)
{
  FlReply *reply = data;

  g_clear_pointer (&reply->bytes, g_bytes_unref);
  g_clear_error (&reply->error);
  g_free (reply);
}

GPtrArray *
fl_activity_transact (FlActivity *self, GPtrArray *requests, GError **error)
{
  g_autoptr (GPtrArray) replies = g_ptr_array_new_with_free_func (free_reply);
  g_autoptr (GVariant) result = NULL;
  g_autoptr (GVariantIter) iter = NULL;
  const char *error_name, *message;
  GVariantBuilder list;
  GVariant *bytes;

  g_variant_builder_init (&list, G_VARIANT_TYPE ("aay"));
  for (guint i = 0; i < requests->len; i++)
    g_variant_builder_add_value (
        &list, g_variant_new_from_bytes (G_VARIANT_TYPE_BYTESTRING, requests->pdata[i], TRUE));
  result = call_frame (self, "Transact", g_variant_new ("(aay)", &list), "(a(ayss))", error);
  if (result == NULL)
    return NULL;

  g_variant_get (result, "(a(ayss))", &iter);
  while (g_variant_iter_loop (iter, "(@ay&s&s)", &bytes, &error_name, &message))
    {
      FlReply *reply = g_new0 (FlReply, 1);

      if (*error_name == '\0')
        reply->bytes = g_variant_get_data_as_bytes (bytes);
      else
        {
          reply->error = g_dbus_error_new_for_dbus_error (error_name, message);
          g_dbus_error_strip_remote_error (reply->error);
        }
      g_ptr_array_add (replies, reply);
    }
  if (replies->len == requests->len)
    return g_steal_pointer (&replies);
  fl_fail (error, FL_ERROR_WORKER, _ ("The channel gave %u replies to %u requests"), replies->len,
           requests->len);
  return NULL;
}

gboolean
fl_activity_ask (FlActivity *self, const char *text, const char *argument, GVariant **answer,
                 GError **error)
{
  g_autoptr (GVariant) result =
      call_frame (self, "Ask", g_variant_new ("(ss)", text, argument), "(a{sv})", error);
  g_autoptr (GVariant) answers = NULL;

  if (result == NULL)
    return FALSE;
  answers = g_variant_get_child_value (result, 0);
  *answer = g_variant_lookup_value (answers, argument, NULL);
  return TRUE;
}

void
fl_activity_progress (FlActivity *self, double fraction, const char *text)
{
  tell_frame (self, "Progress", g_variant_new ("(ds)", fraction, text != NULL ? text : ""));
}

gboolean
fl_activity_pause (FlActivity *self, guint duration_ms, GError **error)
{
  gint64 end_us = g_get_monotonic_time () + duration_ms * G_TIME_SPAN_MILLISECOND;

  while (fl_carry_on (self->cancellable, error))
    {
      gint64 left_us = end_us - g_get_monotonic_time ();

      if (left_us <= 0)
        return TRUE;
      fl_activity_progress (self, -1, NULL);
      g_usleep (MIN (left_us, PAUSE_STEP_MS * G_TIME_SPAN_MILLISECOND));
    }
  return FALSE;
}

void
fl_activity_found (FlActivity *self, const char *tag, const char *summary, FlValues *values)
{
  tell_frame (self, "Found",
              g_variant_new ("(ss@a{sv})", tag, summary, fl_values_serialize (values)));
}

void
fl_dtm_log (const char *direction, const guint8 *bytes, gsize len, const char *text)
{
  GVariant *data = g_variant_new_fixed_array (G_VARIANT_TYPE_BYTE, bytes, len, 1);

  g_dbus_connection_emit_signal (fl_service_get_connection (), NULL, FL_DTM_PATH, FL_DTM_INTERFACE,
                                 "Logged", g_variant_new ("(s@ays)", direction, data, text), NULL);
}
