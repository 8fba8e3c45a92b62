/* Reading a device: for show, into the project, or to compare. */
#include "fl-dataset.h"
#include "fl-input.h"

#include <glib/gi18n-lib.h>

static gboolean
is_identity (const FlItem *item)
{
  return (item->flags & FL_ITEM_IDENTITY) != 0;
}

static gboolean
is_live (const FlItem *item)
{
  return (item->flags & FL_ITEM_LIVE) && (item->flags & FL_ITEM_PROMINENT);
}

static gboolean
is_in_device (const FlItem *item)
{
  return fl_item_is_shown (item) && !(item->flags & FL_ITEM_LOCAL);
}

static GStrv
list_configuration (FlModel *model, const char *const *items)
{
  g_autoptr (GStrvBuilder) builder = g_strv_builder_new ();
  g_autofree const char **always = fl_model_list (model, items ? is_identity : fl_item_is_uploaded);
  g_autofree const char **chosen = items ? fl_items_with_units (model, items, NULL, NULL) : NULL;

  g_strv_builder_addv (builder, always);
  if (chosen != NULL)
    g_strv_builder_addv (builder, chosen);
  return g_strv_builder_end (builder);
}

/* Each reason once, however many items share it. */
static void
tell_of_unread (FlReport *report, const char *const *ids)
{
  g_autoptr (FlValues) told = fl_values_new ();

  for (; *ids != NULL; ids++)
    {
      const char *reason = fl_values_get_text (report->doubts, *ids);

      if (reason == NULL || fl_report_has_read (report, *ids) || fl_values_get (told, reason))
        continue;
      fl_values_set_text (told, reason, "");
      fl_report_notice (report, _ ("%s, so its items were left out."), reason);
    }
}

GStrv
fl_visit_read_configuration (FlVisit *self, const char *const *items, FlValues *dataset,
                             GError **error)
{
  g_auto (GStrv) ids = list_configuration (self->result->model, items);
  g_autoptr (FlValues) learnt = fl_values_copy (dataset);

  if (!fl_items_check (self->result->model, items, error) ||
      !fl_visit_read (self, (const char *const *) ids, dataset, error))
    return NULL;
  tell_of_unread (self->result->report, (const char *const *) ids);
  fl_values_merge (learnt, self->result->report->values);
  return fl_visit_describe (self, learnt, error) ? g_steal_pointer (&ids) : NULL;
}

static FlResult *
read_for_show (FlProject *self, FlJob *job, gint64 node, const char *const *items,
               gboolean (*otherwise) (const FlItem *), GError **error)
{
  g_autoptr (FlVisit) visit = fl_visit_begin (self, job, node, FL_USE_WATCH, error);
  g_autofree const char **all = NULL;

  if (visit == NULL || !fl_items_check (visit->result->model, items, error))
    return NULL;
  all = fl_model_list (visit->result->model, otherwise);
  if (!fl_visit_read (visit, items != NULL ? items : all, visit->result->dataset->values, error))
    return NULL;
  return g_steal_pointer (&visit->result);
}

FlResult *
fl_project_read (FlProject *self, FlJob *job, gint64 node, const char *const *items, GError **error)
{
  return read_for_show (self, job, node, items, is_in_device, error);
}

FlResult *
fl_project_read_live (FlProject *self, FlJob *job, gint64 node, GError **error)
{
  return read_for_show (self, job, node, NULL, is_live, error);
}

GStrv
fl_visit_read_any_device (FlVisit *self, GError **error)
{
  g_autoptr (FlValues) anonymous = fl_values_copy (self->result->dataset->values);
  g_autofree const char **identity = fl_model_list (self->result->model, is_identity);

  for (const char **id = identity; *id != NULL; id++)
    fl_values_set (anonymous, *id, NULL);
  /* What the earlier device held, or was sent, says nothing of this one. */
  g_hash_table_remove_all (self->result->dataset->device);
  g_hash_table_remove_all (self->result->dataset->unknown);
  return fl_visit_read_configuration (self, NULL, anonymous, error);
}

static GStrv
read_exchanged_device (FlVisit *visit, const char *difference, GError **error)
{
  g_autofree char *title = g_strdup_printf (_ ("Has %s been exchanged?"), visit->result->node->tag);
  g_autofree char *text = g_strdup_printf (
      _ ("%s. Uploading replaces the project's values with this device's."), difference);

  if (!fl_job_ask (visit->job, &(FlQuestion){ title, text, _ ("Upload"), TRUE }, NULL, NULL))
    {
      fl_fail (error, FL_ERROR_WRONG_DEVICE, "%s", difference);
      return NULL;
    }
  return fl_visit_read_any_device (visit, error);
}

FlResult *
fl_project_upload (FlProject *self, FlJob *job, gint64 node, const char *const *items,
                   GError **error)
{
  g_autoptr (FlVisit) visit = fl_visit_begin (self, job, node, FL_USE_UPLOAD, error);
  g_autoptr (GError) failure = NULL;
  g_auto (GStrv) ids = NULL;

  if (visit == NULL)
    return NULL;
  ids = fl_visit_read_configuration (visit, items, visit->result->dataset->values, &failure);
  if (items == NULL && g_error_matches (failure, FL_ERROR, FL_ERROR_WRONG_DEVICE))
    ids = read_exchanged_device (visit, failure->message, error);
  else if (failure != NULL)
    g_propagate_error (error, g_steal_pointer (&failure));
  if (ids == NULL)
    return NULL;

  fl_store_begin (self->store);
  fl_visit_note_device (visit, (const char *const *) ids, visit->result->report);
  fl_visit_take_values (visit, items != NULL ? items : (const char *const *) ids,
                        visit->result->report);
  return fl_project_commit (self, node, error) ? fl_visit_finish (visit, error) : NULL;
}

static void
list_differences (FlResult *result)
{
  FlValues *planned = result->dataset->values, *actual = result->report->values;
  guint unplanned = 0;

  for (guint i = 0; i < result->model->items->len; i++)
    {
      const FlItem *item = result->model->items->pdata[i];

      if (!fl_item_is_downloaded (item) || !fl_item_is_shown (item) ||
          !fl_report_has_read (result->report, item->id))
        continue;
      if (fl_values_get (planned, item->id) == NULL)
        unplanned += fl_values_get (actual, item->id) != NULL;
      else if (fl_item_differs (item, planned, actual))
        fl_result_add_change (result, item, FL_CHANGE_DIFFERS, planned, actual);
    }
  if (unplanned > 0)
    fl_report_notice (
        result->report,
        g_dngettext (GETTEXT_PACKAGE, "%u item has no value in the project; an upload fills it in.",
                     "%u items have no value in the project; an upload fills them in.", unplanned),
        unplanned);
}

FlResult *
fl_project_compare (FlProject *self, FlJob *job, gint64 node, GError **error)
{
  g_autoptr (FlVisit) visit = fl_visit_begin (self, job, node, FL_USE_CHECK, error);
  g_auto (GStrv) ids =
      visit ? fl_visit_read_configuration (visit, NULL, visit->result->dataset->values, error)
            : NULL;

  if (ids == NULL)
    return NULL;
  list_differences (visit->result);
  fl_store_begin (self->store);
  fl_visit_note_device (visit, (const char *const *) ids, visit->result->report);
  return fl_project_commit (self, node, error) ? fl_visit_finish (visit, error) : NULL;
}

static gboolean
check_counter (FlVisit *visit, gboolean *has_moved, GError **error)
{
  FlDataset *dataset = visit->result->dataset;
  GVariant *earlier = fl_values_get (dataset->device, FL_CHANGE_COUNTER);

  *has_moved = TRUE;
  if (earlier == NULL || g_hash_table_size (dataset->unknown) > 0)
    return TRUE;
  if (!fl_visit_read (visit, (const char *[]){ FL_CHANGE_COUNTER, NULL }, dataset->values, error))
    return FALSE;
  *has_moved =
      !fl_value_equal (earlier, fl_values_get (visit->result->report->values, FL_CHANGE_COUNTER));
  return TRUE;
}

FlResult *
fl_project_sweep (FlProject *self, FlJob *job, gint64 node, GError **error)
{
  g_autoptr (FlVisit) visit = fl_visit_begin (self, job, node, FL_USE_CHECK, error);
  g_auto (GStrv) ids = NULL;
  gboolean has_moved;
  FlResult *result;

  if (visit == NULL || !check_counter (visit, &has_moved, error))
    return NULL;
  if (!has_moved)
    return fl_visit_finish (visit, error);
  result = visit->result;
  ids = fl_visit_read_configuration (visit, NULL, result->dataset->values, error);
  if (ids == NULL)
    return NULL;

  if (g_hash_table_size (result->dataset->device) == 0)
    fl_report_notice (result->report,
                      _ ("This is its first reading; changes are found from now on."));
  for (guint i = 0; i < result->model->items->len; i++)
    if (fl_visit_is_field_change (visit, result->model->items->pdata[i], result->report))
      fl_result_add_change (result, result->model->items->pdata[i], FL_CHANGE_MODIFIED,
                            result->dataset->device, result->report->values);
  fl_store_begin (self->store);
  fl_visit_note_device (visit, (const char *const *) ids, result->report);
  return fl_project_commit (self, node, error) ? fl_visit_finish (visit, error) : NULL;
}
