#include "sniffer/serial/port.h"

#include "sniffer/serial/holder.h"

#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <linux/major.h>
#include <linux/serial.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <termios.h>
#include <unistd.h>

struct sicp_port {
    int fd;
    bool is_pty;
    bool has_low_latency;
    uint32_t overruns; /* the driver's count when last asked */

    /* What must be undone. */
    bool made_exclusive;
    bool changed_latency;
    bool changed_settings;
    struct termios settings_before;
};

static const struct {
    unsigned baud;
    speed_t code;
} speeds[] = {
    {300, B300},       {600, B600},       {1200, B1200},     {2400, B2400},   {4800, B4800},
    {9600, B9600},     {19200, B19200},   {38400, B38400},   {57600, B57600}, {115200, B115200},
    {230400, B230400}, {460800, B460800}, {921600, B921600},
};

unsigned sicp_port_baud_at(unsigned index)
{
    return index < G_N_ELEMENTS(speeds) ? speeds[index].baud : 0;
}

#define fail(error, ...) (g_set_error(error, SICP_IO_ERROR, SICP_IO_ERROR_SYSTEM, __VA_ARGS__), false)

static bool fail_busy(const char *path, sicp_holder holder, GError **error)
{
    return fail(error, "%s is in use by %s; stop it first, since two readers would each miss bytes", path,
                holder.name);
}

static bool fail_denied(const char *path, const struct stat *status, GError **error)
{
    char buffer[16384];
    struct group entry;
    struct group *group = NULL;

    getgrgid_r(status->st_gid, &entry, buffer, sizeof buffer, &group);
    if (!group || status->st_gid == 0 || !(status->st_mode & S_IRGRP))
        return fail(error,
                    "permission denied for %s, which no group of users may read; run as its owner or root",
                    path);
    return fail(error,
                "permission denied for %s; join the group %s (sudo usermod -aG %s %s) and log in again", path,
                group->gr_name, group->gr_name, g_get_user_name());
}

static bool open_device(sicp_port *port, const char *path, GError **error)
{
    struct stat status;

    if (stat(path, &status) < 0)
        return fail(error, "cannot open %s: %s; sicp-tap --list shows the ports", path, g_strerror(errno));
    if (S_ISCHR(status.st_mode)) {
        port->is_pty = major(status.st_rdev) - UNIX98_PTY_SLAVE_MAJOR < UNIX98_PTY_MAJOR_COUNT;
        port->fd = open(path, O_RDONLY | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
        if (port->fd < 0 && errno == EACCES)
            return fail_denied(path, &status, error);
        if (port->fd < 0 && errno == EBUSY)
            return fail_busy(path, sicp_holder_find(path), error);
        if (port->fd < 0)
            return fail(error, "cannot open %s: %s; check the adapter", path, g_strerror(errno));
    }
    return (port->fd >= 0 && tcgetattr(port->fd, &port->settings_before) == 0) ||
           fail(error, "%s is not a serial port; sicp-tap --list shows the ports", path);
}

/* Programs lock a port with flock(), with TIOCEXCL, which does not stop root, or not at all. */
static bool lock(sicp_port *port, const char *path, GError **error)
{
    int was_exclusive = 0;

    if (flock(port->fd, LOCK_EX | LOCK_NB) < 0 && errno == EWOULDBLOCK)
        return fail_busy(path, sicp_holder_find(path), error);
    ioctl(port->fd, TIOCGEXCL, &was_exclusive);

    /* A pseudo-terminal is often held by programs that do not read it, and TIOCEXCL outlives who set it. */
    if (!port->is_pty || was_exclusive) {
        sicp_holder holder = sicp_holder_find(path);

        if (holder.kind > (port->is_pty ? SICP_HOLDER_MAKES_PTYS : SICP_HOLDER_NONE))
            return fail_busy(path, holder, error);
    }
    port->made_exclusive = ioctl(port->fd, TIOCEXCL) == 0;
    return true;
}

static bool configure(sicp_port *port, const char *path, unsigned baud, GError **error)
{
    struct termios settings = port->settings_before;
    speed_t speed = B0;

    for (size_t i = 0; i < G_N_ELEMENTS(speeds); i++) {
        if (speeds[i].baud == baud)
            speed = speeds[i].code;
    }

    /* Every flag is replaced: echo and software flow control would both make the driver transmit. */
    settings.c_iflag = INPCK | PARMRK;
    settings.c_oflag = 0;
    settings.c_lflag = 0;
    settings.c_cflag = (settings.c_cflag & HUPCL) | CS8 | CREAD | CLOCAL;
    /* With VMIN at 0, an idle port could not be told from an unplugged one. */
    settings.c_cc[VMIN] = 1;
    settings.c_cc[VTIME] = 0;
    cfsetspeed(&settings, speed);

    port->changed_settings = speed != B0 && tcsetattr(port->fd, TCSANOW, &settings) == 0;
    return (port->changed_settings && tcgetattr(port->fd, &settings) == 0 &&
            cfgetispeed(&settings) == speed) ||
           fail(error, "%s does not take %u baud; try another rate or adapter", path, baud);
}

/* Returns whether the setting changed. Many drivers lack it. */
static bool set_low_latency(sicp_port *port, bool is_low)
{
    struct serial_struct serial;

    if (ioctl(port->fd, TIOCGSERIAL, &serial) < 0)
        return false;
    port->has_low_latency = serial.flags & (int)ASYNC_LOW_LATENCY;
    if (port->has_low_latency == is_low)
        return false;
    serial.flags ^= (int)ASYNC_LOW_LATENCY;
    if (ioctl(port->fd, TIOCSSERIAL, &serial) < 0)
        return false;
    port->has_low_latency = is_low;
    return true;
}

sicp_port *sicp_port_open(const char *path, unsigned baud, GError **error)
{
    g_autoptr(sicp_port) port = g_new0(sicp_port, 1);

    port->fd = -1;
    if (!open_device(port, path, error) || !lock(port, path, error) || !configure(port, path, baud, error))
        return NULL;
    port->changed_latency = set_low_latency(port, true);
    tcflush(port->fd, TCIFLUSH);
    sicp_port_take_overruns(port);
    return g_steal_pointer(&port);
}

void sicp_port_close(sicp_port *port)
{
    if (!port)
        return;
    if (port->changed_latency)
        set_low_latency(port, false);
    if (port->made_exclusive)
        ioctl(port->fd, TIOCNXCL);
    /* Last, since the old settings may echo. */
    if (port->changed_settings)
        tcsetattr(port->fd, TCSANOW, &port->settings_before);
    if (port->fd >= 0)
        close(port->fd);
    g_free(port);
}

int sicp_port_fd(const sicp_port *port)
{
    return port->fd;
}

bool sicp_port_has_low_latency(const sicp_port *port)
{
    return port->has_low_latency;
}

bool sicp_port_is_pty(const sicp_port *port)
{
    return port->is_pty;
}

uint32_t sicp_port_take_overruns(sicp_port *port)
{
    struct serial_icounter_struct counts;
    uint32_t before = port->overruns;

    if (ioctl(port->fd, TIOCGICOUNT, &counts) == 0)
        port->overruns = (uint32_t)counts.overrun + (uint32_t)counts.buf_overrun;
    return port->overruns - before;
}
