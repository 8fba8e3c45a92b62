/* Dataset locks across processes. They are the kernel's, so they end with their holder.
 *
 * They lie on a file beside the project, which exists only while some lock is held. In the project
 * itself, closing a descriptor would drop SQLite's locks too. */
#pragma once

#include "fl-contract.h"

typedef struct FlLock FlLock;

/* Waits a moment for another holder, then fails with FL_ERROR_REFUSED and that holder's name. */
FlLock *fl_lock_take (const char *project_path, gint64 node, const char *holder,
                      GCancellable *cancellable, GError **error);
void fl_lock_release (FlLock *self);
