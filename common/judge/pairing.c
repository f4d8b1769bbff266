#include "common/judge/pairing.h"

/* From best to worst. Between equals the oldest wins in the first two ranks, and the newest in the rest. */
typedef enum {
    RANK_IN_TIME,
    RANK_GIVEN_UP,  /* in time only by the tolerance, or perhaps answered already */
    RANK_UNLIKELY,  /* in time, but the request needs no such reply */
    RANK_FORBIDDEN, /* the last request, in time, but it went to others too */
    RANK_LATE,
    RANK_OTHER_KIND, /* in time, but a Get's reply to a Set, or a Set's to a Get */
    RANK_GARBLED,    /* in time, and damage may explain why the two differ */
    RANK_SUPERSEDED, /* a broadcast, in time, that other requests have followed */
    RANK_NONE,
} rank;

bool sicp_pairing_is_unasked(const sicp_frame *reply)
{
    return reply->message.kind == SICP_FORM_ALERT || reply->message.kind == SICP_FORM_NOTICE;
}

/* Whether the reply's code is one that the request's command says it is answered with. Where the forms of a
 * family carry such codes, any may answer a command that the tables lack. */
static bool bears_answer(const sicp_frame *request, const sicp_frame *reply)
{
    const sicp_key_uses *uses = sicp_dialect_uses(sicp_catalog_first(request->catalog, request->shown_in),
                                                  request->message.key, SICP_DIRECTION_REQUEST);
    const sicp_command *command = request->kind == SICP_KIND_GET ? uses->get : uses->set;

    if (!command)
        return request->layout->family && request->layout->family == reply->layout->family;
    return sicp_key_starts_with(command->answer, sicp_frame_code(reply));
}

/* A reply's code may be the end of its request's, and a reply with no code may answer anything. */
G_GNUC_NO_INLINE static bool has_other_matching_code(const sicp_frame *request, const sicp_frame *reply)
{
    unsigned size = reply->message.code_size;
    unsigned whole = request->message.code_size;

    if (!size || sicp_frame_names_command(reply))
        return !size || (whole && request->shown_in && bears_answer(request, reply));
    for (unsigned i = 0; i < size; i++) {
        if (whole < size ||
            sicp_key_byte(reply->message.key, i) != sicp_key_byte(request->message.key, whole - size + i))
            return false;
    }
    return true;
}

static bool codes_match(const sicp_frame *request, const sicp_frame *reply)
{
    return sicp_frame_code(request) == sicp_frame_code(reply) || reply->shape != SICP_SHAPE_GOOD ||
           sicp_frame_has_status_code(reply) || has_other_matching_code(request, reply);
}

/* A wildcard stands for any ID. So does a broadcast address in a reply, where displays answer those. */
static bool ids_match(const sicp_frame *request, const sicp_frame *reply)
{
    return request->id == reply->id || request->message.address == SICP_ADDRESS_ANY ||
           reply->message.address == SICP_ADDRESS_ANY ||
           (reply->message.address == SICP_ADDRESS_ALL && sicp_frame_framing(reply)->answers_broadcasts);
}

static bool are_of_one_maker(const sicp_frame *request, const sicp_frame *reply)
{
    return request->catalog->kin[sicp_frame_framing(request)->index] &
           sicp_framing_bit(sicp_frame_framing(reply));
}

bool sicp_pairing_matches(const sicp_frame *request, const sicp_frame *reply)
{
    return (ids_match(request, reply) || sicp_frame_is_to_many(request)) && codes_match(request, reply);
}

/* Where the form tells a report from an ACK, the code may not tell a Get from a Set. */
static bool kinds_clash(const sicp_frame *request, const sicp_frame *reply)
{
    if (request->kind == SICP_KIND_SET)
        return reply->message.kind == SICP_FORM_REPORT;
    return request->kind == SICP_KIND_GET && reply->message.kind == SICP_FORM_ACK &&
           !reply->layout->code.size;
}

/* Sub-commands share a code, and a reply that accepts one repeats it. */
static bool sub_commands_clash(const sicp_frame *request, const sicp_frame *reply)
{
    if (sicp_frame_framing(reply)->status_code != SICP_NO_BYTE || !request->shown_in ||
        sicp_frame_code(request) != sicp_frame_code(reply) || sicp_frame_is_refusal(reply))
        return false;

    const sicp_dialect_table *dialect = sicp_catalog_first(request->catalog, request->shown_in);
    sicp_command_key key = sicp_dialect_uses(dialect, request->message.key, SICP_DIRECTION_REQUEST)->key;
    return key && sicp_key_size(reply->message.key) >= sicp_key_size(key) &&
           !sicp_key_starts_with(reply->message.key, key);
}

/* A display that has no status for a damaged request most likely ignores one. */
static bool may_be_ignored(const sicp_frame *request, const sicp_frame *reply)
{
    if (request->shape == SICP_SHAPE_TRUNCATED && !sicp_frame_is_refusal(reply))
        return true;
    return request->shape != SICP_SHAPE_GOOD &&
           sicp_frame_framing(request)->statuses.bad_trailer == SICP_NO_BYTE;
}

static rank rank_after_answer(const sicp_request *request, const sicp_frame *reply, bool is_in_time)
{
    bool is_sound = reply->shape == SICP_SHAPE_GOOD;
    bool is_its_report = is_sound && sicp_frame_code(reply) == sicp_frame_code(&request->frame) &&
                         reply->message.kind != SICP_FORM_ACK;

    if (!request->is_acknowledged)
        return is_in_time && is_sound ? RANK_UNLIKELY : RANK_NONE;
    if (is_its_report && is_in_time)
        return request->doubts & SICP_DOUBT_LATER_REQUEST ? RANK_UNLIKELY : RANK_IN_TIME;
    if (is_its_report)
        return RANK_LATE;
    return is_in_time && (!is_sound || sicp_frame_is_refusal(reply)) ? RANK_UNLIKELY : RANK_NONE;
}

static rank rank_other_id(const sicp_conversation *conversation, const sicp_request *request,
                          const sicp_frame *reply)
{
    const sicp_frame *asked = &request->frame;
    const sicp_display *display = reply->display;
    bool answers_any = display && reply->candidates & reply->catalog->answering_any_id;

    if (sicp_pairing_is_to_others(request, reply) && codes_match(asked, reply)) {
        if (display && display->answered_broadcast == asked->number)
            return RANK_NONE;
        if (answers_any)
            return RANK_IN_TIME;
        if (request->expectation == SICP_ANSWER_OF_ANY)
            return RANK_UNLIKELY;
        return request == conversation->requests->previous ? RANK_FORBIDDEN : RANK_SUPERSEDED;
    }
    if (request->is_answered)
        return RANK_NONE;
    if (answers_any && sicp_frame_is_refusal(reply) && codes_match(asked, reply))
        return RANK_UNLIKELY;
    return asked->shape != SICP_SHAPE_GOOD || reply->shape != SICP_SHAPE_GOOD ? RANK_GARBLED : RANK_NONE;
}

/* A display that may keep silent, and has been heard, does not. */
static bool is_likely_answered(const sicp_request *request)
{
    return request->frame.awaits_reply ||
           (request->expectation == SICP_ANSWER_OPTIONAL && request->frame.display->heard);
}

static rank rank_of(const sicp_conversation *conversation, const sicp_request *request,
                    const sicp_frame *reply)
{
    const sicp_frame *asked = &request->frame;
    bool is_in_time = reply->time <= request->deadline;
    bool has_its_id = ids_match(asked, reply) || request->other_id == reply->id;

    if (!are_of_one_maker(asked, reply) ||
        (!is_in_time && reply->time - sicp_request_start(request) > request->open_time))
        return RANK_NONE;
    if (sicp_frame_is_to_many(asked) || !has_its_id || !codes_match(asked, reply)) {
        rank ranked = rank_other_id(conversation, request, reply);

        if (is_in_time)
            return ranked;
        bool is_allowed =
            ranked == RANK_IN_TIME || (ranked == RANK_UNLIKELY && request->expectation == SICP_ANSWER_OF_ANY);
        return is_allowed && !request->is_answered ? RANK_LATE : RANK_NONE;
    }
    if (!request->is_answered && is_in_time && kinds_clash(asked, reply))
        return RANK_OTHER_KIND;
    if (request->is_answered)
        return rank_after_answer(request, reply, is_in_time);
    if (!is_in_time)
        return RANK_LATE;
    if (request->is_garbled || sub_commands_clash(asked, reply) ||
        (request != conversation->requests->previous &&
         (!is_likely_answered(request) || sicp_doubts_at(conversation, asked->time) & SICP_DOUBT_ORDER)) ||
        may_be_ignored(asked, reply))
        return RANK_UNLIKELY;
    /* The tolerance excuses lateness. It must not take the answer from a request sent after the limit. */
    return request->doubts & SICP_DOUBT_RIVAL ||
                   (sicp_is_timed(conversation) &&
                    reply->time - sicp_request_start(request) > request->reply_time)
               ? RANK_GIVEN_UP
               : RANK_IN_TIME;
}

bool sicp_pairing_is_blind(const sicp_conversation *conversation, const sicp_frame *reply)
{
    return sicp_doubts_at(conversation, reply->time) & SICP_DOUBT_REQUEST ||
           reply->time <= conversation->requests->store->forgetful_until;
}

bool sicp_pairing_follows_junk(const sicp_conversation *conversation, const sicp_frame *reply)
{
    return sicp_is_timed(conversation) &&
           reply->time - conversation->junk.time <= sicp_deadline(&conversation->stream);
}

/* A display may refuse any junk, and junk as long as a request may have reached it unharmed. */
static bool may_answer_junk(const sicp_conversation *conversation, const sicp_frame *reply)
{
    return sicp_pairing_follows_junk(conversation, reply) &&
           (sicp_frame_is_refusal(reply) || conversation->junk.is_frame_sized);
}

/* Any later, and the controller may have given up and sent a request that has yet to be delivered. */
static bool is_prompt_after_junk(const sicp_conversation *conversation, const sicp_frame *reply)
{
    return conversation->junk.is_unanswered &&
           reply->time - conversation->junk.time <
               sicp_required_wait(&conversation->stream) - conversation->stream.tolerance;
}

sicp_pairing sicp_pairing_find(const sicp_conversation *conversation, const sicp_frame *reply)
{
    bool is_timed = sicp_is_timed(conversation);
    sicp_request *best = NULL;
    rank best_rank = RANK_NONE;
    unsigned possible = 0;
    sicp_request *request;

    if (sicp_pairing_is_unasked(reply))
        return (sicp_pairing){0};
    SICP_FOREACH_REQUEST (request, conversation) {
        rank ranked = rank_of(conversation, request, reply);

        if (ranked == RANK_NONE)
            continue;
        possible++;
        if (sicp_reply_may_be_missing(request))
            ranked = MAX(ranked, RANK_UNLIKELY);
        if (ranked < best_rank || (ranked == best_rank && (ranked > RANK_GIVEN_UP || !is_timed))) {
            best = request;
            best_rank = ranked;
        }
    }
    if (best_rank <= RANK_GIVEN_UP)
        return (sicp_pairing){best, .is_in_time = true, .is_certain = possible == 1, .is_expected = true};
    if ((!best || conversation->junk.is_unanswered) && may_answer_junk(conversation, reply))
        return (sicp_pairing){.is_expected = is_prompt_after_junk(conversation, reply), .answers_junk = true};
    return (sicp_pairing){best, best && best_rank != RANK_LATE,
                          possible == 1 && best_rank <= RANK_OTHER_KIND};
}
