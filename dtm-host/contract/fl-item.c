#include "fl-item.h"

#include "fl-error.h"

#include <float.h>
#include <glib/gi18n-lib.h>
#include <math.h>

#define MAX_CHOICES_NAMED 12

static gboolean
has_limits (const FlItem *self)
{
  return self->minimum != 0 || self->maximum != 0;
}

char *
fl_item_format_limits (const FlItem *self)
{
  if (!has_limits (self))
    return NULL;
  return g_strdup_printf (_ ("%.8g to %.8g"), self->minimum, self->maximum);
}

static gboolean
check_limits (const FlItem *self, double number, const char *text, GError **error)
{
  g_autofree char *limits = fl_item_format_limits (self);

  if (limits == NULL || (number >= self->minimum && number <= self->maximum))
    return TRUE;
  return fl_fail (error, FL_ERROR_INVALID, _ ("%s is outside the range %s"), text, limits);
}

static gboolean
check_text (const FlItem *self, const char *text, GError **error)
{
  guint limit = self->max_length > 0 ? self->max_length : FL_ITEM_MAX_TEXT;

  if (g_utf8_strlen (text, -1) > limit)
    return fl_fail (error, FL_ERROR_INVALID, _ ("%ld characters are too many; the limit is %u"),
                    g_utf8_strlen (text, -1), limit);

  for (const char *p = text; *p != '\0'; p = g_utf8_next_char (p))
    {
      gunichar character = g_utf8_get_char (p);

      if (g_unichar_iscntrl (character))
        return fl_fail (error, FL_ERROR_INVALID, _ ("the text holds a control character"));
      if (self->alphabet != NULL && g_utf8_strchr (self->alphabet, -1, character) == NULL)
        return fl_fail (error, FL_ERROR_INVALID, _ ("“%.*s” is outside %s"),
                        (int) (g_utf8_next_char (p) - p), p,
                        self->alphabet_name != NULL ? self->alphabet_name : self->alphabet);
    }
  return TRUE;
}

static GVariant *
parse_integer (const FlItem *self, const char *text, GError **error)
{
  gint64 number;

  if (!g_ascii_string_to_signed (text, 10, G_MININT64, G_MAXINT64, &number, NULL))
    fl_fail (error, FL_ERROR_INVALID, _ ("“%s” is not a whole number"), text);
  else if (check_limits (self, (double) number, text, error))
    return g_variant_new_int64 (number);
  return NULL;
}

static GVariant *
parse_real (const FlItem *self, const char *text, GError **error)
{
  gboolean single = (self->flags & FL_ITEM_SINGLE) != 0;
  char *end;
  double number = g_ascii_strtod (text, &end);

  /* A comma is refused: 1,500 is 1.5 to some and 1500 to others. */
  if (end == text || strspn (text, "0123456789+-.eE") != strlen (text) || *end != '\0')
    fl_fail (error, FL_ERROR_INVALID, _ ("“%s” is not a number; write it like 12.5"), text);
  else if (fabs (number) > (single ? FLT_MAX : DBL_MAX))
    fl_fail (error, FL_ERROR_INVALID, _ ("%s is too large"), text);
  else if (check_limits (self, number, text, error))
    return g_variant_new_double (single ? fl_real_as_single (number) : number);
  return NULL;
}

static GVariant *
parse_date (const FlItem *self, const char *text, GError **error)
{
  g_autofree char *midnight = g_strconcat (text, "T00:00:00Z", NULL);
  g_autoptr (GDateTime) date = g_date_time_new_from_iso8601 (midnight, NULL);

  if (date == NULL || !g_pattern_match_simple ("?\?\?\?-?\?-?\?", text))
    fl_fail (error, FL_ERROR_INVALID, _ ("“%s” is not a date; write it like 2026-03-31"), text);
  else if (check_limits (self, g_date_time_get_year (date), text, error))
    return g_variant_new_string (text);
  return NULL;
}

/* How a symbol is typed on a plain keyboard: degC for °C, m3/h for m³/h. */
static char *
fold_spelling (const char *text)
{
  g_autofree char *plain = g_utf8_normalize (text, -1, G_NORMALIZE_NFKC);
  g_autoptr (GString) folded = g_string_new (plain);

  g_string_replace (folded, "°", "deg", 0);
  g_string_replace (folded, "μ", "u", 0);
  g_string_replace (folded, "Ω", "ohm", 0);
  g_string_replace (folded, " ", "-", 0);
  return g_strdup (folded->str);
}

static gboolean
is_spelt_like (const char *name, const char *text)
{
  g_autofree char *a = fold_spelling (name != NULL ? name : "\n");
  g_autofree char *b = fold_spelling (text);

  /* Letter case is free, except where it tells milli from mega. */
  if (g_ascii_tolower (a[0]) == 'm' && a[0] != b[0] && g_ascii_isupper (a[0] != 0 ? a[1] : 0))
    return FALSE;
  return g_ascii_strcasecmp (a, b) == 0;
}

static void
fail_choice (const FlItem *self, const char *text, GError **error)
{
  g_autoptr (GString) keys = g_string_new (NULL);
  guint count = 0;

  for (const FlChoice *c = self->choices; c != NULL && c->key != NULL; c++)
    if (count++ < MAX_CHOICES_NAMED)
      g_string_append_printf (keys, count > 1 ? ", %s" : "%s", c->key);
  if (count > MAX_CHOICES_NAMED)
    g_string_append (keys, ", …");
  fl_fail (error, FL_ERROR_INVALID, _ ("“%s” is not one of %s"), text, keys->str);
}

static GVariant *
parse_choice (const FlItem *self, const char *text, GError **error)
{
  const FlChoice *match = NULL;
  guint matches = 0;
  guint64 code;
  gboolean is_code = g_ascii_string_to_unsigned (text, 10, 0, G_MAXINT, &code, NULL);

  for (const FlChoice *c = self->choices; c != NULL && c->key != NULL; c++)
    {
      if (g_str_equal (c->key, text))
        return g_variant_new_string (c->key);
      if ((is_code && c->code == (int) code) || is_spelt_like (c->key, text) ||
          is_spelt_like (c->label, text))
        {
          match = c;
          matches++;
        }
    }
  if (matches == 1)
    return g_variant_new_string (match->key);
  fail_choice (self, text, error);
  return NULL;
}

static GVariant *
parse (const FlItem *self, const char *text, GError **error)
{
  /* Composed, so that é is one character however it was typed. */
  g_autofree char *typed =
      g_utf8_validate (text, -1, NULL) ? g_utf8_normalize (text, -1, G_NORMALIZE_NFC) : NULL;

  if (typed == NULL)
    {
      fl_fail (error, FL_ERROR_INVALID, _ ("the text is not UTF-8"));
      return NULL;
    }

  switch (self->type)
    {
    case FL_ITEM_INTEGER:
      return parse_integer (self, g_strstrip (typed), error);
    case FL_ITEM_REAL:
      return parse_real (self, g_strstrip (typed), error);
    case FL_ITEM_CHOICE:
      return parse_choice (self, g_strstrip (typed), error);
    case FL_ITEM_DATE:
      return parse_date (self, g_strstrip (typed), error);
    default:
      /* Devices pad with spaces, so trailing ones would never read back. */
      return check_text (self, g_strchomp (typed), error) ? g_variant_new_string (typed) : NULL;
    }
}

GVariant *
fl_item_parse (const FlItem *self, const char *text, GError **error)
{
  GVariant *value = parse (self, text, error);

  if (value == NULL)
    {
      g_prefix_error (error, "%s: ", self->id);
      return NULL;
    }
  return g_variant_ref_sink (value);
}

const char *
fl_item_get_unit (const FlItem *self, FlValues *values)
{
  const char *unit = self->unit != NULL ? self->unit : fl_values_get_text (values, self->unit_item);

  return g_strcmp0 (unit, "none") == 0 || g_strcmp0 (unit, "not used") == 0 ? NULL : unit;
}

const FlChoice *
fl_item_find_choice (const FlItem *self, GVariant *value)
{
  g_autofree char *key = fl_value_to_text (value);

  for (const FlChoice *c = self->choices; c != NULL && c->key != NULL; c++)
    if (g_strcmp0 (c->key, key) == 0)
      return c;
  return NULL;
}

char *
fl_item_format (const FlItem *self, FlValues *values)
{
  GVariant *value = fl_values_get (values, self->id);
  const FlChoice *choice = fl_item_find_choice (self, value);

  if (value == NULL)
    return g_strdup ("—");
  if (choice != NULL && choice->label != NULL)
    return g_strdup (choice->label);
  return fl_value_with_unit (value, fl_item_get_unit (self, values));
}

gboolean
fl_item_is_uploaded (const FlItem *self)
{
  return !(self->flags & (FL_ITEM_LOCAL | FL_ITEM_LIVE | FL_ITEM_ARGUMENT));
}

gboolean
fl_item_is_downloaded (const FlItem *self)
{
  return fl_item_is_uploaded (self) && (self->flags & FL_ITEM_WRITABLE);
}

gboolean
fl_item_is_shown (const FlItem *self)
{
  return !(self->flags & (FL_ITEM_LACKING | FL_ITEM_INTERNAL | FL_ITEM_ARGUMENT));
}

gboolean
fl_item_differs (const FlItem *self, FlValues *planned, FlValues *actual)
{
  GVariant *unit = fl_values_get (planned, self->unit_item);

  return !fl_value_equal (fl_values_get (planned, self->id), fl_values_get (actual, self->id)) ||
         (unit != NULL && !fl_value_equal (unit, fl_values_get (actual, self->unit_item)));
}
