#include "sniffer/logs/records/records.h"

#include "sniffer/logs/records/joining.h"
#include "sniffer/logs/records/splitting.h"

#include <string.h>

void sicp_log_records_clear(sicp_log_records *records)
{
    if (records->text)
        g_string_free(records->text, TRUE);
    g_free(records->opener);
}

bool sicp_log_records_take_line(sicp_log_records *records, sicp_log_record *record)
{
    const char *line = sicp_lines_take(records->lines);

    if (!line)
        return false;
    *record = (sicp_log_record){line, ++records->line_count};
    records->is_mid_paragraph = !sicp_ends_paragraph(line);
    return true;
}

static GString *empty_text(sicp_log_records *records)
{
    if (!records->text)
        records->text = g_string_new(NULL);
    return g_string_truncate(records->text, 0);
}

static void take_piece(sicp_log_records *records, sicp_log_record *record)
{
    const char *piece = records->rest;

    records->rest = sicp_find_opener(piece + 1, records->opener);
    g_string_append_len(empty_text(records), piece, records->rest ? records->rest - piece : -1);
    *record = (sicp_log_record){records->text->str, records->line_count};
}

static void take_joined(sicp_log_records *records, unsigned count, sicp_log_record *record)
{
    GString *text = empty_text(records);
    sicp_log_record line;

    *record = (sicp_log_record){.number = records->line_count + 1, .is_joined = true};
    for (unsigned i = 0; i < count && sicp_log_records_take_line(records, &line); i++) {
        size_t start = text->len + (i > 0);

        g_string_append(text, i ? "\t" : "");
        g_string_append(text, sicp_skip_blanks(line.text));
        g_strdelimit(text->str + start, "\t", ' ');
    }
    record->text = text->str;
}

bool sicp_log_records_take(sicp_log_records *records, bool is_all, sicp_log_record *record)
{
    if (!records->rest) {
        unsigned count = sicp_count_lines_of_message(records->lines, !records->is_mid_paragraph, is_all);

        if (count > 1) {
            take_joined(records, count, record);
            return true;
        }
        if (!count || !sicp_log_records_take_line(records, record))
            return false;
        g_free(records->opener);
        records->opener = sicp_opener_of_messages(record->text);
        if (!records->opener)
            return true;
        records->rest = record->text;
    }
    take_piece(records, record);
    return true;
}
