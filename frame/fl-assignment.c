/* Channel assignment (IEC 62453-2, 4.2.1 and 4.2.4.2): linking the control system's I/O points to
 * process signals, and protecting what the control system then relies on. */
#include "fl-dataset.h"

#include <glib/gi18n-lib.h>

GPtrArray *
fl_project_list_host_channels (FlProject *self, GError **error)
{
  return fl_store_list_host_channels (self->store, NULL, FL_NO_NODE, error);
}

gboolean
fl_project_check_unassigned (FlProject *self, FlJob *job, const FlNode *node, const char *what,
                             GError **error)
{
  g_autoptr (GPtrArray) channels = fl_store_list_host_channels (self->store, NULL, node->id, error);
  g_autoptr (GError) reason = NULL;

  if (channels == NULL || channels->len == 0)
    return channels != NULL;
  fl_fail (
      &reason, FL_ERROR_REFUSED,
      _ ("%s is protected, because %s is assigned to the host channel %s. Release that first."),
      what, node->tag, ((FlHostChannel *) channels->pdata[0])->name);
  return fl_project_refuse (self, job, node->id, "assignment", reason, error);
}

static gboolean
is_signal (const FlItem *item)
{
  return fl_item_is_shown (item) && (item->flags & FL_ITEM_LIVE) &&
         (item->flags & FL_ITEM_PROMINENT);
}

static gboolean
shapes_signals (FlVisit *self, const FlItem *item)
{
  GPtrArray *items = self->result->model->items;

  for (guint i = 0; i < items->len; i++)
    {
      const FlItem *other = items->pdata[i];

      if ((other->flags & FL_ITEM_MOVES_OUTPUT) &&
          (other == item || g_strcmp0 (other->unit_item, item->id) == 0))
        return TRUE;
    }
  return g_strcmp0 (item->id, self->info->address_item) == 0;
}

gboolean
fl_visit_protects (FlVisit *self, const FlItem *item, FlValues *incoming)
{
  FlValues *held = self->result->dataset->values;
  GVariant *unit = fl_values_get (held, item->unit_item);
  g_autoptr (GPtrArray) channels = NULL;

  /* A first value changes nothing that the control system relies on, unless it brings a unit. */
  if ((fl_values_get (held, item->id) == NULL &&
       (unit == NULL || fl_value_equal (unit, fl_values_get (incoming, item->unit_item)))) ||
      !shapes_signals (self, item))
    return FALSE;
  channels = fl_store_list_host_channels (self->project->store, NULL, self->result->node->id, NULL);
  return channels == NULL || channels->len > 0;
}

gboolean
fl_visit_check_protection (FlVisit *self, FlValues *before, FlValues *after, GError **error)
{
  GPtrArray *items = self->result->model->items;

  for (guint i = 0; i < items->len; i++)
    {
      const FlItem *item = items->pdata[i];

      if (fl_values_get (before, item->id) != NULL && shapes_signals (self, item) &&
          fl_item_differs (item, before, after))
        return fl_project_check_unassigned (self->project, self->job, self->result->node, item->id,
                                            error);
    }
  return TRUE;
}

static FlHostChannel *
find (FlProject *self, const char *name, GError **error)
{
  g_autoptr (GPtrArray) found = fl_store_list_host_channels (self->store, name, FL_NO_NODE, error);

  if (found != NULL && found->len == 0)
    fl_fail (error, FL_ERROR_INVALID, _ ("There is no host channel “%s”"), name);
  return found != NULL && found->len > 0 ? g_ptr_array_steal_index (found, 0) : NULL;
}

/* Inside a transaction. */
static void
record (FlProject *self, FlJob *job, const char *action, const FlHostChannel *channel)
{
  g_autoptr (GVariant) name = g_variant_ref_sink (g_variant_new_string (channel->name));
  gboolean ends = g_str_has_suffix (action, "remove") || g_str_equal (action, "unassign");

  fl_project_audit (self, job,
                    &(FlEvent){ action, channel->tag, channel->signal, ends ? name : NULL, NULL,
                                ends ? NULL : name });
}

static gboolean
add (FlProject *self, FlJob *job, const FlHostChannel *channel, GError **error)
{
  g_autoptr (FlHostChannel) existing = find (self, channel->name, NULL);

  if (existing != NULL)
    return fl_fail (error, FL_ERROR_INVALID, _ ("The host channel “%s” exists already"),
                    existing->name);
  if (!fl_name_check (channel->name, error) ||
      (channel->wanted_tag != NULL && !fl_name_check (channel->wanted_tag, error)))
    return FALSE;
  fl_store_put_host_channel (self->store, channel);
  record (self, job, "channel-add", channel);
  return TRUE;
}

gboolean
fl_project_add_host_channel (FlProject *self, FlJob *job, const char *name, const char *wanted_tag,
                             GError **error)
{
  if (!fl_project_permit (self, job, FL_USE_BUILD, FL_NO_NODE, error))
    return FALSE;
  fl_store_begin (self->store);
  return fl_project_conclude (
      self, add (self, job, &(FlHostChannel){ (char *) name, (char *) wanted_tag }, error),
      FL_NO_NODE, error);
}

static gboolean
release (FlProject *self, FlJob *job, const char *name, gboolean remove, GError **error)
{
  g_autoptr (FlHostChannel) channel = find (self, name, error);
  FlHostChannel unassigned;

  if (channel == NULL)
    return FALSE;
  unassigned = (FlHostChannel){ channel->name, channel->wanted_tag };
  if (channel->node != FL_NO_NODE && remove)
    return fl_fail (error, FL_ERROR_REFUSED, _ ("%s is assigned to %s. Release it first."),
                    channel->name, channel->tag);
  if (remove)
    fl_store_remove_host_channel (self->store, name);
  else
    fl_store_put_host_channel (self->store, &unassigned);
  if (remove || channel->node != FL_NO_NODE)
    record (self, job, remove ? "channel-remove" : "unassign", channel);
  return TRUE;
}

gboolean
fl_project_release_host_channel (FlProject *self, FlJob *job, const char *name, gboolean remove,
                                 GError **error)
{
  if (!fl_project_permit (self, job, FL_USE_BUILD, FL_NO_NODE, error))
    return FALSE;
  fl_store_begin (self->store);
  return fl_project_conclude (self, release (self, job, name, remove, error), FL_NO_NODE, error);
}

static gboolean
link_signal (FlVisit *visit, const char *name, const char *signal, GError **error)
{
  g_autoptr (FlHostChannel) channel = find (visit->project, name, error);
  const FlNode *node = visit->result->node;
  FlHostChannel assigned;

  if (channel == NULL)
    return FALSE;
  if (channel->node != FL_NO_NODE)
    return fl_fail (error, FL_ERROR_REFUSED, _ ("%s is assigned to %s. Release it first."),
                    channel->name, channel->tag);
  assigned =
      (FlHostChannel){ channel->name, channel->wanted_tag, node->id, node->tag, (char *) signal };
  fl_store_put_host_channel (visit->project->store, &assigned);
  record (visit->project, visit->job, "assign", &assigned);
  return TRUE;
}

gboolean
fl_project_assign (FlProject *self, FlJob *job, const char *name, gint64 node, const char *signal,
                   GError **error)
{
  g_autoptr (FlVisit) visit = fl_visit_begin (self, job, node, FL_USE_BUILD, error);
  g_autofree const char **signals = NULL;
  g_autofree char *offered = NULL;

  if (visit == NULL)
    return FALSE;
  signals = fl_model_list (visit->result->model, is_signal);
  offered = g_strjoinv (", ", (GStrv) signals);
  if (signals[0] == NULL)
    return fl_fail (error, FL_ERROR_INVALID, _ ("%s has no process signals"),
                    visit->result->node->tag);
  if (signal != NULL && !g_strv_contains (signals, signal))
    return fl_fail (error, FL_ERROR_INVALID, _ ("“%s” is not one of %s"), signal, offered);
  fl_store_begin (self->store);
  return fl_project_conclude (
      self, link_signal (visit, name, signal != NULL ? signal : signals[0], error), FL_NO_NODE,
      error);
}

gboolean
fl_project_match_host_channels (FlProject *self, FlJob *job, GError **error)
{
  g_autoptr (GPtrArray) channels = fl_project_list_host_channels (self, error);

  for (guint i = 0; channels != NULL && i < channels->len; i++)
    {
      const FlHostChannel *channel = channels->pdata[i];
      g_autoptr (FlNode) node = fl_store_find_node (
          self->store, channel->wanted_tag != NULL ? channel->wanted_tag : channel->name, NULL);
      const FlDtmInfo *info = node != NULL ? fl_catalog_find (node->type, NULL) : NULL;

      if (channel->node == FL_NO_NODE && info != NULL && info->requires != NULL &&
          !fl_project_assign (self, job, channel->name, node->id, NULL, error))
        return FALSE;
    }
  return channels != NULL;
}
