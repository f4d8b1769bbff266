/* What every Check program has. Tests run from the top of the source tree. */
#ifndef TESTS_SUITE_H
#define TESTS_SUITE_H

#include <check.h>
#include <glib.h>
#include <stdint.h>
#include <string.h>

/* Each program defines this. */
Suite *test_suite(void);

/* A suite with one test case, which is returned in `tests`. */
Suite *test_suite_new(const char *name, TCase **tests);

/* The first seed of a property test: 1, or the number in the variable SEED. A test must hold on any. */
uint64_t test_seed(void);

/* Runs `test` once for each element of `table`, whose index is _i. */
#define add_table_test(tests, test, table) tcase_add_loop_test(tests, test, 0, (int)G_N_ELEMENTS(table))

#define assert_contains(text, part) \
    ck_assert_msg(strstr(text, part), "\"%s\" should contain \"%s\"", text, part)

#endif
