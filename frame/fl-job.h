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

typedef enum
{
  FL_MATCH_UNEXPECTED,
  FL_MATCH_PRESENT,
  FL_MATCH_OTHER_DEVICE,
  FL_MATCH_WRONG_TYPE,
  FL_MATCH_MOVED,
} FlMatch;

/* A stable name, and a translated one. */
const char *fl_match_name (FlMatch match);
const char *fl_match_label (FlMatch match);

typedef struct
{
  /* The device's own, which may be empty. */
  char *tag;
  char *summary;
  /* The DTM that serves it; NULL if none does. */
  const char *type;
  GVariant *address;
  FlValues *values;
  /* The tag of the project's node for it; NULL if there is none. */
  char *node;
  /* Known once the scan has ended. */
  FlMatch match;
} FlFound;

#define FL_MAX_COMMENT 500

/* A client zeroes it and fills in what it needs. The callbacks run on the job's threads, and
 * questions come one at a time. */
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
  int floor;
  char id[37];
  char comment[4 * FL_MAX_COMMENT + 1];
} FlJob;

/* What groups the job's rows in the audit trail. */
const char *fl_job_get_id (FlJob *self);

/* The comment for the job's rows; NULL if there is none. Set it before the job begins. */
const char *fl_job_get_comment (FlJob *self);
gboolean fl_job_set_comment (FlJob *self, const char *text, GError **error);
/* Asks for one unless the job has it. */
gboolean fl_job_need_comment (FlJob *self, GError **error);

/* FALSE, with FL_ERROR_CANCELLED, if the user declines or the job has nobody to ask. */
gboolean fl_job_ask (FlJob *self, const FlQuestion *question, GVariant **answer, GError **error);
void fl_job_progress (FlJob *self, double fraction, const char *text);
