/* What came of a visit to a device. On D-Bus it is an a{sv} keyed by the members' names. */
#pragma once

#include "fl-values.h"

/* NAMUR NE 107. The numbers cross D-Bus. */
typedef enum
{
  FL_HEALTH_UNKNOWN,
  FL_HEALTH_GOOD,
  FL_HEALTH_MAINTENANCE,
  FL_HEALTH_OUT_OF_SPECIFICATION,
  FL_HEALTH_FUNCTION_CHECK,
  FL_HEALTH_FAILURE,
} FlHealth;

/* Reference-counted. Texts are translated. */
typedef struct
{
  /* What the device holds. An item that was asked for and is in no table has no value there. */
  FlValues *values;
  /* Item to the reason why its value is not good. */
  FlValues *doubts;
  /* Item to the reason why it was not read, or is known not to have been written. */
  FlValues *failures;
  /* Item to the reason why nobody knows whether it was written. */
  FlValues *unknowns;
  FlHealth health;
  /* The device's status in words, the gravest first. */
  GPtrArray *conditions;
  /* Anything else that the user should be told. */
  GPtrArray *notices;
} FlReport;

FlReport *fl_report_new (void);
FlReport *fl_report_ref (FlReport *self);
void fl_report_unref (FlReport *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (FlReport, fl_report_unref)

void fl_report_notice (FlReport *self, const char *format, ...) G_GNUC_PRINTF (2, 3);

GVariant *fl_report_serialize (FlReport *self);
FlReport *fl_report_deserialize (GVariant *dictionary);

/* A stable name, and a translated one. */
const char *fl_health_name (FlHealth health);
const char *fl_health_label (FlHealth health);
