/* A node's items in their groups, with the edits that have not been applied yet. */
#pragma once

#include "fl-session.h"

#define FL_TYPE_PARAMETERS (fl_parameters_get_type ())
G_DECLARE_FINAL_TYPE (FlParameters, fl_parameters, FL, PARAMETERS, GtkBox)

/* @task is finished, and its result describes the node. */
void fl_parameters_show (FlParameters *self, FlSession *session, FlTask *task, gboolean is_device);
gboolean fl_parameters_has_pending (FlParameters *self);
