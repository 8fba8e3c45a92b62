#include "fl-scan-dialog.h"

#include "fl-widgets.h"

#include <glib/gi18n.h>

struct _FlScanDialog
{
  AdwWindow parent_instance;
  GtkProgressBar *progress;
  GtkLabel *status;
  GtkListBox *devices;
  GtkEditable *addresses;
  GtkSwitch *thorough;
  GtkWidget *add_button, *again_button;
  FlSession *session;
  gint64 channel;
  gboolean adopt_unasked;
  FlTask *scan;
  /* The GtkCheckButton of each device found, in the scan's order. */
  GPtrArray *checks;
  GPtrArray *chosen;
};

static guint adopted_signal;

G_DEFINE_FINAL_TYPE (FlScanDialog, fl_scan_dialog, ADW_TYPE_WINDOW)

static void
on_found (FlScanDialog *self, const FlFound *device)
{
  g_autofree char *address = fl_value_to_text (device->address);
  g_autofree char *detail =
      g_strdup_printf (_ ("%s · address %s"), device->summary, address != NULL ? address : "?");
  const char *title = *device->tag != '\0' ? device->tag : _ ("Without a tag");
  gboolean is_new = device->node == NULL && device->type != NULL;
  GtkWidget *check = g_object_new (GTK_TYPE_CHECK_BUTTON, "active", is_new, "sensitive", is_new,
                                   "valign", GTK_ALIGN_CENTER, NULL);
  AdwActionRow *row = fl_row_new (title, detail);

  fl_widget_set_label (check, title);
  adw_action_row_add_prefix (row, check);
  adw_action_row_set_activatable_widget (row, check);

  g_ptr_array_add (self->checks, check);
  gtk_list_box_append (self->devices, GTK_WIDGET (row));
  gtk_widget_show (GTK_WIDGET (self->devices));
}

static void
on_progress (FlScanDialog *self, FlTask *task)
{
  gtk_progress_bar_set_fraction (self->progress,
                                 fl_task_is_done (task) ? 1 : MAX (fl_task_get_fraction (task), 0));
  gtk_label_set_text (self->status, fl_task_get_detail (task));
  fl_widget_set_class (self->status, "error", fl_task_get_error (task) != NULL);
}

static void
on_adopted (FlScanDialog *self, FlTask *task)
{
  const FlFound *first = self->chosen->len > 0 ? self->chosen->pdata[0] : NULL;
  FlNodeItem *item = first != NULL && first->node != NULL
                         ? fl_session_find_tag (self->session, first->node)
                         : NULL;

  if (fl_task_get_error (task) != NULL)
    {
      on_progress (self, task);
      gtk_widget_set_sensitive (self->again_button, TRUE);
      return;
    }
  if (item != NULL)
    g_signal_emit (self, adopted_signal, 0, item);
  gtk_window_close (GTK_WINDOW (self));
}

static void
on_add (FlScanDialog *self)
{
  GPtrArray *found = fl_task_get_result (self->scan)->found;
  FlRequest request = { FL_DO_ADOPT, self->channel, .devices = self->chosen, .scan = self->scan };

  g_ptr_array_set_size (self->chosen, 0);
  for (guint i = 0; i < found->len; i++)
    if (gtk_check_button_get_active (self->checks->pdata[i]))
      g_ptr_array_add (self->chosen, found->pdata[i]);
  gtk_widget_set_sensitive (self->add_button, FALSE);
  gtk_widget_set_sensitive (self->again_button, FALSE);
  fl_connect (fl_session_start (self->session, &request), "done", on_adopted, self);
}

/* Returns whether any device is new. */
static gboolean
show_against_plan (FlScanDialog *self, const FlResult *result)
{
  gboolean has_new = FALSE;

  for (guint i = 0; i < result->found->len; i++)
    {
      const FlFound *device = result->found->pdata[i];
      GtkListBoxRow *row = gtk_list_box_get_row_at_index (self->devices, (int) i);

      has_new |= device->match == FL_MATCH_UNEXPECTED;
      if (device->match == FL_MATCH_UNEXPECTED)
        continue;
      g_object_set (self->checks->pdata[i], "active", FALSE, "sensitive", FALSE, NULL);
      adw_action_row_add_suffix (
          ADW_ACTION_ROW (row),
          fl_label_new (fl_match_label (device->match),
                        device->match == FL_MATCH_PRESENT ? "dim-label" : "warning"));
    }
  for (guint i = 0; i < result->missing->len; i++)
    {
      AdwActionRow *row = fl_row_new (result->missing->pdata[i], NULL);

      adw_action_row_add_suffix (row, fl_label_new (_ ("Missing"), "error"));
      gtk_list_box_append (self->devices, GTK_WIDGET (row));
      gtk_widget_show (GTK_WIDGET (self->devices));
    }
  return has_new;
}

static void
on_scanned (FlScanDialog *self, FlTask *task)
{
  const FlResult *result = fl_task_get_result (task);
  gboolean has_new = result != NULL && show_against_plan (self, result);

  gtk_widget_set_sensitive (self->again_button, TRUE);
  gtk_widget_set_sensitive (self->add_button, has_new);
  if (has_new && self->adopt_unasked && result->report->notices->len == 0)
    on_add (self);
}

static void
on_scan (FlScanDialog *self)
{
  const char *addresses = gtk_editable_get_text (self->addresses);
  FlRequest request = { FL_DO_SCAN, self->channel, *addresses != '\0' ? addresses : NULL,
                        .thorough = gtk_switch_get_active (self->thorough) };

  g_ptr_array_set_size (self->checks, 0);
  fl_container_clear (self->devices);
  gtk_widget_hide (GTK_WIDGET (self->devices));
  gtk_widget_set_sensitive (self->add_button, FALSE);
  gtk_widget_set_sensitive (self->again_button, FALSE);
  g_set_object (&self->scan, fl_session_start (self->session, &request));
  fl_connect (self->scan, "changed", on_progress, self);
  fl_connect (self->scan, "found", on_found, self);
  fl_connect (self->scan, "done", on_scanned, self);
  on_progress (self, self->scan);
}

FlScanDialog *
fl_scan_dialog_present (GtkWindow *parent, FlSession *session, FlNodeItem *channel,
                        gboolean adopt_unasked)
{
  g_autofree char *title = g_strdup_printf (_ ("Scan %s"), channel->node->tag);
  FlScanDialog *self =
      g_object_new (FL_TYPE_SCAN_DIALOG, "transient-for", parent, "title", title, NULL);

  self->session = g_object_ref (session);
  self->channel = channel->node->id;
  self->adopt_unasked = adopt_unasked;
  fl_connect (session, "closed", gtk_window_destroy, self);
  on_scan (self);
  gtk_window_present (GTK_WINDOW (self));
  return self;
}

static void
fl_scan_dialog_dispose (GObject *object)
{
  FlScanDialog *self = FL_SCAN_DIALOG (object);

  if (self->scan != NULL)
    {
      g_signal_handlers_disconnect_by_data (self->scan, self);
      fl_task_cancel (self->scan);
    }
  g_clear_object (&self->scan);
  g_clear_object (&self->session);
  g_clear_pointer (&self->checks, g_ptr_array_unref);
  g_clear_pointer (&self->chosen, g_ptr_array_unref);
  G_OBJECT_CLASS (fl_scan_dialog_parent_class)->dispose (object);
}

static void
fl_scan_dialog_class_init (FlScanDialogClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = fl_scan_dialog_dispose;
  gtk_widget_class_set_template_from_resource (widget_class, FL_TEMPLATE ("fl-scan-dialog"));
  gtk_widget_class_bind_template_child (widget_class, FlScanDialog, progress);
  gtk_widget_class_bind_template_child (widget_class, FlScanDialog, status);
  gtk_widget_class_bind_template_child (widget_class, FlScanDialog, devices);
  gtk_widget_class_bind_template_child (widget_class, FlScanDialog, addresses);
  gtk_widget_class_bind_template_child (widget_class, FlScanDialog, thorough);
  gtk_widget_class_bind_template_child (widget_class, FlScanDialog, add_button);
  gtk_widget_class_bind_template_child (widget_class, FlScanDialog, again_button);
  gtk_widget_class_bind_template_callback (widget_class, on_add);
  gtk_widget_class_bind_template_callback (widget_class, on_scan);
  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
  adopted_signal = FL_SIGNAL ("adopted", FL_TYPE_SCAN_DIALOG, 1, FL_TYPE_NODE_ITEM);
}

static void
fl_scan_dialog_init (FlScanDialog *self)
{
  self->checks = g_ptr_array_new ();
  self->chosen = g_ptr_array_new ();
  gtk_widget_init_template (GTK_WIDGET (self));
}
