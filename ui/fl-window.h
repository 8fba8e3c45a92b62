/* A window, with the start page or one project in it. */
#pragma once

#include "fl-workspace.h"

#define FL_TYPE_WINDOW (fl_window_get_type ())
G_DECLARE_FINAL_TYPE (FlWindow, fl_window, FL, WINDOW, AdwApplicationWindow)

/* Opens the project here, or in a new window if this one has a project. Returns its workspace, or
 * NULL after telling the user why not. */
FlWorkspace *fl_window_open (FlWindow *self, const char *path, gboolean create);
void fl_window_complain (FlWindow *self, const char *title, const GError *error);

/* Closes without a question, but only once outputs are released. */
void fl_window_shut (FlWindow *self);
