#pragma once

#include "fl-project.h"
#include "store/fl-store.h"

struct FlProject
{
  char *path;
  char *user;
  FlStore *store;
  FlHost *host;
  FlObserver observer;
  gboolean write_guard;
  /* Node id to FlNodeState. */
  GHashTable *states;
  GMutex states_lock;
};

/* Inside a transaction. Fills in who did it, where, and in which job. */
void fl_project_audit (FlProject *self, FlJob *job, const FlEvent *event);
/* The same as a transaction of its own. */
gboolean fl_project_audit_now (FlProject *self, FlJob *job, const FlEvent *event, GError **error);

/* Commits, and tells the observer about @node. */
gboolean fl_project_commit (FlProject *self, gint64 node, GError **error);

void fl_project_set_state (FlProject *self, gint64 node, FlNodeState state);

/* Each refuses what @node could not be given: a bad or taken tag, a parent that does not fit, an
 * address that a sibling has. */
gboolean fl_project_check_tag (FlProject *self, const FlNode *node, const char *tag,
                               GError **error);
gboolean fl_project_check_parent (FlProject *self, const FlNode *node, gint64 parent,
                                  GError **error);
gboolean fl_project_check_address (FlProject *self, const FlNode *node, GVariant *address,
                                   GError **error);

/* Adds a node with @values, which are taken as they are, and with @assignments. */
FlResult *fl_project_add_with (FlProject *self, FlJob *job, const FlNode *node, FlValues *values,
                               const char *const *assignments, GError **error);
