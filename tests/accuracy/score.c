#include "tests/accuracy/score.h"

#include "common/decode/reading.h"

#include <string.h>

/* The longest that an adapter holds bytes back. */
#define SKEW (16 * SICP_MILLISECOND)

typedef struct {
    sicp_sim_frame frame;
    sicp_time time;
    sicp_wire wire;
    bool is_untouched;
    bool is_decoded;
} message;

typedef struct {
    recording *recorded;
    GArray *messages;
    uint64_t findings;
    bool accuses;
    bool accuses_device;
    /* The fault, if there is one. */
    session_effect fault;
    int64_t faulty_message;
    sicp_blame culprit;
    bool is_hidden;
    bool is_flagged;
    bool is_misblamed;
} scorer;

static bool is_frame_of(const sicp_layout *layout, const sicp_sim_frame *sent, size_t *size)
{
    if (sicp_layout_match(layout, &(sicp_window){sent->bytes, sent->length, true}, true, size) != SICP_YES)
        return false;
    for (size_t at = *size; at < sent->length; at++) {
        if (!layout->framing->allows_line_ends || (sent->bytes[at] != '\r' && sent->bytes[at] != '\n'))
            return false;
    }
    return true;
}

/* Returns false unless it is one frame of its framing, with the right length and trailer. */
static bool parse(const sicp_sim_frame *sent, sicp_frame *frame)
{
    const sicp_layout *const *next = sent->layout->framing->ranked;

    for (const sicp_layout *layout = sent->layout; layout; layout = *next++) {
        size_t size = 0;

        if (!layout->group.size == !sent->layout->group.size && is_frame_of(layout, sent, &size)) {
            *frame = sicp_frame_of(sicp_catalog_built_in(), layout, sent->bytes, size);
            return true;
        }
    }
    return false;
}

/* Whether a faultless device could have sent these very bytes. Without a checksum, any legal frame could have
 * been meant. With one, a reply must also still fit its request. */
static bool looks_innocent(const session_message *sent)
{
    sicp_frame frame;
    sicp_frame original;
    sicp_reading reading;

    if (!parse(sent->frame, &frame) || !parse(sent->original, &original))
        return false;
    sicp_read(sicp_sim_table(sent->dialect), &frame, &reading);
    if (reading.wrong_fixed)
        return false;
    if (frame.direction != original.direction)
        return !sicp_frame_has_checksum(&frame);
    return sicp_read_fitting(&frame, frame.candidates, SICP_FIT_GOOD) &&
           (sent->wire == SICP_WIRE_CONTROLLER || !sicp_frame_has_checksum(&frame) ||
            (frame.id == original.id && frame.code == original.code));
}

static bool needs_no_answer(const sicp_sim_frame *sent, sicp_dialect dialect)
{
    sicp_frame frame;

    return parse(sent, &frame) &&
           (sicp_frame_expectation(&frame) == SICP_ANSWER_OPTIONAL ||
            sicp_key_note_find(sicp_sim_table(dialect)->need_no_answer, frame.message.key));
}

/* A reply may bear the end of its request's code, or no code at all. */
static bool may_share_code(const sicp_frame *request, const sicp_frame *reply)
{
    unsigned size = reply->message.code_size;

    if (!size)
        return request->message.kind != SICP_FORM_GET || reply->message.kind != SICP_FORM_ACK;
    if (size < request->message.code_size)
        return sicp_key_byte(reply->message.key, size - 1) ==
               sicp_key_byte(request->message.key, request->message.code_size - 1U);
    return request->code == reply->code || sicp_frame_has_status_code(reply);
}

/* Whether the late reply could just as well be the prompt answer to a request that overtook it. */
static bool could_answer(const message *late, const session_message *sent)
{
    sicp_frame reply;
    sicp_frame request;

    return sent->wire == SICP_WIRE_CONTROLLER && sent->time < late->time + SKEW &&
           parse(&late->frame, &reply) && parse(sent->frame, &request) &&
           (request.id == reply.id || sicp_frame_is_to_many(&request)) && may_share_code(&request, &reply);
}

static void note_fault(scorer *s, const session_message *sent)
{
    /* A late reply's request is the message before it. */
    const message *request =
        &g_array_index(s->messages, message, sent->number - (sent->fault == SESSION_LATE_REPLY));

    s->fault = sent->fault;
    s->faulty_message = (int64_t)sent->number;
    if (sent->fault == SESSION_UNCAPTURED)
        s->culprit = SICP_BLAME_CAPTURE;
    else if (sent->fault == SESSION_LOST_REPLY || sent->wire == SICP_WIRE_DISPLAY)
        s->culprit = SICP_BLAME_DISPLAY;
    else
        s->culprit = SICP_BLAME_CONTROLLER;
    if (sent->fault == SESSION_DAMAGE || sent->fault == SESSION_BAD_VALUE)
        s->is_hidden = looks_innocent(sent);
    if (sent->fault == SESSION_LOST_REPLY || sent->fault == SESSION_LATE_REPLY ||
        sent->fault == SESSION_EARLY_REQUEST)
        s->is_hidden = needs_no_answer(&request->frame, sent->dialect);
}

static void on_message(const session_message *sent, void *user)
{
    scorer *s = user;
    const message kept = {*sent->frame, sent->time, sent->wire,
                          sent->fault != SESSION_DAMAGE && sent->fault != SESSION_UNCAPTURED};

    g_array_append_val(s->messages, kept);
    if (sent->fault)
        note_fault(s, sent);
    else if (s->fault == SESSION_LATE_REPLY &&
             could_answer(&g_array_index(s->messages, message, s->faulty_message), sent))
        s->is_hidden = true;
}

static void on_packet(sicp_time time, const uint8_t *bytes, size_t length, int64_t number, void *user)
{
    recording_add(((scorer *)user)->recorded, time, bytes, length, number);
}

static int64_t message_at(const scorer *s, uint64_t record)
{
    return ((const recorded_packet *)s->recorded->packets->pdata[record - 1])->message;
}

static void on_frame(const sicp_frame *frame, void *user)
{
    scorer *s = user;
    int64_t number = message_at(s, frame->record);

    if (number < 0)
        return;

    message *sent = &g_array_index(s->messages, message, number);
    if (frame->shape == SICP_SHAPE_GOOD && message_at(s, frame->first_record) == number &&
        frame->length == sent->frame.length && memcmp(frame->bytes, sent->frame.bytes, frame->length) == 0)
        sent->is_decoded = true;
}

static bool names_fault(sicp_finding_kind kind, session_effect fault)
{
    switch (fault) {
    case SESSION_BAD_VALUE:
        return kind == SICP_FINDING_BAD_VALUE;
    case SESSION_UNKNOWN_CODE:
        return kind == SICP_FINDING_UNKNOWN_COMMAND;
    case SESSION_LOST_REPLY:
        return kind == SICP_FINDING_NO_REPLY;
    case SESSION_LATE_REPLY:
        return kind == SICP_FINDING_LATE_REPLY;
    case SESSION_EARLY_REQUEST:
        return kind == SICP_FINDING_OVERLAP || kind == SICP_FINDING_EARLY_RETRY ||
               kind == SICP_FINDING_SHORT_INTERVAL;
    case SESSION_UNCAPTURED:
        return kind == SICP_FINDING_CAPTURE_GAP;
    default:
        /* What damage looks like depends on where it lands. */
        return true;
    }
}

static void on_finding(const sicp_finding *finding, void *user)
{
    scorer *s = user;
    bool blames_device = finding->blame == SICP_BLAME_CONTROLLER || finding->blame == SICP_BLAME_DISPLAY;
    bool is_in_place = finding->frame ? message_at(s, finding->frame->first_record) == s->faulty_message
                                      : s->fault == SESSION_UNCAPTURED;

    s->findings++;
    /* The vendor excuses a display that is off, so a reply that was lost then cannot be seen. */
    if (finding->kind == SICP_FINDING_STANDBY) {
        s->is_hidden = s->is_hidden || s->fault == SESSION_LOST_REPLY;
        return;
    }
    s->accuses |= finding->blame != SICP_BLAME_CAPTURE &&
                  sicp_finding_info_at(finding->kind)->severity != SICP_SEVERITY_NOTE;
    s->accuses_device |= blames_device && sicp_finding_info_at(finding->kind)->severity != SICP_SEVERITY_NOTE;
    s->is_flagged = s->is_flagged || (is_in_place && names_fault(finding->kind, s->fault));
    s->is_misblamed = s->is_misblamed || (blames_device && finding->blame != s->culprit);
}

static score tally(const scorer *s)
{
    score result = {.sessions = 1,
                    .findings = s->findings,
                    .accusing = s->accuses,
                    .accusing_device = s->accuses_device,
                    .faults = s->fault != SESSION_NO_FAULT,
                    .hidden = s->is_hidden};

    for (unsigned i = 0; i < s->messages->len; i++) {
        const message *sent = &g_array_index(s->messages, message, i);

        result.untouched += sent->is_untouched;
        result.decoded += sent->is_untouched && sent->is_decoded;
    }
    if (s->is_hidden) {
        result.hidden_misblamed = s->is_misblamed;
    } else if (s->fault) {
        result.flagged = s->is_flagged;
        result.misblamed = s->is_misblamed;
    }
    return result;
}

void score_add(score *total, const score *part)
{
    total->sessions += part->sessions;
    total->exchanges += part->exchanges;
    total->findings += part->findings;
    total->accusing += part->accusing;
    total->accusing_device += part->accusing_device;
    total->untouched += part->untouched;
    total->decoded += part->decoded;
    total->faults += part->faults;
    total->hidden += part->hidden;
    total->hidden_misblamed += part->hidden_misblamed;
    total->flagged += part->flagged;
    total->misblamed += part->misblamed;
}

bool score_session(const session_plan *plan, const condition *applied, score *total)
{
    g_autoptr(sicp_options) options = session_options_new((sicp_dialect)plan->dialect);
    g_autoptr(GArray) messages = g_array_new(FALSE, FALSE, sizeof(message));
    g_autoptr(recording) recorded = recording_new(session_link_type(plan));
    scorer s = {recorded, messages};

    g_autoptr(sicp_analyzer) analyzer =
        sicp_analyzer_new(options, &(sicp_handlers){on_frame, on_finding}, &s);
    session_run(plan, &(session_handlers){on_message, on_packet}, &s);
    if (applied)
        condition_apply(applied, recorded, plan->seed);

    g_autoptr(GByteArray) file = recording_as_pcapng(recorded);
    recording_audit_file(file, analyzer);

    score result = tally(&s);
    result.exchanges = plan->exchanges;
    score_add(total, &result);
    if (applied && applied->loss != CONDITION_KEEPS_ALL)
        return result.faults ? !result.misblamed : !result.accusing;
    return result.decoded == result.untouched && !result.misblamed &&
           (result.faults ? result.flagged || result.hidden : !result.findings);
}
