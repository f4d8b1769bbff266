#include "sniffer/tap/record.h"

#include "sniffer/cli/cli.h"
#include "sniffer/cli/dialect_files.h"
#include "sniffer/source/ingest.h"
#include "sniffer/system/console.h"
#include "sniffer/system/file.h"
#include "sniffer/system/signals.h"
#include "sniffer/system/wait.h"
#include "sniffer/tap/status.h"

#include <string.h>

#define UPDATE_INTERVAL (250 * SICP_MILLISECOND)

/* The listener's threads feed the writer themselves. This one only watches, so a blocked terminal or a slow
 * analysis cannot hold up the recording. */
typedef struct {
    const sicp_tap_plan *plan;
    sicp_listener *listener;
    sicp_writer *writer;
    sicp_ingest *ingest;
    int signals;
    bool is_interrupted;
    sicp_tap_state state;
    sicp_status status;
} session;

static void catch_up(session *self)
{
    sicp_time began = sicp_wall_clock_now(sicp_listener_clock(self->listener));
    sicp_record record;

    /* Only as far as the present, or a flood could keep a signal waiting for ever. */
    while (sicp_listener_next(self->listener, &record)) {
        sicp_ingest_record(self->ingest, &record);
        if (record.time > began)
            break;
    }
    sicp_ingest_advance(self->ingest, record.time);
    self->state.now = record.time;
    for (sicp_wire wire = 0; wire < SICP_WIRE_COUNT; wire++)
        self->state.wires[wire] = sicp_listener_status(self->listener, wire);
}

static void tell(session *self)
{
    if (!self->plan->is_mute)
        sicp_status_update(&self->status, &self->state, sicp_writer_get_counts(self->writer));
}

static void obey_signals(session *self)
{
    unsigned requests = sicp_signals_read(self->signals);

    if (requests & SICP_REQUEST_TO_END)
        self->is_interrupted = true;
    if (self->plan->is_mute)
        return;
    if (requests & SICP_REQUEST_TO_REPORT)
        sicp_status_summarise(&self->status, &self->state, sicp_writer_get_counts(self->writer));
    if (requests & SICP_REQUEST_TO_SUSPEND) {
        sicp_status_erase(&self->status);
        sicp_cli_message("not suspended, since that would falsify the times; Ctrl-C ends the recording");
    }
}

static void watch(session *self)
{
    const sicp_wall_clock *clock = sicp_listener_clock(self->listener);
    sicp_time end = self->plan->duration ? self->state.start + self->plan->duration : INT64_MAX;
    const int waits[] = {sicp_writer_failure_fd(self->writer), self->signals};

    do {
        tell(self);
        sicp_wait(waits, G_N_ELEMENTS(waits),
                  sicp_wall_clock_timeout(clock, MIN(end, self->state.now + UPDATE_INTERVAL)));
        catch_up(self);
        obey_signals(self);
    } while (!sicp_flag_wait(waits[0], 0) && self->state.now < end && !self->is_interrupted);
}

static bool wants_status_line(const sicp_tap_plan *plan)
{
    /* The program that reads standard output probably writes to the same terminal. */
    return !plan->is_quiet && strcmp(plan->output.path, "-") != 0 && sicp_console_takes_escapes(stderr);
}

static bool finish_writing(session *self, GError **error)
{
    g_autoptr(GError) failure = NULL;

    /* Ctrl-C ends the whole pipeline, and the reader may be the first to go. */
    if (sicp_writer_finish(self->writer, &failure) ||
        (self->is_interrupted && g_error_matches(failure, SICP_WRITER_ERROR, SICP_WRITER_ERROR_CLOSED)))
        return true;
    g_propagate_error(error, g_steal_pointer(&failure));
    return false;
}

/* A dialect only sharpens the counts and hints, so a bad file must not cost the recording. */
static sicp_options *options_with_dialects(const sicp_tap_plan *plan)
{
    g_autoptr(GPtrArray) errors = g_ptr_array_new_with_free_func((GDestroyNotify)g_error_free);
    g_autoptr(sicp_catalog) catalog = sicp_dialect_files_load(NULL, errors);
    sicp_options *options = sicp_options_new();

    for (unsigned i = 0; i < errors->len && !plan->is_mute; i++)
        sicp_cli_message("warning: %s", ((const GError *)errors->pdata[i])->message);
    sicp_options_set_catalog(options, catalog);
    return options;
}

static bool run(session *self, GError **error)
{
    const sicp_tap_plan *plan = self->plan;
    g_autoptr(sicp_options) options = options_with_dialects(plan);
    g_autoptr(sicp_analyzer) analyzer = sicp_tally_analyzer_new(&self->state.tally, options);
    g_autoptr(sicp_ingest) ingest = sicp_ingest_new(analyzer);

    self->ingest = ingest;
    self->state.analyzer = analyzer;
    self->status = (sicp_status){plan->is_quiet, wants_status_line(plan)};
    self->state.baud = sicp_listener_baud(self->listener);
    catch_up(self);
    self->state.start = self->state.now;
    if (!plan->is_mute)
        sicp_status_begin(&self->status, &self->state, &plan->output);
    watch(self);
    sicp_listener_stop(self->listener);

    bool is_written = finish_writing(self, error);
    catch_up(self);
    sicp_ingest_finish(ingest);
    tell(self);
    if (!plan->is_mute && !plan->is_quiet)
        sicp_status_summarise(&self->status, &self->state, sicp_writer_get_counts(self->writer));
    sicp_status_clear(&self->status);
    return is_written;
}

static bool open_writer(session *self, GError **error)
{
    if (!self->writer)
        self->writer = sicp_writer_open(&self->plan->output, error);
    return self->writer;
}

bool sicp_tap_record(const sicp_tap_plan *plan, GError **error)
{
    session self = {.plan = plan};
    bool is_done = false;

    /* Opening a FIFO waits for its reader, while bytes would pile up unstamped. A file comes after the ports,
     * so that a wrong port neither leaves nor overwrites one. */
    if (sicp_file_is_pipe(plan->output.path) && !open_writer(&self, error))
        return false;
    self.signals =
        sicp_signals_take_over(SICP_REQUEST_TO_END | SICP_REQUEST_TO_REPORT | SICP_REQUEST_TO_SUSPEND);
    self.listener = sicp_listener_open(plan->serial, error);
    if (self.listener && open_writer(&self, error)) {
        sicp_listener_start(self.listener, self.writer);
        is_done = run(&self, error);
    }
    sicp_listener_free(self.listener);
    sicp_writer_free(self.writer);
    return is_done;
}
