#include "fl-start-page.h"

#include "fl-widgets.h"

#define PROJECT_MIME_TYPE "application/x-fieldloom-project"
#define RECENT_SHOWN 5

struct _FlStartPage
{
  GtkBox parent_instance;
  GtkWidget *recent_group;
  GtkListBox *recent;
};

G_DEFINE_FINAL_TYPE (FlStartPage, fl_start_page, GTK_TYPE_BOX)

void
fl_start_page_remember (const char *path)
{
  g_autoptr (GFile) file = g_file_new_for_path (path);
  g_autofree char *uri = g_file_get_uri (file);

  gtk_recent_manager_add_full (gtk_recent_manager_get_default (), uri,
                               &(GtkRecentData){ .mime_type = PROJECT_MIME_TYPE,
                                                 .app_name = "Fieldloom",
                                                 .app_exec = "fieldloom %f" });
}

static int
compare_by_age (gconstpointer a, gconstpointer b)
{
  return g_date_time_compare (gtk_recent_info_get_modified ((GtkRecentInfo *) b),
                              gtk_recent_info_get_modified ((GtkRecentInfo *) a));
}

static void
add_recent (FlStartPage *self, GtkRecentInfo *info)
{
  g_autofree char *path = g_filename_from_uri (gtk_recent_info_get_uri (info), NULL, NULL);
  g_autofree char *shown = gtk_recent_info_get_uri_display (info);
  g_autofree char *folder = g_path_get_dirname (shown);
  AdwActionRow *row = fl_row_new (gtk_recent_info_get_display_name (info), folder);
  GtkWidget *button =
      fl_icon_button_new ("go-next-symbolic", gtk_recent_info_get_display_name (info));

  gtk_actionable_set_action_target (GTK_ACTIONABLE (button), "^ay", path);
  gtk_actionable_set_action_name (GTK_ACTIONABLE (button), "win.open-path");
  adw_action_row_set_subtitle_lines (row, 1);
  adw_action_row_add_suffix (row, button);
  adw_action_row_set_activatable_widget (row, button);
  gtk_list_box_append (self->recent, GTK_WIDGET (row));
}

static void
list_recent (FlStartPage *self)
{
  g_autolist (GtkRecentInfo) infos = g_list_sort (
      gtk_recent_manager_get_items (gtk_recent_manager_get_default ()), compare_by_age);
  guint count = 0;

  fl_container_clear (self->recent);
  for (GList *link = infos; link != NULL && count < RECENT_SHOWN; link = link->next)
    if (g_strcmp0 (gtk_recent_info_get_mime_type (link->data), PROJECT_MIME_TYPE) == 0 &&
        gtk_recent_info_exists (link->data))
      {
        add_recent (self, link->data);
        count++;
      }
  gtk_widget_set_visible (self->recent_group, count > 0);
}

static void
fl_start_page_class_init (FlStartPageClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  gtk_widget_class_set_template_from_resource (widget_class, FL_TEMPLATE ("fl-start-page"));
  gtk_widget_class_bind_template_child (widget_class, FlStartPage, recent_group);
  gtk_widget_class_bind_template_child (widget_class, FlStartPage, recent);
}

static void
fl_start_page_init (FlStartPage *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  list_recent (self);
}
