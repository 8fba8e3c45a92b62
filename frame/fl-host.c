#include "fl-host.h"

#define IDLE_S 60
#define CANCEL_CHECK_US (50 * G_TIME_SPAN_MILLISECOND)

typedef struct
{
  FlWorker *worker;
  guint calls;
  /* Calls are numbered; the last that began while another was under way. */
  guint serial, last_overlap;
  gint64 idle_since_us;
} Slot;

/* Counted, because a worker's last log lines can arrive after the host has gone. */
struct FlHost
{
  GMutex lock;
  /* A node's id, for a worker of its own, or else a type, to Slot. */
  GHashTable *slots;
  guint idle_timer;

  GMutex queue_lock;
  GCond queue_changed;
  /* Pointers to node ids in the order of asking. The first for each node holds it. */
  GQueue queue;

  GMutex log_lock;
  FlLogFunc log;
  gpointer log_data;
};

typedef struct
{
  FlHost *host;
  char *tag;
} LogSource;

static void
clear_slot (gpointer data)
{
  fl_worker_unref (((Slot *) data)->worker);
}

static void
release_slot (gpointer slot)
{
  g_atomic_rc_box_release_full (slot, clear_slot);
}

FlHost *
fl_host_new (FlLogFunc log, gpointer data)
{
  FlHost *self = g_atomic_rc_box_new0 (FlHost);

  self->slots = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, release_slot);
  self->log = log;
  self->log_data = data;
  return self;
}

void
fl_host_free (FlHost *self)
{
  GHashTableIter iter;
  gpointer slot;

  g_mutex_lock (&self->lock);
  g_clear_handle_id (&self->idle_timer, g_source_remove);
  g_hash_table_iter_init (&iter, self->slots);
  while (g_hash_table_iter_next (&iter, NULL, &slot))
    fl_worker_stop (((Slot *) slot)->worker);
  g_clear_pointer (&self->slots, g_hash_table_unref);
  g_mutex_unlock (&self->lock);

  g_mutex_lock (&self->log_lock);
  self->log = NULL;
  g_mutex_unlock (&self->log_lock);
  g_atomic_rc_box_release (self);
}

static void
free_log_source (gpointer data)
{
  LogSource *source = data;

  g_atomic_rc_box_release (source->host);
  g_free (source->tag);
  g_free (source);
}

static void
on_logged (GVariant *signal, gpointer data)
{
  LogSource *source = data;
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&source->host->log_lock);
  FlLogLine line = { g_get_real_time (), source->tag };
  g_autoptr (GVariant) bytes = NULL;

  g_variant_get (signal, "(&s@ay&s)", &line.direction, &bytes, &line.text);
  line.bytes = g_variant_get_fixed_array (bytes, &line.len, 1);
  if (source->host->log != NULL)
    source->host->log (&line, source->host->log_data);
}

static char *
key_of_node (gint64 node)
{
  return g_strdup_printf ("#%" G_GINT64_FORMAT, node);
}

static FlWorker *
start_worker (FlHost *self, const FlDtmInfo *info, const char *log_tag, GError **error)
{
  LogSource source = { g_atomic_rc_box_acquire (self), g_strdup (log_tag) };

  return fl_worker_start (info, on_logged, g_memdup2 (&source, sizeof source), free_log_source,
                          error);
}

static Slot *
use_slot (FlHost *self, const FlDtmInfo *info, const FlNode *node, guint *serial, GError **error)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);
  /* A node that is not in the project yet only needs describing, which any worker can do. */
  g_autofree char *key =
      info->process_each && node->id != FL_NO_NODE ? key_of_node (node->id) : g_strdup (info->type);
  Slot *slot = g_hash_table_lookup (self->slots, key);

  if (slot == NULL || !fl_worker_is_alive (slot->worker))
    {
      FlWorker *worker =
          start_worker (self, info, info->process_each ? node->tag : info->type, error);

      if (worker == NULL)
        return NULL;
      slot = g_atomic_rc_box_new0 (Slot);
      slot->worker = worker;
      g_hash_table_insert (self->slots, g_steal_pointer (&key), slot);
    }
  *serial = ++slot->serial;
  if (slot->calls++ > 0)
    slot->last_overlap = *serial;
  return g_atomic_rc_box_acquire (slot);
}

static gboolean
has_been_idle (gpointer key, gpointer value, gpointer data)
{
  Slot *slot = value;

  return slot->calls == 0 &&
         g_get_monotonic_time () - slot->idle_since_us >= IDLE_S * G_TIME_SPAN_SECOND;
}

static gboolean
stop_idle_workers (gpointer data)
{
  FlHost *self = data;
  gboolean any_left;

  /* The main loop must not wait for a worker that is starting. */
  if (!g_mutex_trylock (&self->lock))
    return G_SOURCE_CONTINUE;
  if (self->slots != NULL)
    g_hash_table_foreach_remove (self->slots, has_been_idle, NULL);
  any_left = self->slots != NULL && g_hash_table_size (self->slots) > 0;
  if (!any_left)
    self->idle_timer = 0;
  g_mutex_unlock (&self->lock);
  return any_left;
}

/* @died_in_company says that the worker died while it also served another call. */
static GVariant *
call_worker (FlHost *self, const FlDtmInfo *info, const FlNode *node, const FlWorkerCall *call,
             gboolean *died_in_company, GError **error)
{
  guint serial;
  Slot *slot = use_slot (self, info, node, &serial, error);
  GVariant *reply;

  if (slot == NULL)
    return NULL;
  reply = fl_worker_call (slot->worker, call, error);

  g_mutex_lock (&self->lock);
  *died_in_company =
      reply == NULL && !fl_worker_is_alive (slot->worker) && slot->last_overlap >= serial;
  slot->calls--;
  slot->idle_since_us = g_get_monotonic_time ();
  if (self->idle_timer == 0)
    self->idle_timer =
        g_timeout_add_seconds_full (G_PRIORITY_LOW, IDLE_S / 2, stop_idle_workers,
                                    g_atomic_rc_box_acquire (self), g_atomic_rc_box_release);
  g_mutex_unlock (&self->lock);
  release_slot (slot);
  return reply;
}

static GVariant *
call_in_passing_worker (FlHost *self, const FlDtmInfo *info, const FlNode *node,
                        const FlWorkerCall *call, GError **error)
{
  g_autoptr (FlWorker) worker = start_worker (self, info, node->tag, error);
  GVariant *reply = worker != NULL ? fl_worker_call (worker, call, error) : NULL;

  if (worker != NULL)
    fl_worker_stop (worker);
  return reply;
}

/* One node's crash must not fail another's call. So what cannot be repeated gets a worker of its
 * own, and anything else gets one when the shared worker has died under it. */
GVariant *
fl_host_call (FlHost *self, const FlDtmInfo *info, const FlNode *node, const FlWorkerCall *call,
              GError **error)
{
  static const char *const unrepeatable[] = { "Write", "Run", "Scan", NULL };
  g_autoptr (GVariant) arguments = g_variant_ref_sink (call->arguments);
  g_autoptr (GError) failure = NULL;
  gboolean died_in_company = FALSE;
  GVariant *reply;

  if (info->process_each || !g_strv_contains (unrepeatable, call->method))
    {
      reply = call_worker (self, info, node, call, &died_in_company, &failure);
      if (reply != NULL || !died_in_company || call->may_write || info->process_each)
        {
          if (reply == NULL)
            g_propagate_error (error, g_steal_pointer (&failure));
          return reply;
        }
    }
  return call_in_passing_worker (self, info, node, call, error);
}

void
fl_host_stop (FlHost *self, gint64 node)
{
  g_autofree char *key = key_of_node (node);
  g_autofree gpointer stolen_key = NULL;
  gpointer slot = NULL;

  g_mutex_lock (&self->lock);
  g_hash_table_steal_extended (self->slots, key, &stolen_key, &slot);
  g_mutex_unlock (&self->lock);
  if (slot == NULL)
    return;
  fl_worker_stop (((Slot *) slot)->worker);
  release_slot (slot);
}

static GList *
first_in_queue (FlHost *self, gint64 node)
{
  GList *link = self->queue.head;

  while (*(gint64 *) link->data != node)
    link = link->next;
  return link;
}

static void
leave_queue (FlHost *self, GList *link)
{
  g_free (link->data);
  g_queue_delete_link (&self->queue, link);
  g_cond_broadcast (&self->queue_changed);
}

gboolean
fl_host_take_node (FlHost *self, gint64 node, GCancellable *cancellable, GError **error)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->queue_lock);
  GList *place;

  g_queue_push_tail (&self->queue, g_memdup2 (&node, sizeof node));
  place = self->queue.tail;
  while (fl_carry_on (cancellable, error))
    {
      if (first_in_queue (self, node) == place)
        return TRUE;
      g_cond_wait_until (&self->queue_changed, &self->queue_lock,
                         g_get_monotonic_time () + CANCEL_CHECK_US);
    }
  leave_queue (self, place);
  return FALSE;
}

void
fl_host_give_node (FlHost *self, gint64 node)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->queue_lock);

  leave_queue (self, first_in_queue (self, node));
}
