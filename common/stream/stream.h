/* What the rest of the library may do to a stream, beyond the public calls. */
#ifndef SICP_STREAM_STREAM_H
#define SICP_STREAM_STREAM_H

#include "common/sicp.h"

/* The capture saw the connection open, so nothing before the first byte was missed. */
void sicp_stream_begin(sicp_stream *stream, const sicp_stamp *stamp);
/* TCP sent data again, or reported a duplicate or a hole. */
void sicp_stream_retransmission(sicp_stream *stream, const sicp_stamp *stamp);
/* While hindered, one direction's window is closed, or it resends and is not acknowledged. */
void sicp_stream_set_hindered(sicp_stream *stream, const sicp_stamp *stamp, bool hindered);
/* The controller sends more while its earlier bytes are unacknowledged, and so may yet prove lost. */
void sicp_stream_expect_resending(sicp_stream *stream, const sicp_stamp *stamp);
/* The next bytes hold FF, and only one end speaks Telnet, so they will be changed on the way. */
void sicp_stream_telnet_ignored(sicp_stream *stream, const sicp_stamp *stamp);
/* TCP sent the controller's bytes again, and nothing that it has sent from `since` on is acknowledged. */
void sicp_stream_outage(sicp_stream *stream, const sicp_stamp *stamp, sicp_time since);
/* The display ended that outage with an acknowledgement, so its time to answer starts now. */
void sicp_stream_recovery(sicp_stream *stream, const sicp_stamp *stamp, sicp_time since);
/* An attempt to connect, sent `tries` times, was reset or ignored by the end that sends on `listener`. */
void sicp_stream_failed_attempt(sicp_stream *stream, sicp_wire listener, const sicp_stamp *stamp,
                                bool was_refused, uint32_t tries);
/* What is fed at this time was held up on the way, so the controller is not blamed for its spacing. */
void sicp_stream_delayed(sicp_stream *stream, const sicp_stamp *stamp);
/* While bytes may be held back, or lost without a gap yet to show it, nobody is blamed for an unfinished
 * frame or a missing reply. */
void sicp_stream_set_stalled(sicp_stream *stream, bool stalled);
/* While it is trying, the controller is sicp-probe, and its requests only guess at an ID, a framing or a
 * rate. */
void sicp_stream_set_trying(sicp_stream *stream, const sicp_stamp *stamp, bool trying);
/* The controller is a sicp-probe that did not say when it was trying. */
void sicp_stream_infer_tries(sicp_stream *stream);
/* Its times are whole seconds, so nothing finer is judged, and a reply has a latency only if it is late. */
void sicp_stream_set_to_the_second(sicp_stream *stream);
/* Its bytes have sequence numbers, so what the capture loses will be fed as a gap. */
void sicp_stream_set_numbered(sicp_stream *stream);
/* A tap listens at this rate. `wires` has a bit for each sicp_wire whose adapter is plugged in. */
void sicp_stream_set_tap(sicp_stream *stream, const sicp_stamp *stamp, unsigned wires, uint32_t baud);
/* For hints. `device` may be NULL. */
void sicp_stream_name_adapter(sicp_stream *stream, sicp_wire wire, const char *device);
/* Whether bytes from `wire` wait for the rest of their frame. */
bool sicp_stream_is_mid_frame(const sicp_stream *stream, sicp_wire wire);

/* Decides and reports every byte that was fed, as at the end of a capture. */
void sicp_stream_flush(sicp_stream *stream);
/* Treats what comes next as the start of a capture. */
void sicp_stream_restart(sicp_stream *stream);
/* The finding of sicp_analyzer_drop(). */
void sicp_stream_dropped_packets(sicp_stream *stream, const sicp_stamp *stamp, sicp_time since,
                                 uint32_t count);

#endif
