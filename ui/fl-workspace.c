#include "fl-workspace.h"

#include "fl-access-dialog.h"
#include "fl-add-dialog.h"
#include "fl-assignment-dialog.h"
#include "fl-node-page.h"
#include "fl-panel.h"
#include "fl-question.h"
#include "fl-scan-dialog.h"
#include "fl-topology-view.h"
#include "fl-widgets.h"

#include <glib/gi18n.h>

struct _FlWorkspace
{
  AdwBin parent_instance;
  AdwToastOverlay *toasts;
  AdwWindowTitle *title;
  GtkWidget *online, *write_guard, *panel_toggle;
  GtkLabel *user;
  FlTopologyView *topology;
  GtkStack *centre;
  AdwTabView *tabs;
  FlPanel *panel;
  FlSession *session;
  /* A tab that was only looked at, and that the next selection replaces. */
  AdwTabPage *preview;
  AdwToast *toast;
};

G_DEFINE_FINAL_TYPE (FlWorkspace, fl_workspace, ADW_TYPE_BIN)

static GtkWindow *
window_of (FlWorkspace *self)
{
  return GTK_WINDOW (gtk_widget_get_root (GTK_WIDGET (self)));
}

static FlNodePage *
page_of (AdwTabPage *tab)
{
  return tab != NULL ? FL_NODE_PAGE (adw_tab_page_get_child (tab)) : NULL;
}

static FlNodeItem *
current_item (FlWorkspace *self)
{
  FlNodePage *page = page_of (adw_tab_view_get_selected_page (self->tabs));

  return page != NULL ? fl_node_page_get_item (page) : NULL;
}

/* The current node if it is a channel, and otherwise the one above it. */
static FlNodeItem *
current_channel (FlWorkspace *self)
{
  FlNodeItem *item = current_item (self);

  if (item != NULL && !fl_node_item_is_channel (item))
    item = fl_session_find (self->session, item->node->parent);
  return item != NULL && fl_node_item_is_channel (item) ? item : NULL;
}

static void
tell (FlWorkspace *self, const char *text)
{
  g_autofree char *markup = g_markup_escape_text (text, -1);

  if (self->toast != NULL)
    adw_toast_dismiss (self->toast);
  g_set_weak_pointer (&self->toast, adw_toast_new (markup));
  adw_toast_set_timeout (self->toast, 3);
  adw_toast_overlay_add_toast (self->toasts, self->toast);
}

static void
update_actions (FlWorkspace *self)
{
  static const char *const on_nodes[] = { "workspace.remove",    "workspace.rename",
                                          "workspace.close-tab", "workspace.upload",
                                          "workspace.compare",   "workspace.download",
                                          "workspace.sweep" };
  gboolean is_empty = g_list_model_get_n_items (fl_session_get_roots (self->session)) == 0;
  FlNodeItem *item = current_item (self);
  GtkWidget *widget = GTK_WIDGET (self);

  for (gsize i = 0; i < G_N_ELEMENTS (on_nodes); i++)
    gtk_widget_action_set_enabled (widget, on_nodes[i], item != NULL);
  gtk_widget_action_set_enabled (widget, "workspace.exchange",
                                 item != NULL && fl_node_item_is_device (item));
  gtk_widget_action_set_enabled (widget, "workspace.clone",
                                 item != NULL && fl_node_item_is_device (item));
  gtk_widget_action_set_enabled (widget, "workspace.scan", current_channel (self) != NULL);
  gtk_widget_action_set_enabled (widget, "workspace.add-device", current_channel (self) != NULL);
  gtk_stack_set_visible_child_name (self->centre, item != NULL ? "tabs"
                                                  : is_empty   ? "empty"
                                                               : "choose");
  fl_topology_view_select (self->topology, item);
}

static AdwTabPage *
find_tab (FlWorkspace *self, FlNodeItem *item)
{
  for (int i = 0; i < adw_tab_view_get_n_pages (self->tabs); i++)
    if (fl_node_page_get_item (page_of (adw_tab_view_get_nth_page (self->tabs, i))) == item)
      return adw_tab_view_get_nth_page (self->tabs, i);
  return NULL;
}

static void
update_tab_title (AdwTabPage *tab, FlNodeItem *item)
{
  adw_tab_page_set_title (tab, item->node->tag);
}

static void
on_node_removed (FlWorkspace *self, FlNodeItem *item)
{
  AdwTabPage *tab = find_tab (self, item);

  if (tab != NULL)
    adw_tab_view_close_page (self->tabs, tab);
}

static gboolean
on_close_tab (FlWorkspace *self, AdwTabPage *tab)
{
  FlNodePage *page = page_of (tab);
  gboolean keeps = fl_node_page_has_pending (page) &&
                   fl_session_find (self->session, fl_node_page_get_item (page)->node->id) != NULL;

  if (keeps)
    tell (self, _ ("Apply or discard your changes first"));
  else if (tab == self->preview)
    self->preview = NULL;
  adw_tab_view_close_page_finish (self->tabs, tab, !keeps);
  return GDK_EVENT_STOP;
}

static void
preview_node (FlWorkspace *self, FlNodeItem *item)
{
  AdwTabPage *tab = find_tab (self, item), *replaced = NULL;

  if (tab == NULL)
    {
      tab = adw_tab_view_append (self->tabs, GTK_WIDGET (fl_node_page_new (self->session, item)));
      update_tab_title (tab, item);
      fl_connect (item, "changed", update_tab_title, tab);
      fl_connect (item, "removed", on_node_removed, self);
      replaced = self->preview;
      self->preview = tab;
    }
  adw_tab_view_set_selected_page (self->tabs, tab);
  if (replaced != NULL && !fl_node_page_has_pending (page_of (replaced)))
    adw_tab_view_close_page (self->tabs, replaced);
}

static void
keep_current_tab (FlWorkspace *self)
{
  if (self->preview == adw_tab_view_get_selected_page (self->tabs))
    self->preview = NULL;
}

static void
open_node (FlWorkspace *self, FlNodeItem *item)
{
  preview_node (self, item);
  keep_current_tab (self);
}

void
fl_workspace_open_first (FlWorkspace *self)
{
  g_autoptr (FlNodeItem) first = g_list_model_get_item (fl_session_get_roots (self->session), 0);

  if (first != NULL)
    preview_node (self, first);
}

gboolean
fl_workspace_has_pending (FlWorkspace *self)
{
  for (int i = 0; i < adw_tab_view_get_n_pages (self->tabs); i++)
    if (fl_node_page_has_pending (page_of (adw_tab_view_get_nth_page (self->tabs, i))))
      return TRUE;
  return FALSE;
}

static void
on_job_done (FlWorkspace *self, FlTask *task)
{
  const char *detail = fl_task_get_detail (task);
  g_autofree char *text =
      g_strdup_printf ("%s: %.*s", fl_task_get_title (task), (int) strcspn (detail, "\n"), detail);

  if (fl_task_was_cancelled (task) || fl_task_get_operation (task) == FL_DO_SCAN)
    return;
  if (fl_task_get_error (task) != NULL)
    {
      /* A toast would cut the advice short, and vanish. */
      g_object_set (self->panel_toggle, "active", TRUE, NULL);
      fl_panel_show_jobs (self->panel);
    }
  tell (self, text);
}

static void
on_job_started (FlWorkspace *self, FlTask *task)
{
  if (fl_task_get_operation (task) != FL_DO_SCAN)
    keep_current_tab (self);
  fl_connect (task, "done", on_job_done, self);
}

static void
tell_outcome (FlWorkspace *self, FlTask *task)
{
  tell (self, fl_task_get_detail (task));
}

static void
tell_if_failed (FlWorkspace *self, FlTask *task)
{
  if (fl_task_get_error (task) != NULL && !fl_task_was_cancelled (task))
    tell (self, fl_task_get_detail (task));
}

static void
scan (FlWorkspace *self, FlNodeItem *channel, gboolean adopt_unasked)
{
  fl_connect (fl_scan_dialog_present (window_of (self), self->session, channel, adopt_unasked),
              "adopted", open_node, self);
}

static void
on_adapter_to_connect (FlWorkspace *self, FlNodeItem *channel)
{
  scan (self, channel, TRUE);
}

void
fl_workspace_connect_device (FlWorkspace *self)
{
  fl_connect (fl_add_dialog_present (window_of (self), self->session, NULL,
                                     _ ("Connect to a Device"), _ ("Connect")),
              "added", on_adapter_to_connect, self);
}

static void
on_new_tag (gboolean agreed, GVariant *tag, gpointer data)
{
  g_autoptr (FlWorkspace) self = data;
  FlNodeItem *item = self->session != NULL ? current_item (self) : NULL;

  if (tag != NULL && item != NULL && fl_session_get_project (self->session) != NULL)
    fl_connect (
        fl_session_start (self->session, &(FlRequest){ FL_DO_RENAME, item->node->id,
                                                       .tag = g_variant_get_string (tag, NULL) }),
        "done", tell_if_failed, self);
}

static void
rename_node (FlWorkspace *self)
{
  FlItem tag = { "tag", _ ("Tag"), .initial = current_item (self)->node->tag };

  fl_question_present (window_of (self),
                       &(FlQuestion){ _ ("Rename"),
                                      _ ("The tag stored in the device stays as it is."),
                                      _ ("Rename"), .item = &tag },
                       NULL, on_new_tag, g_object_ref (self));
}

static void
on_node_action (GtkWidget *widget, const char *action, GVariant *parameter)
{
  FlWorkspace *self = FL_WORKSPACE (widget);
  AdwTabPage *tab = adw_tab_view_get_selected_page (self->tabs);

  if (g_str_equal (action, "workspace.upload"))
    fl_node_page_transfer (page_of (tab), FL_DO_UPLOAD);
  else if (g_str_equal (action, "workspace.compare"))
    fl_node_page_transfer (page_of (tab), FL_DO_COMPARE);
  else if (g_str_equal (action, "workspace.download"))
    fl_node_page_transfer (page_of (tab), FL_DO_DOWNLOAD);
  else if (g_str_equal (action, "workspace.sweep"))
    fl_node_page_transfer (page_of (tab), FL_DO_SWEEP);
  else if (g_str_equal (action, "workspace.exchange"))
    fl_session_start (self->session, &(FlRequest){ FL_DO_EXCHANGE, current_item (self)->node->id });
  else if (g_str_equal (action, "workspace.clone"))
    fl_connect (fl_session_start (self->session,
                                  &(FlRequest){ FL_DO_CLONE, current_item (self)->node->id }),
                "done", tell_if_failed, self);
  else if (g_str_equal (action, "workspace.scan"))
    scan (self, current_channel (self), FALSE);
  else if (g_str_equal (action, "workspace.rename"))
    rename_node (self);
  else if (g_str_equal (action, "workspace.close-tab"))
    adw_tab_view_close_page (self->tabs, tab);
  else
    fl_connect (fl_session_start (self->session,
                                  &(FlRequest){ FL_DO_REMOVE, current_item (self)->node->id }),
                "done", tell_if_failed, self);
}

static void
on_verified (FlWorkspace *self, FlTask *task)
{
  GtkWidget *dialog =
      adw_message_dialog_new (window_of (self),
                              fl_task_get_error (task) != NULL ? _ ("The Audit Trail Is Not Intact")
                                                               : _ ("The Audit Trail Is Intact"),
                              fl_task_get_detail (task));

  adw_message_dialog_add_response (ADW_MESSAGE_DIALOG (dialog), "close", _ ("_Close"));
  gtk_window_present (GTK_WINDOW (dialog));
}

static void
show_user (FlWorkspace *self)
{
  g_autofree char *user = fl_access_describe_user (fl_session_get_project (self->session));

  gtk_label_set_text (self->user, user);
  gtk_accessible_update_property (
      GTK_ACCESSIBLE (gtk_widget_get_ancestor (GTK_WIDGET (self->user), GTK_TYPE_BUTTON)),
      GTK_ACCESSIBLE_PROPERTY_DESCRIPTION, user, -1);
}

static void
on_action (GtkWidget *widget, const char *action, GVariant *parameter)
{
  FlWorkspace *self = FL_WORKSPACE (widget);
  gboolean adds_device = g_str_equal (action, "workspace.add-device");

  if (g_str_equal (action, "workspace.tell"))
    tell (self, g_variant_get_string (parameter, NULL));
  else if (g_str_equal (action, "workspace.search"))
    fl_topology_view_focus_search (self->topology);
  else if (g_str_equal (action, "workspace.access"))
    fl_access_dialog_present (window_of (self), self->session);
  else if (g_str_equal (action, "workspace.assignment"))
    fl_assignment_dialog_present (window_of (self), self->session);
  else if (g_str_equal (action, "workspace.undo") || g_str_equal (action, "workspace.redo"))
    fl_connect (fl_session_start (
                    self->session,
                    &(FlRequest){ g_str_has_suffix (action, "undo") ? FL_DO_UNDO : FL_DO_REDO }),
                "done", tell_outcome, self);
  else if (g_str_equal (action, "workspace.verify"))
    fl_connect (fl_session_start (self->session, &(FlRequest){ FL_DO_VERIFY }), "done", on_verified,
                self);
  else if (g_str_equal (action, "workspace.connect"))
    fl_workspace_connect_device (self);
  else
    fl_connect (fl_add_dialog_present (
                    window_of (self), self->session, adds_device ? current_channel (self) : NULL,
                    adds_device ? _ ("Add a Device") : _ ("Add an Adapter"), _ ("Add")),
                "added", open_node, self);
}

FlWorkspace *
fl_workspace_new (FlSession *session)
{
  FlWorkspace *self = g_object_new (FL_TYPE_WORKSPACE, NULL);
  FlProject *project = fl_session_get_project (session);
  g_autofree char *name = g_filename_display_basename (fl_project_get_path (project));
  g_autofree char *folder = g_path_get_dirname (fl_project_get_path (project));
  g_autofree char *place = g_filename_display_basename (folder);
  GBindingFlags both_ways = G_BINDING_BIDIRECTIONAL | G_BINDING_SYNC_CREATE;

  self->session = g_object_ref (session);
  g_object_set (self->title, "title", name, "subtitle", place, NULL);
  fl_connect (session, "changed", show_user, self);
  g_object_bind_property (session, "online", self->online, "active", both_ways);
  g_object_bind_property (session, "write-guard", self->write_guard, "active", both_ways);
  fl_topology_view_set_roots (self->topology, fl_session_get_roots (session));
  fl_panel_watch (self->panel, session);

  fl_connect (session, "started", on_job_started, self);
  fl_connect (fl_session_get_roots (session), "items-changed", update_actions, self);
  fl_connect (self->tabs, "notify::selected-page", update_actions, self);
  fl_connect (self->tabs, "close-page", on_close_tab, self);
  fl_connect (self->topology, "selected", preview_node, self);
  fl_connect (self->topology, "activated", open_node, self);
  update_actions (self);
  return self;
}

static void
fl_workspace_dispose (GObject *object)
{
  FlWorkspace *self = FL_WORKSPACE (object);

  if (self->session != NULL)
    g_signal_handlers_disconnect_by_data (self->tabs, self);
  g_clear_weak_pointer (&self->toast);
  G_OBJECT_CLASS (fl_workspace_parent_class)->dispose (object);
  g_clear_object (&self->session);
}

static void
install_actions (GtkWidgetClass *widget_class)
{
  static const char *const on_nodes[] = { "workspace.upload",   "workspace.compare",
                                          "workspace.download", "workspace.scan",
                                          "workspace.rename",   "workspace.close-tab",
                                          "workspace.remove",   "workspace.sweep",
                                          "workspace.exchange", "workspace.clone" };
  static const char *const others[] = { "workspace.search",     "workspace.connect",
                                        "workspace.add-device", "workspace.add-adapter",
                                        "workspace.access",     "workspace.verify",
                                        "workspace.assignment", "workspace.undo",
                                        "workspace.redo" };

  for (gsize i = 0; i < G_N_ELEMENTS (on_nodes); i++)
    gtk_widget_class_install_action (widget_class, on_nodes[i], NULL, on_node_action);
  for (gsize i = 0; i < G_N_ELEMENTS (others); i++)
    gtk_widget_class_install_action (widget_class, others[i], NULL, on_action);
  gtk_widget_class_install_action (widget_class, "workspace.tell", "s", on_action);
}

static void
fl_workspace_class_init (FlWorkspaceClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = fl_workspace_dispose;
  g_type_ensure (FL_TYPE_TOPOLOGY_VIEW);
  g_type_ensure (FL_TYPE_PANEL);
  gtk_widget_class_set_template_from_resource (widget_class, FL_TEMPLATE ("fl-workspace"));
  gtk_widget_class_bind_template_child (widget_class, FlWorkspace, toasts);
  gtk_widget_class_bind_template_child (widget_class, FlWorkspace, title);
  gtk_widget_class_bind_template_child (widget_class, FlWorkspace, online);
  gtk_widget_class_bind_template_child (widget_class, FlWorkspace, write_guard);
  gtk_widget_class_bind_template_child (widget_class, FlWorkspace, panel_toggle);
  gtk_widget_class_bind_template_child (widget_class, FlWorkspace, user);
  gtk_widget_class_bind_template_child (widget_class, FlWorkspace, topology);
  gtk_widget_class_bind_template_child (widget_class, FlWorkspace, centre);
  gtk_widget_class_bind_template_child (widget_class, FlWorkspace, tabs);
  gtk_widget_class_bind_template_child (widget_class, FlWorkspace, panel);
  install_actions (widget_class);
}

static void
fl_workspace_init (FlWorkspace *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
