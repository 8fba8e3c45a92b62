/* Which devices are behind a gateway, and where. */
#include "fl-gateway.h"

#include "fl-hart-command.h"
#include "fl-hart-identity.h"

#define USUAL_ADDRESSES 16

static gsize
position_of (const FlGateway *self, const FlHartAddress *address)
{
  gsize i = 0;

  while (i < FL_GATEWAY_MAX_KNOWN && !fl_hart_address_equal (&self->known[i].address, address))
    i++;
  return i;
}

FlChild *
fl_gateway_recall (FlGateway *self, const FlHartAddress *address)
{
  gsize i = position_of (self, address);

  return i < FL_GATEWAY_MAX_KNOWN ? &self->known[i] : NULL;
}

static FlChild *
remember (FlGateway *self, const FlChild *child)
{
  gsize i = position_of (self, &child->address);

  if (i == FL_GATEWAY_MAX_KNOWN)
    i = self->next_known++ % FL_GATEWAY_MAX_KNOWN;
  self->known[i] = *child;
  /* Until the device has said how many it wants. */
  self->known[i].route.preambles = FL_HART_MAX_PREAMBLES;
  return &self->known[i];
}

static const FlAnswer *
ask_index (FlDevice *gateway, guint index, GError **error)
{
  const guint8 data[] = { index >> 8, index & 0xFF };

  return fl_device_send (gateway, FL_HART_READ_SUB_DEVICE, data, sizeof data, error);
}

gboolean
fl_child_list_open (FlChildList *self, FlDevice *gateway, GError **error)
{
  const FlAnswer *limits = fl_device_send (gateway, FL_HART_READ_IO_SYSTEM, NULL, 0, error), *own;
  guint per_channel;

  *self = (FlChildList){ gateway };
  if (limits == NULL)
    return FALSE;
  if (limits->frame.response_code == FL_HART_CODE_NOT_IMPLEMENTED)
    return TRUE;
  own = fl_answer_check (limits, error) ? ask_index (gateway, 0, error) : NULL;
  if (own == NULL)
    return FALSE;

  ((FlGateway *) gateway->activity->state)->is_primary =
      fl_values_get_integer (limits->fields, "master_mode", 1) == 1;
  self->has_index =
      own->frame.response_code != FL_HART_CODE_NOT_IMPLEMENTED && !fl_answer_is_silence (own);
  per_channel = fl_values_get_integer (limits->fields, "max_per_channel", 1);
  self->addresses =
      per_channel > 1 ? CLAMP (per_channel + 1, USUAL_ADDRESSES, FL_HART_MAX_POLL_ADDRESS + 1) : 1;
  self->channels = fl_values_get_integer (limits->fields, "max_channels", 0);
  /* The count should include the gateway at index 0. In case it does not, one more is asked. */
  self->slots = self->has_index ? fl_values_get_integer (limits->fields, "devices_detected", 0)
                                : fl_values_get_integer (limits->fields, "max_cards", 0) *
                                      self->channels * self->addresses;
  return TRUE;
}

static const FlAnswer *
ask_slot (FlChildList *self, guint slot, FlChild *child, GError **error)
{
  guint loop = slot / self->addresses;
  const FlAnswer *answer;

  if (!self->has_index)
    {
      const guint8 data[] = { loop / self->channels, loop % self->channels,
                              slot % self->addresses };

      *child = (FlChild){ .route = { data[0], data[1] }, .poll_address = data[2] };
      return fl_device_send (self->gateway, FL_HART_POLL_SUB_DEVICE, data, sizeof data, error);
    }
  answer = ask_index (self->gateway, slot + 1, error);
  if (answer != NULL)
    *child = (FlChild){ .route = { fl_values_get_integer (answer->fields, "card", 0),
                                   fl_values_get_integer (answer->fields, "channel", 0) } };
  return answer;
}

gboolean
fl_child_list_read (FlChildList *self, guint slot, FlChild **child, FlValues *values,
                    GError **error)
{
  FlChild found;
  const FlAnswer *answer = ask_slot (self, slot, &found, error);
  g_autofree char *unique_id = NULL;

  *child = NULL;
  if (answer == NULL)
    return FALSE;
  self->unanswered +=
      answer->frame.kind != FL_HART_ACK || answer->frame.response_code == FL_HART_CODE_BUSY;
  if (fl_values_get (answer->fields, "device_id") == NULL)
    return TRUE;
  found.address = fl_hart_address_long (fl_values_get_integer (answer->fields, "expanded_type", 0),
                                        fl_values_get_integer (answer->fields, "device_id", 0));
  if (fl_hart_address_equal (&found.address, &self->gateway->contact->address))
    return TRUE;

  *child = remember (self->gateway->activity->state, &found);
  unique_id = fl_hart_hex (found.address.bytes, sizeof found.address.bytes);
  fl_hart_identity_take (answer->fields, values);
  fl_values_set_text (values, "unique_id", unique_id);
  fl_values_set (values, "long_tag", fl_values_get (answer->fields, "long_tag"));
  return TRUE;
}

FlChild *
fl_gateway_search (FlDevice *gateway, const FlHartAddress *address, GError **error)
{
  FlGateway *self = gateway->activity->state;
  g_autoptr (FlValues) values = fl_values_new ();
  FlChildList list;

  if (!fl_child_list_open (&list, gateway, error))
    return NULL;
  for (guint i = 0; i < list.slots; i++)
    {
      FlChild *child;

      if (!fl_child_list_read (&list, self->next_slot++ % list.slots, &child, values, error))
        return NULL;
      if (child != NULL && fl_hart_address_equal (&child->address, address))
        return child;
    }
  /* It may be behind a multiplexer that keeps no list, or behind a further gateway. */
  return remember (self, &(FlChild){ *address, .is_direct = TRUE });
}
