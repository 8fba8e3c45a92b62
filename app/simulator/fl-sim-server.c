/* A HART-IP server on loopback, over TCP and UDP. */
#include "fl-hart-command.h"
#include "fl-hart-ip.h"
#include "fl-sim.h"

#include <glib/gi18n.h>
#include <netinet/in.h>
#include <netinet/tcp.h>

#define PUBLISH_MS 250
#define BURST_OVER_HART_IP 4
#define FREE_PORT_TRIES 20

// clang-format off
static const char *const defaults[] = {
  "port", "0", "inactivity_ms", "0", "switch_port", "0", "refuse", "0", "split", "0", "repeat", "0",
  "publish_first", "0", "drop", "0",
  NULL,
};
// clang-format on

typedef struct Server Server;

typedef struct
{
  Server *server;
  GSocket *socket;
  /* NULL over TCP. */
  GSocketAddress *peer;
  GSource *source;
  GByteArray *received;
  gint64 inactivity_us, last_heard_us;
  gboolean is_subscribed;
  guint16 published;
} Session;

struct Server
{
  FlSimPart *part;
  /* The listener, the public UDP port, and the one that sessions switch to. */
  GSocket *sockets[3];
  GSource *sources[3];
  GPtrArray *sessions;
  guint timer;
};

static void
drop_source (GSource *source)
{
  g_source_destroy (source);
  g_source_unref (source);
}

static GSource *
watch (GSocket *socket, GSocketSourceFunc func, gpointer data)
{
  GSource *source = g_socket_create_source (socket, G_IO_IN, NULL);

  g_source_set_callback (source, G_SOURCE_FUNC (func), data, NULL);
  g_source_attach (source, NULL);
  return source;
}

static void
free_session (gpointer data)
{
  Session *session = data;

  g_clear_pointer (&session->source, drop_source);
  g_clear_object (&session->peer);
  g_object_unref (session->socket);
  g_byte_array_unref (session->received);
  g_free (session);
}

static Session *
add_session (Server *self, GSocket *socket)
{
  Session *session = g_new (Session, 1);

  *session = (Session){ self, g_object_ref (socket), .received = g_byte_array_new () };
  g_ptr_array_add (self->sessions, session);
  return session;
}

static void
append_message (Session *session, GByteArray *out, const FlHartIpMessage *message)
{
  g_autoptr (GBytes) bytes = fl_hart_ip_encode (message);
  gsize len;
  const guint8 *data = g_bytes_get_data (bytes, &len);

  fl_sim_trace (session->server->part, "answer", data, len);
  if (session->peer != NULL)
    g_socket_send_to (session->socket, session->peer, (const char *) data, len, NULL, NULL);
  else
    g_byte_array_append (out, data, len);
}

/* Over TCP, whatever is ready goes out as one segment, or in pieces if the plant says so. */
static void
flush (Session *session, const GByteArray *out)
{
  guint split = fl_sim_int (session->server->part, "split"), piece = split > 0 ? split : out->len;

  for (guint at = 0; at < out->len; at += piece)
    {
      g_socket_send (session->socket, (char *) out->data + at, MIN (piece, out->len - at), NULL,
                     NULL);
      g_usleep (split > 0 ? 500 : 0);
    }
}

static void
append_publications (Session *session, GByteArray *out)
{
  GPtrArray *devices = session->server->part->devices;

  for (guint i = 0; i < devices->len; i++)
    {
      g_autoptr (GBytes) frame =
          fl_sim_device_burst (devices->pdata[i], BURST_OVER_HART_IP, TRUE, FALSE);

      if (frame != NULL)
        append_message (session, out,
                        &(FlHartIpMessage){ 1, FL_HART_IP_PUBLISH, FL_HART_IP_PASS_THROUGH, 0,
                                            ++session->published, g_bytes_get_data (frame, NULL),
                                            g_bytes_get_size (frame) });
    }
}

static GBytes *
pass_through (Session *session, const FlHartIpMessage *message)
{
  GPtrArray *devices = session->server->part->devices;
  GBytes *answer = NULL;
  FlHartFrame frame;

  if (fl_hart_frame_decode (message->body, message->body_len, &frame, NULL) != FL_HART_PARSE_OK ||
      frame.kind != FL_HART_STX)
    return NULL;
  if (frame.command == FL_HART_SUBSCRIBE && frame.data_len == 7)
    {
      session->is_subscribed = frame.data[5] != 0 || frame.data[6] != 0;
      frame.kind = FL_HART_ACK;
      return fl_hart_frame_to_bytes (&frame);
    }
  for (guint i = 0; answer == NULL && i < devices->len; i++)
    answer = fl_sim_device_answer (devices->pdata[i], &frame, -1);
  return answer;
}

static GBytes *
initiate (Session *session, const FlHartIpMessage *message)
{
  guint32 inactivity_ms = fl_sim_int (session->server->part, "inactivity_ms");
  guint8 body[FL_HART_IP_SESSION_LEN];

  if (inactivity_ms == 0 && !fl_hart_ip_session_decode (message, &inactivity_ms))
    return NULL;
  session->inactivity_us = inactivity_ms * G_TIME_SPAN_MILLISECOND;
  fl_hart_ip_session_encode (inactivity_ms, body);
  return g_bytes_new (body, sizeof body);
}

static void
respond (Session *session, const FlHartIpMessage *request)
{
  FlSimPart *part = session->server->part;
  FlHartIpMessage response = { 1, FL_HART_IP_RESPONSE, request->id, 0, request->sequence };
  g_autoptr (GByteArray) out = g_byte_array_new ();
  g_autoptr (GBytes) body = NULL;

  session->last_heard_us = g_get_monotonic_time ();
  if (request->id == FL_HART_IP_INITIATE)
    {
      body = initiate (session, request);
      response.status = fl_sim_int (part, "refuse");
    }
  else if (session->inactivity_us > 0)
    body = request->id == FL_HART_IP_PASS_THROUGH ? pass_through (session, request)
                                                  : g_bytes_new (NULL, 0);
  if (body == NULL)
    return;

  if (fl_sim_int (part, "publish_first") && request->id == FL_HART_IP_PASS_THROUGH)
    {
      session->published = request->sequence - 1;
      append_publications (session, out);
    }
  response.body = g_bytes_get_data (body, &response.body_len);
  for (int i = 0; i <= fl_sim_int (part, "repeat"); i++)
    append_message (session, out, &response);
  flush (session, out);
  if (request->id == FL_HART_IP_CLOSE)
    session->inactivity_us = 1;
}

static void
take (Session *session, const char *bytes, gsize len)
{
  GByteArray *received = g_byte_array_append (session->received, (const guint8 *) bytes, len);
  FlHartIpMessage message;

  while (fl_hart_ip_decode (received->data, received->len, &message) == FL_HART_PARSE_OK)
    {
      fl_sim_trace (session->server->part, "request", received->data,
                    FL_HART_IP_HEADER_LEN + message.body_len);
      if (!fl_sim_spend (session->server->part, "drop"))
        respond (session, &message);
      g_byte_array_remove_range (received, 0, FL_HART_IP_HEADER_LEN + message.body_len);
    }
}

static gboolean
on_stream (GSocket *socket, GIOCondition condition, gpointer data)
{
  Session *session = data;
  char bytes[4096];
  gssize count = g_socket_receive (socket, bytes, sizeof bytes, NULL, NULL);

  if (count > 0 && session->received->len <= G_MAXUINT16)
    take (session, bytes, count);
  else
    g_ptr_array_remove (session->server->sessions, session);
  return G_SOURCE_CONTINUE;
}

static gboolean
on_connection (GSocket *listener, GIOCondition condition, gpointer data)
{
  g_autoptr (GSocket) socket = g_socket_accept (listener, NULL, NULL);
  Session *session = socket != NULL ? add_session (data, socket) : NULL;

  if (session != NULL)
    {
      g_socket_set_option (socket, IPPROTO_TCP, TCP_NODELAY, 1, NULL);
      session->source = watch (socket, on_stream, session);
    }
  return G_SOURCE_CONTINUE;
}

static guint16
port_of (GSocketAddress *address)
{
  return g_inet_socket_address_get_port (G_INET_SOCKET_ADDRESS (address));
}

static gboolean
on_datagram (GSocket *socket, GIOCondition condition, gpointer data)
{
  Server *self = data;
  g_autoptr (GSocketAddress) peer = NULL;
  char bytes[4096];
  gssize count = g_socket_receive_from (socket, &peer, bytes, sizeof bytes, NULL, NULL);
  Session *session = NULL;

  if (count < FL_HART_IP_HEADER_LEN)
    return G_SOURCE_CONTINUE;
  for (guint i = 0; i < self->sessions->len; i++)
    {
      Session *known = self->sessions->pdata[i];

      if (known->peer != NULL && known->socket == socket && port_of (known->peer) == port_of (peer))
        session = known;
    }
  if (session == NULL && bytes[2] == FL_HART_IP_INITIATE)
    {
      session = add_session (self, self->sockets[fl_sim_int (self->part, "switch_port") ? 2 : 1]);
      session->peer = g_steal_pointer (&peer);
    }
  if (session != NULL)
    {
      g_byte_array_set_size (session->received, 0);
      take (session, bytes, count);
    }
  return G_SOURCE_CONTINUE;
}

static gboolean
on_tick (gpointer data)
{
  Server *self = data;

  for (guint i = self->sessions->len; i > 0; i--)
    {
      Session *session = self->sessions->pdata[i - 1];
      g_autoptr (GByteArray) out = g_byte_array_new ();

      if (session->inactivity_us > 0 &&
          g_get_monotonic_time () > session->last_heard_us + session->inactivity_us)
        g_ptr_array_remove_index (self->sessions, i - 1);
      else if (session->is_subscribed)
        {
          append_publications (session, out);
          flush (session, out);
        }
    }
  return G_SOURCE_CONTINUE;
}

static GSocket *
bind_loopback (GSocketType type, guint16 *port, GError **error)
{
  g_autoptr (GSocket) socket = g_socket_new (G_SOCKET_FAMILY_IPV4, type, 0, error);
  g_autoptr (GSocketAddress) wanted = g_inet_socket_address_new_from_string ("127.0.0.1", *port);
  g_autoptr (GSocketAddress) bound = NULL;

  if (socket == NULL || !g_socket_bind (socket, wanted, type == G_SOCKET_TYPE_STREAM, error))
    return NULL;
  bound = g_socket_get_local_address (socket, NULL);
  *port = port_of (bound);
  return g_steal_pointer (&socket);
}

static gboolean
bind_all (Server *self, GError **error)
{
  guint16 port = fl_sim_int (self->part, "port"), any = 0;

  for (gsize i = 0; i < G_N_ELEMENTS (self->sockets); i++)
    {
      g_clear_object (&self->sockets[i]);
      self->sockets[i] = bind_loopback (i == 0 ? G_SOCKET_TYPE_STREAM : G_SOCKET_TYPE_DATAGRAM,
                                        i < 2 ? &port : &any, error);
      if (self->sockets[i] == NULL)
        return FALSE;
    }
  fl_sim_set_real (self->part, "port", port);
  return g_socket_listen (self->sockets[0], error);
}

static gboolean
start (FlSimPart *part, GError **error)
{
  Server *self = part->state = g_new (Server, 1);

  *self = (Server){ part, .sessions = g_ptr_array_new_with_free_func (free_session) };
  /* A free TCP port may be taken for UDP. */
  for (guint i = 1; !bind_all (self, i == FREE_PORT_TRIES ? error : NULL); i++)
    if (i == FREE_PORT_TRIES)
      return FALSE;
  for (gsize i = 0; i < G_N_ELEMENTS (self->sockets); i++)
    self->sources[i] = watch (self->sockets[i], i == 0 ? on_connection : on_datagram, self);
  self->timer = g_timeout_add (PUBLISH_MS, on_tick, self);
  return TRUE;
}

static void
stop (FlSimPart *part)
{
  g_autofree Server *self = g_steal_pointer (&part->state);

  if (self == NULL)
    return;
  g_clear_handle_id (&self->timer, g_source_remove);
  g_ptr_array_unref (self->sessions);
  for (gsize i = 0; i < G_N_ELEMENTS (self->sockets); i++)
    {
      g_clear_pointer (&self->sources[i], drop_source);
      g_clear_object (&self->sockets[i]);
    }
}

const FlSimKind fl_sim_server_kind = { "server", defaults, start, stop };
