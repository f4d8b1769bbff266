/* The records behind the rows, kept so that they can be saved, or analysed again in another dialect. */
#ifndef SICP_TUI_TAPE_H
#define SICP_TUI_TAPE_H

#include "sniffer/serial/packets.h"
#include "tui/ring.h"

typedef struct {
    sicp_ring records;        /* of sicp_record *, from index 1 */
    size_t bytes;             /* of memory, for those */
    sicp_recording recording; /* what the dropped records said of the serial ports */
} sicp_tape;

void sicp_tape_init(sicp_tape *tape);
void sicp_tape_clear(sicp_tape *tape);
/* Takes over a sicp_packet_copy(). */
void sicp_tape_add(sicp_tape *tape, sicp_record *record);
void sicp_tape_drop_oldest(sicp_tape *tape);
void sicp_tape_drop_newest(sicp_tape *tape);
/* NULL unless it is held. */
const sicp_record *sicp_tape_at(const sicp_tape *tape, uint64_t index);
/* The event that tells a reader who starts at a held record which wires can be heard. NULL if none is needed;
 * g_free() it. */
sicp_record *sicp_tape_resume(const sicp_tape *tape, uint64_t index);

#endif
