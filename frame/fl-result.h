/* What an operation on one node found and did. */
#pragma once

#include "fl-job.h"
#include "fl-records.h"

typedef enum
{
  /* Compared: `old_value` is the project's and `new_value` the device's. */
  FL_CHANGE_DIFFERS,
  /* In the project or the device; `new_value` is what is really there now. */
  FL_CHANGE_DONE,
  FL_CHANGE_FAILED,
  FL_CHANGE_UNKNOWN,
  /* In the field, by someone else. */
  FL_CHANGE_MODIFIED,
} FlChangeState;

typedef struct
{
  /* Borrowed from the result's model. */
  const FlItem *item;
  FlChangeState state;
  GVariant *old_value;
  GVariant *new_value;
  /* The same for people, with units. */
  char *old_text;
  char *new_text;
  /* NULL if there is nothing to add. */
  char *reason;
} FlChange;

typedef struct
{
  FlNode *node;
  FlModel *model;
  /* As it is afterwards. */
  FlDataset *dataset;
  /* From the device; empty if it was not visited. */
  FlReport *report;
  /* FlChange. */
  GPtrArray *changes;
  /* After a scan: FlFound, and the tags of the planned devices that it looked for in vain. */
  GPtrArray *found;
  GPtrArray *missing;
} FlResult;

FlResult *fl_result_new (void);
void fl_result_free (FlResult *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (FlResult, fl_result_free)

FlChange *fl_result_add_change (FlResult *self, const FlItem *item, FlChangeState state,
                                FlValues *before, FlValues *after);

/* FALSE, with an error that names the first, if any item was not read or not written. */
gboolean fl_result_check (FlResult *self, GError **error);

/* A stable name, and a translated one. */
const char *fl_change_state_name (FlChangeState state);
const char *fl_change_state_label (FlChangeState state);
