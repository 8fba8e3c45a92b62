/* Checking what a user typed against a model. */
#pragma once

#include "fl-contract.h"

/* Parses assignments to the model's items, or to the arguments of @function unless that is NULL. */
FlValues *fl_assignments_parse (FlModel *model, const char *function,
                                const char *const *assignments, GError **error);

/* Refuses an id that is no item. */
gboolean fl_items_check (FlModel *model, const char *const *items, GError **error);
gboolean fl_items_check_writable (FlModel *model, const char *const *items, GError **error);

#define FL_MAX_NAME 128

/* The rule for tags, and for the names of accounts, snapshots and host channels. */
gboolean fl_name_check (const char *name, GError **error);
