/* A device that answers from recorded exchanges. */
#include "fl-hart-command.h"
#include "fl-hart-ip.h"
#include "fl-hart-status.h"
#include "fl-sim.h"

#include <glib/gi18n.h>

typedef struct
{
  FlHartFrame request;
  FlHartFrame reply;
  /* As it was heard, and where the frame lies in it. */
  GByteArray *wire;
  gsize start, end;
} Exchange;

struct FlSimReplay
{
  GArray *exchanges;
  /* A write that is replayed moves this past itself, so that later reads show its effect. */
  guint position;
};

static void
clear_exchange (gpointer data)
{
  g_byte_array_unref (((Exchange *) data)->wire);
}

void
fl_sim_replay_free (FlSimReplay *self)
{
  g_array_unref (self->exchanges);
  g_free (self);
}

static GByteArray *
read_hex (JsonNode *entry, const char *name)
{
  JsonNode *member = JSON_NODE_HOLDS_OBJECT (entry)
                         ? json_object_get_member (json_node_get_object (entry), name)
                         : NULL;
  const char *hex =
      member != NULL && JSON_NODE_HOLDS_VALUE (member) ? json_node_get_string (member) : NULL;
  GByteArray *bytes = g_byte_array_new ();

  fl_sim_append_hex (bytes, hex != NULL ? hex : "");
  return bytes;
}

static gboolean
find_frame (const GByteArray *wire, FlHartFrame *frame, gsize *start, gsize *end)
{
  FlHartReceiver receiver = { .preambles = 2 };

  for (guint i = 0; i < wire->len; i++)
    {
      gsize held = receiver.len;

      if (fl_hart_receiver_push (&receiver, wire->data[i], frame) == FL_HART_PARSE_OK)
        {
          *start = i - held;
          *end = i + 1;
          return TRUE;
        }
    }
  return FALSE;
}

/* Takes @wire. Damaged answers and silences teach nothing about the device. */
static void
add_exchange (FlSimReplay *self, const GByteArray *sent, GByteArray *wire)
{
  Exchange exchange = { .wire = wire };
  gsize start, end;

  if (!find_frame (wire, &exchange.reply, &exchange.start, &exchange.end) ||
      exchange.reply.kind != FL_HART_ACK)
    {
      g_byte_array_unref (wire);
      return;
    }
  if (!find_frame (sent, &exchange.request, &start, &end))
    exchange.request = fl_hart_request (&exchange.reply.address, exchange.reply.command, NULL, 0);
  g_array_append_val (self->exchanges, exchange);
}

/* An entry is an exchange with "tx" and "rx", or one HART-IP message as "hex". */
static void
read_entries (FlSimReplay *self, JsonArray *entries)
{
  g_autoptr (GByteArray) last_request = g_byte_array_new ();

  for (guint i = 0; i < json_array_get_length (entries); i++)
    {
      JsonNode *entry = json_array_get_element (entries, i);
      g_autoptr (GByteArray) sent = read_hex (entry, "tx");
      g_autoptr (GByteArray) whole = read_hex (entry, "hex");
      FlHartIpMessage message;

      if (fl_hart_ip_decode (whole->data, whole->len, &message) != FL_HART_PARSE_OK)
        add_exchange (self, sent, read_hex (entry, "rx"));
      else if (message.id == FL_HART_IP_PASS_THROUGH && message.type == FL_HART_IP_REQUEST)
        g_byte_array_append (g_byte_array_set_size (last_request, 0), message.body,
                             message.body_len);
      else if (message.id == FL_HART_IP_PASS_THROUGH)
        add_exchange (self, last_request,
                      g_byte_array_append (g_byte_array_new (), message.body, message.body_len));
    }
}

FlSimReplay *
fl_sim_replay_load (const char *path, GError **error)
{
  static const char *const lists[] = { "exchanges", "messages" };
  g_autoptr (JsonParser) parser = json_parser_new ();
  FlSimReplay *self;
  JsonNode *root;

  if (!json_parser_load_from_file (parser, path, error))
    return NULL;
  root = json_parser_get_root (parser);
  self = g_new0 (FlSimReplay, 1);
  self->exchanges = g_array_new (FALSE, FALSE, sizeof (Exchange));
  g_array_set_clear_func (self->exchanges, clear_exchange);
  for (gsize i = 0; root != NULL && JSON_NODE_HOLDS_OBJECT (root) && i < G_N_ELEMENTS (lists); i++)
    {
      JsonNode *list = json_object_get_member (json_node_get_object (root), lists[i]);

      if (list != NULL && JSON_NODE_HOLDS_ARRAY (list))
        read_entries (self, json_node_get_array (list));
    }
  if (self->exchanges->len > 0)
    return self;
  fl_sim_replay_free (self);
  fl_fail (error, FL_ERROR_INVALID, _ ("%s holds no recorded answer"), path);
  return NULL;
}

/* The first from the present position on, with the same data if there is any such. */
static const Exchange *
choose (FlSimReplay *self, const FlHartFrame *request, gboolean *knows_address)
{
  gboolean reads = fl_hart_request_only_reads (request);
  const Exchange *similar = NULL;

  for (guint n = 0; n < self->exchanges->len; n++)
    {
      guint i = (self->position + n) % self->exchanges->len;
      const Exchange *exchange = &g_array_index (self->exchanges, Exchange, i);

      if (!fl_hart_address_equal (&exchange->request.address, &request->address))
        continue;
      *knows_address = TRUE;
      if (exchange->request.command != request->command)
        continue;
      if (exchange->request.data_len == request->data_len &&
          memcmp (exchange->request.data, request->data, request->data_len) == 0)
        {
          self->position = reads ? self->position : i;
          return exchange;
        }
      if (similar == NULL && reads)
        similar = exchange;
    }
  return similar;
}

GBytes *
fl_sim_replay_answer (FlSimReplay *self, const FlHartFrame *request, gboolean with_preambles,
                      gboolean ignore_unknown)
{
  gboolean knows_address = FALSE;
  const Exchange *exchange = choose (self, request, &knows_address);
  FlHartFrame reply = exchange != NULL ? exchange->reply : *request;
  guint8 bytes[FL_HART_MAX_FRAME];
  GByteArray *wire;

  if (!knows_address || (exchange == NULL && ignore_unknown))
    return NULL;
  if (exchange == NULL)
    {
      reply.kind = FL_HART_ACK;
      reply.response_code = FL_HART_CODE_NOT_IMPLEMENTED;
      reply.device_status =
          g_array_index (self->exchanges, Exchange, self->exchanges->len - 1).reply.device_status;
      reply.data_len = 0;
    }
  /* The one change to a recording: it answers whichever master asks. */
  reply.primary = request->primary;

  wire = g_byte_array_new ();
  if (with_preambles && exchange != NULL && exchange->start > 0)
    g_byte_array_append (wire, exchange->wire->data, exchange->start);
  else if (with_preambles)
    fl_sim_append_hex (wire, "ffffffffff");
  g_byte_array_append (wire, bytes, fl_hart_frame_encode (&reply, bytes));
  if (with_preambles && exchange != NULL)
    g_byte_array_append (wire, exchange->wire->data + exchange->end,
                         exchange->wire->len - exchange->end);
  return g_byte_array_free_to_bytes (wire);
}
