#include "tests/sim/player/line.h"

#include "common/serial/record.h"
#include "sniffer/error.h"

#include <errno.h>
#include <fcntl.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <pty.h>
#include <signal.h>
#include <stdio.h>
#include <sys/signalfd.h>
#include <unistd.h>

enum {
    PORT = SICP_WIRE_BOTH + 1, /* the pseudo-terminal after those of the wires */
    BYTE_MICROSECONDS = 1042,
    PAUSE_MS = 100,
};

typedef struct {
    char *link; /* NULL while there is none */
    int master;
    int slave; /* kept open, or the terminal would hang up and forget its settings */
} terminal;

struct sim_line {
    sim_role role;
    char *folder; /* NULL on TCP */
    terminal terminals[PORT + 1];
    int server;
    int ends[2]; /* by sicp_wire: where each simulated side reads and writes; or -1 */
};

static int signals = -1;

void sim_catch_signals(void)
{
    sigset_t set;

    sigemptyset(&set);
    sigaddset(&set, SIGINT);
    sigaddset(&set, SIGTERM);
    sigprocmask(SIG_BLOCK, &set, NULL);
    signals = signalfd(-1, &set, SFD_CLOEXEC);
    signal(SIGPIPE, SIG_IGN);
}

bool sim_is_stopping(void)
{
    return poll(&(struct pollfd){signals, POLLIN, 0}, 1, 0) > 0;
}

bool sim_wait(int fd, int timeout_ms)
{
    struct pollfd waits[] = {{signals, POLLIN, 0}, {fd, POLLIN, 0}};

    return poll(waits, G_N_ELEMENTS(waits), timeout_ms) > 0 && !waits[0].revents;
}

static bool fail(const char *what, GError **error)
{
    g_set_error(error, SICP_IO_ERROR, SICP_IO_ERROR_SYSTEM, "%s: %s", what, g_strerror(errno));
    return false;
}

static void close_terminal(terminal *pty)
{
    if (!pty->link)
        return;
    unlink(pty->link);
    close(pty->slave);
    close(pty->master);
    g_free(g_steal_pointer(&pty->link));
}

static bool open_terminal(terminal *pty, const char *folder, const char *name, GError **error)
{
    g_autofree char *link = g_build_filename(folder, name, NULL);
    struct termios settings;

    if (openpty(&pty->master, &pty->slave, NULL, NULL, NULL) < 0)
        return fail("openpty", error);
    tcgetattr(pty->slave, &settings);
    cfmakeraw(&settings);
    tcsetattr(pty->slave, TCSANOW, &settings);
    /* Like a wire, it must not hold up the sender when nobody listens. */
    fcntl(pty->master, F_SETFL, O_NONBLOCK);
    if (g_file_test(link, G_FILE_TEST_IS_SYMLINK))
        unlink(link);
    if (symlink(ttyname(pty->slave), link) < 0)
        return fail(link, error);
    pty->link = g_steal_pointer(&link);
    return true;
}

bool sim_line_plug(sim_line *line, sicp_wire wire, bool is_plugged, GError **error)
{
    if (!line->folder) {
        errno = ENOTTY;
        return fail("only pseudo-terminals can be unplugged", error);
    }
    close_terminal(&line->terminals[wire]);
    return !is_plugged || open_terminal(&line->terminals[wire], line->folder, sicp_wire_name(wire), error);
}

bool sim_line_is_tapped(const sim_line *line)
{
    struct termios settings;

    for (unsigned wire = 0; wire < PORT; wire++) {
        const terminal *pty = &line->terminals[wire];

        if (pty->link && tcgetattr(pty->slave, &settings) == 0 && settings.c_iflag & PARMRK)
            return true;
    }
    return !line->folder;
}

static sim_line *line_new(sim_role role, const char *folder)
{
    sim_line *line = g_new(sim_line, 1);

    *line = (sim_line){role, g_strdup(folder), .server = -1, .ends = {-1, -1}};
    return line;
}

/* The side that faces another program. */
static sicp_wire own_wire(const sim_line *line)
{
    return line->role == SIM_CONTROLLER ? SICP_WIRE_CONTROLLER : SICP_WIRE_DISPLAY;
}

sim_line *sim_line_open_pty(const char *folder, sim_role role, GError **error)
{
    g_autoptr(sim_line) line = line_new(role, folder);

    g_mkdir_with_parents(folder, 0777);
    if (role != SIM_BOTH) {
        if (!open_terminal(&line->terminals[PORT], folder, "port", error))
            return NULL;
        line->ends[own_wire(line)] = dup(line->terminals[PORT].master);
    }
    for (sicp_wire wire = 0; sicp_wire_name(wire); wire++) {
        if (!sim_line_plug(line, wire, true, error))
            return NULL;
    }
    return g_steal_pointer(&line);
}

/* Accepted connections inherit TCP_NODELAY. */
static int new_socket(void)
{
    int fd = socket(AF_INET, SOCK_STREAM, 0);

    setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int));
    return fd;
}

static bool start_tcp(sim_line *line, uint16_t port, GError **error)
{
    struct sockaddr_in address = {AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof address;

    if (line->role & SIM_DISPLAY) {
        line->server = new_socket();
        if (bind(line->server, (struct sockaddr *)&address, size) < 0 || listen(line->server, 8) < 0 ||
            getsockname(line->server, (struct sockaddr *)&address, &size) < 0)
            return fail("cannot listen", error);
        printf("%u\n", ntohs(address.sin_port));
        fflush(stdout);
    }
    if (line->role & SIM_CONTROLLER) {
        line->ends[SICP_WIRE_CONTROLLER] = new_socket();
        if (connect(line->ends[SICP_WIRE_CONTROLLER], (struct sockaddr *)&address, size) < 0)
            return fail("cannot connect", error);
    }
    if (line->role == SIM_BOTH)
        line->ends[SICP_WIRE_DISPLAY] = accept(line->server, NULL, NULL);
    return true;
}

sim_line *sim_line_open_tcp(uint16_t port, sim_role role, GError **error)
{
    g_autoptr(sim_line) line = line_new(role, NULL);

    return start_tcp(line, port, error) ? g_steal_pointer(&line) : NULL;
}

static void close_fd(int *fd)
{
    if (*fd >= 0)
        close(*fd);
    *fd = -1;
}

void sim_line_free(sim_line *line)
{
    for (unsigned i = 0; i < G_N_ELEMENTS(line->terminals); i++)
        close_terminal(&line->terminals[i]);
    close_fd(&line->ends[SICP_WIRE_CONTROLLER]);
    close_fd(&line->ends[SICP_WIRE_DISPLAY]);
    close_fd(&line->server);
    g_free(line->folder);
    g_free(line);
}

/* Bytes that nobody takes are lost, as on a wire. */
static void put(int fd, const uint8_t *bytes, size_t length)
{
    if (fd >= 0 && write(fd, bytes, length) < 0)
        g_debug("write: %s", g_strerror(errno));
}

static void show_to_taps(const sim_line *line, sicp_wire wire, const uint8_t *bytes, size_t length)
{
    for (sicp_wire each = 0; sicp_wire_name(each); each++) {
        if (line->terminals[each].link && (each == wire || each == SICP_WIRE_BOTH))
            put(line->terminals[each].master, bytes, length);
    }
}

void sim_line_send(sim_line *line, sicp_wire wire, const uint8_t *bytes, size_t length, size_t chunk)
{
    for (size_t at = 0, count; at < length; at += count) {
        uint8_t arrived[4096];

        count = MIN(length - at, chunk ? chunk : length);
        if (chunk)
            g_usleep(count * BYTE_MICROSECONDS);
        put(line->ends[wire], bytes + at, count);
        show_to_taps(line, wire, bytes + at, count);
        /* The other side is this program too, and knows what was sent. */
        if (line->role == SIM_BOTH && !line->folder)
            recv(line->ends[!wire], arrived, sizeof arrived, MSG_DONTWAIT);
    }
}

static bool is_whole(const sicp_sim_frame *frame)
{
    const sicp_layout *const *layouts = sicp_catalog_built_in()->sure_layouts[frame->bytes[0]];
    const sicp_layout *layout = layouts ? layouts[0] : NULL;

    return frame->length == sizeof frame->bytes ||
           (layout && sicp_layout_knows_size(layout, frame->length) &&
            frame->length == sicp_layout_declared_size(layout, frame->bytes));
}

sicp_sim_frame sim_line_receive(sim_line *line, int timeout_ms)
{
    int *end = &line->ends[own_wire(line)];
    sicp_sim_frame frame = {0};

    if (*end < 0 && line->server >= 0 && sim_wait(line->server, timeout_ms))
        *end = accept(line->server, NULL, NULL);
    while (!is_whole(&frame) && sim_wait(*end, frame.length ? PAUSE_MS : timeout_ms)) {
        if (read(*end, frame.bytes + frame.length, 1) != 1) {
            close_fd(end);
            break;
        }
        show_to_taps(line, (sicp_wire)!own_wire(line), frame.bytes + frame.length++, 1);
        /* Skip the likes of a line end after the last frame. */
        if (!sicp_catalog_built_in()->sure_layouts[frame.bytes[0]])
            frame.length = 0;
    }
    return frame;
}
