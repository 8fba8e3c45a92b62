#include "fl-sim.h"

#include <glib/gi18n.h>
#include <math.h>

const char *
fl_sim_text (FlSimPart *self, const char *key)
{
  const char *text = g_hash_table_lookup (self->settings, key);

  g_assert (text != NULL);
  return text;
}

double
fl_sim_real (FlSimPart *self, const char *key)
{
  return g_ascii_strtod (fl_sim_text (self, key), NULL);
}

int
fl_sim_int (FlSimPart *self, const char *key)
{
  double number = fl_sim_real (self, key);

  return isnan (number) ? 0 : (int) CLAMP (number, G_MININT, G_MAXINT);
}

gboolean
fl_sim_lists (FlSimPart *self, const char *key, guint number)
{
  g_auto (GStrv) words = g_strsplit_set (fl_sim_text (self, key), " ,", -1);
  g_autofree char *word = g_strdup_printf ("%u", number);

  return g_strv_contains ((const char *const *) words, word);
}

char *
fl_sim_path (FlSimPart *self, const char *key)
{
  const char *path = fl_sim_text (self, key);

  return *path != '\0' ? g_canonicalize_filename (path, self->folder) : NULL;
}

void
fl_sim_set_text (FlSimPart *self, const char *key, const char *text)
{
  g_hash_table_insert (self->settings, g_strdup (key), g_strdup (text));
}

void
fl_sim_set_real (FlSimPart *self, const char *key, double number)
{
  char text[G_ASCII_DTOSTR_BUF_SIZE];

  fl_sim_set_text (self, key, g_ascii_formatd (text, sizeof text, "%.10g", number));
}

gboolean
fl_sim_spend (FlSimPart *self, const char *key)
{
  int left = fl_sim_int (self, key);

  if (left > 0)
    fl_sim_set_real (self, key, left - 1);
  return left > 0;
}

static gboolean
is_number (const char *text)
{
  char *end;

  g_ascii_strtod (text, &end);
  return end != text && *end == '\0';
}

gboolean
fl_sim_configure (FlSimPart *self, const char *key, const char *text, GError **error)
{
  for (const char *const *known = self->kind->defaults; *known != NULL; known += 2)
    if (g_str_equal (*known, key))
      {
        if (is_number (known[1]) && !is_number (text))
          return fl_fail (error, FL_ERROR_INVALID, _ ("%s: %s takes a number, not “%s”"),
                          self->name, key, text);
        fl_sim_set_text (self, key, text);
        return TRUE;
      }
  return fl_fail (error, FL_ERROR_INVALID, _ ("%s: a %s has no setting “%s”"), self->name,
                  self->kind->kind, key);
}
