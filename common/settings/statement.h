/* What one Set or report says about a display's settings. Such a frame is a statement, and each setting that
 * it gives a value is one of its facts: "Set volume: 20, audio out 30" has two.
 *
 * Polling repeats the same frames without end, so a statement is read once, and shared by all who hold one of
 * its facts. It keeps its frame, so that a value can be put into words later, when more is known of the
 * display's dialect. */
#ifndef SICP_SETTINGS_STATEMENT_H
#define SICP_SETTINGS_STATEMENT_H

#include "common/framing/message.h"
#include "common/settings/roles.h"

typedef struct sicp_statement sicp_statement;

/* Names one setting of a display: a field, and the page or window where the display has several. */
typedef uint64_t sicp_setting_key;

typedef struct {
    sicp_statement *statement;
    sicp_setting_key key;
    char *item;       /* "page 3"; NULL if the display has just one of this setting */
    char *name;       /* what the value is compared by; NULL for a quantity, which is compared by `number` */
    int32_t number;   /* as a user knows it */
    int32_t sent;     /* the number on the wire, or -1 if the value is not one number */
    uint16_t field;   /* its index in the catalog */
    uint8_t dialect;  /* that it was read in */
    uint8_t roles;    /* of the field */
    bool is_step;     /* the Set changes the setting, but does not say to what */
    bool may_be_off;  /* it is a power state, and not known to be other than off */
    bool is_reliable; /* the dialect documents the whole frame */
} sicp_fact;

struct sicp_statement {
    sicp_frame *frame; /* the first that said it, without its display */
    unsigned references;
    bool is_action; /* a request that may change anything: a key, a step, a reset or an unknown command */
    unsigned count;
    sicp_fact facts[];
};

enum {
    SICP_STATEMENT_CACHE_BITS = 12
};

/* The code of a command that never gives a wanted fact, and is no action. */
typedef struct {
    sicp_command_key code;
    sicp_dialect_set dialects; /* in which that is known to be so */
} sicp_unwanted_code;

/* Reads frames as statements, and remembers the recent ones. */
typedef struct {
    uint8_t *roles;                      /* by field */
    uint8_t wanted;                      /* only fields with this role give facts */
    sicp_unwanted_code unwanted[2][256]; /* by sicp_direction and the first byte of the code */
    sicp_statement *recent[1 << SICP_STATEMENT_CACHE_BITS];
} sicp_statement_reader;

/* Whether an undamaged frame is known to say nothing that is wanted, so that it need not be read. */
static inline bool sicp_statement_is_unwanted(const sicp_statement_reader *reader, const sicp_frame *frame)
{
    const sicp_unwanted_code *known = &reader->unwanted[frame->direction & 1][(uint8_t)frame->code];
    sicp_dialect_set dialects = frame->shown_in & frame->candidates;

    /* A statement is read in the first of its dialects. */
    return known->dialects & dialects & -dialects && known->code == sicp_frame_code(frame);
}

void sicp_statement_reader_init(sicp_statement_reader *reader, const sicp_catalog *catalog, uint8_t wanted);
void sicp_statement_reader_clear(sicp_statement_reader *reader);
/* The frame is an undamaged request or report. The statement lasts until the next call, or while one of its
 * facts is held. */
const sicp_statement *sicp_statement_read(sicp_statement_reader *reader, const sicp_frame *frame);
/* The frame as it is shown under other candidates. Those of another framing say nothing about it. */
sicp_frame sicp_frame_under(const sicp_frame *original, sicp_dialect_set candidates);
/* The fact that the same frame gives the same setting under other candidates, or NULL. It lasts likewise. */
const sicp_fact *sicp_fact_read_again(sicp_statement_reader *reader, const sicp_fact *fact,
                                      sicp_dialect_set candidates);

/* Makes `*holder` hold `fact`, and lets go of what it held. Either may be NULL. */
void sicp_fact_hold(const sicp_fact **holder, const sicp_fact *fact);
/* Whether two facts give the same value. False if either is NULL or a step. */
bool sicp_facts_agree(const sicp_fact *one, const sicp_fact *other);

/* A value as a frame's fields give it. */
typedef struct {
    char text[SICP_TEXT_SIZE];
    bool is_number; /* the text says no more than `number` does, apart from a unit */
    int32_t number;
    bool is_outdated; /* none of the candidates reads the frame so; the text is as it was read at the time */
} sicp_fact_words;

/* Words the value in those of the display's `candidates` that can read it, and returns `words->text`. */
const char *sicp_fact_describe(const sicp_fact *fact, sicp_dialect_set candidates, sicp_fact_words *words);
const sicp_field_info *sicp_fact_field(const sicp_fact *fact);
/* "Input source", "Start time (page 3)". Free it. */
char *sicp_fact_title(const sicp_fact *fact);

#endif
