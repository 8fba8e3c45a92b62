#include "fl-project-private.h"

struct FlHold
{
  FlProject *project;
  gint64 node;
  FlLock *lock;
};

static FlProject *
project_new (const char *path, FlStore *store, const FlObserver *observer)
{
  FlProject *self;

  if (store == NULL)
    return NULL;
  self = g_new0 (FlProject, 1);
  self->path = g_strdup (path);
  self->store = store;
  if (observer != NULL)
    self->observer = *observer;
  self->host = fl_host_new (self->observer.logged, self->observer.data);
  self->states = g_hash_table_new_full (g_int64_hash, g_int64_equal, g_free, g_free);
  self->outside_changes = fl_store_get_outside_changes (store);
  return self;
}

FlProject *
fl_project_create (const char *path, const FlObserver *observer, GError **error)
{
  g_autoptr (FlProject) self = project_new (path, fl_store_create (path, error), observer);

  if (self == NULL || !fl_project_audit_now (self, &(FlJob){ 0 }, &(FlEvent){ "create" }, error))
    return NULL;
  return g_steal_pointer (&self);
}

FlProject *
fl_project_open (const char *path, const FlObserver *observer, GError **error)
{
  return project_new (path, fl_store_open (path, error), observer);
}

void
fl_project_close (FlProject *self)
{
  fl_host_free (self->host);
  fl_store_close (self->store);
  g_hash_table_unref (self->states);
  g_free (self->path);
  g_free (self);
}

const char *
fl_project_get_path (FlProject *self)
{
  return self->path;
}

gboolean
fl_project_get_write_guard (FlProject *self)
{
  return g_atomic_int_get (&self->write_guard);
}

void
fl_project_set_write_guard (FlProject *self, gboolean on)
{
  g_atomic_int_set (&self->write_guard, on);
}

GPtrArray *
fl_project_list_nodes (FlProject *self, gint64 parent, gboolean deep, GError **error)
{
  return fl_store_list_nodes (self->store, parent, deep, error);
}

FlNode *
fl_project_get_node (FlProject *self, gint64 id, GError **error)
{
  return fl_store_get_node (self->store, id, error);
}

FlNode *
fl_project_find_node (FlProject *self, const char *tag, GError **error)
{
  return fl_store_find_node (self->store, tag, error);
}

gboolean
fl_project_list_events (FlProject *self, gint64 after, guint limit, FlEventFunc func, gpointer data,
                        GError **error)
{
  return fl_store_list_events (self->store, after, limit, func, data, error);
}

static void
tell_observer (FlProject *self, gint64 node)
{
  if (self->observer.changed != NULL)
    self->observer.changed (node, self->observer.data);
}

gboolean
fl_project_commit (FlProject *self, gint64 node, GError **error)
{
  if (!fl_store_commit (self->store, error))
    return FALSE;
  tell_observer (self, node);
  return TRUE;
}

gboolean
fl_project_conclude (FlProject *self, gboolean succeeded, gint64 node, GError **error)
{
  if (succeeded)
    return fl_project_commit (self, node, error);
  fl_store_roll_back (self->store);
  return FALSE;
}

void
fl_project_refresh (FlProject *self)
{
  gint64 changes = fl_store_get_outside_changes (self->store);

  if (changes != self->outside_changes)
    tell_observer (self, FL_NO_NODE);
  self->outside_changes = changes;
}

static char *
describe_place (void)
{
  return g_strconcat (g_get_user_name (), "@", g_get_host_name (), NULL);
}

void
fl_hold_release (FlHold *self)
{
  g_clear_pointer (&self->lock, fl_lock_release);
  fl_host_give_node (self->project->host, self->node);
  g_free (self);
}

FlHold *
fl_project_hold (FlProject *self, FlJob *job, gint64 node, GError **error)
{
  g_autofree char *place = describe_place ();
  g_autofree char *holder = g_strdup_printf ("%s (%s)", fl_project_get_user (self), place);
  g_autoptr (GError) failure = NULL;
  g_autoptr (FlHold) hold = NULL;

  if (!fl_host_take_node (self->host, node, job->cancellable, error))
    return NULL;
  hold = g_new (FlHold, 1);
  *hold =
      (FlHold){ self, node, fl_lock_take (self->path, node, holder, job->cancellable, &failure) };
  if (hold->lock != NULL)
    return g_steal_pointer (&hold);
  if (failure->code == FL_ERROR_REFUSED)
    fl_project_refuse (self, job, node, "lock", failure, NULL);
  g_propagate_error (error, g_steal_pointer (&failure));
  return NULL;
}

void
fl_project_audit (FlProject *self, FlJob *job, const FlEvent *event)
{
  g_autofree char *place = describe_place ();
  FlEvent row = *event;

  row.user = fl_project_get_user (self);
  row.comment = fl_job_get_comment (job);
  row.host = place;
  row.job = fl_job_get_id (job);
  fl_store_add_event (self->store, &row);
}

gboolean
fl_project_audit_now (FlProject *self, FlJob *job, const FlEvent *event, GError **error)
{
  fl_store_begin (self->store);
  fl_project_audit (self, job, event);
  return fl_project_commit (self, FL_NO_NODE, error);
}

FlNodeState
fl_project_get_state (FlProject *self, gint64 node)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->states_lock);
  const FlNodeState *state = g_hash_table_lookup (self->states, &node);

  return state != NULL ? *state : (FlNodeState){ FL_LINK_OFFLINE, FL_HEALTH_UNKNOWN };
}

void
fl_project_set_state (FlProject *self, gint64 node, FlNodeState state)
{
  FlNodeState earlier = fl_project_get_state (self, node);

  if (earlier.link == state.link && earlier.health == state.health)
    return;
  g_mutex_lock (&self->states_lock);
  g_hash_table_insert (self->states, g_memdup2 (&node, sizeof node),
                       g_memdup2 (&state, sizeof state));
  g_mutex_unlock (&self->states_lock);
  tell_observer (self, node);
}

gboolean
fl_project_disconnect (FlProject *self, FlJob *job, GError **error)
{
  g_autoptr (GPtrArray) nodes = fl_store_list_nodes (self->store, FL_NO_NODE, TRUE, error);

  /* Children first: a device may still need its channel to release an output. */
  for (guint i = nodes != NULL ? nodes->len : 0; i > 0; i--)
    {
      gint64 id = ((FlNode *) nodes->pdata[i - 1])->id;

      if (!fl_host_take_node (self->host, id, job->cancellable, error))
        return FALSE;
      fl_host_stop (self->host, id);
      fl_project_set_state (self, id, (FlNodeState){ FL_LINK_OFFLINE });
      fl_host_give_node (self->host, id);
    }
  return nodes != NULL;
}
