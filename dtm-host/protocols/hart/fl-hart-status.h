/* Response codes and status bits. */
#pragma once

#include <glib.h>

typedef enum
{
  FL_HART_SUCCESS,
  FL_HART_WARNING,
  FL_HART_ERROR,
  FL_HART_COMM_ERROR,
} FlHartResult;

enum
{
  FL_HART_CODE_INVALID_SELECTION = 2,
  FL_HART_CODE_TOO_LARGE = 3,
  FL_HART_CODE_TOO_SMALL = 4,
  FL_HART_CODE_TOO_FEW_BYTES = 5,
  FL_HART_CODE_WRITE_PROTECTED = 7,
  FL_HART_CODE_NEAREST_VALUE = 8,
  FL_HART_CODE_ACCESS_RESTRICTED = 16,
  FL_HART_CODE_INVALID_UNIT = 18,
  FL_HART_CODE_BUSY = 32,
  FL_HART_CODE_DELAY_STARTED = 33,
  FL_HART_CODE_DELAY_RUNNING = 34,
  FL_HART_CODE_DELAY_FAILED = 35,
  FL_HART_CODE_DELAY_CONFLICT = 36,
  FL_HART_CODE_NOT_IMPLEMENTED = 64,
  FL_HART_CODE_NOT_REACHED = 0x84,
};

enum
{
  FL_HART_STATUS_CHANGED = 0x40,
  FL_HART_STATUS_COLD_START = 0x20,
  FL_HART_STATUS_MORE = 0x10,
  FL_HART_STATUS_CURRENT_FIXED = 0x08,
};

/* NAMUR NE 107, in rising order of urgency. */
typedef enum
{
  FL_HART_GOOD,
  FL_HART_MAINTENANCE,
  FL_HART_OUT_OF_SPECIFICATION,
  FL_HART_FUNCTION_CHECK,
  FL_HART_FAILURE,
} FlHartSeverity;

typedef struct
{
  guint8 device;
  guint8 extended;
  guint8 standardized[4];
} FlHartStatus;

FlHartResult fl_hart_result (guint8 response_code);
gboolean fl_hart_code_has_data (guint8 response_code);
/* An I/O system heard nothing back from the device, which may still have carried the command out.
 */
gboolean fl_hart_code_is_silence (guint8 response_code);
char *fl_hart_code_explain (guint16 command, guint8 response_code);

/* Takes from the data of command 48 the bytes that the device's revision defines. */
void fl_hart_status_take_additional (FlHartStatus *self, guint revision, const guint8 *data,
                                     gsize len);

/* Appends a new translated string to @conditions for each defined bit that is set. */
FlHartSeverity fl_hart_status_judge (const FlHartStatus *self, GPtrArray *conditions);

/* Why a variable with this status byte of command 9 is not good; NULL if it is. */
const char *fl_hart_variable_doubt (guint8 status);
