#include "sniffer/logs/sink/entry.h"

#include "sniffer/logs/text/lines.h"

#include <string.h>

enum {
    LONGEST_NAME = 64
};

void sicp_log_entry_set_unread(sicp_log_entry *entry, const char *line)
{
    line = sicp_skip_blanks(line);
    entry->kind = SICP_ENTRY_UNREAD;
    entry->data = (const uint8_t *)line;
    /* One character more shows that the quote is cut. */
    entry->length = (uint32_t)MIN(strlen(line), SICP_LONGEST_QUOTE + 1);
}

const char *sicp_log_link_name(const char *text, size_t length)
{
    g_autofree char *whole = sicp_line_excerpt(text, length);

    if (length <= LONGEST_NAME && whole[sicp_count_digits(whole)])
        return g_intern_string(whole);

    /* A bare number would read as a monitor ID. A name that is cut ends in a hash, so that two stay two. */
    g_autofree char *start = sicp_line_excerpt(whole, LONGEST_NAME - strlen("-01234567"));
    g_autofree char *name = length <= LONGEST_NAME ? g_strconcat("link ", whole, NULL)
                                                   : g_strdup_printf("%s-%08x", start, g_str_hash(whole));
    return g_intern_string(name);
}
