#include "common/judge/reorder.h"

#include "common/decode/decoder.h"
#include "common/judge/echo.h"
#include "common/judge/gate.h"
#include "common/judge/interruption.h"
#include "common/judge/judge.h"
#include "common/judge/late_telnet.h"
#include "common/judge/pacing.h"
#include "common/judge/pairing.h"

static bool is_frame(const sicp_event *event, sicp_direction direction)
{
    return event->type == SICP_EVENT_FRAME && event->frame.direction == direction && event->frame.id >= 0;
}

/* Junk of a frame's size, or a gap, may stand in place of a frame from the device on its wire. */
static bool stands_in(const sicp_event *event, sicp_direction direction)
{
    bool is_sized = sicp_frame_is_junk(&event->frame) &&
                    (event->is_fragment || sicp_is_frame_sized(event->stream, &event->frame));

    return (is_sized || event->type == SICP_EVENT_GAP) &&
           event->stream->roles[event->frame.wire] == direction;
}

static bool is_reply_due(const sicp_conversation *conversation, const sicp_frame *now)
{
    const sicp_request *previous = conversation->requests->previous;

    return previous && previous->frame.awaits_reply && !previous->is_answered &&
           now->time <= previous->deadline;
}

/* It may be the echo of a frame that the other adapter has yet to deliver. */
static bool is_misplaced(const sicp_event *event)
{
    return is_frame(event, !event->stream->roles[event->frame.wire]);
}

static bool has_its_request(const sicp_conversation *conversation, const sicp_frame *reply)
{
    sicp_pairing match = sicp_pairing_find(conversation, reply);

    return match.is_expected || (match.is_in_time && sicp_reply_may_be_missing(match.request)) ||
           sicp_pairing_is_unasked(reply);
}

sicp_time sicp_reorder_patience_of(const sicp_event *event)
{
    const sicp_conversation *conversation = sicp_conversation_of(event->stream);
    const sicp_frame *frame = &event->frame;

    if (sicp_late_telnet_awaits_proof(event))
        return sicp_deadline(event->stream);
    if (!sicp_is_serial(conversation) || frame->wire == SICP_WIRE_BOTH)
        return 0;
    if (event->type == SICP_EVENT_FRAME && sicp_echo_is_possible(conversation, frame) &&
        sicp_echo_find(conversation, frame, &(sicp_echo){0}))
        return 0;
    if (is_misplaced(event))
        return conversation->stream.tolerance;
    if (is_frame(event, SICP_DIRECTION_REPLY))
        return has_its_request(conversation, frame) ? 0 : conversation->stream.tolerance;
    if (!is_frame(event, SICP_DIRECTION_REQUEST))
        return stands_in(event, SICP_DIRECTION_REPLY) && !is_reply_due(conversation, frame)
                   ? conversation->stream.tolerance
                   : 0;

    bool is_hasty = is_reply_due(conversation, frame) || sicp_pacing_find_overlapped(conversation, frame) ||
                    (conversation->junk.is_unanswered && sicp_pairing_follows_junk(conversation, frame));
    /* An adapter lags by up to 16 ms, and sending the request takes up a millisecond of that for each byte.
     */
    return is_hasty ? MAX(conversation->stream.tolerance / 3,
                          conversation->stream.tolerance * 4 / 5 - frame->length * SICP_MILLISECOND)
                    : 0;
}

/* The request has not been decoded yet, and only its command can say that a reply with another code is its.
 */
static bool could_answer(const sicp_frame *reply, const sicp_frame *waiting)
{
    sicp_frame request = *waiting;
    sicp_decoding decoding;

    request.candidates = request.catalog->of_framing[sicp_frame_framing(&request)->index];
    sicp_decode(&request, &decoding);
    sicp_decoding_apply(&decoding, &request);
    return sicp_pairing_matches(&request, reply);
}

/* An ACK for a Get that has had its time is less likely than one for the request that followed it. */
static bool is_ack_for_get(const sicp_frame *reply, const sicp_pairing *match)
{
    return match->request && match->request->frame.kind == SICP_KIND_GET &&
           sicp_frame_has_status_code(reply) && !sicp_frame_is_refusal(reply);
}

/* Whether the controller had waited out the request that the reply is matched with. */
static bool was_given_up(const sicp_event *request, const sicp_pairing *match)
{
    return request->frame.time - match->request->frame.time >=
           sicp_required_wait(request->stream) - request->stream->tolerance;
}

static bool clears_request(const sicp_event *request, const sicp_event *later)
{
    if (!is_frame(later, SICP_DIRECTION_REPLY))
        return stands_in(later, SICP_DIRECTION_REPLY);

    sicp_pairing match = sicp_pairing_find(sicp_conversation_of(later->stream), &later->frame);
    if (is_ack_for_get(&later->frame, &match) && request->frame.id == later->frame.id &&
        was_given_up(request, &match))
        return false;
    return match.is_expected || (match.is_in_time && later->frame.shape != SICP_SHAPE_GOOD);
}

static bool clears_reply(const sicp_event *reply, const sicp_event *later)
{
    sicp_pairing match = sicp_pairing_find(sicp_conversation_of(reply->stream), &reply->frame);
    bool is_late = match.request && !match.is_in_time && !sicp_reply_may_be_missing(match.request) &&
                   !is_ack_for_get(&reply->frame, &match);

    if (!is_frame(later, SICP_DIRECTION_REQUEST))
        return stands_in(later, SICP_DIRECTION_REQUEST) && !is_late;
    if (match.is_in_time && sicp_pacing_find_overlapped(sicp_conversation_of(later->stream), &later->frame))
        return false;
    /* A late reply is often followed at once by the next request, which it cannot answer unless that request
     * had begun. */
    return could_answer(&reply->frame, &later->frame) &&
           (!is_late || later->frame.first_record < reply->frame.record);
}

static bool clears(const sicp_event *waiting, const sicp_event *later)
{
    if (later->stream != waiting->stream || later->frame.wire == waiting->frame.wire)
        return false;
    if (is_misplaced(waiting) && !is_misplaced(later) && later->frame.length == waiting->frame.length &&
        memcmp(later->frame.bytes, waiting->frame.bytes, waiting->frame.length) == 0)
        return true;
    if (is_frame(waiting, SICP_DIRECTION_REQUEST))
        return clears_request(waiting, later);
    if (is_frame(waiting, SICP_DIRECTION_REPLY))
        return clears_reply(waiting, later);
    return is_frame(later, SICP_DIRECTION_REQUEST);
}

/* Letting `later` past `first` is a guess, which must not cost a device a finding if it is wrong. */
static void note_overtaking(const sicp_event *first, const sicp_event *later)
{
    sicp_conversation *conversation = sicp_conversation_of(first->stream);

    /* The reply may as well belong to a request that was lost. */
    if (is_frame(first, SICP_DIRECTION_REPLY) && sicp_pairing_is_blind(conversation, &first->frame))
        sicp_interruption_lose_track(conversation, first->frame.time);
    /* Or to this request, if the one before it was never answered. */
    if (is_frame(first, SICP_DIRECTION_REQUEST) && is_frame(later, SICP_DIRECTION_REPLY) &&
        could_answer(&later->frame, &first->frame)) {
        sicp_pairing match = sicp_pairing_find(conversation, &later->frame);

        if (match.request && was_given_up(first, &match))
            sicp_disturb(conversation, SICP_DISTURBANCE_CLOSE_CALL, first->frame.time - 1, first->frame.time);
    }
    sicp_judge_note_start(conversation, &first->frame);
}

bool sicp_reorder_lets_pass(const sicp_event *first, const sicp_event *later)
{
    if (!sicp_stream_is_serial(first->stream)) {
        sicp_late_telnet_weigh(first, later);
        return false;
    }
    if (!clears(first, later))
        return false;
    note_overtaking(first, later);
    return true;
}
