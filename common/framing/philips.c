/* One run of noise in 256 has the right XOR, and so has a repeated frame that is read out of step. So this
 * framing is found with the help of the command tables. A frame is
 *
 *     sound    if its size is legal and it XORs to zero
 *     good     if, as well, its code is in the table
 *     fitting  if, as well, the table lists its size of data
 */
#include "common/framing/philips.h"

#include "common/framing/sure.h"

enum {
    MIN_SIZE = 4,
    MAX_SIZE = 41,          /* the vendor says 40, but its own 36-character labels need 41 */
    LAST_SURE_GROUP = 0x0E, /* no command has a code up to this */
    STATUS_CODE = 0x00,
    ACK = 0x06,
    NACK = 0x15,
    NAV = 0x18,
};

/* Among the framing's layouts, a form's request is at one of these plus SICP_DIRECTION_REQUEST, and its reply
 * likewise. */
enum {
    GROUPED = 0,
    GROUPLESS = 2,
};

/* The bytes of a frame of `size`, of which `length` have come. */
typedef struct {
    const sicp_catalog *catalog;
    const sicp_framing *framing;
    const uint8_t *bytes;
    size_t length;
    size_t size;
} candidate;

typedef enum {
    UNKNOWN,
    KNOWN,
    FITS,
} standing;

static bool is_size(size_t size)
{
    return size >= MIN_SIZE && size <= MAX_SIZE;
}

/* Whether the size and the third byte allow the form. */
static bool allows(const candidate *frame, const sicp_layout *layout)
{
    bool is_groupless_status =
        layout->direction == SICP_DIRECTION_REPLY && frame->size == 5 && frame->bytes[2] == STATUS_CODE;

    if (frame->size == MIN_SIZE || is_groupless_status)
        return !layout->group.size;
    return layout->group.size || frame->bytes[2] > LAST_SURE_GROUP;
}

static standing standing_as(const candidate *frame, const sicp_layout *layout)
{
    static const standing standings[] = {
        [SICP_LISTED] = FITS, [SICP_LISTED_WITH_OTHER_SIZE] = KNOWN, [SICP_NOT_LISTED] = UNKNOWN};

    if (frame->length <= layout->code.at || frame->size < layout->min_size || !allows(frame, layout))
        return UNKNOWN;
    return standings[sicp_layout_listing(frame->catalog, layout, frame->bytes, frame->length, frame->size)];
}

/* Whether it stands at least that well in some form, going `direction`, which may be unknown. */
static bool reaches(const candidate *frame, sicp_direction direction, standing least)
{
    for (const sicp_layout *layout = frame->framing->layouts; layout->framing; layout++) {
        if (direction != !layout->direction && standing_as(frame, layout) >= least)
            return true;
    }
    return false;
}

/* Placing a frame: its direction, and whether it has a group byte */

static bool answers(const candidate *reply, const sicp_layout *layout, const sicp_frame *request)
{
    if (reply->length <= layout->code.at || !allows(reply, layout))
        return false;

    uint8_t code = reply->bytes[layout->code.at];
    return code == STATUS_CODE ? standing_as(reply, layout) == FITS : code == request->code;
}

static const sicp_layout *form_that_answers(const candidate *reply, const sicp_place_context *context)
{
    const sicp_layout *second_best = NULL;

    for (const sicp_frame *const *request = context->unanswered; request && *request; request++) {
        const sicp_layout *same = sicp_layout_opposite((*request)->layout);
        const sicp_layout *other = same->group.size ? same + GROUPLESS : same - GROUPLESS;

        if (answers(reply, same, *request))
            return same;
        if (!second_best && answers(reply, other, *request))
            second_best = other;
    }
    return second_best;
}

static const sicp_layout *form_of(const candidate *frame, sicp_direction direction,
                                  const sicp_place_context *context)
{
    const sicp_layout *grouped = &frame->framing->layouts[GROUPED + direction];
    const sicp_layout *groupless = &frame->framing->layouts[GROUPLESS + direction];

    if (frame->length <= groupless->code.at)
        return grouped;
    if (!allows(frame, grouped) || !allows(frame, groupless))
        return allows(frame, grouped) ? grouped : groupless;

    const sicp_layout *answering =
        direction == SICP_DIRECTION_REPLY ? form_that_answers(frame, context) : NULL;
    bool fits_grouped = standing_as(frame, grouped) == FITS;
    if (answering)
        return answering;
    if (fits_grouped != (standing_as(frame, groupless) == FITS))
        return fits_grouped ? grouped : groupless;
    if (context->last_reply)
        return context->last_reply->group.size ? grouped : groupless;
    return standing_as(frame, groupless) != UNKNOWN ? groupless : grouped;
}

/* 05 id 00 15 xor is both Get serial code, with a group, and a NACK without one. */
static bool is_groupless_nack(sicp_time time, const sicp_place_context *context)
{
    const sicp_frame *last = context->unanswered ? context->unanswered[0] : NULL;

    return last && !last->layout->group.size &&
           (time == SICP_NO_TIME || time - last->time < SICP_PROTOCOL_WAIT);
}

static bool answers_with_data(const candidate *reply, const sicp_layout *layout,
                              const sicp_place_context *context)
{
    for (const sicp_frame *const *each = context->unanswered; each && *each; each++) {
        const sicp_frame *request = *each;
        bool repeats =
            request->length == reply->length && memcmp(request->bytes, reply->bytes, reply->length) == 0;

        if (!repeats && reply->size > layout->min_size && request->code != STATUS_CODE &&
            request->code == reply->bytes[layout->code.at] &&
            (request->kind != SICP_KIND_SET || standing_as(reply, layout) == FITS))
            return true;
    }
    return false;
}

static sicp_direction direction_of(const candidate *read, sicp_time time, const sicp_place_context *context)
{
    const sicp_layout *reply = form_of(read, SICP_DIRECTION_REPLY, context);

    /* A frame that is cut short may end with its code. */
    if (read->length <= reply->code.at + (read->length < read->size && reply->group.size ? 0U : 1U))
        return SICP_DIRECTION_REQUEST;

    bool fits_request = standing_as(read, form_of(read, SICP_DIRECTION_REQUEST, context)) == FITS;
    if (read->bytes[reply->code.at] == STATUS_CODE) {
        if (!reply->group.size) {
            uint8_t status = read->bytes[reply->code.at + 1];

            return status == NACK ? is_groupless_nack(time, context) : status == ACK || status == NAV;
        }
        /* With a high group it may also be a groupless Set whose first value is 00. */
        return !fits_request || (context->last_reply && context->last_reply->group.size);
    }
    return answers_with_data(read, reply, context) || (!fits_request && standing_as(read, reply) == FITS);
}

G_STATIC_ASSERT(SICP_DIRECTION_REQUEST == false && SICP_DIRECTION_REPLY == true);

static const sicp_layout *place(const candidate *read, sicp_time time, const sicp_place_context *context)
{
    bool is_told = context->direction != SICP_DIRECTION_UNKNOWN;

    return form_of(read, is_told ? context->direction : direction_of(read, time, context), context);
}

const sicp_layout *sicp_philips_place(const sicp_frame *frame, const sicp_place_context *context)
{
    const candidate read = {context->catalog, sicp_frame_framing(frame), frame->bytes, frame->length,
                            frame->shape == SICP_SHAPE_TRUNCATED ? frame->bytes[0] : frame->length};

    return place(&read, frame->time, context);
}

/* Finding frames */

/* What is known of the link, and the framing that is being looked for. */
typedef struct {
    const sicp_scan_context *link;
    const sicp_framing *framing;
} search;

static candidate candidate_at(const sicp_window *window, size_t at, const search *context)
{
    size_t size = window->bytes[at];

    return (candidate){context->link->catalog, context->framing, window->bytes + at,
                       MIN(size, window->length - at), size};
}

static sicp_answer stands_at(const sicp_window *window, size_t at, const search *context, standing least)
{
    const candidate frame = candidate_at(window, at, context);

    if (!is_size(frame.size) ||
        (frame.length >= MIN_SIZE && !reaches(&frame, context->link->direction, least)))
        return SICP_NO;
    if (frame.length < frame.size)
        return sicp_too_few_bytes(window);
    return sicp_xor(frame.bytes, frame.size) ? SICP_NO : SICP_YES;
}

static sicp_answer found(const sicp_window *window, const search *context, sicp_shape shape, size_t length,
                         sicp_token *token)
{
    const candidate read = {context->link->catalog, context->framing, window->bytes, length,
                            shape == SICP_SHAPE_TRUNCATED ? window->bytes[0] : length};
    const sicp_place_context known = {context->link->catalog, context->link->direction};

    *token = (sicp_token){shape, length, place(&read, SICP_NO_TIME, &known),
                          .is_faultless = shape == SICP_SHAPE_GOOD};
    return SICP_YES;
}

/* On a link that is not known to be Philips, a frame must hold no other, and one that does not fit must also
 * stand clear of what follows. */
static sicp_answer find_guarded(const sicp_window *window, const search *context, standing least,
                                bool must_stand_clear)
{
    size_t size = window->bytes[0];
    sicp_answer stands = stands_at(window, 0, context, least);
    sicp_answer holds = stands == SICP_NO ? SICP_NO : sicp_sure_inside(window, 0, size, context->link);

    if (stands == SICP_NO || holds == SICP_YES)
        return SICP_NO;
    if (stands == SICP_NOT_YET || holds == SICP_NOT_YET)
        return SICP_NOT_YET;
    if (!must_stand_clear)
        return SICP_YES;
    if (window->length == size)
        return window->closed ? SICP_YES : SICP_NOT_YET;

    uint8_t next = window->bytes[size];
    return sicp_link_is_header(context->link, next) || next == '\r' || next == '\n'
               ? SICP_YES
               : stands_at(window, size, context, UNKNOWN);
}

static bool is_own_link(const search *context)
{
    return sicp_link_own_framings(context->link) & sicp_framing_bit(context->framing);
}

static bool is_status(const candidate *frame)
{
    for (const sicp_layout *layout = frame->framing->layouts; layout->framing; layout++) {
        if (layout->direction == SICP_DIRECTION_REPLY && standing_as(frame, layout) == FITS &&
            frame->bytes[layout->code.at] == STATUS_CODE)
            return true;
    }
    return false;
}

/* The end of a frame and the start of its repetition XOR to zero too, and so may any longer run. So where the
 * reader may be out of step, a frame gives way to a fitting one that starts inside it, unless it is a status,
 * which is the surest of all. If it fits too, only a status takes its place. */
static sicp_answer holds_its_ground(const sicp_window *window, const search *context)
{
    const candidate frame = candidate_at(window, 0, context);
    bool is_firm = reaches(&frame, context->link->direction, FITS);
    sicp_answer answer = SICP_YES;

    if (is_status(&frame))
        return SICP_YES;
    for (size_t at = 1; at < frame.size; at++) {
        const candidate rival = candidate_at(window, at, context);

        /* Most frames end in bytes that could be a size, and must not wait for what follows those. */
        if (rival.size != frame.size && (is_firm || at + MIN_SIZE > frame.size))
            continue;

        sicp_answer stands = stands_at(window, at, context, FITS);
        if (stands == SICP_YES && (!is_firm || is_status(&rival)))
            return SICP_NO;
        if (stands == SICP_NOT_YET)
            answer = SICP_NOT_YET;
    }
    return answer;
}

sicp_answer sicp_philips_find_good(const sicp_framing *framing, const sicp_window *window,
                                   const sicp_scan_context *link, sicp_token *token)
{
    const search *context = &(search){link, framing};
    bool is_in_step = !context->link->after_stray && !context->link->after_gap;
    sicp_answer answer;

    if (!is_size(window->bytes[0]))
        return SICP_NO;
    if (context->link->spoken & sicp_framing_bit(context->framing)) {
        answer = stands_at(window, 0, context, KNOWN);
    } else if (context->link->spoken) {
        /* A wrong driver may send any command, but noise must not pass for a display of another maker. */
        bool may_be_unknown = is_in_step && context->link->direction != SICP_DIRECTION_REPLY &&
                              !sicp_link_is_header(context->link, window->bytes[0]);

        answer = find_guarded(window, context, may_be_unknown ? UNKNOWN : FITS, true);
    } else {
        answer = find_guarded(window, context, FITS, false);
        if (answer == SICP_NO && (is_in_step || is_own_link(context)))
            answer = find_guarded(window, context, KNOWN, !is_own_link(context));
    }
    if (answer == SICP_YES && context->link->may_be_mid_frame)
        answer = holds_its_ground(window, context);
    return answer == SICP_YES ? found(window, context, SICP_SHAPE_GOOD, window->bytes[0], token) : answer;
}

/* The start of a good frame of any framing, or silence. */
static sicp_answer boundary_at(const sicp_window *window, size_t at, const search *context)
{
    if (at == window->length)
        return window->closed ? SICP_YES : SICP_NOT_YET;

    sicp_answer headed = sicp_sure_inside(window, at - 1, 2, context->link);
    sicp_answer own = headed == SICP_YES ? SICP_YES : stands_at(window, at, context, KNOWN);
    return own == SICP_NO ? headed : own;
}

/* Finds the first boundary, up to `last`. */
static sicp_answer find_boundary(const sicp_window *window, const search *context, size_t last,
                                 size_t *boundary)
{
    for (*boundary = 1; *boundary <= last; ++*boundary) {
        sicp_answer answer = boundary_at(window, *boundary, context);

        if (answer != SICP_NO)
            return answer;
    }
    return SICP_NO;
}

static bool has_wrong_size(const sicp_window *window, const search *context, size_t end)
{
    const candidate frame = {context->link->catalog, context->framing, window->bytes, end, end};
    unsigned rest = is_size(end) ? sicp_xor(window->bytes + 1, end - 1) : 0;

    return is_size(end) && end != window->bytes[0] && (rest == window->bytes[0] || rest == end) &&
           reaches(&frame, context->link->direction, FITS);
}

/* A driver that stops at the first 00 sends just a size and an ID. */
static bool is_stub(const uint8_t *bytes, size_t length, const search *context)
{
    return (length == 2 || length == 3) && is_size(bytes[0]) && !(bytes[0] == '\r' && bytes[1] == '\n') &&
           context->link->answering && sicp_byte_set_has(context->link->answering, bytes[1]);
}

sicp_answer sicp_philips_find_flawed(const sicp_framing *framing, const sicp_window *window,
                                     const sicp_scan_context *link, sicp_token *token)
{
    const search *context = &(search){link, framing};
    size_t size = window->bytes[0];
    size_t end;

    if (!is_own_link(context) || context->link->after_stray || context->link->after_gap)
        return SICP_NO;

    sicp_answer is_sound = stands_at(window, 0, context, UNKNOWN);
    sicp_answer ends = find_boundary(window, context, is_sound == SICP_YES ? size - 1 : MAX_SIZE, &end);
    if (ends == SICP_NOT_YET)
        return SICP_NOT_YET;
    if (is_sound == SICP_YES && ends == SICP_NO)
        return found(window, context, SICP_SHAPE_GOOD, size, token);
    if (ends == SICP_YES && has_wrong_size(window, context, end))
        return found(window, context, SICP_SHAPE_BAD_LENGTH, end, token);

    const candidate frame = {context->link->catalog, context->framing, window->bytes, MIN(end, size), size};
    if (is_size(size) && reaches(&frame, context->link->direction, FITS))
        return found(window, context, end < size ? SICP_SHAPE_TRUNCATED : SICP_SHAPE_BAD_TRAILER,
                     frame.length, token);
    return is_stub(window->bytes, end, context) ? found(window, context, SICP_SHAPE_TRUNCATED, end, token)
                                                : SICP_NO;
}
