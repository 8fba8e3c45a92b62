#include "fl-capture.h"

#include "fl-error.h"

#include <glib/gi18n.h>
#include <netinet/in.h>
#include <pcap/pcap.h>

#define TCP_SYN 0x02
#define MAX_EARLY_SEGMENTS 64

typedef struct
{
  guint32 sequence;
  GBytes *bytes;
} Segment;

typedef struct
{
  FlFlow flow;
  guint32 next_sequence;
  /* Segments that came before their turn. */
  GQueue early;
} Stream;

typedef struct
{
  const guint8 *data;
  gsize len;
} Span;

typedef struct
{
  /* Addresses and ports to Stream. */
  GHashTable *streams;
  guint packet;
  GFunc func;
  gpointer data;
} Capture;

gboolean
fl_capture_has_magic (const char *contents, gsize len)
{
  static const char *const magics[] = { "\xD4\xC3\xB2\xA1", "\xA1\xB2\xC3\xD4", "\x4D\x3C\xB2\xA1",
                                        "\xA1\xB2\x3C\x4D", "\x0A\x0D\x0D\x0A" };

  for (gsize i = 0; len >= 4 && i < G_N_ELEMENTS (magics); i++)
    if (memcmp (contents, magics[i], 4) == 0)
      return TRUE;
  return FALSE;
}

static guint
u16_at (Span span, gsize offset)
{
  return span.len >= offset + 2 ? span.data[offset] << 8 | span.data[offset + 1] : 0;
}

static Span
after (Span span, gsize offset)
{
  return offset <= span.len ? (Span){ span.data + offset, span.len - offset } : (Span){ span.data };
}

static void
free_segment (gpointer data)
{
  g_bytes_unref (((Segment *) data)->bytes);
  g_free (data);
}

static void
free_stream (gpointer data)
{
  Stream *stream = data;

  g_byte_array_unref (stream->flow.pending);
  g_queue_clear_full (&stream->early, free_segment);
  g_free (stream);
}

static int
compare_segments (gconstpointer a, gconstpointer b, gpointer data)
{
  return (gint32) (((const Segment *) a)->sequence - ((const Segment *) b)->sequence);
}

static void
take_in_order (Capture *self, Stream *stream)
{
  Segment *segment;

  while ((segment = g_queue_peek_head (&stream->early)) != NULL)
    {
      gint32 repeated = (gint32) (stream->next_sequence - segment->sequence);
      Span bytes = { g_bytes_get_data (segment->bytes, NULL), g_bytes_get_size (segment->bytes) };

      if (repeated < 0 && stream->early.length < MAX_EARLY_SEGMENTS)
        return;
      /* By now the missing segment is lost for good, and with it the message that it was in. */
      if (repeated < 0)
        {
          g_byte_array_set_size (stream->flow.pending, 0);
          stream->next_sequence = segment->sequence;
        }
      bytes = after (bytes, MAX (repeated, 0));
      g_byte_array_append (stream->flow.pending, bytes.data, bytes.len);
      stream->next_sequence += bytes.len;
      free_segment (g_queue_pop_head (&stream->early));
      stream->flow.packet = self->packet;
      self->func (&stream->flow, self->data);
    }
}

static void
read_tcp (Capture *self, Span addresses, Span tcp)
{
  g_autoptr (GByteArray) name = g_byte_array_new ();
  g_autoptr (GBytes) key = NULL;
  Segment segment = { (guint32) u16_at (tcp, 4) << 16 | u16_at (tcp, 6) };
  Span payload = after (tcp, (gsize) (u16_at (tcp, 12) >> 12) * 4);
  gboolean opens = (u16_at (tcp, 12) & TCP_SYN) != 0;
  Stream *stream;

  if (tcp.len < 20)
    return;
  g_byte_array_append (g_byte_array_append (name, addresses.data, addresses.len), tcp.data, 4);
  key = g_bytes_new (name->data, name->len);
  stream = g_hash_table_lookup (self->streams, key);
  if (stream == NULL || opens)
    {
      stream = g_new0 (Stream, 1);
      stream->flow.pending = g_byte_array_new ();
      stream->next_sequence = segment.sequence + opens;
      g_hash_table_insert (self->streams, g_steal_pointer (&key), stream);
    }
  if (payload.len == 0)
    return;
  segment.bytes = g_bytes_new (payload.data, payload.len);
  g_queue_insert_sorted (&stream->early, g_memdup2 (&segment, sizeof segment), compare_segments,
                         NULL);
  take_in_order (self, stream);
}

static void
read_ip (Capture *self, Span ip)
{
  gboolean is_v6 = u16_at (ip, 0) >> 12 == 6;
  gsize header = is_v6 ? 40 : (gsize) (u16_at (ip, 0) >> 8 & 0x0F) * 4;
  gsize total = is_v6 ? header + u16_at (ip, 4) : u16_at (ip, 2);
  guint protocol;
  Span inside;

  if (header < 20 || ip.len < header ||
      (!is_v6 && (u16_at (ip, 0) >> 12 != 4 || (u16_at (ip, 6) & 0x1FFF) != 0)))
    return;
  /* Ethernet pads short frames; a sender that offloads segmentation leaves the length zero. */
  inside = after ((Span){ ip.data, total > 0 ? MIN (total, ip.len) : ip.len }, header);
  protocol = ip.data[is_v6 ? 6 : 9];

  if (protocol == IPPROTO_TCP)
    read_tcp (self, is_v6 ? (Span){ ip.data + 8, 32 } : (Span){ ip.data + 12, 8 }, inside);
  else if (protocol == IPPROTO_UDP && inside.len > 8)
    {
      g_autoptr (GByteArray) datagram = g_byte_array_new ();

      g_byte_array_append (datagram, inside.data + 8, inside.len - 8);
      self->func (&(FlFlow){ self->packet, TRUE, datagram }, self->data);
    }
}

/* Where the IP header starts; beyond the packet if it holds none. */
static gsize
link_header_len (int link_type, Span packet)
{
  gsize at = 12;

  switch (link_type)
    {
    case DLT_EN10MB:
      while (u16_at (packet, at) == 0x8100 || u16_at (packet, at) == 0x88A8)
        at += 4;
      return u16_at (packet, at) == 0x0800 || u16_at (packet, at) == 0x86DD ? at + 2 : G_MAXSIZE;
    case DLT_LINUX_SLL:
      return 16;
    case DLT_LINUX_SLL2:
      return 20;
    case DLT_NULL:
    case DLT_LOOP:
      return 4;
    case DLT_RAW:
    case DLT_IPV4:
    case DLT_IPV6:
      return 0;
    default:
      return G_MAXSIZE;
    }
}

static void
finish_streams (Capture *self, GFunc unfinished)
{
  g_autoptr (GList) streams = g_hash_table_get_values (self->streams);

  for (GList *link = streams; link != NULL; link = link->next)
    {
      Stream *stream = link->data;

      while (stream->early.length > 0)
        {
          if (stream->flow.pending->len > 0)
            unfinished (&stream->flow, self->data);
          g_byte_array_set_size (stream->flow.pending, 0);
          stream->next_sequence = ((Segment *) g_queue_peek_head (&stream->early))->sequence;
          take_in_order (self, stream);
        }
      if (stream->flow.pending->len > 0)
        unfinished (&stream->flow, self->data);
    }
}

gboolean
fl_capture_read (const char *path, GFunc func, GFunc unfinished, gpointer data, GError **error)
{
  g_autoptr (GHashTable) streams = g_hash_table_new_full (
      g_bytes_hash, g_bytes_equal, (GDestroyNotify) g_bytes_unref, free_stream);
  Capture self = { streams, 0, func, data };
  char reason[PCAP_ERRBUF_SIZE];
  pcap_t *file = pcap_open_offline (path, reason);
  struct pcap_pkthdr *header;
  const guint8 *bytes;
  int status;

  if (file == NULL)
    return fl_fail (error, FL_ERROR_INVALID, "%s: %s", path, reason);
  while ((status = pcap_next_ex (file, &header, &bytes)) == 1)
    {
      Span packet = { bytes, header->caplen };

      self.packet++;
      read_ip (&self, after (packet, link_header_len (pcap_datalink (file), packet)));
    }
  finish_streams (&self, unfinished);
  if (status == PCAP_ERROR)
    fl_fail (error, FL_ERROR_INVALID, _ ("%s, packet %u: %s"), path, self.packet + 1,
             pcap_geterr (file));
  pcap_close (file);
  return status != PCAP_ERROR;
}
