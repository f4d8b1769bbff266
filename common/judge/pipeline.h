/* Puts the stages together. Only the entry points see this; each stage has its own state, and is given the
 * next.
 *
 *     bytes -> stream/ -> judge.c -> reply.c, content.c, pacing.c, silence.c ... -> gate.c
 *              frames     findings
 *
 * An analyzer has links, a link has conversations, and a conversation's stream has a reader for each wire.
 */
#ifndef SICP_JUDGE_PIPELINE_H
#define SICP_JUDGE_PIPELINE_H

#include "common/judge/frame_context.h"
#include "common/judge/link.h"
#include "common/stream/wire.h"

struct sicp_analyzer {
    sicp_setup setup;
    sicp_clock clock;
    sicp_options *options;
    sicp_arena arena;
    sicp_registry registry;
    sicp_backlog_store backlogs;
    sicp_sequencer sequencer;
    sicp_request_store requests;
    sicp_stamp drop; /* the last; its record is the first after it */
    bool has_unclosed_recording;
    bool has_tries; /* see tries.h */
    sicp_links links;
    sicp_wire_stats_list wire_stats;
    sicp_pool conversation_pool;
    TAILQ_HEAD(, sicp_conversation) conversations;
    sicp_frame_context context;
};

#endif
