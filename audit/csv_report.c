/* A CSV row for each finding or, with --frames, for each frame. The columns are a public interface.
 *
 * The last column is the verdict on the rows so far. A closing row, which has no frame and no finding, is
 * added only if the other rows would mislead without it. So for a complete input, a script can count the rows
 * to count the findings. */
#include "audit/csv.h"
#include "audit/phrases.h"

/* A frame's row names its findings, so a request's row must wait for the reply or the timeout. The rows after
 * it wait too, to stay in order. */
enum {
    MAX_WAITING = 50000
};

typedef struct {
    sicp_finding where; /* its frame and link point at the next two members */
    sicp_frame *frame;  /* NULL for a finding that has none */
    char *link;
    char *message; /* of such a finding */
    sicp_finding_set findings;
    bool is_open;
} row;

typedef struct {
    GQueue rows;
    GHashTable *by_number;
    sicp_score written;   /* the findings written so far, without their blame */
    sicp_verdict verdict; /* on those findings */
    bool has_heading;
} csv_state;

static void free_row(gpointer data)
{
    row *waiting = data;

    g_free(waiting->frame);
    g_free(waiting->link);
    g_free(waiting->message);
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
    audit_put(&report->out,
              report->options->lists_frames
                  ? "direction,kind,code,dialects,summary,request,latency_ms,findings,bytes,verdict\r\n"
                  : "finding,severity,blame,message,summary,bytes,verdict\r\n");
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
    audit_put_char(out, ',');
    if (time != SICP_NO_TIME)
        audit_put_seconds(out, time);
    audit_put_char(out, ',');
    audit_csv_put_date(out, time);
}

/* The columns that every row starts with. For a frame's row, `where` is a finding with only those members. */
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

static void count_written(const audit_report *report, sicp_finding_kind kind)
{
    csv_state *state = report->state;

    sicp_score_adjust(&state->written, kind, SICP_BLAME_CAPTURE, 1);
    state->verdict = sicp_verdict_of(&state->written, &report->options->scope, false);
}

static void end_row(audit_report *report, const sicp_frame *frame)
{
    const csv_state *state = report->state;
    audit_output *out = &report->out;
    char buffer[2 * SICP_TEXT_SIZE];
    sicp_text hex = sicp_text_start(buffer, sizeof buffer);

    if (frame)
        sicp_text_add_hex(&hex, frame->bytes, frame->length);
    put_text(out, buffer);
    put_text(out, sicp_verdict_name(state->verdict));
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
    count_written(report, finding->kind);
    end_row(report, finding->frame);
}

static void put_finding_names(audit_report *report, sicp_finding_set findings)
{
    audit_output *out = &report->out;
    const char *before = "";

    audit_put_char(out, ',');
    for (sicp_finding_kind kind = 0; findings >> kind; kind++) {
        if (findings >> kind & 1) {
            audit_printf(out, "%s%s", before, sicp_finding_info_at(kind)->name);
            count_written(report, kind);
            before = " ";
        }
    }
}

static void put_frame_row(audit_report *report, const row *ready)
{
    const sicp_frame *frame = ready->frame;
    audit_output *out = &report->out;
    char text[SICP_TEXT_SIZE];

    put_where(report, &ready->where);
    put_text(out, sicp_direction_name(frame->direction));
    put_text(out, sicp_kind_name(frame->kind));
    audit_put_char(out, ',');
    if (frame->code >= 0)
        audit_printf(out, "0x%02X", (unsigned)frame->code);
    put_text(out, sicp_catalog_dialects_text(frame->catalog, frame->candidates, text, sizeof text));
    put_text(out, sicp_frame_summary(frame, text, sizeof text));
    put_count(out, frame->request ? (int64_t)frame->request : -1);
    audit_put_char(out, ',');
    if (frame->latency != SICP_NO_TIME)
        audit_put_milliseconds(out, frame->latency);
    put_finding_names(report, ready->findings);
    end_row(report, frame);
}

static void put_event_row(audit_report *report, const row *ready)
{
    put_where(report, &ready->where);
    audit_put(&report->out, ",,,,");
    put_text(&report->out, ready->message);
    audit_put(&report->out, ",,");
    put_finding_names(report, ready->findings);
    end_row(report, NULL);
}

/* Writes rows from the front while they are settled, or while more than `most` wait. */
static void put_rows(audit_report *report, unsigned most)
{
    csv_state *state = report->state;
    row *first;

    while ((first = g_queue_peek_head(&state->rows)) && (!first->is_open || state->rows.length > most)) {
        if (first->frame) {
            put_frame_row(report, first);
            g_hash_table_remove(state->by_number, &first->frame->number);
        } else {
            put_event_row(report, first);
        }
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

static row *add_row(const audit_report *report, const sicp_finding *where)
{
    csv_state *state = report->state;
    row *added = g_new(row, 1);

    *added = (row){*where, where->frame ? sicp_frame_copy(where->frame) : NULL, g_strdup(where->link)};
    added->where.frame = added->frame;
    added->where.link = added->link;
    g_queue_push_tail(&state->rows, added);
    return added;
}

static void take_frame(audit_report *report, const sicp_frame *frame)
{
    csv_state *state = report->state;

    if (!report->options->lists_frames)
        return;
    settle(report, frame->request);
    put_settled_rows(report);

    row *added = add_row(report, &(sicp_finding){.frame = frame,
                                                 .display = frame->display,
                                                 .link = frame->link,
                                                 .time = frame->time,
                                                 .record = frame->record});
    added->is_open = frame->awaits_reply;
    g_hash_table_insert(state->by_number, &added->frame->number, added);
}

static void take_finding(audit_report *report, const sicp_finding *finding)
{
    char message[SICP_TEXT_SIZE];

    if (!report->options->lists_frames) {
        put_finding_row(report, finding);
        return;
    }
    if (!finding->frame)
        put_settled_rows(report);

    row *owner = finding->frame ? find_row(report, finding->frame->number) : add_row(report, finding);
    if (owner)
        owner->findings |= sicp_finding_bit(finding->kind);
    if (owner && !finding->frame)
        owner->message = g_strdup(sicp_finding_message(finding, message, sizeof message));
}

static void take_unanswered(audit_report *report, const sicp_frame *request)
{
    settle(report, request->number);
}

/* The text goes in `message`, or with --frames in `summary`. */
static void put_closing_row(audit_report *report, const char *before, const char *text)
{
    csv_state *state = report->state;
    g_autofree char *cell = g_strconcat(before, text, NULL);

    state->verdict = report->verdict;
    audit_put(&report->out, report->options->lists_frames ? ",,,,,,,,,," : ",,,,,,,,,");
    put_text(&report->out, cell);
    audit_put(&report->out, report->options->lists_frames ? ",,," : ",");
    end_row(report, NULL);
}

static bool has_left_out(const sicp_score *score)
{
    for (sicp_finding_kind kind = 0; kind < SICP_FINDING_COUNT; kind++) {
        if (score->ignored[kind] || score->of_others[kind])
            return true;
    }
    return false;
}

static void put_closing_rows(audit_report *report, bool has_rows)
{
    const csv_state *state = report->state;
    g_autoptr(GPtrArray) unjudged = audit_phrase_unjudged(report);
    g_autoptr(GPtrArray) scope = audit_phrase_scope(report);
    g_autofree char *totals = audit_phrase_totals(report);

    for (unsigned i = 0; i < report->hints->len; i++) {
        const sicp_hint *hint = report->hints->pdata[i];

        /* A clean input has no rows. */
        if (has_rows)
            put_closing_row(report, "Hint: ", hint->message);
        else
            sicp_cli_message("hint: %s", hint->message);
    }
    for (unsigned i = 0; i < unjudged->len; i++)
        put_closing_row(report, "Not judged. ", unjudged->pdata[i]);
    for (unsigned i = 0; i < scope->len && has_left_out(&report->tally.score); i++) {
        if (has_rows || report->verdict != SICP_VERDICT_PASS)
            put_closing_row(report, "", scope->pdata[i]);
        else
            sicp_cli_message("%s", (const char *)scope->pdata[i]);
    }
    if (state->verdict != report->verdict)
        put_closing_row(report, "In all, ", totals);
}

static void end(audit_report *report)
{
    const csv_state *state = report->state;

    put_rows(report, 0);

    bool has_rows = state->has_heading;
    put_heading(report);
    put_closing_rows(report, has_rows);
}

const audit_format audit_csv_format = {
    .holder = "the CSV",
    .new_state = new_state,
    .frame = take_frame,
    .finding = take_finding,
    .unanswered = take_unanswered,
    .idle = put_settled_rows,
    .end = end,
    .free_state = free_state,
};
