/* The examination, against model controllers on a clock of the test's own. */
#include "active/sim/exam.h"
#include "tests/active/support.h"

enum {
    LATENCY_MS = 20
};

typedef struct {
    unsigned timeout_ms;
    unsigned gap_ms;       /* after each reply or timeout */
    unsigned period_ms;    /* if not 0, it sends on this timer and ignores replies */
    unsigned rest_ms;      /* after each round of three commands */
    unsigned back_off_ms;  /* after a refusal that it recognises */
    bool hangs_up;         /* after each command */
    bool ignores_refusals; /* and so waits for its timeout */
} controller;

static unsigned time_to_finish(const sim_exam *exam, const controller *model, sim_treatment treatment)
{
    if (model->period_ms)
        return model->period_ms;
    if (treatment == SIM_LOST || (treatment == SIM_REFUSED && model->ignores_refusals))
        return model->timeout_ms;
    return MAX(sim_exam_duration_ms(exam, treatment), LATENCY_MS) +
           (treatment == SIM_REFUSED ? model->back_off_ms : 0);
}

static sim_treatment send_request(sim_exam *exam, unsigned connection, const char *words, unsigned at_ms)
{
    const test_speaker speaker = test_speaker_named("nsd");
    const test_frame sent = test_request_in_words(&speaker, 1, words);
    const sicp_frame frame = sicp_frame_of(sicp_catalog_built_in(), speaker.form, sent.bytes, sent.length);

    return sim_exam_request(exam, connection, &frame, at_ms * SICP_MILLISECOND, true);
}

/* Runs it up to the request that begins the trial `until`, and returns the time of that. `first` is where in
 * its round of commands it starts. */
static unsigned run(sim_exam *exam, const controller *model, unsigned first, sim_treatment until)
{
    static const char *const round[] = {"get power", "get volume", "get source"};
    unsigned now = 0;

    sim_exam_init(exam, true, 60 * SICP_SECOND, SICP_PROTOCOL_WAIT);
    for (unsigned i = first;; i++) {
        sim_treatment treatment = send_request(exam, 1, round[i % 3], now);

        if (treatment == until)
            return now;
        now += time_to_finish(exam, model, treatment);
        if (model->hangs_up)
            sim_exam_hung_up(exam, 1, now * SICP_MILLISECOND);
        now += model->gap_ms + (i % 3 == 2 ? model->rest_ms : 0);
        if (model->hangs_up)
            sim_exam_connected(exam, now * SICP_MILLISECOND);
    }
}

static const controller controllers[] = {
    {2000, 50},
    {2000, 50, .ignores_refusals = true},
    {520, 3000, .ignores_refusals = true},
    {2000, 900, .hangs_up = true},
    {2000, 900, .hangs_up = true, .ignores_refusals = true},
    {.period_ms = 2000},
    {2000, 50, .back_off_ms = 500},
    {2000, 50, .rest_ms = 2000},
    {1000, 50, .rest_ms = 10000},
};

START_TEST(only_a_controller_that_times_out_on_a_refusal_is_said_to_miss_it)
{
    for (unsigned first = 0; first < 3; first++) {
        sim_exam exam;

        run(&exam, &controllers[_i], first, SIM_CLOSED);
        ck_assert_int_eq(sim_exam_missed_refusal(&exam), controllers[_i].ignores_refusals);
        ck_assert(!sim_exam_is_failed(&exam));
        sim_exam_clear(&exam);
    }
}
END_TEST

START_TEST(events_are_kept_in_the_order_in_which_they_happened)
{
    sim_exam exam;
    unsigned began = run(&exam, &controllers[0], 0, SIM_CLOSED);
    const sim_trial *trial = &exam.trials[SIM_CLOSED];

    sim_exam_hung_up(&exam, 7, (began + 1) * SICP_MILLISECOND); /* an older connection */
    send_request(&exam, 1, "get power", began + 5);
    sim_exam_connected(&exam, (began + 10) * SICP_MILLISECOND);
    sim_exam_hung_up(&exam, 1, (began + 15) * SICP_MILLISECOND);
    send_request(&exam, 2, "get power", began + 20);

    const sim_deed expected[] = {SIM_SENT, SIM_CONNECTED, SIM_HUNG_UP, SIM_RESUMED};
    ck_assert_uint_eq(trial->event_count, G_N_ELEMENTS(expected));
    for (unsigned i = 0; i < trial->event_count; i++) {
        ck_assert_int_eq(trial->events[i].deed, expected[i]);
        ck_assert_int_eq(trial->events[i].after, 5 * SICP_MILLISECOND * (i + 1));
    }
    sim_exam_clear(&exam);
}
END_TEST

START_TEST(a_hang_up_comes_before_a_connection_of_the_same_moment)
{
    sim_exam exam;
    sicp_time now = (run(&exam, &controllers[0], 0, SIM_LOST) + 2000) * SICP_MILLISECOND;

    sim_exam_connected(&exam, now);
    sim_exam_hung_up(&exam, 1, now + 1000);
    ck_assert_int_eq(exam.trials[SIM_LOST].events[0].deed, SIM_HUNG_UP);
    ck_assert_int_eq(exam.trials[SIM_LOST].events[1].deed, SIM_CONNECTED);
    sim_exam_clear(&exam);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = test_suite_new("exam", &tests);

    add_table_test(tests, only_a_controller_that_times_out_on_a_refusal_is_said_to_miss_it, controllers);
    tcase_add_test(tests, events_are_kept_in_the_order_in_which_they_happened);
    tcase_add_test(tests, a_hang_up_comes_before_a_connection_of_the_same_moment);
    return suite;
}
