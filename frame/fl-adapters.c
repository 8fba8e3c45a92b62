#include "fl-adapters.h"

#include <glib/gi18n-lib.h>
#include <gudev/gudev.h>

#define BY_ID "/dev/serial/by-id"

static void
free_adapter (gpointer data)
{
  FlAdapter *adapter = data;

  g_free (adapter->path);
  g_free (adapter->name);
  g_free (adapter);
}

/* Looked up in the folder itself, because a sandbox has no udev database. */
static char *
lasting_path (const char *device_file)
{
  g_autoptr (GDir) dir = g_dir_open (BY_ID, 0, NULL);
  const char *name;

  while (dir != NULL && (name = g_dir_read_name (dir)) != NULL)
    {
      g_autofree char *path = g_build_filename (BY_ID, name, NULL);
      g_autofree char *target = g_file_read_link (path, NULL);

      if (target != NULL && g_str_has_suffix (target, strrchr (device_file, '/')))
        return g_steal_pointer (&path);
    }
  return g_strdup (device_file);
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
  return g_utf8_make_valid (name->len > 0 ? name->str : _ ("USB serial adapter"), -1);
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
      if (g_udev_device_get_device_file (tty) == NULL ||
          (usb == NULL && g_udev_device_get_sysfs_attr_as_int (tty, "type") == 0))
        continue;
      adapter = g_new (FlAdapter, 1);
      adapter->is_usb = usb != NULL;
      adapter->path = lasting_path (g_udev_device_get_device_file (tty));
      adapter->name = usb != NULL ? usb_name (usb) : g_strdup (_ ("Built-in serial port"));
      g_ptr_array_insert (adapters, usb != NULL ? usb_count++ : -1, adapter);
    }
  return adapters;
}
