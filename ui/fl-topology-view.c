#include "fl-topology-view.h"

#include "fl-widgets.h"

#include <glib/gi18n.h>

struct _FlTopologyView
{
  GtkBox parent_instance;
  GtkSearchEntry *search;
  GtkListView *list;
  GtkSingleSelection *selection;
  GtkFilter *filter;
  gboolean is_being_set;
};

/* The widgets of one row, kept on its expander. */
typedef struct
{
  GtkWidget *expander, *icon, *tag, *detail, *mark, *link;
} Row;

static guint selected_signal, activated_signal;

G_DEFINE_FINAL_TYPE (FlTopologyView, fl_topology_view, GTK_TYPE_BOX)

static void
update_row (Row *row, FlNodeItem *item)
{
  static const char *const links[] = { N_ ("Offline"), N_ ("Online"), N_ ("Not reachable") };
  const char *mark = fl_node_get_remark (item->node);
  g_autofree char *detail = fl_node_item_describe (item);

  gtk_label_set_text (GTK_LABEL (row->tag), item->node->tag);
  gtk_label_set_text (GTK_LABEL (row->detail), detail);
  fl_widget_set_label (row->expander, item->node->tag);
  if (item->info == NULL || fl_node_item_is_device (item))
    fl_image_show_health (GTK_IMAGE (row->icon), item->state.health);
  else
    {
      g_object_set (row->icon, "tooltip-text", item->info->name, "icon-name",
                    g_strcmp0 (item->info->endpoint, "serial") == 0 ? "modem-symbolic"
                                                                    : "network-wired-symbolic",
                    NULL);
      fl_widget_set_label (row->icon, item->info->name);
    }

  g_object_set (row->mark, "visible", mark != NULL, "tooltip-text", mark, "icon-name",
                item->node->unknown    ? "dialog-question-symbolic"
                : item->node->modified ? "dialog-warning-symbolic"
                                       : "fl-differs-symbolic",
                NULL);
  fl_widget_set_label (row->mark, mark != NULL ? mark : "");
  fl_widget_set_class (row->link, "online", item->state.link == FL_LINK_ONLINE);
  fl_widget_set_class (row->link, "disturbed", item->state.link == FL_LINK_DISTURBED);
  gtk_widget_set_tooltip_text (row->link, _ (links[item->state.link]));
  fl_widget_set_label (row->link, _ (links[item->state.link]));
}

static GdkContentProvider *
on_drag (GtkEventController *source, double x, double y)
{
  FlNodeItem *item =
      g_object_get_data (G_OBJECT (gtk_event_controller_get_widget (source)), "item");

  return gdk_content_provider_new_typed (G_TYPE_STRING, item->node->tag);
}

static void
on_setup (GtkListItemFactory *factory, GtkListItem *list_item)
{
  GtkBox *box =
      g_object_new (GTK_TYPE_BOX, "spacing", 10, "margin-top", 5, "margin-bottom", 5, NULL);
  GtkBox *texts =
      g_object_new (GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL, "hexpand", TRUE, NULL);
  GtkDragSource *drag = gtk_drag_source_new ();
  Row *row = g_new (Row, 1);

  *row = (Row){
    .expander = g_object_new (GTK_TYPE_TREE_EXPANDER, "child", box, NULL),
    .icon = gtk_image_new (),
    .tag = fl_label_new ("", NULL),
    .detail = fl_label_new ("", "caption"),
    .mark = gtk_image_new (),
    .link = g_object_new (ADW_TYPE_BIN, "valign", GTK_ALIGN_CENTER, "accessible-role",
                          GTK_ACCESSIBLE_ROLE_IMG, NULL),
  };
  gtk_widget_add_css_class (row->detail, "dim-label");
  gtk_widget_add_css_class (row->mark, "warning");
  gtk_widget_add_css_class (row->link, "link-dot");
  gtk_box_append (texts, row->tag);
  gtk_box_append (texts, row->detail);
  gtk_box_append (box, row->icon);
  gtk_box_append (box, GTK_WIDGET (texts));
  gtk_box_append (box, row->mark);
  gtk_box_append (box, row->link);
  g_object_set_data_full (G_OBJECT (row->expander), "row", row, g_free);
  g_signal_connect (drag, "prepare", G_CALLBACK (on_drag), NULL);
  gtk_widget_add_controller (row->expander, GTK_EVENT_CONTROLLER (drag));
  gtk_list_item_set_child (list_item, row->expander);
}

static void
on_item_changed (GObject *expander, FlNodeItem *item)
{
  update_row (g_object_get_data (expander, "row"), item);
}

static void
on_bind (GtkListItemFactory *factory, GtkListItem *list_item)
{
  GtkWidget *expander = gtk_list_item_get_child (list_item);
  GtkTreeListRow *tree_row = gtk_list_item_get_item (list_item);
  FlNodeItem *item = gtk_tree_list_row_get_item (tree_row);

  gtk_tree_expander_set_list_row (GTK_TREE_EXPANDER (expander), tree_row);
  g_object_set_data_full (G_OBJECT (expander), "item", item, g_object_unref);
  fl_connect (item, "changed", on_item_changed, expander);
  on_item_changed (G_OBJECT (expander), item);
}

static void
on_unbind (GtkListItemFactory *factory, GtkListItem *list_item)
{
  GObject *expander = G_OBJECT (gtk_list_item_get_child (list_item));

  g_signal_handlers_disconnect_by_data (g_object_get_data (expander, "item"), expander);
  g_object_set_data (expander, "item", NULL);
}

static gboolean
matches (FlNodeItem *item, const char *search)
{
  g_autofree char *detail = fl_node_item_describe (item);
  g_autofree char *both = g_strjoin (" ", item->node->tag, detail, NULL);
  g_autofree char *text = g_utf8_casefold (both, -1);
  gboolean found = strstr (text, search) != NULL;

  for (guint i = 0; !found && i < g_list_model_get_n_items (G_LIST_MODEL (item->children)); i++)
    {
      g_autoptr (FlNodeItem) child = g_list_model_get_item (G_LIST_MODEL (item->children), i);

      found = matches (child, search);
    }
  return found;
}

static gboolean
filter_row (gpointer tree_row, gpointer search_entry)
{
  g_autofree char *search = g_utf8_casefold (gtk_editable_get_text (search_entry), -1);
  g_autoptr (FlNodeItem) item = gtk_tree_list_row_get_item (tree_row);

  return *search == '\0' || matches (item, search);
}

static void
on_search_changed (FlTopologyView *self)
{
  gtk_filter_changed (self->filter, GTK_FILTER_CHANGE_DIFFERENT);
}

static FlNodeItem *
get_item (FlTopologyView *self, guint position)
{
  g_autoptr (GtkTreeListRow) row = g_list_model_get_item (G_LIST_MODEL (self->selection), position);

  return row != NULL ? gtk_tree_list_row_get_item (row) : NULL;
}

static void
on_selection_changed (FlTopologyView *self)
{
  g_autoptr (FlNodeItem) item =
      get_item (self, gtk_single_selection_get_selected (self->selection));

  if (item != NULL && !self->is_being_set)
    g_signal_emit (self, selected_signal, 0, item);
}

static void
on_activate (FlTopologyView *self, guint position)
{
  g_autoptr (FlNodeItem) item = get_item (self, position);

  g_signal_emit (self, activated_signal, 0, item);
}

static GListModel *
children_of (gpointer item, gpointer data)
{
  /* NULL means a leaf for good, so an empty channel still returns its list. */
  if (FL_NODE_ITEM (item)->info != NULL && !fl_node_item_is_channel (item))
    return NULL;
  return G_LIST_MODEL (g_object_ref (FL_NODE_ITEM (item)->children));
}

void
fl_topology_view_set_roots (FlTopologyView *self, GListModel *roots)
{
  GtkTreeListModel *tree =
      gtk_tree_list_model_new (g_object_ref (roots), FALSE, TRUE, children_of, NULL, NULL);
  g_autoptr (GtkFilterListModel) found = NULL;

  self->filter =
      GTK_FILTER (gtk_custom_filter_new (filter_row, g_object_ref (self->search), g_object_unref));
  found = gtk_filter_list_model_new (G_LIST_MODEL (tree), self->filter);
  gtk_single_selection_set_model (self->selection, G_LIST_MODEL (found));
}

void
fl_topology_view_select (FlTopologyView *self, FlNodeItem *item)
{
  guint count = g_list_model_get_n_items (G_LIST_MODEL (self->selection));
  guint position = GTK_INVALID_LIST_POSITION;

  for (guint i = 0; item != NULL && i < count && position == GTK_INVALID_LIST_POSITION; i++)
    {
      g_autoptr (FlNodeItem) candidate = get_item (self, i);

      if (candidate == item)
        position = i;
    }
  self->is_being_set = TRUE;
  gtk_single_selection_set_selected (self->selection, position);
  self->is_being_set = FALSE;
}

void
fl_topology_view_focus_search (FlTopologyView *self)
{
  gtk_widget_grab_focus (GTK_WIDGET (self->search));
}

static void
fl_topology_view_class_init (FlTopologyViewClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  gtk_widget_class_set_template_from_resource (widget_class, FL_TEMPLATE ("fl-topology-view"));
  gtk_widget_class_bind_template_child (widget_class, FlTopologyView, search);
  gtk_widget_class_bind_template_child (widget_class, FlTopologyView, list);
  gtk_widget_class_bind_template_child (widget_class, FlTopologyView, selection);
  gtk_widget_class_bind_template_callback (widget_class, on_setup);
  gtk_widget_class_bind_template_callback (widget_class, on_bind);
  gtk_widget_class_bind_template_callback (widget_class, on_unbind);
  selected_signal = FL_SIGNAL ("selected", FL_TYPE_TOPOLOGY_VIEW, 1, FL_TYPE_NODE_ITEM);
  activated_signal = FL_SIGNAL ("activated", FL_TYPE_TOPOLOGY_VIEW, 1, FL_TYPE_NODE_ITEM);
}

static void
fl_topology_view_init (FlTopologyView *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  fl_connect (self->search, "search-changed", on_search_changed, self);
  fl_connect (self->selection, "selection-changed", on_selection_changed, self);
  fl_connect (self->list, "activate", on_activate, self);
}
