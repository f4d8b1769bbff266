/* The analyzer's life and its clock. */
#include "common/judge/doubt.h"
#include "common/judge/pipeline.h"
#include "common/judge/silence.h"
#include "common/judge/stream.h"

#define SHORTEST_EXPIRY (5 * SICP_SECOND)

sicp_analyzer *sicp_analyzer_new(const sicp_options *options, const sicp_handlers *handlers, void *user)
{
    sicp_analyzer *analyzer = g_aligned_alloc0(1, sizeof *analyzer, _Alignof(sicp_analyzer));
    sicp_options *own = options ? sicp_options_copy(options) : sicp_options_new();
    sicp_time expiry = MAX(SHORTEST_EXPIRY, 2 * (own->timeout + MAX(own->tolerance, 0)));
    sicp_clock *clock = &analyzer->clock;
    sicp_arena *arena = &analyzer->arena;

    analyzer->options = own;
    analyzer->setup = (sicp_setup){own->catalog, clock, own->timeout, expiry, *handlers, user};
    sicp_clock_init(clock);
    sicp_registry_init(&analyzer->registry, own, arena);
    analyzer->intake.registry = &analyzer->registry;
    sicp_backlog_store_init(&analyzer->backlogs, clock, arena);
    sicp_sequencer_init(&analyzer->sequencer, &analyzer->intake, clock, arena);
    sicp_request_store_init(&analyzer->requests, &analyzer->setup, arena);
    analyzer->requests.conclude = sicp_silence_judge;
    analyzer->doubts = sicp_clock_add_queue(clock, sicp_doubt_on_patience);
    sicp_links_init(&analyzer->links, &analyzer->requests, &analyzer->sequencer, arena);
    sicp_hearings_init(&analyzer->hearings);
    analyzer->stream_pool.arena = arena;
    TAILQ_INIT(&analyzer->streams);
    return analyzer;
}

void sicp_analyzer_free(sicp_analyzer *analyzer)
{
    if (!analyzer)
        return;
    analyzer->setup.handlers = (sicp_handlers){0};
    while (!TAILQ_EMPTY(&analyzer->streams))
        sicp_stream_close(TAILQ_FIRST(&analyzer->streams));
    sicp_hearings_clear(&analyzer->hearings);
    sicp_links_clear(&analyzer->links);
    sicp_registry_clear(&analyzer->registry);
    sicp_arena_clear(&analyzer->arena);
    sicp_options_free(analyzer->options);
    g_aligned_free(analyzer);
}

static void start_again(sicp_analyzer *analyzer)
{
    sicp_stream *stream;

    sicp_analyzer_finish(analyzer);
    analyzer->clock.now = analyzer->requests.forgetful_until = SICP_LONG_AGO;
    TAILQ_FOREACH (stream, &analyzer->streams, entry)
        sicp_stream_forget_past(stream);
    sicp_links_forget_past(&analyzer->links);
}

void sicp_analyzer_advance(sicp_analyzer *analyzer, sicp_time now)
{
    if (G_UNLIKELY(MAX(now, -SICP_TIME_MAX) < analyzer->clock.now - SICP_SECOND))
        start_again(analyzer);
    sicp_clock_move_to(&analyzer->clock, now);
}

sicp_time sicp_analyzer_next_due(const sicp_analyzer *analyzer)
{
    return sicp_clock_next_due(&analyzer->clock);
}

void sicp_analyzer_finish(sicp_analyzer *analyzer)
{
    sicp_stream *stream;

    sicp_clock_ring(&analyzer->clock, analyzer->clock.now);
    TAILQ_FOREACH (stream, &analyzer->streams, entry)
        sicp_stream_flush(stream);
    sicp_request_store_close_timed(&analyzer->requests);
    TAILQ_FOREACH (stream, &analyzer->streams, entry) {
        sicp_requests_close_all(&stream->link->requests);
        if (stream->talk.doubt)
            sicp_doubt_settle(stream->talk.doubt);
    }
}

bool sicp_analyzer_is_full(const sicp_analyzer *analyzer)
{
    return analyzer->registry.is_full;
}
