#pragma once

#include "fl-dtm.h"

/* A node's state in this worker. Hold `lock` to use it. */
typedef struct
{
  const FlDtm *dtm;
  GMutex lock;
  gpointer state;
  /* The channel's descriptor; -1 while detached. */
  int fd;
  /* Tends the channel between activities. */
  GThread *listener;
  int wake_fd;
  gboolean ending;
} FlInstance;

typedef struct
{
  FlActivity activity;
  FlInstance *instance;
  GDBusMethodInvocation *invocation;
  char *path;
} FlCall;

/* A worker has one connection for its whole life. */
GDBusConnection *fl_service_get_connection (void);

FlInstance *fl_instance_new (const FlDtm *dtm);
void fl_instance_free (FlInstance *self);

/* Takes @fd. */
gboolean fl_instance_attach (FlInstance *self, FlActivity *activity, int fd, const char *peer,
                             GError **error);
/* Catches up with the line, so that a loss while idle is noticed before anything is sent. */
gboolean fl_instance_check_attached (FlInstance *self, GError **error);
void fl_instance_end_activity (FlInstance *self, const GError *outcome);
