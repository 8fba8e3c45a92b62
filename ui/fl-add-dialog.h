/* Adds an adapter, or a device under a channel. Signal: "added", with the FlNodeItem. */
#pragma once

#include "fl-session.h"

#include <adwaita.h>

#define FL_TYPE_ADD_DIALOG (fl_add_dialog_get_type ())
G_DECLARE_FINAL_TYPE (FlAddDialog, fl_add_dialog, FL, ADD_DIALOG, AdwWindow)

/* With a NULL @channel it offers the adapters. @action labels the button. */
FlAddDialog *fl_add_dialog_present (GtkWindow *parent, FlSession *session, FlNodeItem *channel,
                                    const char *title, const char *action);
