#include "common/settings/table.h"

#include "common/judge/display.h"
#include "common/judge/evidence.h"

#include <string.h>

enum {
    MOST_SENDERS = 65536,
    MOST_NAMES = 65536,
    MOST_ENTRIES = 1024, /* for one display */
    LONGEST_NAME = 80,   /* characters */
    LONGEST_LINE_END = 2,
};

/* What is known of one display. A line and a broadcast address have one too. */
typedef struct display_state {
    const sicp_display *display;
    struct display_state *line;
    struct display_state *next; /* on the line, which heads the list */
    sicp_dialect_set candidates;
    sicp_entry *entries;
    unsigned count;
    uint32_t doubts; /* see entry.h */
    uint32_t offs;   /* acknowledged Sets of power off, which cast doubt on every other setting */
    uint32_t gaps;   /* of a line */
    sicp_frame *action;
} display_state;

struct sicp_setting_table {
    sicp_handlers handlers;
    void *user;
    sicp_setting_change_handler *on_change;
    sicp_time until;
    bool keeps_all;
    bool has_checked;
    uint32_t gaps;       /* that may have been on any line */
    GPtrArray *displays; /* display_states by sicp_display_index(), with gaps */
    GHashTable *senders;
    GHashTable *names; /* by "host port id" */
    GArray *remarks;
    sicp_statement_reader reader;
};

static void clear_remark(gpointer data)
{
    sicp_display_remark *remark = data;

    g_free(remark->host);
    g_free(remark->text);
}

static void free_display(gpointer data)
{
    display_state *state = data;

    if (!state)
        return;
    for (unsigned i = 0; i < state->count; i++)
        sicp_entry_clear(&state->entries[i]);
    g_free(state->entries);
    g_free(state->action);
    g_free(state);
}

bool sicp_display_is_broadcast_address(const sicp_display *display)
{
    return display->is_broadcast;
}

static display_state *known_display(const sicp_setting_table *table, const sicp_display *display)
{
    return display->index < table->displays->len ? table->displays->pdata[display->index] : NULL;
}

static display_state *add_state(sicp_setting_table *table, const sicp_display *display)
{
    display_state *state = g_new0(display_state, 1);

    if (display->index >= table->displays->len)
        g_ptr_array_set_size(table->displays, (int)display->index + 1);
    state->display = display;
    state->line = state;
    return table->displays->pdata[display->index] = state;
}

G_GNUC_NO_INLINE static display_state *add_display(sicp_setting_table *table, const sicp_display *display)
{
    const sicp_display *line = &display->endpoint->line;
    display_state *last = known_display(table, line) ? known_display(table, line) : add_state(table, line);

    if (display == line)
        return last;

    display_state *state = add_state(table, display);
    state->line = last;
    while (last->next)
        last = last->next;
    return last->next = state;
}

static display_state *find_display(sicp_setting_table *table, const sicp_display *display)
{
    display_state *state = known_display(table, display);

    return state ? state : add_display(table, display);
}

/* NULL if there is no room. */
static sicp_entry *find_entry(display_state *state, sicp_setting_key key)
{
    for (unsigned i = 0; i < state->count; i++) {
        if (state->entries[i].key == key)
            return &state->entries[i];
    }
    if (state->count == MOST_ENTRIES)
        return NULL;
    state->entries = g_renew(sicp_entry, state->entries, state->count + 1);
    state->entries[state->count] = (sicp_entry){key, .learned_at = SICP_NO_TIME};
    return &state->entries[state->count++];
}

static uint32_t gaps_of(const sicp_setting_table *table, const display_state *state)
{
    return table->gaps + state->line->gaps;
}

static uint32_t doubts_of(const sicp_setting_table *table, const display_state *state, const sicp_fact *fact)
{
    return gaps_of(table, state) + state->line->doubts + state->doubts +
           (fact->field == SICP_FIELD_POWER ? 0 : state->offs);
}

G_GNUC_NO_INLINE static void read_again(sicp_setting_table *table, display_state *state,
                                        sicp_dialect_set candidates)
{
    state->candidates = candidates;
    for (unsigned i = 0; i < state->count; i++)
        sicp_entry_read_again(&state->entries[i], &table->reader, candidates);
}

static display_state *display_of(sicp_setting_table *table, const sicp_frame *frame)
{
    display_state *state = find_display(table, frame->display);

    if (state->candidates != frame->candidates)
        read_again(table, state, frame->candidates);
    return state;
}

static const char *sender_of(sicp_setting_table *table, const sicp_frame *request)
{
    const char *end = table->keeps_all ? strstr(request->link, " > ") : NULL;
    g_autofree char *address = end ? g_strndup(request->link, (size_t)(end - request->link)) : NULL;
    char *kept = address ? g_hash_table_lookup(table->senders, address) : NULL;

    if (address && !kept && g_hash_table_size(table->senders) < MOST_SENDERS)
        g_hash_table_add(table->senders, kept = g_steal_pointer(&address));
    return kept;
}

static void report_not_applied(sicp_setting_table *table, const sicp_frame *report,
                               const sicp_entry_outcome *outcome)
{
    sicp_frame set = *outcome->cause.value->statement->frame;
    const sicp_evidence evidence = {.other = &set, .interval = outcome->waited, .limit = SICP_SETTLING_TIME};
    const sicp_finding finding = {SICP_FINDING_NOT_APPLIED, SICP_BLAME_DISPLAY,   report,
                                  report->display,          report->link,         report->time,
                                  report->record,           .evidence = &evidence};

    set.display = report->display;
    set.number = outcome->cause.number;
    set.time = outcome->cause.time;
    set.first_record = set.record = outcome->cause.record;
    if (table->handlers.finding)
        table->handlers.finding(&finding, table->user);
}

/* `before` is the entry as it was before the frame. */
static void report_change(const sicp_setting_table *table, const display_state *state,
                          const sicp_entry *before, const sicp_entry *entry, const sicp_frame *frame,
                          const sicp_entry_outcome *outcome)
{
    const sicp_order *cause = &outcome->cause;
    sicp_setting_change change = {state->display, outcome->from, entry->value,  outcome->how,
                                  cause->sender,  cause->time,   cause->record, .last_known = SICP_NO_TIME};

    if (outcome->how == SICP_HOW_REPORT) {
        change.sender = NULL;
        change.time = frame->time;
        change.record = frame->record;
        change.last_known = before->learned_at;
        change.follows_gap = before->gaps != gaps_of(table, state);
        change.undoes_set = cause->value;
        change.action = state->action && state->action->time >= before->learned_at ? state->action : NULL;
    }
    table->on_change(&change, table->user);
}

static void conclude(sicp_setting_table *table, display_state *state, const sicp_entry *before,
                     sicp_entry *entry, const sicp_frame *frame, sicp_entry_outcome *outcome)
{
    entry->gaps = gaps_of(table, state);
    if (outcome->is_not_applied)
        report_not_applied(table, frame, outcome);
    if (outcome->has_changed && table->on_change && !(entry->value->roles & SICP_ROLE_DRIFTS))
        report_change(table, state, before, entry, frame, outcome);
    sicp_fact_hold(&outcome->from, NULL);
    sicp_fact_hold(&outcome->cause.value, NULL);
}

G_GNUC_NO_INLINE static void take_news(sicp_setting_table *table, display_state *state, sicp_entry *entry,
                                       const sicp_fact *fact, const sicp_frame *report)
{
    const sicp_entry before = *entry;
    sicp_entry_outcome outcome = {0};

    if (entry->how == SICP_HOW_SET && fact->roles & SICP_ROLE_CHECKED && sicp_facts_agree(entry->value, fact))
        table->has_checked = true;
    sicp_entry_take_report(entry, fact, report, doubts_of(table, state, fact), &outcome);
    conclude(table, state, &before, entry, report, &outcome);
}

static void take_report(sicp_setting_table *table, const sicp_frame *report)
{
    display_state *state = display_of(table, report);
    const sicp_statement *statement = sicp_statement_read(&table->reader, report);

    for (const sicp_fact *fact = statement->facts; fact < statement->facts + statement->count; fact++) {
        sicp_entry *entry = find_entry(state, fact->key);

        if (entry && (entry->value != fact || entry->is_awaiting)) {
            take_news(table, state, entry, fact, report);
        } else if (entry) {
            entry->learned_at = report->time;
            entry->gaps = gaps_of(table, state);
        }
    }
}

/* A reply to a Set shows only that it was accepted, even where it repeats the value. */
static void take_answer(sicp_setting_table *table, const sicp_frame *reply)
{
    display_state *state = display_of(table, reply);

    for (sicp_entry *entry = state->entries; entry && entry < state->entries + state->count; entry++) {
        const sicp_order *order = sicp_entry_find_order(entry, reply->request);

        if (order && (reply->acknowledges || reply->kind == SICP_KIND_REPORT)) {
            const sicp_entry before = *entry;
            sicp_entry_outcome outcome = {0};

            state->offs += order->value->may_be_off;
            sicp_entry_take_ack(entry, reply->time, doubts_of(table, state, order->value), &outcome);
            conclude(table, state, &before, entry, reply, &outcome);
        } else if (order) {
            sicp_entry_take_refusal(entry);
        }
    }
}

static void note_action(const sicp_setting_table *table, display_state *state, const sicp_frame *request)
{
    state->doubts++;
    if (table->on_change) {
        g_free(state->action);
        state->action = sicp_frame_copy(request);
    }
}

static void give_order(display_state *state, const sicp_order *order)
{
    sicp_entry *entry = order->value ? find_entry(state, order->value->key) : NULL;

    if (entry)
        sicp_entry_take_order(entry, order);
}

/* The broadcast address has entries too, so that a controller that repeats a broadcast makes one change. */
static void note_broadcast(sicp_setting_table *table, display_state *address, const sicp_order *order)
{
    sicp_entry *entry =
        table->on_change && !order->value->is_step ? find_entry(address, order->value->key) : NULL;

    if (!entry || order->value->roles & SICP_ROLE_DRIFTS || sicp_facts_agree(entry->value, order->value))
        return;
    sicp_fact_hold(&entry->value, order->value);
    table->on_change(&(sicp_setting_change){address->display, NULL, order->value, SICP_HOW_BROADCAST,
                                            order->sender, order->time, order->record, true, SICP_NO_TIME},
                     table->user);
}

static void broadcast_order(sicp_setting_table *table, display_state *address, sicp_order order)
{
    const sicp_fact *fact = NULL;

    sicp_fact_hold(&fact, order.value);
    note_broadcast(table, address, &order);
    for (display_state *state = address->line->next; state; state = state->next) {
        if (state == address || !(state->candidates & fact->statement->frame->candidates))
            continue;
        order.value = sicp_fact_read_again(&table->reader, fact, state->candidates);
        give_order(state, &order);
    }
    sicp_fact_hold(&fact, NULL);
}

G_GNUC_NO_INLINE static void take_broadcast(sicp_setting_table *table, display_state *address,
                                            const sicp_frame *request, const sicp_statement *statement)
{
    sicp_order order = {NULL,          sender_of(table, request), request->number, request->record,
                        request->time, SICP_HOW_BROADCAST};
    const sicp_fact *held = NULL;

    address->line->doubts++;
    for (display_state *state = address->line->next; state && statement->is_action; state = state->next)
        note_action(table, state, request);
    sicp_fact_hold(&held, statement->count ? statement->facts : NULL);
    for (unsigned i = 0, count = statement->count; i < count; i++) {
        order.value = &statement->facts[i];
        broadcast_order(table, address, order);
    }
    sicp_fact_hold(&held, NULL);
}

static void take_set(sicp_setting_table *table, const sicp_frame *request)
{
    display_state *state = display_of(table, request);
    const sicp_statement *statement = sicp_statement_read(&table->reader, request);

    if (sicp_display_is_broadcast_address(request->display)) {
        take_broadcast(table, state, request, statement);
        return;
    }
    if (statement->is_action)
        note_action(table, state, request);
    /* A Set that needs no answer is for a group, and any display on the line may be in it. */
    for (display_state *other = request->awaits_reply ? NULL : state->line->next; other; other = other->next)
        other->doubts += other != state;
    for (unsigned i = 0; i < statement->count; i++)
        give_order(state, &(sicp_order){&statement->facts[i], sender_of(table, request), request->number,
                                        request->record, request->time, SICP_HOW_SET});
}

G_GNUC_NO_INLINE static void learn(sicp_setting_table *table, const sicp_frame *frame)
{
    if (frame->time > table->until)
        return;
    if (frame->shape != SICP_SHAPE_GOOD) {
        /* The display may have made more of it than the capture did. */
        if (frame->direction != SICP_DIRECTION_REPLY && frame->shape != SICP_SHAPE_ECHO &&
            frame->length > LONGEST_LINE_END)
            find_display(table, frame->display)->line->doubts++;
    } else if (frame->direction == SICP_DIRECTION_REQUEST) {
        take_set(table, frame);
    } else if (frame->request && frame->request_kind == SICP_KIND_SET) {
        take_answer(table, frame);
    } else if (frame->kind == SICP_KIND_REPORT && !sicp_display_is_broadcast_address(frame->display)) {
        take_report(table, frame);
    }
}

/* Most traffic is passed over here, so that a plain audit pays little for the table. */
static bool teaches_nothing(const sicp_setting_table *table, const sicp_frame *frame)
{
    if (frame->shape != SICP_SHAPE_GOOD)
        return false;
    if (frame->kind == SICP_KIND_GET)
        return true;
    /* A Set to several displays casts doubt on them all, whatever it sets. */
    return (frame->kind == SICP_KIND_REPORT ||
            (frame->kind == SICP_KIND_SET && frame->awaits_reply && !frame->display->is_broadcast)) &&
           sicp_statement_is_unwanted(&table->reader, frame);
}

static void on_frame(const sicp_frame *frame, void *user)
{
    sicp_setting_table *table = user;

    if (table->handlers.frame)
        table->handlers.frame(frame, table->user);
    if (!teaches_nothing(table, frame))
        learn(table, frame);
}

static void on_finding(const sicp_finding *finding, void *user)
{
    sicp_setting_table *table = user;

    if (finding->kind == SICP_FINDING_CAPTURE_GAP && finding->evidence->detail == SICP_GAP_PACKETS)
        table->gaps++;
    else if (finding->kind == SICP_FINDING_CAPTURE_GAP)
        find_display(table, finding->display)->line->gaps++;
    if (table->handlers.finding)
        table->handlers.finding(finding, table->user);
}

static void on_request(const sicp_frame *request, sicp_request_state state, void *user)
{
    const sicp_setting_table *table = user;

    if (table->handlers.request)
        table->handlers.request(request, state, table->user);
}

const sicp_handlers sicp_setting_table_handlers = {on_frame, on_finding, on_request};

sicp_setting_table *sicp_setting_table_new(const sicp_catalog *catalog, const sicp_handlers *handlers,
                                           void *user)
{
    sicp_setting_table *table = g_new0(sicp_setting_table, 1);

    table->handlers = *handlers;
    table->user = user;
    table->until = INT64_MAX;
    table->displays = g_ptr_array_new_with_free_func(free_display);
    table->senders = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    table->remarks = g_array_new(FALSE, FALSE, sizeof(sicp_display_remark));
    g_array_set_clear_func(table->remarks, clear_remark);
    table->names = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    sicp_statement_reader_init(&table->reader, catalog, SICP_ROLE_CHECKED);
    return table;
}

void sicp_setting_table_free(sicp_setting_table *table)
{
    if (!table)
        return;
    g_ptr_array_unref(table->displays);
    g_hash_table_unref(table->senders);
    g_hash_table_unref(table->names);
    g_array_unref(table->remarks);
    sicp_statement_reader_clear(&table->reader);
    g_free(table);
}

void sicp_setting_table_keep_all(sicp_setting_table *table, sicp_setting_change_handler *on_change)
{
    table->keeps_all = true;
    table->reader.wanted = SICP_ROLE_SETTING;
    table->on_change = on_change;
}

void sicp_setting_table_stop_at(sicp_setting_table *table, sicp_time until)
{
    table->until = until;
}

bool sicp_setting_table_has_checked(const sicp_setting_table *table)
{
    return table->has_checked;
}

const sicp_entry *sicp_setting_table_entries(const sicp_setting_table *table, const sicp_display *display,
                                             unsigned *count)
{
    const display_state *state =
        sicp_display_is_broadcast_address(display) ? NULL : known_display(table, display);

    *count = state ? state->count : 0;
    return state ? state->entries : NULL;
}

static char *name_key(const char *host, uint16_t port, int id)
{
    return g_strdup_printf("%s %u %d", host, port, id);
}

static char *make_printable(const char *text, unsigned most)
{
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    GString *printable = g_string_new(NULL);
    const char *at = valid;

    for (unsigned count = 0; *at && count < most; at = g_utf8_next_char(at), count++) {
        gunichar character = g_utf8_get_char(at);

        g_string_append_unichar(printable, g_unichar_isprint(character) ? character : '?');
    }
    return g_strstrip(g_string_free(printable, FALSE));
}

void sicp_setting_table_set_name(sicp_setting_table *table, const char *host, uint16_t port, int id,
                                 const char *name)
{
    g_autofree char *printable = make_printable(name, LONGEST_NAME);

    if (*printable && g_hash_table_size(table->names) < MOST_NAMES)
        g_hash_table_insert(table->names, name_key(host, port, id), g_steal_pointer(&printable));
}

void sicp_setting_table_add_remark(sicp_setting_table *table, const sicp_display_remark *remark)
{
    if (table->remarks->len < MOST_NAMES)
        g_array_append_vals(table->remarks,
                            &(sicp_display_remark){make_printable(remark->host, SICP_TEXT_SIZE), remark->port,
                                                   remark->id, make_printable(remark->text, SICP_TEXT_SIZE),
                                                   remark->is_absence},
                            1);
}

const GArray *sicp_setting_table_remarks(const sicp_setting_table *table)
{
    return table->remarks;
}

const char *sicp_setting_table_name(const sicp_setting_table *table, const char *host, uint16_t port, int id)
{
    g_autofree char *own = name_key(host, port, id);
    g_autofree char *shared = name_key(host, port, -1);
    const char *name = g_hash_table_lookup(table->names, own);

    return name ? name : g_hash_table_lookup(table->names, shared);
}
