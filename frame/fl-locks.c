#include "fl-locks.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gi18n-lib.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

/* Node N's lock covers record N, which holds the holder's name. Whoever uses the file shares
 * record 0, so that the last one can tell that it may remove it. */
#define RECORD_LEN 256
#define PRESENCE 0
/* Long enough for another program's edit, too short to seem stuck. */
#define PATIENCE_US (2 * G_TIME_SPAN_SECOND)
#define RETRY_US (20 * G_TIME_SPAN_MILLISECOND)

struct FlLock
{
  char *path;
  int fd;
};

static gboolean
lock_record (int fd, gint64 record, short type)
{
  struct flock range = { .l_type = type,
                         .l_start = record % G_MAXINT32 * RECORD_LEN,
                         .l_len = RECORD_LEN };

  return fcntl (fd, F_OFD_SETLK, &range) == 0;
}

static gboolean
is_still_named (FlLock *self)
{
  struct stat named, opened;

  return stat (self->path, &named) == 0 && fstat (self->fd, &opened) == 0 &&
         named.st_ino == opened.st_ino;
}

static void
close_file (FlLock *self)
{
  if (self->fd < 0)
    return;
  /* Given up first, or two that leave at once would each keep the other from removing it. */
  lock_record (self->fd, PRESENCE, F_UNLCK);
  if (lock_record (self->fd, PRESENCE, F_WRLCK) && is_still_named (self))
    unlink (self->path);
  close (self->fd);
  self->fd = -1;
}

void
fl_lock_release (FlLock *self)
{
  close_file (self);
  g_free (self->path);
  g_free (self);
}

/* Returns 0, EAGAIN if it is worth another try, or the cause. */
static int
try_lock (FlLock *self, mode_t mode, gint64 node)
{
  close_file (self);
  self->fd = open (self->path, O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, mode);
  if (self->fd < 0)
    return errno;
  /* Colleagues who may write the project must be able to lock it, whatever the umask. */
  fchmod (self->fd, mode);
  if (!lock_record (self->fd, PRESENCE, F_RDLCK) || !lock_record (self->fd, node, F_WRLCK))
    return errno == EACCES ? EAGAIN : errno;
  return is_still_named (self) ? 0 : EAGAIN;
}

static void
explain (FlLock *self, int cause, gint64 node, GError **error)
{
  char holder[RECORD_LEN + 1] = "";

  if (cause != EAGAIN)
    fl_fail (error, FL_ERROR_STORE, _ ("%s cannot be locked: %s"), self->path, g_strerror (cause));
  else if (pread (self->fd, holder, RECORD_LEN, node % G_MAXINT32 * RECORD_LEN) > 0 &&
           *holder != '\0')
    fl_fail (error, FL_ERROR_REFUSED, _ ("Locked by %s"), holder);
  else
    fl_fail (error, FL_ERROR_REFUSED, _ ("Locked by another program"));
}

FlLock *
fl_lock_take (const char *project_path, gint64 node, const char *holder, GCancellable *cancellable,
              GError **error)
{
  g_autofree char *real = realpath (project_path, NULL);
  gint64 give_up_us = g_get_monotonic_time () + PATIENCE_US;
  FlLock *self = g_new (FlLock, 1);
  struct stat project = { .st_mode = 0600 };
  char record[RECORD_LEN] = "";
  int cause;

  *self = (FlLock){ g_strconcat (real != NULL ? real : project_path, "-locks", NULL), -1 };
  stat (project_path, &project);
  while ((cause = try_lock (self, (project.st_mode & 0666) | 0600, node)) == EAGAIN &&
         g_get_monotonic_time () < give_up_us && !g_cancellable_is_cancelled (cancellable))
    g_usleep (RETRY_US);

  g_strlcpy (record, holder, sizeof record);
  if (cause == 0 && pwrite (self->fd, record, sizeof record, node % G_MAXINT32 * RECORD_LEN) < 0)
    cause = errno;
  if (cause == 0)
    return self;
  if (fl_carry_on (cancellable, error))
    explain (self, cause, node, error);
  fl_lock_release (self);
  return NULL;
}
