/* The audit trail. Each row's hash covers the row and the hash before it. */
#include "fl-store-private.h"

#define COLUMNS                                                                                    \
  "number, time, user, host, job, action, tag, item, old_value, old_unit, new_value, new_unit, detail"
#define HASH_COLUMN 13

static void
hash_value (GChecksum *sum, GVariant *value)
{
  g_autofree char *text = fl_value_to_text (value);
  g_autofree char *head = g_strdup_printf (
      "%s:%zu:", value ? g_variant_get_type_string (value) : "", text != NULL ? strlen (text) : 0);

  g_checksum_update (sum, (guchar *) head, -1);
  g_checksum_update (sum, (guchar *) (text != NULL ? text : ""), -1);
}

static char *
hash_row (sqlite3_stmt *row, const char *previous)
{
  g_autoptr (GChecksum) sum = g_checksum_new (G_CHECKSUM_SHA256);

  g_checksum_update (sum, (const guchar *) (previous != NULL ? previous : ""), -1);
  for (int column = 0; column < HASH_COLUMN; column++)
    {
      g_autoptr (GVariant) value = fl_store_column_value (row, column);

      hash_value (sum, value);
    }
  return g_strdup (g_checksum_get_string (sum));
}

static char *
last_hash (FlStore *self)
{
  g_autoptr (sqlite3_stmt) query =
      fl_store_query (self, "SELECT hash FROM audit ORDER BY number DESC LIMIT 1", "");

  return fl_store_step (self, query) ? fl_store_column_text (query, 0) : NULL;
}

void
fl_store_add_event (FlStore *self, const FlEvent *event)
{
  g_autofree char *previous = last_hash (self);
  g_autofree char *hash = NULL;
  sqlite3_stmt *row = fl_store_query (
      self,
      "INSERT INTO audit (" COLUMNS ", hash) VALUES (NULL, strftime ('%Y-%m-%dT%H:%M:%fZ'),"
      " ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, '') RETURNING " COLUMNS,
      "ssssssvsvss", event->user, event->host, event->job, event->action, event->tag, event->item,
      event->old_value, event->old_unit, event->new_value, event->new_unit, event->detail);

  if (fl_store_step (self, row))
    hash = hash_row (row, previous);
  fl_store_step (self, row);
  sqlite3_finalize (row);
  fl_store_run (self, "UPDATE audit SET hash = ? WHERE number = last_insert_rowid ()", "s", hash);
}

static void
deliver (sqlite3_stmt *row, FlEventFunc func, gpointer data)
{
  g_autoptr (GPtrArray) texts = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (GVariant) old_value = fl_store_column_value (row, 8);
  g_autoptr (GVariant) new_value = fl_store_column_value (row, 10);
  const char **text;

  for (int column = 0; column < HASH_COLUMN; column++)
    g_ptr_array_add (texts, fl_store_column_text (row, column));
  text = (const char **) texts->pdata;
  func (&(FlEvent){ .number = sqlite3_column_int64 (row, 0),
                    .time = text[1],
                    .user = text[2],
                    .host = text[3],
                    .job = text[4],
                    .action = text[5],
                    .tag = text[6],
                    .item = text[7],
                    .old_value = old_value,
                    .old_unit = text[9],
                    .new_value = new_value,
                    .new_unit = text[11],
                    .detail = text[12] },
        data);
}

gboolean
fl_store_list_events (FlStore *self, gint64 after, guint limit, FlEventFunc func, gpointer data,
                      GError **error)
{
  sqlite3_stmt *row;

  fl_store_begin_reading (self);
  row = fl_store_query (self,
                        "SELECT " COLUMNS " FROM audit WHERE number > max (?1,"
                        " iif (?2, (SELECT max (number) FROM audit) - ?2, 0)) ORDER BY number",
                        "xx", after, (gint64) limit);
  while (fl_store_step (self, row))
    deliver (row, func, data);
  sqlite3_finalize (row);
  return fl_store_commit (self, error);
}

static gint64
count_ever_added (FlStore *self)
{
  g_autoptr (sqlite3_stmt) query =
      fl_store_query (self, "SELECT seq FROM sqlite_sequence WHERE name = 'audit'", "");

  return fl_store_step (self, query) ? sqlite3_column_int64 (query, 0) : 0;
}

gboolean
fl_store_verify_events (FlStore *self, gint64 *broken, GError **error)
{
  g_autofree char *previous = NULL;
  gint64 sound = 0, rows = 0;
  sqlite3_stmt *row;

  fl_store_begin_reading (self);
  row = fl_store_query (self, "SELECT " COLUMNS ", hash FROM audit ORDER BY number", "");
  for (; sound == rows && fl_store_step (self, row); rows++)
    {
      char *hash = hash_row (row, previous);

      sound += g_strcmp0 (hash, (const char *) sqlite3_column_text (row, HASH_COLUMN)) == 0;
      g_free (previous);
      previous = hash;
    }
  sqlite3_finalize (row);
  *broken = sound < MAX (rows, count_ever_added (self)) ? sound + 1 : 0;
  return fl_store_commit (self, error);
}
