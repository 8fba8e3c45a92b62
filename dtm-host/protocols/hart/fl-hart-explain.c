#include "fl-hart-explain.h"

#include "fl-hart-command.h"
#include "fl-hart-names.h"
#include "fl-hart-status.h"
#include "fl-hart-unit.h"
#include "fl-hart-wrap.h"

#include <glib/gi18n-lib.h>

static void
add_number (GVariantBuilder *fields, const char *name, gint64 number)
{
  g_variant_builder_add (fields, "{sv}", name, g_variant_new_int64 (number));
}

static void
add_text (GVariantBuilder *fields, const char *name, const char *text)
{
  g_variant_builder_add (fields, "{sv}", name, g_variant_new_string (text));
}

static void
add_hex (GVariantBuilder *fields, const char *name, const guint8 *data, gsize len)
{
  g_variant_builder_add (fields, "{sv}", name, g_variant_new_take_string (fl_hart_hex (data, len)));
}

static GVariant *
decode_response (guint16 command, guint8 code, const guint8 *data, gsize len)
{
  /* What follows an error is not the command's layout. */
  return fl_hart_command_decode (fl_hart_code_has_data (code) ? command : G_MAXUINT16, data, len);
}

static void
add_response (GVariantBuilder *fields, guint16 command, guint8 code, const guint8 *data, gsize len)
{
  static const char *const results[] = { "success", "warning", "error", "comm_error" };

  add_number (fields, "response_code", code);
  add_text (fields, "result", results[fl_hart_result (code)]);
  g_variant_builder_add (fields, "{sv}", "values", decode_response (command, code, data, len));
}

static void
add_inner (GVariantBuilder *fields, const FlHartFrame *frame)
{
  GVariantBuilder carried;
  FlHartRoute route;
  FlHartFrame inner;

  if (!fl_hart_unwrap (frame, &route, &inner))
    return;
  g_variant_builder_init (&carried, G_VARIANT_TYPE_VARDICT);
  add_number (&carried, "card", route.card);
  add_number (&carried, "channel", route.channel);
  fl_hart_frame_add_fields (&inner, &carried);
  g_variant_builder_add (fields, "{sv}", "inner", g_variant_builder_end (&carried));
}

void
fl_hart_frame_add_fields (const FlHartFrame *frame, GVariantBuilder *fields)
{
  static const char *const kinds[] = {
    [FL_HART_BACK] = "BACK", [FL_HART_STX] = "STX", [FL_HART_ACK] = "ACK"
  };

  add_text (fields, "frame", kinds[frame->kind]);
  g_variant_builder_add (fields, "{sv}", "primary", g_variant_new_boolean (frame->primary));
  g_variant_builder_add (fields, "{sv}", "burst", g_variant_new_boolean (frame->burst));
  if (frame->address.is_long)
    add_hex (fields, "address", frame->address.bytes, FL_HART_UNIQUE_ID_LEN);
  else
    add_number (fields, "poll", frame->address.bytes[0]);
  if (frame->extended)
    g_variant_builder_add (fields, "{sv}", "extended", g_variant_new_boolean (TRUE));
  add_number (fields, "command", frame->command);
  add_inner (fields, frame);
  if (frame->kind == FL_HART_STX)
    {
      add_hex (fields, "data", frame->data, frame->data_len);
      return;
    }
  add_number (fields, "device_status", frame->device_status);
  add_response (fields, frame->command, frame->response_code, frame->data, frame->data_len);
}

const char *
fl_hart_parse_name (FlHartParse verdict)
{
  static const char *const names[] = { "", "no frame", "truncated", "checksum", "no status" };

  return names[verdict];
}

const char *
fl_hart_parse_explain (FlHartParse verdict)
{
  static const char *const texts[] = {
    N_ ("A whole frame"),
    N_ ("Bytes that hold no frame"),
    N_ ("A frame that ends too early"),
    N_ ("A frame whose check byte does not match"),
    N_ ("An answer without status bytes"),
  };

  return _ (texts[verdict]);
}

static FlHartParse
add_pass_through (const FlHartIpMessage *message, GVariantBuilder *fields)
{
  FlHartFrame frame;
  FlHartParse verdict = fl_hart_frame_decode (message->body, message->body_len, &frame, NULL);
  GVariantBuilder pdu;

  g_variant_builder_init (&pdu, G_VARIANT_TYPE_VARDICT);
  if (verdict == FL_HART_PARSE_OK)
    fl_hart_frame_add_fields (&frame, &pdu);
  else
    add_text (&pdu, "error", fl_hart_parse_name (verdict));
  g_variant_builder_add (fields, "{sv}", "pdu", g_variant_builder_end (&pdu));
  return verdict;
}

static FlHartParse
add_direct (const FlHartIpMessage *message, GVariantBuilder *fields)
{
  const guint8 *body = message->body;
  gsize at = 2, len = message->body_len;
  GVariantBuilder commands;

  if (len < at)
    return FL_HART_PARSE_TRUNCATED;
  add_number (fields, "device_status", body[0]);
  add_number (fields, "extended_status", body[1]);

  g_variant_builder_init (&commands, G_VARIANT_TYPE ("aa{sv}"));
  for (; len - at >= 3 && len - at - 3 >= body[at + 2]; at += 3 + body[at + 2])
    {
      guint16 command = body[at] << 8 | body[at + 1];
      const guint8 *data = body + at + 3;
      gsize count = body[at + 2];

      g_variant_builder_open (&commands, G_VARIANT_TYPE_VARDICT);
      add_number (&commands, "command", command);
      if (message->type == FL_HART_IP_REQUEST || count == 0)
        add_hex (&commands, "data", data, count);
      else
        add_response (&commands, command, data[0], data + 1, count - 1);
      g_variant_builder_close (&commands);
    }
  g_variant_builder_add (fields, "{sv}", "commands", g_variant_builder_end (&commands));
  return at == len ? FL_HART_PARSE_OK : FL_HART_PARSE_TRUNCATED;
}

gboolean
fl_hart_ip_add_fields (const FlHartIpMessage *message, GVariantBuilder *fields)
{
  FlHartParse verdict = FL_HART_PARSE_OK;
  guint32 inactivity_ms;

  add_number (fields, "version", message->version);
  add_number (fields, "type", message->type);
  add_number (fields, "id", message->id);
  add_number (fields, "status", message->status);
  add_number (fields, "sequence", message->sequence);
  if (message->body_len == 0)
    return TRUE;

  if (fl_hart_ip_session_decode (message, &inactivity_ms))
    {
      add_number (fields, "master", message->body[0]);
      add_number (fields, "inactivity_ms", inactivity_ms);
    }
  else if (message->id == FL_HART_IP_PASS_THROUGH)
    verdict = add_pass_through (message, fields);
  else if (message->id == FL_HART_IP_DIRECT)
    verdict = add_direct (message, fields);
  else
    add_number (fields, "body_length", (gint64) message->body_len);

  if (verdict != FL_HART_PARSE_OK)
    add_text (fields, "error", fl_hart_parse_name (verdict));
  return verdict == FL_HART_PARSE_OK;
}

static const char *
name_of_code (const char *field, gint64 code)
{
  const FlHartUnit *unit = g_str_has_suffix (field, "unit") ? fl_hart_unit_lookup (code) : NULL;

  if (g_str_equal (field, "manufacturer") || g_str_equal (field, "private_label"))
    return fl_hart_manufacturer_name (code);
  if (g_str_equal (field, "expanded_type"))
    return fl_hart_device_type_name (code);
  return unit != NULL ? unit->symbol : NULL;
}

static void
append_values (GString *text, GVariant *values)
{
  GVariantIter iter;
  const char *name;
  GVariant *value;

  g_variant_iter_init (&iter, values);
  while (g_variant_iter_loop (&iter, "{&sv}", &name, &value))
    {
      gboolean is_code = g_variant_is_of_type (value, G_VARIANT_TYPE_INT64);
      const char *known = is_code ? name_of_code (name, g_variant_get_int64 (value)) : NULL;

      if (g_variant_is_container (value))
        {
          for (gsize i = 0; i < g_variant_n_children (value); i++)
            {
              g_autoptr (GVariant) slot = g_variant_get_child_value (value, i);

              append_values (text, slot);
            }
          continue;
        }
      g_string_append_printf (text, " %s=", name);
      if (known != NULL)
        g_string_append (text, known);
      else if (g_variant_is_of_type (value, G_VARIANT_TYPE_DOUBLE))
        g_string_append_printf (text, "%.7g", g_variant_get_double (value));
      else
        g_variant_print_string (value, text, FALSE);
    }
}

char *
fl_hart_command_explain (guint16 number)
{
  const FlHartCommand *command = fl_hart_command_lookup (number);

  if (command == NULL)
    return g_strdup_printf (_ ("Command %u"), number);
  return g_strdup_printf (_ ("%s (command %u)"), _ (command->name), number);
}

static void
append_status (GString *text, const FlHartFrame *frame)
{
  g_autofree char *code = fl_hart_code_explain (frame->command, frame->response_code);
  g_autoptr (GPtrArray) conditions = g_ptr_array_new_with_free_func (g_free);

  if (frame->response_code != 0)
    g_string_append_printf (text, " — %s", code);
  if (fl_hart_result (frame->response_code) != FL_HART_COMM_ERROR)
    fl_hart_status_judge (&(FlHartStatus){ .device = frame->device_status }, conditions);
  for (guint i = 0; i < conditions->len; i++)
    g_string_append_printf (text, " [%s]", (char *) conditions->pdata[i]);
}

char *
fl_hart_frame_explain (const FlHartFrame *frame)
{
  const FlHartCommand *known = fl_hart_command_lookup (frame->command);
  g_autofree char *command = fl_hart_command_explain (frame->command);
  g_autofree char *address = frame->address.is_long
                                 ? fl_hart_hex (frame->address.bytes, FL_HART_UNIQUE_ID_LEN)
                                 : g_strdup_printf (_ ("address %u"), frame->address.bytes[0]);
  gboolean is_read_request = frame->kind == FL_HART_STX && known != NULL && known->reads;
  g_autoptr (GVariant) values =
      g_variant_ref_sink (decode_response (is_read_request ? G_MAXUINT16 : frame->command,
                                           frame->response_code, frame->data, frame->data_len));
  GString *text = g_string_new (NULL);
  FlHartRoute route;
  FlHartFrame inner;
  g_autofree char *carried =
      fl_hart_unwrap (frame, &route, &inner) ? fl_hart_frame_explain (&inner) : NULL;

  if (frame->kind == FL_HART_STX)
    g_string_printf (text, _ ("To %s: %s"), address, command);
  else if (frame->kind == FL_HART_ACK)
    g_string_printf (text, _ ("From %s: %s"), address, command);
  else
    g_string_printf (text, _ ("Burst from %s: %s"), address, command);
  if (carried == NULL)
    append_values (text, values);
  if (frame->kind != FL_HART_STX)
    append_status (text, frame);
  if (carried != NULL)
    g_string_append_printf (text, _ (", card %u, channel %u: %s"), route.card, route.channel,
                            carried);
  return g_string_free (text, FALSE);
}

char *
fl_hart_ip_explain (const FlHartIpMessage *message)
{
  static const char *const names[] = {
    N_ ("Open session"), N_ ("Close session"),   N_ ("Keep alive"),
    N_ ("Pass through"), N_ ("Direct commands"), N_ ("Read audit log"),
  };
  const char *refusal = fl_hart_ip_refusal (message);
  FlHartFrame frame;
  guint32 inactivity_ms;
  GString *text;

  if (message->id == FL_HART_IP_PASS_THROUGH && message->body_len > 0)
    {
      FlHartParse verdict = fl_hart_frame_decode (message->body, message->body_len, &frame, NULL);

      return verdict == FL_HART_PARSE_OK ? fl_hart_frame_explain (&frame)
                                         : g_strdup (fl_hart_parse_explain (verdict));
    }

  text = g_string_new (message->id < G_N_ELEMENTS (names) ? _ (names[message->id])
                                                          : _ ("Unknown message"));
  if (fl_hart_ip_session_decode (message, &inactivity_ms))
    g_string_append_printf (text, _ (", ends after %u ms of silence"), inactivity_ms);
  if (refusal != NULL)
    g_string_append_printf (text, _ (": refused, %s"), refusal);
  else if (message->type == FL_HART_IP_RESPONSE)
    g_string_append (text, _ (": done"));
  return g_string_free (text, FALSE);
}
