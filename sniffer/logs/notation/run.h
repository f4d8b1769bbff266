/* A run is one way to read part of a line as bytes. A line may have several, which overlap: 21 is both hex
 * and decimal. Nothing here decides between them. */
#ifndef SICP_LOGS_RUN_H
#define SICP_LOGS_RUN_H

#include "common/sicp.h"
#include "sniffer/logs/text/characters.h"

/* What is written over any part of a line that is known to be something else. */
#define SICP_MASK '\001'
#define SICP_MOST_RUNS 10
/* The most bytes in a row of a dump. */
#define SICP_WIDEST_ROW 256
/* How many numbers at either end of a list may turn out to be a count or the like. */
#define SICP_WIDEST_MARGIN 3

typedef enum {
    /* Lists */
    SICP_NOTATION_HEX,     /* A6 01, a601, A6:01, a6 1 */
    SICP_NOTATION_MARKED,  /* 0xA6, $A6, A6h, among which a bare number is decimal */
    SICP_NOTATION_DECIMAL, /* 166 or -90 */
    SICP_NOTATION_OCTAL,
    SICP_NOTATION_BINARY,
    SICP_NOTATION_SWAPPED, /* the little-endian words of plain hexdump and xxd -e */
    SICP_NOTATION_BASE64,
    /* Strings, in which other characters stand for themselves */
    SICP_NOTATION_C_ESCAPES,       /* \xA6, \246, \u00a6 */
    SICP_NOTATION_HEX_ESCAPES,     /* \a6 */
    SICP_NOTATION_DECIMAL_ESCAPES, /* \166 */
    SICP_NOTATION_DOLLARS,         /* $A6 */
    SICP_NOTATION_PERCENTS,        /* %A6 */
    SICP_NOTATION_BRACKETS,        /* [A6], {A6}, <A6>, <SOH> */
    SICP_NOTATION_CARETS,          /* M-&^A */
    SICP_NOTATION_TEXT,            /* ka 01 01\r, where the frames themselves are text */
    SICP_NOTATION_COUNT,
} sicp_notation;

/* The numbers at one end of a list, which may be no bytes but a count or a line number, as the 9 is in
 * "9 A6 01 00". count_columns.h decides. */
typedef struct {
    uint8_t outside; /* how many stand just beyond the run, since they do not fit its notation */
    uint8_t inside;  /* how many of the run's own could be such numbers */
    uint8_t bytes[SICP_WIDEST_MARGIN + 1]; /* how many bytes the outermost N of those make */
    bool is_set_apart;                     /* the outermost is written differently from the rest */
    uint32_t value;                        /* of the outermost */
} sicp_margin;

typedef struct {
    sicp_log_range extent;
    uint32_t at; /* where its bytes start in sicp_runs.bytes */
    uint32_t length;
    uint32_t item_count;   /* numbers or escapes */
    uint32_t single_count; /* hex numbers of one digit, or bare numbers among marked ones */
    uint32_t separator;    /* a hash of what parts the numbers */
    sicp_log_range offset; /* the digits of a dump's offset, or empty */
    sicp_margin margins[2];
    uint8_t notation; /* sicp_notation */
    bool has_groups;  /* several bytes to a number */
    bool has_letter;
    bool has_digit;
    bool has_line_end;       /* a CR, in text */
    bool has_added_line_end; /* which the log had dropped */
    bool has_slip;           /* part of it is mistyped or cut off, so some bytes are missing */
    bool is_only_text;       /* such as !.......>, which shows that there were bytes, but not which */
    bool has_column;         /* the same bytes follow as characters */
    bool is_last_number;     /* only the last of a short list, as A6 is in the row "17 A6" */
    bool precedes_word;      /* as in "12 bytes" */
} sicp_run;

/* The runs of one line. */
typedef struct {
    const sicp_catalog *catalog; /* set by the caller; see frames.h */
    sicp_run runs[SICP_MOST_RUNS];
    unsigned count;
    uint8_t *bytes;
    uint32_t length;
    uint32_t room;
    bool has_lost_frames; /* a run that held frames was dropped for lack of room */
} sicp_runs;

/* For a report. */
const char *sicp_notation_name(sicp_notation notation);
/* For a format file; NULL if none can ask for it. */
const char *sicp_notation_word(sicp_notation notation);

static inline bool sicp_notation_is_string(sicp_notation notation)
{
    return notation >= SICP_NOTATION_C_ESCAPES;
}

/* Where the run starts on its line, with the offset of a dump's row. */
static inline uint32_t sicp_run_start(const sicp_run *run)
{
    return run->offset.end ? run->offset.start : run->extent.start;
}

/* Whether it looks so much like bytes that no frame is needed to show it, as "A6 FF 3C" does. */
bool sicp_run_is_evident(const sicp_run *run);

/* Starts a run, and returns where up to `most` of its bytes may be written. */
uint8_t *sicp_runs_begin(sicp_runs *runs, sicp_run *run, size_t most);
/* Keeps the run last begun. When there are too many, the shortest gives way. */
void sicp_runs_add(sicp_runs *runs, const sicp_run *run);

#endif
