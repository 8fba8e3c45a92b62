/* Scans a channel and offers what it finds. Signal: "adopted", with the first new FlNodeItem. */
#pragma once

#include "fl-session.h"

#include <adwaita.h>

#define FL_TYPE_SCAN_DIALOG (fl_scan_dialog_get_type ())
G_DECLARE_FINAL_TYPE (FlScanDialog, fl_scan_dialog, FL, SCAN_DIALOG, AdwWindow)

/* Starts scanning at once. With @adopt_unasked, it adds what it finds and closes. */
FlScanDialog *fl_scan_dialog_present (GtkWindow *parent, FlSession *session, FlNodeItem *channel,
                                      gboolean adopt_unasked);
