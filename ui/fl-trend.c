#include "fl-trend.h"

#include <glib/gi18n.h>
#include <math.h>

#define LONGEST_US (5 * G_TIME_SPAN_MINUTE)
#define SHORTEST_US (30 * G_TIME_SPAN_SECOND)
/* Nothing is known of a longer pause between samples, so no line crosses it. */
#define GAP_US (10 * G_TIME_SPAN_SECOND)
#define GRID_LINES 3
#define SCALE_WIDTH 64.0
#define MARGIN 10.0

typedef struct
{
  gint64 time_us;
  double value;
} Sample;

struct _FlTrend
{
  GtkDrawingArea parent_instance;
  GArray *samples;
  char *unit;
};

G_DEFINE_FINAL_TYPE (FlTrend, fl_trend, GTK_TYPE_DRAWING_AREA)

void
fl_trend_add (FlTrend *self, double value, const char *unit)
{
  Sample sample = { g_get_monotonic_time (), value };

  if (!isnan (value) && g_strcmp0 (unit, self->unit) != 0)
    {
      g_array_set_size (self->samples, 0);
      g_free (self->unit);
      self->unit = g_strdup (unit);
    }
  g_array_append_val (self->samples, sample);
  while (g_array_index (self->samples, Sample, 0).time_us < sample.time_us - LONGEST_US)
    g_array_remove_index (self->samples, 0);
  gtk_widget_queue_draw (GTK_WIDGET (self));
}

static void
draw_scale (GtkWidget *widget, cairo_t *cr, double low, double high, int width, int height)
{
  GdkRGBA ink;

  gtk_style_context_get_color (gtk_widget_get_style_context (gtk_widget_get_parent (widget)), &ink);
  cairo_set_line_width (cr, 1);
  for (int i = 0; i < GRID_LINES; i++)
    {
      double share = (double) i / (GRID_LINES - 1);
      double y = round (MARGIN + share * (height - 2 * MARGIN)) + 0.5;
      g_autofree char *text = g_strdup_printf ("%.4g", high - share * (high - low));
      g_autoptr (PangoLayout) layout = gtk_widget_create_pango_layout (widget, text);
      int text_width, text_height;

      cairo_set_source_rgba (cr, ink.red, ink.green, ink.blue, 0.12);
      cairo_move_to (cr, SCALE_WIDTH, y);
      cairo_line_to (cr, width, y);
      cairo_stroke (cr);
      pango_layout_get_pixel_size (layout, &text_width, &text_height);
      cairo_set_source_rgba (cr, ink.red, ink.green, ink.blue, 0.55);
      cairo_move_to (cr, SCALE_WIDTH - MARGIN - text_width, y - text_height / 2.0);
      pango_cairo_show_layout (cr, layout);
      cairo_new_path (cr);
    }
}

static void
draw (GtkDrawingArea *area, cairo_t *cr, int width, int height, gpointer data)
{
  FlTrend *self = FL_TREND (area);
  const Sample *samples = (Sample *) self->samples->data;
  double low = INFINITY, high = -INFINITY, room, span_us;
  guint count = self->samples->len;
  GdkRGBA colour;

  for (guint i = 0; i < count; i++)
    {
      low = fmin (low, samples[i].value);
      high = fmax (high, samples[i].value);
    }
  if (low > high)
    return;
  room = high > low ? (high - low) * 0.1 : fmax (fabs (high) * 0.01, 0.01);
  draw_scale (GTK_WIDGET (self), cr, low -= room, high += room, width, height);

  span_us = (double) MAX (samples[count - 1].time_us - samples[0].time_us, SHORTEST_US);
  for (guint i = 0; i < count; i++)
    {
      double x = SCALE_WIDTH + (width - SCALE_WIDTH - 2) *
                                   (double) (samples[i].time_us - samples[0].time_us) / span_us;
      double y = MARGIN + (height - 2 * MARGIN) * (high - samples[i].value) / (high - low);

      if (i > 0 &&
          (isnan (samples[i - 1].value) || samples[i].time_us - samples[i - 1].time_us > GAP_US))
        cairo_new_sub_path (cr);
      if (isnan (y))
        continue;
      /* Twice, so that a lone sample shows as a dot. */
      cairo_line_to (cr, x, y);
      cairo_line_to (cr, x, y);
    }
  gtk_style_context_get_color (gtk_widget_get_style_context (GTK_WIDGET (self)), &colour);
  gdk_cairo_set_source_rgba (cr, &colour);
  cairo_set_line_width (cr, 2);
  cairo_set_line_cap (cr, CAIRO_LINE_CAP_ROUND);
  cairo_set_line_join (cr, CAIRO_LINE_JOIN_ROUND);
  cairo_stroke (cr);
}

static void
fl_trend_finalize (GObject *object)
{
  g_array_unref (FL_TREND (object)->samples);
  g_free (FL_TREND (object)->unit);
  G_OBJECT_CLASS (fl_trend_parent_class)->finalize (object);
}

static void
fl_trend_class_init (FlTrendClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = fl_trend_finalize;
  gtk_widget_class_set_accessible_role (GTK_WIDGET_CLASS (klass), GTK_ACCESSIBLE_ROLE_IMG);
}

static void
fl_trend_init (FlTrend *self)
{
  self->samples = g_array_new (FALSE, FALSE, sizeof (Sample));
  gtk_widget_add_css_class (GTK_WIDGET (self), "trend");
  gtk_accessible_update_property (GTK_ACCESSIBLE (self), GTK_ACCESSIBLE_PROPERTY_LABEL, _ ("Trend"),
                                  -1);
  gtk_drawing_area_set_draw_func (GTK_DRAWING_AREA (self), draw, NULL, NULL);
}
