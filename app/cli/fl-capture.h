/* The TCP streams and UDP datagrams in a pcap or pcapng file. */
#pragma once

#include <glib.h>

typedef struct
{
  /* From 1. */
  guint packet;
  gboolean is_datagram;
  /* What has arrived in this direction, in order, and is not yet taken. The callback removes what
   * it takes. */
  GByteArray *pending;
  /* The callback's own, zero at first. */
  int state;
} FlFlow;

gboolean fl_capture_has_magic (const char *contents, gsize len);

/* Calls @func whenever a flow has grown. @unfinished runs at the end for each that has bytes left.
 */
gboolean fl_capture_read (const char *path, GFunc func, GFunc unfinished, gpointer data,
                          GError **error);
