#include "fl-cli.h"

#include <glib/gi18n.h>

static void
add_json_event (const FlEvent *event, gpointer list)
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
  g_variant_builder_close (list);
}

static void
add_table_event (const FlEvent *event, gpointer table)
{
  g_autofree char *old_text = fl_value_with_unit (event->old_value, event->old_unit);
  g_autofree char *new_text = fl_value_with_unit (event->new_value, event->new_unit);

  fl_table_add (table, event->time, event->user, event->tag, event->action, event->item, old_text,
                new_text, event->detail);
}

static gboolean
verify (FlCli *cli, GError **error)
{
  g_auto (GVariantBuilder) object = FL_JSON_OBJECT;
  gint64 broken;

  if (!fl_project_verify_events (cli->project, &broken, error))
    return FALSE;
  cli->status = broken > 0 ? FL_EXIT_DIFFERENT : FL_EXIT_DONE;
  fl_json_add (&object, "intact", g_variant_new_boolean (broken == 0));
  fl_json_add (&object, "first_bad", broken > 0 ? g_variant_new_int64 (broken) : NULL);
  if (cli->json)
    fl_json_print (&object);
  else if (broken > 0)
    fl_print (_("Row %lld of the audit trail is altered or missing."), (long long) broken);
  else
    fl_print ("%s", _("The audit trail is intact."));
  return TRUE;
}

gboolean
fl_cli_audit (FlCli *cli, GError **error)
{
  g_autoptr (FlTable) table = fl_table_new ();
  g_auto (GVariantBuilder) list = FL_JSON_LIST;

  if (cli->verify)
    return verify (cli, error);
  fl_table_add (table, _("Time"), _("User"), _("Tag"), _("Action"), _("Item"), _("Old"),
                                                                                       _("New"),
                                                                                          NULL);
  if (!fl_project_list_events (cli->project, 0, 0, cli->json ? add_json_event : add_table_event,
                               cli->json ? (gpointer) &list : table, error))
    return FALSE;
  fl_cli_print (cli, table, "events", &list);
  return TRUE;
}
