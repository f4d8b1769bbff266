/* Plays short scripts through the library, and compares the results with what a test expects.
 *
 * Steps are separated by ";". Each is a time in ms, a wire (">" controller, "<" display, "=" both), an
 * optional verb, and bytes as test_bytes() reads them:
 *
 *     0 > [A6 01 19]; 40 < [21 01 19 02]; 1000 =wait
 *
 *     wait         only moves the clock
 *     snap N       the capture lacks the last N bytes of the packet
 *     event TEXT   serial: an event record
 *     open         TCP: a handshake; with a port, on a new connection from that port
 *     use PORT     TCP: switches to the connection from that port
 *     ack fin rst  TCP: a segment with that flag
 *     lost         TCP: a segment that is sent and not captured
 *     again        TCP: the side's oldest lost segment, or else its last one, once more
 *     probe [XX]   TCP: a keep-alive, whose byte is 00 unless given
 *     spoiled      TCP: a segment whose last byte changes on the way, and that is kept as lost
 *     shut         TCP: an acknowledgement with a window of 0
 *     sack         TCP: an acknowledgement that reports a duplicate
 *     nat          TCP or UDP: every later packet is captured on both sides of a router that rewrites it
 *     on N         serial: later records belong to connection N
 *     nudge XX     TCP: a zero-window probe
 *     syn [PORT]   TCP: half a handshake, likewise
 *     seq N        TCP: sets the side's next sequence number
 */
#ifndef TESTS_SCRIPT_H
#define TESTS_SCRIPT_H

#include "tests/support/recorder.h"
#include "tests/support/suite.h"

typedef enum {
    TEST_SERIAL = 1 << 0,
    TEST_TCP = 1 << 1,
    TEST_TCP6 = 1 << 2,
    TEST_UNTIMED = 1 << 3,
    TEST_UDP = 1 << 4,
    TEST_UNTIMED_TCP = 1 << 5,
    TEST_BYTEWISE = 1 << 6, /* with one of the others: a record for each byte */
} test_route;

/* `options` may be NULL. The capture is left unfinished. */
test_recorder *test_play(const char *script, unsigned route, const sicp_options *options);

/* The lists are as in test_recorder. What is NULL is not compared. */
typedef struct {
    const char *behaviour;
    const char *script;
    const char *findings;
    const char *says; /* parts of the text, separated by "|"; one that starts with "!" must be absent */
    const char *pairs;
    const char *frames;
    const char *dialects; /* of the last frame */
    const char *rule;     /* for sicp_options_add_dialect() */
    unsigned routes;      /* replaces the routes of its table */
    const char *hints;
} test_case;

/* Plays the case by each of `routes`; with TEST_BYTEWISE, also a byte at a time. */
void test_check(const test_case *expected, unsigned routes);

/* Defines a test that runs once for each row of `table`. */
#define TEST_CASES(name, table, routes) \
    START_TEST(name)                    \
    {                                   \
        test_check(&table[_i], routes); \
    }                                   \
    END_TEST

#define TEST_ANY_TIMED (TEST_SERIAL | TEST_TCP | TEST_BYTEWISE)

/* Frames that most scripts use. */
#define GET_POWER " [A6 01 19]"
#define POWER_IS_ON " [21 01 19 02]"
#define GET_VOLUME " [A6 01 45]"
#define VOLUME_IS_22 " [21 01 45 16 16]"
#define POWER_ON " [A6 01 18 02]"
#define SET_VOLUME " [A6 01 44 16 16]"
#define ACK " [21 01 00 00]"
#define NACK " [21 01 00 03]"
#define NAV " [21 01 00 04]"
#define PD_POWER_ON " [A8 01 73 5D 01]"
#define PD_ACK " [25 01 2B 5D]"
#define PD_GET_VOLUME " [A8 01 67 50]"
#define PD_VOLUME_IS_50 " [25 01 72 50 32]"
#define PH_GET_POWER " {01 00 19}"
#define PH_POWER_IS_ON " {01 01 19 02}"
#define PH_POWER_ON " {01 00 18 02}"
#define PH_ACK " {01 01 00 06}"

/* Frames 1 and 2, so that what follows is not at the start of the capture; and a wait past every limit. */
#define OPENING "0 >" GET_POWER "; 40 <" POWER_IS_ON ";"
#define PD_OPENING "0 >" PD_GET_VOLUME "; 40 <" PD_VOLUME_IS_50 ";"
#define PH_OPENING "0 >" PH_GET_POWER "; 40 <" PH_POWER_IS_ON ";"
#define LATER "; 20000 =wait"

#endif
