#include "common/framing/damage.h"

#include "common/framing/sure.h"
#include "common/framing/weak.h"

/* The thing at the front of a window, and the layout that it comes closest to. */
typedef struct {
    const sicp_window *window;
    const sicp_scan_context *context;
    const sicp_layout *layout;
    sicp_framings weak; /* whose good frames end it, beside the sure ones */
} suspect;

static sicp_answer frame_starts_at(const suspect *self, size_t at)
{
    const sicp_window rest = sicp_window_from(self->window, at);
    sicp_answer starts = sicp_sure_starts_at(self->window, at, self->context);
    sicp_scan_context amid_junk = *self->context;

    if (starts != SICP_NO || !self->weak)
        return starts;
    amid_junk.after_stray = true;
    return sicp_weak_find(&rest, &amid_junk, self->weak, &(sicp_token){0});
}

/* Finds where it must stop: at the next frame or at silence, no later than `last`. */
static sicp_answer find_stop(const suspect *self, size_t first, size_t last, size_t *stop)
{
    for (*stop = first; *stop <= last; ++*stop) {
        if (*stop >= self->window->length) {
            *stop = self->window->length;
            return self->window->closed ? SICP_YES : SICP_NOT_YET;
        }

        sicp_answer starts = frame_starts_at(self, *stop);
        if (starts != SICP_NO)
            return starts;
    }
    *stop = last;
    return SICP_NO;
}

/* The sender of a wrong length may have summed either that or the right one. The second guess is made only
 * where a delimiter bears it out, or little else can show that the frame is one. */
static bool fits_with_right_length(const sicp_layout *layout, const uint8_t *bytes, size_t size)
{
    uint8_t mended[SICP_SCAN_WINDOW];

    if (!(layout->is_weak || layout->has_delimiter) || !layout->algorithm || size < layout->uncounted)
        return false;
    memcpy(mended, bytes, size);
    return sicp_slot_write(layout->framing, &layout->length, (unsigned)(size - layout->uncounted), mended) &&
           sicp_layout_tail_fits(layout, mended, size);
}

/* Without a header or a checksum, a delimiter is all that ends a frame, so the first one counts. */
static size_t find_other_end(const suspect *self, size_t stop)
{
    const sicp_layout *layout = self->layout;
    const sicp_window *window = self->window;

    for (size_t end = (size_t)layout->head_size + layout->tail_size; end <= stop; end++) {
        bool is_boundary = end == window->length || sicp_link_is_header(self->context, window->bytes[end]) ||
                           (!layout->has_header && (end == stop || !layout->algorithm));

        if (is_boundary && (sicp_layout_tail_fits(layout, window->bytes, end) ||
                            fits_with_right_length(layout, window->bytes, end)))
            return end;
    }
    return 0;
}

/* A frame whose length counts rightly, but is over the limit. */
static sicp_answer find_too_long(const suspect *self, size_t *size)
{
    const sicp_layout *layout = self->layout;
    size_t stop;

    if (!layout->length.size)
        return SICP_NO;
    if (!sicp_layout_knows_size(layout, self->window->length))
        return sicp_too_few_bytes(self->window);
    *size = sicp_layout_counted_size(layout, self->window->bytes);
    if (*size <= layout->max_size || *size > UINT8_MAX)
        return SICP_NO;

    sicp_answer stops = find_stop(self, 2, *size - 1, &stop);
    if (stops != SICP_NO)
        return stops == SICP_YES ? SICP_NO : SICP_NOT_YET;
    return sicp_layout_tail_fits(layout, self->window->bytes, *size) ? SICP_YES : SICP_NO;
}

/* For a form without a length. A line ending, or the delimiter after a wrong checksum, shows its end. */
static sicp_token end_at_delimiter(const suspect *self, size_t stop)
{
    const sicp_layout *layout = self->layout;
    const uint8_t *bytes = self->window->bytes;

    for (size_t end = layout->min_size; end <= MIN(stop, layout->max_size); end++) {
        const sicp_slot *wrong = sicp_layout_wrong_tail(layout, bytes, end);
        bool ends_line = bytes[end - 1] == '\n' || bytes[end - 1] == '\r';

        if (wrong &&
            (wrong == &layout->checksum || (ends_line && layout->data_spelling != SICP_SPELT_BINARY)))
            return (sicp_token){SICP_SHAPE_BAD_TRAILER, end, layout};
    }
    if (stop >= layout->max_size)
        return SICP_STRAY_BYTE;

    /* Noise after the cut is no part of text. */
    size_t end = MIN(stop, layout->head_size);
    while (end < stop && (layout->data_spelling == SICP_SPELT_BINARY || g_ascii_isprint(bytes[end])))
        end++;
    return (sicp_token){SICP_SHAPE_TRUNCATED, end, layout};
}

static sicp_token end_by_length(const suspect *self, size_t stop)
{
    const sicp_layout *layout = self->layout;
    size_t end = layout->length.size ? find_other_end(self, stop) : 0;
    size_t declared = sicp_layout_declared_size(layout, self->window->bytes);

    if (end && end != declared)
        return (sicp_token){SICP_SHAPE_BAD_LENGTH, end, layout};
    if (!declared)
        return stop < layout->convincing ? SICP_STRAY_BYTE
                                         : (sicp_token){SICP_SHAPE_BAD_LENGTH, stop, layout};
    if (stop < declared)
        return (sicp_token){SICP_SHAPE_TRUNCATED, stop, layout};
    /* Text with a byte that text cannot hold fails to match, and yet has the right tail. */
    return sicp_layout_tail_fits(layout, self->window->bytes, declared)
               ? SICP_STRAY_BYTE
               : (sicp_token){SICP_SHAPE_BAD_TRAILER, declared, layout};
}

/* `is_doubted` asks for more than a header. */
static sicp_token delimit(const suspect *self, bool is_doubted)
{
    const sicp_layout *layout = self->layout;
    const sicp_window *window = self->window;
    const sicp_byte_check *failed = sicp_layout_failed_check(layout, window->bytes, window->length);
    size_t wrong = failed ? failed->at : 0;
    bool has_head = !failed && window->length >= layout->proof_size;
    size_t stop;

    /* Noise is full of header bytes, so amid noise it takes two more fixed bytes to make a frame. */
    if (failed && wrong < layout->convincing && is_doubted)
        return SICP_STRAY_BYTE;
    if (!failed && !has_head && !window->closed)
        return SICP_NEED_MORE;

    sicp_answer too_long = has_head ? find_too_long(self, &stop) : SICP_NO;
    if (too_long != SICP_NO)
        return too_long == SICP_YES ? (sicp_token){SICP_SHAPE_BAD_LENGTH, stop, layout} : SICP_NEED_MORE;

    /* An A6 request to monitor 33 holds what looks like a reply from its second byte on, and a form without a
     * header may hold a shorter one anywhere in its head. */
    size_t first = !has_head ? 1 : layout->has_header ? 2 : layout->proof_size;
    sicp_answer stops = find_stop(self, first, failed ? wrong : layout->framing->longest_frame, &stop);
    if (stops == SICP_NOT_YET)
        return SICP_NEED_MORE;
    if ((failed && stops == SICP_NO) || (is_doubted && stop < layout->convincing))
        return SICP_STRAY_BYTE;
    if (!layout->length.size && layout->min_size != layout->max_size)
        return end_at_delimiter(self, stop);
    return sicp_layout_knows_size(layout, stop) ? end_by_length(self, stop)
                                                : (sicp_token){SICP_SHAPE_TRUNCATED, stop, layout};
}

/* On a link that is not known to use it, a weak form needs a whole head with a code that the tables have.
 * Text imitates the start of a frame too easily even so, unless the port speaks for it. */
static sicp_answer may_be_damaged(const suspect *self)
{
    const sicp_scan_context *context = self->context;
    const sicp_layout *layout = self->layout;
    const sicp_window *window = self->window;

    if (context->spoken || context->seen || context->after_stray || context->after_gap ||
        sicp_layout_failed_check(layout, window->bytes, window->length) ||
        layout->kind == SICP_FORM_FOREIGN ||
        (!layout->has_header && !(context->of_port & sicp_framing_bit(layout->framing))))
        return SICP_NO;
    if (window->length < layout->head_size)
        return sicp_too_few_bytes(window);
    return sicp_layout_listing(context->catalog, layout, window->bytes, layout->head_size,
                               layout->min_size) == SICP_NOT_LISTED
               ? SICP_NO
               : SICP_YES;
}

sicp_answer sicp_damage_find(const sicp_window *window, const sicp_scan_context *context, sicp_token *token)
{
    const sicp_catalog *catalog = context->catalog;
    sicp_framings generic = ~catalog->framings_with_finder;
    sicp_framings own = sicp_link_own_framings(context);
    sicp_framings likely = sicp_link_likely_framings(context);
    const sicp_layout *layout =
        sicp_closest_layout(context, generic & (own ? likely : ~own), false, window->bytes, window->length);

    if (!layout || layout->kind == SICP_FORM_FOREIGN || layout->kind == SICP_FORM_ENCRYPTION)
        return SICP_NO;

    sicp_framings framing = sicp_framing_bit(layout->framing);
    const suspect self = {window, context, layout, generic & catalog->weak_framings & (own | framing)};
    sicp_answer is_possible = layout->is_weak && !(own & framing) ? may_be_damaged(&self) : SICP_YES;
    if (is_possible != SICP_YES)
        return is_possible;
    *token = delimit(&self, context->after_stray || !layout->has_header || !(likely & framing) ||
                                sicp_link_speaks_otherwise(context, layout->framing));
    return token->length ? SICP_YES : SICP_NOT_YET;
}
