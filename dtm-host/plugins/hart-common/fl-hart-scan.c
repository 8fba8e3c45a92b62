#include "fl-hart-channel.h"
#include "fl-hart-command.h"
#include "fl-hart-identity.h"
#include "fl-hart-status.h"

#include <glib/gi18n-lib.h>

#define FLAG_BRIDGE 0x04

typedef struct
{
  const FlHartChannel *channel;
  FlActivity *activity;
  FlReport *report;
  gboolean thorough;
  /* Unique ids. A HART-IP server may answer every polling address with itself. */
  FlValues *seen;
} Scan;

/* A device that does not give this text is still found. */
static gboolean
read_text (const FlHartChannel *channel, FlActivity *activity, const FlHartAddress *address,
           guint16 command, FlValues *values, GError **error)
{
  const char *id = fl_hart_command_lookup (command)->layout->name;
  FlHartFrame request = fl_hart_request (address, command, NULL, 0), reply;
  FlHartOutcome outcome =
      fl_hart_channel_exchange (channel, activity, &request, TRUE, &reply, error);

  if (outcome == FL_HART_ANSWERED)
    {
      g_autoptr (FlValues) fields = fl_hart_reply_fields (&reply);

      fl_values_set (values, id, fl_values_get (fields, id));
    }
  return outcome != FL_HART_FAILED;
}

/* Some transmitters set the bridge flag too, so command 74 decides. */
static gboolean
choose_type (const FlHartChannel *channel, FlActivity *activity, const FlHartAddress *address,
             FlValues *values, GError **error)
{
  FlHartFrame request = fl_hart_request (address, FL_HART_READ_IO_SYSTEM, NULL, 0), reply;
  FlHartOutcome outcome =
      fl_hart_channel_exchange (channel, activity, &request, TRUE, &reply, error);

  if (outcome == FL_HART_ANSWERED && reply.response_code != FL_HART_CODE_NOT_IMPLEMENTED)
    fl_values_set_text (values, "dtm", "hart-gateway");
  return outcome != FL_HART_FAILED;
}

static gboolean
interview (const FlHartChannel *channel, FlActivity *activity, const FlHartFrame *identity,
           FlValues *values, GError **error)
{
  g_autoptr (FlValues) fields = fl_hart_reply_fields (identity);
  FlHartAddress address;

  fl_hart_address_from_identity (identity->data, identity->data_len, &address);
  if (!read_text (channel, activity, &address, FL_HART_READ_TAG, values, error))
    return FALSE;
  /* HART 5 has neither a long tag nor command 74. */
  if (fl_values_get_integer (fields, "hart_revision", 0) < 6)
    return TRUE;
  if (!fl_hart_text_is_set (fl_values_get_text (values, "tag")) &&
      !read_text (channel, activity, &address, FL_HART_READ_LONG_TAG, values, error))
    return FALSE;
  return !(fl_values_get_integer (fields, "flags", 0) & FLAG_BRIDGE) ||
         choose_type (channel, activity, &address, values, error);
}

gboolean
fl_hart_channel_announce (const FlHartChannel *self, FlActivity *activity,
                          const FlHartFrame *identity, FlValues *values, GError **error)
{
  const char *manufacturer = fl_values_get_text (values, "manufacturer");
  g_autofree char *summary =
      g_strdup_printf ("%s %s, HART %d", manufacturer != NULL ? manufacturer : "",
                       fl_values_get_text (values, "device_type"),
                       (int) fl_values_get_integer (values, "hart_revision", 0));
  const char *tag;

  if (identity != NULL && !interview (self, activity, identity, values, error))
    return FALSE;
  tag = fl_values_get_text (values, "tag");
  if (!fl_hart_text_is_set (tag))
    tag = fl_values_get_text (values, "long_tag");
  fl_activity_found (activity, fl_hart_text_is_set (tag) ? tag : "", g_strchug (summary), values);
  return TRUE;
}

static gboolean
visit (Scan *scan, guint8 poll_address, GError **error)
{
  FlHartAddress address = fl_hart_address_short (poll_address);
  FlHartFrame request = fl_hart_request (&address, FL_HART_READ_IDENTITY, NULL, 0), reply;
  g_autoptr (FlValues) values = fl_values_new ();
  FlHartOutcome outcome = fl_hart_channel_exchange (scan->channel, scan->activity, &request,
                                                    scan->thorough, &reply, error);

  if (outcome == FL_HART_GARBLED)
    fl_report_notice (
        scan->report,
        _ ("Address %u answers, but not soundly. Two devices may share it, or the line is noisy."),
        poll_address);
  if (outcome != FL_HART_ANSWERED)
    return outcome != FL_HART_FAILED;

  if (!fl_hart_identity_read (&reply, values, &address))
    {
      g_autofree char *code = fl_hart_code_explain (request.command, reply.response_code);

      fl_report_notice (scan->report, _ ("Address %u answers without an identity: %s."),
                        poll_address, code);
      return TRUE;
    }
  if (fl_values_get (scan->seen, fl_values_get_text (values, "unique_id")) != NULL)
    return TRUE;
  fl_values_set_text (scan->seen, fl_values_get_text (values, "unique_id"), "");
  fl_values_set (values, "address", g_variant_new_int64 (poll_address));
  return fl_hart_channel_announce (scan->channel, scan->activity, &reply, values, error);
}

static GByteArray *
list_addresses (const FlHartChannel *channel, FlValues *options, GError **error)
{
  GVariant *given = fl_values_get (options, "addresses");
  g_autoptr (GByteArray) addresses = g_byte_array_new ();

  if (given != NULL)
    g_byte_array_append (addresses, g_variant_get_data (given), g_variant_get_size (given));
  else
    for (guint8 address = 0; address <= channel->last_usual_address; address++)
      g_byte_array_append (addresses, &address, 1);

  for (guint i = 0; i < addresses->len; i++)
    if (addresses->data[i] > FL_HART_MAX_POLL_ADDRESS)
      {
        fl_fail (error, FL_ERROR_INVALID, _ ("%u is no HART address; they run from 0 to 63"),
                 addresses->data[i]);
        return NULL;
      }
  return g_steal_pointer (&addresses);
}

gboolean
fl_hart_channel_scan (const FlHartChannel *self, FlActivity *activity, FlValues *options,
                      FlReport *report, GError **error)
{
  g_autoptr (GByteArray) addresses = list_addresses (self, options, error);
  g_autoptr (FlValues) seen = fl_values_new ();
  Scan scan = { self, activity, report, fl_values_get_integer (options, "thorough", 0) != 0, seen };

  if (addresses == NULL)
    return FALSE;
  fl_values_set (
      report->values, "addresses",
      g_variant_new_fixed_array (G_VARIANT_TYPE_BYTE, addresses->data, addresses->len, 1));
  for (guint i = 0; i < addresses->len; i++)
    {
      g_autofree char *text = g_strdup_printf (_ ("Asking address %u"), addresses->data[i]);

      fl_activity_progress (activity, (double) i / addresses->len, text);
      if (!visit (&scan, addresses->data[i], error))
        return FALSE;
    }

  if (g_hash_table_size (seen) == 0 && report->notices->len == 0 && addresses->len > 0)
    fl_report_notice (report, _ ("No answer was heard on %s at addresses %u to %u. %s"),
                      self->place, addresses->data[0], addresses->data[addresses->len - 1],
                      self->advice);
  return TRUE;
}
