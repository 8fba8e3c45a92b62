#include "fl-hart-identity.h"

#include "fl-hart-command.h"
#include "fl-hart-names.h"
#include "fl-hart-status.h"

FlValues *
fl_hart_reply_fields (const FlHartFrame *reply)
{
  gsize len = fl_hart_code_has_data (reply->response_code) ? reply->data_len : 0;
  g_autoptr (GVariant) decoded =
      g_variant_ref_sink (fl_hart_command_decode (reply->command, reply->data, len));
  FlValues *fields = fl_values_new ();
  GVariantIter iter;
  const char *name;
  GVariant *value;

  g_variant_iter_init (&iter, decoded);
  while (g_variant_iter_loop (&iter, "{&sv}", &name, &value))
    fl_values_set (fields, name,
                   g_variant_is_of_type (value, G_VARIANT_TYPE_DOUBLE)
                       ? g_variant_new_double (fl_real_as_single (g_variant_get_double (value)))
                       : value);
  return fields;
}

static void
set_name (FlValues *values, const char *id, const char *name, gint64 code)
{
  fl_values_set (values, id,
                 name != NULL ? g_variant_new_string (name)
                              : g_variant_new_printf ("0x%04X", (guint) code));
}

void
fl_hart_identity_take (FlValues *fields, FlValues *values)
{
  static const char *const plain[] = {
    "unique_id",       "device_id",         "expanded_type",     "hart_revision",
    "device_revision", "software_revision", "hardware_revision", "config_counter",
  };
  gint64 manufacturer = fl_values_get_integer (fields, "manufacturer", -1);
  gint64 type = fl_values_get_integer (fields, "expanded_type", 0);

  for (gsize i = 0; i < G_N_ELEMENTS (plain); i++)
    fl_values_set (values, plain[i], fl_values_get (fields, plain[i]));
  fl_values_set (values, "manufacturer_id", fl_values_get (fields, "manufacturer"));
  if (manufacturer >= 0)
    set_name (values, "manufacturer", fl_hart_manufacturer_name (manufacturer), manufacturer);
  set_name (values, "device_type", fl_hart_device_type_name (type), type);
}

gboolean
fl_hart_identity_read (const FlHartFrame *reply, FlValues *values, FlHartAddress *address)
{
  g_autoptr (FlValues) fields = fl_hart_reply_fields (reply);

  if (fl_values_get (fields, "unique_id") == NULL ||
      !fl_hart_address_from_identity (reply->data, reply->data_len, address))
    return FALSE;
  fl_hart_identity_take (fields, values);
  return TRUE;
}

gboolean
fl_hart_text_is_set (const char *text)
{
  return text != NULL && text[strspn (text, "@")] != '\0' && text[strspn (text, "?")] != '\0' &&
         text[strspn (text, "ÿ")] != '\0';
}
