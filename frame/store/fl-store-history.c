/* Earlier states of datasets: named snapshots, and the steps that can be undone. */
#include "fl-store-private.h"

#define STEPS_KEPT 1000

void
fl_store_add_snapshot (FlStore *self, const char *name)
{
  fl_store_run (self,
                "INSERT INTO snapshot (name, time) VALUES (?, strftime ('%Y-%m-%dT%H:%M:%SZ'))",
                "s", name);
  fl_store_run (self,
                "INSERT INTO snapshot_value SELECT ?, node, item, value, dtm_version"
                " FROM value JOIN node ON id = node WHERE value IS NOT NULL",
                "s", name);
}

void
fl_store_remove_snapshot (FlStore *self, const char *name)
{
  fl_store_run (self, "DELETE FROM snapshot WHERE name = ?", "s", name);
}

FlValues *
fl_store_list_snapshots (FlStore *self, GError **error)
{
  fl_store_begin_reading (self);
  return fl_store_finish_values (self, fl_store_query (self, "SELECT name, time FROM snapshot", ""),
                                 error);
}

FlValues *
fl_store_get_snapshot (FlStore *self, const char *name, gint64 node, guint *dtm_version,
                       GError **error)
{
  sqlite3_stmt *row;

  fl_store_begin_reading (self);
  row = fl_store_query (self,
                        "SELECT dtm_version FROM snapshot_value WHERE snapshot = ? AND node = ?",
                        "sx", name, node);
  if (fl_store_step (self, row))
    *dtm_version = sqlite3_column_int (row, 0);
  sqlite3_finalize (row);
  return fl_store_finish_values (
      self,
      fl_store_query (self,
                      "SELECT item, value FROM snapshot_value WHERE snapshot = ? AND node = ?",
                      "sx", name, node),
      error);
}

void
fl_store_add_step (FlStore *self, const char *user, const char *job, gint64 node, const char *item,
                   GVariant *before, GVariant *after)
{
  fl_store_run (self, "DELETE FROM step WHERE user = ? AND undone", "s", user);
  fl_store_run (
      self,
      "INSERT INTO step (user, job, node, item, old_value, new_value) VALUES (?, ?, ?, ?, ?, ?)",
      "ssxsvv", user, job, node, item, before, after);
}

void
fl_store_trim_steps (FlStore *self)
{
  fl_store_run (
      self,
      "DELETE FROM step WHERE job IN (SELECT job FROM step GROUP BY job ORDER BY max (id) DESC LIMIT -1 OFFSET ?)",
      "x", (gint64) STEPS_KEPT);
}

void
fl_step_free (FlStep *self)
{
  g_free (self->job);
  g_hash_table_unref (self->from);
  g_hash_table_unref (self->to);
  g_strfreev (self->items);
  g_free (self);
}

static void
read_step_values (FlStore *self, FlStep *step, gboolean redo)
{
  g_autoptr (sqlite3_stmt) row = fl_store_query (
      self, "SELECT item, old_value, new_value FROM step WHERE job = ? AND node = ?", "sx",
      step->job, step->node);
  g_autoptr (GStrvBuilder) items = g_strv_builder_new ();

  step->from = fl_values_new ();
  step->to = fl_values_new ();
  while (fl_store_step (self, row))
    {
      g_autofree char *item = fl_store_column_text (row, 0);
      g_autoptr (GVariant) from = fl_store_column_value (row, redo ? 1 : 2);
      g_autoptr (GVariant) to = fl_store_column_value (row, redo ? 2 : 1);

      g_strv_builder_add (items, item);
      fl_values_set (step->from, item, from);
      fl_values_set (step->to, item, to);
    }
  step->items = g_strv_builder_end (items);
}

GPtrArray *
fl_store_list_next_steps (FlStore *self, const char *user, gboolean redo, GError **error)
{
  g_autoptr (GPtrArray) steps = g_ptr_array_new_with_free_func ((GDestroyNotify) fl_step_free);
  sqlite3_stmt *row;

  fl_store_begin_reading (self);
  row = fl_store_query (
      self,
      "SELECT DISTINCT job, node FROM step WHERE undone = ?2 AND job = (SELECT job FROM step"
      " WHERE user = ?1 AND undone = ?2 ORDER BY iif (?2, id, -id) LIMIT 1)",
      "sx", user, (gint64) redo);
  while (fl_store_step (self, row))
    {
      FlStep step = { fl_store_column_text (row, 0), sqlite3_column_int64 (row, 1) };

      read_step_values (self, &step, redo);
      g_ptr_array_add (steps, g_memdup2 (&step, sizeof step));
    }
  sqlite3_finalize (row);
  return fl_store_commit (self, error) ? g_steal_pointer (&steps) : NULL;
}

void
fl_store_turn_step (FlStore *self, const FlStep *step)
{
  fl_store_run (self, "UPDATE step SET undone = NOT undone WHERE job = ? AND node = ?", "sx",
                step->job, step->node);
}

void
fl_store_drop_step (FlStore *self, const FlStep *step)
{
  fl_store_run (self, "DELETE FROM step WHERE job = ? AND node = ?", "sx", step->job, step->node);
}
