/* What a simulated device does with each command. */
#include "fl-hart-command.h"
#include "fl-hart-status.h"
#include "fl-hart-unit.h"
#include "fl-sim.h"

#include <glib/gi18n.h>
#include <math.h>

#define ALL G_MAXUINT8
#define NONE 0
#define SWING_PERIOD_S 40

/* The commands that it has, and how long their data is in HART 5, 6 and 7. */
// clang-format off
static const struct
{
  guint16 command;
  guint8 since;
  guint8 len[3];
} repertoire[] = {
#define PLAIN(command, since) { command, since, { ALL, ALL, ALL } }
  { 0, 5, { 12, 17, ALL } }, { 11, 5, { 12, 17, ALL } }, { 21, 6, { NONE, 17, ALL } },
  { 6, 5, { 1, ALL, ALL } }, { 15, 5, { 17, ALL, ALL } }, { 38, 5, { NONE, NONE, ALL } },
  { 48, 5, { 8, 8, ALL } }, { 72, 6, { NONE, NONE, ALL } }, { 105, 6, { NONE, 6, ALL } },
  { 108, 5, { 1, 1, ALL } }, { 109, 5, { 1, 1, ALL } },
  PLAIN (1, 5), PLAIN (2, 5), PLAIN (3, 5), PLAIN (7, 6), PLAIN (8, 6), PLAIN (9, 6), PLAIN (12, 5),
  PLAIN (13, 5), PLAIN (14, 5), PLAIN (16, 5), PLAIN (17, 5), PLAIN (18, 5), PLAIN (19, 5),
  PLAIN (20, 6), PLAIN (22, 6), PLAIN (34, 5), PLAIN (35, 5), PLAIN (36, 5), PLAIN (37, 5),
  PLAIN (40, 5), PLAIN (41, 5), PLAIN (42, 5), PLAIN (43, 5), PLAIN (44, 5), PLAIN (45, 5),
  PLAIN (46, 5), PLAIN (47, 5), PLAIN (50, 5), PLAIN (51, 5), PLAIN (71, 6), PLAIN (76, 6),
  PLAIN (103, 7), PLAIN (104, 7), PLAIN (107, 7),
};
// clang-format on

static double
process_value (FlSimPart *self)
{
  double seconds = (double) g_get_monotonic_time () / G_USEC_PER_SEC;

  return fl_sim_real (self, "pv") +
         fl_sim_real (self, "swing") * sin (2 * G_PI * seconds / SWING_PERIOD_S);
}

static double
percent (FlSimPart *self)
{
  double lower = fl_sim_real (self, "lower_range");

  return 100 * (process_value (self) - lower) / (fl_sim_real (self, "upper_range") - lower);
}

static gboolean
is_parked (FlSimPart *self)
{
  return fl_sim_int (self, "hart_revision") < 6 ? fl_sim_int (self, "poll_address") != 0
                                                : fl_sim_int (self, "loop_current_mode") == 0;
}

static double
loop_current (FlSimPart *self)
{
  double following = 4 + 16 * percent (self) / 100;

  if (fl_sim_real (self, "fixed_current") != 0)
    return fl_sim_real (self, "fixed_current");
  return is_parked (self) ? 4 : CLAMP (following, 3.8, 20.5);
}

guint8
fl_sim_device_status (FlSimPart *self)
{
  gboolean fixed = fl_sim_real (self, "fixed_current") != 0;
  gboolean saturated = !fixed && (loop_current (self) == 3.8 || loop_current (self) == 20.5);
  gboolean more = fl_sim_int (self, "extended_status") || fl_sim_int (self, "standardized_0");

  return fl_sim_int (self, "status") | (fixed ? FL_HART_STATUS_CURRENT_FIXED : 0) |
         (saturated ? 0x04 : 0) | (more ? FL_HART_STATUS_MORE : 0) |
         (fl_sim_int (self, "changed") ? FL_HART_STATUS_CHANGED : 0) |
         (fl_sim_int (self, "cold_start") ? FL_HART_STATUS_COLD_START : 0);
}

static double
number_of (FlSimPart *self, const char *name)
{
  static const guint8 lock_states[] = { 0x00, 0x01, 0x03, 0x0B };

  if (g_str_equal (name, "pv"))
    return process_value (self);
  if (g_str_equal (name, "percent"))
    return percent (self);
  if (g_str_equal (name, "loop_current"))
    return loop_current (self);
  if (g_str_equal (name, "lock_status"))
    return lock_states[fl_sim_int (self, "lock") & 3];
  if (g_str_equal (name, "command8"))
    return fl_sim_int (self, "command16") & 0xFF;
  return fl_sim_real (self, g_str_equal (name, "pv_unit") ? "unit" : name);
}

/* Text that is "raw:" and hex goes out as those bytes, for values that no host would write. */
static gboolean
put_field (FlSimPart *self, const FlHartField *field, guint8 *out)
{
  FlHartField as_bytes = { field->name, FL_HART_BYTES, field->size };
  g_autoptr (GVariant) value = NULL;
  const char *text;

  memset (out, 0, field->size);
  if (field->type == FL_HART_FLOAT || field->type == FL_HART_UNSIGNED)
    {
      double number = number_of (self, field->name);

      value = g_variant_ref_sink (field->type == FL_HART_FLOAT
                                      ? g_variant_new_double (number)
                                      : g_variant_new_int64 (llround (number)));
      return fl_hart_field_encode (field, value, out);
    }

  text = fl_sim_text (self, field->name);
  if (g_str_has_prefix (text, "raw:") || g_str_has_prefix (text, "invalid:"))
    {
      text = strchr (text, ':') + 1;
      field = &as_bytes;
    }
  value = g_variant_ref_sink (g_variant_new_string (text));
  return fl_hart_field_encode (field, value, out) ||
         (*text == '\0' && field->type == FL_HART_BYTES);
}

gboolean
fl_sim_check_fields (FlSimPart *self, GError **error)
{
  guint8 bytes[G_MAXUINT8];

  for (gsize i = 0; i < G_N_ELEMENTS (repertoire); i++)
    for (const FlHartField *field = fl_hart_command_lookup (repertoire[i].command)->layout;
         field != NULL && field->name != NULL && field->type != FL_HART_REPEAT; field++)
      if (g_hash_table_contains (self->settings, field->name) && !put_field (self, field, bytes))
        return fl_fail (error, FL_ERROR_INVALID, _ ("%s: %s cannot be “%s”"), self->name,
                        field->name, fl_sim_text (self, field->name));
  return TRUE;
}

static void
append_field (FlSimPart *self, const FlHartField *field, FlHartFrame *reply)
{
  put_field (self, field, reply->data + reply->data_len);
  reply->data_len += field->size;
}

void
fl_sim_append_fields (FlSimPart *self, FlHartFrame *reply)
{
  for (const FlHartField *field = fl_hart_command_lookup (reply->command)->layout;
       field->name != NULL; field++)
    append_field (self, field, reply);
}

static void
append_variables (FlSimPart *self, const FlHartFrame *request, FlHartFrame *reply)
{
  static const char *const names[][3] = { { "pv_class", "pv_unit", "pv" },
                                          { "sv_class", "sv_unit", "sv" },
                                          { "tv_class", "tv_unit", "tv" },
                                          { "qv_class", "qv_unit", "qv" } };
  gboolean is_7 = fl_sim_int (self, "hart_revision") >= 7;

  reply->data[reply->data_len++] = fl_sim_int (self, "extended_status");
  for (gsize i = 0; i < MIN (request->data_len, is_7 ? 8U : 4U); i++)
    {
      static const guint8 absent[] = { 0, FL_HART_NOT_USED, 0x7F, 0xA0, 0, 0, 0x30 };
      int variable = request->data[i] - (is_7 && request->data[i] >= 246 ? 246 : 0);

      reply->data[reply->data_len++] = request->data[i];
      if (variable >= MIN (fl_sim_int (self, "variables"), 4))
        {
          memcpy (reply->data + reply->data_len, absent, sizeof absent);
          reply->data_len += sizeof absent;
          continue;
        }
      append_field (self, &(FlHartField){ names[variable][0], FL_HART_UNSIGNED, 1 }, reply);
      append_field (self, &(FlHartField){ names[variable][1], FL_HART_UNSIGNED, 1 }, reply);
      append_field (self, &(FlHartField){ names[variable][2], FL_HART_FLOAT, 4 }, reply);
      reply->data[reply->data_len++] = fl_sim_int (self, "quality");
    }
  if (is_7)
    append_field (self, &(FlHartField){ "period", FL_HART_UNSIGNED, 4 }, reply);
}

static guint8
change_unit (FlSimPart *self, int unit)
{
  static const char *const in_unit[] = { "pv", "upper_range", "lower_range", "upper_limit",
                                         "lower_limit" };
  static const char *const differences[] = { "min_span", "swing" };
  int from = fl_sim_int (self, "unit");
  double zero = 0;

  if (!fl_hart_unit_convert (from, unit, &zero))
    return FL_HART_CODE_INVALID_SELECTION;
  for (gsize i = 0; i < G_N_ELEMENTS (in_unit) + G_N_ELEMENTS (differences); i++)
    {
      gboolean is_difference = i >= G_N_ELEMENTS (in_unit);
      const char *key = is_difference ? differences[i - G_N_ELEMENTS (in_unit)] : in_unit[i];
      double value = fl_sim_real (self, key);

      fl_hart_unit_convert (from, unit, &value);
      fl_sim_set_real (self, key, (float) (is_difference ? value - zero : value));
    }
  fl_sim_set_real (self, "unit", unit);
  return 0;
}

static guint8
change_range (FlSimPart *self, int unit, double upper, double lower)
{
  double most = fl_sim_real (self, "upper_limit"), least = fl_sim_real (self, "lower_limit");

  if (!fl_hart_unit_convert (unit, fl_sim_int (self, "unit"), &upper) ||
      !fl_hart_unit_convert (unit, fl_sim_int (self, "unit"), &lower))
    return FL_HART_CODE_INVALID_UNIT;
  if (!((float) lower <= (float) most && (float) lower >= (float) least))
    return lower > most ? 9 : 10;
  if (!((float) upper <= (float) most && (float) upper >= (float) least))
    return upper > most ? 11 : 12;
  fl_sim_set_real (self, "upper_range", upper);
  fl_sim_set_real (self, "lower_range", lower);
  return fabs (upper - lower) < fl_sim_real (self, "min_span") ? 14 : 0;
}

static guint8
store_fields (FlSimPart *self, FlValues *fields)
{
  g_autofree const char **names = fl_values_list (fields);
  double step = fl_sim_real (self, "damping_step");

  for (const char **name = names; *name != NULL; name++)
    {
      g_autofree char *text = fl_value_to_text (fl_values_get (fields, *name));

      if (!g_str_equal (*name, "unit") && g_hash_table_contains (self->settings, *name))
        fl_sim_set_text (self, *name, text);
    }
  if (step <= 0 || fl_values_get (fields, "damping") == NULL)
    return 0;
  fl_sim_set_real (self, "damping", round (fl_sim_real (self, "damping") / step) * step);
  return FL_HART_CODE_NEAREST_VALUE;
}

static guint8
configure (FlSimPart *self, const FlHartFrame *request, FlValues *fields)
{
  int unit = (int) fl_values_get_integer (fields, "unit", fl_sim_int (self, "unit"));
  double upper = fl_sim_real (self, "upper_range"), lower = fl_sim_real (self, "lower_range");

  switch (request->command)
    {
    case FL_HART_WRITE_UNIT:
      return change_unit (self, unit);
    case FL_HART_WRITE_RANGE:
      return change_range (self, unit, fl_values_get_real (fields, "upper_range", NAN),
                           fl_values_get_real (fields, "lower_range", NAN));
    case FL_HART_SET_UPPER_RANGE:
      return change_range (self, unit, process_value (self), lower);
    case FL_HART_SET_LOWER_RANGE:
      return change_range (self, unit, process_value (self) + upper - lower, process_value (self));
    case FL_HART_SET_ZERO:
      fl_sim_set_real (self, "pv", 0);
      return 0;
    case FL_HART_TRIM_ZERO:
    case FL_HART_TRIM_GAIN:
      if (fl_sim_real (self, "fixed_current") != (request->command == FL_HART_TRIM_ZERO ? 4 : 20))
        return 9;
      return store_fields (self, fields);
    case FL_HART_WRITE_BURST_COMMAND:
      if (fl_sim_int (self, "hart_revision") < 7)
        fl_values_set (fields, "command16", g_variant_new_int64 (request->data[0]));
      return store_fields (self, fields);
    default:
      return store_fields (self, fields);
    }
}

static guint8
act (FlSimPart *self, const FlHartFrame *request)
{
  g_autoptr (GVariant) decoded = g_variant_ref_sink (
      fl_hart_command_decode (request->command, request->data, request->data_len));
  g_autoptr (FlValues) fields = fl_values_deserialize (decoded);
  int counter = fl_sim_int (self, "config_counter");
  guint8 code;

  switch (request->command)
    {
    case FL_HART_CLEAR_CHANGED:
      if (fl_values_get_integer (fields, "config_counter", counter) != counter)
        return 9;
      fl_sim_set_real (self, "changed", 0);
      return 0;
    case FL_HART_RESET:
      fl_sim_set_real (self, "fixed_current", 0);
      fl_sim_set_real (self, "silent", 1);
      return 0;
    case FL_HART_FIX_CURRENT:
      return is_parked (self) ? 11 : store_fields (self, fields);
    case FL_HART_SELF_TEST:
    case FL_HART_SQUAWK:
    case FL_HART_LOCK:
      return store_fields (self, fields);
    default:
      break;
    }

  if (fl_sim_int (self, "write_protect") == 1)
    return FL_HART_CODE_WRITE_PROTECTED;
  if (fl_sim_int (self, "lock") == 3)
    return FL_HART_CODE_ACCESS_RESTRICTED;
  code = configure (self, request, fields);
  if (fl_hart_code_has_data (code))
    {
      fl_sim_set_real (self, "config_counter", (counter + 1) & G_MAXUINT16);
      fl_sim_set_real (self, "changed", 1);
    }
  return code;
}

guint8
fl_sim_execute (FlSimPart *self, const FlHartFrame *request, FlHartFrame *reply)
{
  int revision = CLAMP (fl_sim_int (self, "hart_revision"), 5, 7);
  const FlHartCommand *command = fl_hart_command_lookup (request->command);
  gsize i = 0, len = 0;
  guint8 code = 0;

  while (i < G_N_ELEMENTS (repertoire) && repertoire[i].command != request->command)
    i++;
  if (i == G_N_ELEMENTS (repertoire) || revision < repertoire[i].since)
    return FL_HART_CODE_NOT_IMPLEMENTED;
  if (request->command == FL_HART_READ_VARIABLES_WITH_STATUS)
    {
      append_variables (self, request, reply);
      return 0;
    }

  for (const FlHartField *field = command->layout; field != NULL && field->name != NULL; field++)
    len += field->size;
  len = MIN (len, repertoire[i].len[revision - 5]);
  if (request->command == FL_HART_READ_DYNAMIC)
    len = 4 + 5 * (gsize) CLAMP (fl_sim_int (self, "variables"), 1, 4);
  if (!command->reads)
    code = request->data_len < len ? FL_HART_CODE_TOO_FEW_BYTES : act (self, request);
  if (!fl_hart_code_has_data (code))
    return code;

  for (const FlHartField *field = command->layout; field != NULL && reply->data_len < len; field++)
    append_field (self, field, reply);
  if (request->command == FL_HART_WRITE_BURST_COMMAND && revision < 7)
    reply->data[0] = request->data[0];
  reply->data_len = len;
  return code;
}
