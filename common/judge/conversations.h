/* What concerns all of an analyzer's conversations, beyond the public calls that open and close one. */
#ifndef SICP_JUDGE_CONVERSATIONS_H
#define SICP_JUDGE_CONVERSATIONS_H

#include "common/sicp.h"

/* Treats what comes next as the start of a capture. */
void sicp_conversations_forget_past(sicp_analyzer *analyzer);

/* The capture dropped `count` packets, of any stream or of none, between `since` and the stamp. Either time
 * may be SICP_NO_TIME. Call it before moving the clock to the stamp. */
void sicp_analyzer_drop(sicp_analyzer *analyzer, const sicp_stamp *stamp, sicp_time since, uint32_t count);
/* What was just fed, with this stamp, may have been held back, and so have missed a drop. */
void sicp_stream_catch_up(sicp_stream *stream, const sicp_stamp *stamp);
/* As sicp_stream_close(), where nothing has been listening since then: a reply that was not yet overdue at
 * that time may have been missed. */
void sicp_stream_close_since(sicp_stream *stream, sicp_time since);

/* A recording in the input ends without its stop event. */
void sicp_analyzer_note_unclosed(sicp_analyzer *analyzer);

/* Counts the runs of encrypted bytes, which cannot be read. It lives as long as the analyzer. */
const uint64_t *sicp_analyzer_encrypted_count(const sicp_analyzer *analyzer);
/* Whether a probe tried to find displays, and none answered at any address. */
bool sicp_analyzer_tried_in_vain(const sicp_analyzer *analyzer);
/* Whether any display at this endpoint has answered. */
bool sicp_analyzer_knows(const sicp_analyzer *analyzer, const char *host, uint16_t port);

const sicp_catalog *sicp_analyzer_catalog(const sicp_analyzer *analyzer);

#endif
