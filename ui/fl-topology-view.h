/* The sidebar's tree. Signals: "selected" and "activated", each with an FlNodeItem. */
#pragma once

#include "fl-session.h"

#define FL_TYPE_TOPOLOGY_VIEW (fl_topology_view_get_type ())
G_DECLARE_FINAL_TYPE (FlTopologyView, fl_topology_view, FL, TOPOLOGY_VIEW, GtkBox)

void fl_topology_view_set_roots (FlTopologyView *self, GListModel *roots);
/* Moves the selection without a signal. @item may be NULL. */
void fl_topology_view_select (FlTopologyView *self, FlNodeItem *item);
void fl_topology_view_focus_search (FlTopologyView *self);
