#include "fl-hart-status.h"

#include <glib/gi18n-lib.h>

#define ANY_COMMAND G_MAXUINT16

static const struct
{
  guint16 command;
  guint8 code;
  const char *meaning;
} meanings[] = {
  { 35, 9, N_ ("lower range value too high") },
  { 35, 10, N_ ("lower range value too low") },
  { 35, 11, N_ ("upper range value too high") },
  { 35, 12, N_ ("upper range value too low") },
  { 35, 13, N_ ("both range values out of limits") },
  { 35, 14, N_ ("span too small") },
  { 36, 9, N_ ("process value too high") },
  { 36, 10, N_ ("process value too low") },
  { 37, 9, N_ ("process value too high") },
  { 37, 10, N_ ("process value too low") },
  { 38, 9, N_ ("the change counter has moved on") },
  { 40, 11, N_ ("the loop current is off (multidrop)") },
  { 43, 9, N_ ("process value too high") },
  { 43, 10, N_ ("process value too low") },
  { 45, 9, N_ ("the current is not fixed at 4 mA") },
  { 46, 9, N_ ("the current is not fixed at 20 mA") },
  { ANY_COMMAND, 0, N_ ("success") },
  { ANY_COMMAND, 2, N_ ("invalid selection") },
  { ANY_COMMAND, 3, N_ ("value too large") },
  { ANY_COMMAND, 4, N_ ("value too small") },
  { ANY_COMMAND, 5, N_ ("too few data bytes") },
  { ANY_COMMAND, 6, N_ ("device-specific error") },
  { ANY_COMMAND, 7, N_ ("write protected") },
  { ANY_COMMAND, 8, N_ ("nearest possible value, or not updated") },
  { ANY_COMMAND, 16, N_ ("access restricted") },
  { ANY_COMMAND, 17, N_ ("invalid device variable") },
  { ANY_COMMAND, 18, N_ ("invalid unit") },
  { ANY_COMMAND, 19, N_ ("device variable not allowed") },
  { ANY_COMMAND, 20, N_ ("invalid extended command") },
  { ANY_COMMAND, 30, N_ ("response truncated") },
  { ANY_COMMAND, 32, N_ ("busy") },
  { ANY_COMMAND, 33, N_ ("delayed response started") },
  { ANY_COMMAND, 34, N_ ("delayed response running") },
  { ANY_COMMAND, 35, N_ ("delayed response failed") },
  { ANY_COMMAND, 36, N_ ("another delayed response is in the way") },
  { ANY_COMMAND, 64, N_ ("command not implemented") },
};

static const struct
{
  guint8 mask;
  const char *meaning;
} link_faults[] = {
  { 0x40, N_ ("parity") },     { 0x20, N_ ("overrun") },     { 0x10, N_ ("framing") },
  { 0x08, N_ ("check byte") }, { 0x04, N_ ("not reached") }, { 0x02, N_ ("buffer overflow") },
};

#define DEVICE G_STRUCT_OFFSET (FlHartStatus, device)
#define EXTENDED G_STRUCT_OFFSET (FlHartStatus, extended)
#define STANDARD(n) (G_STRUCT_OFFSET (FlHartStatus, standardized) + (n))

static const struct
{
  guint8 byte;
  guint8 mask;
  FlHartSeverity severity;
  const char *meaning;
} status_bits[] = {
  { DEVICE, 0x80, FL_HART_FAILURE, N_ ("Device malfunction") },
  { EXTENDED, 0x08, FL_HART_FAILURE, N_ ("Failure") },
  { EXTENDED, 0x04, FL_HART_FAILURE, N_ ("Critical power failure") },
  { EXTENDED, 0x20, FL_HART_FUNCTION_CHECK, N_ ("Function check") },
  { DEVICE, 0x08, FL_HART_FUNCTION_CHECK, N_ ("Loop current fixed") },
  { STANDARD (0), 0x01, FL_HART_FUNCTION_CHECK, N_ ("A device variable is simulated") },
  { EXTENDED, 0x10, FL_HART_OUT_OF_SPECIFICATION, N_ ("Out of specification") },
  { EXTENDED, 0x02, FL_HART_OUT_OF_SPECIFICATION, N_ ("Device variable alert") },
  { DEVICE, 0x04, FL_HART_OUT_OF_SPECIFICATION, N_ ("Loop current saturated") },
  { DEVICE, 0x02, FL_HART_OUT_OF_SPECIFICATION, N_ ("A further variable is out of limits") },
  { DEVICE, 0x01, FL_HART_OUT_OF_SPECIFICATION, N_ ("Primary variable out of limits") },
  { EXTENDED, 0x01, FL_HART_MAINTENANCE, N_ ("Maintenance required") },
  { STANDARD (0), 0x80, FL_HART_GOOD, N_ ("Configuration locked") },
  { STANDARD (0), 0x40, FL_HART_GOOD, N_ ("Electronics defect") },
  { STANDARD (0), 0x20, FL_HART_GOOD, N_ ("Environment out of range") },
  { STANDARD (0), 0x10, FL_HART_GOOD, N_ ("Power supply out of range") },
  { STANDARD (0), 0x08, FL_HART_GOOD, N_ ("Watchdog reset") },
  { STANDARD (0), 0x04, FL_HART_GOOD, N_ ("Volatile memory defect") },
  { STANDARD (0), 0x02, FL_HART_GOOD, N_ ("Non-volatile memory defect") },
  { STANDARD (1), 0x08, FL_HART_GOOD, N_ ("Battery or power supply needs maintenance") },
  { STANDARD (1), 0x04, FL_HART_GOOD, N_ ("Event notifications overflowed") },
  { STANDARD (1), 0x02, FL_HART_GOOD, N_ ("A discrete variable is simulated") },
  { STANDARD (1), 0x01, FL_HART_GOOD, N_ ("Status is simulated") },
  { STANDARD (2), 0x10, FL_HART_GOOD, N_ ("Stale data") },
  { STANDARD (2), 0x08, FL_HART_GOOD, N_ ("Two sub-devices share an id") },
  { STANDARD (2), 0x04, FL_HART_GOOD, N_ ("Sub-device mismatch") },
  { STANDARD (2), 0x02, FL_HART_GOOD, N_ ("Duplicate master detected") },
  { STANDARD (2), 0x01, FL_HART_GOOD, N_ ("Sub-device list changed") },
  { STANDARD (3), 0x10, FL_HART_GOOD, N_ ("Radio failure") },
  { STANDARD (3), 0x08, FL_HART_GOOD, N_ ("Block transfer pending") },
  { STANDARD (3), 0x04, FL_HART_GOOD, N_ ("Bandwidth allocation pending") },
  { STANDARD (3), 0x01, FL_HART_GOOD, N_ ("Capacity denied") },
  { DEVICE, 0x40, FL_HART_GOOD, N_ ("Configuration changed") },
  { DEVICE, 0x20, FL_HART_GOOD, N_ ("Cold start") },
  { DEVICE, 0x10, FL_HART_GOOD, N_ ("More status available") },
};

FlHartResult
fl_hart_result (guint8 code)
{
  if (code == 0)
    return FL_HART_SUCCESS;
  if (code & 0x80)
    return FL_HART_COMM_ERROR;
  if (code == 8 || code == 14 || (code >= 24 && code <= 27) || code == 30 || code == 31 ||
      code >= 96)
    return FL_HART_WARNING;
  return FL_HART_ERROR;
}

gboolean
fl_hart_code_has_data (guint8 code)
{
  return fl_hart_result (code) <= FL_HART_WARNING;
}

static char *
explain_link_faults (guint8 code)
{
  GString *text = g_string_new (_ ("communication error"));

  for (gsize i = 0; i < G_N_ELEMENTS (link_faults); i++)
    if (code & link_faults[i].mask)
      g_string_append_printf (text, ", %s", _ (link_faults[i].meaning));
  return g_string_free (text, FALSE);
}

gboolean
fl_hart_code_is_silence (guint8 response_code)
{
  return (response_code & FL_HART_CODE_NOT_REACHED) == FL_HART_CODE_NOT_REACHED ||
         response_code == FL_HART_CODE_DELAY_FAILED;
}

char *
fl_hart_code_explain (guint16 command, guint8 code)
{
  if (fl_hart_result (code) == FL_HART_COMM_ERROR)
    return explain_link_faults (code);

  for (gsize i = 0; i < G_N_ELEMENTS (meanings); i++)
    if (meanings[i].code == code &&
        (meanings[i].command == command || meanings[i].command == ANY_COMMAND))
      /* Translators: the meaning of a response code, and its number. */
      return g_strdup_printf (_ ("%s (code %u)"), _ (meanings[i].meaning), code);

  if (fl_hart_result (code) == FL_HART_WARNING)
    return g_strdup_printf (_ ("warning %u"), code);
  return g_strdup_printf (_ ("error %u"), code);
}

void
fl_hart_status_take_additional (FlHartStatus *self, guint revision, const guint8 *data, gsize len)
{
  static const guint8 standardized_at[] = { 8, 9, 11, 12 };

  if (revision >= 6 && len > 6)
    self->extended = data[6];
  for (gsize i = 0; revision >= 7 && i < G_N_ELEMENTS (standardized_at); i++)
    if (len > standardized_at[i])
      self->standardized[i] = data[standardized_at[i]];
}

FlHartSeverity
fl_hart_status_judge (const FlHartStatus *self, GPtrArray *conditions)
{
  FlHartSeverity worst = FL_HART_GOOD;

  for (gsize i = 0; i < G_N_ELEMENTS (status_bits); i++)
    if (G_STRUCT_MEMBER (guint8, self, status_bits[i].byte) & status_bits[i].mask)
      {
        worst = MAX (worst, status_bits[i].severity);
        g_ptr_array_add (conditions, g_strdup (_ (status_bits[i].meaning)));
      }
  return worst;
}

const char *
fl_hart_variable_doubt (guint8 status)
{
  static const char *const qualities[] = { N_ ("bad"), N_ ("poor accuracy"),
                                           N_ ("manual or fixed") };
  static const char *const limits[] = { N_ ("at its low limit"), N_ ("at its high limit"),
                                        N_ ("constant") };
  guint quality = status >> 6, limit = status >> 4 & 3;

  if (quality < G_N_ELEMENTS (qualities))
    return _ (qualities[quality]);
  return limit > 0 ? _ (limits[limit - 1]) : NULL;
}
