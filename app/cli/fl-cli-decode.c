/* The verb `decode`. */
#include "fl-capture.h"
#include "fl-cli.h"
#include "fl-hart-explain.h"
#include "fl-hart-field.h"
#include "fl-hex-log.h"

#include <glib/gi18n.h>
#include <sys/stat.h>

#define MAX_FILE_MIB 256
#define SHORTEST_FRAME 5
#define MAX_LINES_IN_A_FRAME 300

enum
{
  FLOW_NEW,
  FLOW_HART_IP,
  FLOW_OTHER,
};

typedef struct
{
  FlCli *cli;
  /* Otherwise frames are wanted, and come out of HART-IP messages too. */
  gboolean wants_messages;
  /* "line" or "packet", and its number; NULL for bytes from the command line. */
  const char *place;
  guint number;
  guint printed;
} Decoder;

static void
print (Decoder *self, GVariantBuilder *fields, const char *words)
{
  self->printed++;
  if (self->place != NULL)
    fl_json_add (fields, self->place, g_variant_new_int64 (self->number));
  if (self->cli->json)
    fl_json_print_singles (fields);
  else if (self->place != NULL)
    fl_print ("%5u  %s", self->number, words);
  else
    fl_print ("%s", words);
}

static void
print_damage (Decoder *self, FlHartParse verdict)
{
  g_auto (GVariantBuilder) fields = FL_JSON_OBJECT;

  self->cli->status = FL_EXIT_DIFFERENT;
  fl_json_add_text (&fields, "error", fl_hart_parse_name (verdict));
  print (self, &fields, fl_hart_parse_explain (verdict));
}

static void
add_ignored (GVariantBuilder *fields, const char *name, const guint8 *bytes, gsize len)
{
  if (len > 0)
    fl_json_add (fields, name, g_variant_new_take_string (fl_hart_hex (bytes, len)));
}

typedef struct
{
  FlHartParse verdict;
  FlHartFrame frame;
  /* Where its preambles begin, and where it ends. */
  gsize begin, end;
} Find;

/* The first frame at or after @from. Without preambles, one counts only right there. */
static Find
find_frame (const guint8 *bytes, gsize len, gsize from)
{
  Find find = { FL_HART_PARSE_NO_FRAME, .begin = len, .end = len };

  for (gsize at = from, preambles = 0; at < len; at++)
    {
      gsize used = len - at;
      FlHartParse verdict = at == from || preambles >= 2 || preambles == at - from
                                ? fl_hart_frame_decode (bytes + at, len - at, &find.frame, &used)
                                : FL_HART_PARSE_NO_FRAME;

      /* Damage without preambles may be noise, so a later frame is preferred to it. */
      if (verdict == FL_HART_PARSE_OK ||
          (verdict != FL_HART_PARSE_NO_FRAME && (preambles >= 2 || at == 0)))
        {
          find.verdict = verdict;
          find.begin = at - preambles;
          find.end = at + used;
          if (verdict == FL_HART_PARSE_OK || preambles >= 2)
            break;
        }
      preambles = bytes[at] == FL_HART_PREAMBLE ? preambles + 1 : 0;
    }
  return find;
}

static void
decode_frames (Decoder *self, const guint8 *bytes, gsize len)
{
  Find find = find_frame (bytes, len, 0), next;

  for (gsize before = find.begin; find.verdict != FL_HART_PARSE_NO_FRAME; find = next, before = 0)
    {
      g_auto (GVariantBuilder) fields = FL_JSON_OBJECT;
      g_autofree char *words = NULL;

      next = find_frame (bytes, len, find.end);
      if (find.verdict != FL_HART_PARSE_OK)
        {
          print_damage (self, find.verdict);
          continue;
        }
      words = fl_hart_frame_explain (&find.frame);
      fl_hart_frame_add_fields (&find.frame, &fields);
      add_ignored (&fields, "ignored_before", bytes, before);
      add_ignored (&fields, "ignored_after", bytes + find.end, next.begin - find.end);
      print (self, &fields, words);
    }
}

/* Returns the bytes that whole messages took. */
static gsize
decode_messages (Decoder *self, const guint8 *bytes, gsize len)
{
  FlHartIpMessage message;
  gsize at = 0;

  for (; fl_hart_ip_decode (bytes + at, len - at, &message) == FL_HART_PARSE_OK;
       at += FL_HART_IP_HEADER_LEN + message.body_len)
    if (self->wants_messages)
      {
        g_auto (GVariantBuilder) fields = FL_JSON_OBJECT;
        g_autofree char *words = fl_hart_ip_explain (&message);

        if (!fl_hart_ip_add_fields (&message, &fields))
          self->cli->status = FL_EXIT_DIFFERENT;
        print (self, &fields, words);
      }
    else if (message.id == FL_HART_IP_PASS_THROUGH)
      decode_frames (self, message.body, message.body_len);
  return at;
}

static FlHartParse
judge (Decoder *self, const GByteArray *bytes)
{
  FlHartIpMessage message;

  return self->wants_messages ? fl_hart_ip_decode (bytes->data, bytes->len, &message)
                              : find_frame (bytes->data, bytes->len, 0).verdict;
}

static void
decode_bytes (Decoder *self, const GByteArray *bytes)
{
  FlHartIpMessage message;
  gsize used;

  if (!self->wants_messages)
    {
      decode_frames (self, bytes->data, bytes->len);
      return;
    }
  used = decode_messages (self, bytes->data, bytes->len);
  if (used < bytes->len && (used > 0 || judge (self, bytes) == FL_HART_PARSE_TRUNCATED))
    print_damage (self, fl_hart_ip_decode (bytes->data + used, bytes->len - used, &message));
}

/* A log may break a frame over lines. Returns how many runs make a sound one, or else 1. */
static guint
join_runs (Decoder *self, const FlHexRun *runs, guint count, GByteArray *joined)
{
  for (guint i = 0; i < MIN (count, MAX_LINES_IN_A_FRAME); i++)
    {
      FlHartParse verdict;

      /* Of several runs on a line, the last is the data. */
      if (i > 0 && i + 1 < count && runs[i + 1].line == runs[i].line)
        continue;
      g_byte_array_append (joined, runs[i].bytes->data, runs[i].bytes->len);
      verdict = judge (self, joined);
      if (verdict == FL_HART_PARSE_OK && (i == 0 || judge (self, runs[i].bytes) != verdict))
        return i + 1;
      if (verdict != FL_HART_PARSE_TRUNCATED &&
          !(verdict == FL_HART_PARSE_NO_FRAME && joined->data[joined->len - 1] == FL_HART_PREAMBLE))
        break;
    }
  g_byte_array_set_size (joined, runs[0].bytes->len);
  return 1;
}

static void
decode_log (Decoder *self, const char *contents, gsize len)
{
  g_autoptr (GArray) runs = fl_hex_log_parse (contents, len);

  self->place = "line";
  for (guint i = 0; i < runs->len;)
    {
      const FlHexRun *run = &g_array_index (runs, FlHexRun, i);
      g_autoptr (GByteArray) joined = g_byte_array_new ();
      gboolean is_last_on_line = i + 1 == runs->len || run[1].line != run->line;

      self->number = run->line;
      i += join_runs (self, run, is_last_on_line ? runs->len - i : 1, joined);
      if (joined->len >= SHORTEST_FRAME)
        decode_bytes (self, joined);
    }
}

static void
on_flow (gpointer item, gpointer data)
{
  FlFlow *flow = item;
  Decoder *self = data;
  FlHartIpMessage message;
  FlHartParse verdict = fl_hart_ip_decode (flow->pending->data, flow->pending->len, &message);

  /* Any port will do, so the content decides. After its first message, version 2 is encrypted. */
  if (verdict == FL_HART_PARSE_NO_FRAME ||
      (verdict == FL_HART_PARSE_OK && flow->state == FLOW_NEW &&
       (message.id > FL_HART_IP_AUDIT_LOG ||
        (flow->is_datagram && FL_HART_IP_HEADER_LEN + message.body_len != flow->pending->len))))
    flow->state = FLOW_OTHER;
  if (flow->state == FLOW_OTHER)
    {
      g_byte_array_set_size (flow->pending, 0);
      flow->state = FLOW_NEW;
    }
  else if (verdict == FL_HART_PARSE_OK)
    {
      flow->state = FLOW_HART_IP;
      self->number = flow->packet;
      g_byte_array_remove_range (flow->pending, 0,
                                 decode_messages (self, flow->pending->data, flow->pending->len));
    }
}

static void
on_unfinished (gpointer item, gpointer data)
{
  FlFlow *flow = item;
  Decoder *self = data;

  self->number = flow->packet;
  if (flow->state == FLOW_HART_IP)
    print_damage (self, FL_HART_PARSE_TRUNCATED);
}

static gboolean
decode_file (Decoder *self, const char *path, GError **error)
{
  g_autofree char *contents = NULL;
  struct stat status;
  gsize len;

  if (stat (path, &status) != 0 || S_ISCHR (status.st_mode) || S_ISBLK (status.st_mode) ||
      status.st_size > (off_t) MAX_FILE_MIB << 20)
    return fl_fail (error, FL_ERROR_INVALID, _ ("%s is a device, or larger than %d MiB"), path,
                    MAX_FILE_MIB);
  if (!g_file_get_contents (path, &contents, &len, error))
    return FALSE;
  if (!fl_capture_has_magic (contents, len))
    {
      decode_log (self, contents, len);
      return TRUE;
    }
  self->place = "packet";
  return fl_capture_read (path, on_flow, on_unfinished, self, error);
}

static gboolean
decode_hex (Decoder *self, const char *text, GError **error)
{
  g_autoptr (GArray) runs = fl_hex_log_parse (text, strlen (text));
  g_autoptr (GByteArray) bytes = g_byte_array_new ();
  g_auto (GVariantBuilder) silence = FL_JSON_OBJECT;
  gsize digits = 0;

  for (guint i = 0; i < runs->len; i++)
    g_byte_array_append (bytes, g_array_index (runs, FlHexRun, i).bytes->data,
                         g_array_index (runs, FlHexRun, i).bytes->len);
  for (const char *p = text; *p != '\0'; p++)
    digits += g_ascii_strncasecmp (p, "0x", 2) == 0 ? -1 : g_ascii_isxdigit (*p);
  if (text[strspn (text, "0123456789abcdefABCDEFxX \t\r\n,;:-")] != '\0' ||
      digits != 2UL * bytes->len)
    return fl_fail (error, FL_ERROR_INVALID, _ ("“%s” is neither a file nor whole bytes in hex"),
                    text);

  if (bytes->len > 0)
    decode_bytes (self, bytes);
  else
    {
      self->cli->status = FL_EXIT_DIFFERENT;
      fl_json_add_text (&silence, "error", "no response");
      print (self, &silence, _ ("No response"));
    }
  return TRUE;
}

gboolean
fl_cli_decode (FlCli *cli, GError **error)
{
  const char *protocol = cli->arguments[0];
  g_autofree char *source = g_strjoinv (" ", (GStrv) cli->arguments + 1);
  Decoder self = { cli, g_str_equal (protocol, "hart-ip") };

  if (!self.wants_messages && !g_str_equal (protocol, "hart"))
    return fl_fail (error, FL_ERROR_INVALID, _ ("“%s” is not one of %s"), protocol,
                    "hart, hart-ip");
  if (!(g_file_test (source, G_FILE_TEST_EXISTS) ? decode_file : decode_hex) (&self, source, error))
    return FALSE;
  return self.printed > 0 ||
         fl_fail (error, FL_ERROR_INVALID, _ ("%s holds nothing that is %s"), source, protocol);
}
