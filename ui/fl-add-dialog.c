#include "fl-add-dialog.h"

#include "fl-adapters.h"
#include "fl-item-editor.h"
#include "fl-widgets.h"

#include <glib/gi18n.h>

struct _FlAddDialog
{
  AdwWindow parent_instance;
  GtkListBox *types, *settings;
  GtkEditable *tag;
  GtkLabel *problem;
  GtkButton *add_button;
  FlSession *session;
  gint64 channel;
  const FlDtmInfo *type;
  char *suggested_tag;
  GPtrArray *editors;
};

static guint added_signal;

G_DEFINE_FINAL_TYPE (FlAddDialog, fl_add_dialog, ADW_TYPE_WINDOW)

static void
show_problem (FlAddDialog *self, const GError *error)
{
  g_object_set (self->problem, "label", error != NULL ? error->message : "", "visible",
                error != NULL, NULL);
}

/* Anything else may be a console or another instrument, and is for the user to pick. */
static const FlAdapter *
only_usb_adapter (GPtrArray *adapters)
{
  FlAdapter **list = (FlAdapter **) adapters->pdata;

  return adapters->len > 0 && list[0]->is_usb && (adapters->len == 1 || !list[1]->is_usb) ? list[0]
                                                                                          : NULL;
}

static void
add_setting (FlAddDialog *self, const FlItem *item, FlValues *initial)
{
  g_autoptr (GPtrArray) adapters = item->flags & FL_ITEM_SERIAL_PORT ? fl_adapters_list () : NULL;
  const FlAdapter *offered = adapters != NULL ? only_usb_adapter (adapters) : NULL;
  AdwActionRow *row = fl_row_new (item->label, offered != NULL ? offered->name : NULL);
  FlItemEditor *editor = fl_item_editor_new (item);

  if (offered != NULL)
    fl_values_set_text (initial, item->id, offered->path);
  fl_item_editor_set_value (editor, fl_values_get (initial, item->id));
  g_object_set (editor, "width-request", 240, "hexpand", FALSE, "tooltip-text", item->help, NULL);
  adw_action_row_add_suffix (row, GTK_WIDGET (editor));
  gtk_list_box_append (self->settings, GTK_WIDGET (row));
  g_ptr_array_add (self->editors, editor);
}

static void
on_described (FlAddDialog *self, FlTask *task)
{
  const FlResult *result = fl_task_get_result (task);

  show_problem (self, fl_task_get_error (task));
  if (result == NULL || !g_str_equal (result->node->type, self->type->type))
    return;
  g_ptr_array_set_size (self->editors, 0);
  fl_container_clear (self->settings);
  for (guint i = 0; i < result->model->items->len; i++)
    {
      const FlItem *item = result->model->items->pdata[i];

      if ((item->flags & FL_ITEM_LOCAL) && ((item->flags & FL_ITEM_PROMINENT) ||
                                            g_strcmp0 (item->id, self->type->address_item) == 0))
        add_setting (self, item, result->dataset->values);
    }
  gtk_widget_set_sensitive (GTK_WIDGET (self->add_button), TRUE);
}

static void
on_type_toggled (FlAddDialog *self, GtkCheckButton *button)
{
  FlRequest request = { FL_DO_DESCRIBE_TYPE, self->channel };
  gboolean is_users_tag = g_strcmp0 (gtk_editable_get_text (self->tag), self->suggested_tag) != 0;

  if (!gtk_check_button_get_active (button))
    return;
  self->type = g_object_get_data (G_OBJECT (button), "type");
  g_free (self->suggested_tag);
  self->suggested_tag =
      fl_project_suggest_tag (fl_session_get_project (self->session), self->type->name);
  if (!is_users_tag)
    gtk_editable_set_text (self->tag, self->suggested_tag);

  request.subject = self->type->type;
  gtk_widget_set_sensitive (GTK_WIDGET (self->add_button), FALSE);
  fl_connect (fl_session_start (self->session, &request), "done", on_described, self);
}

static void
on_added (FlAddDialog *self, FlTask *task)
{
  const FlResult *result = fl_task_get_result (task);
  FlNodeItem *item = result != NULL ? fl_session_find (self->session, result->node->id) : NULL;

  show_problem (self, fl_task_get_error (task));
  gtk_widget_set_sensitive (GTK_WIDGET (self->add_button), TRUE);
  if (item == NULL)
    return;
  g_signal_emit (self, added_signal, 0, item);
  gtk_window_destroy (GTK_WINDOW (self));
}

static void
on_add (FlAddDialog *self)
{
  g_autoptr (GStrvBuilder) builder = g_strv_builder_new ();
  g_autofree char *tag = g_strstrip (g_strdup (gtk_editable_get_text (self->tag)));
  g_auto (GStrv) assignments = NULL;
  FlRequest request = { FL_DO_ADD, self->channel, self->type->type, tag };

  for (guint i = 0; i < self->editors->len; i++)
    if (*fl_item_editor_get_text (self->editors->pdata[i]) != '\0')
      fl_item_editor_add_assignment (self->editors->pdata[i], builder);
  assignments = g_strv_builder_end (builder);
  request.list = (const char *const *) assignments;
  gtk_widget_set_sensitive (GTK_WIDGET (self->add_button), FALSE);
  fl_connect (fl_session_start (self->session, &request), "done", on_added, self);
}

static GtkCheckButton *
add_type (FlAddDialog *self, const FlDtmInfo *info, GtkCheckButton *group)
{
  GtkWidget *button =
      g_object_new (GTK_TYPE_CHECK_BUTTON, "group", group, "valign", GTK_ALIGN_CENTER, NULL);
  AdwActionRow *row = fl_row_new (info->name, info->comment);

  fl_widget_set_label (button, info->name);
  g_object_set_data (G_OBJECT (button), "type", (gpointer) info);
  fl_connect (button, "toggled", on_type_toggled, self);
  adw_action_row_add_prefix (row, button);
  adw_action_row_set_activatable_widget (row, button);
  /* Most people come with a USB modem. */
  gtk_list_box_insert (self->types, GTK_WIDGET (row),
                       g_strcmp0 (info->endpoint, "serial") == 0 ? 0 : -1);
  return GTK_CHECK_BUTTON (button);
}

FlAddDialog *
fl_add_dialog_present (GtkWindow *parent, FlSession *session, FlNodeItem *channel,
                       const char *title, const char *action)
{
  FlAddDialog *self =
      g_object_new (FL_TYPE_ADD_DIALOG, "transient-for", parent, "title", title, NULL);
  const GPtrArray *catalog = fl_catalog_list ();
  GtkCheckButton *group = NULL;

  self->session = g_object_ref (session);
  self->channel = channel != NULL ? channel->node->id : FL_NO_NODE;
  gtk_button_set_label (self->add_button, action);
  fl_connect (session, "closed", gtk_window_destroy, self);
  for (guint i = 0; i < catalog->len; i++)
    {
      const FlDtmInfo *info = catalog->pdata[i];

      if (channel != NULL ? fl_catalog_fits (channel->info, info) : info->requires == NULL)
        group = add_type (self, info, group);
    }
  if (group != NULL)
    adw_action_row_activate (ADW_ACTION_ROW (gtk_list_box_get_row_at_index (self->types, 0)));
  gtk_window_present (GTK_WINDOW (self));
  return self;
}

static void
fl_add_dialog_finalize (GObject *object)
{
  FlAddDialog *self = FL_ADD_DIALOG (object);

  g_object_unref (self->session);
  g_free (self->suggested_tag);
  g_ptr_array_unref (self->editors);
  G_OBJECT_CLASS (fl_add_dialog_parent_class)->finalize (object);
}

static void
fl_add_dialog_class_init (FlAddDialogClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = fl_add_dialog_finalize;
  gtk_widget_class_set_template_from_resource (widget_class, FL_TEMPLATE ("fl-add-dialog"));
  gtk_widget_class_bind_template_child (widget_class, FlAddDialog, types);
  gtk_widget_class_bind_template_child (widget_class, FlAddDialog, settings);
  gtk_widget_class_bind_template_child (widget_class, FlAddDialog, tag);
  gtk_widget_class_bind_template_child (widget_class, FlAddDialog, problem);
  gtk_widget_class_bind_template_child (widget_class, FlAddDialog, add_button);
  gtk_widget_class_bind_template_callback (widget_class, on_add);
  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
  added_signal = FL_SIGNAL ("added", FL_TYPE_ADD_DIALOG, 1, FL_TYPE_NODE_ITEM);
}

static void
fl_add_dialog_init (FlAddDialog *self)
{
  self->suggested_tag = g_strdup ("");
  self->editors = g_ptr_array_new ();
  gtk_widget_init_template (GTK_WIDGET (self));
}
