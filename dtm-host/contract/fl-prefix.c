#include "fl-prefix.h"

#include <libintl.h>
#include <locale.h>

char *
fl_prefix_path (const char *relative)
{
  const char *prefix = g_getenv ("FIELDLOOM_PREFIX");
  g_autofree char *program = g_file_read_link ("/proc/self/exe", NULL);
  g_autofree char *beside = g_canonicalize_filename ("../..", program);

  return g_build_filename (prefix != NULL ? prefix : beside, relative, NULL);
}

void
fl_prefix_init_locale (void)
{
  g_autofree char *catalogs = fl_prefix_path ("share/locale");

  (void) setlocale (LC_ALL, "");
  bindtextdomain (GETTEXT_PACKAGE, catalogs);
  bind_textdomain_codeset (GETTEXT_PACKAGE, "UTF-8");
  textdomain (GETTEXT_PACKAGE);
}
