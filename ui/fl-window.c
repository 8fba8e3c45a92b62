#include "fl-window.h"

#include "fl-question.h"
#include "fl-start-page.h"
#include "fl-widgets.h"

#include <glib/gi18n.h>

#define SUFFIX ".fieldloom"

struct _FlWindow
{
  AdwApplicationWindow parent_instance;
  FlSession *session;
  FlWorkspace *workspace;
  /* The window goes with the project, rather than back to the start page. */
  gboolean is_shutting;
};

G_DEFINE_FINAL_TYPE (FlWindow, fl_window, ADW_TYPE_APPLICATION_WINDOW)

void
fl_window_complain (FlWindow *self, const char *title, const GError *error)
{
  GtkWidget *dialog = adw_message_dialog_new (GTK_WINDOW (self), title, error->message);

  adw_message_dialog_add_response (ADW_MESSAGE_DIALOG (dialog), "close", _ ("_Close"));
  gtk_window_present (GTK_WINDOW (dialog));
}

static void
show_start_page (FlWindow *self)
{
  self->workspace = NULL;
  gtk_window_set_title (GTK_WINDOW (self), "Fieldloom");
  adw_application_window_set_content (ADW_APPLICATION_WINDOW (self),
                                      g_object_new (FL_TYPE_START_PAGE, NULL));
}

static void
on_session_closed (FlWindow *self)
{
  show_start_page (self);
  g_clear_object (&self->session);
  if (self->is_shutting)
    gtk_window_destroy (GTK_WINDOW (self));
}

FlWorkspace *
fl_window_open (FlWindow *self, const char *path, gboolean create)
{
  g_autofree char *name = g_filename_display_basename (path);
  g_autoptr (GError) error = NULL;

  if (self->session != NULL)
    {
      self = g_object_new (FL_TYPE_WINDOW, "application",
                           gtk_window_get_application (GTK_WINDOW (self)), NULL);
      gtk_window_present (GTK_WINDOW (self));
    }
  self->session = fl_session_new (GTK_WINDOW (self), path, create, &error);
  if (self->session == NULL)
    {
      fl_window_complain (
          self, create ? _ ("Cannot Create the Project") : _ ("Cannot Open the Project"), error);
      return NULL;
    }
  fl_start_page_remember (path);
  fl_connect (self->session, "closed", on_session_closed, self);
  self->workspace = fl_workspace_new (self->session);
  gtk_window_set_title (GTK_WINDOW (self), name);
  adw_application_window_set_content (ADW_APPLICATION_WINDOW (self), GTK_WIDGET (self->workspace));
  return self->workspace;
}

static void
on_close_confirmed (gboolean agreed, GVariant *value, gpointer data)
{
  g_autoptr (FlWindow) self = data;

  self->is_shutting &= agreed;
  if (!agreed || self->session == NULL)
    return;
  gtk_widget_set_sensitive (GTK_WIDGET (self->workspace), FALSE);
  fl_session_close (self->session);
}

static void
close_project (FlWindow *self)
{
  FlQuestion question = { _ ("Discard Changes?"),
                          _ ("Some edits have not been applied to the project."), _ ("Discard"),
                          TRUE };

  if (self->workspace != NULL && fl_workspace_has_pending (self->workspace))
    fl_question_present (GTK_WINDOW (self), &question, NULL, on_close_confirmed,
                         g_object_ref (self));
  else
    on_close_confirmed (TRUE, NULL, g_object_ref (self));
}

void
fl_window_shut (FlWindow *self)
{
  self->is_shutting = TRUE;
  if (self->session == NULL)
    gtk_window_destroy (GTK_WINDOW (self));
  else
    on_close_confirmed (TRUE, NULL, g_object_ref (self));
}

static gboolean
fl_window_close_request (GtkWindow *window)
{
  FlWindow *self = FL_WINDOW (window);

  if (self->session == NULL)
    return GDK_EVENT_PROPAGATE;
  self->is_shutting = TRUE;
  close_project (self);
  return GDK_EVENT_STOP;
}

static void
on_file_chosen (FlWindow *self, int response, GtkFileChooser *taken)
{
  g_autoptr (GObject) chooser = G_OBJECT (taken);
  g_autoptr (GFile) file =
      response == GTK_RESPONSE_ACCEPT ? gtk_file_chooser_get_file (taken) : NULL;
  gboolean create = gtk_file_chooser_get_action (taken) == GTK_FILE_CHOOSER_ACTION_SAVE;
  g_autofree char *path = file != NULL ? g_file_get_path (file) : NULL;
  g_autofree char *suffixed = path != NULL ? g_strconcat (path, SUFFIX, NULL) : NULL;

  if (path != NULL)
    fl_window_open (self, create && !g_str_has_suffix (path, SUFFIX) ? suffixed : path, create);
}

static void
add_filter (GtkFileChooser *chooser, const char *name, const char *pattern)
{
  g_autoptr (GtkFileFilter) filter = gtk_file_filter_new ();

  gtk_file_filter_set_name (filter, name);
  gtk_file_filter_add_pattern (filter, pattern);
  gtk_file_chooser_add_filter (chooser, filter);
}

static void
on_choose_file (GtkWidget *widget, const char *action, GVariant *parameter)
{
  gboolean create = g_str_equal (action, "win.new");
  GtkFileChooserNative *native = gtk_file_chooser_native_new (
      create ? _ ("New Project") : _ ("Open Project"), GTK_WINDOW (widget),
      create ? GTK_FILE_CHOOSER_ACTION_SAVE : GTK_FILE_CHOOSER_ACTION_OPEN,
      create ? _ ("C_reate") : NULL, NULL);
  g_autofree char *name = g_strconcat (_ ("Plant"), SUFFIX, NULL);

  add_filter (GTK_FILE_CHOOSER (native), _ ("Fieldloom projects"), "*" SUFFIX);
  add_filter (GTK_FILE_CHOOSER (native), _ ("All files"), "*");
  if (create)
    gtk_file_chooser_set_current_name (GTK_FILE_CHOOSER (native), name);
  fl_connect (native, "response", on_file_chosen, widget);
  gtk_native_dialog_set_modal (GTK_NATIVE_DIALOG (native), TRUE);
  gtk_native_dialog_show (GTK_NATIVE_DIALOG (native));
}

static void
on_open_path (GtkWidget *widget, const char *action, GVariant *path)
{
  g_autofree char *copy = g_variant_dup_bytestring (path, NULL);

  fl_window_open (FL_WINDOW (widget), copy, FALSE);
}

/* Even a quick look at one device gets a project, so that it has an audit trail. */
static void
on_connect (GtkWidget *widget, const char *action, GVariant *parameter)
{
  const char *documents = g_get_user_special_dir (G_USER_DIRECTORY_DOCUMENTS);
  g_autofree char *folder =
      g_build_filename (documents != NULL ? documents : g_get_home_dir (), "Fieldloom", NULL);
  g_autoptr (GDateTime) now = g_date_time_new_now_local ();
  g_autofree char *name = g_date_time_format (now, "%F %H.%M.%S" SUFFIX);
  g_autofree char *path = g_build_filename (folder, name, NULL);
  FlWorkspace *workspace;

  g_mkdir_with_parents (folder, 0777);
  workspace = fl_window_open (FL_WINDOW (widget), path, TRUE);
  if (workspace != NULL)
    fl_workspace_connect_device (workspace);
}

static void
on_close_project (GtkWidget *widget, const char *action, GVariant *parameter)
{
  close_project (FL_WINDOW (widget));
}

static void
fl_window_class_init (FlWindowClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  GTK_WINDOW_CLASS (klass)->close_request = fl_window_close_request;
  gtk_widget_class_install_action (widget_class, "win.new", NULL, on_choose_file);
  gtk_widget_class_install_action (widget_class, "win.open", NULL, on_choose_file);
  gtk_widget_class_install_action (widget_class, "win.open-path", "ay", on_open_path);
  gtk_widget_class_install_action (widget_class, "win.connect", NULL, on_connect);
  gtk_widget_class_install_action (widget_class, "win.close-project", NULL, on_close_project);
  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_n, GDK_CONTROL_MASK, "win.new", NULL);
  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_o, GDK_CONTROL_MASK, "win.open", NULL);
}

static void
fl_window_init (FlWindow *self)
{
  gtk_window_set_default_size (GTK_WINDOW (self), 1280, 820);
  show_start_page (self);
}
