/* The communication DTM for HART-IP. */
#include "fl-hart-command.h"
#include "fl-hart-ip.h"
#include "fl-hart-status.h"
#include "fl-ip-session.h"

#include <glib/gi18n-lib.h>

#define SETTING (FL_ITEM_WRITABLE | FL_ITEM_LOCAL)
#define FACTORY_IDENTITY "HART-IPClient"

// clang-format off
static const FlGroup group = { "connection", N_("Connection") };

static const FlItem items[] = {
  { "host", N_("Host"), "connection", FL_ITEM_TEXT, SETTING | FL_ITEM_PROMINENT,
    N_("A name or an IP address."), .max_length = 253 },
  { "port", N_("Port"), "connection", FL_ITEM_INTEGER, SETTING | FL_ITEM_PROMINENT,
    .initial = G_STRINGIFY (FL_HART_IP_PORT), .minimum = 1, .maximum = G_MAXUINT16 },
  { "transport", N_("Transport"), "connection", FL_ITEM_CHOICE, SETTING | FL_ITEM_PROMINENT,
    .initial = "tcp",
    .choices = (const FlChoice[]) { { "tcp", "TCP", -1 }, { "udp", "UDP", -1 }, { NULL } } },
  { "key_file", N_("Key file"), "connection", FL_ITEM_TEXT, SETTING,
    N_("The full path of a file with the pre-shared key in hex. Without one, nothing is encrypted.") },
  { "identity", N_("Identity"), "connection", FL_ITEM_TEXT, SETTING,
    N_("The name under which the server knows the key."), .initial = FACTORY_IDENTITY,
    .max_length = 128 },
  { "timeout", N_("Time-out"), "connection", FL_ITEM_INTEGER, SETTING,
    .unit = "ms", .initial = "2000", .minimum = 50, .maximum = 5000 },
  { "retries", N_("Retries"), "connection", FL_ITEM_INTEGER, SETTING,
    N_("How often an unanswered read is repeated. An unanswered write is read back instead."),
    .initial = "2", .maximum = 10 },
  { "subscribe", N_("Published messages"), "connection", FL_ITEM_CHOICE, SETTING,
    N_("What bursting devices publish appears in the communication log."), .initial = "off",
    .choices = (const FlChoice[]) { { "off", N_("Do not ask for them"), -1 },
                                    { "on", N_("Subscribe"), -1 }, { NULL } } },
};
// clang-format on

static void
describe (FlModel *model, FlValues *dataset)
{
  fl_model_add_group (model, &group, GETTEXT_PACKAGE);
  for (gsize i = 0; i < G_N_ELEMENTS (items); i++)
    fl_model_add_item (model, &items[i], GETTEXT_PACKAGE);
}

static gboolean
wants_security (FlValues *dataset)
{
  const char *path = fl_values_get_text (dataset, "key_file");

  return path != NULL && *path != '\0';
}

/* This also keeps a key that is typed in place of its file out of the project. */
static gboolean
edit (FlValues *before, FlValues *changes, FlValues *after, GError **error)
{
  return !wants_security (after) || g_path_is_absolute (fl_values_get_text (after, "key_file")) ||
         fl_fail (error, FL_ERROR_INVALID,
                  _ ("key_file: give the full path of the file that holds the key"));
}

static FlHartOutcome
attempt (FlActivity *activity, const FlHartFrame *request, gboolean persistent, FlHartFrame *reply,
         GError **error)
{
  return fl_ip_session_pass_through (activity->state, request, reply, error);
}

static FlHartChannel
channel_of (FlActivity *activity)
{
  return (FlHartChannel){
    .attempt = attempt,
    .retries = fl_values_get_integer (activity->dataset, "retries", 0),
    .place = ((FlIpSession *) activity->state)->name,
    .advice = _ ("The server is there; check the device's address and that it is running."),
    /* The server itself. */
    .last_usual_address = 0,
  };
}

/* A server that cannot publish is still good for polling. */
static gboolean
subscribe (FlActivity *activity, GError **error)
{
  /* All devices; process data, events, status and configuration. */
  static const guint8 everything[] = { 0, 0, 0, 0, 0, 0x00, 0x0F };
  FlHartChannel channel = channel_of (activity);
  FlHartAddress server = fl_hart_address_short (0);
  FlHartFrame request = fl_hart_request (&server, FL_HART_READ_IDENTITY, NULL, 0), reply;
  FlHartOutcome outcome =
      fl_hart_channel_exchange (&channel, activity, &request, TRUE, &reply, error);

  if (outcome == FL_HART_ANSWERED &&
      fl_hart_address_from_identity (reply.data, reply.data_len, &server))
    {
      request = fl_hart_request (&server, FL_HART_SUBSCRIBE, everything, sizeof everything);
      outcome = fl_hart_channel_exchange (&channel, activity, &request, TRUE, &reply, error);
    }
  if (outcome != FL_HART_ANSWERED || !fl_hart_code_has_data (reply.response_code))
    fl_dtm_log (FL_LOG_NOTE, NULL, 0, _ ("The server does not publish"));
  return outcome != FL_HART_FAILED;
}

static gboolean
attach (FlActivity *activity, int fd, const char *peer, GError **error)
{
  FlValues *dataset = activity->dataset;
  const char *identity = fl_values_get_text (dataset, "identity");
  GVariant *given = fl_values_get (dataset, "key");
  g_autoptr (GBytes) key = given != NULL ? g_variant_get_data_as_bytes (given) : NULL;
  FlIpSettings settings = {
    .timeout_us = fl_values_get_integer (dataset, "timeout", 2000) * G_TIME_SPAN_MILLISECOND,
    /* One more try at most, so that a dead server is reported within the frame's deadline. */
    .retries = MIN (fl_values_get_integer (dataset, "retries", 0), 1),
    .key = key,
    .identity = identity != NULL ? identity : FACTORY_IDENTITY,
  };

  if (key == NULL && wants_security (dataset))
    return fl_fail (error, FL_ERROR_CHANNEL, _ ("The frame passed no key, so nothing was sent"));
  if (!fl_ip_session_open (activity->state, fd, peer, &settings, error))
    return FALSE;
  return g_strcmp0 (fl_values_get_text (dataset, "subscribe"), "on") != 0 ||
         subscribe (activity, error);
}

static void
detach (gpointer state)
{
  fl_ip_session_close (state);
}

static gboolean
tend (gpointer state, gint64 *due_us, GError **error)
{
  return fl_ip_session_tend (state, due_us, error);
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
  .state_size = sizeof (FlIpSession),
  .describe = describe,
  .edit = edit,
  .attach = attach,
  .detach = detach,
  .tend = tend,
  .transact = transact,
  .scan = scan,
};
