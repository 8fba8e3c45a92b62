#include "fl-hart-field.h"

#include <float.h>
#include <math.h>
#include <string.h>

#define YEAR_BASE 1900
#define NOT_A_NUMBER 0x7FA00000

char *
fl_hart_hex (const guint8 *data, gsize len)
{
  GString *hex = g_string_sized_new (2 * len);

  for (gsize i = 0; i < len; i++)
    g_string_append_printf (hex, "%02x", data[i]);
  return g_string_free (hex, FALSE);
}

static guint32
read_unsigned (const guint8 *data, gsize size)
{
  guint32 number = 0;

  for (gsize i = 0; i < size; i++)
    number = number << 8 | data[i];
  return number;
}

static void
write_unsigned (guint8 *out, gsize size, guint32 number)
{
  for (gsize i = size; i > 0; i--, number >>= 8)
    out[i - 1] = number & 0xFF;
}

static GVariant *
take_unpadded (GString *text)
{
  while (text->len > 0 && text->str[text->len - 1] == ' ')
    g_string_truncate (text, text->len - 1);
  return g_variant_new_take_string (g_string_free (text, FALSE));
}

static GVariant *
decode_packed (const guint8 *data, gsize size)
{
  GString *text = g_string_new (NULL);

  for (gsize i = 0; i < size; i += 3)
    for (int shift = 18; shift >= 0; shift -= 6)
      {
        guint code = read_unsigned (data + i, 3) >> shift & 0x3F;

        g_string_append_c (text, (char) (code < 0x20 ? code + 0x40 : code));
      }
  return take_unpadded (text);
}

static GVariant *
decode_latin1 (const guint8 *data, gsize size)
{
  GString *text = g_string_new (NULL);

  for (gsize i = 0; i < size && data[i] != 0; i++)
    g_string_append_unichar (text, data[i]);
  return take_unpadded (text);
}

static GVariant *
decode_date (const guint8 *data)
{
  if (!g_date_valid_dmy (data[0], data[1], YEAR_BASE + data[2]))
    return g_variant_new_printf ("invalid:%02x%02x%02x", data[0], data[1], data[2]);
  return g_variant_new_printf ("%d-%02d-%02d", YEAR_BASE + data[2], data[1], data[0]);
}

static GVariant *
decode_field (const FlHartField *field, const guint8 *data)
{
  guint32 bits;
  float single;

  switch (field->type)
    {
    case FL_HART_UNSIGNED:
      return g_variant_new_int64 (read_unsigned (data, field->size));
    case FL_HART_FLOAT:
      bits = read_unsigned (data, field->size);
      memcpy (&single, &bits, sizeof single);
      return g_variant_new_double (single);
    case FL_HART_PACKED:
      return decode_packed (data, field->size);
    case FL_HART_LATIN1:
      return decode_latin1 (data, field->size);
    case FL_HART_DATE:
      return decode_date (data);
    default:
      return g_variant_new_take_string (fl_hart_hex (data, field->size));
    }
}

static gsize
decode_repeats (const FlHartField *field, const guint8 *data, gsize len, GVariantBuilder *values)
{
  GVariantBuilder repeats;
  gsize used = 0;

  g_variant_builder_init (&repeats, G_VARIANT_TYPE ("aa{sv}"));
  while (len - used >= field->size)
    {
      g_variant_builder_open (&repeats, G_VARIANT_TYPE_VARDICT);
      used += fl_hart_layout_decode (field->group, data + used, field->size, &repeats);
      g_variant_builder_close (&repeats);
    }
  g_variant_builder_add (values, "{sv}", field->name, g_variant_builder_end (&repeats));
  return used;
}

gsize
fl_hart_layout_decode (const FlHartField *layout, const guint8 *data, gsize len,
                       GVariantBuilder *values)
{
  gsize used = 0;

  for (const FlHartField *field = layout; field->name != NULL && len - used >= field->size; field++)
    if (field->type == FL_HART_REPEAT)
      used += decode_repeats (field, data + used, len - used, values);
    else
      {
        g_variant_builder_add (values, "{sv}", field->name, decode_field (field, data + used));
        used += field->size;
      }
  return used;
}

const FlHartField *
fl_hart_layout_find (const FlHartField *layout, const char *name, gsize *offset)
{
  *offset = 0;
  for (const FlHartField *field = layout; field->name && field->type != FL_HART_REPEAT; field++)
    {
      if (g_str_equal (field->name, name))
        return field;
      *offset += field->size;
    }
  return NULL;
}

static gboolean
encode_unsigned (gint64 number, gsize size, guint8 *out)
{
  if (number < 0 || number >> (8 * size) != 0)
    return FALSE;
  write_unsigned (out, size, number);
  return TRUE;
}

static gboolean
encode_float (double number, guint8 *out)
{
  guint32 bits = NOT_A_NUMBER;
  float single;

  if (fabs (number) > FLT_MAX)
    return FALSE;
  single = (float) number;
  if (!isnan (number))
    memcpy (&bits, &single, sizeof bits);
  write_unsigned (out, sizeof bits, bits);
  return TRUE;
}

static gboolean
encode_packed (const char *text, gsize size, guint8 *out)
{
  gsize len = strlen (text);

  if (len > size / 3 * 4 || strspn (text, FL_HART_PACKED_ALPHABET) != len)
    return FALSE;
  for (gsize group = 0; group < size / 3; group++)
    {
      guint32 bits = 0;

      for (gsize i = 4 * group; i < 4 * group + 4; i++)
        bits = bits << 6 | ((i < len ? text[i] : ' ') & 0x3F);
      write_unsigned (out + 3 * group, 3, bits);
    }
  return TRUE;
}

static gboolean
encode_latin1 (const char *text, gsize size, guint8 *out)
{
  guint8 bytes[G_MAXUINT8] = { 0 };
  gsize len = 0;

  for (const char *p = text; *p != '\0'; p = g_utf8_next_char (p))
    {
      if (len == size || g_utf8_get_char (p) > G_MAXUINT8)
        return FALSE;
      bytes[len++] = g_utf8_get_char (p);
    }
  memcpy (out, bytes, size);
  return TRUE;
}

static gboolean
encode_date (const char *text, guint8 *out)
{
  g_autofree char *midnight = g_strconcat (text, "T00:00:00Z", NULL);
  g_autoptr (GDateTime) date = g_date_time_new_from_iso8601 (midnight, NULL);

  if (date == NULL || !encode_unsigned (g_date_time_get_year (date) - YEAR_BASE, 1, out + 2))
    return FALSE;
  out[0] = g_date_time_get_day_of_month (date);
  out[1] = g_date_time_get_month (date);
  return TRUE;
}

static gboolean
encode_bytes (const char *hex, gsize size, guint8 *out)
{
  if (strlen (hex) != 2 * size || strspn (hex, "0123456789abcdefABCDEF") != 2 * size)
    return FALSE;
  for (gsize i = 0; i < size; i++)
    out[i] = g_ascii_xdigit_value (hex[2 * i]) * 16 + g_ascii_xdigit_value (hex[2 * i + 1]);
  return TRUE;
}

gboolean
fl_hart_field_encode (const FlHartField *field, GVariant *value, guint8 *out)
{
  const char *text;

  if (g_variant_is_of_type (value, G_VARIANT_TYPE_INT64))
    return field->type == FL_HART_UNSIGNED &&
           encode_unsigned (g_variant_get_int64 (value), field->size, out);
  if (g_variant_is_of_type (value, G_VARIANT_TYPE_DOUBLE))
    return field->type == FL_HART_FLOAT && encode_float (g_variant_get_double (value), out);
  if (!g_variant_is_of_type (value, G_VARIANT_TYPE_STRING))
    return FALSE;

  text = g_variant_get_string (value, NULL);
  switch (field->type)
    {
    case FL_HART_PACKED:
      return encode_packed (text, field->size, out);
    case FL_HART_LATIN1:
      return encode_latin1 (text, field->size, out);
    case FL_HART_DATE:
      return encode_date (text, out);
    case FL_HART_BYTES:
      return encode_bytes (text, field->size, out);
    default:
      return FALSE;
    }
}
