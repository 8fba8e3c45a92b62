/* The project's rules, and applying them and the user's role to each operation. */
#include "fl-input.h"
#include "fl-project-private.h"

#include <glib/gi18n-lib.h>

#define OPERATOR_ITEMS "operator_items."

static FlModel *
describe_rules (void)
{
  static const FlChoice needs[] = { { "optional", N_ ("Optional"), -1 },
                                    { "required", N_ ("Required"), -1 },
                                    { NULL } };
  // clang-format off
  static const FlItem items[] = {
    { "phase", N_("Operation phase"), "rules", FL_ITEM_CHOICE, FL_ITEM_WRITABLE,
      N_("Engineering reaches no device. Runtime allows only the operators' items to change."),
      .initial = "service", .choices = fl_phases },
    { "comments", N_("Comments on changes"), "rules", FL_ITEM_CHOICE, FL_ITEM_WRITABLE,
      .initial = "optional", .choices = needs },
  };
  // clang-format on
  const GPtrArray *catalog = fl_catalog_list ();
  FlModel *model = fl_model_new ();

  for (gsize i = 0; i < G_N_ELEMENTS (items); i++)
    fl_model_add_item (model, &items[i], GETTEXT_PACKAGE);
  for (guint i = 0; i < catalog->len; i++)
    {
      const FlDtmInfo *info = catalog->pdata[i];
      g_autofree char *id = g_strconcat (OPERATOR_ITEMS, info->type, NULL);
      g_autofree char *label = g_strdup_printf (_ ("Operators' items: %s"), info->name);

      if (info->requires != NULL)
        fl_model_add_item (model,
                           &(FlItem){ id, label, "rules", FL_ITEM_TEXT, FL_ITEM_WRITABLE,
                                      _ ("Item names, with commas between."), .initial = "" },
                           NULL);
    }
  return model;
}

FlValues *
fl_project_get_rules (FlProject *self, FlModel **model, GError **error)
{
  g_autoptr (FlModel) described = describe_rules ();
  FlValues *rules = fl_store_get_settings (self->store, error);

  for (guint i = 0; rules != NULL && i < described->items->len; i++)
    {
      const FlItem *item = described->items->pdata[i];

      if (fl_values_get (rules, item->id) == NULL)
        fl_values_set_text (rules, item->id, item->initial);
    }
  if (rules != NULL && model != NULL)
    *model = g_steal_pointer (&described);
  return rules;
}

/* A phase that this version does not know allows the least. */
static FlPhase
phase_of (FlValues *rules)
{
  const FlChoice *phase =
      fl_item_find_choice (&(FlItem){ .choices = fl_phases }, fl_values_get (rules, "phase"));

  return phase != NULL ? (FlPhase) (phase - fl_phases) : FL_PHASE_ENGINEERING;
}

gboolean
fl_project_refuse (FlProject *self, FlJob *job, gint64 id, const char *what, const GError *reason,
                   GError **error)
{
  g_autoptr (FlNode) node = id != FL_NO_NODE ? fl_store_get_node (self->store, id, NULL) : NULL;

  /* A project on a read-only share cannot record it, but the refusal stands. */
  fl_project_audit_now (
      self, job,
      &(FlEvent){ "refused", node != NULL ? node->tag : NULL, what, .detail = reason->message },
      NULL);
  g_propagate_error (error, g_error_copy (reason));
  return FALSE;
}

static gboolean
permit (FlProject *self, FlJob *job, FlUse use, gint64 node, const char *item, GError **error)
{
  g_autoptr (FlValues) rules = fl_project_get_rules (self, NULL, error);
  g_autoptr (GError) refusal = NULL;
  FlRole role;

  if (rules == NULL || !fl_project_get_role (self, &role, error))
    return FALSE;
  if (fl_role_check (&role, phase_of (rules), use, &refusal))
    return !fl_use_changes (use) ||
           g_strcmp0 (fl_values_get_text (rules, "comments"), "required") != 0 ||
           fl_job_need_comment (job, error);

  if (item != NULL)
    g_prefix_error (&refusal, "%s: ", item);
  /* Live values are asked for again and again, and would flood the trail. */
  if (use != FL_USE_WATCH)
    return fl_project_refuse (self, job, node, fl_use_name (use), refusal, error);
  g_propagate_error (error, g_steal_pointer (&refusal));
  return FALSE;
}

gboolean
fl_project_permit (FlProject *self, FlJob *job, FlUse use, gint64 node, GError **error)
{
  return permit (self, job, use, node, NULL, error);
}

gboolean
fl_project_permit_items (FlProject *self, FlJob *job, FlUse use, const FlResult *visited,
                         const char *const *ids, GError **error)
{
  g_autofree char *rule = g_strconcat (OPERATOR_ITEMS, visited->node->type, NULL);
  g_autoptr (FlValues) rules = fl_project_get_rules (self, NULL, error);
  const char *listed = fl_values_get_text (rules, rule);
  g_auto (GStrv) adjustable = g_strsplit_set (listed != NULL ? listed : "", ", ", -1);
  gboolean permitted = rules != NULL;

  for (; permitted && *ids != NULL; ids++)
    {
      const FlItem *item = fl_model_find_item (visited->model, *ids);

      if (item->flags & FL_ITEM_LOCAL)
        permitted = permit (self, job, FL_USE_BUILD, visited->node->id, *ids, error);
      else if (!g_strv_contains ((const char *const *) adjustable, *ids))
        permitted = permit (self, job, use, visited->node->id, *ids, error);
      if (permitted && (item->flags & FL_ITEM_OEM))
        permitted = permit (self, job, FL_USE_OEM, visited->node->id, *ids, error);
    }
  return permitted;
}

/* A misspelt name would leave operators without the item, and nobody the wiser. */
static gboolean
check_operator_items (FlProject *self, FlJob *job, const char *type, const char *list,
                      GError **error)
{
  g_autoptr (FlResult) described = fl_project_describe_type (self, job, type, FL_NO_NODE, error);
  g_auto (GStrv) ids = g_strsplit_set (list, ", ", -1);

  for (char **id = ids; described != NULL && *id != NULL; id++)
    if (**id != '\0' && fl_model_need_item (described->model, *id, error) == NULL)
      return FALSE;
  return described != NULL;
}

gboolean
fl_project_set_rules (FlProject *self, FlJob *job, const char *const *assignments, GError **error)
{
  g_autoptr (FlModel) model = NULL;
  g_autoptr (FlValues) before = fl_project_get_rules (self, &model, error);
  g_autoptr (FlValues) changes =
      before != NULL ? fl_assignments_parse (model, NULL, assignments, error) : NULL;
  g_autofree const char **ids = changes != NULL ? fl_values_list (changes) : NULL;

  if (changes == NULL)
    return FALSE;
  for (const char **id = ids; *id != NULL; id++)
    if (!fl_project_permit (self, job,
                            g_str_equal (*id, "phase") ? FL_USE_SET_PHASE : FL_USE_ADMINISTER,
                            FL_NO_NODE, error) ||
        (g_str_has_prefix (*id, OPERATOR_ITEMS) &&
         !check_operator_items (self, job, *id + strlen (OPERATOR_ITEMS),
                                fl_values_get_text (changes, *id), error)))
      return FALSE;

  fl_store_begin (self->store);
  for (const char **id = ids; *id != NULL; id++)
    if (!fl_value_equal (fl_values_get (before, *id), fl_values_get (changes, *id)))
      {
        fl_store_put_setting (self->store, *id, fl_values_get (changes, *id));
        fl_project_audit (self, job,
                          &(FlEvent){ "rule", NULL, *id, fl_values_get (before, *id), NULL,
                                      fl_values_get (changes, *id) });
      }
  return fl_project_commit (self, FL_NO_NODE, error);
}
