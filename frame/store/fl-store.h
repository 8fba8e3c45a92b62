/* The project file. All SQL is in this folder. Any thread may call in. */
#pragma once

#include "fl-records.h"

typedef struct FlStore FlStore;

/* Neither touches a file that it refuses. */
FlStore *fl_store_create (const char *path, GError **error);
FlStore *fl_store_open (const char *path, GError **error);
void fl_store_close (FlStore *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (FlStore, fl_store_close)

/* Changes go between these two. After a failure the rest do nothing, and the commit rolls
 * everything back and reports it. */
void fl_store_begin (FlStore *self);
gboolean fl_store_commit (FlStore *self, GError **error);
void fl_store_roll_back (FlStore *self);

gint64 fl_store_add_node (FlStore *self, const FlNode *node);
void fl_store_replace_dataset (FlStore *self, gint64 node, FlValues *values, guint dtm_version);
/* Stores the parent, tag and address. */
void fl_store_update_node (FlStore *self, const FlNode *node);
void fl_store_remove_node (FlStore *self, gint64 node);

/* @value may be NULL. */
void fl_store_put_value (FlStore *self, gint64 node, const char *item, GVariant *value);
/* Also ends the item's being unknown. Only @comparable items make a node differ. */
void fl_store_put_device_value (FlStore *self, gint64 node, const char *item, GVariant *value,
                                gboolean comparable);
void fl_store_mark_unknown (FlStore *self, gint64 node, const char *item);
/* Lasts until the item is next stored or written. */
void fl_store_mark_modified (FlStore *self, gint64 node, const char *item);
void fl_store_add_event (FlStore *self, const FlEvent *event);
/* Both stores are in a transaction. */
void fl_store_copy_events (FlStore *self, FlStore *to);
void fl_store_drop_events (FlStore *self, gint64 up_to);
void fl_store_put_account (FlStore *self, const FlAccount *account);
void fl_store_remove_account (FlStore *self, const char *name);
void fl_store_put_setting (FlStore *self, const char *name, GVariant *value);

/* FlAccount. */
GPtrArray *fl_store_list_accounts (FlStore *self, GError **error);
FlValues *fl_store_get_settings (FlStore *self, GError **error);
/* A number that changes whenever another program commits. */
gint64 fl_store_get_outside_changes (FlStore *self);

/* FlNode, each parent before its children: all below @parent, or only its children. */
GPtrArray *fl_store_list_nodes (FlStore *self, gint64 parent, gboolean deep, GError **error);
/* FL_ERROR_INVALID if there is none. Tags match in any ASCII letter case. */
FlNode *fl_store_get_node (FlStore *self, gint64 id, GError **error);
FlNode *fl_store_find_node (FlStore *self, const char *tag, GError **error);
FlDataset *fl_store_get_dataset (FlStore *self, gint64 node, GError **error);

/* Oldest first: the events numbered above @after, but only the newest @limit unless that is 0. */
gboolean fl_store_list_events (FlStore *self, gint64 after, guint limit, FlEventFunc func,
                               gpointer data, GError **error);
gboolean fl_store_verify_events (FlStore *self, FlChain *chain, GError **error);
/* @parting gets the first of @other's events from @from on that @self does not have, or 0. */
gboolean fl_store_compare_events (FlStore *self, FlStore *other, gint64 from, gint64 *parting,
                                  GError **error);

/* FlHostChannel: the one with @name, or else those of @node, or else all. */
GPtrArray *fl_store_list_host_channels (FlStore *self, const char *name, gint64 node,
                                        GError **error);
void fl_store_put_host_channel (FlStore *self, const FlHostChannel *channel);
void fl_store_remove_host_channel (FlStore *self, const char *name);

/* Name to the time when it was taken. */
FlValues *fl_store_list_snapshots (FlStore *self, GError **error);
/* Leaves @dtm_version as it is if the snapshot has nothing of @node. */
FlValues *fl_store_get_snapshot (FlStore *self, const char *name, gint64 node, guint *dtm_version,
                                 GError **error);
void fl_store_add_snapshot (FlStore *self, const char *name);
void fl_store_remove_snapshot (FlStore *self, const char *name);

/* What undoing or redoing a job does to one node. */
typedef struct
{
  char *job;
  gint64 node;
  GStrv items;
  FlValues *from, *to;
} FlStep;

void fl_step_free (FlStep *self);

/* Also forgets what @user has undone. */
void fl_store_add_step (FlStore *self, const char *user, const char *job, gint64 node,
                        const char *item, GVariant *before, GVariant *after);
void fl_store_trim_steps (FlStore *self);
/* FlStep, for the job that @user would undo or redo next. */
GPtrArray *fl_store_list_next_steps (FlStore *self, const char *user, gboolean redo,
                                     GError **error);
/* From done to undone, or back. */
void fl_store_turn_step (FlStore *self, const FlStep *step);
void fl_store_drop_step (FlStore *self, const FlStep *step);
