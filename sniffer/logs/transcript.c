#include "sniffer/logs/transcript.h"

#include "common/serial/line_event.h"
#include "sniffer/logs/text/characters.h"

#include <inttypes.h>
#include <string.h>

static void add_time(GString *line, const sicp_record *record)
{
    sicp_time fraction = (record->time % SICP_SECOND + SICP_SECOND) % SICP_SECOND;
    g_autoptr(GDateTime) time = g_date_time_new_from_unix_utc((record->time - fraction) / SICP_SECOND);
    g_autofree char *text = g_date_time_format(time, "%Y-%m-%dT%H:%M:%S");

    g_string_append(line, text);
    if (!record->is_to_the_second)
        g_string_append_printf(line, ".%09" PRId64, fraction);
    g_string_append(line, "Z ");
}

static void add_link(GString *line, const sicp_record *record)
{
    if (!g_hostname_is_ip_address(record->host)) {
        g_string_append(line, "link=");
        for (const char *at = record->host; *at; at++)
            g_string_append_c(line, sicp_is_in_word(*at) || sicp_is_one_of(*at, "./:-") ? *at : '_');
        g_string_append_c(line, ' ');
        return;
    }

    bool is_from_display = record->wire == SICP_WIRE_DISPLAY;
    if (record->controller && !is_from_display)
        g_string_append_printf(line, "%s ", record->controller);
    if (record->port)
        g_string_append_printf(line, strchr(record->host, ':') ? "[%s]:%u " : "%s:%u ", record->host,
                               record->port);
    else
        g_string_append_printf(line, "%s ", record->host);
    if (record->controller && is_from_display)
        g_string_append_printf(line, "%s ", record->controller);
}

char *sicp_transcript_line(const sicp_record *record)
{
    const sicp_serial_record event = {SICP_SERIAL_EVENT, record->wire, record->data, record->length};
    static const char *const marks[][SICP_WIRE_BOTH + 1] = {{">", "<", ""}, {"TX", "RX", ""}};
    bool is_gap =
        record->type == SICP_RECORD_EVENT && sicp_line_event_parse(&event).type == SICP_LINE_EVENT_UNREADABLE;

    if (record->type != SICP_RECORD_BYTES && !is_gap)
        return NULL;

    GString *line = g_string_new(NULL);
    if (record->time != SICP_NO_TIME)
        add_time(line, record);
    if (record->host)
        add_link(line, record);
    /* Beside an address, an arrow would point at the other end. */
    g_string_append(line, marks[record->host != NULL][record->wire]);
    for (uint32_t i = 0; !is_gap && i < record->length; i++)
        g_string_append_printf(line, " %02X", record->data[i]);
    return g_string_free(g_string_append(line, is_gap ? " ?? ??\n" : "\n"), FALSE);
}
