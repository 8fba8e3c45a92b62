#include "fl-ip-tls.h"

#include <gnutls/dtls.h>
#include <gnutls/gnutls.h>

/* HART-IP's three suites with a pre-shared key, and nothing else. */
#define PRIORITIES                                                                                 \
  "NONE:+VERS-TLS1.2:+VERS-DTLS1.2:+PSK:+AES-128-GCM:+AES-128-CCM:+AES-128-CBC:+AEAD:+SHA256:"     \
  "+COMP-NULL:+SIGN-ALL"
/* DTLS repeats a lost flight only when it is called. */
#define HANDSHAKE_STEP_US (100 * G_TIME_SPAN_MILLISECOND)
#define FLIGHTS_IN_A_TIMEOUT 4
#define LONGEST_RECORD 16384

struct FlIpTls
{
  gnutls_session_t session;
  gnutls_psk_client_credentials_t credentials;
  gboolean is_established;
};

static gssize
check (gssize result, GError **error)
{
  if (result >= 0)
    return result;
  g_set_error_literal (error, G_IO_ERROR,
                       gnutls_error_is_fatal ((int) result) ? G_IO_ERROR_FAILED
                                                            : G_IO_ERROR_WOULD_BLOCK,
                       gnutls_strerror ((int) result));
  return -1;
}

static int
configure (FlIpTls *self, GSocket *socket, const char *identity, GBytes *key)
{
  gboolean datagrams = g_socket_get_socket_type (socket) == G_SOCKET_TYPE_DATAGRAM;
  gnutls_datum_t secret = { (guint8 *) g_bytes_get_data (key, NULL), g_bytes_get_size (key) };
  int result =
      gnutls_init (&self->session, GNUTLS_CLIENT | GNUTLS_NONBLOCK | GNUTLS_NO_SIGNAL |
                                       GNUTLS_NO_TICKETS | (datagrams ? GNUTLS_DATAGRAM : 0));

  if (result >= 0)
    result = gnutls_priority_set_direct (self->session, PRIORITIES, NULL);
  if (result >= 0)
    result = gnutls_psk_allocate_client_credentials (&self->credentials);
  if (result >= 0)
    result = gnutls_psk_set_client_credentials (self->credentials, identity, &secret,
                                                GNUTLS_PSK_KEY_RAW);
  if (result >= 0)
    result = gnutls_credentials_set (self->session, GNUTLS_CRD_PSK, self->credentials);
  if (result >= 0)
    gnutls_transport_set_int (self->session, g_socket_get_fd (socket));
  return result;
}

static int
shake_hands (FlIpTls *self, GSocket *socket, gint64 timeout_us)
{
  gint64 deadline_us = g_get_monotonic_time () + timeout_us;
  guint timeout_ms = timeout_us / G_TIME_SPAN_MILLISECOND;
  int result;

  gnutls_dtls_set_timeouts (self->session, timeout_ms / FLIGHTS_IN_A_TIMEOUT, timeout_ms);
  while ((result = gnutls_handshake (self->session)) < 0 && !gnutls_error_is_fatal (result))
    {
      if (g_get_monotonic_time () >= deadline_us)
        return GNUTLS_E_TIMEDOUT;
      g_socket_condition_timed_wait (socket, G_IO_IN, HANDSHAKE_STEP_US, NULL, NULL);
    }
  return result;
}

FlIpTls *
fl_ip_tls_start (GSocket *socket, const char *identity, GBytes *key, gint64 timeout_us,
                 GError **error)
{
  FlIpTls *self = g_new0 (FlIpTls, 1);

  self->is_established = check (configure (self, socket, identity, key), error) >= 0 &&
                         check (shake_hands (self, socket, timeout_us), error) >= 0;
  if (!self->is_established)
    g_clear_pointer (&self, fl_ip_tls_free);
  return self;
}

void
fl_ip_tls_free (FlIpTls *self)
{
  if (self->is_established)
    gnutls_bye (self->session, GNUTLS_SHUT_WR);
  g_clear_pointer (&self->session, gnutls_deinit);
  g_clear_pointer (&self->credentials, gnutls_psk_free_client_credentials);
  g_free (self);
}

gssize
fl_ip_tls_send (FlIpTls *self, const char *data, gsize len, GError **error)
{
  return check (gnutls_record_send (self->session, data, len), error);
}

gssize
fl_ip_tls_receive (FlIpTls *self, char *buf, gsize len, GError **error)
{
  gssize count = check (gnutls_record_recv (self->session, buf, len), error), more;

  /* A datagram may hold further records, of which the socket shows nothing any more. */
  while (count > 0 && len - count >= LONGEST_RECORD &&
         (more = gnutls_record_recv (self->session, buf + count, len - count)) > 0)
    count += more;
  return count;
}
