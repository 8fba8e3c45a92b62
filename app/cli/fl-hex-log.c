#include "fl-hex-log.h"

#include <string.h>

static void
clear_run (gpointer data)
{
  g_byte_array_unref (((FlHexRun *) data)->bytes);
}

/* Only ASCII matters, so whatever else there is becomes a mark that ends a run. */
static char *
to_ascii (const char *contents, gsize len)
{
  gboolean little = len >= 2 && memcmp (contents, "\xFF\xFE", 2) == 0;
  gboolean big = len >= 2 && memcmp (contents, "\xFE\xFF", 2) == 0;
  gsize step = little || big ? 2 : 1;
  GString *text = g_string_sized_new (len);

  for (gsize i = 0; i + step <= len; i += step)
    {
      const guint8 *unit = (const guint8 *) contents + i;
      guint character = step == 1 ? unit[0] : unit[big] | unit[little] << 8;

      if (character == 0xA0 || (step == 1 && character == 0xC2))
        character = ' ';
      g_string_append_c (text, character > 0 && character < 0x80 ? (char) character : '|');
    }
  g_string_replace (text, "\r\n", "\n", 0);
  return g_strdelimit (g_string_free (text, FALSE), "\r", '\n');
}

/* Returns the length of the word at @p, and appends its bytes if it is wholly hexadecimal. */
static gsize
read_word (const char *p, GByteArray *bytes)
{
  gsize skip = g_ascii_strncasecmp (p, "0x", 2) == 0 ? 2 : 0, len = skip, digits = 0;

  while (g_ascii_isalnum (p[len]) || p[len] == '_')
    digits += g_ascii_isxdigit (p[len++]);
  if (digits == len - skip && digits % 2 == 0)
    for (gsize i = skip; i < len; i += 2)
      {
        guint8 byte = g_ascii_xdigit_value (p[i]) * 16 + g_ascii_xdigit_value (p[i + 1]);

        g_byte_array_append (bytes, &byte, 1);
      }
  return len;
}

/* Returns the length of a date or time of day at @p, or 0. Their digits look like bytes. */
static gsize
match_time (const char *p)
{
  static const char *const shapes[] = { "0000-00-00", "00:00:00", "0:00:00" };

  for (gsize i = 0; i < G_N_ELEMENTS (shapes); i++)
    {
      gsize len = 0;

      while (shapes[i][len] != '\0' &&
             (shapes[i][len] == '0' ? g_ascii_isdigit (p[len]) : p[len] == shapes[i][len]))
        len++;
      if (shapes[i][len] != '\0' || (p[len] == ':' && g_ascii_isxdigit (p[len + 1])))
        continue;
      if ((p[len] == '.' || p[len] == ',') && g_ascii_isdigit (p[len + 1]))
        len += 1 + strspn (p + len + 1, "0123456789");
      return len;
    }
  return 0;
}

/* A run is words with the same separator between them. Returns its length. */
static gsize
read_run (const char *start, GByteArray *bytes)
{
  gsize word_len = read_word (start, bytes);
  const char *p = start + word_len;
  char separator = *p;

  if (bytes->len == 0 || separator == '.')
    {
      g_byte_array_set_size (bytes, 0);
      return separator == '.' ? word_len + 1 + strspn (p + 1, "0123456789") : MAX (word_len, 1);
    }
  while (*p == separator && separator != '\0' && strchr (" \t,;:-", separator) != NULL)
    {
      const char *next = p + 1 + strspn (p + 1, " ");
      guint before = bytes->len;
      gsize len = read_word (next, bytes);

      if (bytes->len == before)
        break;
      p = next + len;
    }
  return p - start;
}

GArray *
fl_hex_log_parse (const char *contents, gsize len)
{
  g_autofree char *text = to_ascii (contents, len);
  GArray *runs = g_array_new (FALSE, FALSE, sizeof (FlHexRun));
  guint line = 1;

  g_array_set_clear_func (runs, clear_run);
  for (const char *p = text; *p != '\0';)
    {
      FlHexRun run = { line };
      gsize skip = g_ascii_isalnum (*p) ? match_time (p) : 1;

      line += *p == '\n';
      if (skip > 0)
        {
          p += skip;
          continue;
        }
      run.bytes = g_byte_array_new ();
      p += read_run (p, run.bytes);
      if (run.bytes->len > 0)
        g_array_append_val (runs, run);
      else
        clear_run (&run);
    }
  return runs;
}
