#include "fl-demo.h"
#include "fl-prefix.h"
#include "fl-window.h"

#include <glib-unix.h>
#include <glib/gi18n.h>

static FlWindow *
ensure_window (GtkApplication *app)
{
  GtkWindow *window = gtk_application_get_active_window (app);

  if (window == NULL)
    window = g_object_new (FL_TYPE_WINDOW, "application", app, NULL);
  gtk_window_present (window);
  return FL_WINDOW (window);
}

static void
prepare_demo (GTask *task, gpointer app, gpointer data, GCancellable *cancellable)
{
  GError *error = NULL;
  char *path = fl_demo_prepare (&error);

  if (path != NULL)
    g_task_return_pointer (task, path, g_free);
  else
    g_task_return_error (task, error);
}

static void
on_demo_ready (GObject *app, GAsyncResult *result, gpointer data)
{
  g_autoptr (GError) error = NULL;
  g_autofree char *path = g_task_propagate_pointer (G_TASK (result), &error);
  FlWindow *window = ensure_window (GTK_APPLICATION (app));
  FlWorkspace *workspace = path != NULL ? fl_window_open (window, path, FALSE) : NULL;

  if (path == NULL)
    fl_window_complain (window, _ ("Cannot Open the Demo Plant"), error);
  if (workspace != NULL)
    fl_workspace_open_first (workspace);
}

static void
on_demo (GSimpleAction *action, GVariant *parameter, gpointer app)
{
  g_autoptr (GTask) task = g_task_new (app, NULL, on_demo_ready, NULL);

  ensure_window (app);
  g_task_run_in_thread (task, prepare_demo);
}

static void
on_about (GSimpleAction *action, GVariant *parameter, gpointer app)
{
  adw_show_about_window (gtk_application_get_active_window (app), "application-name", "Fieldloom",
                         "application-icon", FL_APP_ID, "version", FL_VERSION, "comments",
                         _ ("Plan, commission and maintain field devices"), "license-type",
                         GTK_LICENSE_LGPL_2_1, NULL);
}

static void
close_windows (GtkApplication *app, gboolean may_ask)
{
  g_autoptr (GList) windows = g_list_copy (gtk_application_get_windows (app));

  for (GList *link = windows; link != NULL; link = link->next)
    if (may_ask)
      gtk_window_close (link->data);
    else
      fl_window_shut (link->data);
}

static void
on_quit (GSimpleAction *action, GVariant *parameter, gpointer app)
{
  close_windows (app, TRUE);
}

static gboolean
on_signal (gpointer app)
{
  close_windows (app, FALSE);
  return G_SOURCE_CONTINUE;
}

static void
on_startup (GtkApplication *app)
{
  static const GActionEntry actions[] = { { "demo", on_demo },
                                          { "about", on_about },
                                          { "quit", on_quit } };
  static const int signals[] = { SIGINT, SIGTERM, SIGHUP };
  g_autofree char *icons = fl_prefix_path ("share/icons");

  g_action_map_add_action_entries (G_ACTION_MAP (app), actions, G_N_ELEMENTS (actions), app);
  gtk_application_set_accels_for_action (app, "app.quit", (const char *[]){ "<Control>q", NULL });
  gtk_icon_theme_add_search_path (gtk_icon_theme_get_for_display (gdk_display_get_default ()),
                                  icons);
  gtk_window_set_default_icon_name (FL_APP_ID);
  for (gsize i = 0; i < G_N_ELEMENTS (signals); i++)
    g_unix_signal_add (signals[i], on_signal, app);
}

static void
on_open (GtkApplication *app, GFile **files, int count)
{
  for (int i = 0; i < count; i++)
    {
      g_autofree char *uri = g_file_get_uri (files[i]);
      const char *path = g_file_peek_path (files[i]);

      fl_window_open (ensure_window (app), path != NULL ? path : uri, FALSE);
    }
}

static int
on_options (GApplication *app, GVariantDict *options)
{
  if (g_variant_dict_contains (options, "demo") && g_application_register (app, NULL, NULL))
    g_action_group_activate_action (G_ACTION_GROUP (app), "demo", NULL);
  return -1;
}

int
main (int argc, char **argv)
{
  g_autoptr (AdwApplication) app = NULL;

  fl_prefix_init_locale ();
  g_set_application_name ("Fieldloom");
  app = adw_application_new (FL_APP_ID, G_APPLICATION_HANDLES_OPEN);
  g_application_add_main_option (G_APPLICATION (app), "demo", 0, 0, G_OPTION_ARG_NONE,
                                 _ ("Open the demo plant"), NULL);
  g_application_set_option_context_parameter_string (G_APPLICATION (app), _ ("[PROJECT...]"));
  g_signal_connect (app, "startup", G_CALLBACK (on_startup), NULL);
  g_signal_connect (app, "activate", G_CALLBACK (ensure_window), NULL);
  g_signal_connect (app, "open", G_CALLBACK (on_open), NULL);
  g_signal_connect (app, "handle-local-options", G_CALLBACK (on_options), NULL);
  return g_application_run (G_APPLICATION (app), argc, argv);
}
