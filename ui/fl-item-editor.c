#include "fl-item-editor.h"

#include "fl-adapters.h"
#include "fl-widgets.h"

#include <glib/gi18n.h>

#define CHOICES_WORTH_A_SEARCH 12

struct _FlItemEditor
{
  GtkBox parent_instance;
  char *id;
  /* One of the two. */
  GtkEntry *entry;
  GtkDropDown *drop_down;
  /* The keys of the drop-down's rows. Beyond `offered` is at most one, for a value that is none
   * of the choices. */
  GPtrArray *keys;
  guint offered;
  gboolean is_edited;
  gboolean is_being_set;
};

static guint edited_signal, settled_signal;

G_DEFINE_FINAL_TYPE (FlItemEditor, fl_item_editor, GTK_TYPE_BOX)

static void
on_changed (FlItemEditor *self)
{
  if (self->is_being_set)
    return;
  self->is_edited = TRUE;
  g_signal_emit (self, edited_signal, 0);
  if (self->drop_down != NULL)
    g_signal_emit (self, settled_signal, 0);
}

static void
on_activate (FlItemEditor *self)
{
  g_signal_emit (self, settled_signal, 0);
}

static void
on_adapter_chosen (FlItemEditor *self, AdwActionRow *row)
{
  gtk_popover_popdown (GTK_POPOVER (gtk_widget_get_ancestor (GTK_WIDGET (row), GTK_TYPE_POPOVER)));
  gtk_editable_set_text (GTK_EDITABLE (self->entry), adw_action_row_get_subtitle (row));
}

/* Listed anew each time, so that an adapter plugged in meanwhile is there. */
static void
fill_adapter_menu (GtkMenuButton *button, gpointer self)
{
  g_autoptr (GPtrArray) adapters = fl_adapters_list ();
  GtkListBox *list = fl_boxed_list_new ();

  for (guint i = 0; i < adapters->len; i++)
    {
      const FlAdapter *adapter = adapters->pdata[i];
      AdwActionRow *row = fl_row_new (adapter->name, adapter->path);

      gtk_list_box_row_set_activatable (GTK_LIST_BOX_ROW (row), TRUE);
      fl_connect (row, "activated", on_adapter_chosen, self);
      gtk_list_box_append (list, GTK_WIDGET (row));
    }
  if (adapters->len == 0)
    gtk_list_box_append (list, GTK_WIDGET (fl_row_new (_ ("No adapter is plugged in"),
                                                       _ ("Plug one in, or type its path."))));
  gtk_widget_set_size_request (GTK_WIDGET (list), 360, -1);
  gtk_menu_button_set_popover (button, g_object_new (GTK_TYPE_POPOVER, "child", list, NULL));
}

static void
add_entry (FlItemEditor *self, const FlItem *item)
{
  self->entry = g_object_new (GTK_TYPE_ENTRY, "hexpand", TRUE, "width-chars", 8, "max-width-chars",
                              8, "activates-default", TRUE, "placeholder-text",
                              item->type == FL_ITEM_DATE ? _ ("YYYY-MM-DD") : "", NULL);
  fl_widget_set_label (self->entry, item->label);
  fl_connect (self->entry, "changed", on_changed, self);
  fl_connect (self->entry, "activate", on_activate, self);
  gtk_box_append (GTK_BOX (self), GTK_WIDGET (self->entry));

  if (item->flags & FL_ITEM_SERIAL_PORT)
    {
      GtkMenuButton *button =
          g_object_new (GTK_TYPE_MENU_BUTTON, "tooltip-text", _ ("Choose an adapter"), NULL);

      fl_widget_set_label (button, _ ("Choose an adapter"));
      gtk_menu_button_set_create_popup_func (button, fill_adapter_menu, self, NULL);
      gtk_widget_add_css_class (GTK_WIDGET (self), "linked");
      gtk_box_append (GTK_BOX (self), GTK_WIDGET (button));
    }
}

static void
add_drop_down (FlItemEditor *self, const FlItem *item)
{
  GtkStringList *labels = gtk_string_list_new (NULL);

  for (const FlChoice *choice = item->choices; choice->key != NULL; choice++)
    {
      g_ptr_array_add (self->keys, g_strdup (choice->key));
      gtk_string_list_append (labels, choice->label != NULL ? choice->label : choice->key);
    }
  self->offered = self->keys->len;
  self->drop_down = GTK_DROP_DOWN (gtk_drop_down_new (
      G_LIST_MODEL (labels), gtk_property_expression_new (GTK_TYPE_STRING_OBJECT, NULL, "string")));
  g_object_set (self->drop_down, "hexpand", TRUE, "enable-search",
                self->offered > CHOICES_WORTH_A_SEARCH, NULL);
  fl_widget_set_label (self->drop_down, item->label);
  fl_connect (self->drop_down, "notify::selected", on_changed, self);
  gtk_box_append (GTK_BOX (self), GTK_WIDGET (self->drop_down));
}

FlItemEditor *
fl_item_editor_new (const FlItem *item)
{
  FlItemEditor *self = g_object_new (FL_TYPE_ITEM_EDITOR, "valign", GTK_ALIGN_CENTER, NULL);
  g_autoptr (GVariant) initial =
      item->initial != NULL ? fl_item_parse (item, item->initial, NULL) : NULL;

  self->id = g_strdup (item->id);
  if (item->choices != NULL)
    add_drop_down (self, item);
  else
    add_entry (self, item);
  fl_item_editor_set_value (self, initial);
  return self;
}

/* A drop-down always shows some row, so an absent or foreign value gets one of its own. */
static void
select_key (FlItemEditor *self, const char *key)
{
  GtkStringList *labels = GTK_STRING_LIST (gtk_drop_down_get_model (self->drop_down));
  guint position;

  gtk_string_list_splice (labels, self->offered, self->keys->len - self->offered, NULL);
  g_ptr_array_set_size (self->keys, (int) self->offered);
  if (!g_ptr_array_find_with_equal_func (self->keys, key, g_str_equal, &position))
    {
      position = self->offered;
      g_ptr_array_add (self->keys, g_strdup (key));
      gtk_string_list_append (labels, *key != '\0' ? key : "—");
    }
  gtk_drop_down_set_selected (self->drop_down, position);
}

void
fl_item_editor_set_value (FlItemEditor *self, GVariant *value)
{
  g_autofree char *text = value != NULL ? fl_value_to_text (value) : g_strdup ("");

  self->is_being_set = TRUE;
  if (self->drop_down != NULL)
    select_key (self, text);
  else if (!g_str_equal (text, fl_item_editor_get_text (self)))
    gtk_editable_set_text (GTK_EDITABLE (self->entry), text);
  self->is_being_set = self->is_edited = FALSE;
}

const char *
fl_item_editor_get_text (FlItemEditor *self)
{
  if (self->entry != NULL)
    return gtk_editable_get_text (GTK_EDITABLE (self->entry));
  return self->keys->pdata[MIN (gtk_drop_down_get_selected (self->drop_down), self->keys->len - 1)];
}

gboolean
fl_item_editor_is_edited (FlItemEditor *self)
{
  return self->is_edited;
}

void
fl_item_editor_add_assignment (FlItemEditor *self, GStrvBuilder *assignments)
{
  g_autofree char *assignment = g_strconcat (self->id, "=", fl_item_editor_get_text (self), NULL);

  g_strv_builder_add (assignments, assignment);
}

static void
fl_item_editor_finalize (GObject *object)
{
  FlItemEditor *self = FL_ITEM_EDITOR (object);

  g_free (self->id);
  g_ptr_array_unref (self->keys);
  G_OBJECT_CLASS (fl_item_editor_parent_class)->finalize (object);
}

static void
fl_item_editor_class_init (FlItemEditorClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = fl_item_editor_finalize;
  edited_signal = FL_SIGNAL ("edited", FL_TYPE_ITEM_EDITOR, 0);
  settled_signal = FL_SIGNAL ("settled", FL_TYPE_ITEM_EDITOR, 0);
}

static void
fl_item_editor_init (FlItemEditor *self)
{
  self->keys = g_ptr_array_new_with_free_func (g_free);
}
