/* A HART master on a half-duplex line: taking turns, keying the modem, and hearing the answer. */
#pragma once

#include "fl-hart-channel.h"

/* The line and its clock, so that tests can stand in for both. Times are monotonic µs. */
typedef struct
{
  gint64 (*now) (gpointer line);
  void (*sleep_until) (gpointer line, gint64 time_us);
  /* Returns the number of bytes, 0 once @deadline_us has come, or -1. */
  gssize (*read) (gpointer line, guint8 *buf, gsize size, gint64 deadline_us, GError **error);
  gboolean (*write) (gpointer line, const guint8 *buf, gsize len, GError **error);
  void (*set_rts) (gpointer line, gboolean on);
  void (*log) (const char *direction, const guint8 *bytes, gsize len, const char *text);
} FlSerialLine;

typedef struct
{
  gboolean primary;
  guint baud;
  guint preambles;
  gboolean key_with_rts;
  gint64 rts_lead_us;
  gint64 rts_tail_us;
  /* A longer pause ends a partial frame. USB delivers bytes in bunches, so this is generous. */
  gint64 gap_us;
} FlSerialSettings;

typedef struct
{
  const FlSerialLine *ops;
  gpointer line;
  FlSerialSettings settings;

  /*< private >*/
  FlHartReceiver receiver;
  gint64 last_byte_us;
  /* The turn is ours from `free_us` on, and also until `hold_us`. */
  gint64 free_us;
  gint64 hold_us;
  /* Bytes since the last whole frame, and whether that frame was the answer to us. */
  guint loose_bytes;
  gboolean after_own_answer;
  gboolean duplicate_master;
  /* The request whose answer is awaited, and what has come of it. */
  const FlHartFrame *request;
  FlHartFrame *reply;
  FlHartOutcome outcome;
  /* Unique id to the preambles that the device asked for. */
  GHashTable *wanted_preambles;
} FlSerialLink;

void fl_serial_link_init (FlSerialLink *self, const FlSerialLine *ops, gpointer line,
                          const FlSerialSettings *settings);
void fl_serial_link_clear (FlSerialLink *self);

/* Takes in what has arrived, without waiting. */
gboolean fl_serial_link_listen (FlSerialLink *self, GError **error);

/* Waits for the turn, sends @request once as the configured master, and waits for its answer. */
FlHartOutcome fl_serial_link_attempt (FlSerialLink *self, const FlHartFrame *request,
                                      gboolean persistent, FlHartFrame *reply, GError **error);
