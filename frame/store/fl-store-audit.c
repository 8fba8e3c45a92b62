/* The audit trail. Each row's hash covers the row and the hash before it. */
#include "fl-store-private.h"

// clang-format off
#define COLUMNS "number, time, user, host, job, action, tag, item," \
  " old_value, old_unit, new_value, new_unit, detail, comment"
// clang-format on
#define ACTION_COLUMN 5
#define OLD_VALUE_COLUMN 8
#define HASH_COLUMN 14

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
      " ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, '') RETURNING " COLUMNS,
      "ssssssvsvsss", event->user, event->host, event->job, event->action, event->tag, event->item,
      event->old_value, event->old_unit, event->new_value, event->new_unit, event->detail,
      event->comment);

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
  g_autoptr (GVariant) old_value = fl_store_column_value (row, OLD_VALUE_COLUMN);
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
                    .detail = text[12],
                    .comment = text[13] },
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

/* An archive's row holds the hash of the row before it, so a trail may begin there. */
static void
begin_chain (FlChain *chain, sqlite3_stmt *row)
{
  const char *base = (const char *) sqlite3_column_text (row, OLD_VALUE_COLUMN);

  if (base == NULL ||
      g_strcmp0 ((const char *) sqlite3_column_text (row, ACTION_COLUMN), "archive") != 0)
    return;
  chain->first = sqlite3_column_int64 (row, 0);
  chain->last = chain->first - 1;
  g_strlcpy (chain->base, base, sizeof chain->base);
  g_strlcpy (chain->head, base, sizeof chain->head);
}

gboolean
fl_store_verify_events (FlStore *self, FlChain *chain, GError **error)
{
  gboolean is_sound = TRUE;
  sqlite3_stmt *row;

  *chain = (FlChain){ .first = 1 };
  fl_store_begin_reading (self);
  row = fl_store_query (self, "SELECT " COLUMNS ", hash FROM audit ORDER BY number", "");
  while (is_sound && fl_store_step (self, row))
    {
      g_autofree char *hash = NULL;

      if (*chain->head == '\0')
        begin_chain (chain, row);
      hash = hash_row (row, chain->head);
      is_sound = g_strcmp0 (hash, (const char *) sqlite3_column_text (row, HASH_COLUMN)) == 0;
      if (is_sound)
        g_strlcpy (chain->head, hash, sizeof chain->head);
      chain->last += is_sound;
    }
  sqlite3_finalize (row);
  if (!is_sound || chain->last < count_ever_added (self))
    chain->broken = chain->last + 1;
  return fl_store_commit (self, error);
}

gboolean
fl_store_compare_events (FlStore *self, FlStore *other, gint64 from, gint64 *parting,
                         GError **error)
{
  sqlite3_stmt *theirs;

  *parting = 0;
  fl_store_begin_reading (self);
  fl_store_begin_reading (other);
  theirs = fl_store_query (
      other, "SELECT number, hash FROM audit WHERE number >= ? ORDER BY number", "x", from);
  while (*parting == 0 && fl_store_step (other, theirs))
    {
      gint64 number = sqlite3_column_int64 (theirs, 0);
      g_autoptr (sqlite3_stmt) ours =
          fl_store_query (self, "SELECT 1 FROM audit WHERE number = ? AND hash = ?", "xs", number,
                          sqlite3_column_text (theirs, 1));

      if (!fl_store_step (self, ours))
        *parting = number;
    }
  sqlite3_finalize (theirs);
  if (fl_store_commit (other, error))
    return fl_store_commit (self, error);
  fl_store_roll_back (self);
  return FALSE;
}

void
fl_store_copy_events (FlStore *self, FlStore *to)
{
  g_autoptr (sqlite3_stmt) row = fl_store_query (self, "SELECT " COLUMNS ", hash FROM audit", "");
  g_autoptr (sqlite3_stmt) insert = fl_store_query (
      to,
      "INSERT INTO audit (" COLUMNS ", hash) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
      "");

  while (insert != NULL && fl_store_step (self, row))
    {
      for (int column = 0; column <= HASH_COLUMN; column++)
        sqlite3_bind_value (insert, column + 1, sqlite3_column_value (row, column));
      fl_store_step (to, insert);
      sqlite3_reset (insert);
    }
}

void
fl_store_drop_events (FlStore *self, gint64 up_to)
{
  fl_store_run (self, "DELETE FROM audit WHERE number <= ?", "x", up_to);
}
