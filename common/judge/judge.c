#include "common/judge/judge.h"

#include "common/decode/reading.h"
#include "common/framing/weak.h"
#include "common/judge/content.h"
#include "common/judge/echo.h"
#include "common/judge/foreign.h"
#include "common/judge/gate.h"
#include "common/judge/interruption.h"
#include "common/judge/late_telnet.h"
#include "common/judge/pacing.h"
#include "common/judge/reply.h"
#include "common/judge/tries.h"

enum {
    MOST_TO_PLACE_BY = 7 /* open requests */
};

/* Whether every dialect that the display may have excuses it from answering while it is off. */
static bool needs_power(const sicp_frame *request)
{
    for (sicp_dialect_set rest = request->candidates; rest;) {
        const sicp_key_note *answered =
            request->catalog->dialects[sicp_dialects_take(&rest)]->answered_when_off;

        if (!answered || sicp_key_note_find(answered, request->message.key))
            return false;
    }
    return true;
}

/* What would explain its silence, as things stand when it is sent. */
static sicp_cause foresee_silence(const sicp_conversation *conversation, const sicp_frame *request)
{
    const sicp_display *display = request->display;

    if (conversation->has_shutdown[SICP_WIRE_DISPLAY])
        return SICP_CAUSE_ALREADY_CLOSED;
    if (display->is_down || conversation->endpoint->line.is_down)
        return SICP_CAUSE_SYSTEM_DOWN;
    return display->is_off && needs_power(request) ? SICP_CAUSE_STANDBY : SICP_CAUSE_UNKNOWN;
}

/* The request is a faultless Set. */
static void note_effects(sicp_request *request, const sicp_decoding *decoding, sicp_display *display)
{
    const sicp_command *command = decoding->command;
    const sicp_key_note *busy = SICP_NOTE_ON(&request->frame, busy_after);
    const sicp_key_note *offline = SICP_NOTE_ON(&request->frame, offline_after);

    if (command->silences) {
        request->silences = true;
        (display->is_broadcast ? &display->endpoint->line : display)->is_down = true;
    }
    request->power = decoding->power;
    request->busy_time = busy ? busy->time : 0;
    if (offline && request->frame.time != SICP_NO_TIME)
        display->endpoint->line.offline_until = request->frame.time + offline->time;
    if (command->changes_id) {
        sicp_reading reading;

        sicp_read(request->frame.catalog->dialects[__builtin_ctzll(decoding->shown_in)], &request->frame,
                  &reading);
        request->other_id = (int16_t)(reading.data.count ? (int)reading.data.values[0].number : -1);
    }
}

/* The frame has been decoded. A wildcard ID need be answered only by a display that has answered it before.
 */
static sicp_expectation expectation_of(const sicp_frame *request)
{
    sicp_expectation expectation = request->id < 0 ? SICP_ANSWER_FORBIDDEN : sicp_frame_expectation(request);
    bool is_untried_wildcard =
        request->id == sicp_frame_framing(request)->wildcard_id && !request->display->heard;

    return expectation == SICP_ANSWER_DUE && (is_untried_wildcard || SICP_NOTE_ON(request, need_no_answer))
               ? SICP_ANSWER_OPTIONAL
               : expectation;
}

/* Where displays put up with line endings, one may well take LF for the CR that ends a request. */
static bool may_be_tolerated(const sicp_frame *request)
{
    return request->shape == SICP_SHAPE_BAD_TRAILER && sicp_frame_framing(request)->allows_line_ends &&
           !sicp_frame_has_checksum(request) && request->awaits_reply;
}

static void judge_request(sicp_frame_context *context, sicp_event *event, sicp_display *display)
{
    sicp_conversation *conversation = sicp_conversation_of(event->stream);
    sicp_frame *frame = &event->frame;

    bool is_sound = frame->shape == SICP_SHAPE_GOOD;
    bool awaits_reply_to_decide = false;
    sicp_decoding decoding;

    sicp_context_decode(context, event, &decoding);

    sicp_expectation expectation = expectation_of(frame);
    frame->awaits_reply =
        expectation == SICP_ANSWER_DUE ||
        (sicp_frame_is_to_many(frame) && frame->candidates & frame->catalog->answering_any_id);
    sicp_context_hand_over(context, conversation, frame);

    bool asks_everyone = is_sound && expectation == SICP_ANSWER_FORBIDDEN && !frame->awaits_reply &&
                         !event->is_fragment && decoding.command && decoding.kind == SICP_KIND_GET;
    /* The tables are not the whole world, so unless the dialect is certain the display has the last word. */
    bool may_wait = (frame->awaits_reply || expectation != SICP_ANSWER_FORBIDDEN) &&
                    !(display->detection.settled & sicp_framing_bit(sicp_frame_framing(frame)));
    if (may_be_tolerated(frame))
        awaits_reply_to_decide = !event->is_fragment;
    else if (!is_sound)
        sicp_content_judge_damage(event);
    else if (!decoding.is_clean)
        awaits_reply_to_decide = sicp_content_judge(event, may_wait);
    if (asks_everyone)
        sicp_report_with(conversation->stream.setup, conversation, frame,
                         (sicp_finding){SICP_FINDING_BROADCAST_GET, SICP_BLAME_CONTROLLER,
                                        .wrong_offset = sicp_frame_extent(frame, SICP_FIELD_ID).offset,
                                        .wrong_length = sicp_frame_extent(frame, SICP_FIELD_ID).length});
    /* When it really ended is not known. */
    if (!event->is_fragment)
        sicp_pacing_judge(conversation, frame);
    conversation->has_requests = true;
    if (frame->id < 0) {
        sicp_interruption_junk(conversation, frame, event->is_fragment);
        return;
    }

    sicp_request *request = sicp_request_open(conversation, frame);
    conversation->junk.is_unanswered = false;
    request->expectation = (uint8_t)expectation;
    request->doubts |= event->is_fragment ? SICP_DOUBT_REPLY : 0;
    request->is_faulty = !event->is_fragment && (!is_sound || !decoding.is_clean || asks_everyone);
    request->awaits_reply_to_decide = awaits_reply_to_decide;
    request->finds_it_off = display->is_off;
    request->cause = (uint8_t)foresee_silence(conversation, frame);
    if (is_sound && decoding.is_clean && decoding.command && decoding.kind == SICP_KIND_SET)
        note_effects(request, &decoding, display);
}

/* It gets this one finding, awaits no reply, and takes no part in pacing. A weak one is not taken for a frame
 * on such a link. */
G_GNUC_NO_INLINE static void judge_foreign(sicp_frame_context *context, sicp_event *event,
                                           const sicp_display *display)
{
    sicp_conversation *conversation = sicp_conversation_of(event->stream);
    sicp_frame *frame = &event->frame;
    const sicp_evidence evidence = {.cause = conversation->stream.encryption ? SICP_CAUSE_ENCRYPTION
                                                                             : SICP_CAUSE_UNKNOWN,
                                    .framings = sicp_needed_framings(display)};
    sicp_decoding decoding;

    if (frame->message.kind != SICP_FORM_FOREIGN &&
        (!sicp_frame_is_weak(frame) || conversation->stream.encryption)) {
        sicp_context_address(frame, display);
        sicp_context_decode(context, event, &decoding);
    } else {
        sicp_context_make_junk(conversation, frame, SICP_SHAPE_FOREIGN);
        frame->direction = conversation->stream.roles[frame->wire];
    }
    sicp_context_hand_over(context, conversation, frame);
    if (!event->is_fragment)
        sicp_report_with(conversation->stream.setup, conversation, frame,
                         (sicp_finding){SICP_FINDING_FOREIGN_PROTOCOL, SICP_BLAME_CONTROLLER,
                                        .wrong_length = frame->length, .evidence = &evidence});
    sicp_interruption_junk(conversation, frame, event->is_fragment);
    sicp_echo_remember(conversation, frame);
}

G_GNUC_NO_INLINE static void judge_junk(sicp_frame_context *context, sicp_event *event)
{
    sicp_conversation *conversation = sicp_conversation_of(event->stream);
    sicp_frame *junk = &event->frame;

    junk->display = &conversation->endpoint->line;
    junk->direction = junk->layout ? junk->layout->direction : conversation->stream.roles[junk->wire];
    if (sicp_content_is_harmless(event)) {
        if (junk->layout && junk->layout == conversation->stream.encryption)
            context->encrypted_count++;
        junk->direction = conversation->stream.roles[junk->wire];
        sicp_context_hand_over(context, conversation, junk);
        return;
    }
    sicp_echo_remember(conversation, junk);
    if (junk->layout && junk->direction == SICP_DIRECTION_REPLY && sicp_reply_judge_changed(context, event))
        return;
    sicp_context_hand_over(context, conversation, junk);
    sicp_content_judge_damage(event);
    if (sicp_content_is_turning_away(event))
        sicp_interruption_turn_away(conversation);
    else if (event->is_fragment || !sicp_content_is_gateway_text(junk))
        sicp_interruption_junk(conversation, junk, event->is_fragment);
}

/* Settles the direction and form of a frame that does not show them, now that what came before it is known.
 */
G_GNUC_NO_INLINE static void place(const sicp_frame_context *context, const sicp_conversation *conversation,
                                   sicp_frame *frame)
{
    const sicp_frame *unanswered[MOST_TO_PLACE_BY + 1] = {NULL};
    const sicp_display *display = conversation->recent_display->id == frame->id
                                      ? conversation->recent_display
                                      : sicp_registry_find_display(context->registry, conversation->endpoint,
                                                                   frame->id, sicp_frame_is_to_many(frame));
    const sicp_layout *last =
        display && display->last_reply ? display->last_reply : conversation->endpoint->known.last_reply;
    const sicp_framing *framing = sicp_frame_framing(frame);
    size_t count = 0;
    sicp_request *request;

    TAILQ_FOREACH_REVERSE (request, &conversation->requests->open, sicp_request_list, entry) {
        if (count == MOST_TO_PLACE_BY)
            break;
        if (request->conversation == conversation && sicp_frame_framing(&request->frame) == framing &&
            (!request->is_answered || request->is_acknowledged) &&
            (request->frame.id == frame->id || request->other_id == frame->id))
            unanswered[count++] = &request->frame;
    }

    const sicp_place_context known = {frame->catalog, conversation->stream.roles[frame->wire],
                                      last && last->framing == framing ? last : NULL, unanswered};
    const sicp_layout *layout = sicp_weak_place(frame, &known);

    if (layout != frame->layout)
        sicp_frame_parse(frame, layout);
}

/* An answer in another maker's framing shows that the link has both. */
static bool is_foreign(const sicp_frame *frame, const sicp_display *display)
{
    return sicp_is_foreign(display, sicp_frame_framing(frame)) &&
           (frame->direction == SICP_DIRECTION_REQUEST ||
            (sicp_frame_is_weak(frame) && !sicp_reply_shows_framing(frame) &&
             frame->shape == SICP_SHAPE_GOOD));
}

/* It belongs to the line, and shows which framing that speaks. */
G_GNUC_NO_INLINE static void judge_announcement(sicp_frame_context *context, sicp_event *event)
{
    sicp_conversation *conversation = sicp_conversation_of(event->stream);
    sicp_frame *frame = &event->frame;
    sicp_decoding decoding;

    conversation->endpoint->known.spoken |= sicp_framing_bit(sicp_frame_framing(frame));
    sicp_context_address(frame, &conversation->endpoint->line);
    sicp_context_decode(context, event, &decoding);
    sicp_context_hand_over(context, conversation, frame);
}

static void judge_frame(sicp_frame_context *context, sicp_event *event)
{
    sicp_conversation *conversation = sicp_conversation_of(event->stream);
    sicp_frame *frame = &event->frame;
    sicp_wire_state *wire = &conversation->wires[frame->wire];
    sicp_display *line = &conversation->endpoint->line;
    sicp_framings framing = sicp_framing_bit(sicp_frame_framing(frame));
    sicp_display *display =
        frame->message.kind == SICP_FORM_FOREIGN ? line : sicp_context_display(context, conversation, frame);

    if (!display)
        return;
    if (G_UNLIKELY(frame->message.kind == SICP_FORM_ENCRYPTION)) {
        judge_announcement(context, event);
        return;
    }
    if (G_UNLIKELY(sicp_tries_are_possible(conversation, display)) && frame->id >= 0)
        sicp_tries_take_frame(conversation, frame, display);
    if (G_UNLIKELY(frame->message.kind == SICP_FORM_FOREIGN ||
                   (conversation->stream.encryption && frame->direction == SICP_DIRECTION_REQUEST) ||
                   (!(display->heard & framing) && is_foreign(frame, display)))) {
        judge_foreign(context, event, display);
        return;
    }
    display->asked |= framing;
    conversation->stream.framing = sicp_frame_framing(frame);
    sicp_context_address(frame, display);
    if (frame->shape == SICP_SHAPE_GOOD) {
        display->has_sound_frame = line->has_sound_frame = true;
        conversation->endpoint->has_addressed_frame |= !display->is_broadcast;
        conversation->endpoint->known.asked |= framing;
    }
    if (frame->wire != SICP_WIRE_BOTH && frame->shape == SICP_SHAPE_GOOD) {
        wire->heard |= (uint8_t)(1U << frame->direction);
        conversation->stream.has_proven_role[frame->wire] = true;
        /* The adapters may be swapped. */
        if (conversation->stream.medium != SICP_MEDIUM_NETWORK)
            conversation->stream.roles[frame->wire] = frame->direction;
    }
    if (frame->direction == SICP_DIRECTION_REQUEST) {
        judge_request(context, event, display);
    } else {
        sicp_echo_remember(conversation, frame);
        sicp_reply_judge(context, event, display);
    }
}

/* On a wire that only one device has been heard on, a flawed frame with the other's header is noise. */
static void demote_if_misplaced(const sicp_conversation *conversation, sicp_frame *frame, bool is_faultless)
{
    unsigned heard = conversation->wires[frame->wire].heard;

    if (sicp_frame_is_junk(frame) || !heard || heard & 1U << frame->direction ||
        !sicp_frame_shows_direction(frame) || is_faultless)
        return;
    sicp_context_make_junk(conversation, frame, SICP_SHAPE_STRAY);
    frame->direction = SICP_DIRECTION_UNKNOWN;
    frame->layout = NULL;
}

/* Returns whether it was an echo, which is neither paired nor paced. */
static bool judge_echo(sicp_frame_context *context, sicp_event *event)
{
    sicp_conversation *conversation = sicp_conversation_of(event->stream);
    sicp_frame *frame = &event->frame;
    sicp_echo echo;

    if (event->is_fragment || !sicp_echo_is_possible(conversation, frame) ||
        !sicp_echo_find(conversation, frame, &echo))
        return false;
    sicp_context_make_junk(conversation, frame, SICP_SHAPE_ECHO);
    frame->direction = conversation->stream.roles[frame->wire];
    frame->layout = frame->length == echo.length && memcmp(frame->bytes, echo.bytes, echo.length) == 0
                        ? echo.layout
                        : NULL;
    sicp_context_hand_over(context, conversation, frame);
    sicp_echo_judge(conversation, frame, &echo);
    return true;
}

void sicp_judge_note_start(sicp_conversation *conversation, const sicp_frame *frame)
{
    if (!conversation->stream.has_frames && !conversation->stream.is_seen_whole &&
        frame->direction != SICP_DIRECTION_REQUEST && sicp_is_timed(conversation))
        sicp_disturb(conversation, SICP_DISTURBANCE_START, SICP_LONG_AGO,
                     frame->time + sicp_deadline(&conversation->stream));
}

void sicp_judge(sicp_frame_context *context, sicp_event *event)
{
    sicp_conversation *conversation = sicp_conversation_of(event->stream);
    sicp_frame *frame = &event->frame;

    if (event->type != SICP_EVENT_FRAME) {
        sicp_interruption_judge(event);
        return;
    }

    sicp_original meant;
    bool counts = frame->shape == SICP_SHAPE_GOOD || sicp_late_telnet_undo(event, &meant);
    conversation->wires[frame->wire].ends_in_ff =
        frame->shape == SICP_SHAPE_GOOD && frame->bytes[frame->length - 1] == UINT8_MAX;
    if (!counts)
        return;
    if (!sicp_frame_is_junk(frame) && !sicp_frame_shows_direction(frame))
        place(context, conversation, frame);
    if (!judge_echo(context, event)) {
        sicp_echo_note_original(conversation, frame);
        demote_if_misplaced(conversation, frame, event->is_faultless);
        sicp_judge_note_start(conversation, frame);
        (sicp_frame_is_junk(frame) ? judge_junk : judge_frame)(context, event);
    }
    conversation->stream.has_frames = true;
    conversation->stream.last_activity = conversation->heard_at[frame->direction] = frame->time;
}
