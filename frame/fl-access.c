#include "fl-access.h"

#include "fl-error.h"

#include <glib/gi18n-lib.h>

// clang-format off
const FlChoice fl_levels[] = {
  { "observer", N_("Observer"), -1 },
  { "operator", N_("Operator"), -1 },
  { "maintenance", N_("Maintenance"), -1 },
  { "planning-engineer", N_("Planning engineer"), -1 },
  { NULL },
};

const FlChoice fl_phases[] = {
  { "service", N_("Service"), -1 },
  { "engineering", N_("Engineering"), -1 },
  { "commissioning", N_("Commissioning"), -1 },
  { "runtime", N_("Runtime"), -1 },
  { NULL },
};

enum { ONLINE = 1 << 0, IN_RUNTIME = 1 << 1, CHANGES = 1 << 2 };

static const struct
{
  const char *name;
  FlLevel level;
  guint traits;
  const char *label;
} uses[] = {
  [FL_USE_WATCH] = { "watch", FL_LEVEL_OBSERVER, ONLINE | IN_RUNTIME, N_("Reading a device") },
  [FL_USE_ADJUST] = { "edit", FL_LEVEL_OPERATOR, IN_RUNTIME | CHANGES, N_("Changing a value") },
  [FL_USE_ADJUST_ONLINE] = { "download", FL_LEVEL_OPERATOR, ONLINE | IN_RUNTIME | CHANGES,
                             N_("Writing to a device") },
  [FL_USE_EDIT] = { "edit", FL_LEVEL_MAINTENANCE, CHANGES, N_("Changing this item") },
  [FL_USE_WRITE] = { "download", FL_LEVEL_MAINTENANCE, ONLINE | CHANGES, N_("Writing this item") },
  [FL_USE_UPLOAD] = { "upload", FL_LEVEL_MAINTENANCE, ONLINE | IN_RUNTIME | CHANGES,
                      N_("Uploading") },
  [FL_USE_CHECK] = { "check", FL_LEVEL_MAINTENANCE, ONLINE | IN_RUNTIME,
                     N_("Scanning, comparing or sweeping") },
  [FL_USE_RUN] = { "run", FL_LEVEL_MAINTENANCE, ONLINE | CHANGES, N_("Running a function") },
  [FL_USE_EXCHANGE] = { "exchange", FL_LEVEL_MAINTENANCE, ONLINE | IN_RUNTIME | CHANGES,
                        N_("Exchanging a device") },
  [FL_USE_SNAPSHOT] = { "snapshot", FL_LEVEL_MAINTENANCE, IN_RUNTIME, N_("Taking a snapshot") },
  [FL_USE_BUILD] = { "build", FL_LEVEL_PLANNING_ENGINEER, CHANGES,
                     N_("Changing the topology or its settings") },
  [FL_USE_ARCHIVE] = { "archive", FL_LEVEL_PLANNING_ENGINEER, IN_RUNTIME,
                       N_("Exporting the audit trail") },
  [FL_USE_SET_PHASE] = { "phase", FL_LEVEL_PLANNING_ENGINEER, IN_RUNTIME | CHANGES,
                         N_("Changing the phase") },
  [FL_USE_OEM] = { "oem", FL_LEVEL_OBSERVER, IN_RUNTIME, N_("Changing a manufacturer's item") },
  [FL_USE_ADMINISTER] = { "administer", FL_LEVEL_OBSERVER, IN_RUNTIME | CHANGES,
                          N_("Changing accounts or rules") },
};
// clang-format on

const char *
fl_use_name (FlUse use)
{
  return uses[use].name;
}

gboolean
fl_use_changes (FlUse use)
{
  return (uses[use].traits & CHANGES) != 0;
}

gboolean
fl_role_check (const FlRole *role, FlPhase phase, FlUse use, GError **error)
{
  const char *doing = _ (uses[use].label);

  if (use == FL_USE_ADMINISTER && !role->is_administrator)
    return fl_fail (error, FL_ERROR_REFUSED, _ ("%s needs an administrator"), doing);
  if (use == FL_USE_OEM && !role->is_oem)
    return fl_fail (error, FL_ERROR_REFUSED, _ ("%s needs an account for OEM service"), doing);
  if (role->level < uses[use].level)
    return fl_fail (error, FL_ERROR_REFUSED, _ ("%s needs the level “%s”, and yours is “%s”"),
                    doing, _ (fl_levels[uses[use].level].label), _ (fl_levels[role->level].label));
  if ((phase == FL_PHASE_ENGINEERING && (uses[use].traits & ONLINE)) ||
      (phase == FL_PHASE_RUNTIME && !(uses[use].traits & IN_RUNTIME)))
    return fl_fail (error, FL_ERROR_REFUSED, _ ("%s is not allowed in the phase “%s”"), doing,
                    _ (fl_phases[phase].label));
  return TRUE;
}
