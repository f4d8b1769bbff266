/* Appends the blocks of a pcapng file to an array of bytes, in this machine's byte order. A block is begun by
 * one of the first four functions, given any options, and then ended. */
#ifndef SICP_OUTPUT_PCAPNG_WRITER_H
#define SICP_OUTPUT_PCAPNG_WRITER_H

#include "sniffer/capture/pcapng_format.h"
#include "sniffer/record.h"

/* Only a block with a stamp can have options, so packets with no times go on an interface whose stamps are
 * all 0, and count whole seconds. */
typedef struct {
    int link_type;
    bool is_timed;
    sicp_time origin; /* whole seconds, and no later than any of its times */
} sicp_pcapng_interface;

typedef struct {
    GByteArray *bytes;
    size_t start; /* of the open block */
    bool has_options;
} sicp_pcapng_writer;

void sicp_pcapng_begin_section(sicp_pcapng_writer *writer);
void sicp_pcapng_begin_interface(sicp_pcapng_writer *writer, const sicp_pcapng_interface *described);
/* These two use the record's `interface_index`, which `from` describes. */
void sicp_pcapng_begin_packet(sicp_pcapng_writer *writer, const sicp_pcapng_interface *from,
                              const sicp_record *packet);
void sicp_pcapng_begin_statistics(sicp_pcapng_writer *writer, const sicp_pcapng_interface *from,
                                  const sicp_record *drop);

/* Cuts a value to the 65,535 bytes that an option can hold. */
void sicp_pcapng_add_option(sicp_pcapng_writer *writer, uint16_t code, const void *value, size_t length);
void sicp_pcapng_add_count(sicp_pcapng_writer *writer, uint16_t code, uint64_t count);
void sicp_pcapng_end_block(sicp_pcapng_writer *writer);

#endif
