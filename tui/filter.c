#include "tui/filter.h"

#include <string.h>

void sicp_filter_reset(sicp_filter *filter)
{
    sicp_filter_set_command(filter, NULL);
    sicp_filter_set_search(filter, NULL);
    *filter = (sicp_filter){.search_number = filter->search_number};
}

bool sicp_filter_is_set(const sicp_filter *filter)
{
    return filter->unit || filter->command || filter->has_group || filter->only_problems ||
           filter->hides_routine || filter->search;
}

void sicp_filter_set_command(sicp_filter *filter, const char *command)
{
    g_clear_pointer(&filter->command, g_ref_string_release);
    if (command)
        filter->command = g_ref_string_new_intern(command);
}

/* NULL unless the text is two or more bytes in hex, with spaces between them. A lone "30" is a value. */
static GByteArray *parse_bytes(const char *text)
{
    g_autoptr(GByteArray) bytes = g_byte_array_new();

    for (; g_ascii_isxdigit(text[0]) && g_ascii_isxdigit(text[1]) && (!text[2] || text[2] == ' ');
         text += 2 + strspn(text + 2, " ")) {
        uint8_t byte = (uint8_t)(g_ascii_xdigit_value(text[0]) << 4 | g_ascii_xdigit_value(text[1]));

        g_byte_array_append(bytes, &byte, 1);
    }
    return !*text && bytes->len > 1 ? g_steal_pointer(&bytes) : NULL;
}

void sicp_filter_set_search(sicp_filter *filter, const char *text)
{
    g_clear_pointer(&filter->search, g_free);
    g_clear_pointer(&filter->search_bytes, g_byte_array_unref);
    if (!text || !*text)
        return;
    filter->search = g_strdup(text);
    filter->search_bytes = parse_bytes(text);
    filter->search_number++;
}

static bool frame_has_bytes(const sicp_frame *frame, const GByteArray *bytes)
{
    return frame && memmem(frame->bytes, frame->length, bytes->data, bytes->len);
}

static bool has_bytes(const sicp_row *row, const GByteArray *bytes)
{
    for (const sicp_row_reply *reply = row->last_reply; reply; reply = reply->earlier) {
        if (frame_has_bytes(reply->frame, bytes))
            return true;
    }
    return frame_has_bytes(row->frame, bytes);
}

/* strcasestr() takes several times as long, most of it to prepare, and a search reads every row at each key.
 */
static bool contains(const char *text, const char *part)
{
    const unsigned case_bit = 'a' - 'A';

    for (; *text; text++) {
        if (((unsigned)(*text ^ *part) & ~case_bit) == 0 &&
            g_ascii_strncasecmp(text, part, strlen(part)) == 0)
            return true;
    }
    return false;
}

static bool has_text(const sicp_row *row, const char *text)
{
    for (const sicp_row_finding *finding = row->findings; finding; finding = finding->next) {
        if (contains(sicp_finding_info_at(finding->kind)->name, text) || contains(finding->message, text))
            return true;
    }
    return contains(row->summary, text) || contains(sicp_row_result(row), text) ||
           contains(row->unit->name, text) || (row->sender && contains(row->sender, text));
}

static bool is_found(const sicp_filter *filter, sicp_row *row)
{
    if (row->search != filter->search_number) {
        row->search = filter->search_number;
        row->is_found =
            (filter->search_bytes && has_bytes(row, filter->search_bytes)) || has_text(row, filter->search);
    }
    return row->is_found;
}

/* A display takes part in a broadcast by answering it. */
static bool involves(const sicp_row *row, const sicp_unit *unit)
{
    if (row->unit == unit)
        return true;
    if (row->unit->is_single && !row->findings)
        return false;
    for (const sicp_row_reply *reply = row->last_reply; reply; reply = reply->earlier) {
        if (reply->unit == unit)
            return true;
    }
    return false;
}

static bool is_in_group(const sicp_row *row, sicp_finding_group group)
{
    for (const sicp_row_finding *finding = row->findings; finding; finding = finding->next) {
        if (finding->blame == group.blame && (group.kind == SICP_ANY || group.kind == (int)finding->kind))
            return true;
    }
    return false;
}

bool sicp_filter_passes(const sicp_filter *filter, sicp_row *row)
{
    return (!filter->only_problems || sicp_row_is_problem(row)) &&
           !(filter->hides_routine && row->is_routine) &&
           (!filter->command || filter->command == row->command) &&
           (!filter->has_group || is_in_group(row, filter->group)) &&
           (!filter->unit || involves(row, filter->unit)) && (!filter->search || is_found(filter, row));
}

char *sicp_filter_describe(const sicp_filter *filter)
{
    g_autoptr(GPtrArray) parts = g_ptr_array_new_with_free_func(g_free);

    if (filter->unit)
        g_ptr_array_add(parts, g_strdup(filter->unit->name));
    if (filter->command)
        g_ptr_array_add(parts, g_strdup(filter->command));
    if (filter->has_group)
        g_ptr_array_add(
            parts, g_strdup_printf("%s (%s at fault)",
                                   filter->group.kind == SICP_ANY
                                       ? "findings"
                                       : sicp_finding_info_at((sicp_finding_kind)filter->group.kind)->name,
                                   sicp_blame_name(filter->group.blame)));
    if (filter->only_problems)
        g_ptr_array_add(parts, g_strdup("problems only"));
    if (filter->hides_routine)
        g_ptr_array_add(parts, g_strdup("routine polling hidden"));
    if (filter->search)
        g_ptr_array_add(parts, g_strdup_printf("\"%s\"", filter->search));
    g_ptr_array_add(parts, NULL);
    return g_strjoinv(", ", (char **)parts->pdata);
}
