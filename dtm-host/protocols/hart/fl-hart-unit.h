/* HART's engineering units. */
#pragma once

#include <glib.h>

#define FL_HART_NOT_USED 250
#define FL_HART_UNIT_NONE 251

typedef struct
{
  guint8 code;
  const char *symbol;
  /* Units of one quantity convert into each other: base = (value + offset) × factor. */
  const char *quantity;
  double factor;
  double offset;
} FlHartUnit;

/* Ends with a NULL symbol. */
const FlHartUnit *fl_hart_units (void);

/* NULL for a code that is the manufacturer's, or depends on the variable's class. */
const FlHartUnit *fl_hart_unit_lookup (guint code);

/* FALSE if no fixed rule leads from one unit to the other. */
gboolean fl_hart_unit_convert (guint from, guint to, double *value);
