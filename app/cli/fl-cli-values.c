/* The verbs that show and change one node's values. */
#include "fl-cli.h"
#include "fl-input.h"

#include <glib/gi18n.h>

static void
add_value (FlTable *table, GVariantBuilder *object, const FlItem *item, FlValues *values,
           const char *doubt)
{
  GVariant *value = fl_values_get (values, item->id);
  const FlChoice *choice = fl_item_find_choice (item, value);
  const char *unit = value != NULL ? fl_item_get_unit (item, values) : NULL;
  g_autofree char *text = fl_value_to_text (value);
  GVariantBuilder entry = FL_JSON_OBJECT;

  fl_table_add (table, item->id, text != NULL ? text : "—", unit, doubt);
  fl_json_add (&entry, "value", value);
  fl_json_add_text (&entry, "unit", unit);
  if (choice != NULL && choice->code >= 0)
    fl_json_add (&entry, "code", g_variant_new_int64 (choice->code));
  if (doubt != NULL)
    fl_json_add_text (&entry, "doubt", doubt);
  fl_json_add (object, item->id, g_variant_builder_end (&entry));
}

static void
print_values (FlCli *cli, const FlResult *result, const char *const *names, gboolean online)
{
  g_autoptr (FlValues) printed = fl_values_new ();
  g_autoptr (FlTable) table = fl_table_new ();
  g_auto (GVariantBuilder) values = FL_JSON_OBJECT;
  g_auto (GVariantBuilder) object = FL_JSON_OBJECT;

  fl_table_add (table, _ ("Name"), _ ("Value"), _ ("Unit"), NULL);
  for (const char *const *name = names; *name != NULL; name++)
    {
      const FlItem *item = fl_model_find_item (result->model, *name);
      gboolean from_device = online && !(item->flags & FL_ITEM_LOCAL);
      const char *doubt = fl_values_get_text (result->report->doubts, *name);

      if (!online && (item->flags & FL_ITEM_LIVE))
        doubt = _ ("online only");
      else if (!online && fl_values_get (result->dataset->unknown, *name) != NULL)
        doubt = _ ("unknown in the device");
      if (fl_values_get (printed, *name) == NULL)
        add_value (table, &values, item,
                   from_device ? result->report->values : result->dataset->values, doubt);
      fl_values_set_text (printed, *name, "");
    }

  fl_json_add (&object, "values", g_variant_builder_end (&values));
  if (cli->json)
    fl_json_print (&object);
  else
    fl_table_print (table);
}

gboolean
fl_cli_get (FlCli *cli, GError **error)
{
  g_autoptr (FlNode) node = fl_cli_find (cli, cli->arguments[0], error);
  const char *const *names = cli->arguments[1] != NULL ? cli->arguments + 1 : NULL;
  g_autoptr (FlResult) result = NULL;
  g_autofree const char **all = NULL;

  if (node != NULL)
    result = cli->online ? fl_project_read (cli->project, &cli->job, node->id, names, error)
                         : fl_project_describe (cli->project, &cli->job, node->id, error);
  if (result == NULL || !fl_items_check (result->model, names, error))
    return FALSE;

  all = fl_model_list (result->model, fl_item_is_shown);
  fl_cli_tell_notices (result);
  print_values (cli, result, names != NULL ? names : all, cli->online);
  return fl_result_check (result, error);
}

gboolean
fl_cli_set (FlCli *cli, GError **error)
{
  g_autoptr (FlNode) node = fl_cli_find (cli, cli->arguments[0], error);

  return node != NULL &&
         fl_cli_report (cli,
                        (cli->online ? fl_project_write : fl_project_edit) (
                            cli->project, &cli->job, node->id, cli->arguments + 1, error),
                        error);
}

static char *
describe_input (const FlItem *item)
{
  g_autofree char *limits = fl_item_format_limits (item);
  GString *text = g_string_new (limits);
  guint count = 0;

  for (const FlChoice *choice = item->choices; choice != NULL && choice->key != NULL; choice++)
    if (count++ < 6)
      g_string_append_printf (text, count > 1 ? "|%s" : "%s", choice->key);
  if (count > 6)
    g_string_append (text, "|…");
  if (item->max_length > 0)
    g_string_append_printf (text, _ ("up to %u characters"), item->max_length);
  if (item->unit != NULL)
    g_string_append_printf (text, limits != NULL ? " %s" : "%s", item->unit);
  return g_string_free (text, FALSE);
}

static void
add_description (FlTable *table, GVariantBuilder *list, const char *name, const char *kind,
                 const char *label, const FlItem *item)
{
  gboolean is_argument = item != NULL && (item->flags & FL_ITEM_ARGUMENT);
  g_autofree char *input = item != NULL ? describe_input (item) : NULL;
  g_autofree char *indented = g_strconcat (is_argument ? "  " : "", name, NULL);

  fl_table_add (table, indented, _ (kind), label, input);
  g_variant_builder_open (list, G_VARIANT_TYPE_VARDICT);
  fl_json_add_text (list, "name", name);
  fl_json_add_text (list, "kind", kind);
  fl_json_add_text (list, "label", label);
  fl_json_add_text (list, "group", item != NULL ? item->group : NULL);
  g_variant_builder_close (list);
}

static const char *
kind_of (const FlItem *item)
{
  if (item->flags & FL_ITEM_LIVE)
    return N_ ("live");
  if (item->flags & FL_ITEM_LOCAL)
    return N_ ("setting");
  return item->flags & FL_ITEM_WRITABLE ? N_ ("writable") : N_ ("read-only");
}

gboolean
fl_cli_describe (FlCli *cli, GError **error)
{
  g_autoptr (FlNode) node = fl_cli_find (cli, cli->arguments[0], error);
  g_autoptr (FlResult) result =
      node != NULL ? fl_project_describe (cli->project, &cli->job, node->id, error) : NULL;
  g_autoptr (FlTable) table = fl_table_new ();
  g_auto (GVariantBuilder) list = FL_JSON_LIST;
  FlItem **items;

  if (result == NULL)
    return FALSE;
  items = (FlItem **) result->model->items->pdata;
  fl_table_add (table, _ ("Name"), _ ("Kind"), _ ("Label"), _ ("Takes"));
  for (guint i = 0; i < result->model->items->len; i++)
    if (fl_item_is_shown (items[i]))
      add_description (table, &list, items[i]->id, kind_of (items[i]), items[i]->label, items[i]);

  for (guint f = 0; f < result->model->functions->len; f++)
    {
      const FlFunction *function = result->model->functions->pdata[f];

      add_description (table, &list, function->id, N_ ("function"), function->label, NULL);
      for (guint i = 0; i < result->model->items->len; i++)
        if (fl_model_find_argument (result->model, function->id, items[i]->id) == items[i])
          add_description (table, &list, items[i]->id, N_ ("argument"), items[i]->label, items[i]);
    }
  fl_cli_print (cli, table, "items", &list);
  return TRUE;
}
