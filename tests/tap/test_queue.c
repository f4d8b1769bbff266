#include "sniffer/output/queue.h"
#include "sniffer/system/wait.h"
#include "tests/tap/support.h"

static void push(sicp_queue *queue, sicp_record *record)
{
    sicp_queue_push(queue, record);
    g_free(record);
}

static void push_bytes(sicp_queue *queue, sicp_time time, sicp_wire wire, const char *bytes)
{
    push(queue, sicp_packet_of_bytes(time, wire, (const uint8_t *)bytes, strlen(bytes)));
}

static void assert_holds(sicp_queue *queue, const char *expected)
{
    g_autoptr(GString) text = g_string_new(NULL);

    ck_assert(sicp_flag_wait(sicp_queue_fd(queue), 0));
    for (sicp_record *record; (record = sicp_queue_pop(queue)); g_free(record)) {
        g_string_append_printf(text, "%d ", (int)record->time);
        describe_record(text, record);
    }
    ck_assert(!sicp_flag_wait(sicp_queue_fd(queue), 0));
    ck_assert_str_eq(text->str, expected);
}

START_TEST(a_loss_is_marked_at_both_ends_and_counted_for_each_wire)
{
    g_autoptr(sicp_queue) queue = sicp_queue_new(1);

    push_bytes(queue, 1, SICP_WIRE_CONTROLLER, "A");
    push_bytes(queue, 2, SICP_WIRE_DISPLAY, "BB");
    push_bytes(queue, 3, SICP_WIRE_CONTROLLER, "CCC");
    push_bytes(queue, 4, SICP_WIRE_DISPLAY, "DDDD");
    assert_holds(queue, "1 controller 41\n"
                        "2 both event=dropped\n"
                        "4 controller event=dropped count=3\n"
                        "4 display event=dropped count=6\n");
    ck_assert_uint_eq(sicp_queue_dropped(queue), 3);

    push_bytes(queue, 5, SICP_WIRE_DISPLAY, "E");
    assert_holds(queue, "5 display 45\n");
}
END_TEST

START_TEST(a_full_queue_keeps_the_events_that_say_which_wires_are_heard)
{
    g_autoptr(sicp_queue) queue = sicp_queue_new(1000);
    g_autofree char *filler = g_strnfill(1000, 'A');

    push_bytes(queue, 1, SICP_WIRE_CONTROLLER, filler);
    push_bytes(queue, 2, SICP_WIRE_DISPLAY, "BB");
    push(queue, sicp_packet_of_event(
                    3, SICP_WIRE_DISPLAY,
                    &(sicp_line_event){SICP_LINE_EVENT_LINE_ERROR, .error = SICP_LINE_BREAK, .count = 1}));
    push(queue, sicp_packet_of_event(4, SICP_WIRE_DISPLAY, &(sicp_line_event){SICP_LINE_EVENT_UNPLUGGED}));
    push(queue, sicp_packet_of_event(5, SICP_WIRE_BOTH, &(sicp_line_event){SICP_LINE_EVENT_STOP}));
    g_free(sicp_queue_pop(queue));
    assert_holds(queue, "2 both event=dropped\n"
                        "3 display event=dropped count=2\n"
                        "4 display event=unplugged\n"
                        "5 both event=stop\n");
}
END_TEST

START_TEST(a_flood_of_events_is_bounded_too)
{
    g_autoptr(sicp_queue) queue = sicp_queue_new(1000);
    unsigned held = 0;

    for (int i = 0; i < 10000; i++)
        push(queue,
             sicp_packet_of_event(i, SICP_WIRE_DISPLAY, &(sicp_line_event){SICP_LINE_EVENT_UNPLUGGED}));
    for (sicp_record *record; (record = sicp_queue_pop(queue)); g_free(record))
        held++;
    ck_assert_uint_lt(held, 50);
}
END_TEST

START_TEST(lost_network_packets_are_counted_and_nothing_is_put_in_their_place)
{
    g_autoptr(sicp_queue) queue = sicp_queue_new(1);
    const sicp_record packet = {.time = 1, .data = (const uint8_t *)"A", .length = 1, .link_type = 1};

    sicp_queue_push(queue, &packet);
    sicp_queue_push(queue, &packet);
    assert_holds(queue, "1 41\n");
    ck_assert_uint_eq(sicp_queue_dropped(queue), 1);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = test_suite_new("queue", &tests);

    tcase_add_test(tests, a_loss_is_marked_at_both_ends_and_counted_for_each_wire);
    tcase_add_test(tests, a_full_queue_keeps_the_events_that_say_which_wires_are_heard);
    tcase_add_test(tests, a_flood_of_events_is_bounded_too);
    tcase_add_test(tests, lost_network_packets_are_counted_and_nothing_is_put_in_their_place);
    return suite;
}
