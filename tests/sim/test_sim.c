/* The random traffic that other tests rest on. */
#include "tests/sim/sim.h"
#include "tests/support/suite.h"

static sicp_sim_frame answer(sicp_sim_display *display, sicp_sim_frame frame)
{
    return sicp_sim_display_answer(display, &frame);
}

/* Each built-in dialect, and then Philips without its group byte. */
static sicp_dialect dialect_at(unsigned index)
{
    const sicp_catalog *catalog = sicp_catalog_built_in();

    return index < catalog->count ? index
                                  : (unsigned)sicp_catalog_find(catalog, "philips") + SICP_SIM_SECOND_FORM;
}

static void fail_on_finding(const sicp_finding *finding, void *user G_GNUC_UNUSED)
{
    char message[SICP_TEXT_SIZE];

    ck_abort_msg("%s", sicp_finding_message(finding, message, sizeof message));
}

static void count_pair(const sicp_frame *frame, void *pairs)
{
    *(unsigned *)pairs += frame->request != 0;
}

START_TEST(random_exchanges_pair_up_with_no_finding)
{
    enum {
        EXCHANGES = 2000
    };
    sicp_dialect dialect = dialect_at((unsigned)_i);
    unsigned pairs = 0;
    g_autoptr(sicp_options) options = sicp_options_new();

    if (dialect >= SICP_DIALECT_COUNT)
        ck_assert(sicp_options_add_dialect(options, sicp_sim_table(dialect)->name, NULL));

    g_autoptr(sicp_analyzer) analyzer =
        sicp_analyzer_new(options, &(sicp_handlers){count_pair, fail_on_finding}, &pairs);
    g_autoptr(sicp_sim_display) display = sicp_sim_display_new(dialect, 1, 7);
    sicp_stream *stream = sicp_stream_open(analyzer, SICP_MEDIUM_SERIAL, NULL, "line", 0);
    sicp_sim_random random = {1};

    for (sicp_time time = 0; time < EXCHANGES * SICP_SECOND; time += SICP_SECOND) {
        sicp_sim_frame sent = sicp_sim_random_request(&random, dialect, 1);
        sicp_sim_frame reply = answer(display, sent);

        sicp_stream_feed(stream, SICP_WIRE_CONTROLLER, &(sicp_stamp){time}, sent.bytes, sent.length);
        sicp_stream_feed(stream, SICP_WIRE_DISPLAY, &(sicp_stamp){time + 40 * SICP_MILLISECOND}, reply.bytes,
                         reply.length);
    }
    sicp_analyzer_finish(analyzer);
    ck_assert_uint_eq(pairs, EXCHANGES);
}
END_TEST

START_TEST(spoiling_changes_a_frame_and_nothing_before_the_offset)
{
    sicp_sim_random random = {1};

    for (unsigned i = 0; i < 130; i++) {
        sicp_dialect dialect = dialect_at(i % (sicp_catalog_built_in()->count + 1));
        g_autoptr(sicp_sim_display) display = sicp_sim_display_new(dialect, 1, i);
        sicp_sim_frame good = sicp_sim_random_request(&random, dialect, 1);
        sicp_sim_frame bad = good;

        if (!sicp_sim_can_spoil(good.layout, (sicp_sim_damage)_i))
            continue;

        size_t at = sicp_sim_spoil(&random, &bad, (sicp_sim_damage)_i);

        ck_assert(bad.length != good.length || bad.bytes[at] != good.bytes[at]);
        ck_assert_mem_eq(bad.bytes, good.bytes, at);
        ck_assert_uint_le(answer(display, bad).length, SICP_MAX_FRAME);
    }
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = test_suite_new("sim", &tests);

    tcase_add_loop_test(tests, random_exchanges_pair_up_with_no_finding, 0,
                        (int)sicp_catalog_built_in()->count + 1);
    tcase_add_loop_test(tests, spoiling_changes_a_frame_and_nothing_before_the_offset, 0,
                        SICP_SIM_DAMAGE_COUNT);
    return suite;
}
