/* sim-player: a simulated controller and displays, for tests and the demo. */
#include "sniffer/cli/cli.h"
#include "tests/sim/player/script.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    char *folder;
    int port;
    char *role;
    char *dialect;
    int displays;
    int seed;
    char *script;
} arguments;

#define fail(error, message) \
    (g_set_error_literal(error, G_OPTION_ERROR, G_OPTION_ERROR_FAILED, message), false)

static char *describe(void)
{
    GString *text = g_string_new(
        "Steps, as arguments or as the lines of a script (the default is \"play\"):\n" SIM_SCRIPT_HELP
        "\nFaults, most of them named for the finding that they cause:");

    for (unsigned i = 0; sim_fault_name_at(i); i++)
        g_string_append_printf(text, "%s%s", i % 5 ? " " : "\n  ", sim_fault_name_at(i));
    g_string_append(text,
                    "\n\nExamples:\n"
                    "  sim-player --pty line await-tap 'play 5' 'fault late-reply' 'get 1 volume' wait &\n"
                    "  sicp-tap --controller line/controller --display line/display -w line.pcap\n"
                    "  sim-player --tcp 5000 --role display --dialect tbx\n");
    return g_string_free(text, FALSE);
}

static bool choose_cast(sim_player *player, const arguments *given, GError **error)
{
    static const char *const roles[] = {
        [SIM_CONTROLLER] = "controller", [SIM_DISPLAY] = "display", [SIM_BOTH] = "both"};

    for (player->role = SIM_BOTH; given->role && strcmp(given->role, roles[player->role]) != 0;) {
        if (!--player->role)
            return fail(error, "--role takes controller, display or both");
    }
    while (given->dialect && strcmp(given->dialect, sicp_dialect_name(player->dialect)) != 0) {
        if (++player->dialect == SICP_DIALECT_COUNT)
            return fail(error, "--dialect takes nsd, signage, tbx, pd or pd-b");
    }
    if (given->displays < 1 || given->displays > 255)
        return fail(error, "--displays takes a number from 1 to 255");
    for (int id = 1; id <= given->displays; id++)
        g_ptr_array_add(player->displays, sicp_sim_display_new(player->dialect, (uint8_t)id,
                                                               (uint64_t)given->seed * 256 + (uint8_t)id));
    player->random.state = (uint64_t)given->seed;
    if (player->interval_ms < 0)
        player->interval_ms = sicp_sim_table(player->dialect)->framing->least_interval ? 550 : 100;
    return true;
}

static bool play(sim_player *player, const arguments *given, char **steps, GError **error)
{
    if (!given->folder == (given->port < 0) || given->port > UINT16_MAX)
        return fail(error, "give either --pty FOLDER or --tcp PORT");
    if (player->latency_ms < 0 || player->chunk < 0 || player->fault_percent < 0)
        return fail(error, "--latency, --chunk and --faults cannot be negative");
    if (!choose_cast(player, given, error))
        return false;
    sim_catch_signals();

    g_autoptr(sim_line) line = given->folder ? sim_line_open_pty(given->folder, player->role, error)
                                             : sim_line_open_tcp((uint16_t)given->port, player->role, error);
    player->line = line;
    if (!line)
        return false;
    if (!*steps && !given->script)
        return sim_script_step(player, "play", error);
    for (; *steps; steps++) {
        if (!sim_script_step(player, *steps, error))
            return false;
    }
    return !given->script || sim_script_run(player, given->script, error);
}

int main(int argc, char **argv)
{
    g_autoptr(GPtrArray) displays = g_ptr_array_new_with_free_func((GDestroyNotify)sicp_sim_display_free);
    arguments given = {.port = -1, .displays = 1, .seed = 1};
    sim_player player = {.displays = displays, .latency_ms = 40, .interval_ms = -1};
    const GOptionEntry entries[] = {
        {"pty", 0, 0, G_OPTION_ARG_FILENAME, &given.folder,
         "Link pseudo-terminals here: controller, display and both to tap, and port for a single role",
         "FOLDER"},
        {"tcp", 0, 0, G_OPTION_ARG_INT, &given.port, "Use this port of 127.0.0.1, or any if 0, and print it",
         "PORT"},
        {"role", 0, 0, G_OPTION_ARG_STRING, &given.role, "Play controller, display or both (both)", "NAME"},
        {"dialect", 0, 0, G_OPTION_ARG_STRING, &given.dialect, "Speak this dialect (nsd)", "NAME"},
        {"displays", 0, 0, G_OPTION_ARG_INT, &given.displays, "Have monitor IDs 1 to N (1)", "N"},
        {"seed", 0, 0, G_OPTION_ARG_INT, &given.seed, "Seed every choice (1)", "N"},
        {"latency", 0, 0, G_OPTION_ARG_INT, &player.latency_ms, "Reply after this long (40)", "MS"},
        {"interval", 0, 0, G_OPTION_ARG_INT, &player.interval_ms, "Rest between exchanges (100; PD 550)",
         "MS"},
        {"chunk", 0, 0, G_OPTION_ARG_INT, &player.chunk, "Send N bytes at a time, at the pace of 9600 baud",
         "N"},
        {"faults", 0, 0, G_OPTION_ARG_INT, &player.fault_percent, "Spoil this share of exchanges (0)",
         "PERCENT"},
        {"script", 0, 0, G_OPTION_ARG_FILENAME, &given.script, "Then take steps from a file, a FIFO or -",
         "FILE"},
        {0},
    };
    g_autoptr(GOptionContext) context =
        g_option_context_new("[STEP...] - simulate a controller and displays");
    g_autofree char *description = describe();
    g_autoptr(GError) error = NULL;
    int status = EXIT_SUCCESS;

    g_option_context_add_main_entries(context, entries, NULL);
    if (sicp_cli_parse(context, "sim-player", description, &argc, &argv, &status) &&
        !play(&player, &given, argv + 1, &error)) {
        sicp_cli_message("%s", error->message);
        status = SICP_EXIT_TROUBLE;
    }
    g_free(given.folder);
    g_free(given.role);
    g_free(given.dialect);
    g_free(given.script);
    return status;
}
