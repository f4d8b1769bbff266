#include "sniffer/logs/records/splitting.h"

#include "sniffer/logs/time/line_time.h"

#include <string.h>

enum {
    MOST_OPENERS = 8, /* that are tried on a line */
};

static size_t name_length(const char *text)
{
    size_t length = 0;

    while (sicp_is_in_word(text[length]) || sicp_is_one_of(text[length], "_-.:@"))
        length++;
    return length;
}

const char *sicp_find_opener(const char *text, const char *opener)
{
    size_t length = strlen(opener);

    while ((text = strstr(text, opener)) && name_length(text + length))
        text++;
    return text;
}

/* The members of a list may be parts of one message. They are messages if each has its own time, or if the
 * line is nothing but the list. */
static bool opens_messages(const char *line, const char *first, const char *opener)
{
    const char *second = sicp_find_opener(first + 1, opener);

    if (!second)
        return false;
    if (*line == '[' && first == sicp_skip_blanks(line + 1))
        return true;

    const char *third = sicp_find_opener(second + 1, opener);
    return sicp_find_line_time(first, (size_t)(second - first)).kind &&
           sicp_find_line_time(second, third ? (size_t)(third - second) : strlen(second)).kind;
}

char *sicp_opener_of_messages(const char *line)
{
    bool is_xml = *line == '<' && strstr(line, "><");
    const char *mark = is_xml ? "<" : "{\"";
    unsigned tried = 0;

    if (!is_xml && (!sicp_is_one_of(*line, "[{") || !strstr(line, "},")))
        return NULL;
    for (const char *at = line; tried < MOST_OPENERS && (at = strstr(at, mark)); at++) {
        size_t length = name_length(at + strlen(mark));
        g_autofree char *opener = length ? g_strndup(at, strlen(mark) + length) : NULL;

        if (opener && opens_messages(line, at, opener))
            return g_steal_pointer(&opener);
        tried += length > 0;
    }
    return NULL;
}
