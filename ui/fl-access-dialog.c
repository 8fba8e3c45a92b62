#include "fl-access-dialog.h"

#include "fl-item-editor.h"
#include "fl-widgets.h"

#include <glib/gi18n.h>

struct _FlAccessDialog
{
  AdwWindow parent_instance;
  GtkLabel *problem, *who;
  GtkWidget *login, *logout_button, *administration;
  GtkEditable *name, *password, *account_name, *account_password;
  AdwActionRow *level_row;
  GtkSwitch *administrator, *oem;
  GtkListBox *accounts, *rules;
  FlItemEditor *level;
  FlSession *session;
  GPtrArray *rule_editors;
};

G_DEFINE_FINAL_TYPE (FlAccessDialog, fl_access_dialog, ADW_TYPE_WINDOW)

static void refresh (FlAccessDialog *self);

static char *
describe_role (const FlRole *role)
{
  return g_strconcat (_ (fl_levels[role->level].label), role->is_administrator ? " · " : "",
                      role->is_administrator ? _ ("administrator") : "", role->is_oem ? " · " : "",
                      role->is_oem ? _ ("OEM service") : "", NULL);
}

char *
fl_access_describe_user (FlProject *project)
{
  g_autoptr (GPtrArray) accounts = fl_project_list_accounts (project, NULL);
  FlRole role;

  if (accounts != NULL && accounts->len == 0)
    return g_strdup (fl_project_get_user (project));
  fl_project_get_role (project, &role, NULL);
  return g_strjoin (" · ",
                    fl_project_is_logged_in (project) ? fl_project_get_user (project)
                                                      : _ ("Not logged in"),
                    _ (fl_levels[role.level].label), NULL);
}

static void
on_done (FlAccessDialog *self, FlTask *task)
{
  const GError *error = fl_task_was_cancelled (task) ? NULL : fl_task_get_error (task);

  g_object_set (self->problem, "label", error != NULL ? error->message : "", "visible",
                error != NULL, NULL);
  if (fl_task_get_error (task) == NULL && fl_task_get_operation (task) == FL_DO_LOG_IN)
    gtk_window_close (GTK_WINDOW (self));
  else
    refresh (self);
}

static void
start (FlAccessDialog *self, const FlRequest *request)
{
  fl_connect (fl_session_start (self->session, request), "done", on_done, self);
  gtk_editable_set_text (self->password, "");
  gtk_editable_set_text (self->account_password, "");
}

static void
on_log_in (FlAccessDialog *self)
{
  start (self, &(FlRequest){ FL_DO_LOG_IN, .tag = gtk_editable_get_text (self->name),
                             .subject = gtk_editable_get_text (self->password) });
}

static void
on_log_out (FlAccessDialog *self)
{
  start (self, &(FlRequest){ FL_DO_LOG_OUT });
}

static gboolean
has_account (FlAccessDialog *self, const char *name)
{
  for (GtkWidget *row = gtk_widget_get_first_child (GTK_WIDGET (self->accounts)); row != NULL;
       row = gtk_widget_get_next_sibling (row))
    if (g_ascii_strcasecmp (adw_preferences_row_get_title (ADW_PREFERENCES_ROW (row)), name) == 0)
      return TRUE;
  return FALSE;
}

static void
on_save_account (FlAccessDialog *self)
{
  const char *name = gtk_editable_get_text (self->account_name);
  const char *password = gtk_editable_get_text (self->account_password);
  FlRole role = { 0, gtk_switch_get_active (self->administrator),
                  gtk_switch_get_active (self->oem) };

  while (!g_str_equal (fl_levels[role.level].key, fl_item_editor_get_text (self->level)))
    role.level++;
  start (self,
         &(FlRequest){ FL_DO_CHANGE_ACCOUNT, .tag = name,
                       .subject = *password != '\0' ? password : NULL,
                       .change = has_account (self, name) ? FL_ACCOUNT_UPDATE : FL_ACCOUNT_ADD,
                       .role = role });
}

static void
on_remove_account (FlAccessDialog *self, GtkWidget *button)
{
  GtkWidget *row = gtk_widget_get_ancestor (button, ADW_TYPE_ACTION_ROW);

  start (self, &(FlRequest){ FL_DO_CHANGE_ACCOUNT,
                             .tag = adw_preferences_row_get_title (ADW_PREFERENCES_ROW (row)),
                             .change = FL_ACCOUNT_REMOVE });
}

static void
on_rule_settled (FlAccessDialog *self, FlItemEditor *editor)
{
  g_autoptr (GStrvBuilder) builder = g_strv_builder_new ();
  g_auto (GStrv) assignments = NULL;

  fl_item_editor_add_assignment (editor, builder);
  assignments = g_strv_builder_end (builder);
  start (self, &(FlRequest){ FL_DO_SET_RULES, .list = (const char *const *) assignments });
}

static void
add_account_row (FlAccessDialog *self, const FlAccount *account)
{
  g_autofree char *role = describe_role (&account->role);
  g_autofree char *label = g_strdup_printf (_ ("Remove “%s”"), account->name);
  AdwActionRow *row = fl_row_new (account->name, role);
  GtkWidget *button = fl_icon_button_new ("user-trash-symbolic", label);

  fl_connect (button, "clicked", on_remove_account, self);
  adw_action_row_add_suffix (row, button);
  gtk_list_box_append (self->accounts, GTK_WIDGET (row));
}

static FlItemEditor *
add_editor (AdwActionRow *row, const FlItem *item)
{
  FlItemEditor *editor = fl_item_editor_new (item);

  g_object_set (editor, "width-request", 200, "hexpand", FALSE, NULL);
  adw_action_row_add_suffix (row, GTK_WIDGET (editor));
  return editor;
}

static void
show_rules (FlAccessDialog *self, FlProject *project)
{
  g_autoptr (FlModel) model = NULL;
  g_autoptr (FlValues) rules = fl_project_get_rules (project, &model, NULL);

  for (guint i = 0; rules != NULL && i < model->items->len; i++)
    {
      const FlItem *item = model->items->pdata[i];

      if (i == self->rule_editors->len)
        {
          AdwActionRow *row = fl_row_new (item->label, item->help);

          g_ptr_array_add (self->rule_editors, add_editor (row, item));
          fl_connect (self->rule_editors->pdata[i], "settled", on_rule_settled, self);
          gtk_list_box_append (self->rules, GTK_WIDGET (row));
        }
      fl_item_editor_set_value (self->rule_editors->pdata[i], fl_values_get (rules, item->id));
    }
}

static void
refresh (FlAccessDialog *self)
{
  FlProject *project = fl_session_get_project (self->session);
  g_autoptr (GPtrArray) accounts = fl_project_list_accounts (project, NULL);
  g_autofree char *who = fl_access_describe_user (project);
  guint count = accounts != NULL ? accounts->len : 0;
  FlRole role;

  fl_project_get_role (project, &role, NULL);
  gtk_label_set_text (self->who,
                      count > 0 ? who : _ ("With no accounts, everyone may do everything."));
  gtk_widget_set_visible (self->login, count > 0 && !fl_project_is_logged_in (project));
  gtk_widget_set_visible (self->logout_button, fl_project_is_logged_in (project));
  gtk_widget_set_visible (self->administration, role.is_administrator);
  gtk_widget_set_visible (GTK_WIDGET (self->accounts), count > 0);
  fl_container_clear (self->accounts);
  for (guint i = 0; i < count; i++)
    add_account_row (self, accounts->pdata[i]);
  show_rules (self, project);
}

void
fl_access_dialog_present (GtkWindow *parent, FlSession *session)
{
  FlAccessDialog *self = g_object_new (FL_TYPE_ACCESS_DIALOG, "transient-for", parent, NULL);
  g_autoptr (FlModel) translated = fl_model_new ();

  fl_model_add_item (translated,
                     &(FlItem){ "level", N_ ("Level"), .type = FL_ITEM_CHOICE,
                                .initial = "planning-engineer", .choices = fl_levels },
                     GETTEXT_PACKAGE);
  self->level = add_editor (self->level_row, translated->items->pdata[0]);
  self->session = g_object_ref (session);
  fl_connect (session, "closed", gtk_window_destroy, self);
  refresh (self);
  gtk_window_present (GTK_WINDOW (self));
  gtk_widget_grab_focus (GTK_WIDGET (self->name));
}

static void
fl_access_dialog_finalize (GObject *object)
{
  g_object_unref (FL_ACCESS_DIALOG (object)->session);
  g_ptr_array_unref (FL_ACCESS_DIALOG (object)->rule_editors);
  G_OBJECT_CLASS (fl_access_dialog_parent_class)->finalize (object);
}

static void
fl_access_dialog_class_init (FlAccessDialogClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = fl_access_dialog_finalize;
  gtk_widget_class_set_template_from_resource (widget_class, FL_TEMPLATE ("fl-access-dialog"));
  gtk_widget_class_bind_template_child (widget_class, FlAccessDialog, problem);
  gtk_widget_class_bind_template_child (widget_class, FlAccessDialog, who);
  gtk_widget_class_bind_template_child (widget_class, FlAccessDialog, login);
  gtk_widget_class_bind_template_child (widget_class, FlAccessDialog, logout_button);
  gtk_widget_class_bind_template_child (widget_class, FlAccessDialog, administration);
  gtk_widget_class_bind_template_child (widget_class, FlAccessDialog, name);
  gtk_widget_class_bind_template_child (widget_class, FlAccessDialog, password);
  gtk_widget_class_bind_template_child (widget_class, FlAccessDialog, account_name);
  gtk_widget_class_bind_template_child (widget_class, FlAccessDialog, account_password);
  gtk_widget_class_bind_template_child (widget_class, FlAccessDialog, level_row);
  gtk_widget_class_bind_template_child (widget_class, FlAccessDialog, administrator);
  gtk_widget_class_bind_template_child (widget_class, FlAccessDialog, oem);
  gtk_widget_class_bind_template_child (widget_class, FlAccessDialog, accounts);
  gtk_widget_class_bind_template_child (widget_class, FlAccessDialog, rules);
  gtk_widget_class_bind_template_callback (widget_class, on_log_in);
  gtk_widget_class_bind_template_callback (widget_class, on_log_out);
  gtk_widget_class_bind_template_callback (widget_class, on_save_account);
  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
}

static void
fl_access_dialog_init (FlAccessDialog *self)
{
  self->rule_editors = g_ptr_array_new ();
  gtk_widget_init_template (GTK_WIDGET (self));
}
