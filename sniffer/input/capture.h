/* Reads pcap and pcapng through libpcap, and hands over to libwiretap where libpcap refuses. */
#ifndef SICP_INPUT_CAPTURE_H
#define SICP_INPUT_CAPTURE_H

#include "sniffer/input/input.h"

#define SICP_CAPTURE_MAGIC_SIZE 4

/* "pcap", "pcapng" or NULL. */
const char *sicp_capture_recognise(sicp_span head);
/* For an input that was recognised. Owns it if it succeeds. */
sicp_source *sicp_capture_open(sicp_input *input, GError **error);

/* A packet's time, kept within SICP_TIME_MAX whatever a damaged file says. */
static inline sicp_time sicp_capture_time(int64_t seconds, int64_t nanoseconds)
{
    const int64_t limit = SICP_TIME_MAX / SICP_SECOND - 1;

    return CLAMP(seconds, -limit, limit) * SICP_SECOND + CLAMP(nanoseconds, 0, SICP_SECOND - 1);
}

#endif
