/* A HART device's answers as dataset values. Scans and device DTMs share these item ids. */
#pragma once

#include "fl-dtm.h"
#include "fl-hart-frame.h"

/* The fields of a reply, reals rounded to their shortest form. Empty if it carries no data. */
FlValues *fl_hart_reply_fields (const FlHartFrame *reply);

/* Adds the identity among the @fields of a reply. */
void fl_hart_identity_take (FlValues *fields, FlValues *values);

/* Adds the identity in an answer to command 0, 11 or 21. FALSE if it holds none. */
gboolean fl_hart_identity_read (const FlHartFrame *reply, FlValues *values, FlHartAddress *address);

/* FALSE for text that was never set: empty, all zero bits or all one bits. */
gboolean fl_hart_text_is_set (const char *text);
