/* Input that never ends must not make the state grow. These look at the counts inside the analyzer. */
#include "common/judge/evidence.h"
#include "common/judge/pipeline.h"
#include "common/net/connection.h"
#include "tests/support/packets.h"
#include "tests/support/script.h"

typedef struct {
    sicp_analyzer *analyzer;
    sicp_net *net;
    uint64_t records;
    uint64_t frames;
    uint64_t bytes;
    uint64_t findings[SICP_FINDING_COUNT];
} counter;

static const uint8_t get_power[] = {0xA6, 0x01, 0x00, 0x00, 0x00, 0x03, 0x01, 0x19, 0xBC};
static const uint8_t power_is_on[] = {0x21, 0x01, 0x00, 0x00, 0x04, 0x01, 0x19, 0x02, 0x3E};

static void on_frame(const sicp_frame *frame, void *user)
{
    counter *seen = user;

    seen->frames++;
    seen->bytes += frame->length;
}

static void on_finding(const sicp_finding *finding, void *user)
{
    ((counter *)user)->findings[finding->kind]++;
}

static counter *counter_new(void)
{
    counter *seen = g_new0(counter, 1);

    seen->analyzer = sicp_analyzer_new(NULL, &(sicp_handlers){on_frame, on_finding}, seen);
    seen->net = sicp_net_new(seen->analyzer);
    sicp_net_add_port(seen->net, SICP_TCP_PORT);
    return seen;
}

static void counter_free(counter *seen)
{
    sicp_net_free(seen->net);
    sicp_analyzer_free(seen->analyzer);
    g_free(seen);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(counter, counter_free)

/* A microsecond after the last, so that no timer does the tidying. */
static void send_segment(counter *seen, sicp_segment segment)
{
    const sicp_stamp stamp = {(sicp_time)seen->records * 1000, seen->records};

    seen->records++;
    sicp_net_advance(seen->net, stamp.time);
    sicp_net_feed(seen->net, &segment, &stamp);
}

static void send_bytes(counter *seen, test_connection *connection, sicp_wire wire, const uint8_t *bytes,
                       size_t length)
{
    send_segment(seen, test_connection_send(connection, wire, 0, bytes, length));
}

static const uint8_t endless_bytes[] = {0xA6, 0x21, 0xA8, 0x25, 0x00, 0x0A, '0', '"'};

START_TEST(an_endless_run_of_one_byte_is_handed_on_as_it_comes)
{
    g_autoptr(counter) seen = counter_new();
    sicp_stream *stream = sicp_stream_open(seen->analyzer, SICP_MEDIUM_SERIAL, NULL, "line", 0);
    uint8_t block[1000];
    const uint64_t total = 100 * sizeof block;

    memset(block, endless_bytes[_i], sizeof block);
    for (uint64_t fed = 0; fed < total; fed += sizeof block)
        sicp_stream_feed(stream, SICP_WIRE_CONTROLLER, &(sicp_stamp){0}, block, sizeof block);
    ck_assert_uint_gt(seen->bytes, total - 5 * sizeof block);
    sicp_analyzer_finish(seen->analyzer);
    ck_assert_uint_eq(seen->bytes, total);
    ck_assert_uint_le(seen->findings[SICP_FINDING_STRAY_BYTES], 1);
}
END_TEST

START_TEST(a_flood_of_requests_is_forgotten_without_blaming_the_display)
{
    g_autoptr(counter) seen = counter_new();
    test_connection connection = test_connection_to(0, 40000);

    for (unsigned i = 0; i < 5000; i++)
        send_bytes(seen, &connection, SICP_WIRE_CONTROLLER, get_power, sizeof get_power);
    ck_assert_uint_le(seen->analyzer->requests.pool.in_use, 256);
    for (unsigned i = 0; i < 5000; i++)
        send_bytes(seen, &connection, SICP_WIRE_DISPLAY, power_is_on, sizeof power_is_on);
    sicp_net_advance(seen->net, 60 * SICP_SECOND);
    ck_assert_uint_eq(seen->frames, 10000);
    ck_assert_uint_eq(seen->findings[SICP_FINDING_EARLY_RETRY], 4999);
    ck_assert_uint_eq(seen->findings[SICP_FINDING_NO_REPLY] + seen->findings[SICP_FINDING_UNEXPECTED_REPLY],
                      0);
}
END_TEST

/* Each sends a whole request, or in the second run half of one. */
START_TEST(connections_that_never_close_are_forgotten)
{
    g_autoptr(counter) seen = counter_new();
    const uint32_t total = SICP_MAX_CONNECTIONS + 10000;
    size_t length = _i ? 4 : sizeof get_power;

    for (uint32_t i = 0; i < total; i++) {
        test_connection connection = test_connection_to(0, 40000);

        memcpy(connection.addresses[SICP_WIRE_CONTROLLER], &i, sizeof i);
        send_bytes(seen, &connection, SICP_WIRE_CONTROLLER, get_power, length);
    }
    ck_assert_uint_le(seen->net->open.count + seen->net->closed.count, SICP_MAX_CONNECTIONS);
    ck_assert_uint_le(g_hash_table_size(seen->analyzer->links.by_name), SICP_MAX_CONNECTIONS + 4096);
    ck_assert_uint_le(seen->analyzer->requests.pool.in_use, 16384);
    ck_assert_uint_le(seen->analyzer->backlogs.pool.in_use, 1024);
    sicp_net_finish(seen->net);
    ck_assert_uint_eq(seen->bytes, total * length);
    ck_assert_uint_eq(seen->findings[SICP_FINDING_TRUNCATED] + seen->findings[SICP_FINDING_NO_REPLY], 0);
}
END_TEST

START_TEST(a_hole_that_never_fills_is_given_up)
{
    g_autoptr(counter) seen = counter_new();
    test_connection connection = test_connection_to(0, 40000);

    send_bytes(seen, &connection, SICP_WIRE_CONTROLLER, get_power, sizeof get_power);
    connection.next[SICP_WIRE_CONTROLLER] += sizeof get_power;
    for (unsigned i = 0; i < 200; i++)
        send_bytes(seen, &connection, SICP_WIRE_CONTROLLER, get_power, sizeof get_power);
    ck_assert_uint_eq(seen->frames, 201);
    ck_assert_uint_eq(seen->findings[SICP_FINDING_CAPTURE_GAP], 1);
    ck_assert_uint_eq(seen->net->spent, 0);
}
END_TEST

/* With holes in the first run, and bytes that cannot be told in the second. */
START_TEST(bytes_that_wait_share_one_budget)
{
    static const uint8_t zeros[500];
    g_autoptr(counter) seen = counter_new();

    for (uint32_t i = 0; i < 10000; i++) {
        test_connection connection = test_connection_to(i, 40000);

        if (_i == 0) {
            send_bytes(seen, &connection, SICP_WIRE_CONTROLLER, get_power, sizeof get_power);
            connection.next[SICP_WIRE_CONTROLLER] += sizeof get_power;
        }
        send_bytes(seen, &connection, SICP_WIRE_CONTROLLER, zeros, sizeof zeros);
    }
    ck_assert_uint_gt(seen->net->spent, SICP_NET_BUDGET / 2);
    ck_assert_uint_le(seen->net->spent, SICP_NET_BUDGET);
}
END_TEST

START_TEST(frames_do_not_wait_for_ever_behind_an_undecided_byte)
{
    g_autoptr(counter) seen = counter_new();
    sicp_stream *stream = sicp_stream_open(seen->analyzer, SICP_MEDIUM_UNTIMED, NULL, "bytes", 0);

    sicp_stream_feed(stream, SICP_WIRE_DISPLAY, &(sicp_stamp){0}, power_is_on, 3);
    for (unsigned i = 0; i < 1000; i++)
        sicp_stream_feed(stream, SICP_WIRE_CONTROLLER, &(sicp_stamp){0}, get_power, sizeof get_power);
    ck_assert_uint_ge(seen->frames, 1000 - 64);
    ck_assert_uint_le(seen->analyzer->requests.pool.in_use, 16);
}
END_TEST

START_TEST(too_many_displays_is_said_and_the_known_ones_go_on)
{
    g_autoptr(counter) seen = counter_new();
    test_connection first = test_connection_to(0, 40001);
    uint32_t count = 0;

    while (!sicp_analyzer_is_full(seen->analyzer) && count <= SICP_MAX_DISPLAYS) {
        test_connection connection = test_connection_to(count++, 40000);

        send_bytes(seen, &connection, SICP_WIRE_CONTROLLER, get_power, sizeof get_power);
    }
    ck_assert_uint_eq(seen->frames, SICP_MAX_DISPLAYS / 2);
    send_bytes(seen, &first, SICP_WIRE_CONTROLLER, get_power, sizeof get_power);
    ck_assert_uint_eq(seen->frames, SICP_MAX_DISPLAYS / 2 + 1);
}
END_TEST

START_TEST(the_memory_of_closed_connections_is_used_again)
{
    g_autoptr(counter) seen = counter_new();
    unsigned chunks[2];

    for (unsigned round = 0; round < 2; round++) {
        for (unsigned i = 0; i < 20000; i++) {
            test_connection connection = test_connection_to(0, (uint16_t)(10000 + round * 20000 + i));

            send_bytes(seen, &connection, SICP_WIRE_CONTROLLER, get_power, sizeof get_power);
            send_segment(seen, test_connection_send(&connection, SICP_WIRE_DISPLAY, SICP_TCP_RST, NULL, 0));
        }
        chunks[round] =
            g_slist_length(seen->net->arena.chunks) + g_slist_length(seen->analyzer->arena.chunks);
    }
    ck_assert_uint_eq(seen->frames, 40000);
    ck_assert_uint_eq(chunks[1], chunks[0]);
}
END_TEST

START_TEST(blocks_of_an_arena_are_aligned_and_do_not_overlap)
{
    const size_t sizes[] = {1, 7, 200, 40000, 13, 300000, 3 << 20, 5};
    uint8_t *blocks[G_N_ELEMENTS(sizes)];
    sicp_arena arena = {0};

    for (unsigned i = 0; i < G_N_ELEMENTS(sizes); i++)
        blocks[i] = memset(sicp_arena_take(&arena, sizes[i]), (int)i, sizes[i]);
    for (unsigned i = 0; i < G_N_ELEMENTS(sizes); i++) {
        ck_assert_uint_eq((uintptr_t)blocks[i] % sizeof(uint64_t), 0);
        ck_assert_uint_eq(blocks[i][0], i);
        ck_assert_uint_eq(blocks[i][sizes[i] - 1], i);
    }
    sicp_arena_clear(&arena);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = test_suite_new("limits", &tests);

    add_table_test(tests, an_endless_run_of_one_byte_is_handed_on_as_it_comes, endless_bytes);
    tcase_add_test(tests, a_flood_of_requests_is_forgotten_without_blaming_the_display);
    tcase_add_loop_test(tests, connections_that_never_close_are_forgotten, 0, 2);
    tcase_add_test(tests, a_hole_that_never_fills_is_given_up);
    tcase_add_loop_test(tests, bytes_that_wait_share_one_budget, 0, 2);
    tcase_add_test(tests, frames_do_not_wait_for_ever_behind_an_undecided_byte);
    tcase_add_test(tests, too_many_displays_is_said_and_the_known_ones_go_on);
    tcase_add_test(tests, the_memory_of_closed_connections_is_used_again);
    tcase_add_test(tests, blocks_of_an_arena_are_aligned_and_do_not_overlap);
    return suite;
}
