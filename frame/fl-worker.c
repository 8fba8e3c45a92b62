#include "fl-worker.h"

#include "fl-interfaces.h"
#include "fl-prefix.h"

#include <errno.h>
#include <glib/gi18n-lib.h>
#include <sys/socket.h>

#define STOP_DEADLINE_MS 3000

struct FlWorker
{
  const FlDtmInfo *info;
  GSubprocess *process;
  GDBusConnection *connection;
  /* A write can fail before the connection has noticed that it is closed. */
  gboolean is_lost;
};

typedef struct
{
  FlWorkerLogFunc func;
  gpointer data;
  GDestroyNotify destroy;
} Logger;

/* One wait for the worker, on a main context of its own so that it disturbs nothing else. */
typedef struct
{
  FlWorker *worker;
  const FlWorkerCall *call;
  char *path;
  GMainContext *context;
  GSource *deadline;
  gboolean cancelled;
  gboolean timed_out;
  GAsyncResult *result;
} Wait;

static void
free_logger (gpointer data)
{
  Logger *logger = data;

  logger->destroy (logger->data);
  g_free (logger);
}

static GDBusMessage *
filter_log (GDBusConnection *connection, GDBusMessage *message, gboolean incoming, gpointer data)
{
  Logger *logger = data;

  if (incoming && g_dbus_message_get_message_type (message) == G_DBUS_MESSAGE_TYPE_SIGNAL &&
      g_strcmp0 (g_dbus_message_get_member (message), "Logged") == 0 &&
      g_strcmp0 (g_dbus_message_get_signature (message), "says") == 0)
    logger->func (g_dbus_message_get_body (message), logger->data);
  return message;
}

static GSocket *
spawn (FlWorker *self, GError **error)
{
  g_autoptr (GSubprocessLauncher) launcher =
      g_subprocess_launcher_new (G_SUBPROCESS_FLAGS_STDOUT_SILENCE);
  g_autofree char *program = fl_prefix_path ("libexec/fieldloom-worker");
  g_autoptr (GSocket) socket = NULL;
  int ends[2];

  if (socketpair (AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
    {
      fl_fail (error, FL_ERROR_WORKER, "%s", g_strerror (errno));
      return NULL;
    }
  g_subprocess_launcher_take_fd (launcher, ends[1], FL_WORKER_FD);
  socket = g_socket_new_from_fd (ends[0], error);
  if (socket != NULL)
    self->process =
        g_subprocess_launcher_spawn (launcher, error, program, self->info->module, NULL);
  return self->process != NULL ? g_steal_pointer (&socket) : NULL;
}

static gboolean
shake_hands (FlWorker *self, GSocket *socket, GError **error)
{
  g_autoptr (GSocketConnection) stream = g_socket_connection_factory_create_connection (socket);
  g_autofree char *guid = g_dbus_generate_guid ();

  /* The worker speaks first, once its DTM has loaded. */
  if (g_socket_condition_timed_wait (
          socket, G_IO_IN, self->info->deadline_ms * G_TIME_SPAN_MILLISECOND, NULL, error))
    self->connection = g_dbus_connection_new_sync (G_IO_STREAM (stream), guid,
                                                   G_DBUS_CONNECTION_FLAGS_AUTHENTICATION_SERVER,
                                                   NULL, NULL, error);
  if (self->connection == NULL)
    g_subprocess_force_exit (self->process);
  return self->connection != NULL;
}

FlWorker *
fl_worker_start (const FlDtmInfo *info, FlWorkerLogFunc log, gpointer log_data,
                 GDestroyNotify destroy, GError **error)
{
  g_autoptr (FlWorker) self = g_atomic_rc_box_new0 (FlWorker);
  g_autoptr (GError) failure = NULL;
  g_autoptr (GSocket) socket = NULL;
  Logger logger = { log, log_data, destroy };

  /* The worker's errors are recognised only once the domain is registered. */
  fl_error_quark ();
  self->info = info;
  socket = spawn (self, &failure);
  if (socket == NULL || !shake_hands (self, socket, &failure))
    {
      destroy (log_data);
      fl_fail (error, FL_ERROR_WORKER, _ ("The DTM %s did not start: %s"), info->module,
               failure->message);
      return NULL;
    }
  g_dbus_connection_add_filter (self->connection, filter_log, g_memdup2 (&logger, sizeof logger),
                                free_logger);
  return g_steal_pointer (&self);
}

FlWorker *
fl_worker_ref (FlWorker *self)
{
  return g_atomic_rc_box_acquire (self);
}

static void
hang_up (FlWorker *self, gboolean stop_reading)
{
  GSocketConnection *stream = G_SOCKET_CONNECTION (g_dbus_connection_get_stream (self->connection));

  g_socket_shutdown (g_socket_connection_get_socket (stream), stop_reading, TRUE, NULL);
}

static void
clear (gpointer data)
{
  FlWorker *self = data;

  if (self->connection != NULL)
    hang_up (self, TRUE);
  g_clear_object (&self->connection);
  g_clear_object (&self->process);
}

void
fl_worker_unref (FlWorker *self)
{
  g_atomic_rc_box_release_full (self, clear);
}

gboolean
fl_worker_is_alive (FlWorker *self)
{
  return !g_atomic_int_get (&self->is_lost) && !g_dbus_connection_is_closed (self->connection);
}

static void
drop_source (GSource *source)
{
  g_source_destroy (source);
  g_source_unref (source);
}

static gboolean
on_deadline (gpointer data)
{
  Wait *wait = data;

  wait->timed_out = TRUE;
  g_subprocess_force_exit (wait->worker->process);
  hang_up (wait->worker, TRUE);
  return G_SOURCE_REMOVE;
}

static void
set_deadline (Wait *wait, guint timeout_ms)
{
  g_clear_pointer (&wait->deadline, drop_source);
  wait->deadline = g_timeout_source_new (timeout_ms);
  g_source_set_callback (wait->deadline, on_deadline, wait, NULL);
  g_source_attach (wait->deadline, wait->context);
}

static void
on_finished (GObject *source, GAsyncResult *result, gpointer data)
{
  ((Wait *) data)->result = g_object_ref (result);
}

static void
run_until_finished (Wait *wait, guint timeout_ms)
{
  set_deadline (wait, timeout_ms);
  while (wait->result == NULL)
    g_main_context_iteration (wait->context, TRUE);
}

static void
clear_wait (Wait *wait)
{
  g_clear_pointer (&wait->deadline, drop_source);
  while (g_main_context_iteration (wait->context, FALSE))
    ;
  g_main_context_unref (wait->context);
  g_clear_object (&wait->result);
  g_free (wait->path);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Wait, clear_wait)

void
fl_worker_stop (FlWorker *self)
{
  g_auto (Wait) wait = { self, .context = g_main_context_new () };

  hang_up (self, FALSE);
  g_main_context_push_thread_default (wait.context);
  g_subprocess_wait_async (self->process, NULL, on_finished, &wait);
  g_main_context_pop_thread_default (wait.context);
  run_until_finished (&wait, STOP_DEADLINE_MS);
}

static void
on_activity_call (GDBusConnection *connection, const char *sender, const char *path,
                  const char *interface, const char *method, GVariant *arguments,
                  GDBusMethodInvocation *invocation, gpointer data)
{
  Wait *wait = data;
  g_autoptr (GError) error = NULL;
  GVariant *reply;

  /* The time that the frame takes is not the worker's. But once cancelled, talk is no excuse. */
  if (!wait->cancelled)
    g_clear_pointer (&wait->deadline, drop_source);
  reply = wait->call->serve (method, arguments, wait->call->serve_data, &error);
  if (wait->deadline == NULL)
    set_deadline (wait, wait->worker->info->deadline_ms);

  if (reply != NULL)
    g_dbus_method_invocation_return_value (invocation, reply);
  else
    g_dbus_method_invocation_return_gerror (invocation, error);
}

static gboolean
on_cancelled (GCancellable *cancellable, gpointer data)
{
  Wait *wait = data;

  wait->cancelled = TRUE;
  set_deadline (wait, wait->worker->info->deadline_ms);
  g_dbus_connection_call (wait->worker->connection, NULL, FL_DTM_PATH, FL_DTM_INTERFACE, "Cancel",
                          g_variant_new ("(o)", wait->path), NULL, G_DBUS_CALL_FLAGS_NONE, -1, NULL,
                          NULL, NULL);
  return G_SOURCE_REMOVE;
}

static GVariant *
build_arguments (const Wait *wait)
{
  const FlWorkerCall *call = wait->call;
  g_autoptr (GVariant) rest = g_variant_ref_sink (call->arguments);
  GVariantBuilder all;

  g_variant_builder_init (&all, G_VARIANT_TYPE_TUPLE);
  g_variant_builder_add_parsed (
      &all, "{'activity': <%o>, 'instance': <%x>, 'dataset': <%@a{sv}>, 'read-only': <%b>}",
      wait->path, call->instance, fl_values_serialize (call->dataset), !call->may_write);
  for (gsize i = 0; i < g_variant_n_children (rest); i++)
    {
      g_autoptr (GVariant) argument = g_variant_get_child_value (rest, i);

      g_variant_builder_add_value (&all, argument);
    }
  return g_variant_builder_end (&all);
}

/* Returns the id of the activity's registration. */
static guint
send_call (Wait *wait)
{
  static const GDBusInterfaceVTable vtable = { on_activity_call };
  const GDBusMethodInfo *method = g_dbus_interface_info_lookup_method (
      (GDBusInterfaceInfo *) &fl_dtm1_interface, wait->call->method);
  gboolean has_reply = method->out_args != NULL && method->out_args[0] != NULL;
  g_autofree char *reply_type =
      g_strdup_printf ("(%s)", has_reply ? method->out_args[0]->signature : "");
  guint registration;

  g_main_context_push_thread_default (wait->context);
  registration = g_dbus_connection_register_object (wait->worker->connection, wait->path,
                                                    (GDBusInterfaceInfo *) &fl_activity1_interface,
                                                    &vtable, wait, NULL, NULL);
  g_dbus_connection_call_with_unix_fd_list (
      wait->worker->connection, NULL, FL_DTM_PATH, FL_DTM_INTERFACE, wait->call->method,
      build_arguments (wait), G_VARIANT_TYPE (reply_type), G_DBUS_CALL_FLAGS_NONE, G_MAXINT,
      wait->call->descriptors, NULL, on_finished, wait);
  g_main_context_pop_thread_default (wait->context);
  return registration;
}

static void
explain_failure (const Wait *wait, GError *failure, GError **error)
{
  const char *name = wait->worker->info->name;

  if (wait->timed_out ||
      (failure->domain == G_IO_ERROR && !g_dbus_error_is_remote_error (failure) &&
       failure->code != G_IO_ERROR_INVALID_ARGUMENT))
    g_atomic_int_set (&wait->worker->is_lost, TRUE);
  g_dbus_error_strip_remote_error (failure);
  if (failure->domain == FL_ERROR)
    fl_fail (error, failure->code, "%s", failure->message);
  else if (wait->timed_out)
    fl_fail (
        error, FL_ERROR_WORKER,
        _ ("The DTM “%s” stopped responding and was ended. It restarts with the next operation."),
        name);
  else if (!fl_worker_is_alive (wait->worker))
    fl_fail (error, FL_ERROR_WORKER,
             _ ("The DTM “%s” crashed. It restarts with the next operation."), name);
  else
    fl_fail (error, FL_ERROR_WORKER, _ ("The DTM “%s” failed: %s"), name, failure->message);
}

GVariant *
fl_worker_call (FlWorker *self, const FlWorkerCall *call, GError **error)
{
  static int serial;
  g_auto (Wait) wait = {
    self,
    call,
    g_strdup_printf ("/io/github/fieldloom/Activity/%u", (guint) g_atomic_int_add (&serial, 1)),
    g_main_context_new (),
  };
  GSource *cancellation = g_cancellable_source_new (call->cancellable);
  guint registration = send_call (&wait);
  g_autoptr (GError) failure = NULL;
  GVariant *reply;

  g_source_set_callback (cancellation, G_SOURCE_FUNC (on_cancelled), &wait, NULL);
  g_source_attach (cancellation, wait.context);
  run_until_finished (&wait, self->info->deadline_ms);
  drop_source (cancellation);
  g_dbus_connection_unregister_object (self->connection, registration);

  reply = g_dbus_connection_call_with_unix_fd_list_finish (self->connection, NULL, wait.result,
                                                           &failure);
  if (reply == NULL)
    explain_failure (&wait, failure, error);
  return reply;
}
