/* The process that loads one DTM and serves it to the frame that started it. */
#include "fl-prefix.h"
#include "fl-service.h"

#include <glib/gi18n.h>
#include <gmodule.h>
#include <unistd.h>

static const FlDtm *
load (const char *path, GError **error)
{
  GModule *module = g_module_open_full (path, G_MODULE_BIND_LAZY | G_MODULE_BIND_LOCAL, error);
  const FlDtm *dtm;

  if (module == NULL)
    return NULL;
  g_module_make_resident (module);
  if (g_module_symbol (module, "fl_dtm", (gpointer *) &dtm) && dtm->abi == FL_DTM_ABI &&
      dtm->describe != NULL)
    return dtm;
  fl_fail (error, FL_ERROR_WORKER, _ ("%s is no DTM for this version of Fieldloom"), path);
  return NULL;
}

int
main (int argc, char **argv)
{
  g_autoptr (GError) error = NULL;
  const FlDtm *dtm;

  fl_prefix_init_locale ();
  if (argc != 2)
    {
      g_printerr ("%s\n", _ ("Fieldloom starts this program by itself."));
      return 2;
    }

  /* Ctrl+C is the frame's to handle: it still needs its workers to release outputs. */
  setsid ();
  dtm = load (argv[1], &error);
  if (dtm != NULL && fl_service_run (dtm, FL_WORKER_FD, &error))
    return 0;
  g_printerr ("fieldloom-worker: %s\n", error->message);
  return 1;
}
