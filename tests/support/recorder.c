#include "tests/support/recorder.h"

#include "common/explain/hint.h"

#include <inttypes.h>
#include <string.h>

/* Text that fills the buffer was probably cut. */
static const char *checked(const char *text)
{
    g_assert_cmpuint(strlen(text), <, SICP_TEXT_SIZE - 1);
    for (const char *at = text; *at; at++)
        g_assert(g_ascii_isprint(*at));
    return text;
}

/* Starts the next item of a list. */
static GString *item(GString *list)
{
    return list->len ? g_string_append_c(list, ' ') : list;
}

typedef struct {
    GString *text;
    size_t offset;  /* of the last field */
    size_t covered; /* by the fields so far */
} field_walk;

static void on_field(const sicp_field *field, void *user)
{
    field_walk *walk = user;

    g_assert(field->info == sicp_field_info_at(field->index));
    g_assert(field->offset >= walk->offset && field->offset <= walk->covered);
    g_assert(field->info->type != SICP_TYPE_IPV4 || field->length == 4);
    g_assert(field->info->type != SICP_TYPE_MAC || field->length == 6);
    walk->offset = field->offset;
    walk->covered = MAX(walk->covered, (size_t)field->offset + field->length);
    if (!field->info->is_framing || field->is_wrong)
        g_string_append_printf(walk->text, "%s=%s%s\n", field->info->name, field->text,
                               field->is_wrong ? " !" : "");
}

static void check_display(const sicp_display *display)
{
    char text[SICP_TEXT_SIZE];

    g_assert(*checked(sicp_display_name(display, text, sizeof text)));
    checked(sicp_display_model(display, text, sizeof text));
    checked(sicp_dialects_text(sicp_display_dialects(display), text, sizeof text));
}

static void write_frame(GString *lines, const sicp_frame *frame)
{
    char text[SICP_TEXT_SIZE];
    char cut[5];
    field_walk walk = {lines};

    g_assert(*checked(sicp_frame_command(frame, text, sizeof text)));
    checked(sicp_frame_value(frame, text, sizeof text));
    g_assert(*checked(sicp_frame_summary(frame, text, sizeof text)));
    g_assert(g_str_has_prefix(text, sicp_frame_summary(frame, cut, sizeof cut)));
    g_string_append_printf(lines, "%s\n", text);
    sicp_frame_foreach_field(frame, on_field, &walk);
    g_assert_cmpuint(walk.covered, ==, frame->length);
}

static void on_frame(const sicp_frame *frame, void *user)
{
    static const char *const shapes[] = {"good",    "trailer", "length",  "cut", "text",
                                         "foreign", "stray",   "changed", "echo"};
    test_recorder *recorder = user;

    g_assert_cmpuint(frame->number, ==, recorder->last ? recorder->last->number + 1 : 1);
    g_assert(frame->length && frame->link && frame->request < frame->number && sicp_kind_name(frame->kind));
    g_free(recorder->last);
    recorder->last = sicp_frame_copy(frame);
    check_display(frame->display);
    write_frame(recorder->text, recorder->last);
    g_byte_array_append(recorder->bytes[frame->wire], frame->bytes, frame->length);
    g_string_append_printf(item(recorder->frames), "%s:%u", shapes[frame->shape], frame->length);
    if (frame->awaits_reply)
        g_hash_table_add(recorder->awaited, GSIZE_TO_POINTER(frame->number));
    if (frame->request) {
        g_hash_table_remove(recorder->awaited, GSIZE_TO_POINTER(frame->request));
        g_string_append_printf(item(recorder->pairs), "%" PRIu64 ">%" PRIu64, frame->number, frame->request);
    }
    if (frame->latency != SICP_NO_TIME)
        g_string_append_printf(recorder->pairs, ":%" PRId64, frame->latency / SICP_MILLISECOND);
}

static void on_finding(const sicp_finding *finding, void *user)
{
    test_recorder *recorder = user;
    const sicp_frame *frame = finding->frame;
    char text[SICP_TEXT_SIZE];

    if (frame) {
        g_assert(frame->number <= recorder->last->number);
        g_assert(finding->wrong_offset + finding->wrong_length <= frame->length);
        if (!g_hash_table_add(recorder->flagged, GSIZE_TO_POINTER(frame->number << 8 | finding->kind)))
            g_error("a frame got the same finding twice");
    }
    g_assert(finding->link);
    check_display(finding->display);
    g_assert(g_str_has_suffix(checked(sicp_finding_message(finding, text, sizeof text)), "."));
    g_string_append_printf(recorder->text, "%s\n", text);
    g_string_append_printf(item(recorder->findings), "%s@%" PRIu64 ":%s",
                           sicp_finding_info_at(finding->kind)->name, frame ? frame->number : 0,
                           sicp_blame_name(finding->blame));
}

static void on_request(const sicp_frame *request, sicp_request_state state, void *user)
{
    test_recorder *recorder = user;

    g_assert(g_hash_table_contains(recorder->awaited, GSIZE_TO_POINTER(request->number)));
    if (state == SICP_REQUEST_UNANSWERED)
        g_hash_table_remove(recorder->awaited, GSIZE_TO_POINTER(request->number));
    g_string_append_printf(item(recorder->requests), "%s@%" PRIu64,
                           state == SICP_REQUEST_OVERDUE ? "overdue" : "unanswered", request->number);
}

test_recorder *test_recorder_new(const sicp_options *options, sicp_medium medium)
{
    test_recorder *recorder = g_new(test_recorder, 1);
    sicp_analyzer *analyzer =
        sicp_analyzer_new(options, &(sicp_handlers){on_frame, on_finding, on_request}, recorder);

    *recorder = (test_recorder){
        .analyzer = analyzer,
        .net = sicp_net_new(analyzer),
        .serial = {analyzer, medium, "serial"},
        .frames = g_string_new(NULL),
        .findings = g_string_new(NULL),
        .pairs = g_string_new(NULL),
        .requests = g_string_new(NULL),
        .hints = g_string_new(NULL),
        .text = g_string_new(NULL),
        .bytes = {g_byte_array_new(), g_byte_array_new(), g_byte_array_new()},
        .awaited = g_hash_table_new(NULL, NULL),
        .flagged = g_hash_table_new(NULL, NULL),
    };
    sicp_net_add_port(recorder->net, SICP_TCP_PORT);
    return recorder;
}

void test_recorder_free(test_recorder *recorder)
{
    GString *lists[] = {recorder->frames,   recorder->findings, recorder->pairs,
                        recorder->requests, recorder->hints,    recorder->text};

    sicp_net_free(recorder->net);
    sicp_analyzer_free(recorder->analyzer);
    for (size_t i = 0; i < G_N_ELEMENTS(lists); i++)
        g_string_free(lists[i], TRUE);
    for (size_t i = 0; i < G_N_ELEMENTS(recorder->bytes); i++)
        g_byte_array_unref(recorder->bytes[i]);
    g_hash_table_unref(recorder->awaited);
    g_hash_table_unref(recorder->flagged);
    g_free(recorder->last);
    g_free(recorder);
}

sicp_stamp test_recorder_stamp(test_recorder *recorder, sicp_time time)
{
    if (time != SICP_NO_TIME)
        sicp_net_advance(recorder->net, time);
    return (sicp_stamp){time, ++recorder->record_count};
}

void test_recorder_take(test_recorder *recorder, sicp_time time, int link_type, const uint8_t *packet,
                        size_t captured, size_t length)
{
    /* A block of the exact size lets AddressSanitizer see a read past its end. */
    g_autofree uint8_t *copy = memcpy(g_malloc(MAX(captured, 1)), packet, captured);
    sicp_stamp stamp = test_recorder_stamp(recorder, time);
    sicp_segment segment;
    sicp_serial_record record;

    sicp_packet_kind kind = sicp_packet_parse(link_type, copy, captured, length, &segment);
    g_assert(segment.payload >= copy && segment.payload + segment.captured <= copy + captured);
    g_assert(segment.captured <= segment.length);
    if (kind == SICP_PACKET_TCP || kind == SICP_PACKET_UDP) {
        stamp.offset = (uint32_t)(segment.payload - copy);
        sicp_net_feed(recorder->net, &segment, &stamp);
    } else if (sicp_serial_record_parse(link_type, copy, captured, &record)) {
        sicp_serial_line_feed(&recorder->serial, &record, &stamp,
                              (uint32_t)(MAX(length, captured) - captured));
    }
}

void test_recorder_finish(test_recorder *recorder)
{
    sicp_serial_line_finish(&recorder->serial);
    sicp_net_finish(recorder->net);

    g_autoptr(GPtrArray) hints = sicp_analyzer_hints(recorder->analyzer);
    g_string_truncate(recorder->hints, 0);
    for (unsigned i = 0; i < hints->len; i++) {
        const sicp_hint *hint = hints->pdata[i];

        g_string_append(item(recorder->hints), hint->name);
        g_string_append_printf(recorder->text, "%s\n", hint->message);
    }
    g_assert_cmpuint(g_hash_table_size(recorder->awaited), ==, 0);
    g_assert(sicp_net_next_due(recorder->net) == INT64_MAX);
}
