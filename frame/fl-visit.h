/* One operation's hold on one node: its turn in the queue, its data, and calls to its DTM. */
#pragma once

#include "fl-project-private.h"

typedef struct FlVisit
{
  FlProject *project;
  FlJob *job;
  const FlDtmInfo *info;
  /* Holds the node, its dataset and its model. */
  FlResult *result;
  /* The job's, or NULL while something must be seen through. */
  GCancellable *cancellable;
  /* Unless this is set, the channel is told to let only reads through. */
  gboolean may_write;
  /* Ask or Found, for an operation that expects it. The function's data is the visit. */
  const char *served_method;
  FlServeFunc serve;
  gpointer data;
  /*< private >*/
  FlHold *hold;
  gint64 held_node;
  gboolean is_online;
  guint depth;
} FlVisit;

/* Checks that @use is permitted, waits for the node, locks it unless it is only watched, and then
 * loads and describes it. */
FlVisit *fl_visit_begin (FlProject *project, FlJob *job, gint64 node, FlUse use, GError **error);
/* Takes @node and @dataset, and waits for nothing: for calls that change no stored node. */
FlVisit *fl_visit_begin_aside (FlProject *project, FlJob *job, FlNode *node, FlDataset *dataset,
                               GError **error);
void fl_visit_end (FlVisit *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (FlVisit, fl_visit_end)

/* Fetches the node and its dataset again, after a commit. */
gboolean fl_visit_reload (FlVisit *self, GError **error);
/* Hands the result over, with the node and dataset as they are now stored. */
FlResult *fl_visit_finish (FlVisit *self, GError **error);

/* Replaces the model, so add no change to the result before this. */
gboolean fl_visit_describe (FlVisit *self, FlValues *dataset, GError **error);
FlValues *fl_visit_edit (FlVisit *self, FlValues *dataset, FlValues *changes, GError **error);

/* Read, Write, Run or Scan. Keeps the node's state up to date. */
FlReport *fl_visit_go_online (FlVisit *self, const char *method, GVariant *arguments,
                              FlValues *dataset, GError **error);
/* Takes @report for the result. */
void fl_visit_set_report (FlVisit *self, FlReport *report);
/* Reads into the result's report. */
gboolean fl_visit_read (FlVisit *self, const char *const *items, FlValues *dataset, GError **error);

/* Refuses and audits @action if the write guard is on. */
gboolean fl_visit_check_guard (FlVisit *self, const char *action, GError **error);

/* After a scan: sets each device's match, and lists the missing. */
gboolean fl_visit_match_plan (FlVisit *self, GError **error);
