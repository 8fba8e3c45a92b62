#include "fl-catalog.h"

#include "fl-error.h"
#include "fl-prefix.h"

#include <glib/gi18n-lib.h>

#define GROUP "DTM"
#define DEFAULT_DEADLINE_MS 15000

static FlDtmInfo *
read_manifest (const char *folder, const char *path, GError **error)
{
  g_autoptr (GKeyFile) file = g_key_file_new ();
  g_autofree char *type = NULL;
  g_autofree char *module = NULL;
  FlDtmInfo *info;
  int deadline_ms;

  if (!g_key_file_load_from_file (file, path, G_KEY_FILE_NONE, error))
    return NULL;
  type = g_key_file_get_string (file, GROUP, "Type", error);
  module = type != NULL ? g_key_file_get_string (file, GROUP, "Module", error) : NULL;
  if (module == NULL)
    return NULL;

  deadline_ms = g_key_file_get_integer (file, GROUP, "DeadlineMs", NULL);
  info = g_new (FlDtmInfo, 1);
  *info = (FlDtmInfo){
    .type = g_strdup (type),
    .name = g_key_file_get_locale_string (file, GROUP, "Name", NULL, NULL),
    .comment = g_key_file_get_locale_string (file, GROUP, "Comment", NULL, NULL),
    .version = g_key_file_get_integer (file, GROUP, "Version", NULL),
    .module = g_canonicalize_filename (module, folder),
    .requires = g_key_file_get_string (file, GROUP, "Requires", NULL),
    .provides = g_key_file_get_string (file, GROUP, "Provides", NULL),
    .endpoint = g_key_file_get_string (file, GROUP, "Endpoint", NULL),
    .address_item = g_key_file_get_string (file, GROUP, "AddressItem", NULL),
    .deadline_ms = deadline_ms > 0 ? deadline_ms : DEFAULT_DEADLINE_MS,
    .process_each = g_key_file_get_boolean (file, GROUP, "ProcessEach", NULL),
    .is_generic = g_key_file_get_boolean (file, GROUP, "Generic", NULL),
  };
  if (info->name == NULL)
    info->name = g_strdup (type);
  info->process_each |= info->endpoint != NULL;
  return info;
}

static void
read_folder (GPtrArray *catalog, const char *data_folder)
{
  g_autofree char *folder = g_build_filename (data_folder, "fieldloom", "dtms", NULL);
  g_autoptr (GDir) dir = g_dir_open (folder, 0, NULL);
  const char *name;

  while (dir != NULL && (name = g_dir_read_name (dir)) != NULL)
    {
      g_autofree char *path = g_build_filename (folder, name, NULL);
      g_autoptr (GError) error = NULL;
      FlDtmInfo *info =
          g_str_has_suffix (name, ".dtm") ? read_manifest (folder, path, &error) : NULL;

      if (info != NULL)
        g_ptr_array_add (catalog, info);
      else if (error != NULL)
        g_printerr (_ ("The manifest %s is skipped: %s\n"), path, error->message);
    }
}

static int
compare_types (gconstpointer a, gconstpointer b)
{
  return g_strcmp0 ((*(FlDtmInfo *const *) a)->type, (*(FlDtmInfo *const *) b)->type);
}

static gpointer
read_catalog (gpointer data)
{
  static GPtrArray *found;
  g_autofree char *installed = fl_prefix_path ("lib");
  GPtrArray *catalog = g_ptr_array_new ();

  found = g_ptr_array_new ();
  read_folder (found, g_get_user_data_dir ());
  read_folder (found, installed);
  for (const char *const *folder = g_get_system_data_dirs (); *folder != NULL; folder++)
    read_folder (found, *folder);

  /* The sort is stable, so of two manifests for one type the one found first counts. */
  g_ptr_array_sort (found, compare_types);
  for (guint i = 0; i < found->len; i++)
    if (i == 0 || compare_types (&found->pdata[i - 1], &found->pdata[i]) != 0)
      g_ptr_array_add (catalog, found->pdata[i]);
  return catalog;
}

const GPtrArray *
fl_catalog_list (void)
{
  static GOnce once = G_ONCE_INIT;

  return g_once (&once, read_catalog, NULL);
}

const FlDtmInfo *
fl_catalog_find (const char *type, GError **error)
{
  const GPtrArray *catalog = fl_catalog_list ();
  g_autoptr (GString) types = g_string_new (NULL);

  for (guint i = 0; i < catalog->len; i++)
    {
      const FlDtmInfo *info = catalog->pdata[i];

      if (g_str_equal (info->type, type))
        return info;
      g_string_append_printf (types, i > 0 ? ", %s" : "%s", info->type);
    }
  fl_fail (error, FL_ERROR_INVALID, _ ("No DTM for the type “%s” is installed. There are: %s"),
           type, types->str);
  return NULL;
}

const FlDtmInfo *
fl_catalog_find_for (const char *protocol)
{
  const GPtrArray *catalog = fl_catalog_list ();

  for (guint i = 0; protocol != NULL && i < catalog->len; i++)
    {
      const FlDtmInfo *info = catalog->pdata[i];

      if (info->is_generic && g_strcmp0 (info->requires, protocol) == 0)
        return info;
    }
  return NULL;
}

gboolean
fl_catalog_fits (const FlDtmInfo *parent, const FlDtmInfo *child)
{
  return parent->provides != NULL && g_strcmp0 (parent->provides, child->requires) == 0;
}
