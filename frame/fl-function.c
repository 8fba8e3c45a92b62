/* Running a DTM's function: consent first, and the output released however it ends. */
#include "fl-dataset.h"
#include "fl-input.h"

#include <glib/gi18n-lib.h>

#define RELEASE_TRIES 2

typedef struct
{
  const FlFunction *function;
  /* Those that are asked for later leave it as they are used. */
  FlValues *arguments;
} Run;

static gboolean
audit (FlVisit *visit, const char *action, const FlFunction *function, const char *detail,
       GError **error)
{
  return fl_project_audit_now (
      visit->project, visit->job,
      &(FlEvent){ action, visit->result->node->tag, function->id, .detail = detail }, error);
}

static char *
list_arguments (FlValues *arguments)
{
  g_autofree const char **ids = fl_values_list (arguments);
  GString *list = g_string_new (NULL);

  for (const char **id = ids; *id != NULL; id++)
    {
      g_autofree char *text = fl_value_to_text (fl_values_get (arguments, *id));

      g_string_append_printf (list, id > ids ? "; %s=%s" : "%s=%s", *id, text);
    }
  return g_string_free (list, list->len == 0);
}

static GVariant *
serve_ask (const char *method, GVariant *arguments, gpointer data, GError **error)
{
  FlVisit *visit = data;
  Run *run = visit->data;
  FlQuestion question = { run->function->label, .action = _ ("Continue") };
  g_autoptr (FlValues) answers = fl_values_new ();
  g_autoptr (GVariant) answer = NULL;
  g_autofree char *detail = NULL;
  const char *id;

  g_variant_get (arguments, "(&s&s)", &question.text, &id);
  question.item = fl_model_find_argument (visit->result->model, run->function->id, id);
  if (question.item == NULL)
    {
      fl_fail (error, FL_ERROR_WORKER, _ ("The function %s takes no “%s”"), run->function->id, id);
      return NULL;
    }
  if (fl_values_get (run->arguments, id) == NULL &&
      !fl_job_ask (visit->job, &question, &answer, error))
    return NULL;

  fl_values_set (answers, id, answer != NULL ? answer : fl_values_get (run->arguments, id));
  fl_values_set (run->arguments, id, NULL);
  detail = list_arguments (answers);
  if (detail != NULL && (!fl_visit_check_guard (visit, run->function->id, error) ||
                         !audit (visit, "run-step", run->function, detail, error)))
    return NULL;
  return g_variant_new ("(@a{sv})", fl_values_serialize (answers));
}

static gboolean
complete_arguments (FlModel *model, Run *run, GError **error)
{
  for (guint i = 0; i < model->items->len; i++)
    {
      const FlItem *item = model->items->pdata[i];
      g_autoptr (GVariant) value = NULL;

      if (fl_model_find_argument (model, run->function->id, item->id) != item ||
          (item->flags & FL_ITEM_ASKED_LATER) || fl_values_get (run->arguments, item->id) != NULL)
        continue;
      if (item->initial == NULL)
        return fl_fail (error, FL_ERROR_INVALID, _ ("The function %s needs %s=VALUE"),
                        run->function->id, item->id);
      value = fl_item_parse (item, item->initial, NULL);
      fl_values_set (run->arguments, item->id, value);
    }
  return TRUE;
}

static const FlFunction *
need_function (FlModel *model, const char *id, GError **error)
{
  g_autofree char *with_underscores = g_strdelimit (g_strdup (id), "-", '_');
  const FlFunction *function = fl_model_find_function (model, with_underscores);
  g_autoptr (GString) ids = g_string_new (NULL);

  if (function != NULL)
    return function;
  for (guint i = 0; i < model->functions->len; i++)
    g_string_append_printf (ids, i > 0 ? ", %s" : "%s",
                            ((FlFunction *) model->functions->pdata[i])->id);
  fl_fail (error, FL_ERROR_INVALID, _ ("There is no function “%s”. There are: %s"), id,
           ids->len > 0 ? ids->str : "—");
  return NULL;
}

static gboolean
get_consent (FlVisit *visit, const FlFunction *function, GError **error)
{
  /* Translators: a function's name, and a device's tag. */
  g_autofree char *title =
      g_strdup_printf (_ ("%s on %s?"), function->label, visit->result->node->tag);

  return function->warning == NULL ||
         (fl_visit_check_guard (visit, function->id, error) &&
          fl_job_ask (visit->job, &(FlQuestion){ title, function->warning, _ ("Run"), TRUE }, NULL,
                      error) &&
          fl_visit_check_guard (visit, function->id, error));
}

static FlReport *
call_function (FlVisit *visit, const char *id, FlValues *arguments, GError **error)
{
  return fl_visit_go_online (visit, "Run",
                             g_variant_new ("(s@a{sv})", id, fl_values_serialize (arguments)),
                             visit->result->dataset->values, error);
}

/* Neither cancelling nor the write guard stops this, and a crashed worker is started anew. */
static gboolean
release (FlVisit *visit, const FlFunction *function, GError **error)
{
  g_autoptr (FlValues) none = fl_values_new ();
  g_autoptr (GError) failure = NULL;

  visit->cancellable = NULL;
  for (guint i = 0; i < RELEASE_TRIES; i++)
    {
      g_autoptr (FlReport) report = NULL;

      g_clear_error (&failure);
      report = call_function (visit, function->release, none, &failure);
      if (report != NULL)
        {
          visit->result->report->health = report->health;
          g_ptr_array_unref (visit->result->report->conditions);
          visit->result->report->conditions = g_ptr_array_ref (report->conditions);
          return audit (visit, "released", function, NULL, error);
        }
    }
  audit (visit, "release-failed", function, failure->message, NULL);
  return fl_fail (error, FL_ERROR_DEVICE,
                  _ ("The output may still be forced: run %s once the device can be reached. %s"),
                  function->release, failure->message);
}

static gboolean
record_outcome (FlVisit *visit, const FlFunction *function, const GError *failure, GError **error)
{
  FlProject *project = visit->project;
  const char *action = "run-unknown";

  if (failure == NULL)
    {
      fl_store_begin (project->store);
      fl_project_audit (project, visit->job,
                        &(FlEvent){ "run-done", visit->result->node->tag, function->id });
      fl_visit_take_side_effects (visit, visit->result->dataset->device, visit->result->report);
      return fl_project_commit (project, visit->result->node->id, error);
    }

  if (failure->code == FL_ERROR_REFUSED)
    action = "refused";
  else if (failure->code == FL_ERROR_CANCELLED)
    action = "run-cancelled";
  else if (failure->code == FL_ERROR_DEVICE || failure->code == FL_ERROR_WRONG_DEVICE ||
           failure->code == FL_ERROR_INVALID)
    action = "run-failed";
  audit (visit, action, function, failure->message, NULL);
  g_propagate_error (error, g_error_copy (failure));
  return FALSE;
}

static gboolean
run_and_release (FlVisit *visit, Run *run, GError **error)
{
  g_autofree char *arguments = list_arguments (run->arguments);
  g_autoptr (GError) failure = NULL;
  g_autoptr (GError) outcome = NULL;
  FlReport *report;

  if (!audit (visit, "run", run->function, arguments, error))
    return FALSE;
  visit->may_write = !fl_project_get_write_guard (visit->project);
  visit->served_method = "Ask";
  visit->serve = serve_ask;
  visit->data = run;
  report = call_function (visit, run->function->id, run->arguments, &failure);
  if (report != NULL)
    fl_visit_set_report (visit, report);
  record_outcome (visit, run->function, failure, &outcome);

  /* With the wrong device or no way to one, the function never began. */
  if (run->function->release != NULL && !g_error_matches (failure, FL_ERROR, FL_ERROR_INVALID) &&
      !g_error_matches (failure, FL_ERROR, FL_ERROR_WRONG_DEVICE) &&
      !release (visit, run->function, error))
    return FALSE;
  if (outcome == NULL)
    return TRUE;
  g_propagate_error (error, g_steal_pointer (&outcome));
  return FALSE;
}

FlResult *
fl_project_run (FlProject *self, FlJob *job, gint64 node, const char *function_id,
                const char *const *assignments, GError **error)
{
  g_autoptr (FlVisit) visit = fl_visit_begin (self, job, node, FL_USE_RUN, error);
  FlModel *model = visit != NULL ? visit->result->model : NULL;
  const FlFunction *function = model != NULL ? need_function (model, function_id, error) : NULL;
  g_autoptr (FlValues) arguments =
      function != NULL ? fl_assignments_parse (model, function->id, assignments, error) : NULL;
  Run run = { function, arguments };

  if (arguments == NULL || !complete_arguments (model, &run, error) ||
      (function->changes != NULL &&
       !fl_project_check_unassigned (self, job, visit->result->node, function->changes, error)) ||
      !get_consent (visit, function, error) || !run_and_release (visit, &run, error))
    return NULL;
  return fl_visit_finish (visit, error);
}
