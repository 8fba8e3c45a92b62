#include "fl-parameters.h"

#include "fl-parameter-row.h"
#include "fl-widgets.h"

#include <glib/gi18n.h>

struct _FlParameters
{
  GtkBox parent_instance;
  GtkBox *groups;
  GtkActionBar *pending_bar;
  GtkLabel *pending_text;
  FlSession *session;
  FlTask *described;
  /* FlParameterRow, each named after its item. */
  GPtrArray *rows;
  /* The ids that the rows were built for. */
  char *layout;
  /* The assignments on their way to the project. */
  GStrv applying;
};

G_DEFINE_FINAL_TYPE (FlParameters, fl_parameters, GTK_TYPE_BOX)

static GStrv
list_pending (GPtrArray *rows, guint first, guint count)
{
  g_autoptr (GStrvBuilder) assignments = g_strv_builder_new ();

  for (guint i = first; i < first + count; i++)
    {
      FlItemEditor *editor = fl_parameter_row_get_editor (rows->pdata[i]);

      if (editor != NULL && fl_item_editor_is_edited (editor))
        fl_item_editor_add_assignment (editor, assignments);
    }
  return g_strv_builder_end (assignments);
}

static guint
count_pending (FlParameters *self)
{
  g_auto (GStrv) pending = list_pending (self->rows, 0, self->rows->len);

  return g_strv_length (pending);
}

gboolean
fl_parameters_has_pending (FlParameters *self)
{
  return count_pending (self) > 0;
}

static void
update_bar (FlParameters *self)
{
  guint count = count_pending (self);
  g_autofree char *text =
      g_strdup_printf (ngettext ("%u change is not in the project yet",
                                 "%u changes are not in the project yet", count),
                       count);

  gtk_action_bar_set_revealed (self->pending_bar, count > 0);
  gtk_widget_remove_css_class (GTK_WIDGET (self->pending_text), "error");
  if (count > 0)
    gtk_label_set_text (self->pending_text, text);
}

/* Discards every edit if @all, and otherwise those among @applied: the user may have typed on. */
static void
update_rows (FlParameters *self, gboolean all, const char *const *applied)
{
  const FlResult *result = fl_task_get_result (self->described);

  for (guint i = 0; i < self->rows->len; i++)
    {
      const FlItem *item =
          fl_model_find_item (result->model, gtk_widget_get_name (self->rows->pdata[i]));
      g_auto (GStrv) pending = list_pending (self->rows, i, 1);

      if (item != NULL)
        fl_parameter_row_update (self->rows->pdata[i], item, result->dataset,
                                 all || (applied != NULL && pending[0] != NULL &&
                                         g_strv_contains (applied, pending[0])));
    }
}

static void
on_applied (FlParameters *self, FlTask *task)
{
  g_auto (GStrv) applied = g_steal_pointer (&self->applying);

  if (fl_task_get_error (task) != NULL)
    {
      gtk_label_set_text (self->pending_text, fl_task_get_error (task)->message);
      gtk_widget_add_css_class (GTK_WIDGET (self->pending_text), "error");
      return;
    }
  g_set_object (&self->described, task);
  update_rows (self, FALSE, (const char *const *) applied);
  update_bar (self);
}

static void
on_apply (FlParameters *self)
{
  FlRequest request = { FL_DO_EDIT, fl_task_get_result (self->described)->node->id };

  if (self->applying != NULL || !fl_parameters_has_pending (self))
    return;
  self->applying = list_pending (self->rows, 0, self->rows->len);
  request.list = (const char *const *) self->applying;
  fl_connect (fl_session_start (self->session, &request), "done", on_applied, self);
}

static void
on_discard (FlParameters *self)
{
  update_rows (self, TRUE, NULL);
  update_bar (self);
}

static gboolean
is_parameter (const FlItem *item)
{
  return fl_item_is_shown (item) && !(item->flags & FL_ITEM_LIVE);
}

static void
add_group (FlParameters *self, FlModel *model, const FlGroup *group, gboolean is_device)
{
  GtkListBox *list = NULL;

  for (guint i = 0; i < model->items->len; i++)
    {
      const FlItem *item = model->items->pdata[i];
      FlParameterRow *row;

      if (!is_parameter (item) || g_strcmp0 (item->group, group->id) != 0)
        continue;
      if (list == NULL)
        {
          list = fl_boxed_list_new ();
          fl_widget_set_label (list, group->label);
          gtk_box_append (self->groups, fl_parameter_row_new_header (group->label, is_device));
          gtk_box_append (self->groups, GTK_WIDGET (list));
        }
      row = fl_parameter_row_new (item, is_device);
      if (fl_parameter_row_get_editor (row) != NULL)
        {
          fl_connect (fl_parameter_row_get_editor (row), "edited", update_bar, self);
          fl_connect (fl_parameter_row_get_editor (row), "settled", on_apply, self);
        }
      gtk_list_box_append (list, GTK_WIDGET (row));
      g_ptr_array_add (self->rows, row);
    }
}

void
fl_parameters_show (FlParameters *self, FlSession *session, FlTask *task, gboolean is_device)
{
  FlModel *model = fl_task_get_result (task)->model;
  g_autofree const char **ids = fl_model_list (model, is_parameter);
  g_autofree char *layout = g_strjoinv (" ", (GStrv) ids);

  self->session = session;
  g_set_object (&self->described, task);
  /* Rebuilding would drop what the user is typing, so it waits for that to be applied. */
  if (g_strcmp0 (layout, self->layout) != 0 && !fl_parameters_has_pending (self))
    {
      g_free (self->layout);
      self->layout = g_steal_pointer (&layout);
      g_ptr_array_set_size (self->rows, 0);
      fl_container_clear (self->groups);
      for (guint i = 0; i < model->groups->len; i++)
        add_group (self, model, model->groups->pdata[i], is_device);
    }
  update_rows (self, FALSE, NULL);
}

static void
fl_parameters_finalize (GObject *object)
{
  FlParameters *self = FL_PARAMETERS (object);

  g_clear_object (&self->described);
  g_ptr_array_unref (self->rows);
  g_free (self->layout);
  g_strfreev (self->applying);
  G_OBJECT_CLASS (fl_parameters_parent_class)->finalize (object);
}

static void
fl_parameters_class_init (FlParametersClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = fl_parameters_finalize;
  gtk_widget_class_set_template_from_resource (widget_class, FL_TEMPLATE ("fl-parameters"));
  gtk_widget_class_bind_template_child (widget_class, FlParameters, groups);
  gtk_widget_class_bind_template_child (widget_class, FlParameters, pending_bar);
  gtk_widget_class_bind_template_child (widget_class, FlParameters, pending_text);
  gtk_widget_class_bind_template_callback (widget_class, on_apply);
  gtk_widget_class_bind_template_callback (widget_class, on_discard);
}

static void
fl_parameters_init (FlParameters *self)
{
  self->rows = g_ptr_array_new ();
  gtk_widget_init_template (GTK_WIDGET (self));
}
