/* --settings as a sheet to print and sign: a column for each display, and a row for each setting. */
#include "audit/html.h"
#include "audit/settings_report.h"
#include "audit/times.h"

enum {
    MOST_ODDITIES = 20,
    MOST_COLUMNS = 9, /* as many as an upright page holds */
};

/* Some of a group's displays, side by side. */
typedef struct {
    audit_output *out;
    const audit_roster *roster;
    const sicp_sheet_display *const *displays;
    unsigned count;
} grid;

static void put_row(const grid *table, const char *title, const sicp_fact *setting)
{
    g_autoptr(GPtrArray) values = g_ptr_array_new_with_free_func(g_free);
    bool is_known = false;
    bool is_same = table->count > 2;

    for (unsigned i = 0; i < table->count; i++) {
        const sicp_cell *cell = sicp_sheet_find(table->displays[i], setting);

        g_ptr_array_add(values, audit_cell_text(table->displays[i], cell));
        is_known = is_known || cell;
        is_same = is_same && cell && !cell->is_odd && g_str_equal(values->pdata[i], values->pdata[0]);
    }
    if (!is_known)
        return;
    audit_html(table->out, "<tr><th scope=\"row\">%s</th>", title);
    if (is_same)
        audit_html(table->out, "<td class=\"same\" colspan=\"%u\">%s <small>on all %u</small></td>",
                   table->count, (const char *)values->pdata[0], table->count);
    for (unsigned i = 0; i < table->count && !is_same; i++) {
        const sicp_cell *cell = sicp_sheet_find(table->displays[i], setting);

        audit_html(table->out, cell && cell->is_odd ? "<td class=\"odd\">%s</td>" : "<td>%s</td>",
                   (const char *)values->pdata[i]);
    }
    audit_put(table->out, "</tr>\n");
}

/* An address that is too wide for its column must not break inside a number. */
static void put_label(audit_output *out, const char *label)
{
    g_autofree char *escaped = g_markup_escape_text(label, -1);

    for (const char *at = escaped; *at; at++) {
        audit_put(out, strchr(".:", *at) ? "<wbr>" : "");
        audit_put_char(out, *at);
    }
}

/* A long report opens with a table of the displays, so the grids need not say again which is which. */
static bool has_inventory(const audit_roster *roster)
{
    return roster->sheet->groups->len > 1 || roster->sheet->count > MOST_COLUMNS;
}

static void put_grid(const grid *table, const sicp_sheet_group *group)
{
    audit_put(table->out, "<table class=\"sheet\"><colgroup><col></colgroup>\n<thead><tr><th>Display</th>");
    for (unsigned i = 0; i < table->count; i++) {
        const sicp_sheet_display *display = table->displays[i];

        audit_put(table->out, "<th scope=\"col\">");
        put_label(table->out, audit_roster_label(table->roster, display));
        if (display->name)
            audit_html(table->out, "<br><small>%s</small>", display->name);
        audit_put(table->out, "</th>");
    }
    audit_put(table->out, "</tr></thead>\n<tbody class=\"own\">\n");
    for (size_t i = 0; i < AUDIT_IDENTITY_COUNT && !has_inventory(table->roster); i++) {
        const sicp_fact *setting = sicp_sheet_group_find(group, audit_identity[i].field);

        if (setting)
            put_row(table, audit_identity[i].heading, setting);
    }
    audit_put(table->out, "</tbody><tbody>\n");
    for (unsigned i = 0; i < group->settings->len; i++) {
        g_autofree char *title = sicp_fact_title(group->settings->pdata[i]);

        if (!audit_is_identity(group->settings->pdata[i]))
            put_row(table, title, group->settings->pdata[i]);
    }
    audit_put(table->out, "</tbody></table>\n");
}

static void put_group(audit_output *out, const audit_roster *roster, const sicp_sheet_group *group)
{
    const sicp_sheet_display *const *displays = (const sicp_sheet_display *const *)group->displays->pdata;
    g_autofree char *title = audit_roster_group_title(roster, group);
    unsigned total = group->displays->len;
    unsigned grids = (total + MOST_COLUMNS - 1) / MOST_COLUMNS;
    unsigned each = (total + grids - 1) / grids;

    audit_html(out, "<h2>%s</h2>\n", title);
    for (unsigned first = 0; first < total; first += each)
        put_grid(&(grid){out, roster, displays + first, MIN(each, total - first)}, group);
}

static void put_remarks(audit_output *out, const audit_roster *roster, const char *heading,
                        const GArray *remarks)
{
    if (remarks->len)
        audit_html(out, "<h2>%s</h2>\n", heading);
    for (unsigned i = 0; i < remarks->len; i++) {
        g_autofree char *line =
            audit_roster_absentee(roster, &g_array_index(remarks, sicp_display_remark, i));

        audit_html(out, "<p>%s</p>\n", line);
    }
}

static const sicp_cell *find_identity(const sicp_sheet_display *display, unsigned field)
{
    for (const sicp_cell *cell = display->cells; cell < display->cells + display->count; cell++) {
        if (cell->value->field == field && audit_is_identity(cell->value))
            return cell;
    }
    return NULL;
}

/* For the first page: a row for each display, whatever its dialect. */
static void put_inventory(audit_output *out, const audit_roster *roster)
{
    const sicp_sheet *sheet = roster->sheet;

    audit_put(out, "<h2>Displays</h2>\n<table class=\"inventory\"><thead><tr><th>Display</th>");
    audit_put(out, roster->has_names ? "<th>Name</th>" : "");
    for (size_t i = 0; i < AUDIT_IDENTITY_COUNT; i++)
        audit_html(out, "<th>%s</th>", audit_identity[i].heading);
    audit_put(out, "</tr></thead>\n<tbody>\n");
    for (const sicp_sheet_display *display = sheet->displays; display < sheet->displays + sheet->count;
         display++) {
        g_autofree char *place = audit_roster_place(roster, display);

        audit_html(out, "<tr><td>%s</td>", place);
        if (roster->has_names)
            audit_html(out, "<td>%s</td>", display->name ? display->name : "-");
        for (size_t i = 0; i < AUDIT_IDENTITY_COUNT; i++) {
            const sicp_cell *cell = find_identity(display, audit_identity[i].field);
            g_autofree char *value = audit_cell_text(display, cell);

            audit_html(out, cell && cell->is_odd ? "<td class=\"odd\">%s</td>" : "<td>%s</td>", value);
        }
        audit_put(out, "</tr>\n");
    }
    audit_put(out, "</tbody></table>\n");
}

void audit_settings_as_html(audit_report *report, const audit_roster *roster)
{
    audit_output *out = &report->out;
    g_autoptr(GPtrArray) oddities = audit_roster_oddities(roster, MOST_ODDITIES);
    g_autofree char *totals = audit_roster_totals(roster);
    g_autofree char *legend = audit_roster_legend(roster);
    g_autofree char *span = audit_phrase_span(&report->counts);

    if (*span)
        audit_html(out, "<p class=\"quiet\">Recorded %s.</p>\n", span);
    audit_html(out, "<div class=\"verdict %s\"><p><b>%s</b></p>\n",
               oddities->len || roster->absentees->len || roster->remarks->len ? "warning" : "good", totals);
    for (unsigned i = 0; i < oddities->len; i++)
        audit_html(out, "<p>%s</p>\n", (const char *)oddities->pdata[i]);
    audit_put(out, "</div>\n");
    put_remarks(out, roster, "Did not answer", roster->absentees);
    put_remarks(out, roster, "Notes", roster->remarks);
    if (has_inventory(roster))
        put_inventory(out, roster);
    for (unsigned i = 0; i < roster->sheet->groups->len; i++)
        put_group(out, roster, roster->sheet->groups->pdata[i]);
    if (legend)
        audit_html(out, "<p class=\"quiet\">%s</p>\n", legend);
}
