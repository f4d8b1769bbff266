/* Links: one serial line, or one controller host and one endpoint across any number of connections. A link
 * holds what each stage keeps across them. */
#ifndef SICP_JUDGE_LINK_H
#define SICP_JUDGE_LINK_H

#include "common/judge/pacing.h"
#include "common/stream/sequence.h"

typedef struct sicp_link {
    sicp_requests requests;
    sicp_sequence sequence;
    char *name;
    unsigned stream_count;
    TAILQ_ENTRY(sicp_link) idle_entry;
    sicp_pace pace;
} sicp_link;

typedef struct {
    sicp_request_store *request_store;
    sicp_sequencer *sequencer;
    sicp_pool pool;
    GHashTable *by_name;
    TAILQ_HEAD(, sicp_link) idle; /* without streams, oldest first */
    unsigned idle_count;
} sicp_links;

void sicp_links_init(sicp_links *links, sicp_request_store *request_store, sicp_sequencer *sequencer,
                     sicp_arena *arena);
/* No link has a stream. */
void sicp_links_clear(sicp_links *links);
/* What follows is a new capture, so pacing starts afresh. */
void sicp_links_forget_past(sicp_links *links);

/* Finds or makes the link, and counts one more stream on it. `controller` may be NULL. */
sicp_link *sicp_link_acquire(sicp_links *links, const char *controller, const sicp_endpoint *endpoint);
/* A link without streams is kept for a while, since pacing holds from one connection to the next. */
void sicp_link_release(sicp_links *links, sicp_link *link);

#endif
