/* The items of a HART device, and the commands and fields that hold them. */
#pragma once

#include "fl-dtm.h"

#define FL_NO_COMMAND G_MAXUINT16

typedef struct
{
  guint16 read;
  /* Zero if the item cannot be written. */
  guint16 write;
  /* The first HART revision that has it. */
  guint8 since;
  FlItem item;
  /* The field's name in both commands, if it is not the item's id. */
  const char *field;
} FlBinding;

/* Ends with a NULL id. */
extern const FlBinding fl_generic_bindings[];

const FlBinding *fl_generic_find (const char *id);
const char *fl_generic_field (const FlBinding *self);

/* Between a command's field and an item's value. The result is new, or NULL if there is none. */
GVariant *fl_generic_from_field (const FlBinding *self, GVariant *field);
GVariant *fl_generic_to_field (const FlBinding *self, GVariant *value);

/* The code of the unit that item @id holds, or -1. */
int fl_generic_unit_code (FlValues *values, const char *id);

void fl_generic_describe_items (FlModel *model, FlValues *dataset);
