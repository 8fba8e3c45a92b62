#include "fl-input.h"

#include <glib/gi18n-lib.h>

static const FlItem *
need_writable (FlModel *model, const char *id, GError **error)
{
  const FlItem *item = fl_model_need_item (model, id, error);

  if (item == NULL)
    return NULL;
  if (item->flags & FL_ITEM_LACKING)
    fl_fail (error, FL_ERROR_INVALID, _ ("%s: this device does not have it"), id);
  else if (!(item->flags & FL_ITEM_WRITABLE))
    fl_fail (error, FL_ERROR_INVALID, _ ("%s: it is read-only"), id);
  else
    return item;
  return NULL;
}

static const FlItem *
need_argument (FlModel *model, const char *function, const char *id, GError **error)
{
  const FlItem *item = fl_model_find_argument (model, function, id);

  if (item == NULL)
    fl_fail (error, FL_ERROR_INVALID, _ ("The function %s takes no “%s”"), function, id);
  return item;
}

static gboolean
parse_one (FlModel *model, const char *function, const char *assignment, FlValues *values,
           GError **error)
{
  const char *equals = strchr (assignment, '=');
  g_autofree char *id = equals != NULL ? g_strndup (assignment, equals - assignment) : NULL;
  g_autoptr (GVariant) value = NULL;
  const FlItem *item;

  if (equals == NULL)
    return fl_fail (error, FL_ERROR_INVALID, _ ("“%s” is not of the form NAME=VALUE"), assignment);
  if (fl_values_get (values, id) != NULL)
    return fl_fail (error, FL_ERROR_INVALID, _ ("%s is given twice"), id);

  item = function != NULL ? need_argument (model, function, id, error)
                          : need_writable (model, id, error);
  value = item != NULL ? fl_item_parse (item, equals + 1, error) : NULL;
  fl_values_set (values, id, value);
  return value != NULL;
}

FlValues *
fl_assignments_parse (FlModel *model, const char *function, const char *const *assignments,
                      GError **error)
{
  g_autoptr (FlValues) values = fl_values_new ();

  for (; assignments != NULL && *assignments != NULL; assignments++)
    if (!parse_one (model, function, *assignments, values, error))
      return NULL;
  return g_steal_pointer (&values);
}

gboolean
fl_items_check (FlModel *model, const char *const *items, GError **error)
{
  for (; items != NULL && *items != NULL; items++)
    if (fl_model_need_item (model, *items, error) == NULL)
      return FALSE;
  return TRUE;
}

gboolean
fl_items_check_writable (FlModel *model, const char *const *items, GError **error)
{
  for (; items != NULL && *items != NULL; items++)
    if (need_writable (model, *items, error) == NULL)
      return FALSE;
  return TRUE;
}

static gboolean
is_well_formed (const char *name)
{
  if (*name == '\0' || !g_utf8_validate (name, -1, NULL) ||
      g_utf8_strlen (name, -1) > FL_MAX_NAME || *name == ' ' || g_str_has_suffix (name, " "))
    return FALSE;
  for (const char *p = name; *p != '\0'; p = g_utf8_next_char (p))
    if (g_unichar_iscntrl (g_utf8_get_char (p)))
      return FALSE;
  return TRUE;
}

gboolean
fl_name_check (const char *name, GError **error)
{
  return is_well_formed (name) ||
         fl_fail (
             error, FL_ERROR_INVALID,
             _ ("A tag or name has 1 to %d characters, no control character, and no space at its ends"),
             FL_MAX_NAME);
}
