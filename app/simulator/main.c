#include "fl-hart-field.h"
#include "fl-prefix.h"
#include "fl-sim.h"

#include <errno.h>
#include <glib-unix.h>
#include <glib/gi18n.h>
#include <stdio.h>

static FILE *trace;
static GMainLoop *loop;
static gboolean until_eof;

static void
put_json (FILE *stream, GVariant *floating)
{
  g_autoptr (GVariant) value = g_variant_ref_sink (floating);
  g_autofree char *json = json_gvariant_serialize_data (value, NULL);

  (void) fprintf (stream, "%s\n", json);
  (void) fflush (stream);
}

void
fl_sim_trace (const FlSimPart *part, const char *direction, const guint8 *bytes, gsize len)
{
  g_autofree char *hex = trace != NULL ? fl_hart_hex (bytes, len) : NULL;

  if (trace != NULL)
    put_json (trace, g_variant_new_parsed ("{'on': <%s>, 'kind': <%s>, 'hex': <%s>, 'us': <%x>}",
                                           part->name, direction, hex, g_get_monotonic_time ()));
}

/* What to add to a project in order to reach the plant. */
static void
announce (GPtrArray *plant)
{
  GVariantBuilder channels;

  g_variant_builder_init (&channels, G_VARIANT_TYPE ("aa{sv}"));
  for (guint i = 0; i < plant->len; i++)
    {
      FlSimPart *part = plant->pdata[i];
      gboolean is_loop = part->kind == &fl_sim_loop_kind;
      g_autofree char *port = NULL;

      if (part->kind == &fl_sim_device_kind)
        continue;
      port = g_strconcat ("port=", fl_sim_text (part, "port"), NULL);
      g_variant_builder_add_parsed (
          &channels, "{'name': <%s>, 'type': <%s>, 'settings': <%@as>}", part->name,
          is_loop ? "hart-serial" : "hart-ip",
          g_variant_new_strv ((const char *[]){ port, "host=127.0.0.1" }, is_loop ? 1 : 2));
    }
  put_json (stdout,
            g_variant_new_parsed ("{'channels': <%@aa{sv}>}", g_variant_builder_end (&channels)));
}

static gboolean
set (FlSimPart *part, char **assignments, GError **error)
{
  for (; *assignments != NULL; assignments++)
    {
      g_auto (GStrv) pair = g_strsplit (*assignments, "=", 2);

      if (g_strv_length (pair) != 2)
        return fl_fail (error, FL_ERROR_INVALID, _ ("“%s” is not of the form NAME=VALUE"),
                        *assignments);
      if (!fl_sim_configure (part, pair[0], pair[1], error))
        return FALSE;
    }
  return TRUE;
}

static FlSimPart *
obey (GPtrArray *plant, const char *line, GError **error)
{
  g_auto (GStrv) words = NULL;
  FlSimPart *part;
  int count;

  if (!g_shell_parse_argv (line, &count, &words, error))
    return NULL;
  if (count < 2 ||
      !g_strv_contains ((const char *[]){ "set", "show", "unplug", "plug", NULL }, words[0]))
    {
      fl_fail (error, FL_ERROR_INVALID,
               _ ("Say: set NAME KEY=VALUE..., show NAME, unplug NAME or plug NAME"));
      return NULL;
    }
  part = fl_sim_plant_find (plant, words[1], error);
  if (part == NULL || !set (part, words + 2, error))
    return NULL;
  if (g_str_has_suffix (words[0], "plug"))
    part->kind->stop (part);
  return !g_str_equal (words[0], "plug") || part->kind->start (part, error) ? part : NULL;
}

static gboolean
on_command (GIOChannel *input, GIOCondition condition, gpointer plant)
{
  g_autofree char *line = NULL;
  g_autoptr (GError) error = NULL;
  GVariantBuilder settings;
  GHashTableIter iter;
  gpointer key, text;
  FlSimPart *part;

  if (g_io_channel_read_line (input, &line, NULL, NULL, NULL) != G_IO_STATUS_NORMAL)
    {
      if (until_eof)
        g_main_loop_quit (loop);
      return G_SOURCE_REMOVE;
    }

  part = obey (plant, line, &error);
  g_variant_builder_init (&settings, G_VARIANT_TYPE ("a{ss}"));
  if (part == NULL)
    g_variant_builder_add (&settings, "{ss}", "error", error->message);
  else
    for (g_hash_table_iter_init (&iter, part->settings);
         g_hash_table_iter_next (&iter, &key, &text);)
      g_variant_builder_add (&settings, "{ss}", key, text);
  put_json (stdout, g_variant_builder_end (&settings));
  return G_SOURCE_CONTINUE;
}

static gboolean
quit (gpointer data)
{
  g_main_loop_quit (loop);
  return G_SOURCE_CONTINUE;
}

static gboolean
run (int argc, char **argv, GError **error)
{
  g_autofree char *trace_path = NULL;
  const GOptionEntry options[] = {
    { "trace", 0, 0, G_OPTION_ARG_FILENAME, &trace_path, N_ ("Write all traffic there"), "FILE" },
    { "until-eof", 0, 0, G_OPTION_ARG_NONE, &until_eof, N_ ("End when standard input does") },
    { NULL },
  };
  g_autoptr (GOptionContext) context = g_option_context_new (_ ("[PLANT-FILE]"));
  g_autofree char *demo = fl_prefix_path ("share/fieldloom/demo.plant");
  g_autoptr (GIOChannel) input = g_io_channel_unix_new (STDIN_FILENO);
  g_autoptr (GPtrArray) plant = NULL;

  g_option_context_set_summary (
      context, _ ("Simulates a plant, by default the demo plant, until it is stopped."));
  g_option_context_add_main_entries (context, options, GETTEXT_PACKAGE);
  if (!g_option_context_parse (context, &argc, &argv, error))
    return FALSE;
  if (argc > 2)
    return fl_fail (error, FL_ERROR_INVALID, _ ("Name one plant file at most"));
  trace = trace_path != NULL ? fopen (trace_path, "we") : NULL;
  if (trace_path != NULL && trace == NULL)
    return fl_fail (error, FL_ERROR_INVALID, "%s: %s", trace_path, g_strerror (errno));
  plant = fl_sim_plant_load (argc > 1 ? argv[1] : demo, error);
  if (plant == NULL)
    return FALSE;

  loop = g_main_loop_new (NULL, FALSE);
  g_unix_signal_add (SIGINT, quit, NULL);
  g_unix_signal_add (SIGTERM, quit, NULL);
  /* A background job that read its terminal would be stopped. */
  (void) signal (SIGTTIN, SIG_IGN);
  g_io_add_watch (input, G_IO_IN | G_IO_HUP | G_IO_NVAL, on_command, plant);
  announce (plant);
  g_main_loop_run (loop);
  return TRUE;
}

int
main (int argc, char **argv)
{
  g_autoptr (GError) error = NULL;

  fl_prefix_init_locale ();
  if (run (argc, argv, &error))
    return 0;
  g_printerr ("fieldloom-sim: %s\n", error->message);
  return 2;
}
