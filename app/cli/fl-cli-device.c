/* The verbs that visit devices. */
#include "fl-cli.h"

#include <glib/gi18n.h>

void
fl_cli_tell_notices (const FlResult *result)
{
  for (guint i = 0; i < result->report->notices->len; i++)
    fl_tell ("%s: %s", result->node->tag, (char *) result->report->notices->pdata[i]);
}

static void
add_change (FlCli *cli, FlTable *table, GVariantBuilder *list, const char *tag,
            const FlChange *change)
{
  gboolean compared = change->state == FL_CHANGE_DIFFERS;
  const char *other = cli->from != NULL ? cli->from : cli->snapshot;

  if (table->len == 0)
    fl_table_add (table, _ ("Tag"), _ ("Item"), compared ? _ ("Project") : _ ("Old"),
                  !compared       ? _ ("New")
                  : other != NULL ? other
                                  : _ ("Device"),
                  _ ("Result"), NULL);
  fl_table_add (table, tag, change->item->id, change->old_text, change->new_text,
                fl_change_state_label (change->state), change->reason);

  g_variant_builder_open (list, G_VARIANT_TYPE_VARDICT);
  fl_json_add_text (list, "item", change->item->id);
  fl_json_add (list, compared ? "project" : "old", change->old_value);
  fl_json_add (list, compared ? "device" : "new", change->new_value);
  fl_json_add_text (list, "result", fl_change_state_name (change->state));
  fl_json_add_text (list, "reason", change->reason);
  g_variant_builder_close (list);
}

static void
print_changes (FlCli *cli, const FlResult *result)
{
  g_autoptr (FlTable) table = fl_table_new ();
  g_auto (GVariantBuilder) list = FL_JSON_LIST;
  g_auto (GVariantBuilder) object = FL_JSON_OBJECT;

  fl_cli_tell_notices (result);
  for (guint i = 0; i < result->changes->len; i++)
    add_change (cli, table, &list, result->node->tag, result->changes->pdata[i]);

  fl_json_add_text (&object, "tag", result->node->tag);
  fl_json_add (&object, "changes", g_variant_builder_end (&list));
  if (cli->json)
    fl_json_print (&object);
  else if (result->changes->len == 0)
    fl_tell (_ ("%s: no differences"), result->node->tag);
  else
    fl_table_print (table);
}

gboolean
fl_cli_report (FlCli *cli, FlResult *taken, GError **error)
{
  g_autoptr (FlResult) result = taken;

  if (result == NULL)
    return FALSE;
  print_changes (cli, result);
  return fl_result_check (result, error);
}

static gboolean
has_id (gconstpointer a, gconstpointer b)
{
  return ((const FlNode *) a)->id == ((const FlNode *) b)->id;
}

/* Takes @nodes. A node whose DTM is missing counts as a device, so that it is reported. */
static void
take_devices (GPtrArray *devices, GPtrArray *nodes, gboolean may_repeat)
{
  gsize count;
  g_autofree FlNode **list = (FlNode **) g_ptr_array_steal (nodes, &count);

  g_ptr_array_unref (nodes);
  for (gsize i = 0; i < count; i++)
    {
      const FlDtmInfo *info = fl_catalog_find (list[i]->type, NULL);

      if ((info == NULL || info->requires != NULL) &&
          !(may_repeat && g_ptr_array_find_with_equal_func (devices, list[i], has_id, NULL)))
        g_ptr_array_add (devices, list[i]);
      else
        fl_node_free (list[i]);
    }
}

static GPtrArray *
select_devices (FlCli *cli, GError **error)
{
  g_autoptr (GPtrArray) devices = g_ptr_array_new_with_free_func ((GDestroyNotify) fl_node_free);
  const char *const *tag = cli->arguments;

  do
    {
      g_autoptr (FlNode) top =
          *tag != NULL ? fl_project_find_node (cli->project, *tag, error) : NULL;
      GPtrArray *nodes =
          *tag != NULL && top == NULL
              ? NULL
              : fl_project_list_nodes (cli->project, top ? top->id : FL_NO_NODE, TRUE, error);

      if (nodes == NULL)
        return NULL;
      if (top != NULL)
        g_ptr_array_insert (nodes, 0, g_steal_pointer (&top));
      take_devices (devices, nodes, tag != cli->arguments);
    }
  while (*tag != NULL && *++tag != NULL);
  return g_steal_pointer (&devices);
}

/* What the work on each of several devices shares. */
typedef struct
{
  FlCli *cli;
  const char *const *items;
  /* Printed at the end. */
  FlTable *table;
  FlSource source;
} Batch;

static void
complain_about (FlCli *cli, const FlNode *node, const GError *error)
{
  /* One Ctrl+C is one message, however many devices it concerns. */
  if (error->code == FL_ERROR_CANCELLED && g_cancellable_is_cancelled (cli->job.cancellable) &&
      cli->status >= FL_EXIT_BAD_INPUT)
    return;
  g_free (cli->subject);
  cli->subject = g_strdup (node->tag);
  fl_cli_complain (cli, error);
}

static void
on_transferred (const FlNode *node, FlResult *result, const GError *error, gpointer data)
{
  FlCli *cli = ((Batch *) data)->cli;
  g_autoptr (GError) failure = NULL;

  if (result == NULL)
    {
      complain_about (cli, node, error);
      return;
    }
  print_changes (cli, result);
  for (guint i = 0; i < result->changes->len; i++)
    {
      FlChangeState state = ((FlChange *) result->changes->pdata[i])->state;

      if (state == FL_CHANGE_DIFFERS || state == FL_CHANGE_MODIFIED)
        cli->status = MAX (cli->status, FL_EXIT_DIFFERENT);
    }
  if (!fl_result_check (result, &failure))
    complain_about (cli, node, failure);
}

static gboolean
find_source (Batch *self, GError **error)
{
  FlCli *cli = self->cli;
  g_autoptr (FlNode) node =
      cli->from != NULL ? fl_project_find_node (cli->project, cli->from, error) : NULL;

  if (cli->from != NULL && node == NULL)
    return FALSE;
  self->source = (FlSource){ cli->snapshot, node != NULL ? node->id : FL_NO_NODE };
  return cli->from == NULL || cli->snapshot == NULL || fl_cli_fail_usage (cli, error);
}

/* One device's failure does not keep the others from their turn. */
static gboolean
for_each_device (FlCli *cli, FlBulkFunc operation, FlBulkDoneFunc done, GError **error)
{
  g_auto (GStrv) items = cli->items != NULL ? g_strsplit (cli->items, ",", -1) : NULL;
  g_autoptr (FlTable) table = fl_table_new ();
  Batch batch = { cli, (const char *const *) items, table };
  g_autoptr (GPtrArray) devices = find_source (&batch, error) ? select_devices (cli, error) : NULL;

  if (devices == NULL)
    return FALSE;
  if (devices->len == 0)
    fl_tell ("%s", _ ("There are no devices there yet; scan --adopt finds them."));
  fl_project_for_each (cli->project, &cli->job, devices, operation, done, &batch);
  fl_table_print (table);
  return TRUE;
}

static FlResult *
upload (FlProject *project, FlJob *job, gint64 node, gpointer data, GError **error)
{
  return fl_project_upload (project, job, node, ((Batch *) data)->items, error);
}

static FlResult *
download (FlProject *project, FlJob *job, gint64 node, gpointer data, GError **error)
{
  return fl_project_download (project, job, node, ((Batch *) data)->items, error);
}

static FlResult *
compare (FlProject *project, FlJob *job, gint64 node, gpointer data, GError **error)
{
  const Batch *batch = data;

  if (batch->cli->from == NULL && batch->cli->snapshot == NULL)
    return fl_project_compare (project, job, node, error);
  return fl_project_compare_with (project, job, node, &batch->source, error);
}

static FlResult *
sweep (FlProject *project, FlJob *job, gint64 node, gpointer data, GError **error)
{
  return fl_project_sweep (project, job, node, error);
}

static FlResult *
copy (FlProject *project, FlJob *job, gint64 node, gpointer data, GError **error)
{
  const Batch *batch = data;

  return fl_project_take_from (project, job, node, &batch->source, batch->items, error);
}

static FlResult *
read_live (FlProject *project, FlJob *job, gint64 node, gpointer data, GError **error)
{
  return fl_project_read_live (project, job, node, error);
}

gboolean
fl_cli_upload (FlCli *cli, GError **error)
{
  return for_each_device (cli, upload, on_transferred, error);
}

gboolean
fl_cli_download (FlCli *cli, GError **error)
{
  return for_each_device (cli, download, on_transferred, error);
}

gboolean
fl_cli_compare (FlCli *cli, GError **error)
{
  return for_each_device (cli, compare, on_transferred, error);
}

gboolean
fl_cli_sweep (FlCli *cli, GError **error)
{
  return for_each_device (cli, sweep, on_transferred, error);
}

gboolean
fl_cli_copy (FlCli *cli, GError **error)
{
  if (cli->from == NULL && cli->snapshot == NULL)
    return fl_cli_fail_usage (cli, error);
  return for_each_device (cli, copy, on_transferred, error);
}

gboolean
fl_cli_exchange (FlCli *cli, GError **error)
{
  g_autoptr (FlNode) node = fl_cli_find (cli, cli->arguments[0], error);

  return node != NULL &&
         fl_cli_report (cli, fl_project_exchange (cli->project, &cli->job, node->id, error), error);
}

/* A NULL @report stands for a device that was not reached. */
static void
add_health (FlCli *cli, FlTable *table, const char *tag, const FlReport *report)
{
  FlHealth health = report != NULL ? report->health : FL_HEALTH_UNKNOWN;
  g_autoptr (GVariant) conditions = g_variant_ref_sink (
      g_variant_new_strv (report != NULL ? (const char *const *) report->conditions->pdata : NULL,
                          report != NULL ? report->conditions->len : 0));
  g_autofree const char **texts = g_variant_get_strv (conditions, NULL);
  g_autofree char *joined = g_strjoinv ("; ", (GStrv) texts);
  g_auto (GVariantBuilder) object = FL_JSON_OBJECT;

  if (!cli->json)
    {
      if (table->len == 0)
        fl_table_add (table, _ ("Tag"), _ ("Health"), _ ("Status"));
      fl_table_add (table, tag, fl_health_label (health), joined);
      return;
    }
  fl_json_add_text (&object, "tag", tag);
  fl_json_add_text (&object, "health", fl_health_name (health));
  fl_json_add (&object, "conditions", conditions);
  fl_json_print (&object);
}

static void
on_status (const FlNode *node, FlResult *result, const GError *error, gpointer data)
{
  Batch *batch = data;

  add_health (batch->cli, batch->table, node->tag, result != NULL ? result->report : NULL);
  if (result == NULL)
    complain_about (batch->cli, node, error);
}

gboolean
fl_cli_status (FlCli *cli, GError **error)
{
  return for_each_device (cli, read_live, on_status, error);
}

gboolean
fl_cli_run (FlCli *cli, GError **error)
{
  g_autoptr (FlNode) node = fl_cli_find (cli, cli->arguments[0], error);
  g_autoptr (FlTable) table = fl_table_new ();
  g_autoptr (FlResult) result = NULL;

  if (node != NULL)
    result = fl_project_run (cli->project, &cli->job, node->id, cli->arguments[1],
                             cli->arguments + 2, error);
  if (result == NULL)
    return FALSE;
  fl_cli_tell_notices (result);
  add_health (cli, table, node->tag, result->report);
  fl_table_print (table);
  return TRUE;
}
