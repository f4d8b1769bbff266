/* Measures sicp-tap on pseudo-terminals: stamp error beside jpnevulator, loss under a flood, and idle cost.
 *
 *     build/bench-tap [PROBES [SECONDS]]
 *
 * It exits 1 if a target is missed.
 */
#include "sniffer/output/serial_packets.h"

#include <fcntl.h>
#include <inttypes.h>
#include <pty.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    WIRES = 2,
    FLOOD_BYTES_PER_MS = 96, /* 100 times what 9600 baud carries */
    SETTLE_MICROSECONDS = 1000000,
};

typedef struct {
    char *program;
    char *output;
    int masters[WIRES];
    int slaves[WIRES];
    char names[WIRES][PATH_MAX];
    GPid recorder;
} bench;

static sicp_time read_clock(clockid_t id)
{
    struct timespec now;

    clock_gettime(id, &now);
    return now.tv_sec * SICP_SECOND + now.tv_nsec;
}

static void open_terminals(bench *self)
{
    struct termios raw = {0};

    cfmakeraw(&raw);
    cfsetspeed(&raw, B9600);
    for (int wire = 0; wire < WIRES; wire++) {
        if (openpty(&self->masters[wire], &self->slaves[wire], self->names[wire], &raw, NULL) < 0)
            g_error("cannot open a pseudo-terminal");
        /* A line does not wait for its listener, so what does not fit counts as lost. */
        fcntl(self->masters[wire], F_SETFL, O_NONBLOCK);
    }
}

static void start(bench *self, const char *const *command)
{
    g_autoptr(GError) error = NULL;

    unlink(self->output);
    if (!g_spawn_async(NULL, (char **)command, NULL, G_SPAWN_SEARCH_PATH | G_SPAWN_DO_NOT_REAP_CHILD, NULL,
                       NULL, &self->recorder, &error))
        g_error("%s", error->message);
    g_usleep(SETTLE_MICROSECONDS);
}

static void start_tap(bench *self)
{
    start(self, (const char *[]){self->program, "--controller", self->names[0], "--display", self->names[1],
                                 "-q", "-w", self->output, NULL});
}

static void stop(const bench *self)
{
    g_usleep(SETTLE_MICROSECONDS / 2);
    kill(self->recorder, SIGTERM);
    waitpid(self->recorder, NULL, 0);
}

/* Calls `take` for each byte in the output, which may be a capture or a log. */
static void read_back(const bench *self,
                      void (*take)(sicp_wire wire, uint8_t byte, sicp_time time, void *user), void *user)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(sicp_source) source =
        sicp_source_open((const char *[]){self->output, NULL}, &(sicp_source_options){0}, &error);

    for (sicp_record record; source && source->next(source, &record, &error) == SICP_SOURCE_RECORD;) {
        sicp_serial_record serial = {SICP_SERIAL_BYTES, record.wire, record.data, record.length};

        sicp_packet_read_serial(&record, &serial);
        for (size_t i = 0; serial.type == SICP_SERIAL_BYTES && i < serial.length; i++)
            take(serial.wire, serial.data[i], record.time, user);
    }
    if (error)
        g_error("%s", error->message);
}

static void take_stamp(sicp_wire wire G_GNUC_UNUSED, uint8_t byte G_GNUC_UNUSED, sicp_time time, void *stamps)
{
    g_array_append_val(stamps, time);
}

static int compare_times(const void *one, const void *other)
{
    return (*(const sicp_time *)one > *(const sicp_time *)other) -
           (*(const sicp_time *)one < *(const sicp_time *)other);
}

static double in_milliseconds(sicp_time time)
{
    return (double)time / SICP_MILLISECOND;
}

/* The error runs from just before a byte is written to its stamp. Returns its 99th percentile. */
static sicp_time measure_stamps(bench *self, const char *name, unsigned probes)
{
    g_autofree sicp_time *errors = g_new(sicp_time, probes);
    g_autoptr(GArray) stamps = g_array_new(FALSE, FALSE, sizeof(sicp_time));

    for (unsigned i = 0; i < probes; i++) {
        g_usleep(3000 + i * 613 % 2000);
        errors[i] = read_clock(CLOCK_REALTIME);
        if (write(self->masters[i % WIRES], "U", 1) != 1)
            g_error("%s is not reading", name);
    }
    stop(self);
    read_back(self, take_stamp, stamps);
    if (stamps->len != probes)
        g_error("%s recorded %u of %u bytes", name, stamps->len, probes);
    for (unsigned i = 0; i < probes; i++)
        errors[i] = llabs(g_array_index(stamps, sicp_time, i) - errors[i]);
    qsort(errors, probes, sizeof *errors, compare_times);

    sicp_time high = errors[(size_t)probes * 99 / 100];
    printf("stamp error, %-11s  median %.3f ms, 99th percentile %.3f ms, worst %.3f ms (%u bytes)\n", name,
           in_milliseconds(errors[probes / 2]), in_milliseconds(high), in_milliseconds(errors[probes - 1]),
           probes);
    return high;
}

static void measure_jpnevulator(bench *self, unsigned probes)
{
    g_autofree char *program = g_find_program_in_path("jpnevulator");

    if (!program) {
        puts("stamp error, jpnevulator  not installed");
        return;
    }
    start(self, (const char *[]){program, "--read", "--timing-print", "--timing-delta=1", "--tty",
                                 self->names[0], "--tty", self->names[1], "--file", self->output, NULL});
    measure_stamps(self, "jpnevulator", probes);
}

/* Every byte value, in an order that does not repeat soon. */
static uint8_t flood_byte(sicp_wire wire, uint64_t position)
{
    return (uint8_t)(position + position / 251 + wire);
}

typedef struct {
    uint64_t read[WIRES];
    uint64_t right;
} flood_count;

static void take_flood_byte(sicp_wire wire, uint8_t byte, sicp_time time G_GNUC_UNUSED, void *user)
{
    flood_count *count = user;

    count->right += byte == flood_byte(wire, count->read[wire]++);
}

static bool measure_flood(bench *self, unsigned seconds)
{
    uint64_t accepted[WIRES] = {0};
    uint64_t offered = 0;
    flood_count count = {0};

    start_tap(self);
    for (sicp_time due = read_clock(CLOCK_MONOTONIC), end = due + seconds * SICP_SECOND; due < end;
         due += SICP_MILLISECOND) {
        clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME,
                        &(struct timespec){due / SICP_SECOND, due % SICP_SECOND}, NULL);
        for (sicp_wire wire = 0; wire < (sicp_wire)WIRES; wire++) {
            uint8_t bytes[FLOOD_BYTES_PER_MS];

            for (size_t i = 0; i < sizeof bytes; i++)
                bytes[i] = flood_byte(wire, accepted[wire] + i);

            ssize_t written = write(self->masters[wire], bytes, sizeof bytes);
            accepted[wire] += (uint64_t)MAX(written, 0);
            offered += sizeof bytes;
        }
    }
    stop(self);
    read_back(self, take_flood_byte, &count);
    printf("flood, %d B/s a wire   %" PRIu64 " of %" PRIu64 " bytes lost or changed (%u s)\n",
           FLOOD_BYTES_PER_MS * 1000, offered - count.right, offered, seconds);
    return count.right == offered && count.read[0] + count.read[1] == offered;
}

static bool measure_idleness(const bench *self, const char *situation, unsigned seconds)
{
    clockid_t cpu;

    if (clock_getcpuclockid(self->recorder, &cpu) != 0)
        g_error("the tap is not running");

    sicp_time before = read_clock(cpu);
    sleep(seconds);

    double percent = 100.0 * (double)(read_clock(cpu) - before) / (double)(seconds * SICP_SECOND);
    printf("CPU, %-19s  %.3f%% of one core (%u s)\n", situation, percent, seconds);
    return percent < 1;
}

static unsigned argument(int argc, char **argv, int index, unsigned otherwise)
{
    guint64 number = otherwise;

    if (index < argc && !g_ascii_string_to_unsigned(argv[index], 10, 1, 1000000, &number, NULL)) {
        fputs("usage: bench-tap [PROBES [SECONDS]]\n", stderr);
        exit(2);
    }
    return (unsigned)number;
}

int main(int argc, char **argv)
{
    unsigned probes = argument(argc, argv, 1, 2000);
    unsigned seconds = argument(argc, argv, 2, 5);
    g_autofree char *build = g_path_get_dirname(argv[0]);
    g_autofree char *program = g_build_filename(build, "sicp-tap", NULL);
    g_autofree char *folder = g_dir_make_tmp("bench-tap-XXXXXX", NULL);
    g_autofree char *output = g_build_filename(folder, "recording", NULL);
    bench self = {program, output};

    /* jpnevulator writes local time. */
    g_setenv("TZ", "UTC", TRUE);
    open_terminals(&self);
    start_tap(&self);

    bool is_met = measure_stamps(&self, "sicp-tap", probes) < SICP_MILLISECOND;
    measure_jpnevulator(&self, probes);
    is_met = measure_flood(&self, seconds) && is_met;

    start_tap(&self);
    is_met = measure_idleness(&self, "idle", seconds) && is_met;
    close(self.masters[1]);
    is_met = measure_idleness(&self, "one wire unplugged", seconds) && is_met;
    stop(&self);

    unlink(output);
    rmdir(folder);
    printf("targets (99th percentile under 1 ms, no byte lost, CPU under 1%%): %s\n",
           is_met ? "met" : "MISSED");
    return is_met ? EXIT_SUCCESS : EXIT_FAILURE;
}
