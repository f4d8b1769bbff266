/* What the parsers of capture files have in common. They do no I/O, and copy nothing. */
#ifndef SICP_CAPTURE_PARSER_H
#define SICP_CAPTURE_PARSER_H

#include "sniffer/input/input.h"

/* The largest packet or block. */
#define SICP_LARGEST_BLOCK ((size_t)16 * 1024 * 1024)

typedef enum {
    SICP_PARSED_RECORD,    /* in the first `size` bytes, which may be none */
    SICP_PARSED_NO_RECORD, /* likewise */
    SICP_PARSED_TOO_FEW,   /* it needs `size` bytes at least */
    SICP_PARSED_DAMAGE,
} sicp_parsed;

/* The stretch ahead of the parser whose packets are known to be in order. */
typedef struct {
    size_t size;
    size_t packets;
} sicp_lead;

typedef struct sicp_parser sicp_parser;

/* A parser embeds this as its first member. */
struct sicp_parser {
    /* Parses what is at the front of `bytes`. The first call is given the start of the file. The record
     * points into `bytes`. */
    sicp_parsed (*parse)(sicp_parser *parser, sicp_span bytes, sicp_record *record);
    /* Steps over whole packets whose times are in order, after those that it stepped over before. Returns
     * false on meeting any other. NULL if the format needs more than a glance for that. */
    bool (*look_ahead)(sicp_parser *parser, sicp_span bytes, sicp_lead *lead);
    void (*free)(sicp_parser *parser);
    size_t size;
    const char *damage;  /* "a block's two lengths differ" */
    const char *warning; /* for the caller to take, or NULL */
    sicp_span notes;     /* likewise, of a section; see notes.h */
    uint64_t count;      /* of packets, as Wireshark numbers them */
    /* The interfaces of the present section. */
    uint32_t first_interface;
    uint32_t interface_count;
    bool is_big_endian;
};

static inline sicp_parsed sicp_parser_answer(sicp_parser *parser, sicp_parsed parsed, size_t size)
{
    parser->size = size;
    return parsed;
}

static inline sicp_parsed sicp_parser_refuse(sicp_parser *parser, const char *damage)
{
    parser->damage = damage;
    return SICP_PARSED_DAMAGE;
}

#endif
