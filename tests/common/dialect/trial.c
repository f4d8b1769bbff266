#include "tests/common/dialect/trial.h"

#include "common/decode/values.h"
#include "tests/support/frames.h"

#include <string.h>

static const char *printable(const char *text)
{
    for (const char *at = text; *at; at++)
        g_assert(g_ascii_isprint(*at));
    return text;
}

typedef struct {
    const sicp_frame *frame;
    GString *fields;
    size_t covered;
} field_walk;

static void on_field(const sicp_field *field, void *user)
{
    field_walk *walk = user;

    g_assert(field->info && field->info == sicp_catalog_field_at(walk->frame->catalog, field->index));
    g_assert(field->offset <= walk->covered);
    g_assert(field->info->type != SICP_TYPE_IPV4 || field->length == 4);
    g_assert(field->info->type != SICP_TYPE_MAC || field->length == 6);
    g_assert(*printable(field->info->title));
    walk->covered = MAX(walk->covered, (size_t)field->offset + field->length);
    if (!field->info->is_framing)
        g_string_append_printf(walk->fields, "%s=%s ", field->info->name, printable(field->text));
}

static void on_frame(const sicp_frame *frame, void *user)
{
    test_trial *trial = user;
    field_walk walk = {frame, g_string_truncate(trial->fields, 0)};
    char text[SICP_TEXT_SIZE];

    g_assert(*printable(sicp_frame_summary(frame, trial->summary, sizeof trial->summary)));
    printable(sicp_frame_command(frame, text, sizeof text));
    printable(sicp_frame_value(frame, text, sizeof text));
    printable(sicp_display_model(frame->display, text, sizeof text));
    g_string_append_printf(trial->frames, "%u:%u ", frame->shape, frame->length);
    sicp_frame_foreach_field(frame, on_field, &walk);
    g_assert_cmpuint(walk.covered, ==, frame->length);
}

static void on_finding(const sicp_finding *finding, void *user)
{
    test_trial *trial = user;
    char text[SICP_TEXT_SIZE];

    g_assert(*printable(sicp_finding_message(finding, text, sizeof text)));
    g_assert(!finding->frame || finding->wrong_offset + finding->wrong_length <= finding->frame->length);
    g_string_append_printf(trial->findings, "%s ", sicp_finding_info_at(finding->kind)->name);
}

test_trial *test_trial_new(const sicp_catalog *catalog, const char *dialect)
{
    g_autoptr(sicp_options) options = sicp_options_new();
    test_trial *trial = g_new0(test_trial, 1);

    sicp_options_set_catalog(options, catalog);
    if (!sicp_options_add_dialect(options, dialect, NULL))
        g_error("there is no dialect %s", dialect);
    trial->dialect = catalog->dialects[sicp_catalog_find(catalog, dialect)];
    trial->analyzer = sicp_analyzer_new(options, &(sicp_handlers){on_frame, on_finding}, trial);
    trial->stream = sicp_stream_open(trial->analyzer, SICP_MEDIUM_UNTIMED, NULL, "line", 0);
    trial->fields = g_string_new(NULL);
    trial->frames = g_string_new(NULL);
    trial->findings = g_string_new(NULL);
    return trial;
}

void test_trial_free(test_trial *trial)
{
    sicp_analyzer_finish(trial->analyzer);
    sicp_analyzer_free(trial->analyzer);
    g_string_free(trial->fields, TRUE);
    g_string_free(trial->frames, TRUE);
    g_string_free(trial->findings, TRUE);
    g_free(trial);
}

static bool is_framed_like(const test_trial *trial, const char *name)
{
    const sicp_catalog *catalog = sicp_catalog_built_in();

    return trial->dialect->framing == catalog->dialects[sicp_catalog_find(catalog, name)]->framing;
}

void test_trial_send(test_trial *trial, sicp_kind kind, uint8_t code, const uint8_t *data, size_t size)
{
    const bool is_reply = kind == SICP_KIND_REPORT;
    const uint8_t a6[] = {is_reply ? 0x21 : 0xA6, 1, code};
    const uint8_t a8[] = {is_reply ? 0x25 : 0xA8, 1,
                          is_reply                ? 'r'
                          : kind == SICP_KIND_SET ? 's'
                                                  : 'g',
                          code};
    const uint8_t grouped[] = {(uint8_t)(size + 5), 1, is_reply, code};
    const uint8_t groupless[] = {(uint8_t)(size + 4), 1, code};
    g_autoptr(GByteArray) parts = g_byte_array_new();
    g_autoptr(GByteArray) frame = g_byte_array_new();

    if (is_framed_like(trial, "philips")) {
        uint8_t checksum = 0;

        g_byte_array_append(frame, trial->is_groupless ? groupless : grouped, trial->is_groupless ? 3 : 4);
        g_byte_array_append(frame, data, (unsigned)size);
        for (unsigned i = 0; i < frame->len; i++)
            checksum ^= frame->data[i];
        g_byte_array_append(frame, &checksum, 1);
    } else {
        g_byte_array_append(parts, is_framed_like(trial, "pd") ? a8 : a6,
                            is_framed_like(trial, "pd") ? 4 : 3);
        g_byte_array_append(parts, data, (unsigned)size);
        test_frame_append(frame, parts->data, parts->len);
    }
    sicp_stream_feed(trial->stream, is_reply ? SICP_WIRE_DISPLAY : SICP_WIRE_CONTROLLER,
                     &(sicp_stamp){SICP_NO_TIME}, frame->data, frame->len);
}

void test_trial_send_key(test_trial *trial, sicp_kind kind, sicp_command_key key, const uint8_t *data,
                         size_t size)
{
    const sicp_framing *framing = trial->dialect->framing;
    const sicp_layout *first = sicp_framing_next_style(framing, NULL);
    const sicp_layout *second = trial->is_groupless ? sicp_framing_next_style(framing, first) : NULL;
    const sicp_layout *request = second ? second : first;
    bool is_reply = kind == SICP_KIND_REPORT;
    uint8_t bytes[SICP_MAX_FRAME];
    size_t length =
        key ? sicp_layout_build(
                  is_reply ? sicp_layout_opposite(request) : request,
                  &(sicp_message){1, is_reply, (uint8_t)kind, .key = key, .data = data, .size = size}, bytes)
            : 0;

    sicp_stream_feed(trial->stream, is_reply ? SICP_WIRE_DISPLAY : SICP_WIRE_CONTROLLER,
                     &(sicp_stamp){SICP_NO_TIME}, bytes, length);
}

void test_trial_play(test_trial *trial, const char *script)
{
    g_auto(GStrv) steps = g_strsplit(script, "; ", -1);

    for (char **step = steps; *step; step++) {
        g_autoptr(GByteArray) bytes = test_bytes(strchr(*step, ' '));
        sicp_kind kind = **step == 's' ? SICP_KIND_SET : **step == 'g' ? SICP_KIND_GET : SICP_KIND_REPORT;

        test_trial_send(trial, kind, bytes->data[0], bytes->data + 1, bytes->len - 1);
    }
}

/* Counts up the first byte that is wrong, until none is. */
void test_trial_find_data(const sicp_param *params, const sicp_rule *rules, sicp_side side, uint8_t *data,
                          size_t size)
{
    const sicp_payload payload = {data, 0, (uint8_t)size, (uint8_t)side};

    memset(data, 0, size);
    for (size_t tries = 0; tries < size * 256; tries++) {
        sicp_data read;

        sicp_data_start(&read);
        sicp_data_read(&read, params, rules, &payload);

        const sicp_value *wrong = sicp_data_invalid_value(&read);
        if (wrong)
            memset(data + wrong->offset, data[wrong->offset] + 1, wrong->length);
        else if (read.broken_rule && read.rule_offset < size)
            data[read.rule_offset]++;
        else
            return;
    }
}
