/* The bottom panel: jobs, the audit trail and the communication log. */
#pragma once

#include "fl-session.h"

#define FL_TYPE_PANEL (fl_panel_get_type ())
G_DECLARE_FINAL_TYPE (FlPanel, fl_panel, FL, PANEL, GtkBox)

void fl_panel_watch (FlPanel *self, FlSession *session);
void fl_panel_show_jobs (FlPanel *self);
