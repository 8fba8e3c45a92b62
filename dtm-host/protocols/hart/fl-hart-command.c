#include "fl-hart-command.h"

#include "fl-hart-wrap.h"

#include <glib/gi18n-lib.h>

// clang-format off
#define U8(name) { name, FL_HART_UNSIGNED, 1 }
#define U16(name) { name, FL_HART_UNSIGNED, 2 }
#define U24(name) { name, FL_HART_UNSIGNED, 3 }
#define U32(name) { name, FL_HART_UNSIGNED, 4 }
#define FLOAT(name) { name, FL_HART_FLOAT, 4 }
#define DATE(name) { name, FL_HART_DATE, 3 }
#define PACKED(name, size) { name, FL_HART_PACKED, size }
#define LATIN1(name, size) { name, FL_HART_LATIN1, size }
#define BYTES(name, size) { name, FL_HART_BYTES, size }
#define REPEAT(name, size, ...) { name, FL_HART_REPEAT, size, LAYOUT (__VA_ARGS__) }
#define LAYOUT(...) (const FlHartField[]) { __VA_ARGS__, { NULL } }
#define READS TRUE
#define WRITES FALSE

#define IDENTITY LAYOUT (U8 ("expansion"), U16 ("expanded_type"), U8 ("request_preambles"), \
  U8 ("hart_revision"), U8 ("device_revision"), U8 ("software_revision"), U8 ("hardware"), \
  U8 ("flags"), U24 ("device_id"), U8 ("response_preambles"), U8 ("last_variable"), \
  U16 ("config_counter"), U8 ("extended_status"), U16 ("manufacturer"), U16 ("private_label"), \
  U8 ("profile"))
#define LOOP LAYOUT (U8 ("poll_address"), U8 ("loop_current_mode"))
#define MESSAGE LAYOUT (PACKED ("message", 24))
#define TAG LAYOUT (PACKED ("tag", 6), PACKED ("descriptor", 12), DATE ("date"))
#define ASSEMBLY LAYOUT (U24 ("final_assembly"))
#define LONG_TAG LAYOUT (LATIN1 ("long_tag", 32))
#define MAPPING LAYOUT (U8 ("pv_variable"), U8 ("sv_variable"), U8 ("tv_variable"), \
  U8 ("qv_variable"))
#define UNIT_TAG LAYOUT (LATIN1 ("unit_tag", 32))
#define SUBSCRIPTION LAYOUT (BYTES ("unique_id", 5), U16 ("flags"))

static const FlHartCommand commands[] = {
  { 0, N_("Read identity"), READS, IDENTITY },
  { 1, N_("Read primary variable"), READS, LAYOUT (U8 ("pv_unit"), FLOAT ("pv")) },
  { 2, N_("Read loop current"), READS, LAYOUT (FLOAT ("loop_current"), FLOAT ("percent")) },
  { 3, N_("Read dynamic variables"), READS,
    LAYOUT (FLOAT ("loop_current"), U8 ("pv_unit"), FLOAT ("pv"), U8 ("sv_unit"), FLOAT ("sv"),
            U8 ("tv_unit"), FLOAT ("tv"), U8 ("qv_unit"), FLOAT ("qv")) },
  { 6, N_("Write polling address"), WRITES, LOOP },
  { 7, N_("Read loop configuration"), READS, LOOP },
  { 8, N_("Read variable classes"), READS,
    LAYOUT (U8 ("pv_class"), U8 ("sv_class"), U8 ("tv_class"), U8 ("qv_class")) },
  { 9, N_("Read variables with status"), READS,
    LAYOUT (U8 ("extended_status"),
            REPEAT ("slots", 8, U8 ("variable"), U8 ("class"), U8 ("unit"), FLOAT ("value"),
                    U8 ("status")),
            U32 ("time")) },
  { 11, N_("Find by tag"), READS, IDENTITY },
  { 12, N_("Read message"), READS, MESSAGE },
  { 13, N_("Read tag, descriptor and date"), READS, TAG },
  { 14, N_("Read sensor limits"), READS,
    LAYOUT (U24 ("sensor_serial"), U8 ("unit"), FLOAT ("upper_limit"), FLOAT ("lower_limit"),
            FLOAT ("min_span")) },
  { 15, N_("Read output settings"), READS,
    LAYOUT (U8 ("alarm"), U8 ("transfer_function"), U8 ("unit"), FLOAT ("upper_range"),
            FLOAT ("lower_range"), FLOAT ("damping"), U8 ("write_protect"),
            U8 ("private_label_or_250"), U8 ("channel_flags")) },
  { 16, N_("Read final assembly number"), READS, ASSEMBLY },
  { 17, N_("Write message"), WRITES, MESSAGE },
  { 18, N_("Write tag, descriptor and date"), WRITES, TAG },
  { 19, N_("Write final assembly number"), WRITES, ASSEMBLY },
  { 20, N_("Read long tag"), READS, LONG_TAG },
  { 21, N_("Find by long tag"), READS, IDENTITY },
  { 22, N_("Write long tag"), WRITES, LONG_TAG },
  { 33, N_("Read device variables"), READS,
    LAYOUT (REPEAT ("slots", 6, U8 ("variable"), U8 ("unit"), FLOAT ("value"))) },
  { 34, N_("Write damping"), WRITES, LAYOUT (FLOAT ("damping")) },
  { 35, N_("Write range"), WRITES,
    LAYOUT (U8 ("unit"), FLOAT ("upper_range"), FLOAT ("lower_range")) },
  { 36, N_("Set upper range from the process"), WRITES },
  { 37, N_("Set lower range from the process"), WRITES },
  { 38, N_("Clear “configuration changed”"), WRITES, LAYOUT (U16 ("config_counter")) },
  { 39, N_("Control EEPROM"), WRITES, LAYOUT (U8 ("control")) },
  { 40, N_("Fix loop current"), WRITES, LAYOUT (FLOAT ("fixed_current")) },
  { 41, N_("Self-test"), WRITES },
  { 42, N_("Reset"), WRITES },
  { 43, N_("Set zero"), WRITES },
  { 44, N_("Write unit"), WRITES, LAYOUT (U8 ("unit")) },
  { 45, N_("Trim current zero"), WRITES, LAYOUT (FLOAT ("measured_current")) },
  { 46, N_("Trim current gain"), WRITES, LAYOUT (FLOAT ("measured_current")) },
  { 47, N_("Write transfer function"), WRITES, LAYOUT (U8 ("transfer_function")) },
  { 48, N_("Read additional status"), READS,
    LAYOUT (BYTES ("device_specific", 6), U8 ("extended_status"), U8 ("operating_mode"),
            U8 ("standardized_0"), U8 ("standardized_1"), U8 ("saturated"), U8 ("standardized_2"),
            U8 ("standardized_3"), U8 ("fixed")) },
  { 49, N_("Write sensor serial number"), WRITES, LAYOUT (U24 ("sensor_serial")) },
  { 50, N_("Read variable mapping"), READS, MAPPING },
  { 51, N_("Write variable mapping"), WRITES, MAPPING },
  { 52, N_("Set a variable's zero"), WRITES, LAYOUT (U8 ("variable")) },
  { 53, N_("Write a variable's unit"), WRITES, LAYOUT (U8 ("variable"), U8 ("unit")) },
  { 54, N_("Read about a variable"), READS,
    LAYOUT (U8 ("variable"), U24 ("sensor_serial"), U8 ("unit"), FLOAT ("upper_limit"),
            FLOAT ("lower_limit"), FLOAT ("damping"), FLOAT ("min_span"), U8 ("class"),
            U8 ("family"), U32 ("period"), U8 ("properties")) },
  { 59, N_("Write response preambles"), WRITES, LAYOUT (U8 ("response_preambles")) },
  { 71, N_("Lock"), WRITES, LAYOUT (U8 ("lock")) },
  { 72, N_("Squawk"), WRITES, LAYOUT (U8 ("squawk")) },
  { 74, N_("Read I/O system capabilities"), READS,
    LAYOUT (U8 ("max_cards"), U8 ("max_channels"), U8 ("max_per_channel"),
            U16 ("devices_detected"), U8 ("max_delayed"), U8 ("master_mode"), U8 ("retries")) },
  { 75, N_("Poll a sub-device"), READS, IDENTITY },
  { 76, N_("Read lock state"), READS, LAYOUT (U8 ("lock_status")) },
  { 77, N_("Send to a sub-device"), WRITES, LAYOUT (U8 ("card"), U8 ("channel")) },
  { 84, N_("Read a sub-device's identity"), READS,
    LAYOUT (U16 ("index"), U8 ("card"), U8 ("channel"), U16 ("manufacturer"), U16 ("expanded_type"),
            U24 ("device_id"), U8 ("hart_revision"), LATIN1 ("long_tag", 32),
            U8 ("device_revision"), U8 ("profile"), U16 ("private_label")) },
  { 90, N_("Read clock"), READS,
    LAYOUT (DATE ("date"), U32 ("time"), DATE ("set_date"), U32 ("set_time"), U8 ("flags")) },
  { 95, N_("Read statistics"), READS, LAYOUT (U16 ("stx"), U16 ("ack"), U16 ("back")) },
  { 103, N_("Write burst period"), WRITES,
    LAYOUT (U8 ("burst_message"), U32 ("period"), U32 ("max_period")) },
  { 104, N_("Write burst trigger"), WRITES,
    LAYOUT (U8 ("burst_message"), U8 ("trigger_mode"), U8 ("class"), U8 ("unit"),
            FLOAT ("level")) },
  { 105, N_("Read burst settings"), READS,
    LAYOUT (U8 ("control"), U8 ("command8"), BYTES ("slots", 8), U8 ("burst_message"),
            U8 ("burst_messages"), U16 ("command16"), U32 ("period"), U32 ("max_period"),
            U8 ("trigger_mode"), U8 ("class"), U8 ("unit"), FLOAT ("level")) },
  { 106, N_("Discard delayed responses"), WRITES },
  { 107, N_("Write burst variables"), WRITES, LAYOUT (BYTES ("slots", 8), U8 ("burst_message")) },
  { 108, N_("Write burst command"), WRITES, LAYOUT (U16 ("command16"), U8 ("burst_message")) },
  { 109, N_("Switch burst mode"), WRITES, LAYOUT (U8 ("control"), U8 ("burst_message")) },
  { 520, N_("Read process unit tag"), READS, UNIT_TAG },
  { 521, N_("Write process unit tag"), WRITES, UNIT_TAG },
  { 532, N_("Read subscription"), READS, SUBSCRIPTION },
  /* A subscription belongs to the HART-IP session, not to the device's configuration. */
  { 533, N_("Subscribe"), READS, SUBSCRIPTION },
};
// clang-format on

const FlHartCommand *
fl_hart_command_lookup (guint16 number)
{
  for (gsize i = 0; i < G_N_ELEMENTS (commands); i++)
    if (commands[i].number == number)
      return &commands[i];
  return NULL;
}

gboolean
fl_hart_request_only_reads (const FlHartFrame *request)
{
  const FlHartCommand *command = fl_hart_command_lookup (request->command);
  FlHartRoute route;
  FlHartFrame inner;

  if (fl_hart_unwrap (request, &route, &inner))
    return fl_hart_request_only_reads (&inner);
  /* With data, command 48 clears "more status available". */
  if (request->command == FL_HART_READ_STATUS && request->data_len > 0)
    return FALSE;
  return request->kind == FL_HART_STX && command != NULL && command->reads;
}

gboolean
fl_hart_command_identifies (guint16 number)
{
  return number == FL_HART_READ_IDENTITY || number == FL_HART_FIND_BY_TAG ||
         number == FL_HART_FIND_BY_LONG_TAG;
}

static void
add_number (GVariantBuilder *values, const char *name, gint64 number)
{
  g_variant_builder_add (values, "{sv}", name, g_variant_new_int64 (number));
}

static void
add_hex (GVariantBuilder *values, const char *name, const guint8 *data, gsize len)
{
  g_variant_builder_add (values, "{sv}", name, g_variant_new_take_string (fl_hart_hex (data, len)));
}

/* Some parts of an identity share a byte, or depend on the revision. */
static gsize
decode_identity (const FlHartField *layout, const guint8 *data, gsize len, GVariantBuilder *values)
{
  g_auto (GVariantBuilder) builder = G_VARIANT_BUILDER_INIT (G_VARIANT_TYPE_VARDICT);
  gsize used = fl_hart_layout_decode (layout, data, len, &builder);
  g_autoptr (GVariant) fields = g_variant_ref_sink (g_variant_builder_end (&builder));
  gboolean has_manufacturer = FALSE;
  FlHartAddress address;
  GVariantIter iter;
  const char *name;
  GVariant *value;

  g_variant_iter_init (&iter, fields);
  while (g_variant_iter_loop (&iter, "{&sv}", &name, &value))
    if (g_str_equal (name, "hardware"))
      {
        add_number (values, "hardware_revision", g_variant_get_int64 (value) >> 3);
        add_number (values, "signalling", g_variant_get_int64 (value) & 7);
      }
    else
      {
        has_manufacturer |= g_str_equal (name, "manufacturer");
        g_variant_builder_add (values, "{sv}", name, value);
      }

  if (!fl_hart_address_from_identity (data, len, &address))
    return used;
  add_hex (values, "unique_id", address.bytes, FL_HART_UNIQUE_ID_LEN);
  if (data[4] < 7 && !has_manufacturer)
    {
      add_number (values, "manufacturer", data[1]);
      add_number (values, "device_type", data[2]);
    }
  return used;
}

GVariant *
fl_hart_command_decode (guint16 number, const guint8 *data, gsize len)
{
  const FlHartCommand *command = fl_hart_command_lookup (number);
  const FlHartField *layout = command != NULL ? command->layout : NULL;
  GVariantBuilder values;
  gsize used = 0;

  g_variant_builder_init (&values, G_VARIANT_TYPE_VARDICT);
  if (layout != NULL && (fl_hart_command_identifies (number) || number == FL_HART_POLL_SUB_DEVICE))
    used = decode_identity (layout, data, len, &values);
  else if (layout != NULL)
    used = fl_hart_layout_decode (layout, data, len, &values);
  if (used < len)
    add_hex (&values, layout != NULL ? "rest" : "data", data + used, len - used);
  return g_variant_builder_end (&values);
}
