#include "sniffer/system/console.h"

#include <fcntl.h>
#include <glib.h>
#include <langinfo.h>
#include <sys/ioctl.h>
#include <unistd.h>
#include <wchar.h>

/* If a standard stream were closed, a port or a capture would take its number, and get the messages. So a
 * closed one is filled with a descriptor that is open in the wrong direction, and using it still fails. */
void sicp_console_start(void)
{
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++) {
        if (fcntl(fd, F_GETFD) < 0)
            open("/dev/null", fd == STDIN_FILENO ? O_WRONLY : O_RDONLY);
    }
}

bool sicp_console_is_terminal(FILE *stream)
{
    return isatty(fileno(stream));
}

bool sicp_console_takes_escapes(FILE *stream)
{
    return sicp_console_is_terminal(stream) && g_strcmp0(g_getenv("TERM"), "dumb") != 0;
}

unsigned sicp_console_width(FILE *stream)
{
    struct winsize size = {0};

    ioctl(fileno(stream), TIOCGWINSZ, &size);
    return size.ws_col;
}

bool sicp_console_has_unicode(void)
{
    return g_str_equal(nl_langinfo(CODESET), "UTF-8");
}

int sicp_console_character_width(uint32_t character)
{
    return wcwidth((wchar_t)character);
}

bool sicp_console_is_ours(FILE *stream)
{
    pid_t foreground = tcgetpgrp(fileno(stream));

    return foreground < 0 || foreground == getpgrp();
}
