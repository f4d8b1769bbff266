/* An analyzer whose results are written down as text. It calls every text function on every result, and
 * aborts if one breaks a promise of common/sicp.h. */
#ifndef TESTS_RECORDER_H
#define TESTS_RECORDER_H

#include "common/net/net.h"
#include "common/serial/line.h"

/* Each list is separated by spaces, and names a frame by its number; an event has number 0. */
typedef struct {
    sicp_analyzer *analyzer;
    sicp_net *net; /* on port 5000 */
    sicp_serial_line serial;
    GString *frames;                       /* "good:9 stray:2", with lengths */
    GString *findings;                     /* "no-reply@3:display" */
    GString *pairs;                        /* "2>1:40", with the latency in ms if there is one */
    GString *requests;                     /* "overdue@1 unanswered@1" */
    GString *hints;                        /* "swapped", once it is finished */
    GString *text;                         /* a line for each summary, parameter ("volume=50") and message */
    GByteArray *bytes[SICP_WIRE_BOTH + 1]; /* of every frame */
    sicp_frame *last;                      /* a copy */
    GHashTable *awaited;                   /* the numbers of requests that are owed an outcome */
    GHashTable *flagged;                   /* frame numbers combined with kinds of finding */
    uint64_t record_count;
} test_recorder;

/* `options` may be NULL. `medium` is that of the serial line. */
test_recorder *test_recorder_new(const sicp_options *options, sicp_medium medium);
void test_recorder_free(test_recorder *recorder);

/* Moves the clock, and returns the stamp of the next record. */
sicp_stamp test_recorder_stamp(test_recorder *recorder, sicp_time time);
/* Takes a TCP packet or a serial record, and passes over anything else. */
void test_recorder_take(test_recorder *recorder, sicp_time time, int link_type, const uint8_t *packet,
                        size_t captured, size_t length);
void test_recorder_finish(test_recorder *recorder);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(test_recorder, test_recorder_free)

#endif
