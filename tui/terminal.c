#include "tui/terminal.h"

#include "sniffer/error.h"
#include "tui/keys.h"

#include <curses.h>
#include <signal.h>
#include <sys/ioctl.h>
#include <sys/signalfd.h>
#include <term.h>
#include <termios.h>
#include <unistd.h>

enum {
    /* Long enough for the bytes of an arrow key to arrive together. */
    ESCAPE_DELAY_MS = 25
};

struct sicp_terminal {
    FILE *keys;
    SCREEN *screen; /* NULL until started */
    sicp_theme theme;
    int signals;
};

/* All that a crash needs in order to put the terminal back. */
static struct {
    struct termios modes;
    char codes[256];
    size_t length;
} rescue;

static void on_crash(int number)
{
    tcsetattr(STDOUT_FILENO, TCSANOW, &rescue.modes);
    (void)!write(STDOUT_FILENO, rescue.codes, rescue.length);
    raise(number);
}

static int add_to_rescue(int byte)
{
    if (rescue.length < sizeof rescue.codes)
        rescue.codes[rescue.length++] = (char)byte;
    return byte;
}

static void prepare_rescue(void)
{
    static const char *const capabilities[] = {"sgr0", "cnorm", "rmkx", "rmcup"};
    static const int crashes[] = {SIGABRT, SIGBUS, SIGFPE, SIGILL, SIGSEGV, SIGTRAP};
    const struct sigaction action = {.sa_handler = on_crash, .sa_flags = (int)SA_RESETHAND};

    for (size_t i = 0; i < G_N_ELEMENTS(capabilities); i++) {
        if (tigetstr(capabilities[i]))
            tputs(tigetstr(capabilities[i]), 1, add_to_rescue);
    }
    for (size_t i = 0; i < G_N_ELEMENTS(crashes); i++) {
        struct sigaction before;

        /* A sanitizer's handler has more to say. */
        if (sigaction(crashes[i], NULL, &before) == 0 && before.sa_handler == SIG_DFL)
            sigaction(crashes[i], &action, NULL);
    }
}

static bool can_move_cursor(void)
{
    int status = 0;

    if (setupterm(NULL, STDOUT_FILENO, &status) != OK)
        return false;

    bool can = tigetstr("cup");
    del_curterm(cur_term);
    return can;
}

sicp_terminal *sicp_terminal_open(GError **error)
{
    FILE *keys = isatty(STDIN_FILENO) ? stdin : fopen("/dev/tty", "re");
    g_autoptr(sicp_terminal) terminal = g_new(sicp_terminal, 1);

    *terminal = (sicp_terminal){keys, .signals = -1};
    if (!keys || !isatty(STDOUT_FILENO)) {
        g_set_error(error, SICP_IO_ERROR, SICP_IO_ERROR_SYSTEM,
                    "this needs a terminal; for a report to read, pipe or save, use sicp-audit (over SSH, "
                    "use ssh -t)");
        return NULL;
    }
    if (!can_move_cursor()) {
        g_set_error(
            error, SICP_IO_ERROR, SICP_IO_ERROR_SYSTEM,
            "cannot draw on a terminal of type \"%s\"; try TERM=xterm, or use sicp-audit for a report",
            g_getenv("TERM") ? g_getenv("TERM") : "");
        return NULL;
    }
    return g_steal_pointer(&terminal);
}

static int take_signals(void)
{
    static const int numbers[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGWINCH, SIGCONT};
    sigset_t set;

    sigemptyset(&set);
    for (size_t i = 0; i < G_N_ELEMENTS(numbers); i++)
        sigaddset(&set, numbers[i]);
    pthread_sigmask(SIG_BLOCK, &set, NULL);
    /* A transcript that outgrows its limit should fail like any other write. */
    signal(SIGXFSZ, SIG_IGN);
    return signalfd(-1, &set, SFD_CLOEXEC | SFD_NONBLOCK);
}

void sicp_terminal_start(sicp_terminal *terminal)
{
    terminal->signals = take_signals();
    tcgetattr(STDOUT_FILENO, &rescue.modes);
    /* LINES and COLUMNS may be left over from before a resize. */
    use_env(FALSE);
    use_tioctl(TRUE);
    terminal->screen = newterm(NULL, stdout, terminal->keys);
    if (!terminal->screen || terminal->signals < 0)
        g_error("out of memory or file descriptors");
    prepare_rescue();
    terminal->theme = sicp_theme_start();
    /* Raw, so that a stray Ctrl-S cannot freeze the screen. */
    raw();
    noecho();
    keypad(stdscr, TRUE);
    nodelay(stdscr, TRUE);
    idlok(stdscr, TRUE);
    set_escdelay(ESCAPE_DELAY_MS);
    typeahead(-1);
    curs_set(0);
}

/* If its window has grown, tmux spills what is left on the screen into the shell's. */
static void leave_screen(void)
{
    erase();
    refresh();
    endwin();
}

void sicp_terminal_free(sicp_terminal *terminal)
{
    if (!terminal)
        return;
    if (terminal->screen) {
        leave_screen();
        delscreen(terminal->screen);
        close(terminal->signals);
        rescue.length = 0;
    }
    if (terminal->keys && terminal->keys != stdin)
        fclose(terminal->keys);
    g_free(terminal);
}

sicp_theme sicp_terminal_theme(const sicp_terminal *terminal)
{
    return terminal->theme;
}

int sicp_terminal_key_fd(const sicp_terminal *terminal)
{
    return fileno(terminal->keys);
}

int sicp_terminal_signal_fd(const sicp_terminal *terminal)
{
    return terminal->signals;
}

/* 0 for a key that means nothing here. */
static uint32_t translate(int status, wint_t code)
{
    static const struct {
        wint_t code;
        uint32_t key;
    } named[] = {
        {KEY_UP, SICP_KEY_UP},       {KEY_DOWN, SICP_KEY_DOWN},     {KEY_LEFT, SICP_KEY_LEFT},
        {KEY_RIGHT, SICP_KEY_RIGHT}, {KEY_PPAGE, SICP_KEY_PAGE_UP}, {KEY_NPAGE, SICP_KEY_PAGE_DOWN},
        {KEY_HOME, SICP_KEY_HOME},   {KEY_END, SICP_KEY_END},       {KEY_BTAB, SICP_KEY_BACK_TAB},
        {KEY_F(1), SICP_KEY_F1},     {KEY_ENTER, SICP_KEY_ENTER},   {KEY_BACKSPACE, SICP_KEY_BACKSPACE},
    };

    if (status != KEY_CODE_YES)
        return code == '\r' ? SICP_KEY_ENTER : (code == '\b' ? SICP_KEY_BACKSPACE : code);
    for (size_t i = 0; i < G_N_ELEMENTS(named); i++) {
        if (named[i].code == code)
            return named[i].key;
    }
    return 0;
}

/* What is left of a key that terminfo does not know would read as Esc and some letters, each a command. */
static bool skip_sequence(void)
{
    int byte = getch();

    if (byte != '[' && byte != 'O') {
        if (byte != ERR)
            ungetch(byte);
        return false;
    }
    do
        byte = getch();
    while (byte >= ' ' && byte < '@');
    return true;
}

uint32_t sicp_terminal_read_key(void)
{
    wint_t code = 0;

    for (int status; (status = get_wch(&code)) != ERR;) {
        uint32_t key = translate(status, code);

        if (key && !(key == SICP_KEY_ESCAPE && skip_sequence()))
            return key;
    }
    return 0;
}

sicp_signal sicp_terminal_read_signal(const sicp_terminal *terminal)
{
    struct signalfd_siginfo signalled;
    struct winsize size;

    if (read(terminal->signals, &signalled, sizeof signalled) != sizeof signalled)
        return SICP_SIGNAL_NONE;
    if (signalled.ssi_signo != SIGWINCH && signalled.ssi_signo != SIGCONT)
        return signalled.ssi_signo == SIGTSTP ? SICP_SIGNAL_SUSPEND : SICP_SIGNAL_QUIT;
    if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_row && size.ws_col)
        resize_term(size.ws_row, size.ws_col);
    return SICP_SIGNAL_REDRAW;
}

void sicp_terminal_show(bool is_afresh)
{
    if (is_afresh)
        clearok(curscr, TRUE);
    refresh();
}

void sicp_terminal_suspend(void)
{
    sigset_t stop;

    sigemptyset(&stop);
    sigaddset(&stop, SIGTSTP);
    leave_screen();
    /* The whole pipeline, as Ctrl-Z would if the terminal were not raw. */
    signal(SIGTSTP, SIG_DFL);
    kill(0, SIGTSTP);
    pthread_sigmask(SIG_UNBLOCK, &stop, NULL);
    pthread_sigmask(SIG_BLOCK, &stop, NULL);
}
