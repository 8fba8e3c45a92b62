/* The topology and the datasets. */
#include "fl-store-private.h"

#include <glib/gi18n-lib.h>

// clang-format off
#define SELECT_NODES \
  "SELECT id, coalesce (parent, 0), tag, type, address," \
  "  EXISTS (SELECT 1 FROM value WHERE node = id AND compared AND value IS NOT NULL" \
  "          AND value IS NOT device_value)," \
  "  EXISTS (SELECT 1 FROM value WHERE node = id AND unknown)," \
  "  EXISTS (SELECT 1 FROM value WHERE node = id AND modified AND compared" \
  "          AND value IS NOT device_value), dtm_version "
#define UPSERT(columns, values) \
  "INSERT INTO value (node, item, " columns ") VALUES (?1, ?2, " values ")" \
  " ON CONFLICT (node, item) DO UPDATE SET (" columns ") = (" values ")"
// clang-format on

void
fl_node_free (FlNode *self)
{
  g_free (self->tag);
  g_free (self->type);
  g_clear_pointer (&self->address, g_variant_unref);
  g_free (self);
}

const char *
fl_node_get_remark (const FlNode *self)
{
  if (self->unknown)
    return _ ("A write has not been read back");
  if (self->modified)
    return _ ("Modified in the device");
  return self->differs ? _ ("Differs from the device") : NULL;
}

void
fl_dataset_free (FlDataset *self)
{
  g_hash_table_unref (self->values);
  g_hash_table_unref (self->device);
  g_hash_table_unref (self->unknown);
  g_free (self);
}

gint64
fl_store_add_node (FlStore *self, const FlNode *node)
{
  fl_store_run (self,
                "INSERT INTO node (parent, tag, type, dtm_version, address)"
                " VALUES (nullif (?, 0), ?, ?, ?, ?)",
                "xssxv", node->parent, node->tag, node->type, (gint64) node->dtm_version,
                node->address);
  return sqlite3_last_insert_rowid (self->db);
}

void
fl_store_update_node (FlStore *self, const FlNode *node)
{
  fl_store_run (self, "UPDATE node SET parent = nullif (?, 0), tag = ?, address = ? WHERE id = ?",
                "xsvx", node->parent, node->tag, node->address, node->id);
}

void
fl_store_replace_dataset (FlStore *self, gint64 node, FlValues *values, guint dtm_version)
{
  g_autofree const char **items = fl_values_list (values);

  fl_store_run (self, "UPDATE node SET dtm_version = ? WHERE id = ?", "xx", (gint64) dtm_version,
                node);
  /* What is known of the device, and the steps for undo, are in the old form too. */
  fl_store_run (self,
                "UPDATE value SET value = NULL, device_value = NULL, compared = 0 WHERE node = ?",
                "x", node);
  fl_store_run (self, "DELETE FROM step WHERE node = ?", "x", node);
  for (const char **item = items; *item != NULL; item++)
    fl_store_put_value (self, node, *item, fl_values_get (values, *item));
}

void
fl_store_remove_node (FlStore *self, gint64 node)
{
  fl_store_run (self, "DELETE FROM node WHERE id = ?", "x", node);
}

void
fl_store_put_value (FlStore *self, gint64 node, const char *item, GVariant *value)
{
  fl_store_run (self, UPSERT ("value, modified", "?3, 0"), "xsv", node, item, value);
}

void
fl_store_put_device_value (FlStore *self, gint64 node, const char *item, GVariant *value,
                           gboolean comparable)
{
  fl_store_run (self, UPSERT ("device_value, compared, unknown", "?3, ?4, 0"), "xsvx", node, item,
                value, (gint64) comparable);
}

void
fl_store_mark_unknown (FlStore *self, gint64 node, const char *item)
{
  fl_store_run (self, UPSERT ("unknown, modified", "1, 0"), "xs", node, item);
}

void
fl_store_mark_modified (FlStore *self, gint64 node, const char *item)
{
  fl_store_run (self, UPSERT ("modified", "1"), "xs", node, item);
}

static FlNode *
read_node (sqlite3_stmt *query)
{
  FlNode *node = g_new (FlNode, 1);

  *node = (FlNode){
    .id = sqlite3_column_int64 (query, 0),
    .parent = sqlite3_column_int64 (query, 1),
    .tag = fl_store_column_text (query, 2),
    .type = fl_store_column_text (query, 3),
    .address = fl_store_column_value (query, 4),
    .differs = sqlite3_column_int (query, 5),
    .unknown = sqlite3_column_int (query, 6),
    .modified = sqlite3_column_int (query, 7),
    .dtm_version = sqlite3_column_int (query, 8),
  };
  return node;
}

/* Takes @query, and ends the reading that it was made in. */
static GPtrArray *
finish_nodes (FlStore *self, sqlite3_stmt *query, GError **error)
{
  g_autoptr (GPtrArray) nodes = g_ptr_array_new_with_free_func ((GDestroyNotify) fl_node_free);

  while (fl_store_step (self, query))
    g_ptr_array_add (nodes, read_node (query));
  sqlite3_finalize (query);
  return fl_store_commit (self, error) ? g_steal_pointer (&nodes) : NULL;
}

GPtrArray *
fl_store_list_nodes (FlStore *self, gint64 parent, gboolean deep, GError **error)
{
  /* Sorting by path gives the order in which the tree is drawn. */
  // clang-format off
  static const char sql[] =
    "WITH RECURSIVE below (member, path) AS ("
    "  SELECT id, printf ('%016x', id) FROM node WHERE parent IS nullif (?1, 0)"
    "  UNION ALL SELECT id, printf ('%s%016x', path, id) FROM node JOIN below ON parent = member"
    "    WHERE ?2 AND id != ?1) "
    SELECT_NODES "FROM below JOIN node ON id = member ORDER BY path";
  // clang-format on

  fl_store_begin_reading (self);
  return finish_nodes (self, fl_store_query (self, sql, "xx", parent, (gint64) deep), error);
}

FlNode *
fl_store_get_node (FlStore *self, gint64 id, GError **error)
{
  g_autoptr (GPtrArray) found = NULL;

  fl_store_begin_reading (self);
  found = finish_nodes (self, fl_store_query (self, SELECT_NODES "FROM node WHERE id = ?", "x", id),
                        error);
  if (found != NULL && found->len == 0)
    fl_fail (error, FL_ERROR_INVALID, _ ("The node has been removed from the project"));
  return found != NULL && found->len > 0 ? g_ptr_array_steal_index (found, 0) : NULL;
}

FlNode *
fl_store_find_node (FlStore *self, const char *tag, GError **error)
{
  g_autoptr (GPtrArray) found = NULL;

  fl_store_begin_reading (self);
  found = finish_nodes (
      self, fl_store_query (self, SELECT_NODES "FROM node WHERE tag = ?", "s", tag), error);
  if (found != NULL && found->len == 0)
    fl_fail (error, FL_ERROR_INVALID, _ ("%s has no node tagged “%s”"), self->path, tag);
  return found != NULL && found->len > 0 ? g_ptr_array_steal_index (found, 0) : NULL;
}

FlDataset *
fl_store_get_dataset (FlStore *self, gint64 node, GError **error)
{
  g_autoptr (FlDataset) dataset = g_new (FlDataset, 1);
  sqlite3_stmt *query;

  *dataset = (FlDataset){ fl_values_new (), fl_values_new (), fl_values_new () };
  fl_store_begin_reading (self);
  query = fl_store_query (
      self, "SELECT item, value, device_value, unknown FROM value WHERE node = ?", "x", node);
  while (fl_store_step (self, query))
    {
      g_autofree char *item = fl_store_column_text (query, 0);
      g_autoptr (GVariant) value = fl_store_column_value (query, 1);
      g_autoptr (GVariant) device_value = fl_store_column_value (query, 2);

      fl_values_set (dataset->values, item, value);
      fl_values_set (dataset->device, item, device_value);
      fl_values_set_text (dataset->unknown, item, sqlite3_column_int (query, 3) ? "" : NULL);
    }
  sqlite3_finalize (query);
  return fl_store_commit (self, error) ? g_steal_pointer (&dataset) : NULL;
}
