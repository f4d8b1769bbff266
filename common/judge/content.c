#include "common/judge/content.h"

#include "common/framing/change.h"
#include "common/judge/gate.h"

/* Long enough for a frame at 9600 baud, and for the adapter to hand it over. */
#define LINE_ERROR_REACH (100 * SICP_MILLISECOND)

static sicp_blame sender(const sicp_frame *frame)
{
    return frame->direction == SICP_DIRECTION_REPLY ? SICP_BLAME_DISPLAY : SICP_BLAME_CONTROLLER;
}

static sicp_finding in_bytes(const sicp_frame *frame, sicp_finding_kind kind, size_t offset, size_t length)
{
    return (sicp_finding){kind, sender(frame), .wrong_offset = (uint16_t)offset,
                          .wrong_length = (uint16_t)length};
}

static sicp_finding in_extent(const sicp_frame *frame, sicp_finding_kind kind, sicp_extent extent)
{
    return in_bytes(frame, kind, extent.offset, extent.length);
}

/* A right checksum shows that the line changed nothing; a right delimiter does not. */
static bool may_be_line_error(const sicp_event *event)
{
    const sicp_wire_state *wires = sicp_conversation_of(event->stream)->wires;
    const sicp_frame *frame = &event->frame;
    sicp_time error_at = MAX(wires[frame->wire].line_error_at, wires[SICP_WIRE_BOTH].line_error_at);

    return sicp_is_timed(sicp_conversation_of(event->stream)) && frame->time - error_at <= LINE_ERROR_REACH &&
           (frame->shape != SICP_SHAPE_GOOD || !sicp_frame_has_checksum(frame));
}

static void report(const sicp_event *event, sicp_finding finding, sicp_cause cause)
{
    const sicp_conversation *conversation = sicp_conversation_of(event->stream);
    sicp_evidence evidence = {.cause = (uint8_t)cause, .is_serial = sicp_is_serial(conversation)};

    if (may_be_line_error(event)) {
        evidence.cause = SICP_CAUSE_LINE_ERROR;
        finding.blame = SICP_BLAME_LINE;
    }
    finding.evidence = &evidence;
    sicp_report_with(conversation->stream.setup, conversation, &event->frame, finding);
}

bool sicp_content_is_gateway_text(const sicp_frame *junk)
{
    size_t characters = 0;

    for (size_t i = 0; i < junk->length; i++) {
        if (!g_ascii_isprint(junk->bytes[i]) && !g_ascii_isspace(junk->bytes[i]))
            return false;
        characters += g_ascii_isgraph(junk->bytes[i]);
    }
    return junk->shape == SICP_SHAPE_STRAY && junk->direction == SICP_DIRECTION_REPLY && characters >= 3;
}

bool sicp_content_is_turning_away(const sicp_event *event)
{
    return event->stream->is_closing && !sicp_conversation_of(event->stream)->has_replies &&
           sicp_content_is_gateway_text(&event->frame);
}

bool sicp_content_is_harmless(const sicp_event *event)
{
    const sicp_frame *junk = &event->frame;
    const sicp_stream *stream = event->stream;

    if (junk->layout)
        return junk->layout == stream->encryption;
    return stream->framing->allows_line_ends && sicp_scan_is_line_end(junk->bytes, junk->length);
}

static void judge_stray(const sicp_event *event)
{
    const sicp_conversation *conversation = sicp_conversation_of(event->stream);
    const sicp_frame *junk = &event->frame;
    sicp_finding finding = in_bytes(junk, SICP_FINDING_STRAY_BYTES, 0, junk->length);
    bool may_be_tail = !conversation->stream.has_frames && !conversation->stream.is_seen_whole &&
                       sicp_is_timed(conversation) && junk->length < SICP_SHORT_FRAME;
    sicp_cause cause = SICP_CAUSE_UNKNOWN;

    if (sicp_content_is_turning_away(event)) {
        cause = SICP_CAUSE_TURNED_AWAY;
        finding.blame = SICP_BLAME_LINE;
    } else if (sicp_content_is_gateway_text(junk) &&
               (!may_be_tail || memchr(junk->bytes, '\n', junk->length - 1U) ||
                junk->bytes[junk->length - 1] == '\n')) {
        /* The tail of a label is text too, but has no line end. */
        cause = SICP_CAUSE_GATEWAY_TEXT;
        finding.blame = SICP_BLAME_LINE;
    } else if (may_be_tail) {
        cause = SICP_CAUSE_CAPTURE_START;
        finding.blame = SICP_BLAME_CAPTURE;
    } else if (sicp_scan_is_line_end(junk->bytes, junk->length)) {
        cause = SICP_CAUSE_LINE_END;
    } else if (conversation->stream.medium != SICP_MEDIUM_NETWORK ||
               (junk->direction == SICP_DIRECTION_REPLY && junk->length == 1 &&
                junk->bytes[0] == UINT8_MAX)) {
        /* TCP delivers what was sent; but a serial line can invent bytes, and a Telnet gateway doubles FF. */
        finding.blame = SICP_BLAME_LINE;
    }
    report(event, finding, cause);
}

/* No such change is the display's doing. Which port or gateway changed a reply cannot be told. */
static void judge_change(const sicp_event *event)
{
    const sicp_frame *frame = &event->frame;
    const sicp_change *change = sicp_change_at(frame->change);
    sicp_finding finding = in_bytes(
        frame, change->is_text ? SICP_FINDING_TEXT_NOT_BINARY : SICP_FINDING_MANGLED_BYTES, 0, frame->length);

    if (change->is_of_line || frame->direction == SICP_DIRECTION_REPLY)
        finding.blame = SICP_BLAME_LINE;
    report(event, finding, SICP_CAUSE_UNKNOWN);
}

static sicp_finding damage_of(const sicp_frame *frame)
{
    sicp_field_id field;

    if (frame->shape == SICP_SHAPE_BAD_LENGTH)
        return in_extent(frame, SICP_FINDING_BAD_LENGTH, sicp_frame_extent(frame, SICP_FIELD_LENGTH));
    if (frame->shape == SICP_SHAPE_TRUNCATED)
        return in_bytes(frame, SICP_FINDING_TRUNCATED, 0, 0);

    sicp_extent wrong = sicp_frame_wrong_tail(frame, &field);
    return in_extent(
        frame, field == SICP_FIELD_CHECKSUM ? SICP_FINDING_BAD_CHECKSUM : SICP_FINDING_BAD_DELIMITER, wrong);
}

G_GNUC_NO_INLINE void sicp_content_judge_damage(const sicp_event *event)
{
    if (event->is_fragment)
        return;
    if (event->frame.shape == SICP_SHAPE_STRAY)
        judge_stray(event);
    else if (sicp_frame_is_junk(&event->frame))
        judge_change(event);
    else
        report(event, damage_of(&event->frame), SICP_CAUSE_UNKNOWN);
}

static sicp_finding misfit_of(const sicp_frame *frame, const sicp_data *data)
{
    static const sicp_finding_kind request_faults[] = {
        [SICP_FIT_BAD_VALUE] = SICP_FINDING_BAD_VALUE,
        [SICP_FIT_BAD_SIZE] = SICP_FINDING_BAD_PAYLOAD_SIZE,
        [SICP_FIT_UNKNOWN_CODE] = SICP_FINDING_UNKNOWN_COMMAND,
    };
    const sicp_value *value = sicp_data_invalid_value(data);
    sicp_finding_kind kind = frame->direction == SICP_DIRECTION_REQUEST ? request_faults[data->fit]
                                                                        : SICP_FINDING_UNDOCUMENTED_REPORT;

    if (data->fit == SICP_FIT_UNKNOWN_CODE)
        return in_extent(frame, kind, sicp_frame_extent(frame, SICP_FIELD_CODE));
    if (data->fit == SICP_FIT_BAD_SIZE)
        return in_extent(frame, kind, data->surplus);
    return value ? in_bytes(frame, kind, value->offset, value->length)
                 : in_bytes(frame, kind, data->rule_offset, data->rule_length);
}

/* The faults that rest on the tables alone. Returns how many there are. */
static size_t find_misfits(const sicp_frame *frame, const sicp_reading *reading, sicp_finding found[2])
{
    size_t count = 0;

    if (reading->wrong_fixed >= sicp_frame_data_extent(frame).offset)
        found[count++] = in_bytes(frame, SICP_FINDING_BAD_FIXED_FIELD, reading->wrong_fixed, 1);
    if (reading->data.fit != SICP_FIT_GOOD)
        found[count++] = misfit_of(frame, &reading->data);
    return count;
}

G_GNUC_NO_INLINE bool sicp_content_judge(const sicp_event *event, bool may_wait)
{
    const sicp_frame *frame = &event->frame;
    sicp_consensus consensus;
    sicp_finding misfits[2];

    if (event->is_fragment)
        return false;
    sicp_read_all(frame->candidates, frame, &consensus);

    size_t wrong = consensus.best.wrong_fixed;
    bool has_wrong_header = wrong && wrong < sicp_frame_data_extent(frame).offset;
    size_t count = find_misfits(frame, &consensus.best, misfits);
    if (has_wrong_header)
        report(event, in_bytes(frame, SICP_FINDING_BAD_FIXED_FIELD, wrong, 1), SICP_CAUSE_UNKNOWN);
    if (may_wait && !has_wrong_header && !may_be_line_error(event))
        return count;
    for (size_t i = 0; i < count; i++)
        report(event, misfits[i], SICP_CAUSE_UNKNOWN);
    return false;
}

G_GNUC_NO_INLINE void sicp_content_conclude(const sicp_request *open, bool was_accepted)
{
    const sicp_setup *setup = open->requests->store->setup;
    const sicp_frame *request = &open->frame;
    sicp_consensus consensus;
    sicp_finding misfits[2];

    if (request->shape != SICP_SHAPE_GOOD) {
        sicp_finding damage = damage_of(request);

        damage.evidence = &(sicp_evidence){.is_serial = open->is_serial};
        if (!open->is_answered && !was_accepted)
            sicp_report_with(setup, open->conversation, request, damage);
        return;
    }
    sicp_read_all(request->candidates, request, &consensus);

    size_t count = find_misfits(request, &consensus.best, misfits);
    if (count && was_accepted)
        sicp_report_with(setup, NULL, request,
                         (sicp_finding){SICP_FINDING_UNDOCUMENTED_COMMAND, SICP_BLAME_DISPLAY});
    for (size_t i = 0; i < count && !was_accepted; i++) {
        misfits[i].evidence = &(sicp_evidence){.doubts = open->doubts};
        sicp_report_with(setup, open->conversation, request, misfits[i]);
    }
}
