#include "fl-service.h"

#include "fl-interfaces.h"
#include "fl-sdk-private.h"

#include <gio/gunixfdlist.h>
#include <glib/gi18n-lib.h>
#include <unistd.h>

#define EXIT_DEADLINE_S 10

static struct
{
  const FlDtm *dtm;
  GDBusConnection *connection;
  GThreadPool *threads;
  /* Node id to FlInstance; main thread only. */
  GHashTable *instances;
  /* Activity path to the GCancellable of a running call. */
  GHashTable *running;
  GMutex running_lock;
} service;

GDBusConnection *
fl_service_get_connection (void)
{
  return service.connection;
}

static GVariant *
not_offered (GError **error)
{
  fl_fail (error, FL_ERROR_INVALID, _ ("This type of node does not offer that"));
  return NULL;
}

static GVariant *
reply_with (gboolean done, FlReport *report)
{
  return done ? g_variant_new ("(@a{sv})", fl_report_serialize (report)) : NULL;
}

static FlValues *
values_argument (GVariant *arguments, gsize index)
{
  g_autoptr (GVariant) dictionary = g_variant_get_child_value (arguments, index);

  return fl_values_deserialize (dictionary);
}

static GVariant *
handle_describe (FlCall *call, GVariant *arguments, GError **error)
{
  g_autoptr (FlModel) model = fl_model_new ();

  service.dtm->describe (model, call->activity.dataset);
  return g_variant_new ("(@a{sv})", fl_model_serialize (model));
}

static GVariant *
handle_edit (FlCall *call, GVariant *arguments, GError **error)
{
  g_autoptr (FlValues) changes = values_argument (arguments, 1);
  g_autoptr (FlValues) after = fl_values_copy (call->activity.dataset);

  fl_values_merge (after, changes);
  if (service.dtm->edit != NULL &&
      !service.dtm->edit (call->activity.dataset, changes, after, error))
    return NULL;
  return g_variant_new ("(@a{sv})", fl_values_serialize (after));
}

static GVariant *
handle_migrate (FlCall *call, GVariant *arguments, GError **error)
{
  guint32 from_version;

  g_variant_get_child (arguments, 1, "u", &from_version);
  if (service.dtm->migrate != NULL &&
      !service.dtm->migrate (call->activity.dataset, from_version, error))
    return NULL;
  return g_variant_new ("(@a{sv})", fl_values_serialize (call->activity.dataset));
}

static GVariant *
handle_transfer (FlCall *call, GVariant *arguments, GError **error)
{
  gboolean reads =
      g_str_equal (g_dbus_method_invocation_get_method_name (call->invocation), "Read");
  g_autoptr (FlReport) report = fl_report_new ();
  g_autofree const char **items = NULL;

  if ((reads ? service.dtm->read : service.dtm->write) == NULL)
    return not_offered (error);
  g_variant_get_child (arguments, 1, "^a&s", &items);
  return reply_with (
      (reads ? service.dtm->read : service.dtm->write) (&call->activity, items, report, error),
      report);
}

static GVariant *
handle_run (FlCall *call, GVariant *arguments, GError **error)
{
  g_autoptr (FlValues) given = values_argument (arguments, 2);
  g_autoptr (FlReport) report = fl_report_new ();
  const char *function;

  if (service.dtm->run == NULL)
    return not_offered (error);
  g_variant_get_child (arguments, 1, "&s", &function);
  return reply_with (service.dtm->run (&call->activity, function, given, report, error), report);
}

static GVariant *
handle_attach (FlCall *call, GVariant *arguments, GError **error)
{
  GUnixFDList *descriptors =
      g_dbus_message_get_unix_fd_list (g_dbus_method_invocation_get_message (call->invocation));
  const char *peer;
  int index, fd;

  if (service.dtm->attach == NULL || descriptors == NULL)
    return not_offered (error);
  g_variant_get (arguments, "(@a{sv}h&s)", NULL, &index, &peer);
  fd = g_unix_fd_list_get (descriptors, index, error);
  if (fd < 0 || !fl_instance_attach (call->instance, &call->activity, fd, peer, error))
    return NULL;
  return g_variant_new ("()");
}

/* FALSE if the failure concerns more than this one request. */
static gboolean
transact_one (FlCall *call, GVariant *request, GVariantBuilder *replies, GError **error)
{
  g_autoptr (GBytes) bytes = g_variant_get_data_as_bytes (request);
  g_autoptr (GError) failure = NULL;
  g_autoptr (GBytes) reply = service.dtm->transact (&call->activity, bytes, &failure);
  g_autofree char *name = NULL;

  if (reply != NULL)
    {
      g_variant_builder_add (replies, "(@ayss)",
                             g_variant_new_from_bytes (G_VARIANT_TYPE_BYTESTRING, reply, TRUE), "",
                             "");
      return TRUE;
    }
  if (!g_error_matches (failure, FL_ERROR, FL_ERROR_NO_ANSWER) &&
      !g_error_matches (failure, FL_ERROR, FL_ERROR_DEVICE))
    {
      g_propagate_error (error, g_steal_pointer (&failure));
      return FALSE;
    }
  name = g_dbus_error_encode_gerror (failure);
  g_variant_builder_add (replies, "(ayss)", NULL, name, failure->message);
  return TRUE;
}

static GVariant *
handle_transact (FlCall *call, GVariant *arguments, GError **error)
{
  g_auto (GVariantBuilder) replies = G_VARIANT_BUILDER_INIT (G_VARIANT_TYPE ("a(ayss)"));
  g_autoptr (GVariant) requests = g_variant_get_child_value (arguments, 1);

  if (service.dtm->transact == NULL)
    return not_offered (error);
  if (!fl_instance_check_attached (call->instance, error))
    return NULL;

  for (gsize i = 0; i < g_variant_n_children (requests); i++)
    {
      g_autoptr (GVariant) request = g_variant_get_child_value (requests, i);

      if (i > 0)
        fl_activity_progress (&call->activity,
                              (double) i / (double) g_variant_n_children (requests), NULL);
      if (!fl_carry_on (call->activity.cancellable, error) ||
          !transact_one (call, request, &replies, error))
        return NULL;
    }
  return g_variant_new ("(a(ayss))", &replies);
}

static GVariant *
handle_scan (FlCall *call, GVariant *arguments, GError **error)
{
  g_autoptr (FlValues) options = values_argument (arguments, 1);
  g_autoptr (FlReport) report = fl_report_new ();

  if (service.dtm->scan == NULL)
    return not_offered (error);
  return reply_with (fl_instance_check_attached (call->instance, error) &&
                         service.dtm->scan (&call->activity, options, report, error),
                     report);
}

static const struct
{
  const char *name;
  GVariant *(*handle) (FlCall *call, GVariant *arguments, GError **error);
  /* The others work on the dataset alone, and need not wait for a running activity. */
  gboolean uses_instance;
} methods[] = {
  { "Describe", handle_describe, FALSE }, { "Edit", handle_edit, FALSE },
  { "Migrate", handle_migrate, FALSE },   { "Read", handle_transfer, TRUE },
  { "Write", handle_transfer, TRUE },     { "Run", handle_run, TRUE },
  { "Attach", handle_attach, TRUE },      { "Transact", handle_transact, TRUE },
  { "Scan", handle_scan, TRUE },
};

static GVariant *
dispatch (FlCall *call, GError **error)
{
  const char *name = g_dbus_method_invocation_get_method_name (call->invocation);
  GVariant *arguments = g_dbus_method_invocation_get_parameters (call->invocation);
  GVariant *reply;
  gsize i = 0;

  /* GDBus has checked the name against the interface. */
  while (i + 1 < G_N_ELEMENTS (methods) && !g_str_equal (methods[i].name, name))
    i++;
  if (!methods[i].uses_instance)
    return methods[i].handle (call, arguments, error);

  g_mutex_lock (&call->instance->lock);
  reply = methods[i].handle (call, arguments, error);
  fl_instance_end_activity (call->instance, *error);
  g_mutex_unlock (&call->instance->lock);
  return reply;
}

static void
run_call (gpointer data, gpointer user_data)
{
  g_autofree FlCall *call = data;
  g_autoptr (GError) error = NULL;
  GVariant *reply = dispatch (call, &error);

  g_mutex_lock (&service.running_lock);
  g_hash_table_remove (service.running, call->path);
  g_mutex_unlock (&service.running_lock);

  if (reply != NULL)
    g_dbus_method_invocation_return_value (call->invocation, reply);
  else
    g_dbus_method_invocation_return_gerror (call->invocation, error);
  g_hash_table_unref (call->activity.dataset);
  g_object_unref (call->activity.cancellable);
  g_free (call->path);
}

static FlInstance *
ensure_instance (gint64 id)
{
  FlInstance *instance = g_hash_table_lookup (service.instances, &id);

  if (instance == NULL)
    {
      instance = fl_instance_new (service.dtm);
      g_hash_table_insert (service.instances, g_memdup2 (&id, sizeof id), instance);
    }
  return instance;
}

static void
start_call (GDBusMethodInvocation *invocation, GVariant *context)
{
  FlCall *call = g_new0 (FlCall, 1);
  const char *path = "/";
  gint64 id = 0;

  call->activity.read_only = TRUE;
  g_variant_lookup (context, "activity", "&o", &path);
  g_variant_lookup (context, "instance", "x", &id);
  g_variant_lookup (context, "read-only", "b", &call->activity.read_only);
  call->invocation = invocation;
  call->path = g_strdup (path);
  call->instance = ensure_instance (id);
  call->activity.state = call->instance->state;
  call->activity.dataset = fl_values_lookup (context, "dataset");
  call->activity.cancellable = g_cancellable_new ();

  g_mutex_lock (&service.running_lock);
  g_hash_table_replace (service.running, call->path, call->activity.cancellable);
  g_mutex_unlock (&service.running_lock);
  g_thread_pool_push (service.threads, call, NULL);
}

/* A NULL @path cancels every call. */
static void
cancel (const char *path)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&service.running_lock);
  GHashTableIter iter;
  gpointer running, cancellable;

  g_hash_table_iter_init (&iter, service.running);
  while (g_hash_table_iter_next (&iter, &running, &cancellable))
    if (path == NULL || g_str_equal (path, running))
      g_cancellable_cancel (cancellable);
}

static void
on_method_call (GDBusConnection *connection, const char *sender, const char *path,
                const char *interface, const char *method, GVariant *arguments,
                GDBusMethodInvocation *invocation, gpointer user_data)
{
  g_autoptr (GVariant) first = g_variant_get_child_value (arguments, 0);

  if (!g_str_equal (method, "Cancel"))
    {
      start_call (invocation, first);
      return;
    }
  cancel (g_variant_get_string (first, NULL));
  g_dbus_method_invocation_return_value (invocation, NULL);
}

static GDBusConnection *
connect_to_frame (int fd, GError **error)
{
  g_autoptr (GSocket) socket = g_socket_new_from_fd (fd, error);
  g_autoptr (GSocketConnection) stream = NULL;

  if (socket == NULL)
    return NULL;
  stream = g_socket_connection_factory_create_connection (socket);
  return g_dbus_connection_new_sync (G_IO_STREAM (stream), NULL,
                                     G_DBUS_CONNECTION_FLAGS_AUTHENTICATION_CLIENT |
                                         G_DBUS_CONNECTION_FLAGS_DELAY_MESSAGE_PROCESSING,
                                     NULL, NULL, error);
}

gboolean
fl_service_run (const FlDtm *dtm, int fd, GError **error)
{
  static const GDBusInterfaceVTable vtable = { on_method_call };
  g_autoptr (GMainLoop) loop = g_main_loop_new (NULL, FALSE);

  /* Errors from the frame are recognised only once the domain is registered. */
  fl_error_quark ();
  service.connection = connect_to_frame (fd, error);
  if (service.connection == NULL ||
      !g_dbus_connection_register_object (service.connection, FL_DTM_PATH,
                                          (GDBusInterfaceInfo *) &fl_dtm1_interface, &vtable, NULL,
                                          NULL, error))
    return FALSE;

  service.dtm = dtm;
  service.threads = g_thread_pool_new (run_call, NULL, -1, FALSE, NULL);
  service.running = g_hash_table_new (g_str_hash, g_str_equal);
  service.instances = g_hash_table_new_full (g_int64_hash, g_int64_equal, g_free,
                                             (GDestroyNotify) fl_instance_free);
  g_signal_connect_swapped (service.connection, "closed", G_CALLBACK (g_main_loop_quit), loop);
  g_dbus_connection_start_message_processing (service.connection);
  g_main_loop_run (loop);

  /* With the frame gone, nobody else would end a hook that hangs. */
  alarm (EXIT_DEADLINE_S);
  cancel (NULL);
  g_thread_pool_free (service.threads, FALSE, TRUE);
  g_hash_table_unref (service.instances);
  return TRUE;
}
