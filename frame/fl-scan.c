/* Finding the devices on a channel, and taking them into the project. */
#include "fl-visit.h"

#include <glib/gi18n-lib.h>

#define MAX_FOUND 100000

static gboolean
parse_span (char *text, gboolean *wanted)
{
  char *dash = strchr (text, '-');
  guint64 first, last;

  if (dash != NULL)
    *dash = '\0';
  if (!g_ascii_string_to_unsigned (g_strstrip (text), 10, 0, G_MAXUINT8, &first, NULL) ||
      !g_ascii_string_to_unsigned (dash != NULL ? g_strstrip (dash + 1) : text, 10, first,
                                   G_MAXUINT8, &last, NULL))
    return FALSE;
  while (first <= last)
    wanted[first++] = TRUE;
  return TRUE;
}

static gboolean
parse_addresses (const char *text, FlValues *options, GError **error)
{
  g_auto (GStrv) spans = g_strsplit (text, ",", -1);
  gboolean wanted[G_MAXUINT8 + 1] = { FALSE }, sound = spans[0] != NULL;
  guint8 addresses[G_MAXUINT8 + 1];
  gsize count = 0;

  for (char **span = spans; *span != NULL; span++)
    sound &= parse_span (*span, wanted);
  if (!sound)
    return fl_fail (error, FL_ERROR_INVALID,
                    _ ("“%s” is no list of addresses; write it like 0-15 or 0,3,8-12"), text);

  for (guint address = 0; address <= G_MAXUINT8; address++)
    if (wanted[address])
      addresses[count++] = address;
  fl_values_set (options, "addresses",
                 g_variant_new_fixed_array (G_VARIANT_TYPE_BYTE, addresses, count, 1));
  return TRUE;
}

static char *
tag_at_address (FlProject *project, gint64 channel, GVariant *address)
{
  g_autoptr (GPtrArray) children = fl_store_list_nodes (project->store, channel, FALSE, NULL);

  for (guint i = 0; children != NULL && address != NULL && i < children->len; i++)
    if (fl_value_equal (((FlNode *) children->pdata[i])->address, address))
      return g_strdup (((FlNode *) children->pdata[i])->tag);
  return NULL;
}

static GVariant *
serve_found (const char *method, GVariant *arguments, gpointer data, GError **error)
{
  FlVisit *visit = data;
  g_autoptr (GVariant) values = NULL;
  const FlDtmInfo *dtm;
  const char *type;
  FlFound *found;

  if (visit->result->found->len == MAX_FOUND)
    {
      fl_fail (error, FL_ERROR_WORKER, _ ("A scan finds at most %d devices"), MAX_FOUND);
      return NULL;
    }
  found = g_new0 (FlFound, 1);
  g_variant_get (arguments, "(ss@a{sv})", &found->tag, &found->summary, &values);
  found->values = fl_values_deserialize (values);

  /* The channel may know a better DTM than the generic one. */
  dtm = g_variant_lookup (values, "dtm", "&s", &type) ? fl_catalog_find (type, NULL) : NULL;
  if (dtm == NULL || !fl_catalog_fits (visit->info, dtm))
    dtm = fl_catalog_find_for (visit->info->provides);
  fl_values_set (found->values, "dtm", NULL);
  found->type = dtm != NULL ? dtm->type : NULL;
  found->address = fl_values_get (found->values, "address");
  found->node = tag_at_address (visit->project, visit->result->node->id, found->address);
  g_ptr_array_add (visit->result->found, found);
  if (visit->job->found != NULL)
    visit->job->found (visit->job, found);
  return g_variant_new ("()");
}

FlResult *
fl_project_scan (FlProject *self, FlJob *job, gint64 channel, const char *addresses,
                 gboolean thorough, GError **error)
{
  g_autoptr (FlValues) options = fl_values_new ();
  g_autoptr (FlVisit) visit = NULL;
  FlReport *report;

  fl_values_set (options, "thorough", g_variant_new_int64 (thorough));
  if (addresses != NULL && !parse_addresses (addresses, options, error))
    return NULL;
  /* A scan changes no dataset, and so needs no lock. */
  if (fl_project_permit (self, job, FL_USE_CHECK, channel, error))
    visit = fl_visit_begin (self, job, channel, FL_USE_WATCH, error);
  if (visit == NULL)
    return NULL;
  if (visit->info->provides == NULL)
    {
      fl_fail (error, FL_ERROR_INVALID, _ ("This is a device; scan the adapter above it"));
      return NULL;
    }

  visit->served_method = "Found";
  visit->serve = serve_found;
  report =
      fl_visit_go_online (visit, "Scan", g_variant_new ("(@a{sv})", fl_values_serialize (options)),
                          visit->result->dataset->values, error);
  if (report == NULL)
    return NULL;
  fl_visit_set_report (visit, report);
  return fl_visit_match_plan (visit, error) ? fl_visit_finish (visit, error) : NULL;
}

static char *
name_for (FlProject *self, const FlNode *channel, const FlFound *device)
{
  g_autofree char *address = fl_value_to_text (device->address);
  g_autofree char *by_place = g_strjoin ("-", channel->tag, address, NULL);

  return fl_project_suggest_tag (self, *device->tag != '\0' ? device->tag : by_place);
}

gboolean
fl_project_adopt (FlProject *self, FlJob *job, gint64 channel, FlFound *device, GError **error)
{
  g_autoptr (FlNode) parent = fl_store_get_node (self->store, channel, error);
  g_autoptr (FlResult) added = NULL;
  g_autofree char *tag = NULL;

  if (parent == NULL)
    return FALSE;
  if (device->node == NULL)
    device->node = tag_at_address (self, channel, device->address);
  if (device->node != NULL)
    return TRUE;
  if (device->type == NULL)
    return fl_fail (error, FL_ERROR_INVALID, _ ("No installed DTM serves the %s"), device->summary);

  tag = name_for (self, parent, device);
  added =
      fl_project_add_with (self, job, &(FlNode){ FL_NO_NODE, channel, tag, (char *) device->type },
                           device->values, NULL, error);
  if (added != NULL)
    device->node = g_steal_pointer (&tag);
  return added != NULL;
}
