/* TCP's checksum. A sender's own capture usually holds a wrong one, since the network card fills it in later.
 */
#ifndef SICP_NET_CHECKSUM_H
#define SICP_NET_CHECKSUM_H

#include "common/net/packet.h"

typedef enum {
    SICP_CHECKSUM_RIGHT,
    SICP_CHECKSUM_WRONG,
    SICP_CHECKSUM_UNFINISHED, /* it looks as if it was left to the card */
    SICP_CHECKSUM_UNKNOWN,    /* the segment is cut short */
} sicp_checksum;

sicp_checksum sicp_checksum_check(const sicp_segment *segment);

/* On a flow whose checksums have been right, one that looks unfinished is more likely spoiled. */
static inline bool sicp_checksum_is_suspect(sicp_checksum checksum, bool has_been_right)
{
    return checksum == SICP_CHECKSUM_WRONG || (checksum == SICP_CHECKSUM_UNFINISHED && has_been_right);
}

#endif
