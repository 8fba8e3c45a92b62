#include "fl-functions.h"

#include "fl-item-editor.h"
#include "fl-widgets.h"

#include <glib/gi18n.h>

struct _FlFunctions
{
  AdwBin parent_instance;
  GtkListBox *list;
  FlSession *session;
  gint64 node;
  /* Of the ids that the rows were built for. */
  guint hash;
};

G_DEFINE_FINAL_TYPE (FlFunctions, fl_functions, ADW_TYPE_BIN)

static void
on_run (FlFunctions *self, GtkWidget *button)
{
  GtkWidget *row = gtk_widget_get_ancestor (button, ADW_TYPE_ACTION_ROW);
  GPtrArray *editors = g_object_get_data (G_OBJECT (row), "editors");
  g_autoptr (GStrvBuilder) builder = g_strv_builder_new ();
  g_auto (GStrv) assignments = NULL;

  for (guint i = 0; i < editors->len; i++)
    fl_item_editor_add_assignment (editors->pdata[i], builder);
  assignments = g_strv_builder_end (builder);
  fl_session_start (self->session,
                    &(FlRequest){ FL_DO_RUN, self->node, gtk_widget_get_name (row),
                                  adw_preferences_row_get_title (ADW_PREFERENCES_ROW (row)),
                                  (const char *const *) assignments });
}

static FlItemEditor *
add_argument (AdwActionRow *row, const FlItem *item)
{
  GtkBox *box = g_object_new (GTK_TYPE_BOX, "spacing", 6, "hexpand", FALSE, "margin-start", 6,
                              "tooltip-text", item->help, NULL);
  FlItemEditor *editor = fl_item_editor_new (item);

  gtk_box_append (box, g_object_new (GTK_TYPE_LABEL, "label", item->label, NULL));
  gtk_box_append (box, GTK_WIDGET (editor));
  if (item->unit != NULL)
    gtk_box_append (box, gtk_label_new (item->unit));
  adw_action_row_add_suffix (row, GTK_WIDGET (box));
  return editor;
}

static void
add_function (FlFunctions *self, FlModel *model, const FlFunction *function)
{
  AdwActionRow *row = fl_row_new (function->label, function->help);
  g_autofree char *name = g_strdup_printf (_ ("Run “%s”"), function->label);
  GtkWidget *button = fl_icon_button_new ("media-playback-start-symbolic", name);
  GPtrArray *editors = g_ptr_array_new ();

  for (guint i = 0; i < model->items->len; i++)
    {
      const FlItem *item = model->items->pdata[i];

      if (fl_model_find_argument (model, function->id, item->id) == item &&
          !(item->flags & FL_ITEM_ASKED_LATER))
        g_ptr_array_add (editors, add_argument (row, item));
    }
  g_object_set_data_full (G_OBJECT (row), "editors", editors, (GDestroyNotify) g_ptr_array_unref);
  gtk_widget_set_name (GTK_WIDGET (row), function->id);
  gtk_button_set_has_frame (GTK_BUTTON (button), TRUE);
  fl_connect (button, "clicked", on_run, self);
  adw_action_row_add_suffix (row, button);
  gtk_list_box_append (self->list, GTK_WIDGET (row));
}

void
fl_functions_show (FlFunctions *self, FlSession *session, const FlResult *described)
{
  FlModel *model = described->model;
  guint hash = 0;

  for (guint i = 0; i < model->functions->len; i++)
    hash = 31 * hash + g_str_hash (((FlFunction *) model->functions->pdata[i])->id);
  self->session = session;
  self->node = described->node->id;
  /* Rebuilding would drop the arguments that the user has typed. */
  if (hash == self->hash)
    return;
  self->hash = hash;
  fl_container_clear (self->list);
  for (guint i = 0; i < model->functions->len; i++)
    add_function (self, model, model->functions->pdata[i]);
}

static void
fl_functions_class_init (FlFunctionsClass *klass)
{
}

static void
fl_functions_init (FlFunctions *self)
{
  self->list = fl_boxed_list_new ();
  adw_bin_set_child (ADW_BIN (self), fl_page_new (GTK_WIDGET (self->list)));
}
