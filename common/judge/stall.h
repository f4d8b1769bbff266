/* What the reader of a tap's capture tells the judge, so that no device is blamed for the tap's own delays.
 * Until the first call of sicp_stall_watch(), the others do nothing. */
#ifndef SICP_JUDGE_STALL_H
#define SICP_JUDGE_STALL_H

#include "common/sicp.h"

/* `wires` has a bit for each sicp_wire that is being heard. With `waits_for_ever`, a finding that a stall
 * could explain waits for as long as a wire stays silent: for when the capture may break off without a mark.
 */
void sicp_stall_watch(sicp_stream *stream, const sicp_stamp *stamp, unsigned wires, bool waits_for_ever);
/* Call it before feeding the bytes of a read. More bytes than the line can have carried prove a stall. */
void sicp_stall_note_read(sicp_stream *stream, sicp_wire wire, const sicp_stamp *stamp, size_t length,
                          uint32_t baud);
/* The recorder is not running from about this time, or is running again and has caught up. */
void sicp_stall_begin(sicp_stream *stream, const sicp_stamp *stamp);
void sicp_stall_end(sicp_stream *stream, const sicp_stamp *stamp);
/* The capture lacks everything between `since` and the stamp. Report that with sicp_stream_gap(). */
void sicp_stall_note_hole(sicp_stream *stream, sicp_time since, const sicp_stamp *stamp);

#endif
