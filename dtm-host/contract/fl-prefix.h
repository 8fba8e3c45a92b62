/* Where the installation is. It can be moved as a whole. */
#pragma once

#include <glib.h>

/* A path under the installation: the folder above the running program's, or FIELDLOOM_PREFIX. */
char *fl_prefix_path (const char *relative);

/* Call first in main(). */
void fl_prefix_init_locale (void);
