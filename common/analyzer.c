/* The analyzer's life and its clock. */
#include "common/judge/conversations.h"
#include "common/judge/deferred_findings.h"
#include "common/judge/gate.h"
#include "common/judge/judge.h"
#include "common/judge/pipeline.h"
#include "common/judge/reorder.h"
#include "common/judge/silence.h"
#include "common/settings/table.h"
#include "common/stream/stream.h"

/* An undamaged frame passes through some twenty small functions, which become one here. The larger ones that
 * it seldom needs are marked G_GNUC_NO_INLINE. */
__attribute__((flatten)) static void take_event(sicp_event *event)
{
    sicp_judge(&sicp_conversation_of(event->stream)->analyzer->context, event);
}

static const sicp_sequence_judge judge = {take_event, sicp_reorder_patience_of, sicp_reorder_lets_pass};

sicp_analyzer *sicp_analyzer_new(const sicp_options *options, const sicp_handlers *handlers, void *user)
{
    sicp_analyzer *analyzer = g_aligned_alloc0(1, sizeof *analyzer, _Alignof(sicp_analyzer));
    sicp_options *own = options ? sicp_options_copy(options) : sicp_options_new();

    sicp_clock *clock = &analyzer->clock;
    sicp_arena *arena = &analyzer->arena;

    analyzer->options = own;
    analyzer->setup = (sicp_setup){own->catalog,
                                   clock,
                                   own->has_timeout ? own->timeout : -1,
                                   2 * (own->timeout + MAX(own->tolerance, 0)),
                                   sicp_setting_table_handlers,
                                   sicp_setting_table_new(own->catalog, handlers, user)};
    sicp_clock_init(clock);
    sicp_registry_init(&analyzer->registry, own, arena);
    analyzer->context.registry = &analyzer->registry;
    analyzer->context.secrecy = (uint8_t)own->secrecy;
    sicp_backlog_store_init(&analyzer->backlogs, clock, arena);
    sicp_sequencer_init(&analyzer->sequencer, &judge, clock, arena);
    sicp_request_store_init(&analyzer->requests, &analyzer->setup, arena);
    analyzer->requests.conclude = sicp_silence_judge;
    analyzer->setup.deferral_timers = sicp_clock_add_queue(clock, sicp_deferred_on_timer);
    sicp_links_init(&analyzer->links, &analyzer->requests, &analyzer->sequencer, arena);
    sicp_wire_stats_list_init(&analyzer->wire_stats);
    analyzer->conversation_pool.arena = arena;
    TAILQ_INIT(&analyzer->conversations);
    return analyzer;
}

void sicp_analyzer_free(sicp_analyzer *analyzer)
{
    if (!analyzer)
        return;
    analyzer->setup.handlers = (sicp_handlers){0};
    while (!TAILQ_EMPTY(&analyzer->conversations))
        sicp_stream_close(&TAILQ_FIRST(&analyzer->conversations)->stream);
    sicp_wire_stats_list_clear(&analyzer->wire_stats);
    sicp_links_clear(&analyzer->links);
    sicp_registry_clear(&analyzer->registry);
    sicp_setting_table_free(analyzer->setup.user);
    sicp_arena_clear(&analyzer->arena);
    sicp_options_free(analyzer->options);
    g_aligned_free(analyzer);
}

static void start_again(sicp_analyzer *analyzer)
{
    sicp_analyzer_finish(analyzer);
    analyzer->clock.now = analyzer->requests.forgetful_until = SICP_LONG_AGO;
    sicp_conversations_forget_past(analyzer);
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
    sicp_conversation *conversation;

    sicp_clock_ring(&analyzer->clock, analyzer->clock.now);
    TAILQ_FOREACH (conversation, &analyzer->conversations, entry) {
        sicp_stream_flush(&conversation->stream);
        sicp_gate_stop_awaiting(conversation);
    }
    sicp_request_store_close_timed(&analyzer->requests);
    TAILQ_FOREACH (conversation, &analyzer->conversations, entry) {
        sicp_requests_close_all(conversation->requests);
        sicp_gate_settle(conversation);
    }
}

sicp_setting_table *sicp_analyzer_settings(const sicp_analyzer *analyzer)
{
    return analyzer->setup.user;
}

bool sicp_analyzer_is_full(const sicp_analyzer *analyzer)
{
    return analyzer->registry.is_full;
}
