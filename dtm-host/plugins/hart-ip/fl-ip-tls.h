/* TLS 1.2 or DTLS 1.2 with a pre-shared key, as HART-IP version 2 wants it. */
#pragma once

#include <gio/gio.h>

typedef struct FlIpTls FlIpTls;

/* Shakes hands over @socket, which is connected, does not block, and outlives the result. */
FlIpTls *fl_ip_tls_start (GSocket *socket, const char *identity, GBytes *key, gint64 timeout_us,
                          GError **error);
void fl_ip_tls_free (FlIpTls *self);

/* Like g_socket_send() and g_socket_receive(). A record always fits into 64 KiB. */
gssize fl_ip_tls_send (FlIpTls *self, const char *data, gsize len, GError **error);
gssize fl_ip_tls_receive (FlIpTls *self, char *buf, gsize len, GError **error);
