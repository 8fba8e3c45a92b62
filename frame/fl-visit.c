#include "fl-visit.h"

#include "fl-endpoint.h"

#include <gio/gunixfdlist.h>
#include <glib/gi18n-lib.h>

static FlValues *transform (FlVisit *self, const char *method, GVariant *arguments,
                            FlValues *dataset, GError **error);
static GVariant *call_online (FlVisit *self, const char *method, GVariant *arguments,
                              FlValues *dataset, GError **error);

static FlVisit *
visit_new (FlProject *project, FlJob *job)
{
  FlVisit *self = g_new (FlVisit, 1);

  *self = (FlVisit){ project, job, .result = fl_result_new (), .cancellable = job->cancellable };
  return self;
}

void
fl_visit_end (FlVisit *self)
{
  if (self->held_node != FL_NO_NODE)
    fl_host_give_node (self->project->host, self->held_node);
  g_clear_pointer (&self->hold, fl_hold_release);
  g_clear_pointer (&self->result, fl_result_free);
  g_free (self);
}

static gboolean
load (FlVisit *self, gint64 node, GError **error)
{
  FlResult *result = self->result;

  g_clear_pointer (&result->node, fl_node_free);
  g_clear_pointer (&result->dataset, fl_dataset_free);
  result->node = fl_store_get_node (self->project->store, node, error);
  if (result->node != NULL)
    result->dataset = fl_store_get_dataset (self->project->store, node, error);
  return result->dataset != NULL;
}

/* Inside a transaction. */
static void
store_migrated (FlVisit *self, FlValues *before, FlValues *after)
{
  const FlNode *node = self->result->node;
  g_autoptr (FlValues) both = fl_values_copy (before);
  g_autofree const char **ids = NULL;

  fl_values_merge (both, after);
  ids = fl_values_list (both);
  for (const char **id = ids; *id != NULL; id++)
    if (!fl_value_equal (fl_values_get (before, *id), fl_values_get (after, *id)))
      fl_project_audit (self->project, self->job,
                        &(FlEvent){ "migrate", node->tag, *id, fl_values_get (before, *id), NULL,
                                    fl_values_get (after, *id) });
  fl_store_replace_dataset (self->project->store, node->id, after, self->info->version);
}

/* The new form is stored only under the node's lock, so that looking changes no project. */
static gboolean
upgrade (FlVisit *self, GError **error)
{
  FlResult *result = self->result;
  g_autoptr (FlValues) after = NULL;

  if (result->node->id == FL_NO_NODE || result->node->dtm_version == self->info->version)
    return TRUE;
  if (result->node->dtm_version > self->info->version)
    return fl_fail (error, FL_ERROR_INVALID,
                    _ ("%s was stored by version %u of its DTM, and version %u is installed"),
                    result->node->tag, result->node->dtm_version, self->info->version);
  after = transform (self, "Migrate", g_variant_new ("(u)", result->node->dtm_version),
                     result->dataset->values, error);
  if (after == NULL)
    return FALSE;
  if (self->hold != NULL)
    {
      fl_store_begin (self->project->store);
      store_migrated (self, result->dataset->values, after);
      return fl_project_commit (self->project, result->node->id, error) &&
             load (self, result->node->id, error);
    }
  result->node->dtm_version = self->info->version;
  g_hash_table_remove_all (result->dataset->values);
  g_hash_table_remove_all (result->dataset->device);
  fl_values_merge (result->dataset->values, after);
  return TRUE;
}

static gboolean
take_and_load (FlVisit *self, gint64 node, gboolean with_lock, GError **error)
{
  if (with_lock)
    self->hold = fl_project_hold (self->project, self->job, node, error);
  else if (fl_host_take_node (self->project->host, node, self->cancellable, error))
    self->held_node = node;
  if ((self->hold != NULL || self->held_node != FL_NO_NODE) && load (self, node, error))
    self->info = fl_catalog_find (self->result->node->type, error);
  return self->info != NULL && upgrade (self, error);
}

FlVisit *
fl_visit_begin (FlProject *project, FlJob *job, gint64 node, FlUse use, GError **error)
{
  g_autoptr (FlVisit) self = visit_new (project, job);

  if (!fl_project_permit (project, job, use, node, error) ||
      !take_and_load (self, node, use != FL_USE_WATCH, error) ||
      !fl_visit_describe (self, self->result->dataset->values, error))
    return NULL;
  return g_steal_pointer (&self);
}

FlVisit *
fl_visit_begin_aside (FlProject *project, FlJob *job, FlNode *node, FlDataset *dataset,
                      GError **error)
{
  g_autoptr (FlVisit) self = visit_new (project, job);

  self->result->node = node;
  self->result->dataset = dataset;
  self->info = fl_catalog_find (node->type, error);
  if (self->info == NULL || !upgrade (self, error) ||
      !fl_visit_describe (self, dataset->values, error))
    return NULL;
  return g_steal_pointer (&self);
}

gboolean
fl_visit_reload (FlVisit *self, GError **error)
{
  return load (self, self->result->node->id, error);
}

FlResult *
fl_visit_finish (FlVisit *self, GError **error)
{
  return fl_visit_reload (self, error) ? g_steal_pointer (&self->result) : NULL;
}

static GVariant *
transact_through_parent (FlVisit *self, GVariant *requests, GError **error)
{
  g_autoptr (FlVisit) channel = visit_new (self->project, self->job);
  g_autoptr (GVariant) replies = NULL;
  g_autoptr (GVariant) list = NULL;

  if (self->result->node->parent == FL_NO_NODE || self->depth == FL_MAX_CHANNEL_DEPTH)
    {
      fl_fail (error, FL_ERROR_INVALID,
               _ ("The device is not under an adapter; move it there first"));
      return NULL;
    }
  channel->cancellable = self->cancellable;
  channel->may_write = self->may_write;
  channel->depth = self->depth + 1;
  if (take_and_load (channel, self->result->node->parent, FALSE, error))
    replies = call_online (channel, "Transact", requests, channel->result->dataset->values, error);
  if (replies == NULL)
    return NULL;
  list = g_variant_get_child_value (replies, 0);
  return g_variant_new_tuple (&list, 1);
}

static GVariant *
serve (const char *method, GVariant *arguments, gpointer data, GError **error)
{
  FlVisit *self = data;
  const char *text;
  double fraction;

  if (g_str_equal (method, "Progress"))
    {
      g_variant_get (arguments, "(d&s)", &fraction, &text);
      fl_job_progress (self->job, fraction, text);
      return g_variant_new ("()");
    }
  if (g_str_equal (method, "Transact") && self->is_online)
    return transact_through_parent (self, arguments, error);
  if (self->serve != NULL && g_strcmp0 (method, self->served_method) == 0)
    return self->serve (method, arguments, self, error);
  fl_fail (error, FL_ERROR_WORKER, _ ("The DTM may not call %s now"), method);
  return NULL;
}

static GVariant *
call (FlVisit *self, const char *method, GVariant *arguments, FlValues *dataset,
      GUnixFDList *descriptors, GError **error)
{
  FlWorkerCall worker_call = {
    .method = method,
    .arguments = arguments,
    .instance = self->result->node->id,
    .dataset = dataset,
    .may_write = self->may_write,
    .descriptors = descriptors,
    .cancellable = self->cancellable,
    .serve = serve,
    .serve_data = self,
  };

  return fl_host_call (self->project->host, self->info, self->result->node, &worker_call, error);
}

gboolean
fl_visit_describe (FlVisit *self, FlValues *dataset, GError **error)
{
  g_autoptr (GVariant) reply = call (self, "Describe", g_variant_new ("()"), dataset, NULL, error);
  g_autoptr (GVariant) model = reply != NULL ? g_variant_get_child_value (reply, 0) : NULL;

  if (model == NULL)
    return FALSE;
  g_clear_pointer (&self->result->model, fl_model_unref);
  self->result->model = fl_model_deserialize (model);
  return TRUE;
}

static FlValues *
transform (FlVisit *self, const char *method, GVariant *arguments, FlValues *dataset,
           GError **error)
{
  g_autoptr (GVariant) reply = call (self, method, arguments, dataset, NULL, error);
  g_autoptr (GVariant) after = reply != NULL ? g_variant_get_child_value (reply, 0) : NULL;

  return after != NULL ? fl_values_deserialize (after) : NULL;
}

FlValues *
fl_visit_edit (FlVisit *self, FlValues *dataset, FlValues *changes, GError **error)
{
  return transform (self, "Edit", g_variant_new ("(@a{sv})", fl_values_serialize (changes)),
                    dataset, error);
}

static gboolean
attach (FlVisit *self, FlValues *dataset, GError **error)
{
  g_autofree char *peer = NULL;
  g_autoptr (FlValues) with_key = fl_endpoint_add_key (dataset, error);
  int fd = with_key != NULL
               ? fl_endpoint_open (self->info->endpoint, dataset, self->cancellable, &peer, error)
               : -1;
  g_autoptr (GUnixFDList) descriptors = NULL;
  g_autoptr (GVariant) reply = NULL;

  if (fd < 0)
    return FALSE;
  descriptors = g_unix_fd_list_new_from_array (&fd, 1);
  reply = call (self, "Attach", g_variant_new ("(hs)", 0, peer), with_key, descriptors, error);
  return reply != NULL;
}

static void
note_outcome (FlVisit *self, const GError *failure)
{
  gint64 node = self->result->node->id;
  FlNodeState state = fl_project_get_state (self->project, node);

  if (failure == NULL)
    state.link = FL_LINK_ONLINE;
  else if (failure->code != FL_ERROR_CANCELLED && failure->code != FL_ERROR_REFUSED)
    state = (FlNodeState){ FL_LINK_DISTURBED, FL_HEALTH_UNKNOWN };
  fl_project_set_state (self->project, node, state);
}

/* A first use, a restarted worker and a replugged adapter all look alike: not attached. */
static GVariant *
call_online (FlVisit *self, const char *method, GVariant *arguments, FlValues *dataset,
             GError **error)
{
  g_autoptr (GVariant) held = g_variant_ref_sink (arguments);
  g_autoptr (GError) failure = NULL;
  GVariant *reply;

  self->is_online = TRUE;
  reply = call (self, method, held, dataset, NULL, &failure);
  if (self->info->endpoint != NULL && g_error_matches (failure, FL_ERROR, FL_ERROR_NOT_ATTACHED))
    {
      g_clear_error (&failure);
      if (attach (self, dataset, &failure))
        reply = call (self, method, held, dataset, NULL, &failure);
    }
  self->is_online = FALSE;

  note_outcome (self, failure);
  if (reply == NULL)
    g_propagate_error (error, g_steal_pointer (&failure));
  return reply;
}

FlReport *
fl_visit_go_online (FlVisit *self, const char *method, GVariant *arguments, FlValues *dataset,
                    GError **error)
{
  g_autoptr (GVariant) reply = call_online (self, method, arguments, dataset, error);
  g_autoptr (GVariant) fields = reply != NULL ? g_variant_get_child_value (reply, 0) : NULL;
  FlReport *report = fields != NULL ? fl_report_deserialize (fields) : NULL;

  if (report != NULL)
    fl_project_set_state (self->project, self->result->node->id,
                          (FlNodeState){ FL_LINK_ONLINE, report->health });
  return report;
}

void
fl_visit_set_report (FlVisit *self, FlReport *report)
{
  fl_report_unref (self->result->report);
  self->result->report = report;
}

gboolean
fl_visit_read (FlVisit *self, const char *const *items, FlValues *dataset, GError **error)
{
  FlReport *report;

  if (self->info->requires == NULL)
    return fl_fail (error, FL_ERROR_INVALID,
                    _ ("A channel has only settings, and nothing to read"));
  report = fl_visit_go_online (self, "Read", g_variant_new ("(^as)", items), dataset, error);
  if (report != NULL)
    fl_visit_set_report (self, report);
  return report != NULL;
}

gboolean
fl_visit_check_guard (FlVisit *self, const char *action, GError **error)
{
  g_autoptr (GError) reason = NULL;

  if (!fl_project_get_write_guard (self->project))
    return TRUE;
  fl_fail (&reason, FL_ERROR_REFUSED, _ ("The write guard is on, so nothing was written"));
  return fl_project_refuse (self->project, self->job, self->result->node->id, action, reason,
                            error);
}
