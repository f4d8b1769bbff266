#include "tests/logs/session.h"

#include "sniffer/source/detect.h"
#include "sniffer/source/ingest.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static utterance a6_frame(sicp_wire wire, const uint8_t *data, unsigned length)
{
    utterance frame = {.wire = wire, .bytes = {wire == SICP_WIRE_CONTROLLER ? 0xA6 : 0x21, 1}};
    uint8_t checksum = 0;

    frame.length = wire == SICP_WIRE_CONTROLLER ? 5 : 4;
    frame.bytes[frame.length++] = (uint8_t)(length + 2);
    frame.bytes[frame.length++] = 1;
    memcpy(frame.bytes + frame.length, data, length);
    frame.length += length;
    for (unsigned i = 0; i < frame.length; i++)
        checksum ^= frame.bytes[i];
    frame.bytes[frame.length++] = checksum;
    return frame;
}

/* No header tells its direction. */
static utterance philips_frame(sicp_wire wire, const uint8_t *data, unsigned length)
{
    utterance frame = {
        .wire = wire, .length = length + 4, .bytes = {(uint8_t)(length + 4), 1, wire == SICP_WIRE_DISPLAY}};

    memcpy(frame.bytes + 3, data, length);
    for (unsigned i = 0; i + 1 < frame.length; i++)
        frame.bytes[frame.length - 1] ^= frame.bytes[i];
    return frame;
}

static void make_philips_exchange(GRand *rand, utterance *request, utterance *reply)
{
    uint8_t level = (uint8_t)g_rand_int_range(rand, 0, 101);
    const struct {
        unsigned lengths[2];
        uint8_t data[2][3];
    } exchanges[] = {
        {{1, 2}, {{0x19}, {0x19, 2}}},
        {{2, 2}, {{0x18, 2}, {0, 6}}},
        {{1, 3}, {{0x45}, {0x45, level, level}}},
        {{3, 2}, {{0x44, level, level}, {0, 6}}},
    };
    int chosen = g_rand_int_range(rand, 0, G_N_ELEMENTS(exchanges));

    *request = philips_frame(SICP_WIRE_CONTROLLER, exchanges[chosen].data[0], exchanges[chosen].lengths[0]);
    *reply = philips_frame(SICP_WIRE_DISPLAY, exchanges[chosen].data[1], exchanges[chosen].lengths[1]);
}

static void make_exchange(GRand *rand, utterance *request, utterance *reply)
{
    uint8_t level = (uint8_t)g_rand_int_range(rand, 0, 101);
    const struct {
        unsigned lengths[2];
        uint8_t data[2][5];
    } exchanges[] = {
        {{1, 2}, {{0x19}, {0x19, 2}}},
        {{2, 2}, {{0x18, 2}, {0, 0}}},
        {{1, 3}, {{0x45}, {0x45, level, level}}},
        {{3, 2}, {{0x44, level, level}, {0, 0}}},
        {{1, 5}, {{0xAD}, {0xAD, 0x0D, 0, 0, 0}}},
        {{5, 2}, {{0xAC, 0x0D, 0, 0, 0}, {0, 0}}},
        {{2, 3}, {{0x0F, 2}, {0x0F, level, (uint8_t)g_rand_int(rand)}}},
    };
    int chosen = g_rand_int_range(rand, 0, G_N_ELEMENTS(exchanges));

    *request = a6_frame(SICP_WIRE_CONTROLLER, exchanges[chosen].data[0], exchanges[chosen].lengths[0]);
    *reply = a6_frame(SICP_WIRE_DISPLAY, exchanges[chosen].data[1], exchanges[chosen].lengths[1]);
}

static void say(GArray *session, utterance said, unsigned link, int64_t milliseconds)
{
    said.link = link;
    said.milliseconds = milliseconds;
    g_array_append_vals(session, &said, 1);
}

static void add_exchange(GRand *rand, GArray *session, unsigned link, int64_t start, const session_kind *kind)
{
    utterance request;
    utterance reply;
    int latency = g_rand_int_range(rand, 20, 90);

    (kind->is_philips ? make_philips_exchange : make_exchange)(rand, &request, &reply);
    switch (g_rand_int_range(rand, 0, 16)) {
    case 0:
        request.bytes[request.length - 1] ^= 0x13;
        reply = kind->is_philips ? philips_frame(SICP_WIRE_DISPLAY, (const uint8_t[]){0, 0x15}, 2)
                                 : a6_frame(SICP_WIRE_DISPLAY, (const uint8_t[]){0, 4}, 2);
        break;
    case 1:
        reply.bytes[reply.length - 1] ^= 0x51;
        break;
    case 2:
        latency += 700;
        break;
    case 3:
        say(session, request, link, start);
        return;
    case 4:
        say(session, request, link, start);
        start += 600;
        break;
    case 5:
        reply.length -= 2;
        break;
    default:
        break;
    }
    say(session, request, link, start);
    if (kind->is_split && g_rand_int_range(rand, 0, 3) == 0) {
        utterance first = reply;

        first.length = (unsigned)g_rand_int_range(rand, 1, (int)reply.length);
        memmove(reply.bytes, reply.bytes + first.length, reply.length -= first.length);
        say(session, first, link, start + latency - 4);
    }
    say(session, reply, link, start + latency);
}

static int compare_times(const void *one, const void *other)
{
    return (int)(((const utterance *)one)->milliseconds - ((const utterance *)other)->milliseconds);
}

GArray *session_new(GRand *rand, const session_kind *kind)
{
    GArray *session = g_array_new(FALSE, FALSE, sizeof(utterance));
    int64_t start = g_rand_int_range(rand, 1000, 80000000);

    for (unsigned i = 0; i < kind->exchanges; i++, start += g_rand_int_range(rand, 2500, 4000)) {
        for (unsigned link = 0; link < kind->link_count; link++)
            add_exchange(rand, session, link, start + 5 * (int64_t)link, kind);
    }
    g_array_sort(session, compare_times);
    return session;
}

/* Its bytes, and how many frames with those bytes came before it. */
static const char *name_frame(outcome *judged, const sicp_frame *frame)
{
    GPtrArray *names = judged->names;

    if (names->len <= frame->number)
        g_ptr_array_set_size(names, (int)frame->number + 1);
    if (names->pdata[frame->number])
        return names->pdata[frame->number];

    GString *name = g_string_new(NULL);
    unsigned earlier = 0;
    for (unsigned i = 0; i < frame->length; i++)
        g_string_append_printf(name, "%02x", frame->bytes[i]);
    g_string_append_c(name, '#');
    for (unsigned i = 0; i < names->len; i++)
        earlier += names->pdata[i] && g_str_has_prefix(names->pdata[i], name->str);
    g_string_append_printf(name, "%u", earlier);
    return names->pdata[frame->number] = g_string_free(name, FALSE);
}

static void note_frame(const sicp_frame *frame, void *user)
{
    outcome *judged = user;

    g_string_append(judged->result, name_frame(judged, frame));
    if (frame->request)
        g_string_append_printf(judged->result, " answers %s", (char *)judged->names->pdata[frame->request]);
    if (frame->latency != SICP_NO_TIME)
        g_string_append_printf(judged->result, " after %" PRId64, frame->latency / SICP_MILLISECOND);
    g_string_append_c(judged->result, '\n');
}

static void note_finding(const sicp_finding *finding, void *user)
{
    g_string_append_printf(
        ((outcome *)user)->result, "%s of %s, %s\n", sicp_finding_info_at(finding->kind)->name,
        finding->frame ? name_frame(user, finding->frame) : "none", sicp_blame_name(finding->blame));
}

static int compare_lines(const void *one, const void *other)
{
    return strcmp(*(char *const *)one, *(char *const *)other);
}

static void finish(outcome *judged, sicp_ingest *ingest)
{
    sicp_ingest_finish(ingest);

    g_auto(GStrv) lines = g_strsplit(judged->result->str, "\n", -1);
    qsort(lines, g_strv_length(lines), sizeof *lines, compare_lines);
    g_string_truncate(judged->result, 0);
    for (char **line = lines; *line; line++)
        g_string_append_printf(judged->result, **line ? "%s\n" : "%s", *line);
}

static void note_message(const char *message, void *user)
{
    g_string_append_printf(((outcome *)user)->messages, "%s\n", message);
}

static const sicp_handlers handlers = {.frame = note_frame, .finding = note_finding};

static outcome *outcome_new(void)
{
    return g_memdup2(
        &(outcome){g_string_new(NULL), g_ptr_array_new_with_free_func(g_free), g_string_new(NULL)},
        sizeof(outcome));
}

void outcome_free(outcome *judged)
{
    g_string_free(judged->result, TRUE);
    g_ptr_array_unref(judged->names);
    g_string_free(judged->messages, TRUE);
    g_free(judged);
}

outcome *outcome_of_session(const GArray *session, time_detail detail)
{
    static const char *const hosts[] = {"first", "second", "third"};
    outcome *judged = outcome_new();
    g_autoptr(sicp_analyzer) analyzer = sicp_analyzer_new(NULL, &handlers, judged);
    g_autoptr(sicp_ingest) ingest = sicp_ingest_new(analyzer);

    for (unsigned i = 0; i < session->len; i++) {
        const utterance *said = &g_array_index(session, utterance, i);
        int64_t milliseconds = said->milliseconds - (detail == TIMES_FINE ? 0 : said->milliseconds % 1000);

        sicp_ingest_record(ingest, &(sicp_record){SICP_RECORD_BYTES,
                                                  detail ? milliseconds * SICP_MILLISECOND : SICP_NO_TIME,
                                                  i + 1, said->bytes, said->length, said->length,
                                                  .wire = said->wire, .host = hosts[said->link],
                                                  .is_to_the_second = detail == TIMES_TO_THE_SECOND});
    }
    finish(judged, ingest);
    return judged;
}

outcome *outcome_of_log(const GString *text)
{
    outcome *judged = outcome_new();
    const sicp_source_options options = {.warn = note_message, .user = judged};
    g_autoptr(sicp_analyzer) analyzer = sicp_analyzer_new(NULL, &handlers, judged);
    g_autoptr(sicp_ingest) ingest = sicp_ingest_new(analyzer);
    g_autoptr(GError) error = NULL;
    g_autoptr(sicp_source) source = sicp_detect_open(
        sicp_input_from_bytes("log", (sicp_span){(const uint8_t *)text->str, text->len}, &options), NULL,
        true, &error);
    sicp_record record;

    while (source && source->next(source, &record, &error) == SICP_SOURCE_RECORD)
        sicp_ingest_record(ingest, &record);
    finish(judged, ingest);
    if (error)
        note_message(error->message, judged);
    judged->layout = source ? source->info(source, 0)->layout : "";
    judged->has_owned_up = !source || error || source->info(source, 0)->coverage.unread;
    return judged;
}
