/* What a framing is, once its text has been read. docs/framings.md gives the notation.
 *
 * A form, such as "AA [ code id length ( data ) ] sum8", is compiled into a layout:
 *
 *     | head: AA code id length | data: any size | tail: sum8 |
 *
 * Everything in the head has a fixed offset from the frame's start, and everything in the tail a fixed offset
 * from its end. A form with a field that can have several widths gives a layout for each.
 */
#ifndef SICP_DIALECT_FRAMING_H
#define SICP_DIALECT_FRAMING_H

#include "common/dialect/checksum.h"
#include "common/dialect/dialect.h"

/* What AG Neovo allows for a reply and for a pause inside a frame, and any framing unless its file says more.
 */
#define SICP_PROTOCOL_WAIT (500 * SICP_MILLISECOND)

enum {
    SICP_MAX_FRAMINGS = 32,
    SICP_MAX_LAYOUTS = 24, /* in a framing */
    SICP_MAX_HEAD = 24,
    SICP_MAX_TAIL = 8,
    SICP_MAX_FRAME = SICP_MAX_HEAD + SICP_MAX_DATA + SICP_MAX_TAIL,
    SICP_MAX_PORTS = 4, /* of a framing */
    SICP_NO_BYTE = -1,
    SICP_SURE_EVIDENCE = 32, /* bits; a match with fewer turns up in a gigabyte of noise */
};

typedef struct sicp_framing sicp_framing;

/* A set of framings: a bit for each one's index. */
typedef uint32_t sicp_framings;

/* How a field's value is put on the wire. */
typedef enum {
    SICP_SPELT_BINARY, /* high byte first */
    SICP_SPELT_LOW_FIRST,
    SICP_SPELT_HEX,
    SICP_SPELT_DECIMAL,
    SICP_SPELT_TEXT,      /* printable characters, which stand for themselves */
    SICP_SPELT_LETTERS,   /* likewise */
    SICP_SPELT_HEX_WORDS, /* one or two hex digits for each byte, with spaces between */
} sicp_spelling;

/* One element of a form's head or tail. */
typedef struct {
    uint8_t at;       /* from the start of the head, or of the tail */
    uint8_t size;     /* on the wire; 0 if the form has no such element */
    uint8_t spelling; /* sicp_spelling */
    uint8_t bias;     /* what is added to the value before it is sent */
    uint8_t field;    /* sicp_field_id */
} sicp_slot;

typedef enum {
    SICP_DEMAND_LITERAL, /* this byte, or it is no such frame */
    SICP_DEMAND_FIXED,   /* this byte, or it is such a frame with a wrong fixed field */
    SICP_DEMAND_HEX,
    SICP_DEMAND_DECIMAL,
    SICP_DEMAND_LETTER,
    SICP_DEMAND_PRINTABLE,
} sicp_demand;

/* What one byte of the head must be. */
typedef struct {
    uint8_t at;
    uint8_t demand; /* sicp_demand */
    uint8_t value;
} sicp_byte_check;

static inline bool sicp_byte_passes(const sicp_byte_check *check, uint8_t byte)
{
    if (G_LIKELY(check->demand <= SICP_DEMAND_FIXED))
        return byte == check->value;
    switch (check->demand) {
    case SICP_DEMAND_HEX:
        return g_ascii_isxdigit(byte);
    case SICP_DEMAND_DECIMAL:
        return g_ascii_isdigit(byte);
    case SICP_DEMAND_LETTER:
        return g_ascii_islower(byte);
    default:
        return g_ascii_isgraph(byte);
    }
}

/* What a form says of its frames: the word after "request." or "reply." in the file. */
typedef enum {
    SICP_FORM_ANY, /* the command and the request tell */
    SICP_FORM_GET,
    SICP_FORM_SET,
    SICP_FORM_FOREIGN, /* a request of another protocol, which is often sent to these displays by mistake */
    SICP_FORM_REPORT,
    SICP_FORM_ACK,
    SICP_FORM_ERROR,
    SICP_FORM_ALERT,
    SICP_FORM_NOTICE,     /* a report that answers nothing, and is no fault for that */
    SICP_FORM_ENCRYPTION, /* the display announces that the rest of the connection is encrypted */
    SICP_FORM_UNKNOWN,    /* only of a frame: its type byte is wrong, or it stops before that */
} sicp_form_kind;

/* "get", "error". NULL for SICP_FORM_ANY, and from SICP_FORM_UNKNOWN on. */
const char *sicp_form_kind_name(sicp_form_kind kind);

/* A place in a frame of any size: an offset from its start, or if it is negative, one less than an offset
 * from its end. So -1 is the end itself. */
typedef int16_t sicp_place;

static inline size_t sicp_place_in(sicp_place place, size_t frame_size)
{
    return place < 0 ? frame_size - (size_t)(-place - 1) : (size_t)place;
}

typedef struct sicp_layout {
    const sicp_framing *framing;
    uint8_t index;     /* among the layouts of its framing */
    uint8_t direction; /* sicp_direction */
    uint8_t kind;      /* sicp_form_kind */
    uint8_t family;    /* forms that the file gives one name have commands of their own; 0 for the rest */

    uint8_t head_size;
    uint8_t tail_size;
    uint16_t min_size; /* of the frame */
    uint16_t max_size;
    uint16_t uncounted; /* bytes that the length leaves out */
    uint8_t data_spelling;
    uint8_t code_size; /* in bytes of the key, which is half of code.size for hex digits */

    sicp_slot id;
    sicp_slot group;
    sicp_slot code;
    sicp_slot length;
    sicp_slot status;
    sicp_slot checksum;                  /* in the tail */
    const sicp_checksum_rule *algorithm; /* NULL if there is no checksum */
    sicp_place checksum_from;
    sicp_place checksum_to;

    bool has_header;    /* it starts with a literal byte */
    bool has_delimiter; /* its tail has a literal byte */
    bool is_weak;       /* noise or text can match it by chance, so a match must be borne out by its link */
    bool has_twin;      /* a form of the other direction fits the same bytes */
    bool is_old;        /* it lacks the group of the framing's other forms, and so uses the old value lists */
    uint8_t evidence;   /* roughly how many bits of a frame it foretells */
    uint8_t convincing; /* how many bytes of the head it takes to tell a damaged frame from noise */
    uint8_t proof_size; /* how many it takes to make every check */

    uint8_t check_count;
    sicp_byte_check checks[SICP_MAX_HEAD]; /* in order */
    uint8_t head[SICP_MAX_HEAD];           /* what is sent where the message gives no value */
    uint8_t tail[SICP_MAX_TAIL];           /* likewise */
    uint8_t head_slot_count;
    uint8_t slot_count;
    sicp_slot slots[SICP_MAX_HEAD + SICP_MAX_TAIL]; /* every element but the data, in order */
} sicp_layout;

/* The status with which a display answers each kind of request, or SICP_NO_BYTE if it sends none. */
typedef struct {
    int16_t accepted;
    int16_t unknown_command;
    int16_t bad_value;
    int16_t bad_length;
    int16_t bad_trailer;
} sicp_statuses;

/* Each of these is a sentence for a finding's message, or NULL. */
typedef struct {
    const char *silence;         /* for a display that has never answered */
    const char *refusal;         /* for a good request that was refused */
    const char *unknown_command; /* for a code that is in no table */
    const char *length_too_high; /* by one */
    const char *length_too_low;  /* by up to three */
} sicp_advice;

struct sicp_framing {
    const char *name;     /* in a dialect's file */
    const char *title;    /* "A6" */
    const char *maker;    /* a display may speak several framings of its maker, but not another's */
    const char *protocol; /* what the maker calls it: "SICP" */
    uint8_t index;        /* in the catalog */
    bool is_built_in;
    bool has_philips_finder;            /* see framing/philips.h */
    uint16_t ports[SICP_MAX_PORTS + 1]; /* ends with 0 */

    const sicp_layout *layouts;       /* in the file's order; ends with a NULL framing */
    const sicp_layout *const *ranked; /* the same, from the most evidence to the least; ends with NULL */
    const char *families[SICP_MAX_FAMILIES]; /* their names; the first is NULL */
    uint8_t code_sizes[SICP_MAX_FAMILIES];   /* of each family's requests */
    uint8_t code_spelling;                   /* sicp_spelling */
    uint8_t max_data;                        /* in bytes */
    uint16_t longest_frame;
    bool tells_set_from_get; /* by its forms or by the data, so that the two may share a key */
    bool needs_data_to_tell; /* some form serves for both */
    bool sends_small_hex;    /* "0a", and not "0A" */
    uint8_t get_data_size;
    uint8_t get_data[SICP_MAX_KEY]; /* what ends the data of every Get */

    /* Monitor IDs. Each int is SICP_NO_BYTE if there is none. */
    int first_id; /* that a display can have */
    int last_id;
    int broadcast_id;
    int wildcard_id;         /* pairs with any other */
    sicp_byte_set group_ids; /* each addresses several displays */
    sicp_byte_set quiet_ids; /* need no answer, in a form without a group */
    int low_broadcast_byte;  /* a broadcast address below the bias of the IDs, which is shown as ID 0 */
    bool answers_broadcasts; /* or groups: it may, under its own ID, but need not */

    int16_t status_code;      /* a reply with this code holds a status; or SICP_NO_BYTE */
    const sicp_param *status; /* never NULL */
    sicp_statuses statuses;
    const char *error_name; /* "NAK"; may be NULL */
    const char *foreign;    /* what a SICP_FORM_FOREIGN frame is; NULL if there is no such form */
    const char *encryption; /* what follows a SICP_FORM_ENCRYPTION frame; likewise */

    sicp_time reply_time;     /* the longest that a reply may take */
    sicp_time open_time;      /* how long a request can still be answered, though late */
    sicp_time wait_time;      /* for which the controller must wait for a reply; 0 if it need not */
    sicp_time least_interval; /* between requests, answered or not; 0 if there is no such rule */
    sicp_time frame_silence;  /* that ends a frame */
    sicp_time idle_limit;     /* after which a display closes a connection; 0 if it never does */

    bool echoes_requests;  /* so a copy of one is no fault */
    bool allows_line_ends; /* between frames */
    sicp_advice advice;
};

static inline sicp_framings sicp_framing_bit(const sicp_framing *framing)
{
    return (sicp_framings)1 << framing->index;
}

/* Takes the lowest index out of a set that is not empty. */
static inline unsigned sicp_framings_take(sicp_framings *framings)
{
    unsigned index = (unsigned)__builtin_ctz(*framings);

    *framings &= *framings - 1;
    return index;
}

/* Whether a frame of the layout can start with the byte. */
bool sicp_layout_may_start(const sicp_layout *layout, uint8_t byte);

#endif
