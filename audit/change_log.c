#include "audit/change_log.h"

#include "audit/times.h"
#include "common/explain/label.h"
#include "common/judge/display.h"

#include <inttypes.h>

static void free_change(gpointer data)
{
    audit_change *row = data;

    sicp_setting_change_clear(&row->change);

    g_free(row);
}

void audit_change_log_init(audit_change_log *log, bool joins_alike)
{
    *log = (audit_change_log){G_QUEUE_INIT, joins_alike, g_hash_table_new(g_str_hash, g_str_equal)};
}

void audit_change_log_clear(audit_change_log *log)
{
    g_queue_clear_full(&log->waiting, free_change);
    g_hash_table_unref(log->ports);
}

void audit_change_log_note_display(audit_change_log *log, const sicp_display *display)
{
    if (sicp_display_index(display) < log->displays_seen)
        return;
    log->displays_seen = sicp_display_index(display) + 1;

    const sicp_display *first = g_hash_table_lookup(log->ports, sicp_display_host(display));
    if (first)
        log->needs_ports |= sicp_display_port(first) != sicp_display_port(display);
    else
        g_hash_table_insert(log->ports, (void *)sicp_display_host(display), (void *)display);
}

static char *text_of(const sicp_setting_change *change)
{
    return sicp_setting_change_text(change, sicp_display_candidates(change->display));
}

/* Whether the row is of the same broadcast, reads the same, and ends at the monitor ID before. A display with
 * a name keeps its own row. */
static bool continues_row(const audit_report *report, const audit_change *row,
                          const sicp_setting_change *other)
{
    const sicp_setting_change *one = &row->change;

    if (sicp_display_id(one->display) + row->more_ids + 1 != sicp_display_id(other->display) ||
        one->how != other->how || one->is_broadcast || other->is_broadcast || one->record != other->record ||
        one->display->endpoint != other->display->endpoint || audit_name_of(report, one->display) ||
        audit_name_of(report, other->display))
        return false;

    g_autofree char *own = text_of(one);
    g_autofree char *others = text_of(other);
    return g_str_equal(own, others);
}

static const sicp_setting_change *change_at(const GList *link)
{
    return &((const audit_change *)link->data)->change;
}

void audit_change_log_add(audit_change_log *log, const audit_report *report,
                          const sicp_setting_change *change)
{
    GList *before = log->waiting.tail;

    log->count += !change->is_broadcast;
    log->unexplained += change->how == SICP_HOW_REPORT;
    while (before && change_at(before)->time > change->time)
        before = before->prev;

    /* The first display to confirm a broadcast replaces the broadcast's own row. Others join that display's.
     */
    GList *confirmed = NULL;
    for (GList *each = before;
         change->how == SICP_HOW_BROADCAST && !confirmed && each && change_at(each)->time == change->time;
         each = each->prev) {
        if (log->joins_alike && continues_row(report, each->data, change)) {
            ((audit_change *)each->data)->more_ids++;
            return;
        }
        confirmed = sicp_setting_change_confirms(change, change_at(each)) ? each : NULL;
    }

    const audit_change row = {sicp_setting_change_keep(change)};
    g_queue_insert_after(&log->waiting, before, g_memdup2(&row, sizeof row));
    if (confirmed) {
        free_change(confirmed->data);
        g_queue_delete_link(&log->waiting, confirmed);
    }
}

void audit_change_log_drain(audit_change_log *log, unsigned kept, audit_report *report,
                            audit_change_writer *write)
{
    while (log->waiting.length > kept) {
        if (write)
            write(report, g_queue_peek_head(&log->waiting));
        free_change(g_queue_pop_head(&log->waiting));
    }
}

char *audit_change_log_label(const audit_change_log *log, const audit_report *report, const audit_change *row)
{
    const sicp_display *display = row->change.display;
    const char *name = audit_name_of(report, display);
    g_autofree char *address = sicp_display_address(display);
    g_autofree char *shown =
        address ? sicp_cli_printable(log->needs_ports ? address : sicp_display_host(display)) : NULL;
    GString *label = g_string_new(shown);

    if (row->change.is_broadcast)
        return g_string_free(g_string_append(label, shown ? " all" : "all"), FALSE);
    g_string_append_printf(label, "%s%d", shown ? " #" : "", sicp_display_id(display));
    if (row->more_ids)
        g_string_append_printf(label, "-%d", sicp_display_id(display) + row->more_ids);
    if (name)
        g_string_append_printf(label, " (%s)", name);
    return g_string_free(label, FALSE);
}

audit_change_cells audit_change_cells_of(const audit_change_log *log, const audit_report *report,
                                         const audit_change *row)
{
    const sicp_setting_change *change = &row->change;

    return (audit_change_cells){change->time == SICP_NO_TIME
                                    ? audit_phrase_place(report, change->record, change->time)
                                    : audit_phrase_moment(report, change->time),
                                audit_change_log_label(log, report, row), text_of(change),
                                sicp_setting_change_author(change), audit_change_remark(report, change)};
}

void audit_change_cells_clear(audit_change_cells *cells)
{
    g_free(cells->when);
    g_free(cells->display);
    g_free(cells->change);
    g_free(cells->author);
    g_free(cells->remark);
}

char *audit_change_log_totals(const audit_change_log *log)
{
    if (!log->count)
        return g_strdup("No display was seen to change a setting.");
    if (log->count == 1)
        return g_strdup(log->unexplained ? "1 change, which no command explains."
                                         : "1 change, made by a command.");
    if (!log->unexplained)
        return g_strdup_printf("%" PRIu64 " changes, each made by a command.", log->count);
    return g_strdup_printf("%" PRIu64 " changes. No command explains %" PRIu64 " of them.", log->count,
                           log->unexplained);
}

char *audit_change_remark(const audit_report *report, const sicp_setting_change *change)
{
    g_autofree char *last_known = audit_phrase_moment(report, change->last_known);

    return sicp_setting_change_remark(change, sicp_display_candidates(change->display), last_known);
}
