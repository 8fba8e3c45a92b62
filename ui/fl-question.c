#include "fl-question.h"

#include "fl-item-editor.h"
#include "fl-widgets.h"

#include <glib/gi18n.h>

typedef struct
{
  /* Holds a copy of the item, if a value is wanted. */
  FlModel *model;
  const FlItem *item;
  AdwMessageDialog *dialog;
  FlItemEditor *editor;
  GtkLabel *hint;
  FlAnswerFunc func;
  gpointer data;
} Asking;

static void
free_asking (gpointer data)
{
  fl_model_unref (((Asking *) data)->model);
  g_free (data);
}

static void
on_edited (Asking *self)
{
  g_autoptr (GVariant) value =
      fl_item_parse (self->item, fl_item_editor_get_text (self->editor), NULL);
  g_autofree char *limits = fl_item_format_limits (self->item);
  g_autofree char *hint = limits != NULL ? g_strjoin (" ", limits, self->item->unit, NULL) : NULL;

  adw_message_dialog_set_response_enabled (self->dialog, "agree", value != NULL);
  gtk_label_set_text (self->hint, hint != NULL ? hint : "");
}

static void
on_response (Asking *self, const char *response)
{
  g_autoptr (GVariant) value = NULL;

  if (self->func == NULL)
    return;
  if (self->item != NULL && g_str_equal (response, "agree"))
    value = fl_item_parse (self->item, fl_item_editor_get_text (self->editor), NULL);
  if (self->editor != NULL)
    g_signal_handlers_disconnect_by_data (self->editor, self);
  ((FlAnswerFunc) g_steal_pointer (&self->func)) (!g_str_equal (response, "cancel"), value,
                                                  self->data);
}

static void
add_editor (Asking *self)
{
  GtkBox *box = GTK_BOX (gtk_box_new (GTK_ORIENTATION_VERTICAL, 6));

  self->editor = fl_item_editor_new (self->item);
  self->hint = GTK_LABEL (fl_label_new ("", "dim-label"));
  gtk_box_append (box, fl_label_new (self->item->label, "heading"));
  gtk_box_append (box, GTK_WIDGET (self->editor));
  gtk_box_append (box, GTK_WIDGET (self->hint));
  adw_message_dialog_set_extra_child (self->dialog, GTK_WIDGET (box));
  g_signal_connect_swapped (self->editor, "edited", G_CALLBACK (on_edited), self);
  on_edited (self);
}

void
fl_question_present (GtkWindow *window, const FlQuestion *question, GCancellable *cancellable,
                     FlAnswerFunc func, gpointer data)
{
  Asking *self;

  if (g_cancellable_is_cancelled (cancellable))
    {
      func (FALSE, NULL, data);
      return;
    }
  self = g_new (Asking, 1);
  *self = (Asking){ fl_model_new (), .func = func, .data = data };
  if (question->item != NULL)
    {
      fl_model_add_item (self->model, question->item, NULL);
      self->item = self->model->items->pdata[0];
    }
  self->dialog =
      ADW_MESSAGE_DIALOG (adw_message_dialog_new (window, question->title, question->text));
  g_object_set_data_full (G_OBJECT (self->dialog), "asking", self, free_asking);

  adw_message_dialog_add_response (self->dialog, "cancel", _ ("_Cancel"));
  if (self->item != NULL && (self->item->flags & FL_ITEM_ASKED_LATER))
    adw_message_dialog_add_response (self->dialog, "done", _ ("_Done"));
  adw_message_dialog_add_response (self->dialog, "agree", question->action);
  adw_message_dialog_set_response_appearance (self->dialog, "agree",
                                              question->is_risky ? ADW_RESPONSE_DESTRUCTIVE
                                                                 : ADW_RESPONSE_SUGGESTED);
  /* A stray Enter must not move an output. */
  adw_message_dialog_set_default_response (self->dialog, question->is_risky ? "cancel" : "agree");
  adw_message_dialog_set_close_response (self->dialog, "cancel");
  if (self->item != NULL)
    add_editor (self);

  g_signal_connect_swapped (self->dialog, "response", G_CALLBACK (on_response), self);
  if (cancellable != NULL)
    fl_connect (cancellable, "cancelled", gtk_window_close, self->dialog);
  gtk_window_present (GTK_WINDOW (self->dialog));
}
