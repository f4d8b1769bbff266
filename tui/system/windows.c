/* Curses draws on the console. Keys are read here, since it would give only those of ASCII. */
#include "sniffer/system/console.h"
#include "sniffer/system/windows/handle.h"
#include "tui/keys.h"
#include "tui/system/system.h"

#undef MOUSE_MOVED /* curses has one too */
#include <curses.h>

enum {
    SIZE_CHECK_MS = 250
};

static DWORD key_mode_before;
static HANDLE size_timer;

static HANDLE handle_of(FILE *keys)
{
    return sicp_handle_of_fd(fileno(keys));
}

/* Zeros if it cannot be told. Curses draws in a buffer of its own, which is not the one behind standard
 * output. Opening that again works only because windows/libraries.sh makes ncurses share it. */
static COORD window_size(void)
{
    HANDLE shown = CreateFileA("CONOUT$", GENERIC_READ | GENERIC_WRITE, FILE_SHARE_READ | FILE_SHARE_WRITE,
                               NULL, OPEN_EXISTING, 0, NULL);
    CONSOLE_SCREEN_BUFFER_INFO screen;
    COORD size = {0, 0};

    if (GetConsoleScreenBufferInfo(shown, &screen)) {
        size.X = screen.srWindow.Right - screen.srWindow.Left + 1;
        size.Y = screen.srWindow.Bottom - screen.srWindow.Top + 1;
        /* A window that shrinks may scroll, and curses draws from the buffer's corner. */
        if (screen.srWindow.Left || screen.srWindow.Top)
            SetConsoleWindowInfo(shown, TRUE, &(SMALL_RECT){0, 0, size.X - 1, size.Y - 1});
    }
    CloseHandle(shown);
    return size;
}

/* The console reports a change of its buffer, but not a window that shrinks inside the buffer. This wakes the
 * view for both. It runs on a thread of the system's. */
static void CALLBACK check_size(void *keys, G_GNUC_UNUSED BOOLEAN has_fired)
{
    static COORD last;
    COORD size = window_size();

    if (size.X != last.X || size.Y != last.Y)
        WriteConsoleInputW(keys,
                           &(INPUT_RECORD){WINDOW_BUFFER_SIZE_EVENT, .Event.WindowBufferSizeEvent = {size}},
                           1, &(DWORD){0});
    last = size;
}

FILE *sicp_system_open_keys(void)
{
    return sicp_console_is_terminal(stdin) ? stdin : fopen("CONIN$", "r+");
}

bool sicp_system_can_draw(void)
{
    return true;
}

void sicp_system_prepare_screen(FILE *keys)
{
    /* A TERM that some Unix shell has left would make curses look for terminfo. */
    g_unsetenv("TERM");
    /* Curses takes this handle for the keyboard. The C library keeps the pipe's. */
    SetStdHandle(STD_INPUT_HANDLE, handle_of(keys));
    GetConsoleMode(handle_of(keys), &key_mode_before);
}

void sicp_system_adopt_screen(FILE *keys)
{
    /* Ctrl-C is a key, as in a raw terminal. */
    SetConsoleMode(handle_of(keys), ENABLE_WINDOW_INPUT);
    sicp_system_follow_size();
    CreateTimerQueueTimer(&size_timer, NULL, check_size, handle_of(keys), SIZE_CHECK_MS, SIZE_CHECK_MS,
                          WT_EXECUTEINTIMERTHREAD);
}

void sicp_system_release_screen(FILE *keys)
{
    /* Waits for a check that is running. */
    DeleteTimerQueueTimer(NULL, size_timer, INVALID_HANDLE_VALUE);
    SetConsoleMode(handle_of(keys), key_mode_before);
}

int sicp_system_key_wait(FILE *keys)
{
    return HandleToLong(handle_of(keys));
}

bool sicp_system_has_hung_up(FILE *keys)
{
    return !GetNumberOfConsoleInputEvents(handle_of(keys), &(DWORD){0});
}

static uint32_t translate(const KEY_EVENT_RECORD *event)
{
    static const struct {
        WORD code;
        uint32_t key;
    } named[] = {
        {VK_UP, SICP_KEY_UP},        {VK_DOWN, SICP_KEY_DOWN},      {VK_LEFT, SICP_KEY_LEFT},
        {VK_RIGHT, SICP_KEY_RIGHT},  {VK_PRIOR, SICP_KEY_PAGE_UP},  {VK_NEXT, SICP_KEY_PAGE_DOWN},
        {VK_HOME, SICP_KEY_HOME},    {VK_END, SICP_KEY_END},        {VK_F1, SICP_KEY_F1},
        {VK_RETURN, SICP_KEY_ENTER}, {VK_BACK, SICP_KEY_BACKSPACE}, {VK_ESCAPE, SICP_KEY_ESCAPE},
    };

    if (event->wVirtualKeyCode == VK_TAB && event->dwControlKeyState & SHIFT_PRESSED)
        return SICP_KEY_BACK_TAB;
    for (size_t i = 0; i < G_N_ELEMENTS(named); i++) {
        if (named[i].code == event->wVirtualKeyCode)
            return named[i].key;
    }
    return g_unichar_validate(event->uChar.UnicodeChar) ? event->uChar.UnicodeChar : 0;
}

uint32_t sicp_system_read_key(FILE *keys)
{
    INPUT_RECORD input;
    DWORD count = 0;
    uint32_t key = 0;

    while (!key && GetNumberOfConsoleInputEvents(handle_of(keys), &count) && count &&
           ReadConsoleInputW(handle_of(keys), &input, 1, &count)) {
        if (input.EventType == KEY_EVENT && input.Event.KeyEvent.bKeyDown)
            key = translate(&input.Event.KeyEvent);
    }
    return key;
}

bool sicp_system_follow_size(void)
{
    COORD size = window_size();

    return size.X && is_term_resized(size.Y, size.X) && resize_term(size.Y, size.X) == OK;
}

/* Windows has no job control. */
void sicp_system_suspend(G_GNUC_UNUSED void (*leave_screen)(void))
{
}
