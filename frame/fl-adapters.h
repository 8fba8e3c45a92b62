/* The serial adapters of this computer. A modem cannot be told by its USB id, so the user picks. */
#pragma once

#include <glib.h>

typedef struct
{
  /* Under /dev/serial/by-id where there is such a name, which outlasts replugging. */
  char *path;
  char *name;
  gboolean is_usb;
} FlAdapter;

/* FlAdapter, the USB ones first. Opens none of them. */
GPtrArray *fl_adapters_list (void);
