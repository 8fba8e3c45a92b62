/* Looking at a dataset and changing it, with no device involved. */
#include "fl-dataset.h"
#include "fl-input.h"

#include <glib/gi18n-lib.h>

static FlResult *
describe_without_dtm (FlNode *node, FlDataset *dataset)
{
  g_autofree const char **ids = fl_values_list (dataset->values);
  FlResult *result = fl_result_new ();

  result->node = node;
  result->dataset = dataset;
  result->model = fl_model_new ();
  fl_model_add_group (result->model, &(FlGroup){ "stored", _ ("Stored values") }, NULL);
  for (const char **id = ids; *id != NULL; id++)
    fl_model_add_item (result->model, &(FlItem){ *id, *id, "stored" }, NULL);
  fl_report_notice (result->report,
                    _ ("The DTM for “%s” is missing or too old; these are the stored values."),
                    node->type);
  return result;
}

FlResult *
fl_project_describe (FlProject *self, FlJob *job, gint64 id, GError **error)
{
  g_autoptr (FlNode) node = fl_store_get_node (self->store, id, error);
  FlDataset *dataset = node != NULL ? fl_store_get_dataset (self->store, id, error) : NULL;
  g_autoptr (FlVisit) visit = NULL;
  const FlDtmInfo *info;

  if (dataset == NULL)
    return NULL;
  info = fl_catalog_find (node->type, NULL);
  if (info == NULL || info->version < node->dtm_version)
    return describe_without_dtm (g_steal_pointer (&node), dataset);
  visit = fl_visit_begin_aside (self, job, g_steal_pointer (&node), dataset, error);
  return visit != NULL ? g_steal_pointer (&visit->result) : NULL;
}

/* Inside a transaction. */
static void
store_differences (FlVisit *visit, const char *action, FlValues *before, FlValues *after)
{
  GPtrArray *items = visit->result->model->items;

  for (guint i = 0; i < items->len; i++)
    {
      const FlItem *item = items->pdata[i];

      if ((item->flags & (FL_ITEM_ARGUMENT | FL_ITEM_LIVE)) ||
          (fl_values_get (before, item->id) == NULL && fl_values_get (after, item->id) == NULL) ||
          !fl_item_differs (item, before, after))
        continue;
      fl_visit_store (visit, item, after);
      fl_visit_audit (visit, action, item, before, after, NULL);
      fl_result_add_change (visit->result, item, FL_CHANGE_DONE, before, after);
    }
}

static FlValues *
apply (FlVisit *visit, FlValues *before, const char *const *assignments, GError **error)
{
  g_autoptr (FlValues) changes =
      fl_assignments_parse (visit->result->model, NULL, assignments, error);
  g_autofree const char **ids = changes != NULL ? fl_values_list (changes) : NULL;

  if (changes == NULL ||
      !fl_project_permit_items (visit->project, visit->job, FL_USE_EDIT, visit->result, ids, error))
    return NULL;
  return fl_visit_edit (visit, before, changes, error);
}

/* With their units, changed or not, so that a number is never put back under another one. */
static void
remember_step (FlVisit *self, FlValues *before, FlValues *after)
{
  g_autoptr (GPtrArray) changed = g_ptr_array_new_null_terminated (1, NULL, TRUE);
  g_autofree const char **ids = NULL;

  for (guint i = 0; i < self->result->changes->len; i++)
    g_ptr_array_add (changed, (gpointer) ((FlChange *) self->result->changes->pdata[i])->item->id);
  ids = fl_items_with_units (self->result->model, (const char *const *) changed->pdata, before,
                             after);
  for (const char **id = ids; *id != NULL; id++)
    fl_store_add_step (self->project->store, fl_project_get_user (self->project),
                       fl_job_get_id (self->job), self->result->node->id, *id,
                       fl_values_get (before, *id), fl_values_get (after, *id));
  fl_store_trim_steps (self->project->store);
}

gboolean
fl_visit_commit_edit (FlVisit *self, const char *action, FlValues *after, const FlStep *turned,
                      GError **error)
{
  FlProject *project = self->project;
  const FlNode *node = self->result->node;
  FlValues *before = self->result->dataset->values;
  GVariant *address = fl_values_get (after, self->info->address_item);

  if (!fl_visit_check_protection (self, before, after, error))
    return FALSE;
  fl_store_begin (project->store);
  if (!fl_value_equal (address, node->address) &&
      !fl_project_check_address (project, node, address, error))
    return fl_project_conclude (project, FALSE, node->id, error);
  store_differences (self, action, before, after);
  if (turned != NULL)
    fl_store_turn_step (project->store, turned);
  else
    remember_step (self, before, after);
  if (!fl_project_commit (project, node->id, error))
    return FALSE;

  /* An open port would go on with the old settings. */
  if (self->info->endpoint != NULL && self->result->changes->len > 0)
    {
      fl_host_stop (project->host, node->id);
      fl_project_set_state (project, node->id, (FlNodeState){ FL_LINK_OFFLINE });
    }
  return TRUE;
}

FlResult *
fl_project_edit (FlProject *self, FlJob *job, gint64 node, const char *const *assignments,
                 GError **error)
{
  g_autoptr (FlVisit) visit = fl_visit_begin (self, job, node, FL_USE_ADJUST, error);
  g_autoptr (FlValues) after =
      visit != NULL ? apply (visit, visit->result->dataset->values, assignments, error) : NULL;

  return after != NULL && fl_visit_commit_edit (visit, "edit", after, NULL, error)
             ? fl_visit_finish (visit, error)
             : NULL;
}

static void
fill_in_initial_values (FlModel *model, FlValues *values)
{
  for (guint i = 0; i < model->items->len; i++)
    {
      const FlItem *item = model->items->pdata[i];
      g_autoptr (GVariant) value = NULL;

      if (item->initial == NULL || (item->flags & FL_ITEM_ARGUMENT) ||
          fl_values_get (values, item->id) != NULL)
        continue;
      value = fl_item_parse (item, item->initial, NULL);
      fl_values_set (values, item->id, value);
    }
}

/* A device that is planned without an address takes the first free one. */
static void
choose_free_address (FlVisit *visit, FlValues *values)
{
  const FlItem *item = fl_model_find_item (visit->result->model, visit->info->address_item);

  if (item == NULL || item->type != FL_ITEM_INTEGER)
    return;
  for (gint64 address = fl_values_get_integer (values, item->id, G_MAXINT);
       (double) address <= item->maximum; address++)
    {
      fl_values_set (values, item->id, g_variant_new_int64 (address));
      if (fl_project_check_address (visit->project, visit->result->node,
                                    fl_values_get (values, item->id), NULL))
        return;
    }
}

static FlVisit *
visit_new_node (FlProject *self, FlJob *job, const FlNode *template, FlValues *values,
                GError **error)
{
  FlNode *node = g_new (FlNode, 1);
  FlDataset *dataset = g_new (FlDataset, 1);
  FlVisit *visit;

  *node =
      (FlNode){ FL_NO_NODE, template->parent, g_strdup (template->tag), g_strdup (template->type) };
  *dataset = (FlDataset){ fl_values_copy (values), fl_values_new (), fl_values_new () };
  visit = fl_visit_begin_aside (self, job, node, dataset, error);
  if (visit == NULL)
    return NULL;
  fill_in_initial_values (visit->result->model, dataset->values);
  if (fl_values_get (values, visit->info->address_item) == NULL)
    choose_free_address (visit, dataset->values);
  return visit;
}

FlResult *
fl_project_describe_type (FlProject *self, FlJob *job, const char *type, gint64 parent,
                          GError **error)
{
  g_autoptr (FlValues) none = fl_values_new ();
  g_autoptr (FlVisit) visit = visit_new_node (
      self, job, &(FlNode){ FL_NO_NODE, parent, (char *) type, (char *) type }, none, error);

  return visit != NULL ? g_steal_pointer (&visit->result) : NULL;
}

static gboolean
insert (FlVisit *visit, FlValues *values, GError **error)
{
  FlProject *project = visit->project;
  FlNode *node = visit->result->node;
  g_autoptr (GVariant) type = g_variant_ref_sink (g_variant_new_string (node->type));

  fl_store_begin (project->store);
  if (!fl_project_check_tag (project, node, node->tag, error) ||
      !fl_project_check_address (project, node, fl_values_get (values, visit->info->address_item),
                                 error))
    {
      fl_store_roll_back (project->store);
      return FALSE;
    }
  node->dtm_version = visit->info->version;
  node->id = fl_store_add_node (project->store, node);
  fl_project_audit (project, visit->job, &(FlEvent){ "add", node->tag, .new_value = type });
  store_differences (visit, "initial", NULL, values);
  return fl_project_commit (project, FL_NO_NODE, error);
}

FlResult *
fl_project_add_with (FlProject *self, FlJob *job, const FlNode *node, FlValues *values,
                     const char *const *assignments, GError **error)
{
  g_autoptr (FlVisit) visit = visit_new_node (self, job, node, values, error);
  g_autoptr (FlValues) edited = NULL;

  if (visit == NULL || !fl_project_permit (self, job, FL_USE_BUILD, node->parent, error) ||
      !fl_project_check_parent (self, node, node->parent, error))
    return NULL;
  edited = apply (visit, visit->result->dataset->values, assignments, error);
  return edited != NULL && insert (visit, edited, error) ? fl_visit_finish (visit, error) : NULL;
}

FlResult *
fl_project_add (FlProject *self, FlJob *job, const char *type, const char *tag, gint64 parent,
                const char *const *assignments, GError **error)
{
  g_autoptr (FlValues) none = fl_values_new ();
  FlNode node = { FL_NO_NODE, parent, (char *) tag, (char *) type };

  return fl_project_add_with (self, job, &node, none, assignments, error);
}
