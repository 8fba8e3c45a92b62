#include "fl-panel.h"

#include "fl-table.h"
#include "fl-widgets.h"

#include <glib/gi18n.h>

#define FINISHED_JOBS_KEPT 100

struct _FlPanel
{
  GtkBox parent_instance;
  GtkStack *stack;
  GtkListBox *jobs;
  FlTable *audit;
  FlTable *log;
  GtkSearchEntry *search;
};

G_DEFINE_FINAL_TYPE (FlPanel, fl_panel, GTK_TYPE_BOX)

static void
update_job_row (AdwActionRow *row, FlTask *task)
{
  GtkProgressBar *bar = g_object_get_data (G_OBJECT (row), "bar");
  GtkImage *icon = g_object_get_data (G_OBJECT (row), "icon");
  gboolean failed = fl_task_get_error (task) != NULL && !fl_task_was_cancelled (task);

  adw_action_row_set_subtitle (row, fl_task_get_detail (task));
  gtk_progress_bar_set_fraction (bar, MAX (fl_task_get_fraction (task), 0));
  if (!fl_task_is_done (task))
    return;
  gtk_widget_hide (gtk_widget_get_parent (GTK_WIDGET (bar)));
  gtk_image_set_from_icon_name (icon, failed                         ? "dialog-error-symbolic"
                                      : fl_task_was_cancelled (task) ? "action-unavailable-symbolic"
                                                                     : "object-select-symbolic");
  fl_widget_set_class (icon, "error", failed);
  fl_widget_set_class (icon, "success", fl_task_get_error (task) == NULL);
  g_object_set_data (G_OBJECT (row), "finished", row);
}

static void
on_started (FlPanel *self, FlTask *task)
{
  AdwActionRow *row = fl_row_new (fl_task_get_title (task), NULL);
  GtkWidget *icon = gtk_image_new_from_icon_name ("content-loading-symbolic");
  GtkWidget *bar = g_object_new (GTK_TYPE_PROGRESS_BAR, "valign", GTK_ALIGN_CENTER, NULL);
  GtkWidget *cancel = fl_icon_button_new ("process-stop-symbolic", _ ("Cancel the job"));
  GtkBox *controls = GTK_BOX (gtk_box_new (GTK_ORIENTATION_HORIZONTAL, 12));
  GtkListBoxRow *oldest = gtk_list_box_get_row_at_index (self->jobs, FINISHED_JOBS_KEPT);

  fl_widget_set_label (bar, fl_task_get_title (task));
  gtk_box_append (controls, bar);
  gtk_box_append (controls, cancel);
  adw_action_row_add_prefix (row, icon);
  adw_action_row_add_suffix (row, GTK_WIDGET (controls));
  g_object_set_data (G_OBJECT (row), "bar", bar);
  g_object_set_data (G_OBJECT (row), "icon", icon);
  fl_connect (cancel, "clicked", fl_task_cancel, task);
  fl_connect (task, "changed", update_job_row, row);

  if (oldest != NULL && g_object_get_data (G_OBJECT (oldest), "finished") != NULL)
    gtk_list_box_remove (self->jobs, GTK_WIDGET (oldest));
  gtk_list_box_prepend (self->jobs, GTK_WIDGET (row));
}

static const char *
action_label (const char *action)
{
  static const char *const labels[][2] = {
    { "create", N_ ("Project created") },
    { "add", N_ ("Added") },
    { "initial", N_ ("First value") },
    { "remove", N_ ("Removed") },
    { "rename", N_ ("Renamed") },
    { "move", N_ ("Moved") },
    { "edit", N_ ("Edited") },
    { "upload", N_ ("Uploaded") },
    { "write-intent", N_ ("About to write") },
    { "write", N_ ("Written") },
    { "write-failed", N_ ("Not written") },
    { "write-unknown", N_ ("Write unknown") },
    { "read-back", N_ ("Read back") },
    { "refused", N_ ("Refused") },
    { "run", N_ ("Function started") },
    { "run-step", N_ ("Function step") },
    { "run-done", N_ ("Function done") },
    { "run-failed", N_ ("Function failed") },
    { "run-cancelled", N_ ("Function cancelled") },
    { "run-unknown", N_ ("Function unknown") },
    { "field-change", N_ ("Changed in the field") },
    { "exchange", N_ ("Device exchanged") },
    { "login", N_ ("Logged in") },
    { "logout", N_ ("Logged out") },
    { "login-failed", N_ ("Login failed") },
    { "account-add", N_ ("Account added") },
    { "account-change", N_ ("Account changed") },
    { "account-remove", N_ ("Account removed") },
    { "rule", N_ ("Rule changed") },
    { "export", N_ ("Trail exported") },
    { "archive", N_ ("Trail archived") },
    { "copy", N_ ("Copied") },
    { "restore", N_ ("Restored") },
    { "undo", N_ ("Undone") },
    { "redo", N_ ("Redone") },
    { "snapshot", N_ ("Snapshot taken") },
    { "snapshot-remove", N_ ("Snapshot removed") },
    { "channel-add", N_ ("Host channel added") },
    { "channel-remove", N_ ("Host channel removed") },
    { "assign", N_ ("Assigned") },
    { "unassign", N_ ("Assignment released") },
    { "migrate", N_ ("DTM upgraded") },
    { "released", N_ ("Output released") },
    { "release-failed", N_ ("Output not released") },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (labels); i++)
    if (g_str_equal (labels[i][0], action))
      return _ (labels[i][1]);
  return action;
}

static void
on_event (FlPanel *self, const FlEvent *event)
{
  g_autoptr (GDateTime) utc = g_date_time_new_from_iso8601 (event->time, NULL);
  g_autoptr (GDateTime) local = utc != NULL ? g_date_time_to_local (utc) : NULL;
  g_autofree char *time = local != NULL ? g_date_time_format (local, "%F %T") : NULL;
  g_autofree char *before = fl_value_with_unit (event->old_value, event->old_unit);
  g_autofree char *after = fl_value_with_unit (event->new_value, event->new_unit);

  fl_table_prepend (self->audit,
                    (const char *[]){ time != NULL ? time : event->time, event->user, event->tag,
                                      action_label (event->action), event->item, before, after,
                                      event->comment, event->detail },
                    FL_SESSION_EVENTS);
}

static void
on_logged (FlPanel *self, const FlLogLine *line)
{
  g_autoptr (GDateTime) moment = g_date_time_new_from_unix_local (line->time_us / G_USEC_PER_SEC);
  g_autofree char *seconds = g_date_time_format (moment, "%T");
  g_autofree char *time = g_strdup_printf ("%s.%03d", seconds, (int) (line->time_us / 1000 % 1000));
  g_autoptr (GString) hex = g_string_new (NULL);

  for (gsize i = 0; i < line->len; i++)
    g_string_append_printf (hex, i > 0 ? " %02X" : "%02X", line->bytes[i]);
  fl_table_prepend (self->log, (const char *[]){ time, line->tag, line->text, hex->str },
                    FL_SESSION_EVENTS);
}

static void
on_search_changed (FlPanel *self)
{
  const char *text = gtk_editable_get_text (GTK_EDITABLE (self->search));

  fl_table_set_search (self->audit, text);
  fl_table_set_search (self->log, text);
  gtk_widget_set_visible (GTK_WIDGET (self->search),
                          FL_IS_TABLE (gtk_stack_get_visible_child (self->stack)));
}

void
fl_panel_watch (FlPanel *self, FlSession *session)
{
  fl_connect (session, "started", on_started, self);
  fl_connect (session, "event", on_event, self);
  fl_connect (session, "logged", on_logged, self);
}

void
fl_panel_show_jobs (FlPanel *self)
{
  gtk_stack_set_visible_child_name (self->stack, "jobs");
}

static void
fl_panel_class_init (FlPanelClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  g_type_ensure (FL_TYPE_TABLE);
  gtk_widget_class_set_template_from_resource (widget_class, FL_TEMPLATE ("fl-panel"));
  gtk_widget_class_bind_template_child (widget_class, FlPanel, stack);
  gtk_widget_class_bind_template_child (widget_class, FlPanel, jobs);
  gtk_widget_class_bind_template_child (widget_class, FlPanel, audit);
  gtk_widget_class_bind_template_child (widget_class, FlPanel, log);
  gtk_widget_class_bind_template_child (widget_class, FlPanel, search);
}

static void
fl_panel_init (FlPanel *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  fl_connect (self->search, "search-changed", on_search_changed, self);
  fl_connect (self->stack, "notify::visible-child", on_search_changed, self);

  fl_table_add_column (self->audit, _ ("Time"), 150);
  fl_table_add_column (self->audit, _ ("User"), 80);
  fl_table_add_column (self->audit, _ ("Tag"), 90);
  fl_table_add_column (self->audit, _ ("Action"), 130);
  fl_table_add_column (self->audit, _ ("Item"), 130);
  fl_table_add_column (self->audit, _ ("Old"), 110);
  fl_table_add_column (self->audit, _ ("New"), 110);
  fl_table_add_column (self->audit, _ ("Comment"), 0);
  fl_table_add_column (self->audit, _ ("Detail"), 0);
  fl_table_add_column (self->log, _ ("Time"), 105);
  fl_table_add_column (self->log, _ ("Channel"), 90);
  fl_table_add_column (self->log, _ ("Message"), 0);
  fl_table_add_column (self->log, _ ("Bytes"), 220);
}
