/* HART-IP messages. */
#pragma once

#include "fl-hart-frame.h"

#define FL_HART_IP_PORT 5094
#define FL_HART_IP_HEADER_LEN 8
#define FL_HART_IP_SESSION_LEN 5

enum
{
  FL_HART_IP_REQUEST = 0,
  FL_HART_IP_RESPONSE = 1,
  FL_HART_IP_PUBLISH = 2,
  FL_HART_IP_ERROR = 3,
  FL_HART_IP_NAK = 15,
};

enum
{
  FL_HART_IP_INITIATE = 0,
  FL_HART_IP_CLOSE = 1,
  FL_HART_IP_KEEP_ALIVE = 2,
  FL_HART_IP_PASS_THROUGH = 3,
  FL_HART_IP_DIRECT = 4,
  FL_HART_IP_AUDIT_LOG = 5,
};

typedef struct
{
  guint8 version;
  guint8 type;
  guint8 id;
  guint8 status;
  guint16 sequence;
  /* Borrowed. */
  const guint8 *body;
  gsize body_len;
} FlHartIpMessage;

/* Decodes the first message of @buf, which takes FL_HART_IP_HEADER_LEN + `body_len` bytes.
 * Gives OK, TRUNCATED, or NO_FRAME if this cannot be the start of a message. */
FlHartParse fl_hart_ip_decode (const guint8 *buf, gsize len, FlHartIpMessage *out);
GBytes *fl_hart_ip_encode (const FlHartIpMessage *message);

/* The body of a session initiate, as primary master. */
void fl_hart_ip_session_encode (guint32 inactivity_ms, guint8 out[FL_HART_IP_SESSION_LEN]);
gboolean fl_hart_ip_session_decode (const FlHartIpMessage *message, guint32 *inactivity_ms);

/* Why the server refused, translated; NULL for success and for warnings. */
const char *fl_hart_ip_refusal (const FlHartIpMessage *message);
