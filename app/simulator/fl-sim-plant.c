/* Reading a plant file. */
#include "fl-sim.h"

#include <glib/gi18n.h>
#include <sys/stat.h>

#define MAX_FILE_MIB 16

static void
free_part (gpointer data)
{
  FlSimPart *part = data;

  part->kind->stop (part);
  g_free (part->name);
  g_free (part->folder);
  g_hash_table_unref (part->settings);
  g_ptr_array_unref (part->devices);
  g_free (part);
}

FlSimPart *
fl_sim_plant_find (GPtrArray *plant, const char *name, GError **error)
{
  for (guint i = 0; i < plant->len; i++)
    if (g_str_equal (((FlSimPart *) plant->pdata[i])->name, name))
      return plant->pdata[i];
  fl_fail (error, FL_ERROR_INVALID, _ ("The plant has nothing named “%s”"), name);
  return NULL;
}

static FlSimPart *
add_part (GPtrArray *plant, const char *section, const char *folder, GError **error)
{
  static const FlSimKind *const kinds[] = { &fl_sim_loop_kind, &fl_sim_server_kind,
                                            &fl_sim_device_kind };
  g_auto (GStrv) words = g_strsplit (section, " ", 2);

  for (gsize i = 0; words[0] != NULL && words[1] != NULL && i < G_N_ELEMENTS (kinds); i++)
    if (g_ascii_strcasecmp (words[0], kinds[i]->kind) == 0)
      {
        FlSimPart *part = g_new (FlSimPart, 1);

        *part = (FlSimPart){ kinds[i], g_strdup (g_strstrip (words[1])),
                             g_hash_table_new_full (g_str_hash, g_str_equal, g_free, g_free),
                             g_strdup (folder), g_ptr_array_new () };
        for (const char *const *known = part->kind->defaults; *known != NULL; known += 2)
          fl_sim_set_text (part, known[0], known[1]);
        g_ptr_array_add (plant, part);
        return part;
      }
  fl_fail (error, FL_ERROR_INVALID,
           _ ("[%s] should be [loop NAME], [server NAME] or [device NAME]"), section);
  return NULL;
}

/* Without the quotes, or else the trailing comment, that people add. */
static char *
tidy_value (const char *written)
{
  g_autofree char *text = g_strstrip (g_utf8_normalize (written, -1, G_NORMALIZE_NFC));
  const char *closing = *text == '"' || *text == '\'' ? strchr (text + 1, *text) : NULL;

  if (closing != NULL)
    return g_strndup (text + 1, closing - text - 1);
  for (char *p = text; *p != '\0'; p++)
    if (g_ascii_isspace (p[0]) && (p[1] == '#' || p[1] == ';'))
      p[1] = '\0';
  return g_strchomp (g_steal_pointer (&text));
}

static gboolean
read_section (GPtrArray *plant, GKeyFile *file, const char *section, const char *folder,
              GError **error)
{
  g_auto (GStrv) keys = g_key_file_get_keys (file, section, NULL, NULL);
  FlSimPart *part = add_part (plant, section, folder, error);

  for (char **key = keys; part != NULL && *key != NULL; key++)
    {
      g_autofree char *written = g_key_file_get_value (file, section, *key, NULL);
      g_autofree char *text = tidy_value (written);
      g_autofree char *lower = g_ascii_strdown (*key, -1);

      if (!fl_sim_configure (part, lower, text, error))
        return FALSE;
    }
  return part != NULL;
}

/* As editors save it: with a byte-order mark, in UTF-16, or in Windows-1252. */
static char *
read_text (const char *path, GError **error)
{
  g_autofree char *bytes = NULL;
  struct stat status;
  gsize len;

  if (stat (path, &status) == 0 &&
      (S_ISCHR (status.st_mode) || status.st_size > (off_t) MAX_FILE_MIB << 20))
    {
      fl_fail (error, FL_ERROR_INVALID, _ ("%s is a device, or larger than %d MiB"), path,
               MAX_FILE_MIB);
      return NULL;
    }
  if (!g_file_get_contents (path, &bytes, &len, error))
    return NULL;
  if (g_str_has_prefix (bytes, "\xFF\xFE") || g_str_has_prefix (bytes, "\xFE\xFF"))
    return g_convert (bytes, (gssize) len, "UTF-8", "UTF-16", NULL, NULL, error);
  if (g_utf8_validate (bytes, (gssize) len, NULL))
    return g_strdup (bytes + (g_str_has_prefix (bytes, "\xEF\xBB\xBF") ? 3 : 0));
  g_printerr (_ ("%s is not UTF-8, and is read as Windows-1252\n"), path);
  return g_convert (bytes, (gssize) len, "UTF-8", "WINDOWS-1252", NULL, NULL, error);
}

static gboolean
start (GPtrArray *plant, FlSimPart *part, GError **error)
{
  FlSimPart *carrier;

  if (part->kind != &fl_sim_device_kind)
    return part->kind->start (part, error);
  carrier = fl_sim_plant_find (plant, fl_sim_text (part, "on"), NULL);
  if (carrier == NULL || (carrier->kind == &fl_sim_device_kind && !fl_sim_is_gateway (carrier)))
    return fl_fail (error, FL_ERROR_INVALID,
                    _ ("%s: “on” must name a loop or a server, or a device with max_cards"),
                    part->name);
  g_ptr_array_add (carrier->devices, part);
  return part->kind->start (part, error);
}

static gboolean
load (GPtrArray *plant, const char *path, GError **error)
{
  g_autofree char *text = read_text (path, error);
  g_autofree char *absolute = g_canonicalize_filename (path, NULL);
  g_autofree char *folder = g_path_get_dirname (absolute);
  g_autoptr (GKeyFile) file = g_key_file_new ();
  g_auto (GStrv) sections = NULL;

  if (text == NULL || !g_key_file_load_from_data (file, g_strdelimit (text, "\r", '\n'), -1,
                                                  G_KEY_FILE_NONE, error))
    return FALSE;
  sections = g_key_file_get_groups (file, NULL);
  for (char **section = sections; *section != NULL; section++)
    if (!read_section (plant, file, *section, folder, error))
      return FALSE;
  for (guint i = 0; i < plant->len; i++)
    if (!start (plant, plant->pdata[i], error))
      return FALSE;
  return plant->len > 0 || fl_fail (error, FL_ERROR_INVALID, _ ("The plant is empty"));
}

GPtrArray *
fl_sim_plant_load (const char *path, GError **error)
{
  g_autoptr (GPtrArray) plant = g_ptr_array_new_with_free_func (free_part);

  if (load (plant, path, error))
    return g_steal_pointer (&plant);
  g_prefix_error (error, "%s: ", path);
  return NULL;
}
