/* Accounts, and the project's own rules. */
#include "fl-store-private.h"

void
fl_account_free (FlAccount *self)
{
  g_free (self->name);
  g_free (self->password_hash);
  g_free (self);
}

/* A level that this version does not know grants nothing. */
static FlLevel
level_named (const char *key)
{
  for (guint level = 0; fl_levels[level].key != NULL; level++)
    if (g_strcmp0 (fl_levels[level].key, key) == 0)
      return level;
  return FL_LEVEL_OBSERVER;
}

GPtrArray *
fl_store_list_accounts (FlStore *self, GError **error)
{
  g_autoptr (GPtrArray) accounts =
      g_ptr_array_new_with_free_func ((GDestroyNotify) fl_account_free);
  sqlite3_stmt *row;

  fl_store_begin_reading (self);
  row = fl_store_query (
      self, "SELECT name, level, administrator, oem, password FROM account ORDER BY name", "");
  while (fl_store_step (self, row))
    {
      FlAccount account = {
        fl_store_column_text (row, 0),
        { level_named ((const char *) sqlite3_column_text (row, 1)), sqlite3_column_int (row, 2),
          sqlite3_column_int (row, 3) },
        fl_store_column_text (row, 4),
      };

      g_ptr_array_add (accounts, g_memdup2 (&account, sizeof account));
    }
  sqlite3_finalize (row);
  return fl_store_commit (self, error) ? g_steal_pointer (&accounts) : NULL;
}

void
fl_store_put_account (FlStore *self, const FlAccount *account)
{
  fl_store_run (
      self,
      "REPLACE INTO account (name, level, administrator, oem, password) VALUES (?, ?, ?, ?, ?)",
      "ssxxs", account->name, fl_levels[account->role.level].key,
      (gint64) account->role.is_administrator, (gint64) account->role.is_oem,
      account->password_hash);
}

void
fl_store_remove_account (FlStore *self, const char *name)
{
  fl_store_run (self, "DELETE FROM account WHERE name = ?", "s", name);
}

FlValues *
fl_store_get_settings (FlStore *self, GError **error)
{
  fl_store_begin_reading (self);
  return fl_store_finish_values (self, fl_store_query (self, "SELECT name, value FROM setting", ""),
                                 error);
}

void
fl_store_put_setting (FlStore *self, const char *name, GVariant *value)
{
  fl_store_run (self, "REPLACE INTO setting (name, value) VALUES (?, ?)", "sv", name, value);
}
