#include "sniffer/serial/settings.h"

#include "sniffer/cli/cli.h"
#include "sniffer/system/port.h"

void sicp_serial_settings_add(sicp_serial_settings *settings, GOptionContext *context)
{
    const GOptionEntry entries[] = {
        {"controller", 0, 0, G_OPTION_ARG_FILENAME, &settings->devices[SICP_WIRE_CONTROLLER],
         "The serial port that hears the controller", "DEV"},
        {"display", 0, 0, G_OPTION_ARG_FILENAME, &settings->devices[SICP_WIRE_DISPLAY],
         "The serial port that hears the displays", "DEV"},
        {"both", 0, 0, G_OPTION_ARG_FILENAME, &settings->devices[SICP_WIRE_BOTH],
         "One serial port that hears both", "DEV"},
        {"baud", 0, 0, G_OPTION_ARG_STRING, &settings->baud,
         "The line's speed (" G_STRINGIFY(SICP_DEFAULT_BAUD) "); always 8N1", "N"},
        {0},
    };

    sicp_cli_add_options(context, entries);
}

static bool has_separate_wire(const sicp_serial_settings *settings)
{
    return settings->devices[SICP_WIRE_CONTROLLER] || settings->devices[SICP_WIRE_DISPLAY];
}

bool sicp_serial_settings_given(const sicp_serial_settings *settings)
{
    return has_separate_wire(settings) || settings->devices[SICP_WIRE_BOTH] || settings->baud;
}

static const char *find_conflict(const sicp_serial_settings *settings)
{
    if (has_separate_wire(settings) && settings->devices[SICP_WIRE_BOTH])
        return "--both is for a single adapter; give it alone, or give --controller and --display";
    if (!has_separate_wire(settings) && !settings->devices[SICP_WIRE_BOTH])
        return "no serial port was chosen; give --controller and --display, or --both (sicp-tap --list shows "
               "the ports)";
    if (settings->devices[SICP_WIRE_CONTROLLER] && settings->devices[SICP_WIRE_DISPLAY] &&
        sicp_port_is_same(settings->devices[SICP_WIRE_CONTROLLER], settings->devices[SICP_WIRE_DISPLAY]))
        return "--controller and --display are the same device; use --both if one adapter hears both "
               "directions";
    return NULL;
}

unsigned sicp_serial_parse_baud(const char *text, unsigned usual, GError **error)
{
    g_autoptr(GString) known = g_string_new(NULL);
    guint64 baud = 0;

    if (!text)
        return usual;
    g_ascii_string_to_unsigned(text, 10, 1, UINT_MAX, &baud, NULL);
    for (unsigned i = 0; sicp_port_baud_at(i); i++) {
        if (sicp_port_baud_at(i) == baud)
            return (unsigned)baud;
        g_string_append_printf(known, "%s%u", i ? ", " : "", sicp_port_baud_at(i));
    }
    g_set_error(error, G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE, "--baud takes one of %s, not \"%s\"",
                known->str, text);
    return 0;
}

unsigned sicp_serial_settings_check(const sicp_serial_settings *settings, GError **error)
{
    const char *conflict = find_conflict(settings);

    if (conflict) {
        g_set_error_literal(error, G_OPTION_ERROR, G_OPTION_ERROR_FAILED, conflict);
        return 0;
    }
    return sicp_serial_parse_baud(settings->baud, SICP_DEFAULT_BAUD, error);
}

void sicp_serial_settings_clear(sicp_serial_settings *settings)
{
    for (sicp_wire wire = 0; wire < SICP_WIRE_COUNT; wire++)
        g_free(settings->devices[wire]);
    g_free(settings->baud);
}
