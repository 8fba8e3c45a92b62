#include "fl-generic-items.h"

#include "fl-hart-command.h"
#include "fl-hart-unit.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#include "fl-generic-choices.h"

#include "fl-generic-bindings.h"

#define TICKS_PER_SECOND 32000
#define BURST_SLOTS 8
#define LOCK_STATE_BITS 0x03
#define LAST_HART_5_ADDRESS 15
/* The "no value" pattern 7FA00000, which some firmware converts as if it were an integer. */
#define MISCONVERTED_NO_VALUE 2141192192.0F

const FlBinding *
fl_generic_find (const char *id)
{
  for (const FlBinding *binding = fl_generic_bindings; binding->item.id != NULL; binding++)
    if (g_str_equal (binding->item.id, id))
      return binding;
  return NULL;
}

const char *
fl_generic_field (const FlBinding *self)
{
  return self->field != NULL ? self->field : self->item.id;
}

/* Every code can be chosen: those without a symbol are the manufacturer's, or depend on class. */
static const FlChoice *
unit_choices (void)
{
  static FlChoice choices[G_MAXUINT8 + 1];
  static char numbers[G_MAXUINT8][4];
  static gsize ready;

  if (g_once_init_enter (&ready))
    {
      FlChoice *next = choices;

      for (const FlHartUnit *unit = fl_hart_units (); unit->symbol != NULL; unit++)
        *next++ = (FlChoice){ unit->symbol, NULL, unit->code };
      for (int code = 1; code < FL_HART_NOT_USED; code++)
        if (fl_hart_unit_lookup (code) == NULL)
          {
            g_snprintf (numbers[code], sizeof numbers[code], "%d", code);
            *next++ = (FlChoice){ numbers[code], NULL, code };
          }
      g_once_init_leave (&ready, TRUE);
    }
  return choices;
}

static const FlChoice *
choices_of (const FlBinding *self)
{
  return self->item.choices != NULL ? self->item.choices : unit_choices ();
}

static GVariant *
choice_from_code (const FlChoice *choices, gint64 code)
{
  for (const FlChoice *choice = choices; choice->key != NULL; choice++)
    if (choice->code == code)
      return g_variant_new_string (choice->key);
  return g_variant_new_printf ("%d", (int) code);
}

static int
code_of_choice (const FlChoice *choices, const char *key)
{
  guint64 code;

  if (key == NULL)
    return -1;
  for (const FlChoice *choice = choices; choice->key != NULL; choice++)
    if (g_str_equal (choice->key, key))
      return choice->code;
  return g_ascii_string_to_unsigned (key, 10, 0, G_MAXUINT8, &code, NULL) ? (int) code : -1;
}

int
fl_generic_unit_code (FlValues *values, const char *id)
{
  return code_of_choice (unit_choices (), fl_values_get_text (values, id));
}

static GVariant *
slots_from_hex (const char *hex)
{
  GString *codes = g_string_new (NULL);

  for (; *hex != '\0'; hex += 2)
    {
      int code = g_ascii_xdigit_value (hex[0]) * 16 + g_ascii_xdigit_value (hex[1]);

      if (code != FL_HART_NOT_USED)
        g_string_append_printf (codes, codes->len > 0 ? ",%d" : "%d", code);
    }
  return g_variant_new_take_string (g_string_free (codes, FALSE));
}

static GVariant *
slots_to_hex (const char *text)
{
  g_auto (GStrv) codes = g_strsplit (text, ",", -1);
  guint8 slots[BURST_SLOTS];

  memset (slots, FL_HART_NOT_USED, sizeof slots);
  for (gsize i = 0; codes[i] != NULL; i++)
    {
      guint64 code;

      if (i == BURST_SLOTS ||
          !g_ascii_string_to_unsigned (g_strstrip (codes[i]), 10, 0, G_MAXUINT8, &code, NULL))
        return NULL;
      slots[i] = code;
    }
  return g_variant_new_take_string (fl_hart_hex (slots, sizeof slots));
}

static gboolean
is_period (const FlBinding *self)
{
  return self->write == FL_HART_WRITE_BURST_PERIOD;
}

static GVariant *
from_field (const FlBinding *self, GVariant *field)
{
  if (self->read == FL_HART_READ_LOCK)
    return choice_from_code (lock_states, g_variant_get_int64 (field) & LOCK_STATE_BITS);
  if (self->item.type == FL_ITEM_CHOICE)
    return choice_from_code (choices_of (self), g_variant_get_int64 (field));
  if (self->write == FL_HART_WRITE_BURST_VARIABLES)
    return slots_from_hex (g_variant_get_string (field, NULL));
  if (is_period (self))
    return g_variant_new_double ((double) g_variant_get_int64 (field) / TICKS_PER_SECOND);
  if (self->item.type == FL_ITEM_DATE &&
      g_str_has_prefix (g_variant_get_string (field, NULL), "invalid"))
    return NULL;
  if (self->item.type == FL_ITEM_REAL &&
      (float) g_variant_get_double (field) == MISCONVERTED_NO_VALUE)
    return NULL;
  return field;
}

GVariant *
fl_generic_from_field (const FlBinding *self, GVariant *field)
{
  GVariant *value = field != NULL ? from_field (self, field) : NULL;

  return value != NULL ? g_variant_ref_sink (value) : NULL;
}

static GVariant *
to_field (const FlBinding *self, GVariant *value)
{
  const char *text = g_variant_is_of_type (value, G_VARIANT_TYPE_STRING)
                         ? g_variant_get_string (value, NULL)
                         : NULL;

  if (self->item.type == FL_ITEM_CHOICE)
    return g_variant_new_int64 (code_of_choice (choices_of (self), text));
  if (self->write == FL_HART_WRITE_BURST_VARIABLES)
    return text != NULL ? slots_to_hex (text) : NULL;
  if (is_period (self) && g_variant_is_of_type (value, G_VARIANT_TYPE_DOUBLE))
    return g_variant_new_int64 (llround (g_variant_get_double (value) * TICKS_PER_SECOND));
  return value;
}

GVariant *
fl_generic_to_field (const FlBinding *self, GVariant *value)
{
  GVariant *field = value != NULL ? to_field (self, value) : NULL;

  return field != NULL ? g_variant_ref_sink (field) : NULL;
}

void
fl_generic_describe_items (FlModel *model, FlValues *dataset)
{
  gint64 revision = fl_values_get_integer (dataset, "hart_revision", G_MAXUINT8);
  const char *found_lacking = fl_values_get_text (dataset, "lacking");
  g_auto (GStrv) lacking = g_strsplit (found_lacking != NULL ? found_lacking : "", " ", -1);

  for (gsize i = 0; i < G_N_ELEMENTS (groups); i++)
    fl_model_add_group (model, &groups[i], GETTEXT_PACKAGE);

  for (const FlBinding *binding = fl_generic_bindings; binding->item.id != NULL; binding++)
    {
      FlItem item = binding->item;

      if (item.type == FL_ITEM_CHOICE && (item.flags & FL_ITEM_WRITABLE))
        item.choices = choices_of (binding);
      if (MAX (revision, 5) < binding->since ||
          g_strv_contains ((const char *const *) lacking, item.id))
        item.flags |= FL_ITEM_LACKING;
      if (revision <= 5 && g_str_equal (item.id, "poll_address"))
        item.maximum = LAST_HART_5_ADDRESS;
      /* It then only mirrors long_address, for the tree and to keep siblings apart. */
      if (g_str_equal (item.id, "address") && fl_values_get_text (dataset, "address") != NULL)
        item = (FlItem){ item.id, item.label, item.group, FL_ITEM_TEXT, FL_ITEM_LOCAL, item.help };
      fl_model_add_item (model, &item, GETTEXT_PACKAGE);
    }
}
