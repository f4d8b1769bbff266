/* JSON Lines: every frame, every finding, and last a summary. The keys are an interface. */

#include "audit/json.h"
#include "audit/report.h"
#include "common/dialect/catalog.h"
#include "sniffer/cli/dialect_files.h"

static void put_dialects(audit_output *out, const sicp_catalog *catalog, sicp_dialect_set dialects)
{
    char before = '[';

    if (!dialects)
        return;
    audit_json_key(out, "dialects");
    for (; dialects; before = ',') {
        audit_put_char(out, before);
        audit_json_string(out, sicp_catalog_dialect_name(catalog, sicp_dialects_take(&dialects)));
    }
    audit_put_char(out, ']');
}

static void put_time(audit_output *out, const char *key, sicp_time time)
{
    if (time != SICP_NO_TIME) {
        audit_json_key(out, key);
        audit_put_seconds(out, time);
    }
}

/* "packet" or "line", and "input" if there are several. */
static void put_place(audit_report *report, uint64_t record)
{
    const sicp_input_info *input = audit_report_input(report, sicp_record_input(record));

    audit_json_count(&report->out, input->unit, sicp_record_place(record));
    if (audit_report_input(report, 1)) {
        g_autofree char *name = g_utf8_make_valid(input->name, -1);

        audit_json_text(&report->out, "input", name);
    }
}

typedef struct {
    audit_output *out;
    const sicp_field_info *previous;
} field_writer;

static void put_field(const sicp_field *field, void *user)
{
    field_writer *writer = user;

    /* A key must not repeat. Only unnamed data can, and "bytes" has all of that. */
    if (field->info->is_framing || field->info == writer->previous)
        return;
    audit_put(writer->out, writer->previous ? "," : ",\"fields\":{");
    audit_json_string(writer->out, field->info->name);
    audit_put_char(writer->out, ':');
    if (field->is_plain && field->info->type == SICP_TYPE_NUMBER) {
        int64_t number = (int32_t)field->value;

        audit_put(writer->out, number < 0 ? "-" : "");
        audit_put_number(writer->out, (uint64_t)ABS(number));
    } else {
        audit_json_string(writer->out, field->text);
    }
    writer->previous = field->info;
}

static void put_fields(audit_output *out, const sicp_frame *frame)
{
    field_writer writer = {out, NULL};

    if (frame->kind != SICP_KIND_JUNK)
        sicp_frame_foreach_field(frame, put_field, &writer);
    if (writer.previous)
        audit_put_char(out, '}');
}

static void put_bytes(audit_output *out, const sicp_frame *frame)
{
    static const char digits[] = "0123456789abcdef";

    audit_put(out, ",\"bytes\":\"");
    for (size_t i = 0; i < frame->length; i++) {
        audit_put_char(out, digits[frame->bytes[i] >> 4]);
        audit_put_char(out, digits[frame->bytes[i] & 0x0F]);
    }
    audit_put_char(out, '"');
}

static void put_frame(audit_report *report, const sicp_frame *frame)
{
    audit_output *out = &report->out;
    char summary[SICP_TEXT_SIZE];

    audit_put(out, "{\"type\":\"frame\"");
    audit_json_count(out, "n", frame->number);
    put_time(out, "time", frame->time);
    audit_json_text(out, "link", frame->link);
    if (sicp_direction_name(frame->direction))
        audit_json_text(out, "direction", sicp_direction_name(frame->direction));
    if (frame->id >= 0)
        audit_json_count(out, "id", (uint64_t)frame->id);
    audit_json_text(out, "kind", sicp_kind_name(frame->kind));
    if (frame->code >= 0)
        audit_json_count(out, "code", (uint64_t)frame->code);
    put_dialects(out, frame->catalog, frame->candidates);
    audit_json_text(out, "summary", sicp_frame_summary(frame, summary, sizeof summary));
    put_fields(out, frame);
    put_bytes(out, frame);
    if (frame->request)
        audit_json_count(out, "request", frame->request);
    if (frame->latency != SICP_NO_TIME) {
        audit_json_key(out, "latency_ms");
        audit_put_milliseconds(out, frame->latency);
    }
    put_place(report, frame->record);
    audit_put(out, "}\n");
}

static void put_finding(audit_report *report, const sicp_finding *finding)
{
    const sicp_finding_info *info = sicp_finding_info_at(finding->kind);
    audit_output *out = &report->out;
    int id = sicp_display_id(finding->display);
    char message[SICP_TEXT_SIZE];

    audit_put(out, "{\"type\":\"finding\"");
    audit_json_text(out, "finding", info->name);
    audit_json_text(out, "severity", sicp_severity_name(info->severity));
    audit_json_text(out, "blame", sicp_blame_name(finding->blame));
    if (finding->frame)
        audit_json_count(out, "frame", finding->frame->number);
    audit_json_text(out, "message", sicp_finding_message(finding, message, sizeof message));
    put_time(out, "time", finding->time);
    audit_json_text(out, "link", finding->link);
    if (id >= 0)
        audit_json_count(out, "id", (uint64_t)id);
    put_place(report, finding->record);
    audit_put(out, "}\n");
}

static void put_latency(audit_output *out, const audit_latency *latency)
{
    audit_put(out, ",\"latency_ms\":{\"median\":");
    audit_put_milliseconds(out, audit_latency_percentile(latency, 50));
    audit_json_key(out, "p95");
    audit_put_milliseconds(out, audit_latency_percentile(latency, 95));
    audit_json_key(out, "max");
    audit_put_milliseconds(out, latency->maximum);
    audit_put_char(out, '}');
}

static void put_display(audit_output *out, const audit_display *entry)
{
    const sicp_display *display = entry->display;
    char model[SICP_TEXT_SIZE];

    audit_printf(out, "{\"id\":%d", sicp_display_id(display));
    if (sicp_display_port(display)) {
        audit_json_text(out, "host", sicp_display_host(display));
        audit_json_count(out, "port", sicp_display_port(display));
    }
    if (*sicp_display_model(display, model, sizeof model))
        audit_json_text(out, "model", model);
    put_dialects(out, sicp_display_catalog(display), sicp_display_candidates(display));
    audit_json_count(out, "requests", entry->requests);
    audit_json_count(out, "replies", entry->replies);
    if (entry->latency.count)
        put_latency(out, &entry->latency);
    audit_put_char(out, '}');
}

static void put_totals(audit_output *out, const audit_tally *tally)
{
    const char *before = "";

    audit_put(out, ",\"findings\":{");
    for (sicp_finding_kind kind = 0; kind < SICP_FINDING_COUNT; kind++) {
        if (sicp_score_of_kind(&tally->score, kind)) {
            audit_printf(out, "%s\"%s\":", before, sicp_finding_info_at(kind)->name);
            audit_put_number(out, sicp_score_of_kind(&tally->score, kind));
            before = ",";
        }
    }
    audit_put_char(out, '}');
}

static void put_unread(audit_report *report, const sicp_unread *unread)
{
    const sicp_places *places = &unread->places;
    audit_output *out = &report->out;

    audit_put(out, "{\"what\":");
    audit_json_string(out, unread->what);
    audit_json_text(out, "cure", unread->cure);
    audit_json_count(out, "count", places->count);
    audit_put(out, ",\"places\":[");
    for (unsigned i = 0; i < places->run_count; i++) {
        audit_put(out, i ? ",{\"count\":" : "{\"count\":");
        audit_put_number(out, places->runs[i].last - places->runs[i].first + 1);
        put_place(report, places->runs[i].first);
        audit_put_char(out, '}');
    }
    audit_put(out, "]}");
}

static void put_coverage(audit_report *report)
{
    const sicp_coverage *coverage = &report->coverage;
    audit_output *out = &report->out;

    audit_put(out, ",\"coverage\":{\"used\":");
    audit_put_number(out, coverage->used);
    audit_json_count(out, "other", coverage->other);
    audit_json_count(out, "unread", coverage->unread);
    audit_put_char(out, '}');
    for (unsigned i = 0; i < coverage->kind_count; i++) {
        audit_put(out, i ? "," : ",\"unread\":[");
        put_unread(report, &coverage->kinds[i]);
    }
    audit_put(out, coverage->kind_count ? "]" : "");
    if (report->tally.score.gaps)
        audit_json_count(out, "gaps", report->tally.score.gaps);
}

static void put_scope(audit_output *out, const sicp_scope *scope, const sicp_score *score)
{
    const char *before = ",\"ignored_findings\":{";
    uint64_t ignored = 0;
    uint64_t of_others = 0;

    for (sicp_finding_kind kind = 0; kind < SICP_FINDING_COUNT; kind++) {
        ignored += score->ignored[kind];
        of_others += score->of_others[kind];
        if (scope->ignored & sicp_finding_bit(kind)) {
            audit_printf(out, "%s\"%s\":", before, sicp_finding_info_at(kind)->name);
            audit_put_number(out, score->ignored[kind]);
            before = ",";
        }
    }
    audit_put(out, scope->ignored ? "}" : "");
    if (ignored)
        audit_json_count(out, "ignored", ignored);
    if (scope->has_party) {
        audit_json_text(out, "only_party", sicp_blame_name(scope->party));
        audit_json_count(out, "against_others", of_others);
    }
}

static void put_dialect_files(audit_output *out, const sicp_catalog *catalog)
{
    bool has_any = false;

    for (unsigned i = 0; i < catalog->count; i++) {
        if (!catalog->dialects[i]->file)
            continue;
        audit_put(out, has_any ? ",{\"dialect\":" : ",\"dialect_files\":[{\"dialect\":");
        audit_json_string(out, catalog->dialects[i]->name);
        audit_json_text(out, "file", catalog->dialects[i]->file);
        audit_put(out, sicp_dialect_is_replaced(catalog, i) ? ",\"replaces_built_in\":true}" : "}");
        has_any = true;
    }
    audit_put(out, has_any ? "]" : "");
}

static void put_hints(audit_output *out, const GPtrArray *hints)
{
    for (unsigned i = 0; i < hints->len; i++) {
        const sicp_hint *hint = hints->pdata[i];

        audit_put(out, i ? ",{\"hint\":" : ",\"hints\":[{\"hint\":");
        audit_json_string(out, hint->name);
        audit_json_text(out, "link", hint->link);
        audit_json_text(out, "message", hint->message);
        audit_put(out, i + 1 < hints->len ? "}" : "}]");
    }
}

void audit_json_summary(audit_report *report)
{
    const GPtrArray *displays = report->tally.displays;
    audit_output *out = &report->out;
    const sicp_input_info *input;
    bool is_incomplete = false;

    audit_put(out, "{\"type\":\"summary\"");
    audit_json_text(out, "verdict", sicp_verdict_name(report->verdict));
    audit_json_count(out, "frames", report->tally.frames);
    put_totals(out, &report->tally);
    audit_put(out, ",\"displays\":[");
    for (unsigned i = 0; i < displays->len; i++) {
        audit_put(out, i ? "," : "");
        put_display(out, displays->pdata[i]);
    }
    audit_put_char(out, ']');
    put_coverage(report);
    put_hints(out, report->hints);
    if (report->counts.made_by)
        audit_json_text(out, "made_by", report->counts.made_by);
    if (report->counts.failed_attempts)
        audit_json_count(out, "skipped_attempts", report->counts.failed_attempts);
    if (report->failures)
        audit_json_text(out, "message", report->failures);
    if (audit_report_input(report, 0)->layout)
        audit_json_text(out, "layout", audit_report_input(report, 0)->layout);
    put_dialect_files(out, sicp_options_get_catalog(report->options->judging));
    put_time(out, "since", report->options->since ? report->period.since : SICP_NO_TIME);
    put_time(out, "until", report->options->until ? report->period.until : SICP_NO_TIME);
    put_scope(out, &report->options->scope, &report->tally.score);
    if (report->counts.foreign_connections)
        audit_json_count(out, "skipped_connections", report->counts.foreign_connections);
    for (unsigned i = 0; (input = audit_report_input(report, i)); i++)
        is_incomplete = is_incomplete || input->is_incomplete;
    audit_put(out, is_incomplete ? ",\"incomplete\":true}\n" : "}\n");
}

const audit_format audit_jsonl_format = {
    .holder = "the JSON", .frame = put_frame, .finding = put_finding, .end = audit_json_summary};
