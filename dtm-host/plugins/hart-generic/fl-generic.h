/* The parts of the generic HART DTM. Each implements the hook of its name. */
#pragma once

#include "fl-generic-device.h"
#include "fl-generic-items.h"

void fl_generic_describe_functions (FlModel *model, FlValues *dataset);
gboolean fl_generic_edit (FlValues *before, FlValues *changes, FlValues *after, GError **error);
gboolean fl_generic_read (FlActivity *activity, const char *const *items, FlReport *report,
                          GError **error);
gboolean fl_generic_write (FlActivity *activity, const char *const *items, FlReport *report,
                           GError **error);
gboolean fl_generic_run (FlActivity *activity, const char *function, FlValues *given,
                         FlReport *report, GError **error);

/* Puts into @report every value in the answers so far, and the device's health. */
void fl_generic_collect (FlDevice *device, FlReport *report);

/* The value of range item @id in @values, as the unit @unit would show it. */
gboolean fl_generic_convert_range (FlValues *values, const char *id, int unit, double *converted);
