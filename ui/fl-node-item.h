/* A node as an item of a list model. Signals: "changed", and "removed" from the project. */
#pragma once

#include "fl-project.h"

#define FL_TYPE_NODE_ITEM (fl_node_item_get_type ())
G_DECLARE_FINAL_TYPE (FlNodeItem, fl_node_item, FL, NODE_ITEM, GObject)

/* The session alone changes these. */
struct _FlNodeItem
{
  GObject parent_instance;
  FlNode *node;
  FlNodeState state;
  /* NULL if its DTM is missing. */
  const FlDtmInfo *info;
  /* FlNodeItem. */
  GListStore *children;
};

/* Takes @node. */
void fl_node_item_update (FlNodeItem *self, FlNode *node, FlNodeState state);

gboolean fl_node_item_is_channel (FlNodeItem *self);
gboolean fl_node_item_is_device (FlNodeItem *self);

/* Its type and address, for people. */
char *fl_node_item_describe (FlNodeItem *self);
