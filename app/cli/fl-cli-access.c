/* Logging in, and the verbs for accounts and rules. */
#include "fl-cli.h"

#include <errno.h>
#include <glib/gi18n.h>
#include <stdio.h>

#define MAX_PASSWORD_BYTES 1024

/* The file's first line. A NULL @path gives a NULL @password. */
static gboolean
read_password (const char *path, char **password, GError **error)
{
  FILE *file = path != NULL ? fopen (path, "re") : NULL;
  char line[MAX_PASSWORD_BYTES + 3] = "";
  gboolean is_read;

  if (path == NULL)
    return TRUE;
  is_read = file != NULL && (fgets (line, sizeof line, file) != NULL || !ferror (file));
  if (!is_read)
    fl_fail (error, FL_ERROR_INVALID, _ ("%s cannot be opened: %s"), path, g_strerror (errno));
  if (file != NULL)
    (void) fclose (file);
  if (!is_read)
    return FALSE;

  line[strcspn (line, "\r\n")] = '\0';
  if (strlen (line) > MAX_PASSWORD_BYTES || !g_utf8_validate (line, -1, NULL))
    return fl_fail (error, FL_ERROR_INVALID, _ ("%s: a password is UTF-8 text of up to %d bytes"),
                    path, MAX_PASSWORD_BYTES);
  *password = g_strdup (line + (g_str_has_prefix (line, "\xEF\xBB\xBF") ? 3 : 0));
  return TRUE;
}

gboolean
fl_cli_log_in (FlCli *cli, GError **error)
{
  g_autofree char *password = NULL;

  if (cli->user == NULL)
    return cli->password_file == NULL ||
           fl_fail (error, FL_ERROR_INVALID, _ ("--password-file needs --user"));
  return read_password (cli->password_file, &password, error) &&
         fl_project_log_in (cli->project, &cli->job, cli->user, password, error);
}

static gboolean
list_accounts (FlCli *cli, GError **error)
{
  g_autoptr (GPtrArray) accounts = fl_project_list_accounts (cli->project, error);
  g_autoptr (FlTable) table = fl_table_new ();
  g_auto (GVariantBuilder) list = FL_JSON_LIST;

  if (accounts == NULL)
    return FALSE;
  fl_table_add (table, _ ("Name"), _ ("Level"), NULL, NULL);
  for (guint i = 0; i < accounts->len; i++)
    {
      const FlAccount *account = accounts->pdata[i];

      fl_table_add (table, account->name, fl_levels[account->role.level].key,
                    account->role.is_administrator ? _ ("administrator") : NULL,
                    account->role.is_oem ? _ ("OEM service") : NULL);
      g_variant_builder_open (&list, G_VARIANT_TYPE_VARDICT);
      fl_json_add_text (&list, "name", account->name);
      fl_json_add_text (&list, "level", fl_levels[account->role.level].key);
      fl_json_add (&list, "admin", g_variant_new_boolean (account->role.is_administrator));
      fl_json_add (&list, "oem", g_variant_new_boolean (account->role.is_oem));
      g_variant_builder_close (&list);
    }
  fl_cli_print (cli, table, "users", &list);
  return TRUE;
}

static gboolean
parse_role (FlCli *cli, FlRole *role, GError **error)
{
  const FlItem item = { "--level", .type = FL_ITEM_CHOICE, .choices = fl_levels };
  g_autoptr (GVariant) level = fl_item_parse (&item, cli->level != NULL ? cli->level : "", error);

  if (level != NULL)
    *role = (FlRole){ fl_item_find_choice (&item, level) - fl_levels, cli->admin, cli->oem };
  return level != NULL;
}

gboolean
fl_cli_user (FlCli *cli, GError **error)
{
  static const char *const changes[] = { "add", "set", "remove" };
  const char *action = cli->arguments[0], *name = cli->arguments[1];
  g_autofree char *password = NULL;
  FlRole role;

  if (g_str_equal (action, "list") && name == NULL)
    return list_accounts (cli, error);
  for (FlAccountChange change = 0; name != NULL && change < G_N_ELEMENTS (changes); change++)
    if (g_str_equal (action, changes[change]))
      {
        gboolean has_role =
            change == FL_ACCOUNT_ADD || cli->level != NULL || cli->admin || cli->oem;

        return (!has_role || parse_role (cli, &role, error)) &&
               read_password (cli->new_password_file, &password, error) &&
               fl_project_change_account (cli->project, &cli->job, change, name,
                                          has_role ? &role : NULL, password, error);
      }
  return fl_cli_fail_usage (cli, error);
}

gboolean
fl_cli_rules (FlCli *cli, GError **error)
{
  g_autoptr (FlTable) table = fl_table_new ();
  g_auto (GVariantBuilder) object = FL_JSON_OBJECT;
  g_autoptr (FlModel) model = NULL;
  g_autoptr (FlValues) rules = NULL;

  if (cli->arguments[0] != NULL)
    return fl_project_set_rules (cli->project, &cli->job, cli->arguments, error);
  rules = fl_project_get_rules (cli->project, &model, error);
  if (rules == NULL)
    return FALSE;

  fl_table_add (table, _ ("Name"), _ ("Value"));
  for (guint i = 0; i < model->items->len; i++)
    {
      const char *id = ((FlItem *) model->items->pdata[i])->id;

      fl_table_add (table, id, fl_values_get_text (rules, id));
      fl_json_add (&object, id, fl_values_get (rules, id));
    }
  if (cli->json)
    fl_json_print (&object);
  else
    fl_table_print (table);
  return TRUE;
}
