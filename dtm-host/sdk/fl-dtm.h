/* What a DTM includes. A DTM is a module that exports `const FlDtm fl_dtm`.
 *
 * Hooks that take an activity run on a thread, one at a time for each instance, and may block. */
#pragma once

#include "fl-contract.h"

#define FL_DTM_ABI 1

/* One call from the frame. Everything in it is borrowed for the call. */
typedef struct
{
  /* The instance's `state_size` bytes, zeroed at first. They die with the worker. */
  gpointer state;
  /* The node's stored values. */
  FlValues *dataset;
  GCancellable *cancellable;
  /* A channel must refuse what it does not know to be a read. */
  gboolean read_only;
} FlActivity;

/* Exactly one member is set. */
typedef struct
{
  GBytes *bytes;
  GError *error;
} FlReply;

/* Only `describe` is required. */
typedef struct
{
  guint abi;
  gsize state_size;

  void (*describe) (FlModel *model, FlValues *dataset);
  /* Adjusts and checks @after, which is @before with @changes. Each change fits its item. */
  gboolean (*edit) (FlValues *before, FlValues *changes, FlValues *after, GError **error);

  /* Brings a dataset up from an earlier `Version` of the manifest. Without it, none needs that. */
  gboolean (*migrate) (FlValues *dataset, guint from_version, GError **error);

  /* Device DTMs. `write` sends the dataset's values of @items and reports on each. */
  gboolean (*read) (FlActivity *activity, const char *const *items, FlReport *report,
                    GError **error);
  gboolean (*write) (FlActivity *activity, const char *const *items, FlReport *report,
                     GError **error);
  gboolean (*run) (FlActivity *activity, const char *function, FlValues *arguments,
                   FlReport *report, GError **error);

  /* Communication DTMs. The SDK owns @fd, and closes it after `detach`, which follows every
   * `attach`, even a failed one. FL_ERROR_CHANNEL from any hook detaches. */
  gboolean (*attach) (FlActivity *activity, int fd, const char *peer, GError **error);
  void (*detach) (gpointer state);
  /* Runs between activities, when @fd is readable or the monotonic time @due_us has come. */
  gboolean (*tend) (gpointer state, gint64 *due_us, GError **error);
  GBytes *(*transact) (FlActivity *activity, GBytes *request, GError **error);
  gboolean (*scan) (FlActivity *activity, FlValues *options, FlReport *report, GError **error);
} FlDtm;

__attribute__ ((visibility ("default"))) extern const FlDtm fl_dtm;

/* Sends GBytes through the parent's channel. Returns one FlReply for each, or NULL if the channel
 * itself failed. */
GPtrArray *fl_activity_transact (FlActivity *self, GPtrArray *requests, GError **error);

/* Asks for an argument of the running function. @answer gets NULL if the user is done. */
gboolean fl_activity_ask (FlActivity *self, const char *text, const char *argument,
                          GVariant **answer, GError **error);

/* A negative @fraction and a NULL @text change nothing, but show that the activity is alive. */
void fl_activity_progress (FlActivity *self, double fraction, const char *text);

/* Waits without missing the deadline. FALSE if cancelled. */
gboolean fl_activity_pause (FlActivity *self, guint duration_ms, GError **error);

void fl_activity_found (FlActivity *self, const char *tag, const char *summary, FlValues *values);

#define FL_LOG_SENT "sent"
#define FL_LOG_RECEIVED "received"
#define FL_LOG_NOTE "note"

/* Adds a line to the communication log. From any thread. */
void fl_dtm_log (const char *direction, const guint8 *bytes, gsize len, const char *text);
