/* Follows the offsets of a dump, and gathers the rows of a dumped packet.
 *
 *     00000000  a6 01 00 00 00 03 01 19  bc 21 01 00 00 04 01 19  |.........!......|
 *     *                                                           the row above, until the next offset
 */
#ifndef SICP_LOGS_DUMP_H
#define SICP_LOGS_DUMP_H

#include "sniffer/logs/notation/run.h"

/* Starts as zeros. */
typedef struct {
    uint64_t offsets[3]; /* of the last row, in each base that its digits might be in */
    uint32_t length;     /* of that row; 0 if there is none to go by */
    uint8_t wrong_bases; /* a bit for each */
    bool has_counted;    /* a row has started where the one before it ended */
    bool is_repeating;
    uint8_t row[SICP_WIDEST_ROW];
} sicp_dump;

/* What lies between a row and the one before it. */
typedef struct {
    uint8_t *row; /* that a star stood for, or NULL; the caller frees it */
    uint32_t row_length;
    uint32_t row_count;
    const char *problem; /* NULL unless rows are missing */
} sicp_dump_step;

/* Takes a row, whose offset is written in `digits`. The last one may have no bytes. */
sicp_dump_step sicp_dump_add_row(sicp_dump *dump, const char *digits, const uint8_t *bytes, uint32_t length);

/* The link type of the packet that starts with these bytes, or -1 if they start none. `*size` is set to its
 * size, or to 0 if the bytes do not tell. */
int sicp_dump_packet_type(const uint8_t *bytes, size_t length, size_t *size);

#endif
