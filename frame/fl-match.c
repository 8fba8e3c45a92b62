/* Holding what a scan found against the plan (IEC 62453-2, 6.2.3). */
#include "fl-visit.h"

#include <glib/gi18n-lib.h>

static const struct
{
  const char *name;
  const char *label;
} matches[] = {
  [FL_MATCH_UNEXPECTED] = { "unexpected", N_ ("Not in the project") },
  [FL_MATCH_PRESENT] = { "present", N_ ("As planned") },
  [FL_MATCH_OTHER_DEVICE] = { "other-device", N_ ("Another device") },
  [FL_MATCH_WRONG_TYPE] = { "wrong-type", N_ ("Wrong type") },
  [FL_MATCH_MOVED] = { "moved", N_ ("Moved") },
};

const char *
fl_match_name (FlMatch match)
{
  return matches[match].name;
}

const char *
fl_match_label (FlMatch match)
{
  return _ (matches[match].label);
}

/* Positive if the identities agree, negative if they differ, and 0 if the plan names none. */
static int
compare_identity (const FlResult *planned, const FlFound *found)
{
  int verdict = 0;

  for (guint i = 0; i < planned->model->items->len; i++)
    {
      const FlItem *item = planned->model->items->pdata[i];
      GVariant *expected = fl_values_get (planned->dataset->values, item->id);

      if (!(item->flags & FL_ITEM_IDENTITY) || expected == NULL)
        continue;
      if (!fl_value_equal (expected, fl_values_get (found->values, item->id)))
        return -1;
      verdict = 1;
    }
  return verdict;
}

static FlMatch
judge (const FlResult *planned, const FlFound *found)
{
  GVariant *type = fl_values_get (planned->dataset->values, FL_DEVICE_TYPE);

  if (type != NULL && !fl_value_equal (type, fl_values_get (found->values, FL_DEVICE_TYPE)))
    return FL_MATCH_WRONG_TYPE;
  return compare_identity (planned, found) < 0 ? FL_MATCH_OTHER_DEVICE : FL_MATCH_PRESENT;
}

/* A channel that names no addresses has looked everywhere. */
static gboolean
was_looked_for (const FlResult *scan, const FlNode *node)
{
  GVariant *scanned = fl_values_get (scan->report->values, "addresses");

  if (scanned == NULL || node->address == NULL ||
      !g_variant_is_of_type (node->address, G_VARIANT_TYPE_INT64))
    return TRUE;
  return g_variant_get_size (scanned) > 0 && g_variant_get_int64 (node->address) <= G_MAXUINT8 &&
         memchr (g_variant_get_data (scanned), (int) g_variant_get_int64 (node->address),
                 g_variant_get_size (scanned)) != NULL;
}

static void
match_node (FlResult *scan, const FlResult *planned)
{
  gboolean is_found = FALSE;

  for (guint i = 0; i < scan->found->len; i++)
    {
      FlFound *found = scan->found->pdata[i];

      if (found->address != NULL && fl_value_equal (found->address, planned->node->address))
        found->match = judge (planned, found);
      else if (found->node == NULL && compare_identity (planned, found) > 0)
        {
          found->match = FL_MATCH_MOVED;
          found->node = g_strdup (planned->node->tag);
        }
      else
        continue;
      is_found = TRUE;
    }
  if (!is_found && was_looked_for (scan, planned->node))
    g_ptr_array_add (scan->missing, g_strdup (planned->node->tag));
}

gboolean
fl_visit_match_plan (FlVisit *self, GError **error)
{
  g_autoptr (GPtrArray) children =
      fl_store_list_nodes (self->project->store, self->result->node->id, FALSE, error);

  for (guint i = 0; children != NULL && i < children->len; i++)
    {
      g_autoptr (FlResult) planned = fl_project_describe (
          self->project, self->job, ((FlNode *) children->pdata[i])->id, error);

      if (planned == NULL)
        return FALSE;
      match_node (self->result, planned);
    }
  return children != NULL;
}
