/* One operation of the frame, run on a thread and watched from the main loop.
 *
 * Signals: "changed" for progress, "found" with each FlFound of a scan, and "done", once. */
#pragma once

#include "fl-project.h"

#include <gtk/gtk.h>

typedef enum
{
  FL_DO_DESCRIBE,
  FL_DO_DESCRIBE_TYPE,
  FL_DO_READ_LIVE,
  FL_DO_DISCONNECT,
  FL_DO_ADD,
  FL_DO_REMOVE,
  FL_DO_RENAME,
  FL_DO_ADOPT,
  FL_DO_EDIT,
  FL_DO_CLONE,
  FL_DO_UNDO,
  FL_DO_REDO,
  FL_DO_ADD_CHANNEL,
  FL_DO_ASSIGN,
  FL_DO_MATCH_CHANNELS,
  FL_DO_RELEASE_CHANNEL,
  FL_DO_REMOVE_CHANNEL,
  FL_DO_LOG_IN,
  FL_DO_LOG_OUT,
  FL_DO_CHANGE_ACCOUNT,
  FL_DO_SET_RULES,
  FL_DO_VERIFY,
  /* From here on they use the line, and are listed as jobs. */
  FL_DO_SCAN,
  FL_DO_READ,
  FL_DO_UPLOAD,
  FL_DO_COMPARE,
  FL_DO_SWEEP,
  FL_DO_DOWNLOAD,
  FL_DO_EXCHANGE,
  FL_DO_RUN,
} FlOperation;

#define FL_TYPE_TASK (fl_task_get_type ())
G_DECLARE_FINAL_TYPE (FlTask, fl_task, FL, TASK, GObject)

/* The arguments of the frame's function of the same name. */
typedef struct
{
  FlOperation operation;
  /* The parent, when adding. */
  gint64 node;
  /* The type, the function, the addresses, the password, the signal or the wanted tag. */
  const char *subject;
  /* The new tag, the name of an account or host channel, or the label of the function. */
  const char *tag;
  /* The assignments or the items. */
  const char *const *list;
  gboolean thorough;
  FlAccountChange change;
  FlRole role;
  /* The FlFound to adopt, and the scan that owns them. */
  GPtrArray *devices;
  FlTask *scan;
} FlRequest;

/* Starts it. Its questions appear over @window. */
FlTask *fl_task_new (FlProject *project, GtkWindow *window, const char *title,
                     const FlRequest *request);
void fl_task_cancel (FlTask *self);

FlOperation fl_task_get_operation (FlTask *self);
const char *fl_task_get_title (FlTask *self);
/* What it is doing, or how it ended. */
const char *fl_task_get_detail (FlTask *self);
/* Negative if unknown. */
double fl_task_get_fraction (FlTask *self);
gboolean fl_task_is_done (FlTask *self);

/* Once it is done. With some items failed, there is both a result and an error. */
FlResult *fl_task_get_result (FlTask *self);
const GError *fl_task_get_error (FlTask *self);
gboolean fl_task_was_cancelled (FlTask *self);
