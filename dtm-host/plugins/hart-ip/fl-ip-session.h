/* A HART-IP version 1 session over a TCP or UDP socket. */
#pragma once

#include "fl-hart-channel.h"

typedef struct
{
  /* The server, for messages. */
  char *name;

  /*< private >*/
  GSocket *socket;
  /* Where datagrams go; NULL over TCP. */
  GInetSocketAddress *server;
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
gboolean fl_ip_session_open (FlIpSession *self, int fd, const char *peer, gint64 timeout_us,
                             guint retries, GError **error);
void fl_ip_session_close (FlIpSession *self);

/* Logs what the server publishes, and keeps the session alive. */
gboolean fl_ip_session_tend (FlIpSession *self, gint64 *due_us, GError **error);

FlHartOutcome fl_ip_session_pass_through (FlIpSession *self, const FlHartFrame *request,
                                          FlHartFrame *reply, GError **error);
