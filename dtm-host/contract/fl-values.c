#include "fl-values.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

FlValues *
fl_values_new (void)
{
  return g_hash_table_new_full (g_str_hash, g_str_equal, g_free, (GDestroyNotify) g_variant_unref);
}

void
fl_values_merge (FlValues *self, FlValues *newer)
{
  GHashTableIter iter;
  gpointer id, value;

  g_hash_table_iter_init (&iter, newer);
  while (g_hash_table_iter_next (&iter, &id, &value))
    fl_values_set (self, id, value);
}

FlValues *
fl_values_copy (FlValues *self)
{
  FlValues *copy = fl_values_new ();

  fl_values_merge (copy, self);
  return copy;
}

static gboolean
is_value (GVariant *value)
{
  if (g_variant_is_of_type (value, G_VARIANT_TYPE_DOUBLE))
    return isfinite (g_variant_get_double (value));
  return g_variant_is_of_type (value, G_VARIANT_TYPE_STRING) ||
         g_variant_is_of_type (value, G_VARIANT_TYPE_INT64) ||
         g_variant_is_of_type (value, G_VARIANT_TYPE_BYTESTRING);
}

void
fl_values_set (FlValues *self, const char *id, GVariant *value)
{
  g_autoptr (GVariant) held = value != NULL ? g_variant_ref_sink (value) : NULL;

  if (held != NULL && is_value (held))
    g_hash_table_insert (self, g_strdup (id), g_steal_pointer (&held));
  else
    g_hash_table_remove (self, id);
}

void
fl_values_set_text (FlValues *self, const char *id, const char *text)
{
  fl_values_set (self, id, text != NULL ? g_variant_new_string (text) : NULL);
}

GVariant *
fl_values_get (FlValues *self, const char *id)
{
  return self != NULL && id != NULL ? g_hash_table_lookup (self, id) : NULL;
}

static GVariant *
get_typed (FlValues *self, const char *id, const GVariantType *type)
{
  GVariant *value = fl_values_get (self, id);

  return value != NULL && g_variant_is_of_type (value, type) ? value : NULL;
}

const char *
fl_values_get_text (FlValues *self, const char *id)
{
  GVariant *value = get_typed (self, id, G_VARIANT_TYPE_STRING);

  return value != NULL ? g_variant_get_string (value, NULL) : NULL;
}

gint64
fl_values_get_integer (FlValues *self, const char *id, gint64 fallback)
{
  GVariant *value = get_typed (self, id, G_VARIANT_TYPE_INT64);

  return value != NULL ? g_variant_get_int64 (value) : fallback;
}

double
fl_values_get_real (FlValues *self, const char *id, double fallback)
{
  GVariant *value = get_typed (self, id, G_VARIANT_TYPE_DOUBLE);

  return value != NULL ? g_variant_get_double (value) : fallback;
}

static int
compare_ids (const void *a, const void *b)
{
  return g_strcmp0 (*(const char *const *) a, *(const char *const *) b);
}

const char **
fl_values_list (FlValues *self)
{
  guint count;
  const char **ids = (const char **) g_hash_table_get_keys_as_array (self, &count);

  qsort (ids, count, sizeof *ids, compare_ids);
  return ids;
}

GVariant *
fl_values_serialize (FlValues *self)
{
  GVariantBuilder builder;
  GHashTableIter iter;
  gpointer id, value;

  g_variant_builder_init (&builder, G_VARIANT_TYPE_VARDICT);
  g_hash_table_iter_init (&iter, self);
  while (g_hash_table_iter_next (&iter, &id, &value))
    g_variant_builder_add (&builder, "{sv}", id, value);
  return g_variant_builder_end (&builder);
}

FlValues *
fl_values_deserialize (GVariant *dictionary)
{
  FlValues *self = fl_values_new ();
  GVariantIter iter;
  const char *id;
  GVariant *value;

  if (dictionary == NULL)
    return self;
  g_variant_iter_init (&iter, dictionary);
  while (g_variant_iter_loop (&iter, "{&sv}", &id, &value))
    fl_values_set (self, id, value);
  return self;
}

FlValues *
fl_values_lookup (GVariant *dictionary, const char *key)
{
  g_autoptr (GVariant) values = g_variant_lookup_value (dictionary, key, G_VARIANT_TYPE_VARDICT);

  return fl_values_deserialize (values);
}

gboolean
fl_value_equal (GVariant *a, GVariant *b)
{
  if (a == NULL || b == NULL)
    return a == b;
  /* Zero and minus zero differ in their bytes alone. */
  if (g_variant_is_of_type (a, G_VARIANT_TYPE_DOUBLE) &&
      g_variant_is_of_type (b, G_VARIANT_TYPE_DOUBLE))
    return g_variant_get_double (a) == g_variant_get_double (b);
  return g_variant_equal (a, b);
}

static char *
real_to_text (double number)
{
  char text[G_ASCII_DTOSTR_BUF_SIZE];

  if (g_ascii_strtod (g_ascii_formatd (text, sizeof text, "%.15g", number), NULL) != number)
    g_ascii_dtostr (text, sizeof text, number);
  return g_strdup (text);
}

char *
fl_value_to_text (GVariant *value)
{
  if (value == NULL)
    return NULL;
  if (g_variant_is_of_type (value, G_VARIANT_TYPE_STRING))
    return g_variant_dup_string (value, NULL);
  if (g_variant_is_of_type (value, G_VARIANT_TYPE_DOUBLE))
    return real_to_text (g_variant_get_double (value));
  if (g_variant_is_of_type (value, G_VARIANT_TYPE_BYTESTRING))
    return g_base64_encode (g_variant_get_data (value), g_variant_get_size (value));
  return g_variant_print (value, FALSE);
}

char *
fl_value_with_unit (GVariant *value, const char *unit)
{
  g_autofree char *text = fl_value_to_text (value);

  return text != NULL ? g_strjoin (" ", text, unit, NULL) : NULL;
}

double
fl_real_as_single (double number)
{
  static const char *const formats[] = { "%.6g", "%.7g", "%.8g", "%.9g" };

  if (!(fabs (number) <= FLT_MAX))
    return number;
  for (gsize i = 0; i < G_N_ELEMENTS (formats); i++)
    {
      char text[G_ASCII_DTOSTR_BUF_SIZE];
      double decimal =
          g_ascii_strtod (g_ascii_formatd (text, sizeof text, formats[i], (float) number), NULL);

      if (fabs (decimal) <= FLT_MAX && (float) decimal == (float) number)
        return decimal;
    }
  return (float) number;
}
