/* The control system's I/O points, and the signals assigned to them. */
#include "fl-store-private.h"

void
fl_host_channel_free (FlHostChannel *self)
{
  g_free (self->name);
  g_free (self->wanted_tag);
  g_free (self->tag);
  g_free (self->signal);
  g_free (self);
}

GPtrArray *
fl_store_list_host_channels (FlStore *self, const char *name, gint64 node, GError **error)
{
  g_autoptr (GPtrArray) channels =
      g_ptr_array_new_with_free_func ((GDestroyNotify) fl_host_channel_free);
  g_autofree char *sql = g_strconcat (
      "SELECT name, wanted_tag, coalesce (node, 0), tag, signal FROM host_channel LEFT JOIN node ON id = node WHERE ",
      name != NULL         ? "name = ?1 AND NOT ?2"
      : node != FL_NO_NODE ? "node = ?2"
                           : "NOT ?2",
      " ORDER BY name", NULL);
  sqlite3_stmt *row;

  fl_store_begin_reading (self);
  row = fl_store_query (self, sql, "sx", name, node);
  while (fl_store_step (self, row))
    {
      FlHostChannel channel = { fl_store_column_text (row, 0), fl_store_column_text (row, 1),
                                sqlite3_column_int64 (row, 2), fl_store_column_text (row, 3),
                                fl_store_column_text (row, 4) };

      g_ptr_array_add (channels, g_memdup2 (&channel, sizeof channel));
    }
  sqlite3_finalize (row);
  return fl_store_commit (self, error) ? g_steal_pointer (&channels) : NULL;
}

void
fl_store_put_host_channel (FlStore *self, const FlHostChannel *channel)
{
  fl_store_run (
      self,
      "REPLACE INTO host_channel (name, wanted_tag, node, signal) VALUES (?, ?, nullif (?, 0), ?)",
      "ssxs", channel->name, channel->wanted_tag, channel->node, channel->signal);
}

void
fl_store_remove_host_channel (FlStore *self, const char *name)
{
  fl_store_run (self, "DELETE FROM host_channel WHERE name = ?", "s", name);
}
