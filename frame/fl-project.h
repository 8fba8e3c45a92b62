/* The frame's API. Levels, locks, the write guard and the audit trail are enforced behind it.
 *
 * Any thread may call. What takes a job may block on a worker or a device, so a window calls it on
 * a thread. Calls for one node queue up; calls for different channels run side by side.
 *
 * Assignments are "NAME=VALUE" as a person typed them. A NULL list of items means all. */
#pragma once

#include "fl-catalog.h"
#include "fl-host.h"
#include "fl-result.h"

typedef struct FlProject FlProject;

typedef enum
{
  FL_LINK_OFFLINE,
  FL_LINK_ONLINE,
  /* The last attempt to reach it failed. */
  FL_LINK_DISTURBED,
} FlLinkState;

typedef struct
{
  FlLinkState link;
  FlHealth health;
} FlNodeState;

typedef enum
{
  FL_ACCOUNT_ADD,
  FL_ACCOUNT_UPDATE,
  FL_ACCOUNT_REMOVE,
} FlAccountChange;

typedef struct
{
  /* The first altered or missing row of the audit trail, or 0. */
  gint64 broken;
  /* About the anchor: whether it was changed after signing, and the signer's public key in hex. */
  gboolean anchor_is_forged;
  char signer[65];
  gboolean is_own_signer;
} FlVerdict;

/* The callbacks may be NULL, and run on any thread. */
typedef struct
{
  /* After a commit or a change of state. FL_NO_NODE stands for the topology. */
  void (*changed) (gint64 node, gpointer data);
  FlLogFunc logged;
  gpointer data;
} FlObserver;

/* Neither starts a worker or touches a port. @observer may be NULL. */
FlProject *fl_project_create (const char *path, const FlObserver *observer, GError **error);
FlProject *fl_project_open (const char *path, const FlObserver *observer, GError **error);
/* Once every job has ended. */
void fl_project_close (FlProject *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (FlProject, fl_project_close)

const char *fl_project_get_path (FlProject *self);
/* Tells the observer if another program has committed since the last call. */
void fl_project_refresh (FlProject *self);
gboolean fl_project_get_write_guard (FlProject *self);
void fl_project_set_write_guard (FlProject *self, gboolean on);

/* As the store's functions of the same names. */
GPtrArray *fl_project_list_nodes (FlProject *self, gint64 parent, gboolean deep, GError **error);
FlNode *fl_project_get_node (FlProject *self, gint64 id, GError **error);
FlNode *fl_project_find_node (FlProject *self, const char *tag, GError **error);
gboolean fl_project_list_events (FlProject *self, gint64 after, guint limit, FlEventFunc func,
                                 gpointer data, GError **error);

/* Accounts. Without any, everything is allowed, and logging in only names the user. With some,
 * whoever is not logged in is an observer. */
gboolean fl_project_log_in (FlProject *self, FlJob *job, const char *name, const char *password,
                            GError **error);
gboolean fl_project_log_out (FlProject *self, FlJob *job, GError **error);
gboolean fl_project_is_logged_in (FlProject *self);
/* The name in the audit trail. */
const char *fl_project_get_user (FlProject *self);
gboolean fl_project_get_role (FlProject *self, FlRole *role, GError **error);
/* FlAccount. */
GPtrArray *fl_project_list_accounts (FlProject *self, GError **error);
/* In an update, a NULL @role or @password stays as it is. Anyone may change their own password. */
gboolean fl_project_change_account (FlProject *self, FlJob *job, FlAccountChange change,
                                    const char *name, const FlRole *role, const char *password,
                                    GError **error);

/* The phase, whether comments are required, and the operators' items. @model may be NULL. */
FlValues *fl_project_get_rules (FlProject *self, FlModel **model, GError **error);
gboolean fl_project_set_rules (FlProject *self, FlJob *job, const char *const *assignments,
                               GError **error);

/* Writes the audit trail to a new file and signs it. With @archive, the rows leave the project. */
gboolean fl_project_export_events (FlProject *self, FlJob *job, const char *path, gboolean archive,
                                   GError **error);
/* @anchor is such a file, or NULL. */
gboolean fl_project_verify_events (FlProject *self, const char *anchor, FlVerdict *verdict,
                                   GError **error);

FlNodeState fl_project_get_state (FlProject *self, gint64 node);
/* Closes every port and connection. The next operation opens what it needs. */
gboolean fl_project_disconnect (FlProject *self, FlJob *job, GError **error);

/* Topology. */
FlResult *fl_project_add (FlProject *self, FlJob *job, const char *type, const char *tag,
                          gint64 parent, const char *const *assignments, GError **error);
/* Takes everything below it too, and asks first if there is any. */
gboolean fl_project_remove (FlProject *self, FlJob *job, gint64 id, GError **error);
gboolean fl_project_rename (FlProject *self, FlJob *job, gint64 node, const char *tag,
                            GError **error);
gboolean fl_project_move (FlProject *self, FlJob *job, gint64 node, gint64 parent, GError **error);
/* @wanted, or the like of it with a number if it is taken. */
char *fl_project_suggest_tag (FlProject *self, const char *wanted);

/* Sends identity reads only. @addresses is like "0-15,32", or NULL for the channel's usual ones. */
FlResult *fl_project_scan (FlProject *self, FlJob *job, gint64 channel, const char *addresses,
                           gboolean thorough, GError **error);
/* Adds a scanned device unless it or its address has a node, and sets its `node` either way. */
gboolean fl_project_adopt (FlProject *self, FlJob *job, gint64 channel, FlFound *device,
                           GError **error);

/* Offline. Without the node's DTM, the model lists the stored values as read-only. */
FlResult *fl_project_describe (FlProject *self, FlJob *job, gint64 id, GError **error);
/* The same for a node that is about to be added under @parent. */
FlResult *fl_project_describe_type (FlProject *self, FlJob *job, const char *type, gint64 parent,
                                    GError **error);
FlResult *fl_project_edit (FlProject *self, FlJob *job, gint64 node, const char *const *assignments,
                           GError **error);

/* Values from elsewhere in the project: a snapshot of the same node, or else another node. */
typedef struct
{
  const char *snapshot;
  gint64 node;
} FlSource;

FlResult *fl_project_compare_with (FlProject *self, FlJob *job, gint64 node, const FlSource *source,
                                   GError **error);
/* Restores, or copies. Unless they are among @items, a copy leaves out tags and addresses. */
FlResult *fl_project_take_from (FlProject *self, FlJob *job, gint64 node, const FlSource *source,
                                const char *const *items, GError **error);
/* A new node with a copy of @node's values, and without its children. */
FlResult *fl_project_clone (FlProject *self, FlJob *job, gint64 node, const char *tag,
                            gint64 parent, GError **error);
/* Name to the time when it was taken. */
FlValues *fl_project_list_snapshots (FlProject *self, GError **error);
/* Takes a snapshot of every dataset, or removes one. */
gboolean fl_project_change_snapshot (FlProject *self, FlJob *job, const char *name, gboolean take,
                                     GError **error);
/* Takes back the user's last edit, copy or restore, or does it again. An FlResult for each node. */
GPtrArray *fl_project_undo (FlProject *self, FlJob *job, gboolean redo, GError **error);

/* Channel assignment. The list holds FlHostChannel. A NULL @signal is the node's first. */
GPtrArray *fl_project_list_host_channels (FlProject *self, GError **error);
gboolean fl_project_add_host_channel (FlProject *self, FlJob *job, const char *name,
                                      const char *wanted_tag, GError **error);
gboolean fl_project_assign (FlProject *self, FlJob *job, const char *name, gint64 node,
                            const char *signal, GError **error);
/* Assigns each free host channel to the device that it is meant for, or that has its name. */
gboolean fl_project_match_host_channels (FlProject *self, FlJob *job, GError **error);
/* Ends an assignment; or with @remove, removes a channel that has none. */
gboolean fl_project_release_host_channel (FlProject *self, FlJob *job, const char *name,
                                          gboolean remove, GError **error);

/* Online. Items can fail one by one: pass the result to fl_result_check(). */
FlResult *fl_project_read (FlProject *self, FlJob *job, gint64 node, const char *const *items,
                           GError **error);
/* Reads the process values and the health. */
FlResult *fl_project_read_live (FlProject *self, FlJob *job, gint64 node, GError **error);
FlResult *fl_project_upload (FlProject *self, FlJob *job, gint64 node, const char *const *items,
                             GError **error);
FlResult *fl_project_compare (FlProject *self, FlJob *job, gint64 node, GError **error);
/* Finds and records what was changed in the field since the device was last seen. */
FlResult *fl_project_sweep (FlProject *self, FlJob *job, gint64 node, GError **error);
/* Ties the node to the device that is now at its address, and downloads everything to it. */
FlResult *fl_project_exchange (FlProject *self, FlJob *job, gint64 node, GError **error);
FlResult *fl_project_download (FlProject *self, FlJob *job, gint64 node, const char *const *items,
                               GError **error);
/* Like a download of these values alone, whatever else the project holds. */
FlResult *fl_project_write (FlProject *self, FlJob *job, gint64 node,
                            const char *const *assignments, GError **error);
FlResult *fl_project_run (FlProject *self, FlJob *job, gint64 node, const char *function_id,
                          const char *const *assignments, GError **error);

typedef FlResult *(*FlBulkFunc) (FlProject *project, FlJob *job, gint64 node, gpointer data,
                                 GError **error);
/* Exactly one of @result and @error is set, and both are borrowed. */
typedef void (*FlBulkDoneFunc) (const FlNode *node, FlResult *result, const GError *error,
                                gpointer data);

/* Runs @operation on each FlNode: in turn under one adapter, and side by side under several.
 * Calls @done on the calling thread, in the order of @nodes. Both get @data. */
void fl_project_for_each (FlProject *project, FlJob *job, GPtrArray *nodes, FlBulkFunc operation,
                          FlBulkDoneFunc done, gpointer data);
