#include "fl-report.h"

#include <glib/gi18n-lib.h>

static const struct
{
  const char *name;
  const char *label;
} healths[] = {
  { "unknown", N_ ("Unknown") },
  { "good", N_ ("Good") },
  { "maintenance", N_ ("Maintenance required") },
  { "out-of-specification", N_ ("Out of specification") },
  { "function-check", N_ ("Function check") },
  { "failure", N_ ("Failure") },
};

const char *
fl_health_name (FlHealth health)
{
  return healths[health].name;
}

const char *
fl_health_label (FlHealth health)
{
  return _ (healths[health].label);
}

FlReport *
fl_report_new (void)
{
  g_autoptr (GVariant) empty = g_variant_ref_sink (g_variant_new ("a{sv}", NULL));

  return fl_report_deserialize (empty);
}

FlReport *
fl_report_ref (FlReport *self)
{
  return g_atomic_rc_box_acquire (self);
}

static void
clear (gpointer data)
{
  FlReport *self = data;

  g_hash_table_unref (self->values);
  g_hash_table_unref (self->doubts);
  g_hash_table_unref (self->failures);
  g_hash_table_unref (self->unknowns);
  g_ptr_array_unref (self->conditions);
  g_ptr_array_unref (self->notices);
}

void
fl_report_unref (FlReport *self)
{
  g_atomic_rc_box_release_full (self, clear);
}

void
fl_report_notice (FlReport *self, const char *format, ...)
{
  va_list arguments;

  va_start (arguments, format);
  g_ptr_array_add (self->notices, g_strdup_vprintf (format, arguments));
  va_end (arguments);
}

static GVariant *
send_texts (GPtrArray *texts)
{
  return g_variant_new_strv ((const char *const *) texts->pdata, texts->len);
}

GVariant *
fl_report_serialize (FlReport *self)
{
  GVariantDict dict;

  g_variant_dict_init (&dict, NULL);
  g_variant_dict_insert_value (&dict, "values", fl_values_serialize (self->values));
  g_variant_dict_insert_value (&dict, "doubts", fl_values_serialize (self->doubts));
  g_variant_dict_insert_value (&dict, "failures", fl_values_serialize (self->failures));
  g_variant_dict_insert_value (&dict, "unknowns", fl_values_serialize (self->unknowns));
  g_variant_dict_insert (&dict, "health", "u", self->health);
  g_variant_dict_insert_value (&dict, "conditions", send_texts (self->conditions));
  g_variant_dict_insert_value (&dict, "notices", send_texts (self->notices));
  return g_variant_dict_end (&dict);
}

static GPtrArray *
receive_texts (GVariant *dictionary, const char *key)
{
  GPtrArray *texts = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (GVariantIter) iter = NULL;
  char *text;

  if (g_variant_lookup (dictionary, key, "as", &iter))
    while (g_variant_iter_next (iter, "s", &text))
      g_ptr_array_add (texts, text);
  return texts;
}

FlReport *
fl_report_deserialize (GVariant *dictionary)
{
  FlReport *self = g_atomic_rc_box_new0 (FlReport);
  guint32 health;

  self->values = fl_values_lookup (dictionary, "values");
  self->doubts = fl_values_lookup (dictionary, "doubts");
  self->failures = fl_values_lookup (dictionary, "failures");
  self->unknowns = fl_values_lookup (dictionary, "unknowns");
  self->conditions = receive_texts (dictionary, "conditions");
  self->notices = receive_texts (dictionary, "notices");
  if (g_variant_lookup (dictionary, "health", "u", &health) && health < G_N_ELEMENTS (healths))
    self->health = health;
  return self;
}
