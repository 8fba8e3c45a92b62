/* A job: one thing that a user asked for. Through it the frame reaches that user while it works. */
#pragma once

#include "fl-contract.h"

typedef struct
{
  const char *title;
  const char *text;
  /* The label of the button that goes ahead. */
  const char *action;
  /* Going ahead can move an output, or drop what the project holds. */
  gboolean is_risky;
  /* Set if a value is wanted rather than consent. */
  const FlItem *item;
} FlQuestion;

typedef struct
{
  /* The device's own, which may be empty. */
  char *tag;
  char *summary;
  /* The DTM that serves it; NULL if none does. */
  const char *type;
  GVariant *address;
  FlValues *values;
  /* The tag of the project's node at that address; NULL if there is none. */
  char *node;
} FlFound;

/* A client zeroes it and fills in what it needs. The callbacks run on the job's thread. */
typedef struct FlJob
{
  GCancellable *cancellable;
  /* FALSE declines. For a value, @answer gets it, or stays NULL if the user is done. */
  gboolean (*ask) (struct FlJob *self, const FlQuestion *question, GVariant **answer);
  /* A negative @fraction and an empty @text each mean no change. */
  void (*progress) (struct FlJob *self, double fraction, const char *text);
  void (*found) (struct FlJob *self, const FlFound *device);
  gpointer data;
  /*< private >*/
  char id[37];
} FlJob;

/* What groups the job's rows in the audit trail. */
const char *fl_job_get_id (FlJob *self);

/* FALSE, with FL_ERROR_CANCELLED, if the user declines or the job has nobody to ask. */
gboolean fl_job_ask (FlJob *self, const FlQuestion *question, GVariant **answer, GError **error);
void fl_job_progress (FlJob *self, double fraction, const char *text);
