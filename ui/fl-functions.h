/* A device's functions, each with its arguments and a button that runs it. */
#pragma once

#include "fl-session.h"

#include <adwaita.h>

#define FL_TYPE_FUNCTIONS (fl_functions_get_type ())
G_DECLARE_FINAL_TYPE (FlFunctions, fl_functions, FL, FUNCTIONS, AdwBin)

void fl_functions_show (FlFunctions *self, FlSession *session, const FlResult *described);
