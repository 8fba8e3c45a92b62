#pragma once

#include "fl-locks.h"
#include "fl-project.h"
#include "store/fl-store.h"

#define FL_MAX_CHANNEL_DEPTH 32

struct FlProject
{
  char *path;
  /* Interned. The second is NULL unless someone is logged in. */
  const char *user;
  const char *account;
  gint64 outside_changes;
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

/* Commits if @succeeded, and otherwise rolls back and returns FALSE. */
gboolean fl_project_conclude (FlProject *self, gboolean succeeded, gint64 node, GError **error);

/* Each checks the user's role and the phase, records a refusal, and gets a comment if one is due.
 * The second is for items that are not on the operators' list. Call them outside a transaction. */
gboolean fl_project_permit (FlProject *self, FlJob *job, FlUse use, gint64 node, GError **error);
gboolean fl_project_permit_items (FlProject *self, FlJob *job, FlUse use, const FlResult *visited,
                                  const char *const *ids, GError **error);
/* Refuses to touch @what if a signal of @node is assigned. Outside a transaction. */
gboolean fl_project_check_unassigned (FlProject *self, FlJob *job, const FlNode *node,
                                      const char *what, GError **error);
/* Records that @what was refused, and fails with a copy of @reason. */
gboolean fl_project_refuse (FlProject *self, FlJob *job, gint64 id, const char *what,
                            const GError *reason, GError **error);

/* A node's place in this program's queue, and its lock against other programs. */
typedef struct FlHold FlHold;

FlHold *fl_project_hold (FlProject *self, FlJob *job, gint64 node, GError **error);
void fl_hold_release (FlHold *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (FlHold, fl_hold_release)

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
