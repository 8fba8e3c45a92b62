#include "fl-cli-output.h"

#include "fl-values.h"

#include <json-glib/json-glib.h>
#include <math.h>
#include <stdio.h>
#include <unistd.h>

#define ERASE_LINE "\r\033[K"
#define MAX_COLUMNS 16

/* Text from a device or a file must not steer the terminal. */
static char *
make_printable (const char *text, gboolean keep_newlines)
{
  g_autofree char *valid = g_utf8_make_valid (text, -1);
  GString *printable = g_string_new (NULL);

  for (const char *p = valid; *p != '\0'; p = g_utf8_next_char (p))
    if (g_unichar_iscntrl (g_utf8_get_char (p)) && !(keep_newlines && *p == '\n'))
      g_string_append_printf (printable, "\\x%02x", g_utf8_get_char (p));
    else
      g_string_append_unichar (printable, g_utf8_get_char (p));
  return g_string_free (printable, FALSE);
}

static void G_GNUC_PRINTF (2, 0) put_line (FILE *stream, const char *format, va_list arguments)
{
  g_autofree char *text = g_strdup_vprintf (format, arguments);
  g_autofree char *printable = make_printable (text, TRUE);

  fl_tell_passing ("");
  (void) fprintf (stream, "%s\n", printable);
  (void) fflush (stream);
}

void
fl_print (const char *format, ...)
{
  va_list arguments;

  va_start (arguments, format);
  put_line (stdout, format, arguments);
  va_end (arguments);
}

void
fl_tell (const char *format, ...)
{
  va_list arguments;

  va_start (arguments, format);
  put_line (stderr, format, arguments);
  va_end (arguments);
}

void
fl_tell_passing (const char *text)
{
  g_autofree char *printable = make_printable (text, FALSE);

  if (isatty (STDERR_FILENO))
    (void) fprintf (stderr, ERASE_LINE "%s", printable);
}

FlTable *
fl_table_new (void)
{
  return g_ptr_array_new_with_free_func ((GDestroyNotify) g_strfreev);
}

void
fl_table_add_cells (FlTable *self, const char *const *cells, gsize count)
{
  GStrv row = g_new0 (char *, count + 1);

  g_assert (count <= MAX_COLUMNS);
  for (gsize i = 0; i < count; i++)
    row[i] = make_printable (cells[i] != NULL ? cells[i] : "", FALSE);
  g_ptr_array_add (self, row);
}

static int
width_of (const char *text)
{
  int width = 0;

  for (const char *p = text; *p != '\0'; p = g_utf8_next_char (p))
    width +=
        1 + g_unichar_iswide (g_utf8_get_char (p)) - g_unichar_iszerowidth (g_utf8_get_char (p));
  return width;
}

void
fl_table_print (FlTable *self)
{
  int widths[MAX_COLUMNS] = { 0 };

  for (guint i = 0; i < self->len; i++)
    for (gsize column = 0; ((GStrv) self->pdata[i])[column] != NULL; column++)
      widths[column] = MAX (widths[column], width_of (((GStrv) self->pdata[i])[column]));

  for (guint i = 0; self->len > 1 && i < self->len; i++)
    {
      g_autoptr (GString) line = g_string_new (NULL);
      GStrv row = self->pdata[i];

      for (gsize column = 0; row[column] != NULL; column++)
        g_string_append_printf (line, "%s%*s", row[column],
                                widths[column] - width_of (row[column]) + 2, "");
      fl_print ("%s", g_strchomp (line->str));
    }
}

void
fl_json_add (GVariantBuilder *object, const char *name, GVariant *value)
{
  g_variant_builder_add (object, "{sv}", name, value != NULL ? value : g_variant_new ("()"));
}

void
fl_json_add_text (GVariantBuilder *object, const char *name, const char *text)
{
  fl_json_add (object, name,
               text != NULL ? g_variant_new_take_string (g_utf8_make_valid (text, -1)) : NULL);
}

static void
append_string (GString *json, const char *text)
{
  g_autoptr (JsonNode) node = json_node_init_string (json_node_alloc (), text);
  g_autofree char *quoted = json_to_string (node, FALSE);

  /* json-glib lets U+001F through, which JSON forbids. */
  for (const char *p = quoted; *p != '\0'; p++)
    if (*p == '\x1f')
      g_string_append (json, "\\u001f");
    else
      g_string_append_c (json, *p);
}

/* json-glib would print 3.8 as 3.7999999999999998, so it does the strings alone. */
static void
append_scalar (GString *json, GVariant *value)
{
  g_autofree char *text = fl_value_to_text (value);
  gboolean is_real = g_variant_is_of_type (value, G_VARIANT_TYPE_DOUBLE);
  double real = is_real ? g_variant_get_double (value) : 0;

  if (g_variant_is_of_type (value, G_VARIANT_TYPE_UNIT))
    g_string_append (json, "null");
  else if (!isfinite (real))
    append_string (json, isnan (real) ? "NaN" : real > 0 ? "Inf" : "-Inf");
  else if (g_variant_is_of_type (value, G_VARIANT_TYPE_STRING) || g_variant_is_container (value))
    append_string (json, text);
  else
    g_string_append (json, text);
}

static void
append_json (GString *json, GVariant *value, gboolean as_singles)
{
  gboolean is_object = g_variant_is_of_type (value, G_VARIANT_TYPE_VARDICT);

  if (!g_variant_is_of_type (value, G_VARIANT_TYPE_ARRAY) ||
      g_variant_is_of_type (value, G_VARIANT_TYPE_BYTESTRING))
    {
      g_autoptr (GVariant) single =
          as_singles && g_variant_is_of_type (value, G_VARIANT_TYPE_DOUBLE)
              ? g_variant_ref_sink (
                    g_variant_new_double (fl_real_as_single (g_variant_get_double (value))))
              : NULL;

      append_scalar (json, single != NULL ? single : value);
      return;
    }

  g_string_append_c (json, is_object ? '{' : '[');
  for (gsize i = 0; i < g_variant_n_children (value); i++)
    {
      g_autoptr (GVariant) child = NULL;
      const char *name;

      if (i > 0)
        g_string_append (json, ", ");
      if (is_object)
        {
          g_variant_get_child (value, i, "{&sv}", &name, &child);
          append_string (json, name);
          g_string_append (json, ": ");
        }
      else
        child = g_variant_get_child_value (value, i);
      append_json (json, child, as_singles);
    }
  g_string_append_c (json, is_object ? '}' : ']');
}

static void
print_object (GVariantBuilder *object, gboolean as_singles)
{
  g_autoptr (GVariant) value = g_variant_ref_sink (g_variant_builder_end (object));
  g_autoptr (GString) json = g_string_new (NULL);

  append_json (json, value, as_singles);
  fl_tell_passing ("");
  (void) puts (json->str);
  (void) fflush (stdout);
}

void
fl_json_print (GVariantBuilder *object)
{
  print_object (object, FALSE);
}

void
fl_json_print_singles (GVariantBuilder *object)
{
  print_object (object, TRUE);
}

void
fl_json_print_list (const char *name, GVariantBuilder *list)
{
  GVariantBuilder object = FL_JSON_OBJECT;

  fl_json_add (&object, name, g_variant_builder_end (list));
  fl_json_print (&object);
}
