/* An open project as the main loop sees it: list models, running tasks, and the online switch.
 *
 * Signals: "started" with each FlTask that is a job; "event" with each new FlEvent; "logged" with
 * each FlLogLine; "changed" for the topology, accounts and rules; "closed".
 * Properties: "online" and "write-guard". */
#pragma once

#include "fl-node-item.h"
#include "fl-task.h"

/* How much of the audit trail and the log the window keeps. */
#define FL_SESSION_EVENTS 5000

#define FL_TYPE_SESSION (fl_session_get_type ())
G_DECLARE_FINAL_TYPE (FlSession, fl_session, FL, SESSION, GObject)

FlSession *fl_session_new (GtkWindow *window, const char *path, gboolean create, GError **error);
/* Cancels everything and emits "closed" once outputs are released and the file is closed. */
void fl_session_close (FlSession *self);

FlProject *fl_session_get_project (FlSession *self);
gboolean fl_session_is_online (FlSession *self);

/* FlNodeItem. */
GListModel *fl_session_get_roots (FlSession *self);
/* Borrowed; NULL if there is none. */
FlNodeItem *fl_session_find (FlSession *self, gint64 node);
FlNodeItem *fl_session_find_tag (FlSession *self, const char *tag);

/* The task is borrowed until it is done. An operation on the line switches the session online. */
FlTask *fl_session_start (FlSession *self, const FlRequest *request);
