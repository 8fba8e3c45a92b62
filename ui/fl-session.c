#include "fl-session.h"

#include "fl-widgets.h"

#include <glib/gi18n.h>

#define MONITOR_RATE_MS 200

struct _FlSession
{
  GObject parent_instance;
  GtkWindow *window;
  FlProject *project;
  GFileMonitor *monitor;
  GListStore *roots;
  /* Node id to FlNodeItem. */
  GHashTable *items;
  GPtrArray *running;
  gint64 last_event;
  gboolean is_online;
  gboolean is_closing;
};

/* From the frame's threads to the main loop. */
typedef struct
{
  FlSession *session;
  gint64 node;
  FlLogLine line;
} Message;

enum
{
  PROP_ONLINE = 1,
  PROP_WRITE_GUARD,
};

static guint changed_signal, started_signal, event_signal, logged_signal, closed_signal;

G_DEFINE_FINAL_TYPE (FlSession, fl_session, G_TYPE_OBJECT)

FlNodeItem *
fl_session_find (FlSession *self, gint64 node)
{
  return g_hash_table_lookup (self->items, &node);
}

FlNodeItem *
fl_session_find_tag (FlSession *self, const char *tag)
{
  g_autoptr (FlNode) node = self->project ? fl_project_find_node (self->project, tag, NULL) : NULL;

  return node != NULL ? fl_session_find (self, node->id) : NULL;
}

static GListStore *
children_of (FlSession *self, gint64 parent)
{
  FlNodeItem *item = fl_session_find (self, parent);

  return item != NULL ? item->children : self->roots;
}

static void
unlist (FlSession *self, FlNodeItem *item)
{
  GListStore *siblings = children_of (self, item->node->parent);
  guint position;

  if (g_list_store_find (siblings, item, &position))
    g_list_store_remove (siblings, position);
}

/* Takes @node, whose parent is listed already. */
static void
list_node (FlSession *self, FlNode *node)
{
  FlNodeItem *item = fl_session_find (self, node->id);
  gboolean is_placed = item != NULL && item->node->parent == node->parent;

  if (item == NULL)
    {
      item = g_object_new (FL_TYPE_NODE_ITEM, NULL);
      g_hash_table_insert (self->items, g_memdup2 (&node->id, sizeof node->id), item);
    }
  else if (!is_placed)
    unlist (self, item);
  fl_node_item_update (item, node, fl_project_get_state (self->project, node->id));
  if (!is_placed)
    g_list_store_append (children_of (self, node->parent), item);
}

static gboolean
load_topology (FlSession *self, GError **error)
{
  g_autoptr (GPtrArray) nodes = fl_project_list_nodes (self->project, FL_NO_NODE, TRUE, error);
  g_autoptr (GHashTable) present = g_hash_table_new (g_int64_hash, g_int64_equal);
  g_autoptr (GList) items = g_hash_table_get_values (self->items);

  if (nodes == NULL)
    return FALSE;
  g_ptr_array_set_free_func (nodes, NULL);
  for (guint i = 0; i < nodes->len; i++)
    {
      list_node (self, nodes->pdata[i]);
      g_hash_table_add (present, &((FlNode *) nodes->pdata[i])->id);
    }
  for (GList *link = items; link != NULL; link = link->next)
    {
      g_autoptr (FlNodeItem) item = g_object_ref (link->data);

      if (g_hash_table_contains (present, &item->node->id))
        continue;
      unlist (self, item);
      g_hash_table_remove (self->items, &item->node->id);
      g_signal_emit_by_name (item, "removed");
    }
  return TRUE;
}

static void
pass_event_on (const FlEvent *event, gpointer data)
{
  FlSession *self = data;

  self->last_event = event->number;
  g_signal_emit (self, event_signal, 0, event);
}

static gboolean
deliver (gpointer data)
{
  Message *message = data;
  FlSession *self = message->session;
  FlNode *node = NULL;

  if (self->project == NULL)
    return G_SOURCE_REMOVE;
  if (message->line.text != NULL)
    {
      g_signal_emit (self, logged_signal, 0, &message->line);
      return G_SOURCE_REMOVE;
    }

  if (fl_session_find (self, message->node) != NULL)
    node = fl_project_get_node (self->project, message->node, NULL);
  if (node != NULL)
    list_node (self, node);
  else
    load_topology (self, NULL);
  fl_project_list_events (self->project, self->last_event, FL_SESSION_EVENTS, pass_event_on, self,
                          NULL);
  if (message->node == FL_NO_NODE)
    g_signal_emit (self, changed_signal, 0);
  return G_SOURCE_REMOVE;
}

static void
free_message (gpointer data)
{
  Message *message = data;

  g_object_unref (message->session);
  g_free ((char *) message->line.tag);
  g_free ((char *) message->line.direction);
  g_free ((guint8 *) message->line.bytes);
  g_free ((char *) message->line.text);
  g_free (message);
}

/* Ahead of a task's "done", so that its handler finds the models up to date. */
static void
post (Message message)
{
  g_object_ref (message.session);
  g_idle_add_full (G_PRIORITY_DEFAULT, deliver, g_memdup2 (&message, sizeof message), free_message);
}

static void
on_changed (gint64 node, gpointer self)
{
  post ((Message){ self, node });
}

static void
on_logged (const FlLogLine *line, gpointer self)
{
  post ((Message){ self, .line = { line->time_us, g_strdup (line->tag), g_strdup (line->direction),
                                   g_memdup2 (line->bytes, line->len), line->len,
                                   g_strdup (line->text) } });
}

static void
on_file_changed (FlSession *self)
{
  if (self->project != NULL)
    fl_project_refresh (self->project);
}

/* So that what other programs commit shows at once. */
static void
watch_file (FlSession *self, const char *path)
{
  g_autoptr (GFile) file = g_file_new_for_path (path);

  self->monitor = g_file_monitor_file (file, G_FILE_MONITOR_NONE, NULL, NULL);
  if (self->monitor == NULL)
    return;
  g_file_monitor_set_rate_limit (self->monitor, MONITOR_RATE_MS);
  fl_connect (self->monitor, "changed", on_file_changed, self);
}

FlSession *
fl_session_new (GtkWindow *window, const char *path, gboolean create, GError **error)
{
  g_autoptr (FlSession) self = g_object_new (FL_TYPE_SESSION, NULL);
  FlObserver observer = { on_changed, on_logged, self };

  self->window = window;
  self->project = (create ? fl_project_create : fl_project_open) (path, &observer, error);
  if (self->project == NULL || !load_topology (self, error))
    return NULL;
  watch_file (self, path);
  /* The audit trail follows once the views are there to hear it. */
  on_changed (FL_NO_NODE, self);
  return g_steal_pointer (&self);
}

static void
close_if_idle (FlSession *self)
{
  if (!self->is_closing || self->running->len > 0 || self->project == NULL)
    return;
  g_clear_pointer (&self->project, fl_project_close);
  g_signal_emit (self, closed_signal, 0);
}

static void
on_task_done (FlSession *self, FlTask *task)
{
  g_ptr_array_remove (self->running, task);
  close_if_idle (self);
}

static char *
title_for (FlSession *self, const FlRequest *request)
{
  static const char *const verbs[] = {
    [FL_DO_SCAN] = N_ ("Scan"),         [FL_DO_READ] = N_ ("Read"),
    [FL_DO_UPLOAD] = N_ ("Upload"),     [FL_DO_COMPARE] = N_ ("Compare"),
    [FL_DO_DOWNLOAD] = N_ ("Download"), [FL_DO_SWEEP] = N_ ("Sweep"),
    [FL_DO_EXCHANGE] = N_ ("Exchange"), [FL_DO_RUN] = NULL,
  };
  FlNodeItem *item = fl_session_find (self, request->node);
  const char *verb = verbs[request->operation];

  return g_strjoin (" · ", item != NULL ? item->node->tag : "",
                    verb != NULL ? _ (verb) : request->tag, NULL);
}

FlTask *
fl_session_start (FlSession *self, const FlRequest *request)
{
  g_autofree char *title = title_for (self, request);
  FlTask *task = fl_task_new (self->project, self->window, title, request);

  g_ptr_array_add (self->running, task);
  g_signal_connect_object (task, "done", G_CALLBACK (on_task_done), self,
                           G_CONNECT_SWAPPED | G_CONNECT_AFTER);
  if (self->is_closing)
    fl_task_cancel (task);
  else if (request->operation >= FL_DO_SCAN)
    {
      g_object_set (self, "online", TRUE, NULL);
      g_signal_emit (self, started_signal, 0, task);
    }
  return task;
}

/* What the user has asked of the project itself, such as an edit, is seen through unless @all. */
static void
cancel_tasks (FlSession *self, gboolean all)
{
  for (guint i = 0; i < self->running->len; i++)
    {
      FlOperation operation = fl_task_get_operation (self->running->pdata[i]);

      if (operation >= FL_DO_SCAN || operation == FL_DO_READ_LIVE ||
          (all && operation == FL_DO_REMOVE))
        fl_task_cancel (self->running->pdata[i]);
    }
}

void
fl_session_close (FlSession *self)
{
  self->is_closing = TRUE;
  self->is_online = FALSE;
  cancel_tasks (self, TRUE);
  close_if_idle (self);
}

FlProject *
fl_session_get_project (FlSession *self)
{
  return self->project;
}

gboolean
fl_session_is_online (FlSession *self)
{
  return self->is_online;
}

GListModel *
fl_session_get_roots (FlSession *self)
{
  return G_LIST_MODEL (self->roots);
}

static void
fl_session_get_property (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  FlSession *self = FL_SESSION (object);

  g_value_set_boolean (value, id == PROP_ONLINE ? self->is_online
                                                : self->project != NULL &&
                                                      fl_project_get_write_guard (self->project));
}

static void
fl_session_set_property (GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  FlSession *self = FL_SESSION (object);
  gboolean on = g_value_get_boolean (value);

  if (self->is_closing || (id == PROP_ONLINE && on == self->is_online))
    return;
  if (id == PROP_WRITE_GUARD)
    fl_project_set_write_guard (self->project, on);
  else
    self->is_online = on;
  if (id == PROP_ONLINE && !on)
    {
      cancel_tasks (self, FALSE);
      fl_session_start (self, &(FlRequest){ FL_DO_DISCONNECT });
    }
  g_object_notify_by_pspec (object, pspec);
}

static void
fl_session_finalize (GObject *object)
{
  FlSession *self = FL_SESSION (object);

  g_clear_pointer (&self->project, fl_project_close);
  g_clear_object (&self->monitor);
  g_object_unref (self->roots);
  g_hash_table_unref (self->items);
  g_ptr_array_unref (self->running);
  G_OBJECT_CLASS (fl_session_parent_class)->finalize (object);
}

static void
fl_session_class_init (FlSessionClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GParamFlags flags = G_PARAM_READWRITE | G_PARAM_EXPLICIT_NOTIFY | G_PARAM_STATIC_STRINGS;

  object_class->get_property = fl_session_get_property;
  object_class->set_property = fl_session_set_property;
  object_class->finalize = fl_session_finalize;
  g_object_class_install_property (object_class, PROP_ONLINE,
                                   g_param_spec_boolean ("online", NULL, NULL, FALSE, flags));
  g_object_class_install_property (object_class, PROP_WRITE_GUARD,
                                   g_param_spec_boolean ("write-guard", NULL, NULL, FALSE, flags));
  changed_signal = FL_SIGNAL ("changed", FL_TYPE_SESSION, 0);
  started_signal = FL_SIGNAL ("started", FL_TYPE_SESSION, 1, FL_TYPE_TASK);
  event_signal = FL_SIGNAL ("event", FL_TYPE_SESSION, 1, G_TYPE_POINTER);
  logged_signal = FL_SIGNAL ("logged", FL_TYPE_SESSION, 1, G_TYPE_POINTER);
  closed_signal = FL_SIGNAL ("closed", FL_TYPE_SESSION, 0);
}

static void
fl_session_init (FlSession *self)
{
  self->roots = g_list_store_new (FL_TYPE_NODE_ITEM);
  self->items = g_hash_table_new_full (g_int64_hash, g_int64_equal, g_free, g_object_unref);
  self->running = g_ptr_array_new_with_free_func (g_object_unref);
}
