/* What people type and paste: values of items, and text logs. */
#include "fl-contract.h"
#include "fl-hex-log.h"

#include <math.h>

#define ROUNDS 5000
#define SEED 62453

static void
test_typed_values (void)
{
  static const FlChoice units[] = { { "°C", NULL, 32 },         { "m³/h", NULL, 19 },
                                    { "MPa", NULL, 237 },       { "mbar", NULL, 8 },
                                    { "on", "Square root", 1 }, { NULL } };
  static const FlItem real = { "x", .type = FL_ITEM_REAL, .flags = FL_ITEM_SINGLE };
  static const FlItem integer = { "x", .type = FL_ITEM_INTEGER, .maximum = 63 };
  static const FlItem date = { "x", .type = FL_ITEM_DATE, .minimum = 1900, .maximum = 2155 };
  static const FlItem choice = { "x", .type = FL_ITEM_CHOICE, .choices = units };
  static const FlItem text = { "x", .max_length = 3 };
  static const struct
  {
    const FlItem *item;
    const char *typed, *stored;
  } cases[] = {
    { &real, " -1.5e2 ", "-150" },
    { &real, "3.8", "3.8" },
    { &real, "0.123456789", "0.12345679" },
    { &real, "1,500" },
    { &real, "nan" },
    { &real, "inf" },
    { &real, "0x10" },
    { &real, "1e39" },
    { &real, "" },
    { &real, "5 bar" },
    { &integer, "63", "63" },
    { &integer, "64" },
    { &integer, "-1" },
    { &integer, "1.0" },
    { &date, "2024-02-29", "2024-02-29" },
    { &date, "2023-02-29" },
    { &date, "2156-01-01" },
    { &date, "03/04/2026" },
    { &date, "2026-W01-1" },
    { &choice, "degC", "°C" },
    { &choice, "32", "°C" },
    { &choice, "M3/H", "m³/h" },
    { &choice, "MBAR", "mbar" },
    { &choice, "mPa" },
    { &choice, "square root", "on" },
    { &choice, "" },
    { &text, "äöü  ", "äöü" },
    { &text, "abcd" },
    { &text, "a\tb" },
    { &text, "\xFF" },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autoptr (GError) error = NULL;
      g_autoptr (GVariant) value = fl_item_parse (cases[i].item, cases[i].typed, &error);
      g_autofree char *stored = fl_value_to_text (value);

      g_assert_cmpstr (stored, ==, cases[i].stored);
      g_assert_true (value != NULL || g_str_has_prefix (error->message, "x: "));
    }
}

static void
test_every_single_survives_text (void)
{
  static const FlItem item = { "x", .type = FL_ITEM_REAL, .flags = FL_ITEM_SINGLE };
  g_autoptr (GRand) rand = g_rand_new_with_seed (SEED);

  for (int round = 0; round < ROUNDS; round++)
    {
      guint32 bits = round == 0 ? 0x7F7FFFFF : g_rand_int (rand);
      g_autoptr (GVariant) shown = NULL;
      g_autoptr (GVariant) typed = NULL;
      g_autofree char *text = NULL;
      float single;

      memcpy (&single, &bits, sizeof single);
      if (!isfinite (single))
        continue;
      shown = g_variant_ref_sink (g_variant_new_double (fl_real_as_single (single)));
      text = fl_value_to_text (shown);
      typed = fl_item_parse (&item, text, NULL);
      g_assert_true (fl_value_equal (typed, shown));
      g_assert_true ((float) g_variant_get_double (typed) == single);
    }
}

static void
test_a_logged_frame_is_found (void)
{
  static const char *const prefixes[] = { "", "12:30:45.120 TX: ", "2026-03-04 10:11:12 RX <- ",
                                          "[0.25] > ", "\"rx\": \"" };
  static const char *const separators[] = { "", " ", "-", ":", ", ", "\t" };
  g_autoptr (GRand) rand = g_rand_new_with_seed (SEED);

  for (int round = 0; round < ROUNDS; round++)
    {
      g_autoptr (GString) log = g_string_new ("Log of the loop\r\n");
      const char *separator = separators[g_rand_int_range (rand, 0, G_N_ELEMENTS (separators))];
      gboolean with_0x = *separator != '\0' && g_rand_boolean (rand),
               in_capitals = g_rand_boolean (rand);
      guint8 frame[40] = { 0xFF };
      gsize len = g_rand_int_range (rand, 5, sizeof frame);
      g_autoptr (GArray) runs = NULL;
      const FlHexRun *last;

      g_string_append (log, prefixes[g_rand_int_range (rand, 0, G_N_ELEMENTS (prefixes))]);
      for (gsize i = 0; i < len; i++)
        {
          frame[i] = i > 0 ? g_rand_int (rand) : frame[0];
          g_string_append_printf (log, in_capitals ? "%s%s%02X" : "%s%s%02x",
                                  i > 0 ? separator : "", with_0x ? "0x" : "", frame[i]);
        }
      runs = fl_hex_log_parse (log->str, log->len);
      g_assert_cmpuint (runs->len, ==, 1);
      last = &g_array_index (runs, FlHexRun, 0);
      g_assert_cmpuint (last->line, ==, 2);
      g_assert_cmpmem (last->bytes->data, last->bytes->len, frame, len);
    }
}

static void
test_noise_yields_no_more_than_it_holds (void)
{
  static const char likely[] = "0123456789abcdefx.:-, \n\r\xFF\xFE";
  g_autoptr (GRand) rand = g_rand_new_with_seed (SEED);

  for (int round = 0; round < ROUNDS; round++)
    {
      gsize len = g_rand_int_range (rand, 1, 60), found = 0;
      g_autofree char *noise = g_malloc (len);
      g_autoptr (GArray) runs = NULL;

      for (gsize i = 0; i < len; i++)
        noise[i] = likely[g_rand_int_range (rand, 0, sizeof likely)];
      runs = fl_hex_log_parse (noise, len);
      for (guint i = 0; i < runs->len; i++)
        found += g_array_index (runs, FlHexRun, i).bytes->len;
      g_assert_cmpuint (2 * found, <=, len);
    }
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/input/typed-values", test_typed_values);
  g_test_add_func ("/input/every-single-survives-text", test_every_single_survives_text);
  g_test_add_func ("/input/a-logged-frame-is-found", test_a_logged_frame_is_found);
  g_test_add_func ("/input/noise", test_noise_yields_no_more_than_it_holds);
  return g_test_run ();
}
