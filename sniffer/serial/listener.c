#include "sniffer/serial/listener.h"

#include "sniffer/output/queue.h"
#include "sniffer/system/devices.h"
#include "sniffer/system/port.h"
#include "sniffer/system/wait.h"

#define SHORTEST_SLEEP SICP_SECOND
/* A thread that has not looked at its port for this long may stamp bytes later than the tolerance allows. */
#define LATE (30 * SICP_MILLISECOND)
/* If no byte was affected, only a delay as long as this is recorded. */
#define VERY_LATE SICP_SECOND

enum {
    TICK_MS = 10,
    REOPEN_INTERVAL_MS = 200,
    LAST_READS = 32, /* enough to empty the kernel's buffers, even if the line never pauses */
};

/* One adapter. Its thread also does the opening and closing, which can be slow enough to spoil the other's
 * stamps. */
typedef struct {
    sicp_listener *listener;
    sicp_wire wire;
    GThread *thread;
    sicp_port *port; /* NULL while unplugged */
    int64_t token;   /* of the port that was last open */
    /* Under the lock. */
    sicp_wire_status status;
    bool is_reading;
    sicp_time emptied_at; /* every byte that came before this has been stamped */
} adapter;

struct sicp_listener {
    sicp_wall_clock clock;
    unsigned baud;
    adapter adapters[SICP_WIRE_COUNT];
    int is_stopping; /* a flag */
    bool is_running;
    GMutex lock; /* held from a stamp until its records are queued, so that times never go back */
    sicp_time last_stamp;
    sicp_time quiet_at;    /* when to note the time, unless more is heard; 0 once that is done */
    sicp_time time_asleep; /* how much of the computer's sleep is in the capture already */
    bool is_stalled;       /* the capture has a stalled event that is not yet ended */
    sicp_writer *writer;
    sicp_queue *queue;
    sicp_record *current;
    uint64_t count;
};

/* Takes the packet. */
static void deliver(sicp_listener *listener, sicp_record *packet)
{
    if (listener->writer)
        sicp_writer_add(listener->writer, packet);
    sicp_queue_push(listener->queue, packet);
    g_free(packet);
}

static void note(sicp_listener *listener, sicp_time time, sicp_wire wire, sicp_line_event_type type)
{
    deliver(listener, sicp_packet_of_event(time, wire, &(sicp_line_event){type}));
}

/* While the threads run, hold the lock to call this function and the next three. */
static sicp_time all_emptied_at(const sicp_listener *listener, sicp_time now)
{
    for (sicp_wire wire = 0; wire < SICP_WIRE_COUNT; wire++) {
        if (listener->adapters[wire].is_reading)
            now = MIN(now, listener->adapters[wire].emptied_at);
    }
    return now;
}

/* Nothing is heard while the computer sleeps. */
static sicp_time mark_sleep(sicp_listener *listener)
{
    sicp_time time_asleep = sicp_wall_clock_time_asleep();
    sicp_time now = sicp_wall_clock_now(&listener->clock);

    if (time_asleep - listener->time_asleep >= SHORTEST_SLEEP) {
        note(listener, listener->last_stamp, SICP_WIRE_BOTH, SICP_LINE_EVENT_ASLEEP);
        note(listener, now, SICP_WIRE_BOTH, SICP_LINE_EVENT_AWAKE);
        listener->time_asleep = time_asleep;
        listener->last_stamp = now;
        for (sicp_wire wire = 0; wire < SICP_WIRE_COUNT; wire++)
            listener->adapters[wire].emptied_at = now;
    }
    return now;
}

/* Gives the time for a record, or for the caller to advance to. Whichever thread gets here first after a
 * stall records it, before any later time is given out. A stall is dated from when the ports were last read,
 * so a time that is not for a record is kept close to that moment: times must never go back. */
static sicp_time take_stamp(sicp_listener *listener, bool is_for_record)
{
    sicp_time now = mark_sleep(listener);
    sicp_time emptied_at = all_emptied_at(listener, now);

    if (!listener->is_stalled && now - emptied_at > (is_for_record ? LATE : VERY_LATE)) {
        note(listener, MAX(emptied_at, listener->last_stamp), SICP_WIRE_BOTH, SICP_LINE_EVENT_STALLED);
        listener->is_stalled = true;
    }
    if (!is_for_record && !listener->is_stalled)
        now = MAX(listener->last_stamp, MIN(now, emptied_at + LATE));
    return listener->last_stamp = now;
}

static void end_stall_if_over(sicp_listener *listener)
{
    sicp_time now = listener->last_stamp;

    if (listener->is_stalled && now - all_emptied_at(listener, now) <= LATE) {
        note(listener, now, SICP_WIRE_BOTH, SICP_LINE_EVENT_RUNNING);
        listener->is_stalled = false;
    }
}

static bool is_empty(const sicp_port_reading *reading)
{
    return !reading->length && !reading->errors[SICP_LINE_FRAMING] && !reading->errors[SICP_LINE_BREAK] &&
           !reading->errors[SICP_LINE_OVERRUN];
}

static void note_quiet(sicp_listener *listener, sicp_time now, bool has_bytes)
{
    if (has_bytes) {
        listener->quiet_at = now + SICP_QUIET_TIME;
    } else if (listener->quiet_at && now >= listener->quiet_at && !listener->is_stalled) {
        listener->quiet_at = 0;
        note(listener, now, SICP_WIRE_BOTH, SICP_LINE_EVENT_QUIET);
    }
}

/* `began` is when the read started. */
static void deliver_read(adapter *self, const sicp_port_reading *reading, sicp_time began)
{
    sicp_listener *listener = self->listener;

    g_mutex_lock(&listener->lock);

    sicp_time now = take_stamp(listener, !is_empty(reading));
    for (sicp_line_error kind = 0; kind < G_N_ELEMENTS(reading->errors); kind++) {
        if (reading->errors[kind])
            deliver(listener,
                    sicp_packet_of_event(now, self->wire,
                                         &(sicp_line_event){SICP_LINE_EVENT_LINE_ERROR, .error = kind,
                                                            .count = reading->errors[kind]}));
        self->status.line_errors += reading->errors[kind];
    }
    if (reading->length)
        deliver(listener, sicp_packet_of_bytes(now, self->wire, reading->bytes, reading->length));
    self->status.bytes += reading->length;
    note_quiet(listener, now, reading->length);
    if (!reading->has_more)
        self->emptied_at =
            MAX(self->emptied_at, is_empty(reading) ? began + TICK_MS * SICP_MILLISECOND : began);
    end_stall_if_over(listener);
    g_mutex_unlock(&listener->lock);
}

/* With `is_news`, the change is recorded as an unplug or a replug. It is false when the recording ends. */
static void set_reading(adapter *self, bool is_reading, bool is_news)
{
    sicp_listener *listener = self->listener;

    g_mutex_lock(&listener->lock);
    self->emptied_at = take_stamp(listener, is_news);
    self->is_reading = is_reading;
    if (is_news) {
        self->status.is_plugged = is_reading;
        self->status.unplugs += !is_reading;
        note(listener, self->emptied_at, self->wire,
             is_reading ? SICP_LINE_EVENT_REPLUGGED : SICP_LINE_EVENT_UNPLUGGED);
    }
    end_stall_if_over(listener);
    g_mutex_unlock(&listener->lock);
}

/* Returns whether there was anything to read. */
static bool read_port(adapter *self, int milliseconds)
{
    sicp_time began = sicp_wall_clock_now(&self->listener->clock);
    sicp_port_reading reading;

    if (!sicp_port_read(self->port, SICP_WAIT_FOR_NOTHING, milliseconds, &reading)) {
        set_reading(self, false, true);
        sicp_port_close(g_steal_pointer(&self->port));
        return false;
    }
    deliver_read(self, &reading, began);
    return !is_empty(&reading);
}

static bool open_port(adapter *self, const char *path, GError **error)
{
    self->port = sicp_port_open(path, self->listener->baud, SICP_PORT_LISTENS, error);
    if (self->port)
        self->token = sicp_port_token(self->port);
    return self->port;
}

static void try_reopening(adapter *self)
{
    g_autoptr(GError) error = NULL;

    if (sicp_port_is_back(self->status.stable_name, self->token) &&
        open_port(self, self->status.stable_name, &error))
        set_reading(self, true, true);
    g_mutex_lock(&self->listener->lock);
    g_strlcpy(self->status.obstacle, error ? error->message : "", sizeof self->status.obstacle);
    g_mutex_unlock(&self->listener->lock);
}

static void *listen_to_port(void *user)
{
    adapter *self = user;

    /* On a busy machine, a stamp is late by as long as this thread waits for a processor. */
    sicp_worker_ask_for_priority();
    while (!sicp_flag_wait(self->listener->is_stopping, self->port ? 0 : REOPEN_INTERVAL_MS)) {
        if (self->port)
            read_port(self, TICK_MS);
        else
            try_reopening(self);
    }
    for (int i = 0; i < LAST_READS && self->port && read_port(self, 0);)
        i++;
    set_reading(self, false, false);
    sicp_port_close(g_steal_pointer(&self->port));
    return NULL;
}

sicp_listener *sicp_listener_open(const sicp_serial_settings *settings, GError **error)
{
    unsigned baud = sicp_serial_settings_check(settings, error);

    if (!baud)
        return NULL;

    g_autoptr(sicp_listener) listener = g_new0(sicp_listener, 1);
    listener->clock = sicp_wall_clock_start();
    listener->baud = baud;
    listener->is_stopping = sicp_flag_new();
    listener->queue = sicp_queue_new(SICP_QUEUE_DEFAULT_LIMIT);
    g_mutex_init(&listener->lock);
    for (sicp_wire wire = 0; wire < SICP_WIRE_COUNT; wire++) {
        adapter *each = &listener->adapters[wire];
        const char *device = settings->devices[wire];

        if (!device)
            continue;
        *each =
            (adapter){listener, wire,
                      .status = {g_strdup(device), sicp_devices_stable_name("", device), .is_plugged = true}};
        if (!open_port(each, device, error))
            return NULL;
    }
    return g_steal_pointer(&listener);
}

static sicp_record *start_event(const sicp_listener *listener)
{
    g_autoptr(GString) names = g_string_new(NULL);
    unsigned wires = 0;
    unsigned low_latency = 0;

    for (sicp_wire wire = 0; wire < SICP_WIRE_COUNT; wire++) {
        const adapter *each = &listener->adapters[wire];

        if (!each->port)
            continue;
        wires |= 1U << wire;
        low_latency |= (unsigned)sicp_port_has_low_latency(each->port) << wire;
        sicp_line_event_add_word(names, sicp_wire_name(wire), each->status.device);
        if (!g_str_equal(each->status.stable_name, each->status.device)) {
            g_autofree char *key = g_strconcat(sicp_wire_name(wire), "-stable", NULL);

            sicp_line_event_add_word(names, key, each->status.stable_name);
        }
    }
    sicp_line_event_add_wires(names, "low-latency", low_latency);
    return sicp_packet_of_event(listener->last_stamp, SICP_WIRE_BOTH,
                                &(sicp_line_event){SICP_LINE_EVENT_START, true, wires, .baud = listener->baud,
                                                   .marks_stalls = true, .words = names->str});
}

void sicp_listener_start(sicp_listener *listener, sicp_writer *writer)
{
    listener->writer = writer;
    listener->is_running = true;
    listener->time_asleep = sicp_wall_clock_time_asleep();
    listener->last_stamp = sicp_wall_clock_now(&listener->clock);
    deliver(listener, start_event(listener));
    for (sicp_wire wire = 0; wire < SICP_WIRE_COUNT; wire++) {
        listener->adapters[wire].is_reading = listener->adapters[wire].port;
        listener->adapters[wire].emptied_at = listener->last_stamp;
    }
    for (sicp_wire wire = 0; wire < SICP_WIRE_COUNT; wire++) {
        adapter *each = &listener->adapters[wire];

        if (each->port)
            each->thread = sicp_worker_start(sicp_wire_name(wire), listen_to_port, each);
    }
}

void sicp_listener_stop(sicp_listener *listener)
{
    if (!listener->is_running)
        return;
    listener->is_running = false;
    sicp_flag_raise(listener->is_stopping);
    for (sicp_wire wire = 0; wire < SICP_WIRE_COUNT; wire++) {
        if (listener->adapters[wire].thread)
            g_thread_join(listener->adapters[wire].thread);
    }
    note(listener, take_stamp(listener, true), SICP_WIRE_BOTH, SICP_LINE_EVENT_STOP);
}

void sicp_listener_free(sicp_listener *listener)
{
    if (!listener)
        return;
    sicp_listener_stop(listener);
    for (sicp_wire wire = 0; wire < SICP_WIRE_COUNT; wire++) {
        adapter *each = &listener->adapters[wire];

        sicp_port_close(each->port);
        g_free((char *)each->status.device);
        g_free((char *)each->status.stable_name);
    }
    g_free(listener->current);
    sicp_queue_free(listener->queue);
    g_mutex_clear(&listener->lock);
    sicp_flag_free(listener->is_stopping);
    g_free(listener);
}

int sicp_listener_fd(const sicp_listener *listener)
{
    return sicp_queue_fd(listener->queue);
}

bool sicp_listener_next(sicp_listener *listener, sicp_record *record)
{
    g_free(listener->current);
    g_mutex_lock(&listener->lock);
    record->time = listener->is_running ? take_stamp(listener, false) : sicp_wall_clock_now(&listener->clock);
    g_mutex_unlock(&listener->lock);
    listener->current = sicp_queue_pop(listener->queue);
    if (!listener->current)
        return false;
    *record = *listener->current;
    record->number = ++listener->count;
    return true;
}

const sicp_wall_clock *sicp_listener_clock(const sicp_listener *listener)
{
    return &listener->clock;
}

unsigned sicp_listener_baud(const sicp_listener *listener)
{
    return listener->baud;
}

sicp_wire_status sicp_listener_status(sicp_listener *listener, sicp_wire wire)
{
    g_mutex_lock(&listener->lock);

    sicp_wire_status status = listener->adapters[wire].status;
    g_mutex_unlock(&listener->lock);
    return status;
}
