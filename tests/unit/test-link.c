/* The serial link on a scripted line with a clock of its own: a pseudo-terminal has neither RTS
 * nor exact time. */
#include "fl-serial-link.h"

#define MS 1000
#define CHARACTER_US FL_HART_CHARACTERS_US (1, FL_HART_FSK_BAUD)
#define RT1_US FL_HART_RT1_US (FALSE)
#define PREAMBLES "ffffffffff"
#define OUR_REQUEST PREAMBLES "0200000002"
#define OUR_ANSWER                                                                                 \
  PREAMBLES "060000020000"                                                                         \
            "04"
#define THEIR_REQUEST PREAMBLES "0280000082"
#define THEIR_ANSWER                                                                               \
  PREAMBLES "068000020000"                                                                         \
            "84"
#define BURST_NAMING_US                                                                            \
  PREAMBLES "014001020000"                                                                         \
            "42"
#define BURST_NAMING_THEM                                                                          \
  PREAMBLES "01c001020000"                                                                         \
            "c2"

typedef struct
{
  gint64 time_us;
  guint8 byte;
} Arrival;

typedef struct
{
  FlSerialLink link;
  gint64 now_us;
  GArray *arrivals;
  /* What the line does once a request has left. */
  const char *response;
  gint64 stall_us;
  gint64 sent_us, rts_on_us, rts_off_us, answered_us;
  gsize sent_len;
} Line;

/* Returns when the last byte arrives. */
static gint64
play (Line *line, gint64 start_us, const char *hex)
{
  for (gsize i = 0; hex[2 * i] != '\0'; i++)
    {
      Arrival arrival = { start_us += CHARACTER_US + (i == 8 ? line->stall_us : 0),
                          g_ascii_xdigit_value (hex[2 * i]) * 16 +
                              g_ascii_xdigit_value (hex[2 * i + 1]) };

      g_array_append_val (line->arrivals, arrival);
    }
  return start_us;
}

static gint64
line_now (gpointer data)
{
  return ((Line *) data)->now_us;
}

static void
line_sleep_until (gpointer data, gint64 time_us)
{
  ((Line *) data)->now_us = MAX (line_now (data), time_us);
}

static gssize
line_read (gpointer data, guint8 *buf, gsize size, gint64 deadline_us, GError **error)
{
  Line *line = data;
  const Arrival *next =
      line->arrivals->len > 0 ? &g_array_index (line->arrivals, Arrival, 0) : NULL;

  if (next == NULL || next->time_us > MAX (deadline_us, line->now_us))
    {
      line_sleep_until (line, deadline_us);
      return 0;
    }
  line_sleep_until (line, next->time_us);
  *buf = next->byte;
  g_array_remove_index (line->arrivals, 0);
  return 1;
}

static gboolean
line_write (gpointer data, const guint8 *buf, gsize len, GError **error)
{
  Line *line = data;

  line->sent_us = line->now_us;
  line->sent_len = len;
  line->answered_us = play (line, line->now_us + (gint64) len * CHARACTER_US, line->response);
  return TRUE;
}

static void
line_set_rts (gpointer data, gboolean on)
{
  Line *line = data;

  *(on ? &line->rts_on_us : &line->rts_off_us) = line->now_us;
}

static void
line_log (const char *direction, const guint8 *bytes, gsize len, const char *text)
{
}

static void
set_up (Line *line, gconstpointer data)
{
  static const FlSerialLine ops = { line_now,   line_sleep_until, line_read,
                                    line_write, line_set_rts,     line_log };

  *line =
      (Line){ .arrivals = g_array_new (FALSE, FALSE, sizeof (Arrival)), .response = OUR_ANSWER };
  fl_serial_link_init (&line->link, &ops, line,
                       &(FlSerialSettings){ .baud = 1200, .preambles = 5, .gap_us = 150 * MS });
}

static void
tear_down (Line *line, gconstpointer data)
{
  fl_serial_link_clear (&line->link);
  g_array_unref (line->arrivals);
}

static FlHartOutcome
attempt (Line *line, GError **error)
{
  FlHartAddress address = fl_hart_address_short (0);
  FlHartFrame request = fl_hart_request (&address, 0, NULL, 0), reply;

  return fl_serial_link_attempt (&line->link, &request, FALSE, &reply, error);
}

static void
test_listens_first_then_offers_the_turn (Line *line, gconstpointer data)
{
  gint64 first_answer_us;

  g_assert_cmpint (attempt (line, NULL), ==, FL_HART_ANSWERED);
  g_assert_cmpint (line->sent_us, ==, RT1_US);
  first_answer_us = line->answered_us;
  g_assert_cmpint (attempt (line, NULL), ==, FL_HART_ANSWERED);
  g_assert_cmpint (line->sent_us, ==, first_answer_us + FL_HART_RT2_US);
}

static void
test_keys_the_modem (Line *line, gconstpointer data)
{
  line->link.settings.key_with_rts = TRUE;
  line->link.settings.rts_lead_us = 7 * MS;
  line->link.settings.rts_tail_us = 3 * MS;
  g_assert_cmpint (attempt (line, NULL), ==, FL_HART_ANSWERED);
  g_assert_cmpint (line->sent_us - line->rts_on_us, ==, 7 * MS);
  g_assert_cmpint (line->rts_off_us - line->sent_us, ==,
                   FL_HART_CHARACTERS_US (line->sent_len, 1200) + 3 * MS);
}

static void
test_leaves_a_self_keying_modem_alone (Line *line, gconstpointer data)
{
  g_assert_cmpint (attempt (line, NULL), ==, FL_HART_ANSWERED);
  g_assert_cmpint (line->rts_on_us + line->rts_off_us, ==, 0);
}

static void
test_times_out_from_the_end_on_the_wire (Line *line, gconstpointer data)
{
  line->response = "";
  g_assert_cmpint (attempt (line, NULL), ==, FL_HART_SILENT);
  g_assert_cmpint (line->now_us, ==,
                   line->sent_us + FL_HART_CHARACTERS_US (line->sent_len, 1200) + RT1_US);
}

static void
test_an_echo_is_neither_answer_nor_rival (Line *line, gconstpointer data)
{
  line->response = OUR_REQUEST;
  g_assert_cmpint (attempt (line, NULL), ==, FL_HART_SILENT);
  line->response = OUR_REQUEST OUR_ANSWER;
  g_assert_cmpint (attempt (line, NULL), ==, FL_HART_ANSWERED);
}

static void
test_takes_the_turn_after_the_other_master (Line *line, gconstpointer data)
{
  gint64 their_answer_us =
      play (line, play (line, 100 * MS, THEIR_REQUEST) + 200 * MS, THEIR_ANSWER);

  g_assert_cmpint (attempt (line, NULL), ==, FL_HART_ANSWERED);
  g_assert_cmpint (line->sent_us, ==, their_answer_us);
}

static void
test_yields_to_a_master_that_starts_in_the_pause (Line *line, gconstpointer data)
{
  gint64 their_request_us;

  g_assert_cmpint (attempt (line, NULL), ==, FL_HART_ANSWERED);
  their_request_us = play (line, line->now_us + 10 * MS, THEIR_REQUEST);
  g_assert_cmpint (attempt (line, NULL), ==, FL_HART_ANSWERED);
  g_assert_cmpint (line->sent_us, ==, their_request_us + RT1_US);
}

static void
test_a_burst_gives_the_turn_to_the_master_not_named (Line *line, gconstpointer data)
{
  gint64 our_turn_us =
      play (line, play (line, 0, BURST_NAMING_US) + FL_HART_RT2_US + MS, BURST_NAMING_THEM);

  g_assert_cmpint (attempt (line, NULL), ==, FL_HART_ANSWERED);
  g_assert_cmpint (line->sent_us, ==, our_turn_us);
}

static void
test_reports_a_duplicate_master (Line *line, gconstpointer data)
{
  g_autoptr (GError) error = NULL;

  play (line, 0, OUR_REQUEST);
  g_assert_cmpint (attempt (line, &error), ==, FL_HART_FAILED);
  g_assert_nonnull (strstr (error->message, "Another secondary master"));
  g_assert_cmpuint (line->sent_len, ==, 0);
}

static void
test_stray_bytes_cost_no_long_wait (Line *line, gconstpointer data)
{
  gint64 stray_us;

  line->response = "00ffff7fffff"
                   "060000020000"
                   "04"
                   "fe00";
  g_assert_cmpint (attempt (line, NULL), ==, FL_HART_ANSWERED);
  stray_us = line->answered_us;
  g_assert_cmpint (attempt (line, NULL), ==, FL_HART_ANSWERED);
  g_assert_cmpint (line->sent_us, ==, stray_us + FL_HART_RT2_US);
}

static void
test_a_pause_in_a_frame_is_borne_up_to_the_gap (Line *line, gconstpointer data)
{
  line->stall_us = 87 * MS;
  g_assert_cmpint (attempt (line, NULL), ==, FL_HART_ANSWERED);
  line->stall_us = 160 * MS;
  g_assert_cmpint (attempt (line, NULL), ==, FL_HART_GARBLED);
}

static void
test_endless_noise_ends_in_an_error (Line *line, gconstpointer data)
{
  g_autofree char *noise = g_strnfill (4000, '5');
  g_autoptr (GError) error = NULL;

  play (line, 0, noise);
  g_assert_cmpint (attempt (line, &error), ==, FL_HART_FAILED);
  g_assert_error (error, FL_ERROR, FL_ERROR_CHANNEL);
  g_assert_cmpuint (line->sent_len, ==, 0);
}

#define ADD(name) g_test_add ("/link/" #name, Line, NULL, set_up, test_##name, tear_down)

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  ADD (listens_first_then_offers_the_turn);
  ADD (keys_the_modem);
  ADD (leaves_a_self_keying_modem_alone);
  ADD (times_out_from_the_end_on_the_wire);
  ADD (an_echo_is_neither_answer_nor_rival);
  ADD (takes_the_turn_after_the_other_master);
  ADD (yields_to_a_master_that_starts_in_the_pause);
  ADD (a_burst_gives_the_turn_to_the_master_not_named);
  ADD (reports_a_duplicate_master);
  ADD (stray_bytes_cost_no_long_wait);
  ADD (a_pause_in_a_frame_is_borne_up_to_the_gap);
  ADD (endless_noise_ends_in_an_error);
  return g_test_run ();
}
