#include "fl-overview.h"

#include "fl-trend.h"
#include "fl-widgets.h"

#include <glib/gi18n.h>
#include <math.h>

struct _FlOverview
{
  AdwBin parent_instance;
  GtkWidget *status_card, *trend_card;
  GtkImage *health_icon;
  GtkLabel *health, *conditions, *trend_title, *facts_title;
  GtkBox *tiles;
  FlTrend *trend;
  GtkListBox *facts;
};

G_DEFINE_FINAL_TYPE (FlOverview, fl_overview, ADW_TYPE_BIN)

void
fl_overview_show_stored (FlOverview *self, const FlResult *described, gboolean is_device)
{
  fl_container_clear (self->facts);
  for (guint i = 0; i < described->model->items->len; i++)
    {
      const FlItem *item = described->model->items->pdata[i];
      g_autofree char *text = fl_item_format (item, described->dataset->values);

      if (fl_item_is_shown (item) && (item->flags & FL_ITEM_PROMINENT) &&
          !(item->flags & FL_ITEM_LIVE))
        gtk_list_box_append (self->facts, fl_value_row_new (item->label, text));
    }
  gtk_label_set_text (self->facts_title, is_device ? _ ("In the Project") : _ ("Connection"));
  gtk_widget_set_visible (gtk_widget_get_parent (GTK_WIDGET (self->facts)),
                          gtk_list_box_get_row_at_index (self->facts, 0) != NULL);
}

static GtkWidget *
find_tile (FlOverview *self, const FlItem *item)
{
  GtkWidget *tile = gtk_widget_get_first_child (GTK_WIDGET (self->tiles));

  while (tile != NULL && !g_str_equal (gtk_widget_get_name (tile), item->id))
    tile = gtk_widget_get_next_sibling (tile);
  return tile;
}

/* A tile is three labels: title, reading and remark. */
static GtkWidget *
add_tile (FlOverview *self, const FlItem *item)
{
  GtkWidget *tile =
      g_object_new (GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL, "spacing", 2, "name",
                    item->id, "css-classes", (const char *[]){ "card", "tile", NULL }, NULL);

  gtk_box_append (GTK_BOX (tile), fl_label_new (item->label, "dim-label"));
  gtk_box_append (GTK_BOX (tile), fl_label_new ("", "reading"));
  gtk_box_append (GTK_BOX (tile), fl_label_new ("", "warning"));
  gtk_box_append (self->tiles, tile);
  return tile;
}

/* A NULL @text keeps the last reading. */
static void
fill_tile (GtkWidget *tile, const char *text, const char *doubt)
{
  GtkWidget *remark = gtk_widget_get_last_child (tile);
  GtkWidget *reading = gtk_widget_get_prev_sibling (remark);

  if (text != NULL)
    gtk_label_set_text (GTK_LABEL (reading), text);
  fl_widget_set_class (reading, "stale", doubt != NULL);
  g_object_set (remark, "label", doubt != NULL ? doubt : "", "visible", doubt != NULL, NULL);
}

static void
show_item (FlOverview *self, const FlItem *item, const FlReport *report)
{
  double value = fl_values_get_real (report->values, item->id, NAN);
  const char *unit = fl_item_get_unit (item, report->values);
  const char *doubt = fl_values_get_text (report->doubts, item->id);
  g_autofree char *text = isnan (value)
                              ? fl_item_format (item, report->values)
                              : g_strdup_printf ("%.5g %s", value, unit != NULL ? unit : "");
  GtkWidget *tile = find_tile (self, item);

  if (tile == NULL && fl_values_get (report->values, item->id) == NULL)
    return;
  if (tile == NULL)
    tile = add_tile (self, item);
  fill_tile (tile, text, doubt);
  if (gtk_widget_get_prev_sibling (tile) != NULL)
    return;
  gtk_label_set_text (self->trend_title, item->label);
  fl_trend_add (self->trend, doubt == NULL ? value : NAN, unit);
  gtk_widget_show (self->trend_card);
  gtk_widget_show (GTK_WIDGET (self->tiles));
}

static void
show_status (FlOverview *self, FlHealth health, const char *title, const char *text)
{
  gtk_widget_show (self->status_card);
  fl_image_show_health (self->health_icon, health);
  gtk_label_set_text (self->health, title);
  gtk_label_set_text (self->conditions, text);
}

void
fl_overview_show_live (FlOverview *self, const FlResult *reading)
{
  const FlReport *report = reading->report;
  g_autofree char *conditions = fl_texts_join (report->conditions, " · ");

  show_status (self, report->health, fl_health_label (report->health),
               *conditions != '\0' ? conditions : _ ("The device reports nothing unusual."));
  for (guint i = 0; i < reading->model->items->len; i++)
    {
      const FlItem *item = reading->model->items->pdata[i];

      if ((item->flags & FL_ITEM_LIVE) && (item->flags & FL_ITEM_PROMINENT))
        show_item (self, item, report);
    }
}

void
fl_overview_show_no_reading (FlOverview *self, const char *title, const char *reason)
{
  show_status (self, FL_HEALTH_UNKNOWN, title, reason);
  fl_trend_add (self->trend, NAN, NULL);
  for (GtkWidget *tile = gtk_widget_get_first_child (GTK_WIDGET (self->tiles)); tile != NULL;
       tile = gtk_widget_get_next_sibling (tile))
    fill_tile (tile, NULL, _ ("stale"));
}

static void
fl_overview_class_init (FlOverviewClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  g_type_ensure (FL_TYPE_TREND);
  gtk_widget_class_set_template_from_resource (widget_class, FL_TEMPLATE ("fl-overview"));
  gtk_widget_class_bind_template_child (widget_class, FlOverview, status_card);
  gtk_widget_class_bind_template_child (widget_class, FlOverview, trend_card);
  gtk_widget_class_bind_template_child (widget_class, FlOverview, health_icon);
  gtk_widget_class_bind_template_child (widget_class, FlOverview, health);
  gtk_widget_class_bind_template_child (widget_class, FlOverview, conditions);
  gtk_widget_class_bind_template_child (widget_class, FlOverview, trend_title);
  gtk_widget_class_bind_template_child (widget_class, FlOverview, facts_title);
  gtk_widget_class_bind_template_child (widget_class, FlOverview, tiles);
  gtk_widget_class_bind_template_child (widget_class, FlOverview, trend);
  gtk_widget_class_bind_template_child (widget_class, FlOverview, facts);
}

static void
fl_overview_init (FlOverview *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
