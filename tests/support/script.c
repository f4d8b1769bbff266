#include "tests/support/script.h"

#include "tests/support/frames.h"
#include "tests/support/packets.h"

#include <stdlib.h>

enum {
    FIRST_PORT = 40000,
    PORT_COUNT = 4,
};

typedef struct {
    test_recorder *recorder;
    unsigned route;
    test_connection connections[PORT_COUNT];
    test_connection *connection;
    GQueue lost[2]; /* of GBytes */
    GBytes *last[2];
    /* The step in hand. */
    sicp_time time;
    sicp_wire wire;
    size_t missing;
    bool is_lost;
    bool is_spoiled;
    bool has_router; /* each packet is captured again beyond it */
    uint8_t serial_connection;
} player;

static void capture(const player *p, int link_type, const uint8_t *packet, size_t length)
{
    test_recorder_take(p->recorder, p->route & (TEST_UNTIMED | TEST_UNTIMED_TCP) ? SICP_NO_TIME : p->time,
                       link_type, packet, length - p->missing, length);
}

static void send_translated(const player *p, sicp_wire wire, sicp_segment segment)
{
    static const uint8_t outside[2][16] = {{198, 51, 100, 1}, {198, 51, 100, 2}};
    uint8_t packet[TEST_PACKET_SIZE];

    segment.addresses[0] = outside[wire];
    segment.addresses[1] = outside[!wire];
    segment.ports[wire != SICP_WIRE_CONTROLLER] += 100;
    segment.hop_limit = 63;
    capture(p, SICP_LINK_RAW, packet, test_packet_tcp(SICP_LINK_RAW, &segment, packet));
}

static void send_segment(player *p, sicp_wire wire, const sicp_segment *segment)
{
    uint8_t packet[TEST_PACKET_SIZE];
    size_t length = test_packet_tcp(SICP_LINK_RAW, segment, packet);

    if (p->is_lost || p->is_spoiled)
        g_queue_push_tail(&p->lost[wire], g_bytes_new(packet, length));
    if (p->is_lost)
        return;
    if (p->is_spoiled)
        packet[length - 1] ^= 0x10;
    g_bytes_unref(p->last[wire]);
    p->last[wire] = g_bytes_new(packet, length);
    capture(p, SICP_LINK_RAW, packet, length);
    if (p->has_router)
        send_translated(p, wire, *segment);
}

static void send_flags(player *p, sicp_wire wire, uint8_t flags)
{
    sicp_segment segment = test_connection_send(p->connection, wire, flags, NULL, 0);

    send_segment(p, wire, &segment);
}

static void send_record(const player *p, sicp_serial_type type, const void *data, size_t length)
{
    uint8_t packet[TEST_PACKET_SIZE];

    capture(
        p, SICP_LINK_UPPER_PDU, packet,
        test_packet_serial(&(sicp_serial_record){type, p->wire, data, length, p->serial_connection}, packet));
}

static void send_bytes(player *p, const char *notation)
{
    g_autoptr(GByteArray) bytes = test_bytes(notation);
    size_t piece = p->route & TEST_BYTEWISE ? 1 : bytes->len;

    for (size_t at = 0; at < bytes->len; at += piece) {
        if (p->route & (TEST_TCP | TEST_TCP6 | TEST_UDP | TEST_UNTIMED_TCP)) {
            sicp_segment segment = test_connection_send(p->connection, p->wire, 0, bytes->data + at, piece);

            segment.is_datagram = p->route & TEST_UDP;
            segment.ip_id = (uint16_t)segment.seq;
            send_segment(p, p->wire, &segment);
        } else {
            send_record(p, SICP_SERIAL_BYTES, bytes->data + at, piece);
        }
    }
}

static void send_again(player *p)
{
    g_autoptr(GBytes) lost = g_queue_pop_head(&p->lost[p->wire]);
    GBytes *packet = lost ? lost : p->last[p->wire];

    capture(p, SICP_LINK_RAW, g_bytes_get_data(packet, NULL), g_bytes_get_size(packet));
}

/* A keep-alive repeats the last byte, and a zero-window probe offers the next. */
static void send_probe(player *p, uint8_t byte, bool is_keep_alive)
{
    sicp_segment segment = test_connection_send(p->connection, p->wire, 0, &byte, 1);

    p->connection->next[p->wire]--;
    segment.seq -= is_keep_alive;
    segment.flags = SICP_TCP_ACK;
    send_segment(p, p->wire, &segment);
}

static void send_report(player *p, bool closes_window)
{
    sicp_segment segment = test_connection_send(p->connection, p->wire, 0, NULL, 0);

    segment.closes_window = closes_window;
    segment.has_sack = !closes_window;
    send_segment(p, p->wire, &segment);
}

static void connect_from(player *p, unsigned long port, bool with_handshake)
{
    if (port)
        p->connection = &p->connections[(port - FIRST_PORT) % PORT_COUNT];
    if (with_handshake) {
        send_flags(p, SICP_WIRE_CONTROLLER, SICP_TCP_SYN);
        send_flags(p, SICP_WIRE_DISPLAY, SICP_TCP_SYN);
        send_flags(p, SICP_WIRE_CONTROLLER, 0);
    }
}

static void send_syn(player *p, unsigned long port)
{
    connect_from(p, port, false);
    send_flags(p, p->wire, SICP_TCP_SYN);
}

static void obey(player *p, const char *verb, char *rest)
{
    p->missing = g_str_equal(verb, "snap") ? strtoul(rest, &rest, 10) : 0;
    p->is_lost = g_str_equal(verb, "lost");
    p->is_spoiled = g_str_equal(verb, "spoiled");
    if (g_str_equal(verb, "wait"))
        test_recorder_stamp(p->recorder, p->route & TEST_UNTIMED ? SICP_NO_TIME : p->time);
    else if (g_str_equal(verb, "event"))
        send_record(p, SICP_SERIAL_EVENT, rest, strlen(rest));
    else if (g_str_equal(verb, "open") || g_str_equal(verb, "use"))
        connect_from(p, strtoul(rest, NULL, 10), *verb == 'o');
    else if (g_str_equal(verb, "ack") || g_str_equal(verb, "fin") || g_str_equal(verb, "rst"))
        send_flags(p, p->wire, *verb == 'f' ? SICP_TCP_FIN : *verb == 'r' ? SICP_TCP_RST : 0);
    else if (g_str_equal(verb, "again"))
        send_again(p);
    else if (g_str_equal(verb, "probe") || g_str_equal(verb, "nudge"))
        send_probe(p, (uint8_t)strtoul(rest, NULL, 16), *verb == 'p');
    else if (g_str_equal(verb, "shut") || g_str_equal(verb, "sack"))
        send_report(p, g_str_equal(verb, "shut"));
    else if (g_str_equal(verb, "nat"))
        p->has_router = true;
    else if (g_str_equal(verb, "on"))
        p->serial_connection = (uint8_t)strtoul(rest, NULL, 10);
    else if (g_str_equal(verb, "syn"))
        send_syn(p, strtoul(rest, NULL, 10));
    else if (g_str_equal(verb, "seq"))
        p->connection->next[p->wire] = (uint32_t)strtoul(rest, NULL, 10);
    else if (!*verb || p->missing || p->is_lost || p->is_spoiled)
        send_bytes(p, rest);
    else
        g_error("no verb \"%s\"", verb);
}

static void play_step(player *p, char *step)
{
    p->time = strtol(step, &step, 10) * SICP_MILLISECOND;
    p->wire = step[1] == '>' ? SICP_WIRE_CONTROLLER : step[1] == '<' ? SICP_WIRE_DISPLAY : SICP_WIRE_BOTH;

    g_autofree char *verb = g_strndup(step + 2, strcspn(step + 2, " "));
    obey(p, verb, step + 2 + strlen(verb));
}

test_recorder *test_play(const char *script, unsigned route, const sicp_options *options)
{
    g_auto(GStrv) steps = g_strsplit(script, ";", 0);
    player p = {test_recorder_new(options, route & TEST_UNTIMED ? SICP_MEDIUM_UNTIMED : SICP_MEDIUM_SERIAL),
                route};

    p.connection = p.connections;
    for (unsigned i = 0; i < PORT_COUNT; i++) {
        p.connections[i] = test_connection_to(0, (uint16_t)(FIRST_PORT + i));
        if (route & TEST_TCP6)
            test_connection_use_ipv6(&p.connections[i]);
    }
    for (char **step = steps; *step; step++)
        play_step(&p, *step);
    for (unsigned side = 0; side < 2; side++) {
        g_queue_clear_full(&p.lost[side], (GDestroyNotify)g_bytes_unref);
        g_bytes_unref(p.last[side]);
    }
    return p.recorder;
}

static void compare(const char *label, const char *what, const char *seen, const char *expected)
{
    ck_assert_msg(!expected || g_str_equal(seen, expected), "%s: %s \"%s\", should be \"%s\"", label, what,
                  seen, expected);
}

static void check_route(const test_case *expected, unsigned route, const sicp_options *options)
{
    g_autoptr(test_recorder) seen = test_play(expected->script, route, options);
    g_autofree char *label = g_strdup_printf("%s (route %#x)", expected->behaviour, route);
    g_auto(GStrv) parts = g_strsplit(expected->says ? expected->says : "", "|", 0);
    char dialects[SICP_TEXT_SIZE];

    test_recorder_finish(seen);
    compare(label, "frames", seen->frames->str, expected->frames);
    compare(label, "findings", seen->findings->str, expected->findings);
    compare(label, "pairs", seen->pairs->str, expected->pairs);
    compare(label, "hints", seen->hints->str, expected->hints);
    compare(label, "dialects",
            sicp_dialects_text(seen->last ? seen->last->dialects : 0, dialects, sizeof dialects),
            expected->dialects);
    for (char **part = parts; *part; part++) {
        bool is_unwanted = **part == '!';

        ck_assert_msg(!strstr(seen->text->str, *part + is_unwanted) == is_unwanted,
                      "%s: should say \"%s\" in:\n%.1500s", label, *part, seen->text->str);
    }
}

void test_check(const test_case *expected, unsigned routes)
{
    g_autoptr(sicp_options) options = sicp_options_new();

    if (expected->routes)
        routes = expected->routes;
    ck_assert(!expected->rule || sicp_options_add_dialect(options, expected->rule, NULL));
    for (unsigned route = 1; route < TEST_BYTEWISE; route <<= 1) {
        if (routes & route)
            check_route(expected, route, options);
        if (routes & route && routes & TEST_BYTEWISE)
            check_route(expected, route | TEST_BYTEWISE, options);
    }
}
