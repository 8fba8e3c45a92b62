#include "fl-task.h"

#include "fl-question.h"
#include "fl-widgets.h"

#include <glib/gi18n.h>

struct _FlTask
{
  GObject parent_instance;
  FlProject *project;
  GtkWindow *window;
  FlRequest request;
  FlJob job;
  char *title;
  char *detail;
  double fraction;
  gboolean is_done;
  FlResult *result;
  /* Stands for the result, where there is none. */
  char *summary;
  GError *error;
};

/* What the thread hands to the main loop. The thread waits, so the note may borrow from it. */
typedef struct
{
  FlTask *task;
  double fraction;
  const char *text;
  const FlFound *device;
  const FlQuestion *question;
  GVariant **answer;
  gboolean agreed;
  GAsyncQueue *handled;
} Note;

enum
{
  CHANGED,
  FOUND,
  DONE,
  N_SIGNALS
};

static guint signals[N_SIGNALS];

G_DEFINE_FINAL_TYPE (FlTask, fl_task, G_TYPE_OBJECT)

static void
on_answered (gboolean agreed, GVariant *value, gpointer data)
{
  Note *note = data;

  note->agreed = agreed;
  if (value != NULL)
    *note->answer = g_variant_ref (value);
  g_async_queue_push (note->handled, note);
}

static gboolean
handle_note (gpointer data)
{
  Note *note = data;
  FlTask *self = note->task;

  if (note->question != NULL)
    {
      fl_question_present (self->window, note->question, self->job.cancellable, on_answered, note);
      return G_SOURCE_REMOVE;
    }
  if (note->fraction >= 0)
    self->fraction = MIN (note->fraction, 1);
  if (note->text != NULL && *note->text != '\0')
    {
      g_free (self->detail);
      self->detail = g_strdup (note->text);
    }
  g_signal_emit (self, signals[note->device != NULL ? FOUND : CHANGED], 0, note->device);
  g_async_queue_push (note->handled, note);
  return G_SOURCE_REMOVE;
}

static gboolean
hand_over (FlJob *job, Note *note)
{
  g_autoptr (GAsyncQueue) handled = g_async_queue_new ();

  note->task = job->data;
  note->handled = handled;
  g_idle_add_full (G_PRIORITY_DEFAULT, handle_note, note, NULL);
  g_async_queue_pop (handled);
  return note->agreed;
}

static gboolean
on_ask (FlJob *job, const FlQuestion *question, GVariant **answer)
{
  return hand_over (job, &(Note){ .question = question, .answer = answer });
}

static void
on_progress (FlJob *job, double fraction, const char *text)
{
  hand_over (job, &(Note){ .fraction = fraction, .text = text });
}

static void
on_found (FlJob *job, const FlFound *device)
{
  hand_over (job, &(Note){ .fraction = -1, .device = device });
}

static gboolean
verify (FlProject *project, GError **error)
{
  FlVerdict verdict;

  return fl_project_verify_events (project, NULL, &verdict, error) &&
         (verdict.broken == 0 ||
          fl_fail (error, FL_ERROR_STORE, _ ("Row %lld of the audit trail is altered or missing."),
                   (long long) verdict.broken));
}

/* The change may be in a tab that is not on show, so the job's detail names it. */
static gboolean
undo (FlProject *project, FlJob *job, gboolean redo, GError **error)
{
  g_autoptr (GPtrArray) results = fl_project_undo (project, job, redo, error);
  const FlResult *first = results != NULL ? results->pdata[0] : NULL;
  const FlChange *change =
      first != NULL && first->changes->len > 0 ? first->changes->pdata[0] : NULL;
  FlTask *self = job->data;

  if (change != NULL)
    self->summary = g_strdup_printf ("%s · %s: %s → %s%s", first->node->tag, change->item->label,
                                     change->old_text, change->new_text,
                                     results->len > 1 || first->changes->len > 1 ? ", …" : "");
  return results != NULL;
}

static FlResult *
clone_node (FlProject *project, FlJob *job, gint64 id, GError **error)
{
  g_autoptr (FlNode) node = fl_project_get_node (project, id, error);
  g_autofree char *tag = node != NULL ? fl_project_suggest_tag (project, node->tag) : NULL;

  return node != NULL ? fl_project_clone (project, job, id, tag, node->parent, error) : NULL;
}

static gboolean
perform_without_result (const FlRequest *r, FlProject *project, FlJob *job, GError **error)
{
  switch (r->operation)
    {
    case FL_DO_DISCONNECT:
      return fl_project_disconnect (project, job, error);
    case FL_DO_REMOVE:
      return fl_project_remove (project, job, r->node, error);
    case FL_DO_RENAME:
      return fl_project_rename (project, job, r->node, r->tag, error);
    case FL_DO_LOG_IN:
      return fl_project_log_in (project, job, r->tag, r->subject, error);
    case FL_DO_LOG_OUT:
      return fl_project_log_out (project, job, error);
    case FL_DO_CHANGE_ACCOUNT:
      return fl_project_change_account (project, job, r->change, r->tag, &r->role, r->subject,
                                        error);
    case FL_DO_SET_RULES:
      return fl_project_set_rules (project, job, r->list, error);
    case FL_DO_UNDO:
    case FL_DO_REDO:
      return undo (project, job, r->operation == FL_DO_REDO, error);
    case FL_DO_ADD_CHANNEL:
      return fl_project_add_host_channel (project, job, r->tag, r->subject, error);
    case FL_DO_ASSIGN:
      return fl_project_assign (project, job, r->tag, r->node, r->subject, error);
    case FL_DO_MATCH_CHANNELS:
      return fl_project_match_host_channels (project, job, error);
    case FL_DO_RELEASE_CHANNEL:
    case FL_DO_REMOVE_CHANNEL:
      return fl_project_release_host_channel (project, job, r->tag,
                                              r->operation == FL_DO_REMOVE_CHANNEL, error);
    case FL_DO_VERIFY:
      return verify (project, error);
    default:
      for (guint i = 0; i < r->devices->len; i++)
        if (!fl_project_adopt (project, job, r->node, r->devices->pdata[i], error))
          return FALSE;
      return TRUE;
    }
}

static FlResult *
perform (FlTask *self, FlProject *project, FlJob *job, GError **error)
{
  const FlRequest *r = &self->request;

  switch (r->operation)
    {
    case FL_DO_DESCRIBE:
      return fl_project_describe (project, job, r->node, error);
    case FL_DO_DESCRIBE_TYPE:
      return fl_project_describe_type (project, job, r->subject, r->node, error);
    case FL_DO_READ_LIVE:
      return fl_project_read_live (project, job, r->node, error);
    case FL_DO_ADD:
      return fl_project_add (project, job, r->subject, r->tag, r->node, r->list, error);
    case FL_DO_EDIT:
      return fl_project_edit (project, job, r->node, r->list, error);
    case FL_DO_CLONE:
      return clone_node (project, job, r->node, error);
    case FL_DO_SCAN:
      return fl_project_scan (project, job, r->node, r->subject, r->thorough, error);
    case FL_DO_READ:
      return fl_project_read (project, job, r->node, r->list, error);
    case FL_DO_UPLOAD:
      return fl_project_upload (project, job, r->node, r->list, error);
    case FL_DO_COMPARE:
      return fl_project_compare (project, job, r->node, error);
    case FL_DO_DOWNLOAD:
      return fl_project_download (project, job, r->node, r->list, error);
    case FL_DO_SWEEP:
      return fl_project_sweep (project, job, r->node, error);
    case FL_DO_EXCHANGE:
      return fl_project_exchange (project, job, r->node, error);
    case FL_DO_RUN:
      return fl_project_run (project, job, r->node, r->subject, r->list, error);
    default:
      perform_without_result (r, project, job, error);
      return NULL;
    }
}

static char *
count_up (FlTask *self)
{
  FlOperation operation = self->request.operation;
  guint count = operation == FL_DO_SCAN ? self->result->found->len : self->result->changes->len;

  if (operation == FL_DO_SCAN)
    return g_strdup_printf (ngettext ("%u device found", "%u devices found", count), count);
  if (operation == FL_DO_RUN || operation == FL_DO_READ)
    return g_strdup (_ ("Done"));
  if (count == 0)
    return g_strdup (_ ("No differences"));
  if (operation == FL_DO_COMPARE || operation == FL_DO_SWEEP)
    return g_strdup_printf (ngettext ("%u difference", "%u differences", count), count);
  if (operation == FL_DO_UPLOAD)
    return g_strdup_printf (ngettext ("%u value uploaded", "%u values uploaded", count), count);
  return g_strdup_printf (
      ngettext ("%u value written and read back", "%u values written and read back", count), count);
}

static char *
summarize (FlTask *self)
{
  g_autoptr (GPtrArray) lines = g_ptr_array_new_with_free_func (g_free);
  FlResult *result = self->result;

  if (self->error != NULL)
    g_ptr_array_add (lines, g_strdup (self->error->message));
  else if (self->summary != NULL)
    g_ptr_array_add (lines, g_steal_pointer (&self->summary));
  else if (result != NULL)
    g_ptr_array_add (lines, count_up (self));
  for (guint i = 0; result != NULL && i < result->changes->len; i++)
    {
      const FlChange *change = result->changes->pdata[i];

      if (self->request.operation >= FL_DO_SWEEP && self->request.operation <= FL_DO_EXCHANGE)
        g_ptr_array_add (lines, g_strdup_printf ("%s: %s → %s (%s)", change->item->label,
                                                 change->old_text, change->new_text,
                                                 change->reason != NULL
                                                     ? change->reason
                                                     : fl_change_state_label (change->state)));
    }
  for (guint i = 0; result != NULL && i < result->report->notices->len; i++)
    g_ptr_array_add (lines, g_strdup (result->report->notices->pdata[i]));
  return fl_texts_join (lines, "\n");
}

static gboolean
finish (gpointer data)
{
  g_autoptr (FlTask) self = data;

  self->is_done = TRUE;
  g_free (self->detail);
  self->detail = summarize (self);
  g_clear_object (&self->window);
  g_signal_emit (self, signals[CHANGED], 0);
  g_signal_emit (self, signals[DONE], 0);
  return G_SOURCE_REMOVE;
}

static gpointer
run (gpointer data)
{
  FlTask *self = data;

  self->result = perform (self, self->project, &self->job, &self->error);
  if (self->result != NULL)
    fl_result_check (self->result, &self->error);
  g_idle_add (finish, self);
  return NULL;
}

FlTask *
fl_task_new (FlProject *project, GtkWindow *window, const char *title, const FlRequest *request)
{
  FlTask *self = g_object_new (FL_TYPE_TASK, NULL);
  gboolean is_watched = request->operation >= FL_DO_SCAN;

  self->project = project;
  self->window = g_object_ref (window);
  self->title = g_strdup (title);
  self->detail = g_strdup ("");
  self->fraction = -1;
  self->job =
      (FlJob){ g_cancellable_new (), on_ask, is_watched ? on_progress : NULL, on_found, self };
  self->request = *request;
  self->request.subject = g_strdup (request->subject);
  self->request.tag = g_strdup (request->tag);
  self->request.list = (const char *const *) g_strdupv ((GStrv) request->list);
  if (request->scan != NULL)
    {
      g_object_ref (request->scan);
      g_ptr_array_ref (request->devices);
    }
  /* A thread each: a pool could fill up with jobs that wait for one slow loop. */
  g_thread_unref (g_thread_new ("job", run, g_object_ref (self)));
  return self;
}

void
fl_task_cancel (FlTask *self)
{
  g_cancellable_cancel (self->job.cancellable);
}

FlOperation
fl_task_get_operation (FlTask *self)
{
  return self->request.operation;
}

const char *
fl_task_get_title (FlTask *self)
{
  return self->title;
}

const char *
fl_task_get_detail (FlTask *self)
{
  return self->detail;
}

double
fl_task_get_fraction (FlTask *self)
{
  return self->fraction;
}

gboolean
fl_task_is_done (FlTask *self)
{
  return self->is_done;
}

FlResult *
fl_task_get_result (FlTask *self)
{
  return self->is_done ? self->result : NULL;
}

const GError *
fl_task_get_error (FlTask *self)
{
  return self->is_done ? self->error : NULL;
}

gboolean
fl_task_was_cancelled (FlTask *self)
{
  return g_error_matches (fl_task_get_error (self), FL_ERROR, FL_ERROR_CANCELLED);
}

static void
fl_task_finalize (GObject *object)
{
  FlTask *self = FL_TASK (object);

  g_object_unref (self->job.cancellable);
  g_free ((char *) self->request.subject);
  g_free ((char *) self->request.tag);
  g_strfreev ((GStrv) self->request.list);
  g_clear_pointer (&self->request.devices, g_ptr_array_unref);
  g_clear_object (&self->request.scan);
  g_free (self->title);
  g_free (self->detail);
  g_clear_pointer (&self->result, fl_result_free);
  g_clear_error (&self->error);
  G_OBJECT_CLASS (fl_task_parent_class)->finalize (object);
}

static void
fl_task_class_init (FlTaskClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = fl_task_finalize;
  signals[CHANGED] = FL_SIGNAL ("changed", FL_TYPE_TASK, 0);
  signals[FOUND] = FL_SIGNAL ("found", FL_TYPE_TASK, 1, G_TYPE_POINTER);
  signals[DONE] = FL_SIGNAL ("done", FL_TYPE_TASK, 0);
}

static void
fl_task_init (FlTask *self)
{
}
