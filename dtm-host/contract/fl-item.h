/* An item: one value that a DTM offers, with all that a client needs to show and check it. */
#pragma once

#include "fl-values.h"

/* The numbers of types and flags cross D-Bus: add to them, never change them. */
typedef enum
{
  FL_ITEM_TEXT,    /* s */
  FL_ITEM_INTEGER, /* x */
  FL_ITEM_REAL,    /* d */
  FL_ITEM_CHOICE,  /* s, a choice's key */
  FL_ITEM_DATE,    /* s, YYYY-MM-DD; `minimum` and `maximum` are years */
} FlItemType;

typedef enum
{
  FL_ITEM_WRITABLE = 1 << 0,
  /* A setting of the project, which no transfer reads or writes. */
  FL_ITEM_LOCAL = 1 << 1,
  /* A process value, which exists online only. */
  FL_ITEM_LIVE = 1 << 2,
  /* Another value means another device. */
  FL_ITEM_IDENTITY = 1 << 3,
  /* Writing it can move an output. */
  FL_ITEM_MOVES_OUTPUT = 1 << 4,
  /* The device holds it in single precision. */
  FL_ITEM_SINGLE = 1 << 5,
  /* This device does not have it. */
  FL_ITEM_LACKING = 1 << 6,
  /* The DTM's own bookkeeping: stored, but neither shown nor audited. */
  FL_ITEM_INTERNAL = 1 << 7,
  /* Worth a place on the overview. */
  FL_ITEM_PROMINENT = 1 << 8,
  /* An argument of the function that `group` names. */
  FL_ITEM_ARGUMENT = 1 << 9,
  /* An argument that the function asks for on its way. */
  FL_ITEM_ASKED_LATER = 1 << 10,
  /* The path of a serial port, for which a client may offer the adapters present. */
  FL_ITEM_SERIAL_PORT = 1 << 11,
  /* Only an account for OEM service may change it. */
  FL_ITEM_OEM = 1 << 12,
  /* It tells one device from its like, so a copy or clone leaves it out. */
  FL_ITEM_INDIVIDUAL = 1 << 13,
} FlItemFlags;

typedef struct
{
  /* What is stored; never translated. */
  const char *key;
  /* NULL if the key serves. */
  const char *label;
  /* The protocol's number, which input may use instead of the key; negative if there is none. */
  int code;
} FlChoice;

typedef struct
{
  const char *id;
  const char *label;
  const char *group;
  FlItemType type;
  FlItemFlags flags;
  const char *help;
  /* A fixed unit, or the item whose value is the unit. */
  const char *unit;
  const char *unit_item;
  /* What a new node starts with, as text. */
  const char *initial;
  /* Inclusive. There are no limits if both are zero. */
  double minimum;
  double maximum;
  /* In characters; zero for the general limit. */
  guint max_length;
  /* The characters allowed, and their name for an error message. NULL allows all. */
  const char *alphabet;
  const char *alphabet_name;
  /* Ends with a NULL key. */
  const FlChoice *choices;
  /* For a local item: the item to write instead when it is set online. */
  const char *online_item;
} FlItem;

#define FL_ITEM_MAX_TEXT 4096

/* Turns what a person typed into a value. An error names the item and the cause. */
GVariant *fl_item_parse (const FlItem *self, const char *text, GError **error);

/* Borrowed; NULL if there is none. */
const char *fl_item_get_unit (const FlItem *self, FlValues *values);
const FlChoice *fl_item_find_choice (const FlItem *self, GVariant *value);

/* A value for people, such as "12.5 bar"; a dash if it is absent. */
char *fl_item_format (const FlItem *self, FlValues *values);

/* Such as "0 to 63"; NULL if there are no limits. */
char *fl_item_format_limits (const FlItem *self);

/* Kept in the device's configuration, and so part of an upload. */
gboolean fl_item_is_uploaded (const FlItem *self);
gboolean fl_item_is_downloaded (const FlItem *self);
gboolean fl_item_is_shown (const FlItem *self);

/* The same number in another unit differs too. Where @planned names no unit, any will do. */
gboolean fl_item_differs (const FlItem *self, FlValues *planned, FlValues *actual);
