/* Logging in, accounts, and the project's rules. */
#pragma once

#include "fl-session.h"

#include <adwaita.h>

#define FL_TYPE_ACCESS_DIALOG (fl_access_dialog_get_type ())
G_DECLARE_FINAL_TYPE (FlAccessDialog, fl_access_dialog, FL, ACCESS_DIALOG, AdwWindow)

void fl_access_dialog_present (GtkWindow *parent, FlSession *session);

/* The user's name and level, for the header. */
char *fl_access_describe_user (FlProject *project);
