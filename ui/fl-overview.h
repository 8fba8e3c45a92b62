/* A node at a glance: status, live values with a trend, and identity. */
#pragma once

#include "fl-result.h"

#include <adwaita.h>

#define FL_TYPE_OVERVIEW (fl_overview_get_type ())
G_DECLARE_FINAL_TYPE (FlOverview, fl_overview, FL, OVERVIEW, AdwBin)

void fl_overview_show_stored (FlOverview *self, const FlResult *described, gboolean is_device);
void fl_overview_show_live (FlOverview *self, const FlResult *reading);
/* Marks what was read before as stale. */
void fl_overview_show_no_reading (FlOverview *self, const char *title, const char *reason);
