/* The packets of a session, kept so that they can be changed, written as a file, and audited as the programs
 * would. */
#ifndef TESTS_ACCURACY_RECORDING_H
#define TESTS_ACCURACY_RECORDING_H

#include "sniffer/source/ingest.h"

typedef struct {
    sicp_time time;
    int64_t message;          /* whose bytes it holds, or -1 */
    uint32_t interface_index; /* 0 or 1 */
    uint32_t drops;           /* before it */
    size_t length;
    uint8_t bytes[];
} recorded_packet;

typedef struct {
    int link_type;
    GPtrArray *packets;
    bool has_two_interfaces;
    bool is_untimed;
    uint32_t closing_drops; /* told only by the statistics at the end */
} recording;

recording *recording_new(int link_type);
void recording_free(recording *self);
recorded_packet *recording_add(recording *self, sicp_time time, const uint8_t *bytes, size_t length,
                               int64_t message);
/* Takes out all the packets, for adding others in their place. Unref the array. */
GPtrArray *recording_steal(recording *self);

/* A packet's number in either is its index and 1. Classic pcap has no interfaces and no drop counts. */
GByteArray *recording_as_pcapng(const recording *self);
GByteArray *recording_as_pcap(const recording *self);

/* Each analyses the input to its end. The first frees the source. */
void recording_audit_source(sicp_source *source, sicp_analyzer *analyzer);
void recording_audit_file(const GByteArray *file, sicp_analyzer *analyzer);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(recording, recording_free)

#endif
