#include "common/net/attempt.h"

#include "common/stream/stream.h"

/* Linux waits up to 64 s before it sends a SYN again. */
#define ANSWER_WAIT (70 * SICP_SECOND)
#define REPEAT_WAIT SICP_SECOND

enum {
    MAX_UNPROVEN = 16384,
    MAX_NAMED = 4,
};

typedef struct sicp_attempt {
    sicp_timer timer; /* set until it has failed */
    sicp_connection *connection;
    sicp_failure failure;
    sicp_time last_try;
    uint32_t seq;
    uint16_t path;
    uint8_t side; /* of the caller */
} attempt;

static bool has_display_traffic(const sicp_net *net, const sicp_address *address)
{
    const sicp_host *host = sicp_hosts_find(net->hosts, address);

    return host && host->has_display_traffic;
}

/* Returns false if there is no evidence yet. */
static bool report(sicp_net *net, const sicp_failure *failure)
{
    if (!has_display_traffic(net, &failure->caller) && !has_display_traffic(net, &failure->listener))
        return false;

    const sicp_host *caller = sicp_hosts_find(net->hosts, &failure->caller);
    bool is_gateway = caller && caller->calls_controller;
    sicp_address_name controller = sicp_address_to_name(is_gateway ? &failure->listener : &failure->caller);
    sicp_address_name display = sicp_address_to_name(is_gateway ? &failure->caller : &failure->listener);
    sicp_stream *stream =
        sicp_stream_open(net->analyzer, SICP_MEDIUM_NETWORK, controller.text, display.text, failure->port);

    if (stream) {
        /* It may be from before a step back of the clock. */
        const sicp_stamp stamp = {MIN(failure->stamp.time, net->now), failure->stamp.record, 0};

        sicp_stream_failed_attempt(stream, is_gateway ? SICP_WIRE_CONTROLLER : SICP_WIRE_DISPLAY, &stamp,
                                   failure->was_refused, failure->tries);
        sicp_stream_close(stream);
        net->counts.reclaimed += failure->packets;
    }
    return true;
}

static bool is_finding(const sicp_failure *failure)
{
    return failure->is_timed && (failure->was_refused || failure->tries > 1);
}

static void fail(sicp_net *net, attempt *failed)
{
    sicp_failure *failure = &failed->failure;

    sicp_timer_cancel(&failed->timer);
    if (is_finding(failure)) {
        failure->packets = failed->connection->unclaimed_packets;
        failed->connection->unclaimed_packets = 0;
        if (report(net, failure))
            return;
    }
    net->counts.failed_attempts++;
    if (net->unproven->len == MAX_UNPROVEN)
        g_array_remove_range(net->unproven, 0, MAX_UNPROVEN / 2);
    g_array_append_vals(net->unproven, failure, 1);
    for (unsigned end = 0; end < 2; end++) {
        sicp_host *host = sicp_hosts_add(net->hosts, end ? &failure->listener : &failure->caller);

        if (host)
            host->awaits_evidence = true;
    }
}

static void drop(sicp_connection *connection)
{
    sicp_timer_cancel(&connection->attempt->timer);
    g_clear_pointer(&connection->attempt, g_free);
}

static void begin(sicp_connection *connection, unsigned side, const sicp_segment *segment,
                  const sicp_stamp *stamp)
{
    attempt *begun = connection->attempt = g_new(attempt, 1);

    *begun = (attempt){
        .connection = connection,
        .failure = {sicp_connection_address(connection, side), sicp_connection_address(connection, !side),
                    *stamp, .tries = 1, .port = connection->key.ports[!side],
                    .is_timed = !connection->is_untimed},
        .last_try = stamp->time,
        .seq = segment->seq,
        .path = segment->path,
        .side = (uint8_t)side,
    };
}

void sicp_attempt_take(sicp_net *net, sicp_connection *connection, unsigned side, const sicp_segment *segment,
                       const sicp_stamp *stamp)
{
    attempt *open = connection->attempt;
    bool is_try = (segment->flags & (SICP_TCP_SYN | SICP_TCP_ACK | SICP_TCP_RST)) == SICP_TCP_SYN;

    if (!open) {
        /* A copy from a slow mirror can come after the answer. */
        if (!is_try || connection->flows[side].has_syn || connection->flows[!side].has_syn)
            return;
        begin(connection, side, segment, stamp);
        sicp_timer_set(&connection->attempt->timer, &net->attempt_timers, stamp->time + ANSWER_WAIT);
    } else if (is_try && side == open->side) {
        open->failure.tries +=
            segment->path == open->path && stamp->time - open->last_try > SICP_NETWORK_DELAY;
        open->last_try = stamp->time;
        if (open->timer.queue)
            sicp_timer_set(&open->timer, &net->attempt_timers, stamp->time + ANSWER_WAIT);
    } else if (!(segment->flags & SICP_TCP_RST)) {
        drop(connection);
    } else if (open->timer.queue) {
        open->failure.was_refused = side != open->side;
        if (open->failure.was_refused)
            open->failure.stamp = *stamp;
        fail(net, open);
    }
}

bool sicp_attempt_is_repeated(const sicp_connection *connection, const sicp_segment *segment, sicp_time time)
{
    const attempt *last = connection->attempt;

    return last && !(segment->flags & SICP_TCP_ACK) && segment->seq == last->seq &&
           time - last->last_try < REPEAT_WAIT;
}

void sicp_attempt_end(sicp_net *net, sicp_connection *connection)
{
    if (!connection->attempt)
        return;
    if (connection->attempt->timer.queue)
        fail(net, connection->attempt);
    drop(connection);
}

void sicp_attempt_end_due(sicp_net *net, sicp_time now)
{
    while (!TAILQ_EMPTY(&net->attempt_timers) && sicp_timer_next_due(&net->attempt_timers) <= now)
        fail(net, SICP_OWNER(TAILQ_FIRST(&net->attempt_timers), attempt, timer));
}

void sicp_attempt_add_evidence(sicp_net *net, const sicp_address *address)
{
    sicp_host *host = sicp_hosts_add(net->hosts, address);
    unsigned kept = 0;

    if (!host)
        return;
    host->has_display_traffic = true;
    if (!host->awaits_evidence)
        return;
    host->awaits_evidence = false;
    for (unsigned i = 0; i < net->unproven->len; i++) {
        const sicp_failure *failure = &g_array_index(net->unproven, sicp_failure, i);

        if (is_finding(failure) && report(net, failure))
            net->counts.failed_attempts--;
        else
            g_array_index(net->unproven, sicp_failure, kept++) = *failure;
    }
    g_array_set_size(net->unproven, kept);
}

char *sicp_attempt_describe_unproven(const sicp_net *net)
{
    g_autoptr(GPtrArray) named = g_ptr_array_new_with_free_func(g_free);

    for (unsigned i = 0; i < net->unproven->len && named->len <= MAX_NAMED; i++) {
        const sicp_failure *failure = &g_array_index(net->unproven, sicp_failure, i);
        sicp_address_name host = sicp_address_to_name(&failure->listener);
        g_autofree char *entry =
            g_strdup_printf(failure->listener.size == 4 ? "%s:%u %s" : "[%s]:%u %s", host.text, failure->port,
                            failure->was_refused ? "refused" : "did not answer");

        if (!g_ptr_array_find_with_equal_func(named, entry, g_str_equal, NULL))
            g_ptr_array_add(named, named->len < MAX_NAMED ? g_steal_pointer(&entry) : g_strdup("and others"));
    }
    g_ptr_array_add(named, NULL);
    return g_strjoinv(", ", (char **)named->pdata);
}
