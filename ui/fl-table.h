/* A searchable table of text, with the newest row on top. */
#pragma once

#include <adwaita.h>

#define FL_TYPE_TABLE (fl_table_get_type ())
G_DECLARE_FINAL_TYPE (FlTable, fl_table, FL, TABLE, AdwBin)

/* A @width of 0 takes the room that is left. */
void fl_table_add_column (FlTable *self, const char *title, int width);
/* One cell for each column; NULL is empty. The oldest row goes once there are @limit. */
void fl_table_prepend (FlTable *self, const char *const *cells, guint limit);
void fl_table_set_search (FlTable *self, const char *text);
