/* Small helpers that the views share. */
#pragma once

#include "fl-contract.h"

#include <adwaita.h>

#define FL_TEMPLATE(name) "/io/github/fieldloom/Fieldloom/" name ".ui"

/* A signal without a return value: the number of its parameters, then their types. */
#define FL_SIGNAL(name, type, ...)                                                                 \
  g_signal_new (name, type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, __VA_ARGS__)

/* Calls @callback with @self first, for as long as @self lives. */
#define fl_connect(instance, signal, callback, self)                                               \
  g_signal_connect_object (instance, signal, G_CALLBACK (callback), self, G_CONNECT_SWAPPED)

void fl_widget_set_label (gpointer widget, const char *label);
void fl_widget_set_class (gpointer widget, const char *css_class, gboolean on);

/* Left-aligned, and never markup. @css_class may be NULL. */
GtkWidget *fl_label_new (const char *text, const char *css_class);
/* Neither text is markup; @subtitle may be NULL. */
AdwActionRow *fl_row_new (const char *title, const char *subtitle);
/* A row with a selectable value at its end. */
GtkWidget *fl_value_row_new (const char *title, const char *value);
GtkWidget *fl_icon_button_new (const char *icon, const char *label);
GtkListBox *fl_boxed_list_new (void);
/* @content with the margins and scrolling of a page. */
GtkWidget *fl_page_new (GtkWidget *content);

/* For a GtkBox, GtkListBox or GtkFlowBox. */
void fl_container_clear (gpointer container);

void fl_image_show_health (GtkImage *image, FlHealth health);

/* The texts with @separator between them. */
char *fl_texts_join (GPtrArray *texts, const char *separator);
