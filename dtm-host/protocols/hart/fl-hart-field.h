/* HART's data types, and layouts made of them. */
#pragma once

#include <glib.h>

/* What text of each kind can hold, for checking input. */
#define FL_HART_PACKED_ALPHABET " !\"#$%&'()*+,-./0123456789:;<=>?@ABCDEFGHIJKLMNOPQRSTUVWXYZ[\\]^_"

/* Each type names the GVariant that it decodes to. */
typedef enum
{
  FL_HART_UNSIGNED, /* x */
  FL_HART_FLOAT,    /* d, perhaps NaN or infinite */
  FL_HART_PACKED,   /* s, without padding */
  FL_HART_LATIN1,   /* s, without padding */
  FL_HART_DATE,     /* s, "YYYY-MM-DD", or "invalid:" and the bytes */
  FL_HART_BYTES,    /* s, hexadecimal */
  FL_HART_REPEAT,   /* aa{sv}, as many of `group` as fit */
} FlHartType;

/* A layout is an array of fields that ends with a NULL name. */
typedef struct FlHartField
{
  const char *name;
  FlHartType type;
  guint8 size;
  const struct FlHartField *group;
} FlHartField;

char *fl_hart_hex (const guint8 *data, gsize len);

/* Adds the whole fields in @data to an a{sv} builder. Returns the bytes that they took. */
gsize fl_hart_layout_decode (const FlHartField *layout, const guint8 *data, gsize len,
                             GVariantBuilder *values);

/* Finds a field ahead of any repeating group; NULL if there is none. */
const FlHartField *fl_hart_layout_find (const FlHartField *layout, const char *name, gsize *offset);

/* Writes `field->size` bytes. FALSE, with @out untouched, if the field cannot hold @value. */
gboolean fl_hart_field_encode (const FlHartField *field, GVariant *value, guint8 *out);
