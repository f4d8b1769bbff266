#include "common/serial/connections.h"

#include "common/stream/stream.h"

#include <string.h>

enum {
    NOT_GUESSING,
    GUESS_ANNOUNCED,
    GUESS_SENT,
};

/* Names stay as they were written, %XX and all, which keeps them printable. */
static sicp_stream *open_stream(sicp_analyzer *analyzer, const sicp_serial_record *event)
{
    g_autofree char *from = sicp_serial_event_value(event, "from");
    g_autofree char *to = sicp_serial_event_value(event, "to");
    uint32_t port = sicp_serial_event_number(event, "port", UINT16_MAX);

    return sicp_stream_open(analyzer, port ? SICP_MEDIUM_NETWORK : SICP_MEDIUM_SERIAL, from,
                            to ? to : "serial", (uint16_t)port);
}

static void take_opening(sicp_stream **stream, sicp_analyzer *analyzer, const sicp_serial_record *event,
                         const sicp_stamp *stamp)
{
    g_autofree char *port = sicp_serial_event_value(event, "port");

    g_clear_pointer(stream, sicp_stream_close);
    *stream = open_stream(analyzer, event);
    /* A serial line may have carried a request just before. */
    if (*stream && port)
        sicp_stream_begin(*stream, stamp);
}

static unsigned hash_of(const sicp_serial_record *event)
{
    g_autoptr(GBytes) text = g_bytes_new_static(event->data, event->length);

    return g_bytes_hash(text);
}

/* After the file before it, this changes nothing. Where that file is missing, connections may have opened
 * or ended in it, and a number may have passed to another. */
static void take_resume(sicp_connections *connections, sicp_analyzer *analyzer,
                        const sicp_serial_record *resume)
{
    for (unsigned number = 1; number <= SICP_LAST_CONNECTION; number++) {
        g_autofree char *text = sicp_serial_event_connection(resume, number);
        const sicp_serial_record opening = {.data = (const uint8_t *)text, .length = text ? strlen(text) : 0};

        if (!text || hash_of(&opening) != connections->openings[number])
            g_clear_pointer(&connections->streams[number], sicp_stream_close);
        if (text && !connections->streams[number]) {
            connections->streams[number] = open_stream(analyzer, &opening);
            connections->openings[number] = hash_of(&opening);
        }
    }
}

static void take_failure(sicp_stream *stream, const sicp_stamp *stamp, bool was_refused)
{
    if (stream) {
        sicp_stream_failed_attempt(stream, SICP_WIRE_DISPLAY, stamp, was_refused, 1);
        sicp_stream_close(stream);
    }
}

bool sicp_connections_take_event(sicp_connections *connections, sicp_analyzer *analyzer,
                                 sicp_line_event_type type, const sicp_serial_record *event,
                                 const sicp_stamp *stamp)
{
    sicp_stream **stream = &connections->streams[event->connection];

    if (type == SICP_LINE_EVENT_RESUME)
        take_resume(connections, analyzer, event);
    if (!event->connection)
        return false;
    switch (type) {
    case SICP_LINE_EVENT_OPEN:
        take_opening(stream, analyzer, event, stamp);
        connections->openings[event->connection] = hash_of(event);
        if (*stream && connections->has_unmarked_tries)
            sicp_stream_infer_tries(*stream);
        return true;
    case SICP_LINE_EVENT_REFUSED:
    case SICP_LINE_EVENT_UNREACHABLE:
        take_failure(open_stream(analyzer, event), stamp, type == SICP_LINE_EVENT_REFUSED);
        return true;
    case SICP_LINE_EVENT_CLOSE:
    case SICP_LINE_EVENT_RESET:
        if (*stream && event->wire != SICP_WIRE_BOTH)
            sicp_stream_shutdown(*stream, event->wire, stamp, type == SICP_LINE_EVENT_RESET);
        return true;
    case SICP_LINE_EVENT_END:
        g_clear_pointer(stream, sicp_stream_close);
        return true;
    case SICP_LINE_EVENT_HELD:
        if (*stream)
            sicp_stream_delayed(*stream, stamp);
        return true;
    case SICP_LINE_EVENT_TRYING:
        connections->guesses[event->connection] = GUESS_ANNOUNCED;
        return true;
    default:
        return false;
    }
}

void sicp_connections_take_read(sicp_connections *connections, const sicp_serial_record *record,
                                const sicp_stamp *stamp)
{
    uint8_t *guess = &connections->guesses[record->connection];
    sicp_stream *stream = connections->streams[record->connection];

    if (*guess == NOT_GUESSING || record->wire != SICP_WIRE_CONTROLLER || !stream)
        return;
    sicp_stream_set_trying(stream, stamp, *guess == GUESS_ANNOUNCED);
    *guess = *guess == GUESS_ANNOUNCED ? GUESS_SENT : NOT_GUESSING;
}

bool sicp_connections_gap(const sicp_connections *connections, sicp_wire wire, const sicp_stamp *stamp,
                          sicp_gap gap, uint32_t count)
{
    bool has_any = false;

    for (size_t i = 0; i < G_N_ELEMENTS(connections->streams); i++) {
        if (connections->streams[i]) {
            sicp_stream_gap(connections->streams[i], wire, stamp, gap, count);
            has_any = true;
        }
    }
    return has_any;
}

void sicp_connections_set_one_sided(const sicp_connections *connections, const sicp_stamp *stamp,
                                    bool one_sided)
{
    for (size_t i = 0; i < G_N_ELEMENTS(connections->streams); i++) {
        if (connections->streams[i])
            sicp_stream_set_one_sided(connections->streams[i], stamp, one_sided);
    }
}

void sicp_connections_close(sicp_connections *connections)
{
    for (size_t i = 0; i < G_N_ELEMENTS(connections->streams); i++)
        g_clear_pointer(&connections->streams[i], sicp_stream_close);
}
