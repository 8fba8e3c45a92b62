/* Prints pairs of times in µs: from starting a worker to its first answer, and running argv[1]. */
#include "fl-worker.h"

#define ROUNDS 200

static void
ignore_log (GVariant *line, gpointer data)
{
}

static gint64
time_worker (const FlDtmInfo *info)
{
  g_autoptr (FlValues) dataset = fl_values_new ();
  gint64 start_us = g_get_monotonic_time (), took_us;
  g_autoptr (FlWorker) worker = fl_worker_start (info, ignore_log, NULL, g_free, NULL);
  g_autoptr (GVariant) model = fl_worker_call (
      worker, &(FlWorkerCall){ "Describe", g_variant_new ("()"), 1, dataset }, NULL);

  took_us = g_get_monotonic_time () - start_us;
  g_assert (model != NULL);
  fl_worker_stop (worker);
  return took_us;
}

static gint64
time_program (const char *path)
{
  gint64 start_us = g_get_monotonic_time ();
  g_autoptr (GSubprocess) process = g_subprocess_new (G_SUBPROCESS_FLAGS_NONE, NULL, path, NULL);
  gboolean ran = g_subprocess_wait_check (process, NULL, NULL);

  g_assert (ran);
  return g_get_monotonic_time () - start_us;
}

int
main (int argc, char **argv)
{
  const FlDtmInfo *info = fl_catalog_find ("hart-generic", NULL);

  for (int round = 0; argc == 2 && round < ROUNDS; round++)
    g_print ("%" G_GINT64_FORMAT " %" G_GINT64_FORMAT "\n", time_worker (info),
             time_program (argv[1]));
  return 0;
}
