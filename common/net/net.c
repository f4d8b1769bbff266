#include "common/net/net.h"

#include "common/dialect/catalog.h"
#include "common/judge/conversations.h"
#include "common/net/attempt.h"
#include "common/net/classify.h"
#include "common/net/datagram.h"
#include "common/net/fast_path.h"
#include "common/net/order.h"
#include "common/net/twin.h"
#include "common/stream/stream.h"

#include <string.h>

enum {
    MAX_CLOSED = 4096,
};

/* Finding the connection was a sixth of an audit's time with a GHashTable, whose calls cannot be inlined. The
 * hash is the same both ways, so that it need not wait for the key. */
static inline struct sicp_connection_bucket *bucket_of(sicp_net *net, const sicp_segment *segment)
{
    const uint64_t golden_ratio = UINT64_C(0x9E3779B97F4A7C15);
    uint64_t hosts = 0;

    for (unsigned at = 0; at < segment->address_size; at += 4)
        hosts = hosts * golden_ratio + sicp_get32(segment->addresses[0] + at) +
                sicp_get32(segment->addresses[1] + at);
    return &net->buckets[((hosts << 17) + segment->ports[0] + segment->ports[1]) * golden_ratio >>
                         (64 - SICP_BUCKET_BITS)];
}

static inline bool has_key(const sicp_connection *connection, const sicp_connection_key *key)
{
    const sicp_connection_key *own = &connection->key;

    return own->addresses[0][0] == key->addresses[0][0] && own->addresses[1][0] == key->addresses[1][0] &&
           own->addresses[0][1] == key->addresses[0][1] && own->addresses[1][1] == key->addresses[1][1] &&
           own->ports[0] == key->ports[0] && own->ports[1] == key->ports[1] &&
           own->address_size == key->address_size && own->is_datagram == key->is_datagram;
}

static inline sicp_connection *find_connection(sicp_net *net, const sicp_segment *segment,
                                               const sicp_connection_key *key)
{
    sicp_connection *each;

    LIST_FOREACH (each, bucket_of(net, segment), bucket_entry) {
        if (has_key(each, key))
            break;
    }
    return each;
}

sicp_net *sicp_net_new(sicp_analyzer *analyzer)
{
    sicp_net *net = g_new0(sicp_net, 1);

    net->analyzer = analyzer;
    net->catalog = sicp_analyzer_catalog(analyzer);
    net->pool.arena = &net->arena;
    net->now = -SICP_TIME_MAX;
    TAILQ_INIT(&net->open.members);
    TAILQ_INIT(&net->closed.members);
    TAILQ_INIT(&net->hole_timers);
    TAILQ_INIT(&net->attempt_timers);
    net->hosts = sicp_hosts_new();
    net->unproven = g_array_new(FALSE, FALSE, sizeof(sicp_failure));
    return net;
}

static void enlist(sicp_net *net, sicp_connection *connection)
{
    sicp_connection_list *list = connection->is_closed ? &net->closed : &net->open;

    TAILQ_INSERT_TAIL(&list->members, connection, entry);
    list->count++;
}

static void delist(sicp_net *net, sicp_connection *connection)
{
    sicp_connection_list *list = connection->is_closed ? &net->closed : &net->open;

    TAILQ_REMOVE(&list->members, connection, entry);
    list->count--;
}

static void forget(sicp_net *net, sicp_connection *connection)
{
    sicp_order_flush(net, connection);
    sicp_attempt_end(net, connection);
    sicp_classify_end(net, connection);
    delist(net, connection);
    LIST_REMOVE(connection, bucket_entry);
    g_free(connection->twin);
    sicp_pool_give(&net->pool, connection);
}

static void discard_all(sicp_net *net, const sicp_connection_list *list)
{
    for (sicp_connection *each = TAILQ_FIRST(&list->members), *next; each; each = next) {
        next = TAILQ_NEXT(each, entry);
        sicp_order_discard(each);
        sicp_classify_discard(net, each);
        g_free(each->attempt);
        g_free(each->twin);
        sicp_pool_give(&net->pool, each);
    }
}

void sicp_net_free(sicp_net *net)
{
    if (!net)
        return;
    discard_all(net, &net->open);
    discard_all(net, &net->closed);
    g_hash_table_unref(net->hosts);
    g_array_unref(net->unproven);
    sicp_arena_clear(&net->arena);
    g_free(net);
}

void sicp_net_add_port(sicp_net *net, uint16_t port)
{
    net->ports[port / 8] |= (uint8_t)(1U << port % 8);
}

void sicp_net_add_usual_ports(sicp_net *net)
{
    g_autoptr(GArray) ports = sicp_catalog_ports(net->catalog);

    for (unsigned i = 0; i < ports->len; i++)
        sicp_net_add_port(net, g_array_index(ports, uint16_t, i));
}

bool sicp_net_has_port(const sicp_net *net, const sicp_segment *segment)
{
    /* A branch on the first would be one on the direction, which cannot be predicted. */
    return sicp_net_is_listed(net, segment->ports[0]) + sicp_net_is_listed(net, segment->ports[1]);
}

static bool ports_tell_sides(const sicp_net *net, const uint16_t ports[2])
{
    return sicp_net_is_listed(net, ports[0]) != sicp_net_is_listed(net, ports[1]);
}

G_GNUC_NO_INLINE static bool is_from_greater(const sicp_segment *segment)
{
    int order = memcmp(segment->addresses[0], segment->addresses[1], segment->address_size);

    return order ? order > 0 : segment->ports[0] > segment->ports[1];
}

/* Returns the side that sent the segment. */
static inline unsigned make_key(const sicp_net *net, const sicp_segment *segment, sicp_connection_key *key)
{
    unsigned side = sicp_net_is_listed(net, segment->ports[0]);

    if (G_UNLIKELY(!ports_tell_sides(net, segment->ports)))
        side = is_from_greater(segment);

    const uint8_t *addresses[] = {segment->addresses[side], segment->addresses[!side]};
    *key = (sicp_connection_key){.ports = {segment->ports[side], segment->ports[!side]},
                                 .address_size = segment->address_size,
                                 .is_datagram = segment->is_datagram};
    for (unsigned i = 0; i < 2; i++) {
        uint32_t ipv4;

        if (G_LIKELY(segment->address_size == sizeof ipv4)) {
            memcpy(&ipv4, addresses[i], sizeof ipv4);
            key->addresses[i][0] = GUINT64_TO_LE(GUINT32_FROM_LE(ipv4));
        } else {
            memcpy(&key->addresses[i][0], addresses[i], 8);
            memcpy(&key->addresses[i][1], addresses[i] + 8, 8);
        }
    }
    return side;
}

/* Gives each connection a second chance, which is nearly least-recently-used with no work for each packet. */
static void evict(sicp_net *net)
{
    sicp_connection *oldest;

    while ((oldest = TAILQ_FIRST(&net->open.members))->is_recent) {
        oldest->is_recent = false;
        delist(net, oldest);
        enlist(net, oldest);
    }
    forget(net, oldest);
}

static sicp_connection *add_connection(sicp_net *net, const sicp_segment *segment,
                                       const sicp_connection_key *key, bool is_untimed)
{
    sicp_connection *connection = sicp_pool_take_zeroed(&net->pool, sizeof *connection);

    if (net->open.count == SICP_MAX_CONNECTIONS)
        evict(net);
    connection->key = *key;
    connection->display_side = ports_tell_sides(net, key->ports) ? 1 : -1;
    connection->is_untimed = is_untimed;
    connection->last_time = -SICP_TIME_MAX;
    for (unsigned side = 0; side < 2; side++)
        connection->flows[side].sent_at = -SICP_TIME_MAX;
    LIST_INSERT_HEAD(bucket_of(net, segment), connection, bucket_entry);
    enlist(net, connection);
    return connection;
}

static void retire(sicp_net *net, sicp_connection *connection)
{
    if (net->closed.count == MAX_CLOSED)
        forget(net, TAILQ_FIRST(&net->closed.members));
    delist(net, connection);
    connection->is_closed = true;
    sicp_classify_note_close(net, connection);
    enlist(net, connection);
}

static bool starts_afresh(const sicp_connection *connection, unsigned side, const sicp_segment *segment,
                          sicp_time time)
{
    if (connection->twin)
        return (segment->flags & (SICP_TCP_SYN | SICP_TCP_ACK)) == SICP_TCP_SYN &&
               segment->seq != connection->twin->first_seq;
    if (G_UNLIKELY(connection->attempt) && segment->flags & SICP_TCP_SYN && connection->is_closed)
        return !sicp_attempt_is_repeated(connection, segment, time);
    return sicp_order_is_new_connection(connection, side, segment, time);
}

/* A changed sequence number or flag must not end the connection. */
static bool has_spoiled_header(const sicp_connection *connection, unsigned side, const sicp_segment *segment,
                               sicp_time time)
{
    return connection->flows[side].has_right_checksums && segment->length &&
           (segment->flags & SICP_TCP_RST || starts_afresh(connection, side, segment, time)) &&
           sicp_checksum_check(segment) == SICP_CHECKSUM_WRONG;
}

static void take_segment(sicp_net *net, sicp_connection *connection, unsigned side,
                         const sicp_segment *segment, const sicp_stamp *stamp)
{
    if (G_UNLIKELY(segment->flags & SICP_TCP_SYN || connection->attempt)) {
        sicp_attempt_take(net, connection, side, segment, stamp);
        if (segment->flags & SICP_TCP_SYN)
            sicp_classify_begin(net, connection, segment->flags & SICP_TCP_ACK ? side : !side, stamp);
    }
    sicp_order_take(net, connection, side, segment, stamp);
    if (G_UNLIKELY(connection->is_reset || connection->flows[0].has_fin) && !connection->is_closed &&
        (connection->is_reset || connection->flows[1].has_fin))
        retire(net, connection);
}

/* Finds the segment's connection, or adds one. NULL if the segment is too little to start one. */
static sicp_connection *connection_for(sicp_net *net, const sicp_segment *segment,
                                       const sicp_connection_key *key, unsigned side, sicp_time time,
                                       bool is_untimed)
{
    sicp_connection *connection = find_connection(net, segment, key);

    if (connection && has_spoiled_header(connection, side, segment, time))
        return NULL;
    /* One packet without a time is enough to make the times of the others misleading. */
    if (connection &&
        (is_untimed > connection->is_untimed || starts_afresh(connection, side, segment, time))) {
        forget(net, connection);
        connection = NULL;
    }

    bool is_new = !connection;
    if (is_new && !segment->length && !(segment->flags & SICP_TCP_SYN))
        return NULL;
    if (is_new)
        connection = add_connection(net, segment, key, is_untimed);
    else
        connection->is_recent = true;
    if (!is_untimed && !connection->twin &&
        (is_new || (segment->length && !connection->has_data && !connection->held_count)))
        connection->twin = sicp_twin_find(net, connection, side, segment, time);
    return connection;
}

G_GNUC_NO_INLINE static sicp_net_verdict feed_in_full(sicp_net *net, const sicp_segment *segment,
                                                      const sicp_stamp *stamp)
{
    bool is_untimed = stamp->time == SICP_NO_TIME;
    const sicp_stamp arrived = {is_untimed ? net->now : CLAMP(stamp->time, -SICP_TIME_MAX, SICP_TIME_MAX),
                                stamp->record, stamp->offset};
    sicp_connection_key key;
    unsigned side = make_key(net, segment, &key);
    sicp_connection *connection = connection_for(net, segment, &key, side, arrived.time, is_untimed);
    sicp_segment translated;
    sicp_twin twin;

    if (connection && connection->twin) {
        twin = *connection->twin;
        translated = sicp_twin_translate(&twin, side, segment);
        segment = &translated;
        side = make_key(net, segment, &key);
        connection = connection_for(net, segment, &key, side, arrived.time, is_untimed);
    }
    if (!connection || connection->twin) {
        connection = find_connection(net, segment, &key);
        return connection ? connection->verdict : SICP_NET_UNDECIDED;
    }
    if (segment->is_datagram)
        sicp_datagram_take(net, connection, side, segment, &arrived);
    else
        take_segment(net, connection, side, segment, &arrived);
    if (connection->verdict == SICP_NET_UNDECIDED && segment->captured == segment->length)
        connection->unclaimed_packets++;
    connection->allows_fast_path = sicp_order_allows_fast_path(connection);
    return connection->verdict;
}

sicp_net_verdict sicp_net_feed(sicp_net *net, const sicp_segment *segment, const sicp_stamp *stamp)
{
    sicp_connection_key key;
    unsigned side = make_key(net, segment, &key);
    sicp_connection *connection = find_connection(net, segment, &key);

    /* The clock is at the stamp unless that is out of order, out of range or without a time. */
    if (!connection || stamp->time != net->now || !sicp_fast_path_take(connection, side, segment, stamp))
        return feed_in_full(net, segment, stamp);
    connection->is_recent = true;
    return SICP_NET_OURS;
}

static void end_capture(sicp_net *net)
{
    sicp_attempt_end_due(net, SICP_NEVER);
    while (!TAILQ_EMPTY(&net->hole_timers))
        sicp_order_flush(net, SICP_OWNER(TAILQ_FIRST(&net->hole_timers), sicp_connection, hole_timer));
}

G_GNUC_NO_INLINE static void run_timers(sicp_net *net, sicp_time now)
{
    now = CLAMP(now, -SICP_TIME_MAX, SICP_TIME_MAX);
    if (G_UNLIKELY(now < net->now - SICP_SECOND)) {
        end_capture(net);
        net->now = now;
    }
    net->now = MAX(net->now, now);
    while (sicp_timer_next_due(&net->hole_timers) <= now)
        sicp_order_on_timer(net, SICP_OWNER(TAILQ_FIRST(&net->hole_timers), sicp_connection, hole_timer));
    sicp_attempt_end_due(net, now);
}

void sicp_net_advance(sicp_net *net, sicp_time now)
{
    if (now >= net->now && now <= SICP_TIME_MAX && TAILQ_EMPTY(&net->hole_timers) &&
        TAILQ_EMPTY(&net->attempt_timers))
        net->now = now;
    else
        run_timers(net, now);
    sicp_analyzer_advance(net->analyzer, now);
}

sicp_time sicp_net_next_due(const sicp_net *net)
{
    sicp_time own_due =
        MIN(sicp_timer_next_due(&net->hole_timers), sicp_timer_next_due(&net->attempt_timers));
    sicp_time analyzer_due = sicp_analyzer_next_due(net->analyzer);

    return MIN(own_due, analyzer_due);
}

void sicp_net_finish(sicp_net *net)
{
    end_capture(net);
    sicp_analyzer_finish(net->analyzer);
}

const sicp_net_counts *sicp_net_get_counts(const sicp_net *net)
{
    return &net->counts;
}

char *sicp_net_describe_failures(const sicp_net *net)
{
    return sicp_attempt_describe_unproven(net);
}
