#include "fl-endpoint.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gi18n-lib.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#define CONNECT_TIMEOUT_S 5
#define MAX_KEY_LEN 256
#define MAX_KEY_FILE_LEN 4096

static int
fail_port (const char *path, int cause, GError **error)
{
  if (cause == ENOTTY)
    fl_fail (error, FL_ERROR_INVALID, _ ("The port %s is not a terminal device"), path);
  else if (cause == EACCES || cause == EPERM)
    fl_fail (
        error, FL_ERROR_CHANNEL,
        _ ("You lack the permission to use %s. Join the “dialout” group (sudo usermod -aG dialout $USER) and log in again."),
        path);
  else if (cause == ENOENT)
    fl_fail (error, FL_ERROR_CHANNEL, _ ("The port %s does not exist. Is the adapter plugged in?"),
             path);
  else if (cause == EWOULDBLOCK || cause == EBUSY)
    fl_fail (error, FL_ERROR_CHANNEL, _ ("The port %s is in use by another program or node"), path);
  else
    fl_fail (error, FL_ERROR_CHANNEL, _ ("The port %s cannot be opened: %s"), path,
             g_strerror (cause));
  return -1;
}

/* Merely opening some devices acts, as a watchdog's does, so ask the kernel what this one is. */
static gboolean
may_be_terminal (const struct stat *status)
{
  g_autofree char *link = g_strdup_printf ("/sys/dev/char/%u:%u/subsystem", major (status->st_rdev),
                                           minor (status->st_rdev));
  g_autofree char *subsystem = g_file_read_link (link, NULL);

  return S_ISCHR (status->st_mode) && (subsystem == NULL || g_str_has_suffix (subsystem, "/tty"));
}

static int
open_port (const char *path, GError **error)
{
  struct stat status;
  int fd, cause;

  if (stat (path, &status) != 0)
    return fail_port (path, errno, error);
  if (!may_be_terminal (&status))
    return fail_port (path, ENOTTY, error);
  fd = open (path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
  if (fd < 0)
    return fail_port (path, errno, error);
  if (isatty (fd) && flock (fd, LOCK_EX | LOCK_NB) == 0)
    return fd;

  cause = errno == EWOULDBLOCK ? EBUSY : ENOTTY;
  close (fd);
  return fail_port (path, cause, error);
}

/* A datagram socket stays unconnected, because a server may move the session to another port. */
static GSocket *
open_socket (GSocketAddress *address, gboolean datagrams, GCancellable *cancellable, GError **error)
{
  g_autoptr (GSocket) socket = g_socket_new (
      g_socket_address_get_family (address),
      datagrams ? G_SOCKET_TYPE_DATAGRAM : G_SOCKET_TYPE_STREAM, G_SOCKET_PROTOCOL_DEFAULT, error);

  if (socket == NULL || datagrams)
    return g_steal_pointer (&socket);
  g_socket_set_timeout (socket, CONNECT_TIMEOUT_S);
  g_socket_set_option (socket, IPPROTO_TCP, TCP_NODELAY, 1, NULL);
  return g_socket_connect (socket, address, cancellable, error) ? g_steal_pointer (&socket) : NULL;
}

static int
open_network (const char *host, FlValues *dataset, GCancellable *cancellable, char **peer,
              GError **error)
{
  guint16 port = fl_values_get_integer (dataset, "port", 0);
  gboolean datagrams = g_strcmp0 (fl_values_get_text (dataset, "transport"), "udp") == 0;
  g_autoptr (GResolver) resolver = g_resolver_get_default ();
  g_autoptr (GError) failure = NULL;
  g_autolist (GInetAddress) addresses =
      g_resolver_lookup_by_name (resolver, host, cancellable, &failure);

  for (GList *link = addresses; link != NULL; link = link->next)
    {
      g_autoptr (GSocketAddress) address = g_inet_socket_address_new (link->data, port);
      g_autofree char *numbers = g_inet_address_to_string (link->data);
      g_autoptr (GSocket) socket = NULL;

      /* Datagrams cannot try one address after another, and field devices mostly speak IPv4. */
      if (datagrams && link->next != NULL &&
          g_inet_address_get_family (link->data) != G_SOCKET_FAMILY_IPV4)
        continue;
      g_clear_error (&failure);
      socket = open_socket (address, datagrams, cancellable, &failure);
      if (socket != NULL)
        {
          *peer = g_strdup_printf ("%s %u", numbers, port);
          return fcntl (g_socket_get_fd (socket), F_DUPFD_CLOEXEC, 0);
        }
    }
  if (fl_carry_on (cancellable, error))
    fl_fail (error, FL_ERROR_CHANNEL, _ ("%s cannot be reached at port %u: %s"), host, port,
             failure->message);
  return -1;
}

int
fl_endpoint_open (const char *kind, FlValues *dataset, GCancellable *cancellable, char **peer,
                  GError **error)
{
  gboolean is_serial = g_str_equal (kind, "serial");
  const char *item = is_serial ? "port" : "host";
  const char *place = fl_values_get_text (dataset, item);

  if (place == NULL || *place == '\0')
    {
      fl_fail (error, FL_ERROR_INVALID, _ ("The channel has no “%s” yet; set one first"), item);
      return -1;
    }
  if (!is_serial)
    return open_network (place, dataset, cancellable, peer, error);
  *peer = g_strdup (place);
  return open_port (place, error);
}

/* Returns the key's length, or zero if @text is anything but whole bytes in hex and white space. */
static gsize
parse_key (const char *text, gsize len, guint8 key[MAX_KEY_LEN])
{
  gsize digits = 0;

  for (gsize i = 0; i < len; i++)
    {
      if (g_ascii_isspace (text[i]))
        continue;
      if (!g_ascii_isxdigit (text[i]) || digits / 2 == MAX_KEY_LEN)
        return 0;
      key[digits / 2] = key[digits / 2] << 4 | g_ascii_xdigit_value (text[i]);
      digits++;
    }
  return digits % 2 == 0 ? digits / 2 : 0;
}

static GVariant *
read_key (const char *path, GError **error)
{
  g_autoptr (GError) failure = NULL;
  g_autofree char *text = NULL;
  guint8 key[MAX_KEY_LEN] = { 0 };
  struct stat status;
  gsize len = 0;

  /* A device or a pipe is not even opened. */
  if ((stat (path, &status) != 0 ||
       (S_ISREG (status.st_mode) && status.st_size <= MAX_KEY_FILE_LEN)) &&
      !g_file_get_contents (path, &text, &len, &failure))
    {
      fl_fail (error, FL_ERROR_CHANNEL, _ ("The key cannot be read: %s"), failure->message);
      return NULL;
    }
  len = parse_key (text, len, key);
  if (len > 0)
    return g_variant_new_fixed_array (G_VARIANT_TYPE_BYTE, key, len, 1);
  fl_fail (error, FL_ERROR_INVALID,
           _ ("%s must be a file with a key of 1 to %d bytes in hex, and nothing else"), path,
           MAX_KEY_LEN);
  return NULL;
}

FlValues *
fl_endpoint_add_key (FlValues *dataset, GError **error)
{
  const char *path = fl_values_get_text (dataset, "key_file");
  gboolean has_key = path != NULL && *path != '\0';
  GVariant *key = has_key ? read_key (path, error) : NULL;
  FlValues *copy;

  if (has_key && key == NULL)
    return NULL;
  copy = fl_values_copy (dataset);
  fl_values_set (copy, "key", key);
  return copy;
}
