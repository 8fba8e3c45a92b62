/* The table of items. A row is: read command, write command, first revision, item, field. */
// clang-format off

#define EDIT FL_ITEM_WRITABLE
#define MOVES (FL_ITEM_WRITABLE | FL_ITEM_MOVES_OUTPUT)
#define LIVE (FL_ITEM_LIVE | FL_ITEM_SINGLE)
#define SINGLE FL_ITEM_SINGLE
#define KEY FL_ITEM_PROMINENT
#define OWN FL_ITEM_INDIVIDUAL
#define PACKED(length) .max_length = (length), .alphabet = FL_HART_PACKED_ALPHABET, \
  .alphabet_name = N_("packed ASCII (capital letters, digits and common punctuation)")
#define VARIABLE(id, label) { 50, 51, 5, { id, label, "variables", FL_ITEM_INTEGER, MOVES, \
  N_("One of the device's own variable codes; 250 is none."), .maximum = 250 } }
#define CLASS(id, label) { 8, 0, 6, { id, label, "variables", FL_ITEM_CHOICE, .choices = classes } }
#define DYNAMIC_UNIT(id, label) { 3, 0, 5, { id, label, "process", FL_ITEM_CHOICE, FL_ITEM_LIVE } }

static const FlGroup groups[] = {
  { "range", N_("Range and output") },
  { "naming", N_("Identification") },
  { "sensor", N_("Sensor") },
  { "variables", N_("Variable mapping") },
  { "communication", N_("Communication") },
  { "burst", N_("Burst mode"), "communication" },
  { "device", N_("Device") },
  { "process", N_("Process values") },
};

/* A choice without a list is a unit. */
const FlBinding fl_generic_bindings[] = {
  { 3, 0, 5, { "pv", N_("Primary variable"), "process", FL_ITEM_REAL, LIVE | KEY,
               .unit_item = "pv_unit" } },
  { 3, 0, 5, { "loop_current", N_("Loop current"), "process", FL_ITEM_REAL, LIVE | KEY,
               .unit = "mA" } },
  { 2, 0, 5, { "percent", N_("Percent of range"), "process", FL_ITEM_REAL, LIVE | KEY,
               .unit = "%" } },
  { 3, 0, 5, { "sv", N_("Second variable"), "process", FL_ITEM_REAL, LIVE | KEY,
               .unit_item = "sv_unit" } },
  { 3, 0, 5, { "tv", N_("Third variable"), "process", FL_ITEM_REAL, LIVE | KEY,
               .unit_item = "tv_unit" } },
  { 3, 0, 5, { "qv", N_("Fourth variable"), "process", FL_ITEM_REAL, LIVE | KEY,
               .unit_item = "qv_unit" } },
  DYNAMIC_UNIT ("sv_unit", N_("Unit of the second variable")),
  DYNAMIC_UNIT ("tv_unit", N_("Unit of the third variable")),
  DYNAMIC_UNIT ("qv_unit", N_("Unit of the fourth variable")),
  { 48, 0, 5, { "additional_status", N_("Device-specific status"), "process", FL_ITEM_TEXT,
                FL_ITEM_LIVE, N_("The device's manual explains these bytes.") },
    "device_specific" },

  { 1, 44, 5, { "pv_unit", N_("Unit"), "range", FL_ITEM_CHOICE, MOVES,
                N_("A new unit converts the range, unless you change that too.") } },
  { 15, 35, 5, { "upper_range", N_("Upper range value"), "range", FL_ITEM_REAL,
                 MOVES | SINGLE | KEY, N_("The value that gives 20 mA."),
                 .unit_item = "range_unit" } },
  { 15, 35, 5, { "lower_range", N_("Lower range value"), "range", FL_ITEM_REAL,
                 MOVES | SINGLE | KEY, N_("The value that gives 4 mA."),
                 .unit_item = "range_unit" } },
  { 15, 34, 5, { "damping", N_("Damping"), "range", FL_ITEM_REAL, EDIT | SINGLE, .unit = "s",
                 .maximum = 3600 } },
  { 15, 47, 5, { "transfer_function", N_("Transfer function"), "range", FL_ITEM_CHOICE, MOVES,
                 .choices = transfer_functions } },
  { 15, 0, 5, { "range_unit", N_("Unit of the range"), "range", FL_ITEM_CHOICE }, "unit" },
  { 15, 0, 5, { "alarm", N_("Current on failure"), "range", FL_ITEM_CHOICE, .choices = alarms } },

  { 13, 18, 5, { "tag", N_("Tag"), "naming", FL_ITEM_TEXT, EDIT | KEY | OWN, PACKED (8) } },
  { 20, 22, 6, { "long_tag", N_("Long tag"), "naming", FL_ITEM_TEXT, EDIT | KEY | OWN,
                 .max_length = 32 } },
  { 13, 18, 5, { "descriptor", N_("Descriptor"), "naming", FL_ITEM_TEXT, EDIT | KEY,
                 PACKED (16) } },
  { 12, 17, 5, { "message", N_("Message"), "naming", FL_ITEM_TEXT, EDIT, PACKED (32) } },
  { 13, 18, 5, { "date", N_("Date"), "naming", FL_ITEM_DATE, EDIT, .minimum = 1900,
                 .maximum = 2155 } },
  { 16, 19, 5, { "final_assembly", N_("Final assembly number"), "naming", FL_ITEM_INTEGER,
                 EDIT | OWN, .maximum = 0xFFFFFF } },

  { 14, 0, 5, { "upper_limit", N_("Upper sensor limit"), "sensor", FL_ITEM_REAL, SINGLE,
                .unit_item = "sensor_unit" } },
  { 14, 0, 5, { "lower_limit", N_("Lower sensor limit"), "sensor", FL_ITEM_REAL, SINGLE,
                .unit_item = "sensor_unit" } },
  { 14, 0, 5, { "min_span", N_("Minimum span"), "sensor", FL_ITEM_REAL, SINGLE,
                .unit_item = "sensor_unit" } },
  { 14, 0, 5, { "sensor_unit", N_("Unit of the limits"), "sensor", FL_ITEM_CHOICE }, "unit" },
  { 14, 0, 5, { "sensor_serial", N_("Sensor serial number"), "sensor", FL_ITEM_INTEGER } },

  VARIABLE ("pv_variable", N_("Source of the primary variable")),
  VARIABLE ("sv_variable", N_("Source of the second variable")),
  VARIABLE ("tv_variable", N_("Source of the third variable")),
  VARIABLE ("qv_variable", N_("Source of the fourth variable")),
  CLASS ("pv_class", N_("Class of the primary variable")),
  CLASS ("sv_class", N_("Class of the second variable")),
  CLASS ("tv_class", N_("Class of the third variable")),
  CLASS ("qv_class", N_("Class of the fourth variable")),

  { FL_NO_COMMAND, 0, 5, { "address", N_("Address"), "communication", FL_ITEM_INTEGER,
                           EDIT | FL_ITEM_LOCAL, N_("Where Fieldloom looks for the device."),
                           .initial = "0", .maximum = FL_HART_MAX_POLL_ADDRESS,
                           .online_item = "poll_address" } },
  { FL_NO_COMMAND, 0, 5, { "long_address", N_("Long address"), "communication", FL_ITEM_TEXT,
                           EDIT | FL_ITEM_LOCAL,
                           N_("The unique id under which Fieldloom looks behind a gateway.") } },
  { 7, 6, 5, { "poll_address", N_("Polling address"), "communication", FL_ITEM_INTEGER, MOVES | OWN,
               N_("The address stored in the device. In HART 5, any but 0 parks the loop at 4 mA."),
               .maximum = FL_HART_MAX_POLL_ADDRESS } },
  { 7, 6, 6, { "loop_current_mode", N_("Loop current mode"), "communication", FL_ITEM_CHOICE,
               MOVES, .choices = current_modes } },
  { 105, 109, 6, { "burst_mode", N_("Bursting"), "burst", FL_ITEM_CHOICE, EDIT,
                   N_("Only one device on a loop may burst."), .choices = burst_modes },
    "control" },
  { 105, 108, 6, { "burst_command", N_("Burst command"), "burst", FL_ITEM_INTEGER, EDIT,
                   .maximum = G_MAXUINT16 }, "command16" },
  { 105, 107, 7, { "burst_variables", N_("Burst variables"), "burst", FL_ITEM_TEXT, EDIT,
                   N_("Up to eight variable codes, such as 0,1,246.") }, "slots" },
  { 105, 103, 7, { "burst_period", N_("Burst period"), "burst", FL_ITEM_REAL, EDIT, .unit = "s",
                   .maximum = 3600 }, "period" },
  { 105, 103, 7, { "burst_max_period", N_("Longest burst period"), "burst", FL_ITEM_REAL, EDIT,
                   .unit = "s", .maximum = 3600 }, "max_period" },
  { 105, 104, 7, { "burst_trigger", N_("Burst trigger"), "burst", FL_ITEM_CHOICE, EDIT,
                   .choices = burst_triggers }, "trigger_mode" },
  { 105, 104, 7, { "burst_level", N_("Trigger level"), "burst", FL_ITEM_REAL, EDIT | SINGLE },
    "level" },

  { 0, 0, 5, { "manufacturer", N_("Manufacturer"), "device", FL_ITEM_TEXT, KEY } },
  { 0, 0, 5, { "device_type", N_("Device type"), "device", FL_ITEM_TEXT, KEY } },
  { 0, 0, 5, { "unique_id", N_("Unique id"), "device", FL_ITEM_TEXT, FL_ITEM_IDENTITY | KEY } },
  { 0, 0, 5, { "hart_revision", N_("HART revision"), "device", FL_ITEM_INTEGER, KEY } },
  { 0, 0, 5, { "device_id", N_("Device id"), "device", FL_ITEM_INTEGER } },
  { 0, 0, 5, { "manufacturer_id", N_("Manufacturer code"), "device", FL_ITEM_INTEGER } },
  { 0, 0, 5, { "expanded_type", N_("Device type code"), "device", FL_ITEM_INTEGER } },
  { 0, 0, 5, { "device_revision", N_("Device revision"), "device", FL_ITEM_INTEGER } },
  { 0, 0, 5, { "software_revision", N_("Software revision"), "device", FL_ITEM_INTEGER } },
  { 0, 0, 5, { "hardware_revision", N_("Hardware revision"), "device", FL_ITEM_INTEGER } },
  { 0, 0, 6, { "config_counter", N_("Configuration changes"), "device", FL_ITEM_INTEGER } },
  { 15, 0, 5, { "write_protect", N_("Write protection"), "device", FL_ITEM_CHOICE,
                .choices = protections } },
  { 76, 0, 6, { "lock_status", N_("Lock"), "device", FL_ITEM_CHOICE, .choices = lock_states } },
  /* The ids of the items that the device was found not to have, with spaces between. */
  { FL_NO_COMMAND, 0, 5, { "lacking", "lacking", "device", FL_ITEM_TEXT, FL_ITEM_INTERNAL } },
  { 0 },
};
