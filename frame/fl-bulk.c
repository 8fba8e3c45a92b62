/* One operation on many devices, with the channels side by side. */
#include "fl-project-private.h"

#define MAX_THREADS 64

typedef struct
{
  FlResult *result;
  GError *error;
  gboolean is_done;
} Outcome;

typedef struct
{
  FlProject *project;
  FlJob *job;
  FlBulkFunc operation;
  GPtrArray *nodes;
  Outcome *outcomes;
  gpointer data;
  GMutex lock;
  GCond finished;
} Bulk;

/* Takes @data, the positions of the nodes under one adapter. */
static void
visit_in_turn (gpointer data, gpointer user_data)
{
  g_autoptr (GArray) positions = data;
  Bulk *self = user_data;

  for (guint i = 0; i < positions->len; i++)
    {
      guint position = g_array_index (positions, guint, i);
      Outcome outcome = { .is_done = TRUE };

      if (fl_carry_on (self->job->cancellable, &outcome.error))
        outcome.result = self->operation (self->project, self->job,
                                          ((FlNode *) self->nodes->pdata[position])->id, self->data,
                                          &outcome.error);
      g_mutex_lock (&self->lock);
      self->outcomes[position] = outcome;
      g_cond_signal (&self->finished);
      g_mutex_unlock (&self->lock);
    }
}

static gint64
adapter_above (FlProject *project, const FlNode *node)
{
  gint64 top = node->id, parent = node->parent;

  for (guint depth = 0; parent != FL_NO_NODE && depth < FL_MAX_CHANNEL_DEPTH; depth++)
    {
      g_autoptr (FlNode) above = fl_store_get_node (project->store, parent, NULL);

      top = parent;
      parent = above != NULL ? above->parent : FL_NO_NODE;
    }
  return top;
}

static void
start_adapters (Bulk *self, GThreadPool *threads)
{
  g_autoptr (GHashTable) by_adapter =
      g_hash_table_new_full (g_int64_hash, g_int64_equal, g_free, NULL);
  g_autoptr (GPtrArray) groups = g_ptr_array_new ();

  for (guint i = 0; i < self->nodes->len; i++)
    {
      gint64 adapter = adapter_above (self->project, self->nodes->pdata[i]);
      GArray *positions = g_hash_table_lookup (by_adapter, &adapter);

      if (positions == NULL)
        {
          positions = g_array_new (FALSE, FALSE, sizeof (guint));
          g_hash_table_insert (by_adapter, g_memdup2 (&adapter, sizeof adapter), positions);
          g_ptr_array_add (groups, positions);
        }
      g_array_append_val (positions, i);
    }
  for (guint i = 0; i < groups->len; i++)
    g_thread_pool_push (threads, groups->pdata[i], NULL);
}

void
fl_project_for_each (FlProject *project, FlJob *job, GPtrArray *nodes, FlBulkFunc operation,
                     FlBulkDoneFunc done, gpointer data)
{
  g_autofree Outcome *outcomes = g_new0 (Outcome, nodes->len);
  Bulk self = { project, job, operation, nodes, outcomes, data };
  GThreadPool *threads = g_thread_pool_new (visit_in_turn, &self, MAX_THREADS, FALSE, NULL);

  g_mutex_init (&self.lock);
  g_cond_init (&self.finished);
  start_adapters (&self, threads);
  for (guint i = 0; i < nodes->len; i++)
    {
      g_mutex_lock (&self.lock);
      while (!outcomes[i].is_done)
        g_cond_wait (&self.finished, &self.lock);
      g_mutex_unlock (&self.lock);
      done (nodes->pdata[i], outcomes[i].result, outcomes[i].error, data);
      g_clear_pointer (&outcomes[i].result, fl_result_free);
      g_clear_error (&outcomes[i].error);
    }
  g_thread_pool_free (threads, FALSE, TRUE);
  g_cond_clear (&self.finished);
  g_mutex_clear (&self.lock);
}
