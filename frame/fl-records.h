/* What a project holds, as plain copies. */
#pragma once

#include "fl-access.h"
#include "fl-contract.h"

/* The parent of a node at the top of the topology. */
#define FL_NO_NODE 0

typedef struct
{
  gint64 id;
  gint64 parent;
  char *tag;
  char *type;
  /* The value of its type's address item; NULL if it has none yet. */
  GVariant *address;
  /* Some value is not what the device held when it was last seen. */
  gboolean differs;
  /* Some write has not been read back. */
  gboolean unknown;
  /* It differs because the device was changed in the field. */
  gboolean modified;
  /* Of the DTM that stored its dataset. */
  guint dtm_version;
} FlNode;

typedef struct
{
  FlValues *values;
  /* What the device held when it was last seen. */
  FlValues *device;
  /* The items whose last write has not been read back. */
  FlValues *unknown;
} FlDataset;

/* A row of the audit trail. Any text but `action` may be NULL. */
typedef struct
{
  const char *action;
  const char *tag;
  const char *item;
  GVariant *old_value;
  const char *old_unit;
  GVariant *new_value;
  const char *new_unit;
  const char *detail;
  const char *comment;
  /* The rows of one job share it. */
  const char *job;
  const char *user;
  const char *host;
  /* Set by the store. The time is ISO 8601 in UTC. */
  const char *time;
  gint64 number;
} FlEvent;

/* What following the audit trail's hashes shows. */
typedef struct
{
  /* The numbers of the first row, of the last sound one, and of the first bad one or else 0. */
  gint64 first, last, broken;
  /* The hashes before `first` and of `last`. */
  char base[65], head[65];
} FlChain;

typedef struct
{
  char *name;
  FlRole role;
  char *password_hash;
} FlAccount;

/* An I/O point of the control system. */
typedef struct
{
  char *name;
  /* The device that the control system means it for; NULL if that is not known. */
  char *wanted_tag;
  /* FL_NO_NODE, NULL and NULL while it is unassigned. */
  gint64 node;
  char *tag;
  char *signal;
} FlHostChannel;

/* @event is borrowed for the call. */
typedef void (*FlEventFunc) (const FlEvent *event, gpointer data);

/* How it stands to its device, translated; NULL if there is nothing to say. */
const char *fl_node_get_remark (const FlNode *self);

void fl_account_free (FlAccount *self);
void fl_host_channel_free (FlHostChannel *self);
void fl_node_free (FlNode *self);
void fl_dataset_free (FlDataset *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (FlNode, fl_node_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC (FlDataset, fl_dataset_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC (FlHostChannel, fl_host_channel_free)
