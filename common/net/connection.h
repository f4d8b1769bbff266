/* One TCP connection, or one pair of UDP addresses and ports, shared by the stages that handle it.
 *
 *     net.c  ->  order.c and delivery.c  ->  telnet.c  ->  classify.c
 *     finds it   hand on what arrived,       strips        decides whose it is
 *                in order (UDP: datagram.c)  commands
 *
 * Its two sides are numbered 0 and 1. Where only one has a followed port, that is side 1.
 */
#ifndef SICP_NET_CONNECTION_H
#define SICP_NET_CONNECTION_H

#include "common/base/pool.h"
#include "common/base/timer.h"
#include "common/net/host.h"
#include "common/net/outcome.h"
#include "common/net/packet.h"

/* For held segments and unclaimed bytes, across all connections. */
#define SICP_NET_BUDGET (4U << 20)
#define SICP_BUCKET_BITS 14
/* A mirror port's duplicates and reordering are much quicker than this. */
#define SICP_NETWORK_DELAY (50 * SICP_MILLISECOND)

/* Whole words, so that a key is built and compared in registers. */
typedef struct {
    uint64_t addresses[2][2]; /* the bytes as on the wire, then zeros */
    uint16_t ports[2];
    uint16_t address_size;
    uint16_t is_datagram;
} sicp_connection_key;

/* How far one sequence number is past another. */
static inline int64_t sicp_ahead(uint32_t number, uint32_t of)
{
    return (int32_t)(number - of);
}

/* One direction's place in its sequence. */
typedef struct {
    GSList *held;      /* by sequence number */
    sicp_time sent_at; /* of the last new bytes */
    sicp_time unacknowledged_since;
    uint32_t next;         /* the first byte not yet handed on */
    uint32_t acknowledged; /* likewise, by the other side */
    uint32_t initial;
    uint16_t path;     /* of the last new bytes */
    uint16_t ip_id;    /* likewise */
    uint8_t hop_limit; /* likewise */
    uint8_t state;
    uint8_t telnet_state;
    uint8_t probe; /* the byte at `next`, if `has_probe` */
    bool has_syn;
    bool has_fin;
    bool has_probe : 1;
    bool is_blocked : 1; /* by the other side's window */
    bool ignores_window : 1;
    bool is_cut_off : 1;             /* it resends, and is not acknowledged */
    bool negotiates : 1;             /* in Telnet */
    bool has_spoken_since_offer : 1; /* it has sent data since the other side negotiated */
    bool is_binary : 1;              /* it has offered to send in Telnet's binary mode */
    bool sends_bare_cr : 1;          /* outside that mode, against the rule */
    bool is_plain;                   /* known not to be Telnet */
    bool has_right_checksums;
    bool is_offloaded; /* so its checksums say nothing */
} sicp_flow;

typedef struct sicp_connection {
    sicp_connection_key key;
    LIST_ENTRY(sicp_connection) bucket_entry;
    sicp_flow flows[2];
    sicp_stream *stream;              /* once claimed */
    struct sicp_probation *probation; /* what came before the verdict */
    struct sicp_attempt *attempt;     /* until the other side accepts it */
    struct sicp_twin *twin; /* if it is another connection, seen beyond a router that rewrites addresses */
    sicp_time last_time;    /* of the last data handed on */
    sicp_time opened_at;    /* if `is_seen_whole` */
    uint32_t unclaimed_packets;
    uint16_t held_count;
    int8_t display_side; /* -1 until known; the ports' guess until claimed */
    uint8_t verdict;     /* sicp_net_verdict */
    bool is_seen_whole;
    bool has_data;
    bool has_bytes;        /* of that data, which the snap length may have taken */
    bool awaits_ack;       /* the last segment had data */
    bool allows_fast_path; /* see fast_path.h */
    bool is_hindered;      /* a flow is cut off, blocked or probing */
    bool is_untimed;       /* its stamps hold the time of some earlier packet */
    bool is_telnet;
    bool has_callers_name; /* see sicp_host.is_calling */
    bool is_reset;
    bool is_closed;
    bool is_recent; /* used since it was last passed over for eviction */
    sicp_timer hole_timer;
    TAILQ_ENTRY(sicp_connection) entry;
} sicp_connection;

/* The segment holds the newest bytes, or the SYN. */
static inline void sicp_flow_note_latest(sicp_flow *flow, const sicp_segment *segment, sicp_time time)
{
    flow->sent_at = time;
    flow->path = segment->path;
    flow->ip_id = segment->ip_id;
    flow->hop_limit = segment->hop_limit;
}

/* Only once the display's side is known. */
static inline sicp_wire sicp_connection_wire(const sicp_connection *connection, unsigned side)
{
    return (int)side == connection->display_side ? SICP_WIRE_DISPLAY : SICP_WIRE_CONTROLLER;
}

static inline sicp_address sicp_connection_address(const sicp_connection *connection, unsigned side)
{
    const sicp_connection_key *key = &connection->key;

    return (sicp_address){{key->addresses[side][0], key->addresses[side][1]}, key->address_size};
}

/* An attempt to connect that came to nothing. */
typedef struct {
    sicp_address caller;
    sicp_address listener;
    sicp_stamp stamp;
    uint32_t tries;
    uint32_t packets;
    uint16_t port;
    bool was_refused;
    bool is_timed;
} sicp_failure;

typedef struct {
    sicp_time time;
    uint32_t digest;
    uint16_t path;
} sicp_recent_datagram;

typedef struct {
    TAILQ_HEAD(sicp_connection_queue, sicp_connection) members; /* oldest first */
    unsigned count;
} sicp_connection_list;

typedef struct sicp_net sicp_net;

struct sicp_net {
    sicp_analyzer *analyzer;
    const sicp_catalog *catalog;
    sicp_arena arena;
    sicp_pool pool; /* of connections */
    sicp_connection_list open;
    sicp_connection_list closed; /* kept for duplicates and late replies */
    sicp_timer_queue hole_timers;
    sicp_timer_queue attempt_timers;
    GHashTable *hosts;
    GArray *unproven; /* sicp_failures that have not been reported */
    sicp_time now;
    size_t spent; /* of the budget */
    sicp_net_counts counts;
    sicp_recent_datagram datagrams[1024];
    uint8_t ports[65536 / 8];
    /* The number of connections is capped, so the table need never grow. */
    LIST_HEAD(sicp_connection_bucket, sicp_connection) buckets[1 << SICP_BUCKET_BITS];
};

static inline bool sicp_net_is_listed(const sicp_net *net, uint16_t port)
{
    return net->ports[port / 8] & 1U << port % 8;
}

/* What the stages hand on. */
typedef enum {
    SICP_PIECE_DATA,
    SICP_PIECE_DELAYED_DATA, /* held up behind a lost segment */
    SICP_PIECE_HASTY_DATA,   /* sent while earlier bytes were unacknowledged */
    SICP_PIECE_OLD_DATA,     /* acknowledged before the capture began */
    SICP_PIECE_HOLE,
    SICP_PIECE_SNAPPED,
    SICP_PIECE_RETRANSMISSION, /* of bytes that had arrived; or a SACK */
    SICP_PIECE_OUTAGE,         /* of bytes that had not */
    SICP_PIECE_RECOVERY,
    SICP_PIECE_HINDERED, /* see sicp_connection.is_hindered */
    SICP_PIECE_UNHINDERED,
    SICP_PIECE_TELNET_IGNORED,
    SICP_PIECE_FIN,
    SICP_PIECE_RESET,
} sicp_piece_type;

typedef struct {
    sicp_stamp stamp;
    const uint8_t *bytes; /* NULL unless it is data */
    sicp_time since;      /* of an outage or its recovery */
    uint32_t length;
    uint8_t type; /* sicp_piece_type */
    uint8_t side;
} sicp_piece;

#endif
