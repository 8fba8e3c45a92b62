#include "fl-serial-tty.h"

#include <errno.h>
#include <glib/gi18n-lib.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

static gboolean
fail_gone (FlSerialTty *self, GError **error)
{
  return fl_fail (error, FL_ERROR_CHANNEL,
                  _ ("%s is gone. Plug the adapter in again, then repeat what you were doing."),
                  self->path);
}

static speed_t
speed_of (guint baud)
{
  switch (baud)
    {
    case 9600:
      return B9600;
    case 19200:
      return B19200;
    case 38400:
      return B38400;
    case 57600:
      return B57600;
    default:
      return B1200;
    }
}

static gboolean
set_format (FlSerialTty *self, guint baud, tcflag_t parity)
{
  struct termios format;

  if (tcgetattr (self->fd, &format) != 0)
    return FALSE;
  cfmakeraw (&format);
  cfsetspeed (&format, speed_of (baud));
  format.c_cflag &= ~(CSTOPB | CRTSCTS | CMSPAR);
  format.c_cflag |= CLOCAL | CREAD | parity;
  /* A byte with a parity error is read as zero, which the check byte then exposes. */
  format.c_iflag = INPCK;
  return tcsetattr (self->fd, TCSAFLUSH, &format) == 0;
}

gboolean
fl_serial_tty_configure (FlSerialTty *self, guint baud, GError **error)
{
  int rts = TIOCM_RTS, dtr = TIOCM_DTR;

  /* Opening raised RTS, which keys the modem. Some modems take their power from DTR. */
  self->has_modem_lines = ioctl (self->fd, TIOCMBIC, &rts) == 0;
  ioctl (self->fd, TIOCMBIS, &dtr);

  if (set_format (self, baud, PARENB | PARODD) ||
      (!self->has_modem_lines && set_format (self, baud, 0)))
    return TRUE;
  return fl_fail (error, FL_ERROR_CHANNEL, _ ("%s cannot be set to %u bit/s with odd parity: %s"),
                  self->path, baud, g_strerror (errno));
}

static gint64
tty_now (gpointer line)
{
  return g_get_monotonic_time ();
}

static void
tty_sleep_until (gpointer line, gint64 time_us)
{
  g_usleep (MAX (time_us - g_get_monotonic_time (), 0));
}

static gssize
tty_read (gpointer line, guint8 *buf, gsize size, gint64 deadline_us, GError **error)
{
  FlSerialTty *self = line;
  gint64 left_us = MAX (deadline_us - g_get_monotonic_time (), 0);
  struct timespec left = { left_us / G_USEC_PER_SEC, left_us % G_USEC_PER_SEC * 1000 };
  struct pollfd watched = { self->fd, POLLIN };
  gssize count;

  if (ppoll (&watched, 1, &left, NULL) <= 0)
    return 0;
  count = read (self->fd, buf, size);
  if (count > 0 || (count < 0 && errno == EAGAIN && !(watched.revents & POLLHUP)))
    return MAX (count, 0);
  fail_gone (self, error);
  return -1;
}

static gboolean
tty_write (gpointer line, const guint8 *buf, gsize len, GError **error)
{
  FlSerialTty *self = line;

  /* One write, because a pause inside a frame voids it. */
  return write (self->fd, buf, len) == (gssize) len || fail_gone (self, error);
}

static void
tty_set_rts (gpointer line, gboolean on)
{
  int rts = TIOCM_RTS;

  ioctl (((FlSerialTty *) line)->fd, on ? TIOCMBIS : TIOCMBIC, &rts);
}

const FlSerialLine fl_serial_tty_line = {
  tty_now, tty_sleep_until, tty_read, tty_write, tty_set_rts, fl_dtm_log,
};
