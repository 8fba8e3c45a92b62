/* Output, always in UTF-8: results as tables or JSON, and messages. */
#pragma once

#include <glib.h>

/* A line on standard output, or on standard error. Control characters become visible. */
void fl_print (const char *format, ...) G_GNUC_PRINTF (1, 2);
void fl_tell (const char *format, ...) G_GNUC_PRINTF (1, 2);

/* A message that the next one overwrites. Shown on a terminal only. */
void fl_tell_passing (const char *text);

/* Rows of cells, the first of them the header. */
typedef GPtrArray FlTable;

G_DEFINE_AUTOPTR_CLEANUP_FUNC (FlTable, g_ptr_array_unref)

FlTable *fl_table_new (void);
/* A NULL cell is empty. */
#define fl_table_add(table, ...)                                                                   \
  fl_table_add_cells (table, (const char *[]){ __VA_ARGS__ },                                      \
                      sizeof ((const char *[]){ __VA_ARGS__ }) / sizeof (char *))
void fl_table_add_cells (FlTable *self, const char *const *cells, gsize count);
/* Prints nothing if there is only the header. */
void fl_table_print (FlTable *self);

/* Members of an a{sv} that stands for a JSON object. NULL becomes null. */
void fl_json_add (GVariantBuilder *object, const char *name, GVariant *value);
void fl_json_add_text (GVariantBuilder *object, const char *name, const char *text);

/* Ends @object and prints it on one line. */
void fl_json_print (GVariantBuilder *object);
/* The same, for reals that were single-precision on the wire. */
void fl_json_print_singles (GVariantBuilder *object);
/* Ends @list, an aa{sv}, and prints it as the one member of an object. */
void fl_json_print_list (const char *name, GVariantBuilder *list);

#define FL_JSON_OBJECT G_VARIANT_BUILDER_INIT (G_VARIANT_TYPE_VARDICT)
#define FL_JSON_LIST G_VARIANT_BUILDER_INIT ((const GVariantType *) "aa{sv}")
