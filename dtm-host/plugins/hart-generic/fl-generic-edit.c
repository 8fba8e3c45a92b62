/* Rules that tie one item to another. */
#include "fl-generic.h"

#include "fl-hart-unit.h"

#include <float.h>
#include <glib/gi18n-lib.h>
#include <math.h>

/* Devices round their conversion factors, so a limit in another unit is only about this exact. */
#define LIMIT_TOLERANCE 1e-4
/* Below this, a converted temperature is the rounding error of zero. */
#define ROUNDING_NOISE 1e-9

static const char *const range_items[] = { "upper_range", "lower_range" };

gboolean
fl_generic_convert_range (FlValues *values, const char *id, int unit, double *converted)
{
  double original = fl_values_get_real (values, id, NAN);

  *converted = original;
  if (isnan (original) ||
      !fl_hart_unit_convert (fl_generic_unit_code (values, "range_unit"), unit, converted))
    return FALSE;
  if (fabs (*converted) < fabs (original) * ROUNDING_NOISE && fabs (*converted) < ROUNDING_NOISE)
    *converted = 0;
  *converted = fl_real_as_single (*converted);
  return fabs (*converted) <= FLT_MAX;
}

/* A device keeps its range where it is when the unit changes, so the project does too. */
static gboolean
follow_unit (FlValues *before, FlValues *changes, FlValues *after, GError **error)
{
  int unit = fl_generic_unit_code (after, "pv_unit");

  fl_values_set (after, "range_unit", fl_values_get (after, "pv_unit"));
  if (fl_values_get (before, "range_unit") == NULL)
    return TRUE;

  for (gsize i = 0; i < G_N_ELEMENTS (range_items); i++)
    {
      const char *id = range_items[i];
      double converted;

      if (fl_values_get (changes, id) != NULL || fl_values_get (before, id) == NULL)
        continue;
      if (!fl_generic_convert_range (before, id, unit, &converted))
        return fl_fail (
            error, FL_ERROR_INVALID,
            _ ("pv_unit: %s does not convert to %s; set upper_range and lower_range together with the unit"),
            fl_values_get_text (before, "range_unit"), fl_values_get_text (after, "pv_unit"));
      fl_values_set (after, id, g_variant_new_double (converted));
    }
  return TRUE;
}

static gboolean
check_sensor_limits (FlValues *values, const char *id, GError **error)
{
  int sensor_unit = fl_generic_unit_code (values, "sensor_unit");
  int range_unit = fl_generic_unit_code (values, "range_unit");
  double lower = fl_values_get_real (values, "lower_limit", NAN);
  double upper = fl_values_get_real (values, "upper_limit", NAN);
  double value = fl_values_get_real (values, id, NAN), slack;

  /* Without usable limits, the device is left to judge. */
  if (!(lower < upper) || !fl_hart_unit_convert (sensor_unit, range_unit, &lower) ||
      !fl_hart_unit_convert (sensor_unit, range_unit, &upper))
    return TRUE;

  slack = sensor_unit == range_unit ? 0 : (upper - lower) * LIMIT_TOLERANCE;
  if (value < lower - slack || value > upper + slack)
    return fl_fail (error, FL_ERROR_INVALID,
                    _ ("%s: %.7g is outside the sensor's range, %.7g to %.7g %s"), id, value, lower,
                    upper, fl_values_get_text (values, "range_unit"));
  return TRUE;
}

static gboolean
check_range (FlValues *changes, FlValues *after, GError **error)
{
  for (gsize i = 0; i < G_N_ELEMENTS (range_items); i++)
    {
      if (fl_values_get (changes, range_items[i]) == NULL)
        continue;
      if (!check_sensor_limits (after, range_items[i], error))
        return FALSE;
      if (fl_value_equal (fl_values_get (after, "upper_range"),
                          fl_values_get (after, "lower_range")))
        return fl_fail (error, FL_ERROR_INVALID, _ ("%s: the upper and lower value are the same"),
                        range_items[i]);
    }
  return TRUE;
}

static gboolean
check_long_tag (const char *text, GError **error)
{
  for (const char *p = text; p != NULL && *p != '\0'; p = g_utf8_next_char (p))
    if (g_utf8_get_char (p) > G_MAXUINT8)
      return fl_fail (error, FL_ERROR_INVALID, _ ("long_tag: “%.*s” is outside Latin-1"),
                      (int) (g_utf8_next_char (p) - p), p);
  return TRUE;
}

/* Stores the list as the device will give it back. */
static gboolean
tidy_burst_variables (FlValues *after, GError **error)
{
  const FlBinding *binding = fl_generic_find ("burst_variables");
  g_autoptr (GVariant) field =
      fl_generic_to_field (binding, fl_values_get (after, binding->item.id));
  g_autoptr (GVariant) tidy = fl_generic_from_field (binding, field);

  if (tidy == NULL)
    return fl_fail (
        error, FL_ERROR_INVALID,
        _ ("burst_variables: give up to eight codes with commas between, such as 0,1,246"));
  fl_values_set (after, binding->item.id, tidy);
  return TRUE;
}

static gboolean
follow_long_address (FlValues *after, GError **error)
{
  const char *text = fl_values_get_text (after, "long_address");
  g_autofree char *tidy = g_ascii_strdown (text, -1);
  FlHartAddress address;

  if (*text == '\0')
    {
      fl_values_set (after, "long_address", NULL);
      if (fl_values_get_text (after, "address") != NULL)
        fl_values_set (after, "address",
                       g_variant_new_int64 (fl_values_get_integer (after, "poll_address", 0)));
      return TRUE;
    }
  if (!fl_hart_address_parse (text, &address))
    return fl_fail (error, FL_ERROR_INVALID,
                    _ ("long_address: give a unique id of ten hex digits, such as 2606bc614e"));
  fl_values_set_text (after, "long_address", tidy);
  fl_values_set_text (after, "address", tidy);
  return TRUE;
}

gboolean
fl_generic_edit (FlValues *before, FlValues *changes, FlValues *after, GError **error)
{
  if (!fl_value_equal (fl_values_get (before, "pv_unit"), fl_values_get (after, "pv_unit")) &&
      !follow_unit (before, changes, after, error))
    return FALSE;
  if (fl_values_get (changes, "burst_variables") != NULL && !tidy_burst_variables (after, error))
    return FALSE;
  if (fl_values_get_text (changes, "long_address") != NULL && !follow_long_address (after, error))
    return FALSE;

  /* Pointing the project at another address must not move the device found there. */
  if (fl_values_get (changes, "poll_address") == NULL &&
      fl_values_get (after, "long_address") == NULL &&
      fl_values_get (before, "poll_address") != NULL &&
      !fl_value_equal (fl_values_get (before, "address"), fl_values_get (after, "address")))
    fl_values_set (after, "poll_address", fl_values_get (after, "address"));

  return check_range (changes, after, error) &&
         check_long_tag (fl_values_get_text (changes, "long_tag"), error);
}
