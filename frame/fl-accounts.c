/* Logging in, and managing accounts. */
#include "fl-input.h"
#include "fl-project-private.h"

#include <glib/gi18n-lib.h>
#include <sodium.h>

static FlAccount *
find (GPtrArray *accounts, const char *name)
{
  for (guint i = 0; name != NULL && i < accounts->len; i++)
    if (g_ascii_strcasecmp (((FlAccount *) accounts->pdata[i])->name, name) == 0)
      return accounts->pdata[i];
  return NULL;
}

GPtrArray *
fl_project_list_accounts (FlProject *self, GError **error)
{
  return fl_store_list_accounts (self->store, error);
}

gboolean
fl_project_get_role (FlProject *self, FlRole *role, GError **error)
{
  g_autoptr (GPtrArray) accounts = fl_store_list_accounts (self->store, error);
  const FlAccount *account =
      accounts != NULL ? find (accounts, g_atomic_pointer_get (&self->account)) : NULL;

  /* Looked up each time, so that a change by an administrator elsewhere holds at once. */
  if (account != NULL)
    *role = account->role;
  else if (accounts != NULL && accounts->len == 0)
    *role = (FlRole){ FL_LEVEL_PLANNING_ENGINEER, TRUE, TRUE };
  else
    *role = (FlRole){ FL_LEVEL_OBSERVER };
  return accounts != NULL;
}

/* A NULL @name goes back to the login name. Interned, as other threads may be using the old one. */
static void
become (FlProject *self, const char *name, gboolean is_account)
{
  g_autofree char *valid = g_utf8_make_valid (name != NULL ? name : g_get_user_name (), -1);
  const char *lasting = g_intern_string (valid);

  g_atomic_pointer_set (&self->account, is_account ? lasting : NULL);
  g_atomic_pointer_set (&self->user, lasting);
}

const char *
fl_project_get_user (FlProject *self)
{
  const char *user = g_atomic_pointer_get (&self->user);

  return user != NULL ? user : g_get_user_name ();
}

static gboolean
password_fits (const FlAccount *account, const char *password)
{
  return account != NULL && password != NULL && sodium_init () >= 0 &&
         strlen (account->password_hash) < crypto_pwhash_STRBYTES &&
         crypto_pwhash_str_verify (account->password_hash, password, strlen (password)) == 0;
}

gboolean
fl_project_log_in (FlProject *self, FlJob *job, const char *name, const char *password,
                   GError **error)
{
  g_autoptr (GPtrArray) accounts = fl_store_list_accounts (self->store, error);
  const FlAccount *account = accounts != NULL ? find (accounts, name) : NULL;
  g_autofree char *shown = g_utf8_make_valid (name, -1);

  if (accounts == NULL)
    return FALSE;
  if (accounts->len == 0)
    {
      become (self, name, FALSE);
      return TRUE;
    }
  if (password_fits (account, password))
    {
      become (self, account->name, TRUE);
      return fl_project_audit_now (self, job, &(FlEvent){ "login" }, error);
    }

  become (self, NULL, FALSE);
  fl_project_audit_now (self, job, &(FlEvent){ "login-failed", .detail = shown }, NULL);
  return fl_fail (error, FL_ERROR_REFUSED, _ ("The name “%s” or its password is wrong"), shown);
}

gboolean
fl_project_is_logged_in (FlProject *self)
{
  return g_atomic_pointer_get (&self->account) != NULL;
}

gboolean
fl_project_log_out (FlProject *self, FlJob *job, GError **error)
{
  fl_store_begin (self->store);
  fl_project_audit (self, job, &(FlEvent){ "logout" });
  become (self, NULL, FALSE);
  return fl_project_commit (self, FL_NO_NODE, error);
}

static GVariant *
describe_role (const FlAccount *account)
{
  if (account == NULL)
    return NULL;
  return g_variant_ref_sink (g_variant_new_printf ("%s%s%s", fl_levels[account->role.level].key,
                                                   account->role.is_administrator ? " +admin" : "",
                                                   account->role.is_oem ? " +oem" : ""));
}

static gboolean
has_other_administrator (GPtrArray *accounts, const FlAccount *except)
{
  for (guint i = 0; i < accounts->len; i++)
    if (accounts->pdata[i] != except && ((FlAccount *) accounts->pdata[i])->role.is_administrator)
      return TRUE;
  return FALSE;
}

/* Inside a transaction. A NULL @role and @hash each keep what the account has. */
static gboolean
store_change (FlProject *self, FlJob *job, FlAccountChange change, const char *name,
              const FlRole *role, char *hash, GError **error)
{
  static const char *const actions[] = { "account-add", "account-change", "account-remove" };
  g_autoptr (GPtrArray) accounts = fl_store_list_accounts (self->store, error);
  const FlAccount *old = accounts != NULL ? find (accounts, name) : NULL;
  FlAccount new = old != NULL ? *old : (FlAccount){ (char *) name };
  g_autoptr (GVariant) before = describe_role (old);
  g_autoptr (GVariant) after = NULL;

  if (accounts == NULL)
    return FALSE;
  if ((old != NULL) == (change == FL_ACCOUNT_ADD))
    return fl_fail (
        error, FL_ERROR_INVALID,
        old != NULL ? _ ("The account “%s” exists already") : _ ("There is no account “%s”"), name);
  new.role = role != NULL ? *role : new.role;
  new.password_hash = hash != NULL ? hash : new.password_hash;
  new.role.is_administrator |= accounts->len == 0;
  if ((change == FL_ACCOUNT_REMOVE || !new.role.is_administrator) &&
      !has_other_administrator (accounts, old))
    return fl_fail (error, FL_ERROR_REFUSED,
                    _ ("“%s” is the last administrator, and must stay one"), name);

  if (change == FL_ACCOUNT_REMOVE)
    fl_store_remove_account (self->store, name);
  else
    fl_store_put_account (self->store, &new);
  after = describe_role (change == FL_ACCOUNT_REMOVE ? NULL : &new);
  fl_project_audit (self, job,
                    &(FlEvent){ actions[change], NULL, new.name, before, NULL, after,
                                .detail = old != NULL &&hash != NULL ? _ ("New password") : NULL });
  return TRUE;
}

static gboolean
check_input (FlAccountChange change, const char *name, const char *password, GError **error)
{
  if (!fl_name_check (name, error))
    return FALSE;
  if (password != NULL ? *password == '\0' : change == FL_ACCOUNT_ADD)
    return fl_fail (error, FL_ERROR_INVALID, _ ("An account needs a password"));
  return TRUE;
}

gboolean
fl_project_change_account (FlProject *self, FlJob *job, FlAccountChange change, const char *name,
                           const FlRole *role, const char *password, GError **error)
{
  const char *own = g_atomic_pointer_get (&self->account);
  gboolean is_own_password = change == FL_ACCOUNT_UPDATE && role == NULL && own != NULL &&
                             g_ascii_strcasecmp (own, name) == 0;
  char hash[crypto_pwhash_STRBYTES];

  if (!check_input (change, name, password, error) ||
      (!is_own_password && !fl_project_permit (self, job, FL_USE_ADMINISTER, FL_NO_NODE, error)))
    return FALSE;
  if (password != NULL &&
      (sodium_init () < 0 ||
       crypto_pwhash_str_alg (hash, password, strlen (password), crypto_pwhash_OPSLIMIT_INTERACTIVE,
                              crypto_pwhash_MEMLIMIT_INTERACTIVE,
                              crypto_pwhash_ALG_ARGON2ID13) != 0))
    return fl_fail (error, FL_ERROR_STORE,
                    _ ("There is too little memory to protect the password"));

  fl_store_begin (self->store);
  return fl_project_conclude (
      self, store_change (self, job, change, name, role, password != NULL ? hash : NULL, error),
      FL_NO_NODE, error);
}
