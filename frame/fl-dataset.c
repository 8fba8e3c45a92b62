#include "fl-dataset.h"

#include <glib/gi18n-lib.h>

static gboolean
is_unit_of (FlModel *model, const char *unit, const char *const *items)
{
  for (; *items != NULL; items++)
    {
      const FlItem *item = fl_model_find_item (model, *items);

      if (item != NULL && g_strcmp0 (item->unit_item, unit) == 0)
        return TRUE;
    }
  return FALSE;
}

const char **
fl_items_with_units (FlModel *model, const char *const *items, FlValues *a, FlValues *b)
{
  GPtrArray *ids = g_ptr_array_new_null_terminated (1, NULL, TRUE);

  for (guint i = 0; i < model->items->len; i++)
    {
      const FlItem *item = model->items->pdata[i];
      const char *unit = item->unit_item;
      gboolean follows_unit =
          unit != NULL && fl_item_is_uploaded (item) &&
          (g_strv_contains (items, unit) || is_unit_of (model, unit, items)) &&
          (a == NULL || !fl_value_equal (fl_values_get (a, unit), fl_values_get (b, unit)));

      if (!(item->flags & FL_ITEM_ARGUMENT) &&
          (g_strv_contains (items, item->id) || is_unit_of (model, item->id, items) ||
           follows_unit))
        g_ptr_array_add (ids, (gpointer) item->id);
    }
  return (const char **) g_ptr_array_free (ids, FALSE);
}

gboolean
fl_report_has_read (FlReport *report, const char *item)
{
  return fl_values_get (report->values, item) != NULL ||
         (fl_values_get (report->doubts, item) == NULL &&
          fl_values_get (report->failures, item) == NULL &&
          fl_values_get (report->unknowns, item) == NULL);
}

void
fl_visit_audit (FlVisit *self, const char *action, const FlItem *item, FlValues *before,
                FlValues *after, const char *detail)
{
  FlEvent event = {
    .action = action,
    .tag = self->result->node->tag,
    .item = item->id,
    .old_value = fl_values_get (before, item->id),
    .new_value = fl_values_get (after, item->id),
    .detail = detail,
  };

  event.old_unit = event.old_value != NULL ? fl_item_get_unit (item, before) : NULL;
  event.new_unit = event.new_value != NULL ? fl_item_get_unit (item, after) : NULL;
  if (!(item->flags & FL_ITEM_INTERNAL))
    fl_project_audit (self->project, self->job, &event);
}

void
fl_visit_store (FlVisit *self, const FlItem *item, FlValues *values)
{
  FlNode node = *self->result->node;

  node.address = fl_values_get (values, item->id);
  fl_store_put_value (self->project->store, node.id, item->id, node.address);
  if (g_strcmp0 (item->id, self->info->address_item) == 0)
    fl_store_update_node (self->project->store, &node);
}

gboolean
fl_visit_is_field_change (FlVisit *self, const FlItem *item, FlReport *report)
{
  FlDataset *dataset = self->result->dataset;

  return !self->may_write && fl_item_is_downloaded (item) &&
         fl_report_has_read (report, item->id) &&
         fl_values_get (dataset->unknown, item->id) == NULL &&
         fl_values_get (dataset->device, item->id) != NULL &&
         fl_item_differs (item, dataset->device, report->values);
}

/* The counter says "nothing has changed" only of a configuration that was read whole. */
static gboolean
covers_everything (FlVisit *self, const char *const *items, FlReport *report)
{
  g_autofree const char **all = fl_model_list (self->result->model, fl_item_is_uploaded);

  for (const char **id = all; *id != NULL; id++)
    if (!g_strv_contains (items, *id) || !fl_report_has_read (report, *id))
      return FALSE;
  return !self->may_write;
}

void
fl_visit_note_device (FlVisit *self, const char *const *items, FlReport *report)
{
  FlDataset *dataset = self->result->dataset;
  FlStore *store = self->project->store;
  gint64 node = self->result->node->id;

  for (const char *const *id = items; *id != NULL; id++)
    {
      const FlItem *item = fl_model_find_item (self->result->model, *id);

      if (item == NULL || !fl_item_is_uploaded (item) || !fl_report_has_read (report, *id) ||
          (g_str_equal (*id, FL_CHANGE_COUNTER) && !covers_everything (self, items, report)))
        continue;
      if (fl_visit_is_field_change (self, item, report))
        {
          fl_visit_audit (self, "field-change", item, dataset->device, report->values, NULL);
          fl_store_mark_modified (store, node, *id);
        }
      if (g_hash_table_remove (dataset->unknown, *id))
        fl_visit_audit (self, "read-back", item, dataset->device, report->values, NULL);
      fl_store_put_device_value (store, node, *id, fl_values_get (report->values, *id),
                                 fl_item_is_downloaded (item) && fl_item_is_shown (item));
    }
}

static gboolean
is_listed (FlResult *result, const FlItem *item)
{
  for (guint i = 0; i < result->changes->len; i++)
    if (((FlChange *) result->changes->pdata[i])->item == item)
      return TRUE;
  return FALSE;
}

static void
take_value (FlVisit *self, const FlItem *item, FlReport *report)
{
  FlResult *result = self->result;
  FlValues *held = result->dataset->values;

  if (fl_values_get (held, item->id) == NULL ? fl_values_get (report->values, item->id) == NULL
                                             : !fl_item_differs (item, held, report->values))
    return;
  if (!self->may_write && fl_visit_protects (self, item, report->values))
    {
      fl_report_notice (report, _ ("The project keeps its %s, because the signal is assigned."),
                        item->id);
      return;
    }
  fl_visit_store (self, item, report->values);
  if (is_listed (result, item))
    return;
  fl_visit_audit (self, "upload", item, held, report->values, NULL);
  if (!(item->flags & FL_ITEM_INTERNAL) && !self->may_write)
    fl_result_add_change (result, item, FL_CHANGE_DONE, held, report->values);
}

void
fl_visit_take_values (FlVisit *self, const char *const *items, FlReport *report)
{
  FlModel *model = self->result->model;
  g_autofree const char **all =
      fl_items_with_units (model, items, self->result->dataset->values, report->values);

  for (const char **id = all; *id != NULL; id++)
    {
      const FlItem *item = fl_model_find_item (model, *id);

      if (!(item->flags & FL_ITEM_LIVE) && fl_report_has_read (report, *id) &&
          (fl_item_is_uploaded (item) || fl_values_get (report->values, *id) != NULL))
        take_value (self, item, report);
    }
}

/* What cannot be planned: a read-only item, unless it is the unit of something that can. */
static gboolean
is_fact (FlModel *model, const FlItem *item, const char *const *plannable)
{
  return fl_item_is_uploaded (item) && !fl_item_is_downloaded (item) &&
         !is_unit_of (model, item->id, plannable);
}

void
fl_visit_take_facts (FlVisit *self, FlReport *report)
{
  FlModel *model = self->result->model;
  g_autofree const char **plannable = fl_model_list (model, fl_item_is_downloaded);

  for (guint i = 0; i < model->items->len; i++)
    {
      const FlItem *item = model->items->pdata[i];

      if (is_fact (model, item, plannable) && fl_report_has_read (report, item->id))
        take_value (self, item, report);
    }
}

static gboolean
follows_device (FlVisit *self, const FlItem *item, FlValues *earlier, const char *const *plannable)
{
  FlValues *held = self->result->dataset->values;

  if ((item->flags & FL_ITEM_LOCAL) || is_fact (self->result->model, item, plannable))
    return TRUE;
  return fl_values_get (held, item->id) != NULL && !fl_item_differs (item, held, earlier);
}

void
fl_visit_take_side_effects (FlVisit *self, FlValues *earlier, FlReport *report)
{
  FlModel *model = self->result->model;
  g_autofree const char **plannable = fl_model_list (model, fl_item_is_downloaded);
  g_autofree const char **reported = fl_values_list (report->values);
  g_autoptr (GPtrArray) taken = g_ptr_array_new_null_terminated (1, NULL, TRUE);

  for (guint i = 0; i < self->result->changes->len; i++)
    {
      const FlChange *change = self->result->changes->pdata[i];

      if (change->state == FL_CHANGE_DONE)
        g_ptr_array_add (taken, (gpointer) change->item->id);
    }
  for (const char **id = reported; *id != NULL; id++)
    {
      const FlItem *item = fl_model_find_item (model, *id);

      if (item != NULL && follows_device (self, item, earlier, plannable))
        g_ptr_array_add (taken, (gpointer) *id);
    }
  fl_visit_note_device (self, reported, report);
  fl_visit_take_values (self, (const char *const *) taken->pdata, report);
}
