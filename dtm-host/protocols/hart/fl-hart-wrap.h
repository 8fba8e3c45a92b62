/* Command 77, which carries a frame to or from a device behind an I/O system. */
#pragma once

#include "fl-hart-frame.h"

typedef struct
{
  guint8 card;
  guint8 channel;
  /* What the I/O system sends ahead of a request. Answers do not carry it. */
  guint8 preambles;
} FlHartRoute;

/* Makes @inner the data of @outer. FALSE, with @outer untouched, if it does not fit. */
gboolean fl_hart_wrap (const FlHartFrame *inner, const FlHartRoute *route, FlHartFrame *outer);

/* FALSE unless @outer is command 77 with a whole request in a request, or answer in an answer. */
gboolean fl_hart_unwrap (const FlHartFrame *outer, FlHartRoute *route, FlHartFrame *inner);
