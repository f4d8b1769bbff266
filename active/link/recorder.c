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
    sicp_clock clock;
    sicp_time last_stamp;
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
                       const char *text)
{
    emit(recorder, time,
         &(sicp_serial_record){SICP_SERIAL_EVENT, wire, (const uint8_t *)text, strlen(text), connection});
}

static void note(active_recorder *recorder, uint8_t connection, sicp_wire wire, const char *text)
{
    emit_event(recorder, active_recorder_stamp(recorder), connection, wire, text);
}

sicp_time active_recorder_stamp(active_recorder *recorder)
{
    sicp_time now = sicp_clock_now(&recorder->clock);

    if (now - recorder->last_stamp > STALL && recorder->open_count) {
        emit_event(recorder, recorder->last_stamp, 0, SICP_WIRE_BOTH, "event=stalled");
        emit_event(recorder, now, 0, SICP_WIRE_BOTH, "event=running");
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

    if (recorder->handlers->tick)
        recorder->handlers->tick(now, recorder->user);
    return G_SOURCE_CONTINUE;
}

static void add_word(GString *text, const char *key, const char *value)
{
    g_string_append_printf(text, " %s=", key);
    g_string_append_uri_escaped(text, value, "/:,", FALSE);
}

static void add_end(GString *text, const char *key, const char *port_key, const active_end *end)
{
    if (end)
        add_word(text, key, end->name);
    if (end && end->port)
        g_string_append_printf(text, " %s=%u", port_key, end->port);
}

active_recorder *active_recorder_start(const active_end *listener, const active_end *target, unsigned baud,
                                       const active_recorder_handlers *handlers, void *user)
{
    active_recorder *recorder = g_new(active_recorder, 1);
    g_autoptr(GString) text = g_string_new("event=start version=" G_STRINGIFY(SICP_SERIAL_FORMAT_VERSION));

    *recorder = (active_recorder){handlers, user, sicp_clock_start()};
    add_word(text, "made-by", g_get_prgname());
    add_end(text, "listen", "listen-port", listener);
    add_end(text, "to", "port", target);
    if (baud)
        g_string_append_printf(text, " baud=%u format=8N1", baud);
    add_word(text, "recorder", "sicpscope/" SICP_VERSION);
    note(recorder, 0, SICP_WIRE_BOTH, text->str);
    recorder->ticker = g_timeout_add(TICK_MS, on_tick, recorder);
    return recorder;
}

void active_recorder_stop(active_recorder *recorder)
{
    note(recorder, 0, SICP_WIRE_BOTH, "event=stop");
    g_source_remove(recorder->ticker);
    g_free(recorder);
}

/* Takes the lowest free number. The limit on connections leaves one. */
static uint8_t begin(active_recorder *recorder, const char *event, const char *controller,
                     const active_end *display)
{
    g_autoptr(GString) text = g_string_new(event);
    uint8_t number = 1;

    while (recorder->connections[number].is_open && number < SICP_LAST_CONNECTION)
        number++;
    if (controller)
        add_word(text, "from", controller);
    add_end(text, "to", "port", display);
    note(recorder, number, SICP_WIRE_BOTH, text->str);
    return number;
}

uint8_t active_recorder_open(active_recorder *recorder, const char *controller, const active_end *display)
{
    if (recorder->is_unplugged)
        note(recorder, 0, SICP_WIRE_BOTH, "event=replugged");
    recorder->is_unplugged = false;

    uint8_t number = begin(recorder, "event=open", controller, display);
    recorder->connections[number].is_open = true;
    recorder->connections[number].held_until = 0;
    recorder->open_count++;
    return number;
}

void active_recorder_failed(active_recorder *recorder, const char *controller, const active_end *display,
                            const GError *error)
{
    if (error->code != ACTIVE_ERROR_FAILED)
        begin(recorder, error->code == ACTIVE_ERROR_REFUSED ? "event=refused" : "event=unreachable",
              controller, display);
}

void active_recorder_bytes(active_recorder *recorder, uint8_t connection, sicp_wire wire, sicp_time time,
                           const uint8_t *bytes, size_t length)
{
    if (wire == SICP_WIRE_CONTROLLER && time < recorder->connections[connection].held_until)
        emit_event(recorder, time, connection, wire, "event=held");
    emit(recorder, time, &(sicp_serial_record){SICP_SERIAL_BYTES, wire, bytes, length, connection});
}

void active_recorder_hold(active_recorder *recorder, uint8_t connection)
{
    recorder->connections[connection].held_until = active_recorder_stamp(recorder) + HOLD;
}

void active_recorder_line_error(active_recorder *recorder, uint8_t connection, sicp_wire wire,
                                sicp_line_error error, uint32_t count)
{
    g_autofree char *text =
        g_strdup_printf("event=line-error kind=%s count=%u", sicp_line_error_name(error), count);

    note(recorder, connection, wire, text);
}

void active_recorder_shutdown(active_recorder *recorder, uint8_t connection, sicp_wire wire, bool is_reset)
{
    note(recorder, connection, wire, is_reset ? "event=reset" : "event=close");
}

void active_recorder_baud(active_recorder *recorder, uint8_t connection, unsigned baud)
{
    g_autofree char *text = g_strdup_printf("event=baud baud=%u", baud);

    note(recorder, connection, SICP_WIRE_BOTH, text);
}

void active_recorder_unplugged(active_recorder *recorder, uint8_t connection)
{
    note(recorder, connection, SICP_WIRE_BOTH, "event=unplugged");
    recorder->is_unplugged = true;
}

void active_recorder_end(active_recorder *recorder, uint8_t connection)
{
    note(recorder, connection, SICP_WIRE_BOTH, "event=end");
    recorder->connections[connection].is_open = false;
    recorder->open_count--;
}

void active_recorder_display(active_recorder *recorder, const active_end *end, int id, const char *key,
                             const char *value)
{
    g_autoptr(GString) text = g_string_new("event=display");

    add_end(text, "to", "port", end);
    if (id >= 0)
        g_string_append_printf(text, " id=%d", id);
    add_word(text, key, value);
    note(recorder, 0, SICP_WIRE_BOTH, text->str);
}
