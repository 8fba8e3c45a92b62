/* What the verbs of the command line share. */
#pragma once

#include "fl-cli-output.h"
#include "fl-project.h"

enum
{
  FL_EXIT_DONE,
  FL_EXIT_DIFFERENT,
  FL_EXIT_BAD_INPUT,
  FL_EXIT_DEVICE,
  FL_EXIT_REFUSED,
};

typedef struct
{
  gboolean json, read_only, yes, log, online, adopt, thorough, verify, admin, oem;
  char *user, *password_file, *comment, *parent, *addresses, *level, *new_password_file;
  char *anchor, *export, *archive, *search, *since, *items, *from, *snapshot;

  const char *verb, *usage;

  /* What follows the verb and its PROJECT. */
  const char *const *arguments;
  FlProject *project;
  FlJob job;
  /* The tag that an error is about, if there is one. */
  char *subject;
  int status;
} FlCli;

/* A verb that returns TRUE may still have set `status`. */
typedef gboolean FlVerb (FlCli *cli, GError **error);

FlVerb fl_cli_new, fl_cli_add, fl_cli_remove, fl_cli_rename, fl_cli_move, fl_cli_tree, fl_cli_scan,
    fl_cli_catalog, fl_cli_adapters;
FlVerb fl_cli_get, fl_cli_set, fl_cli_describe;
FlVerb fl_cli_upload, fl_cli_download, fl_cli_compare, fl_cli_status, fl_cli_sweep, fl_cli_exchange,
    fl_cli_run;
FlVerb fl_cli_audit, fl_cli_decode, fl_cli_user, fl_cli_rules;

FlVerb fl_cli_channel, fl_cli_snapshot, fl_cli_clone, fl_cli_copy, fl_cli_undo, fl_cli_redo;

gboolean fl_cli_fail_usage (FlCli *cli, GError **error);
gboolean fl_cli_log_in (FlCli *cli, GError **error);

/* Prints @error and raises `status` to match. */
void fl_cli_complain (FlCli *cli, const GError *error);

/* Prints @list, as the member @name, under --json, and otherwise @table. */
void fl_cli_print (FlCli *cli, FlTable *table, const char *name, GVariantBuilder *list);

/* Finds a node, and makes it the subject. */
FlNode *fl_cli_find (FlCli *cli, const char *tag, GError **error);

/* Prints a result's notices and changes, then checks it. Frees @taken, which may be NULL. */
gboolean fl_cli_report (FlCli *cli, FlResult *taken, GError **error);
void fl_cli_tell_notices (const FlResult *result);

/* The job's callbacks. */
gboolean fl_cli_ask (FlJob *job, const FlQuestion *question, GVariant **answer);
void fl_cli_progress (FlJob *job, double fraction, const char *text);
