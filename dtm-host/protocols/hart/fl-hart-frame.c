#include "fl-hart-frame.h"

#include <string.h>

#define DELIMITER_LONG 0x80
#define DELIMITER_PHYSICAL_LAYER 0x18
#define DELIMITER_KIND 0x07
#define ADDRESS_PRIMARY 0x80
#define ADDRESS_BURST 0x40
#define ADDRESS_BITS 0x3F
#define COMMAND_EXTENDED 31
#define COMMUNICATION_ERROR 0x80
#define PREAMBLES_NEEDED 2
#define SHORTEST_IDENTITY 12
#define LAST_UNIQUE_ID 0x3FFFFFFFFF

FlHartAddress
fl_hart_address_short (guint8 poll_address)
{
  return (FlHartAddress){ .bytes = { poll_address & ADDRESS_BITS } };
}

gboolean
fl_hart_address_from_identity (const guint8 *identity, gsize len, FlHartAddress *out)
{
  if (len < SHORTEST_IDENTITY)
    return FALSE;

  *out = (FlHartAddress){
    .is_long = TRUE,
    .bytes = { identity[1] & ADDRESS_BITS, identity[2], identity[9], identity[10], identity[11] },
  };
  return TRUE;
}

FlHartAddress
fl_hart_address_long (guint16 expanded_type, guint32 device_id)
{
  return (FlHartAddress){
    .is_long = TRUE,
    .bytes = { expanded_type >> 8 & ADDRESS_BITS, expanded_type, device_id >> 16, device_id >> 8,
               device_id },
  };
}

gboolean
fl_hart_address_parse (const char *hex, FlHartAddress *out)
{
  guint64 id;

  if (strlen (hex) != 2UL * FL_HART_UNIQUE_ID_LEN ||
      !g_ascii_string_to_unsigned (hex, 16, 1, LAST_UNIQUE_ID, &id, NULL))
    return FALSE;
  *out = fl_hart_address_long (id >> 24, id & 0xFFFFFF);
  return TRUE;
}

static gsize
address_len (gboolean is_long)
{
  return is_long ? FL_HART_UNIQUE_ID_LEN : 1;
}

gboolean
fl_hart_address_equal (const FlHartAddress *a, const FlHartAddress *b)
{
  return a->is_long == b->is_long && memcmp (a->bytes, b->bytes, address_len (a->is_long)) == 0;
}

FlHartFrame
fl_hart_request (const FlHartAddress *address, guint16 command, const guint8 *data, gsize len)
{
  FlHartFrame frame = {
    .kind = FL_HART_STX,
    .primary = TRUE,
    .address = *address,
    .extended = command > G_MAXUINT8,
    .command = command,
    .data_len = len,
  };

  g_assert (len <= (frame.extended ? FL_HART_MAX_DATA - 2 : FL_HART_MAX_DATA));
  if (len > 0)
    memcpy (frame.data, data, len);
  return frame;
}

gboolean
fl_hart_frame_answers (const FlHartFrame *reply, const FlHartFrame *request)
{
  /* A device that does not know command 31 refuses it without the number behind it. */
  gboolean bare_refusal = request->extended && !reply->extended &&
                          reply->command == COMMAND_EXTENDED && reply->response_code != 0;

  return reply->kind == FL_HART_ACK && reply->primary == request->primary &&
         fl_hart_address_equal (&reply->address, &request->address) &&
         (bare_refusal ||
          (reply->command == request->command && reply->extended == request->extended));
}

static guint8
check_byte (const guint8 *buf, gsize len)
{
  guint8 parity = 0;

  for (gsize i = 0; i < len; i++)
    parity ^= buf[i];
  return parity;
}

gsize
fl_hart_frame_encode (const FlHartFrame *frame, guint8 *out)
{
  gsize count = (frame->kind == FL_HART_STX ? 0 : 2) + (frame->extended ? 2 : 0) + frame->data_len;
  gsize len = 1 + address_len (frame->address.is_long);

  g_assert (count <= FL_HART_MAX_DATA);
  out[0] = frame->kind | (frame->address.is_long ? DELIMITER_LONG : 0);
  memcpy (out + 1, frame->address.bytes, len - 1);
  out[1] = (out[1] & ADDRESS_BITS) | (frame->primary ? ADDRESS_PRIMARY : 0) |
           (frame->burst ? ADDRESS_BURST : 0);
  out[len++] = frame->extended ? COMMAND_EXTENDED : frame->command;
  out[len++] = count;
  if (frame->kind != FL_HART_STX)
    {
      out[len++] = frame->response_code;
      out[len++] = frame->device_status;
    }
  if (frame->extended)
    {
      out[len++] = frame->command >> 8;
      out[len++] = frame->command & 0xFF;
    }
  memcpy (out + len, frame->data, frame->data_len);
  len += frame->data_len;
  out[len] = check_byte (out, len);
  return len + 1;
}

GBytes *
fl_hart_frame_to_bytes (const FlHartFrame *frame)
{
  guint8 buf[FL_HART_MAX_FRAME];

  return g_bytes_new (buf, fl_hart_frame_encode (frame, buf));
}

static gboolean
is_delimiter (guint8 byte)
{
  guint8 kind = byte & DELIMITER_KIND;

  return (byte & DELIMITER_PHYSICAL_LAYER) == 0 &&
         (kind == FL_HART_BACK || kind == FL_HART_STX || kind == FL_HART_ACK);
}

static void
read_body (FlHartFrame *frame, const guint8 *body, gsize count)
{
  if (frame->kind != FL_HART_STX)
    {
      frame->response_code = body[0];
      frame->device_status = body[1];
      body += 2;
      count -= 2;
    }
  if (frame->command == COMMAND_EXTENDED && count >= 2 &&
      !(frame->response_code & COMMUNICATION_ERROR))
    {
      frame->extended = TRUE;
      frame->command = body[0] << 8 | body[1];
      body += 2;
      count -= 2;
    }
  memcpy (frame->data, body, count);
  frame->data_len = count;
}

FlHartParse
fl_hart_frame_decode (const guint8 *buf, gsize len, FlHartFrame *out, gsize *used)
{
  gboolean is_long;
  gsize head, count;

  if (len == 0 || !is_delimiter (buf[0]))
    return FL_HART_PARSE_NO_FRAME;

  /* Delimiter, address, expansion bytes, command, byte count. */
  is_long = (buf[0] & DELIMITER_LONG) != 0;
  head = 1 + address_len (is_long) + (buf[0] >> 5 & 3) + 2;
  if (len < head || len < head + buf[head - 1] + 1)
    return FL_HART_PARSE_TRUNCATED;

  count = buf[head - 1];
  if (used != NULL)
    *used = head + count + 1;
  if (check_byte (buf, head + count + 1) != 0)
    return FL_HART_PARSE_CHECKSUM;
  if ((buf[0] & DELIMITER_KIND) != FL_HART_STX && count < 2)
    return FL_HART_PARSE_NO_STATUS;

  *out = (FlHartFrame){
    .kind = buf[0] & DELIMITER_KIND,
    .primary = (buf[1] & ADDRESS_PRIMARY) != 0,
    .burst = (buf[1] & ADDRESS_BURST) != 0,
    .address.is_long = is_long,
    .command = buf[head - 2],
  };
  memcpy (out->address.bytes, buf + 1, address_len (is_long));
  out->address.bytes[0] &= ADDRESS_BITS;
  read_body (out, buf + head, count);
  return FL_HART_PARSE_OK;
}

gboolean
fl_hart_frame_from_bytes (GBytes *bytes, FlHartFrame *out)
{
  gsize len, used;
  const guint8 *buf = g_bytes_get_data (bytes, &len);

  return fl_hart_frame_decode (buf, len, out, &used) == FL_HART_PARSE_OK && used == len;
}

FlHartParse
fl_hart_receiver_push (FlHartReceiver *self, guint8 byte, FlHartFrame *out)
{
  FlHartParse verdict;

  if (self->len == 0 && (self->preambles < PREAMBLES_NEEDED || !is_delimiter (byte)))
    {
      self->preambles = byte == FL_HART_PREAMBLE ? self->preambles + 1 : 0;
      return FL_HART_PARSE_NO_FRAME;
    }

  self->bytes[self->len++] = byte;
  verdict = fl_hart_frame_decode (self->bytes, self->len, out, NULL);
  if (verdict != FL_HART_PARSE_TRUNCATED)
    self->len = self->preambles = 0;
  return verdict;
}
