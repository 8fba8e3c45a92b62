/* A simulated device on its link: whom it answers, and the faults that it can be given. */
#include "fl-hart-command.h"
#include "fl-hart-status.h"
#include "fl-sim.h"

#include <glib/gi18n.h>

#define COMM_ERROR_CHECK_BYTE 0x88
#define FLAG_BRIDGE 0x04

// clang-format off
static const char *const defaults[] = {
  "on", "", "replay", "",
  /* Named as the fields of the commands that carry them. */
  "poll_address", "0", "loop_current_mode", "1", "hart_revision", "7", "expansion", "254",
  "expanded_type", "9734", "manufacturer", "38", "private_label", "38", "device_id", "1",
  "device_revision", "1", "software_revision", "1", "hardware", "8", "flags", "0", "profile", "1",
  "request_preambles", "5", "response_preambles", "5", "last_variable", "3", "config_counter", "0",
  "tag", "", "long_tag", "", "descriptor", "", "message", "", "date", "2026-01-01",
  "final_assembly", "0", "sensor_serial", "0",
  "unit", "7", "upper_range", "10", "lower_range", "0", "upper_limit", "100", "lower_limit", "-1",
  "min_span", "0.1", "damping", "0.4", "transfer_function", "0", "alarm", "0", "write_protect", "0",
  "private_label_or_250", "250", "channel_flags", "0",
  "pv", "2.5", "swing", "0", "variables", "2", "quality", "192", "sv", "21.5", "sv_unit", "32",
  "tv", "0", "tv_unit", "57", "qv", "0", "qv_unit", "57",
  "pv_class", "65", "sv_class", "64", "tv_class", "0", "qv_class", "0",
  "pv_variable", "0", "sv_variable", "1", "tv_variable", "250", "qv_variable", "250",
  "fixed_current", "0", "measured_current", "0", "lock", "0", "squawk", "0",
  "status", "0", "changed", "0", "cold_start", "1", "extended_status", "0", "operating_mode", "0",
  "device_specific", "", "standardized_0", "0", "standardized_1", "0", "standardized_2", "0",
  "standardized_3", "0", "saturated", "0", "fixed", "0",
  "control", "0", "command16", "1", "slots", "00fafafafafafafa", "burst_message", "0",
  "burst_messages", "1", "period", "32000", "max_period", "1920000", "trigger_mode", "0",
  "class", "0", "level", "0",
  /* A gateway, and the place of a device behind one. */
  "max_cards", "0", "max_channels", "4", "max_per_channel", "1", "max_delayed", "1",
  "master_mode", "1", "retries", "3", "passes", "1", "delay_each", "0", "delays_given", "0",
  "card", "0", "channel", "0", "absent", "0",
  /* Faults that last as many requests as their number says. */
  "silent", "0", "garble", "0", "busy", "0", "delayed", "0", "comm_error", "0",
  "drop_write", "0", "lose_write_answer", "0", "die_after_write", "0",
  /* Faults that stay. */
  "lacks", "", "ignores", "", "empty", "", "shorten", "0", "warning", "0", "short_identity_only", "0",
  "noise_before", "", "noise_after", "", "damping_step", "0",
  NULL,
};
// clang-format on

static gboolean
start (FlSimPart *self, GError **error)
{
  g_autofree char *recording = fl_sim_path (self, "replay");

  if (*fl_sim_text (self, "tag") == '\0')
    {
      g_autofree char *tag = g_ascii_strup (self->name, MIN ((gssize) strlen (self->name), 8));

      fl_sim_set_text (self, "tag", tag);
    }
  if (fl_sim_is_gateway (self))
    fl_sim_set_real (self, "flags", fl_sim_int (self, "flags") | FLAG_BRIDGE);
  if (recording != NULL)
    self->state = fl_sim_replay_load (recording, error);
  return recording != NULL ? self->state != NULL : fl_sim_check_fields (self, error);
}

static void
stop (FlSimPart *self)
{
  g_clear_pointer (&self->state, fl_sim_replay_free);
}

const FlSimKind fl_sim_device_kind = { "device", defaults, start, stop };

FlHartAddress
fl_sim_device_address (FlSimPart *self)
{
  return fl_hart_address_long (fl_sim_int (self, "expanded_type"), fl_sim_int (self, "device_id"));
}

static gboolean
has_tag (FlSimPart *self, const FlHartFrame *request)
{
  FlHartFrame read = { .command = request->command == FL_HART_FIND_BY_TAG ? FL_HART_READ_TAG
                                                                          : FL_HART_READ_LONG_TAG };
  gsize size = fl_hart_command_lookup (read.command)->layout->size;
  FlHartFrame reply = { 0 };

  return fl_sim_execute (self, &read, &reply) == 0 && request->data_len >= size &&
         memcmp (request->data, reply.data, size) == 0;
}

static gboolean
is_addressed (FlSimPart *self, const FlHartFrame *request)
{
  FlHartAddress own = fl_sim_device_address (self);

  if (!request->address.is_long)
    return request->command == FL_HART_READ_IDENTITY &&
           request->address.bytes[0] == fl_sim_int (self, "poll_address");
  if (request->command == FL_HART_READ_IDENTITY && fl_sim_int (self, "short_identity_only"))
    return FALSE;
  if (request->command != FL_HART_READ_IDENTITY && fl_hart_command_identifies (request->command))
    return has_tag (self, request);
  return fl_hart_address_equal (&request->address, &own);
}

void
fl_sim_append_hex (GByteArray *wire, const char *hex)
{
  for (; g_ascii_isxdigit (hex[0]) && g_ascii_isxdigit (hex[1]); hex += 2)
    {
      guint8 byte = g_ascii_xdigit_value (hex[0]) * 16 + g_ascii_xdigit_value (hex[1]);

      g_byte_array_append (wire, &byte, 1);
    }
}

static void
add_status (FlSimPart *self, FlHartFrame *frame)
{
  frame->burst = fl_sim_int (self, "control") == 1;
  frame->device_status = fl_sim_device_status (self);
  fl_sim_set_real (self, "cold_start", 0);
}

static GBytes *
put_on_wire (FlSimPart *self, const FlHartFrame *frame, gboolean with_preambles)
{
  GByteArray *wire = g_byte_array_new ();
  guint8 bytes[FL_HART_MAX_FRAME];
  gsize len = fl_hart_frame_encode (frame, bytes);

  if (frame->kind == FL_HART_ACK && fl_sim_spend (self, "garble"))
    bytes[1] ^= 0x02;

  fl_sim_append_hex (wire, with_preambles ? fl_sim_text (self, "noise_before") : "");
  for (int i = 0; with_preambles && i < MIN (fl_sim_int (self, "response_preambles"), 255); i++)
    fl_sim_append_hex (wire, "ff");
  g_byte_array_append (wire, bytes, len);
  fl_sim_append_hex (wire, with_preambles ? fl_sim_text (self, "noise_after") : "");
  return g_byte_array_free_to_bytes (wire);
}

static guint8
respond (FlSimPart *self, const FlHartFrame *request, FlHartFrame *reply)
{
  gboolean identifies = fl_hart_command_identifies (request->command);
  guint8 code;

  if (fl_sim_spend (self, "comm_error"))
    return COMM_ERROR_CHECK_BYTE;
  if (fl_sim_spend (self, "busy"))
    return FL_HART_CODE_BUSY;
  if (!identifies && fl_sim_spend (self, "delayed"))
    return fl_sim_int (self, "delayed") % 2 ? FL_HART_CODE_DELAY_STARTED
                                            : FL_HART_CODE_DELAY_RUNNING;
  if (fl_sim_lists (self, "lacks", request->command))
    return FL_HART_CODE_NOT_IMPLEMENTED;
  if (fl_sim_lists (self, "empty", request->command))
    return 0;

  code =
      (fl_sim_is_gateway (self) ? fl_sim_gateway_execute : fl_sim_execute) (self, request, reply);
  if (!identifies)
    reply->data_len -= MIN (reply->data_len, (gsize) fl_sim_int (self, "shorten"));
  return code != 0 ? code : fl_sim_int (self, "warning");
}

static GBytes *
replay (FlSimPart *self, const FlHartFrame *request, gboolean with_preambles)
{
  return fl_sim_replay_answer (self->state, request, with_preambles,
                               fl_sim_lists (self, "ignores", request->command));
}

GBytes *
fl_sim_device_answer (FlSimPart *self, const FlHartFrame *request, int preambles)
{
  gboolean writes = !fl_hart_request_only_reads (request);
  FlHartFrame reply = *request;

  if (fl_sim_int (self, "absent"))
    return NULL;
  if (self->state != NULL)
    return replay (self, request, preambles >= 0);
  if (fl_sim_gateway_pass (self, request, &reply))
    return put_on_wire (self, &reply, preambles >= 0);
  if (!is_addressed (self, request) ||
      (preambles >= 0 && preambles < fl_sim_int (self, "request_preambles")) ||
      fl_sim_spend (self, "silent") || fl_sim_lists (self, "ignores", request->command) ||
      (writes && fl_sim_spend (self, "drop_write")))
    return NULL;

  reply.kind = FL_HART_ACK;
  reply.data_len = 0;
  reply.response_code = respond (self, request, &reply);
  if (writes && fl_sim_spend (self, "die_after_write"))
    {
      fl_sim_set_real (self, "silent", G_MAXINT);
      return NULL;
    }
  if (writes && fl_sim_spend (self, "lose_write_answer"))
    return NULL;
  add_status (self, &reply);
  return put_on_wire (self, &reply, preambles >= 0);
}

GBytes *
fl_sim_device_burst (FlSimPart *self, int mode, gboolean primary, gboolean with_preambles)
{
  FlHartAddress address = fl_sim_device_address (self);
  FlHartFrame request = fl_hart_request (&address, fl_sim_int (self, "command16"), NULL, 0);
  FlHartFrame frame = request;

  if (self->state != NULL || fl_sim_int (self, "control") != mode ||
      !fl_hart_request_only_reads (&request))
    return NULL;
  frame.kind = FL_HART_BACK;
  frame.primary = primary;
  frame.response_code = fl_sim_execute (self, &request, &frame);
  add_status (self, &frame);
  return put_on_wire (self, &frame, with_preambles);
}
