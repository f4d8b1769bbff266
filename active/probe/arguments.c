#include "active/probe/arguments.h"

#include "active/link/error.h"
#include "sniffer/cli/cli.h"

static const char summary[] = "Finds which displays answer at a host or serial port, and what they are.\n"
                              "--survey reads every setting of a whole site, as text, csv, html or jsonl.\n"
                              "It sends only requests that can change nothing, unless --send is given.";

static const char examples[] =
    "Examples:\n"
    "  sicp-probe 192.0.2.2\n"
    "  sicp-probe /dev/ttyUSB0 --ids 1-4,9 --baud auto\n"
    "  sicp-probe --survey 192.0.2.2 192.0.2.3 /dev/ttyUSB0\n"
    "  sicp-probe --site site.csv --format html -w handover.pcap >handover.html\n"
    "  sicp-probe 192.0.2.2 --ids 1-4 --dialect nsd --send 'set input hdmi 2'\n"
    "  sicp-probe --id 1 --dialect nsd --compose 'set power state on' --as crestron\n"
    "  sicp-probe --dialect nsd --compose set                lists what can be set\n";

bool probe_arguments_parse(probe_arguments *given, int argc, char **argv, int *status)
{
    const GOptionEntry entries[] = {
        {"ids", 0, 0, G_OPTION_ARG_STRING, &given->ids, "The monitor IDs to ask, such as 1-4,9", "LIST"},
        {"baud", 0, 0, G_OPTION_ARG_STRING, &given->shared.baud,
         "Serial rate (default: the dialect's, or 9600)", "N|auto"},
        {"survey", 0, 0, G_OPTION_ARG_NONE, &given->surveys, "Read every setting, at each address given",
         NULL},
        {"site", 0, 0, G_OPTION_ARG_FILENAME, &given->site, "Survey the displays that a CSV file lists",
         "FILE"},
        {"send", 0, 0, G_OPTION_ARG_STRING_ARRAY, &given->send,
         "Send a command, in words or hex; may be repeated", "WORDS"},
        {"force", 0, 0, G_OPTION_ARG_NONE, &given->forces, "Even if it may erase or cut off the display",
         NULL},
        {"compose", 0, 0, G_OPTION_ARG_STRING, &given->compose, "Only print a command's bytes", "WORDS"},
        {"as", 0, 0, G_OPTION_ARG_STRING, &given->spelling, "As hex (default), c, crestron, amx or extron",
         "NAME"},
        {"id", 0, 0, G_OPTION_ARG_STRING, &given->id, "The command's monitor ID (default 1)", "N"},
        {"group", 0, 0, G_OPTION_ARG_STRING, &given->group, "Philips group (default 0); none for no byte",
         "N|none"},
        {0},
    };
    g_autoptr(GOptionContext) context =
        active_options_context(&given->shared, "[HOST[:PORT]|DEV]...", summary, entries);

    if (!sicp_cli_parse(context, "sicp-probe", examples, &argc, &argv, status))
        return false;
    given->targets = argv + 1;
    given->target_count = argc - 1;
    given->surveys = given->surveys || given->site;
    return true;
}

bool probe_arguments_check(const probe_arguments *given, GError **error)
{
    if (given->surveys && (given->send || given->compose))
        return active_fail(error, "a survey only reads; run %s on its own",
                           given->send ? "--send" : "--compose");
    if (given->compose && (given->target_count || given->send || given->shared.output))
        return active_fail(
            error, "--compose sends nothing; leave out the display and -w, or use --send in its place");
    if (given->surveys && !given->site && !given->target_count)
        return active_fail(error, "name the hosts and serial ports to survey, or give --site FILE");
    if (!given->compose && !given->surveys && !given->target_count)
        return active_fail(error, "name a host or a serial port, as in: sicp-probe 192.0.2.2");
    if (!given->surveys && given->target_count > 1)
        return active_fail(error,
                           "unexpected \"%s\"; name one display's host or port, or add --survey, and put a "
                           "command's words in quotes",
                           given->targets[1]);
    if (given->spelling && !given->compose)
        return active_fail(error, "--as goes with --compose");
    if (given->ids && given->id)
        return active_fail(error, "give --id or --ids, but not both");
    return true;
}

void probe_arguments_clear(probe_arguments *given)
{
    g_free(given->ids);
    g_free(given->id);
    g_free(given->group);
    g_free(given->site);
    g_strfreev(given->send);
    g_free(given->compose);
    g_free(given->spelling);
    active_options_clear(&given->shared);
}

const char *probe_listed_ids(const probe_arguments *given)
{
    return given->ids ? given->ids : given->id;
}

GArray *probe_read_ids(const probe_arguments *given, GError **error)
{
    const char *list = probe_listed_ids(given);

    return active_ids_parse(list ? list : "1", given->ids ? "--ids" : "--id", error);
}
