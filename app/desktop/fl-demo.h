/* The demo plant: the simulator, and a project whose adapters lead to it. */
#pragma once

#include <gio/gio.h>

/* Starts the simulator unless it runs already; it ends with this program. Returns the project's
 * path. Blocks, so call it on a thread. */
char *fl_demo_prepare (GError **error);
