/* The faults of a port that is not in raw mode, made by the kernel's own terminal driver. The controller's
 * program has the terminal end of a pseudo-terminal, and the display has the other. */
#include "tests/support/frames.h"
#include "tests/support/script.h"

#include <poll.h>
#include <pty.h>
#include <unistd.h>

enum {
    LONGEST_WAIT_MS = 20000
};

typedef enum {
    ON_THE_WIRE,    /* what the controller's request becomes */
    IN_THE_PROGRAM, /* what it reads of the reply */
    SENT_BACK,      /* what the reply makes its port send */
} observed;

/* clang-format off */
static const struct {
    struct termios flags;
    observed what;
    const char *request;
    const char *reply;
    const char *findings;
    const char *says;
} cases[] = {
    {{.c_oflag = OPOST | ONLCR}, ON_THE_WIRE, "[A6 01 44 0A 0A]", "", "mangled-bytes@3:controller", "raw mode|-onlcr|Set volume: 10"},
    {{.c_oflag = OPOST | OCRNL}, ON_THE_WIRE, "[A6 01 AC 0D 00 00 00]", "", "mangled-bytes@3:controller", "raw mode|-ocrnl"},
    {{.c_iflag = ICRNL}, IN_THE_PROGRAM, GET_VOLUME, "[21 01 45 0D 16]", "mangled-bytes@4:line", "raw mode|-icrnl"},
    {{.c_iflag = IXON}, IN_THE_PROGRAM, GET_VOLUME, "[21 01 45 11 16]", "mangled-bytes@4:line", "XON/XOFF|-ixon"},
    {{.c_iflag = ISTRIP}, IN_THE_PROGRAM, "[A6 01 A1 00]", "[21 01 A1 'NSD-5503']", "mangled-bytes@4:line", "7 data bits|-istrip"},
    {{.c_lflag = ECHO}, SENT_BACK, GET_VOLUME, VOLUME_IS_22, "echo@5:controller", "-echo"},
    {{.c_lflag = ECHO | ECHOCTL}, SENT_BACK, GET_VOLUME, VOLUME_IS_22, "echo@5:controller", "-echo"},
    {{0}, IN_THE_PROGRAM, GET_VOLUME, "[21 01 45 0D 11]", "", NULL},
};
/* clang-format on */

/* Sends the bytes and then a mark that no setting changes, and returns in hex what comes before the mark. */
static char *pass_through(int to, int from, const char *notation)
{
    g_autoptr(GByteArray) sent = g_byte_array_append(test_bytes(notation), (const uint8_t *)"~", 1);
    GString *hex = g_string_new(NULL);

    ck_assert_int_eq(write(to, sent->data, sent->len), sent->len);
    for (;;) {
        uint8_t byte = 0;

        ck_assert_int_eq(poll(&(struct pollfd){from, POLLIN}, 1, LONGEST_WAIT_MS), 1);
        ck_assert_int_eq(read(from, &byte, 1), 1);
        if (byte == '~')
            return g_string_free(hex, FALSE);
        g_string_append_printf(hex, " %02X", byte);
    }
}

static char *script_of(unsigned index, int display, int port)
{
    const char *request = cases[index].request;
    const char *reply = cases[index].reply;
    observed what = cases[index].what;
    g_autofree char *seen = what == ON_THE_WIRE
                                ? pass_through(port, display, request)
                                : pass_through(display, what == SENT_BACK ? display : port, reply);

    if (what == ON_THE_WIRE)
        return g_strdup_printf(OPENING "300 > %s" LATER, seen);
    if (what == IN_THE_PROGRAM)
        return g_strdup_printf(OPENING "300 > %s; 340 < %s" LATER, request, seen);
    return g_strdup_printf(OPENING "300 > %s; 340 < %s; 345 > %s" LATER, request, reply, seen);
}

START_TEST(each_terminal_flag_is_named_from_what_it_does)
{
    struct termios settings;
    int display;
    int port;

    ck_assert_int_eq(openpty(&display, &port, NULL, NULL, NULL), 0);
    ck_assert_int_eq(tcgetattr(port, &settings), 0);
    cfmakeraw(&settings);
    settings.c_iflag = cases[_i].flags.c_iflag;
    settings.c_oflag = cases[_i].flags.c_oflag;
    settings.c_lflag = cases[_i].flags.c_lflag;
    ck_assert_int_eq(tcsetattr(port, TCSANOW, &settings), 0);

    g_autofree char *script = script_of((unsigned)_i, display, port);
    close(display);
    close(port);
    test_check(&(test_case){script, script, cases[_i].findings, cases[_i].says}, TEST_SERIAL | TEST_BYTEWISE);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = test_suite_new("terminals", &tests);

    add_table_test(tests, each_terminal_flag_is_named_from_what_it_does, cases);
    return suite;
}
