#include "active/link/ids.h"

#include "active/link/error.h"

#include <stdint.h>

/* No framing can declare a higher one. */
#define HIGHEST_ID INT16_MAX

GArray *active_ids_new(void)
{
    return g_array_new(FALSE, FALSE, sizeof(int));
}

/* The index at which the ID is, or belongs. */
static unsigned place_of(const GArray *ids, int id)
{
    unsigned low = 0;

    for (unsigned high = ids->len; low < high;) {
        unsigned middle = (low + high) / 2;

        if (active_ids_at(ids, middle) < id)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

bool active_ids_has(const GArray *ids, int id)
{
    unsigned place = place_of(ids, id);

    return place < ids->len && active_ids_at(ids, place) == id;
}

void active_ids_add(GArray *ids, int id)
{
    if (!active_ids_has(ids, id))
        g_array_insert_val(ids, place_of(ids, id), id);
}

static bool parse_id(char *text, guint64 *id)
{
    return g_ascii_string_to_unsigned(g_strstrip(text), 10, 0, HIGHEST_ID, id, NULL);
}

static bool add_range(GArray *ids, const char *text)
{
    g_auto(GStrv) ends = g_strsplit(text, "-", 2);
    guint64 first = 0;
    guint64 last = 0;

    if (!ends[0] || !parse_id(ends[0], &first) || !parse_id(ends[1] ? ends[1] : ends[0], &last))
        return false;
    for (guint64 id = first; id <= last; id++)
        active_ids_add(ids, (int)id);
    return first <= last;
}

GArray *active_ids_parse(const char *text, const char *option, GError **error)
{
    g_autoptr(GRegex) dash = g_regex_new("\\s*\\p{Pd}\\s*", 0, 0, NULL);
    g_autofree char *plain = g_utf8_validate(text, -1, NULL)
                                 ? g_regex_replace_literal(dash, text, -1, 0, "-", 0, NULL)
                                 : g_strdup("");
    g_auto(GStrv) ranges = g_regex_split_simple("\\s*[,;]\\s*|\\s+", g_strstrip(plain), 0, 0);
    g_autoptr(GArray) ids = active_ids_new();
    bool is_valid = *ranges;

    for (char **range = ranges; is_valid && *range; range++)
        is_valid = add_range(ids, *range);
    if (is_valid)
        return g_steal_pointer(&ids);
    active_fail(error, "%s takes monitor IDs, such as 3 or 1-4,9, not \"%s\"", option, text);
    return NULL;
}

char *active_ids_text(const GArray *ids)
{
    GString *text = g_string_new(ids->len > 1 ? "IDs " : "ID ");

    for (unsigned i = 0; i < ids->len; i++) {
        unsigned first = i;

        while (i + 1 < ids->len && active_ids_at(ids, i + 1) == active_ids_at(ids, i) + 1)
            i++;
        g_string_append_printf(text, "%s%d", first ? "," : "", active_ids_at(ids, first));
        if (i > first)
            g_string_append_printf(text, "-%d", active_ids_at(ids, i));
    }
    return g_string_free(text, FALSE);
}
