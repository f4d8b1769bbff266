/* The records behind the rows, kept so that they can be saved, or analysed again in another dialect. */
#ifndef SICP_TUI_HISTORY_H
#define SICP_TUI_HISTORY_H

#include "sniffer/output/serial_packets.h"
#include "tui/ring.h"

typedef struct {
    sicp_ring records;        /* of sicp_record *, from index 1 */
    size_t bytes;             /* of memory, for those */
    sicp_recording recording; /* what the dropped records said of the serial ports */
} sicp_history;

void sicp_history_init(sicp_history *history);
void sicp_history_clear(sicp_history *history);
/* Takes over a sicp_packet_copy(). */
void sicp_history_add(sicp_history *history, sicp_record *record);
void sicp_history_drop_oldest(sicp_history *history);
void sicp_history_drop_newest(sicp_history *history);
/* NULL unless it is held. */
const sicp_record *sicp_history_at(const sicp_history *history, uint64_t index);
/* The event that tells a reader who starts at a held record which wires can be heard. NULL if none is needed;
 * g_free() it. */
sicp_record *sicp_history_resume(const sicp_history *history, uint64_t index);

#endif
