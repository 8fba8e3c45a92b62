/* Keeping a visited node's dataset and audit trail in step with edits and with its device.
 * What takes no GError goes inside a transaction. */
#pragma once

#include "fl-input.h"
#include "fl-visit.h"

/* @items and their units, plus all else in a unit that is not the same in @a and @b: a number never
 * travels without its unit. With NULL for @a, no unit counts as the same. Free only the array. */
const char **fl_items_with_units (FlModel *model, const char *const *items, FlValues *a,
                                  FlValues *b);

/* Whether @report says what the device holds for @item, if only that it holds nothing. */
gboolean fl_report_has_read (FlReport *report, const char *item);

void fl_visit_audit (FlVisit *self, const char *action, const FlItem *item, FlValues *before,
                     FlValues *after, const char *detail);
/* Makes the item's value in @values the project's. */
void fl_visit_store (FlVisit *self, const FlItem *item, FlValues *values);
/* Whether someone else has changed @item since the device was last seen. */
gboolean fl_visit_is_field_change (FlVisit *self, const FlItem *item, FlReport *report);
/* Notes what the device holds, for each of @items that @report has read, and audits field changes.
 */
void fl_visit_note_device (FlVisit *self, const char *const *items, FlReport *report);
/* Takes @items from @report into the project, each with its unit, and audits what changes. What
 * the result already lists as changed is stored but not audited again. */
void fl_visit_take_values (FlVisit *self, const char *const *items, FlReport *report);
/* Takes from @report all that describes the device itself, and nothing that can be planned. */
void fl_visit_take_facts (FlVisit *self, FlReport *report);
/* After a write or a function: takes from @report whatever the project had no plan of its own for,
 * judging by @earlier, the device's values before. */
void fl_visit_take_side_effects (FlVisit *self, FlValues *earlier, FlReport *report);

/* Reads @items with their units and the identity, or everything if it is NULL, and describes the
 * node anew by what it learns. Returns the ids read. */
GStrv fl_visit_read_configuration (FlVisit *self, const char *const *items, FlValues *dataset,
                                   GError **error);
/* The same for whichever device is at the node's address, which may be another than before. */
GStrv fl_visit_read_any_device (FlVisit *self, GError **error);

/* Whether an assigned signal keeps the project from taking @item from @incoming. */
gboolean fl_visit_protects (FlVisit *self, const FlItem *item, FlValues *incoming);
gboolean fl_visit_check_protection (FlVisit *self, FlValues *before, FlValues *after,
                                    GError **error);

/* Makes @after the dataset. It is a new step for undo, unless it is the @turned one. */
gboolean fl_visit_commit_edit (FlVisit *self, const char *action, FlValues *after,
                               const FlStep *turned, GError **error);
