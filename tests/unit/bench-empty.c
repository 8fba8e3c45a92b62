/* The baseline for a cold worker: a program that loads GIO and does nothing. */
#include <gio/gio.h>

int
main (void)
{
  return g_cancellable_get_type () == G_TYPE_INVALID;
}
