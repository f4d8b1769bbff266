#include "common/settings/entry.h"

typedef struct sicp_awaited {
    /* The last Set that was not acknowledged: a broadcast, a step, or one whose ACK has not come. */
    sicp_order sent;
    bool is_answered;      /* `sent` is a step, and was acknowledged */
    bool has_report_since; /* `sent` */

    /* The last Set that was acknowledged, until a report shows its value. Repeats count as one. */
    sicp_order acknowledged;
    sicp_time first_ack;
    sicp_time last_ack;
    const sicp_fact *before;   /* the value before it; may be NULL */
    const sicp_fact *reported; /* the last one reported, if other Sets have come since; may be NULL */
    uint32_t doubts;           /* at `first_ack` */
    bool is_disturbed;         /* by a Set to another value, acknowledged or not */
    bool follows_another;      /* so closely that the display may still be passing through that one's value */
    bool is_ignored;           /* a report has shown that it did not work */
    bool is_accused;
} awaited;

static bool is_within(sicp_time time, sicp_time since, sicp_time span)
{
    return time != SICP_NO_TIME && since != SICP_NO_TIME && time >= since && time - since <= span;
}

static void copy_order(sicp_order *to, const sicp_order *from)
{
    const sicp_fact *value = to->value;

    sicp_fact_hold(&value, from->value);
    *to = *from;
}

static void forget_acknowledged(awaited *state)
{
    sicp_fact_hold(&state->acknowledged.value, NULL);
    sicp_fact_hold(&state->before, NULL);
    sicp_fact_hold(&state->reported, NULL);
}

static void note_whether_awaiting(sicp_entry *entry)
{
    entry->is_awaiting = entry->awaited->sent.value || entry->awaited->acknowledged.value;
}

/* `cause` may be NULL. */
static void set_value(sicp_entry *entry, const sicp_fact *value, sicp_how how, const sicp_order *cause,
                      sicp_entry_outcome *outcome)
{
    if (!sicp_facts_agree(entry->value, value)) {
        outcome->has_changed = true;
        outcome->how = how;
        sicp_fact_hold(&outcome->from, entry->value);
        entry->sender = how == SICP_HOW_REPORT ? NULL : cause->sender;
    }
    if (cause)
        copy_order(&outcome->cause, cause);
    sicp_fact_hold(&entry->value, value);
}

void sicp_entry_take_order(sicp_entry *entry, const sicp_order *order)
{
    awaited *state = entry->awaited ? entry->awaited : (entry->awaited = g_new0(awaited, 1));
    bool is_repeat = order->how == SICP_HOW_BROADCAST && state->sent.how == SICP_HOW_BROADCAST &&
                     !state->has_report_since && sicp_facts_agree(state->sent.value, order->value);

    if (!sicp_facts_agree(state->acknowledged.value, order->value))
        state->is_disturbed = true;
    if (!is_repeat)
        copy_order(&state->sent, order);
    state->is_answered = state->has_report_since = false;
    entry->is_awaiting = true;
}

const sicp_order *sicp_entry_find_order(const sicp_entry *entry, uint64_t number)
{
    const awaited *state = entry->awaited;

    return entry->is_awaiting && state->sent.value && state->sent.number == number && !state->is_answered
               ? &state->sent
               : NULL;
}

void sicp_entry_take_refusal(sicp_entry *entry)
{
    sicp_fact_hold(&entry->awaited->sent.value, NULL);
    note_whether_awaiting(entry);
}

static void start_waiting(awaited *state, sicp_time time, uint32_t doubts)
{
    copy_order(&state->acknowledged, &state->sent);
    state->first_ack = time;
    state->doubts = doubts;
    state->is_disturbed = state->is_ignored = false;
}

static void take_first_ack(sicp_entry *entry, sicp_time time, uint32_t doubts)
{
    awaited *state = entry->awaited;

    state->follows_another =
        state->acknowledged.value && is_within(time, state->last_ack, SICP_SETTLING_TIME);
    state->is_accused = false;
    if (entry->how == SICP_HOW_REPORT)
        sicp_fact_hold(&state->reported, entry->value);
    sicp_fact_hold(&state->before, entry->value);
    start_waiting(state, time, doubts);
}

/* A repeat keeps the first one's time, unless no report could be held against that one any more. */
static bool needs_new_start(const awaited *state, sicp_time time, uint32_t doubts)
{
    return state->is_ignored ? !is_within(time, state->last_ack, SICP_LONGEST_CHECK)
                             : state->is_disturbed || state->doubts != doubts ||
                                   !is_within(time, state->first_ack, SICP_LONGEST_CHECK);
}

void sicp_entry_take_ack(sicp_entry *entry, sicp_time time, uint32_t doubts, sicp_entry_outcome *outcome)
{
    awaited *state = entry->awaited;

    if (state->sent.value->is_step) {
        state->is_answered = true;
        forget_acknowledged(state);
        return;
    }
    if (!sicp_facts_agree(state->acknowledged.value, state->sent.value))
        take_first_ack(entry, time, doubts);
    else if (needs_new_start(state, time, doubts))
        start_waiting(state, time, doubts);
    state->last_ack = time;
    /* A display that is ignoring this Set has shown that its ACK means nothing. */
    if (!state->is_ignored) {
        set_value(entry, state->sent.value, state->sent.how, &state->sent, outcome);
        entry->learned_at = time;
        entry->how = SICP_HOW_SET;
    }
    sicp_fact_hold(&state->sent.value, NULL);
}

/* Returns whether the report shows the result of the Set that was not acknowledged. The first report after it
 * always may, however late; later ones only while the display may still be getting there. */
static bool weigh_sent(sicp_entry *entry, const sicp_fact *fact, sicp_time time, sicp_entry_outcome *outcome)
{
    awaited *state = entry->awaited;
    const sicp_order *sent = &state->sent;
    bool is_step = sent->value->is_step;
    bool is_recent = is_within(time, sent->time, is_step ? SICP_SETTLING_TIME : SICP_LONGEST_CHECK);
    bool is_shown =
        (is_recent || !state->has_report_since) && (is_step || sicp_facts_agree(fact, sent->value));

    state->has_report_since = true;
    if (is_shown) {
        set_value(entry, fact, sent->how, sent, outcome);
        forget_acknowledged(state);
    }
    if (!is_recent || (is_shown && !is_step))
        sicp_fact_hold(&state->sent.value, NULL);
    return is_shown;
}

static bool may_accuse(const awaited *state, const sicp_fact *fact, const sicp_frame *report, uint32_t doubts)
{
    /* A report that nobody asked for announces a change, or has been delayed for an unknown time. */
    return fact->roles & SICP_ROLE_CHECKED && fact->is_reliable && state->acknowledged.value->is_reliable &&
           report->request && !state->is_accused && !state->is_disturbed && state->doubts == doubts;
}

/* Returns false if the display is still settling, so that the report is to be passed over. */
static bool weigh_acknowledged(sicp_entry *entry, const sicp_fact *fact, const sicp_frame *report,
                               uint32_t doubts, sicp_entry_outcome *outcome)
{
    awaited *state = entry->awaited;
    const sicp_order *set = &state->acknowledged;
    sicp_time time = report->time;

    if (sicp_facts_agree(fact, set->value)) {
        bool is_its_doing = is_within(time, state->last_ack, SICP_LONGEST_CHECK);
        const sicp_order late = {set->value, set->sender, set->number, report->record, time, set->how};

        set_value(entry, fact, is_its_doing ? set->how : SICP_HOW_REPORT, is_its_doing ? &late : NULL,
                  outcome);
        forget_acknowledged(state);
        return true;
    }

    bool is_old =
        !state->before || sicp_facts_agree(fact, state->before) || sicp_facts_agree(fact, state->reported);
    if (is_within(time, state->first_ack, SICP_SETTLING_TIME - 1) && (is_old || state->follows_another))
        return false;

    bool has_failed = is_old && is_within(time, state->first_ack, SICP_LONGEST_CHECK) && !state->is_ignored;
    set_value(entry, fact, SICP_HOW_REPORT, has_failed ? set : NULL, outcome);
    if (has_failed && may_accuse(state, fact, report, doubts)) {
        outcome->is_not_applied = state->is_accused = true;
        outcome->waited = time - state->first_ack;
    }
    state->is_ignored = is_old && (state->is_ignored || state->is_accused ||
                                   (has_failed && !(fact->roles & SICP_ROLE_CHECKED)));
    if (!state->is_ignored)
        forget_acknowledged(state);
    return true;
}

void sicp_entry_take_report(sicp_entry *entry, const sicp_fact *fact, const sicp_frame *report,
                            uint32_t doubts, sicp_entry_outcome *outcome)
{
    const awaited *state = entry->awaited;

    if (!entry->is_awaiting) {
        set_value(entry, fact, SICP_HOW_REPORT, NULL, outcome);
    } else if (!state->sent.value || !weigh_sent(entry, fact, report->time, outcome)) {
        if (!state->acknowledged.value)
            set_value(entry, fact, SICP_HOW_REPORT, NULL, outcome);
        else if (!weigh_acknowledged(entry, fact, report, doubts, outcome))
            return;
    }
    entry->learned_at = report->time;
    entry->how = SICP_HOW_REPORT;
    if (state)
        note_whether_awaiting(entry);
}

const sicp_order *sicp_entry_unconfirmed(const sicp_entry *entry)
{
    const awaited *state = entry->awaited;

    return state && state->sent.value && !state->has_report_since &&
                   !sicp_facts_agree(state->sent.value, entry->value)
               ? &state->sent
               : NULL;
}

void sicp_entry_read_again(sicp_entry *entry, sicp_statement_reader *reader, sicp_dialect_set candidates)
{
    awaited none = {0};
    awaited *state = entry->awaited ? entry->awaited : &none;
    const sicp_fact **held[] = {&entry->value, &state->sent.value, &state->acknowledged.value, &state->before,
                                &state->reported};

    for (size_t i = 0; i < G_N_ELEMENTS(held); i++) {
        if (*held[i])
            sicp_fact_hold(held[i], sicp_fact_read_again(reader, *held[i], candidates));
    }
}

void sicp_entry_clear(sicp_entry *entry)
{
    sicp_fact_hold(&entry->value, NULL);
    if (entry->awaited) {
        sicp_fact_hold(&entry->awaited->sent.value, NULL);
        forget_acknowledged(entry->awaited);
        g_clear_pointer(&entry->awaited, g_free);
    }
}
