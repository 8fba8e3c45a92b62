/* Who may do what: the levels and operation phases of IEC 62453-2, 5.2, 5.3 and 4.12.2. */
#pragma once

#include "fl-item.h"

/* Each may do what those before it may. */
typedef enum
{
  FL_LEVEL_OBSERVER,
  FL_LEVEL_OPERATOR,
  FL_LEVEL_MAINTENANCE,
  FL_LEVEL_PLANNING_ENGINEER,
} FlLevel;

typedef enum
{
  FL_PHASE_SERVICE,
  FL_PHASE_ENGINEERING,
  FL_PHASE_COMMISSIONING,
  FL_PHASE_RUNTIME,
} FlPhase;

/* Looking at the project is open to everyone. */
typedef enum
{
  FL_USE_WATCH,
  /* These two are for the items on the operators' list; the next two for any. */
  FL_USE_ADJUST,
  FL_USE_ADJUST_ONLINE,
  FL_USE_EDIT,
  FL_USE_WRITE,
  FL_USE_UPLOAD,
  FL_USE_CHECK,
  FL_USE_RUN,
  FL_USE_EXCHANGE,
  FL_USE_SNAPSHOT,
  FL_USE_BUILD,
  FL_USE_ARCHIVE,
  FL_USE_SET_PHASE,
  FL_USE_OEM,
  FL_USE_ADMINISTER,
} FlUse;

typedef struct
{
  FlLevel level;
  gboolean is_administrator;
  gboolean is_oem;
} FlRole;

/* Each indexed by its enumeration, with untranslated labels. */
extern const FlChoice fl_levels[], fl_phases[];

/* FL_ERROR_REFUSED says what is missing. */
gboolean fl_role_check (const FlRole *role, FlPhase phase, FlUse use, GError **error);

const char *fl_use_name (FlUse use);
/* Whether it changes a project or a device, and so may need a comment. */
gboolean fl_use_changes (FlUse use);
