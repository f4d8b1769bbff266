/* Puts the stages together. Only the entry points see this; each stage has its own state, and is given the
 * next.
 *
 *     bytes -> wire.c -> sequence.c -> judge.c -> reply.c, content.c, pacing.c, silence.c ... -> report.c
 *              frames    in order      findings
 *
 * An analyzer has links, a link has streams, and a stream has a reader for each wire.
 */
#ifndef SICP_JUDGE_PIPELINE_H
#define SICP_JUDGE_PIPELINE_H

#include "common/judge/link.h"
#include "common/judge/wire.h"

struct sicp_stream {
    sicp_analyzer *analyzer;
    sicp_link *link;
    sicp_wire_reader readers[SICP_WIRE_BOTH + 1];
    sicp_conversation talk;
    TAILQ_ENTRY(sicp_stream) entry;
};

struct sicp_analyzer {
    sicp_setup setup;
    sicp_clock clock;
    sicp_options *options;
    sicp_arena arena;
    sicp_registry registry;
    sicp_backlog_store backlogs;
    sicp_sequencer sequencer;
    sicp_request_store requests;
    sicp_timer_queue *doubts;
    sicp_stamp drop; /* the last; its record is the first after it */
    sicp_links links;
    sicp_hearings hearings;
    sicp_pool stream_pool;
    TAILQ_HEAD(, sicp_stream) streams;
    sicp_intake intake;
};

#endif
