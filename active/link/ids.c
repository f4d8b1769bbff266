#include "active/link/ids.h"

#include "active/link/error.h"

#include <string.h>

static bool parse_id(char *text, guint64 *id)
{
    return g_ascii_string_to_unsigned(g_strstrip(text), 10, 0, ACTIVE_LAST_ID, id, NULL);
}

static bool add_range(active_ids *ids, const char *text)
{
    g_auto(GStrv) ends = g_strsplit(text, "-", 2);
    guint64 first = 0;
    guint64 last = 0;

    if (!ends[0] || !parse_id(ends[0], &first) || !parse_id(ends[1] ? ends[1] : ends[0], &last))
        return false;
    for (guint64 id = first; id <= last; id++)
        ids->has[id] = true;
    return first <= last;
}

bool active_ids_read(active_ids *ids, const char *text)
{
    g_autoptr(GRegex) dash = g_regex_new("\\s*\\p{Pd}\\s*", 0, 0, NULL);
    g_autofree char *plain = g_utf8_validate(text, -1, NULL)
                                 ? g_regex_replace_literal(dash, text, -1, 0, "-", 0, NULL)
                                 : g_strdup("");
    g_auto(GStrv) ranges = g_regex_split_simple("\\s*[,;]\\s*|\\s+", g_strstrip(plain), 0, 0);
    bool is_valid = *ranges;

    *ids = (active_ids){0};
    for (char **range = ranges; is_valid && *range; range++)
        is_valid = add_range(ids, *range);
    return is_valid;
}

bool active_ids_parse(active_ids *ids, const char *text, GError **error)
{
    return active_ids_read(ids, text) ||
           active_fail(error, "--ids takes monitor IDs up to 255, such as 1-4,9, not \"%s\"", text);
}

char *active_ids_text(const active_ids *ids)
{
    g_autoptr(GString) list = g_string_new(NULL);

    for (unsigned id = 0; id <= ACTIVE_LAST_ID; id++) {
        unsigned first = id;

        if (!ids->has[id])
            continue;
        while (id < ACTIVE_LAST_ID && ids->has[id + 1])
            id++;
        g_string_append_printf(list, "%s%u", list->len ? "," : "", first);
        if (id > first)
            g_string_append_printf(list, "-%u", id);
    }
    return g_strdup_printf("ID%s %s", strpbrk(list->str, ",-") ? "s" : "", list->str);
}
