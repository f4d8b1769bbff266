/* sicp-relay: stands between a controller and a display, passing every byte on, and judges what passes. */
#include "active/link/error.h"
#include "active/link/form.h"
#include "active/relay/route.h"
#include "sniffer/cli/cli.h"
#include "sniffer/serial/settings.h"

#include <stdlib.h>

static const char summary[] =
    "Passes a controller's TCP connections unchanged to a display on TCP or a serial\n"
    "port, and prints the findings as they happen. Ctrl-C ends it.\n"
    "It serves up to " G_STRINGIFY(ACTIVE_MAX_CONNECTIONS) " connections at once.";

static const char examples[] =
    "Examples:\n"
    "  sicp-relay --listen 5000 --to 192.0.2.2     for a controller on this computer\n"
    "  sicp-relay --listen 0.0.0.0:5000 --allow 192.0.2.1 --to 192.0.2.2 -w site.pcap\n"
    "  sicp-relay --listen 5000 --to 192.0.2.2 -w site.pcap --rotate-time 1d --keep 7\n"
    "  sicp-relay --listen 5000 --to /dev/ttyUSB0 -w - | sicp-view -\n";

typedef struct {
    char *listen;
    char *to;
    char **allow;
    active_options shared;
} arguments;

static void on_accepted(active_channel *channel, const active_end *peer,
                        G_GNUC_UNUSED const active_end *local, void *user)
{
    relay_route *route = user;

    route->take(route, channel, peer);
}

static void on_turned_away(const char *message, void *user)
{
    const relay_route *route = user;

    active_session_remark(route->session, "%s", message);
}

static void on_full(void *user)
{
    relay_route *route = user;

    route->make_room(route);
}

static relay_route *open_tcp_route(const active_end *target, const active_server *server,
                                   const sicp_options *judging, GError **error)
{
    g_autoptr(GPtrArray) addresses = active_end_resolve(target, error);

    for (unsigned i = 0; addresses && i < addresses->len; i++) {
        if (active_server_is_at(server, addresses->pdata[i])) {
            active_fail(error,
                        "--to names the relay itself; give the display's address, or listen on another port");
            return NULL;
        }
    }
    return addresses ? relay_tcp_route(addresses, judging) : NULL;
}

static void introduce(const relay_route *route, const active_end *target)
{
    g_autofree char *from = active_end_text(active_server_end(route->server));
    g_autofree char *to = active_end_text(target);
    g_autofree char *exposure = active_server_exposure(route->server, "the display");

    if (exposure)
        active_session_say(route->session, "%s", exposure);
    active_session_remark(route->session, "listening on %s, for %s; Ctrl-C ends it", from, to);
}

static bool check(const arguments *given, const sicp_options *judging, active_end *target, unsigned *baud,
                  GError **error)
{
    if (!given->listen || !given->to)
        return active_fail(error,
                           "give both --listen and --to, as in: sicp-relay --listen 5000 --to 192.0.2.2");
    if (!active_end_parse(target, given->to, error))
        return false;
    if (target->port)
        return !given->shared.baud ||
               active_fail(error, "--baud is for a serial port, and %s is a host", given->to);
    *baud = sicp_serial_parse_baud(given->shared.baud, active_usual_baud(judging, target->name), error);
    return *baud;
}

/* `error` is left unset by a failure that has been reported. */
static bool relay(const arguments *given, GError **error)
{
    static const active_server_handlers handlers = {on_accepted, on_turned_away, on_full};
    g_auto(active_end) target = {NULL, 0};
    unsigned baud = 0;
    g_autoptr(sicp_options) judging = active_options_check(&given->shared, error);
    g_autoptr(active_server) server = judging && check(given, judging, &target, &baud, error)
                                          ? active_server_open(given->listen, given->allow, error)
                                          : NULL;

    if (!server)
        return false;

    relay_route *route = baud ? relay_serial_route(&target, baud, judging, error)
                              : open_tcp_route(&target, server, judging, error);
    if (!route)
        return false;

    active_session *session =
        active_session_open(&(active_plan){&given->shared, judging, ACTIVE_PRINTS_REPORT,
                                           active_server_end(server), &target, baud},
                            error);
    if (session) {
        route->server = server;
        route->session = session;
        active_server_start(server, &handlers, route);
        introduce(route, &target);
        active_session_run(session);
    }
    route->free(route);
    return session && active_session_close(session);
}

int main(int argc, char **argv)
{
    arguments given = {0};
    const GOptionEntry entries[] = {
        {"listen", 0, 0, G_OPTION_ARG_STRING, &given.listen, "Listen here; a bare port is on loopback",
         "[ADDRESS:]PORT"},
        {"to", 0, 0, G_OPTION_ARG_FILENAME, &given.to, "The display; the default port is 5000",
         "HOST[:PORT]|DEV"},
        {"allow", 0, 0, G_OPTION_ARG_STRING_ARRAY, &given.allow,
         "Accept only this address or network; repeatable", "NETWORK"},
        {"baud", 0, 0, G_OPTION_ARG_STRING, &given.shared.baud,
         "Serial rate (default: the dialect's, or 9600)", "N"},
        {0},
    };
    g_autoptr(GOptionContext) context = active_options_context(
        &given.shared, "--listen [ADDRESS:]PORT --to HOST[:PORT]|DEV", summary, entries);
    g_autoptr(GError) error = NULL;
    int status = SICP_EXIT_TROUBLE;

    sicp_cli_rotation_add(&given.shared.rotation, context);
    if (sicp_cli_parse(context, "sicp-relay", examples, &argc, &argv, &status)) {
        if (argc > 1)
            sicp_cli_message("unexpected \"%s\"; the display goes after --to", argv[1]);
        else if (relay(&given, &error))
            status = EXIT_SUCCESS;
        else if (error)
            sicp_cli_message("%s", error->message);
    }
    g_free(given.listen);
    g_free(given.to);
    g_strfreev(given.allow);
    active_options_clear(&given.shared);
    return status;
}
