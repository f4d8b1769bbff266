#include "tests/support/suite.h"

#include <stdlib.h>

Suite *test_suite_new(const char *name, TCase **tests)
{
    /* Only to end a hang: no test measures time. */
    enum {
        TIMEOUT_SECONDS = 300
    };
    Suite *suite = suite_create(name);

    *tests = tcase_create(name);
    tcase_set_timeout(*tests, TIMEOUT_SECONDS);
    suite_add_tcase(suite, *tests);
    return suite;
}

uint64_t test_seed(void)
{
    const char *text = g_getenv("SEED");

    return text ? g_ascii_strtoull(text, NULL, 10) : 1;
}

int main(void)
{
    SRunner *runner = srunner_create(test_suite());

    g_log_set_always_fatal(G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING);
    srunner_run_all(runner, CK_ENV);

    int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
