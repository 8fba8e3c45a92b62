/* The gateway DTM: a HART device that is also a channel to the devices behind it. */
#include "fl-gateway.h"

#include "fl-generic.h"
#include "fl-hart-command.h"
#include "fl-hart-identity.h"

#include <glib/gi18n-lib.h>

// clang-format off
static const FlItem access_item = {
  "access", N_("Way to its devices"), "communication", FL_ITEM_CHOICE,
  FL_ITEM_WRITABLE | FL_ITEM_LOCAL, N_("A gateway that lacks command 77 is noticed by itself."),
  .initial = "wrapped",
  .choices = (const FlChoice[]) { { "wrapped", N_("Inside command 77"), -1 },
                                  { "direct", N_("Under their own addresses"), -1 }, { NULL } },
};
// clang-format on

static void
describe (FlModel *model, FlValues *dataset)
{
  fl_generic_describe_items (model, dataset);
  fl_model_add_item (model, &access_item, GETTEXT_PACKAGE);
  fl_generic_describe_functions (model, dataset);
}

/* Without retries: the gateway makes its own, and so does the adapter above it. */
static FlHartChannel
channel_of (FlActivity *activity)
{
  return (FlHartChannel){
    .attempt = fl_gateway_attempt,
    .place = _ ("the gateway's channel"),
    .advice = _ ("Scan the gateway to see whether it still has the device."),
  };
}

/* To a child, a gateway that is absent or exchanged is a channel that has failed. */
static gboolean
resume (FlActivity *activity, GError **error)
{
  g_autoptr (FlDevice) gateway = fl_device_new (activity);
  g_autoptr (GError) failure = NULL;

  if (fl_device_resume (gateway, &failure))
    return TRUE;
  if (failure->code == FL_ERROR_NO_ANSWER || failure->code == FL_ERROR_DEVICE ||
      failure->code == FL_ERROR_WRONG_DEVICE)
    return fl_fail (error, FL_ERROR_CHANNEL, _ ("The gateway is out of reach. %s"),
                    failure->message);
  g_propagate_error (error, g_steal_pointer (&failure));
  return FALSE;
}

static GBytes *
transact (FlActivity *activity, GBytes *request, GError **error)
{
  FlGateway *self = activity->state;
  FlHartChannel channel = channel_of (activity);
  g_autofree char *refusal = NULL;
  GBytes *reply;

  self->refusal = 0;
  if (!resume (activity, error))
    return NULL;
  reply = fl_hart_channel_transact (&channel, activity, request, error);
  if (reply != NULL)
    return reply;

  /* The gateway itself may be what has gone. If so, the next request ends the whole list. */
  if (self->refusal == 0)
    self->contact.is_known = FALSE;
  else
    {
      refusal = fl_hart_code_explain (FL_HART_SEND_TO_SUB_DEVICE, self->refusal);
      g_prefix_error (error, _ ("The gateway reports: %s. "), refusal);
    }
  return NULL;
}

/* A listed device that does not answer is still found, with what the list says of it. */
static gboolean
announce (FlActivity *activity, FlHartAddress address, FlValues *values, FlReport *report,
          GError **error)
{
  FlHartChannel channel = channel_of (activity);
  FlHartFrame request = fl_hart_request (&address, FL_HART_READ_IDENTITY, NULL, 0), reply;
  FlHartOutcome outcome =
      fl_hart_channel_exchange (&channel, activity, &request, TRUE, &reply, error);
  gboolean answers;

  if (outcome == FL_HART_FAILED)
    return FALSE;
  fl_values_set (values, "address", fl_values_get (values, "unique_id"));
  fl_values_set (values, "long_address", fl_values_get (values, "unique_id"));
  answers = outcome == FL_HART_ANSWERED && fl_hart_identity_read (&reply, values, &address);
  if (!answers)
    fl_report_notice (report, _ ("The device %s is listed, but does not answer."),
                      fl_values_get_text (values, "unique_id"));
  /* For HART 5, the list makes a long tag up. */
  if (answers && fl_values_get_integer (values, "hart_revision", 0) < 6)
    fl_values_set (values, "long_tag", NULL);
  return fl_hart_channel_announce (&channel, activity, answers ? &reply : NULL, values, error);
}

static gboolean
scan (FlActivity *activity, FlValues *options, FlReport *report, GError **error)
{
  g_autoptr (FlDevice) gateway = fl_device_new (activity);
  g_autoptr (FlValues) seen = fl_values_new ();
  FlChildList list;

  if (!fl_device_connect (gateway, error) || !fl_child_list_open (&list, gateway, error))
    return FALSE;
  for (guint slot = 0; slot < list.slots; slot++)
    {
      g_autoptr (FlValues) values = fl_values_new ();
      FlChild *child;

      fl_activity_progress (activity, (double) slot / list.slots, _ ("Asking the gateway"));
      if (!fl_child_list_read (&list, slot, &child, values, error))
        return FALSE;
      /* A list that changes meanwhile may show a device twice. */
      if (child == NULL || fl_values_get (seen, fl_values_get_text (values, "unique_id")) != NULL)
        continue;
      fl_values_set_text (seen, fl_values_get_text (values, "unique_id"), "");
      if (!announce (activity, child->address, values, report, error))
        return FALSE;
    }

  if (list.unanswered > 0)
    fl_report_notice (report,
                      _ ("The gateway left questions unanswered, so devices may be missing."));
  else if (g_hash_table_size (seen) == 0)
    fl_report_notice (report, _ ("The gateway lists no devices."));
  if (fl_values_get (options, "addresses") != NULL)
    fl_report_notice (report, _ ("A gateway is scanned as a whole, whatever addresses are given."));
  return TRUE;
}

const FlDtm fl_dtm = {
  .abi = FL_DTM_ABI,
  .state_size = sizeof (FlGateway),
  .describe = describe,
  .edit = fl_generic_edit,
  .read = fl_generic_read,
  .write = fl_generic_write,
  .run = fl_generic_run,
  .transact = transact,
  .scan = scan,
};
