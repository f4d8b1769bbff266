#include "sniffer/logs/guess/offer.h"

#include <string.h>

enum {
    MOST_MESSAGES = 200, /* that are searched for words of direction */
    LONGEST_WORDS = 60,
};

/* Appends a pattern for any text of the same form: the same marks, between other words and numbers. */
static void append_form(GString *pattern, const char *at, const char *end)
{
    while (at < end) {
        bool is_blank = sicp_is_blank(*at);

        if (!is_blank && !sicp_is_in_word(*at)) {
            g_string_append_printf(pattern,
                                   *at == '\''                              ? "."
                                   : sicp_is_one_of(*at, "\\^$.|?*+()[]{}") ? "\\%c"
                                                                            : "%c",
                                   *at);
            at++;
            continue;
        }
        g_string_append(pattern, is_blank ? "\\s+" : "\\w+");
        while (at < end && (is_blank ? sicp_is_blank(*at) : sicp_is_in_word(*at)))
            at++;
    }
}

/* The word or arrow before the bytes that gives the direction, or an empty extent. */
static sicp_log_range find_tag(const sicp_log_message *message)
{
    const sicp_log_line *line = message->line;
    sicp_field_reader reader = sicp_log_line_fields(line, 0);
    sicp_log_wording wording = {0};

    for (sicp_field_reader ahead = reader; message->reading->wording.tag.strength;) {
        sicp_log_field field;

        if (!sicp_next_field(&ahead, message->reading->run.extent.start, &field))
            break;
        sicp_wording_read(&wording, &reader, ahead.at);
        if (wording.tag.strength == message->reading->wording.tag.strength &&
            field.meaning & (SICP_WORD_SENT | SICP_WORD_RECEIVED))
            return (sicp_log_range){(uint32_t)(field.text - line->text), ahead.at};
    }
    return (sicp_log_range){0};
}

/* "TX|RX". Free it. */
static char *list_tags(GArray *messages)
{
    GString *list = g_string_new("|");
    unsigned count = 0;

    SICP_FOREACH_MESSAGE (message, messages) {
        sicp_log_range tag =
            message->reading && count++ < MOST_MESSAGES ? find_tag(message) : (sicp_log_range){0};
        g_autofree char *word =
            tag.end ? g_regex_escape_string(message->line->text + tag.start, (int)(tag.end - tag.start))
                    : NULL;
        g_autofree char *item = word ? g_strconcat("|", word, "|", NULL) : NULL;

        if (item && g_str_is_ascii(item) && !strstr(list->str, item) && list->len < LONGEST_WORDS)
            g_string_append(list, item + 1);
    }
    g_string_erase(list, 0, 1);
    g_string_truncate(list, list->len ? list->len - 1 : 0);
    return g_string_free(list, FALSE);
}

char *sicp_offer_pattern(GArray *messages)
{
    const sicp_log_message *first = NULL;

    SICP_FOREACH_MESSAGE (message, messages) {
        if (message->reading && message->entry.kind != SICP_ENTRY_NOTHING &&
            (!first || (!first->reading->opens && message->reading->opens)))
            first = message;
    }
    if (!first)
        return NULL;

    const char *text = first->line->text;
    const char *host =
        first->entry.link.host && !first->entry.link.controller ? strstr(text, first->entry.link.host) : NULL;
    uint32_t data = first->reading->run.extent.start;
    sicp_log_range time = first->line->time.extent;
    sicp_log_range tag = find_tag(first);
    g_autofree char *tags = list_tags(messages);
    GString *pattern = g_string_new("^");
    uint32_t done = 0;

    for (uint32_t at = 0; at < MIN(data, SICP_LONGEST_WORDING); at++) {
        if (at == time.start && time.end) {
            append_form(pattern, text + done, text + at);
            g_string_append(pattern, "(?<time>");
            done = time.end;
            if (sicp_is_blank(text[done]) && strcspn(text + at, " \t") == done - at)
                g_string_append(pattern, "\\S+");
            else
                append_form(pattern, text + at, text + done);
            g_string_append_c(pattern, ')');
        } else if (host && text + at == host && at >= done) {
            char closer = host[strlen(first->entry.link.host)];

            append_form(pattern, text + done, host);
            g_string_append_printf(
                pattern, sicp_is_one_of(closer, "])\",;|") ? "(?<link>[^%c]+)" : "(?<link>\\S+)", closer);
            done = at + (uint32_t)strlen(first->entry.link.host);
            done += sicp_is_one_of(closer, "])\",;|") ? 0 : (uint32_t)strcspn(text + done, " \t");
        } else if (at == tag.start && tag.end && *tags && at >= done) {
            g_string_append_printf(pattern, ".*?(?<dir>%s)", tags);
            done = tag.end;
        }
    }
    /* In a string, a mark that only ends the label or column before it would be read as a byte. */
    if (sicp_notation_is_string(first->reading->run.notation) && done < data &&
        data <= SICP_LONGEST_WORDING && !sicp_is_one_of(text[data - 1], " \t\"'["))
        append_form(pattern, text + done, text + data);
    g_string_append(pattern, "(?<data>.*)");
    return g_string_free(pattern, FALSE);
}
