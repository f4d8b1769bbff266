#include "sniffer/tap/options.h"
#include "tests/support/suite.h"

#define BASE .serial = {{"port"}}, .path = "line.pcap"

static const struct {
    char *text;
    int64_t seconds; /* 0 if it is refused as a time, and likewise */
    uint64_t bytes;
} quantities[] = {
    {"30", 30},
    {"30s", 30},
    {"1.5h", 5400},
    {"7d", 604800},
    {"15m", 900, 15000000},
    {"10k", 0, 10000},
    {"2GB", 0, 2000000000},
    {"9k"},
    {"0"},
    {"-5"},
    {""},
    {"s"},
    {"5ms"},
    {"1e3"},
    {"0x10"},
    {"nan"},
    {"1.2.3"},
    {"99999999999999999999999"},
};

START_TEST(times_and_sizes_take_their_own_units_and_nothing_else)
{
    sicp_tap_plan plan;

    ck_assert_int_eq(
        sicp_tap_options_plan(&(sicp_tap_options){BASE, .duration = quantities[_i].text}, &plan, NULL),
        quantities[_i].seconds != 0);
    ck_assert_int_eq(plan.duration, quantities[_i].seconds * SICP_SECOND);
    ck_assert_int_eq(
        sicp_tap_options_plan(&(sicp_tap_options){BASE, .rotation.size = quantities[_i].text}, &plan, NULL),
        quantities[_i].bytes != 0);
    ck_assert_uint_eq(plan.output.rotate_size, quantities[_i].bytes);
}
END_TEST

static const struct {
    sicp_tap_options options;
    const char *cure;
} mistakes[] = {
    {{.path = "line.pcap"}, "give --controller and --display, or --both"},
    {{.serial = {{"port", NULL, "other"}}}, "give it alone"},
    {{.serial = {{"port"}}}, "add -w FILE"},
    {{.serial = {{"port"}, "9601"}}, "4800, 9600, 19200"},
    {{BASE, .rotation.keep = "3"}, "add --rotate-size or --rotate-time"},
    {{BASE, .rotation.keep_total = "3"}, "--keep-total limits rotated files"},
    {{BASE, .rotation = {.time = "1h", .keep = "0"}}, "1 or more"},
    {{BASE, .rotation = {.time = "1h", .keep_total = "all"}}, "--keep-total takes a number"},
};

START_TEST(a_mistake_is_refused_with_its_cure)
{
    g_autoptr(GError) error = NULL;
    sicp_tap_plan plan;

    ck_assert(!sicp_tap_options_plan(&mistakes[_i].options, &plan, &error));
    assert_contains(error->message, mistakes[_i].cure);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = test_suite_new("options", &tests);

    add_table_test(tests, times_and_sizes_take_their_own_units_and_nothing_else, quantities);
    add_table_test(tests, a_mistake_is_refused_with_its_cure, mistakes);
    return suite;
}
