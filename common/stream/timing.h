/* The four time limits of a protocol. Every rule about time fetches its limit here. */
#ifndef SICP_STREAM_TIMING_H
#define SICP_STREAM_TIMING_H

#include "common/stream/state.h"

/* The time that a display has for a reply. */
static inline sicp_time sicp_reply_time(const sicp_stream *stream)
{
    return stream->setup->timeout;
}

/* How long the controller must wait for a reply. A longer --timeout is lenience toward the display, and must
 * not raise the bar for the controller. */
static inline sicp_time sicp_required_wait(const sicp_stream *stream)
{
    return MIN(stream->setup->timeout, SICP_PROTOCOL_WAIT);
}

/* The silence that ends an unfinished frame. */
static inline sicp_time sicp_frame_silence(G_GNUC_UNUSED const sicp_stream *stream)
{
    return SICP_PROTOCOL_WAIT;
}

/* How long a request stays open for a late reply. */
static inline sicp_time sicp_open_time(const sicp_stream *stream)
{
    return stream->setup->expiry;
}

/* The longest that a reply may seem to take, in a record whose times may be a little off. */
static inline sicp_time sicp_deadline(const sicp_stream *stream)
{
    return sicp_reply_time(stream) + stream->tolerance;
}

#endif
