/* A serial line on the kernel's terminal device. */
#pragma once

#include "fl-serial-link.h"

typedef struct
{
  int fd;
  char *path;
  /* A pseudo-terminal has none. */
  gboolean has_modem_lines;
} FlSerialTty;

extern const FlSerialLine fl_serial_tty_line;

/* Sets 8 data bits, odd parity and one stop bit, with RTS off and DTR on. */
gboolean fl_serial_tty_configure (FlSerialTty *self, guint baud, GError **error);
