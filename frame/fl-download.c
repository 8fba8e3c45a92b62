/* Writing to a device: read, show what will change, record the intent, write, record the outcome.
 */
#include "fl-dataset.h"
#include "fl-input.h"

#include <glib/gi18n-lib.h>

typedef struct
{
  FlVisit *visit;
  /* The dataset that the DTM writes from. */
  FlValues *wanted;
  /* The device as it was read beforehand. */
  FlReport *earlier;
  /* The ids to write, borrowed from the model. */
  GPtrArray *ids;
} Download;

static void
clear_download (Download *self)
{
  g_clear_pointer (&self->wanted, g_hash_table_unref);
  g_clear_pointer (&self->earlier, fl_report_unref);
  g_clear_pointer (&self->ids, g_ptr_array_unref);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Download, clear_download)

static const FlItem *
item_at (Download *self, guint index)
{
  return fl_model_find_item (self->visit->result->model, self->ids->pdata[index]);
}

static void
add_outcome (Download *self, const FlItem *item, FlChangeState state, FlValues *after,
             const char *reason)
{
  fl_result_add_change (self->visit->result, item, state, self->earlier->values, after)->reason =
      g_strdup (reason);
}

static void
consider (Download *self, const FlItem *item)
{
  FlReport *earlier = self->earlier;
  const char *failure = fl_values_get_text (earlier->failures, item->id);

  /* The write goes to the device that was just read, or to none. */
  if (item->flags & FL_ITEM_IDENTITY)
    fl_values_set (self->wanted, item->id, fl_values_get (earlier->values, item->id));
  if (!fl_item_is_downloaded (item) || fl_values_get (self->wanted, item->id) == NULL)
    return;

  if (item->flags & FL_ITEM_LACKING)
    fl_report_notice (earlier, _ ("The device does not have %s, so it was left out."), item->id);
  else if (!fl_report_has_read (earlier, item->id))
    add_outcome (self, item, FL_CHANGE_FAILED, self->wanted,
                 failure != NULL ? failure : fl_values_get_text (earlier->doubts, item->id));
  else if (fl_item_differs (item, self->wanted, earlier->values))
    g_ptr_array_add (self->ids, (gpointer) item->id);
}

static void
plan (Download *self, const char *const *items)
{
  FlModel *model = self->visit->result->model;
  g_autofree const char **chosen =
      items != NULL ? fl_items_with_units (model, items, self->wanted, self->earlier->values)
                    : NULL;

  self->ids = g_ptr_array_new_null_terminated (1, NULL, TRUE);
  for (guint i = 0; i < model->items->len; i++)
    {
      const FlItem *item = model->items->pdata[i];

      if (chosen == NULL || g_strv_contains (chosen, item->id) || (item->flags & FL_ITEM_IDENTITY))
        consider (self, item);
    }
}

static gboolean
confirm (Download *self, GError **error)
{
  g_autofree char *title = g_strdup_printf (_ ("Write to %s?"), self->visit->result->node->tag);
  g_autoptr (GString) text = g_string_new (NULL);
  gboolean is_risky = FALSE;

  for (guint i = 0; i < self->ids->len; i++)
    {
      const FlItem *item = item_at (self, i);
      g_autofree char *before = fl_item_format (item, self->earlier->values);
      g_autofree char *after = fl_item_format (item, self->wanted);

      g_string_append_printf (text, i > 0 ? "\n%s: %s → %s" : "%s: %s → %s", item->label, before,
                              after);
      is_risky |= (item->flags & FL_ITEM_MOVES_OUTPUT) != 0;
    }
  if (is_risky)
    g_string_append_printf (text, "\n\n%s",
                            _ ("This can move the output. Put the control loop in manual first."));
  return fl_job_ask (self->visit->job, &(FlQuestion){ title, text->str, _ ("Write"), is_risky },
                     NULL, error);
}

/* Whatever happens from here on, even a crash, the project shows these items as unknown. */
static gboolean
record_intent (Download *self, GError **error)
{
  FlProject *project = self->visit->project;
  gint64 node = self->visit->result->node->id;

  fl_store_begin (project->store);
  for (guint i = 0; i < self->ids->len; i++)
    {
      fl_visit_audit (self->visit, "write-intent", item_at (self, i), self->earlier->values,
                      self->wanted, NULL);
      fl_store_mark_unknown (project->store, node, self->ids->pdata[i]);
    }
  return fl_project_commit (project, node, error);
}

static void
judge (Download *self, const FlItem *item, FlReport *report)
{
  const char *unknown = fl_values_get_text (report->unknowns, item->id);
  const char *failure = fl_values_get_text (report->failures, item->id);
  gboolean as_wanted = !fl_item_differs (item, self->wanted, report->values);

  if (unknown == NULL && failure == NULL && fl_values_get (report->values, item->id) == NULL)
    unknown = _ ("The device gave no value back");
  if (failure == NULL && !as_wanted && fl_values_get (self->earlier->values, item->id) != NULL &&
      !fl_item_differs (item, self->earlier->values, report->values))
    failure = _ ("The device kept its value");

  if (unknown != NULL)
    {
      add_outcome (self, item, FL_CHANGE_UNKNOWN, self->wanted, unknown);
      fl_visit_audit (self->visit, "write-unknown", item, self->earlier->values, self->wanted,
                      unknown);
      fl_values_set (report->values, item->id, NULL);
    }
  else if (failure != NULL)
    {
      add_outcome (self, item, FL_CHANGE_FAILED, self->wanted, failure);
      fl_visit_audit (self->visit, "write-failed", item, self->earlier->values, self->wanted,
                      failure);
      fl_store_put_device_value (self->visit->project->store, self->visit->result->node->id,
                                 item->id, fl_values_get (self->earlier->values, item->id), TRUE);
    }
  else
    {
      const char *note = as_wanted ? NULL : _ ("The device adjusted the value");

      add_outcome (self, item, FL_CHANGE_DONE, report->values, note);
      fl_visit_audit (self->visit, "write", item, self->earlier->values, report->values, note);
    }
}

static FlReport *
write_items (Download *self)
{
  FlVisit *visit = self->visit;
  g_autoptr (GError) error = NULL;
  FlReport *report;

  /* Cancelling now would only turn known outcomes into unknown ones. */
  visit->cancellable = NULL;
  visit->may_write = TRUE;
  report = fl_visit_go_online (visit, "Write", g_variant_new ("(^as)", self->ids->pdata),
                               self->wanted, &error);
  if (report != NULL)
    return report;

  report = fl_report_new ();
  for (guint i = 0; i < self->ids->len; i++)
    fl_values_set_text (report->unknowns, self->ids->pdata[i], error->message);
  return report;
}

static FlResult *
carry_out (Download *self, GError **error)
{
  FlVisit *visit = self->visit;
  FlReport *report;

  if (self->ids->len == 0)
    return fl_visit_finish (visit, error);
  /* The guard may have been switched on while the question was open. */
  if (!confirm (self, error) || !fl_visit_check_guard (visit, "download", error) ||
      !record_intent (self, error))
    return NULL;

  report = write_items (self);
  for (guint i = 0; i < self->earlier->notices->len; i++)
    fl_report_notice (report, "%s", (char *) self->earlier->notices->pdata[i]);
  fl_visit_set_report (visit, report);

  fl_store_begin (visit->project->store);
  for (guint i = 0; i < self->ids->len; i++)
    judge (self, item_at (self, i), report);
  fl_visit_take_side_effects (visit, self->earlier->values, report);
  return fl_project_commit (visit->project, visit->result->node->id, error)
             ? fl_visit_finish (visit, error)
             : NULL;
}

static gboolean
read_device (Download *self, const char *const *items, GError **error)
{
  FlVisit *visit = self->visit;
  g_autoptr (GError) failure = NULL;
  g_auto (GStrv) ids = NULL;

  if (fl_visit_check_guard (visit, "download", &failure))
    ids = fl_visit_read_configuration (visit, items, visit->result->dataset->values, &failure);
  if (g_error_matches (failure, FL_ERROR, FL_ERROR_WRONG_DEVICE))
    fl_project_refuse (visit->project, visit->job, visit->result->node->id, "download", failure,
                       NULL);
  if (ids == NULL)
    {
      g_propagate_error (error, g_steal_pointer (&failure));
      return FALSE;
    }
  self->earlier = fl_report_ref (visit->result->report);
  fl_store_begin (visit->project->store);
  fl_visit_note_device (visit, (const char *const *) ids, self->earlier);
  return fl_project_commit (visit->project, visit->result->node->id, error);
}

FlResult *
fl_project_download (FlProject *self, FlJob *job, gint64 node, const char *const *items,
                     GError **error)
{
  g_autoptr (FlVisit) visit = fl_visit_begin (self, job, node, FL_USE_ADJUST_ONLINE, error);
  g_auto (Download) download = { visit };

  if (visit == NULL || !read_device (&download, items, error))
    return NULL;
  download.wanted = fl_values_copy (visit->result->dataset->values);
  plan (&download, items);
  if (!fl_project_permit_items (self, job, FL_USE_WRITE, visit->result,
                                (const char *const *) download.ids->pdata, error))
    return NULL;
  return carry_out (&download, error);
}

static gboolean
confirm_exchange (Download *self, GError **error)
{
  FlResult *result = self->visit->result;
  g_autofree char *title =
      g_strdup_printf (_ ("Put this device in the place of %s?"), result->node->tag);
  g_autoptr (GString) text = g_string_new (NULL);
  gboolean is_another = FALSE;

  for (guint i = 0; i < result->model->items->len; i++)
    {
      const FlItem *item = result->model->items->pdata[i];
      g_autofree char *before = fl_item_format (item, result->dataset->values);
      g_autofree char *after = fl_item_format (item, self->earlier->values);

      if (!fl_item_is_uploaded (item) || fl_item_is_downloaded (item) ||
          g_str_equal (before, after) || !(item->flags & (FL_ITEM_PROMINENT | FL_ITEM_IDENTITY)))
        continue;
      is_another |= (item->flags & FL_ITEM_IDENTITY) != 0;
      g_string_append_printf (text, "%s: %s → %s\n", item->label, before, after);
    }
  if (!is_another)
    return fl_fail (error, FL_ERROR_INVALID,
                    _ ("The same device is still there; download to it instead"));
  g_string_append_printf (text, "\n%s",
                          _ ("The project keeps its values, and offers to write them next."));
  return fl_job_ask (self->visit->job, &(FlQuestion){ title, text->str, _ ("Exchange"), TRUE },
                     NULL, error);
}

FlResult *
fl_project_exchange (FlProject *self, FlJob *job, gint64 node, GError **error)
{
  g_autoptr (FlVisit) visit = fl_visit_begin (self, job, node, FL_USE_EXCHANGE, error);
  g_auto (Download) download = { visit };
  g_auto (GStrv) ids = NULL;

  if (visit != NULL && fl_visit_check_guard (visit, "exchange", error))
    ids = fl_visit_read_any_device (visit, error);
  if (ids == NULL)
    return NULL;
  download.earlier = fl_report_ref (visit->result->report);
  if (!confirm_exchange (&download, error))
    return NULL;

  fl_store_begin (self->store);
  fl_project_audit (self, job, &(FlEvent){ "exchange", visit->result->node->tag });
  fl_visit_note_device (visit, (const char *const *) ids, download.earlier);
  fl_visit_take_facts (visit, download.earlier);
  if (!fl_project_commit (self, node, error) || !fl_visit_reload (visit, error))
    return NULL;
  g_ptr_array_set_size (visit->result->changes, 0);
  download.wanted = fl_values_copy (visit->result->dataset->values);
  plan (&download, NULL);
  return carry_out (&download, error);
}

static FlValues *
parse_for_device (FlModel *model, const char *const *assignments, GError **error)
{
  g_autoptr (FlValues) typed = fl_assignments_parse (model, NULL, assignments, error);
  g_autofree const char **ids = typed != NULL ? fl_values_list (typed) : NULL;
  g_autoptr (FlValues) changes = fl_values_new ();

  for (const char **id = ids; id != NULL && *id != NULL; id++)
    {
      const FlItem *item = fl_model_find_item (model, *id);
      const FlItem *online = fl_model_find_item (model, item->online_item);
      g_autofree char *text = fl_value_to_text (fl_values_get (typed, *id));
      g_autoptr (GVariant) value = fl_item_parse (online != NULL ? online : item, text, error);

      if (value == NULL)
        return NULL;
      if (online == NULL && (item->flags & FL_ITEM_LOCAL))
        {
          fl_fail (error, FL_ERROR_INVALID, _ ("%s is a setting of the project; set it offline"),
                   *id);
          return NULL;
        }
      fl_values_set (changes, online != NULL ? online->id : *id, value);
    }
  return typed != NULL ? g_steal_pointer (&changes) : NULL;
}

/* The device's own values, under the project's settings. */
static FlValues *
device_as_dataset (Download *self)
{
  FlResult *result = self->visit->result;
  g_autofree const char **uploaded = fl_model_list (result->model, fl_item_is_uploaded);
  FlValues *values = fl_values_copy (result->dataset->values);

  for (const char **id = uploaded; *id != NULL; id++)
    fl_values_set (values, *id, fl_values_get (self->earlier->values, *id));
  return values;
}

FlResult *
fl_project_write (FlProject *self, FlJob *job, gint64 node, const char *const *assignments,
                  GError **error)
{
  g_autoptr (FlVisit) visit = fl_visit_begin (self, job, node, FL_USE_ADJUST_ONLINE, error);
  g_auto (Download) download = { visit };
  g_autoptr (FlValues) checked =
      visit != NULL ? parse_for_device (visit->result->model, assignments, error) : NULL;
  g_autofree const char **ids = checked != NULL ? fl_values_list (checked) : NULL;
  g_autoptr (FlValues) changes = NULL;
  g_autoptr (FlValues) before = NULL;

  /* Checked twice: before any traffic, and again once the device has shown what it has. */
  if (checked == NULL ||
      !fl_project_permit_items (self, job, FL_USE_WRITE, visit->result, ids, error) ||
      !read_device (&download, NULL, error))
    return NULL;
  changes = parse_for_device (visit->result->model, assignments, error);
  before = device_as_dataset (&download);
  download.wanted = changes != NULL ? fl_visit_edit (visit, before, changes, error) : NULL;
  if (download.wanted == NULL || !fl_visit_check_protection (visit, before, download.wanted, error))
    return NULL;
  plan (&download, NULL);
  return carry_out (&download, error);
}
