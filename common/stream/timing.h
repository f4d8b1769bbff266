/* The four time limits of a protocol. Every rule about time fetches its limit here. */
#ifndef SICP_STREAM_TIMING_H
#define SICP_STREAM_TIMING_H

#include "common/stream/state.h"

static inline sicp_time sicp_reply_time_of(const sicp_setup *setup, const sicp_framing *framing)
{
    return setup->timeout < 0 ? framing->reply_time : setup->timeout;
}

/* The time that a display has for a reply. */
static inline sicp_time sicp_reply_time(const sicp_stream *stream)
{
    return sicp_reply_time_of(stream->setup, stream->framing);
}

/* How long the controller must wait for a reply, or where it need not, before it may call one missing. A
 * longer --timeout is lenience toward the display, and must not raise the bar for the controller. */
static inline sicp_time sicp_required_wait(const sicp_stream *stream)
{
    const sicp_framing *framing = stream->framing;

    return MIN(sicp_reply_time(stream), framing->wait_time ? framing->wait_time : framing->reply_time);
}

/* The silence that ends an unfinished frame. */
static inline sicp_time sicp_frame_silence(const sicp_stream *stream)
{
    return stream->framing->frame_silence;
}

/* How long a request stays open for a late reply. */
static inline sicp_time sicp_open_time(const sicp_stream *stream)
{
    return MAX(stream->framing->open_time, stream->setup->least_open_time);
}

/* The longest that a reply may seem to take, in a record whose times may be a little off. */
static inline sicp_time sicp_deadline(const sicp_stream *stream)
{
    return sicp_reply_time(stream) + stream->tolerance;
}

#endif
