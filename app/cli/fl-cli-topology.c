/* The verbs that build and show the topology. */
#include "fl-adapters.h"
#include "fl-cli.h"

#include <glib/gi18n.h>

gboolean
fl_cli_new (FlCli *cli, GError **error)
{
  cli->project = fl_project_create (cli->arguments[0], NULL, error);
  return cli->project != NULL;
}

static gboolean
find_parent (FlCli *cli, gint64 *parent, GError **error)
{
  g_autoptr (FlNode) node =
      cli->parent != NULL ? fl_project_find_node (cli->project, cli->parent, error) : NULL;

  *parent = node != NULL ? node->id : FL_NO_NODE;
  return cli->parent == NULL || node != NULL;
}

gboolean
fl_cli_add (FlCli *cli, GError **error)
{
  g_autoptr (FlResult) result = NULL;
  gint64 parent;

  if (find_parent (cli, &parent, error))
    result = fl_project_add (cli->project, &cli->job, cli->arguments[0], cli->arguments[1], parent,
                             cli->arguments + 2, error);
  return result != NULL;
}

gboolean
fl_cli_remove (FlCli *cli, GError **error)
{
  g_autoptr (FlNode) node = fl_cli_find (cli, cli->arguments[0], error);

  return node != NULL && fl_project_remove (cli->project, &cli->job, node->id, error);
}

gboolean
fl_cli_rename (FlCli *cli, GError **error)
{
  g_autoptr (FlNode) node = fl_cli_find (cli, cli->arguments[0], error);

  return node != NULL &&
         fl_project_rename (cli->project, &cli->job, node->id, cli->arguments[1], error);
}

gboolean
fl_cli_move (FlCli *cli, GError **error)
{
  g_autoptr (FlNode) node = fl_cli_find (cli, cli->arguments[0], error);
  gint64 parent;

  return node != NULL && find_parent (cli, &parent, error) &&
         fl_project_move (cli->project, &cli->job, node->id, parent, error);
}

static void
add_tree_row (FlTable *table, GVariantBuilder *list, const FlNode *node, GPtrArray *above)
{
  const FlNode *parent = above->len > 0 ? above->pdata[above->len - 1] : NULL;
  g_autofree char *indented = g_strdup_printf ("%*s%s", 2 * (int) above->len, "", node->tag);
  g_autofree char *address = fl_value_to_text (node->address);

  fl_table_add (table, indented, node->type, address, fl_node_get_remark (node));
  g_variant_builder_open (list, G_VARIANT_TYPE_VARDICT);
  fl_json_add_text (list, "tag", node->tag);
  fl_json_add_text (list, "type", node->type);
  fl_json_add_text (list, "parent", parent != NULL ? parent->tag : NULL);
  fl_json_add (list, "address", node->address);
  fl_json_add (list, "differs", g_variant_new_boolean (node->differs));
  fl_json_add (list, "modified", g_variant_new_boolean (node->modified));
  fl_json_add (list, "unknown", g_variant_new_boolean (node->unknown));
  g_variant_builder_close (list);
}

gboolean
fl_cli_tree (FlCli *cli, GError **error)
{
  g_autoptr (GPtrArray) nodes = fl_project_list_nodes (cli->project, FL_NO_NODE, TRUE, error);
  g_autoptr (GPtrArray) above = g_ptr_array_new ();
  g_autoptr (FlTable) table = fl_table_new ();
  g_auto (GVariantBuilder) list = FL_JSON_LIST;

  if (nodes == NULL)
    return FALSE;
  fl_table_add (table, _ ("Tag"), _ ("Type"), _ ("Address"), NULL);
  for (guint i = 0; i < nodes->len; i++)
    {
      FlNode *node = nodes->pdata[i];

      while (above->len > 0 && ((FlNode *) above->pdata[above->len - 1])->id != node->parent)
        g_ptr_array_remove_index (above, above->len - 1);
      add_tree_row (table, &list, node, above);
      g_ptr_array_add (above, node);
    }
  fl_cli_print (cli, table, "nodes", &list);
  return TRUE;
}

static void
tell_found (FlJob *job, const FlFound *device)
{
  g_autofree char *address = fl_value_to_text (device->address);

  fl_tell (_ ("Found at %s: %s"), address != NULL ? address : "?", device->summary);
}

static void
add_found_row (FlTable *table, GVariantBuilder *list, const FlFound *device)
{
  g_autofree char *address = fl_value_to_text (device->address);

  fl_table_add (table, address, device->tag, device->summary, device->node,
                device->match == FL_MATCH_UNEXPECTED && device->node != NULL
                    ? _ ("Added")
                    : fl_match_label (device->match));
  g_variant_builder_open (list, G_VARIANT_TYPE_VARDICT);
  fl_json_add (list, "address", device->address);
  fl_json_add_text (list, "tag", device->tag);
  fl_json_add_text (list, "type", device->type);
  fl_json_add_text (list, "node", device->node);
  fl_json_add_text (list, "match", fl_match_name (device->match));
  fl_json_add (list, "identity", fl_values_serialize (device->values));
  g_variant_builder_close (list);
}

static void
print_scan (FlCli *cli, FlTable *table, GVariantBuilder *devices, GPtrArray *missing)
{
  g_auto (GVariantBuilder) object = FL_JSON_OBJECT;

  for (guint i = 0; i < missing->len; i++)
    fl_table_add (table, NULL, NULL, NULL, missing->pdata[i], _ ("Missing"));
  fl_json_add (&object, "devices", g_variant_builder_end (devices));
  fl_json_add (&object, "missing",
               g_variant_new_strv ((const char *const *) missing->pdata, missing->len));
  if (cli->json)
    fl_json_print (&object);
  else
    fl_table_print (table);
}

gboolean
fl_cli_scan (FlCli *cli, GError **error)
{
  g_autoptr (FlNode) node = fl_cli_find (cli, cli->arguments[0], error);
  g_autoptr (FlTable) table = fl_table_new ();
  g_auto (GVariantBuilder) list = FL_JSON_LIST;
  g_autoptr (FlResult) result = NULL;

  cli->job.found = tell_found;
  if (node != NULL)
    result =
        fl_project_scan (cli->project, &cli->job, node->id, cli->addresses, cli->thorough, error);
  if (result == NULL)
    return FALSE;

  fl_cli_tell_notices (result);
  fl_table_add (table, _ ("Address"), _ ("Tag"), _ ("Device"), _ ("In the project as"),
                _ ("Against the plan"));
  for (guint i = 0; i < result->found->len; i++)
    {
      if (cli->adopt &&
          !fl_project_adopt (cli->project, &cli->job, node->id, result->found->pdata[i], error))
        return FALSE;
      add_found_row (table, &list, result->found->pdata[i]);
    }
  print_scan (cli, table, &list, result->missing);
  return TRUE;
}

gboolean
fl_cli_catalog (FlCli *cli, GError **error)
{
  const GPtrArray *catalog = fl_catalog_list ();
  g_autoptr (FlTable) table = fl_table_new ();
  g_auto (GVariantBuilder) list = FL_JSON_LIST;

  if (!g_str_equal (cli->arguments[0], "list"))
    return fl_cli_fail_usage (cli, error);
  fl_table_add (table, _ ("Type"), _ ("Name"), _ ("For"));
  for (guint i = 0; i < catalog->len; i++)
    {
      const FlDtmInfo *info = catalog->pdata[i];

      fl_table_add (table, info->type, info->name, info->comment);
      g_variant_builder_open (&list, G_VARIANT_TYPE_VARDICT);
      fl_json_add_text (&list, "type", info->type);
      fl_json_add_text (&list, "name", info->name);
      fl_json_add_text (&list, "requires", info->requires);
      fl_json_add_text (&list, "provides", info->provides);
      g_variant_builder_close (&list);
    }
  fl_cli_print (cli, table, "types", &list);
  return TRUE;
}

gboolean
fl_cli_adapters (FlCli *cli, GError **error)
{
  g_autoptr (GPtrArray) adapters = fl_adapters_list ();
  g_autoptr (FlTable) table = fl_table_new ();
  g_auto (GVariantBuilder) list = FL_JSON_LIST;

  fl_table_add (table, _ ("Name"), _ ("Port"));
  for (guint i = 0; i < adapters->len; i++)
    {
      const FlAdapter *adapter = adapters->pdata[i];

      fl_table_add (table, adapter->name, adapter->path);
      g_variant_builder_open (&list, G_VARIANT_TYPE_VARDICT);
      fl_json_add_text (&list, "name", adapter->name);
      fl_json_add_text (&list, "port", adapter->path);
      g_variant_builder_close (&list);
    }
  if (adapters->len == 0)
    fl_tell ("%s", _ ("No serial adapter is plugged in."));
  fl_cli_print (cli, table, "adapters", &list);
  return TRUE;
}
