/* A project's workers: started on demand, stopped when idle, replaced when dead. And the queue
 * that gives each node to one operation at a time. */
#pragma once

#include "fl-records.h"
#include "fl-worker.h"

typedef struct FlHost FlHost;

typedef struct
{
  /* Microseconds since 1970. */
  gint64 time_us;
  /* The channel. */
  const char *tag;
  /* "sent", "received" or "note". */
  const char *direction;
  const guint8 *bytes;
  gsize len;
  const char *text;
} FlLogLine;

/* Runs on any thread, but never after fl_host_free(). */
typedef void (*FlLogFunc) (const FlLogLine *line, gpointer data);

FlHost *fl_host_new (FlLogFunc log, gpointer data);
/* With no call running. Idle workers are stopped only while the default main context runs. */
void fl_host_free (FlHost *self);

GVariant *fl_host_call (FlHost *self, const FlDtmInfo *info, const FlNode *node,
                        const FlWorkerCall *call, GError **error);

/* Ends the node's own worker, if it has one, which closes its port. */
void fl_host_stop (FlHost *self, gint64 node);

/* Waits for those who asked earlier. Take a child before its parent, never the other way. */
gboolean fl_host_take_node (FlHost *self, gint64 node, GCancellable *cancellable, GError **error);
void fl_host_give_node (FlHost *self, gint64 node);
