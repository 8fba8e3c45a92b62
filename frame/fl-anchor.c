/* Signed exports of the audit trail. Kept elsewhere, one proves what the trail was at the time. */
#include "fl-project-private.h"

#include <glib/gi18n-lib.h>
#include <glib/gstdio.h>
#include <sodium.h>

typedef struct
{
  guint8 public[crypto_sign_PUBLICKEYBYTES];
  guint8 secret[crypto_sign_SECRETKEYBYTES];
} Keys;

/* The user's own, outside every project. With @create, it is made at the first use. */
static gboolean
load_keys (Keys *keys, gboolean create, GError **error)
{
  g_autofree char *folder = g_build_filename (g_get_user_data_dir (), "fieldloom", NULL);
  g_autofree char *path = g_build_filename (folder, "audit.key", NULL);
  g_autofree char *seed = NULL;
  gsize len;

  if (sodium_init () < 0)
    return fl_fail (error, FL_ERROR_STORE, _ ("The system gives no random numbers"));
  if (create && !g_file_test (path, G_FILE_TEST_EXISTS))
    {
      char fresh[crypto_sign_SEEDBYTES];

      randombytes_buf (fresh, sizeof fresh);
      g_mkdir_with_parents (folder, 0700);
      if (!g_file_set_contents_full (path, fresh, sizeof fresh,
                                     G_FILE_SET_CONTENTS_CONSISTENT | G_FILE_SET_CONTENTS_DURABLE,
                                     0600, error))
        return FALSE;
    }
  if (!g_file_get_contents (path, &seed, &len, error))
    return FALSE;
  if (len != crypto_sign_SEEDBYTES)
    return fl_fail (error, FL_ERROR_STORE, _ ("%s is not a signing key"), path);
  return crypto_sign_seed_keypair (keys->public, keys->secret, (guint8 *) seed) == 0;
}

static char *
statement_of (const FlChain *chain)
{
  return g_strdup_printf ("Fieldloom audit trail %" G_GINT64_FORMAT " %s", chain->last,
                          chain->head);
}

static void
put_bytes (FlStore *store, const char *name, const guint8 *bytes, gsize len)
{
  g_autoptr (GVariant) value =
      g_variant_ref_sink (g_variant_new_fixed_array (G_VARIANT_TYPE_BYTE, bytes, len, 1));

  fl_store_put_setting (store, name, value);
}

/* Inside a transaction of the project. */
static gboolean
write_export (FlProject *self, const char *path, FlChain *chain, GError **error)
{
  g_autoptr (FlStore) export = NULL;
  g_autofree char *statement = NULL;
  guint8 signature[crypto_sign_BYTES];
  Keys keys;

  if (!load_keys (&keys, TRUE, error) || !fl_store_verify_events (self->store, chain, error))
    return FALSE;
  if (chain->broken > 0)
    return fl_fail (error, FL_ERROR_INVALID,
                    _ ("Row %lld of the audit trail is altered or missing, so it is not signed"),
                    (long long) chain->broken);
  export = fl_store_create (path, error);
  if (export == NULL)
    return FALSE;

  statement = statement_of (chain);
  crypto_sign_detached (signature, NULL, (guint8 *) statement, strlen (statement), keys.secret);
  fl_store_begin (export);
  fl_store_copy_events (self->store, export);
  put_bytes (export, "signer", keys.public, sizeof keys.public);
  put_bytes (export, "signature", signature, sizeof signature);
  /* A row that could not be read must not end in an archive that lacks it. */
  fl_store_begin (self->store);
  if (!fl_store_commit (self->store, error))
    fl_store_roll_back (export);
  else if (fl_store_commit (export, error))
    return TRUE;
  g_unlink (path);
  return FALSE;
}

gboolean
fl_project_export_events (FlProject *self, FlJob *job, const char *path, gboolean archive,
                          GError **error)
{
  g_autofree char *name = g_filename_display_basename (path);
  g_autoptr (GVariant) head = NULL;
  FlChain chain;
  FlQuestion question = { _ ("Archive the audit trail?"),
                          _ ("Its rows move to the file and leave the project."), _ ("Archive"),
                          TRUE };

  if (!fl_project_permit (self, job, FL_USE_ARCHIVE, FL_NO_NODE, error) ||
      (archive && !fl_job_ask (job, &question, NULL, error)))
    return FALSE;
  fl_store_begin (self->store);
  if (!write_export (self, path, &chain, error))
    return fl_project_conclude (self, FALSE, FL_NO_NODE, error);

  head = g_variant_ref_sink (g_variant_new_string (chain.head));
  fl_project_audit (
      self, job, &(FlEvent){ archive ? "archive" : "export", .old_value = head, .detail = name });
  if (archive)
    fl_store_drop_events (self->store, chain.last);
  return fl_project_commit (self, FL_NO_NODE, error);
}

static const guint8 *
get_bytes (FlValues *settings, const char *name, gsize len)
{
  GVariant *value = fl_values_get (settings, name);

  return value != NULL && g_variant_get_size (value) == len ? g_variant_get_data (value) : NULL;
}

static gboolean
read_anchor (const char *path, FlChain *chain, FlVerdict *verdict, GError **error)
{
  g_autoptr (FlStore) export = fl_store_open (path, error);
  g_autoptr (FlValues) settings = export != NULL ? fl_store_get_settings (export, error) : NULL;
  const guint8 *signer = get_bytes (settings, "signer", crypto_sign_PUBLICKEYBYTES);
  const guint8 *signature = get_bytes (settings, "signature", crypto_sign_BYTES);
  g_autofree char *statement = NULL;
  Keys own;

  if (settings == NULL || !fl_store_verify_events (export, chain, error))
    return FALSE;
  if (signer == NULL || signature == NULL)
    return fl_fail (error, FL_ERROR_INVALID, _ ("%s is not a signed export"), path);

  statement = statement_of (chain);
  verdict->is_own_signer =
      load_keys (&own, FALSE, NULL) && memcmp (own.public, signer, sizeof own.public) == 0;
  verdict->anchor_is_forged =
      chain->broken > 0 || crypto_sign_verify_detached (signature, (guint8 *) statement,
                                                        strlen (statement), signer) != 0;
  sodium_bin2hex (verdict->signer, sizeof verdict->signer, signer, crypto_sign_PUBLICKEYBYTES);
  return TRUE;
}

gboolean
fl_project_verify_events (FlProject *self, const char *anchor, FlVerdict *verdict, GError **error)
{
  g_autoptr (FlStore) export = NULL;
  FlChain own, anchored;
  gint64 parting;

  *verdict = (FlVerdict){ 0 };
  if (!fl_store_verify_events (self->store, &own, error) ||
      (anchor != NULL && !read_anchor (anchor, &anchored, verdict, error)))
    return FALSE;
  verdict->broken = own.broken;
  if (anchor == NULL || verdict->anchor_is_forged)
    return TRUE;
  if (anchored.last < own.first - 1)
    return fl_fail (
        error, FL_ERROR_INVALID,
        _ ("The rows in %s have left the project; verify their archive against it instead"),
        anchor);

  /* After an archive, the trail's first row vouches for the last one that left. */
  if (anchored.last == own.first - 1)
    parting = g_str_equal (own.base, anchored.head) ? 0 : own.first;
  else
    {
      export = fl_store_open (anchor, error);
      if (export == NULL ||
          !fl_store_compare_events (self->store, export, own.first, &parting, error))
        return FALSE;
    }
  if (parting > 0 && (own.broken == 0 || parting < own.broken))
    verdict->broken = parting;
  return TRUE;
}
