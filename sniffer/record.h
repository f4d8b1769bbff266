/* What every kind of input gives: records, one at a time, from a source. */
#ifndef SICP_SNIFFER_RECORD_H
#define SICP_SNIFFER_RECORD_H

#include "common/sicp.h"
#include "sniffer/coverage.h"
#include "sniffer/error.h"

typedef enum {
    SICP_RECORD_PACKET, /* from a capture */
    SICP_RECORD_BYTES,  /* from a log: what one wire carried */
    SICP_RECORD_EVENT,  /* from a log: the text of an event, as in common/serial/line.h */
    SICP_RECORD_DROP,   /* from a capture: `original_length` packets were lost between `since` and `time` */
    SICP_RECORD_PORT,   /* from an annotated capture: `port` carries display traffic */
} sicp_record_type;

typedef struct {
    sicp_record_type type;
    sicp_time time;  /* SICP_NO_TIME if the input has none */
    uint64_t number; /* the packet or line, from 1; see sicp_record_input() */
    const uint8_t *data;
    uint32_t length;
    uint32_t original_length; /* of a packet, before the snap length cut it */
    int link_type;            /* of a packet, as numbered in capture files */
    sicp_wire wire;           /* of bytes or an event */
    uint32_t interface_index; /* of a packet or a drop, from 0 in its input */
    sicp_time since;          /* of a drop; SICP_NO_TIME stands for the start */
    /* Of bytes or an event whose log names its link; otherwise NULL, NULL and 0. The strings are interned. */
    const char *controller;
    const char *host;
    uint16_t port;
    bool is_to_the_second; /* its time is */
    /* What someone wrote on the packet in Wireshark. Not valid in a copy. */
    uint16_t comment_length;
    const uint8_t *comment;
} sicp_record;

/* What a link's name may hold besides printable ASCII: the letters of any script, and their accents. */
static inline bool sicp_is_of_a_name(gunichar character)
{
    return g_unichar_isalpha(character) || g_unichar_ismark(character);
}

/* With several inputs, the top of a record's number says which one it came from. */
#define SICP_RECORD_INPUT_SHIFT 48

static inline unsigned sicp_record_input(uint64_t number)
{
    return (unsigned)(number >> SICP_RECORD_INPUT_SHIFT);
}

static inline uint64_t sicp_record_place(uint64_t number)
{
    return number & ((UINT64_C(1) << SICP_RECORD_INPUT_SHIFT) - 1);
}

/* From `idle`: stop waiting, and take the input to end here. */
#define SICP_IDLE_STOP (-2)

typedef struct {
    const char *format; /* NULL to recognise it by content */
    bool wants_digest;
    /* Something was wrong, but reading goes on or ends normally. May be NULL. */
    void (*warn)(const char *message, void *user);
    /* A pipe has nothing to read. Returns the milliseconds until it should be called again, -1 for never, or
     * SICP_IDLE_STOP. It is also called after a signal, and while the source is being opened. May be NULL. */
    int (*idle)(void *user);
    void *user;
    /* How long a pipe must be quiet before the packets that wait to be put in order go on. 0 for the usual.
     */
    int pause_ms;
    /* For logs. Both must outlive the source, and NULL stands for the built-in ones. */
    const sicp_catalog *catalog;
    const struct sicp_log_formats *log_formats;
} sicp_source_options;

/* What a report says of one input. The source owns the strings. */
typedef struct {
    const char *name;   /* the path, "standard input" or "--hex" */
    const char *format; /* "pcap" */
    const char *unit;   /* what its records' numbers count: "packet", "line" or "byte" */
    const char *sha256; /* of the bytes as stored, once all are read; NULL unless wanted */
    bool is_incomplete; /* it was cut short, or part of it could not be read */
    /* Its lines or bytes, and any part of it that gave no record. Packets are in the ingest's account. */
    sicp_coverage coverage;
    const char *layout;    /* what was understood of a log, in one line; NULL for a capture */
    bool has_times_of_day; /* and not seconds from its start; known from its first record */
} sicp_input_info;

typedef enum {
    SICP_SOURCE_RECORD,
    SICP_SOURCE_END,
    SICP_SOURCE_ERROR,
} sicp_source_status;

typedef struct sicp_source sicp_source;

/* A kind of source embeds this as its first member. */
struct sicp_source {
    /* Blocks until there is a record, which stays valid until the next call. */
    sicp_source_status (*next)(sicp_source *source, sicp_record *record, GError **error);
    /* From 0 to 1, or negative if the size is not known. */
    double (*progress)(sicp_source *source);
    /* NULL past the last input. */
    const sicp_input_info *(*info)(sicp_source *source, unsigned input);
    void (*free)(sicp_source *source);
};

static inline void sicp_source_free(sicp_source *source)
{
    if (source)
        source->free(source);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(sicp_source, sicp_source_free)

/* Whether a time counts from 1970, and not from boot or the start of a log. */
static inline bool sicp_time_is_date(sicp_time time)
{
    return time >= SICP_SECOND * 86400 * 366;
}

#endif
