/* What the window shows with no project open. */
#pragma once

#include <adwaita.h>

#define FL_TYPE_START_PAGE (fl_start_page_get_type ())
G_DECLARE_FINAL_TYPE (FlStartPage, fl_start_page, FL, START_PAGE, GtkBox)

/* Puts a project on the list of recent ones. */
void fl_start_page_remember (const char *path);
