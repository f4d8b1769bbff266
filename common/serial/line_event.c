#include "common/serial/line_event.h"

#include <string.h>

static const char *const type_names[] = {
    [SICP_LINE_EVENT_START] = "start",
    [SICP_LINE_EVENT_ROTATE] = "rotate",
    [SICP_LINE_EVENT_RESUME] = "resume",
    [SICP_LINE_EVENT_STOP] = "stop",
    [SICP_LINE_EVENT_QUIET] = "quiet",
    [SICP_LINE_EVENT_ASLEEP] = "asleep",
    [SICP_LINE_EVENT_AWAKE] = "awake",
    [SICP_LINE_EVENT_STALLED] = "stalled",
    [SICP_LINE_EVENT_RUNNING] = "running",
    [SICP_LINE_EVENT_DISPLAY] = "display",
    [SICP_LINE_EVENT_LINE_ERROR] = "line-error",
    [SICP_LINE_EVENT_UNPLUGGED] = "unplugged",
    [SICP_LINE_EVENT_REPLUGGED] = "replugged",
    [SICP_LINE_EVENT_DROPPED] = "dropped",
    [SICP_LINE_EVENT_UNREADABLE] = "unreadable",
    [SICP_LINE_EVENT_OPEN] = "open",
    [SICP_LINE_EVENT_REFUSED] = "refused",
    [SICP_LINE_EVENT_UNREACHABLE] = "unreachable",
    [SICP_LINE_EVENT_CLOSE] = "close",
    [SICP_LINE_EVENT_RESET] = "reset",
    [SICP_LINE_EVENT_END] = "end",
    [SICP_LINE_EVENT_HELD] = "held",
    [SICP_LINE_EVENT_TRYING] = "trying",
    [SICP_LINE_EVENT_BAUD] = "baud",
};

static const char *const error_names[] = {
    [SICP_LINE_FRAMING] = "framing", [SICP_LINE_BREAK] = "break", [SICP_LINE_OVERRUN] = "overrun"};

typedef struct {
    const char *text;
    size_t length;
} word;

/* Finds the first word at or after `*at`, and moves past it. Its length is 0 at the end. */
static word next_word(const sicp_serial_record *record, size_t *at)
{
    const char *text = (const char *)record->data;

    while (*at < record->length && !g_ascii_isgraph(text[*at]))
        ++*at;

    size_t start = *at;
    while (*at < record->length && g_ascii_isgraph(text[*at]))
        ++*at;
    return (word){text + start, *at - start};
}

static bool has_key(word found, const char *key)
{
    size_t length = strlen(key);

    return found.length > length && found.text[length] == '=' && memcmp(found.text, key, length) == 0;
}

char *sicp_serial_event_value(const sicp_serial_record *event, const char *key)
{
    size_t skipped = strlen(key) + 1;

    for (size_t at = 0; at < event->length;) {
        word found = next_word(event, &at);

        if (has_key(found, key))
            return g_strndup(found.text + skipped, found.length - skipped);
    }
    return NULL;
}

uint32_t sicp_serial_event_number(const sicp_serial_record *event, const char *key, uint32_t most)
{
    g_autofree char *text = sicp_serial_event_value(event, key);
    guint64 number = 0;

    return text && g_ascii_string_to_unsigned(text, 10, 0, most, &number, NULL) ? (uint32_t)number : 0;
}

/* The place of the key's value among the names, or 0. */
static unsigned choice_in(const sicp_serial_record *event, const char *key, const char *const *names,
                          size_t count)
{
    g_autofree char *value = sicp_serial_event_value(event, key);

    for (unsigned i = 0; value && i < count; i++) {
        if (g_strcmp0(value, names[i]) == 0)
            return i;
    }
    return 0;
}

static bool is_present(const sicp_serial_record *event, const char *key)
{
    g_autofree char *value = sicp_serial_event_value(event, key);

    return value;
}

sicp_line_event sicp_line_event_parse(const sicp_serial_record *record)
{
    if (record->type != SICP_SERIAL_EVENT)
        return (sicp_line_event){SICP_LINE_EVENT_UNKNOWN};

    g_autofree char *wires = sicp_serial_event_value(record, "wires");
    sicp_line_event event = {
        .type = (sicp_line_event_type)choice_in(record, "event", type_names, G_N_ELEMENTS(type_names)),
        .names_wires = wires,
        .error = (sicp_line_error)choice_in(record, "kind", error_names, G_N_ELEMENTS(error_names)),
        .count = sicp_serial_event_number(record, "count", UINT32_MAX),
        .baud = sicp_serial_event_number(record, "baud", UINT32_MAX),
        .file = sicp_serial_event_number(record, "file", UINT32_MAX),
        .marks_stalls = is_present(record, "stalls"),
        .marks_tries = is_present(record, "tries"),
    };

    for (sicp_wire wire = 0; wires && sicp_wire_name(wire); wire++)
        event.wires |= strstr(wires, sicp_wire_name(wire)) ? 1U << wire : 0;
    return event;
}

static void add_number(GString *words, const char *key, uint64_t number)
{
    if (number)
        g_string_append_printf(words, " %s=%" G_GUINT64_FORMAT, key, number);
}

char *sicp_line_event_print(const sicp_line_event *event)
{
    GString *text = g_string_new("event=");

    g_string_append(text, type_names[event->type]);
    if (event->names_wires)
        sicp_line_event_add_wires(text, "wires", event->wires);
    if (event->type == SICP_LINE_EVENT_START)
        add_number(text, "version", SICP_SERIAL_FORMAT_VERSION);
    if (event->type == SICP_LINE_EVENT_LINE_ERROR)
        sicp_line_event_add_word(text, "kind", error_names[event->error]);
    add_number(text, "count", event->count);
    add_number(text, "baud", event->baud);
    if (event->type == SICP_LINE_EVENT_START && event->baud)
        sicp_line_event_add_word(text, "format", "8N1");
    if (event->words)
        g_string_append(text, event->words);
    if (event->marks_stalls)
        sicp_line_event_add_word(text, "stalls", "marked");
    if (event->marks_tries)
        sicp_line_event_add_word(text, "tries", "marked");
    add_number(text, "file", event->file);
    if (event->type == SICP_LINE_EVENT_START)
        sicp_line_event_add_word(text, "recorder", "sicpscope/" SICP_VERSION);
    return g_string_free(text, FALSE);
}

void sicp_line_event_add_word(GString *words, const char *key, const char *value)
{
    g_string_append_printf(words, " %s=", key);
    g_string_append_uri_escaped(words, value, "/:,", FALSE);
}

void sicp_line_event_add_wires(GString *words, const char *key, unsigned wires)
{
    const char *before = "";

    g_string_append_printf(words, " %s=%s", key, wires ? "" : "none");
    for (sicp_wire wire = 0; sicp_wire_name(wire); wire++) {
        if (wires & 1U << wire) {
            g_string_append_printf(words, "%s%s", before, sicp_wire_name(wire));
            before = ",";
        }
    }
}

char *sicp_line_event_lasting_words(const sicp_serial_record *record)
{
    static const char connection[] = "open.";
    GString *words = g_string_new(NULL);

    for (size_t at = 0; at < record->length;) {
        word found = next_word(record, &at);
        bool is_connection =
            found.length >= sizeof connection && memcmp(found.text, connection, strlen(connection)) == 0;

        if (found.length && !is_connection && !has_key(found, "event") && !has_key(found, "wires") &&
            !has_key(found, "file"))
            g_string_append_printf(words, " %.*s", (int)found.length, found.text);
    }
    return g_string_free(words, FALSE);
}

/* A value has no spaces, and a semicolon in a name is written as %3B. */
void sicp_serial_event_add_connection(GString *resume, unsigned number, const char *opening)
{
    g_autofree char *joined = g_strdelimit(g_strdup(opening), " ", ';');

    g_string_append_printf(resume, " open.%u=%s", number, joined);
}

char *sicp_serial_event_connection(const sicp_serial_record *resume, unsigned number)
{
    char key[sizeof "open.4294967295"];

    g_snprintf(key, sizeof key, "open.%u", number);

    char *joined = sicp_serial_event_value(resume, key);
    return joined ? g_strdelimit(joined, ";", ' ') : NULL;
}
