/* Named values: a dataset, a reading, a set of changes. */
#pragma once

#include <glib.h>

/* Item id to GVariant: text (s), integer (x), finite real (d) or bytes (ay). */
typedef GHashTable FlValues;

G_DEFINE_AUTOPTR_CLEANUP_FUNC (FlValues, g_hash_table_unref)

FlValues *fl_values_new (void);
FlValues *fl_values_copy (FlValues *self);
void fl_values_merge (FlValues *self, FlValues *newer);

/* Sinks a floating @value. NULL, NaN and infinity make the value absent. */
void fl_values_set (FlValues *self, const char *id, GVariant *value);
void fl_values_set_text (FlValues *self, const char *id, const char *text);

/* Borrowed; NULL or @fallback if the value is absent or of another type. */
GVariant *fl_values_get (FlValues *self, const char *id);
const char *fl_values_get_text (FlValues *self, const char *id);
gint64 fl_values_get_integer (FlValues *self, const char *id, gint64 fallback);
double fl_values_get_real (FlValues *self, const char *id, double fallback);

/* The ids in alphabetical order. Free only the array. */
const char **fl_values_list (FlValues *self);

/* To a floating a{sv} and back. What is no value is dropped; @dictionary may be NULL. */
GVariant *fl_values_serialize (FlValues *self);
FlValues *fl_values_deserialize (GVariant *dictionary);
FlValues *fl_values_lookup (GVariant *dictionary, const char *key);

/* Either may be NULL. */
gboolean fl_value_equal (GVariant *a, GVariant *b);

/* The same in every locale, and exact. NULL for NULL. */
char *fl_value_to_text (GVariant *value);
/* The same, followed by @unit unless that is NULL. */
char *fl_value_with_unit (GVariant *value, const char *unit);

/* The shortest decimal that rounds to the same single-precision number: 3.8, not 3.7999999523. */
double fl_real_as_single (double number);
