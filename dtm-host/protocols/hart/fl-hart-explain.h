/* Frames and messages as named fields, and in words. */
#pragma once

#include "fl-hart-ip.h"

/* Each adds to an a{sv} builder the fields that docs/command-line.md lists under `decode`. */
void fl_hart_frame_add_fields (const FlHartFrame *frame, GVariantBuilder *fields);
/* FALSE if the body is damaged, which a field "error" then names. */
gboolean fl_hart_ip_add_fields (const FlHartIpMessage *message, GVariantBuilder *fields);

/* A stable name for the field "error", and a translated one. */
const char *fl_hart_parse_name (FlHartParse verdict);
const char *fl_hart_parse_explain (FlHartParse verdict);

/* Translated, on one line. */
char *fl_hart_command_explain (guint16 number);
char *fl_hart_frame_explain (const FlHartFrame *frame);
char *fl_hart_ip_explain (const FlHartIpMessage *message);
