#include "audit/change_log.h"

#include "audit/times.h"
#include "common/explain/label.h"
#include "common/judge/display.h"

#include <inttypes.h>

static void free_change(gpointer data)
{
    sicp_setting_change_clear(data);
    g_free(data);
}

void audit_change_log_init(audit_change_log *log)
{
    *log = (audit_change_log){G_QUEUE_INIT, g_hash_table_new(g_str_hash, g_str_equal)};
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

void audit_change_log_add(audit_change_log *log, const sicp_setting_change *change)
{
    const sicp_setting_change kept = sicp_setting_change_keep(change);
    GList *before = log->waiting.tail;

    while (before && ((const sicp_setting_change *)before->data)->time > change->time)
        before = before->prev;
    g_queue_insert_after(&log->waiting, before, g_memdup2(&kept, sizeof kept));
    for (; before && ((const sicp_setting_change *)before->data)->time == change->time &&
           change->how == SICP_HOW_BROADCAST;
         before = before->prev) {
        if (sicp_setting_change_confirms(change, before->data)) {
            free_change(before->data);
            g_queue_delete_link(&log->waiting, before);
            break;
        }
    }
    log->count += !change->is_broadcast;
    log->unexplained += change->how == SICP_HOW_REPORT;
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

char *audit_change_log_label(const audit_change_log *log, const audit_report *report,
                             const sicp_display *display, bool is_broadcast)
{
    const char *host = sicp_display_host(display);
    const char *name = is_broadcast ? NULL
                                    : sicp_setting_table_name(report->table, host, sicp_display_port(display),
                                                              sicp_display_id(display));
    g_autofree char *address = sicp_display_address(display);
    g_autofree char *shown = address ? sicp_cli_printable(log->needs_ports ? address : host) : NULL;
    GString *label = g_string_new(shown);

    g_string_append(label, shown ? "/" : "");
    if (is_broadcast)
        g_string_append(label, "all");
    else
        g_string_append_printf(label, "%d", sicp_display_id(display));
    if (name)
        g_string_append_printf(label, " (%s)", name);
    return g_string_free(label, FALSE);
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
