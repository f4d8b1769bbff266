#include "sniffer/system/clock.h"
#include "tests/support/suite.h"

#include <time.h>

static time_t time_of_day = 1800000000;
static time_t time_since_boot = 50;

/* Stands in for the C library's, since a test may not set the real clock. */
int clock_gettime(clockid_t clock_id, struct timespec *tp)
{
    *tp = (struct timespec){clock_id == CLOCK_REALTIME ? time_of_day : time_since_boot};
    return 0;
}

START_TEST(setting_the_time_of_day_does_not_move_a_running_clock)
{
    sicp_wall_clock clock = sicp_wall_clock_start();

    ck_assert_int_eq(sicp_wall_clock_now(&clock), 1800000000 * SICP_SECOND);
    time_of_day -= 3600;
    time_since_boot += 2;
    ck_assert_int_eq(sicp_wall_clock_now(&clock), 1800000002 * SICP_SECOND);
}
END_TEST

START_TEST(a_timeout_is_never_early_or_negative)
{
    sicp_wall_clock clock = sicp_wall_clock_start();
    sicp_time now = sicp_wall_clock_now(&clock);

    ck_assert_int_eq(sicp_wall_clock_timeout(&clock, now + SICP_MILLISECOND + 1), 2);
    ck_assert_int_eq(sicp_wall_clock_timeout(&clock, now - SICP_SECOND), 0);
    ck_assert_int_eq(sicp_wall_clock_timeout(&clock, now + SICP_SECOND * 86400 * 365), INT_MAX);
    ck_assert_int_eq(sicp_wall_clock_timeout(&clock, INT64_MAX), -1);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = test_suite_new("clock", &tests);

    tcase_add_test(tests, setting_the_time_of_day_does_not_move_a_running_clock);
    tcase_add_test(tests, a_timeout_is_never_early_or_negative);
    return suite;
}
