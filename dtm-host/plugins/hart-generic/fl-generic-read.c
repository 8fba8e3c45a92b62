/* Reading items with the fewest commands, and judging the device's health. */
#include "fl-generic.h"

#include "fl-hart-command.h"
#include "fl-hart-explain.h"
#include "fl-hart-identity.h"
#include "fl-hart-unit.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define DYNAMIC_VARIABLES 4
#define CODE_OF_PV 246

static const struct
{
  const char *value, *unit, *source;
} dynamics[DYNAMIC_VARIABLES] = {
  { "pv", "pv_unit", "pv_variable" },
  { "sv", "sv_unit", "sv_variable" },
  { "tv", "tv_unit", "tv_variable" },
  { "qv", "qv_unit", "qv_variable" },
};

static gboolean
is_asked_of (FlDevice *device, const FlBinding *binding)
{
  /* HART 5 cannot be asked for its polling address; it has shown it by answering. */
  return binding->read != FL_NO_COMMAND && device->contact->revision >= binding->since &&
         !(binding->read == FL_HART_READ_LOOP && device->contact->revision < 6);
}

static GVariant *
field_of (FlDevice *device, guint16 command, const char *name)
{
  const FlAnswer *answer = fl_device_recall (device, command);

  return answer != NULL ? fl_values_get (answer->fields, name) : NULL;
}

/* Some values are in more than one command, and a device may lack the usual one. */
static GVariant *
find_field (FlDevice *device, const FlBinding *binding)
{
  static const guint16 process_commands[] = { 3, 1, 2 };
  GVariant *field = field_of (device, binding->read, fl_generic_field (binding));

  for (gsize i = 0; field == NULL && binding->read <= 3 && i < G_N_ELEMENTS (process_commands); i++)
    field = field_of (device, process_commands[i], binding->item.id);
  if (field == NULL && binding->write == FL_HART_WRITE_UNIT &&
      fl_device_recall (device, FL_HART_READ_PV) != NULL)
    field = field_of (device, FL_HART_READ_OUTPUT, "unit");
  if (field == NULL && binding->write == FL_HART_WRITE_BURST_COMMAND)
    field = field_of (device, binding->read, "command8");
  return field;
}

/* The variable behind a dynamic variable, or -1. */
static int
source_of (FlDevice *device, gsize dynamic)
{
  GVariant *mapped = field_of (device, FL_HART_READ_MAPPING, dynamics[dynamic].source);

  if (mapped != NULL)
    return g_variant_get_int64 (mapped) < FL_HART_NOT_USED ? (int) g_variant_get_int64 (mapped)
                                                           : -1;
  return device->contact->revision >= 7 ? CODE_OF_PV + (int) dynamic : -1;
}

static void
take_slot (FlReport *report, gsize dynamic, FlValues *slot)
{
  const char *id = dynamics[dynamic].value, *unit_id = dynamics[dynamic].unit;
  double value = fl_values_get_real (slot, "value", NAN);

  if (isnan (value))
    return;
  if (fl_values_get (report->values, id) == NULL)
    {
      g_autoptr (GVariant) unit =
          fl_generic_from_field (fl_generic_find (unit_id), fl_values_get (slot, "unit"));

      fl_values_set (report->values, id, g_variant_new_double (fl_real_as_single (value)));
      fl_values_set (report->values, unit_id, unit);
    }
  fl_values_set_text (report->doubts, id,
                      fl_hart_variable_doubt (fl_values_get_integer (slot, "status", 0)));
}

/* Command 9 gives each variable's quality, and its value where command 3 gave none. */
static void
collect_qualities (FlDevice *device, FlReport *report)
{
  const FlAnswer *answer = fl_device_recall (device, FL_HART_READ_VARIABLES_WITH_STATUS);
  g_autoptr (GVariant) decoded = NULL;
  g_autoptr (GVariantIter) slots = NULL;
  GVariant *fields;

  if (!fl_answer_check (answer, NULL))
    return;
  decoded = g_variant_ref_sink (
      fl_hart_command_decode (answer->frame.command, answer->frame.data, answer->frame.data_len));
  if (g_variant_lookup (decoded, "slots", "aa{sv}", &slots))
    while (g_variant_iter_loop (slots, "@a{sv}", &fields))
      {
        g_autoptr (FlValues) slot = fl_values_deserialize (fields);

        for (gsize i = 0; i < DYNAMIC_VARIABLES; i++)
          if (source_of (device, i) == fl_values_get_integer (slot, "variable", G_MAXINT))
            take_slot (report, i, slot);
      }
}

static void
collect_health (FlDevice *device, FlReport *report)
{
  static const guint16 with_extended_status[] = { 0, 9 };
  const FlAnswer *additional = fl_device_recall (device, FL_HART_READ_STATUS);
  FlHartStatus status = device->status;

  for (gsize i = 0; device->contact->revision >= 6 && i < G_N_ELEMENTS (with_extended_status); i++)
    {
      GVariant *extended = field_of (device, with_extended_status[i], "extended_status");

      if (extended != NULL)
        status.extended = g_variant_get_int64 (extended);
    }
  if (fl_answer_check (additional, NULL))
    fl_hart_status_take_additional (&status, device->contact->revision, additional->frame.data,
                                    additional->frame.data_len);
  g_ptr_array_set_size (report->conditions, 0);
  report->health = FL_HEALTH_GOOD + fl_hart_status_judge (&status, report->conditions);
}

void
fl_generic_collect (FlDevice *device, FlReport *report)
{
  const FlAnswer *identity = fl_device_recall (device, FL_HART_READ_IDENTITY);
  FlHartAddress address;

  for (const FlBinding *binding = fl_generic_bindings; binding->item.id != NULL; binding++)
    if (binding->read != FL_HART_READ_IDENTITY && is_asked_of (device, binding))
      {
        const FlAnswer *answer = fl_device_recall (device, binding->read);
        g_autoptr (GVariant) value = fl_generic_from_field (binding, find_field (device, binding));

        fl_values_set (report->values, binding->item.id, value);
        if (value != NULL && (binding->item.flags & FL_ITEM_LIVE) && answer != NULL &&
            answer->frame.response_code == FL_HART_CODE_NEAREST_VALUE)
          fl_values_set_text (report->doubts, binding->item.id, _ ("not updated"));
      }

  if (fl_answer_check (identity, NULL) &&
      fl_hart_identity_read (&identity->frame, report->values, &address) &&
      fl_values_get (report->values, "poll_address") == NULL && !device->contact->place.is_long)
    fl_values_set (report->values, "poll_address",
                   g_variant_new_int64 (device->contact->place.bytes[0]));
  collect_qualities (device, report);
  collect_health (device, report);
}

static gboolean
fetch_one (FlDevice *device, guint16 command, GError **error)
{
  return fl_device_fetch (device, &command, 1, error);
}

static gboolean
fetch_qualities (FlDevice *device, GError **error)
{
  guint8 codes[DYNAMIC_VARIABLES];
  gsize count = 0;

  /* HART 6 has no standard codes for the dynamic variables, and older HART 7 firmware may not. */
  if ((device->contact->revision == 6 || field_of (device, FL_HART_READ_DYNAMIC, "pv") == NULL) &&
      !fetch_one (device, FL_HART_READ_MAPPING, error))
    return FALSE;
  for (gsize i = 0; i < DYNAMIC_VARIABLES; i++)
    {
      int source = source_of (device, i);

      if (source >= 0 && memchr (codes, source, count) == NULL)
        codes[count++] = source;
    }
  return count == 0 ||
         fl_device_send (device, FL_HART_READ_VARIABLES_WITH_STATUS, codes, count, error) != NULL;
}

/* The commands that only the first answers show to be needed. */
static gboolean
fetch_follow_ups (FlDevice *device, GError **error)
{
  static const guint16 instead_of_3[] = { FL_HART_READ_PV, FL_HART_READ_CURRENT };

  if (fl_device_recall (device, FL_HART_READ_DYNAMIC) == NULL)
    return fl_device_recall (device, FL_HART_READ_PV) == NULL ||
           field_of (device, FL_HART_READ_PV, "pv_unit") != NULL ||
           fetch_one (device, FL_HART_READ_OUTPUT, error);

  if (field_of (device, FL_HART_READ_DYNAMIC, "pv_unit") == NULL &&
      !fl_device_fetch (device, instead_of_3, G_N_ELEMENTS (instead_of_3), error))
    return FALSE;
  if (device->contact->revision >= 6 && !fetch_qualities (device, error))
    return FALSE;
  return !(device->status.device & FL_HART_STATUS_MORE) ||
         fetch_one (device, FL_HART_READ_STATUS, error);
}

static gboolean
fetch_items (FlDevice *device, const char *const *items, GError **error)
{
  g_autoptr (GArray) commands = g_array_new (FALSE, FALSE, sizeof (guint16));

  for (; *items != NULL; items++)
    {
      const FlBinding *binding = fl_generic_find (*items);

      if (binding != NULL && is_asked_of (device, binding))
        g_array_append_val (commands, binding->read);
    }
  return fl_device_fetch (device, (guint16 *) commands->data, commands->len, error) &&
         fetch_follow_ups (device, error);
}

/* Silence may mean a command that the device ignores, or a device that has gone. */
static gboolean
check_still_there (FlDevice *device, GError **error)
{
  GHashTableIter iter;
  gpointer answer;

  g_hash_table_iter_init (&iter, device->answers);
  while (g_hash_table_iter_next (&iter, NULL, &answer))
    if (fl_answer_is_silence (answer))
      return fl_device_connect (device, error);
  return TRUE;
}

static gboolean
answer_covers (const FlAnswer *answer, const FlBinding *binding)
{
  gsize offset;
  const FlHartField *field = fl_hart_layout_find (fl_hart_command_lookup (binding->read)->layout,
                                                  fl_generic_field (binding), &offset);

  return field != NULL && offset + field->size <= answer->frame.data_len;
}

/* Says why an item has no value. TRUE if the device does not have the item at all. */
static gboolean
explain_absence (FlDevice *device, const FlBinding *binding, FlReport *report)
{
  const FlAnswer *answer = fl_device_recall (device, binding->read);
  g_autofree char *command = NULL;

  if (answer == NULL || !is_asked_of (device, binding))
    return FALSE;
  if (answer->error == NULL)
    return !answer_covers (answer, binding);
  if (answer->frame.response_code == FL_HART_CODE_NOT_IMPLEMENTED)
    return TRUE;

  command = fl_hart_command_explain (binding->read);
  if (fl_answer_is_silence (answer))
    fl_values_set (report->doubts, binding->item.id,
                   g_variant_new_printf (_ ("%s drew no answer"), command));
  else
    fl_values_set_text (report->failures, binding->item.id, answer->error->message);
  return FALSE;
}

static gboolean
are_all_live (const char *const *items)
{
  for (const char *const *id = items; *id != NULL; id++)
    {
      const FlBinding *binding = fl_generic_find (*id);

      if (binding == NULL || !(binding->item.flags & FL_ITEM_LIVE))
        return FALSE;
    }
  return *items != NULL;
}

gboolean
fl_generic_read (FlActivity *activity, const char *const *items, FlReport *report, GError **error)
{
  g_autoptr (FlDevice) device = fl_device_new (activity);
  g_autoptr (GString) lacking = g_string_new (NULL);

  if (!(are_all_live (items) ? fl_device_resume : fl_device_connect) (device, error) ||
      !fetch_items (device, items, error) || !check_still_there (device, error))
    return FALSE;

  fl_generic_collect (device, report);
  for (const char *const *id = items; *id != NULL; id++)
    {
      const FlBinding *binding = fl_generic_find (*id);

      if (binding != NULL && fl_values_get (report->values, *id) == NULL &&
          explain_absence (device, binding, report) && !(binding->item.flags & FL_ITEM_LIVE))
        g_string_append_printf (lacking, lacking->len > 0 ? " %s" : "%s", *id);
    }
  if (g_strv_contains (items, "lacking"))
    fl_values_set_text (report->values, "lacking", lacking->str);
  return TRUE;
}
