/* sicp-view: the command line, and what is opened and closed around the loop. */
#include "sniffer/cli/analysis_options.h"
#include "sniffer/cli/cli.h"
#include "sniffer/cli/secrets.h"
#include "sniffer/live/no_live.h"
#include "sniffer/system/console.h"
#include "sniffer/system/file.h"
#include "tui/loop.h"
#include "tui/outcome.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MOST_HISTORY 100000000

static const char summary[] =
    "Shows each request to a signage display, its reply, and what is wrong, as it\n"
    "happens. It reads serial ports, a network interface, or any capture or log that\n"
    "sicp-audit reads.";

static const char examples[] =
    "Examples:\n"
    "  Watch a serial line through two adapters, and record it:\n"
    "    sicp-view --controller /dev/ttyUSB0 --display /dev/ttyUSB1 -w site.pcap\n"
    "  Watch the displays on a mirror port, with a gateway on TCP 4999 among them:\n"
    "    sudo sicp-view -i eth0 --port 4999\n"
    "  Look through a capture, reading monitor ID 3 as a TBX-2201:\n"
    "    sicp-view --dialect 3=tbx site.pcap\n"
    "  Watch the network at another machine:\n"
    "    ssh rack tcpdump -U -w - tcp port 5000 | sicp-view -\n"
    "\n"
    "In the view, ? lists the keys and q quits.\n";

typedef struct {
    sicp_serial_settings serial;
    sicp_cli_analysis analysis;
    char **files;
    char *interface;
    char *filter;
    gboolean is_not_promiscuous;
    gboolean lists_interfaces;
    char *output;
    gboolean overwrites;
    char *history;
} arguments;

static void clear_arguments(arguments *given)
{
    sicp_serial_settings_clear(&given->serial);
    sicp_cli_analysis_clear(&given->analysis);
    g_strfreev(given->files);
    g_free(given->interface);
    g_free(given->filter);
    g_free(given->output);
    g_free(given->history);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(arguments, clear_arguments)

static bool parse(arguments *given, int argc, char **argv, int *status)
{
    const GOptionEntry entries[] = {
        {"interface", 'i', 0, G_OPTION_ARG_FILENAME, &given->interface, "Capture on this network interface",
         "NAME"},
        {"list-interfaces", 'D', 0, G_OPTION_ARG_NONE, &given->lists_interfaces,
         "List the network interfaces", NULL},
        {"filter", 'f', 0, G_OPTION_ARG_FILENAME, &given->filter, "Narrow -i with a capture filter",
         "EXPRESSION"},
        {"no-promiscuous-mode", 'p', 0, G_OPTION_ARG_NONE, &given->is_not_promiscuous,
         "Capture only this machine's traffic", NULL},
        {"write", 'w', 0, G_OPTION_ARG_FILENAME, &given->output, "Record to this file while viewing", "FILE"},
        {"overwrite", 0, 0, G_OPTION_ARG_NONE, &given->overwrites, "Let -w replace a file", NULL},
        {"history", 0, 0, G_OPTION_ARG_STRING, &given->history,
         "Hold this many rows (default " G_STRINGIFY(SICP_DEFAULT_HISTORY) ")", "N"},
        {G_OPTION_REMAINING, 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &given->files, NULL, "[FILE... | -]"},
        {0},
    };
    g_autoptr(GOptionContext) context = g_option_context_new(NULL);

    g_option_context_set_summary(context, summary);
    sicp_serial_settings_add(&given->serial, context);
    sicp_cli_add_options(context, entries);
    sicp_cli_analysis_add(&given->analysis, context);
    return sicp_cli_parse(context, "sicp-view", examples, &argc, &argv, status);
}

static bool refuse(GError **error, const char *message)
{
    g_set_error_literal(error, G_OPTION_ERROR, G_OPTION_ERROR_FAILED, message);
    return false;
}

static bool would_overwrite_input(const arguments *given)
{
    g_autofree char *output =
        given->output && strcmp(given->output, "-") != 0 ? sicp_file_identity(given->output) : NULL;

    for (char **file = given->files; output && file && *file; file++) {
        g_autofree char *input = sicp_file_identity(*file);

        if (g_strcmp0(input, output) == 0)
            return true;
    }
    return false;
}

static bool check_inputs(arguments *given, GError **error)
{
    bool is_serial = sicp_serial_settings_given(&given->serial);
    int count = is_serial + !!given->interface + !!given->files;

    if (count > 1)
        return refuse(error, "give one kind of input: files, serial ports, or -i INTERFACE");
    if (!given->interface && (given->filter || given->is_not_promiscuous))
        return refuse(error, "-f and -p are for a network capture; add -i INTERFACE");
    if (count == 0 && sicp_console_is_terminal(stdin))
        return refuse(error, "nothing to show; give a FILE, -i INTERFACE, or --controller DEV --display DEV "
                             "(see sicp-view --help)");
    if (count == 0)
        given->files = g_strsplit("-", " ", -1);
    if (given->files && g_strv_contains((const char *const *)given->files, "-") &&
        sicp_console_is_terminal(stdin))
        return refuse(error, "standard input is the keyboard; pipe a capture into it, or name a file");
    if (would_overwrite_input(given))
        return refuse(error, "-w names a file that is being read; choose another name");
    return !is_serial || sicp_serial_settings_check(&given->serial, error);
}

static sicp_model *open_model(arguments *given, GError **error)
{
    guint64 history = SICP_DEFAULT_HISTORY;

    if (given->history && !g_ascii_string_to_unsigned(given->history, 10, 1, MOST_HISTORY, &history, NULL)) {
        g_set_error(error, G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE,
                    "--history takes a number of rows from 1 to %d, not \"%s\"", MOST_HISTORY,
                    given->history);
        return NULL;
    }

    sicp_options *options = sicp_cli_analysis_options(&given->analysis, error);
    if (options && !sicp_cli_analysis_prepare_input(&given->analysis, options, error))
        g_clear_pointer(&options, sicp_options_free);
    return options ? sicp_model_new(options, sicp_cli_analysis_ports(&given->analysis), history) : NULL;
}

static sicp_feed *open_feed(const arguments *given, const sicp_model *model, GError **error)
{
    if (given->files)
        return sicp_feed_open_files((const char *const *)given->files, &given->analysis.source, error);
    if (!given->interface)
        return sicp_feed_open_serial(&given->serial, error);
    return sicp_feed_open_network(
        &(sicp_live_settings){given->interface, sicp_options_get_catalog(model->options), model->ports,
                              given->filter, !given->is_not_promiscuous},
        error);
}

/* Says what became of a file, now that the screen is gone. */
static bool tell_of_file(const char *verb, char *written, GError *error)
{
    bool is_written = !error;

    if (is_written)
        sicp_cli_message("%s %s", verb, written);
    else
        sicp_cli_message("%s", error->message);
    g_clear_error(&error);
    g_free(written);
    return is_written;
}

static int wind_up(sicp_loop *loop)
{
    sicp_feed *feed = loop->feed;
    GError *error = NULL;
    bool is_well = !feed->error;

    feed->report(feed, &loop->view->status);

    g_autofree char *farewell = sicp_view_farewell(loop->view, feed->is_file && !feed->has_ended);
    if (farewell) {
        fputs(farewell, stdout);
        fflush(stdout);
    }
    feed->stop(feed);
    for (unsigned i = 0; i < feed->warnings->len; i++)
        sicp_cli_message("%s", (const char *)feed->warnings->pdata[i]);
    if (feed->error)
        sicp_cli_message("%s", feed->error->message);
    if (loop->recorder) {
        char *written =
            sicp_recorder_finish(loop->recorder, &error) ? sicp_recorder_describe(loop->recorder) : NULL;
        bool is_partial = feed->is_file && !feed->has_ended;

        is_well =
            tell_of_file(is_partial ? "stopped before the end of the input, having recorded" : "recorded",
                         written, g_steal_pointer(&error)) &&
            is_well;
    }
    if (loop->save) {
        char *written = sicp_save_finish(loop->save, &error);

        is_well = tell_of_file("saved", written, g_steal_pointer(&error)) && is_well;
    }
    if (loop->last_saved)
        tell_of_file("saved", loop->last_saved, NULL);
    if (loop->view->model->has_secret && (loop->recorder || loop->save_path))
        sicp_cli_warn_of_secret("the recorded traffic");
    g_free(loop->save_path);
    g_clear_error(&loop->recording_fault);
    return is_well ? EXIT_SUCCESS : SICP_EXIT_TROUBLE;
}

/* Whatever can fail is tried before the screen is touched, and the recording is created last. */
static bool view_input(arguments *given, int *status, GError **error)
{
    g_autoptr(sicp_model) model = open_model(given, error);
    g_autoptr(sicp_terminal) terminal = model ? sicp_terminal_open(error) : NULL;
    g_autoptr(sicp_recorder) recorder = NULL;
    g_autoptr(sicp_feed) feed = terminal ? open_feed(given, model, error) : NULL;
    /* Files and pipes wait for the disk, so the queue needs no limit. */
    const sicp_writer_options recording = {given->output, .overwrite = given->overwrites,
                                           .queue_limit = given->files ? SIZE_MAX : 0};

    if (!feed || (given->output && !(recorder = sicp_recorder_new(&recording, error))) ||
        !feed->start(feed, recorder, error))
        return false;

    g_autoptr(sicp_view) view = sicp_view_new(model, !feed->is_file);
    sicp_loop loop = {view, feed, terminal, recorder};
    view->status.recording = given->output;
    view->is_recorded = given->output;
    sicp_terminal_start(terminal);
    sicp_loop_run(&loop);
    g_clear_pointer(&terminal, sicp_terminal_free);
    *status = wind_up(&loop);
    return true;
}

static bool list_interfaces(GError **error)
{
    g_auto(GStrv) names = sicp_live_interfaces();

    if (!names)
        return refuse(error, SICP_LIVE_ELSEWHERE);
    for (char **name = names; *name; name++) {
        g_autofree char *shown = sicp_cli_printable(*name);

        puts(shown);
    }
    return true;
}

int main(int argc, char **argv)
{
    g_auto(arguments) given = {0};
    g_autoptr(GError) error = NULL;
    int status = EXIT_SUCCESS;

    if (!parse(&given, argc, argv, &status))
        return status;
    if (given.lists_interfaces ? !list_interfaces(&error)
                               : !check_inputs(&given, &error) || !view_input(&given, &status, &error)) {
        sicp_cli_message("%s", error->message);
        status = SICP_EXIT_TROUBLE;
    }
    return status;
}
