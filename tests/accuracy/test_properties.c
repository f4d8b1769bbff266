/* What must hold for any session, however it is recorded and delivered. Each failure names its seed. */
#include "sniffer/input/input.h"
#include "sniffer/source/source.h"
#include "tests/accuracy/conditions.h"
#include "tests/accuracy/session.h"
#include "tests/support/suite.h"

#include <inttypes.h>
#include <unistd.h>

enum {
    REMOVALS = 400, /* for each condition */
    BATCHINGS = 12,
    LARGEST_BATCH = 4096,
};

static void keep_packet(sicp_time time, const uint8_t *bytes, size_t length, int64_t message, void *user)
{
    recording_add(user, time, bytes, length, message);
}

static recording *record(const condition *applied, uint64_t seed, unsigned fault_every)
{
    const session_plan plan = {seed,
                               applied->is_serial,
                               (int)(seed % SICP_DIALECT_PD_B),
                               .displays = applied->is_serial ? 1 + (unsigned)(seed % 3) : 1,
                               .exchanges = 60,
                               .fault_every = fault_every};
    recording *made = recording_new(session_link_type(&plan));

    session_run(&plan, &(session_handlers){.packet = keep_packet}, made);
    condition_apply(applied, made, seed);
    return made;
}

static void note_frame(const sicp_frame *frame, void *text)
{
    char summary[SICP_TEXT_SIZE];

    g_string_append_printf(text, "%" PRIu64 " at %" PRId64 " answers %" PRIu64 ": %s\n", frame->record,
                           frame->time, frame->request, sicp_frame_summary(frame, summary, sizeof summary));
}

static void note_finding(const sicp_finding *finding, void *text)
{
    char message[SICP_TEXT_SIZE];

    g_string_append_printf(text, "%" PRIu64 " %s: %s\n", finding->record,
                           sicp_finding_info_at(finding->kind)->name,
                           sicp_finding_message(finding, message, sizeof message));
}

static void note_accusation(const sicp_finding *finding, void *text)
{
    if (finding->blame != SICP_BLAME_CAPTURE &&
        sicp_finding_info_at(finding->kind)->severity != SICP_SEVERITY_NOTE)
        note_finding(finding, text);
}

START_TEST(no_condition_of_a_faultless_recording_accuses_anyone)
{
    const condition *applied = condition_at((unsigned)_i);
    g_autoptr(GString) accusations = g_string_new(NULL);

    for (uint64_t seed = 1; seed <= (applied->loss == CONDITION_LOSES_STRETCH ? REMOVALS : REMOVALS / 10);
         seed++) {
        g_autoptr(recording) made = record(applied, seed, 0);
        g_autoptr(GByteArray) file = recording_as_pcapng(made);
        g_autoptr(sicp_analyzer) analyzer =
            sicp_analyzer_new(NULL, &(sicp_handlers){.finding = note_accusation}, accusations);

        recording_audit_file(file, analyzer);
        ck_assert_msg(!accusations->len, "%s, seed %" PRIu64 ": %.300s", applied->name, seed,
                      accusations->str);
    }
}
END_TEST

/* Found by a longer search. A change to the simulator's random choices needs other seeds. */
static const struct {
    const char *condition;
    const char *dialect;
    unsigned displays;
    uint32_t seed;
    bool is_network;
} hard_holes[] = {
    {"old-missing-file", "signage", 2, 143392}, /* the end of a reply comes just before the next request */
    {"tap-drops", "pd", 1, 130278},             /* and just after its own */
    {"missing-file", "philips-groupless", 1,
     136878},                                      /* a reply that lagged behind the next request is lost */
    {"usb-drops", "philips-groupless", 1, 128064}, /* a request is undecided when the drop is told */
    {"usb-drops", "philips-groupless", 1, 128142}, /* two are */
    {"usb-drops", "philips-groupless", 3, 443204}, /* the first replies after it are slow to be recognised */
    {"usb-drops", "philips-groupless", 2, 391}, /* a status read before its request fits one from before it */
    {"tap-stall", "iiyama", 3, 458174},         /* a status is taken for one from the pile */
    {"usb-drops", "planar-ra", 1, 2043582},     /* a value of 03 after a cut request is no refusal */
    {"old-tap-stall", "planar-vm", 1, 3149136}, /* nor after one that a stall cut */
    {"usb-drops", "pd-b", 1, 2043005},          /* the drop comes before the adapter has shown a frame */
    {"usb-drops", "planar-vm", 2, 2042218},     /* an FTDI's first bytes are the end of a reply */
    {"tap-drops", "philips", 1, 3052857},       /* the end of an ACK and the start of the next make a frame */
    {"tap-drops", "philips", 3, 2052701},       /* likewise, after stray bytes */
    {"tap-drops", "philips", 2, 2053351},       /* several requests XOR to zero out of step */
    {"tap-drops", "philips", 3, 2049230},       /* a frame is cut after its size, which is 0A */
    {"tap-drops", "nsd", 2, 3106621},           /* the end of an A6 frame is a Philips one */
    {"missing-file", "philips-groupless", 1, 3106500}, /* and the reverse */
    {"old-missing-file", "philips", 1, 2109516},       /* a cut frame holds another */
    {"missing-file", "philips", 3, 2071169},           /* a cut request has no time to be paced by */
    {"tap-drops", "planar-vm", 2, 3049063}, /* a reply read before its request may be for a lost one */
    {"tap-drops", "philips", 2, 2104666},   /* or the other way round */
    {"usb-drops", "philips-groupless", 2, 3084025}, /* a request is lost, after its reply was read */
    {"tap-stall", "planar-vm", 2, 2056792},         /* a short stall takes a slow reply past its deadline */
    {"tap-stall", "philips-groupless", 3, 2088968}, /* or parts a size of 0A from its frame */
    {"old-tap-stall", "planar-ra", 1, 2094741},     /* the pile is on the wire that was not silent */
    {"old-tap-stall", "pd-b", 1, 2093891},          /* a broadcast in the pile must not take a later reply */
    {"old-tap-stall", "philips-groupless", 1, 4150269}, /* a frame that a stall cut holds another */
    {"tap-drops", "philips-groupless", 2, 3118564},     /* an optional reply stays with its request */
    {"tap-drops", "philips-groupless", 1, 20174403},    /* a chance refusal follows a cut request */
    {"missing-file", "philips-groupless", 3, 21239096}, /* a chance A6 frame is the link's first reply */
    {"tcp-drops", "philips", 1, 3027297, true},   /* the first bytes are a reply that reads as a request */
    {"tcp-drops", "planar-vm", 1, 2058865, true}, /* the handshake is lost with the start of a reply */
    {"tcp-drops", "nsd", 1, 3058699, true},       /* the hole follows the very first byte */
    {"resends", "planar-ra", 1, 2011742, true},   /* a spoiled checksum looks as if it was left to the card */
};

START_TEST(a_hole_at_a_hard_place_accuses_nobody)
{
    const session_plan plan = {hard_holes[_i].seed, !hard_holes[_i].is_network,
                               session_dialect_named(hard_holes[_i].dialect),
                               .displays = hard_holes[_i].displays, .exchanges = 40};
    g_autoptr(GString) accusations = g_string_new(NULL);
    g_autoptr(sicp_options) options = session_options_new((sicp_dialect)plan.dialect);
    g_autoptr(sicp_analyzer) analyzer =
        sicp_analyzer_new(options, &(sicp_handlers){.finding = note_accusation}, accusations);
    g_autoptr(recording) made = recording_new(session_link_type(&plan));

    session_run(&plan, &(session_handlers){.packet = keep_packet}, made);
    condition_apply(condition_named(hard_holes[_i].condition, plan.is_serial), made, plan.seed);

    g_autoptr(GByteArray) file = recording_as_pcapng(made);
    recording_audit_file(file, analyzer);
    ck_assert_str_eq(accusations->str, "");
}
END_TEST

/* Writes only when the reader waits, so that the seed alone decides the batches. */
typedef struct {
    sicp_span rest;
    int fd;
    sicp_sim_random random;
    uint32_t largest;
    bool may_stall;
} batcher;

static int write_batch(void *user)
{
    batcher *self = user;
    size_t count = 1 + sicp_sim_below(&self->random, self->largest);

    if (self->may_stall && !sicp_sim_below(&self->random, 8))
        return 2;
    count = MIN(count, self->rest.length);
    ck_assert_int_eq(write(self->fd, self->rest.data, count), (ssize_t)count);
    self->rest = (sicp_span){self->rest.data + count, self->rest.length - count};
    if (!count)
        close(self->fd);
    return -1;
}

static void audit_pipe(const GByteArray *file, uint64_t seed, bool may_stall, sicp_analyzer *analyzer)
{
    int ends[2];

    ck_assert_int_eq(pipe(ends), 0);

    batcher writer = {{file->data, file->len}, ends[1], {seed}, LARGEST_BATCH >> seed % 5, may_stall};
    const sicp_source_options options = {.idle = write_batch, .user = &writer, .pause_ms = 1};
    g_autofree char *path = g_strdup_printf("/dev/fd/%d", ends[0]);
    recording_audit_source(sicp_source_open((const char *[]){path, NULL}, &options, NULL), analyzer);
    close(ends[0]);
}

START_TEST(any_batching_of_a_pipe_gives_the_result_of_its_file)
{
    static const sicp_handlers handlers = {note_frame, note_finding};
    const condition *applied = condition_at((unsigned)_i);

    for (uint64_t seed = 1; seed <= BATCHINGS; seed++) {
        g_autoptr(recording) made = record(applied, seed, 7);
        bool is_classic = seed % 2;
        g_autoptr(GByteArray) file = (is_classic ? recording_as_pcap : recording_as_pcapng)(made);
        g_autoptr(GString) stored = g_string_new(NULL);
        g_autoptr(GString) piped = g_string_new(NULL);
        g_autoptr(sicp_analyzer) of_file = sicp_analyzer_new(NULL, &handlers, stored);
        g_autoptr(sicp_analyzer) of_pipe = sicp_analyzer_new(NULL, &handlers, piped);

        recording_audit_file(file, of_file);
        /* Classic pcap cannot say that it has two interfaces, so a pause is trusted until it first steps
         * back. */
        audit_pipe(file, seed, !is_classic || !made->has_two_interfaces, of_pipe);
        ck_assert_msg(stored->len && g_string_equal(stored, piped), "%s, seed %" PRIu64, applied->name, seed);
    }
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = test_suite_new("properties", &tests);
    int count = 0;

    while (condition_at((unsigned)count))
        count++;
    tcase_add_loop_test(tests, no_condition_of_a_faultless_recording_accuses_anyone, 0, count);
    tcase_add_loop_test(tests, any_batching_of_a_pipe_gives_the_result_of_its_file, 0, count);
    add_table_test(tests, a_hole_at_a_hard_place_accuses_nobody, hard_holes);
    return suite;
}
