#include "fl-demo.h"

#include "fl-prefix.h"
#include "fl-project.h"

#include <glib/gi18n.h>
#include <json-glib/json-glib.h>

static GSubprocess *simulator;
/* What the simulator announced: {"channels": [{"name", "type", "settings"}]}. */
static GVariant *announcement;

static gboolean
start_simulator (GError **error)
{
  g_autofree char *program = fl_prefix_path ("bin/fieldloom-sim");
  g_autoptr (GDataInputStream) output = NULL;
  g_autofree char *line = NULL;

  g_clear_object (&simulator);
  simulator = g_subprocess_new (G_SUBPROCESS_FLAGS_STDIN_PIPE | G_SUBPROCESS_FLAGS_STDOUT_PIPE,
                                error, program, "--until-eof", NULL);
  if (simulator == NULL)
    return FALSE;
  output = g_data_input_stream_new (g_subprocess_get_stdout_pipe (simulator));
  line = g_data_input_stream_read_line (output, NULL, NULL, NULL);
  if (line == NULL)
    return fl_fail (error, FL_ERROR_CHANNEL, _ ("The simulator did not start"));
  announcement = json_gvariant_deserialize_data (line, -1, "a{saa{sv}}", error);
  if (announcement != NULL)
    g_variant_ref_sink (announcement);
  return announcement != NULL;
}

/* The simulator's ports differ from run to run. */
static gboolean
point_at_channel (FlProject *project, GVariant *channel, GError **error)
{
  g_autoptr (GStrvBuilder) builder = g_strv_builder_new ();
  g_autoptr (GVariantIter) iter = NULL;
  g_autoptr (FlResult) result = NULL;
  g_autoptr (FlNode) node = NULL;
  g_auto (GStrv) settings = NULL;
  const char *name = "", *type = "";
  GVariant *setting;
  FlJob job = { 0 };

  g_variant_lookup (channel, "name", "&s", &name);
  g_variant_lookup (channel, "type", "&s", &type);
  if (g_variant_lookup (channel, "settings", "av", &iter))
    while (g_variant_iter_loop (iter, "v", &setting))
      g_strv_builder_add (builder, g_variant_get_string (setting, NULL));
  settings = g_strv_builder_end (builder);

  node = fl_project_find_node (project, name, NULL);
  result = node != NULL
               ? fl_project_edit (project, &job, node->id, (const char *const *) settings, error)
               : fl_project_add (project, &job, type, name, FL_NO_NODE,
                                 (const char *const *) settings, error);
  return result != NULL;
}

char *
fl_demo_prepare (GError **error)
{
  static GMutex lock;
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&lock);
  g_autofree char *folder = g_build_filename (g_get_user_data_dir (), "fieldloom", NULL);
  g_autofree char *path = g_build_filename (folder, "Demo plant.fieldloom", NULL);
  g_autoptr (GVariant) channels = NULL;
  g_autoptr (FlProject) project = NULL;

  if (announcement == NULL && !start_simulator (error))
    return NULL;
  g_mkdir_with_parents (folder, 0700);
  project = (g_file_test (path, G_FILE_TEST_EXISTS) ? fl_project_open
                                                    : fl_project_create) (path, NULL, error);
  channels = g_variant_lookup_value (announcement, "channels", NULL);
  for (gsize i = 0; project != NULL && i < g_variant_n_children (channels); i++)
    {
      g_autoptr (GVariant) channel = g_variant_get_child_value (channels, i);

      if (!point_at_channel (project, channel, error))
        return NULL;
    }
  return project != NULL ? g_steal_pointer (&path) : NULL;
}
