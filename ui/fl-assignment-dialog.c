#include "fl-assignment-dialog.h"

#include "fl-widgets.h"

#include <glib/gi18n.h>

#define ROWS_SHOWN 200

struct _FlAssignmentDialog
{
  AdwWindow parent_instance;
  GtkLabel *problem;
  GtkEditable *search, *name, *wanted_tag;
  GtkListBox *channels;
  FlSession *session;
};

G_DEFINE_FINAL_TYPE (FlAssignmentDialog, fl_assignment_dialog, ADW_TYPE_WINDOW)

static void
show_problem (FlAssignmentDialog *self, const char *text)
{
  g_object_set (self->problem, "label", text != NULL ? text : "", "visible", text != NULL, NULL);
}

static void
on_done (FlAssignmentDialog *self, FlTask *task)
{
  show_problem (self, fl_task_get_error (task) != NULL && !fl_task_was_cancelled (task)
                          ? fl_task_get_detail (task)
                          : NULL);
}

static void
start (FlAssignmentDialog *self, const FlRequest *request)
{
  fl_connect (fl_session_start (self->session, request), "done", on_done, self);
}

static const char *
channel_of (GtkWidget *inside_row)
{
  return adw_preferences_row_get_title (
      ADW_PREFERENCES_ROW (gtk_widget_get_ancestor (inside_row, ADW_TYPE_ACTION_ROW)));
}

/* @target is a tag, or a tag, a slash and a signal. */
static void
assign (FlAssignmentDialog *self, GtkWidget *inside_row, const char *target)
{
  FlNodeItem *item = fl_session_find_tag (self->session, target);
  const char *slash = item == NULL ? strrchr (target, '/') : NULL;
  g_autofree char *tag = slash != NULL ? g_strndup (target, slash - target) : g_strdup (target);
  g_autofree char *unknown = g_strdup_printf (_ ("No device is tagged “%s”"), tag);

  item = fl_session_find_tag (self->session, tag);
  if (item == NULL)
    show_problem (self, unknown);
  else
    start (self, &(FlRequest){ FL_DO_ASSIGN, item->node->id, slash != NULL ? slash + 1 : NULL,
                               channel_of (inside_row) });
}

static void
on_target_typed (FlAssignmentDialog *self, GtkWidget *entry)
{
  assign (self, entry, gtk_editable_get_text (GTK_EDITABLE (entry)));
}

static gboolean
on_drop (GtkEventController *target, const GValue *value, double x, double y, gpointer self)
{
  assign (self, gtk_event_controller_get_widget (target), g_value_get_string (value));
  return TRUE;
}

static void
on_release (FlAssignmentDialog *self, GtkWidget *button)
{
  start (self, &(FlRequest){ FL_DO_RELEASE_CHANNEL, .tag = channel_of (button) });
}

static void
on_remove (FlAssignmentDialog *self, GtkWidget *button)
{
  start (self, &(FlRequest){ FL_DO_REMOVE_CHANNEL, .tag = channel_of (button) });
}

static void
on_add (FlAssignmentDialog *self)
{
  const char *wanted = gtk_editable_get_text (self->wanted_tag);

  start (self, &(FlRequest){ FL_DO_ADD_CHANNEL, .subject = *wanted != '\0' ? wanted : NULL,
                             .tag = gtk_editable_get_text (self->name) });
}

static void
on_match (FlAssignmentDialog *self)
{
  start (self, &(FlRequest){ FL_DO_MATCH_CHANNELS });
}

static void
make_assignable (FlAssignmentDialog *self, AdwActionRow *row, const FlHostChannel *channel)
{
  g_autofree char *label = g_strdup_printf (_ ("Signal for “%s”"), channel->name);
  g_autofree char *remove = g_strdup_printf (_ ("Remove “%s”"), channel->name);
  GtkWidget *entry = g_object_new (GTK_TYPE_ENTRY, "valign", GTK_ALIGN_CENTER, "placeholder-text",
                                   _ ("TAG or TAG/signal"), NULL);
  GtkWidget *button = fl_icon_button_new ("user-trash-symbolic", remove);
  GtkDropTarget *target = gtk_drop_target_new (G_TYPE_STRING, GDK_ACTION_COPY);

  fl_widget_set_label (entry, label);
  fl_connect (entry, "activate", on_target_typed, self);
  fl_connect (button, "clicked", on_remove, self);
  g_signal_connect (target, "drop", G_CALLBACK (on_drop), self);
  /* Ahead of the entry, which would take the tag as text. */
  gtk_event_controller_set_propagation_phase (GTK_EVENT_CONTROLLER (target), GTK_PHASE_CAPTURE);
  gtk_widget_add_controller (GTK_WIDGET (row), GTK_EVENT_CONTROLLER (target));
  adw_action_row_add_suffix (row, entry);
  adw_action_row_add_suffix (row, button);
}

static void
add_row (FlAssignmentDialog *self, const FlHostChannel *channel)
{
  g_autofree char *meant = channel->wanted_tag != NULL
                               ? g_strdup_printf (_ ("Meant for %s"), channel->wanted_tag)
                               : NULL;
  g_autofree char *signal = g_strjoin ("/", channel->tag, channel->signal, NULL);
  g_autofree char *release = g_strdup_printf (_ ("Release “%s”"), channel->name);
  AdwActionRow *row = fl_row_new (channel->name, meant);
  GtkWidget *button;

  gtk_list_box_append (self->channels, GTK_WIDGET (row));
  if (channel->node == FL_NO_NODE)
    {
      make_assignable (self, row, channel);
      return;
    }
  button = fl_icon_button_new ("changes-prevent-symbolic", release);
  fl_connect (button, "clicked", on_release, self);
  adw_action_row_add_suffix (row, fl_label_new (signal, "heading"));
  adw_action_row_add_suffix (row, button);
}

static void
refresh (FlAssignmentDialog *self)
{
  g_autoptr (GPtrArray) channels =
      fl_project_list_host_channels (fl_session_get_project (self->session), NULL);
  g_autofree char *search = g_utf8_casefold (gtk_editable_get_text (self->search), -1);
  guint shown = 0;

  fl_container_clear (self->channels);
  for (guint i = 0; channels != NULL && i < channels->len && shown < ROWS_SHOWN; i++)
    {
      const FlHostChannel *channel = channels->pdata[i];
      g_autofree char *all =
          g_strjoin (" ", channel->name, channel->wanted_tag != NULL ? channel->wanted_tag : "",
                     channel->tag, NULL);
      g_autofree char *text = g_utf8_casefold (all, -1);

      if (strstr (text, search) == NULL)
        continue;
      add_row (self, channel);
      shown++;
    }
  if (shown == ROWS_SHOWN)
    gtk_list_box_append (self->channels,
                         GTK_WIDGET (fl_row_new (_ ("Search to see the others"), NULL)));
  gtk_widget_set_visible (GTK_WIDGET (self->channels), shown > 0);
}

void
fl_assignment_dialog_present (GtkWindow *parent, FlSession *session)
{
  FlAssignmentDialog *self =
      g_object_new (FL_TYPE_ASSIGNMENT_DIALOG, "transient-for", parent, NULL);

  self->session = g_object_ref (session);
  fl_connect (session, "closed", gtk_window_destroy, self);
  fl_connect (session, "changed", refresh, self);
  fl_connect (self->search, "search-changed", refresh, self);
  refresh (self);
  gtk_window_present (GTK_WINDOW (self));
}

static void
fl_assignment_dialog_finalize (GObject *object)
{
  g_object_unref (FL_ASSIGNMENT_DIALOG (object)->session);
  G_OBJECT_CLASS (fl_assignment_dialog_parent_class)->finalize (object);
}

static void
fl_assignment_dialog_class_init (FlAssignmentDialogClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = fl_assignment_dialog_finalize;
  gtk_widget_class_set_template_from_resource (widget_class, FL_TEMPLATE ("fl-assignment-dialog"));
  gtk_widget_class_bind_template_child (widget_class, FlAssignmentDialog, problem);
  gtk_widget_class_bind_template_child (widget_class, FlAssignmentDialog, search);
  gtk_widget_class_bind_template_child (widget_class, FlAssignmentDialog, name);
  gtk_widget_class_bind_template_child (widget_class, FlAssignmentDialog, wanted_tag);
  gtk_widget_class_bind_template_child (widget_class, FlAssignmentDialog, channels);
  gtk_widget_class_bind_template_callback (widget_class, on_add);
  gtk_widget_class_bind_template_callback (widget_class, on_match);
  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
}

static void
fl_assignment_dialog_init (FlAssignmentDialog *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
