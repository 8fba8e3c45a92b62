#include "fl-parameter-row.h"

#include "fl-widgets.h"

#include <glib/gi18n.h>

#define PROJECT_WIDTH 250
#define DEVICE_WIDTH 170
#define MARK_WIDTH 16
#define BUTTONS_WIDTH 68
#define SPACING 10

struct _FlParameterRow
{
  GtkListBoxRow parent_instance;
  FlItemEditor *editor;
  /* The unit beside the editor, or else the whole read-only value. */
  GtkLabel *text;
  GtkImage *mark;
  GtkLabel *device;
  GtkWidget *upload, *download;
};

G_DEFINE_FINAL_TYPE (FlParameterRow, fl_parameter_row, GTK_TYPE_LIST_BOX_ROW)

/* Columns line up from row to row because no content can widen them. */
static gpointer
append_column (GtkBox *line, GtkWidget *child, int width)
{
  GtkWidget *column =
      g_object_new (ADW_TYPE_CLAMP, "child", child, "maximum-size", width, "tightening-threshold",
                    width, "width-request", width, "hexpand", FALSE, NULL);

  gtk_box_append (line, column);
  return child;
}

GtkWidget *
fl_parameter_row_new_header (const char *title, gboolean has_device)
{
  GtkBox *line =
      g_object_new (GTK_TYPE_BOX, "spacing", SPACING, "margin-end", 8, "margin-top", 14, NULL);
  GtkWidget *label = fl_label_new (title, "heading");

  gtk_widget_set_hexpand (label, TRUE);
  gtk_box_append (line, label);
  if (has_device)
    {
      append_column (line, fl_label_new (_ ("Project"), "dim-label"),
                     PROJECT_WIDTH + SPACING + MARK_WIDTH);
      append_column (line, fl_label_new (_ ("Device"), "dim-label"),
                     DEVICE_WIDTH + SPACING + BUTTONS_WIDTH);
    }
  return GTK_WIDGET (line);
}

static GtkWidget *
create_title (const FlItem *item)
{
  GtkBox *box = g_object_new (GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL, "hexpand",
                              TRUE, "valign", GTK_ALIGN_CENTER, "tooltip-text", item->help, NULL);
  g_autofree char *hint = item->max_length > 0
                              ? g_strdup_printf (_ ("up to %u characters"), item->max_length)
                              : fl_item_format_limits (item);

  gtk_box_append (box, fl_label_new (item->label, NULL));
  if (item->help != NULL || hint != NULL)
    {
      g_autofree char *text = g_strjoin (" · ", hint != NULL ? hint : item->help,
                                         hint != NULL ? item->help : NULL, NULL);
      GtkWidget *caption = fl_label_new (text, "caption");

      gtk_widget_add_css_class (caption, "dim-label");
      gtk_box_append (box, caption);
    }
  return GTK_WIDGET (box);
}

static GtkWidget *
append_transfer_button (GtkBox *box, const char *icon, const char *label, const char *action,
                        const FlItem *item)
{
  GtkWidget *button = fl_icon_button_new (icon, label);

  gtk_actionable_set_action_target (GTK_ACTIONABLE (button), "s", item->id);
  gtk_actionable_set_action_name (GTK_ACTIONABLE (button), action);
  gtk_box_append (box, button);
  return button;
}

static void
add_device_columns (FlParameterRow *self, GtkBox *line, const FlItem *item)
{
  g_autofree char *upload = g_strdup_printf (_ ("Upload “%s”"), item->label);
  g_autofree char *download = g_strdup_printf (_ ("Download “%s”"), item->label);
  GtkBox *buttons;

  self->mark = append_column (line, gtk_image_new (), MARK_WIDTH);
  self->device = append_column (line, fl_label_new ("", "numeric"), DEVICE_WIDTH);
  buttons = append_column (line, gtk_box_new (GTK_ORIENTATION_HORIZONTAL, 0), BUTTONS_WIDTH);
  self->upload =
      append_transfer_button (buttons, "fl-upload-symbolic", upload, "node.upload-item", item);
  self->download = append_transfer_button (buttons, "fl-download-symbolic", download,
                                           "node.download-item", item);
  gtk_widget_add_css_class (GTK_WIDGET (self->mark), "warning");
}

FlParameterRow *
fl_parameter_row_new (const FlItem *item, gboolean has_device)
{
  GtkBox *line = GTK_BOX (gtk_box_new (GTK_ORIENTATION_HORIZONTAL, SPACING));
  GtkBox *project = g_object_new (GTK_TYPE_BOX, "spacing", 6, "height-request", 34, NULL);
  FlParameterRow *self = g_object_new (FL_TYPE_PARAMETER_ROW, "child", line, "activatable", FALSE,
                                       "focusable", FALSE, "name", item->id, NULL);

  gtk_widget_add_css_class (GTK_WIDGET (self), "parameter");
  gtk_box_append (line, create_title (item));
  append_column (line, GTK_WIDGET (project),
                 has_device ? PROJECT_WIDTH : PROJECT_WIDTH + DEVICE_WIDTH);
  if (item->flags & FL_ITEM_WRITABLE)
    {
      self->editor = fl_item_editor_new (item);
      gtk_box_append (project, GTK_WIDGET (self->editor));
    }
  self->text = GTK_LABEL (fl_label_new ("", self->editor != NULL ? "dim-label" : "numeric"));
  gtk_box_append (project, GTK_WIDGET (self->text));
  if (has_device)
    add_device_columns (self, line, item);
  return self;
}

static void
update_device_columns (FlParameterRow *self, const FlItem *item, const FlDataset *dataset)
{
  gboolean is_unknown = fl_values_get (dataset->unknown, item->id) != NULL;
  gboolean is_planned = fl_values_get (dataset->values, item->id) != NULL;
  gboolean differs = fl_item_is_downloaded (item) && g_hash_table_size (dataset->device) > 0 &&
                     is_planned && fl_item_differs (item, dataset->values, dataset->device);
  gboolean can_upload =
      fl_item_is_downloaded (item) && fl_values_get (dataset->device, item->id) != NULL;
  g_autofree char *text = fl_item_format (item, dataset->device);

  gtk_label_set_text (self->device, is_unknown                   ? _ ("unknown")
                                    : fl_item_is_uploaded (item) ? text
                                                                 : "");
  gtk_widget_set_tooltip_text (GTK_WIDGET (self->device), _ ("As the device was last seen"));
  fl_widget_set_class (self->device, "dim-label", !differs && !is_unknown);
  fl_widget_set_class (self, "differs", differs || is_unknown);
  gtk_image_set_from_icon_name (self->mark, is_unknown ? "dialog-question-symbolic"
                                            : differs  ? "fl-differs-symbolic"
                                                       : NULL);
  fl_widget_set_label (self->mark, differs ? _ ("Differs from the device") : "");
  gtk_widget_set_visible (self->upload, is_unknown || differs || (can_upload && !is_planned));
  gtk_widget_set_visible (self->download, is_unknown || differs);
}

void
fl_parameter_row_update (FlParameterRow *self, const FlItem *item, const FlDataset *dataset,
                         gboolean discard)
{
  g_autofree char *formatted = fl_item_format (item, dataset->values);
  const char *text = self->editor != NULL ? fl_item_get_unit (item, dataset->values) : formatted;

  if (self->editor != NULL && (discard || !fl_item_editor_is_edited (self->editor)))
    fl_item_editor_set_value (self->editor, fl_values_get (dataset->values, item->id));
  g_object_set (self->text, "label", text != NULL ? text : "", "visible", text != NULL, NULL);
  if (self->device != NULL)
    update_device_columns (self, item, dataset);
}

FlItemEditor *
fl_parameter_row_get_editor (FlParameterRow *self)
{
  return self->editor;
}

static void
fl_parameter_row_class_init (FlParameterRowClass *klass)
{
}

static void
fl_parameter_row_init (FlParameterRow *self)
{
}
