#include "tui/model.h"

#include "common/decode/secret.h"
#include "common/dialect/catalog.h"
#include "common/judge/prior_knowledge.h"

#include <string.h>

enum {
    /* Records kept from before the oldest row, so that a replay finds the same requests open. */
    LEAD_IN = 4096,
    /* The records are limited in bytes too, since some make no row. A command with its own TCP connection
     * takes about 1300. */
    HISTORY_BYTES_BY_ROW = 2048,
    SPARE_HISTORY_BYTES = 4 << 20,
};

/* A record may be this far behind the clock without changing a verdict. */
#define HARMLESS_DELAY (100 * SICP_MILLISECOND)

static void count_exchange(sicp_model *model, sicp_unit *unit, int change)
{
    model->tally.exchanges += change;
    unit->tally.exchanges += change;
}

static void count_finding(sicp_model *model, sicp_unit *unit, sicp_finding_kind kind, sicp_blame blame,
                          int change)
{
    sicp_score_adjust(&model->score, kind, blame, change);
    model->tally.findings[sicp_severity_of(kind)] += change;
    unit->tally.findings[sicp_severity_of(kind)] += change;
}

static sicp_row_place place_of(const sicp_frame *frame, uint64_t event_record)
{
    return frame ? (sicp_row_place){frame->record, frame->end_offset} : (sicp_row_place){event_record, 0};
}

static void remember(sicp_unit *unit, const sicp_frame *frame)
{
    if (frame && frame->direction == SICP_DIRECTION_REPLY && frame->shape == SICP_SHAPE_GOOD)
        unit->remembered = frame->candidates;
}

static void drop_oldest_row(sicp_model *model)
{
    sicp_row *row = sicp_model_row(model, model->rows.first);
    uint64_t last_record = place_of(row->frame, row->record).record;

    remember(row->unit, row->frame);
    for (const sicp_row_reply *reply = row->last_reply; reply; reply = reply->earlier)
        remember(reply->unit, reply->frame);
    model->last_dropped_record = MAX(model->last_dropped_record, last_record);
    sicp_row_clear(row);
    model->rows.first++;
}

/* NULL in a replay that has not yet come to the rows that were held. */
static sicp_row *add_row(sicp_model *model, sicp_row_place place, sicp_time time)
{
    const sicp_row_place *first = &model->replay.first_row;

    if (place.record > model->last_dropped_record ||
        (place.record == first->record && place.offset == first->offset))
        model->replay.has_reached_rows = true;
    if (model->replay.is_running && !model->replay.has_reached_rows)
        return NULL;
    if (model->first_time == SICP_NO_TIME)
        model->first_time = time;
    model->last_time = MAX(model->last_time, time);
    if (sicp_ring_count(&model->rows) == model->row_limit)
        drop_oldest_row(model);
    return sicp_ring_push(&model->rows);
}

/* The row that a frame belongs to, or NULL if it was dropped. */
static sicp_row *find_row(const sicp_model *model, const sicp_frame *frame)
{
    uint64_t number = frame->request ? frame->request : frame->number;
    uint64_t at = model->rows.first;
    sicp_row *row = sicp_model_row(model, model->rows.end - 1);

    if (row && row->frame && row->number == number)
        return row;
    for (uint64_t end = model->rows.end; at < end;) {
        uint64_t middle = at + (end - at) / 2;

        if (sicp_model_row(model, middle)->number < number)
            at = middle + 1;
        else
            end = middle;
    }
    row = sicp_model_row(model, at);
    return row && row->frame && row->number == number ? row : NULL;
}

static void take_reply(sicp_model *model, sicp_unit *unit, const sicp_frame *reply)
{
    sicp_row *row = find_row(model, reply);
    bool is_first = !row || !row->last_reply || row->last_reply->unit != unit;

    if (!model->replay.is_running && is_first && reply->latency != SICP_NO_TIME)
        sicp_unit_add_latency(unit, reply->latency);
    sicp_unit_learn(unit, reply);
    if (row)
        sicp_row_add_reply(row, unit, reply);
    else if (!model->replay.is_running)
        remember(unit, reply);
}

static void note_sender(sicp_model *model, char *sender)
{
    size_t shared = 0;

    if (!sender || sender == model->first_sender)
        return;
    if (!model->first_sender) {
        model->first_sender = g_ref_string_acquire(sender);
        model->sender_prefix = strlen(sender);
        return;
    }
    for (size_t i = 0; i <= model->sender_prefix && sender[i] && sender[i] == model->first_sender[i]; i++)
        shared = sender[i] == '.' || sender[i] == ':' ? i : shared;
    model->sender_prefix = shared;
    model->has_several_senders = true;
}

static void on_frame(const sicp_frame *frame, void *user)
{
    sicp_model *model = user;
    sicp_unit *unit = sicp_display_list_find(&model->display_list, frame->display);

    model->frame_count = frame->number;
    model->has_traffic |= frame->shape != SICP_SHAPE_STRAY;
    model->has_secret = model->has_secret || sicp_frame_has_secret(frame);
    sicp_display_list_weigh(&model->display_list, unit, frame);
    if (frame->request) {
        take_reply(model, unit, frame);
        return;
    }
    sicp_unit_learn(unit, frame);

    sicp_row *row = add_row(model, place_of(frame, 0), frame->time);
    if (row) {
        sicp_row_init(row, unit, frame);
        note_sender(model, row->sender);
        count_exchange(model, unit, sicp_row_is_request(row));
    }
}

static void on_finding(const sicp_finding *finding, void *user)
{
    sicp_model *model = user;
    sicp_unit *unit = sicp_display_list_find(&model->display_list, finding->display);
    sicp_row *row = finding->frame ? find_row(model, finding->frame)
                                   : add_row(model, place_of(NULL, finding->record), finding->time);

    model->has_traffic |= sicp_finding_is_failed_connection(finding);
    if (row && !finding->frame)
        sicp_row_init_event(row, unit, finding, model->frame_count);
    if (row)
        sicp_row_add_finding(row, unit, finding);
    /* What a replay finds outside the held rows was counted the first time. */
    if (row || !model->replay.is_running)
        count_finding(model, unit, finding->kind, finding->blame, 1);
    if (finding->kind == SICP_FINDING_NO_REPLY && !model->replay.is_running)
        sicp_unit_add_latency(unit, SICP_NO_TIME);
}

static void on_request(const sicp_frame *request, sicp_request_state state, void *user)
{
    sicp_row *row = find_row(user, request);

    if (row)
        sicp_row_set_state(row, state);
}

static void on_change(const sicp_setting_change *change, void *user)
{
    sicp_model *model = user;

    if (!sicp_setting_change_is_first_report(change) &&
        (!model->replay.is_running || change->record >= model->replay.first_change))
        sicp_change_list_add(&model->changes, sicp_display_list_find(&model->display_list, change->display),
                             change);
}

static void start_analysis(sicp_model *model)
{
    static const sicp_handlers handlers = {on_frame, on_finding, on_request};

    model->analyzer = sicp_analyzer_new(model->options, &handlers, model);
    sicp_setting_table_keep_all(sicp_analyzer_settings(model->analyzer), on_change);
    model->ingest = sicp_ingest_new(model->analyzer);
    model->frame_count = 0;
    memset(model->unread_noted, 0, sizeof model->unread_noted);
    for (unsigned i = 0; i < model->ports->len; i++)
        sicp_ingest_add_port(model->ingest, g_array_index(model->ports, uint16_t, i));
    sicp_display_list_brief(&model->display_list, model->analyzer);
}

/* Takes the held rows out of the totals too. */
static void end_analysis(sicp_model *model)
{
    for (; sicp_ring_count(&model->rows); model->rows.end--) {
        sicp_row *row = sicp_model_row(model, model->rows.end - 1);

        count_exchange(model, row->unit, -sicp_row_is_request(row));
        for (const sicp_row_finding *finding = row->findings; finding; finding = finding->next)
            count_finding(model, finding->unit, finding->kind, finding->blame, -1);
        sicp_row_clear(row);
    }
    sicp_ingest_free(model->ingest);
    sicp_analyzer_free(model->analyzer);
}

sicp_model *sicp_model_new(sicp_options *options, GArray *ports, uint64_t row_limit)
{
    sicp_model *model = g_new(sicp_model, 1);

    *model = (sicp_model){.rows = {sizeof(sicp_row)},
                          .changes = {sizeof(sicp_change_row)},
                          .last_time = SICP_NO_TIME,
                          .row_limit = row_limit,
                          .first_time = SICP_NO_TIME,
                          .clock = SICP_NO_TIME,
                          .record_time = SICP_NO_TIME,
                          .options = options,
                          .ports = ports};
    sicp_history_init(&model->history);
    sicp_display_list_init(&model->display_list);
    start_analysis(model);
    return model;
}

void sicp_model_free(sicp_model *model)
{
    if (!model)
        return;
    end_analysis(model);
    g_free(model->rows.items);
    sicp_change_list_cut(&model->changes, 0);
    g_free(model->changes.items);
    g_clear_pointer(&model->first_sender, g_ref_string_release);
    sicp_coverage_clear(&model->unread);
    sicp_display_list_clear(&model->display_list);
    sicp_history_clear(&model->history);
    g_array_unref(model->ports);
    sicp_options_free(model->options);
    g_free(model);
}

/* The ingest's own account numbers packets by the history, and starts again with each replay. */
static void note_unread(sicp_model *model, uint64_t number, bool is_new)
{
    const sicp_coverage *coverage = sicp_ingest_get_coverage(model->ingest);

    for (unsigned i = 0; i < coverage->kind_count; i++) {
        const sicp_unread *kind = &coverage->kinds[i];
        uint64_t more = kind->places.count - model->unread_noted[i];

        if (is_new)
            sicp_coverage_add_unread(&model->unread, more == 1 ? number : 0, more, kind->what, kind->cure);
        model->unread_noted[i] = kind->places.count;
    }
}

/* The analyzer is given a record's place on the history as its number. */
static void analyse(sicp_model *model, const sicp_record *record, uint64_t index)
{
    sicp_record numbered = *record;

    numbered.number = index;
    sicp_ingest_record(model->ingest, &numbered);
    note_unread(model, record->number, index >= model->next_new_record);
}

static void start_replay(sicp_model *model)
{
    const sicp_row *first = sicp_model_row(model, model->rows.first);

    if (first)
        model->replay.first_row = place_of(first->frame, first->record);
    model->replay.is_running = true;
    model->replay.has_reached_rows = false;
    model->replay.next_record = model->history.records.first;
    model->replay.first_change = first && model->rows.first ? first->record : model->history.records.first;
    sicp_change_list_cut(&model->changes, model->replay.first_change);
    if (model->history.records.first > 1) /* some traffic is no longer held */
        sicp_display_list_keep_settings(&model->display_list, sicp_analyzer_settings(model->analyzer));
    end_analysis(model);
    start_analysis(model);

    g_autofree sicp_record *resume = sicp_history_resume(&model->history, model->replay.next_record);
    if (resume)
        analyse(model, resume, 0);
}

void sicp_model_replay(sicp_model *model, unsigned records)
{
    for (uint64_t *next = &model->replay.next_record; *next < model->history.records.end; ++*next) {
        if (!records--)
            return;
        analyse(model, sicp_history_at(&model->history, *next), *next);
    }
    if (model->clock != SICP_NO_TIME)
        sicp_ingest_advance(model->ingest, model->clock);
    if (model->has_ended)
        sicp_ingest_finish(model->ingest);
    note_unread(model, 0, false);
    model->next_new_record = model->history.records.end;
    model->replay.is_running = false;
}

void sicp_model_choose_dialects(sicp_model *model, sicp_unit *unit, sicp_dialect_set dialects)
{
    /* An earlier choice is no evidence of what the display speaks. */
    if (unit->chosen || unit->remembered == dialects)
        unit->remembered = sicp_catalog_framed_like(unit->catalog, unit->remembered);
    unit->chosen = dialects;
    unit->dialects = dialects;
    start_replay(model);
}

static void trim_history(sicp_model *model)
{
    sicp_history *history = &model->history;
    const sicp_row *oldest;

    while (history->bytes > model->row_limit * HISTORY_BYTES_BY_ROW + SPARE_HISTORY_BYTES)
        sicp_history_drop_oldest(history);
    while ((oldest = sicp_model_row(model, model->rows.first)) && oldest->record < history->records.first)
        drop_oldest_row(model);
    while (oldest && model->rows.first && history->records.first + LEAD_IN < oldest->record)
        sicp_history_drop_oldest(history);
}

static uint64_t records_of_interest(const sicp_model *model)
{
    sicp_ingest_counts counts = sicp_ingest_get_counts(model->ingest);

    return counts.serial + counts.usb + counts.net;
}

/* Whether the record is older than a time that the clock has already passed. Its request may then have been
 * wrongly judged unanswered. */
static bool was_overtaken(const sicp_model *model, const sicp_record *record)
{
    if (model->is_supposing)
        return record->time < model->clock || record->type == SICP_RECORD_DROP;
    return record->time != SICP_NO_TIME && record->time >= model->record_time &&
           model->clock > model->record_time && record->time < model->clock - HARMLESS_DELAY &&
           sicp_ring_count(&model->rows);
}

void sicp_model_add(sicp_model *model, sicp_record *record)
{
    bool needs_replay = was_overtaken(model, record);
    uint64_t before = records_of_interest(model);

    model->next_new_record = model->history.records.end;
    if (record->type == SICP_RECORD_PORT)
        g_array_append_vals(model->ports, &record->port, 1);
    sicp_history_add(&model->history, record);
    if (model->is_supposing)
        model->clock = model->record_time;
    model->is_supposing = false;
    if (record->time != SICP_NO_TIME)
        model->clock = model->record_time = CLAMP(record->time, -SICP_TIME_MAX, SICP_TIME_MAX);
    if (needs_replay) {
        start_replay(model);
        return;
    }
    analyse(model, record, model->history.records.end - 1);
    if (records_of_interest(model) == before && record->type != SICP_RECORD_DROP)
        sicp_history_drop_newest(&model->history);
    model->next_new_record = model->history.records.end;
    trim_history(model);
}

void sicp_model_advance(sicp_model *model, sicp_time now)
{
    if (now <= model->clock)
        return;
    model->clock = now;
    sicp_ingest_advance(model->ingest, now);
}

void sicp_model_suppose(sicp_model *model, sicp_time now)
{
    if (now <= model->clock || now < sicp_ingest_next_due(model->ingest))
        return;
    model->is_supposing = true;
    sicp_model_advance(model, now);
}

void sicp_model_finish(sicp_model *model)
{
    model->has_ended = true;
    if (model->is_supposing) {
        model->is_supposing = false;
        model->clock = model->record_time;
        start_replay(model);
        return;
    }
    sicp_ingest_finish(model->ingest);
    note_unread(model, 0, true);
}

void sicp_model_foreach_record(const sicp_model *model, sicp_record_visitor *visit, void *user)
{
    const sicp_history *history = &model->history;
    uint64_t start = model->rows.first ? history->records.end : 0;

    for (uint64_t index = model->rows.first; index < model->rows.end; index++)
        start = MIN(start, sicp_model_row(model, index)->record);
    start = MAX(start, history->records.first);

    g_autofree sicp_record *resume = sicp_history_resume(history, start);
    if (resume)
        visit(resume, user);
    for (uint64_t index = start; index < history->records.end; index++)
        visit(sicp_history_at(history, index), user);
}
