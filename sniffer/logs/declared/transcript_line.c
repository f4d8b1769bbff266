#include "sniffer/logs/declared/transcript_line.h"

#include "sniffer/logs/notation/finder.h"
#include "sniffer/logs/time/written_time.h"

#include <string.h>

/* Sets the field to what stands from `start` to `end`, and returns where the next one starts. */
static const char *take(sicp_line_fields *fields, sicp_group group, const char *start, const char *end)
{
    fields->groups[group] = (sicp_group_text){start, (size_t)(end - start)};
    return sicp_skip_blanks(end);
}

bool sicp_transcript_split(const char *line, sicp_line_fields *fields)
{
    const char *at = sicp_skip_blanks(line);
    const char *end = at;
    sicp_written_time time;

    *fields = (sicp_line_fields){0};
    if (sicp_read_seconds(&end, &time) && !sicp_is_one_of(*end, " \t<>")) {
        end = at;
        sicp_read_time_of_day(&end, &time);
    }
    if (end > at)
        at = take(fields, SICP_GROUP_TIME, at, end);

    bool has_link = g_str_has_prefix(at, "link=");
    if (has_link)
        at = take(fields, SICP_GROUP_LINK, at + strlen("link="), at + strcspn(at, " \t"));

    /* Transcripts that sicp-view saves have TX and RX after a link. */
    size_t mark = has_link && (g_str_has_prefix(at, "TX ") || g_str_has_prefix(at, "RX ")) ? 2 : 1;
    /* A longer arrow, or a mark in a table's column, is some tool's. */
    if (mark == 1 && (!sicp_is_one_of(*at, "<>") || sicp_is_one_of(at[1], "<>-=,;|")))
        return false;
    /* <A6><01> and <Buffer a6 01> start with a bracket, not a mark. */
    if (*at == '<' && !sicp_is_blank(at[1]) && strchr(at, '>'))
        return false;
    at = take(fields, SICP_GROUP_DIR, at, at + mark);
    for (end = at + sicp_uncommented_length(at); end > at && sicp_is_blank(end[-1]);)
        end--;
    take(fields, SICP_GROUP_DATA, at, end);
    return true;
}
