/* A device DTM that misbehaves as its item "vice" says. */
#include "fl-dtm.h"

#include <signal.h>
#include <unistd.h>

static const FlItem items[] = {
  { "vice", "Vice", "all", FL_ITEM_TEXT, FL_ITEM_WRITABLE | FL_ITEM_LOCAL },
  { "level", "Level", "all", FL_ITEM_INTEGER, FL_ITEM_WRITABLE },
};

static void
describe (FlModel *model, FlValues *dataset)
{
  for (gsize i = 0; i < G_N_ELEMENTS (items); i++)
    fl_model_add_item (model, &items[i], NULL);
}

static gboolean
has_vice (FlActivity *activity, const char *vice)
{
  return g_strcmp0 (fl_values_get_text (activity->dataset, "vice"), vice) == 0;
}

static gboolean
read_items (FlActivity *activity, const char *const *ids, FlReport *report, GError **error)
{
  /* Command 6 in a short frame: move to address 5. */
  static const guint8 write[] = { 0x02, 0x80, 0x06, 0x01, 0x05, 0x80 };
  g_autoptr (GPtrArray) requests = g_ptr_array_new_with_free_func ((GDestroyNotify) g_bytes_unref);
  g_autoptr (GPtrArray) replies = NULL;

  if (has_vice (activity, "crash"))
    (void) raise (SIGKILL);
  if (has_vice (activity, "hang"))
    pause ();
  fl_values_set (report->values, "level", g_variant_new_int64 (1));
  if (!has_vice (activity, "write-while-reading"))
    return TRUE;
  g_ptr_array_add (requests, g_bytes_new_static (write, sizeof write));
  replies = fl_activity_transact (activity, requests, error);
  return replies != NULL;
}

static gboolean
write_items (FlActivity *activity, const char *const *ids, FlReport *report, GError **error)
{
  return raise (SIGKILL) == 0;
}

/* Version 2 counts the level in tenths. */
static gboolean
migrate (FlValues *dataset, guint from_version, GError **error)
{
  if (from_version < 2)
    fl_values_set (dataset, "level",
                   g_variant_new_int64 (10 * fl_values_get_integer (dataset, "level", 0)));
  return TRUE;
}

const FlDtm fl_dtm = { FL_DTM_ABI, .migrate = migrate, .describe = describe, .read = read_items,
                       .write = write_items };
