#include "fl-cli.h"

#include <glib/gi18n.h>

static void
add_json_event (GVariantBuilder *list, const FlEvent *event)
{
  g_variant_builder_open (list, G_VARIANT_TYPE_VARDICT);
  fl_json_add (list, "number", g_variant_new_int64 (event->number));
  fl_json_add_text (list, "time", event->time);
  fl_json_add_text (list, "user", event->user);
  fl_json_add_text (list, "host", event->host);
  fl_json_add_text (list, "job", event->job);
  fl_json_add_text (list, "tag", event->tag);
  fl_json_add_text (list, "action", event->action);
  fl_json_add_text (list, "item", event->item);
  fl_json_add (list, "old", event->old_value);
  fl_json_add_text (list, "old_unit", event->old_unit);
  fl_json_add (list, "new", event->new_value);
  fl_json_add_text (list, "new_unit", event->new_unit);
  fl_json_add_text (list, "detail", event->detail);
  fl_json_add_text (list, "comment", event->comment);
  g_variant_builder_close (list);
}

typedef struct
{
  FlCli *cli;
  /* Case-folded, or NULL. */
  char *search;
  FlTable *table;
  GVariantBuilder *list;
} Listing;

static gboolean
is_wanted (const Listing *self, const FlEvent *event, const char *const *cells, gsize count)
{
  const FlCli *cli = self->cli;
  gboolean has_tag = cli->arguments[0] == NULL, has_text = self->search == NULL;

  /* By name, since the trail outlives its nodes. */
  for (const char *const *tag = cli->arguments; *tag != NULL && event->tag != NULL; tag++)
    has_tag |= g_ascii_strcasecmp (*tag, event->tag) == 0;
  for (gsize i = 0; !has_text && i < count; i++)
    {
      g_autofree char *folded = g_utf8_casefold (cells[i] != NULL ? cells[i] : "", -1);

      has_text = strstr (folded, self->search) != NULL;
    }
  return has_tag && has_text && g_strcmp0 (event->time, cli->since) >= 0;
}

static void
add_event (const FlEvent *event, gpointer data)
{
  Listing *self = data;
  g_autofree char *old_text = fl_value_with_unit (event->old_value, event->old_unit);
  g_autofree char *new_text = fl_value_with_unit (event->new_value, event->new_unit);
  const char *cells[] = { event->time, event->user, event->tag,     event->action, event->item,
                          old_text,    new_text,    event->comment, event->detail };

  if (!is_wanted (self, event, cells, G_N_ELEMENTS (cells)))
    return;
  if (self->cli->json)
    add_json_event (self->list, event);
  else
    fl_table_add_cells (self->table, cells, G_N_ELEMENTS (cells));
}

static gboolean
list_events (FlCli *cli, GError **error)
{
  g_autoptr (GVariant) since =
      cli->since != NULL
          ? fl_item_parse (&(FlItem){ "--since", .type = FL_ITEM_DATE }, cli->since, error)
          : NULL;
  g_autofree char *valid = cli->search != NULL ? g_utf8_make_valid (cli->search, -1) : NULL;
  g_autofree char *search = valid != NULL ? g_utf8_casefold (valid, -1) : NULL;
  g_autoptr (FlTable) table = fl_table_new ();
  g_auto (GVariantBuilder) list = FL_JSON_LIST;

  fl_table_add (table, _ ("Time"), _ ("User"), _ ("Tag"), _ ("Action"), _ ("Item"), _ ("Old"),
                _ ("New"), _ ("Comment"), NULL);
  if ((cli->since != NULL && since == NULL) ||
      !fl_project_list_events (cli->project, 0, 0, add_event,
                               &(Listing){ cli, search, table, &list }, error))
    return FALSE;
  fl_cli_print (cli, table, "events", &list);
  return TRUE;
}

static gboolean
verify (FlCli *cli, GError **error)
{
  g_auto (GVariantBuilder) object = FL_JSON_OBJECT;
  FlVerdict verdict;
  gboolean is_intact;

  if (!fl_project_verify_events (cli->project, cli->anchor, &verdict, error))
    return FALSE;
  is_intact = verdict.broken == 0 && !verdict.anchor_is_forged;
  cli->status = is_intact ? FL_EXIT_DONE : FL_EXIT_DIFFERENT;
  if (verdict.anchor_is_forged)
    fl_tell (_ ("%s was changed after it was signed."), cli->anchor);
  else if (cli->anchor != NULL)
    fl_tell (verdict.is_own_signer
                 ? _ ("%s is signed with your key, %s.")
                 : _ ("%s is signed with a key that is not yours. Check whose it is: %s"),
             cli->anchor, verdict.signer);

  fl_json_add (&object, "intact", g_variant_new_boolean (is_intact));
  fl_json_add (&object, "first_bad",
               verdict.broken > 0 ? g_variant_new_int64 (verdict.broken) : NULL);
  fl_json_add_text (&object, "signer", cli->anchor != NULL ? verdict.signer : NULL);
  if (cli->json)
    fl_json_print (&object);
  else if (verdict.broken > 0)
    fl_print (_ ("Row %lld of the audit trail is altered or missing."), (long long) verdict.broken);
  else if (is_intact)
    fl_print ("%s", _ ("The audit trail is intact."));
  return TRUE;
}

gboolean
fl_cli_audit (FlCli *cli, GError **error)
{
  gboolean filters = cli->arguments[0] != NULL || cli->search != NULL || cli->since != NULL;
  gboolean verifies = cli->verify || cli->anchor != NULL;
  const char *path = cli->archive != NULL ? cli->archive : cli->export;

  if (filters + verifies + (cli->export != NULL) + (cli->archive != NULL) > 1)
    return fl_fail (error, FL_ERROR_INVALID,
                    _ ("Filter, verify, export or archive, but only one at a time"));
  if (path != NULL)
    return fl_project_export_events (cli->project, &cli->job, path, cli->archive != NULL, error);
  return verifies ? verify (cli, error) : list_events (cli, error);
}
