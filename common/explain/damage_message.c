/* The messages for bytes that are not a sound frame of the link. */
#include "common/decode/mend.h"
#include "common/decode/reading.h"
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

static void add_frame(sicp_text *text, const char *lead, const uint8_t *bytes, size_t length)
{
    sicp_text_add(text, lead);
    sicp_text_add_hex(text, bytes, length);
    sicp_text_add_char(text, '.');
}

static uint8_t sum(const uint8_t *bytes, size_t length)
{
    uint8_t result = 0;

    for (size_t i = 0; i < length; i++)
        result = (uint8_t)(result + bytes[i]);
    return result;
}

/* Whether the checksum would be right with another of the values that the command takes. */
static bool fits_other_value(const sicp_frame *frame, uint8_t difference)
{
    uint8_t bytes[SICP_MAX_FRAME];
    sicp_frame other = *frame;
    sicp_consensus consensus;

    if (frame->direction != SICP_DIRECTION_REQUEST || sicp_frame_data_size(frame) != 1)
        return false;
    other.bytes = memcpy(bytes, frame->bytes, frame->length);
    bytes[frame->length - 2] ^= difference;
    sicp_read_all(frame->candidates, &other, &consensus);
    return sicp_reading_is_clean(&consensus.best) && consensus.best.data.count &&
           !consensus.best.data.values[0].param->ranges && consensus.best.data.values[0].param->choices;
}

static void explain_checksum(sicp_text *text, const sicp_finding *finding)
{
    const sicp_frame *frame = finding->frame;
    const sicp_evidence *evidence = finding->evidence;
    size_t covered = frame->length - 1U;
    uint8_t seen = frame->bytes[covered];
    uint8_t right = sicp_xor(frame->bytes, covered);
    uint8_t difference = seen ^ right;

    sicp_summary_add(text, frame);
    sicp_text_add_format(text, " ends in %02X, should be %02X.", seen, right);
    sicp_summary_add_mended(text, finding);
    if (evidence->cause == SICP_CAUSE_LINE_ERROR)
        return;
    if (difference == frame->bytes[0])
        sicp_text_add_format(text, " The checksum leaves out the %s byte, which it must cover.",
                             frame->layout->length_at ? "header" : "size");
    else if (seen == sum(frame->bytes, covered))
        sicp_text_add(text, " The checksum is the sum of the bytes; it must be their XOR.");
    else if (difference == (frame->id ^ 1))
        sicp_text_add(text, " It fits monitor ID 1: the ID was probably changed and the checksum was not.");
    else if (evidence->is_serial && !(difference & (difference - 1)))
        sicp_text_add(text, " Only one bit is off, which noise on the line can cause too.");
    else if (fits_other_value(frame, difference))
        sicp_text_add(text,
                      " It fits another value: the value was probably changed and the checksum was not.");
}

/* What is left of a frame that was cut at a 0D can end like a whole one: always where that is the delimiter,
 * and otherwise when the bytes before it happen to XOR to 0D, as they do when monitor 1 is set to HDMI. */
static bool looks_cut_at_cr(const sicp_frame *frame)
{
    sicp_consensus consensus;

    sicp_read_all(frame->candidates, frame, &consensus);
    return frame->bytes[frame->length - 1] == '\r' &&
           sicp_frame_data_size(frame) < consensus.best.data.min_size &&
           frame->length < sicp_layout_declared_size(frame->layout, frame->bytes);
}

static void explain_length(sicp_text *text, const sicp_frame *frame)
{
    const sicp_layout *layout = frame->layout;
    unsigned seen = frame->bytes[layout->length_at];
    unsigned right = (unsigned)frame->length - layout->uncounted;
    size_t size = sicp_frame_data_size(frame);

    sicp_summary_add(text, frame);
    sicp_text_add_format(text, " has length byte %02X", seen);
    if (!sicp_frame_has_trailer(frame) || (size <= SICP_MAX_DATA && seen == right)) {
        sicp_text_add(text, ", which no frame can have.");
    } else if (size > SICP_MAX_DATA) {
        sicp_text_add_format(text,
                             ", over the limit of %02X: a label or any other data has at most %d bytes.",
                             right - (unsigned)size + SICP_MAX_DATA, SICP_MAX_DATA);
    } else {
        sicp_text_add_format(text, ", should be %02X.", right);
        add_sentence(text,
                     looks_cut_at_cr(frame)
                         ? "More likely it was cut at a 0D, which the sender treats as the end of a line."
                         : layout->framing->explain_length(layout, seen, right));
    }
}

static void explain_delimiter(sicp_text *text, const sicp_frame *frame)
{
    uint8_t seen = frame->bytes[frame->length - 1];

    sicp_summary_add(text, frame);
    sicp_text_add_format(text, " ends in %02X, should be %02X.", seen,
                         (unsigned)sicp_frame_framing(frame)->delimiter);
    if (seen == '\n')
        sicp_text_add(text, " The line ending is LF; it must be CR.");
}

static void explain_truncated(sicp_text *text, const sicp_frame *frame)
{
    const sicp_layout *layout = frame->layout;
    size_t first_zero = layout->group_at ? layout->group_at : layout->fixed[0].at;
    size_t declared = frame->length > layout->length_at ? sicp_layout_declared_size(layout, frame->bytes) : 0;
    uint8_t last = frame->bytes[frame->length - 1];

    if (frame->code < 0)
        sicp_text_add(text, frame->direction == SICP_DIRECTION_REQUEST ? "A request" : "A reply");
    else
        sicp_summary_add(text, frame);
    sicp_text_add(text, " stops after ");
    sicp_text_add_count(text, frame->length, "byte");
    if (declared)
        sicp_text_add_format(text, " of %u", (unsigned)declared);
    sicp_text_add_char(text, '.');
    if (frame->length == first_zero || (frame->length == first_zero + 1 && !last))
        sicp_text_add(text, " It was cut at the first 00: the sender probably treats it as a string.");
    else if (last == '\r')
        sicp_text_add(text, " It was cut at a 0D: the sender probably treats that as the end of a line.");
    else if (frame->length + 1U == declared)
        sicp_text_add(text, sicp_framing_has_checksum(layout->framing)
                                ? " The checksum may have been left out."
                                : " The closing 0D may have been left out.");
}

/* Until a good frame without a header byte has been seen, a flawed one is only stray bytes. */
static bool suggest_framing(sicp_text *text, const sicp_frame *junk)
{
    sicp_scan_context context = sicp_scan_context_of(junk->catalog, SICP_DIRECTION_REQUEST);
    uint8_t mended[SICP_MAX_FRAME];

    context.seen = sicp_framings_headerless();

    sicp_token token = sicp_scan(&(sicp_window){junk->bytes, junk->length, true}, &context);
    if (junk->direction == SICP_DIRECTION_REPLY || sicp_display_port(junk->display) ||
        junk->time != SICP_NO_TIME || token.length != junk->length || token.shape >= SICP_SHAPE_HEX_TEXT ||
        token.layout->header != SICP_NO_BYTE)
        return false;

    sicp_frame frame = sicp_frame_of(junk->catalog, token.layout, junk->bytes, junk->length);
    frame.shape = (uint8_t)token.shape;

    size_t length = sicp_mend(&frame, mended);
    if (length) {
        sicp_text_add_format(text, " They may be a faulty %s request; --dialect %s judges them as one.",
                             token.layout->framing->title,
                             sicp_catalog_first(junk->catalog, frame.candidates)->name);
        add_frame(text, " If so, send ", mended, length);
    }
    return length;
}

static const char *guess_at_stray(const sicp_frame *frame, const sicp_evidence *evidence)
{
    enum {
        LONG_RUN = 6
    };
    const sicp_layout *layout = sicp_layout_of(frame->bytes[0]);

    if (frame->length == 1 && frame->bytes[0] == UINT8_MAX && !evidence->is_serial)
        return "If it follows a frame that ends in FF, a Telnet client or gateway doubled that: use raw TCP.";
    if (frame->wire == SICP_WIRE_CONTROLLER &&
        sicp_scan_is_status(frame->catalog, frame->bytes, frame->length))
        return "They are a status, which only a display sends: the two leads or tags may be swapped.";
    if (layout && layout->direction == SICP_DIRECTION_REQUEST && frame->length > layout->fixed[0].at &&
        frame->bytes[layout->fixed[0].at] == frame->bytes[0])
        return "They look like requests cut at their first 00 by string handling.";
    if (layout && frame->length >= LONG_RUN && frame->length <= SICP_MAX_FRAME)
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

    sicp_text_add_format(text, " %s. %s", change->cause, change->cure);
    if (frame->direction == SICP_DIRECTION_REQUEST && !original.may_have_other_data &&
        !original.may_have_other_id && meant.code >= 0 &&
        sicp_layout_declared_size(original.layout, original.bytes) == original.length &&
        sicp_layout_trailer(original.layout, original.bytes, original.length) ==
            original.bytes[original.length - 1])
        add_frame(text, " The frame is ", original.bytes, original.length);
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

static void explain_foreign(sicp_text *text, const sicp_frame *frame, sicp_framings needed)
{
    const char *before = "";

    sicp_summary_add_as_framed(text, frame);
    sicp_text_add_format(text, " is in the %s framing, but this display needs ",
                         sicp_frame_framing(frame)->title);
    for (unsigned i = 0; sicp_framing_at(i); i++) {
        if (needed >> i & 1) {
            sicp_text_add_format(text, "%s%s", before, sicp_framing_at(i)->title);
            before = " or ";
        }
    }
    sicp_text_add(text, " frames: the controller's driver is the wrong one.");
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
        explain_foreign(text, frame, finding->evidence->detail);
        break;
    default:
        break;
    }
}
