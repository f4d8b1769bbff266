#include "common/judge/reply.h"

#include "common/framing/change.h"
#include "common/judge/content.h"
#include "common/judge/copy.h"
#include "common/judge/foreign.h"
#include "common/judge/gate.h"
#include "common/judge/interruption.h"
#include "common/judge/pairing.h"

enum {
    TOP_BIT = 0x80
};

static void join(sicp_conversation *conversation, sicp_frame *reply, const sicp_request *open)
{
    const sicp_frame *request = &open->frame;

    sicp_copy_note_paired(conversation, reply);
    sicp_frame_answer(reply, request);
    reply->request_damaged = sicp_request_is_damaged(open);
    if (!sicp_is_timed(conversation) ||
        (sicp_doubts_at(conversation, reply->time) | sicp_doubts_at(conversation, request->time)) &
            SICP_DOUBT_TIMES)
        return;
    if (!conversation->stream.is_to_the_second ||
        reply->time - request->time > sicp_deadline(&conversation->stream))
        reply->latency = MAX(reply->time - request->time, 0);
}

/* A status that says the frame came spoiled, in a framing that has one just for that. */
static bool says_spoiled(const sicp_frame *reply)
{
    const sicp_statuses *statuses = &sicp_frame_framing(reply)->statuses;
    int status = sicp_frame_item(reply);

    return statuses->bad_length != statuses->bad_trailer && status >= 0 &&
           (status == statuses->bad_length || status == statuses->bad_trailer);
}

static void judge_refusal(const sicp_conversation *conversation, const sicp_frame *reply,
                          const sicp_request *request, bool follows_junk)
{
    sicp_evidence evidence = {request ? &request->frame : NULL,
                              .doubts =
                                  request ? request->doubts & (SICP_DOUBT_TRIED | SICP_DOUBT_TELNET) : 0};
    sicp_blame blame = SICP_BLAME_DISPLAY;
    bool is_blind = sicp_is_timed(conversation) && sicp_pairing_is_blind(conversation, reply);

    if (request ? request->is_faulty : follows_junk && !is_blind) {
        evidence.cause = SICP_CAUSE_FAULTY_REQUEST;
        blame = SICP_BLAME_CONTROLLER;
    } else if (request && !sicp_reply_may_be_missing(request) &&
               sicp_frame_is_for_another(&request->frame, reply) && request->other_id != reply->id) {
        blame = SICP_BLAME_CONTROLLER;
    } else if (request && request->frame.time < reply->display->busy_until &&
               reply->message.kind == SICP_FORM_ERROR && sicp_is_timed(conversation)) {
        evidence.cause = SICP_CAUSE_STILL_BUSY;
        blame = SICP_BLAME_CONTROLLER;
    } else if (says_spoiled(reply)) {
        evidence.cause = SICP_CAUSE_SPOILED_ON_THE_WAY;
        blame = SICP_BLAME_LINE;
    } else if (request ? sicp_reply_may_be_missing(request) : is_blind || !conversation->has_requests) {
        /* The request that the capture lacks, or has only a part of, may have been faulty. */
        blame = SICP_BLAME_CAPTURE;
    }
    sicp_report(conversation, reply, SICP_FINDING_REFUSED, blame, evidence);
}

static void judge_unpaired(const sicp_conversation *conversation, const sicp_event *event)
{
    const sicp_frame *reply = &event->frame;
    bool hears_controller = conversation->has_requests || conversation->stream.is_seen_whole;

    if (reply->shape != SICP_SHAPE_GOOD || sicp_pairing_is_unasked(reply) || event->is_fragment ||
        (reply->kind == SICP_KIND_REPORT && SICP_NOTE_ON(reply, reported_unasked)))
        return;
    sicp_report(
        conversation, reply, SICP_FINDING_UNEXPECTED_REPLY,
        hears_controller ? SICP_BLAME_DISPLAY : SICP_BLAME_CAPTURE,
        (sicp_evidence){.cause = hears_controller ? SICP_CAUSE_UNKNOWN : SICP_CAUSE_NO_REQUEST_HEARD,
                        .doubts = sicp_pairing_is_blind(conversation, reply) ? SICP_DOUBT_REQUEST : 0});
}

static void judge_paired(const sicp_conversation *conversation, const sicp_event *event,
                         const sicp_request *request)
{
    const sicp_frame *reply = &event->frame;
    sicp_evidence evidence = {&request->frame, .doubts = request->doubts};

    if (request->frame.shape != SICP_SHAPE_GOOD || event->is_fragment || !sicp_is_timed(conversation))
        return;
    if (!request->frame.awaits_reply && sicp_pairing_is_to_others(request, reply) &&
        request->expectation != SICP_ANSWER_OF_ANY &&
        !(reply->candidates & reply->catalog->answering_any_id)) {
        evidence.doubts |= sicp_pairing_is_blind(conversation, reply) ? SICP_DOUBT_REQUEST : 0;
        sicp_report(conversation, reply, SICP_FINDING_BROADCAST_REPLY, SICP_BLAME_DISPLAY, evidence);
    } else if (reply->latency > request->reply_time + conversation->stream.tolerance &&
               !request->is_answered &&
               (request->frame.awaits_reply || request->expectation == SICP_ANSWER_FORBIDDEN)) {
        evidence.interval = reply->latency;
        evidence.limit = request->reply_time;
        sicp_report(conversation, reply, SICP_FINDING_LATE_REPLY, SICP_BLAME_DISPLAY, evidence);
    }
}

/* A request stays open while another reply to it may follow: a report after an ACK, a sound reply after
 * noise that looked like one, or the next display's answer to a broadcast or a group. */
static void settle(sicp_request *request, const sicp_frame *reply, sicp_display *display)
{
    bool is_to_others = sicp_pairing_is_to_others(request, reply);

    request->is_answered |= request->expectation != SICP_ANSWER_OF_GROUP || !is_to_others;
    if (reply->acknowledges && request->frame.kind == SICP_KIND_GET)
        request->is_acknowledged = true;
    else if (is_to_others || request->expectation == SICP_ANSWER_OF_GROUP)
        display->answered_broadcast = request->frame.number;
    else if (reply->shape == SICP_SHAPE_GOOD)
        sicp_request_close(request);
}

/* The link's first answer shows which of its open requests were in another maker's framing. */
G_GNUC_NO_INLINE static void close_foreign(sicp_conversation *conversation)
{
    for (sicp_request *request = TAILQ_FIRST(&conversation->requests->open), *next; request; request = next) {
        next = TAILQ_NEXT(request, entry);
        if (!sicp_is_foreign(request->frame.display, sicp_frame_framing(&request->frame)))
            continue;
        if (request->conversation == conversation)
            sicp_interruption_junk(conversation, &request->frame, false);
        sicp_request_close(request);
    }
}

static void hear(sicp_conversation *conversation, sicp_display *display, const sicp_frame *reply)
{
    sicp_display *line = &conversation->endpoint->line;
    bool is_first = !line->heard;

    if (display->last_reply && display->last_reply == conversation->endpoint->known.last_reply &&
        display->last_reply->framing == sicp_frame_framing(reply) &&
        display->last_reply->is_old == reply->layout->is_old)
        return;
    if (!sicp_reply_shows_framing(reply))
        return;
    display->last_reply = conversation->endpoint->known.last_reply = reply->layout;
    sicp_display_hear(display, sicp_framing_bit(sicp_frame_framing(reply)));
    if (is_first)
        close_foreign(conversation);
}

static void learn_dialect(sicp_display *display, sicp_frame *reply, const sicp_pairing *match)
{
    const sicp_request *request = match->request;
    bool is_sure = request && match->is_certain && request->frame.shape == SICP_SHAPE_GOOD;
    /* A display that repeats the code it received would say 00 here too. */
    bool may_repeat_code = match->answers_junk || (request && request->frame.code == reply->code);

    if (!sicp_frame_has_status_code(reply) || !may_repeat_code)
        sicp_detect(&display->detection, reply, is_sure ? &request->frame : NULL);
    sicp_context_address(reply, display);
    if ((display->is_down || display->endpoint->line.is_down) &&
        (!request || !request->silences || sicp_frame_is_refusal(reply)))
        display->is_down = display->endpoint->line.is_down = false;
}

G_GNUC_NO_INLINE static void keep_model(sicp_display *display, const sicp_frame *reply,
                                        const sicp_decoding *decoding)
{
    sicp_reading reading;
    sicp_unspelt room;

    sicp_read(sicp_catalog_first(reply->catalog, decoding->shown_in), reply, &reading);

    const sicp_value *model = sicp_data_find(&reading.data, SICP_FIELD_MODEL);
    display->model_length = model ? (uint8_t)MIN(model->size, sizeof display->model) : 0;
    if (model)
        memcpy(display->model, sicp_value_bytes(reply, model, &room), display->model_length);
}

/* The reply is sound. It is decoded again if it changes how the display's frames are read. */
static void learn_state(sicp_frame_context *context, sicp_event *event, sicp_display *display,
                        const sicp_request *request, sicp_decoding *decoding)
{
    sicp_frame *reply = &event->frame;
    const sicp_command *command = reply->kind == SICP_KIND_REPORT ? decoding->command : NULL;

    if (decoding->has_model)
        keep_model(display, reply, decoding);
    if (reply->acknowledges && request && request->power)
        display->is_off = request->power == SICP_POWER_OFF;
    if (decoding->power)
        display->is_off = decoding->power == SICP_POWER_OFF;
    if (reply->acknowledges && request && request->busy_time && reply->time != SICP_NO_TIME)
        display->busy_until = reply->time + request->busy_time;
    if (command && command->old >= 0 && display->is_old != (sicp_frame_item(reply) == command->old)) {
        display->is_old = !display->is_old;
        sicp_context_address(reply, display);
        sicp_context_decode(context, event, decoding);
    }
}

/* Gives the finding that waited for this sound reply. */
static void decide_by_reply(sicp_request *request, const sicp_frame *reply, const sicp_decoding *decoding)
{
    bool is_accepted = reply->acknowledges || (reply->kind == SICP_KIND_REPORT && !decoding->all_refuse &&
                                               (decoding->is_clean || !sicp_frame_is_refusal(reply)));

    /* Where a reply repeats its Set, one that holds other values did not accept it. */
    if (is_accepted && sicp_frame_framing(reply)->status_code == SICP_NO_BYTE &&
        request->frame.kind != SICP_KIND_GET && reply->message.kind != SICP_FORM_REPORT)
        is_accepted = sicp_frame_repeats_data(reply, &request->frame);

    request->awaits_reply_to_decide = false;
    request->is_faulty = !is_accepted;
    sicp_content_conclude(request, is_accepted);
}

/* The open request whose code is the report's with its top bit set, if the report has no such bit anywhere.
 */
static sicp_request *find_stripped(const sicp_conversation *conversation, const sicp_frame *reply)
{
    sicp_request *request;

    for (size_t i = 0; i < reply->length; i++) {
        if (reply->bytes[i] & TOP_BIT || reply->layout->code.spelling != SICP_SPELT_BINARY)
            return NULL;
    }
    SICP_FOREACH_REQUEST (request, conversation) {
        if (sicp_request_is_waiting(request) && reply->time <= request->deadline && reply->code > 0 &&
            request->frame.id == reply->id && request->frame.code == (reply->code | TOP_BIT) &&
            request->frame.shape == SICP_SHAPE_GOOD &&
            sicp_frame_framing(&request->frame) == sicp_frame_framing(reply))
            return request;
    }
    return NULL;
}

/* After a stall, times say nothing of which request a reply belongs to. */
static sicp_pairing find_match(const sicp_conversation *conversation, const sicp_frame *reply)
{
    sicp_pairing match = reply->id < 0 ? (sicp_pairing){0} : sicp_pairing_find(conversation, reply);

    if (!(sicp_doubts_at(conversation, reply->time) & SICP_DOUBT_TIMES))
        return match;
    /* If it has lasted this long, the right request may have closed. */
    if (sicp_doubts_at(conversation, reply->time - sicp_open_time(&conversation->stream)) & SICP_DOUBT_TIMES)
        return (sicp_pairing){0};
    return match.is_certain ? (sicp_pairing){match.request, .is_in_time = true} : (sicp_pairing){0};
}

G_GNUC_NO_INLINE static void judge_as_changed(sicp_frame_context *context, sicp_event *event,
                                              sicp_display *display, const sicp_pairing *match)
{
    sicp_conversation *conversation = sicp_conversation_of(event->stream);
    sicp_frame *reply = &event->frame;

    reply->display = display;
    reply->id = display->id;
    conversation->junk.is_unanswered = false;
    join(conversation, reply, match->request);
    sicp_context_hand_over(context, conversation, reply);
    sicp_content_judge_damage(event);
    judge_paired(conversation, event, match->request);
    settle(match->request, reply, display);
}

bool sicp_reply_judge_changed(sicp_frame_context *context, sicp_event *event)
{
    sicp_conversation *conversation = sicp_conversation_of(event->stream);
    const sicp_original original = sicp_change_undo(&event->frame, NULL);
    sicp_frame meant = sicp_frame_shaped(event->frame.catalog, original.layout, SICP_SHAPE_BAD_TRAILER,
                                         original.bytes, original.length);

    meant.time = event->frame.time;

    sicp_pairing match = find_match(conversation, &meant);
    if (!match.request || sicp_frame_is_to_many(&match.request->frame))
        return false;
    judge_as_changed(context, event, sicp_context_display(context, conversation, &match.request->frame),
                     &match);
    return true;
}

static void judge_found(const sicp_event *event, const sicp_pairing *match, const sicp_decoding *decoding,
                        bool follows_junk)
{
    sicp_conversation *conversation = sicp_conversation_of(event->stream);
    const sicp_frame *reply = &event->frame;
    bool is_sound = reply->shape == SICP_SHAPE_GOOD;

    if (is_sound && match->request && match->request->awaits_reply_to_decide)
        decide_by_reply(match->request, reply, decoding);
    if (!is_sound)
        sicp_content_judge_damage(event);
    else if (!decoding->is_clean)
        sicp_content_judge(event, false);
    if (is_sound && decoding->all_refuse)
        judge_refusal(conversation, reply, match->request, follows_junk);
    if (is_sound && reply->kind == SICP_KIND_ALERT)
        sicp_report(conversation, reply, SICP_FINDING_ALERT, SICP_BLAME_DISPLAY, (sicp_evidence){0});
    if (match->request)
        judge_paired(conversation, event, match->request);
    else if (sicp_is_timed(conversation) && !match->answers_junk)
        judge_unpaired(conversation, event);
}

void sicp_reply_judge(sicp_frame_context *context, sicp_event *event, sicp_display *display)
{
    sicp_conversation *conversation = sicp_conversation_of(event->stream);
    sicp_frame *reply = &event->frame;
    bool is_sound = reply->shape == SICP_SHAPE_GOOD;
    bool is_telling = is_sound && !event->is_fragment;
    sicp_decoding decoding;

    if (is_telling)
        hear(conversation, display, reply);

    sicp_pairing match = find_match(conversation, reply);
    sicp_request *stripped = is_sound && !match.request && !sicp_pairing_is_blind(conversation, reply) &&
                                     !(sicp_doubts_at(conversation, reply->time) & SICP_DOUBT_TIMES)
                                 ? find_stripped(conversation, reply)
                                 : NULL;
    if (stripped) {
        sicp_context_make_junk(conversation, reply, SICP_SHAPE_CHANGED);
        reply->change = sicp_change_of_seven_bits();
        judge_as_changed(context, event, display,
                         &(sicp_pairing){stripped, .is_in_time = true, .is_expected = true});
        return;
    }
    if (!match.is_expected && sicp_copy_is_for_another(conversation, reply, match.request != NULL)) {
        sicp_context_decode(context, event, &decoding);
        sicp_context_hand_over(context, conversation, reply);
        return;
    }

    bool follows_junk = sicp_is_timed(conversation) ? sicp_pairing_follows_junk(conversation, reply)
                                                    : conversation->junk.is_unanswered;
    /* A reply to a request from before a damaged one leaves that one to be answered. */
    conversation->junk.is_unanswered &= conversation->junk.is_frame_sized && match.request &&
                                        match.request->frame.time < conversation->junk.time;
    conversation->has_replies = true;
    sicp_gate_stop_awaiting(conversation);
    /* A status does not say what it answers, so a late one may belong to a request that is yet to be read. */
    if (match.request && !match.is_in_time && conversation->stream.medium == SICP_MEDIUM_SERIAL &&
        sicp_frame_has_status_code(reply))
        sicp_disturb(conversation, SICP_DISTURBANCE_CLOSE_CALL, reply->time - conversation->stream.tolerance,
                     reply->time + conversation->stream.tolerance);
    if (match.request)
        join(conversation, reply, match.request);
    if (is_telling)
        learn_dialect(display, reply, &match);
    sicp_context_decode(context, event, &decoding);
    if (is_telling)
        learn_state(context, event, display, match.request, &decoding);
    sicp_context_hand_over(context, conversation, reply);
    judge_found(event, &match, &decoding, follows_junk);
    if (G_UNLIKELY(!match.request || match.request->doubts || sicp_doubts_at(conversation, reply->time)))
        sicp_interruption_reply(conversation, reply, match.request, is_sound && !decoding.all_refuse);
    if (match.request)
        settle(match.request, reply, display);
    else if (reply->id < 0)
        sicp_interruption_junk(conversation, reply, event->is_fragment);
}
