#include "tui/loop.h"

#include "sniffer/system/wait.h"
#include "tui/actions.h"
#include "tui/keys.h"
#include "tui/screen.h"

enum {
    /* Keys wait no longer than this for the analysis. */
    SLICE_US = 8000,
    RECORDS_BY_STEP = 128,
    /* Traffic is drawn at most this often, to spare a slow link, and less often while it is coming faster
     * than it can be judged. A key is answered at once. */
    FRAME_US = 12000,
    BUSY_FRAME_US = 40000,
    AGE_TICK_MS = 1000,
};

typedef enum {
    WAIT_KEYS,
    WAIT_SIGNALS,
    WAIT_RECORDS,
    WAIT_NEWS,
    WAIT_RECORDER,
    WAIT_SAVE,
    WAIT_COUNT
} wait_kind;

/* Returns false once nothing more is waiting. */
static bool take_records(sicp_loop *loop)
{
    sicp_model *model = loop->view->model;
    sicp_time settled = SICP_NO_TIME;

    for (unsigned count = 0; count < RECORDS_BY_STEP && !model->replay.is_running; count++) {
        sicp_record *record = loop->feed->take(loop->feed, &settled);

        if (record) {
            sicp_model_add(model, record);
            continue;
        }
        if (loop->feed->has_ended)
            sicp_model_finish(model);
        else if (settled != SICP_NO_TIME && loop->feed->is_pipe)
            sicp_model_suppose(model, settled);
        else if (settled != SICP_NO_TIME)
            sicp_model_advance(model, settled);
        return model->replay.is_running;
    }
    return true;
}

/* Returns whether there is more to do at once. */
static bool work(sicp_loop *loop)
{
    sicp_model *model = loop->view->model;

    for (int64_t end = g_get_monotonic_time() + SLICE_US; g_get_monotonic_time() < end;) {
        if (model->replay.is_running)
            sicp_model_replay(model, RECORDS_BY_STEP);
        else if (model->has_ended || !take_records(loop))
            return false;
    }
    return true;
}

static void check_recorder(sicp_loop *loop)
{
    sicp_feed_status *status = &loop->view->status;

    if (!status->recording || !(sicp_recorder_has_failed(loop->recorder) || loop->feed->has_ended))
        return;
    status->recording = NULL;
    if (sicp_recorder_finish(loop->recorder, &loop->recording_fault)) {
        g_autofree char *written = sicp_recorder_describe(loop->recorder);

        sicp_view_say(loop->view, false, "Recorded %s", written);
    } else {
        status->recording_fault = loop->recording_fault->message;
        loop->view->is_recorded = false;
    }
}

static void draw(sicp_loop *loop)
{
    sicp_view *view = loop->view;

    loop->feed->report(loop->feed, &view->status);
    sicp_view_settle(view);
    sicp_screen_draw(view, sicp_terminal_theme(loop->terminal));
    sicp_terminal_show(view->wants_repaint);
    view->wants_repaint = false;
}

static void start_saving(sicp_loop *loop)
{
    g_autofree char *path = g_steal_pointer(&loop->view->path_to_save);
    g_autoptr(GError) error = NULL;

    if (loop->save || loop->view->model->replay.is_running) {
        sicp_view_not_saved(loop->view, path, "still busy; try again in a moment");
        return;
    }
    sicp_view_say(loop->view, false, "Saving %s...", path);
    draw(loop);
    loop->save = sicp_save_start(loop->view->model, path, &error);
    if (!loop->save) {
        sicp_view_not_saved(loop->view, path, error->message);
        return;
    }
    g_free(loop->save_path);
    loop->save_path = g_steal_pointer(&path);
    loop->save_findings = sicp_totals_findings(&loop->view->model->tally);
}

static void finish_saving(sicp_loop *loop)
{
    g_autoptr(GError) error = NULL;
    g_autofree char *written = sicp_save_finish(g_steal_pointer(&loop->save), &error);

    if (written)
        sicp_view_saved(loop->view, written, loop->save_findings);
    else
        sicp_view_not_saved(loop->view, loop->save_path, error->message);
    if (loop->view->wants_quit)
        loop->last_saved = g_steal_pointer(&written);
}

static void take_keys(sicp_loop *loop)
{
    sicp_view *view = loop->view;

    /* Keys act on the rows as they are now, and the model may have moved on since the last drawing. */
    sicp_view_settle(view);
    for (uint32_t key; !view->wants_quit && (key = sicp_terminal_read_key(loop->terminal));) {
        sicp_view_press(view, key);
        if (view->path_to_save)
            start_saving(loop);
    }
}

static void take_requests(sicp_loop *loop)
{
    unsigned requests = sicp_terminal_read_requests(loop->terminal);

    if (requests & SICP_REQUEST_TO_END)
        loop->view->wants_quit = true;
    else if (requests & SICP_REQUEST_TO_SUSPEND)
        sicp_act_suspend(loop->view, 0);
    if (requests & SICP_REQUEST_TO_REDRAW)
        loop->view->wants_repaint = true;
}

static int sooner(int one, int other)
{
    return one < 0 || other < 0 ? MAX(one, other) : MIN(one, other);
}

/* How long to sleep if nothing happens; -1 is for ever. */
static int time_to_sleep(sicp_loop *loop)
{
    const sicp_view *view = loop->view;
    bool shows_ages = view->screen == SICP_SCREEN_DISPLAYS && view->status.advice;

    if (view->model->has_ended)
        return -1;
    return sooner(loop->feed->wake_at(loop->feed, sicp_ingest_next_due(view->model->ingest)),
                  shows_ages ? AGE_TICK_MS : -1);
}

/* Returns whether the user is waiting for an answer. */
static bool wait_and_act(sicp_loop *loop, int timeout)
{
    sicp_view *view = loop->view;
    const int waits[WAIT_COUNT] = {
        [WAIT_KEYS] = sicp_terminal_key_fd(loop->terminal),
        [WAIT_SIGNALS] = sicp_terminal_signal_fd(loop->terminal),
        [WAIT_RECORDS] = view->model->has_ended ? SICP_WAIT_FOR_NOTHING : loop->feed->has_records,
        [WAIT_NEWS] = view->model->has_ended ? SICP_WAIT_FOR_NOTHING : loop->feed->has_news,
        [WAIT_RECORDER] =
            view->status.recording ? sicp_recorder_failure_fd(loop->recorder) : SICP_WAIT_FOR_NOTHING,
        [WAIT_SAVE] = loop->save ? sicp_save_fd(loop->save) : SICP_WAIT_FOR_NOTHING,
    };
    unsigned ready = sicp_wait(waits, WAIT_COUNT, timeout);
    bool is_asked = ready & (1U << WAIT_KEYS | 1U << WAIT_SIGNALS);

    if (ready & 1U << WAIT_SAVE)
        finish_saving(loop);
    if (is_asked)
        take_requests(loop);
    if (ready & 1U << WAIT_KEYS)
        take_keys(loop);
    if (view->wants_suspend)
        sicp_terminal_suspend();
    view->wants_suspend = false;
    return is_asked;
}

static bool has_failed_at_once(const sicp_loop *loop)
{
    return loop->feed->error && !loop->view->model->rows.end;
}

void sicp_loop_run(sicp_loop *loop)
{
    int64_t next_frame = 0;
    bool is_urgent = false;
    bool has_put_off = false;

    while (!loop->view->wants_quit) {
        /* Work is put off for a key, but only once, so that a key held down cannot starve it. */
        has_put_off = is_urgent && !has_put_off;

        bool is_busy = has_put_off || work(loop);
        int until_frame = (int)((next_frame - g_get_monotonic_time() + 999) / 1000);

        if (has_failed_at_once(loop))
            return;
        check_recorder(loop);
        if (is_urgent || until_frame <= 0) {
            draw(loop);
            next_frame = g_get_monotonic_time() + (is_busy ? BUSY_FRAME_US : FRAME_US);
            until_frame = -1;
        }
        is_urgent = wait_and_act(loop, is_busy ? 0 : sooner(until_frame, time_to_sleep(loop)));
    }
}
