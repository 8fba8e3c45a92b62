/* One worker process, and blocking calls into it. Any thread may call. */
#pragma once

#include "fl-catalog.h"
#include "fl-contract.h"

typedef struct FlWorker FlWorker;

/* Runs on GDBus's own thread. @line is the (says) of the signal Logged. */
typedef void (*FlWorkerLogFunc) (GVariant *line, gpointer data);

/* Serves a method of the activity on the caller's thread. Returns its floating reply, or NULL. */
typedef GVariant *(*FlServeFunc) (const char *method, GVariant *arguments, gpointer data,
                                  GError **error);

typedef struct
{
  const char *method;
  /* A tuple of what follows the context; a floating one is sunk. */
  GVariant *arguments;
  gint64 instance;
  FlValues *dataset;
  gboolean may_write;
  /* For Attach. */
  GUnixFDList *descriptors;
  GCancellable *cancellable;
  FlServeFunc serve;
  gpointer serve_data;
} FlWorkerCall;

/* @log_data is freed with @destroy, whatever the result. */
FlWorker *fl_worker_start (const FlDtmInfo *info, FlWorkerLogFunc log, gpointer log_data,
                           GDestroyNotify destroy, GError **error);
FlWorker *fl_worker_ref (FlWorker *self);
/* The last reference hangs up, upon which the process ends by itself. */
void fl_worker_unref (FlWorker *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (FlWorker, fl_worker_unref)

gboolean fl_worker_is_alive (FlWorker *self);

/* Hangs up and waits until the process is gone, and with it its hold on any port. */
void fl_worker_stop (FlWorker *self);

/* Returns the reply's tuple. A worker that stays silent past its deadline is ended. */
GVariant *fl_worker_call (FlWorker *self, const FlWorkerCall *call, GError **error);
