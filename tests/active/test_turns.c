/* Several controllers on one serial line, on a clock of the test's own. */
#include "active/relay/turns.h"
#include "active/sim/display.h"
#include "tests/active/support.h"

enum {
    MOST_CONTROLLERS = 5,
    TIMEOUT_MS = 500,
};

typedef struct {
    relay_seat *seat;
    GByteArray *received;
    /* For the random test. */
    GByteArray *expected;
    test_frame request;
    size_t written;  /* of it */
    bool is_waiting; /* for that to reach the line */
    unsigned acts_at;
    unsigned turns;
} controller;

/* One byte that a display will send. */
typedef struct {
    unsigned at;
    uint8_t byte;
} due_byte;

typedef struct {
    relay_turns *turns;
    controller controllers[MOST_CONTROLLERS];
    unsigned now; /* in ms */
    sicp_time due;
    GByteArray *line;
    controller *last_sender;
    unsigned last_sent_at;
    GArray *replies; /* of due_byte, in order */
} bench;

static void to_line(void *sender, const uint8_t *bytes, size_t length, G_GNUC_UNUSED bool has_waited,
                    void *user)
{
    bench *self = user;

    ck_assert(!self->replies || !self->line->len || self->last_sender == sender);
    g_byte_array_append(self->line, bytes, (unsigned)length);
    self->last_sender = sender;
    self->last_sent_at = self->now;
}

static void from_line(void *receiver, const uint8_t *bytes, size_t length, G_GNUC_UNUSED void *user)
{
    if (receiver)
        g_byte_array_append(((controller *)receiver)->received, bytes, (unsigned)length);
}

static sicp_time time_of(const bench *self)
{
    return self->now * SICP_MILLISECOND;
}

static void start(bench *self, unsigned count, unsigned timeout_ms)
{
    static const relay_turns_handlers handlers = {to_line, from_line};
    g_autoptr(sicp_options) options = sicp_options_new();

    sicp_options_set_timeout(options, timeout_ms * SICP_MILLISECOND);
    *self = (bench){relay_turns_new(options, "line", 9600, &handlers, self), .now = 1000,
                    .line = g_byte_array_new()};
    for (controller *each = self->controllers; each < self->controllers + MOST_CONTROLLERS; each++) {
        *each = (controller){.received = g_byte_array_new(), .expected = g_byte_array_new()};
        if (each < self->controllers + count)
            each->seat = relay_turns_join(self->turns, each);
    }
}

static void finish(bench *self)
{
    relay_turns_free(self->turns);
    for (controller *each = self->controllers; each < self->controllers + MOST_CONTROLLERS; each++) {
        g_byte_array_unref(each->received);
        g_byte_array_unref(each->expected);
    }
    g_byte_array_unref(self->line);
}

static void update(bench *self)
{
    self->due = relay_turns_advance(self->turns, time_of(self));
}

/* It calls the module only when that has asked to be called, as the relay does. */
static void wait_ms(bench *self, unsigned milliseconds)
{
    while (milliseconds--) {
        self->now++;
        if (time_of(self) >= self->due)
            update(self);
    }
}

static void write_bytes(bench *self, controller *sender, const uint8_t *bytes, size_t length)
{
    if (sender)
        relay_turns_request(self->turns, sender->seat, time_of(self), bytes, length);
    else
        relay_turns_reply(self->turns, time_of(self), bytes, length);
    update(self);
}

/* Stories */

#define GET_1 "A6 01 00 00 00 03 01 19 BC"
#define REPORT_1 "21 01 00 00 04 01 19 02 3E"
#define ACK_1 "21 01 00 00 04 01 00 00 25"
#define GET_2 "A6 02 00 00 00 03 01 19 BF"
#define REPORT_2 "21 02 00 00 04 01 19 02 3D"

/* A step is "a> HEX" for what controller a sends, and "d> HEX" for the display. "a= HEX" checks what a has
 * received since the last check, and "d= HEX" the display. "+ MS" waits. "a+" joins, "a." closes and "a-"
 * leaves. */
static const struct {
    unsigned count;
    unsigned timeout_ms;
    const char *steps[16];
} stories[] = {
    /* A lone controller is never kept waiting, whatever it sends. */
    {1,
     TIMEOUT_MS,
     {"a> A6 01", "d= A6 01", "a> FF " GET_1 " " GET_1, "d= FF " GET_1 " " GET_1, "d> 21 01", "a= 21 01"}},
    /* The turn ends with the reply's last byte, however slowly that comes. */
    {2,
     TIMEOUT_MS,
     {"a> " GET_1, "b> " GET_2, "d= " GET_1, "d> 21 01 00", "+ 200", "d=", "d> 00 04 01 19 02 3E",
      "d= " GET_2, "a= " REPORT_1, "b="}},
    /* A late reply goes to the controller that asked. */
    {2,
     TIMEOUT_MS,
     {"a> " GET_1, "b> " GET_2, "+ 600", "d= " GET_1 " " GET_2, "d> " REPORT_1 " " REPORT_2, "a= " REPORT_1,
      "b= " REPORT_2}},
    /* Even if that one has gone, and the next is alone. */
    {1,
     TIMEOUT_MS,
     {"a> " GET_1, "a-", "b+", "+ 600", "b> " GET_2, "d> " REPORT_1 " " REPORT_2, "b= " REPORT_2}},
    /* The timeout is the user's. */
    {2, 2000, {"a> " GET_1, "b> " GET_2, "+ 1990", "d= " GET_1, "+ 60", "d= " GET_2}},
    {2, 100, {"a> " GET_1, "b> " GET_2, "+ 140", "d= " GET_1 " " GET_2}},
    /* An ACK to a Get does not end the turn, and nor does noise. */
    {2,
     TIMEOUT_MS,
     {"a> " GET_1, "b> " GET_2, "d> " ACK_1, "d> FF", "+ 200", "d= " GET_1, "d> " REPORT_1, "d= " GET_2,
      "b="}},
    /* Half a frame waits for the rest, and holds nobody up. */
    {2,
     TIMEOUT_MS,
     {"a> A6 01 00", "b> " GET_2, "d> " REPORT_2, "a> 00 00 03 01 19 BC", "d= " GET_2 " " GET_1}},
    /* Half a frame that is on the line already is finished first. */
    {1,
     TIMEOUT_MS,
     {"a> A6 01 00", "b+", "b> " GET_2, "+ 400", "a> 00 00", "+ 400", "a> 03 01 19 BC", "d= " GET_1,
      "d> " REPORT_1, "d= " GET_2}},
    /* Requests that piled up go one at a time. */
    {2,
     TIMEOUT_MS,
     {"a> " GET_1, "b> " GET_2, "b> " GET_2, "b.", "d> " REPORT_1, "d= " GET_1 " " GET_2, "d> " REPORT_2,
      "d= " GET_2}},
    /* Bytes of no known protocol get a turn too, and so does what answers them. */
    {2,
     TIMEOUT_MS,
     {"b> 7E 7F 7E", "+ 510", "a> " GET_1, "d= 7E 7F 7E", "d> 7F 7F", "b= 7F 7F", "+ 800", "d= " GET_1,
      "a="}},
    /* A PD display needs 500 ms between commands, whoever sends them. */
    {2,
     TIMEOUT_MS,
     {"a> A8 06 01 00 67 2A 0D", "b> A8 06 01 00 67 50 0D", "d> 25 07 01 00 72 2A 09 0D", "+ 490",
      "d= A8 06 01 00 67 2A 0D", "+ 30", "d= A8 06 01 00 67 50 0D"}},
};

static void take_step(bench *self, const char *step)
{
    controller *who = g_ascii_islower(*step) && *step != 'd' ? &self->controllers[*step - 'a'] : NULL;
    GByteArray *heard = who ? who->received : self->line;
    test_frame sent = {0};

    if (*step == '+') {
        wait_ms(self, (unsigned)g_ascii_strtoull(step + 1, NULL, 10));
    } else if (step[1] == '>') {
        for (char *rest = (char *)step + 2; *rest;)
            sent.bytes[sent.length++] = (uint8_t)g_ascii_strtoull(rest, &rest, 16);
        write_bytes(self, who, sent.bytes, sent.length);
    } else if (step[1] == '=') {
        g_autofree char *hex = test_hex(heard->data, heard->len);

        ck_assert_msg(strcmp(hex, step + (step[2] ? 3 : 2)) == 0, "%s, but got %s", step, hex);
        g_byte_array_set_size(heard, 0);
    } else if (who && step[1] == '+') {
        who->seat = relay_turns_join(self->turns, who);
    } else if (who && step[1] == '.') {
        relay_turns_close(self->turns, who->seat, time_of(self));
    } else if (who) {
        relay_turns_leave(self->turns, who->seat);
    }
}

START_TEST(turns_follow_frames_and_pairs)
{
    bench self;

    start(&self, stories[_i].count, stories[_i].timeout_ms);
    for (const char *const *step = stories[_i].steps; *step; step++)
        take_step(&self, *step);
    finish(&self);
}
END_TEST

/* From the line, and from a controller that is alone at first. */
START_TEST(endless_noise_keeps_nobody_from_the_line)
{
    g_autoptr(GRand) random = g_rand_new_with_seed((unsigned)_i);
    controller *noisy = NULL;
    bench self;

    start(&self, 1, TIMEOUT_MS);
    take_step(&self, "a> " GET_1);
    noisy = _i % 2 ? self.controllers : NULL;
    for (unsigned waited = 0; self.last_sender != &self.controllers[1]; waited += 30) {
        ck_assert_uint_lt(waited, 3500);
        write_bytes(&self, noisy, &(uint8_t){(uint8_t)g_rand_int(random)}, 1);
        if (waited == 90) {
            take_step(&self, "b+");
            take_step(&self, "b> " GET_2);
        }
        for (unsigned i = 0; i < 30 && self.last_sender != &self.controllers[1]; i++)
            wait_ms(&self, 1);
    }
    finish(&self);
}
END_TEST

/* Random traffic */

typedef struct {
    bench bench;
    GRand *random;
    test_speaker speaker;
    sim_display *displays[MOST_CONTROLLERS];
    bool shares_display; /* then nothing tells a late reply from the next one, so none is late */
    bool is_noisy;
} site;

static unsigned below(const site *self, unsigned limit)
{
    return (unsigned)g_rand_int_range(self->random, 0, (int32_t)limit);
}

static unsigned display_of(const site *self, const controller *each)
{
    return self->shares_display ? 0 : (unsigned)(each - self->bench.controllers);
}

/* It writes each request in random pieces, and may or may not wait for the reply. */
static void control(site *self, controller *each, bool may_begin)
{
    static const char *const commands[] = {"get volume", "get operating hours", "set power on",
                                           "get model name"};

    if (each->is_waiting || self->bench.now < each->acts_at || (!each->written && !may_begin))
        return;
    if (!each->seat)
        each->seat = relay_turns_join(self->bench.turns, each);
    if (!each->written)
        each->request = test_request_in_words(&self->speaker, (uint8_t)(display_of(self, each) + 1),
                                              commands[below(self, G_N_ELEMENTS(commands))]);

    size_t left = each->request.length - each->written;
    size_t piece = below(self, 2) ? left : 1 + below(self, (unsigned)left);
    write_bytes(&self->bench, each, each->request.bytes + each->written, piece);
    each->written += piece;
    each->is_waiting = piece == left;
    each->acts_at = self->bench.now + below(self, 120);
}

/* A display answers whatever has come whole: promptly, slowly, late or never. */
static void answer(site *self)
{
    bench *line = &self->bench;
    controller *asker = line->last_sender;
    GArray *replies = line->replies;

    if (!asker || line->line->len < asker->request.length)
        return;
    ck_assert_uint_eq(line->line->len, asker->request.length);
    ck_assert_mem_eq(line->line->data, asker->request.bytes, asker->request.length);
    g_byte_array_set_size(line->line, 0);

    sim_reply reply = sim_display_answer(self->displays[display_of(self, asker)], asker->request.bytes,
                                         asker->request.length);
    unsigned luck = below(self, 10);
    unsigned at =
        line->now + 1 +
        (luck == 0 && !self->shares_display ? 600 + below(self, 900) : below(self, luck < 3 ? 300 : 30));
    unsigned pace = 1 + below(self, 4);

    /* The displays share one wire, so their replies come one after another. */
    if (replies->len)
        at = MAX(at, g_array_index(replies, due_byte, replies->len - 1).at + 1);
    if (self->is_noisy && below(self, 3) == 0)
        g_array_append_vals(replies, &(due_byte){at, UINT8_MAX}, 1);
    for (unsigned i = 0; luck != 9 && i < reply.length; i++) {
        g_array_append_vals(replies, &(due_byte){at += pace, reply.bytes[i]}, 1);
        g_byte_array_append(asker->expected, &reply.bytes[i], 1);
    }
    asker->turns++;
    asker->written = 0;
    asker->is_waiting = false;
    asker->acts_at = MAX(at, line->now + (luck == 9 ? 600 : 0)) + 1 + below(self, below(self, 2) ? 5 : 900);
}

static void remove_noise(GByteArray *bytes)
{
    for (unsigned i = bytes->len; i--;) {
        if (bytes->data[i] == UINT8_MAX)
            g_byte_array_remove_index(bytes, i);
    }
}

static void pass_one_ms(site *self, unsigned count, bool may_begin)
{
    bench *line = &self->bench;

    wait_ms(line, 1);
    answer(self);
    while (line->replies->len && g_array_index(line->replies, due_byte, 0).at <= line->now) {
        write_bytes(line, NULL, &g_array_index(line->replies, due_byte, 0).byte, 1);
        g_array_remove_index(line->replies, 0);
        answer(self);
    }
    for (controller *each = line->controllers; each < line->controllers + count; each++) {
        control(self, each, may_begin);
        answer(self);
    }
}

START_TEST(no_frame_is_split_and_no_reply_goes_astray)
{
    static const char *const speakers[] = {"nsd", "philips", "pd", "tbx", "philips/none"};
    g_autoptr(GRand) random = g_rand_new_with_seed((unsigned)_i);
    g_autoptr(GArray) replies = g_array_new(FALSE, FALSE, sizeof(due_byte));
    site self = {.random = random,
                 test_speaker_named(speakers[_i % 5]),
                 .shares_display = g_rand_boolean(random),
                 .is_noisy = g_rand_boolean(random)};
    unsigned count = 2 + below(&self, MOST_CONTROLLERS - 1);

    start(&self.bench, 0, TIMEOUT_MS);
    self.bench.replies = replies;
    for (unsigned i = 0; i < count; i++) {
        self.displays[i] = sim_display_new(sicp_catalog_built_in(), self.speaker.table, self.speaker.form,
                                           (uint8_t)(i + 1), 1);
        self.bench.controllers[i].acts_at = self.bench.now + below(&self, 300);
    }
    for (unsigned ms = 0; ms < 40000; ms++)
        pass_one_ms(&self, count, ms < 30000);
    for (unsigned i = 0; i < count; i++) {
        const controller *each = &self.bench.controllers[i];

        remove_noise(each->received);
        remove_noise(each->expected);

        g_autofree char *received = test_hex(each->received->data, each->received->len);
        g_autofree char *expected = test_hex(each->expected->data, each->expected->len);
        size_t same = 0;
        while (received[same] && received[same] == expected[same])
            same++;
        ck_assert_msg(received[same] == expected[same], "controller %u got %.90s, not %.90s", i,
                      received + same, expected + same);
        ck_assert_uint_ge(each->turns, 5);
        ck_assert(relay_turns_is_idle(self.bench.turns, each->seat));
        sim_display_free(self.displays[i]);
    }
    finish(&self.bench);
}
END_TEST

/* Bytes of any kind */

static void keep_sent(void *sender, const uint8_t *bytes, size_t length, G_GNUC_UNUSED bool has_waited,
                      G_GNUC_UNUSED void *user)
{
    g_byte_array_append(sender, bytes, (unsigned)length);
}

static void keep_heard(G_GNUC_UNUSED void *receiver, const uint8_t *bytes, size_t length, void *user)
{
    g_byte_array_append(user, bytes, (unsigned)length);
}

/* A frame that may be cut short or spoiled, or noise. */
static test_frame rough_bytes(GRand *random, bool is_reply)
{
    static const char *const names[] = {"nsd", "pd", "philips"};
    const test_speaker speaker = test_speaker_named(names[g_rand_int_range(random, 0, G_N_ELEMENTS(names))]);
    g_autoptr(sim_display) display =
        sim_display_new(sicp_catalog_built_in(), speaker.table, speaker.form, 1, 1);
    test_frame frame = test_request_in_words(&speaker, 1, "get volume");

    if (is_reply) {
        const sim_reply reply = sim_display_answer(display, frame.bytes, frame.length);

        memcpy(frame.bytes, reply.bytes, frame.length = reply.length);
    }
    while (g_rand_boolean(random))
        frame.bytes[g_rand_int_range(random, 0, (int32_t)frame.length)] = (uint8_t)g_rand_int(random);
    if (g_rand_int_range(random, 0, 4) == 0)
        frame.length = (size_t)g_rand_int_range(random, 1, (int32_t)frame.length);
    return frame;
}

START_TEST(every_byte_passes_once_and_in_order)
{
    enum {
        LINE = 3 /* the source after the controllers */
    };
    g_autoptr(GRand) random = g_rand_new_with_seed((unsigned)_i);
    g_autoptr(sicp_options) options = sicp_options_new();
    GByteArray *given[LINE + 1];
    GByteArray *passed[LINE + 1];
    relay_seat *seats[LINE] = {NULL};
    sicp_time now = SICP_SECOND;

    for (unsigned i = 0; i <= LINE; i++) {
        given[i] = g_byte_array_new();
        passed[i] = g_byte_array_new();
    }

    const relay_turns_handlers handlers = {keep_sent, keep_heard};
    g_autoptr(relay_turns) turns = relay_turns_new(options, "line", 9600, &handlers, passed[LINE]);
    for (int32_t step = 0; step < 200; step++) {
        int32_t source =
            g_rand_boolean(random) ? LINE : g_rand_int_range(random, 0, MIN(1 + step / 20, LINE));
        const test_frame sent = rough_bytes(random, source == LINE);

        now += g_rand_int_range(random, 0, g_rand_boolean(random) ? 20 : 700) * SICP_MILLISECOND;
        g_byte_array_append(given[source], sent.bytes, (unsigned)sent.length);
        if (source == LINE) {
            relay_turns_reply(turns, now, sent.bytes, sent.length);
            continue;
        }
        if (!seats[source])
            seats[source] = relay_turns_join(turns, passed[source]);
        relay_turns_request(turns, seats[source], now, sent.bytes, sent.length);
    }
    while (now != INT64_MAX)
        now = relay_turns_advance(turns, now);
    for (unsigned i = 0; i <= LINE; i++) {
        ck_assert_uint_eq(passed[i]->len, given[i]->len);
        ck_assert_mem_eq(passed[i]->data, given[i]->data, given[i]->len);
        ck_assert(i == LINE || !seats[i] || relay_turns_is_idle(turns, seats[i]));
        g_byte_array_unref(given[i]);
        g_byte_array_unref(passed[i]);
    }
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = test_suite_new("turns", &tests);

    add_table_test(tests, turns_follow_frames_and_pairs, stories);
    tcase_add_loop_test(tests, endless_noise_keeps_nobody_from_the_line, 0, 30);
    tcase_add_loop_test(tests, no_frame_is_split_and_no_reply_goes_astray, 0, 30);
    tcase_add_loop_test(tests, every_byte_passes_once_and_in_order, 0, 30);
    return suite;
}
