/* The rules of the topology, and changes to it. */
#include "fl-input.h"
#include "fl-project-private.h"

#include <glib/gi18n-lib.h>

gboolean
fl_project_check_tag (FlProject *self, const FlNode *node, const char *tag, GError **error)
{
  g_autoptr (FlNode) owner = fl_store_find_node (self->store, tag, NULL);

  if (!fl_name_check (tag, error))
    return FALSE;
  if (owner != NULL && owner->id != node->id)
    return fl_fail (error, FL_ERROR_INVALID, _ ("The tag “%s” is already in use"), owner->tag);
  return TRUE;
}

char *
fl_project_suggest_tag (FlProject *self, const char *wanted)
{
  GString *printable = g_string_new (NULL);
  g_autofree char *base = NULL;
  char *tag;

  for (const char *p = wanted; *p != '\0' && printable->len < FL_MAX_NAME / 2;
       p = g_utf8_next_char (p))
    if (!g_unichar_iscntrl (g_utf8_get_char (p)))
      g_string_append_unichar (printable, g_utf8_get_char (p));
  base = g_strstrip (g_string_free (printable, FALSE));

  tag = g_strdup (base);
  for (guint number = 2; !fl_project_check_tag (self, &(FlNode){ FL_NO_NODE }, tag, NULL); number++)
    {
      g_free (tag);
      tag = g_strdup_printf ("%s-%u", base, number);
    }
  return tag;
}

gboolean
fl_project_check_address (FlProject *self, const FlNode *node, GVariant *address, GError **error)
{
  g_autoptr (GPtrArray) siblings = NULL;

  if (node->parent == FL_NO_NODE || address == NULL)
    return TRUE;
  siblings = fl_store_list_nodes (self->store, node->parent, FALSE, error);
  for (guint i = 0; siblings != NULL && i < siblings->len; i++)
    {
      const FlNode *sibling = siblings->pdata[i];
      g_autofree char *text = fl_value_to_text (address);

      if (sibling->id != node->id && fl_value_equal (sibling->address, address))
        return fl_fail (error, FL_ERROR_INVALID, _ ("%s already has the address %s"), sibling->tag,
                        text);
    }
  return siblings != NULL;
}

static gboolean
check_no_cycle (FlProject *self, const FlNode *node, gint64 parent, GError **error)
{
  g_autoptr (GPtrArray) below = fl_store_list_nodes (self->store, node->id, TRUE, error);
  gboolean loops = parent == node->id;

  for (guint i = 0; below != NULL && i < below->len; i++)
    loops |= ((FlNode *) below->pdata[i])->id == parent;
  return below != NULL && (!loops || fl_fail (error, FL_ERROR_INVALID,
                                              _ ("%s cannot hang under itself"), node->tag));
}

gboolean
fl_project_check_parent (FlProject *self, const FlNode *node, gint64 parent, GError **error)
{
  g_autoptr (FlNode) above = NULL;
  const FlDtmInfo *channel, *child;

  if (parent == FL_NO_NODE)
    return TRUE;
  above = fl_store_get_node (self->store, parent, error);
  channel = above != NULL ? fl_catalog_find (above->type, error) : NULL;
  child = channel != NULL ? fl_catalog_find (node->type, error) : NULL;
  if (child == NULL)
    return FALSE;
  if (!fl_catalog_fits (channel, child))
    return fl_fail (error, FL_ERROR_INVALID, _ ("A %s cannot hang under %s, which is a %s"),
                    node->type, above->tag, above->type);
  return node->id == FL_NO_NODE || check_no_cycle (self, node, parent, error);
}

/* Inside a transaction. The trail keeps what the node held, since nothing else will. */
static void
remove_one (FlProject *self, FlJob *job, const FlNode *node)
{
  g_autoptr (FlDataset) dataset = fl_store_get_dataset (self->store, node->id, NULL);
  g_autoptr (GVariant) type = g_variant_ref_sink (g_variant_new_string (node->type));
  g_autofree const char **ids = dataset != NULL ? fl_values_list (dataset->values) : NULL;
  g_autoptr (GString) held = g_string_new (NULL);

  for (const char **id = ids; id != NULL && *id != NULL; id++)
    {
      g_autofree char *text = fl_value_to_text (fl_values_get (dataset->values, *id));

      g_string_append_printf (held, id > ids ? "; %s=%s" : "%s=%s", *id, text);
    }
  fl_project_audit (self, job,
                    &(FlEvent){ "remove", node->tag, .old_value = type, .detail = held->str });
  fl_store_remove_node (self->store, node->id);
}

static gboolean
confirm_removal (FlJob *job, const FlNode *node, guint below, GError **error)
{
  g_autofree char *title = g_strdup_printf (_ ("Remove %s?"), node->tag);
  g_autofree char *text =
      g_strdup_printf (g_dngettext (GETTEXT_PACKAGE, "The %u node below it goes too.",
                                    "The %u nodes below it go too.", below),
                       below);

  return fl_job_ask (job,
                     &(FlQuestion){ title, below > 0 ? text : _ ("Its values leave the project."),
                                    _ ("Remove"), below > 0 },
                     NULL, error);
}

gboolean
fl_project_remove (FlProject *self, FlJob *job, gint64 id, GError **error)
{
  g_autoptr (FlNode) node = fl_store_get_node (self->store, id, error);
  g_autoptr (GPtrArray) nodes = node ? fl_store_list_nodes (self->store, id, TRUE, error) : NULL;
  g_autoptr (GPtrArray) holds = g_ptr_array_new_with_free_func ((GDestroyNotify) fl_hold_release);

  if (nodes == NULL || !fl_project_permit (self, job, FL_USE_BUILD, id, error) ||
      !confirm_removal (job, node, nodes->len, error))
    return FALSE;
  g_ptr_array_insert (nodes, 0, g_steal_pointer (&node));

  /* Whatever runs on them ends first, so that no output is left forced. */
  for (guint i = nodes->len; i > 0; i--)
    {
      FlHold *hold = fl_project_hold (self, job, ((FlNode *) nodes->pdata[i - 1])->id, error);

      if (hold == NULL)
        return FALSE;
      g_ptr_array_add (holds, hold);
      if (!fl_project_check_unassigned (self, job, nodes->pdata[i - 1], _ ("Its place"), error))
        return FALSE;
      fl_host_stop (self->host, ((FlNode *) nodes->pdata[i - 1])->id);
    }
  fl_store_begin (self->store);
  for (guint i = nodes->len; i > 0; i--)
    remove_one (self, job, nodes->pdata[i - 1]);
  return fl_project_commit (self, FL_NO_NODE, error);
}

static GVariant *
tag_of (FlProject *self, gint64 id)
{
  g_autoptr (FlNode) node = id != FL_NO_NODE ? fl_store_get_node (self->store, id, NULL) : NULL;

  return node != NULL ? g_variant_ref_sink (g_variant_new_string (node->tag)) : NULL;
}

/* Inside a transaction. Renames if there is a @tag, and moves otherwise. */
static gboolean
update_node (FlProject *self, FlJob *job, gint64 id, const char *tag, gint64 parent, GError **error)
{
  g_autoptr (FlNode) node = fl_store_get_node (self->store, id, error);
  g_autoptr (GVariant) before = NULL;
  g_autoptr (GVariant) after = NULL;
  FlNode changed;

  if (node == NULL)
    return FALSE;
  changed = *node;
  changed.tag = tag != NULL ? (char *) tag : node->tag;
  changed.parent = tag != NULL ? node->parent : parent;
  if (tag != NULL ? !fl_project_check_tag (self, node, tag, error)
                  : !fl_project_check_parent (self, node, parent, error) ||
                        !fl_project_check_address (self, &changed, node->address, error))
    return FALSE;

  before = tag_of (self, tag != NULL ? id : node->parent);
  fl_store_update_node (self->store, &changed);
  after = tag_of (self, tag != NULL ? id : parent);
  fl_project_audit (self, job,
                    &(FlEvent){ tag != NULL ? "rename" : "move", changed.tag, .old_value = before,
                                .new_value = after });
  return TRUE;
}

static gboolean
change_place (FlProject *self, FlJob *job, gint64 id, const char *tag, gint64 parent,
              GError **error)
{
  g_autoptr (FlHold) hold = fl_project_permit (self, job, FL_USE_BUILD, id, error)
                                ? fl_project_hold (self, job, id, error)
                                : NULL;
  g_autoptr (FlNode) node = hold != NULL ? fl_store_get_node (self->store, id, error) : NULL;

  if (node == NULL ||
      (tag == NULL && !fl_project_check_unassigned (self, job, node, _ ("Its place"), error)))
    return FALSE;
  /* A channel's worker logs under the tag that it was started with. */
  fl_host_stop (self->host, id);
  fl_store_begin (self->store);
  return fl_project_conclude (self, update_node (self, job, id, tag, parent, error), FL_NO_NODE,
                              error);
}

gboolean
fl_project_rename (FlProject *self, FlJob *job, gint64 node, const char *tag, GError **error)
{
  return change_place (self, job, node, tag, FL_NO_NODE, error);
}

gboolean
fl_project_move (FlProject *self, FlJob *job, gint64 node, gint64 parent, GError **error)
{
  return change_place (self, job, node, NULL, parent, error);
}
