/* Values from elsewhere in the project: another device, a snapshot, or an earlier step. */
#include "fl-dataset.h"
#include "fl-input.h"

#include <glib/gi18n-lib.h>

static gboolean
is_shared (const FlItem *item)
{
  return fl_item_is_downloaded (item) && fl_item_is_shown (item) &&
         !(item->flags & FL_ITEM_INDIVIDUAL);
}

static gboolean
is_plannable (const FlItem *item)
{
  return (item->flags & FL_ITEM_WRITABLE) && fl_item_is_shown (item);
}

/* Makes @source's values of @ids the project's. An absent one is removed only if @exactly. They are
 * checked as if typed, but not converted: their units come with them. */
static FlValues *
propose (FlVisit *visit, FlValues *source, const char *const *ids, gboolean exactly, GError **error)
{
  FlModel *model = visit->result->model;
  FlValues *before = visit->result->dataset->values;
  g_autofree const char **all = fl_items_with_units (model, ids, before, source);
  g_autoptr (FlValues) after = fl_values_copy (before);
  g_autoptr (FlValues) changes = fl_values_new ();
  g_autoptr (GPtrArray) touched = g_ptr_array_new_null_terminated (1, NULL, TRUE);

  for (const char **id = all; *id != NULL; id++)
    {
      const FlItem *item = fl_model_find_item (model, *id);
      g_autofree char *text = fl_value_to_text (fl_values_get (source, *id));
      gboolean changes_unit = fl_values_get (source, item->unit_item) != NULL &&
                              !fl_value_equal (fl_values_get (source, item->unit_item),
                                               fl_values_get (before, item->unit_item));
      g_autoptr (GVariant) checked = NULL;

      /* A number must not stay behind in a unit that is replaced. */
      if ((text == NULL && !exactly && !changes_unit) || !fl_item_differs (item, source, before))
        continue;
      fl_values_set (after, *id, fl_values_get (source, *id));
      if (!(item->flags & FL_ITEM_WRITABLE))
        continue;
      g_ptr_array_add (touched, (gpointer) *id);
      checked = text != NULL ? fl_item_parse (item, text, error) : NULL;
      if (text != NULL && checked == NULL)
        return NULL;
      fl_values_set (changes, *id, checked);
    }
  if (!fl_project_permit_items (visit->project, visit->job, FL_USE_EDIT, visit->result,
                                (const char *const *) touched->pdata, error))
    return NULL;
  return fl_visit_edit (visit, after, changes, error);
}

/* Passes for the node as it was, so that the values come in the form of today's DTM. */
static FlValues *
fetch_snapshot (FlProject *self, FlJob *job, const char *name, gint64 id, GError **error)
{
  g_autoptr (FlValues) snapshots = fl_store_list_snapshots (self->store, error);
  g_autoptr (FlNode) node = snapshots != NULL ? fl_store_get_node (self->store, id, error) : NULL;
  g_autoptr (FlVisit) visit = NULL;
  FlDataset dataset = { NULL };

  if (node != NULL && fl_values_get (snapshots, name) == NULL)
    fl_fail (error, FL_ERROR_INVALID, _ ("There is no snapshot “%s”"), name);
  else if (node != NULL)
    dataset.values = fl_store_get_snapshot (self->store, name, id, &node->dtm_version, error);
  if (dataset.values == NULL || g_hash_table_size (dataset.values) == 0)
    return dataset.values;
  dataset.device = fl_values_new ();
  dataset.unknown = fl_values_new ();
  visit = fl_visit_begin_aside (self, job, g_steal_pointer (&node),
                                g_memdup2 (&dataset, sizeof dataset), error);
  return visit != NULL ? g_hash_table_ref (visit->result->dataset->values) : NULL;
}

static FlValues *
fetch (FlProject *self, FlJob *job, const FlSource *source, const FlNode *node, GError **error)
{
  g_autoptr (FlResult) other = NULL;

  if (source->snapshot != NULL)
    return fetch_snapshot (self, job, source->snapshot, node->id, error);
  other = fl_project_describe (self, job, source->node, error);
  if (other == NULL)
    return NULL;
  if (g_str_equal (other->node->type, node->type) && other->node->dtm_version <= node->dtm_version)
    return g_hash_table_ref (other->dataset->values);
  fl_fail (error, FL_ERROR_INVALID, _ ("%s is a %s of version %u, which does not fit %s"),
           other->node->tag, other->node->type, other->node->dtm_version, node->tag);
  return NULL;
}

FlResult *
fl_project_compare_with (FlProject *self, FlJob *job, gint64 node, const FlSource *source,
                         GError **error)
{
  g_autoptr (FlResult) result = fl_project_describe (self, job, node, error);
  g_autoptr (FlValues) other =
      result != NULL ? fetch (self, job, source, result->node, error) : NULL;

  for (guint i = 0; other != NULL && i < result->model->items->len; i++)
    {
      const FlItem *item = result->model->items->pdata[i];
      FlValues *own = result->dataset->values;

      if (is_plannable (item) &&
          (fl_values_get (own, item->id) != NULL || fl_values_get (other, item->id) != NULL) &&
          fl_item_differs (item, own, other))
        fl_result_add_change (result, item, FL_CHANGE_DIFFERS, own, other);
    }
  return other != NULL ? g_steal_pointer (&result) : NULL;
}

FlResult *
fl_project_take_from (FlProject *self, FlJob *job, gint64 node, const FlSource *source,
                      const char *const *items, GError **error)
{
  g_autoptr (FlVisit) visit = fl_visit_begin (self, job, node, FL_USE_ADJUST, error);
  g_autoptr (FlValues) values =
      visit != NULL ? fetch (self, job, source, visit->result->node, error) : NULL;
  gboolean restores = source->snapshot != NULL;
  g_autofree const char **usual = NULL;
  g_autoptr (FlValues) after = NULL;

  if (values == NULL || !fl_items_check_writable (visit->result->model, items, error))
    return NULL;
  if (restores && g_hash_table_size (values) == 0)
    {
      fl_report_notice (visit->result->report,
                        _ ("It is newer than the snapshot, and stays as it is."));
      return fl_visit_finish (visit, error);
    }
  usual = fl_model_list (visit->result->model, restores ? is_plannable : is_shared);
  after = propose (visit, values, items != NULL ? items : usual, restores, error);
  return after != NULL &&
                 fl_visit_commit_edit (visit, restores ? "restore" : "copy", after, NULL, error)
             ? fl_visit_finish (visit, error)
             : NULL;
}

FlResult *
fl_project_clone (FlProject *self, FlJob *job, gint64 node, const char *tag, gint64 parent,
                  GError **error)
{
  g_autoptr (FlResult) original = fl_project_describe (self, job, node, error);
  g_autofree const char **shared = NULL;
  g_autofree const char **ids = NULL;
  g_autoptr (FlValues) values = fl_values_new ();

  if (original == NULL)
    return NULL;
  shared = fl_model_list (original->model, is_shared);
  ids = fl_items_with_units (original->model, shared, NULL, NULL);
  for (const char **id = ids; *id != NULL; id++)
    fl_values_set (values, *id, fl_values_get (original->dataset->values, *id));
  return fl_project_add_with (self, job,
                              &(FlNode){ FL_NO_NODE, parent, (char *) tag, original->node->type },
                              values, NULL, error);
}

FlValues *
fl_project_list_snapshots (FlProject *self, GError **error)
{
  return fl_store_list_snapshots (self->store, error);
}

static gboolean
change_snapshot (FlProject *self, FlJob *job, const char *name, gboolean take, GError **error)
{
  g_autoptr (FlValues) snapshots = fl_store_list_snapshots (self->store, error);

  if (snapshots == NULL || !fl_name_check (name, error))
    return FALSE;
  if ((fl_values_get (snapshots, name) != NULL) == take)
    return fl_fail (error, FL_ERROR_INVALID,
                    take ? _ ("The snapshot “%s” exists already") : _ ("There is no snapshot “%s”"),
                    name);
  (take ? fl_store_add_snapshot : fl_store_remove_snapshot) (self->store, name);
  fl_project_audit (self, job, &(FlEvent){ take ? "snapshot" : "snapshot-remove", .detail = name });
  return TRUE;
}

gboolean
fl_project_change_snapshot (FlProject *self, FlJob *job, const char *name, gboolean take,
                            GError **error)
{
  if (!fl_project_permit (self, job, take ? FL_USE_SNAPSHOT : FL_USE_BUILD, FL_NO_NODE, error))
    return FALSE;
  fl_store_begin (self->store);
  return fl_project_conclude (self, change_snapshot (self, job, name, take, error), FL_NO_NODE,
                              error);
}

/* A step that later work has overtaken could never be taken, and would block those behind it. */
static gboolean
check_still_applies (FlVisit *visit, const FlStep *step, GError **error)
{
  for (char **id = step->items; *id != NULL; id++)
    if (!fl_value_equal (fl_values_get (visit->result->dataset->values, *id),
                         fl_values_get (step->from, *id)))
      {
        fl_store_begin (visit->project->store);
        fl_store_drop_step (visit->project->store, step);
        return fl_store_commit (visit->project->store, error) &&
               fl_fail (error, FL_ERROR_INVALID,
                        _ ("%s of %s has changed since, so this step was skipped"), *id,
                        visit->result->node->tag);
      }
  return TRUE;
}

static FlResult *
turn (FlProject *self, FlJob *job, const FlStep *step, gboolean redo, GError **error)
{
  g_autoptr (FlVisit) visit = fl_visit_begin (self, job, step->node, FL_USE_ADJUST, error);
  g_autoptr (FlValues) source = NULL;
  g_autoptr (FlValues) after = NULL;

  if (visit == NULL || !check_still_applies (visit, step, error))
    return NULL;
  source = fl_values_copy (visit->result->dataset->values);
  for (char **id = step->items; *id != NULL; id++)
    fl_values_set (source, *id, fl_values_get (step->to, *id));
  after = propose (visit, source, (const char *const *) step->items, TRUE, error);
  return after != NULL && fl_visit_commit_edit (visit, redo ? "redo" : "undo", after, step, error)
             ? fl_visit_finish (visit, error)
             : NULL;
}

GPtrArray *
fl_project_undo (FlProject *self, FlJob *job, gboolean redo, GError **error)
{
  g_autoptr (GPtrArray) steps =
      fl_store_list_next_steps (self->store, fl_project_get_user (self), redo, error);
  g_autoptr (GPtrArray) results = g_ptr_array_new_with_free_func ((GDestroyNotify) fl_result_free);

  if (steps != NULL && steps->len == 0)
    fl_fail (error, FL_ERROR_INVALID,
             redo ? _ ("There is nothing to redo") : _ ("There is nothing to undo"));
  for (guint i = 0; steps != NULL && i < steps->len; i++)
    {
      FlResult *result = turn (self, job, steps->pdata[i], redo, error);

      if (result == NULL)
        return NULL;
      g_ptr_array_add (results, result);
    }
  return results->len > 0 ? g_steal_pointer (&results) : NULL;
}
