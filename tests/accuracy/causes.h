/* How often a change on the way is named, and how often plain damage is mistaken for one. */
#ifndef TESTS_ACCURACY_CAUSES_H
#define TESTS_ACCURACY_CAUSES_H

#include "tests/accuracy/targets.h"

/* Prints two tables. `trials` is for each row and dialect. */
void causes_measure(uint64_t seed, unsigned trials, targets *results);

#endif
