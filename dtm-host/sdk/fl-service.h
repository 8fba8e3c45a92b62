/* The worker's side of the contract. */
#pragma once

#include "fl-dtm.h"

/* Serves @dtm on the socket @fd until the frame hangs up. */
gboolean fl_service_run (const FlDtm *dtm, int fd, GError **error);
