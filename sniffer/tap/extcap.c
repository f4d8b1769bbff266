#include "sniffer/tap/extcap.h"

#include "common/net/packet.h"
#include "sniffer/cli/cli.h"
#include "sniffer/system/devices.h"
#include "sniffer/system/file.h"
#include "sniffer/system/port.h"
#include "sniffer/tap/record.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define INTERFACE "sicp"
#define NO_PORT "none"
#define NO_FILTER "the serial tap takes no capture filter; use a display filter"

/* The ports' options are numbered as their wires. */
enum {
    BAUD_OPTION = SICP_WIRE_COUNT
};

#define fail(error, ...) (g_set_error(error, G_OPTION_ERROR, G_OPTION_ERROR_FAILED, __VA_ARGS__), false)

void sicp_extcap_add(sicp_extcap_call *call, GOptionContext *context)
{
    const GOptionEntry entries[] = {
        {"extcap-interfaces", 0, 0, G_OPTION_ARG_NONE, &call->interfaces, "List the interface", NULL},
        {"extcap-version", 0, 0, G_OPTION_ARG_STRING, &call->version, "The version of Wireshark", "X.Y"},
        {"extcap-interface", 0, 0, G_OPTION_ARG_STRING, &call->interface, "The interface", INTERFACE},
        {"extcap-dlts", 0, 0, G_OPTION_ARG_NONE, &call->dlts, "List its link type", NULL},
        {"extcap-config", 0, 0, G_OPTION_ARG_NONE, &call->config, "List its options", NULL},
        {"extcap-reload-option", 0, 0, G_OPTION_ARG_STRING, &call->reload_option, "List the ports again",
         "OPTION"},
        {"extcap-capture-filter", 0, 0, G_OPTION_ARG_FILENAME, &call->filter, "Refused unless empty",
         "FILTER"},
        {"capture", 0, 0, G_OPTION_ARG_NONE, &call->capture, "Record", NULL},
        {"fifo", 0, 0, G_OPTION_ARG_FILENAME, &call->fifo, "To this pipe", "PATH"},
        /* Later versions of Wireshark pass it to every extcap while they are being debugged. */
        {"log-level", 0, G_OPTION_FLAG_HIDDEN, G_OPTION_ARG_STRING, &call->ignored, NULL, NULL},
        {0},
    };
    GOptionGroup *group = g_option_group_new(
        "extcap", "Options that Wireshark passes:", "Show the options that Wireshark passes", NULL, NULL);

    g_option_group_add_entries(group, entries);
    g_option_context_add_group(context, group);
}

bool sicp_extcap_is_called(const sicp_extcap_call *call)
{
    return call->interfaces || call->dlts || call->config || call->capture || call->version ||
           call->interface || call->filter || call->fifo;
}

char *sicp_extcap_port_values(sicp_wire wire, const GPtrArray *devices)
{
    GString *lines = g_string_new(NULL);

    g_string_printf(lines, "value {arg=%u}{value=" NO_PORT "}{display=Not tapped}{default=true}\n", wire);
    for (unsigned i = 0; i < devices->len; i++) {
        const sicp_device *device = devices->pdata[i];
        /* The device chooses its own description, and the protocol has no way to quote a brace. */
        g_autofree char *description = g_strdelimit(sicp_cli_printable(device->description), "{}", ' ');

        g_string_append_printf(lines, "value {arg=%u}{value=%s}{display=%s (%s)}\n", wire,
                               strpbrk(device->stable_name, "{}\n") ? device->path : device->stable_name,
                               device->path, description);
    }
    return g_string_free(lines, FALSE);
}

static void print_config(const char *reload_option)
{
    static const char *const titles[SICP_WIRE_COUNT] = {"Controller's wire", "Display's wire",
                                                        "Or one port for both"};
    static const char *const tips[SICP_WIRE_COUNT] = {"the controller", "the displays",
                                                      "both directions, on a diode tap or a two-wire bus"};
    g_autoptr(GPtrArray) devices = sicp_devices_list("");

    for (sicp_wire wire = 0; wire < SICP_WIRE_COUNT; wire++) {
        g_autofree char *values = sicp_extcap_port_values(wire, devices);

        if (!reload_option)
            printf("arg {number=%u}{call=--%s}{display=%s}{type=selector}{reload=true}"
                   "{placeholder=Look again}{tooltip=The serial port that hears %s}\n",
                   wire, sicp_wire_name(wire), titles[wire], tips[wire]);
        if (!reload_option || g_str_has_suffix(reload_option, sicp_wire_name(wire)))
            fputs(values, stdout);
    }
    if (reload_option)
        return;
    printf("arg {number=%d}{call=--baud}{display=Baud rate}{type=selector}{tooltip=Always 8N1}\n",
           BAUD_OPTION);
    for (unsigned i = 0, baud; (baud = sicp_port_baud_at(i)); i++)
        printf("value {arg=%d}{value=%u}{display=%u}%s\n", BAUD_OPTION, baud, baud,
               baud == SICP_DEFAULT_BAUD ? "{default=true}" : "");
}

/* Wireshark waits for ever on a pipe that is never opened, and only then shows the message. */
static bool refuse_capture(const char *fifo, const char *message, GError **error)
{
    bool is_new;
    int fd = sicp_file_is_pipe(fifo) ? sicp_file_open_output(fifo, false, &is_new) : -1;

    if (fd >= 0)
        close(fd);
    return fail(error, "%s", message);
}

static bool capture(const sicp_extcap_call *call, const sicp_serial_settings *given, GError **error)
{
    sicp_serial_settings serial = {0};
    g_autoptr(GError) failure = NULL;

    for (sicp_wire wire = 0; wire < SICP_WIRE_COUNT; wire++) {
        if (given->devices[wire] && *given->devices[wire] && strcmp(given->devices[wire], NO_PORT) != 0)
            serial.devices[wire] = given->devices[wire];
    }
    if (!call->fifo)
        return fail(error, "--capture needs --fifo; outside Wireshark, use -w");
    if (call->filter && *call->filter)
        return refuse_capture(call->fifo, NO_FILTER, error);
    if (!sicp_serial_settings_given(&serial))
        return refuse_capture(call->fifo,
                              "no serial port was chosen; pick one in the options of the interface (tshark: "
                              "-o extcap." INTERFACE ".both:DEV)",
                              error);
    serial.baud = given->baud;

    /* Wireshark shows anything on standard error as a failure, and may stop by closing the pipe. */
    const sicp_tap_plan plan = {&serial, {call->fifo, SICP_LINK_UPPER_PDU}, .is_mute = true};
    if (sicp_tap_record(&plan, &failure) ||
        g_error_matches(failure, SICP_WRITER_ERROR, SICP_WRITER_ERROR_CLOSED))
        return true;
    g_propagate_error(error, g_steal_pointer(&failure));
    return false;
}

bool sicp_extcap_answer(const sicp_extcap_call *call, const sicp_serial_settings *serial, GError **error)
{
    if (call->interface && strcmp(call->interface, INTERFACE) != 0)
        return fail(error, "there is no interface \"%s\"; the tap's is " INTERFACE, call->interface);
    if (call->capture)
        return capture(call, serial, error);
    if (call->interfaces)
        puts("extcap {version=" SICP_VERSION "}\n"
             "interface {value=" INTERFACE "}{display=Display control serial tap}");
    else if (call->dlts)
        printf("dlt {number=%d}{name=WIRESHARK_UPPER_PDU}{display=SICP serial line}\n", SICP_LINK_UPPER_PDU);
    else if (call->config)
        print_config(call->reload_option);
    else if (!call->filter)
        return fail(error, "that is not a whole extcap call; see sicp-tap --help-extcap");
    else if (*call->filter)
        puts(NO_FILTER);
    return true;
}

void sicp_extcap_clear(sicp_extcap_call *call)
{
    g_free(call->version);
    g_free(call->interface);
    g_free(call->reload_option);
    g_free(call->filter);
    g_free(call->fifo);
    g_free(call->ignored);
}
