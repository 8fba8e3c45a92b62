/* The tab of one node. While it is on show and the session is online, it reads live values. */
#pragma once

#include "fl-session.h"

#define FL_TYPE_NODE_PAGE (fl_node_page_get_type ())
G_DECLARE_FINAL_TYPE (FlNodePage, fl_node_page, FL, NODE_PAGE, GtkBox)

FlNodePage *fl_node_page_new (FlSession *session, FlNodeItem *item);
FlNodeItem *fl_node_page_get_item (FlNodePage *self);
gboolean fl_node_page_has_pending (FlNodePage *self);

/* Uploads, compares, sweeps or downloads the device, or every device below the channel. */
void fl_node_page_transfer (FlNodePage *self, FlOperation operation);
