/* Taking one request to a device behind the gateway. */
#include "fl-gateway.h"

#include "fl-hart-command.h"

#include <glib/gi18n-lib.h>

#define IDENTITY_PREAMBLES 3

/* Such a code leaves it open whether the device got the request, just as silence does. */
static FlHartOutcome
refused (FlDevice *gateway, guint8 code)
{
  ((FlGateway *) gateway->activity->state)->refusal = code;
  return FL_HART_SILENT;
}

/* The parent's channel repeats what may be repeated, and waits for the outer delayed responses. */
static FlHartOutcome
send_up (FlDevice *gateway, const FlHartFrame *request, FlHartFrame *reply, GError **error)
{
  const FlAnswer *answer = fl_device_send_to (gateway, &request->address, request->command,
                                              request->data, request->data_len, error);
  guint8 code;

  if (answer == NULL)
    return FL_HART_FAILED;
  if (answer->frame.kind != FL_HART_ACK)
    return FL_HART_SILENT;
  *reply = answer->frame;
  code = reply->response_code;
  /* Were "busy" handed down, each level would multiply the repeats. */
  if (fl_hart_code_is_silence (code) || code == FL_HART_CODE_BUSY ||
      code == FL_HART_CODE_DELAY_CONFLICT)
    return refused (gateway, code);
  return FL_HART_ANSWERED;
}

static FlHartOutcome
send_wrapped (FlDevice *gateway, FlChild *child, const FlHartFrame *request, FlHartFrame *reply,
              GError **error)
{
  FlHartFrame outer =
      fl_hart_request (&gateway->contact->address, FL_HART_SEND_TO_SUB_DEVICE, NULL, 0);
  FlHartFrame inner = *request, answer;
  FlHartOutcome outcome;
  FlHartRoute route;

  inner.primary = ((FlGateway *) gateway->activity->state)->is_primary;
  if (!fl_hart_wrap (&inner, &child->route, &outer))
    {
      fl_fail (error, FL_ERROR_INVALID, _ ("The request is too long to pass so many gateways"));
      return FL_HART_FAILED;
    }
  outcome = send_up (gateway, &outer, &answer, error);
  if (outcome != FL_HART_ANSWERED)
    return outcome;
  /* Nothing has reached the device, so even a write may go the other way. */
  if (answer.response_code == FL_HART_CODE_NOT_IMPLEMENTED)
    {
      child->is_direct = TRUE;
      return send_up (gateway, request, reply, error);
    }
  if (!fl_hart_code_has_data (answer.response_code))
    return refused (gateway, answer.response_code);
  if (!fl_hart_unwrap (&answer, &route, reply))
    return FL_HART_GARBLED;

  inner.primary = reply->primary;
  if (!fl_hart_frame_answers (reply, &inner))
    return FL_HART_GARBLED;
  /* From a further gateway, that is an answer, and its own DTM's business. */
  if (fl_hart_code_is_silence (reply->response_code) &&
      reply->command != FL_HART_SEND_TO_SUB_DEVICE)
    return refused (gateway, reply->response_code);
  if (reply->command == FL_HART_READ_IDENTITY && reply->data_len > IDENTITY_PREAMBLES)
    child->route.preambles =
        CLAMP (reply->data[IDENTITY_PREAMBLES], FL_HART_MIN_PREAMBLES, FL_HART_MAX_PREAMBLES);
  return FL_HART_ANSWERED;
}

/* Some devices ignore command 0 under their long address. */
static FlHartOutcome
poll_for_identity (FlDevice *gateway, FlChild *child, FlHartFrame *reply, GError **error)
{
  FlHartAddress address = fl_hart_address_short (child->poll_address);
  FlHartFrame request = fl_hart_request (&address, FL_HART_READ_IDENTITY, NULL, 0);
  /* A copy, because another device may answer there. */
  FlChild occupant = *child;
  FlHartOutcome outcome = send_wrapped (gateway, &occupant, &request, reply, error);

  if (outcome != FL_HART_ANSWERED)
    return outcome;
  if (!fl_hart_address_from_identity (reply->data, reply->data_len, &reply->address) ||
      !fl_hart_address_equal (&reply->address, &child->address))
    return FL_HART_SILENT;
  *child = occupant;
  return FL_HART_ANSWERED;
}

static FlHartOutcome
send_to_child (FlDevice *gateway, FlChild *child, const FlHartFrame *request, FlHartFrame *reply,
               GError **error)
{
  FlHartOutcome outcome = child->is_direct ? send_up (gateway, request, reply, error)
                                           : send_wrapped (gateway, child, request, reply, error);

  if (outcome == FL_HART_SILENT && request->command == FL_HART_READ_IDENTITY && !child->is_direct)
    return poll_for_identity (gateway, child, reply, error);
  return outcome;
}

static gboolean
asks_identity (const FlHartFrame *request)
{
  FlHartRoute route;
  FlHartFrame inner;

  return fl_hart_unwrap (request, &route, &inner) ? asks_identity (&inner)
                                                  : request->command == FL_HART_READ_IDENTITY;
}

/* The device may have been wired elsewhere. Its DTM meets any silence with command 0, so that is
 * the one request worth a search, and the only one sent twice. */
static FlHartOutcome
follow_move (FlDevice *gateway, FlChild before, const FlHartFrame *request, FlHartFrame *reply,
             GError **error)
{
  FlChild *child;

  if (!asks_identity (request))
    return FL_HART_SILENT;
  child = fl_gateway_search (gateway, &before.address, error);
  if (child == NULL)
    return FL_HART_FAILED;
  if (child->is_direct == before.is_direct && child->route.card == before.route.card &&
      child->route.channel == before.route.channel)
    return FL_HART_SILENT;
  return send_to_child (gateway, child, request, reply, error);
}

FlHartOutcome
fl_gateway_attempt (FlActivity *activity, const FlHartFrame *request, gboolean persistent,
                    FlHartFrame *reply, GError **error)
{
  g_autoptr (FlDevice) gateway = fl_device_new (activity);
  FlGateway *self = activity->state;
  FlHartOutcome outcome;
  FlChild *child;

  /* Each of the gateway's loops has its own address 0, and a guess could write to any of them. */
  if (!request->address.is_long)
    {
      fl_fail (
          error, FL_ERROR_INVALID,
          _ ("Behind a gateway, a device is found by its unique id. Set its long_address; a scan of the gateway lists them."));
      return FL_HART_FAILED;
    }
  if (g_strcmp0 (fl_values_get_text (activity->dataset, "access"), "direct") == 0)
    return send_up (gateway, request, reply, error);

  child = fl_gateway_recall (self, &request->address);
  if (child == NULL)
    {
      child = fl_gateway_search (gateway, &request->address, error);
      return child != NULL ? send_to_child (gateway, child, request, reply, error) : FL_HART_FAILED;
    }
  outcome = send_to_child (gateway, child, request, reply, error);
  return outcome == FL_HART_SILENT ? follow_move (gateway, *child, request, reply, error) : outcome;
}
