/* The communication DTM for HART modems. */
#include "fl-serial-tty.h"

#include <glib/gi18n-lib.h>

typedef struct
{
  FlSerialTty tty;
  FlSerialLink link;
} Modem;

#define SETTING (FL_ITEM_WRITABLE | FL_ITEM_LOCAL)

// clang-format off
static const FlGroup groups[] = {
  { "connection", N_("Connection") },
  { "timing", N_("Timing") },
};

static const FlItem items[] = {
  { "port", N_("Port"), "connection", FL_ITEM_TEXT,
    SETTING | FL_ITEM_SERIAL_PORT | FL_ITEM_PROMINENT,
    N_("A name under /dev/serial/by-id stays the same when the adapter is plugged in again.") },
  { "master", N_("Master"), "connection", FL_ITEM_CHOICE, SETTING | FL_ITEM_PROMINENT,
    N_("The control system is usually the primary master."), .initial = "secondary",
    .choices = (const FlChoice[]) { { "primary", N_("Primary"), -1 },
                                    { "secondary", N_("Secondary"), -1 }, { NULL } } },
  { "baud", N_("Bit rate"), "connection", FL_ITEM_INTEGER, SETTING | FL_ITEM_PROMINENT,
    N_("1200 on a loop. RS-485 multiplexers use 9600, 19200, 38400 or 57600."),
    .unit = "bit/s", .initial = "1200" },
  { "retries", N_("Retries"), "connection", FL_ITEM_INTEGER, SETTING,
    N_("How often an unanswered read is repeated. An unanswered write is read back instead."),
    .initial = "3", .maximum = 10 },
  { "preambles", N_("Preambles"), "timing", FL_ITEM_INTEGER, SETTING,
    N_("The least that a request carries. A device that wants more gets more."),
    .initial = "5", .minimum = FL_HART_MIN_PREAMBLES, .maximum = FL_HART_MAX_PREAMBLES },
  { "keying", N_("Keying"), "timing", FL_ITEM_CHOICE, SETTING,
    N_("Most modems transmit while RTS is on."), .initial = "rts",
    .choices = (const FlChoice[]) { { "rts", N_("With RTS"), -1 },
                                    { "automatic", N_("The modem keys itself"), -1 }, { NULL } } },
  { "rts_lead", N_("RTS before sending"), "timing", FL_ITEM_INTEGER, SETTING,
    .unit = "ms", .initial = "5", .maximum = 200 },
  { "rts_tail", N_("RTS after sending"), "timing", FL_ITEM_INTEGER, SETTING,
    N_("Too short loses the check byte; too long tramples the answer."),
    .unit = "ms", .initial = "10", .maximum = 200 },
  { "gap", N_("Longest pause in a frame"), "timing", FL_ITEM_INTEGER, SETTING,
    N_("Raise it for a modem behind a network bridge."),
    .unit = "ms", .initial = "150", .minimum = 20, .maximum = 2000 },
};
// clang-format on

static void
describe (FlModel *model, FlValues *dataset)
{
  for (gsize i = 0; i < G_N_ELEMENTS (groups); i++)
    fl_model_add_group (model, &groups[i], GETTEXT_PACKAGE);
  for (gsize i = 0; i < G_N_ELEMENTS (items); i++)
    fl_model_add_item (model, &items[i], GETTEXT_PACKAGE);
}

static gboolean
edit (FlValues *before, FlValues *changes, FlValues *after, GError **error)
{
  gint64 baud = fl_values_get_integer (after, "baud", FL_HART_FSK_BAUD);

  if (baud == FL_HART_FSK_BAUD || baud == 9600 || baud == 19200 || baud == 38400 || baud == 57600)
    return TRUE;
  return fl_fail (error, FL_ERROR_INVALID, _ ("baud: use 1200, 9600, 19200, 38400 or 57600"));
}

static gboolean
attach (FlActivity *activity, int fd, const char *peer, GError **error)
{
  Modem *self = activity->state;
  FlValues *dataset = activity->dataset;
  FlSerialSettings settings = {
    .primary = g_strcmp0 (fl_values_get_text (dataset, "master"), "primary") == 0,
    .baud = MAX (fl_values_get_integer (dataset, "baud", 0), FL_HART_FSK_BAUD),
    .preambles = CLAMP (fl_values_get_integer (dataset, "preambles", 0), FL_HART_MIN_PREAMBLES,
                        FL_HART_MAX_PREAMBLES),
    .rts_lead_us = fl_values_get_integer (dataset, "rts_lead", 0) * G_TIME_SPAN_MILLISECOND,
    .rts_tail_us = fl_values_get_integer (dataset, "rts_tail", 0) * G_TIME_SPAN_MILLISECOND,
    .gap_us = fl_values_get_integer (dataset, "gap", 150) * G_TIME_SPAN_MILLISECOND,
  };

  self->tty = (FlSerialTty){ fd, g_strdup (peer) };
  if (!fl_serial_tty_configure (&self->tty, settings.baud, error))
    return FALSE;
  settings.key_with_rts = self->tty.has_modem_lines &&
                          g_strcmp0 (fl_values_get_text (dataset, "keying"), "automatic") != 0;
  fl_serial_link_init (&self->link, &fl_serial_tty_line, &self->tty, &settings);
  return TRUE;
}

static void
detach (gpointer state)
{
  Modem *self = state;

  fl_serial_link_clear (&self->link);
  g_clear_pointer (&self->tty.path, g_free);
}

static gboolean
tend (gpointer state, gint64 *due_us, GError **error)
{
  return fl_serial_link_listen (&((Modem *) state)->link, error);
}

static FlHartOutcome
attempt (FlActivity *activity, const FlHartFrame *request, gboolean persistent, FlHartFrame *reply,
         GError **error)
{
  Modem *self = activity->state;

  return fl_serial_link_attempt (&self->link, request, persistent, reply, error);
}

static FlHartChannel
channel_of (FlActivity *activity)
{
  return (FlHartChannel){
    .attempt = attempt,
    .retries = fl_values_get_integer (activity->dataset, "retries", 0),
    .place = ((Modem *) activity->state)->tty.path,
    .advice = _ (
        "Check the wiring, the loop resistor (at least 230 Ω), the device's address, and whether another master is in the way."),
    .last_usual_address = 15,
  };
}

static GBytes *
transact (FlActivity *activity, GBytes *request, GError **error)
{
  FlHartChannel channel = channel_of (activity);

  return fl_hart_channel_transact (&channel, activity, request, error);
}

static gboolean
scan (FlActivity *activity, FlValues *options, FlReport *report, GError **error)
{
  FlHartChannel channel = channel_of (activity);

  return fl_hart_channel_scan (&channel, activity, options, report, error);
}

const FlDtm fl_dtm = {
  .abi = FL_DTM_ABI,
  .state_size = sizeof (Modem),
  .describe = describe,
  .edit = edit,
  .attach = attach,
  .detach = detach,
  .tend = tend,
  .transact = transact,
  .scan = scan,
};
