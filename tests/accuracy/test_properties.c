/* What must hold for any session, however it is recorded and delivered. Each failure names its seed. */
#include "sniffer/input/input.h"
#include "sniffer/source/source.h"
#include "tests/accuracy/conditions.h"
#include "tests/accuracy/session.h"
#include "tests/support/suite.h"

#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

#define STORED_SESSIONS "tests/accuracy/captures"

enum {
    REMOVALS = 400, /* for each condition */
    BATCHINGS = 13,
    LARGEST_BATCH = 4096,
};

static void keep_packet(sicp_time time, const uint8_t *bytes, size_t length, int64_t message, void *user)
{
    recording_add(user, time, bytes, length, message);
}

/* Each dialect comes in turn. */
static sicp_dialect dialect_for(uint64_t seed)
{
    return session_dialect_at((unsigned)(seed % session_dialect_count()));
}

static recording *record(const condition *applied, uint64_t seed, unsigned fault_every)
{
    session_plan plan = session_plan_for(seed, applied->is_serial, dialect_for(seed));

    plan.exchanges = 60;
    plan.fault_every = fault_every;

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

/* What a hole leaves of two frames can make a third by chance, in about one session of 100,000. So that the
 * test holds on any seed, a condition that makes holes is allowed one such session. */
START_TEST(no_condition_of_a_faultless_recording_accuses_anyone)
{
    const condition *applied = condition_at((unsigned)_i);
    const bool makes_holes = applied->loss == CONDITION_LOSES_STRETCH;
    const unsigned sessions = makes_holes ? REMOVALS : REMOVALS / 10;
    unsigned accusing = 0;
    g_autoptr(GString) failures = g_string_new(NULL);

    for (uint64_t seed = test_seed(); seed < test_seed() + sessions; seed++) {
        g_autoptr(recording) made = record(applied, seed, 0);
        g_autoptr(GByteArray) file = recording_as_pcapng(made);
        g_autoptr(GString) accusations = g_string_new(NULL);
        g_autoptr(sicp_options) options = session_options_new(dialect_for(seed));
        g_autoptr(sicp_analyzer) analyzer =
            sicp_analyzer_new(options, &(sicp_handlers){.finding = note_accusation}, accusations);

        recording_audit_file(file, analyzer);
        if (accusations->len) {
            accusing++;
            g_string_append_printf(failures, "\nseed %" PRIu64 ": %.300s", seed, accusations->str);
        }
    }
    ck_assert_msg(accusing <= (makes_holes ? 1 : 0), "%s:%.1500s", applied->name, failures->str);
}
END_TEST

/* They name a dialect if a line of the capture's .expect file does. */
static sicp_options *options_for(const char *capture)
{
    g_autofree char *path = g_strconcat(capture, ".expect", NULL);
    g_autofree char *notes = NULL;
    sicp_options *options = sicp_options_new();
    char dialect[32];

    if (g_file_get_contents(path, &notes, NULL, NULL)) {
        ck_assert_int_eq(sscanf(notes, "# dialect: %31s", dialect), 1);
        ck_assert(sicp_options_add_dialect(options, dialect, NULL));
    }
    return options;
}

START_TEST(no_stored_faultless_session_accuses_anyone)
{
    g_autoptr(GDir) folder = g_dir_open(STORED_SESSIONS, 0, NULL);
    g_autoptr(GString) failures = g_string_new(NULL);
    unsigned count = 0;

    ck_assert_ptr_nonnull(folder);
    for (const char *name; (name = g_dir_read_name(folder));) {
        if (!g_str_has_suffix(name, ".pcapng"))
            continue;

        g_autofree char *path = g_build_filename(STORED_SESSIONS, name, NULL);
        g_autoptr(GString) accusations = g_string_new(NULL);
        g_autoptr(sicp_options) options = options_for(path);
        g_autoptr(sicp_analyzer) analyzer =
            sicp_analyzer_new(options, &(sicp_handlers){.finding = note_accusation}, accusations);

        recording_audit_source(
            sicp_source_open((const char *[]){path, NULL}, &(sicp_source_options){0}, NULL), analyzer);
        if (accusations->len)
            g_string_append_printf(failures, "\n%s: %.100s", name, g_strdelimit(accusations->str, "\n", ' '));
        count++;
    }
    ck_assert_uint_gt(count, 0);
    ck_assert_msg(!failures->len, "%.3000s", failures->str);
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

    for (uint64_t seed = test_seed(); seed < test_seed() + BATCHINGS; seed++) {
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
    tcase_add_test(tests, no_stored_faultless_session_accuses_anyone);
    return suite;
}
