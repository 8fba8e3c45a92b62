/* Finding the bytes in a text log, among its times, directions and remarks. */
#pragma once

#include <glib.h>

typedef struct
{
  /* From 1. */
  guint line;
  GByteArray *bytes;
} FlHexRun;

/* One FlHexRun for each unbroken run of hexadecimal bytes. The text may be UTF-8, UTF-16 with a
 * byte-order mark, or any 8-bit encoding, with any line ends. */
GArray *fl_hex_log_parse (const char *contents, gsize len);
