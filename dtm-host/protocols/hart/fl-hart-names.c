#include "fl-hart-names.h"

#include <stdlib.h>

typedef struct
{
  guint16 code;
  const char *name;
} Name;

static const Name manufacturers[] = {
#include "manufacturers.inc"
};

static const Name device_types[] = {
#include "device-types.inc"
};

static int
compare_codes (const void *a, const void *b)
{
  return ((const Name *) a)->code - ((const Name *) b)->code;
}

static const char *
find (const Name *names, gsize count, guint16 code)
{
  const Name *found = bsearch (&(Name){ code }, names, count, sizeof *names, compare_codes);

  return found != NULL ? found->name : NULL;
}

const char *
fl_hart_manufacturer_name (guint16 code)
{
  return find (manufacturers, G_N_ELEMENTS (manufacturers), code);
}

const char *
fl_hart_device_type_name (guint16 expanded_type)
{
  return find (device_types, G_N_ELEMENTS (device_types), expanded_type);
}
