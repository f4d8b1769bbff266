#include "sniffer/capture/notes.h"

#include <inttypes.h>
#include <string.h>

#define TITLE "sicpscope\n"

char *sicp_notes_of_section(const GArray *ports, const sicp_coverage *coverage)
{
    GString *text = g_string_new(TITLE);

    for (unsigned i = 0; i < coverage->kind_count; i++)
        g_string_append_printf(text, "unread\t%" PRIu64 "\t%s\t%s\n", coverage->kinds[i].places.count,
                               coverage->kinds[i].what, coverage->kinds[i].cure);
    for (unsigned i = 0; i < ports->len; i++)
        g_string_append_printf(text, "port\t%u\n", g_array_index(ports, uint16_t, i));
    return g_string_free(text, FALSE);
}

char *sicp_notes_of_link(const sicp_record *record)
{
    return g_strdup_printf(TITLE "log\t%u\t%s\t%s\t%s\n", record->port, record->host ? record->host : "",
                           record->controller ? record->controller : "",
                           record->is_to_the_second ? "seconds" : "fine");
}

/* The lines after the title, with "?" for each byte that is unsafe to print. None if the title is wrong. */
static GStrv split_lines(sicp_span text)
{
    g_autofree char *copy =
        g_utf8_make_valid(text.length ? (const char *)text.data : "", (gssize)text.length);

    for (char *each = copy; *each; each = g_utf8_next_char(each)) {
        if (!g_ascii_isprint(*each) && *each != '\t' && *each != '\n' &&
            !sicp_is_of_a_name(g_utf8_get_char(each)))
            memset(each, '?', (size_t)(g_utf8_next_char(each) - each));
    }
    return g_strsplit(g_str_has_prefix(copy, TITLE) ? copy + strlen(TITLE) : "", "\n", -1);
}

/* Whether the words are `count` in all, of which the first is `name` and the second a number up to `most`. */
static bool is_note(GStrv words, const char *name, unsigned count, guint64 most, guint64 *number)
{
    return g_strv_length(words) == count && g_str_equal(words[0], name) &&
           g_ascii_string_to_unsigned(words[1], 10, 0, most, number, NULL);
}

void sicp_notes_read_section(sicp_span text, GArray *ports, sicp_coverage *coverage)
{
    g_auto(GStrv) lines = split_lines(text);

    for (char **line = lines; *line; line++) {
        g_auto(GStrv) words = g_strsplit(*line, "\t", -1);
        guint64 number = 0;

        if (is_note(words, "port", 2, UINT16_MAX, &number) && number)
            g_array_append_vals(ports, &(uint16_t){(uint16_t)number}, 1);
        else if (is_note(words, "unread", 4, UINT32_MAX, &number) && *words[2] && *words[3])
            sicp_coverage_add_unread(coverage, 0, number, words[2], words[3]);
    }
}

bool sicp_notes_read_link(sicp_span text, sicp_record *record)
{
    g_auto(GStrv) lines = split_lines(text);
    g_auto(GStrv) words = g_strsplit(*lines ? *lines : "", "\t", -1);
    guint64 port = 0;

    if (!is_note(words, "log", 5, UINT16_MAX, &port))
        return false;
    record->port = (uint16_t)port;
    record->host = *words[2] ? g_intern_string(words[2]) : NULL;
    record->controller = *words[3] ? g_intern_string(words[3]) : NULL;
    record->is_to_the_second = g_str_equal(words[4], "seconds");
    return true;
}
