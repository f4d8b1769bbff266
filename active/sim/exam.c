#include "active/sim/exam.h"

#include <stdlib.h>

/* A shorter delay than this may be chance, and is not taken for a timeout. */
#define LEAST_TIMEOUT (300 * SICP_MILLISECOND)
#define SAME_MOMENT (2 * SICP_MILLISECOND)
/* After the last trial, for the reply to its last request. */
#define WIND_DOWN (300 * SICP_MILLISECOND)
/* For a controller to come back in the last trial, unless it usually takes longer between requests. */
#define LAST_PATIENCE (10 * SICP_SECOND)

const sim_treatment_info sim_treatments[SIM_TREATMENT_COUNT] = {
    [SIM_AS_USUAL] = {"prompt-reply", "Prompt replies"},
    [SIM_SLOW] = {"slow-reply", "A slow but legal reply", "after", .percent_of_limit = 80},
    [SIM_IN_PIECES] = {"split-reply", "A reply in pieces", "over", .fixed_ms = 300},
    [SIM_LOST] = {"lost-reply", "A lost reply", .fixed_ms = 500},
    [SIM_REFUSED] = {"refusal", "A refusal"},
    [SIM_LATE] = {"late-reply", "A late reply", "after", .percent_of_limit = 150},
    [SIM_CLOSED] = {"closed-connection", "The connection closed after a reply"},
};

void sim_exam_init(sim_exam *exam, bool has_connections, sicp_time patience, sicp_time reply_limit)
{
    *exam = (sim_exam){.has_connections = has_connections,
                       .last_heard = SICP_NO_TIME,
                       .patience = patience,
                       .reply_limit = reply_limit};
    for (sim_trial *trial = exam->trials; trial < exam->trials + SIM_TREATMENT_COUNT; trial++) {
        trial->began = trial->ended = SICP_NO_TIME;
        trial->charges = g_array_new(FALSE, FALSE, sizeof(sim_charge));
    }
}

void sim_exam_clear(sim_exam *exam)
{
    for (size_t i = 0; i < SIM_TREATMENT_COUNT; i++)
        g_clear_pointer(&exam->trials[i].charges, g_array_unref);
    g_clear_pointer(&exam->treated, g_bytes_unref);
}

unsigned sim_exam_duration_ms(const sim_exam *exam, sim_treatment treatment)
{
    const sim_treatment_info *info = &sim_treatments[treatment];

    return info->fixed_ms + (unsigned)(exam->reply_limit / SICP_MILLISECOND * info->percent_of_limit / 100);
}

sim_treatment sim_exam_last(const sim_exam *exam)
{
    return exam->has_connections ? SIM_CLOSED : SIM_LATE;
}

bool sim_trial_has(const sim_trial *trial, sim_deed deed)
{
    for (unsigned i = 0; i < trial->event_count; i++) {
        if (trial->events[i].deed == deed)
            return true;
    }
    return false;
}

static bool is_in_trial(const sim_exam *exam)
{
    return exam->current != SIM_AS_USUAL && exam->trials[exam->current].ended == SICP_NO_TIME;
}

static void note(sim_exam *exam, sim_deed deed, sicp_time now)
{
    sim_trial *trial = &exam->trials[exam->current];

    if (!is_in_trial(exam) || sim_trial_has(trial, deed))
        return;

    sim_event *event = &trial->events[trial->event_count++];
    *event = (sim_event){deed, now - trial->began};
    /* When a hang-up and a new connection are both waiting, the main loop happens to report the connection
     * first. */
    if (deed == SIM_HUNG_UP && event > trial->events && event[-1].deed == SIM_CONNECTED &&
        event->after - event[-1].after < SAME_MOMENT) {
        event[-1].deed = SIM_HUNG_UP;
        event->deed = SIM_CONNECTED;
    }
}

static void end_pause(sim_exam *exam, sicp_time now)
{
    if (exam->is_timing_pause)
        exam->pauses[exam->pause_count++].length = now - exam->last_heard;
    exam->is_timing_pause = false;
}

static void observe(sim_exam *exam, GBytes *request, sicp_time now)
{
    sim_trial *trial = &exam->trials[exam->current];
    bool is_on_closed = exam->current == SIM_CLOSED && !sim_trial_has(trial, SIM_CONNECTED);

    if (!sim_trial_has(trial, SIM_SENT))
        trial->is_repeat = g_bytes_equal(request, exam->treated);
    else if (exam->current == SIM_CLOSED && !is_on_closed)
        note(exam, SIM_RESUMED, now);
    note(exam, SIM_SENT, now);
    if (now - trial->began >= sim_exam_duration_ms(exam, exam->current) * SICP_MILLISECOND && !is_on_closed)
        trial->ended = now;
}

/* Returns whether the request begins the next trial. */
static bool begin_trial(sim_exam *exam, const sicp_frame *request, GBytes *bytes, sicp_time now)
{
    sim_trial *trial = &exam->trials[exam->current];

    if (exam->current == sim_exam_last(exam))
        return false;
    /* The first answer is prompt, so that the controller has met the display. */
    if (trial->began == SICP_NO_TIME) {
        trial->began = trial->ended = now;
        return false;
    }
    trial = &exam->trials[++exam->current];
    trial->began = now;
    sicp_frame_summary(request, trial->request, sizeof trial->request);
    g_clear_pointer(&exam->treated, g_bytes_unref);
    exam->treated = g_bytes_ref(bytes);
    exam->treated_on = exam->last_heard_on;
    if (exam->current == SIM_REFUSED)
        exam->refused = g_bytes_hash(bytes);
    return true;
}

sim_treatment sim_exam_request(sim_exam *exam, unsigned connection, const sicp_frame *request, sicp_time now,
                               bool would_accept)
{
    g_autoptr(GBytes) bytes = g_bytes_new(request->bytes, request->length);

    end_pause(exam, now);
    exam->requests++;
    exam->last_heard = now;
    exam->last_heard_on = connection;
    if (is_in_trial(exam))
        observe(exam, bytes, now);
    else if (would_accept && begin_trial(exam, request, bytes, now))
        return exam->current;
    exam->is_timing_pause = would_accept && exam->pause_count < G_N_ELEMENTS(exam->pauses);
    if (exam->is_timing_pause)
        exam->pauses[exam->pause_count].request = g_bytes_hash(bytes);
    return SIM_AS_USUAL;
}

void sim_exam_connected(sim_exam *exam, sicp_time now)
{
    end_pause(exam, now);
    note(exam, SIM_CONNECTED, now);
}

void sim_exam_hung_up(sim_exam *exam, unsigned connection, sicp_time now)
{
    if (connection == exam->last_heard_on)
        end_pause(exam, now);
    if (connection == exam->treated_on)
        note(exam, SIM_HUNG_UP, now);
}

static int compare_times(const void *a, const void *b)
{
    return (*(const sicp_time *)a > *(const sicp_time *)b) - (*(const sicp_time *)a < *(const sicp_time *)b);
}

/* A controller may rest after the last request of each round, so the refused request's own pause is the best
 * guide. If it was never answered promptly, the median of the others stands in. */
static sicp_time usual_pause(const sim_exam *exam)
{
    sicp_time lengths[G_N_ELEMENTS(exam->pauses)] = {0};
    sicp_time own = SICP_NO_TIME;

    for (unsigned i = 0; i < exam->pause_count; i++) {
        lengths[i] = exam->pauses[i].length;
        if (exam->pauses[i].request == exam->refused)
            own = MAX(own, lengths[i]);
    }
    qsort(lengths, exam->pause_count, sizeof *lengths, compare_times);
    return own != SICP_NO_TIME ? own : lengths[exam->pause_count / 2];
}

/* The lost reply shows the controller's timeout. One that polls on a timer takes as long after any reply, and
 * so shows nothing. */
bool sim_exam_missed_refusal(const sim_exam *exam)
{
    const sim_trial *lost = &exam->trials[SIM_LOST];
    const sim_trial *refused = &exam->trials[SIM_REFUSED];

    if (!lost->event_count || !refused->event_count)
        return false;

    sicp_time usual = usual_pause(exam);
    sicp_time extra_when_lost = lost->events[0].after - usual;
    sicp_time extra_when_refused = refused->events[0].after - usual;
    return extra_when_refused >= LEAST_TIMEOUT &&
           ABS(extra_when_refused - extra_when_lost) <= extra_when_lost / 4;
}

/* What is wrong with the treated request itself is no reaction to the treatment, but hanging up on it is. */
static sim_trial *trial_of(sim_exam *exam, const sicp_finding *finding)
{
    for (sim_treatment each = SIM_SLOW; each <= exam->current; each++) {
        sim_trial *trial = &exam->trials[each];
        bool has_begun = finding->time > trial->began ||
                         (finding->time == trial->began && finding->kind == SICP_FINDING_CLOSED_EARLY);

        if (has_begun && (trial->ended == SICP_NO_TIME || finding->time <= trial->ended))
            return trial;
    }
    return &exam->trials[SIM_AS_USUAL];
}

void sim_exam_finding(sim_exam *exam, const sicp_finding *finding)
{
    sicp_severity severity = sicp_finding_info_at(finding->kind)->severity;

    if (finding->blame != SICP_BLAME_CONTROLLER || severity == SICP_SEVERITY_NOTE)
        return;

    GArray *charges = trial_of(exam, finding)->charges;
    for (unsigned i = 0; i < charges->len; i++) {
        if (g_array_index(charges, sim_charge, i).kind == finding->kind) {
            g_array_index(charges, sim_charge, i).count++;
            return;
        }
    }

    /* Asking a display that is not there breaks no rule. */
    sim_charge charge = {finding->kind,
                         severity == SICP_SEVERITY_ERROR && finding->kind != SICP_FINDING_NO_REPLY, 1};
    sicp_finding_message(finding, charge.message, sizeof charge.message);
    g_array_append_vals(charges, &charge, 1);
}

bool sim_exam_is_over(const sim_exam *exam, sicp_time now)
{
    const sim_trial *trial = &exam->trials[exam->current];

    if (exam->last_heard == SICP_NO_TIME)
        return false;
    if (exam->current != sim_exam_last(exam))
        return now - exam->last_heard >= exam->patience;
    if (trial->ended != SICP_NO_TIME)
        return now - trial->ended >= WIND_DOWN;

    sicp_time usual_interval = (trial->began - exam->trials[SIM_AS_USUAL].began) / (sicp_time)exam->requests;
    return now - trial->began >= MIN(exam->patience, MAX(LAST_PATIENCE, 3 * usual_interval));
}

bool sim_trial_is_failed(const sim_trial *trial)
{
    for (unsigned i = 0; i < trial->charges->len; i++) {
        if (g_array_index(trial->charges, sim_charge, i).is_breach)
            return true;
    }
    return false;
}

bool sim_exam_is_failed(const sim_exam *exam)
{
    for (size_t i = 0; i < SIM_TREATMENT_COUNT; i++) {
        if (sim_trial_is_failed(&exam->trials[i]))
            return true;
    }
    return false;
}
