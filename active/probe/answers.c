#include "active/probe/answers.h"

#include "active/probe/spelling.h"
#include "audit/json.h"
#include "audit/terminal.h"
#include "audit/times.h"
#include "common/explain/summary.h"

enum {
    INDENT = 2
};

static void put_frame(const sicp_frame *frame, bool as_jsonl, audit_output *out)
{
    bool is_reply = frame->wire == SICP_WIRE_DISPLAY;
    char summary[SICP_TEXT_SIZE];

    sicp_frame_summary(frame, summary, sizeof summary);
    if (as_jsonl) {
        g_autofree char *hex = probe_spell(probe_spelling_find(NULL, NULL), frame->bytes, frame->length);

        audit_json_text(out, is_reply ? "reply" : "request", summary);
        audit_json_text(out, is_reply ? "reply_bytes" : "request_bytes", hex);
        return;
    }
    audit_printf(out, "%c %s", is_reply ? '<' : '>', summary);
    if (frame->latency != SICP_NO_TIME) {
        g_autofree char *latency = audit_phrase_duration(frame->latency);

        audit_printf(out, "  (after %s)", latency);
    }

    char bytes[3 * SICP_MAX_FRAME];
    sicp_text text = sicp_text_start(bytes, sizeof bytes);
    sicp_summary_add_bytes(&text, frame, 0, frame->length);
    audit_printf(out, "\n  %s\n", bytes);
}

static void put_finding(const probe_finding *finding, bool as_jsonl, audit_output *out)
{
    const sicp_finding_info *info = sicp_finding_info_at(finding->kind);
    audit_terminal terminal = audit_terminal_of(out->file);

    if (as_jsonl) {
        audit_put(out, "{\"type\":\"finding\"");
        audit_json_text(out, "finding", info->name);
        audit_json_text(out, "severity", sicp_severity_name(info->severity));
        audit_json_text(out, "blame", sicp_blame_name(finding->blame));
        audit_json_text(out, "message", finding->message);
        audit_put(out, "}\n");
        return;
    }
    audit_put_styled(out, &terminal, (audit_style)info->severity, info->name);
    audit_put(out, ": ");
    audit_put_wrapped(out, &terminal, strlen(info->name) + 2, INDENT, finding->message);
}

static void put_exchange(const probe_errand *errand, bool as_jsonl, audit_output *out)
{
    const probe_exchange *exchange = &errand->exchange;

    if (as_jsonl) {
        audit_printf(out, "{\"type\":\"exchange\",\"accepted\":%s",
                     probe_is_acceptance(exchange->reply) ? "true" : "false");
        if (errand->command.id >= 0)
            audit_json_count(out, "id", (unsigned)errand->command.id);
    }
    put_frame(exchange->request, as_jsonl, out);
    if (exchange->reply)
        put_frame(exchange->reply, as_jsonl, out);
    if (as_jsonl)
        audit_put(out, "}\n");
    else if (!exchange->reply)
        audit_put(out, exchange->request->awaits_reply
                           ? "No answer.\n"
                           : "No answer, and none is due, so it is not known whether any display obeyed.\n");
}

static bool has_several_ids(const GArray *errands)
{
    for (unsigned i = 1; i < errands->len; i++) {
        if (g_array_index(errands, probe_errand, i).command.id !=
            g_array_index(errands, probe_errand, 0).command.id)
            return true;
    }
    return false;
}

void probe_put_answers(const probe_sender *sender, const GArray *findings, bool as_jsonl, audit_output *out)
{
    bool names_ids = !as_jsonl && has_several_ids(sender->errands);
    const char *gap = "";

    for (unsigned i = 0; i < sender->errands->len; i++) {
        const probe_errand *errand = &g_array_index(sender->errands, probe_errand, i);

        if (!errand->exchange.request)
            continue;
        audit_put(out, gap);
        gap = as_jsonl ? "" : "\n";
        if (names_ids && errand->command.id >= 0)
            audit_printf(out, "ID %d\n", errand->command.id);
        put_exchange(errand, as_jsonl, out);
        for (unsigned each = 0; each < findings->len; each++) {
            const probe_finding *finding = &g_array_index(findings, probe_finding, each);
            /* One that is about no frame comes last. */
            uint64_t frame = finding->frame ? finding->frame : UINT64_MAX;

            if (frame >= errand->exchange.request->number && frame <= errand->last_frame)
                put_finding(finding, as_jsonl, out);
        }
    }
}
