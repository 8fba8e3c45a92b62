/* The parts of the gateway DTM. */
#pragma once

#include "fl-generic-device.h"
#include "fl-hart-channel.h"
#include "fl-hart-wrap.h"

#define FL_GATEWAY_MAX_KNOWN 1024

/* A device behind the gateway. */
typedef struct
{
  FlHartAddress address;
  FlHartRoute route;
  /* Zero unless command 75 found it elsewhere. */
  guint8 poll_address;
  /* Command 77 is no way to it: the gateway lacks that command, or does not list the device. */
  gboolean is_direct;
} FlChild;

/* The instance's state. All of it can be asked of the gateway again. */
typedef struct
{
  /* First, because the generic hooks take the state for this. */
  FlContact contact;
  /* The gateway is the primary master on its own loops. */
  gboolean is_primary;
  /* When it is full, the oldest entry goes. */
  FlChild known[FL_GATEWAY_MAX_KNOWN];
  guint next_known;
  /* Where the next search begins, since devices are mostly visited in the order of the list. */
  guint next_slot;
  /* The response code with which the gateway failed the latest request, or zero. */
  guint8 refusal;
} FlGateway;

/* The places that may hold a child: indexes of command 84, or else addresses for command 75. */
typedef struct
{
  FlDevice *gateway;
  gboolean has_index;
  guint slots;
  guint channels, addresses;
  /* Slots about which the gateway gave no verdict. */
  guint unanswered;
} FlChildList;

gboolean fl_child_list_open (FlChildList *self, FlDevice *gateway, GError **error);
/* Remembers the child in @slot. @child gets NULL if there is none; @values gets its identity. */
gboolean fl_child_list_read (FlChildList *self, guint slot, FlChild **child, FlValues *values,
                             GError **error);

/* NULL if the way to @address is not remembered. */
FlChild *fl_gateway_recall (FlGateway *self, const FlHartAddress *address);
/* Asks the gateway for the way to @address, and remembers it. */
FlChild *fl_gateway_search (FlDevice *gateway, const FlHartAddress *address, GError **error);

/* The `attempt` of the gateway's channel. The gateway must be connected. */
FlHartOutcome fl_gateway_attempt (FlActivity *activity, const FlHartFrame *request,
                                  gboolean persistent, FlHartFrame *reply, GError **error);
