#include "fl-hart-ip.h"

#include <glib/gi18n-lib.h>

FlHartParse
fl_hart_ip_decode (const guint8 *buf, gsize len, FlHartIpMessage *out)
{
  gsize total;
  guint8 type;

  if (len > 0 && buf[0] != 1 && buf[0] != 2)
    return FL_HART_PARSE_NO_FRAME;
  if (len < FL_HART_IP_HEADER_LEN)
    return FL_HART_PARSE_TRUNCATED;

  type = buf[1] & 0x0F;
  total = buf[6] << 8 | buf[7];
  if (total < FL_HART_IP_HEADER_LEN || (type > FL_HART_IP_ERROR && type != FL_HART_IP_NAK))
    return FL_HART_PARSE_NO_FRAME;
  if (len < total)
    return FL_HART_PARSE_TRUNCATED;

  *out = (FlHartIpMessage){
    .version = buf[0],
    .type = type,
    .id = buf[2],
    .status = buf[3],
    .sequence = buf[4] << 8 | buf[5],
    .body = buf + FL_HART_IP_HEADER_LEN,
    .body_len = total - FL_HART_IP_HEADER_LEN,
  };
  return FL_HART_PARSE_OK;
}

GBytes *
fl_hart_ip_encode (const FlHartIpMessage *message)
{
  gsize total = FL_HART_IP_HEADER_LEN + message->body_len;
  const guint8 header[] = {
    message->version,         message->type, message->id,  message->status, message->sequence >> 8,
    message->sequence & 0xFF, total >> 8,    total & 0xFF,
  };
  GByteArray *bytes = g_byte_array_sized_new (total);

  g_byte_array_append (bytes, header, sizeof header);
  if (message->body_len > 0)
    g_byte_array_append (bytes, message->body, message->body_len);
  return g_byte_array_free_to_bytes (bytes);
}

void
fl_hart_ip_session_encode (guint32 inactivity_ms, guint8 out[FL_HART_IP_SESSION_LEN])
{
  guint32 big_endian = GUINT32_TO_BE (inactivity_ms);

  out[0] = 1;
  memcpy (out + 1, &big_endian, sizeof big_endian);
}

gboolean
fl_hart_ip_session_decode (const FlHartIpMessage *message, guint32 *inactivity_ms)
{
  guint32 big_endian;

  if (message->id != FL_HART_IP_INITIATE || message->body_len < FL_HART_IP_SESSION_LEN)
    return FALSE;
  memcpy (&big_endian, message->body + 1, sizeof big_endian);
  *inactivity_ms = GUINT32_FROM_BE (big_endian);
  return TRUE;
}

const char *
fl_hart_ip_refusal (const FlHartIpMessage *message)
{
  switch (message->status)
    {
    case 0:
    case 8:
    case 14:
    case 30:
      return message->type >= FL_HART_IP_ERROR ? _ ("it does not serve this request") : NULL;
    case 2:
      return _ ("it does not accept this master type");
    case 5:
      return _ ("the request is too short");
    case 9:
      return _ ("its security is not set up");
    case 15:
      return _ ("all its sessions are in use");
    case 16:
      return _ ("access is restricted");
    default:
      return _ ("it reports an error of its own");
    }
}
