#include "fl-diagnostics.h"

#include "fl-widgets.h"

#include <glib/gi18n.h>

#define HISTORY_KEPT 50

struct _FlDiagnostics
{
  AdwBin parent_instance;
  AdwPreferencesGroup *details_group;
  GtkListBox *history, *details;
  char *last;
};

G_DEFINE_FINAL_TYPE (FlDiagnostics, fl_diagnostics, ADW_TYPE_BIN)

static char *
time_now (void)
{
  g_autoptr (GDateTime) now = g_date_time_new_now_local ();

  return g_date_time_format (now, "%T");
}

void
fl_diagnostics_note (FlDiagnostics *self, FlHealth health, const char *text)
{
  g_autofree char *status = g_strconcat (fl_health_name (health), text, NULL);
  g_autofree char *time = time_now ();
  GtkListBoxRow *oldest = gtk_list_box_get_row_at_index (self->history, HISTORY_KEPT);
  AdwActionRow *row;
  GtkWidget *icon;

  if (g_strcmp0 (status, self->last) == 0)
    return;
  g_free (self->last);
  self->last = g_steal_pointer (&status);

  row = fl_row_new (fl_health_label (health), text);
  icon = gtk_image_new ();
  fl_image_show_health (GTK_IMAGE (icon), health);
  adw_action_row_add_prefix (row, icon);
  adw_action_row_add_suffix (row, gtk_label_new (time));
  if (oldest != NULL)
    gtk_list_box_remove (self->history, GTK_WIDGET (oldest));
  gtk_list_box_prepend (self->history, GTK_WIDGET (row));
  gtk_widget_show (GTK_WIDGET (self->history));
}

void
fl_diagnostics_show_details (FlDiagnostics *self, const FlResult *reading)
{
  g_autofree char *time = time_now ();
  g_autofree char *description = g_strdup_printf (_ ("As read at %s."), time);

  adw_preferences_group_set_description (self->details_group, description);
  fl_container_clear (self->details);
  for (guint i = 0; i < reading->model->items->len; i++)
    {
      const FlItem *item = reading->model->items->pdata[i];
      g_autofree char *value = fl_item_format (item, reading->report->values);
      g_autofree char *text =
          g_strjoin (" · ", value, fl_values_get_text (reading->report->doubts, item->id), NULL);

      if ((item->flags & FL_ITEM_LIVE) && item->type != FL_ITEM_CHOICE &&
          fl_values_get (reading->report->values, item->id) != NULL)
        gtk_list_box_append (self->details, fl_value_row_new (item->label, text));
    }
  gtk_widget_show (GTK_WIDGET (self->details));
}

static AdwPreferencesGroup *
add_group (GtkBox *box, const char *title, const char *description, GtkListBox **list)
{
  GtkWidget *group =
      g_object_new (ADW_TYPE_PREFERENCES_GROUP, "title", title, "description", description, NULL);

  *list = fl_boxed_list_new ();
  gtk_widget_hide (GTK_WIDGET (*list));
  adw_preferences_group_add (ADW_PREFERENCES_GROUP (group), GTK_WIDGET (*list));
  gtk_box_append (box, group);
  return ADW_PREFERENCES_GROUP (group);
}

static void
fl_diagnostics_finalize (GObject *object)
{
  g_free (FL_DIAGNOSTICS (object)->last);
  G_OBJECT_CLASS (fl_diagnostics_parent_class)->finalize (object);
}

static void
fl_diagnostics_class_init (FlDiagnosticsClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = fl_diagnostics_finalize;
}

static void
fl_diagnostics_init (FlDiagnostics *self)
{
  GtkBox *box = GTK_BOX (gtk_box_new (GTK_ORIENTATION_VERTICAL, 24));

  self->details_group =
      add_group (box, _ ("Details"), _ ("Every process value and the device-specific status."),
                 &self->details);
  adw_preferences_group_set_header_suffix (
      self->details_group, g_object_new (GTK_TYPE_BUTTON, "label", _ ("Read Now"), "action-name",
                                         "node.read-all", "valign", GTK_ALIGN_CENTER, NULL));
  add_group (box, _ ("Status History"), _ ("Changes seen while this tab is open and online."),
             &self->history);
  adw_bin_set_child (ADW_BIN (self), fl_page_new (GTK_WIDGET (box)));
}
