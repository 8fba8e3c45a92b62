/* What a simulated device does for the devices behind it. */
#include "fl-hart-command.h"
#include "fl-hart-status.h"
#include "fl-hart-wrap.h"
#include "fl-sim.h"

#define CODE_NO_SUB_DEVICE 9

gboolean
fl_sim_is_gateway (FlSimPart *self)
{
  return self->kind == &fl_sim_device_kind && fl_sim_int (self, "max_cards") > 0;
}

/* The gateway itself comes first. */
static GPtrArray *
list_present (FlSimPart *self)
{
  GPtrArray *list = g_ptr_array_new ();

  g_ptr_array_add (list, self);
  for (guint i = 0; i < self->devices->len; i++)
    if (!fl_sim_int (self->devices->pdata[i], "absent"))
      g_ptr_array_add (list, self->devices->pdata[i]);
  return list;
}

/* Without a @route, every loop hears the request. FALSE if no sound answer comes. */
static gboolean
ask (FlSimPart *self, const FlHartRoute *route, const FlHartFrame *request, FlHartFrame *reply)
{
  for (guint i = 0; i < self->devices->len; i++)
    {
      FlSimPart *child = self->devices->pdata[i];
      g_autoptr (GBytes) answer = NULL;

      if (route == NULL || (route->card == fl_sim_int (child, "card") &&
                            route->channel == fl_sim_int (child, "channel") &&
                            route->preambles >= fl_sim_int (child, "request_preambles")))
        answer = fl_sim_device_answer (child, request, -1);
      if (answer != NULL)
        return fl_hart_frame_from_bytes (answer, reply);
    }
  return FALSE;
}

/* The code of a delayed response, or zero once the request has been repeated often enough. */
static guint8
delay (FlSimPart *self)
{
  int repeats = fl_sim_int (self, "delays_given");
  gboolean is_due = repeats >= fl_sim_int (self, "delay_each");

  fl_sim_set_real (self, "delays_given", is_due ? 0 : repeats + 1);
  if (is_due)
    return 0;
  return repeats == 0 ? FL_HART_CODE_DELAY_STARTED : FL_HART_CODE_DELAY_RUNNING;
}

static guint8
send_to_child (FlSimPart *self, const FlHartFrame *request, FlHartFrame *reply)
{
  FlHartFrame inner, answer;
  FlHartRoute route;
  guint8 code;

  if (!fl_hart_unwrap (request, &route, &inner))
    return FL_HART_CODE_TOO_FEW_BYTES;
  code = delay (self);
  if (code != 0)
    return code;
  if (!ask (self, &route, &inner, &answer))
    return fl_sim_int (self, "delay_each") > 0 ? FL_HART_CODE_DELAY_FAILED
                                               : FL_HART_CODE_NOT_REACHED;
  return fl_hart_wrap (&answer, &route, reply) ? 0 : FL_HART_CODE_TOO_LARGE;
}

static guint8
poll_child (FlSimPart *self, const FlHartFrame *request, FlHartFrame *reply)
{
  FlHartRoute route = { request->data[0], request->data[1], FL_HART_MAX_PREAMBLES };
  FlHartAddress address = fl_hart_address_short (request->data[2]);
  FlHartFrame poll = fl_hart_request (&address, FL_HART_READ_IDENTITY, NULL, 0), answer;

  if (request->data_len < 3)
    return FL_HART_CODE_TOO_FEW_BYTES;
  if (!ask (self, &route, &poll, &answer))
    return CODE_NO_SUB_DEVICE;
  memcpy (reply->data, answer.data, answer.data_len);
  reply->data_len = answer.data_len;
  return 0;
}

guint8
fl_sim_gateway_execute (FlSimPart *self, const FlHartFrame *request, FlHartFrame *reply)
{
  g_autoptr (GPtrArray) list = list_present (self);
  guint index = request->data[0] << 8 | request->data[1];

  switch (request->command)
    {
    case FL_HART_READ_IO_SYSTEM:
      fl_sim_set_real (self, "devices_detected", list->len);
      fl_sim_append_fields (self, reply);
      return 0;
    case FL_HART_READ_SUB_DEVICE:
      if (request->data_len < 2 || index >= list->len)
        return FL_HART_CODE_INVALID_SELECTION;
      fl_sim_set_real (list->pdata[index], "index", index);
      fl_sim_append_fields (list->pdata[index], reply);
      return 0;
    case FL_HART_POLL_SUB_DEVICE:
      return poll_child (self, request, reply);
    case FL_HART_SEND_TO_SUB_DEVICE:
      return send_to_child (self, request, reply);
    default:
      return fl_sim_execute (self, request, reply);
    }
}

static gboolean
has_behind (FlSimPart *self, const FlHartAddress *address)
{
  for (guint i = 0; fl_sim_int (self, "passes") && i < self->devices->len; i++)
    {
      FlHartAddress own = fl_sim_device_address (self->devices->pdata[i]);

      if (fl_hart_address_equal (&own, address) || has_behind (self->devices->pdata[i], address))
        return TRUE;
    }
  return FALSE;
}

gboolean
fl_sim_gateway_pass (FlSimPart *self, const FlHartFrame *request, FlHartFrame *reply)
{
  if (!has_behind (self, &request->address))
    return FALSE;
  *reply = *request;
  reply->kind = FL_HART_ACK;
  reply->data_len = 0;
  reply->response_code = delay (self);
  if (reply->response_code == 0 && !ask (self, NULL, request, reply))
    reply->response_code = FL_HART_CODE_NOT_REACHED;
  return TRUE;
}
