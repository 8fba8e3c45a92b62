#include "fl-hart-wrap.h"

#include "fl-hart-command.h"
#include "fl-hart-status.h"

#include <string.h>

static gsize
route_len (const FlHartFrame *outer)
{
  return outer->kind == FL_HART_STX ? 3 : 2;
}

gboolean
fl_hart_wrap (const FlHartFrame *inner, const FlHartRoute *route, FlHartFrame *outer)
{
  const guint8 head[] = { route->card, route->channel, route->preambles };
  gsize room = FL_HART_MAX_DATA - (outer->kind == FL_HART_STX ? 0 : 2) - (outer->extended ? 2 : 0);
  guint8 bytes[FL_HART_MAX_FRAME];
  /* The inner frame has no check byte. */
  gsize len = fl_hart_frame_encode (inner, bytes) - 1;

  if (route_len (outer) + len > room)
    return FALSE;
  memcpy (outer->data, head, route_len (outer));
  memcpy (outer->data + route_len (outer), bytes, len);
  outer->data_len = route_len (outer) + len;
  return TRUE;
}

gboolean
fl_hart_unwrap (const FlHartFrame *outer, FlHartRoute *route, FlHartFrame *inner)
{
  gboolean is_request = outer->kind == FL_HART_STX;
  guint8 bytes[FL_HART_MAX_FRAME], check = 0;
  gsize len = 0, used;

  if (outer->command != FL_HART_SEND_TO_SUB_DEVICE || outer->data_len < route_len (outer) ||
      !fl_hart_code_has_data (outer->response_code))
    return FALSE;
  for (gsize i = route_len (outer); i < outer->data_len; i++)
    {
      bytes[len++] = outer->data[i];
      check ^= outer->data[i];
    }
  bytes[len++] = check;

  *route = (FlHartRoute){ outer->data[0], outer->data[1], is_request ? outer->data[2] : 0 };
  /* Bytes behind a request could be anything to the I/O system, even a write. */
  return fl_hart_frame_decode (bytes, len, inner, &used) == FL_HART_PARSE_OK &&
         (inner->kind == FL_HART_STX) == is_request && (used == len || !is_request);
}
