/* A HART loop behind a pseudo-terminal. */
#include "fl-sim.h"

#include <errno.h>
#include <fcntl.h>
#include <glib-unix.h>
#include <glib/gi18n.h>
#include <glib/gstdio.h>
#include <stdlib.h>
#include <termios.h>

#define CHARACTER_US FL_HART_CHARACTERS_US (1, FL_HART_FSK_BAUD)
#define OTHER_MASTER_COMMAND 0
/* Inside the frame, for the usual five preambles. */
#define STALL_AT 12

// clang-format off
static const char *const defaults[] = {
  "link", "", "port", "", "timing", "0", "echo", "0", "trickle", "0", "stall_ms", "0",
  "other_master", "",
  NULL,
};
// clang-format on

typedef struct
{
  FlSimPart *part;
  int master, slave;
  char *link;
  guint watch;
  FlHartReceiver receiver;
  /* What is on its way to the host, and when its next byte will have arrived. */
  GByteArray *outgoing;
  gint64 next_byte_us;
  guint sent;
  GSource *clock;
  gboolean names_primary;
} Loop;

static gint64
character_us (Loop *self)
{
  return fl_sim_int (self->part, "timing") ? CHARACTER_US : 0;
}

/* Takes @bytes, which may be NULL. Two devices that answer at once garble each other. */
static void
merge (GByteArray *line, GBytes *bytes)
{
  gsize len = 0;
  const guint8 *data = bytes != NULL ? g_bytes_get_data (bytes, &len) : NULL;

  for (gsize i = 0; i < len; i++)
    if (i < line->len)
      line->data[i] = line->data[i] == data[i] ? data[i] : line->data[i] + data[i] + i;
    else
      g_byte_array_append (line, &data[i], 1);
  g_clear_pointer (&bytes, g_bytes_unref);
}

static void
send_later (Loop *self, const GByteArray *bytes, gint64 start_us)
{
  if (bytes->len == 0)
    return;
  fl_sim_trace (self->part, "answer", bytes->data, bytes->len);
  if (self->outgoing->len == 0)
    {
      self->next_byte_us = start_us + character_us (self);
      self->sent = 0;
      g_source_set_ready_time (self->clock, self->next_byte_us);
    }
  g_byte_array_append (self->outgoing, bytes->data, bytes->len);
}

static void
answer (Loop *self, const FlHartFrame *request, int preambles, gint64 start_us)
{
  g_autoptr (GByteArray) line = g_byte_array_new ();

  for (guint i = 0; i < self->part->devices->len; i++)
    merge (line, fl_sim_device_answer (self->part->devices->pdata[i], request, preambles));
  send_later (self, line, start_us);
}

static gboolean
burst (Loop *self, gint64 start_us)
{
  g_autoptr (GByteArray) line = g_byte_array_new ();

  for (guint i = 0; i < self->part->devices->len; i++)
    merge (line, fl_sim_device_burst (self->part->devices->pdata[i], 1, self->names_primary, TRUE));
  self->names_primary ^= line->len > 0;
  send_later (self, line, start_us);
  return line->len > 0;
}

static void
speak_as_other_master (Loop *self, gint64 now_us)
{
  const char *role = fl_sim_text (self->part, "other_master");
  FlHartAddress address = fl_hart_address_short (0);
  FlHartFrame request = fl_hart_request (&address, OTHER_MASTER_COMMAND, NULL, 0);
  g_autoptr (GByteArray) line = g_byte_array_new ();
  guint8 bytes[FL_HART_MAX_FRAME];

  if (*role == '\0')
    return;
  request.primary = g_str_equal (role, "primary");
  fl_sim_append_hex (line, "ffffffffff");
  g_byte_array_append (line, bytes, fl_hart_frame_encode (&request, bytes));
  send_later (self, line, now_us);
  answer (self, &request, FL_HART_MAX_PREAMBLES, now_us);
}

static void
send_due_bytes (Loop *self, gint64 now_us)
{
  guint bunch = fl_sim_int (self->part, "trickle");
  guint count =
      character_us (self) > 0 ? 1 : MIN (bunch > 0 ? bunch : G_MAXUINT, self->outgoing->len);

  /* With no host listening, the terminal's buffer fills; the line does not care. */
  if (write (self->master, self->outgoing->data, count) < 0)
    tcflush (self->slave, TCIFLUSH);
  g_byte_array_remove_range (self->outgoing, 0, count);
  self->next_byte_us += character_us (self) > 0 ? character_us (self) : G_TIME_SPAN_MILLISECOND;
  if (self->sent < STALL_AT && self->sent + count >= STALL_AT)
    self->next_byte_us += fl_sim_int (self->part, "stall_ms") * G_TIME_SPAN_MILLISECOND;
  self->sent += count;
  g_source_set_ready_time (self->clock,
                           self->outgoing->len > 0 ? self->next_byte_us : now_us + FL_HART_RT2_US);
}

static gboolean
on_clock (gpointer data)
{
  Loop *self = data;
  gint64 now_us = g_get_monotonic_time ();

  g_source_set_ready_time (self->clock, now_us + FL_HART_RT1_US (TRUE));
  if (self->outgoing->len > 0)
    send_due_bytes (self, now_us);
  else if (!burst (self, now_us))
    speak_as_other_master (self, now_us);
  return G_SOURCE_CONTINUE;
}

static void
hear (Loop *self, guint8 byte)
{
  int preambles = (int) self->receiver.preambles;
  g_autoptr (GByteArray) heard = g_byte_array_new ();
  guint8 bytes[FL_HART_MAX_FRAME];
  FlHartFrame request;
  gint64 end_us;

  if (fl_hart_receiver_push (&self->receiver, byte, &request) != FL_HART_PARSE_OK ||
      request.kind != FL_HART_STX)
    return;
  for (int i = 0; i < preambles; i++)
    fl_sim_append_hex (heard, "ff");
  g_byte_array_append (heard, bytes, fl_hart_frame_encode (&request, bytes));
  fl_sim_trace (self->part, self->outgoing->len > 0 ? "collision" : "request", heard->data,
                heard->len);
  if (self->outgoing->len > 0)
    return;

  /* The host's write arrives at once; on a wire it would only now begin. */
  end_us = g_get_monotonic_time () + heard->len * character_us (self);
  g_source_set_ready_time (self->clock, end_us + FL_HART_RT1_US (FALSE) + FL_HART_RT2_US);
  answer (self, &request, preambles, end_us);
  if (self->outgoing->len > 0)
    burst (self, end_us);
}

static gboolean
on_readable (int fd, GIOCondition condition, gpointer data)
{
  Loop *self = data;
  guint8 bytes[512];
  gssize count = read (fd, bytes, sizeof bytes);

  if (count > 0 && fl_sim_int (self->part, "echo") && write (fd, bytes, count) < 0)
    tcflush (self->slave, TCIFLUSH);
  for (gssize i = 0; i < count; i++)
    hear (self, bytes[i]);
  return G_SOURCE_CONTINUE;
}

static gboolean
dispatch_clock (GSource *source, GSourceFunc callback, gpointer data)
{
  return callback (data);
}

static gboolean
open_terminal (Loop *self)
{
  struct termios format;

  self->master = posix_openpt (O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
  if (self->master < 0 || unlockpt (self->master) != 0)
    return FALSE;
  /* Held open, so that the master side does not hang up between hosts. */
  self->slave = open (ptsname (self->master), O_RDWR | O_NOCTTY | O_CLOEXEC);
  if (self->slave < 0 || tcgetattr (self->slave, &format) != 0)
    return FALSE;
  cfmakeraw (&format);
  return tcsetattr (self->slave, TCSANOW, &format) == 0;
}

static gboolean
start (FlSimPart *part, GError **error)
{
  static GSourceFuncs clock_funcs = { .dispatch = dispatch_clock };
  g_autofree char *link = fl_sim_path (part, "link");
  Loop *self = part->state = g_new (Loop, 1);

  *self = (Loop){ part, -1, -1, .outgoing = g_byte_array_new () };
  self->clock = g_source_new (&clock_funcs, sizeof (GSource));
  if (!open_terminal (self))
    return fl_fail (error, FL_ERROR_CHANNEL, "%s: %s", part->name, g_strerror (errno));
  if (link != NULL && g_file_test (link, G_FILE_TEST_IS_SYMLINK))
    g_unlink (link);
  if (link != NULL && symlink (ptsname (self->master), link) != 0)
    return fl_fail (error, FL_ERROR_INVALID, "%s: %s", link, g_strerror (errno));

  fl_sim_set_text (part, "port", link != NULL ? link : ptsname (self->master));
  self->link = g_steal_pointer (&link);
  self->watch = g_unix_fd_add (self->master, G_IO_IN, on_readable, self);
  g_source_set_callback (self->clock, on_clock, self, NULL);
  g_source_set_ready_time (self->clock, 0);
  g_source_attach (self->clock, NULL);
  return TRUE;
}

static void
stop (FlSimPart *part)
{
  g_autofree Loop *self = g_steal_pointer (&part->state);

  if (self == NULL)
    return;
  if (self->link != NULL)
    g_unlink (self->link);
  g_clear_handle_id (&self->watch, g_source_remove);
  g_source_destroy (self->clock);
  g_source_unref (self->clock);
  close (self->master);
  close (self->slave);
  g_byte_array_unref (self->outgoing);
  g_free (self->link);
}

const FlSimKind fl_sim_loop_kind = { "loop", defaults, start, stop };
