#pragma once

#include "fl-store.h"

#include <sqlite3.h>

struct FlStore
{
  char *path;
  sqlite3 *db;
  GRecMutex lock;
  guint depth;
  /* The first failure since the outermost begin. */
  GError *failure;
};

G_DEFINE_AUTOPTR_CLEANUP_FUNC (sqlite3_stmt, sqlite3_finalize)

/* Like fl_store_begin(), for a consistent view that locks no writer out. */
void fl_store_begin_reading (FlStore *self);

/* @types has a letter for each parameter: x gint64, s text, v GVariant. The last two may be NULL.
 * Returns NULL after a failure, which fl_store_step() accepts. */
sqlite3_stmt *fl_store_query (FlStore *self, const char *sql, const char *types, ...);
void fl_store_run (FlStore *self, const char *sql, const char *types, ...);

/* TRUE while there are rows. */
gboolean fl_store_step (FlStore *self, sqlite3_stmt *query);

/* New, or NULL for SQL's NULL. Text is valid UTF-8 whatever the file holds. */
GVariant *fl_store_column_value (sqlite3_stmt *query, int column);
char *fl_store_column_text (sqlite3_stmt *query, int column);

/* Takes @query, whose rows are names and values, and ends the reading that it was made in. */
FlValues *fl_store_finish_values (FlStore *self, sqlite3_stmt *query, GError **error);
