#include "fl-adapters.h"

#include <glib/gi18n-lib.h>
#include <gudev/gudev.h>

static void
free_adapter (gpointer data)
{
  FlAdapter *adapter = data;

  g_free (adapter->path);
  g_free (adapter->name);
  g_free (adapter);
}

static const char *
lasting_path (GUdevDevice *tty)
{
  for (const char *const *link = g_udev_device_get_device_file_symlinks (tty); link && *link;
       link++)
    if (g_str_has_prefix (*link, "/dev/serial/by-id/"))
      return *link;
  return g_udev_device_get_device_file (tty);
}

static char *
usb_name (GUdevDevice *usb)
{
  static const char *const attributes[] = { "manufacturer", "product", "serial" };
  g_autoptr (GString) name = g_string_new (NULL);

  for (gsize i = 0; i < G_N_ELEMENTS (attributes); i++)
    {
      const char *text = g_udev_device_get_sysfs_attr (usb, attributes[i]);

      if (text != NULL)
        g_string_append_printf (name, name->len > 0 ? " %s" : "%s", text);
    }
  return g_utf8_make_valid (name->len > 0 ? name->str : _("USB serial adapter"), -1);
}

GPtrArray *
fl_adapters_list (void)
{
  g_autoptr (GUdevClient) client = g_udev_client_new (NULL);
  g_autolist (GUdevDevice) ttys = g_udev_client_query_by_subsystem (client, "tty");
  GPtrArray *adapters = g_ptr_array_new_with_free_func (free_adapter);
  int usb_count = 0;

  for (GList *link = ttys; link != NULL; link = link->next)
    {
      GUdevDevice *tty = link->data;
      g_autoptr (GUdevDevice) usb =
          g_udev_device_get_parent_with_subsystem (tty, "usb", "usb_device");
      FlAdapter *adapter;

      /* The kernel lists built-in ports that do not exist, with type 0. */
      if (lasting_path (tty) == NULL ||
          (usb == NULL && g_udev_device_get_sysfs_attr_as_int (tty, "type") == 0))
        continue;
      adapter = g_new (FlAdapter, 1);
      adapter->path = g_strdup (lasting_path (tty));
      adapter->name = usb != NULL ? usb_name (usb) : g_strdup (_("Built-in serial port"));
      g_ptr_array_insert (adapters, usb != NULL ? usb_count++ : -1, adapter);
    }
  return adapters;
}
