#include "fl-ip-session.h"

#include "fl-hart-explain.h"

#include <glib/gi18n-lib.h>
#include <unistd.h>

#define INACTIVITY_MS 30000
#define SHORTEST_KEEP_ALIVE_US (100 * G_TIME_SPAN_MILLISECOND)
#define CLOSE_TIMEOUT_US (300 * G_TIME_SPAN_MILLISECOND)
/* With two tries of the longest time-out, this stays within the frame's deadline. */
#define HANDSHAKE_TIMEOUT_US (4 * G_TIME_SPAN_SECOND)
#define KEEP_ALIVE_TRIES 2
#define NOTHING_AWAITED (-1)

static void
log_message (const char *direction, const FlHartIpMessage *message)
{
  g_autoptr (GBytes) bytes = fl_hart_ip_encode (message);
  g_autofree char *text = fl_hart_ip_explain (message);

  fl_dtm_log (direction, g_bytes_get_data (bytes, NULL), g_bytes_get_size (bytes), text);
}

static gboolean
fail_lost (FlIpSession *self, const char *cause, GError **error)
{
  self->is_open = FALSE;
  return fl_fail (error, FL_ERROR_CHANNEL, _ ("The connection to %s was lost: %s"), self->name,
                  cause);
}

static gboolean
send_request (FlIpSession *self, guint8 id, const guint8 *body, gsize len, GError **error)
{
  FlHartIpMessage message = {
    self->version, FL_HART_IP_REQUEST, id, 0, ++self->sequence, body, len
  };
  g_autoptr (GBytes) bytes = fl_hart_ip_encode (&message);
  g_autoptr (GError) failure = NULL;
  gsize size;
  const char *data = g_bytes_get_data (bytes, &size);
  gssize sent;

  log_message (FL_LOG_SENT, &message);
  self->last_sent_us = g_get_monotonic_time ();
  sent = self->tls != NULL ? fl_ip_tls_send (self->tls, data, size, &failure)
                           : g_socket_send_to (self->socket, (GSocketAddress *) self->server, data,
                                               size, NULL, &failure);
  if (sent == (gssize) size)
    return TRUE;
  return fail_lost (self, failure != NULL ? failure->message : _ ("it takes no more data"), error);
}

/* Cuts what has arrived into messages. Late and repeated responses are only logged. */
static gboolean
take_messages (FlIpSession *self, int awaited_id, GError **error)
{
  FlHartIpMessage message;
  FlHartParse verdict;

  while ((verdict = fl_hart_ip_decode (self->received->data, self->received->len, &message)) ==
         FL_HART_PARSE_OK)
    {
      log_message (FL_LOG_RECEIVED, &message);
      if (message.type != FL_HART_IP_REQUEST && message.type != FL_HART_IP_PUBLISH &&
          message.id == awaited_id && message.sequence == self->sequence && self->response == NULL)
        self->response = fl_hart_ip_encode (&message);
      g_byte_array_remove_range (self->received, 0, FL_HART_IP_HEADER_LEN + message.body_len);
    }

  if (self->server != NULL)
    g_byte_array_set_size (self->received, 0);
  else if (verdict == FL_HART_PARSE_NO_FRAME)
    return fail_lost (self, _ ("what it sends is not HART-IP"), error);
  return TRUE;
}

/* The answer to the first request may come from another port, which then serves the session. */
static gboolean
is_from_server (FlIpSession *self, GInetSocketAddress *sender)
{
  return g_inet_address_equal (g_inet_socket_address_get_address (sender),
                               g_inet_socket_address_get_address (self->server)) &&
         (!self->is_open ||
          g_inet_socket_address_get_port (sender) == g_inet_socket_address_get_port (self->server));
}

static gboolean
receive (FlIpSession *self, int awaited_id, gint64 timeout_us, GError **error)
{
  g_autoptr (GSocketAddress) sender = NULL;
  g_autoptr (GError) failure = NULL;
  char buf[G_MAXUINT16];
  gssize count;

  if (!g_socket_condition_timed_wait (self->socket, G_IO_IN, timeout_us, NULL, NULL))
    return TRUE;
  count = self->tls != NULL
              ? fl_ip_tls_receive (self->tls, buf, sizeof buf, &failure)
              : g_socket_receive_from (self->socket, self->server != NULL ? &sender : NULL, buf,
                                       sizeof buf, NULL, &failure);
  if (count < 0)
    return g_error_matches (failure, G_IO_ERROR, G_IO_ERROR_WOULD_BLOCK) ||
           fail_lost (self, failure->message, error);
  if (count == 0 && sender == NULL)
    return fail_lost (self, _ ("the server closed it"), error);
  if (sender != NULL && !is_from_server (self, G_INET_SOCKET_ADDRESS (sender)))
    return TRUE;

  g_byte_array_append (self->received, (guint8 *) buf, count);
  if (!take_messages (self, awaited_id, error))
    return FALSE;
  if (self->response != NULL && sender != NULL && !self->is_open)
    g_set_object (&self->server, G_INET_SOCKET_ADDRESS (sender));
  return TRUE;
}

/* @response borrows from the session until the next request. */
static FlHartOutcome
ask (FlIpSession *self, guint8 id, const guint8 *body, gsize len, FlHartIpMessage *response,
     GError **error)
{
  gint64 deadline_us = g_get_monotonic_time () + self->timeout_us;
  const char *refusal;

  g_clear_pointer (&self->response, g_bytes_unref);
  if (!send_request (self, id, body, len, error))
    return FL_HART_FAILED;
  while (self->response == NULL)
    {
      gint64 left_us = deadline_us - g_get_monotonic_time ();

      if (left_us <= 0)
        return FL_HART_SILENT;
      if (!receive (self, id, left_us, error))
        return FL_HART_FAILED;
    }

  fl_hart_ip_decode (g_bytes_get_data (self->response, NULL), g_bytes_get_size (self->response),
                     response);
  refusal = fl_hart_ip_refusal (response);
  if (refusal == NULL)
    return FL_HART_ANSWERED;
  fl_fail (error, FL_ERROR_CHANNEL, _ ("%s refused: %s (status %u)"), self->name, refusal,
           response->status);
  return FL_HART_FAILED;
}

/* The handshake follows the answer to "initiate", on the same socket. */
static gboolean
secure (FlIpSession *self, const FlHartIpMessage *response, const FlIpSettings *settings,
        GError **error)
{
  g_autoptr (GError) failure = NULL;

  if (response->version != self->version)
    return fl_fail (
        error, FL_ERROR_CHANNEL,
        _ ("%s offers only HART-IP version 1, which is not encrypted. To use it all the same, clear key_file."),
        self->name);

  /* What came in clear must not pass for the start of an encrypted message. */
  g_byte_array_set_size (self->received, 0);
  if (self->server == NULL ||
      g_socket_connect (self->socket, G_SOCKET_ADDRESS (self->server), NULL, &failure))
    self->tls = fl_ip_tls_start (self->socket, settings->identity, settings->key,
                                 HANDSHAKE_TIMEOUT_US, &failure);
  return self->tls != NULL ||
         fl_fail (error, FL_ERROR_CHANNEL,
                  _ ("No secure session with %s came about; check the identity and the key. %s"),
                  self->name, failure->message);
}

static gboolean
initiate (FlIpSession *self, const FlIpSettings *settings, GError **error)
{
  guint tries = self->server != NULL ? 1 + settings->retries : 1;
  FlHartOutcome outcome = FL_HART_SILENT;
  guint32 inactivity_ms = INACTIVITY_MS;
  guint8 body[FL_HART_IP_SESSION_LEN];
  FlHartIpMessage response;

  fl_hart_ip_session_encode (inactivity_ms, body);
  for (guint i = 0; i < tries && outcome == FL_HART_SILENT; i++)
    outcome = ask (self, FL_HART_IP_INITIATE, body, sizeof body, &response, error);
  if (outcome == FL_HART_SILENT)
    return fl_fail (
        error, FL_ERROR_CHANNEL,
        _ ("%s does not answer HART-IP. Check the host, port and transport, and that the server allows version %u."),
        self->name, self->version);
  if (outcome != FL_HART_ANSWERED ||
      (settings->key != NULL && !secure (self, &response, settings, error)))
    return FALSE;

  self->is_open = TRUE;
  fl_hart_ip_session_decode (&response, &inactivity_ms);
  self->keep_alive_us = MAX (inactivity_ms * G_TIME_SPAN_MILLISECOND / 2, SHORTEST_KEEP_ALIVE_US);
  return TRUE;
}

gboolean
fl_ip_session_open (FlIpSession *self, int fd, const char *peer, const FlIpSettings *settings,
                    GError **error)
{
  g_auto (GStrv) parts = g_strsplit (peer, " ", 2);

  *self = (FlIpSession){
    .name = g_strjoinv (":", parts),
    .socket = g_socket_new_from_fd (dup (fd), error),
    .version = settings->key != NULL ? 2 : 1,
    .timeout_us = settings->timeout_us,
    .received = g_byte_array_new (),
  };
  if (self->socket == NULL)
    return FALSE;
  g_socket_set_blocking (self->socket, FALSE);
  if (g_socket_get_socket_type (self->socket) == G_SOCKET_TYPE_DATAGRAM)
    self->server = G_INET_SOCKET_ADDRESS (
        g_inet_socket_address_new_from_string (parts[0], g_ascii_strtoull (parts[1], NULL, 10)));
  return initiate (self, settings, error);
}

void
fl_ip_session_close (FlIpSession *self)
{
  FlHartIpMessage response;

  /* Servers have few places for sessions. */
  self->timeout_us = CLOSE_TIMEOUT_US;
  if (self->is_open)
    ask (self, FL_HART_IP_CLOSE, NULL, 0, &response, NULL);

  g_clear_pointer (&self->tls, fl_ip_tls_free);
  g_clear_pointer (&self->name, g_free);
  g_clear_object (&self->socket);
  g_clear_object (&self->server);
  g_clear_pointer (&self->received, g_byte_array_unref);
  g_clear_pointer (&self->response, g_bytes_unref);
}

gboolean
fl_ip_session_tend (FlIpSession *self, gint64 *due_us, GError **error)
{
  FlHartOutcome outcome = FL_HART_SILENT;
  FlHartIpMessage response;

  if (!receive (self, NOTHING_AWAITED, 0, error))
    return FALSE;
  if (g_get_monotonic_time () >= self->last_sent_us + self->keep_alive_us)
    {
      for (guint i = 0; i < KEEP_ALIVE_TRIES && outcome == FL_HART_SILENT; i++)
        outcome = ask (self, FL_HART_IP_KEEP_ALIVE, NULL, 0, &response, error);
      if (outcome == FL_HART_SILENT)
        return fail_lost (self, _ ("the server no longer answers"), error);
      if (outcome == FL_HART_FAILED)
        return FALSE;
    }
  *due_us = self->last_sent_us + self->keep_alive_us;
  return TRUE;
}

FlHartOutcome
fl_ip_session_pass_through (FlIpSession *self, const FlHartFrame *request, FlHartFrame *reply,
                            GError **error)
{
  FlHartFrame ours = *request;
  guint8 body[FL_HART_MAX_FRAME];
  FlHartIpMessage response;
  FlHartOutcome outcome;

  ours.primary = TRUE;
  outcome = ask (self, FL_HART_IP_PASS_THROUGH, body, fl_hart_frame_encode (&ours, body), &response,
                 error);
  if (outcome != FL_HART_ANSWERED)
    return outcome;
  if (response.body_len == 0)
    return FL_HART_SILENT;
  if (fl_hart_frame_decode (response.body, response.body_len, reply, NULL) != FL_HART_PARSE_OK)
    return FL_HART_GARBLED;

  /* The sequence number has matched already, and servers differ in the master bit they return. */
  ours.primary = reply->primary;
  return fl_hart_frame_answers (reply, &ours) ? FL_HART_ANSWERED : FL_HART_GARBLED;
}
