/* The control for one item's value.
 *
 * Signals: "edited" when the user changes it, "settled" upon Enter or a choice. */
#pragma once

#include "fl-contract.h"

#include <adwaita.h>

#define FL_TYPE_ITEM_EDITOR (fl_item_editor_get_type ())
G_DECLARE_FINAL_TYPE (FlItemEditor, fl_item_editor, FL, ITEM_EDITOR, GtkBox)

/* Copies what it needs of @item, and starts with its initial value. */
FlItemEditor *fl_item_editor_new (const FlItem *item);

/* Also makes it unedited. @value may be NULL. */
void fl_item_editor_set_value (FlItemEditor *self, GVariant *value);
const char *fl_item_editor_get_text (FlItemEditor *self);
gboolean fl_item_editor_is_edited (FlItemEditor *self);
/* Adds "NAME=VALUE". */
void fl_item_editor_add_assignment (FlItemEditor *self, GStrvBuilder *assignments);
