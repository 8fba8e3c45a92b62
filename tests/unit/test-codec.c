/* The HART codecs: known bytes, and seeded properties. */
#include "fl-hart-command.h"
#include "fl-hart-explain.h"
#include "fl-hart-names.h"
#include "fl-hart-status.h"
#include "fl-hart-unit.h"
#include "fl-hart-wrap.h"

#define ROUNDS 5000
#define SEED 62453

static FlHartFrame
random_frame (GRand *rand)
{
  static const FlHartKind kinds[] = { FL_HART_BACK, FL_HART_STX, FL_HART_ACK };
  FlHartAddress address = { g_rand_boolean (rand) };
  guint16 command = g_rand_int_range (rand, 0, g_rand_boolean (rand) ? 110 : 600);
  guint8 data[251];
  FlHartFrame frame;

  for (gsize i = 0; i < sizeof data; i++)
    data[i] = g_rand_boolean (rand) ? FL_HART_PREAMBLE : g_rand_int (rand);
  memcpy (address.bytes, data, address.is_long ? sizeof address.bytes : 1);
  address.bytes[0] &= 0x3F;
  frame =
      fl_hart_request (&address, command == 31 ? 0 : command, data,
                       g_rand_int_range (rand, 0, g_rand_boolean (rand) ? 40 : sizeof data + 1));
  frame.kind = kinds[g_rand_int_range (rand, 0, G_N_ELEMENTS (kinds))];
  frame.primary = g_rand_boolean (rand);
  frame.burst = g_rand_boolean (rand);
  return frame;
}

static void
test_frames_survive_the_wire (void)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (SEED);
  FlHartReceiver receiver = { 0 };

  for (int round = 0; round < ROUNDS; round++)
    {
      FlHartFrame sent = random_frame (rand), heard;
      guint8 wire[3 + FL_HART_MAX_FRAME] = { 0x00, 0xFF, 0xFF };
      gsize len = 3 + fl_hart_frame_encode (&sent, wire + 3);

      for (gsize i = 0; i + 1 < len; i++)
        g_assert_cmpint (fl_hart_receiver_push (&receiver, wire[i], &heard), ==,
                         i < 3 ? FL_HART_PARSE_NO_FRAME : FL_HART_PARSE_TRUNCATED);
      g_assert_cmpint (fl_hart_receiver_push (&receiver, wire[len - 1], &heard), ==,
                       FL_HART_PARSE_OK);
      g_assert_true (fl_hart_address_equal (&heard.address, &sent.address));
      g_assert_true (heard.kind == sent.kind && heard.primary == sent.primary &&
                     heard.burst == sent.burst);
      g_assert_cmpuint (heard.command, ==, sent.command);
      g_assert_cmpmem (heard.data, heard.data_len, sent.data, sent.data_len);
    }
}

static void
test_a_flipped_bit_is_caught (void)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (SEED);

  for (int round = 0; round < ROUNDS; round++)
    {
      FlHartFrame frame = random_frame (rand);
      guint8 wire[FL_HART_MAX_FRAME];
      gsize len = fl_hart_frame_encode (&frame, wire);
      g_autoptr (GBytes) damaged = NULL;

      wire[g_rand_int_range (rand, 0, (int) len)] ^= 1 << g_rand_int_range (rand, 0, 8);
      damaged = g_bytes_new (wire, len);
      g_assert_false (fl_hart_frame_from_bytes (damaged, &frame));
    }
}

/* The sanitizers watch that no layout reads beyond data of any length. */
static void
test_any_message_can_be_explained (void)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (SEED);

  for (int round = 0; round < ROUNDS; round++)
    {
      FlHartFrame frame = random_frame (rand);
      g_autoptr (GBytes) whole = fl_hart_frame_to_bytes (&frame);
      gsize len = g_bytes_get_size (whole) - (round % 4 == 0 ? g_rand_int_range (rand, 0, 5) : 0);
      g_autofree guint8 *body = g_memdup2 (g_bytes_get_data (whole, NULL), len);
      g_autofree guint8 *data = g_memdup2 (frame.data, frame.data_len);
      FlHartIpMessage message = {
        1, round % 3, round % 2 ? 3 : round / 2 % 7, 0, round, body, len
      };
      g_auto (GVariantBuilder) fields = G_VARIANT_BUILDER_INIT (G_VARIANT_TYPE_VARDICT);
      g_autoptr (GVariant) values =
          g_variant_ref_sink (fl_hart_command_decode (frame.command, data, frame.data_len));
      g_autofree char *words = fl_hart_ip_explain (&message);
      gboolean is_sound = fl_hart_ip_add_fields (&message, &fields);

      g_assert_true (g_utf8_validate (words, -1, NULL));
      g_assert_cmpint (g_variant_n_children (values) > 0, ==, frame.data_len > 0);
      if (message.id == FL_HART_IP_PASS_THROUGH)
        g_assert_cmpint (is_sound, ==, len == g_bytes_get_size (whole));
    }
}

static void
test_hart_ip_is_cut_by_its_length (void)
{
  static const guint8 two[] = {
    1, 1, 0, 0, 0, 2, 0, 13, 1, 0, 0, 0xEA, 0x60, 1, 0, 2, 0, 0, 3, 0, 8
  };
  static const guint8 too_short[] = { 1, 1, 0, 0, 0, 2, 0, 7 };
  FlHartIpMessage message;
  guint32 inactivity_ms = 0;

  for (gsize len = 0; len < 13; len++)
    g_assert_cmpint (fl_hart_ip_decode (two, len, &message), ==, FL_HART_PARSE_TRUNCATED);
  g_assert_cmpint (fl_hart_ip_decode (two, sizeof two, &message), ==, FL_HART_PARSE_OK);
  g_assert_true (fl_hart_ip_session_decode (&message, &inactivity_ms));
  g_assert_cmpuint (inactivity_ms, ==, 60000);
  g_assert_cmpint (fl_hart_ip_decode (too_short, sizeof too_short, &message), ==,
                   FL_HART_PARSE_NO_FRAME);
}

static void
test_a_large_manufacturer_code_stays_out_of_the_address (void)
{
  static const guint8 identity[] = { 0xFE, 0x62, 0xDC, 5, 5, 1, 1, 8, 0, 0x1C, 0x9C, 0xEF };
  static const guint8 expected[] = { 0x82, 0xA2, 0xDC, 0x1C, 0x9C, 0xEF, 1, 0 };
  guint8 wire[FL_HART_MAX_FRAME];
  FlHartAddress address;
  FlHartFrame request;

  g_assert_true (fl_hart_address_from_identity (identity, sizeof identity, &address));
  request = fl_hart_request (&address, 1, NULL, 0);
  g_assert_cmpmem (wire, fl_hart_frame_encode (&request, wire) - 1, expected, sizeof expected);
}

static void
test_an_answer_must_match_its_request (void)
{
  FlHartAddress address = { TRUE, { 1, 2, 3, 4, 5 } };
  FlHartFrame request = fl_hart_request (&address, 523, NULL, 0), reply = request, other;

  reply.kind = FL_HART_ACK;
  reply.burst = TRUE;
  g_assert_true (fl_hart_frame_answers (&reply, &request));
  other = reply, other.command = 524;
  g_assert_false (fl_hart_frame_answers (&other, &request));
  other = reply, other.primary = FALSE;
  g_assert_false (fl_hart_frame_answers (&other, &request));
  other = reply, other.address.bytes[4] = 6;
  g_assert_false (fl_hart_frame_answers (&other, &request));
  other = reply, other.kind = FL_HART_BACK;
  g_assert_false (fl_hart_frame_answers (&other, &request));
  other = reply, other.command = 31, other.extended = FALSE, other.response_code = 64;
  g_assert_true (fl_hart_frame_answers (&other, &request));
}

static void
test_the_guard_knows_only_these_reads (void)
{
  static const guint16 reads[] = { 0,  1,  2,  3,  7,  8,  9,  11, 12, 13, 14,  15,  16,  20, 21,
                                   33, 48, 50, 54, 74, 75, 76, 84, 90, 95, 105, 520, 532, 533 };
  FlHartAddress address = fl_hart_address_short (0);
  FlHartFrame request;
  gsize next = 0;

  for (guint command = 0; command <= G_MAXUINT16; command++)
    {
      gboolean is_read = next < G_N_ELEMENTS (reads) && reads[next] == command;

      request = fl_hart_request (&address, command, NULL, 0);
      g_assert_cmpint (fl_hart_request_only_reads (&request), ==, is_read);
      next += is_read;
    }
  request = fl_hart_request (&address, 48, (const guint8 *) "\x10", 1);
  g_assert_false (fl_hart_request_only_reads (&request));
}

static FlHartFrame
wrapped (const FlHartFrame *inner)
{
  FlHartAddress gateway = fl_hart_address_long (0x264E, 1);
  FlHartFrame outer = fl_hart_request (&gateway, FL_HART_SEND_TO_SUB_DEVICE, NULL, 0);

  outer.kind = inner->kind;
  g_assert_true (fl_hart_wrap (inner, &(FlHartRoute){ 0, 1, 5 }, &outer));
  return outer;
}

static void
test_command_77_has_these_bytes (void)
{
  static const guint8 asked[] = { 0, 1, 5, 0x82, 0xA6, 0x06, 0xBC, 0x61, 0x4E, 1, 0 };
  static const guint8 answered[] = { 0, 1, 0x86, 0xA6, 0x06, 0xBC, 0x61, 0x4E, 1,
                                     7, 0, 0,    6,    0x40, 0xB0, 0,    0 };
  FlHartAddress child = fl_hart_address_long (0x2606, 0xBC614E);
  FlHartFrame request = fl_hart_request (&child, FL_HART_READ_PV, NULL, 0);
  FlHartFrame outer = wrapped (&request), reply;
  FlHartRoute route;

  g_assert_cmpmem (outer.data, outer.data_len, asked, sizeof asked);
  outer.kind = FL_HART_ACK;
  memcpy (outer.data, answered, sizeof answered);
  for (outer.data_len = 0; outer.data_len < sizeof answered; outer.data_len++)
    g_assert_false (fl_hart_unwrap (&outer, &route, &reply));
  g_assert_true (fl_hart_unwrap (&outer, &route, &reply));
  g_assert_true (route.card == 0 && route.channel == 1 && fl_hart_frame_answers (&reply, &request));
  g_assert_cmpmem (reply.data, reply.data_len, answered + 12, 5);
}

static void
test_the_guard_sees_through_command_77 (void)
{
  static const guint16 commands[] = { 1, 520, 84, 35, 521, 128, 77 };
  FlHartAddress child = fl_hart_address_long (0x2606, 1);

  for (gsize i = 0; i < G_N_ELEMENTS (commands); i++)
    {
      FlHartFrame frame = fl_hart_request (&child, commands[i], NULL, 0), damaged;

      for (int depth = 1; depth <= 23; depth++)
        {
          damaged = frame = wrapped (&frame);
          g_assert_cmpint (fl_hart_request_only_reads (&frame), ==, i < 3);
          damaged.data_len = frame.data_len - 1;
          g_assert_false (fl_hart_request_only_reads (&damaged));
          if (frame.data_len == FL_HART_MAX_DATA)
            continue;
          damaged.data_len = frame.data_len + 1;
          g_assert_false (fl_hart_request_only_reads (&damaged));
        }
      g_assert_false (fl_hart_wrap (&frame, &(FlHartRoute){ 0 }, &damaged));
    }
}

static void
test_text_keeps_every_character (void)
{
  static const char alphabet[] = FL_HART_PACKED_ALPHABET;
  const FlHartField *field = fl_hart_command_lookup (FL_HART_READ_MESSAGE)->layout;
  g_autoptr (GRand) rand = g_rand_new_with_seed (SEED);

  for (int round = 0; round < ROUNDS; round++)
    {
      char text[34] = "";
      int len = g_rand_int_range (rand, 1, 34);
      g_autoptr (GVariant) value = NULL;
      g_autoptr (GVariant) decoded = NULL;
      const char *back = NULL;
      guint8 data[24] = { 0 };

      for (int i = 0; i < len; i++)
        text[i] = alphabet[g_rand_int_range (rand, i == len - 1, sizeof alphabet - 1)];
      value = g_variant_ref_sink (g_variant_new_string (text));
      g_assert_cmpint (fl_hart_field_encode (field, value, data), ==, len <= 32);
      decoded =
          g_variant_ref_sink (fl_hart_command_decode (FL_HART_READ_MESSAGE, data, sizeof data));
      g_variant_lookup (decoded, "message", "&s", &back);
      if (len <= 32)
        g_assert_cmpstr (back, ==, text);
    }
}

static FlHartSeverity
judge (guint revision, guint8 device, guint8 extended, guint8 standardized)
{
  g_autoptr (GPtrArray) conditions = g_ptr_array_new_with_free_func (g_free);
  const guint8 additional[] = { 0, 0, 0, 0, 0, 0, extended, 0, standardized };
  FlHartStatus status = { device };

  fl_hart_status_take_additional (&status, revision, additional, sizeof additional);
  return fl_hart_status_judge (&status, conditions);
}

static void
test_health_follows_ne_107 (void)
{
  g_assert_cmpint (judge (7, 0x70, 0xC0, 0), ==, FL_HART_GOOD);
  g_assert_cmpint (judge (7, 0, 0x01, 0), ==, FL_HART_MAINTENANCE);
  g_assert_cmpint (judge (7, 0x04, 0x01, 0), ==, FL_HART_OUT_OF_SPECIFICATION);
  g_assert_cmpint (judge (7, 0x01, 0x10, 0x01), ==, FL_HART_FUNCTION_CHECK);
  g_assert_cmpint (judge (7, 0x08, 0x04, 0), ==, FL_HART_FAILURE);
  g_assert_cmpint (judge (5, 0x80, 0, 0), ==, FL_HART_FAILURE);
  /* Older revisions keep other things in these bytes. */
  g_assert_cmpint (judge (5, 0, 0x08, 0x01), ==, FL_HART_GOOD);
  g_assert_cmpint (judge (6, 0, 0, 0x01), ==, FL_HART_GOOD);
}

static void
test_units_convert (void)
{
  static const struct
  {
    guint from, to;
    double value, expected;
  } cases[] = {
    { 7, 6, 1, 14.50377 },       { 32, 33, 100, 212 },      { 33, 35, 32, 273.15 },
    { 14, 12, 1, 101.325 },      { 19, 17, 6, 100 },        { 16, 17, 1, 3.785412 },
    { 75, 74, 20000, 333.3333 }, { 239, 8, 1000, 98.0638 }, { 44, 47, 1, 12 },
    { 46, 40, 1, 42 },
  };
  double value = 1;

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      value = cases[i].value;
      g_assert_true (fl_hart_unit_convert (cases[i].from, cases[i].to, &value));
      g_assert_cmpfloat_with_epsilon (value / cases[i].expected, 1, 1e-6);
    }
  g_assert_false (fl_hart_unit_convert (7, 32, &value));
  g_assert_false (fl_hart_unit_convert (57, 139, &value));
  g_assert_false (fl_hart_unit_convert (170, 7, &value));
}

static void
test_codes_have_names (void)
{
  g_assert_cmpstr (fl_hart_manufacturer_name (0x26), ==, "Rosemount");
  g_assert_cmpstr (fl_hart_device_type_name (0x3E01), ==, "LD301");
  g_assert_null (fl_hart_manufacturer_name (0x5555));
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/codec/frames-survive-the-wire", test_frames_survive_the_wire);
  g_test_add_func ("/codec/a-flipped-bit-is-caught", test_a_flipped_bit_is_caught);
  g_test_add_func ("/codec/any-message-can-be-explained", test_any_message_can_be_explained);
  g_test_add_func ("/codec/hart-ip-is-cut-by-its-length", test_hart_ip_is_cut_by_its_length);
  g_test_add_func ("/codec/large-manufacturer-code",
                   test_a_large_manufacturer_code_stays_out_of_the_address);
  g_test_add_func ("/codec/an-answer-must-match", test_an_answer_must_match_its_request);
  g_test_add_func ("/codec/the-guard-knows-only-these-reads",
                   test_the_guard_knows_only_these_reads);
  g_test_add_func ("/codec/command-77-has-these-bytes", test_command_77_has_these_bytes);
  g_test_add_func ("/codec/the-guard-sees-through-77", test_the_guard_sees_through_command_77);
  g_test_add_func ("/codec/text-keeps-every-character", test_text_keeps_every_character);
  g_test_add_func ("/codec/health-follows-ne-107", test_health_follows_ne_107);
  g_test_add_func ("/codec/units-convert", test_units_convert);
  g_test_add_func ("/codec/codes-have-names", test_codes_have_names);
  return g_test_run ();
}
