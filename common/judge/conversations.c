#include "common/judge/conversations.h"

#include "common/judge/deferred_findings.h"
#include "common/judge/gate.h"
#include "common/judge/interruption.h"
#include "common/judge/pipeline.h"
#include "common/stream/stream.h"

static void forget_past(sicp_conversation *conversation)
{
    conversation->has_requests = conversation->is_cut_off = false;
    conversation->junk.time = conversation->paired_at = SICP_LONG_AGO;
    for (size_t i = 0; i < G_N_ELEMENTS(conversation->heard_at); i++)
        conversation->heard_at[i] = SICP_LONG_AGO;
    conversation->last_said[SICP_WIRE_CONTROLLER].length = conversation->last_said[SICP_WIRE_DISPLAY].length =
        0;
    for (unsigned wire = 0; wire < G_N_ELEMENTS(conversation->wires); wire++)
        conversation->wires[wire].line_error_at = SICP_LONG_AGO;
    sicp_stream_restart(&conversation->stream);
}

void sicp_conversations_forget_past(sicp_analyzer *analyzer)
{
    sicp_conversation *conversation;

    TAILQ_FOREACH (conversation, &analyzer->conversations, entry)
        forget_past(conversation);
}

static const sicp_framing *likeliest_framing(const sicp_endpoint *endpoint)
{
    const sicp_line_knowledge *known = &endpoint->known;
    sicp_framings likely = known->spoken ? known->spoken : known->asked ? known->asked : known->of_port;

    return endpoint->catalog->framings[likely ? sicp_framings_take(&likely) : 0];
}

const sicp_catalog *sicp_analyzer_catalog(const sicp_analyzer *analyzer)
{
    return analyzer->setup.catalog;
}

sicp_stream *sicp_stream_open(sicp_analyzer *analyzer, sicp_medium medium, const char *controller,
                              const char *host, uint16_t port)
{
    sicp_endpoint *endpoint = sicp_registry_endpoint(&analyzer->registry, host, port);

    if (!endpoint)
        return NULL;

    sicp_conversation *conversation =
        sicp_pool_take_zeroed(&analyzer->conversation_pool, sizeof *conversation);
    sicp_link *link = sicp_link_acquire(&analyzer->links, controller, endpoint);
    sicp_stream *stream = &conversation->stream;

    *stream = (sicp_stream){&analyzer->setup,
                            &endpoint->known,
                            .framing = likeliest_framing(endpoint),
                            .sequence = &link->sequence,
                            .has_proven_role = {medium == SICP_MEDIUM_NETWORK, medium == SICP_MEDIUM_NETWORK},
                            .tolerance = sicp_options_tolerance(analyzer->options, medium),
                            .medium = (uint8_t)medium,
                            .roles = {SICP_DIRECTION_REQUEST, SICP_DIRECTION_REPLY, SICP_DIRECTION_UNKNOWN}};
    for (unsigned wire = 0; wire < G_N_ELEMENTS(stream->readers); wire++)
        stream->readers[wire] =
            (sicp_wire_reader){&analyzer->backlogs, stream, &link->sequence, .wire = (uint8_t)wire};
    if (sicp_stream_is_serial(stream) && !port)
        stream->wire_stats = sicp_wire_stats_begin(&analyzer->wire_stats, link->name);
    conversation->analyzer = analyzer;
    conversation->link = link->name;
    conversation->endpoint = endpoint;
    conversation->requests = &link->requests;
    conversation->pace = &link->pace;
    conversation->recent_display = &endpoint->line;
    forget_past(conversation);
    TAILQ_INSERT_TAIL(&analyzer->conversations, conversation, entry);
    LIST_INSERT_HEAD(&endpoint->conversations, conversation, endpoint_entry);
    return stream;
}

void sicp_stream_close(sicp_stream *stream)
{
    sicp_stream_close_since(stream, stream->setup->clock->now);
}

void sicp_stream_close_since(sicp_stream *stream, sicp_time since)
{
    sicp_conversation *conversation = sicp_conversation_of(stream);
    sicp_analyzer *analyzer = conversation->analyzer;

    sicp_stream_flush(stream);
    if (sicp_is_timed(conversation))
        sicp_request_lose_sight(conversation, since);
    else
        sicp_requests_close_all(conversation->requests);
    sicp_gate_settle(conversation);
    g_clear_pointer(&conversation->deferred, sicp_deferred_free);
    sicp_disturbances_clear(&stream->disturbances);
    if (stream->wire_stats)
        sicp_wire_stats_end(&analyzer->wire_stats, stream->wire_stats, analyzer->clock.now);
    sicp_link_release(&analyzer->links, SICP_OWNER(conversation->requests, sicp_link, requests));
    TAILQ_REMOVE(&analyzer->conversations, conversation, entry);
    LIST_REMOVE(conversation, endpoint_entry);
    sicp_pool_give(&analyzer->conversation_pool, conversation);
}

static void note_drop(sicp_conversation *conversation, sicp_time time)
{
    sicp_stream *stream = &conversation->stream;
    sicp_time until = time == SICP_NO_TIME ? sicp_now(conversation) : time;

    /* On TCP, any later segment would have shown a hole. */
    if (stream->is_numbered) {
        if (!conversation->is_dead && conversation->requests->count)
            sicp_disturb(conversation, SICP_DISTURBANCE_DROPPED,
                         sicp_is_timed(conversation) ? stream->last_activity - 1 : SICP_LONG_AGO, until - 1);
        return;
    }
    /* A request that still waits its turn may have been waiting for a reply that was dropped. */
    sicp_disturb(conversation, SICP_DISTURBANCE_DROPPED, SICP_LONG_AGO, until - 1);
    sicp_interruption_lose_track(conversation, until);
    for (unsigned wire = 0; wire < G_N_ELEMENTS(stream->readers); wire++)
        sicp_wire_flush(&stream->readers[wire], SICP_WIRE_HAS_GAP);
    sicp_sequence_release_all(stream->sequence);
}

void sicp_stream_catch_up(sicp_stream *stream, const sicp_stamp *stamp)
{
    const sicp_stamp *drop = &sicp_conversation_of(stream)->analyzer->drop;

    if (stamp->record < drop->record && stamp->time <= drop->time)
        note_drop(sicp_conversation_of(stream), drop->time);
}

void sicp_analyzer_drop(sicp_analyzer *analyzer, const sicp_stamp *stamp, sicp_time since, uint32_t count)
{
    bool is_timed = stamp->time != SICP_NO_TIME;
    sicp_time time = CLAMP(stamp->time, -SICP_TIME_MAX, SICP_TIME_MAX);
    sicp_conversation *conversation;

    if (is_timed)
        analyzer->requests.forgetful_until =
            time + MAX(analyzer->setup.catalog->framings[0]->open_time, analyzer->setup.least_open_time);
    analyzer->drop = (sicp_stamp){time, stamp->record};
    TAILQ_FOREACH (conversation, &analyzer->conversations, entry)
        note_drop(conversation, time);

    sicp_stream *stream =
        sicp_stream_open(analyzer, is_timed ? SICP_MEDIUM_LOG : SICP_MEDIUM_UNTIMED, NULL, "capture", 0);
    if (!stream)
        return;
    sicp_stream_dropped_packets(stream, stamp, since, count);
    sicp_stream_close(stream);
}

void sicp_analyzer_note_unclosed(sicp_analyzer *analyzer)
{
    analyzer->has_unclosed_recording = true;
}

const uint64_t *sicp_analyzer_encrypted_count(const sicp_analyzer *analyzer)
{
    return &analyzer->context.encrypted_count;
}

bool sicp_analyzer_tried_in_vain(const sicp_analyzer *analyzer)
{
    GHashTableIter each;
    void *endpoint;

    g_hash_table_iter_init(&each, analyzer->registry.endpoints);
    while (analyzer->has_tries && g_hash_table_iter_next(&each, &endpoint, NULL)) {
        if (((const sicp_endpoint *)endpoint)->answering_count)
            return false;
    }
    return analyzer->has_tries;
}

bool sicp_analyzer_knows(const sicp_analyzer *analyzer, const char *host, uint16_t port)
{
    const sicp_endpoint *endpoint = sicp_registry_find(&analyzer->registry, host, port);

    return endpoint && endpoint->answering_count;
}
