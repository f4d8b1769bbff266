/* Uses the view as no person would: traffic, damage, keys and terminal sizes in any order. */
#ifndef TESTS_TUI_MONKEY_H
#define TESTS_TUI_MONKEY_H

#include <stddef.h>
#include <stdint.h>

/* The bytes choose each step. Aborts if the totals, the selection or the screen go wrong. */
void monkey_run(const uint8_t *choices, size_t count);

#endif
