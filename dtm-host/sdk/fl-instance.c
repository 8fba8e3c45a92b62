#include "fl-sdk-private.h"

#include <glib/gi18n-lib.h>
#include <poll.h>
#include <sys/eventfd.h>
#include <unistd.h>

FlInstance *
fl_instance_new (const FlDtm *dtm)
{
  FlInstance *self = g_new0 (FlInstance, 1);

  self->dtm = dtm;
  self->state = g_malloc0 (dtm->state_size);
  self->fd = self->wake_fd = -1;
  g_mutex_init (&self->lock);
  return self;
}

static void
detach (FlInstance *self)
{
  if (self->fd < 0)
    return;
  if (self->dtm->detach != NULL)
    self->dtm->detach (self->state);
  close (self->fd);
  self->fd = -1;
}

static void
wake_listener (FlInstance *self)
{
  if (self->listener != NULL)
    eventfd_write (self->wake_fd, 1);
}

void
fl_instance_free (FlInstance *self)
{
  g_mutex_lock (&self->lock);
  detach (self);
  self->ending = TRUE;
  wake_listener (self);
  g_mutex_unlock (&self->lock);

  if (self->listener != NULL)
    {
      g_thread_join (self->listener);
      close (self->wake_fd);
    }
  g_mutex_clear (&self->lock);
  g_free (self->state);
  g_free (self);
}

/* Returns how long the channel can be left alone, as a time-out for poll(). */
static int
tend (FlInstance *self)
{
  g_autoptr (GError) error = NULL;
  gint64 due_us = G_MAXINT64;

  if (self->fd >= 0 && self->dtm->tend != NULL && !self->dtm->tend (self->state, &due_us, &error))
    {
      fl_dtm_log (FL_LOG_NOTE, NULL, 0, error->message);
      detach (self);
    }
  if (self->fd < 0 || due_us == G_MAXINT64)
    return -1;
  return (int) CLAMP ((due_us - g_get_monotonic_time ()) / 1000 + 1, 0, G_MAXINT);
}

static gpointer
listen_between_activities (gpointer data)
{
  FlInstance *self = data;

  g_mutex_lock (&self->lock);
  while (!self->ending)
    {
      int timeout_ms = tend (self);
      struct pollfd watched[] = { { self->wake_fd, POLLIN }, { self->fd, POLLIN } };
      eventfd_t count;

      g_mutex_unlock (&self->lock);
      poll (watched, G_N_ELEMENTS (watched), timeout_ms);
      eventfd_read (self->wake_fd, &count);
      g_mutex_lock (&self->lock);
    }
  g_mutex_unlock (&self->lock);
  return NULL;
}

gboolean
fl_instance_attach (FlInstance *self, FlActivity *activity, int fd, const char *peer,
                    GError **error)
{
  detach (self);
  self->fd = fd;
  if (!self->dtm->attach (activity, fd, peer, error))
    {
      detach (self);
      return FALSE;
    }
  if (self->listener == NULL && self->dtm->tend != NULL)
    {
      self->wake_fd = eventfd (0, EFD_CLOEXEC | EFD_NONBLOCK);
      self->listener = g_thread_new ("listener", listen_between_activities, self);
    }
  return TRUE;
}

gboolean
fl_instance_check_attached (FlInstance *self, GError **error)
{
  /* A gateway has no descriptor: it sends through its parent. */
  if (self->dtm->attach == NULL)
    return TRUE;
  tend (self);
  return self->fd >= 0 || fl_fail (error, FL_ERROR_NOT_ATTACHED, _ ("The connection was lost"));
}

void
fl_instance_end_activity (FlInstance *self, const GError *outcome)
{
  if (g_error_matches (outcome, FL_ERROR, FL_ERROR_CHANNEL))
    detach (self);
  wake_listener (self);
}
