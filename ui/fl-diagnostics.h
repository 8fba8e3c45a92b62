/* A device's status as it changes, and its process values in full. */
#pragma once

#include "fl-result.h"

#include <adwaita.h>

#define FL_TYPE_DIAGNOSTICS (fl_diagnostics_get_type ())
G_DECLARE_FINAL_TYPE (FlDiagnostics, fl_diagnostics, FL, DIAGNOSTICS, AdwBin)

/* Adds a row to the history unless the status is as it was. */
void fl_diagnostics_note (FlDiagnostics *self, FlHealth health, const char *text);
/* Its button activates node.read-all, whose result goes here. */
void fl_diagnostics_show_details (FlDiagnostics *self, const FlResult *reading);
