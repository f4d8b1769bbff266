/* A CSV row for each finding or, with --frames, for each frame. The columns are an interface. */
#include "audit/csv.h"
#include "audit/phrases.h"

#include <time.h>

/* A frame's row names its findings, so it waits until its request is settled; and so do the rows after it. */
enum {
    MAX_WAITING = 50000
};

typedef struct {
    sicp_frame *frame;
    char *link;
    uint32_t findings; /* a bit for each sicp_finding_kind */
    bool is_open;
} row;

typedef struct {
    GQueue rows;
    GHashTable *by_number;
    bool has_heading;
} csv_state;

static void free_row(gpointer data)
{
    row *waiting = data;

    g_free(waiting->frame);
    g_free(waiting->link);
    g_free(waiting);
}

static void *new_state(G_GNUC_UNUSED const audit_report *report)
{
    csv_state *state = g_new0(csv_state, 1);

    state->by_number = g_hash_table_new(g_int64_hash, g_int64_equal);
    return state;
}

static void free_state(void *data)
{
    csv_state *state = data;

    g_hash_table_unref(state->by_number);
    g_queue_clear_full(&state->rows, free_row);
    g_free(state);
}

static void put_heading(audit_report *report)
{
    csv_state *state = report->state;

    if (state->has_heading)
        return;
    state->has_heading = true;
    audit_put(&report->out, "frame,time,utc,input,record,link,id,");
    audit_put(&report->out, report->settings->lists_frames
                                ? "direction,kind,code,dialects,summary,request,latency_ms,findings,bytes\r\n"
                                : "finding,severity,blame,message,summary,bytes\r\n");
}

static void put_text(audit_output *out, const char *text)
{
    audit_put_char(out, ',');
    audit_csv_put_cell(out, text ? text : "");
}

/* Empty if it is negative. */
static void put_count(audit_output *out, int64_t count)
{
    audit_put_char(out, ',');
    if (count >= 0)
        audit_put_number(out, (uint64_t)count);
}

static void put_time(audit_output *out, sicp_time time)
{
    time_t seconds = (time_t)(time / SICP_SECOND);
    struct tm utc;
    char date[32];

    audit_put_char(out, ',');
    if (time != SICP_NO_TIME)
        audit_put_seconds(out, time);
    audit_put_char(out, ',');
    if (audit_is_date(time) && gmtime_r(&seconds, &utc) && strftime(date, sizeof date, "%F %T", &utc))
        audit_printf(out, "%s.%03d", date, (int)(time / SICP_MILLISECOND % 1000));
}

/* The columns that both kinds of row start with, taken from a finding or made to look like one. */
static void put_where(audit_report *report, const sicp_finding *where)
{
    audit_output *out = &report->out;
    g_autofree char *input =
        sicp_cli_printable(audit_report_input(report, sicp_record_input(where->record))->name);

    put_heading(report);
    if (where->frame)
        audit_put_number(out, where->frame->number);
    put_time(out, where->time);
    put_text(out, input);
    put_count(out, (int64_t)sicp_record_place(where->record));
    put_text(out, where->link);
    put_count(out, sicp_display_id(where->display));
}

static void put_bytes(audit_output *out, const sicp_frame *frame)
{
    char buffer[2 * SICP_TEXT_SIZE];
    sicp_text hex = sicp_text_start(buffer, sizeof buffer);

    if (frame)
        sicp_text_add_hex(&hex, frame->bytes, frame->length);
    put_text(out, buffer);
    audit_put(out, "\r\n");
}

static void put_finding_row(audit_report *report, const sicp_finding *finding)
{
    const sicp_finding_info *info = sicp_finding_info_at(finding->kind);
    audit_output *out = &report->out;
    char text[SICP_TEXT_SIZE];

    put_where(report, finding);
    put_text(out, info->name);
    put_text(out, sicp_severity_name(info->severity));
    put_text(out, sicp_blame_name(finding->blame));
    put_text(out, sicp_finding_message(finding, text, sizeof text));
    put_text(out, finding->frame ? sicp_frame_summary(finding->frame, text, sizeof text) : NULL);
    put_bytes(out, finding->frame);
}

static void put_finding_names(audit_output *out, uint32_t findings)
{
    const char *before = "";

    audit_put_char(out, ',');
    for (sicp_finding_kind kind = 0; findings >> kind; kind++) {
        if (findings >> kind & 1) {
            audit_printf(out, "%s%s", before, sicp_finding_info_at(kind)->name);
            before = " ";
        }
    }
}

static void put_frame_row(audit_report *report, const row *ready)
{
    const sicp_frame *frame = ready->frame;
    audit_output *out = &report->out;
    char text[SICP_TEXT_SIZE];

    put_where(report, &(sicp_finding){.frame = frame,
                                      .display = frame->display,
                                      .link = ready->link,
                                      .time = frame->time,
                                      .record = frame->record});
    put_text(out, sicp_direction_name(frame->direction));
    put_text(out, sicp_kind_name(frame->kind));
    audit_put_char(out, ',');
    if (frame->code >= 0)
        audit_printf(out, "0x%02X", (unsigned)frame->code);
    put_text(out, sicp_dialects_text(frame->dialects, text, sizeof text));
    put_text(out, sicp_frame_summary(frame, text, sizeof text));
    put_count(out, frame->request ? (int64_t)frame->request : -1);
    audit_put_char(out, ',');
    if (frame->latency != SICP_NO_TIME)
        audit_put_milliseconds(out, frame->latency);
    put_finding_names(out, ready->findings);
    put_bytes(out, frame);
}

/* Writes rows from the front while they are settled, or while more than `most` wait. */
static void put_rows(audit_report *report, unsigned most)
{
    csv_state *state = report->state;
    row *first;

    while ((first = g_queue_peek_head(&state->rows)) && (!first->is_open || state->rows.length > most)) {
        put_frame_row(report, first);
        g_hash_table_remove(state->by_number, &first->frame->number);
        free_row(g_queue_pop_head(&state->rows));
    }
}

static void put_settled_rows(audit_report *report)
{
    put_rows(report, MAX_WAITING);
}

static row *find_row(const audit_report *report, uint64_t number)
{
    const csv_state *state = report->state;

    return g_hash_table_lookup(state->by_number, &number);
}

static void settle(const audit_report *report, uint64_t number)
{
    row *request = find_row(report, number);

    if (request)
        request->is_open = false;
}

static void take_frame(audit_report *report, const sicp_frame *frame)
{
    csv_state *state = report->state;

    if (!report->settings->lists_frames)
        return;
    settle(report, frame->request);
    put_settled_rows(report);

    row *added = g_new(row, 1);
    *added = (row){sicp_frame_copy(frame), g_strdup(frame->link), 0, frame->awaits_reply};
    g_queue_push_tail(&state->rows, added);
    g_hash_table_insert(state->by_number, &added->frame->number, added);
}

static void take_finding(audit_report *report, const sicp_finding *finding)
{
    row *owner = finding->frame ? find_row(report, finding->frame->number) : NULL;

    if (owner)
        owner->findings |= UINT32_C(1) << finding->kind;
    if (!report->settings->lists_frames)
        put_finding_row(report, finding);
}

static void take_unanswered(audit_report *report, const sicp_frame *request)
{
    settle(report, request->number);
}

static void end(audit_report *report)
{
    put_heading(report);
    put_rows(report, 0);
}

const audit_format audit_csv_format = {
    .new_state = new_state,
    .frame = take_frame,
    .finding = take_finding,
    .unanswered = take_unanswered,
    .idle = put_settled_rows,
    .end = end,
    .free_state = free_state,
};
