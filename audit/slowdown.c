#include "audit/slowdown.h"

#include "audit/times.h"
#include "common/explain/hint.h"
#include "common/explain/label.h"
#include "common/judge/display.h"

enum {
    MOST_NAMED = 5
};

static sicp_hint *new_hint(const sicp_display *display, sicp_time first, sicp_time latest)
{
    sicp_hint *hint = g_new(sicp_hint, 1);
    char label[SICP_TEXT_SIZE];
    g_autofree char *name = sicp_cli_printable(sicp_display_label(display, label, sizeof label));
    g_autofree char *before = audit_phrase_duration(first);
    g_autofree char *after = audit_phrase_duration(latest);

    *hint = (sicp_hint){
        "slower", sicp_endpoint_name(display->endpoint),
        g_strdup_printf("%s has become slower: its latency grew from about %s at first to about %s "
                        "at the end.",
                        name, before, after)};
    return hint;
}

void audit_add_slowdown_hints(const audit_tally *tally, GPtrArray *hints)
{
    unsigned count = 0;

    for (unsigned i = 0; i < tally->displays->len; i++) {
        const audit_display *entry = tally->displays->pdata[i];
        sicp_time first;
        sicp_time latest;

        if (audit_latency_has_grown(&entry->latency, &first, &latest) && ++count <= MOST_NAMED)
            g_ptr_array_add(hints, new_hint(entry->display, first, latest));
    }
    if (count > MOST_NAMED) {
        sicp_hint *last = hints->pdata[hints->len - 1];
        g_autofree char *message = last->message;

        last->message =
            g_strdup_printf("%s Other displays that became slower: %u.", message, count - MOST_NAMED);
    }
}
