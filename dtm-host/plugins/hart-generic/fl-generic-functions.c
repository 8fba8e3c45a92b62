/* Guided functions. */
#include "fl-generic.h"

#include "fl-hart-command.h"
#include "fl-hart-identity.h"

#include <glib/gi18n-lib.h>

#define RELEASE_TRIES 3
#define RECOVERY_TRIES 10
#define RECOVERY_PAUSE_MS 500

typedef struct Function Function;

typedef struct
{
  const Function *function;
  FlDevice *device;
  FlValues *arguments;
  FlReport *report;
} Run;

struct Function
{
  gboolean (*run) (Run *self, GError **error);
  guint16 command;
  guint8 since;
  FlFunction about;
};

static gboolean
carry_out (Run *self, guint16 command, const guint8 *data, gsize len, GError **error)
{
  return fl_answer_check (fl_device_send (self->device, command, data, len, error), error);
}

static gboolean
send_current (Run *self, guint16 command, double milliamperes, GError **error)
{
  g_autoptr (GVariant) value = g_variant_ref_sink (g_variant_new_double (milliamperes));
  guint8 data[4] = { 0 };

  fl_hart_field_encode (fl_hart_command_lookup (command)->layout, value, data);
  return carry_out (self, command, data, sizeof data, error);
}

/* @milliamperes gets zero if the user is done. */
static gboolean
ask_current (Run *self, const char *text, const char *id, double *milliamperes, GError **error)
{
  g_autoptr (GVariant) answer = NULL;

  if (!fl_activity_ask (self->device->activity, text, id, &answer, error))
    return FALSE;
  *milliamperes = answer != NULL ? g_variant_get_double (answer) : 0;
  return TRUE;
}

static gboolean
run_loop_test (Run *self, GError **error)
{
  double current = fl_values_get_real (self->arguments, "current", 0);
  double duration = fl_values_get_real (self->arguments, "duration", 0);

  while (current != 0)
    {
      g_autofree char *text = g_strdup_printf (_ ("The loop is held at %g mA."), current);

      if (!send_current (self, FL_HART_FIX_CURRENT, current, error))
        return FALSE;
      fl_activity_progress (self->device->activity, -1, text);
      fl_report_notice (self->report, _ ("The loop was held at %g mA."), current);
      if (duration > 0)
        return fl_activity_pause (self->device->activity, (guint) (duration * 1000), error);
      if (!ask_current (self, text, "next_current", &current, error))
        return FALSE;
    }
  return TRUE;
}

/* Releasing twice does no harm, so here alone a write is repeated. */
static gboolean
run_release (Run *self, GError **error)
{
  g_autoptr (GError) failure = NULL;

  for (guint i = 0; i < RELEASE_TRIES; i++)
    {
      g_clear_error (&failure);
      if (send_current (self, FL_HART_FIX_CURRENT, 0, &failure) ||
          !g_error_matches (failure, FL_ERROR, FL_ERROR_NO_ANSWER))
        break;
    }
  if (failure != NULL && !g_error_matches (failure, FL_ERROR, FL_ERROR_DEVICE))
    {
      g_propagate_error (error, g_steal_pointer (&failure));
      return FALSE;
    }
  /* A device that refuses command 40 altogether was never fixed; its status tells. */
  if (failure != NULL && (self->device->status.device & FL_HART_STATUS_CURRENT_FIXED) &&
      (self->device->contact->place.is_long || self->device->contact->place.bytes[0] == 0))
    return fl_fail (error, FL_ERROR_DEVICE, "%s", failure->message);
  return TRUE;
}

static gboolean
trim_point (Run *self, double current, const char *id, guint16 command, GError **error)
{
  g_autofree char *text =
      g_strdup_printf (_ ("The device now drives %g mA. What does your meter read?"), current);
  double measured;

  if (!send_current (self, FL_HART_FIX_CURRENT, current, error) ||
      !ask_current (self, text, id, &measured, error))
    return FALSE;
  if (measured == 0)
    {
      fl_report_notice (self->report, _ ("The %g mA point was left as it is."), current);
      return TRUE;
    }
  if (!send_current (self, command, measured, error))
    return FALSE;
  fl_report_notice (self->report, _ ("The %g mA point was trimmed from %g mA."), current, measured);
  return TRUE;
}

static gboolean
run_trim (Run *self, GError **error)
{
  return trim_point (self, 4, "measured_4ma", FL_HART_TRIM_ZERO, error) &&
         trim_point (self, 20, "measured_20ma", FL_HART_TRIM_GAIN, error);
}

static gboolean
run_plain (Run *self, GError **error)
{
  return carry_out (self, self->function->command, NULL, 0, error);
}

static gboolean
run_rerange (Run *self, GError **error)
{
  return run_plain (self, error) && carry_out (self, FL_HART_READ_OUTPUT, NULL, 0, error);
}

/* The device may fall silent for a while afterwards. */
static gboolean
run_and_await_return (Run *self, GError **error)
{
  if (!run_plain (self, error))
    return FALSE;
  fl_activity_progress (self->device->activity, -1, _ ("Waiting for the device"));
  for (guint i = 1; !fl_device_connect (self->device, i == RECOVERY_TRIES ? error : NULL); i++)
    if (i == RECOVERY_TRIES ||
        !fl_activity_pause (self->device->activity, RECOVERY_PAUSE_MS, error))
      return FALSE;
  return fl_device_send (self->device, FL_HART_READ_STATUS, NULL, 0, error) != NULL;
}

static const FlChoice lock_modes[] = {
  { "unlock", N_ ("Unlock"), 0 },
  { "temporary", N_ ("Lock until a restart"), 1 },
  { "permanent", N_ ("Lock"), 2 },
  { "all", N_ ("Lock for every master"), 3 },
  { NULL },
};
static const FlChoice squawk_modes[] = {
  { "once", N_ ("Once"), 2 },
  { "on", N_ ("On"), 1 },
  { "off", N_ ("Off"), 0 },
  { NULL },
};
static const FlChoice switches[] = { { "off", N_ ("Off"), 0 }, { "on", N_ ("On"), 1 }, { NULL } };

static guint8
chosen_mode (Run *self, const FlChoice *modes)
{
  const FlChoice *mode =
      fl_item_find_choice (&(FlItem){ .choices = modes }, fl_values_get (self->arguments, "mode"));

  return mode != NULL ? mode->code : 0;
}

static gboolean
run_lock (Run *self, GError **error)
{
  guint8 mode = chosen_mode (self, lock_modes);

  return carry_out (self, FL_HART_LOCK, &mode, 1, error) &&
         fl_device_send (self->device, FL_HART_READ_LOCK, NULL, 0, error) != NULL;
}

static gboolean
run_squawk (Run *self, GError **error)
{
  guint8 mode = chosen_mode (self, squawk_modes);

  return carry_out (self, FL_HART_SQUAWK, &mode, self->device->contact->revision >= 7 ? 1 : 0,
                    error);
}

/* For devices whose burst settings cannot be read, and so are no items. */
static gboolean
run_burst (Run *self, GError **error)
{
  guint8 mode = chosen_mode (self, switches);
  guint8 command = fl_values_get_integer (self->arguments, "command", FL_HART_READ_PV);

  return (mode == 0 || carry_out (self, FL_HART_WRITE_BURST_COMMAND, &command, 1, error)) &&
         carry_out (self, FL_HART_WRITE_BURST_CONTROL, &mode, 1, error);
}

static gboolean
run_clear_changed (Run *self, GError **error)
{
  const FlAnswer *identity = fl_device_recall (self->device, FL_HART_READ_IDENTITY);
  guint16 counter = GUINT16_TO_BE (fl_values_get_integer (identity->fields, "config_counter", 0));

  return carry_out (self, FL_HART_CLEAR_CHANGED, (guint8 *) &counter,
                    self->device->contact->revision >= 7 ? sizeof counter : 0, error);
}

static gboolean
run_store (Run *self, GError **error)
{
  static const guint8 burn = 0;

  return carry_out (self, FL_HART_EEPROM_CONTROL, &burn, 1, error);
}

/* FALSE if the channel fails. @answer gets NULL if the tag does not fit the command. */
static gboolean
broadcast_tag (Run *self, guint16 command, guint16 laid_out_as, const FlAnswer **answer,
               GError **error)
{
  const FlHartField *field = fl_hart_command_lookup (laid_out_as)->layout;
  const FlHartAddress everyone = { .is_long = TRUE };
  GVariant *tag = fl_values_get (self->arguments, "tag");
  guint8 data[G_MAXUINT8];

  *answer = NULL;
  if (tag == NULL || !fl_hart_field_encode (field, tag, data))
    return TRUE;
  *answer = fl_device_send_to (self->device, &everyone, command, data, field->size, error);
  return *answer != NULL;
}

static gboolean
run_find (Run *self, GError **error)
{
  g_autoptr (FlValues) identity = fl_values_new ();
  const FlAnswer *answer;
  FlHartAddress address;

  if (!broadcast_tag (self, FL_HART_FIND_BY_TAG, FL_HART_READ_TAG, &answer, error) ||
      (!fl_answer_check (answer, NULL) &&
       !broadcast_tag (self, FL_HART_FIND_BY_LONG_TAG, FL_HART_READ_LONG_TAG, &answer, error)))
    return FALSE;
  if (!fl_answer_check (answer, NULL) ||
      !fl_hart_identity_read (&answer->frame, identity, &address))
    return fl_fail (error, FL_ERROR_NO_ANSWER, _ ("No device on this loop answers to that tag"));
  fl_report_notice (self->report, _ ("A %s with unique id %s has this tag."),
                    fl_values_get_text (identity, "device_type"),
                    fl_values_get_text (identity, "unique_id"));
  return TRUE;
}

// clang-format off
#define LEAVES_PROCESS N_("The loop current stops following the process. Put the control loop in manual first.")
#define CHANGES_OUTPUT N_("This changes the loop current. Put the control loop in manual first.")

static const Function functions[] = {
  { run_loop_test, 0, 5, { "loop_test", N_("Loop test"),
    N_("Drives a fixed current, to check the wiring and the control system."), LEAVES_PROCESS,
    "release_current" } },
  { run_trim, 0, 5, { "trim_current", N_("Trim the current"),
    N_("Corrects the 4 mA and 20 mA points against your meter."), LEAVES_PROCESS,
    "release_current" } },
  { run_release, 0, 5, { "release_current", N_("Release the current"),
    N_("Ends a loop test that was left on.") } },
  { run_plain, FL_HART_SET_ZERO, 5, { "zero", N_("Set zero"),
    N_("Makes the present process value read as zero."), CHANGES_OUTPUT } },
  { run_rerange, FL_HART_SET_LOWER_RANGE, 5, { "set_lower_range", N_("Take the lower range value"),
    N_("Makes the present process value give 4 mA."), CHANGES_OUTPUT, .changes = "lower_range" } },
  { run_rerange, FL_HART_SET_UPPER_RANGE, 5, { "set_upper_range", N_("Take the upper range value"),
    N_("Makes the present process value give 20 mA."), CHANGES_OUTPUT, .changes = "upper_range" } },
  { run_and_await_return, FL_HART_SELF_TEST, 5, { "self_test", N_("Self-test"),
    N_("Runs the device's own checks and reads their result."),
    N_("The device may stop measuring while it tests itself.") } },
  { run_and_await_return, FL_HART_RESET, 5, { "reset", N_("Reset"),
    N_("Restarts the device. Its settings stay."),
    N_("The loop current may go to its alarm level while the device restarts.") } },
  { run_squawk, 0, 6, { "squawk", N_("Squawk"),
    N_("Makes the device show itself, so that you can find it in the field.") } },
  { run_lock, 0, 6, { "lock", N_("Lock or unlock"),
    N_("Keeps other masters and the local keys from changing the device.") } },
  { run_burst, FL_HART_WRITE_BURST_CONTROL, 5, { "burst", N_("Switch burst mode"),
    N_("Makes the device repeat one answer unasked. Only one device on a loop may.") } },
  { run_clear_changed, 0, 5, { "clear_changed", N_("Clear “configuration changed”"),
    N_("Acknowledges the flag for this master.") } },
  { run_store, 0, 5, { "store", N_("Store permanently"),
    N_("Some older devices keep changes over a power cut only after this.") } },
  { run_find, FL_HART_FIND_BY_TAG, 5, { "find_by_tag", N_("Find by tag"),
    N_("Asks the whole loop which device has a tag or long tag.") } },
};

#define GIVEN FL_ITEM_ARGUMENT
#define LATER (FL_ITEM_ARGUMENT | FL_ITEM_ASKED_LATER)

static const FlItem arguments[] = {
  { "current", N_("Current"), "loop_test", FL_ITEM_REAL, GIVEN, .unit = "mA", .initial = "4",
    .minimum = 3.5, .maximum = 23 },
  { "duration", N_("Duration"), "loop_test", FL_ITEM_REAL, GIVEN,
    N_("With 0, the current is held until you finish."), .unit = "s", .initial = "0",
    .maximum = 3600 },
  { "next_current", N_("Next current"), "loop_test", FL_ITEM_REAL, LATER, .unit = "mA",
    .minimum = 3.5, .maximum = 23 },
  { "measured_4ma", N_("Measured current"), "trim_current", FL_ITEM_REAL, LATER, .unit = "mA",
    .minimum = 3, .maximum = 5 },
  { "measured_20ma", N_("Measured current"), "trim_current", FL_ITEM_REAL, LATER, .unit = "mA",
    .minimum = 18, .maximum = 22 },
  { "mode", N_("Mode"), "squawk", FL_ITEM_CHOICE, GIVEN, .initial = "once",
    .choices = squawk_modes },
  { "mode", N_("Mode"), "lock", FL_ITEM_CHOICE, GIVEN, .choices = lock_modes },
  { "mode", N_("Mode"), "burst", FL_ITEM_CHOICE, GIVEN, .choices = switches },
  { "command", N_("Command"), "burst", FL_ITEM_INTEGER, GIVEN, .initial = "1", .minimum = 1,
    .maximum = 3 },
  { "tag", N_("Tag"), "find_by_tag", FL_ITEM_TEXT, GIVEN, .max_length = 32 },
};
// clang-format on

void
fl_generic_describe_functions (FlModel *model, FlValues *dataset)
{
  gint64 revision = MAX (fl_values_get_integer (dataset, "hart_revision", G_MAXUINT8), 5);
  gboolean has_burst_items = fl_item_is_shown (fl_model_find_item (model, "burst_mode"));

  for (gsize i = 0; i < G_N_ELEMENTS (functions); i++)
    if (revision >= functions[i].since && !(functions[i].run == run_burst && has_burst_items))
      fl_model_add_function (model, &functions[i].about, GETTEXT_PACKAGE);
  for (gsize i = 0; i < G_N_ELEMENTS (arguments); i++)
    fl_model_add_item (model, &arguments[i], GETTEXT_PACKAGE);
}

gboolean
fl_generic_run (FlActivity *activity, const char *function, FlValues *given, FlReport *report,
                GError **error)
{
  g_autoptr (FlDevice) device = fl_device_new (activity);

  for (gsize i = 0; i < G_N_ELEMENTS (functions); i++)
    if (g_str_equal (functions[i].about.id, function))
      {
        Run run = { &functions[i], device, given, report };

        if (functions[i].run == run_find)
          return run_find (&run, error);
        if (!fl_device_connect (device, error) || !functions[i].run (&run, error))
          return FALSE;
        fl_generic_collect (device, report);
        return TRUE;
      }
  return fl_fail (error, FL_ERROR_INVALID, _ ("There is no function “%s”"), function);
}
