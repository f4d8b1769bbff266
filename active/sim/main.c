/* sicp-sim: stands in for a display or a chain of them, and judges the controller. */
#include "active/link/error.h"
#include "active/link/form.h"
#include "active/link/ids.h"
#include "active/link/serial.h"
#include "active/sim/exam_report.h"
#include "active/sim/service.h"
#include "sniffer/cli/cli.h"
#include "sniffer/serial/settings.h"

#include <stdlib.h>

enum {
    USUAL_GROUP = 1,
    LONGEST_LATENCY_MS = 60000,
    LONGEST_WARM_UP_S = 3600,
    LONGEST_PATIENCE_S = 86400,
};

static const char summary[] = "Answers a controller as a display or a daisy chain would, and prints the\n"
                              "findings as they happen.";

static const char examples[] =
    "Examples:\n"
    "  sicp-sim --listen 5000 --dialect nsd        for a controller on this computer\n"
    "  sicp-sim --device /dev/ttyUSB0 --dialect signage --ids 1-4\n"
    "  sicp-sim --listen 5000 --dialect philips --standby refuse --warm-up 15\n"
    "  sicp-sim --listen 0.0.0.0:5000 --dialect pd --examine -w exam.pcap\n";

typedef struct {
    char *listen;
    char *device;
    char **allow;
    char *ids;
    char *group;
    int latency_ms;
    char *standby;
    double warm_up_s;
    gboolean examines;
    int patience_s;
    active_options shared;
} arguments;

typedef struct {
    const arguments *given;
    sicp_options *judging;
    sim_service service;
    char *description; /* of the chain */
    unsigned baud;     /* 0 on TCP */
    active_channel *port;
    sim_exam exam;
    sicp_analyzer *analyzer; /* the examination's */
    sicp_ingest *ingest;
} simulator;

static sim_standby standby_of(const arguments *given)
{
    if (g_strcmp0(given->standby, "refuse") == 0)
        return SIM_STANDBY_REFUSES;
    return g_strcmp0(given->standby, "ignore") == 0 ? SIM_STANDBY_IGNORES : SIM_STANDBY_BY_DIALECT;
}

static bool check(const arguments *given, GError **error)
{
    if (!given->listen == !given->device)
        return active_fail(error,
                           "give either --listen or --device, as in: sicp-sim --listen 5000 --dialect nsd");
    if (given->device ? given->allow != NULL : given->shared.baud != NULL)
        return active_fail(error, "--allow goes with --listen, and --baud with --device");
    if (given->latency_ms < 0 || given->latency_ms > LONGEST_LATENCY_MS)
        return active_fail(error, "--latency takes milliseconds from 0 to %d", LONGEST_LATENCY_MS);
    if (given->patience_s < 1 || given->patience_s > LONGEST_PATIENCE_S)
        return active_fail(error, "--patience takes seconds from 1 to %d", LONGEST_PATIENCE_S);
    if (!(given->warm_up_s >= 0 && given->warm_up_s <= LONGEST_WARM_UP_S))
        return active_fail(error, "--warm-up takes seconds from 0 to %d", LONGEST_WARM_UP_S);
    if (given->standby && standby_of(given) == SIM_STANDBY_BY_DIALECT)
        return active_fail(error, "--standby takes refuse or ignore, not \"%s\"", given->standby);
    return true;
}

static bool make_chain(simulator *self, const char *host, GError **error)
{
    sim_service *service = &self->service;
    g_autoptr(GString) names = g_string_new(NULL);
    const sicp_dialect_table *previous = NULL;
    active_group group;
    g_autoptr(GArray) ids = active_ids_parse(self->given->ids ? self->given->ids : "1", "--ids", error);

    if (!ids || !active_group_parse(&group, self->given->group, error))
        return false;
    for (unsigned i = 0; i < ids->len; i++) {
        int id = active_ids_at(ids, i);
        const sicp_dialect_table *dialect = active_named_dialect(self->judging, host, id, error);
        const sicp_layout *form = dialect ? active_group_layout(&group, dialect, error) : NULL;
        if (!form)
            return false;
        if (!active_framing_has_id(form->framing, id))
            return active_fail(error,
                               "--ids takes IDs that one display can have; for %s, %d is not such an ID, as "
                               "they run from %d to %d",
                               dialect->name, id, form->framing->first_id, form->framing->last_id);
        if (dialect->answers_any_id && service->displays->len)
            return active_fail(error,
                               "a %s display answers every ID, so it cannot be in a chain; give one ID",
                               dialect->name);

        sim_display *display = sim_display_new(service->catalog, dialect, form, (uint16_t)id,
                                               group.is_given ? group.number : USUAL_GROUP);
        sim_display_set_standby(display, standby_of(self->given),
                                (sicp_time)(self->given->warm_up_s * (double)SICP_SECOND));
        g_ptr_array_add(service->displays, display);
        service->framings |= sicp_framing_bit(form->framing);
        if (dialect != previous)
            g_string_append_printf(names, "%s%s", previous ? ", " : "", dialect->name);
        if (!previous && self->given->device)
            self->baud = dialect->baud;
        previous = dialect;
    }

    g_autofree char *list = active_ids_text(ids);
    self->description = g_strdup_printf("%s, %s", names->str, list);
    return true;
}

static bool open_line(simulator *self, GError **error)
{
    const arguments *given = self->given;

    if (given->listen) {
        self->service.server = active_server_open(given->listen, given->allow, error);
        return self->service.server && make_chain(self, active_server_end(self->service.server)->name, error);
    }
    return make_chain(self, given->device, error) &&
           (self->baud = sicp_serial_parse_baud(given->shared.baud, self->baud, error)) &&
           (self->port = active_serial_channel(given->device, self->baud, error));
}

static void on_accepted(active_channel *channel, const active_end *peer, const active_end *local, void *user)
{
    sim_service_take(user, channel, peer->name, local);
}

static void on_turned_away(const char *message, void *user)
{
    active_session_remark(((sim_service *)user)->session, "%s", message);
}

static void on_finding(const sicp_finding *finding, void *user)
{
    sim_exam_finding(user, finding);
}

static void on_record(const sicp_record *record, void *user)
{
    sicp_ingest_record(((simulator *)user)->ingest, record);
}

static void on_tick(sicp_time now, void *user)
{
    simulator *self = user;

    sicp_ingest_advance(self->ingest, now);
    if (sim_exam_is_over(&self->exam, now))
        active_session_quit(self->service.session);
}

static void serve(simulator *self, const active_end *end)
{
    static const active_server_handlers handlers = {on_accepted, on_turned_away};
    sim_service *service = &self->service;
    g_autofree char *where = active_end_text(end);
    g_autofree char *exposure =
        service->server ? active_server_exposure(service->server, "the simulator") : NULL;

    if (service->server)
        active_server_start(service->server, &handlers, service);
    else
        sim_service_take(service, g_steal_pointer(&self->port), NULL, end);
    if (exposure)
        active_session_say(service->session, "%s", exposure);
    active_session_remark(service->session, "listening on %s, as %s; %s", where, self->description,
                          service->exam ? "start the controller, and keep it sending for about 15 requests"
                                        : "Ctrl-C ends it");
    active_session_run(service->session);
    sim_service_stop(service);
    if (service->has_lost_port)
        active_session_say(service->session, "%s has gone; check the adapter", where);
}

static int report(const simulator *self)
{
    g_autofree audit_output *out = g_new0(audit_output, 1);

    sicp_ingest_finish(self->ingest);
    out->file = active_options_results(&self->given->shared);
    (active_options_want_jsonl(&self->given->shared) ? sim_exam_put_jsonl : sim_exam_put_text)(&self->exam,
                                                                                               out);
    audit_output_flush(out);
    return sim_exam_is_failed(&self->exam) ? EXIT_FAILURE : EXIT_SUCCESS;
}

static int run(simulator *self, GError **error)
{
    static const active_recorder_handlers observer = {on_record, on_tick};
    const arguments *given = self->given;
    sim_service *service = &self->service;
    const active_end port = {given->device, 0};
    const active_end *end = service->server ? active_server_end(service->server) : &port;

    if (given->examines) {
        sicp_framings framings = service->framings;

        sim_exam_init(&self->exam, service->server, given->patience_s * SICP_SECOND,
                      service->catalog->framings[sicp_framings_take(&framings)]->reply_time);
        service->exam = &self->exam;
        self->analyzer =
            sicp_analyzer_new(self->judging, &(sicp_handlers){.finding = on_finding}, &self->exam);
        self->ingest = sicp_ingest_new(self->analyzer);
    }
    service->session =
        active_session_open(&(active_plan){&given->shared, self->judging,
                                           given->examines ? ACTIVE_PRINTS_CONTROLLER : ACTIVE_PRINTS_REPORT,
                                           end, NULL, self->baud, given->examines ? &observer : NULL, self},
                            error);
    if (!service->session)
        return SICP_EXIT_TROUBLE;
    serve(self, end);

    bool is_whole = active_session_close(service->session) && !service->has_lost_port;
    int status = given->examines ? report(self) : EXIT_SUCCESS;
    return status || is_whole ? status : SICP_EXIT_TROUBLE;
}

static int simulate(const arguments *given, GError **error)
{
    g_autoptr(sicp_options) judging = active_options_check(&given->shared, error);
    g_autoptr(GPtrArray) displays = g_ptr_array_new_with_free_func((GDestroyNotify)sim_display_free);

    if (!judging || !check(given, error))
        return SICP_EXIT_TROUBLE;

    simulator self = {
        given,
        judging,
        {sicp_options_get_catalog(judging), displays, .latency_ms = (unsigned)given->latency_ms}};
    int status = open_line(&self, error) ? run(&self, error) : SICP_EXIT_TROUBLE;
    sicp_ingest_free(self.ingest);
    sicp_analyzer_free(self.analyzer);
    sim_exam_clear(&self.exam);
    active_channel_free(self.port);
    active_server_free(self.service.server);
    g_free(self.description);
    return status;
}

int main(int argc, char **argv)
{
    arguments given = {.latency_ms = 20, .patience_s = 60};
    const GOptionEntry entries[] = {
        {"listen", 0, 0, G_OPTION_ARG_STRING, &given.listen, "Listen here; a bare port is on loopback",
         "[ADDRESS:]PORT"},
        {"allow", 0, 0, G_OPTION_ARG_STRING_ARRAY, &given.allow,
         "Accept only this address or network; repeatable", "NETWORK"},
        {"device", 0, 0, G_OPTION_ARG_FILENAME, &given.device, "Or answer on this serial port", "DEV"},
        {"baud", 0, 0, G_OPTION_ARG_STRING, &given.shared.baud, "Its rate (default: the dialect's)", "N"},
        {"ids", 0, 0, G_OPTION_ARG_STRING, &given.ids, "The monitor IDs, such as 1-4,9 (default 1)", "LIST"},
        {"group", 0, 0, G_OPTION_ARG_STRING, &given.group, "Philips group (default 1); none for old models",
         "N|none"},
        {"latency", 0, 0, G_OPTION_ARG_INT, &given.latency_ms, "Reply after this long (default 20)", "MS"},
        {"standby", 0, 0, G_OPTION_ARG_STRING, &given.standby, "How a display that is off treats commands",
         "refuse|ignore"},
        {"warm-up", 0, 0, G_OPTION_ARG_DOUBLE, &given.warm_up_s, "Stay unready this long after power on",
         "SECONDS"},
        {"examine", 0, 0, G_OPTION_ARG_NONE, &given.examines, "Test the controller with awkward answers",
         NULL},
        {"patience", 0, 0, G_OPTION_ARG_INT, &given.patience_s,
         "End the test after this silence (default 60)", "SECONDS"},
        {0},
    };
    g_autoptr(GOptionContext) context = active_options_context(
        &given.shared, "(--listen [ADDRESS:]PORT | --device DEV) --dialect NAME", summary, entries);
    g_autoptr(GError) error = NULL;
    int status = SICP_EXIT_TROUBLE;

    if (sicp_cli_parse(context, "sicp-sim", examples, &argc, &argv, &status)) {
        if (argc > 1)
            active_fail(&error, "unexpected \"%s\"; see sicp-sim --help", argv[1]);
        else
            status = simulate(&given, &error);
    }
    if (error)
        sicp_cli_message("%s", error->message);
    g_free(given.listen);
    g_free(given.device);
    g_strfreev(given.allow);
    g_free(given.ids);
    g_free(given.group);
    g_free(given.standby);
    active_options_clear(&given.shared);
    return status;
}
