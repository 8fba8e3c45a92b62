/* Writing items: one command for each group of fields, each read back at once. */
#include "fl-generic.h"

#include "fl-hart-command.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define FLAG_EEPROM_CONTROL 0x02
/* A device's conversion factors may differ from ours by this much. */
#define CONVERSION_TOLERANCE 0.005

/* The mapping decides which units are valid, and the unit moves the range. Bursting slows the
 * loop, and after the address changes the device must be found anew. */
static const guint16 write_order[] = { 51, 44,  35,  47,  34,  18,  17, 19,
                                       22, 108, 107, 103, 104, 109, 6 };

typedef struct
{
  FlDevice *device;
  FlValues *wanted;
  const char *const *items;
  FlReport *report;
  /* What the device held before its unit changed. */
  FlValues *earlier;
} Download;

static gboolean
is_written_by (Download *self, const FlBinding *binding, guint16 command)
{
  return binding->write == command && g_strv_contains (self->items, binding->item.id);
}

static const FlBinding *
first_written_by (Download *self, guint16 command)
{
  for (const FlBinding *binding = fl_generic_bindings; binding->item.id != NULL; binding++)
    if (is_written_by (self, binding, command))
      return binding;
  return NULL;
}

static void
mark (Download *self, guint16 command, FlValues *outcomes, const char *reason)
{
  for (const FlBinding *binding = fl_generic_bindings; binding->item.id != NULL; binding++)
    if (is_written_by (self, binding, command))
      fl_values_set_text (outcomes, binding->item.id, reason);
}

static FlValues *
current_values (Download *self)
{
  g_autoptr (FlReport) report = fl_report_new ();

  fl_generic_collect (self->device, report);
  return g_hash_table_ref (report->values);
}

/* The item whose wanted value goes into a field; NULL if the field keeps what it has. */
static const FlBinding *
source_of_field (Download *self, guint16 command, const char *name)
{
  if (command == FL_HART_WRITE_UNIT)
    return fl_generic_find ("pv_unit");
  if (command == FL_HART_WRITE_RANGE && g_str_equal (name, "unit"))
    return fl_values_get (self->wanted, "range_unit") ? fl_generic_find ("range_unit") : NULL;

  for (const FlBinding *binding = fl_generic_bindings; binding->item.id != NULL; binding++)
    if (is_written_by (self, binding, command) && g_str_equal (fl_generic_field (binding), name))
      return binding;
  return NULL;
}

/* Untouched fields go back byte for byte, even an impossible date. */
static gboolean
copy_field (const FlAnswer *held, const FlHartField *field, guint8 *out)
{
  gsize offset;

  if (held == NULL || held->error != NULL ||
      fl_hart_layout_find (fl_hart_command_lookup (held->frame.command)->layout, field->name,
                           &offset) == NULL ||
      offset + field->size > held->frame.data_len)
    return FALSE;
  memcpy (out, held->frame.data + offset, field->size);
  return TRUE;
}

/* Older revisions know only the first field of these commands. */
static gboolean
takes_one_byte (guint revision, guint16 command)
{
  if (command == FL_HART_WRITE_POLL_ADDRESS)
    return revision < 6;
  return revision < 7 &&
         (command == FL_HART_WRITE_BURST_COMMAND || command == FL_HART_WRITE_BURST_CONTROL);
}

static gboolean
build_request (Download *self, guint16 command, const FlAnswer *held, GByteArray *request,
               GError **error)
{
  const FlHartField *layout = fl_hart_command_lookup (command)->layout;
  const FlHartField one_byte[] = { { layout->name, FL_HART_UNSIGNED, 1 }, { NULL } };

  if (takes_one_byte (self->device->contact->revision, command))
    layout = one_byte;
  for (const FlHartField *field = layout; field->name != NULL; field++)
    {
      const FlBinding *source = source_of_field (self, command, field->name);
      g_autoptr (GVariant) value =
          source ? fl_generic_to_field (source, fl_values_get (self->wanted, source->item.id))
                 : NULL;
      guint8 bytes[G_MAXUINT8];

      if (source != NULL && (value == NULL || !fl_hart_field_encode (field, value, bytes)))
        return fl_fail (error, FL_ERROR_INVALID, _ ("The device cannot hold this value of %s"),
                        source->item.id);
      if (source == NULL && !copy_field (held, field, bytes))
        return fl_fail (error, FL_ERROR_DEVICE,
                        _ ("Not sent: the device did not give %s, which the same command writes"),
                        field->name);
      g_byte_array_append (request, bytes, field->size);
    }
  return TRUE;
}

/* TRUE if the wanted range is merely the old one in the new unit, and the device has made the same
 * conversion by itself. */
static gboolean
range_has_followed (Download *self, FlValues *now)
{
  static const char *const ids[] = { "upper_range", "lower_range" };
  int unit = fl_generic_unit_code (self->wanted, "range_unit");
  double span =
      fabs (fl_values_get_real (now, ids[0], NAN) - fl_values_get_real (now, ids[1], NAN));

  if (self->earlier == NULL || fl_generic_unit_code (now, "range_unit") != unit)
    return FALSE;
  for (gsize i = 0; i < G_N_ELEMENTS (ids); i++)
    {
      double converted;

      if (!fl_generic_convert_range (self->earlier, ids[i], unit, &converted) ||
          converted != fl_values_get_real (self->wanted, ids[i], converted) ||
          !(fabs (converted - fl_values_get_real (now, ids[i], NAN)) <=
            span * CONVERSION_TOLERANCE))
        return FALSE;
    }
  return TRUE;
}

static gboolean
is_needed (Download *self, guint16 command, FlValues *now)
{
  if (command == FL_HART_WRITE_RANGE && range_has_followed (self, now))
    return FALSE;
  for (const FlBinding *binding = fl_generic_bindings; binding->item.id != NULL; binding++)
    if (is_written_by (self, binding, command) &&
        fl_item_differs (&binding->item, self->wanted, now))
      return TRUE;
  return FALSE;
}

static gboolean
check_range_unit (Download *self, FlValues *now, GError **error)
{
  GVariant *unit = fl_values_get (self->wanted, "range_unit");

  if (unit == NULL || fl_value_equal (unit, fl_values_get (now, "range_unit")))
    return TRUE;
  if (g_strv_contains (self->items, "pv_unit") &&
      !fl_value_equal (fl_values_get (self->wanted, "pv_unit"), fl_values_get (now, "pv_unit")))
    return fl_fail (error, FL_ERROR_DEVICE, _ ("Not sent, because the unit did not change"));
  /* One command writes both ends, under one unit. */
  if (!g_strv_contains (self->items, "upper_range") ||
      !g_strv_contains (self->items, "lower_range"))
    return fl_fail (error, FL_ERROR_DEVICE,
                    _ ("Not sent: the device's range is in another unit, so both ends are needed"));
  return TRUE;
}

static FlHartAddress
wanted_place (Download *self)
{
  FlHartAddress present = self->device->contact->place;

  if (present.is_long || !g_strv_contains (self->items, "poll_address"))
    return present;
  return fl_hart_address_short (
      fl_values_get_integer (self->wanted, "poll_address", present.bytes[0]));
}

static gboolean
check_address_is_free (Download *self, GError **error)
{
  g_autoptr (FlDevice) probe = fl_device_new (self->device->activity);
  FlHartAddress address = wanted_place (self), occupant;
  const FlAnswer *answer;

  if (address.is_long && g_strv_contains (self->items, "poll_address"))
    return fl_fail (
        error, FL_ERROR_DEVICE,
        _ ("Not sent: behind a gateway, there is no telling whether an address is free"));
  if (fl_hart_address_equal (&address, &self->device->contact->place))
    return TRUE;
  answer = fl_device_send_to (probe, &address, FL_HART_READ_IDENTITY, NULL, 0, error);
  if (answer == NULL)
    return FALSE;
  /* A HART-IP device may answer any polling address. */
  if (fl_answer_is_silence (answer) ||
      (fl_hart_address_from_identity (answer->frame.data, answer->frame.data_len, &occupant) &&
       fl_hart_address_equal (&occupant, &self->device->contact->address)))
    return TRUE;
  return fl_fail (error, FL_ERROR_DEVICE, _ ("Not sent: another device answers at address %u"),
                  address.bytes[0]);
}

/* Leaves @request empty if the device needs no write. */
static gboolean
prepare (Download *self, guint16 command, guint16 read, GByteArray *request, GError **error)
{
  const guint16 reads[] = { read, command == FL_HART_WRITE_UNIT ? FL_HART_READ_OUTPUT : read };
  g_autoptr (FlValues) now = NULL;

  if (!fl_device_fetch (self->device, reads, G_N_ELEMENTS (reads), error))
    return FALSE;
  now = current_values (self);
  if (!is_needed (self, command, now))
    return TRUE;

  if (command == FL_HART_WRITE_UNIT)
    self->earlier = g_hash_table_ref (now);
  if (command == FL_HART_WRITE_RANGE && !check_range_unit (self, now, error))
    return FALSE;
  if (command == FL_HART_WRITE_POLL_ADDRESS && !check_address_is_free (self, error))
    return FALSE;
  return build_request (self, command, fl_device_recall (self->device, read), request, error);
}

static gboolean
find_after_move (Download *self, GError **error)
{
  FlHartAddress earlier = self->device->contact->place;

  if (!fl_device_connect_at (self->device, wanted_place (self), NULL) &&
      !fl_device_connect_at (self->device, earlier, error))
    return FALSE;
  if (!earlier.is_long)
    fl_values_set (self->report->values, "address",
                   g_variant_new_int64 (self->device->contact->place.bytes[0]));
  return TRUE;
}

static gboolean
read_back (Download *self, guint16 command, guint16 read, GError **error)
{
  gboolean moves_range = command == FL_HART_WRITE_UNIT || command == FL_HART_WRITE_MAPPING;
  const guint16 reads[] = { read, FL_HART_READ_PV, FL_HART_READ_SENSOR, FL_HART_READ_OUTPUT };
  gsize count = moves_range ? G_N_ELEMENTS (reads) : 1;
  g_autoptr (FlValues) now = NULL;

  for (gsize i = 0; i < count; i++)
    fl_device_forget (self->device, reads[i]);
  if (command == FL_HART_WRITE_POLL_ADDRESS && !find_after_move (self, error))
    return FALSE;
  if (!fl_device_fetch (self->device, reads, count, error))
    return FALSE;
  now = current_values (self);
  return fl_values_get (now, first_written_by (self, command)->item.id) != NULL ||
         fl_answer_check (fl_device_recall (self->device, read), error);
}

static void
note_warning (Download *self, const FlAnswer *answer)
{
  if (fl_hart_result (answer->frame.response_code) == FL_HART_WARNING)
    {
      g_autofree char *warning =
          fl_hart_code_explain (answer->frame.command, answer->frame.response_code);

      fl_report_notice (self->report, _ ("The device accepted command %u with a warning: %s"),
                        answer->frame.command, warning);
    }
}

/* FALSE if the device is out of reach, so that nothing more should be sent. */
static gboolean
write_command (Download *self, guint16 command, guint16 read)
{
  g_autoptr (GByteArray) request = g_byte_array_new ();
  g_autoptr (GError) error = NULL;
  const FlAnswer *answer;

  if (!prepare (self, command, read, request, &error))
    {
      mark (self, command, self->report->failures, error->message);
      return TRUE;
    }
  if (request->len == 0)
    return TRUE;

  answer = fl_device_send (self->device, command, request->data, request->len, &error);
  if (answer != NULL && answer->error != NULL && !fl_answer_is_silence (answer))
    {
      mark (self, command, self->report->failures, answer->error->message);
      return TRUE;
    }
  if (g_error_matches (error, FL_ERROR, FL_ERROR_REFUSED))
    {
      mark (self, command, self->report->failures, error->message);
      return FALSE;
    }
  if (answer != NULL)
    note_warning (self, answer);

  if (answer != NULL && read_back (self, command, read, &error))
    return TRUE;
  fl_device_forget (self->device, read);
  mark (self, command, self->report->unknowns, error->message);
  return FALSE;
}

gboolean
fl_generic_write (FlActivity *activity, const char *const *items, FlReport *report, GError **error)
{
  g_autoptr (FlDevice) device = fl_device_new (activity);
  Download download = { device, activity->dataset, items, report };
  g_autoptr (GError) absence = NULL;
  gboolean reachable = fl_device_connect (device, &absence);
  const FlAnswer *identity;

  for (gsize i = 0; i < G_N_ELEMENTS (write_order); i++)
    {
      guint16 command = write_order[i];
      const FlBinding *first = first_written_by (&download, command);

      if (first == NULL)
        continue;
      fl_activity_progress (activity, -1, _ (first->item.label));
      if (!reachable)
        mark (&download, command, report->failures,
              absence != NULL ? absence->message : _ ("Not sent, because an earlier write failed"));
      else if (first->read == FL_HART_READ_LOOP && device->contact->revision < 6)
        reachable = write_command (&download, command, FL_HART_READ_IDENTITY);
      else
        reachable = write_command (&download, command, first->read);
    }
  g_clear_pointer (&download.earlier, g_hash_table_unref);

  /* The identity holds the change counter, which the writes have moved. */
  if (reachable && device->contact->revision >= 6)
    fl_device_connect_at (device, device->contact->place, NULL);
  fl_generic_collect (device, report);
  if (!reachable)
    report->health = FL_HEALTH_UNKNOWN;

  identity = fl_device_recall (device, FL_HART_READ_IDENTITY);
  if (reachable && identity != NULL &&
      (fl_values_get_integer (identity->fields, "flags", 0) & FLAG_EEPROM_CONTROL))
    fl_report_notice (
        report,
        _ ("This device may keep changes over a power cut only after its function “store” has run."));
  return TRUE;
}
