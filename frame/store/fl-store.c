#include "fl-store-private.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gi18n-lib.h>
#include <glib/gstdio.h>

/* "FLDL" */
#define APPLICATION_ID 1179403340
#define FORMAT_VERSION 1
#define BUSY_TIMEOUT_MS 10000

/* docs/project-file.md explains the columns. */
// clang-format off
static const char schema[] =
  "PRAGMA application_id = " G_STRINGIFY (APPLICATION_ID) ";"
  "PRAGMA user_version = " G_STRINGIFY (FORMAT_VERSION) ";"
  "CREATE TABLE node ("
  "  id INTEGER PRIMARY KEY AUTOINCREMENT,"
  "  parent INTEGER REFERENCES node (id) ON DELETE CASCADE,"
  "  tag TEXT NOT NULL UNIQUE COLLATE NOCASE,"
  "  type TEXT NOT NULL,"
  "  dtm_version INTEGER NOT NULL,"
  "  address ANY) STRICT;"
  "CREATE INDEX node_by_parent ON node (parent);"
  "CREATE TABLE value ("
  "  node INTEGER NOT NULL REFERENCES node (id) ON DELETE CASCADE,"
  "  item TEXT NOT NULL,"
  "  value ANY,"
  "  device_value ANY,"
  "  compared INTEGER NOT NULL DEFAULT 0,"
  "  unknown INTEGER NOT NULL DEFAULT 0,"
  "  modified INTEGER NOT NULL DEFAULT 0,"
  "  PRIMARY KEY (node, item)) STRICT, WITHOUT ROWID;"
  "CREATE TABLE audit ("
  "  number INTEGER PRIMARY KEY AUTOINCREMENT,"
  "  time TEXT NOT NULL, user TEXT, host TEXT, job TEXT,"
  "  action TEXT NOT NULL, tag TEXT, item TEXT,"
  "  old_value ANY, old_unit TEXT, new_value ANY, new_unit TEXT, detail TEXT,"
  "  comment TEXT, hash TEXT NOT NULL) STRICT;"
  "CREATE TABLE account ("
  "  name TEXT PRIMARY KEY COLLATE NOCASE,"
  "  level TEXT NOT NULL,"
  "  administrator INTEGER NOT NULL,"
  "  oem INTEGER NOT NULL,"
  "  password TEXT NOT NULL) STRICT;"
  "CREATE TABLE host_channel ("
  "  name TEXT PRIMARY KEY COLLATE NOCASE,"
  "  wanted_tag TEXT,"
  "  node INTEGER REFERENCES node (id),"
  "  signal TEXT) STRICT;"
  "CREATE INDEX host_channel_by_node ON host_channel (node);"
  "CREATE TABLE snapshot (name TEXT PRIMARY KEY, time TEXT NOT NULL) STRICT;"
  "CREATE TABLE snapshot_value ("
  "  snapshot TEXT NOT NULL REFERENCES snapshot (name) ON DELETE CASCADE,"
  "  node INTEGER NOT NULL,"
  "  item TEXT NOT NULL,"
  "  value ANY,"
  "  dtm_version INTEGER NOT NULL,"
  "  PRIMARY KEY (snapshot, node, item)) STRICT, WITHOUT ROWID;"
  "CREATE TABLE step ("
  "  id INTEGER PRIMARY KEY,"
  "  user TEXT NOT NULL, job TEXT NOT NULL,"
  "  node INTEGER NOT NULL REFERENCES node (id) ON DELETE CASCADE,"
  "  item TEXT NOT NULL, old_value ANY, new_value ANY,"
  "  undone INTEGER NOT NULL DEFAULT 0) STRICT;"
  "CREATE TABLE setting (name TEXT PRIMARY KEY, value ANY) STRICT;";
// clang-format on

static void
note_damage (FlStore *self, const char *cause)
{
  fl_fail (&self->failure, FL_ERROR_STORE,
           _ ("%s is damaged (%s). It was left as it is; go back to a copy."), self->path, cause);
}

static gboolean
check (FlStore *self, int status)
{
  if (status == SQLITE_OK || status == SQLITE_ROW || status == SQLITE_DONE)
    return TRUE;
  if (self->failure != NULL)
    return FALSE;

  if (status == SQLITE_NOTADB)
    fl_fail (&self->failure, FL_ERROR_STORE, _ ("%s is not a Fieldloom project"), self->path);
  else if (status == SQLITE_CORRUPT || status == SQLITE_ERROR)
    note_damage (self, sqlite3_errmsg (self->db));
  else if (status == SQLITE_BUSY)
    fl_fail (&self->failure, FL_ERROR_REFUSED, _ ("%s is locked by another program"), self->path);
  else
    fl_fail (&self->failure, FL_ERROR_STORE, "%s: %s", self->path, sqlite3_errmsg (self->db));
  return FALSE;
}

static void
execute (FlStore *self, const char *sql)
{
  if (self->failure == NULL)
    check (self, sqlite3_exec (self->db, sql, NULL, NULL, NULL));
}

static void
begin (FlStore *self, const char *sql)
{
  g_rec_mutex_lock (&self->lock);
  if (self->depth++ == 0)
    execute (self, sql);
}

void
fl_store_begin (FlStore *self)
{
  begin (self, "BEGIN IMMEDIATE");
}

void
fl_store_begin_reading (FlStore *self)
{
  begin (self, "BEGIN");
}

gboolean
fl_store_commit (FlStore *self, GError **error)
{
  gboolean sound;

  if (self->depth == 1)
    execute (self, "COMMIT");
  sound = self->failure == NULL;
  if (!sound)
    g_propagate_error (error, g_error_copy (self->failure));
  if (--self->depth == 0 && !sound)
    {
      sqlite3_exec (self->db, "ROLLBACK", NULL, NULL, NULL);
      g_clear_error (&self->failure);
    }
  g_rec_mutex_unlock (&self->lock);
  return sound;
}

void
fl_store_roll_back (FlStore *self)
{
  if (self->failure == NULL)
    fl_fail (&self->failure, FL_ERROR_CANCELLED, _ ("Cancelled"));
  fl_store_commit (self, NULL);
}

static int
bind_value (sqlite3_stmt *query, int index, GVariant *value)
{
  if (value == NULL)
    return sqlite3_bind_null (query, index);
  if (g_variant_is_of_type (value, G_VARIANT_TYPE_INT64))
    return sqlite3_bind_int64 (query, index, g_variant_get_int64 (value));
  if (g_variant_is_of_type (value, G_VARIANT_TYPE_DOUBLE))
    return sqlite3_bind_double (query, index, g_variant_get_double (value));
  if (g_variant_is_of_type (value, G_VARIANT_TYPE_STRING))
    return sqlite3_bind_text (query, index, g_variant_get_string (value, NULL), -1, SQLITE_STATIC);
  if (g_variant_get_size (value) == 0)
    return sqlite3_bind_zeroblob (query, index, 0);
  return sqlite3_bind_blob64 (query, index, g_variant_get_data (value), g_variant_get_size (value),
                              SQLITE_STATIC);
}

static sqlite3_stmt *
prepare (FlStore *self, const char *sql, const char *types, va_list *arguments)
{
  sqlite3_stmt *query = NULL;

  g_assert (self->depth > 0);
  if (self->failure != NULL || !check (self, sqlite3_prepare_v2 (self->db, sql, -1, &query, NULL)))
    return NULL;
  for (int i = 1; *types != '\0'; types++, i++)
    if (*types == 'x')
      check (self, sqlite3_bind_int64 (query, i, va_arg (*arguments, gint64)));
    else if (*types == 's')
      check (self, sqlite3_bind_text (query, i, va_arg (*arguments, char *), -1, SQLITE_STATIC));
    else
      check (self, bind_value (query, i, va_arg (*arguments, GVariant *)));
  return query;
}

sqlite3_stmt *
fl_store_query (FlStore *self, const char *sql, const char *types, ...)
{
  sqlite3_stmt *query;
  va_list arguments;

  va_start (arguments, types);
  query = prepare (self, sql, types, &arguments);
  va_end (arguments);
  return query;
}

void
fl_store_run (FlStore *self, const char *sql, const char *types, ...)
{
  g_autoptr (sqlite3_stmt) query = NULL;
  va_list arguments;

  va_start (arguments, types);
  query = prepare (self, sql, types, &arguments);
  va_end (arguments);
  fl_store_step (self, query);
}

gboolean
fl_store_step (FlStore *self, sqlite3_stmt *query)
{
  int status = self->failure == NULL ? sqlite3_step (query) : SQLITE_DONE;

  return check (self, status) && status == SQLITE_ROW;
}

char *
fl_store_column_text (sqlite3_stmt *query, int column)
{
  const char *text = (const char *) sqlite3_column_text (query, column);

  return text != NULL ? g_utf8_make_valid (text, -1) : NULL;
}

static GVariant *
column_value (sqlite3_stmt *query, int column)
{
  switch (sqlite3_column_type (query, column))
    {
    case SQLITE_INTEGER:
      return g_variant_new_int64 (sqlite3_column_int64 (query, column));
    case SQLITE_FLOAT:
      return g_variant_new_double (sqlite3_column_double (query, column));
    case SQLITE_TEXT:
      return g_variant_new_take_string (fl_store_column_text (query, column));
    case SQLITE_BLOB:
      return g_variant_new_fixed_array (G_VARIANT_TYPE_BYTE, sqlite3_column_blob (query, column),
                                        sqlite3_column_bytes (query, column), 1);
    default:
      return NULL;
    }
}

GVariant *
fl_store_column_value (sqlite3_stmt *query, int column)
{
  GVariant *value = column_value (query, column);

  return value != NULL ? g_variant_ref_sink (value) : NULL;
}

FlValues *
fl_store_finish_values (FlStore *self, sqlite3_stmt *query, GError **error)
{
  g_autoptr (FlValues) values = fl_values_new ();

  while (fl_store_step (self, query))
    {
      g_autofree char *name = fl_store_column_text (query, 0);
      g_autoptr (GVariant) value = fl_store_column_value (query, 1);

      fl_values_set (values, name, value);
    }
  sqlite3_finalize (query);
  return fl_store_commit (self, error) ? g_steal_pointer (&values) : NULL;
}

void
fl_store_close (FlStore *self)
{
  sqlite3_close (self->db);
  g_clear_error (&self->failure);
  g_rec_mutex_clear (&self->lock);
  g_free (self->path);
  g_free (self);
}

/* A failure shows at the first commit. */
static FlStore *
connect_to (const char *path)
{
  /* Made absolute, so that SQLite takes neither ":memory:" nor "file:" for more than a name. */
  g_autofree char *folder = g_get_current_dir ();
  g_autofree char *absolute =
      g_path_is_absolute (path) ? g_strdup (path) : g_build_filename (folder, path, NULL);
  FlStore *self = g_new0 (FlStore, 1);

  self->path = g_strdup (path);
  g_rec_mutex_init (&self->lock);
  if (check (self, sqlite3_open_v2 (absolute, &self->db, SQLITE_OPEN_READWRITE, NULL)))
    {
      sqlite3_busy_timeout (self->db, BUSY_TIMEOUT_MS);
      sqlite3_db_config (self->db, SQLITE_DBCONFIG_DEFENSIVE, 1, NULL);
      sqlite3_db_config (self->db, SQLITE_DBCONFIG_TRUSTED_SCHEMA, 0, NULL);
      sqlite3_db_config (self->db, SQLITE_DBCONFIG_ENABLE_TRIGGER, 0, NULL);
      sqlite3_db_config (self->db, SQLITE_DBCONFIG_ENABLE_VIEW, 0, NULL);
      sqlite3_db_config (self->db, SQLITE_DBCONFIG_ENABLE_FKEY, 1, NULL);
    }
  return self;
}

FlStore *
fl_store_create (const char *path, GError **error)
{
  int fd = g_open (path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  g_autoptr (FlStore) self = NULL;

  if (fd < 0)
    {
      fl_fail (error, FL_ERROR_STORE, _ ("%s cannot be created: %s"), path, g_strerror (errno));
      return NULL;
    }
  g_close (fd, NULL);

  self = connect_to (path);
  fl_store_begin (self);
  execute (self, schema);
  if (fl_store_commit (self, error))
    return g_steal_pointer (&self);
  g_unlink (path);
  return NULL;
}

static char *
ask_pragma (FlStore *self, const char *sql)
{
  g_autoptr (sqlite3_stmt) query = fl_store_query (self, sql, "");

  return fl_store_step (self, query) ? fl_store_column_text (query, 0) : NULL;
}

gint64
fl_store_get_outside_changes (FlStore *self)
{
  g_autofree char *version = NULL;

  fl_store_begin_reading (self);
  version = ask_pragma (self, "PRAGMA data_version");
  return fl_store_commit (self, NULL) ? g_ascii_strtoll (version, NULL, 10) : 0;
}

static void
check_format (FlStore *self)
{
  g_autofree char *id = ask_pragma (self, "PRAGMA application_id");
  g_autofree char *version = ask_pragma (self, "PRAGMA user_version");
  g_autofree char *soundness = NULL;

  if (id == NULL || version == NULL)
    return;
  if (!g_str_equal (id, G_STRINGIFY (APPLICATION_ID)))
    check (self, SQLITE_NOTADB);
  else if (g_ascii_strtoll (version, NULL, 10) > FORMAT_VERSION)
    fl_fail (
        &self->failure, FL_ERROR_STORE,
        _ ("%s is from a newer version of Fieldloom: its format is %s, and this version reads up to %d"),
        self->path, version, FORMAT_VERSION);

  soundness = ask_pragma (self, "PRAGMA quick_check (1)");
  if (soundness != NULL && !g_str_equal (soundness, "ok"))
    note_damage (self, g_strdelimit (soundness, "\n", ' '));
  fl_store_run (self,
                "SELECT 1 FROM node, value, audit, account, setting, host_channel, snapshot,"
                " snapshot_value, step LIMIT 0",
                "");
}

FlStore *
fl_store_open (const char *path, GError **error)
{
  g_autoptr (FlStore) self = NULL;
  GStatBuf status;

  if (g_stat (path, &status) != 0 || g_access (path, R_OK) != 0)
    {
      fl_fail (error, FL_ERROR_STORE, _ ("%s cannot be opened: %s"), path, g_strerror (errno));
      return NULL;
    }
  if (!S_ISREG (status.st_mode))
    {
      fl_fail (error, FL_ERROR_STORE, _ ("%s is not a Fieldloom project"), path);
      return NULL;
    }

  self = connect_to (path);
  fl_store_begin_reading (self);
  check_format (self);
  return fl_store_commit (self, error) ? g_steal_pointer (&self) : NULL;
}
