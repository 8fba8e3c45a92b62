/* The last minutes of one value. */
#pragma once

#include <gtk/gtk.h>

#define FL_TYPE_TREND (fl_trend_get_type ())
G_DECLARE_FINAL_TYPE (FlTrend, fl_trend, FL, TREND, GtkDrawingArea)

/* NaN leaves a gap. Another @unit, which may be NULL, starts the trend anew. */
void fl_trend_add (FlTrend *self, double value, const char *unit);
