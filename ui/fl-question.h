/* A job's question as a dialog. */
#pragma once

#include "fl-job.h"

#include <gtk/gtk.h>

/* @value is borrowed, and NULL unless one was asked for and given. */
typedef void (*FlAnswerFunc) (gboolean agreed, GVariant *value, gpointer data);

/* Calls @func exactly once. Cancelling declines. */
void fl_question_present (GtkWindow *window, const FlQuestion *question, GCancellable *cancellable,
                          FlAnswerFunc func, gpointer data);
