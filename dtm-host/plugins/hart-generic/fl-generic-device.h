/* One activity's conversation with a HART device. It remembers answers, so that nothing is asked
 * twice. */
#pragma once

#include "fl-dtm.h"
#include "fl-hart-frame.h"
#include "fl-hart-status.h"

/* The instance's state: whom the last activity found, which spares live readings command 0. */
typedef struct
{
  gboolean is_known;
  /* Where it answered command 0: at a polling address, or else under its long one. */
  FlHartAddress place;
  FlHartAddress address;
  guint revision;
} FlContact;

typedef struct
{
  /* Set if the device did not answer, or answered with an error. */
  GError *error;
  /* Zeroed if it did not answer. */
  FlHartFrame frame;
  /* Empty if there is an error. */
  FlValues *fields;
} FlAnswer;

typedef struct
{
  FlActivity *activity;
  FlContact *contact;
  /* As of the latest answer. */
  FlHartStatus status;
  /* Command to FlAnswer. */
  GHashTable *answers;
} FlDevice;

FlDevice *fl_device_new (FlActivity *activity);
void fl_device_free (FlDevice *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (FlDevice, fl_device_free)

/* Finds the device at the dataset's address, and checks that it is the one the dataset names. */
gboolean fl_device_connect (FlDevice *self, GError **error);
gboolean fl_device_connect_at (FlDevice *self, FlHartAddress place, GError **error);
/* Trusts the last activity's contact, if the dataset still agrees with it. */
gboolean fl_device_resume (FlDevice *self, GError **error);

/* These fail only if the channel does. An answer lasts until its command is sent again. */
gboolean fl_device_fetch (FlDevice *self, const guint16 *commands, gsize count, GError **error);
const FlAnswer *fl_device_send (FlDevice *self, guint16 command, const guint8 *data, gsize len,
                                GError **error);
const FlAnswer *fl_device_send_to (FlDevice *self, const FlHartAddress *address, guint16 command,
                                   const guint8 *data, gsize len, GError **error);

/* NULL if the command has not been sent. */
const FlAnswer *fl_device_recall (FlDevice *self, guint16 command);
void fl_device_forget (FlDevice *self, guint16 command);

/* FALSE, with a copy of its error, unless the device carried the command out. NULL is FALSE. */
gboolean fl_answer_check (const FlAnswer *self, GError **error);
gboolean fl_answer_is_silence (const FlAnswer *self);
