/* Measures sicp-view on a pseudo-terminal of 80 by 24, and prints the figures.
 *
 *     build/bench-view
 *
 * A time ends when the bytes that show the result have been read from the terminal.
 */
#include "tests/sim/sim.h"

#include <fcntl.h>
#include <glib/gstdio.h>
#include <poll.h>
#include <pty.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    HISTORY = 100000,
    DISPLAYS = 8,
    SAMPLES = 40,
    IDLE_SECONDS = 10,
    PATIENCE_MS = 120000,
};

typedef struct {
    pid_t pid;
    int terminal;
} program;

static double now_ms(void)
{
    return (double)g_get_monotonic_time() / 1000;
}

/* `input` becomes its standard input, unless it is negative. */
static program start(const char *option, const char *value, int input)
{
    program view = {0};

    view.pid = forkpty(&view.terminal, NULL, NULL, &(struct winsize){24, 80});
    if (view.pid == 0) {
        if (input >= 0)
            dup2(input, STDIN_FILENO);
        g_setenv("TERM", "xterm-256color", TRUE);
        g_setenv("LC_ALL", "C.UTF-8", TRUE);
        execl(SICP_VIEW_PATH, SICP_VIEW_PATH, option, value, (char *)NULL);
        _exit(EXIT_FAILURE);
    }
    return view;
}

static void put(int fd, const void *bytes, size_t length)
{
    if (write(fd, bytes, length) != (ssize_t)length)
        g_error("%s has ended", SICP_VIEW_PATH);
}

/* Reads until `text` comes, or with NULL, until the terminal has been quiet for `milliseconds`. */
static bool await(const program *view, const char *text, int milliseconds)
{
    g_autoptr(GString) seen = g_string_new(NULL);
    char bytes[8192];

    while (poll(&(struct pollfd){view->terminal, POLLIN}, 1, milliseconds) > 0) {
        ssize_t count = read(view->terminal, bytes, sizeof bytes);

        if (count <= 0)
            g_error("%s has ended: %s", SICP_VIEW_PATH, seen->str);
        g_string_append_len(seen, bytes, count);
        if (text && strstr(seen->str, text))
            return true;
    }
    return false;
}

static double time_until(const program *view, const char *text, double since)
{
    if (!await(view, text, PATIENCE_MS))
        g_error("the screen never showed \"%s\"", text);
    return now_ms() - since;
}

static void stop(const program *view)
{
    kill(view->pid, SIGTERM);
    close(view->terminal);
    waitpid(view->pid, NULL, 0);
}

static int compare(const void *one, const void *other)
{
    return (*(const double *)one > *(const double *)other) - (*(const double *)one < *(const double *)other);
}

static void print_times(const char *what, double *times)
{
    qsort(times, SAMPLES, sizeof *times, compare);
    printf("%-52s median %5.1f ms, worst %5.1f ms\n", what, times[SAMPLES / 2], times[SAMPLES - 1]);
}

static double resident_megabytes(const program *view)
{
    g_autofree char *path = g_strdup_printf("/proc/%d/statm", view->pid);
    g_autofree char *text = NULL;

    if (!g_file_get_contents(path, &text, NULL, NULL))
        g_error("cannot read %s", path);
    return g_ascii_strtod(strchr(text, ' '), NULL) * (double)sysconf(_SC_PAGESIZE) / 1e6;
}

static double processor_ms(const program *view)
{
    clockid_t clock = 0;
    struct timespec used = {0};

    clock_getcpuclockid(view->pid, &clock);
    clock_gettime(clock, &used);
    return (double)used.tv_sec * 1e3 + (double)used.tv_nsec / 1e6;
}

static void measure_idle(const program *view, const char *what)
{
    await(view, NULL, 1000);

    double before = processor_ms(view);
    await(view, NULL, IDLE_SECONDS * 1000);
    printf("%-52s %.3f%% of a core\n", what, (processor_ms(view) - before) / (IDLE_SECONDS * 10));
}

static void add_line(GString *text, unsigned second, unsigned millisecond, char arrow,
                     const sicp_sim_frame *frame)
{
    g_string_append_printf(text, "%u.%03u %c", second, millisecond, arrow);
    for (size_t i = 0; i < frame->length; i++)
        g_string_append_printf(text, " %02X", frame->bytes[i]);
    g_string_append_c(text, '\n');
}

/* A transcript of random commands, one a second, of which one in a hundred is refused. */
static GString *make_session(unsigned first, unsigned count)
{
    GString *text = g_string_new(NULL);
    sicp_sim_random random = {first};

    for (unsigned i = first; i < first + count; i++) {
        uint8_t id = (uint8_t)(1 + i % DISPLAYS);
        g_autoptr(sicp_sim_display) display = sicp_sim_display_new(SICP_DIALECT_SIGNAGE, id, id);
        sicp_sim_frame request = sicp_sim_random_request(&random, SICP_DIALECT_SIGNAGE, id);
        sicp_sim_frame reply =
            i % 100 ? sicp_sim_display_answer(display, &request) : sicp_sim_display_refuse(display, &request);

        add_line(text, i, 0, '>', &request);
        add_line(text, i, 40, '<', &reply);
    }
    return text;
}

static void measure_serial(void)
{
    char name[64];
    int line = -1;
    int port = -1;
    double times[SAMPLES];

    if (openpty(&line, &port, name, NULL, NULL) != 0)
        g_error("cannot open a pseudo-terminal");
    close(port);
    fcntl(line, F_SETFD, FD_CLOEXEC);

    program view = start("--both", name, -1);
    time_until(&view, "Listening", 0);
    for (unsigned i = 0; i < SAMPLES; i++) {
        /* The worst case: a reply that comes just after its request was drawn. Only what changes is sent to
         * the terminal, so each answer is in letters that the last one lacks. */
        const sicp_sim_data model = {4, {(uint8_t)('J' + i % 2), 'Q', 'X', (uint8_t)('Y' + i % 2)}};
        sicp_sim_frame request =
            sicp_sim_frame_build(sicp_sim_layout(SICP_DIALECT_NSD, SICP_DIRECTION_REQUEST),
                                 (sicp_message){1, .key = sicp_key_of_code(0xA1)}, &(sicp_sim_data){1});
        sicp_sim_frame reply = sicp_sim_frame_build(
            sicp_sim_layout(SICP_DIALECT_NSD, SICP_DIRECTION_REPLY),
            (sicp_message){1, .kind = SICP_KIND_REPORT, .key = sicp_key_of_code(0xA1)}, &model);

        put(line, request.bytes, request.length);
        time_until(&view, "", 0);
        await(&view, NULL, 2);
        put(line, reply.bytes, reply.length);
        times[i] = time_until(&view, (const char *)model.bytes, now_ms());
        await(&view, NULL, 100);
    }
    print_times("From a serial frame's last byte to the screen", times);
    measure_idle(&view, "Idle on a serial port");
    stop(&view);
    close(line);
}

/* The keys are pressed in turn, and each must change the screen. */
static void measure_keys(const program *view, const char *what, const char *keys)
{
    double times[SAMPLES];

    for (size_t i = 0; i < SAMPLES; i++) {
        double pressed = now_ms();

        put(view->terminal, &keys[i % strlen(keys)], 1);
        times[i] = time_until(view, "", pressed);
        await(view, NULL, 30);
    }
    print_times(what, times);
}

static void measure_file(void)
{
    g_autoptr(GString) session = make_session(0, HISTORY);
    g_autofree char *path = NULL;
    int file = g_file_open_tmp("sicp-bench-XXXXXX", &path, NULL);

    put(file, session->str, session->len);
    close(file);

    double started = now_ms();
    program view = start(path, NULL, -1);
    printf("%-52s %.0f ms\n", "A file of 100,000 exchanges: its first rows",
           time_until(&view, "Latency", started));
    await(&view, NULL, 500);
    printf("%-52s %.0f ms\n", "  all of it", now_ms() - started - 500);
    g_unlink(path);
    measure_keys(&view, "  keys that move, and change screen", "Gkg\n1nN23?1");
    put(view.terminal, "1", 1);
    await(&view, NULL, 100);
    measure_keys(&view, "  keys that filter", "ppddccrr");
    measure_keys(&view, "  keys of a search", "/volume\x03/zz\x03/1 45\x03/z\x03");
    stop(&view);
}

static void measure_memory(void)
{
    int ends[2];

    if (pipe2(ends, O_CLOEXEC) != 0)
        g_error("cannot open a pipe");

    program view = start("-", NULL, ends[0]);
    close(ends[0]);
    for (unsigned count = 0; count < 8 * HISTORY;) {
        g_autoptr(GString) session = make_session(count, HISTORY / 100);

        put(ends[1], session->str, session->len);
        await(&view, NULL, 0);
        count += HISTORY / 100;
        if (count % HISTORY == 0 && (count / HISTORY & (count / HISTORY - 1)) == 0) {
            await(&view, NULL, 500);
            printf("Memory after %u,000 exchanges %21s %.1f MB\n", count / 1000, "",
                   resident_megabytes(&view));
        }
    }
    measure_idle(&view, "Idle on a pipe");
    stop(&view);
    close(ends[1]);
}

int main(void)
{
    setvbuf(stdout, NULL, _IOLBF, 0);
    measure_serial();
    measure_file();
    measure_memory();
    return 0;
}
