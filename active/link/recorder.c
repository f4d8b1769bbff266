#include "active/link/recorder.h"

#include "active/link/error.h"
#include "sniffer/output/serial_packets.h"
#include "sniffer/system/clock.h"

enum {
    TICK_MS = 50
};

/* With no tick for this long, the program was not running. */
#define STALL (250 * SICP_MILLISECOND)
/* Bytes that waited are read within this time. */
#define HOLD (20 * SICP_MILLISECOND)

struct active_recorder {
    const active_recorder_handlers *handlers;
    void *user;
    sicp_wall_clock clock;
    sicp_time last_stamp;
    sicp_time quiet_at; /* when to note the time, unless more is heard; 0 once that is done */
    uint64_t records;
    unsigned ticker;
    unsigned open_count;
    bool is_unplugged;
    struct {
        bool is_open;
        sicp_time held_until;
    } connections[SICP_LAST_CONNECTION + 1];
};

static void emit(active_recorder *recorder, sicp_time time, const sicp_serial_record *serial)
{
    g_autofree sicp_record *record = sicp_packet_new(time, serial);

    record->number = ++recorder->records;
    recorder->handlers->record(record, recorder->user);
}

static void emit_event(active_recorder *recorder, sicp_time time, uint8_t connection, sicp_wire wire,
                       sicp_line_event event)
{
    g_autofree char *text = sicp_line_event_print(&event);

    emit(recorder, time,
         &(sicp_serial_record){SICP_SERIAL_EVENT, wire, (const uint8_t *)text, strlen(text), connection});
}

static void note(active_recorder *recorder, uint8_t connection, sicp_wire wire, sicp_line_event event)
{
    emit_event(recorder, active_recorder_stamp(recorder), connection, wire, event);
}

sicp_time active_recorder_stamp(active_recorder *recorder)
{
    sicp_time now = sicp_wall_clock_now(&recorder->clock);

    if (now - recorder->last_stamp > STALL && recorder->open_count) {
        emit_event(recorder, recorder->last_stamp, 0, SICP_WIRE_BOTH,
                   (sicp_line_event){SICP_LINE_EVENT_STALLED});
        emit_event(recorder, now, 0, SICP_WIRE_BOTH, (sicp_line_event){SICP_LINE_EVENT_RUNNING});
        for (size_t i = 0; i < G_N_ELEMENTS(recorder->connections); i++)
            recorder->connections[i].held_until = now + HOLD;
    }
    recorder->last_stamp = now;
    return now;
}

static gboolean on_tick(void *user)
{
    active_recorder *recorder = user;
    sicp_time now = active_recorder_stamp(recorder);

    if (recorder->quiet_at && now >= recorder->quiet_at) {
        recorder->quiet_at = 0;
        emit_event(recorder, now, 0, SICP_WIRE_BOTH, (sicp_line_event){SICP_LINE_EVENT_QUIET});
    }
    if (recorder->handlers->tick)
        recorder->handlers->tick(now, recorder->user);
    return G_SOURCE_CONTINUE;
}

static void add_end(GString *text, const char *key, const char *port_key, const active_end *end)
{
    if (end)
        sicp_line_event_add_word(text, key, end->name);
    if (end && end->port)
        g_string_append_printf(text, " %s=%u", port_key, end->port);
}

active_recorder *active_recorder_start(const active_end *listener, const active_end *target, unsigned baud,
                                       const active_recorder_handlers *handlers, void *user)
{
    active_recorder *recorder = g_new(active_recorder, 1);
    g_autoptr(GString) text = g_string_new(NULL);

    *recorder = (active_recorder){handlers, user, sicp_wall_clock_start()};
    sicp_line_event_add_word(text, "made-by", g_get_prgname());
    add_end(text, "listen", "listen-port", listener);
    add_end(text, "to", "port", target);
    note(recorder, 0, SICP_WIRE_BOTH,
         (sicp_line_event){SICP_LINE_EVENT_START, .baud = baud, .marks_tries = true, .words = text->str});
    recorder->ticker = g_timeout_add(TICK_MS, on_tick, recorder);
    return recorder;
}

void active_recorder_stop(active_recorder *recorder)
{
    note(recorder, 0, SICP_WIRE_BOTH, (sicp_line_event){SICP_LINE_EVENT_STOP});
    g_source_remove(recorder->ticker);
    g_free(recorder);
}

/* Takes the lowest free number. The limit on connections leaves one. */
static uint8_t begin(active_recorder *recorder, sicp_line_event_type type, const char *controller,
                     const active_end *display)
{
    g_autoptr(GString) text = g_string_new(NULL);
    uint8_t number = 1;

    while (recorder->connections[number].is_open && number < SICP_LAST_CONNECTION)
        number++;
    if (controller)
        sicp_line_event_add_word(text, "from", controller);
    add_end(text, "to", "port", display);
    note(recorder, number, SICP_WIRE_BOTH, (sicp_line_event){type, .words = text->str});
    return number;
}

uint8_t active_recorder_open(active_recorder *recorder, const char *controller, const active_end *display)
{
    if (recorder->is_unplugged)
        note(recorder, 0, SICP_WIRE_BOTH, (sicp_line_event){SICP_LINE_EVENT_REPLUGGED});
    recorder->is_unplugged = false;

    uint8_t number = begin(recorder, SICP_LINE_EVENT_OPEN, controller, display);
    recorder->connections[number].is_open = true;
    recorder->connections[number].held_until = 0;
    recorder->open_count++;
    return number;
}

void active_recorder_failed(active_recorder *recorder, const char *controller, const active_end *display,
                            const GError *error)
{
    if (error->code != ACTIVE_ERROR_FAILED)
        begin(recorder,
              error->code == ACTIVE_ERROR_REFUSED ? SICP_LINE_EVENT_REFUSED : SICP_LINE_EVENT_UNREACHABLE,
              controller, display);
}

void active_recorder_bytes(active_recorder *recorder, uint8_t connection, sicp_wire wire, sicp_time time,
                           const uint8_t *bytes, size_t length)
{
    if (wire == SICP_WIRE_CONTROLLER && time < recorder->connections[connection].held_until)
        emit_event(recorder, time, connection, wire, (sicp_line_event){SICP_LINE_EVENT_HELD});
    emit(recorder, time, &(sicp_serial_record){SICP_SERIAL_BYTES, wire, bytes, length, connection});
    recorder->quiet_at = time + SICP_QUIET_TIME;
}

void active_recorder_trying(active_recorder *recorder, uint8_t connection)
{
    note(recorder, connection, SICP_WIRE_CONTROLLER, (sicp_line_event){SICP_LINE_EVENT_TRYING});
}

void active_recorder_hold(active_recorder *recorder, uint8_t connection)
{
    recorder->connections[connection].held_until = active_recorder_stamp(recorder) + HOLD;
}

void active_recorder_line_error(active_recorder *recorder, uint8_t connection, sicp_wire wire,
                                sicp_line_error error, uint32_t count)
{
    note(recorder, connection, wire,
         (sicp_line_event){SICP_LINE_EVENT_LINE_ERROR, .error = error, .count = count});
}

void active_recorder_shutdown(active_recorder *recorder, uint8_t connection, sicp_wire wire, bool is_reset)
{
    note(recorder, connection, wire,
         (sicp_line_event){is_reset ? SICP_LINE_EVENT_RESET : SICP_LINE_EVENT_CLOSE});
}

void active_recorder_baud(active_recorder *recorder, uint8_t connection, unsigned baud)
{
    note(recorder, connection, SICP_WIRE_BOTH, (sicp_line_event){SICP_LINE_EVENT_BAUD, .baud = baud});
}

void active_recorder_unplugged(active_recorder *recorder, uint8_t connection)
{
    note(recorder, connection, SICP_WIRE_BOTH, (sicp_line_event){SICP_LINE_EVENT_UNPLUGGED});
    recorder->is_unplugged = true;
}

void active_recorder_end(active_recorder *recorder, uint8_t connection)
{
    note(recorder, connection, SICP_WIRE_BOTH, (sicp_line_event){SICP_LINE_EVENT_END});
    recorder->connections[connection].is_open = false;
    recorder->open_count--;
}

void active_recorder_display(active_recorder *recorder, const active_end *end, int id, const char *key,
                             const char *value)
{
    g_autoptr(GString) text = g_string_new(NULL);

    add_end(text, "to", "port", end);
    if (id >= 0)
        g_string_append_printf(text, " id=%d", id);
    sicp_line_event_add_word(text, key, value);
    note(recorder, 0, SICP_WIRE_BOTH, (sicp_line_event){SICP_LINE_EVENT_DISPLAY, .words = text->str});
}
