/* An open project: the tree, the tabs and the bottom panel, with the actions on nodes. */
#pragma once

#include "fl-session.h"

#include <adwaita.h>

#define FL_TYPE_WORKSPACE (fl_workspace_get_type ())
G_DECLARE_FINAL_TYPE (FlWorkspace, fl_workspace, FL, WORKSPACE, AdwBin)

FlWorkspace *fl_workspace_new (FlSession *session);

/* Asks for an adapter, scans it, and opens the first device. */
void fl_workspace_connect_device (FlWorkspace *self);
/* Opens the first node of the tree, if there is one. */
void fl_workspace_open_first (FlWorkspace *self);

/* Whether some tab holds edits that are not in the project. */
gboolean fl_workspace_has_pending (FlWorkspace *self);
