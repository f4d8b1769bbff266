/* sicp-tap: records a serial line without ever sending on it. */
#include "sniffer/cli/cli.h"
#include "sniffer/system/devices.h"
#include "sniffer/tap/extcap.h"
#include "sniffer/tap/options.h"

#include <stdio.h>
#include <stdlib.h>

static const char examples[] =
    "Examples:\n"
    "  Find the adapters:\n"
    "    sicp-tap --list\n"
    "  Record a Y-cable until Ctrl-C, then judge the recording:\n"
    "    sicp-tap --controller /dev/ttyUSB0 --display /dev/ttyUSB1 -w line.pcap\n"
    "    sicp-audit line.pcap\n"
    "  See findings as they happen, with one adapter that hears both directions:\n"
    "    sicp-tap --both /dev/ttyUSB0 -w - | sicp-audit -\n"
    "  Leave it in a rack, keeping the last seven days:\n"
    "    sicp-tap --both /dev/ttyUSB0 -w line.pcap --rotate-time 1d --keep-total 7\n"
    "\n"
    "Connect only RXD and ground of each adapter. The wiring is in man sicp-tap.";

static void list_ports(void)
{
    g_autoptr(GPtrArray) devices = sicp_devices_list("");

    if (!devices->len)
        sicp_cli_message(
            "found no serial ports; plug in an adapter, and check its driver if it does not appear");
    for (unsigned i = 0; i < devices->len; i++) {
        const sicp_device *device = devices->pdata[i];
        g_autofree char *description = sicp_cli_printable(device->description);
        g_autofree char *stable_name = sicp_cli_printable(device->stable_name);

        printf("%-14s %s\n", device->path, description);
        if (!g_str_equal(device->stable_name, device->path))
            printf("%-14s %s\n", "", stable_name);
    }
}

static bool run(const sicp_tap_options *options, const sicp_extcap_call *call, GError **error)
{
    sicp_tap_plan plan;

    if (sicp_extcap_is_called(call))
        return sicp_extcap_answer(call, &options->serial, error);
    if (options->list) {
        list_ports();
        return true;
    }
    return sicp_tap_options_plan(options, &plan, error) && sicp_tap_record(&plan, error);
}

int main(int argc, char **argv)
{
    g_auto(sicp_tap_options) options = {0};
    g_auto(sicp_extcap_call) call = {0};
    g_autoptr(GOptionContext) context = g_option_context_new("- record a display's serial line");
    g_autoptr(GError) error = NULL;
    int status = EXIT_SUCCESS;

    sicp_tap_options_add(&options, context);
    sicp_extcap_add(&call, context);
    if (!sicp_cli_parse(context, "sicp-tap", examples, &argc, &argv, &status))
        return status;
    if (argc > 1) {
        sicp_cli_message("\"%s\" needs an option before it, such as --both or -w; see sicp-tap --help",
                         argv[1]);
        return SICP_EXIT_TROUBLE;
    }
    if (run(&options, &call, &error))
        return EXIT_SUCCESS;
    sicp_cli_message("%s", error->message);
    return SICP_EXIT_TROUBLE;
}
