/* The installed DTMs, known from their manifests alone. */
#pragma once

#include <glib.h>

typedef struct
{
  char *type;
  /* Translated. */
  char *name;
  char *comment;
  guint version;
  char *module;
  /* The protocol that it needs from its parent, and the one that its channel offers; or NULL. */
  char *requires;
  char *provides;
  /* What the frame opens for it: "serial", "network" or NULL. */
  char *endpoint;
  char *address_item;
  /* How long it may stay silent during a call. */
  guint deadline_ms;
  gboolean process_each;
  /* It serves any device of its protocol. */
  gboolean is_generic;
} FlDtmInfo;

/* FlDtmInfo by type, read once from the XDG data folders and the installation. Borrowed. */
const GPtrArray *fl_catalog_list (void);
const FlDtmInfo *fl_catalog_find (const char *type, GError **error);

/* The DTM for a device that speaks @protocol; NULL if there is none. */
const FlDtmInfo *fl_catalog_find_for (const char *protocol);

/* Whether @child can hang under @parent. */
gboolean fl_catalog_fits (const FlDtmInfo *parent, const FlDtmInfo *child);
