/* Routes records of every kind to an analyzer, and counts those that are not display traffic. */
#ifndef SICP_SOURCE_INGEST_H
#define SICP_SOURCE_INGEST_H

#include "common/net/net.h"
#include "sniffer/source/source.h"

typedef struct {
    uint64_t records;
    uint64_t serial;    /* of those, from a serial capture or a log */
    uint64_t net;       /* TCP and UDP, on the displays' ports */
    uint64_t other_tcp; /* on other ports */
    uint64_t udp;       /* likewise */
    uint64_t usb;
    uint64_t other;
    uint64_t cut;                 /* by the snap length, where they may have held frames */
    uint64_t unknown_link;        /* packets of a link type that cannot be read */
    uint64_t foreign_connections; /* other services on the displays' ports */
    uint64_t failed_attempts;     /* to connect, that gave no finding */
    int unknown_link_type;        /* the last such */
    uint16_t likely_port;         /* another port that carries faultless frames, or 0 */
    sicp_time first_time;         /* both SICP_NO_TIME until a record has a time */
    sicp_time last_time;
    const char *made_by; /* "sicp-relay", if such a program made the recording, or NULL; the ingest owns it */
} sicp_ingest_counts;

typedef struct sicp_ingest sicp_ingest;

/* Follows the port of every framing from the start. Free it before the analyzer. */
sicp_ingest *sicp_ingest_new(sicp_analyzer *analyzer);
void sicp_ingest_free(sicp_ingest *ingest);
void sicp_ingest_add_port(sicp_ingest *ingest, uint16_t port);

void sicp_ingest_record(sicp_ingest *ingest, const sicp_record *record);
/* Use these three in place of the analyzer's. */
void sicp_ingest_advance(sicp_ingest *ingest, sicp_time now);
sicp_time sicp_ingest_next_due(const sicp_ingest *ingest);
void sicp_ingest_finish(sicp_ingest *ingest);

sicp_ingest_counts sicp_ingest_get_counts(const sicp_ingest *ingest);
/* The account of the packets so far. Lines and bytes are in that of their input. */
const sicp_coverage *sicp_ingest_get_coverage(const sicp_ingest *ingest);
/* For input with no display traffic: what it held instead, and what to try. Free it. */
char *sicp_ingest_explain_absence(const sicp_ingest *ingest);
/* Returns false if the input has outgrown what the analyzer can track. */
bool sicp_ingest_check_limits(const sicp_ingest *ingest, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(sicp_ingest, sicp_ingest_free)

#endif
