/* Checking what a user typed against a model. */
#pragma once

#include "fl-contract.h"

/* Parses assignments to the model's items, or to the arguments of @function unless that is NULL. */
FlValues *fl_assignments_parse (FlModel *model, const char *function,
                                const char *const *assignments, GError **error);

/* Refuses an id that is no item. */
gboolean fl_items_check (FlModel *model, const char *const *items, GError **error);
