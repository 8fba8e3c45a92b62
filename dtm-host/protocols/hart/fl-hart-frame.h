/* HART frames, from the delimiter to the check byte, and finding them in a byte stream. */
#pragma once

#include <glib.h>

#define FL_HART_PREAMBLE 0xFF
#define FL_HART_MIN_PREAMBLES 5
#define FL_HART_MAX_PREAMBLES 20
#define FL_HART_MAX_POLL_ADDRESS 63
#define FL_HART_UNIQUE_ID_LEN 5
#define FL_HART_MAX_DATA 255
#define FL_HART_MAX_FRAME (1 + FL_HART_UNIQUE_ID_LEN + 3 + 2 + FL_HART_MAX_DATA + 1)

/* A character is 11 bits: start, 8 data, parity, stop. */
#define FL_HART_CHARACTERS_US(count, baud) ((gint64) (count) *11 * G_USEC_PER_SEC / (baud))
#define FL_HART_FSK_BAUD 1200
#define FL_HART_HOLD_US FL_HART_CHARACTERS_US (2, FL_HART_FSK_BAUD)
#define FL_HART_RT2_US FL_HART_CHARACTERS_US (8, FL_HART_FSK_BAUD)
#define FL_HART_RT1_US(primary) FL_HART_CHARACTERS_US ((primary) ? 33 : 41, FL_HART_FSK_BAUD)

typedef enum
{
  FL_HART_BACK = 1,
  FL_HART_STX = 2,
  FL_HART_ACK = 6,
} FlHartKind;

typedef enum
{
  FL_HART_PARSE_OK,
  FL_HART_PARSE_NO_FRAME,
  FL_HART_PARSE_TRUNCATED,
  FL_HART_PARSE_CHECKSUM,
  FL_HART_PARSE_NO_STATUS,
} FlHartParse;

/* Without the master and burst bits. A polling address is in bytes[0]. */
typedef struct
{
  gboolean is_long;
  guint8 bytes[FL_HART_UNIQUE_ID_LEN];
} FlHartAddress;

typedef struct
{
  FlHartKind kind;
  gboolean primary;
  gboolean burst;
  FlHartAddress address;
  /* The command travels behind command 31; `command` and `data` are those inside. */
  gboolean extended;
  guint16 command;
  guint8 response_code;
  guint8 device_status;
  guint8 data[FL_HART_MAX_DATA];
  gsize data_len;
} FlHartFrame;

/* Keeps a partial frame between reads. Zero it to start or to drop what it holds. */
typedef struct
{
  guint preambles;
  guint8 bytes[FL_HART_MAX_FRAME];
  gsize len;
} FlHartReceiver;

FlHartAddress fl_hart_address_short (guint8 poll_address);
/* @identity is the data of an answer to command 0, 11 or 21. FALSE if it is too short. */
gboolean fl_hart_address_from_identity (const guint8 *identity, gsize len, FlHartAddress *out);
FlHartAddress fl_hart_address_long (guint16 expanded_type, guint32 device_id);
/* FALSE unless @hex is a unique id: ten digits, without the master and burst bits, not all zero. */
gboolean fl_hart_address_parse (const char *hex, FlHartAddress *out);
gboolean fl_hart_address_equal (const FlHartAddress *a, const FlHartAddress *b);

/* At most 251 bytes of data fit behind command 31 in both directions. */
FlHartFrame fl_hart_request (const FlHartAddress *address, guint16 command, const guint8 *data,
                             gsize len);
gboolean fl_hart_frame_answers (const FlHartFrame *reply, const FlHartFrame *request);

/* Returns the length written to @out, which holds FL_HART_MAX_FRAME bytes. */
gsize fl_hart_frame_encode (const FlHartFrame *frame, guint8 *out);
GBytes *fl_hart_frame_to_bytes (const FlHartFrame *frame);

/* @buf starts at the delimiter. @used, which may be NULL, gets the frame's length on the wire. */
FlHartParse fl_hart_frame_decode (const guint8 *buf, gsize len, FlHartFrame *out, gsize *used);
gboolean fl_hart_frame_from_bytes (GBytes *bytes, FlHartFrame *out);

/* Gives NO_FRAME while hunting, TRUNCATED inside a frame, and the verdict at its last byte. */
FlHartParse fl_hart_receiver_push (FlHartReceiver *self, guint8 byte, FlHartFrame *out);
