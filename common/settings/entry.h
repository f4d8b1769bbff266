/* One setting of one display: its value, and the commands that are still waiting for a report to show whether
 * they worked. The rules of "Did it take effect" in docs/settings.md are all here. */
#ifndef SICP_SETTINGS_ENTRY_H
#define SICP_SETTINGS_ENTRY_H

#include "common/settings/statement.h"

/* A display may go on reporting the old value for this long after a Set. */
#define SICP_SETTLING_TIME (30 * SICP_SECOND)
/* After this long, a report says nothing about whether the Set worked. */
#define SICP_LONGEST_CHECK (300 * SICP_SECOND)

/* What a value is known from, or what changed it. */
typedef enum {
    SICP_HOW_REPORT, /* of a change: no command in the input explains it */
    SICP_HOW_SET,
    SICP_HOW_BROADCAST,
} sicp_how;

/* A Set, as far as one setting goes. */
typedef struct {
    const sicp_fact *value; /* NULL if there is no such Set */
    const char *sender;     /* the controller's address, or NULL */
    uint64_t number;        /* of its frame, as are the next two */
    uint64_t record;
    sicp_time time;
    sicp_how how;
} sicp_order;

typedef struct {
    sicp_setting_key key;
    const sicp_fact *value; /* NULL while it is not known */
    sicp_time learned_at;
    const char *sender; /* of the command that gave it this value, or NULL */
    uint32_t gaps;      /* how many the capture had had when it was last learned */
    uint8_t how;        /* sicp_how: how it was last learned */
    bool is_awaiting;   /* some Set has yet to be borne out by a report */
    struct sicp_awaited *awaited;
} sicp_entry;

/* What a frame did to an entry. Starts as zeros; the caller lets go of the two facts. */
typedef struct {
    bool has_changed;
    sicp_how how;
    const sicp_fact *from; /* may be NULL */
    sicp_order cause;      /* the Set behind the change; or with SICP_HOW_REPORT one that did not work */
    bool is_not_applied;   /* `cause` deserves the finding */
    sicp_time waited;      /* since its ACK */
} sicp_entry_outcome;

/* `doubts` is a count that rises whenever something happens that could have changed the display's settings
 * unseen. A Set is held against a display only if the count is the same at the ACK and at the report. */

/* A Set was sent, to the display or to all. */
void sicp_entry_take_order(sicp_entry *entry, const sicp_order *order);
/* The Set of that frame number, if it concerns this entry and has not been answered. Otherwise NULL. */
const sicp_order *sicp_entry_find_order(const sicp_entry *entry, uint64_t number);
/* These two answer the Set that was found. */
void sicp_entry_take_refusal(sicp_entry *entry);
void sicp_entry_take_ack(sicp_entry *entry, sicp_time time, uint32_t doubts, sicp_entry_outcome *outcome);
void sicp_entry_take_report(sicp_entry *entry, const sicp_fact *fact, const sicp_frame *report,
                            uint32_t doubts, sicp_entry_outcome *outcome);

/* The broadcast, step or unanswered Set that leaves the value in doubt until the next report, or NULL. */
const sicp_order *sicp_entry_unconfirmed(const sicp_entry *entry);
/* The display's dialect has become clearer. */
void sicp_entry_read_again(sicp_entry *entry, sicp_statement_reader *reader, sicp_dialect_set candidates);
void sicp_entry_clear(sicp_entry *entry);

#endif
