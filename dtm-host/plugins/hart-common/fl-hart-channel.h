/* What every HART channel does, whatever carries its frames: the write guard, retries, waiting for
 * busy devices, and scanning. */
#pragma once

#include "fl-dtm.h"
#include "fl-hart-frame.h"

typedef enum
{
  FL_HART_ANSWERED,
  FL_HART_SILENT,
  /* Something was heard, but no sound answer. */
  FL_HART_GARBLED,
  /* The GError is set. */
  FL_HART_FAILED,
} FlHartOutcome;

typedef struct
{
  /* Sends @request once. @persistent asks for whatever helps a device that is hard to reach. */
  FlHartOutcome (*attempt) (FlActivity *activity, const FlHartFrame *request, gboolean persistent,
                            FlHartFrame *reply, GError **error);
  guint retries;
  /* For messages: the port or server, and what to check when nothing answers. */
  const char *place;
  const char *advice;
  /* A scan with no addresses given runs from 0 to this one. */
  guint8 last_usual_address;
} FlHartChannel;

/* With @retry_silence off, only a request that drew some response is repeated. */
FlHartOutcome fl_hart_channel_exchange (const FlHartChannel *self, FlActivity *activity,
                                        const FlHartFrame *request, gboolean retry_silence,
                                        FlHartFrame *reply, GError **error);

/* The `transact` and `scan` hooks. Requests and replies are frames without preambles. */
GBytes *fl_hart_channel_transact (const FlHartChannel *self, FlActivity *activity, GBytes *request,
                                  GError **error);
gboolean fl_hart_channel_scan (const FlHartChannel *self, FlActivity *activity, FlValues *options,
                               FlReport *report, GError **error);

/* Reports a device that a scan found, after asking it for its tag and whether it is a gateway.
 * @values holds its identity from @identity, which is NULL if the device itself did not answer. */
gboolean fl_hart_channel_announce (const FlHartChannel *self, FlActivity *activity,
                                   const FlHartFrame *identity, FlValues *values, GError **error);
