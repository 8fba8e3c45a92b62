#include "fl-node-item.h"

#include "fl-widgets.h"

#include <glib/gi18n.h>

static guint changed_signal;

G_DEFINE_FINAL_TYPE (FlNodeItem, fl_node_item, G_TYPE_OBJECT)

void
fl_node_item_update (FlNodeItem *self, FlNode *node, FlNodeState state)
{
  g_clear_pointer (&self->node, fl_node_free);
  self->node = node;
  self->state = state;
  self->info = fl_catalog_find (node->type, NULL);
  g_signal_emit (self, changed_signal, 0);
}

gboolean
fl_node_item_is_channel (FlNodeItem *self)
{
  return self->info != NULL && self->info->provides != NULL;
}

gboolean
fl_node_item_is_device (FlNodeItem *self)
{
  return self->info != NULL && self->info->requires != NULL;
}

char *
fl_node_item_describe (FlNodeItem *self)
{
  g_autofree char *address = fl_value_to_text (self->node->address);
  const char *type = self->info != NULL ? self->info->name : self->node->type;

  if (address != NULL && g_variant_is_of_type (self->node->address, G_VARIANT_TYPE_INT64))
    return g_strdup_printf (_ ("%s · address %s"), type, address);
  return g_strjoin (" · ", type, address, NULL);
}

static void
fl_node_item_finalize (GObject *object)
{
  FlNodeItem *self = FL_NODE_ITEM (object);

  g_clear_pointer (&self->node, fl_node_free);
  g_object_unref (self->children);
  G_OBJECT_CLASS (fl_node_item_parent_class)->finalize (object);
}

static void
fl_node_item_class_init (FlNodeItemClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = fl_node_item_finalize;
  changed_signal = FL_SIGNAL ("changed", FL_TYPE_NODE_ITEM, 0);
  FL_SIGNAL ("removed", FL_TYPE_NODE_ITEM, 0);
}

static void
fl_node_item_init (FlNodeItem *self)
{
  self->children = g_list_store_new (FL_TYPE_NODE_ITEM);
}
