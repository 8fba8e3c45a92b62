#include "fl-result.h"

#include <glib/gi18n-lib.h>

static const char *const state_names[] = { N_ ("differs"), N_ ("done"), N_ ("failed"),
                                           N_ ("unknown"), N_ ("modified") };

const char *
fl_change_state_name (FlChangeState state)
{
  return state_names[state];
}

const char *
fl_change_state_label (FlChangeState state)
{
  return _ (state_names[state]);
}

static void
free_change (gpointer data)
{
  FlChange *change = data;

  g_clear_pointer (&change->old_value, g_variant_unref);
  g_clear_pointer (&change->new_value, g_variant_unref);
  g_free (change->old_text);
  g_free (change->new_text);
  g_free (change->reason);
  g_free (change);
}

static void
free_found (gpointer data)
{
  FlFound *found = data;

  g_free (found->tag);
  g_free (found->summary);
  g_hash_table_unref (found->values);
  g_free (found->node);
  g_free (found);
}

FlResult *
fl_result_new (void)
{
  FlResult *self = g_new0 (FlResult, 1);

  self->report = fl_report_new ();
  self->changes = g_ptr_array_new_with_free_func (free_change);
  self->missing = g_ptr_array_new_with_free_func (g_free);
  self->found = g_ptr_array_new_with_free_func (free_found);
  return self;
}

void
fl_result_free (FlResult *self)
{
  g_clear_pointer (&self->node, fl_node_free);
  g_clear_pointer (&self->model, fl_model_unref);
  g_clear_pointer (&self->dataset, fl_dataset_free);
  fl_report_unref (self->report);
  g_ptr_array_unref (self->changes);
  g_ptr_array_unref (self->found);
  g_ptr_array_unref (self->missing);
  g_free (self);
}

static GVariant *
hold (GVariant *value)
{
  return value != NULL ? g_variant_ref (value) : NULL;
}

FlChange *
fl_result_add_change (FlResult *self, const FlItem *item, FlChangeState state, FlValues *before,
                      FlValues *after)
{
  FlChange *change = g_new (FlChange, 1);

  *change = (FlChange){
    .item = item,
    .state = state,
    .old_value = hold (fl_values_get (before, item->id)),
    .new_value = hold (fl_values_get (after, item->id)),
    .old_text = fl_item_format (item, before),
    .new_text = fl_item_format (item, after),
  };
  g_ptr_array_add (self->changes, change);
  return change;
}

gboolean
fl_result_check (FlResult *self, GError **error)
{
  g_autofree const char **unread = fl_values_list (self->report->failures);

  for (guint i = 0; i < self->changes->len; i++)
    {
      const FlChange *change = self->changes->pdata[i];

      if (change->state == FL_CHANGE_FAILED)
        return fl_fail (error, FL_ERROR_DEVICE, _ ("%s was not written. %s"), change->item->id,
                        change->reason);
      if (change->state == FL_CHANGE_UNKNOWN)
        return fl_fail (error, FL_ERROR_NO_ANSWER,
                        _ ("It is unknown whether %s was written; compare to find out. %s"),
                        change->item->id, change->reason);
    }
  return unread[0] == NULL || fl_fail (error, FL_ERROR_DEVICE, _ ("%s was not read. %s"), unread[0],
                                       fl_values_get_text (self->report->failures, unread[0]));
}
