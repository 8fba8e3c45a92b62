/* A HART-IP session over a TCP or UDP socket: version 1 in clear, or version 2 encrypted. */
#pragma once

#include "fl-hart-channel.h"
#include "fl-ip-tls.h"

typedef struct
{
  gint64 timeout_us;
  guint retries;
  /* With a key the session is version 2, or fails. */
  GBytes *key;
  const char *identity;
} FlIpSettings;

typedef struct
{
  /* The server, for messages. */
  char *name;

  /*< private >*/
  GSocket *socket;
  /* Where datagrams go; NULL over TCP. */
  GInetSocketAddress *server;
  guint8 version;
  /* NULL until the handshake is done. */
  FlIpTls *tls;
  gboolean is_open;
  gint64 timeout_us;
  guint16 sequence;
  gint64 keep_alive_us;
  gint64 last_sent_us;
  GByteArray *received;
  /* The response that the last request drew. */
  GBytes *response;
} FlIpSession;

/* @peer is "address port". Close the session whatever this returns. */
gboolean fl_ip_session_open (FlIpSession *self, int fd, const char *peer,
                             const FlIpSettings *settings, GError **error);
void fl_ip_session_close (FlIpSession *self);

/* Logs what the server publishes, and keeps the session alive. */
gboolean fl_ip_session_tend (FlIpSession *self, gint64 *due_us, GError **error);

FlHartOutcome fl_ip_session_pass_through (FlIpSession *self, const FlHartFrame *request,
                                          FlHartFrame *reply, GError **error);
