#include "audit/roster.h"

#include "common/explain/label.h"
#include "common/judge/display.h"

const struct audit_identity audit_identity[] = {{SICP_FIELD_MODEL, "Model"},
                                                {SICP_FIELD_SERIAL_CODE, "Serial number"},
                                                {SICP_FIELD_FIRMWARE, "Firmware"},
                                                {SICP_FIELD_HOURS, "Hours"}};

bool audit_is_identity(const sicp_fact *setting)
{
    for (size_t i = 0; i < AUDIT_IDENTITY_COUNT && !setting->item; i++) {
        if (setting->field == audit_identity[i].field)
            return true;
    }
    return false;
}

static bool shares_endpoint(const sicp_sheet_display *one, const sicp_sheet_display *other)
{
    return one->display->endpoint == other->display->endpoint;
}

/* The displays are in order of address. */
static bool needs_ports(const sicp_sheet *sheet)
{
    for (const sicp_sheet_display *each = sheet->displays + 1; each < sheet->displays + sheet->count;
         each++) {
        if (!shares_endpoint(each, each - 1) &&
            g_str_equal(sicp_display_host(each->display), sicp_display_host(each[-1].display)))
            return true;
    }
    return false;
}

static char *address_of(const audit_roster *roster, const sicp_sheet_display *shown)
{
    const sicp_display *display = shown->display;
    g_autofree char *address =
        sicp_address_text(sicp_display_host(display), roster->needs_ports ? sicp_display_port(display) : 0);

    return sicp_cli_printable(address);
}

static bool has_own_address(const sicp_sheet *sheet, const sicp_sheet_display *display)
{
    return sicp_display_port(display->display) &&
           !(display > sheet->displays && shares_endpoint(display, display - 1)) &&
           !(display + 1 < sheet->displays + sheet->count && shares_endpoint(display, display + 1));
}

/* Whether the group's displays share one address. Its title then gives the address, and their labels do not.
 */
static bool goes_by_ids(const sicp_sheet *sheet, const sicp_sheet_group *group)
{
    const sicp_sheet_display *first = group->displays->pdata[0];

    return shares_endpoint(first, group->displays->pdata[group->displays->len - 1]) &&
           !has_own_address(sheet, first);
}

static void label_group(audit_roster *roster, const sicp_sheet_group *group)
{
    for (unsigned i = 0; i < group->displays->len; i++) {
        const sicp_sheet_display *display = group->displays->pdata[i];
        g_autofree char *address = address_of(roster, display);
        int id = sicp_display_id(display->display);

        roster->labels->pdata[display - roster->sheet->displays] =
            goes_by_ids(roster->sheet, group)         ? g_strdup_printf("%d", id)
            : has_own_address(roster->sheet, display) ? g_steal_pointer(&address)
                                                      : g_strdup_printf("%s #%d", address, id);
    }
}

static bool is_listed(const GArray *remarks, const sicp_display *display)
{
    for (unsigned i = 0; i < remarks->len; i++) {
        const sicp_display_remark *listed = &g_array_index(remarks, sicp_display_remark, i);

        if (listed->is_absence && listed->port == sicp_display_port(display) &&
            g_str_equal(listed->host, sicp_display_host(display)) &&
            (listed->id == sicp_display_id(display) || listed->id < 0 || sicp_display_id(display) < 0))
            return true;
    }
    return false;
}

static const char *connection_failure(const audit_display *entry)
{
    for (GSList *each = entry->groups; each; each = each->next) {
        const audit_group *group = each->data;

        if (group->kind == SICP_FINDING_CONNECTION_REFUSED)
            return "connection refused";
        if (group->kind == SICP_FINDING_UNREACHABLE)
            return "unreachable";
    }
    return NULL;
}

static void add_absentee(GArray *absentees, const audit_report *report, const audit_display *entry,
                         const char *reason)
{
    const sicp_display *display = entry->display;
    const sicp_display_remark absentee = {(char *)sicp_display_host(display), sicp_display_port(display),
                                          sicp_display_id(display), (char *)reason, true};

    if (!is_listed(sicp_setting_table_remarks(report->table), display))
        g_array_append_val(absentees, absentee);
}

static GArray *pick_remarks(const audit_report *report, bool are_absences)
{
    const GArray *all = sicp_setting_table_remarks(report->table);
    GArray *picked = g_array_new(FALSE, FALSE, sizeof(sicp_display_remark));

    for (unsigned i = 0; i < all->len; i++) {
        const sicp_display_remark *each = &g_array_index(all, sicp_display_remark, i);

        g_array_append_vals(picked, each, each->is_absence == are_absences);
    }
    return picked;
}

static GArray *find_absentees(const audit_report *report)
{
    GArray *absentees = pick_remarks(report, true);
    const audit_tally *tally = &report->tally;

    for (unsigned i = 0; i < tally->displays->len; i++) {
        const audit_display *entry = tally->displays->pdata[i];

        if (!sicp_display_has_answered(entry->display))
            add_absentee(absentees, report, entry,
                         connection_failure(entry) ? connection_failure(entry) : "no reply");
    }
    for (unsigned i = 0; i < tally->addresses->len; i++) {
        const audit_display *entry = tally->addresses->pdata[i];

        if (sicp_display_id(entry->display) < 0 && !entry->display->endpoint->answering_count &&
            connection_failure(entry))
            add_absentee(absentees, report, entry, connection_failure(entry));
    }
    return absentees;
}

audit_roster *audit_roster_new(const audit_report *report)
{
    g_autoptr(GPtrArray) displays = g_ptr_array_new();
    audit_roster *roster = g_new0(audit_roster, 1);

    for (unsigned i = 0; i < report->tally.displays->len; i++) {
        const audit_display *entry = report->tally.displays->pdata[i];

        if (sicp_display_has_answered(entry->display) && sicp_display_candidates(entry->display))
            g_ptr_array_add(displays, (void *)entry->display);
    }
    roster->table = report->table;
    roster->sheet =
        sicp_sheet_new(report->table, (const sicp_display *const *)displays->pdata, displays->len);
    roster->needs_ports = needs_ports(roster->sheet);
    roster->labels = g_ptr_array_new_with_free_func(g_free);
    g_ptr_array_set_size(roster->labels, (int)displays->len);
    for (unsigned i = 0; i < roster->sheet->groups->len; i++)
        label_group(roster, roster->sheet->groups->pdata[i]);
    roster->absentees = find_absentees(report);
    roster->remarks = pick_remarks(report, false);
    for (unsigned i = 0; i < roster->sheet->count; i++)
        roster->has_names |= roster->sheet->displays[i].name != NULL;
    return roster;
}

void audit_roster_free(audit_roster *roster)
{
    sicp_sheet_free(roster->sheet);
    g_ptr_array_unref(roster->labels);
    g_array_unref(roster->absentees);
    g_array_unref(roster->remarks);
    g_free(roster);
}

const char *audit_roster_label(const audit_roster *roster, const sicp_sheet_display *display)
{
    return roster->labels->pdata[display - roster->sheet->displays];
}

char *audit_roster_place(const audit_roster *roster, const sicp_sheet_display *display)
{
    const sicp_sheet *sheet = roster->sheet;
    g_autofree char *address = address_of(roster, display);
    int id = sicp_display_id(display->display);

    return shares_endpoint(sheet->displays, sheet->displays + sheet->count - 1)
               ? g_strdup_printf("%d", id)
               : g_strdup_printf("%d at %s", id, address);
}

char *audit_roster_absentee(const audit_roster *roster, const sicp_display_remark *absentee)
{
    const char *name = sicp_setting_table_name(roster->table, absentee->host, absentee->port, absentee->id);
    g_autofree char *given = sicp_address_text(absentee->host, absentee->port);
    g_autofree char *address = sicp_cli_printable(given);
    GString *text = g_string_new(NULL);

    if (absentee->id >= 0)
        g_string_printf(text, "Display %d %s ", absentee->id, absentee->port ? "at" : "on");
    g_string_append(text, address);
    if (name)
        g_string_append_printf(text, " (%s)", name);
    g_string_append_printf(text, ": %s", absentee->text);
    return g_string_free(text, FALSE);
}

char *audit_roster_totals(const audit_roster *roster)
{
    const sicp_sheet *sheet = roster->sheet;
    GString *text = g_string_new(NULL);
    bool has_compared = false;

    for (unsigned i = 0; i < sheet->groups->len; i++)
        has_compared |= ((const sicp_sheet_group *)sheet->groups->pdata[i])->is_compared;
    g_string_printf(text, "%u display%s answered", sheet->count, sheet->count == 1 ? "" : "s");
    if (roster->absentees->len)
        g_string_append_printf(text, ", and %u did not", roster->absentees->len);
    if (sheet->odd_count)
        g_string_append_printf(text, ". %u %s", sheet->odd_count,
                               sheet->odd_count == 1 ? "setting is the odd one out"
                                                     : "settings are odd ones out");
    else if (has_compared)
        g_string_append(text, ". No setting is the odd one out");
    return g_string_free(g_string_append_c(text, '.'), FALSE);
}

char *audit_roster_group_title(const audit_roster *roster, const sicp_sheet_group *group)
{
    const sicp_sheet_display *first = group->displays->pdata[0];
    const sicp_catalog *catalog = sicp_display_catalog(first->display);
    sicp_dialect_set shared = sicp_catalog_all(catalog);
    bool is_proven = true;
    char buffer[SICP_TEXT_SIZE];
    sicp_text names = sicp_text_start(buffer, sizeof buffer);

    for (unsigned i = 0; i < group->displays->len; i++) {
        const sicp_display *each = ((const sicp_sheet_display *)group->displays->pdata[i])->display;
        shared &= sicp_display_candidates(each);
        is_proven &= sicp_display_proven_dialects(each) != 0;
    }
    if (is_proven)
        sicp_catalog_add_products(&names, catalog, shared, " or ");
    else
        sicp_text_add(
            &names, sicp_catalog_first(catalog, sicp_display_candidates(first->display))->framing->protocol);

    g_autofree char *known = goes_by_ids(roster->sheet, group) ? sicp_display_address(first->display) : NULL;
    g_autofree char *address = known ? sicp_cli_printable(known) : NULL;
    return g_strdup_printf("%u display%s (%s)%s%s", group->displays->len,
                           group->displays->len == 1 ? "" : "s", buffer, address ? ", at " : "",
                           address ? address : "");
}

char *audit_cell_text(const sicp_sheet_display *display, const sicp_cell *cell)
{
    sicp_fact_words words;

    if (!cell)
        return g_strdup("-");
    return g_strconcat(sicp_fact_describe(cell->value, sicp_display_candidates(display->display), &words),
                       cell->is_unconfirmed ? " ?" : "", cell->is_odd ? " *" : "", NULL);
}

static char *phrase_oddity(const audit_roster *roster, const sicp_sheet_display *display,
                           const sicp_cell *cell)
{
    sicp_dialect_set dialects = sicp_display_candidates(display->display);
    g_autofree char *place = audit_roster_place(roster, display);
    g_autofree char *name = display->name ? g_strdup_printf(" (%s)", display->name) : g_strdup("");
    g_autofree char *setting = sicp_fact_title(cell->value);
    sicp_fact_words own;
    sicp_fact_words usual;

    return g_strdup_printf("Display %s%s: %s is %s%s, where %u others have %s.", place, name, setting,
                           sicp_fact_describe(cell->value, dialects, &own),
                           cell->is_unconfirmed ? " (unconfirmed)" : "", cell->usual_count,
                           sicp_fact_describe(cell->usual, dialects, &usual));
}

GPtrArray *audit_roster_oddities(const audit_roster *roster, unsigned most)
{
    const sicp_sheet *sheet = roster->sheet;
    GPtrArray *sentences = g_ptr_array_new_with_free_func(g_free);

    for (const sicp_sheet_display *display = sheet->displays; display < sheet->displays + sheet->count;
         display++) {
        for (unsigned i = 0; i < display->count && sentences->len < most; i++) {
            if (display->cells[i].is_odd)
                g_ptr_array_add(sentences, phrase_oddity(roster, display, &display->cells[i]));
        }
    }
    if (sheet->odd_count > most)
        g_ptr_array_add(sentences, g_strdup_printf("And %u more, marked below.", sheet->odd_count - most));
    return sentences;
}

char *audit_roster_legend(const audit_roster *roster)
{
    const sicp_sheet *sheet = roster->sheet;
    bool has_unconfirmed = false;

    for (const sicp_sheet_display *display = sheet->displays; display < sheet->displays + sheet->count;
         display++) {
        for (unsigned i = 0; i < display->count; i++)
            has_unconfirmed |= display->cells[i].is_unconfirmed;
    }
    if (!sheet->odd_count && !has_unconfirmed)
        return NULL;
    return g_strconcat(
        sheet->odd_count ? "* marks the odd one out." : "", sheet->odd_count && has_unconfirmed ? " " : "",
        has_unconfirmed ? "? marks a value that no report has confirmed since a broadcast, a step or "
                          "an unanswered Set."
                        : "",
        NULL);
}
