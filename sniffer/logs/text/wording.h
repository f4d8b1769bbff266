/* The text that wraps the bytes: splits it into fields, and sums up what they say. */
#ifndef SICP_LOGS_WORDING_H
#define SICP_LOGS_WORDING_H

#include "common/sicp.h"
#include "sniffer/logs/text/characters.h"
#include "sniffer/logs/text/vocabulary.h"

typedef enum {
    SICP_FIELD_WORD,
    SICP_FIELD_NUMBER,
    SICP_FIELD_NAME,    /* COM3, /dev/ttyUSB0, lobby.left, 5001:1:1 */
    SICP_FIELD_ADDRESS, /* IPv4 or IPv6 */
    SICP_FIELD_ARROW,
} sicp_field_kind;

typedef struct {
    const char *text;
    uint32_t length;  /* of an address, without its port */
    uint16_t port;    /* or 0 */
    uint16_t meaning; /* of all its words, with the firmest direction among them */
    uint64_t hash;
    uint64_t subject; /* a hash without its words for a direction, as lobby/tx and lobby/rx share */
    uint64_t stem;    /* and without its digits too */
    sicp_field_kind kind;
    bool has_digit;
    bool follows_arrow;
    bool is_enclosed; /* it follows a bracket */
} sicp_log_field;

typedef struct {
    const char *line;
    uint32_t at;
    sicp_log_range hidden; /* the time */
} sicp_field_reader;

/* Returns false when no field starts before `limit`. */
bool sicp_next_field(sicp_field_reader *reader, uint32_t limit, sicp_log_field *field);

/* Whether it is an ephemeral port, which the system chose, and which therefore names no display. */
static inline bool sicp_port_is_passing(uint16_t port)
{
    return port >= 32768;
}

typedef enum {
    SICP_TAG_NONE,
    SICP_TAG_WEAK, /* "to", "reply" */
    SICP_TAG_FIRM, /* "sent", an arrow */
    SICP_TAG_CERTAIN,
} sicp_tag_strength;

/* Which way a line says that its bytes went. */
typedef struct {
    uint8_t strength; /* sicp_tag_strength */
    uint8_t wire;     /* sicp_wire, unless there is no tag */
} sicp_tag;

/* What the text before some bytes says. Starts as zeros. Its four hashes tell kinds of line apart, from
 * coarse to fine. The examples are for "[serial] frame sent on COM3". */
typedef struct {
    uint64_t origin;  /* the names, without digits ([serial], COM): which part of a program wrote the line */
    uint64_t pattern; /* the other words too (frame, on), but sent and received count as the same */
    uint64_t phrase;  /* the words with no digit, direction included */
    uint64_t voice;   /* all that might tell one side from the other, so COM3 differs from COM4 */
    sicp_tag tag;
    uint16_t meaning;       /* of all the words */
    uint16_t word_count;    /* fields other than numbers and directions */
    uint16_t literal_count; /* those of them that belong to the notation, as in <Buffer a6 01> */
    uint16_t field_count;   /* of every kind but numbers */
    uint16_t first_port;
    uint8_t address_count;
    uint32_t named_count; /* as in "9 bytes" or "len=9", plus 1; or 0 */
    uint32_t last_number; /* plus 1, or 0 */
    bool has_both_tags;   /* it names both directions, equally firmly */
    bool has_arrow_tag;   /* the tag is an arrow */
    /* What the last field was. */
    bool follows_word;
    bool follows_tag;
    bool follows_no;
    bool follows_number;
    bool follows_size;
} sicp_log_wording;

/* Adds the fields that start before `limit`. */
void sicp_wording_read(sicp_log_wording *wording, sicp_field_reader *reader, uint32_t limit);

#endif
