#include "common/explain/summary.h"

#include "common/decode/decoder.h"
#include "common/decode/mend.h"
#include "common/decode/secret.h"
#include "common/dialect/command_key_notation.h"
#include "common/explain/value.h"
#include "common/explain/wording.h"
#include "common/framing/change.h"
#include "common/judge/content.h"

enum {
    BYTES_SHOWN = 12,
    CHARACTERS_SHOWN = 60,
    UNKNOWN_BYTES_SHOWN = 36,
    VALUE_SHOWN = 144, /* characters, which is 48 bytes as hex. The value's field has them all */
    QUOTE_SIZE = 160,  /* so that two summaries and the advice fit in one message */
};

typedef void reading_writer(sicp_text *text, const sicp_frame *frame, const sicp_reading *reading);

static void add_masked_hex(sicp_text *text, const uint8_t *bytes, size_t from, size_t to, sicp_extent masked)
{
    for (size_t at = from; at < to; at++) {
        sicp_text_add(text, at > from ? " " : "");
        if (sicp_extent_touches(masked, at, 1))
            sicp_text_add(text, SICP_MASKED_BYTE);
        else
            sicp_text_add_hex(text, bytes + at, 1);
    }
}

void sicp_summary_add_bytes(sicp_text *text, const sicp_frame *frame, size_t offset, size_t length)
{
    add_masked_hex(text, frame->bytes, offset, offset + length, sicp_frame_masked(frame));
}

void sicp_summary_add_rebuilt(sicp_text *text, const sicp_frame *source, const sicp_layout *layout,
                              const uint8_t *bytes, size_t length)
{
    sicp_frame rebuilt = sicp_frame_of(source->catalog, layout, bytes, length);
    bool had_secret = sicp_frame_masked(source).length;

    rebuilt.secrecy = source->secrecy;

    /* Mending may have cut a secret short, or read its start as another value. */
    sicp_extent masked = sicp_frame_masked(&rebuilt);
    size_t start = sicp_frame_is_junk(source) ? layout->head_size : sicp_frame_masked(source).offset;
    if (had_secret && start < length &&
        (!masked.length || (start < masked.offset && !sicp_frame_is_junk(source))))
        masked = (sicp_extent){(uint16_t)start, (uint16_t)(length - start)};
    add_masked_hex(text, bytes, 0, length, masked);
}

static void add_some_hex(sicp_text *text, const sicp_frame *frame, size_t offset, size_t length, size_t most)
{
    sicp_summary_add_bytes(text, frame, offset, MIN(length, most));
    if (length > most)
        sicp_text_add(text, " ...");
}

static void add_name(sicp_text *text, sicp_kind kind, const sicp_command *command, const sicp_choice *label)
{
    const char *name = label ? label->name : command->name;

    if (kind == SICP_KIND_GET || kind == SICP_KIND_SET) {
        sicp_text_add(text, kind == SICP_KIND_GET ? "Get " : "Set ");
        sicp_text_add_in_sentence(text, name);
    } else {
        sicp_text_add(text, name);
    }
}

static void add_unknown(sicp_text *text, const char *what, const sicp_frame *frame, sicp_command_key key,
                        unsigned size)
{
    sicp_text_add(text, what);
    sicp_command_key_add_text(text, sicp_frame_framing(frame), sicp_key_prefix(key, size));
}

static void write_name(sicp_text *text, const sicp_frame *frame, const sicp_reading *reading)
{
    bool is_request = frame->direction == SICP_DIRECTION_REQUEST;

    if (reading->command)
        add_name(text, reading->kind, reading->command, reading->label);
    else if (reading->kind == SICP_KIND_STATUS)
        sicp_text_add(text, "Status");
    else if (frame->message.kind == SICP_FORM_ENCRYPTION)
        sicp_text_add_format(text, "Start of %s", sicp_frame_framing(frame)->encryption);
    else if (frame->message.kind == SICP_FORM_FOREIGN)
        sicp_text_add(text, sicp_frame_framing(frame)->foreign);
    else if (frame->code < 0 && (frame->layout->code.size || !sicp_frame_has_head(frame)))
        sicp_text_add(text, is_request ? "Start of a request" : "Start of a reply");
    else if (!sicp_frame_names_command(frame))
        add_unknown(text, frame->code < 0 ? "Report" : "Reply ", frame, frame->message.key,
                    frame->message.code_size);
    else
        add_unknown(text, is_request ? "Unknown command " : "Unknown report ", frame, frame->message.key,
                    frame->message.code_size);
}

/* The name already says which label a Get asks for. */
static bool is_worth_saying(const sicp_reading *reading, const sicp_value *value, bool shows_secrets)
{
    return value->field != SICP_FIELD_RESERVED && (shows_secrets || !value->param->is_secret) &&
           !(reading->label && reading->kind == SICP_KIND_GET && value == reading->data.values);
}

static bool is_padding(const sicp_frame *frame, const sicp_value *value)
{
    sicp_unspelt room;
    const uint8_t *bytes = sicp_value_bytes(frame, value, &room);
    size_t at = 0;

    while (at < value->size && (!bytes[at] || bytes[at] == ' '))
        at++;
    return value->param->type == SICP_PARAM_TEXT && !value->param->min_size && at == value->size;
}

static void add_some_value(sicp_text *text, const sicp_frame *frame, const sicp_value *value)
{
    char buffer[SICP_VALUE_TEXT_SIZE];
    sicp_text whole = sicp_text_start(buffer, sizeof buffer);

    sicp_value_add_text(&whole, frame, value);
    buffer[VALUE_SHOWN] = '\0';
    sicp_text_add(text, buffer);
    sicp_text_add(text, whole.length > VALUE_SHOWN ? "..." : "");
}

static void write_values(sicp_text *text, const sicp_frame *frame, const sicp_reading *reading)
{
    const sicp_extent unused = reading->data.unused;
    const sicp_extent masked = sicp_frame_masked(frame);
    bool shows_secrets = frame->secrecy == SICP_SECRETS_SHOWN;
    const char *before = "";

    for (unsigned i = 0; i < reading->data.count; i++) {
        const sicp_value *value = &reading->data.values[i];
        const char *word = value->field == value->param->field ? value->param->word : "";
        bool is_all =
            reading->data.max_size == (value->param->type == SICP_PARAM_WORD ? value->param->max_size : 1);
        bool stands_alone = is_all && reading->data.count == 1 && reading->kind != SICP_KIND_GET;

        if (!is_worth_saying(reading, value, shows_secrets) || (i && is_padding(frame, value)) ||
            sicp_extent_touches(masked, value->offset, value->length))
            continue;
        sicp_text_add(text, before);
        if (*word && !stands_alone) {
            sicp_text_add(text, word);
            sicp_text_add_char(text, ' ');
        }
        add_some_value(text, frame, value);
        sicp_value_add_mark(text, value);
        before = ", ";
    }
    /* What follows a secret that is too long is most likely part of it. */
    bool ends_in_secret =
        reading->data.count && reading->data.values[reading->data.count - 1].param->is_secret;
    if (unused.length && (shows_secrets || !ends_in_secret) &&
        !sicp_extent_touches(masked, unused.offset, unused.length)) {
        sicp_text_add(text, before);
        sicp_text_add(text, reading->data.count ? "extra data " : "data ");
        if (frame->layout->data_spelling == SICP_SPELT_BINARY)
            add_some_hex(text, frame, unused.offset, unused.length,
                         reading->command ? BYTES_SHOWN : UNKNOWN_BYTES_SHOWN);
        else
            sicp_text_add_escaped(text, frame->bytes + unused.offset, MIN(unused.length, CHARACTERS_SHOWN));
    }
}

static void add_after_colon(sicp_text *text, const char *value)
{
    if (*value) {
        sicp_text_add(text, ": ");
        sicp_text_add(text, value);
    }
}

static void write_whole(sicp_text *text, const sicp_frame *frame, const sicp_reading *reading)
{
    char buffer[SICP_TEXT_SIZE];
    sicp_text values = sicp_text_start(buffer, sizeof buffer);

    write_name(text, frame, reading);
    write_values(&values, frame, reading);
    add_after_colon(text, buffer);
}

static void word_readings(sicp_wording *wording, const sicp_frame *frame, reading_writer *write)
{
    wording->count = 0;
    for (sicp_dialect_set rest = frame->shown_in; rest && wording->count < SICP_MAX_READINGS;) {
        unsigned dialect = sicp_dialects_take(&rest);
        sicp_text text = sicp_wording_begin(wording);
        sicp_reading reading;

        sicp_read(frame->catalog->dialects[dialect], frame, &reading);
        write(&text, frame, &reading);
        sicp_wording_end(wording, dialect);
    }
}

static void add_readings(sicp_text *text, const sicp_frame *frame, reading_writer *write)
{
    sicp_wording wording;

    word_readings(&wording, frame, write);
    sicp_wording_add(text, frame->catalog, &wording, false);
}

static void add_request_name(sicp_text *text, const sicp_frame *reply)
{
    sicp_dialect_set likely = reply->request_shown_in & reply->candidates;

    if (reply->request_code < 0) {
        sicp_text_add(text, "Start of a request");
        return;
    }

    const sicp_dialect_table *dialect =
        sicp_catalog_first(reply->catalog, likely ? likely : reply->request_shown_in);
    sicp_command_key key = reply->message.request_key;
    const sicp_key_uses *uses = sicp_dialect_uses(dialect, key, SICP_DIRECTION_REQUEST);
    bool is_get = uses->get && (!uses->set || reply->request_kind == SICP_KIND_GET);
    if (is_get) {
        add_name(text, SICP_KIND_GET, uses->get,
                 sicp_command_label(uses->get, sicp_key_byte(key, sicp_key_size(uses->key))));
    } else if (uses->set) {
        add_name(text, SICP_KIND_SET, uses->set, NULL);
    } else {
        sicp_text_add(text, "Unknown command ");
        sicp_command_key_add_text(text, dialect->framing,
                                  sicp_key_prefix(key, dialect->framing->code_sizes[sicp_key_family(key)]));
    }
}

/* Without a status code, an ACK has no status byte; its data, if any, echoes the Set. */
static bool is_typed_ack(const sicp_frame *frame)
{
    return frame->kind == SICP_KIND_STATUS && sicp_frame_framing(frame)->status_code == SICP_NO_BYTE &&
           !sicp_frame_is_refusal(frame);
}

static void add_command(sicp_text *text, const sicp_frame *frame)
{
    static const char *const junk[] = {[SICP_SHAPE_HEX_TEXT] = "Hex text",
                                       [SICP_SHAPE_STRAY] = "Stray bytes",
                                       [SICP_SHAPE_CHANGED] = "Changed frame",
                                       [SICP_SHAPE_ECHO] = "Echo"};

    if (frame->request)
        add_request_name(text, frame);
    else if (frame->shape == SICP_SHAPE_FOREIGN && frame->layout->kind == SICP_FORM_FOREIGN)
        sicp_text_add(text, sicp_frame_framing(frame)->foreign);
    else if (frame->shape == SICP_SHAPE_FOREIGN && frame->layout->kind == SICP_FORM_ENCRYPTION)
        sicp_text_add_format(text, "Encrypted (%s)", sicp_frame_framing(frame)->encryption);
    else if (frame->shape == SICP_SHAPE_FOREIGN)
        sicp_text_add_format(text, "%s frame", sicp_frame_framing(frame)->maker);
    else if (sicp_frame_is_junk(frame))
        sicp_text_add(text, junk[frame->shape]);
    else
        add_readings(text, frame, write_name);
}

static void add_junk(sicp_text *text, const sicp_frame *junk)
{
    size_t start = 0;
    size_t end = MIN(junk->length, CHARACTERS_SHOWN);

    if (!sicp_content_is_gateway_text(junk) || sicp_frame_masked(junk).length) {
        add_some_hex(text, junk, 0, junk->length, BYTES_SHOWN);
        return;
    }
    while (start < end && g_ascii_isspace(junk->bytes[start]))
        start++;
    while (end > start && g_ascii_isspace(junk->bytes[end - 1]))
        end--;
    sicp_text_add_char(text, '"');
    sicp_text_add_escaped(text, junk->bytes + start, end - start);
    sicp_text_add(text, junk->length > CHARACTERS_SHOWN ? "...\"" : "\"");
}

static void add_refusal(sicp_text *text, const sicp_frame *frame)
{
    const sicp_framing *framing = sicp_frame_framing(frame);
    int field = sicp_frame_status_field(frame);
    const sicp_choice *status = sicp_choice_find(framing->status->choices, (unsigned)field, SICP_IN_BOTH);
    bool has_data = field < 0 && sicp_frame_data_size(frame);

    if (status) {
        sicp_text_add(text, status->name);
    } else if (field >= 0) {
        sicp_text_add_format(text, "Error %02X", (unsigned)field);
    } else if (!has_data) {
        sicp_text_add(text, framing->error_name ? framing->error_name : "Error (no code)");
    } else {
        if (sicp_frame_masked(frame).length) {
            sicp_text_add(text, framing->error_name ? framing->error_name : "Error");
            return;
        }
        if (framing->error_name || !framing->status->choices)
            sicp_text_add_format(text, "%s ", framing->error_name ? framing->error_name : "Error");
        add_readings(text, frame, write_values);
    }
}

static void add_value(sicp_text *text, const sicp_frame *frame)
{
    if (sicp_frame_is_junk(frame))
        add_junk(text, frame);
    else if (is_typed_ack(frame))
        sicp_text_add(text, "ACK");
    else if (frame->kind == SICP_KIND_STATUS && sicp_frame_framing(frame)->status_code == SICP_NO_BYTE)
        add_refusal(text, frame);
    else if (frame->kind == SICP_KIND_STATUS && !sicp_frame_data_size(frame))
        sicp_text_add(text, "Empty status");
    else
        add_readings(text, frame, write_values);
}

static void add_status(sicp_text *text, const sicp_frame *frame)
{
    add_value(text, frame);
    if (frame->request || (sicp_frame_names_command(frame) && !sicp_frame_has_status_code(frame))) {
        sicp_text_add(text, " for ");
        add_command(text, frame);
    }
    if (is_typed_ack(frame)) {
        char buffer[SICP_TEXT_SIZE];
        sicp_text values = sicp_text_start(buffer, sizeof buffer);

        add_readings(&values, frame, write_values);
        add_after_colon(text, buffer);
    }
}

static void add_message(sicp_text *text, const sicp_frame *frame)
{
    bool is_borrowed = !(frame->shown_in & frame->candidates);
    sicp_wording whole;
    sicp_wording names;

    word_readings(&whole, frame, write_whole);
    if (whole.count > 1)
        word_readings(&names, frame, write_name);
    if (whole.count > 1 && names.count == 1) {
        sicp_wording_add(text, frame->catalog, &names, false);
        sicp_text_add(text, ": ");
        add_readings(text, frame, write_values);
    } else {
        sicp_wording_add(text, frame->catalog, &whole, is_borrowed);
    }
}

static void add_decoded(sicp_text *text, const sicp_frame *frame)
{
    if (frame->kind == SICP_KIND_STATUS)
        add_status(text, frame);
    else
        add_message(text, frame);
    if (sicp_frame_group(frame))
        sicp_text_add_format(text, " (group %u)", sicp_frame_group(frame));
}

typedef void frame_writer(sicp_text *text, const sicp_frame *frame);

static void add_quoted(sicp_text *text, const sicp_frame *frame, frame_writer *write)
{
    char buffer[QUOTE_SIZE];
    sicp_text quote = sicp_text_start(buffer, sizeof buffer);

    write(&quote, frame);
    sicp_text_add_char(text, '"');
    sicp_text_add(text, buffer);
    sicp_text_add(text, quote.length == sizeof buffer - 1 ? "...\"" : "\"");
}

/* Bytes read as a frame under any candidate. It keeps the secrecy and any request of `source`, the junk that
 * they came from, which may be NULL. */
static sicp_frame read_alone(const sicp_catalog *catalog, const sicp_layout *layout, const uint8_t *bytes,
                             size_t length, const sicp_frame *source)
{
    sicp_frame frame = sicp_frame_of(catalog, layout, bytes, length);
    sicp_decoding decoding;

    frame.secrecy = source ? source->secrecy : SICP_SECRETS_IN_BYTES;
    if (source && source->request) {
        frame.request = source->request;
        frame.request_code = source->request_code;
        frame.request_item = source->request_item;
        frame.request_kind = source->request_kind;
        frame.request_shown_in = source->request_shown_in;
        frame.message.request_key = source->message.request_key;
        if (source->request_shown_in & catalog->of_framing[layout->framing->index])
            frame.candidates = source->request_shown_in;
    }
    sicp_decode(&frame, &decoding);
    if (!decoding.is_clean && sicp_read_fitting(&frame, ~frame.candidates, SICP_FIT_GOOD) &&
        !decoding.command) {
        frame.candidates = catalog->of_framing[layout->framing->index];
        sicp_decode(&frame, &decoding);
    }
    sicp_decoding_apply(&decoding, &frame);
    return frame;
}

bool sicp_summary_add_guess(sicp_text *text, const sicp_catalog *catalog, const uint8_t *bytes, size_t length)
{
    const sicp_scan_context link = sicp_scan_context_of(catalog, SICP_DIRECTION_UNKNOWN);
    const sicp_layout *layout =
        length ? sicp_closest_layout(&link, catalog->all_framings, true, bytes, length) : NULL;

    if (!layout || length < MAX(layout->proof_size, layout->code.at) ||
        length > layout->framing->longest_frame || sicp_layout_failed_check(layout, bytes, length))
        return false;

    const sicp_frame frame = read_alone(catalog, layout, bytes, length, NULL);
    add_decoded(text, &frame);
    return true;
}

sicp_original sicp_summary_add_original(sicp_text *text, const sicp_frame *changed, bool is_quoted)
{
    const sicp_original original = sicp_change_undo(changed, sicp_read_rate);

    if (!original.length || (original.may_have_other_code && !changed->request)) {
        sicp_text_add(text, is_quoted ? "A " : "a ");
        sicp_text_add(text, sicp_direction_name(original.layout->direction));
        return original;
    }

    const sicp_frame frame =
        read_alone(changed->catalog, original.layout, original.bytes, original.length, changed);
    frame_writer *write = original.may_have_other_data ? add_command : add_decoded;
    if (original.may_have_other_data && changed->request)
        sicp_text_add(text, is_quoted ? "The reply to " : "the reply to ");
    if (is_quoted)
        add_quoted(text, &frame, write);
    else
        write(text, &frame);
    return original;
}

static void add_as_framed(sicp_text *text, const sicp_frame *frame)
{
    const sicp_frame read = sicp_frame_is_junk(frame) ? read_alone(frame->catalog, frame->layout,
                                                                   frame->bytes, frame->length, frame)
                                                      : *frame;

    add_decoded(text, &read);
}

static void add_summary(sicp_text *text, const sicp_frame *frame)
{
    if (frame->shape == SICP_SHAPE_HEX_TEXT) {
        sicp_text_add(text, "Hex text for ");
        sicp_summary_add_original(text, frame, false);
    } else if (frame->shape == SICP_SHAPE_CHANGED) {
        sicp_text_add_format(text, "Changed (%s): ", sicp_change_at(frame->change)->name);
        sicp_summary_add_original(text, frame, false);
    } else if (frame->shape == SICP_SHAPE_ECHO && frame->layout) {
        sicp_text_add(text, "Echo of ");
        add_as_framed(text, frame);
    } else if (sicp_frame_is_junk(frame)) {
        if (frame->shape == SICP_SHAPE_STRAY)
            sicp_text_add_count(text, frame->length, "stray byte");
        else
            add_command(text, frame);
        sicp_text_add(text, ": ");
        add_value(text, frame);
    } else {
        add_decoded(text, frame);
    }
}

void sicp_summary_add(sicp_text *text, const sicp_frame *frame)
{
    add_quoted(text, frame, add_summary);
}

void sicp_summary_add_quoted_command(sicp_text *text, const sicp_frame *frame)
{
    add_quoted(text, frame, add_command);
}

void sicp_summary_add_as_framed(sicp_text *text, const sicp_frame *frame)
{
    add_quoted(text, frame, add_as_framed);
}

void sicp_summary_add_mended(sicp_text *text, const sicp_finding *finding)
{
    uint8_t mended[SICP_MAX_FRAME];
    size_t length = finding->blame == SICP_BLAME_CONTROLLER ? sicp_mend(finding->frame, mended) : 0;

    if (length) {
        sicp_text_add(text, " Send ");
        sicp_summary_add_rebuilt(text, finding->frame, finding->frame->layout, mended, length);
        sicp_text_add_char(text, '.');
    }
}

char *sicp_frame_summary(const sicp_frame *frame, char *buffer, size_t size)
{
    sicp_text text = sicp_text_start(buffer, size);

    add_summary(&text, frame);
    return buffer;
}

char *sicp_frame_command(const sicp_frame *frame, char *buffer, size_t size)
{
    sicp_text text = sicp_text_start(buffer, size);

    add_command(&text, frame);
    return buffer;
}

char *sicp_frame_value(const sicp_frame *frame, char *buffer, size_t size)
{
    sicp_text text = sicp_text_start(buffer, size);

    if (frame->shape == SICP_SHAPE_HEX_TEXT || frame->shape == SICP_SHAPE_CHANGED)
        sicp_summary_add_original(&text, frame, false);
    else
        add_value(&text, frame);
    return buffer;
}
