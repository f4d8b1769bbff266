/* The messages for bytes that are not a sound frame of the link. */
#include "common/decode/mend.h"
#include "common/decode/reading.h"
#include "common/decode/secret.h"
#include "common/explain/message.h"
#include "common/explain/summary.h"
#include "common/framing/change.h"
#include "common/framing/scan.h"

static void add_sentence(sicp_text *text, const char *sentence)
{
    if (sentence) {
        sicp_text_add_char(text, ' ');
        sicp_text_add(text, sentence);
    }
}

/* Whether the checksum would be right if the byte at `at` had this value. */
static bool fits_with(const sicp_frame *frame, size_t at, uint8_t value, uint8_t *bytes)
{
    memcpy(bytes, frame->bytes, frame->length);
    bytes[at] = value;
    return sicp_layout_tail_fits(frame->layout, bytes, frame->length);
}

static bool fits_first_id(const sicp_frame *frame)
{
    const sicp_layout *layout = frame->layout;
    uint8_t bytes[SICP_SCAN_WINDOW];

    memcpy(bytes, frame->bytes, frame->length);
    return layout->id.size && sicp_slot_write(layout->framing, &layout->id, 1, bytes) &&
           sicp_layout_tail_fits(layout, bytes, frame->length);
}

/* Whether the checksum would be right with another of the values that the command takes. */
static bool fits_other_value(const sicp_frame *frame)
{
    const sicp_extent data = sicp_frame_data_extent(frame);
    uint8_t bytes[SICP_SCAN_WINDOW];
    sicp_consensus consensus;
    unsigned value = 0;

    if (frame->direction != SICP_DIRECTION_REQUEST || !data.length)
        return false;
    while (value <= UINT8_MAX && !fits_with(frame, data.offset + data.length - 1U, (uint8_t)value, bytes))
        value++;

    sicp_frame other = *frame;
    other.bytes = bytes;
    sicp_frame_parse(&other, frame->layout);
    sicp_read_all(frame->candidates, &other, &consensus);

    const sicp_data *read = &consensus.best.data;
    return value <= UINT8_MAX && sicp_reading_is_clean(&consensus.best) && read->count == 1 &&
           read->values[0].length == data.length && !read->values[0].param->ranges &&
           read->values[0].param->choices;
}

/* A sender that has the rule wrong most often starts at the wrong byte, or uses another kind of checksum. */
static bool add_other_rule(sicp_text *text, const sicp_frame *frame, unsigned seen)
{
    const sicp_layout *layout = frame->layout;
    size_t from = sicp_place_in(layout->checksum_from, frame->length);
    size_t to = sicp_place_in(layout->checksum_to, frame->length);
    size_t other_from = from ? 0 : 1;
    const sicp_checksum_rule *other;

    if (other_from < to && seen == layout->algorithm->compute(frame->bytes + other_from, to - other_from)) {
        sicp_text_add_format(text,
                             from ? " The checksum includes the %s, which it must leave out."
                                  : " The checksum leaves out the %s byte, which it must cover.",
                             layout->has_header ? "header" : "size");
        return true;
    }
    /* The first two are the usual ones; the more that were tried, the more often one would fit by chance. */
    for (unsigned i = 0; i < 2 && (other = sicp_checksum_rule_at(i)); i++) {
        if (seen == other->compute(frame->bytes + from, to - from)) {
            sicp_text_add_format(text, " The checksum is the %s of the bytes; it must be their %s.",
                                 other->title, layout->algorithm->title);
            return true;
        }
    }
    return false;
}

/* "ends in BB, should be B8." The checksum of a secret is as good as the secret, so it is not given. */
static void add_wrong_tail(sicp_text *text, const sicp_frame *frame)
{
    const sicp_layout *layout = frame->layout;
    size_t from = frame->length - layout->tail_size;
    size_t count = layout->tail_size;
    uint8_t right[SICP_MAX_TAIL];

    sicp_layout_right_tail(layout, frame->bytes, frame->length, right);
    sicp_summary_add(text, frame);
    if (sicp_extent_touches(sicp_frame_masked(frame), from, layout->tail_size)) {
        sicp_field_id field;
        const sicp_extent wrong = sicp_frame_wrong_tail(frame, &field);

        if (field == SICP_FIELD_CHECKSUM) {
            sicp_text_add(text, " has a wrong checksum.");
            return;
        }
        from = wrong.offset;
        count = wrong.length;
    }
    sicp_text_add(text, " ends in ");
    sicp_summary_add_bytes(text, frame, from, count);
    sicp_text_add(text, ", should be ");
    sicp_text_add_hex(text, right + (from + layout->tail_size - frame->length), count);
    sicp_text_add_char(text, '.');
}

static void explain_checksum(sicp_text *text, const sicp_finding *finding)
{
    const sicp_frame *frame = finding->frame;
    const sicp_layout *layout = frame->layout;
    unsigned seen =
        (unsigned)sicp_slot_read(&layout->checksum, frame->bytes + frame->length - layout->tail_size);
    unsigned difference = seen ^ sicp_layout_checksum(layout, frame->bytes, frame->length);

    add_wrong_tail(text, frame);
    sicp_summary_add_mended(text, finding);
    if (finding->evidence->cause == SICP_CAUSE_LINE_ERROR || add_other_rule(text, frame, seen))
        return;
    if (fits_first_id(frame))
        sicp_text_add(text, " It fits monitor ID 1: the ID was probably changed and the checksum was not.");
    else if (finding->evidence->is_serial && !(difference & (difference - 1)))
        sicp_text_add(text, " Only one bit is off, which noise on the line can cause too.");
    else if (fits_other_value(frame))
        sicp_text_add(text,
                      " It fits another value: the value was probably changed and the checksum was not.");
}

/* What is left of a frame that was cut at a 0D can end like a whole one: always where that is the delimiter,
 * and otherwise when the bytes before it happen to XOR to 0D, as they do when monitor 1 is set to HDMI. */
static bool looks_cut_at_cr(const sicp_frame *frame)
{
    sicp_consensus consensus;

    sicp_read_all(frame->candidates, frame, &consensus);
    return frame->bytes[frame->length - 1] == '\r' && frame->layout->data_spelling == SICP_SPELT_BINARY &&
           consensus.best.data.size < consensus.best.data.min_size &&
           frame->length < sicp_frame_declared_size(frame);
}

/* Why a length may be `seen` in a frame whose right one is `right`. */
static const char *guess_at_length(const sicp_layout *layout, unsigned seen, unsigned right)
{
    const sicp_advice *advice = &layout->framing->advice;

    if (seen == right + 1 && advice->length_too_high)
        return advice->length_too_high;
    if (layout->has_header && seen == right + layout->uncounted)
        return "It counts the whole frame, but must leave out the header.";
    if (right >= 10 && seen == right / 10 * 16 + right % 10 && layout->length.spelling != SICP_SPELT_DECIMAL)
        return "The size was written in decimal; it must be hex.";
    return seen < right && seen + 3 >= right ? advice->length_too_low : NULL;
}

static void explain_length(sicp_text *text, const sicp_frame *frame)
{
    const sicp_layout *layout = frame->layout;
    unsigned bias = layout->length.bias;
    unsigned seen = (unsigned)sicp_slot_read(&layout->length, frame->bytes);
    unsigned right = (unsigned)frame->length - layout->uncounted;
    bool is_too_long = frame->length > layout->max_size;

    sicp_summary_add(text, frame);
    sicp_text_add_format(text, layout->length.size == 1 ? " has length byte %02X" : " has length %02X",
                         (seen + bias) & (bias ? 0xFF : 0xFFFF));
    if (!sicp_frame_has_tail(frame) || (!is_too_long && seen == right)) {
        sicp_text_add(text, ", which no frame can have.");
    } else if (is_too_long) {
        sicp_text_add_format(text,
                             ", over the limit of %02X: a label or any other data has at most %d bytes.",
                             (unsigned)(layout->max_size - layout->uncounted) + bias,
                             layout->max_size - layout->head_size - layout->tail_size);
    } else {
        sicp_text_add_format(text, ", should be %02X.", right + bias);
        add_sentence(text,
                     looks_cut_at_cr(frame)
                         ? "More likely it was cut at a 0D, which the sender treats as the end of a line."
                         : guess_at_length(layout, seen, right));
    }
}

static void explain_delimiter(sicp_text *text, const sicp_frame *frame)
{
    const sicp_layout *layout = frame->layout;

    add_wrong_tail(text, frame);
    if (frame->bytes[frame->length - 1] == '\n' && layout->tail[layout->tail_size - 1] == '\r')
        sicp_text_add(text, " The line ending is LF; it must be CR.");
}

/* Where its first 00 is likely to be, or 0 if it has no fixed place for one. */
static size_t first_zero_of(const sicp_layout *layout)
{
    for (const sicp_byte_check *check = layout->checks; check < layout->checks + layout->check_count;
         check++) {
        if (check->demand <= SICP_DEMAND_FIXED && !check->value)
            return check->at;
    }
    return layout->group.at;
}

static void explain_truncated(sicp_text *text, const sicp_frame *frame)
{
    const sicp_layout *layout = frame->layout;
    size_t first_zero = first_zero_of(layout);
    size_t declared = sicp_frame_declared_size(frame);
    uint8_t last = frame->bytes[frame->length - 1];
    bool lacks_tail = declared ? frame->length + (size_t)layout->tail_size >= declared
                               : !layout->length.size && sicp_frame_data_size(frame);

    if (frame->code < 0)
        sicp_text_add(text, frame->direction == SICP_DIRECTION_REQUEST ? "A request" : "A reply");
    else
        sicp_summary_add(text, frame);
    sicp_text_add(text, " stops after ");
    sicp_text_add_count(text, frame->length, "byte");
    if (declared)
        sicp_text_add_format(text, " of %u", (unsigned)declared);
    sicp_text_add_char(text, '.');
    if (first_zero && (frame->length == first_zero || (frame->length == first_zero + 1 && !last)))
        sicp_text_add(text, " It was cut at the first 00: the sender probably treats it as a string.");
    else if (last == '\r' && !sicp_extent_touches(sicp_frame_masked(frame), frame->length - 1U, 1))
        sicp_text_add(text, " It was cut at a 0D: the sender probably treats that as the end of a line.");
    else if (lacks_tail && layout->algorithm &&
             frame->length + (size_t)layout->tail_size <= declared + layout->checksum.at)
        sicp_text_add(text, " The checksum may have been left out.");
    else if (lacks_tail && layout->has_delimiter)
        sicp_text_add_format(text, " The closing %02X may have been left out.",
                             layout->tail[layout->tail_size - 1]);
}

/* Until a good frame without a header has been seen, a flawed one is only stray bytes. */
static bool suggest_framing(sicp_text *text, const sicp_frame *junk)
{
    sicp_scan_context context = sicp_scan_context_of(junk->catalog, SICP_DIRECTION_REQUEST);
    uint8_t mended[SICP_MAX_FRAME];

    context.seen = junk->catalog->headerless_framings;

    sicp_token token = sicp_scan(&(sicp_window){junk->bytes, junk->length, true}, &context);
    if (junk->direction == SICP_DIRECTION_REPLY || sicp_display_port(junk->display) ||
        junk->time != SICP_NO_TIME || token.length != junk->length || token.shape >= SICP_SHAPE_HEX_TEXT ||
        token.layout->has_header)
        return false;

    const sicp_frame frame =
        sicp_frame_shaped(junk->catalog, token.layout, token.shape, junk->bytes, junk->length);

    size_t length = sicp_mend(&frame, mended);
    if (length) {
        sicp_text_add_format(text, " They may be a faulty %s request; --dialect %s judges them as one.",
                             token.layout->framing->title,
                             sicp_catalog_first(junk->catalog, frame.candidates)->name);
        sicp_text_add(text, " If so, send ");
        sicp_summary_add_rebuilt(text, junk, token.layout, mended, length);
        sicp_text_add_char(text, '.');
    }
    return length;
}

static const char *guess_at_stray(const sicp_frame *frame, const sicp_evidence *evidence)
{
    enum {
        LONG_RUN = 6
    };
    const sicp_scan_context link = sicp_scan_context_of(frame->catalog, SICP_DIRECTION_UNKNOWN);
    const sicp_layout *layout =
        sicp_closest_layout(&link, frame->catalog->usual_framings, true, frame->bytes, 1);
    size_t first_zero = layout ? first_zero_of(layout) : 0;

    if (frame->length == 1 && frame->bytes[0] == UINT8_MAX && !evidence->is_serial)
        return "If it follows a frame that ends in FF, a Telnet client or gateway doubled that: use raw TCP.";
    if (frame->wire == SICP_WIRE_CONTROLLER &&
        sicp_scan_is_status(frame->catalog, frame->bytes, frame->length))
        return "They are a status, which only a display sends: the two leads or tags may be swapped.";
    if (first_zero && layout->direction == SICP_DIRECTION_REQUEST && frame->length > first_zero &&
        frame->bytes[first_zero] == frame->bytes[0])
        return "They look like requests cut at their first 00 by string handling.";
    if (layout && frame->length >= LONG_RUN && frame->length <= SICP_SHORT_FRAME)
        return "They start like a frame, but one too badly damaged to read.";
    if (evidence->is_serial && frame->length >= LONG_RUN)
        return "If this goes on, check the baud rate at both ends: the protocol uses 9600 8N1.";
    return evidence->is_serial ? "Noise, a device powering up or a wrong baud rate can cause this." : NULL;
}

static void explain_stray(sicp_text *text, const sicp_frame *frame, const sicp_evidence *evidence)
{
    char summary[SICP_TEXT_SIZE];

    sicp_text_add(text, sicp_frame_summary(frame, summary, sizeof summary));
    sicp_text_add_char(text, '.');
    if (evidence->cause == SICP_CAUSE_LINE_END)
        sicp_text_add(text, " The sender adds a line ending (CR or LF); turn that off.");
    else if (evidence->cause == SICP_CAUSE_CAPTURE_START)
        sicp_text_add(text, " The capture probably began in the middle of a frame.");
    else if (evidence->cause == SICP_CAUSE_TURNED_AWAY)
        sicp_text_add(
            text,
            " The gateway sent this and closed the connection, so nothing sent on it reached the display. "
            "Most often its serial port is in use by another connection: close that one first.");
    else if (evidence->cause == SICP_CAUSE_GATEWAY_TEXT)
        sicp_text_add(text,
                      " This looks like a gateway's banner or registration prefix; turn that off in its "
                      "settings, unless the controller copes with it.");
    else if (!suggest_framing(text, frame))
        add_sentence(text, guess_at_stray(frame, evidence));
}

static void explain_change(sicp_text *text, const sicp_frame *frame)
{
    const sicp_change *change = sicp_change_at(frame->change);
    const sicp_original original = sicp_summary_add_original(text, frame, true);
    const sicp_frame meant = sicp_frame_of(frame->catalog, original.layout, original.bytes, original.length);

    size_t size = 0;

    sicp_text_add_format(text, " %s. %s", change->cause, change->cure);
    if (frame->direction == SICP_DIRECTION_REQUEST && !original.may_have_other_data &&
        !original.may_have_other_id && meant.code >= 0 &&
        sicp_layout_match(original.layout, &(sicp_window){original.bytes, original.length, true}, true,
                          &size) == SICP_YES &&
        size == original.length) {
        sicp_text_add(text, " The frame is ");
        sicp_summary_add_rebuilt(text, frame, original.layout, original.bytes, original.length);
        sicp_text_add_char(text, '.');
    }
}

static void explain_echo(sicp_text *text, const sicp_evidence *evidence)
{
    bool is_of_reply = evidence->direction == SICP_DIRECTION_REPLY;

    if (evidence->other)
        sicp_summary_add(text, evidence->other);
    else
        sicp_text_add(text, is_of_reply ? "What the display sent" : "What the controller sent");
    sicp_text_add(text, " came back as an echo on the opposite wire");
    if (evidence->cause == SICP_CAUSE_SAME_WIRE)
        sicp_text_add_format(
            text,
            ", which has carried nothing else. Both adapters may be on the same wire: move one to the "
            "%s's. %s",
            is_of_reply ? "controller" : "display",
            is_of_reply ? "Or the controller's port has echo on: stty -echo."
                        : "Or the line is two-wire RS-485, which hears what it sends.");
    else if (is_of_reply)
        sicp_text_add(text,
                      ". The controller's port has echo on: set it with stty raw -echo, or cfmakeraw().");
    else
        sicp_text_add(
            text, ". Two-wire RS-485 hears what it sends: turn on the adapter's echo suppression, or have "
                  "the controller skip its own bytes.");
}

/* "the classic Philips format". A title that is only the first byte means nothing to a vendor. */
static void add_framing(sicp_text *text, const sicp_framing *framing)
{
    char header[3];

    g_snprintf(header, sizeof header, "%02X", framing->layouts->head[0]);
    if (g_str_equal(framing->title, header))
        sicp_text_add_format(text, "the %s format that starts with byte %s", framing->maker, header);
    else
        sicp_text_add_format(text, "the %s format", framing->title);
}

static void explain_foreign(sicp_text *text, const sicp_frame *frame, const sicp_evidence *evidence)
{
    const sicp_framing *framing = sicp_frame_framing(frame);
    const sicp_framing *const *all = frame->catalog->framings;
    sicp_framings needed = evidence->framings ? evidence->framings : sicp_framing_bit(framing);

    if (frame->layout->kind == SICP_FORM_FOREIGN) {
        sicp_summary_add_bytes(text, frame, 0, frame->length);
        sicp_text_add_format(text, " is %s", framing->foreign);
    } else if (evidence->cause == SICP_CAUSE_ENCRYPTION) {
        sicp_summary_add_as_framed(text, frame);
        sicp_text_add_format(text,
                             " was sent in the clear, but this display asked for %s. Use a driver that can "
                             "secure the connection, or turn that off in the display's menu.",
                             framing->encryption);
        return;
    } else {
        sicp_summary_add_as_framed(text, frame);
        sicp_text_add(text, " is in ");
        add_framing(text, framing);
    }
    sicp_text_add(text, ", but this display needs ");
    while (needed) {
        add_framing(text, all[sicp_framings_take(&needed)]);
        sicp_text_add(text, needed ? " or " : "");
    }
    sicp_text_add(text, ": the controller's driver is the wrong one.");
}

void sicp_explain_damage(sicp_text *text, const sicp_finding *finding)
{
    const sicp_frame *frame = finding->frame;

    switch (finding->kind) {
    case SICP_FINDING_BAD_CHECKSUM:
        explain_checksum(text, finding);
        break;
    case SICP_FINDING_BAD_LENGTH:
        explain_length(text, frame);
        sicp_summary_add_mended(text, finding);
        break;
    case SICP_FINDING_BAD_DELIMITER:
        explain_delimiter(text, frame);
        sicp_summary_add_mended(text, finding);
        break;
    case SICP_FINDING_TRUNCATED:
        explain_truncated(text, frame);
        sicp_summary_add_mended(text, finding);
        break;
    case SICP_FINDING_STRAY_BYTES:
        explain_stray(text, frame, finding->evidence);
        break;
    case SICP_FINDING_TEXT_NOT_BINARY:
    case SICP_FINDING_MANGLED_BYTES:
        explain_change(text, frame);
        break;
    case SICP_FINDING_ECHO:
        explain_echo(text, finding->evidence);
        break;
    case SICP_FINDING_FOREIGN_PROTOCOL:
        explain_foreign(text, frame, finding->evidence);
        break;
    default:
        break;
    }
}
