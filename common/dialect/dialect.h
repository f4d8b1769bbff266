/* What a dialect, a command and a parameter are, once a dialect's text has been read. docs/dialects.md gives
 * the notation. */
#ifndef SICP_DIALECT_DIALECT_H
#define SICP_DIALECT_DIALECT_H

#include "common/base/byte_set.h"
#include "common/dialect/command_key.h"
#include "common/dialect/field.h"

enum {
    SICP_MAX_DIALECTS = 64,
    SICP_MAX_DATA = 255,  /* bytes in a command, in any framing */
    SICP_MAX_VALUES = 16, /* in a frame */
    SICP_MAX_NAME = 64,   /* characters in the name of a command or a value */

    /* The halves of a SICP_PARAM_CLOCK that are not set. */
    SICP_NO_HOUR = 24,
    SICP_NO_MINUTE = 60,
};

#define SICP_DIALECT_BIT(index) ((sicp_dialect_set)1 << (index))

/* Takes the lowest dialect out of a set that is not empty. */
static inline unsigned sicp_dialects_take(sicp_dialect_set *dialects)
{
    unsigned index = (unsigned)__builtin_ctzll(*dialects);

    *dialects &= *dialects - 1;
    return index;
}

static inline bool sicp_dialects_are_several(sicp_dialect_set dialects)
{
    return dialects & (dialects - 1);
}

/* Parameters */

/* Where a value may stand. */
typedef enum {
    SICP_IN_BOTH,
    SICP_IN_REQUESTS,
    SICP_IN_REPLIES,
} sicp_side;

static inline bool sicp_is_on_side(sicp_side own, sicp_side wanted)
{
    return own == SICP_IN_BOTH || wanted == SICP_IN_BOTH || own == wanted;
}

/* What a Set with this value does to the setting. */
typedef enum {
    SICP_EFFECT_SETS,
    SICP_EFFECT_STEPS,     /* changes it, to a value that the Set does not state */
    SICP_EFFECT_KEEPS,     /* leaves it as it is */
    SICP_EFFECT_KEEPS_ALL, /* and every other setting in the Set too */
} sicp_effect;

/* A value with a name. A list of these ends with a NULL name. */
typedef struct {
    const char *name;
    uint16_t value;
    uint16_t field;      /* for a label that a Get asks for: the field that its report fills; otherwise 0 */
    uint8_t side;        /* sicp_side */
    const char *mark;    /* what the vendor notes beside it, such as "HDMI only"; may be NULL */
    const char *same_as; /* the name of another value that means the same setting; may be NULL */
    uint8_t effect;      /* sicp_effect */
} sicp_choice;

/* Values from `first` to `last`, shown as `shown`, `shown + step` and so on. A list ends with a step of 0. */
typedef struct {
    uint16_t first;
    uint16_t last;
    int32_t shown;
    int32_t step;
    const char *prefix; /* "level"; may be NULL */
    const char *unit;   /* likewise */
    uint8_t side;       /* sicp_side */
} sicp_range;

typedef enum {
    SICP_SUBJECT_NONE,
    SICP_SUBJECT_FIELD, /* the value of an earlier parameter */
    SICP_SUBJECT_BYTE,  /* of the data, from 0 */
    SICP_SUBJECT_SIZE,  /* of the data */
    SICP_SUBJECT_OLD,   /* 1 in a frame that takes its names from the old lists, else 0 */
} sicp_subject;

/* Holds if the subject is there, and among the values. A list of these ends with SICP_SUBJECT_NONE. */
typedef struct {
    uint8_t subject; /* sicp_subject */
    uint16_t index;  /* of the field or byte */
    sicp_byte_set values;
} sicp_condition;

typedef enum {
    SICP_PARAM_END,
    SICP_PARAM_BYTE, /* valid if among the choices or in a range; a list of such if `max_size` is over 1 */
    SICP_PARAM_WORD, /* one number, in bytes or digits: likewise, but any is valid if none is given */
    SICP_PARAM_TEXT,
    SICP_PARAM_CLOCK, /* hour and minute */
    SICP_PARAM_DATE,  /* day, month, year within the century, century */
    SICP_PARAM_DAYS,  /* a bit for each day */
    SICP_PARAM_IPV4,
    SICP_PARAM_IPV4_DIGITS, /* twelve digits without dots, or twelve 00 */
    SICP_PARAM_MAC,
    SICP_PARAM_RESERVED, /* zero in a request; not checked in a reply */
    SICP_PARAM_UNCHECKED,
} sicp_param_type;

/* A list of these ends with SICP_PARAM_END. A pointer that does not apply is NULL. */
typedef struct {
    uint8_t type; /* sicp_param_type */
    uint16_t field;
    uint8_t min_size;
    uint8_t max_size;
    uint8_t mask;        /* the bits that it uses; 0 for all */
    uint8_t grid[2];     /* a wall's size is (rows - 1) * this + columns; a second reading, or 0 */
    uint8_t base;        /* of a word that is sent as digits: 10 or 16; otherwise 0 */
    uint8_t divisor;     /* a word counts in such parts of its unit; 0 for whole ones */
    bool is_signed;      /* of a word */
    bool is_open;        /* values that are not listed are valid too */
    bool shares_byte;    /* with the next parameter */
    bool is_optional;    /* the data may end before it */
    bool is_alternative; /* it is there only if the one before it, and those that it stands for, are not */
    bool is_low_first;   /* of a word */
    bool may_be_unset;   /* of a clock */
    bool is_secret;
    bool is_plain;     /* text that is sent as it is, though the data before it is sent in hex */
    bool is_own;       /* every display has its own value, such as a serial number */
    bool drifts;       /* the value changes by itself, such as a temperature */
    bool is_untracked; /* it is no setting of the display */
    const sicp_choice *choices;
    const sicp_range *ranges;
    const sicp_condition *conditions; /* all must hold for it to be there */
    const char *alphabet;             /* the characters that text may use */
    const char *unit;                 /* of a number that is in no range */
    const char *const *days;          /* seven names, lowest bit first */
    const char *word;                 /* introduces it among other values in a summary; may be empty */
} sicp_param;

/* `choices` and `ranges` may be NULL. Each returns NULL if the value is not there. */
const sicp_choice *sicp_choice_find(const sicp_choice *choices, unsigned value, sicp_side side);
const sicp_range *sicp_range_find(const sicp_range *ranges, unsigned value, sicp_side side);

/* Each size of data that the parameters, which may be NULL, can have. */
sicp_byte_set sicp_params_sizes(const sicp_param *params);
/* How many bytes come before the first plain parameter; SIZE_MAX if none is plain. */
size_t sicp_params_hex_count(const sicp_param *params);

/* Commands */

/* A rule between values that are each in range. A list of these ends with a NULL text. */
typedef struct {
    const char *text;
    uint8_t ordered_count; /* if not 0, the `ordered` fields must not fall */
    uint16_t ordered[4];
    bool is_wall;           /* instead, the first is a place in the wall whose size the others give */
    sicp_condition premise; /* otherwise, where this holds or has no subject */
    sicp_condition demand;  /* so must this */
} sicp_rule;

typedef enum {
    SICP_VERB_END,
    SICP_VERB_UP, /* by one, as far as the range allows */
    SICP_VERB_DOWN,
    SICP_VERB_NEXT,  /* to the next of `values` that is valid, and from the last to the first */
    SICP_VERB_RESET, /* of every setting */
} sicp_verb;

/* What a step, a key or a reset does to a setting of another command. A list ends with SICP_VERB_END. */
typedef struct {
    uint8_t verb; /* sicp_verb */
    uint16_t field;
    sicp_byte_set values;
    sicp_condition when; /* it always applies if this has no subject */
} sicp_action;

/* The code that a status carries. */
typedef enum {
    SICP_STATUS_WITH_ZERO = 1 << 0,
    SICP_STATUS_WITH_OWN_CODE = 1 << 1,
} sicp_status_form;

typedef struct {
    const char *name;
    sicp_command_key set; /* each is 0 if there is none */
    sicp_command_key get;
    sicp_command_key alert;
    sicp_command_key answer; /* that the reply bears, if not its request's: to the Get, or else to the Set */
    uint8_t ack;             /* sicp_status_form bits */
    int32_t off;   /* the value of the first parameter that means switched off, or -1 if this is not power */
    int16_t old;   /* the first byte of a report that marks the display as old, or -1 */
    bool silences; /* the display answers nothing after this Set */
    bool changes_id;                /* to the first data byte, so the status may come from either ID */
    bool report_omits_query;        /* so the label or page is taken from the request */
    const char *danger;             /* what the Set does that cannot be undone from afar, or NULL */
    const sicp_condition *harmless; /* a valid Set that meets this is no danger after all; may be NULL */
    const sicp_param *params;       /* of the Set, the alert, and the report unless that has its own */
    const sicp_param *query;        /* of the Get */
    const sicp_param *report;
    const sicp_rule *rules;        /* among `params` */
    const sicp_action *actions;    /* of the Set; may be NULL */
    const sicp_param *group;       /* the one of `params` that is the display's own group, or NULL */
    const uint8_t *example_report; /* the data that a simulated display starts with, or NULL */
    uint8_t example_size;
} sicp_command;

static inline const sicp_param *sicp_command_report(const sicp_command *command)
{
    return command->report ? command->report : command->params;
}

/* Whether any of its parameters, in either direction, is a secret. */
bool sicp_command_has_secret(const sicp_command *command);

/* The label that `item` selects in a Get of `command`, or NULL. `item` is -1 if it is not known. */
const sicp_choice *sicp_command_label(const sicp_command *command, int item);

/* Dialects */

/* The commands of one dialect that use a key; any may be NULL. */
typedef struct sicp_key_uses {
    struct sicp_key_uses *next; /* whose key has the same first byte, and is no longer */
    sicp_command_key key;
    const sicp_command *set;
    const sicp_command *get;
    const sicp_command *answers; /* whose `answer` it is */
} sicp_key_uses;

/* A Get whose report may be a model name. A list of these ends with key 0. */
typedef struct {
    sicp_command_key key; /* with its label, if only one label will do */
} sicp_model_query;

/* A named list of values. */
typedef struct sicp_value_list {
    const struct sicp_value_list *next;
    const char *name;
    const sicp_choice *choices;
    const sicp_range *ranges;
} sicp_value_list;

typedef struct {
    const char *name;
    const char *product;       /* "AG Neovo TBX": what reports call it */
    const char *displays;      /* "AG Neovo TBX-2201" */
    const char *source;        /* where its commands come from, and how firm that is; may be NULL */
    const char *extends;       /* may be NULL */
    const char *file;          /* NULL if it is built in */
    const char *text;          /* of its file */
    GRegex *models;            /* a model name that matches settles the dialect; may be NULL */
    const char *example_model; /* likewise */
    const sicp_model_query *model_queries;
    unsigned baud;
    const struct sicp_sources *sources; /* see citation.h */
    const struct sicp_framing *framing;
    bool has_own_framing;   /* its file defines that */
    uint8_t ack;            /* sicp_status_form bits */
    uint8_t refusal;        /* likewise */
    int16_t unset;          /* a byte that any report may give in place of a value; or -1 */
    bool is_candidate;      /* a display of its framing starts with it */
    bool page_is_free;      /* the header's page byte is not checked */
    bool answers_any_id;    /* broadcasts, and wrong IDs with an error */
    bool get_may_be_padded; /* with a 00 */

    /* Each of these may be NULL. */
    const sicp_key_note *answered_when_off; /* NULL if the vendor does not say */
    const sicp_key_note *need_no_answer;
    const sicp_key_note *reported_unasked;
    const sicp_key_note *slow;          /* Sets whose reply may take that long */
    const sicp_key_note *busy_after;    /* Sets after which the display may refuse anything for that long */
    const sicp_key_note *offline_after; /* Sets after which it may drop or refuse connections for that long */
    const sicp_key_note *retry_after;   /* Sets that must not be repeated sooner while their reply is due */

    const sicp_value_list *lists;
    const sicp_command *commands; /* inherited ones first; ends with a NULL name */
    unsigned inherited_count;
    sicp_key_uses *uses[256]; /* by the first byte of a key */
} sicp_dialect_table;

/* The commands with the longest key that `key`, which is a frame's, starts with. Never NULL. */
const sicp_key_uses *sicp_dialect_uses(const sicp_dialect_table *dialect, sicp_command_key key,
                                       sicp_direction direction);

#endif
