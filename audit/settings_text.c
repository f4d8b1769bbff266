/* --settings for a terminal. A column for each of nine panels would leave six characters for a value, so each
 * setting lists its values instead, and beside each the displays that have it:
 *
 *     Setting       Value   Displays
 *     Power state   On      all 9
 *     Input source  HDMI 1  8 of 9
 *                   VGA *   4
 */
#include "audit/settings_report.h"
#include "audit/terminal.h"

#include <stdlib.h>

enum {
    MOST_ODDITIES = 12,
    MOST_COUNTED = 2, /* the most common value says "8 of 9" if more displays than this have it */
    WIDEST_VALUE = 28,
    GAP = 2,
};

typedef struct {
    audit_output *out;
    audit_terminal terminal;
    const audit_roster *roster;
} page;

/* The displays that have one value of a setting. */
typedef struct {
    char *value;
    GPtrArray *displays;
    bool is_odd;
    bool is_unknown;
} share;

static void free_share(gpointer data)
{
    share *each = data;

    g_free(each->value);
    g_ptr_array_unref(each->displays);
    g_free(each);
}

static gint compare_shares(gconstpointer a, gconstpointer b)
{
    const share *one = *(const share *const *)a;
    const share *other = *(const share *const *)b;

    if (one->is_unknown != other->is_unknown)
        return one->is_unknown - other->is_unknown;
    return (int)other->displays->len - (int)one->displays->len;
}

/* The largest first, and those of which it is not known last. */
static GPtrArray *share_out(const sicp_sheet_group *group, const sicp_fact *setting)
{
    GPtrArray *shares = g_ptr_array_new_with_free_func(free_share);
    g_autoptr(GHashTable) by_value = g_hash_table_new(g_str_hash, g_str_equal);

    for (unsigned i = 0; i < group->displays->len; i++) {
        const sicp_sheet_display *display = group->displays->pdata[i];
        const sicp_cell *cell = sicp_sheet_find(display, setting);
        g_autofree char *value = cell ? audit_cell_text(display, cell) : g_strdup("(not known)");
        share *found = g_hash_table_lookup(by_value, value);

        if (!found) {
            found = g_new(share, 1);
            *found = (share){g_steal_pointer(&value), g_ptr_array_new(), cell && cell->is_odd, !cell};
            g_hash_table_insert(by_value, found->value, found);
            g_ptr_array_add(shares, found);
        }
        g_ptr_array_add(found->displays, (void *)display);
    }
    g_ptr_array_sort(shares, compare_shares);
    return shares;
}

/* 0 unless the display's label is its monitor ID alone. */
static long number_of(const page *sheet, const GPtrArray *displays, unsigned at)
{
    char *end = NULL;
    long number =
        at < displays->len ? strtol(audit_roster_label(sheet->roster, displays->pdata[at]), &end, 10) : 0;

    return end && !*end ? number : 0;
}

/* "1-3, 5, 7", or "4 (Lobby left)" */
static char *list_displays(const page *sheet, const GPtrArray *displays)
{
    GString *list = g_string_new(NULL);

    for (unsigned first = 0, last; first < displays->len; first = last + 1) {
        const sicp_sheet_display *display = displays->pdata[first];

        for (last = first; number_of(sheet, displays, last) &&
                           number_of(sheet, displays, last + 1) == number_of(sheet, displays, last) + 1;)
            last++;
        g_string_append_printf(list, "%s%s", first ? ", " : "", audit_roster_label(sheet->roster, display));
        if (last > first)
            g_string_append_printf(list, "%s%ld", last > first + 1 ? "-" : ", ",
                                   number_of(sheet, displays, last));
        else if (display->name && displays->len <= MOST_COUNTED)
            g_string_append_printf(list, " (%s)", display->name);
    }
    return g_string_free(list, FALSE);
}

static char *name_holders(const page *sheet, const sicp_sheet_group *group, const GPtrArray *shares,
                          unsigned at)
{
    const GPtrArray *displays = ((const share *)shares->pdata[at])->displays;
    bool is_largest = displays->len > MOST_COUNTED;

    for (unsigned i = 0; i < shares->len && is_largest; i++)
        is_largest = i == at || ((const share *)shares->pdata[i])->displays->len < displays->len;
    if (shares->len == 1)
        return displays->len == 1   ? g_strdup("")
               : displays->len == 2 ? g_strdup("both")
                                    : g_strdup_printf("all %u", displays->len);
    return is_largest ? g_strdup_printf("%u of %u", displays->len, group->displays->len)
                      : list_displays(sheet, displays);
}

static void put_padding(audit_output *out, size_t from, size_t to)
{
    audit_printf(out, "%*s", (int)(to - from), "");
}

/* `columns` are where the value and the displays start. A value that is too wide pushes them to a new line.
 */
static void put_row(page *sheet, const size_t columns[2], const char *title, const share *shown,
                    const char *holders)
{
    size_t end = columns[0] + audit_width_of(shown->value);

    audit_put(sheet->out, title);
    put_padding(sheet->out, audit_width_of(title), columns[0]);
    if (end + (*holders ? GAP : 0) > (*holders ? columns[1] : sheet->terminal.width)) {
        audit_put_wrapped(sheet->out, &sheet->terminal, columns[0], columns[0], shown->value);
        end = 0;
    } else if (shown->is_odd) {
        audit_put_styled(sheet->out, &sheet->terminal, AUDIT_STYLE_WARNING, shown->value);
    } else {
        audit_put(sheet->out, shown->value);
    }
    if (*holders)
        put_padding(sheet->out, end, columns[1]);
    if (*holders || end)
        audit_put_wrapped(sheet->out, &sheet->terminal, columns[1], columns[1], holders);
}

/* A setting that differs by nature, such as a serial number, gets a column in the table of displays. */
static bool is_listed_by_display(const sicp_sheet_group *group, const sicp_fact *setting)
{
    return audit_is_identity(setting) || (setting->roles & SICP_ROLE_OWN && group->displays->len > 1);
}

static void measure(const sicp_sheet_group *group, size_t columns[2])
{
    size_t title_width = strlen("Setting");
    size_t value_width = strlen("Value");

    for (unsigned i = 0; i < group->settings->len; i++) {
        if (is_listed_by_display(group, group->settings->pdata[i]))
            continue;

        g_autofree char *title = sicp_fact_title(group->settings->pdata[i]);
        g_autoptr(GPtrArray) shares = share_out(group, group->settings->pdata[i]);
        title_width = MAX(title_width, audit_width_of(title));
        for (unsigned j = 0; j < shares->len; j++) {
            size_t width = audit_width_of(((const share *)shares->pdata[j])->value);

            value_width = width <= WIDEST_VALUE ? MAX(value_width, width) : value_width;
        }
    }
    columns[0] = title_width + GAP;
    columns[1] = columns[0] + value_width + GAP;
}

static void put_settings(page *sheet, const sicp_sheet_group *group)
{
    bool has_heading = false;
    size_t columns[2];

    measure(group, columns);
    for (unsigned i = 0; i < group->settings->len; i++) {
        if (is_listed_by_display(group, group->settings->pdata[i]))
            continue;
        if (!has_heading) {
            g_autofree char *heading =
                g_strdup_printf("%-*s%-*s%s", (int)columns[0], "Setting", (int)(columns[1] - columns[0]),
                                "Value", group->displays->len > 1 ? "Displays" : "");

            audit_put_heading(sheet->out, &sheet->terminal, g_strchomp(heading));
            has_heading = true;
        }

        g_autofree char *title = sicp_fact_title(group->settings->pdata[i]);
        g_autoptr(GPtrArray) shares = share_out(group, group->settings->pdata[i]);
        for (unsigned j = 0; j < shares->len; j++) {
            g_autofree char *holders = name_holders(sheet, group, shares, j);

            put_row(sheet, columns, j ? "" : title, shares->pdata[j], holders);
        }
    }
}

/* A column is its heading and then a cell for each display. */
static GPtrArray *add_column(GPtrArray *columns, char *heading)
{
    GPtrArray *column = g_ptr_array_new_with_free_func(g_free);

    g_ptr_array_add(column, heading);
    g_ptr_array_add(columns, column);
    return column;
}

static void add_setting_column(GPtrArray *columns, const sicp_sheet_group *group, const sicp_fact *setting,
                               char *heading)
{
    GPtrArray *column = add_column(columns, heading);

    for (unsigned i = 0; i < group->displays->len; i++) {
        const sicp_sheet_display *display = group->displays->pdata[i];

        g_ptr_array_add(column, audit_cell_text(display, sicp_sheet_find(display, setting)));
    }
}

static GPtrArray *display_columns(const page *sheet, const sicp_sheet_group *group)
{
    GPtrArray *columns = g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref);
    GPtrArray *labels = add_column(columns, g_strdup("Display"));
    GPtrArray *names = sheet->roster->has_names ? add_column(columns, g_strdup("Name")) : NULL;

    for (unsigned i = 0; i < group->displays->len; i++) {
        const sicp_sheet_display *display = group->displays->pdata[i];

        g_ptr_array_add(labels, g_strdup(audit_roster_label(sheet->roster, display)));
        if (names)
            g_ptr_array_add(names, g_strdup(display->name ? display->name : "-"));
    }
    for (size_t i = 0; i < AUDIT_IDENTITY_COUNT; i++) {
        const sicp_fact *setting = sicp_sheet_group_find(group, audit_identity[i].field);

        if (setting)
            add_setting_column(columns, group, setting, g_strdup(audit_identity[i].heading));
    }
    for (unsigned i = 0; i < group->settings->len; i++) {
        const sicp_fact *setting = group->settings->pdata[i];

        if (is_listed_by_display(group, setting) && !audit_is_identity(setting))
            add_setting_column(columns, group, setting, sicp_fact_title(setting));
    }
    return columns;
}

static size_t column_width(const GPtrArray *column)
{
    size_t width = 0;

    for (unsigned i = 0; i < column->len; i++)
        width = MAX(width, audit_width_of(column->pdata[i]));
    return width;
}

/* The first column, and those from `first` up to `end`. */
static void put_columns(page *sheet, const GPtrArray *columns, unsigned first, unsigned end)
{
    g_autoptr(GPtrArray) rows = g_ptr_array_new_with_free_func(g_free);
    const GPtrArray *labels = columns->pdata[0];

    for (unsigned row = 0; row < labels->len; row++) {
        char **cells = g_new0(char *, end - first + 2);

        cells[0] = labels->pdata[row];
        for (unsigned i = first; i < end; i++)
            cells[i - first + 1] = ((const GPtrArray *)columns->pdata[i])->pdata[row];
        g_ptr_array_add(rows, cells);
    }

    g_autofree const char **headings = g_ptr_array_steal_index(rows, 0);
    audit_put_char(sheet->out, '\n');
    audit_put_table(sheet->out, &sheet->terminal, headings, rows, UINT_MAX);
}

/* Columns that do not fit go in a further table. */
static void put_displays(page *sheet, const sicp_sheet_group *group)
{
    g_autoptr(GPtrArray) columns = display_columns(sheet, group);
    unsigned end = 1;

    do {
        size_t width = column_width(columns->pdata[0]);
        unsigned first = end;

        while (end < columns->len &&
               ((width += GAP + column_width(columns->pdata[end])) <= sheet->terminal.width || end == first))
            end++;
        put_columns(sheet, columns, first, end);
    } while (end < columns->len);
}

static void put_item(page *sheet, const char *text)
{
    audit_put(sheet->out, "  ");
    audit_put_wrapped(sheet->out, &sheet->terminal, 2, 6, text);
}

static void put_remarks(page *sheet, const char *heading, const GArray *remarks)
{
    if (remarks->len)
        audit_put_heading(sheet->out, &sheet->terminal, heading);
    for (unsigned i = 0; i < remarks->len; i++) {
        g_autofree char *line =
            audit_roster_absentee(sheet->roster, &g_array_index(remarks, sicp_display_remark, i));

        put_item(sheet, line);
    }
}

void audit_settings_as_text(audit_report *report, const audit_roster *roster)
{
    page sheet = {&report->out, audit_page_of(report->out.file), roster};
    g_autoptr(GPtrArray) oddities = audit_roster_oddities(roster, MOST_ODDITIES);
    g_autofree char *totals = audit_roster_totals(roster);
    g_autofree char *legend = audit_roster_legend(roster);

    audit_put_wrapped(sheet.out, &sheet.terminal, 0, 2, totals);
    for (unsigned i = 0; i < oddities->len; i++)
        put_item(&sheet, oddities->pdata[i]);
    put_remarks(&sheet, "Did not answer", roster->absentees);
    put_remarks(&sheet, "Notes", roster->remarks);
    for (unsigned i = 0; i < roster->sheet->groups->len; i++) {
        const sicp_sheet_group *group = roster->sheet->groups->pdata[i];
        g_autofree char *title = audit_roster_group_title(roster, group);
        g_autofree char *heading = g_strdup_printf("== %s ==", title);

        audit_put_heading(sheet.out, &sheet.terminal, heading);
        put_displays(&sheet, group);
        put_settings(&sheet, group);
    }
    if (legend) {
        audit_put_char(sheet.out, '\n');
        audit_put_wrapped(sheet.out, &sheet.terminal, 0, 0, legend);
    }
}
