/* Logs whose lines are not their messages. */
#include "tests/sniffer/reading.h"
#include "tests/support/suite.h"

#define Q "A6 01 00 00 00 03 01 19 BC"
#define R "21 01 00 00 04 01 19 02 3E"
#define EXCHANGE "0>a601000000030119bc 40<21010000040119023e"
#define BOTH(message) message(Q, "tx", "10:00:01.000") message(R, "rx", "10:00:01.040")

#define JSON(bytes, way, time) \
    " {\n  \"data\": \"" bytes "\",\n  \"dir\": \"" way "\",\n  \"time\": \"" time "\"\n },\n"
#define PYTHON(bytes, way, time) "{'data': '" bytes "',\n 'dir': '" way "',\n 'time': '" time "'}\n"
#define YAML(bytes, way, time) "- dir: " way "\n  data: " bytes "\n  time: " time "\n"
#define XML(bytes, way, time) \
    " <Entry>\n  <Data>" bytes "</Data>\n  <Dir>" way "</Dir>\n  <At>" time "</At>\n </Entry>\n"
#define LIST(bytes, way, time) "Direction : " way "\nRaw bytes : " bytes "\nTime      : " time "\n\n"
#define TOML(bytes, way, time) "[[frame]]\ndata = \"" bytes "\"\ndir = \"" way "\"\nat = " time "\n\n"
#define FLAT_JSON(bytes, way, time) \
    "{\"at\":\"" time "\",\"m\":{\"dir\":\"" way "\",\"data\":\"" bytes "\"}},"
#define FLAT_XML(bytes, way, time) \
    "<Row><Cell>" time "</Cell><Cell>" way "</Cell><Cell>" bytes "</Cell></Row>"

static const struct {
    const char *text;
    uint64_t lines[2]; /* on which the bytes start */
} exchanges[] = {
    {"[\n" BOTH(JSON) "]\n", {3, 8}},
    {"{\n\"version\": 2,\n\"events\": [\n" BOTH(JSON) "]}", {5, 10}},
    {"{\n \"ts\": 1797822412117,\n \"out\": [\n  166,\n  1,\n  0,\n  0,\n  0,\n  3,\n  1,\n  25,\n  188\n "
     "]\n}\n"
     "{\n \"ts\": 1797822412157,\n \"in\": [\n  33,\n  1,\n  0,\n  0,\n  4,\n  1,\n  25,\n  2,\n  62\n "
     "]\n}\n",
     {4, 18}},
    {BOTH(PYTHON), {1, 4}},
    {"packets:\n" BOTH(YAML), {3, 6}},
    {"<Log>\n" BOTH(XML) "</Log>\n", {3, 8}},
    {BOTH(LIST), {2, 6}},
    {BOTH(TOML), {2, 7}},
    {"[" BOTH(FLAT_JSON) "]", {1, 1}},
    {"{\"version\":2,\"events\":[" BOTH(FLAT_JSON) "]}\n", {1, 1}},
    {"<?xml version=\"1.0\"?>\n<Log>" BOTH(FLAT_XML) "</Log>\n", {2, 2}},
    /* Each of these lines is a message already. */
    {"<Log>\n" FLAT_XML(Q, "tx", "10:00:01.000") "\n" FLAT_XML(R, "rx", "10:00:01.040") "\n</Log>\n", {2, 3}},
    {"Test: power\nSent: " Q " at 10:00:01.000\nReceived: " R " at 10:00:01.040\n", {2, 3}},
    {"{\"at\":\"10:00:01.000\",\"tags\":[{\"k\":\"x\"},{\"k\":\"y\"}],\"tx\":\"" Q "\"}\n"
     "{\"at\":\"10:00:01.040\",\"tags\":[{\"k\":\"x\"},{\"k\":\"y\"}],\"rx\":\"" R "\"}\n",
     {1, 2}},
};

START_TEST(a_message_keeps_its_time_and_direction_and_the_line_of_its_bytes)
{
    g_autoptr(reading) result = read_text(exchanges[_i].text);

    ck_assert_str_eq(result->records->str, EXCHANGE);
    ck_assert_str_eq(result->messages->str, "");
    ck_assert_mem_eq(result->numbers->data, exchanges[_i].lines, sizeof exchanges[_i].lines);
}
END_TEST

/* Text is fetched in batches, whose ends fall inside messages. */
START_TEST(no_message_of_a_long_log_is_parted)
{
    const unsigned count = 20000;
    g_autoptr(GString) text = g_string_new("[\n");
    g_autoptr(GString) expected = g_string_new(NULL);

    for (unsigned i = 0; i < count; i++) {
        g_string_append_printf(text, JSON(Q, "tx", "%u.000") JSON(R, "rx", "%u.040"), i + 1, i + 1);
        g_string_append_printf(expected, "%s%u>a601000000030119bc %u<21010000040119023e", i ? " " : "",
                               i * 1000, i * 1000 + 40);
    }

    g_autoptr(reading) result = read_text(text->str);
    ck_assert(g_string_equal(result->records, expected));
}
END_TEST

START_TEST(a_line_with_more_frames_than_can_be_kept_is_unread)
{
    g_autoptr(GString) text = g_string_new("1.000 app: TX " Q "\n1.040 app: RX");

    for (unsigned i = 0; i < 20; i++)
        g_string_append(text, " frame " R);

    g_autoptr(reading) result = read_text(text->str);
    ck_assert(result->is_incomplete);
    assert_contains(result->messages->str, "line 2 cannot be read");
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = test_suite_new("records", &tests);

    add_table_test(tests, a_message_keeps_its_time_and_direction_and_the_line_of_its_bytes, exchanges);
    tcase_add_test(tests, no_message_of_a_long_log_is_parted);
    tcase_add_test(tests, a_line_with_more_frames_than_can_be_kept_is_unread);
    return suite;
}
