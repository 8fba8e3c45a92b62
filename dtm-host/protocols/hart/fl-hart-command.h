/* What is known of each universal and common-practice command. */
#pragma once

#include "fl-hart-field.h"
#include "fl-hart-frame.h"

enum
{
  FL_HART_READ_IDENTITY = 0,
  FL_HART_READ_PV = 1,
  FL_HART_READ_CURRENT = 2,
  FL_HART_READ_DYNAMIC = 3,
  FL_HART_WRITE_POLL_ADDRESS = 6,
  FL_HART_READ_LOOP = 7,
  FL_HART_READ_CLASSES = 8,
  FL_HART_READ_VARIABLES_WITH_STATUS = 9,
  FL_HART_FIND_BY_TAG = 11,
  FL_HART_READ_MESSAGE = 12,
  FL_HART_READ_TAG = 13,
  FL_HART_READ_SENSOR = 14,
  FL_HART_READ_OUTPUT = 15,
  FL_HART_READ_ASSEMBLY = 16,
  FL_HART_WRITE_MESSAGE = 17,
  FL_HART_WRITE_TAG = 18,
  FL_HART_WRITE_ASSEMBLY = 19,
  FL_HART_READ_LONG_TAG = 20,
  FL_HART_FIND_BY_LONG_TAG = 21,
  FL_HART_WRITE_LONG_TAG = 22,
  FL_HART_READ_VARIABLES = 33,
  FL_HART_WRITE_DAMPING = 34,
  FL_HART_WRITE_RANGE = 35,
  FL_HART_SET_UPPER_RANGE = 36,
  FL_HART_SET_LOWER_RANGE = 37,
  FL_HART_CLEAR_CHANGED = 38,
  FL_HART_EEPROM_CONTROL = 39,
  FL_HART_FIX_CURRENT = 40,
  FL_HART_SELF_TEST = 41,
  FL_HART_RESET = 42,
  FL_HART_SET_ZERO = 43,
  FL_HART_WRITE_UNIT = 44,
  FL_HART_TRIM_ZERO = 45,
  FL_HART_TRIM_GAIN = 46,
  FL_HART_WRITE_TRANSFER_FUNCTION = 47,
  FL_HART_READ_STATUS = 48,
  FL_HART_READ_MAPPING = 50,
  FL_HART_WRITE_MAPPING = 51,
  FL_HART_LOCK = 71,
  FL_HART_SQUAWK = 72,
  FL_HART_READ_IO_SYSTEM = 74,
  FL_HART_POLL_SUB_DEVICE = 75,
  FL_HART_READ_LOCK = 76,
  FL_HART_SEND_TO_SUB_DEVICE = 77,
  FL_HART_READ_SUB_DEVICE = 84,
  FL_HART_WRITE_BURST_PERIOD = 103,
  FL_HART_WRITE_BURST_TRIGGER = 104,
  FL_HART_READ_BURST = 105,
  FL_HART_WRITE_BURST_VARIABLES = 107,
  FL_HART_WRITE_BURST_COMMAND = 108,
  FL_HART_WRITE_BURST_CONTROL = 109,
  FL_HART_SUBSCRIBE = 533,
};

typedef struct
{
  guint16 number;
  /* Untranslated. */
  const char *name;
  /* Changes nothing in the device. */
  gboolean reads;
  /* Of the response; a write's request is laid out alike. NULL if it has no known fields. */
  const FlHartField *layout;
} FlHartCommand;

/* NULL for device-specific and unknown commands. */
const FlHartCommand *fl_hart_command_lookup (guint16 number);

/* What the write guard lets through. Anything unknown counts as a write, and command 77 as what it
 * carries. */
gboolean fl_hart_request_only_reads (const FlHartFrame *request);

gboolean fl_hart_command_identifies (guint16 number);

/* The fields of a response as a floating a{sv}. Bytes beyond the known fields are under "rest",
 * those of an unknown command under "data". */
GVariant *fl_hart_command_decode (guint16 number, const guint8 *data, gsize len);
