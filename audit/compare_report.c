/* In text and HTML, a difference that several displays share is said once. The JSON keys and CSV columns are
 * a public interface. */
#include "audit/compare_report.h"

#include "audit/html.h"
#include "audit/phrases.h"
#include "audit/rows.h"
#include "audit/terminal.h"
#include "audit/times.h"
#include "audit/wall.h"
#include "common/explain/label.h"
#include "common/judge/display.h"

enum {
    MOST_NAMED = 12 /* displays, for one difference */
};

static const struct {
    const char *what;
    const char *heading;
} kinds[AUDIT_DIFFERENCE_KINDS] = {
    [AUDIT_DIFFERS_IN_DISPLAY] = {"display", "Displays"},
    [AUDIT_DIFFERS_IN_SETTING] = {"setting", "Settings"},
    [AUDIT_DIFFERS_IN_FINDING] = {"finding", "Findings"},
    [AUDIT_DIFFERS_IN_LATENCY] = {"latency", "Latency"},
    [AUDIT_DIFFERS_IN_COMMAND] = {"command", "Commands"},
};

/* NULL if that input lacks the display. */
static const char *presence_of(const audit_difference *difference, size_t side)
{
    const sicp_display *display = difference->displays[side];

    return !display ? NULL : sicp_display_has_answered(display) ? "answered" : "no reply";
}

static void put_side(audit_rows *rows, const audit_difference *difference, size_t side)
{
    const char *key = side == AUDIT_OLD ? "old" : "new";
    int64_t amount = difference->amounts[side];

    if (difference->kind == AUDIT_DIFFERS_IN_DISPLAY)
        audit_row_text(rows, key, presence_of(difference, side));
    else if (difference->kind == AUDIT_DIFFERS_IN_SETTING)
        audit_row_value(rows, key, difference->values[side],
                        sicp_display_candidates(difference->displays[side]));
    else if (difference->kind == AUDIT_DIFFERS_IN_LATENCY)
        audit_row_milliseconds(rows, key, amount);
    else if (difference->kind == AUDIT_DIFFERS_IN_COMMAND)
        audit_row_text(rows, key, amount ? "sent" : NULL);
    else if (amount)
        audit_row_number(rows, key, amount);
}

static void put_rows(audit_output *out, bool is_csv, const audit_differences *differences)
{
    static const char *const columns[] = {
        AUDIT_DISPLAY_COLUMNS, "what", "setting", "item", "finding", "command", "old", "new", NULL};
    audit_rows rows = audit_rows_start(out, is_csv ? columns : NULL);

    for (unsigned i = 0; i < differences->list->len; i++) {
        const audit_difference *difference = &g_array_index(differences->list, audit_difference, i);
        const sicp_display *display = difference->entry->display;

        audit_row_begin(&rows, "difference");
        audit_row_display(&rows, sicp_display_host(display), sicp_display_port(display),
                          sicp_display_id(display), difference->name);
        audit_row_text(&rows, "what", kinds[difference->kind].what);
        if (difference->kind == AUDIT_DIFFERS_IN_SETTING)
            audit_row_setting(&rows, difference->values[AUDIT_NEW]);
        audit_row_text(&rows, kinds[difference->kind].what, difference->subject);
        put_side(&rows, difference, AUDIT_OLD);
        put_side(&rows, difference, AUDIT_NEW);
        audit_row_end(&rows);
    }
}

/* One difference in words, and the displays that have it. */
typedef struct {
    audit_difference_kind kind;
    char *subject;
    char *sides[2];
    GPtrArray *differences;
} line;

static void free_line(gpointer data)
{
    line *self = data;

    g_free(self->subject);
    g_free(self->sides[AUDIT_OLD]);
    g_free(self->sides[AUDIT_NEW]);
    g_ptr_array_unref(self->differences);
    g_free(self);
}

static char *phrase_side(const audit_difference *difference, size_t side)
{
    sicp_fact_words words;

    switch (difference->kind) {
    case AUDIT_DIFFERS_IN_DISPLAY:
        return g_strdup(presence_of(difference, side) ? presence_of(difference, side) : "not seen");
    case AUDIT_DIFFERS_IN_SETTING:
        return g_strdup(sicp_fact_describe(difference->values[side],
                                           sicp_display_candidates(difference->displays[side]), &words));
    case AUDIT_DIFFERS_IN_LATENCY:
        return audit_phrase_duration(difference->amounts[side]);
    case AUDIT_DIFFERS_IN_FINDING:
        return g_strdup(difference->amounts[side] ? "found" : "not found");
    default:
        return g_strdup(difference->amounts[side] ? "sent" : "not sent");
    }
}

static char *phrase_subject(const audit_difference *difference)
{
    if (difference->kind == AUDIT_DIFFERS_IN_SETTING)
        return sicp_fact_title(difference->values[AUDIT_NEW]);
    return g_strdup(difference->subject                            ? difference->subject
                    : difference->kind == AUDIT_DIFFERS_IN_LATENCY ? "Median time to reply"
                                                                   : "Display");
}

static GPtrArray *gather_lines(const audit_differences *differences)
{
    GPtrArray *lines = g_ptr_array_new_with_free_func(free_line);
    g_autoptr(GHashTable) by_words = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);

    for (unsigned i = 0; i < differences->list->len; i++) {
        const audit_difference *difference = &g_array_index(differences->list, audit_difference, i);
        line *added = g_new(line, 1);

        *added = (line){difference->kind,
                        phrase_subject(difference),
                        {phrase_side(difference, AUDIT_OLD), phrase_side(difference, AUDIT_NEW)},
                        g_ptr_array_new()};

        g_autofree char *words =
            g_strjoin("\n", added->subject, added->sides[AUDIT_OLD], added->sides[AUDIT_NEW], NULL);
        line *same = g_hash_table_lookup(by_words, words);
        if (same) {
            free_line(added);
        } else {
            g_hash_table_insert(by_words, g_steal_pointer(&words), same = added);
            g_ptr_array_add(lines, added);
        }
        g_ptr_array_add(same->differences, (void *)difference);
    }
    return lines;
}

/* "Displays 1 to 3 and 5 at 192.0.2.20:5000; Display 1 at 192.0.2.11:5000 (Lobby)" */
static char *name_displays(const line *self)
{
    g_autoptr(GPtrArray) unnamed = g_ptr_array_new();
    g_autoptr(GString) text = g_string_new(NULL);
    char label[SICP_TEXT_SIZE];
    unsigned others = 0;

    for (unsigned i = 0; i < self->differences->len; i++) {
        const audit_difference *each = self->differences->pdata[i];

        if (!each->name && sicp_display_is_single(each->entry->display)) {
            g_ptr_array_add(unnamed, (void *)each->entry);
        } else if (++others <= MOST_NAMED) {
            g_string_append_printf(text, "; %s",
                                   sicp_display_label(each->entry->display, label, sizeof label));
            if (each->name)
                g_string_append_printf(text, " (%s)", each->name);
        }
    }
    if (others > MOST_NAMED)
        g_string_append_printf(text, "; and %u more", others - MOST_NAMED);
    if (!unnamed->len)
        return sicp_cli_printable(text->str + strlen("; "));

    g_autofree char *places = audit_phrase_displays(unnamed);
    g_autofree char *all = g_strconcat(unnamed->len > 1 ? "Displays " : "Display ", places, text->str, NULL);
    return sicp_cli_printable(all);
}

static char *phrase_totals(const audit_differences *differences)
{
    unsigned count = differences->list->len;
    g_autofree char *lead =
        count ? g_strdup_printf("%u difference%s", count, count == 1 ? "" : "s") : g_strdup("No differences");

    return g_strdup_printf("%s. %u display%s answered in both inputs, with %u setting%s known in both.", lead,
                           differences->displays, differences->displays == 1 ? "" : "s",
                           differences->settings, differences->settings == 1 ? "" : "s");
}

static GPtrArray *closing_sentences(const audit_report *const reports[2])
{
    GPtrArray *sentences = g_ptr_array_new_with_free_func(g_free);

    for (size_t side = 0; side < 2; side++) {
        g_autoptr(GPtrArray) own = audit_phrase_closing(reports[side]);

        g_ptr_array_add(own, NULL);

        g_autofree char *joined = g_strjoinv(" ", (char **)own->pdata);
        g_ptr_array_add(sentences, g_strconcat(side == AUDIT_OLD ? "Old: " : "New: ", joined, NULL));
    }
    return sentences;
}

static void put_text(audit_output *out, const audit_report *const reports[2],
                     const audit_differences *differences)
{
    const audit_terminal page = audit_page_of(out->file);
    g_autoptr(GPtrArray) lines = gather_lines(differences);
    g_autoptr(GPtrArray) closing = closing_sentences(reports);
    g_autofree char *totals = phrase_totals(differences);

    audit_put_wrapped(out, &page, 0, 2, totals);
    for (unsigned i = 0; i < lines->len; i++) {
        const line *self = lines->pdata[i];
        g_autofree char *displays = name_displays(self);
        g_autofree char *text =
            self->kind == AUDIT_DIFFERS_IN_DISPLAY
                ? g_strdup_printf("  %s: %s -> %s", displays, self->sides[AUDIT_OLD], self->sides[AUDIT_NEW])
                : g_strdup_printf("  %s: %s: %s -> %s", displays, self->subject, self->sides[AUDIT_OLD],
                                  self->sides[AUDIT_NEW]);

        if (!i || self->kind != ((const line *)lines->pdata[i - 1])->kind)
            audit_put_heading(out, &page, kinds[self->kind].heading);
        audit_put_wrapped(out, &page, 0, 6, text);
    }
    audit_put_char(out, '\n');
    for (unsigned i = 0; i < closing->len; i++)
        audit_put_wrapped(out, &page, 0, 5, closing->pdata[i]);
}

static void put_html(audit_output *out, const audit_report *const reports[2],
                     const audit_differences *differences)
{
    g_autoptr(GPtrArray) lines = gather_lines(differences);
    g_autoptr(GPtrArray) closing = closing_sentences(reports);
    g_autofree char *totals = phrase_totals(differences);
    g_autofree char *old = audit_html_input_name(reports[AUDIT_OLD]);
    g_autofree char *new = audit_html_input_name(reports[AUDIT_NEW]);
    g_autofree char *title = g_strdup_printf("What differs from %s to %s", old, new);

    audit_html_head(out, title);
    audit_html(out, "<div class=\"verdict %s\"><p><b>%s</b></p></div>\n", lines->len ? "warning" : "good",
               totals);
    for (unsigned i = 0; i < lines->len; i++) {
        const line *self = lines->pdata[i];
        g_autofree char *displays = name_displays(self);

        if (!i || self->kind != ((const line *)lines->pdata[i - 1])->kind)
            audit_html(out,
                       "<h2>%s</h2>\n<table "
                       "class=\"differences\">\n<thead><tr><th>Where</th><th>What</th><th>Old</th>"
                       "<th>New</th></tr></thead>\n",
                       kinds[self->kind].heading);
        audit_html(out, "<tr><td>%s</td><td>%s</td><td>%s</td><td><b>%s</b></td></tr>\n", displays,
                   self->subject, self->sides[AUDIT_OLD], self->sides[AUDIT_NEW]);
        if (i + 1 == lines->len || self->kind != ((const line *)lines->pdata[i + 1])->kind)
            audit_put(out, "</table>\n");
    }
    audit_html_foot(out, closing);
}

void audit_compare_report(audit_output *out, audit_notation notation, const audit_report *const reports[2],
                          const audit_differences *differences)
{
    if (notation == AUDIT_AS_TEXT || notation == AUDIT_AS_HTML) {
        (notation == AUDIT_AS_TEXT ? put_text : put_html)(out, reports, differences);
        return;
    }
    put_rows(out, notation == AUDIT_AS_CSV, differences);
    for (size_t side = 0; side < 2; side++) {
        g_autoptr(GPtrArray) unjudged = audit_phrase_unjudged(reports[side]);

        for (unsigned i = 0; i < unjudged->len; i++)
            sicp_cli_message("warning: in %s: %s", audit_report_input(reports[side], 0)->name,
                             (const char *)unjudged->pdata[i]);
    }
}
