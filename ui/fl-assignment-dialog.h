/* The host channels, and the signals assigned to them. Not modal: devices are dragged into it. */
#pragma once

#include "fl-session.h"

#include <adwaita.h>

#define FL_TYPE_ASSIGNMENT_DIALOG (fl_assignment_dialog_get_type ())
G_DECLARE_FINAL_TYPE (FlAssignmentDialog, fl_assignment_dialog, FL, ASSIGNMENT_DIALOG, AdwWindow)

void fl_assignment_dialog_present (GtkWindow *parent, FlSession *session);
