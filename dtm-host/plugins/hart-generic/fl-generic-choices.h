/* Named codes. A code that is not here is shown and stored as its number. */
// clang-format off

#define SPECIAL_CODES \
  { "not used", N_("Not used"), 250 }, { "none", N_("None"), 251 }, \
  { "unknown", N_("Unknown"), 252 }, { "special", N_("Special"), 253 }

static const FlChoice classes[] = {
  { "not-classified", N_("Not classified"), 0 },
  { "temperature", N_("Temperature"), 64 },
  { "pressure", N_("Pressure"), 65 },
  { "volumetric-flow", N_("Volumetric flow"), 66 },
  { "velocity", N_("Velocity"), 67 },
  { "volume", N_("Volume"), 68 },
  { "length", N_("Length"), 69 },
  { "time", N_("Time"), 70 },
  { "mass", N_("Mass"), 71 },
  { "mass-flow", N_("Mass flow"), 72 },
  { "density", N_("Density"), 73 },
  { "viscosity", N_("Viscosity"), 74 },
  { "angular-velocity", N_("Angular velocity"), 75 },
  { "area", N_("Area"), 76 },
  { "energy", N_("Energy"), 77 },
  { "force", N_("Force"), 78 },
  { "power", N_("Power"), 79 },
  { "frequency", N_("Frequency"), 80 },
  { "analytical", N_("Analytical"), 81 },
  { "capacitance", N_("Capacitance"), 82 },
  { "voltage", N_("Voltage"), 83 },
  { "current", N_("Current"), 84 },
  { "resistance", N_("Resistance"), 85 },
  { "angle", N_("Angle"), 86 },
  { "conductance", N_("Conductance"), 87 },
  { "volume-per-volume", N_("Volume per volume"), 88 },
  { "volume-per-mass", N_("Volume per mass"), 89 },
  { "concentration", N_("Concentration"), 90 },
  { "acceleration", N_("Acceleration"), 96 },
  { "turbidity", N_("Turbidity"), 97 },
  { "temperature-difference", N_("Temperature difference"), 98 },
  { "volumetric-gas-flow-per-second", N_("Volumetric gas flow per second"), 99 },
  { "volumetric-gas-flow-per-minute", N_("Volumetric gas flow per minute"), 100 },
  { "volumetric-gas-flow-per-hour", N_("Volumetric gas flow per hour"), 101 },
  { "volumetric-gas-flow-per-day", N_("Volumetric gas flow per day"), 102 },
  { "volumetric-liquid-flow-per-second", N_("Volumetric liquid flow per second"), 103 },
  { "volumetric-liquid-flow-per-minute", N_("Volumetric liquid flow per minute"), 104 },
  { "volumetric-liquid-flow-per-hour", N_("Volumetric liquid flow per hour"), 105 },
  { "volumetric-liquid-flow-per-day", N_("Volumetric liquid flow per day"), 106 },
  { "thermal-expansion", N_("Thermal expansion"), 107 },
  { "volumetric-energy-density", N_("Volumetric energy density"), 108 },
  { "mass-energy-density", N_("Mass energy density"), 109 },
  { "torque", N_("Torque"), 110 },
  { "miscellaneous", N_("Miscellaneous"), 111 },
  { "torsional-stiffness", N_("Torsional stiffness"), 112 },
  { "linear-stiffness", N_("Linear stiffness"), 113 },
  SPECIAL_CODES, { NULL },
};

static const FlChoice transfer_functions[] = {
  { "linear", N_("Linear"), 0 },
  { "square-root", N_("Square root"), 1 },
  { "square-root-3", N_("Square root of the third power"), 2 },
  { "square-root-5", N_("Square root of the fifth power"), 3 },
  { "special-curve", N_("Special curve"), 4 },
  { "square", N_("Square"), 5 },
  { "square-root-cutoff", N_("Square root with cut-off"), 6 },
  { "equal-percentage-25", N_("Equal percentage 1:25"), 10 },
  { "equal-percentage-33", N_("Equal percentage 1:33"), 11 },
  { "equal-percentage-50", N_("Equal percentage 1:50"), 12 },
  { "quick-open-25", N_("Quick open 1:25"), 15 },
  { "quick-open-33", N_("Quick open 1:33"), 16 },
  { "quick-open-50", N_("Quick open 1:50"), 17 },
  { "switch", N_("Discrete switch"), 230 },
  { "square-root-special", N_("Square root and special curve"), 231 },
  SPECIAL_CODES, { NULL },
};

static const FlChoice alarms[] = {
  { "high", N_("High"), 0 }, { "low", N_("Low"), 1 }, { "hold", N_("Hold the last value"), 239 },
  SPECIAL_CODES, { NULL },
};

static const FlChoice protections[] = {
  { "off", N_("Off"), 0 }, { "on", N_("On"), 1 }, SPECIAL_CODES, { NULL },
};

static const FlChoice current_modes[] = {
  { "off", N_("Parked (multidrop)"), 0 }, { "on", N_("Follows the process"), 1 }, { NULL },
};

static const FlChoice lock_states[] = {
  { "unlocked", N_("Unlocked"), 0 }, { "temporary", N_("Locked until a restart"), 1 },
  { "permanent", N_("Locked"), 3 }, { NULL },
};

static const FlChoice burst_modes[] = {
  { "off", N_("Off"), 0 }, { "on", N_("On the wire"), 1 }, { "wireless", N_("Wireless"), 2 },
  { "both", N_("On the wire and wireless"), 3 }, { "hart-ip", N_("Over HART-IP"), 4 }, { NULL },
};

static const FlChoice burst_triggers[] = {
  { "continuous", N_("Continuous"), 0 }, { "window", N_("Window"), 1 },
  { "rising", N_("Rising"), 2 }, { "falling", N_("Falling"), 3 },
  { "on-change", N_("On change"), 4 }, { NULL },
};
