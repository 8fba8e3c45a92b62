#include "fl-model.h"

#include "fl-error.h"

#include <glib/gi18n-lib.h>

/* The text members of a struct, so that one routine copies, sends and receives them. */
typedef struct
{
  const char *key;
  gsize offset;
  gboolean for_people;
} Text;

// clang-format off
#define NAME(type, member) { #member, G_STRUCT_OFFSET (type, member), FALSE }
#define PROSE(type, member) { #member, G_STRUCT_OFFSET (type, member), TRUE }
// clang-format on
#define TEXT_OF(record, text) G_STRUCT_MEMBER (const char *, record, (text)->offset)

static const Text group_texts[] = {
  NAME (FlGroup, id),
  PROSE (FlGroup, label),
  NAME (FlGroup, parent),
  { NULL },
};
static const Text choice_texts[] = { NAME (FlChoice, key), PROSE (FlChoice, label), { NULL } };
static const Text item_texts[] = {
  NAME (FlItem, id),
  PROSE (FlItem, label),
  NAME (FlItem, group),
  PROSE (FlItem, help),
  NAME (FlItem, unit),
  NAME (FlItem, unit_item),
  NAME (FlItem, initial),
  NAME (FlItem, alphabet),
  NAME (FlItem, online_item),
  PROSE (FlItem, alphabet_name),
  { NULL },
};
static const Text function_texts[] = {
  NAME (FlFunction, id),
  PROSE (FlFunction, label),
  PROSE (FlFunction, help),
  PROSE (FlFunction, warning),
  NAME (FlFunction, release),
  NAME (FlFunction, changes),
  { NULL },
};

FlModel *
fl_model_new (void)
{
  FlModel *self = g_atomic_rc_box_new0 (FlModel);

  self->groups = g_ptr_array_new_with_free_func (g_free);
  self->items = g_ptr_array_new_with_free_func (g_free);
  self->functions = g_ptr_array_new_with_free_func (g_free);
  self->choice_lists = g_ptr_array_new_with_free_func (g_free);
  self->strings = g_string_chunk_new (4096);
  return self;
}

FlModel *
fl_model_ref (FlModel *self)
{
  return g_atomic_rc_box_acquire (self);
}

static void
clear (gpointer data)
{
  FlModel *self = data;

  g_ptr_array_unref (self->groups);
  g_ptr_array_unref (self->items);
  g_ptr_array_unref (self->functions);
  g_ptr_array_unref (self->choice_lists);
  g_string_chunk_free (self->strings);
}

void
fl_model_unref (FlModel *self)
{
  g_atomic_rc_box_release_full (self, clear);
}

static gpointer
own_texts (FlModel *self, gpointer record, const Text *texts, const char *domain)
{
  for (const Text *text = texts; text->key != NULL; text++)
    {
      const char *given = TEXT_OF (record, text);

      if (given != NULL && text->for_people && domain != NULL)
        given = g_dgettext (domain, given);
      if (given != NULL)
        TEXT_OF (record, text) = g_string_chunk_insert_const (self->strings, given);
    }
  return record;
}

void
fl_model_add_group (FlModel *self, const FlGroup *group, const char *domain)
{
  g_ptr_array_add (self->groups,
                   own_texts (self, g_memdup2 (group, sizeof *group), group_texts, domain));
}

void
fl_model_add_function (FlModel *self, const FlFunction *function, const char *domain)
{
  g_ptr_array_add (self->functions, own_texts (self, g_memdup2 (function, sizeof *function),
                                               function_texts, domain));
}

void
fl_model_add_item (FlModel *self, const FlItem *item, const char *domain)
{
  FlItem *copy = own_texts (self, g_memdup2 (item, sizeof *item), item_texts, domain);
  FlChoice *choices;
  gsize count = 0;

  g_ptr_array_add (self->items, copy);
  if (item->choices == NULL)
    return;

  while (item->choices[count].key != NULL)
    count++;
  choices = g_memdup2 (item->choices, (count + 1) * sizeof *choices);
  for (gsize i = 0; i < count; i++)
    own_texts (self, &choices[i], choice_texts, domain);
  g_ptr_array_add (self->choice_lists, choices);
  copy->choices = choices;
}

const FlItem *
fl_model_find_argument (FlModel *self, const char *function, const char *id)
{
  for (guint i = 0; i < self->items->len; i++)
    {
      const FlItem *item = self->items->pdata[i];
      const char *owner = item->flags & FL_ITEM_ARGUMENT ? item->group : NULL;

      if (g_strcmp0 (item->id, id) == 0 && g_strcmp0 (owner, function) == 0)
        return item;
    }
  return NULL;
}

const FlItem *
fl_model_find_item (FlModel *self, const char *id)
{
  return fl_model_find_argument (self, NULL, id);
}

const FlItem *
fl_model_need_item (FlModel *self, const char *id, GError **error)
{
  const FlItem *found = fl_model_find_item (self, id);
  g_autofree char *term = g_utf8_make_valid (id, -1);

  if (found != NULL && !(found->flags & FL_ITEM_INTERNAL))
    return found;

  g_strdelimit (term, "_-", ' ');
  for (guint i = 0; i < self->items->len; i++)
    {
      const FlItem *item = self->items->pdata[i];
      g_autofree char *names = g_strjoin (" ", item->id, item->label, NULL);

      if (fl_item_is_shown (item) && g_str_match_string (term, names, TRUE))
        {
          fl_fail (error, FL_ERROR_INVALID, _ ("There is no item “%s”. Did you mean “%s”?"), id,
                   item->id);
          return NULL;
        }
    }
  fl_fail (error, FL_ERROR_INVALID, _ ("There is no item “%s”"), id);
  return NULL;
}

const FlFunction *
fl_model_find_function (FlModel *self, const char *id)
{
  for (guint i = 0; i < self->functions->len; i++)
    if (g_strcmp0 (((FlFunction *) self->functions->pdata[i])->id, id) == 0)
      return self->functions->pdata[i];
  return NULL;
}

const char **
fl_model_list (FlModel *self, gboolean (*wanted) (const FlItem *item))
{
  const char **ids = g_new0 (const char *, self->items->len + 1);
  guint count = 0;

  for (guint i = 0; i < self->items->len; i++)
    if (wanted (self->items->pdata[i]))
      ids[count++] = ((FlItem *) self->items->pdata[i])->id;
  return ids;
}

/* Built from plain constructors, and without what is zero: a model is sent with every operation. */
static void
send_member (GVariantBuilder *dict, const char *key, GVariant *value)
{
  g_variant_builder_add_value (
      dict, g_variant_new_dict_entry (g_variant_new_string (key), g_variant_new_variant (value)));
}

static GVariant *
send_choices (const FlChoice *choices)
{
  GVariantBuilder list;

  g_variant_builder_init (&list, G_VARIANT_TYPE ("a(ssi)"));
  for (const FlChoice *c = choices; c->key != NULL; c++)
    {
      GVariant *members[] = { g_variant_new_string (c->key),
                              g_variant_new_string (c->label != NULL ? c->label : ""),
                              g_variant_new_int32 (c->code) };

      g_variant_builder_add_value (&list, g_variant_new_tuple (members, G_N_ELEMENTS (members)));
    }
  return g_variant_builder_end (&list);
}

static void
send_item_details (const FlItem *item, GVariantBuilder *dict)
{
  if (item->type != 0)
    send_member (dict, "type", g_variant_new_uint32 (item->type));
  if (item->flags != 0)
    send_member (dict, "flags", g_variant_new_uint32 (item->flags));
  if (item->minimum != 0)
    send_member (dict, "minimum", g_variant_new_double (item->minimum));
  if (item->maximum != 0)
    send_member (dict, "maximum", g_variant_new_double (item->maximum));
  if (item->max_length != 0)
    send_member (dict, "max_length", g_variant_new_uint32 (item->max_length));
  if (item->choices != NULL)
    send_member (dict, "choices", send_choices (item->choices));
}

static GVariant *
send_records (GPtrArray *records, const Text *texts)
{
  GVariantBuilder list;

  g_variant_builder_init (&list, G_VARIANT_TYPE ("aa{sv}"));
  for (guint i = 0; i < records->len; i++)
    {
      g_variant_builder_open (&list, G_VARIANT_TYPE_VARDICT);
      for (const Text *text = texts; text->key != NULL; text++)
        if (TEXT_OF (records->pdata[i], text) != NULL)
          send_member (&list, text->key, g_variant_new_string (TEXT_OF (records->pdata[i], text)));
      if (texts == item_texts)
        send_item_details (records->pdata[i], &list);
      g_variant_builder_close (&list);
    }
  return g_variant_builder_end (&list);
}

GVariant *
fl_model_serialize (FlModel *self)
{
  return g_variant_new_parsed ("{'groups': <%@aa{sv}>, 'items': <%@aa{sv}>, "
                               "'functions': <%@aa{sv}>}",
                               send_records (self->groups, group_texts),
                               send_records (self->items, item_texts),
                               send_records (self->functions, function_texts));
}

/* FALSE for a record without the id and label that every client relies on. */
static gboolean
receive_texts (GVariant *dict, gpointer record, const Text *texts)
{
  for (const Text *text = texts; text->key != NULL; text++)
    g_variant_lookup (dict, text->key, "&s", &TEXT_OF (record, text));
  return TEXT_OF (record, &texts[0]) != NULL && TEXT_OF (record, &texts[1]) != NULL;
}

static void
receive_group (FlModel *self, GVariant *dict)
{
  FlGroup group = { 0 };

  if (receive_texts (dict, &group, group_texts))
    fl_model_add_group (self, &group, NULL);
}

static void
receive_function (FlModel *self, GVariant *dict)
{
  FlFunction function = { 0 };

  if (receive_texts (dict, &function, function_texts))
    fl_model_add_function (self, &function, NULL);
}

static void
receive_item (FlModel *self, GVariant *dict)
{
  g_autoptr (GArray) choices = g_array_new (TRUE, TRUE, sizeof (FlChoice));
  g_autoptr (GVariantIter) iter = NULL;
  FlItem item = { 0 };
  FlChoice choice;

  if (!receive_texts (dict, &item, item_texts))
    return;
  g_variant_lookup (dict, "type", "u", &item.type);
  g_variant_lookup (dict, "flags", "u", &item.flags);
  g_variant_lookup (dict, "minimum", "d", &item.minimum);
  g_variant_lookup (dict, "maximum", "d", &item.maximum);
  g_variant_lookup (dict, "max_length", "u", &item.max_length);
  if (g_variant_lookup (dict, "choices", "a(ssi)", &iter))
    while (g_variant_iter_next (iter, "(&s&si)", &choice.key, &choice.label, &choice.code))
      {
        if (*choice.label == '\0')
          choice.label = NULL;
        g_array_append_val (choices, choice);
      }
  item.choices = choices->len > 0 ? &g_array_index (choices, FlChoice, 0) : NULL;
  fl_model_add_item (self, &item, NULL);
}

static void
receive_list (FlModel *self, GVariant *dictionary, const char *key,
              void (*receive) (FlModel *, GVariant *))
{
  g_autoptr (GVariantIter) iter = NULL;
  GVariant *dict;

  if (g_variant_lookup (dictionary, key, "aa{sv}", &iter))
    while (g_variant_iter_loop (iter, "@a{sv}", &dict))
      receive (self, dict);
}

FlModel *
fl_model_deserialize (GVariant *dictionary)
{
  FlModel *self = fl_model_new ();

  receive_list (self, dictionary, "groups", receive_group);
  receive_list (self, dictionary, "items", receive_item);
  receive_list (self, dictionary, "functions", receive_function);
  return self;
}
