/* A DTM's description of its device, which every client renders.
 *
 * On D-Bus it is an a{sv} with "groups", "items" and "functions", each an aa{sv} keyed by the
 * names of the struct members. A missing key is zero, and "choices" is an a(ssi). */
#pragma once

#include "fl-item.h"

typedef struct
{
  const char *id;
  const char *label;
  /* NULL at the top of the tree. */
  const char *parent;
} FlGroup;

typedef struct
{
  const char *id;
  const char *label;
  const char *help;
  /* What it does to the plant. The user must confirm it. NULL if it is harmless. */
  const char *warning;
  /* The function that the frame runs afterwards, however this one ended. */
  const char *release;
  /* An item that it changes for good; NULL if there is none. */
  const char *changes;
} FlFunction;

/* Reference-counted, and not changed once it is built. */
typedef struct
{
  GPtrArray *groups;
  GPtrArray *items;
  GPtrArray *functions;
  /*< private >*/
  GStringChunk *strings;
  GPtrArray *choice_lists;
} FlModel;

FlModel *fl_model_new (void);
FlModel *fl_model_ref (FlModel *self);
void fl_model_unref (FlModel *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (FlModel, fl_model_unref)

/* Each copies its argument, and translates the texts for people in @domain unless that is NULL. */
void fl_model_add_group (FlModel *self, const FlGroup *group, const char *domain);
void fl_model_add_item (FlModel *self, const FlItem *item, const char *domain);
void fl_model_add_function (FlModel *self, const FlFunction *function, const char *domain);

/* NULL if there is none. */
const FlItem *fl_model_find_item (FlModel *self, const char *id);
const FlItem *fl_model_find_argument (FlModel *self, const char *function, const char *id);
const FlFunction *fl_model_find_function (FlModel *self, const char *id);

/* Like fl_model_find_item(), with an error that suggests what may have been meant. */
const FlItem *fl_model_need_item (FlModel *self, const char *id, GError **error);

/* The ids of the items that @wanted accepts. Free only the array. */
const char **fl_model_list (FlModel *self, gboolean (*wanted) (const FlItem *item));

GVariant *fl_model_serialize (FlModel *self);
FlModel *fl_model_deserialize (GVariant *dictionary);
