/* The input's packets, with each summary and finding as a comment that any Wireshark shows. */
#include "audit/phrases.h"
#include "audit/times.h"
#include "sniffer/capture/notes.h"
#include "sniffer/capture/pcapng_format.h"
#include "sniffer/cli/coverage_text.h"
#include "sniffer/output/annotated_capture.h"

#include <errno.h>

typedef struct {
    sicp_annotated_capture *capture;
    GArray *ports;
    bool keeps_numbers; /* the input is one capture, whose packets stay in their order */
    uint64_t count;     /* of packets */
    uint64_t last_number;
} annotator;

static void *new_state(const audit_report *report)
{
    annotator *self = g_new(annotator, 1);

    *self = (annotator){sicp_annotated_capture_new(), sicp_cli_analysis_ports(report->options->analysis),
                        !audit_report_input(report, 1) &&
                            g_str_equal(audit_report_input(report, 0)->unit, "packet")};
    return self;
}

static void free_state(void *state)
{
    annotator *self = state;

    sicp_annotated_capture_free(self->capture);
    g_array_unref(self->ports);
    g_free(self);
}

/* Gives the record its packet number in the output, which the findings then quote. A count of drops is no
 * packet, so it takes the number of the packet beside it. */
static void renumber(annotator *self, sicp_record *record)
{
    bool is_before_packet = record->number != self->last_number;

    if (record->type == SICP_RECORD_DROP) {
        record->number = self->count + is_before_packet;
    } else {
        self->last_number = record->number;
        record->number = ++self->count;
    }
}

static void take_record(audit_report *report, sicp_record *record)
{
    annotator *self = report->state;
    unsigned input = sicp_record_input(record->number);

    if (record->type == SICP_RECORD_PORT) {
        g_array_append_vals(self->ports, &record->port, 1);
        return;
    }
    if (!self->keeps_numbers)
        renumber(self, record);
    sicp_annotated_capture_add(self->capture, record, input);
}

static void take_frame(audit_report *report, const sicp_frame *frame)
{
    const annotator *self = report->state;
    char display[SICP_TEXT_SIZE];
    char summary[SICP_TEXT_SIZE];
    g_autofree char *latency = frame->latency == SICP_NO_TIME ? NULL : audit_phrase_duration(frame->latency);
    g_autofree char *text = g_strdup_printf(SICP_PCAPNG_OWN_COMMENT ": %s%s%s, %s %s",
                                            sicp_frame_summary(frame, summary, sizeof summary),
                                            latency ? " after " : "", latency ? latency : "",
                                            frame->id < 0                                ? "on"
                                            : frame->direction == SICP_DIRECTION_REQUEST ? "to"
                                                                                         : "from",
                                            sicp_display_name(frame->display, display, sizeof display));

    sicp_annotated_capture_comment(self->capture, frame->record, text);
}

static void take_finding(audit_report *report, const sicp_finding *finding)
{
    const annotator *self = report->state;
    const sicp_finding_info *info = sicp_finding_info_at(finding->kind);
    char message[SICP_TEXT_SIZE];
    g_autofree char *text = g_strdup_printf(
        SICP_PCAPNG_OWN_COMMENT " %s %s, the %s's: %s", sicp_severity_name(info->severity), info->name,
        sicp_blame_name(finding->blame), sicp_finding_message(finding, message, sizeof message));

    sicp_annotated_capture_comment(self->capture, MAX(finding->record, 1), text);
}

/* Frees the sentences. */
static void add_sentences(GString *text, GPtrArray *sentences)
{
    for (unsigned i = 0; i < sentences->len; i++)
        g_string_append_printf(text, "%s\n", (const char *)sentences->pdata[i]);
    g_ptr_array_unref(sentences);
}

static void add_option(GString *text, const char *name, const char *value)
{
    if (value)
        g_string_append_printf(text, "Judged with %s %s.\n", name, value);
}

static char *describe_verdict(const audit_report *report, const sicp_coverage *left_out)
{
    const sicp_cli_analysis *analysis = report->options->analysis;
    g_autofree char *totals = audit_phrase_totals(report);
    g_autoptr(GString) text = g_string_new(NULL);

    g_string_printf(text, "%s: %s\n", audit_verdict_of(report).word, totals);
    for (unsigned i = 0; i < report->hints->len; i++)
        g_string_append_printf(text, "Hint: %s\n", ((const sicp_hint *)report->hints->pdata[i])->message);
    add_sentences(text, audit_phrase_unjudged_in_copy(report, left_out));
    add_sentences(text, audit_phrase_caveats(report));
    for (char **rule = analysis->dialects; rule && *rule; rule++)
        add_option(text, "--dialect", *rule);
    add_option(text, "--timeout", analysis->timeout);
    add_option(text, "--tolerance", analysis->tolerance);
    g_string_append(
        text,
        "Packet comments say what each frame means; Wireshark itself mistakes port 5000 for RSL.\n"
        "To see them all, right-click one and choose Apply as Column. To list the findings, filter on:\n"
        "frame.comment matches \"^" SICP_PCAPNG_OWN_COMMENT " (error|warning|note)\"");
    /* A file's name may be in any encoding. */
    return g_utf8_make_valid(text->str, -1);
}

static void end(audit_report *report)
{
    annotator *self = report->state;
    g_auto(sicp_coverage) left_out = {0};
    g_autoptr(GError) error = NULL;

    sicp_coverage_add_inputs(&left_out, report->source);

    g_autofree char *verdict = describe_verdict(report, &left_out);
    g_autofree char *notes = sicp_notes_of_section(self->ports, &left_out);
    if (!sicp_annotated_capture_write(self->capture, verdict, notes, report->out.file, &error)) {
        sicp_cli_message("%s", error->message);
        report->out.error = EIO;
    } else if (ferror(report->out.file)) {
        report->out.error = errno;
    }
}

const audit_format audit_pcapng_format = {
    .holder = "the capture",
    .is_binary = true,
    .new_state = new_state,
    .record = take_record,
    .frame = take_frame,
    .finding = take_finding,
    .end = end,
    .free_state = free_state,
};
