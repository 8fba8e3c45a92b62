/* The errors that cross D-Bus. */
#pragma once

#include <gio/gio.h>

#define FL_ERROR (fl_error_quark ())

typedef enum
{
  /* A wrong call or bad input; nothing was changed. */
  FL_ERROR_INVALID,
  /* By the write guard or a lock; nothing was sent. */
  FL_ERROR_REFUSED,
  FL_ERROR_CANCELLED,
  /* No usable answer came, so a write may or may not have happened. */
  FL_ERROR_NO_ANSWER,
  /* The device answered that it did not do it. */
  FL_ERROR_DEVICE,
  FL_ERROR_WRONG_DEVICE,
  /* The port or connection failed. */
  FL_ERROR_CHANNEL,
  FL_ERROR_NOT_ATTACHED,
  /* The DTM crashed, hung or broke the contract. */
  FL_ERROR_WORKER,
  /* The project file cannot be read or written. */
  FL_ERROR_STORE,
} FlError;

GQuark fl_error_quark (void);

/* Sets @error and returns FALSE. */
gboolean fl_fail (GError **error, FlError code, const char *format, ...) G_GNUC_PRINTF (3, 4);

/* FALSE, with FL_ERROR_CANCELLED, once @cancellable is cancelled. */
gboolean fl_carry_on (GCancellable *cancellable, GError **error);
