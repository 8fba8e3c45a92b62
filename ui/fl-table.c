#include "fl-table.h"

#include "fl-widgets.h"

/* A row is one string, so that a search looks at all its cells. */
#define SEPARATOR "\x1f"

struct _FlTable
{
  AdwBin parent_instance;
  GtkColumnView *view;
  GtkStringList *rows;
  GtkStringFilter *filter;
  GtkAdjustment *scrolling;
  guint columns;
};

G_DEFINE_FINAL_TYPE (FlTable, fl_table, ADW_TYPE_BIN)

static void
on_setup (GtkListItemFactory *factory, GtkListItem *item)
{
  gtk_list_item_set_child (item, fl_label_new ("", "numeric"));
}

static void
on_bind (GtkListItemFactory *factory, GtkListItem *item, gpointer column)
{
  g_auto (GStrv) cells =
      g_strsplit (gtk_string_object_get_string (gtk_list_item_get_item (item)), SEPARATOR, -1);
  const char *text = cells[GPOINTER_TO_UINT (column)];
  GtkWidget *label = gtk_list_item_get_child (item);

  gtk_label_set_text (GTK_LABEL (label), text);
  gtk_widget_set_tooltip_text (label, *text != '\0' ? text : NULL);
}

void
fl_table_add_column (FlTable *self, const char *title, int width)
{
  GtkListItemFactory *factory = gtk_signal_list_item_factory_new ();
  g_autoptr (GtkColumnViewColumn) column = gtk_column_view_column_new (title, factory);

  g_signal_connect (factory, "setup", G_CALLBACK (on_setup), NULL);
  g_signal_connect (factory, "bind", G_CALLBACK (on_bind), GUINT_TO_POINTER (self->columns++));
  g_object_set (column, "resizable", TRUE, "expand", width == 0, "fixed-width", MAX (width, 80),
                NULL);
  gtk_column_view_append_column (self->view, column);
}

void
fl_table_prepend (FlTable *self, const char *const *cells, guint limit)
{
  g_autoptr (GString) row = g_string_new (NULL);
  GtkWidget *list = gtk_widget_get_last_child (GTK_WIDGET (self->view));
  guint count = g_list_model_get_n_items (G_LIST_MODEL (self->rows));

  for (guint i = 0; i < self->columns; i++)
    {
      g_autofree char *cell = g_strdup (cells[i] != NULL ? cells[i] : "");

      g_string_append_printf (row, "%s" SEPARATOR, g_strdelimit (cell, SEPARATOR "\n", ' '));
    }
  if (count >= limit)
    gtk_string_list_remove (self->rows, count - 1);
  gtk_string_list_splice (self->rows, 0, 0, (const char *[]){ row->str, NULL });

  /* The view holds on to the row that was on top, unless it is told to follow. */
  if (gtk_adjustment_get_value (self->scrolling) == 0 && list != NULL)
    gtk_widget_activate_action (list, "list.scroll-to-item", "u", 0);
}

void
fl_table_set_search (FlTable *self, const char *text)
{
  gtk_string_filter_set_search (self->filter, text);
}

static void
fl_table_class_init (FlTableClass *klass)
{
}

static void
fl_table_init (FlTable *self)
{
  GtkWidget *scroller = gtk_scrolled_window_new ();
  GtkFilterListModel *found;

  self->rows = gtk_string_list_new (NULL);
  self->filter =
      gtk_string_filter_new (gtk_property_expression_new (GTK_TYPE_STRING_OBJECT, NULL, "string"));
  found = gtk_filter_list_model_new (G_LIST_MODEL (self->rows), GTK_FILTER (self->filter));
  self->view = GTK_COLUMN_VIEW (
      gtk_column_view_new (GTK_SELECTION_MODEL (gtk_no_selection_new (G_LIST_MODEL (found)))));
  self->scrolling = gtk_scrolled_window_get_vadjustment (GTK_SCROLLED_WINDOW (scroller));
  gtk_widget_add_css_class (GTK_WIDGET (self->view), "compact-table");
  gtk_scrolled_window_set_child (GTK_SCROLLED_WINDOW (scroller), GTK_WIDGET (self->view));
  adw_bin_set_child (ADW_BIN (self), scroller);
}
