/* Makes messages of judged lines. Bytes may stand under a heading, and go on over several lines. */
#ifndef SICP_LOGS_BLOCKS_H
#define SICP_LOGS_BLOCKS_H

#include "sniffer/logs/guess/message.h"

typedef struct sicp_blocks_state sicp_log_blocks;

sicp_log_blocks *sicp_log_blocks_new(void);
void sicp_log_blocks_free(sicp_log_blocks *blocks);

/* Appends to `messages`, an array of sicp_log_message, which point into the lines. The lines of a heading
 * must come in the same call as the bytes below them. */
void sicp_log_blocks_read(sicp_log_blocks *blocks, sicp_log_line *const *lines, size_t count, bool is_last,
                          GArray *messages);
bool sicp_log_blocks_has_packets(const sicp_log_blocks *blocks);

#endif
