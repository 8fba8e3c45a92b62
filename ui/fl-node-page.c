#include "fl-node-page.h"

#include "fl-diagnostics.h"
#include "fl-functions.h"
#include "fl-overview.h"
#include "fl-parameters.h"
#include "fl-widgets.h"

#include <glib/gi18n.h>

/* The pauses between readings leave the loop to the control system and to jobs. */
#define POLL_PAUSE_MS 700
#define RETRY_PAUSE_MS 3000
/* A job can keep a reading waiting, and the last one must not go on looking current. */
#define STALE_AFTER_MS 5000

struct _FlNodePage
{
  GtkBox parent_instance;
  AdwViewStack *stack;
  FlOverview *overview;
  FlParameters *parameters;
  FlDiagnostics *diagnostics;
  FlFunctions *functions;
  GtkWidget *scan_button;
  FlSession *session;
  FlNodeItem *item;
  gboolean is_describing, is_outdated, is_polling, has_reading;
  guint poll_timer, stale_timer;
};

G_DEFINE_FINAL_TYPE (FlNodePage, fl_node_page, GTK_TYPE_BOX)

static void describe (FlNodePage *self);
static void poll_if_due (FlNodePage *self);
static void await_reading (FlNodePage *self);

static FlTask *
start (FlNodePage *self, FlOperation operation, const char *const *items)
{
  return fl_session_start (self->session,
                           &(FlRequest){ operation, self->item->node->id, .list = items });
}

static void
on_described (FlNodePage *self, FlTask *task)
{
  const FlResult *result = fl_task_get_result (task);
  gboolean is_device = fl_node_item_is_device (self->item);

  self->is_describing = FALSE;
  if (result == NULL)
    fl_overview_show_no_reading (self->overview, _ ("Cannot Be Shown"), fl_task_get_detail (task));
  else
    {
      fl_overview_show_stored (self->overview, result, is_device);
      fl_parameters_show (self->parameters, self->session, task, is_device);
      fl_functions_show (self->functions, self->session, result);
    }
  if (result != NULL && self->item->info == NULL)
    fl_overview_show_no_reading (self->overview, _ ("Its DTM Is Missing"),
                                 result->report->notices->pdata[0]);
  if (self->is_outdated)
    describe (self);
}

static void
describe (FlNodePage *self)
{
  self->is_outdated = self->is_describing;
  if (self->is_describing || fl_session_get_project (self->session) == NULL)
    return;
  self->is_describing = TRUE;
  fl_connect (start (self, FL_DO_DESCRIBE, NULL), "done", on_described, self);
}

static gboolean
on_poll_timer (gpointer data)
{
  FlNodePage *self = data;

  self->poll_timer = 0;
  poll_if_due (self);
  return G_SOURCE_REMOVE;
}

static gboolean
on_stale_timer (gpointer data)
{
  FlNodePage *self = data;

  self->stale_timer = 0;
  await_reading (self);
  return G_SOURCE_REMOVE;
}

static void
on_polled (FlNodePage *self, FlTask *task)
{
  const FlResult *result = fl_task_get_result (task);

  self->is_polling = FALSE;
  g_clear_handle_id (&self->stale_timer, g_source_remove);
  self->has_reading = result != NULL;
  if (!fl_session_is_online (self->session))
    return;
  self->poll_timer =
      g_timeout_add (result != NULL ? POLL_PAUSE_MS : RETRY_PAUSE_MS, on_poll_timer, self);
  if (result != NULL)
    {
      g_autofree char *conditions = fl_texts_join (result->report->conditions, " · ");

      fl_overview_show_live (self->overview, result);
      fl_diagnostics_note (self->diagnostics, result->report->health, conditions);
    }
  else if (!fl_task_was_cancelled (task))
    {
      fl_overview_show_no_reading (self->overview, _ ("Not Reachable"), fl_task_get_detail (task));
      fl_diagnostics_note (self->diagnostics, FL_HEALTH_UNKNOWN, fl_task_get_detail (task));
    }
}

static void
poll_if_due (FlNodePage *self)
{
  if (self->is_polling || self->poll_timer != 0 || !fl_session_is_online (self->session) ||
      !gtk_widget_get_mapped (GTK_WIDGET (self)) || !fl_node_item_is_device (self->item))
    return;
  self->is_polling = TRUE;
  if (self->has_reading)
    self->stale_timer = g_timeout_add (STALE_AFTER_MS, on_stale_timer, self);
  fl_connect (start (self, FL_DO_READ_LIVE, NULL), "done", on_polled, self);
}

/* Whenever readings have paused, the last ones are no longer current. */
static void
await_reading (FlNodePage *self)
{
  if (!fl_node_item_is_device (self->item))
    return;
  if (fl_session_is_online (self->session))
    fl_overview_show_no_reading (self->overview, _ ("Waiting"),
                                 _ ("Live values follow as soon as the line is free."));
  else
    fl_overview_show_no_reading (self->overview, _ ("Offline"),
                                 _ ("Switch online to see live values and status."));
  poll_if_due (self);
}

static void
transfer_below (FlSession *session, FlNodeItem *item, FlOperation operation)
{
  if (fl_node_item_is_device (item))
    fl_session_start (session, &(FlRequest){ operation, item->node->id });
  for (guint i = 0; i < g_list_model_get_n_items (G_LIST_MODEL (item->children)); i++)
    {
      g_autoptr (FlNodeItem) child = g_list_model_get_item (G_LIST_MODEL (item->children), i);

      transfer_below (session, child, operation);
    }
}

/* What is typed but not applied would silently stay behind. */
static gboolean
check_nothing_pending (FlNodePage *self)
{
  if (!fl_node_page_has_pending (self))
    return TRUE;
  adw_view_stack_set_visible_child (self->stack, GTK_WIDGET (self->parameters));
  gtk_widget_activate_action (GTK_WIDGET (self), "workspace.tell", "s",
                              _ ("Apply or discard your changes first"));
  return FALSE;
}

void
fl_node_page_transfer (FlNodePage *self, FlOperation operation)
{
  if (!check_nothing_pending (self))
    return;
  if (operation == FL_DO_COMPARE && fl_node_item_is_device (self->item))
    adw_view_stack_set_visible_child (self->stack, GTK_WIDGET (self->parameters));
  transfer_below (self->session, self->item, operation);
}

static void
on_transfer_item (GtkWidget *widget, const char *action, GVariant *id)
{
  FlNodePage *self = FL_NODE_PAGE (widget);

  if (check_nothing_pending (self))
    start (self, g_str_equal (action, "node.upload-item") ? FL_DO_UPLOAD : FL_DO_DOWNLOAD,
           (const char *[]){ g_variant_get_string (id, NULL), NULL });
}

static void
on_all_read (FlNodePage *self, FlTask *task)
{
  if (fl_task_get_result (task) != NULL)
    fl_diagnostics_show_details (self->diagnostics, fl_task_get_result (task));
}

static void
on_read_all (GtkWidget *widget, const char *action, GVariant *parameter)
{
  fl_connect (start (FL_NODE_PAGE (widget), FL_DO_READ, NULL), "done", on_all_read, widget);
}

FlNodePage *
fl_node_page_new (FlSession *session, FlNodeItem *item)
{
  FlNodePage *self = g_object_new (FL_TYPE_NODE_PAGE, NULL);
  gboolean is_device = fl_node_item_is_device (item);

  self->session = g_object_ref (session);
  self->item = g_object_ref (item);
  adw_view_stack_page_set_visible (
      adw_view_stack_get_page (self->stack, GTK_WIDGET (self->diagnostics)), is_device);
  adw_view_stack_page_set_visible (
      adw_view_stack_get_page (self->stack, GTK_WIDGET (self->functions)), is_device);
  gtk_widget_set_visible (self->scan_button, fl_node_item_is_channel (item));
  fl_connect (item, "changed", describe, self);
  fl_connect (session, "notify::online", await_reading, self);
  g_signal_connect_after (self, "map", G_CALLBACK (await_reading), NULL);
  describe (self);
  return self;
}

FlNodeItem *
fl_node_page_get_item (FlNodePage *self)
{
  return self->item;
}

gboolean
fl_node_page_has_pending (FlNodePage *self)
{
  return fl_parameters_has_pending (self->parameters);
}

static void
fl_node_page_dispose (GObject *object)
{
  FlNodePage *self = FL_NODE_PAGE (object);

  g_clear_handle_id (&self->poll_timer, g_source_remove);
  g_clear_handle_id (&self->stale_timer, g_source_remove);
  G_OBJECT_CLASS (fl_node_page_parent_class)->dispose (object);
  g_clear_object (&self->session);
  g_clear_object (&self->item);
}

static void
fl_node_page_class_init (FlNodePageClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = fl_node_page_dispose;
  g_type_ensure (FL_TYPE_OVERVIEW);
  g_type_ensure (FL_TYPE_PARAMETERS);
  g_type_ensure (FL_TYPE_DIAGNOSTICS);
  g_type_ensure (FL_TYPE_FUNCTIONS);
  gtk_widget_class_set_template_from_resource (widget_class, FL_TEMPLATE ("fl-node-page"));
  gtk_widget_class_bind_template_child (widget_class, FlNodePage, stack);
  gtk_widget_class_bind_template_child (widget_class, FlNodePage, overview);
  gtk_widget_class_bind_template_child (widget_class, FlNodePage, parameters);
  gtk_widget_class_bind_template_child (widget_class, FlNodePage, diagnostics);
  gtk_widget_class_bind_template_child (widget_class, FlNodePage, functions);
  gtk_widget_class_bind_template_child (widget_class, FlNodePage, scan_button);
  gtk_widget_class_install_action (widget_class, "node.upload-item", "s", on_transfer_item);
  gtk_widget_class_install_action (widget_class, "node.download-item", "s", on_transfer_item);
  gtk_widget_class_install_action (widget_class, "node.read-all", NULL, on_read_all);
}

static void
fl_node_page_init (FlNodePage *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
