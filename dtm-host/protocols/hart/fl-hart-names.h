/* Names for HART's registered codes. */
#pragma once

#include <glib.h>

/* NULL if the code is not known. */
const char *fl_hart_manufacturer_name (guint16 code);
const char *fl_hart_device_type_name (guint16 expanded_type);
