#include "sniffer/serial/listener.h"

#include "sniffer/serial/devices.h"
#include "sniffer/serial/marks.h"
#include "sniffer/serial/port.h"
#include "sniffer/serial/queue.h"
#include "sniffer/serial/worker.h"

#include <errno.h>
#include <poll.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#define SHORTEST_SLEEP SICP_SECOND

enum {
    READ_SIZE = 4096,
    REOPEN_INTERVAL_MS = 200,
    STAMPING_NICENESS = -10,
    LAST_READS = 32, /* enough to empty the kernel's buffers, even if the line never pauses */
};

/* One adapter. Its thread also does the opening and closing, which can be slow enough to spoil the other's
 * stamps. */
typedef struct {
    sicp_listener *listener;
    sicp_wire wire;
    GThread *thread;
    sicp_port *port; /* NULL while unplugged */
    sicp_marks marks;
    bool was_pty;
    sicp_time link_made_at;  /* of the name that was last opened */
    sicp_wire_status status; /* under the lock */
} adapter;

struct sicp_listener {
    sicp_clock clock;
    unsigned baud;
    adapter adapters[SICP_WIRE_COUNT];
    int is_stopping; /* a flag */
    bool is_running;
    GMutex lock; /* held from a stamp until its records are queued, so that times never go back */
    sicp_time last_stamp;
    sicp_time time_asleep; /* that is accounted for */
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

/* Needs the lock while the threads run. Nothing is heard while the computer sleeps, so a sleep is marked
 * first. */
static sicp_time take_stamp(sicp_listener *listener)
{
    sicp_time time_asleep = sicp_clock_time_asleep();
    sicp_time now = sicp_clock_now(&listener->clock);

    if (time_asleep - listener->time_asleep >= SHORTEST_SLEEP) {
        deliver(listener, sicp_packet_of_event(listener->last_stamp, SICP_WIRE_BOTH, "event=asleep"));
        deliver(listener, sicp_packet_of_event(now, SICP_WIRE_BOTH, "event=awake"));
        listener->time_asleep = time_asleep;
    }
    return listener->last_stamp = now;
}

static void deliver_read(adapter *self, const uint8_t *bytes, const sicp_unmarked *read, uint32_t overruns)
{
    sicp_listener *listener = self->listener;
    const uint32_t errors[] = {[SICP_LINE_FRAMING] = read->framing_errors,
                               [SICP_LINE_BREAK] = read->breaks,
                               [SICP_LINE_OVERRUN] = overruns};

    g_mutex_lock(&listener->lock);

    sicp_time now = take_stamp(listener);
    for (sicp_line_error kind = 0; kind < G_N_ELEMENTS(errors); kind++) {
        if (errors[kind])
            deliver(listener, sicp_packet_of_event(now, self->wire, "event=line-error kind=%s count=%u",
                                                   sicp_line_error_name(kind), errors[kind]));
        self->status.line_errors += errors[kind];
    }
    if (read->length)
        deliver(listener, sicp_packet_of_bytes(now, self->wire, bytes, read->length));
    self->status.bytes += read->length;
    g_mutex_unlock(&listener->lock);
}

static void announce_plug(adapter *self, bool is_plugged)
{
    sicp_listener *listener = self->listener;

    g_mutex_lock(&listener->lock);
    self->status.is_plugged = is_plugged;
    self->status.unplugs += !is_plugged;
    deliver(listener, sicp_packet_of_event(take_stamp(listener), self->wire, "event=%s",
                                           is_plugged ? "replugged" : "unplugged"));
    g_mutex_unlock(&listener->lock);
}

/* Returns whether there was anything to read. */
static bool read_port(adapter *self, bool has_hung_up)
{
    uint8_t marked[READ_SIZE];
    uint8_t bytes[READ_SIZE + 1];
    ssize_t count = read(sicp_port_fd(self->port), marked, sizeof marked);

    if (count > 0) {
        sicp_unmarked unmarked = sicp_marks_decode(&self->marks, marked, (size_t)count, bytes);

        deliver_read(self, bytes, &unmarked, sicp_port_take_overruns(self->port));
    } else if (count == 0 || errno != EAGAIN || has_hung_up) {
        announce_plug(self, false);
        sicp_port_close(g_steal_pointer(&self->port));
    }
    return count > 0;
}

/* 0 unless the path is a symbolic link. */
static sicp_time link_time(const char *path)
{
    struct stat status;

    if (lstat(path, &status) < 0 || !S_ISLNK(status.st_mode))
        return 0;
    return status.st_ctim.tv_sec * SICP_SECOND + status.st_ctim.tv_nsec;
}

static bool open_port(adapter *self, const char *path, GError **error)
{
    self->port = sicp_port_open(path, self->listener->baud, error);
    if (!self->port)
        return false;
    self->marks = (sicp_marks){0};
    self->was_pty = sicp_port_is_pty(self->port);
    self->link_made_at = link_time(path);
    return true;
}

/* A pseudo-terminal's number soon goes to somebody else's terminal, so only a new link brings one back. */
static bool is_back(const adapter *self)
{
    const char *name = self->status.stable_name;

    return g_file_test(name, G_FILE_TEST_EXISTS) && (!self->was_pty || link_time(name) != self->link_made_at);
}

static void try_reopening(adapter *self)
{
    g_autoptr(GError) error = NULL;

    if (is_back(self) && open_port(self, self->status.stable_name, &error))
        announce_plug(self, true);
    g_mutex_lock(&self->listener->lock);
    g_strlcpy(self->status.obstacle, error ? error->message : "", sizeof self->status.obstacle);
    g_mutex_unlock(&self->listener->lock);
}

/* On a busy machine, a stamp is late by as long as this thread waits for a processor. Only some users may
 * shorten that wait, and one who chose a priority keeps it. On Linux the setting is the thread's own. */
static void ask_for_priority(void)
{
    if (getpriority(PRIO_PROCESS, 0) == 0)
        setpriority(PRIO_PROCESS, 0, STAMPING_NICENESS);
}

static void *listen_to_port(void *user)
{
    adapter *self = user;

    ask_for_priority();
    for (;;) {
        struct pollfd waits[] = {{self->listener->is_stopping, POLLIN, 0},
                                 {self->port ? sicp_port_fd(self->port) : -1, POLLIN, 0}};

        poll(waits, G_N_ELEMENTS(waits), self->port ? -1 : REOPEN_INTERVAL_MS);
        if (waits[0].revents)
            break;
        if (self->port)
            read_port(self, waits[1].revents & ~POLLIN);
        else
            try_reopening(self);
    }
    for (int i = 0; i < LAST_READS && self->port && read_port(self, false);)
        i++;
    sicp_port_close(g_steal_pointer(&self->port));
    return NULL;
}

sicp_listener *sicp_listener_open(const sicp_serial_settings *settings, GError **error)
{
    unsigned baud = sicp_serial_settings_check(settings, error);

    if (!baud)
        return NULL;

    g_autoptr(sicp_listener) listener = g_new0(sicp_listener, 1);
    listener->clock = sicp_clock_start();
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

static void add_word(GString *text, const char *key, const char *suffix, const char *value)
{
    g_string_append_printf(text, " %s%s=", key, suffix);
    g_string_append_uri_escaped(text, value, "/:", FALSE);
}

static sicp_record *start_event(const sicp_listener *listener)
{
    g_autoptr(GString) text = g_string_new("event=start");
    g_autoptr(GString) names = g_string_new(NULL);
    unsigned wires = 0;
    unsigned low_latency = 0;

    for (sicp_wire wire = 0; wire < SICP_WIRE_COUNT; wire++) {
        const adapter *each = &listener->adapters[wire];

        if (!each->port)
            continue;
        wires |= 1U << wire;
        low_latency |= (unsigned)sicp_port_has_low_latency(each->port) << wire;
        add_word(names, sicp_wire_name(wire), "", each->status.device);
        if (!g_str_equal(each->status.stable_name, each->status.device))
            add_word(names, sicp_wire_name(wire), "-stable", each->status.stable_name);
    }
    sicp_event_add_wires(text, "wires", wires);
    g_string_append_printf(text, " version=%d baud=%u format=8N1%s", SICP_SERIAL_FORMAT_VERSION,
                           listener->baud, names->str);
    sicp_event_add_wires(text, "low-latency", low_latency);
    add_word(text, "recorder", "", "sicpscope/" SICP_VERSION);
    return sicp_packet_of_event(listener->last_stamp, SICP_WIRE_BOTH, "%s", text->str);
}

void sicp_listener_start(sicp_listener *listener, sicp_writer *writer)
{
    listener->writer = writer;
    listener->is_running = true;
    listener->time_asleep = sicp_clock_time_asleep();
    listener->last_stamp = sicp_clock_now(&listener->clock);
    deliver(listener, start_event(listener));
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
    deliver(listener, sicp_packet_of_event(take_stamp(listener), SICP_WIRE_BOTH, "event=stop"));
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
    close(listener->is_stopping);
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
    record->time = listener->is_running ? take_stamp(listener) : sicp_clock_now(&listener->clock);
    g_mutex_unlock(&listener->lock);
    listener->current = sicp_queue_pop(listener->queue);
    if (!listener->current)
        return false;
    *record = *listener->current;
    record->number = ++listener->count;
    return true;
}

const sicp_clock *sicp_listener_clock(const sicp_listener *listener)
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
