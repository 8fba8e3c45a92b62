#include "fl-error.h"

#include <glib/gi18n-lib.h>

GQuark
fl_error_quark (void)
{
  static const GDBusErrorEntry names[] = {
    { FL_ERROR_INVALID, "io.github.fieldloom.Error.Invalid" },
    { FL_ERROR_REFUSED, "io.github.fieldloom.Error.Refused" },
    { FL_ERROR_CANCELLED, "io.github.fieldloom.Error.Cancelled" },
    { FL_ERROR_NO_ANSWER, "io.github.fieldloom.Error.NoAnswer" },
    { FL_ERROR_DEVICE, "io.github.fieldloom.Error.Device" },
    { FL_ERROR_WRONG_DEVICE, "io.github.fieldloom.Error.WrongDevice" },
    { FL_ERROR_CHANNEL, "io.github.fieldloom.Error.Channel" },
    { FL_ERROR_NOT_ATTACHED, "io.github.fieldloom.Error.NotAttached" },
    { FL_ERROR_WORKER, "io.github.fieldloom.Error.Worker" },
    { FL_ERROR_STORE, "io.github.fieldloom.Error.Store" },
  };
  static gsize quark;

  g_dbus_error_register_error_domain ("fl-error", &quark, names, G_N_ELEMENTS (names));
  return quark;
}

gboolean
fl_fail (GError **error, FlError code, const char *format, ...)
{
  g_autofree char *message = NULL;
  g_autofree char *valid = NULL;
  va_list arguments;

  va_start (arguments, format);
  message = g_strdup_vprintf (format, arguments);
  va_end (arguments);
  /* A message may quote a file name, and D-Bus and GTK take only UTF-8. */
  valid = g_utf8_make_valid (message, -1);
  g_set_error_literal (error, FL_ERROR, code, valid);
  return FALSE;
}

gboolean
fl_carry_on (GCancellable *cancellable, GError **error)
{
  return !g_cancellable_is_cancelled (cancellable) ||
         fl_fail (error, FL_ERROR_CANCELLED, _ ("Cancelled"));
}
