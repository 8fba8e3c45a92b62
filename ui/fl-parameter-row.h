/* One item with its Project and Device value side by side. */
#pragma once

#include "fl-item-editor.h"
#include "fl-records.h"

#define FL_TYPE_PARAMETER_ROW (fl_parameter_row_get_type ())
G_DECLARE_FINAL_TYPE (FlParameterRow, fl_parameter_row, FL, PARAMETER_ROW, GtkListBoxRow)

/* Its buttons activate node.upload-item and node.download-item. */
FlParameterRow *fl_parameter_row_new (const FlItem *item, gboolean has_device);
/* The titles of the columns, after @title. */
GtkWidget *fl_parameter_row_new_header (const char *title, gboolean has_device);

/* Leaves an edit that has not been applied, unless @discard. */
void fl_parameter_row_update (FlParameterRow *self, const FlItem *item, const FlDataset *dataset,
                              gboolean discard);

/* NULL for a read-only item. */
FlItemEditor *fl_parameter_row_get_editor (FlParameterRow *self);
