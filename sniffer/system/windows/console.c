#include "sniffer/system/console.h"

#include "sniffer/system/windows/handle.h"

#include <fcntl.h>
#include <glib.h>
#include <stdlib.h>

enum {
    BUFFER_SIZE = 4096
};

/* The shells of Windows leave line_*.pcap to the program. This asks the C library to expand it. */
int _dowildcard = -1;

static UINT code_page_before;

static void restore_code_page(void)
{
    fflush(NULL);
    SetConsoleOutputCP(code_page_before);
}

/* Arguments and paths are UTF-8 already, because of windows/program.manifest. */
void sicp_console_start(void)
{
    _fmode = _O_BINARY;
    for (int fd = 0; fd <= 2; fd++)
        _setmode(fd, _O_BINARY);
    /* On a console it would otherwise have no buffer, and be written a byte at a time. */
    setvbuf(stdout, NULL, _IOFBF, BUFFER_SIZE);
    /* And this one would have a buffer in a file, where a message would then wait until the end. */
    setvbuf(stderr, NULL, _IONBF, 0);
    code_page_before = GetConsoleOutputCP();
    if (code_page_before && SetConsoleOutputCP(CP_UTF8))
        atexit(restore_code_page);
}

/* isatty() would say yes to NUL and to a COM port. */
bool sicp_console_is_terminal(FILE *stream)
{
    DWORD mode;

    return GetConsoleMode(sicp_handle_of_fd(fileno(stream)), &mode);
}

/* Wine's console accepts the mode for escape sequences, and then prints them. */
static bool is_wine(void)
{
    return GetProcAddress(GetModuleHandleA("ntdll.dll"), "wine_get_version") != NULL;
}

bool sicp_console_takes_escapes(FILE *stream)
{
    HANDLE console = sicp_handle_of_fd(fileno(stream));
    DWORD mode;

    return GetConsoleMode(console, &mode) && g_strcmp0(g_getenv("TERM"), "dumb") != 0 && !is_wine() &&
           SetConsoleMode(console, mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING);
}

unsigned sicp_console_width(FILE *stream)
{
    CONSOLE_SCREEN_BUFFER_INFO screen;

    if (!GetConsoleScreenBufferInfo(sicp_handle_of_fd(fileno(stream)), &screen))
        return 0;
    return (unsigned)(screen.srWindow.Right - screen.srWindow.Left + 1);
}

bool sicp_console_has_unicode(void)
{
    return true;
}

/* Curses gives each character one cell of 16 bits. */
int sicp_console_character_width(uint32_t character)
{
    return character <= WCHAR_MAX && !g_unichar_iswide(character) && !g_unichar_iszerowidth(character);
}

bool sicp_console_is_ours(G_GNUC_UNUSED FILE *stream)
{
    return true;
}
