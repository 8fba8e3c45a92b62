/* The verbs for host channels, snapshots, clones and undo. */
#include "fl-cli.h"

#include <glib/gi18n.h>

/* Whether the call is @action with between @least and @most further words. */
static gboolean
is_call (FlCli *cli, const char *action, guint least, guint most)
{
  guint count = g_strv_length ((GStrv) cli->arguments) - 1;

  return g_str_equal (cli->arguments[0], action) && count >= least && count <= most;
}

static gboolean
list_host_channels (FlCli *cli, GError **error)
{
  g_autoptr (GPtrArray) channels = fl_project_list_host_channels (cli->project, error);
  g_autoptr (FlTable) table = fl_table_new ();
  g_auto (GVariantBuilder) list = FL_JSON_LIST;

  if (channels == NULL)
    return FALSE;
  fl_table_add (table, _ ("Host channel"), _ ("Meant for"), _ ("Assigned to"), _ ("Signal"));
  for (guint i = 0; i < channels->len; i++)
    {
      const FlHostChannel *channel = channels->pdata[i];

      fl_table_add (table, channel->name, channel->wanted_tag, channel->tag, channel->signal);
      g_variant_builder_open (&list, G_VARIANT_TYPE_VARDICT);
      fl_json_add_text (&list, "name", channel->name);
      fl_json_add_text (&list, "meant_for", channel->wanted_tag);
      fl_json_add_text (&list, "tag", channel->tag);
      fl_json_add_text (&list, "signal", channel->signal);
      g_variant_builder_close (&list);
    }
  fl_cli_print (cli, table, "channels", &list);
  return TRUE;
}

gboolean
fl_cli_channel (FlCli *cli, GError **error)
{
  const char *const *words = cli->arguments;
  g_autoptr (FlNode) node = NULL;

  if (is_call (cli, "list", 0, 0))
    return list_host_channels (cli, error);
  if (is_call (cli, "match", 0, 0))
    return fl_project_match_host_channels (cli->project, &cli->job, error) &&
           list_host_channels (cli, error);
  if (is_call (cli, "add", 1, 2))
    return fl_project_add_host_channel (cli->project, &cli->job, words[1], words[2], error);
  if (is_call (cli, "release", 1, 1) || is_call (cli, "remove", 1, 1))
    return fl_project_release_host_channel (cli->project, &cli->job, words[1],
                                            g_str_equal (words[0], "remove"), error);
  if (!is_call (cli, "assign", 2, 3))
    return fl_cli_fail_usage (cli, error);
  node = fl_cli_find (cli, words[2], error);
  return node != NULL &&
         fl_project_assign (cli->project, &cli->job, words[1], node->id, words[3], error);
}

gboolean
fl_cli_snapshot (FlCli *cli, GError **error)
{
  g_autoptr (FlTable) table = fl_table_new ();
  g_auto (GVariantBuilder) list = FL_JSON_LIST;
  g_autoptr (FlValues) snapshots = NULL;
  g_autofree const char **names = NULL;

  if (is_call (cli, "take", 1, 1) || is_call (cli, "remove", 1, 1))
    return fl_project_change_snapshot (cli->project, &cli->job, cli->arguments[1],
                                       g_str_equal (cli->arguments[0], "take"), error);
  if (!is_call (cli, "list", 0, 0))
    return fl_cli_fail_usage (cli, error);
  snapshots = fl_project_list_snapshots (cli->project, error);
  if (snapshots == NULL)
    return FALSE;

  names = fl_values_list (snapshots);
  fl_table_add (table, _ ("Name"), _ ("Time"));
  for (const char **name = names; *name != NULL; name++)
    {
      fl_table_add (table, *name, fl_values_get_text (snapshots, *name));
      g_variant_builder_open (&list, G_VARIANT_TYPE_VARDICT);
      fl_json_add_text (&list, "name", *name);
      fl_json_add (&list, "time", fl_values_get (snapshots, *name));
      g_variant_builder_close (&list);
    }
  fl_cli_print (cli, table, "snapshots", &list);
  return TRUE;
}

gboolean
fl_cli_clone (FlCli *cli, GError **error)
{
  g_autoptr (FlNode) node = fl_cli_find (cli, cli->arguments[0], error);
  g_autoptr (FlNode) parent = node != NULL && cli->parent != NULL
                                  ? fl_project_find_node (cli->project, cli->parent, error)
                                  : NULL;
  g_autoptr (FlResult) result = NULL;

  if (node != NULL && (cli->parent == NULL || parent != NULL))
    result = fl_project_clone (cli->project, &cli->job, node->id, cli->arguments[1],
                               parent != NULL ? parent->id : node->parent, error);
  return result != NULL;
}

static gboolean
turn (FlCli *cli, gboolean redo, GError **error)
{
  g_autoptr (GPtrArray) results = fl_project_undo (cli->project, &cli->job, redo, error);

  while (results != NULL && results->len > 0)
    fl_cli_report (cli, g_ptr_array_steal_index (results, 0), NULL);
  return results != NULL;
}

gboolean
fl_cli_undo (FlCli *cli, GError **error)
{
  return turn (cli, FALSE, error);
}

gboolean
fl_cli_redo (FlCli *cli, GError **error)
{
  return turn (cli, TRUE, error);
}
