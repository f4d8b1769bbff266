/* A trial is a serial line with a sound exchange, or in half of the trials none, and then one in which a
 * frame is changed. A message that gives the wrong frame as the one that was meant counts as misnamed. */
#include "tests/accuracy/causes.h"

#include "common/base/text.h"
#include "tests/accuracy/changes.h"
#include "tests/accuracy/session.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#define MOST_UNNAMED 1.0 /* percent */
#define MOST_MISNAMED 0.1
#define FRAME_LEAD "The frame is "

typedef struct {
    uint64_t altered;
    uint64_t provable;
    uint64_t named;    /* of the provable */
    uint64_t misnamed; /* of the altered */
} count;

typedef struct {
    const change_model *model; /* NULL for plain damage */
    sicp_sim_damage damage;
    bool is_noise; /* in place of the frame */
    sicp_sim_random random;
    sicp_stream *stream;
    sicp_time now;
    char right_frame[SICP_TEXT_SIZE]; /* as a message gives it */
    bool is_named;
    bool is_misnamed;
} trial;

static void on_finding(const sicp_finding *finding, void *user)
{
    trial *t = user;
    char message[SICP_TEXT_SIZE];

    if (finding->kind != SICP_FINDING_MANGLED_BYTES && finding->kind != SICP_FINDING_TEXT_NOT_BINARY &&
        finding->kind != SICP_FINDING_ECHO)
        return;
    sicp_finding_message(finding, message, sizeof message);
    if (t->model && strstr(message, t->model->says) &&
        (!strstr(message, FRAME_LEAD) || strstr(message, t->right_frame)))
        t->is_named = true;
    else
        t->is_misnamed = true;
}

static void feed(trial *t, int delay_ms, sicp_wire wire, const void *bytes, size_t length)
{
    t->now += delay_ms * SICP_MILLISECOND;
    sicp_stream_feed(t->stream, wire, &(sicp_stamp){t->now}, bytes, length);
}

/* Whether the bytes are a frame that a sound device might have sent instead. */
static bool is_whole_frame(const sicp_layout *layout, const uint8_t *bytes, size_t length)
{
    return sicp_layout_built(layout, bytes, length);
}

/* Causes are sought only for short frames, and need a header or a checksum to bear them out. */
static bool can_be_undone(const sicp_sim_frame *frame)
{
    return frame->length <= SICP_SHORT_FRAME && (frame->layout->has_header || frame->layout->algorithm);
}

static void send_changed(trial *t, sicp_wire wire, const sicp_sim_frame *frame, count *total)
{
    g_autoptr(GString) changed = g_string_new(NULL);
    const change_model *model = t->model;
    sicp_text right = sicp_text_start(t->right_frame, sizeof t->right_frame);

    sicp_text_add(&right, FRAME_LEAD);
    sicp_text_add_hex(&right, frame->bytes, frame->length);
    sicp_text_add_char(&right, '.');
    if (model) {
        model->apply(frame, &t->random, changed);
    } else if (t->is_noise) {
        for (size_t i = 0; i < frame->length; i++)
            g_string_append_c(changed, (char)sicp_sim_below(&t->random, UINT8_MAX + 1));
    } else {
        sicp_sim_frame spoiled = *frame;

        sicp_sim_spoil(&t->random, &spoiled, t->damage);
        g_string_append_len(changed, (const char *)spoiled.bytes, (gssize)spoiled.length);
    }

    const uint8_t *bytes = (const uint8_t *)changed->str;
    if (model && model->is_echo) {
        feed(t, 40, wire, frame->bytes, frame->length);
        feed(t, 2, !wire, bytes, changed->len);
        *total = (count){1, !frame->layout->framing->echoes_requests};
    } else if (changed->len != frame->length || memcmp(bytes, frame->bytes, frame->length) != 0) {
        feed(t, 40, wire, bytes, changed->len);
        *total =
            (count){1, model && can_be_undone(frame) && !is_whole_frame(frame->layout, bytes, changed->len) &&
                           (!model->is_provable || model->is_provable(frame))};
    }
}

static count run_trial(trial t, sicp_dialect dialect)
{
    g_autoptr(sicp_options) options = session_options_new(dialect);
    g_autoptr(sicp_analyzer) analyzer =
        sicp_analyzer_new(options, &(sicp_handlers){.finding = on_finding}, &t);
    uint16_t id = sicp_sim_id_at(
        dialect, sicp_sim_below(&t.random, 2) ? 0 : sicp_sim_below(&t.random, sicp_sim_id_count(dialect)));
    g_autoptr(sicp_sim_display) display =
        sicp_sim_display_new_after(dialect, id, t.random.state, SESSION_PAST_REQUESTS);
    bool changes_reply = (!t.model || t.model->touches_replies) && sicp_sim_below(&t.random, 2);
    count result = {0};

    t.stream = sicp_stream_open(analyzer, SICP_MEDIUM_SERIAL, NULL, "line", 0);
    for (unsigned left = 1 + sicp_sim_below(&t.random, 2); left--; t.now += SICP_SECOND) {
        sicp_sim_frame request = sicp_sim_random_request(&t.random, dialect, id);
        sicp_sim_frame reply = sicp_sim_display_answer(display, &request);

        if (!left && !changes_reply) {
            send_changed(&t, SICP_WIRE_CONTROLLER, &request, &result);
            break;
        }
        feed(&t, 0, SICP_WIRE_CONTROLLER, request.bytes, request.length);
        if (left)
            feed(&t, 40, SICP_WIRE_DISPLAY, reply.bytes, reply.length);
        else if (reply.length)
            send_changed(&t, SICP_WIRE_DISPLAY, &reply, &result);
    }
    sicp_analyzer_advance(analyzer, t.now + SICP_SECOND);
    sicp_analyzer_finish(analyzer);
    result.named = result.provable && t.is_named;
    result.misnamed = t.is_misnamed;
    return result;
}

static void add(count *total, count part)
{
    *total = (count){total->altered + part.altered, total->provable + part.provable,
                     total->named + part.named, total->misnamed + part.misnamed};
}

static double percent(uint64_t part, uint64_t whole)
{
    return whole ? 100.0 * (double)part / (double)whole : 0;
}

static void print_row(const char *name, count row)
{
    printf("%-14s %8" PRIu64, name, row.altered);
    if (row.provable)
        printf(" %8" PRIu64 " %8.3f%%", row.provable, percent(row.named, row.provable));
    printf(" %8.3f%%\n", percent(row.misnamed, row.altered));
}

static bool is_sicp(sicp_dialect dialect)
{
    return g_str_equal(sicp_sim_table(dialect)->framing->protocol,
                       sicp_sim_table(SICP_DIALECT_NSD)->framing->protocol);
}

/* If `others` is not NULL, the dialects of other protocols than SICP count there, and not in the row. */
static count run_row(const char *name, trial kind, uint64_t *seed, unsigned trials, count *others)
{
    count row = {0};

    for (unsigned i = 0; i < trials * session_dialect_count(); i++) {
        sicp_dialect dialect = session_dialect_at(i % session_dialect_count());

        kind.random.state = (*seed)++ << 32;
        add(others && !is_sicp(dialect) ? others : &row, run_trial(kind, dialect));
    }
    print_row(name, row);
    return row;
}

void causes_measure(uint64_t seed, unsigned trials, targets *results)
{
    count changes = {0};
    count others = {0};
    count damage = {0};

    printf("\n%-14s %8s %8s %9s %9s\n", "Change", "Altered", "Provable", "Named", "Misnamed");
    for (unsigned i = 0; change_model_at(i); i++)
        add(&changes, run_row(change_model_at(i)->name, (trial){change_model_at(i)}, &seed, trials, &others));
    print_row("All SICP", changes);
    print_row("Other makers", others);
    printf("\n%-14s %8s %9s\n", "Plain damage", "Altered", "Misnamed");
    add(&damage, run_row("flipped bit", (trial){.damage = SICP_SIM_FLIP_BIT}, &seed, 4 * trials, NULL));
    add(&damage, run_row("cut", (trial){.damage = SICP_SIM_CUT}, &seed, 4 * trials, NULL));
    add(&damage, run_row("inserted byte", (trial){.damage = SICP_SIM_INSERT_BYTE}, &seed, 4 * trials, NULL));
    print_row("All", damage);
    run_row("noise", (trial){.is_noise = true}, &seed, 4 * trials, NULL);
    targets_check(results, "changes", "not named", changes.provable - changes.named, changes.provable,
                  MOST_UNNAMED);
    targets_check(results, "plain damage", "given a cause", damage.misnamed, damage.altered, MOST_MISNAMED);
}
