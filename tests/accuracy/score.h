/* Analyses a simulated session, and compares the results with what the simulator did. */
#ifndef TESTS_ACCURACY_SCORE_H
#define TESTS_ACCURACY_SCORE_H

#include "tests/accuracy/conditions.h"
#include "tests/accuracy/session.h"

typedef struct {
    uint64_t sessions;
    uint64_t exchanges;
    uint64_t findings;
    uint64_t accusing;        /* sessions with a warning or error that is not the capture's */
    uint64_t accusing_device; /* of those: one blames a controller or display, and not the line */
    uint64_t untouched;       /* frames whose bytes are in the capture as they were meant */
    uint64_t decoded;         /* of those: found whole, as one undamaged frame */
    uint64_t faults;
    uint64_t hidden;           /* of those: the bytes have an innocent or another explanation */
    uint64_t hidden_misblamed; /* of those: a finding blames a device that did nothing wrong */
    uint64_t flagged;          /* of the rest: at the right frame */
    uint64_t misblamed;        /* of the rest */
} score;

/* The plan has at most one fault. `applied` may be NULL. Adds the results to `total`, and returns whether
 * they were perfect. */
bool score_session(const session_plan *plan, const condition *applied, score *total);
void score_add(score *total, const score *part);

#endif
