/* Writes records of any kind in a form that reads back the same: a pcap, or a transcript if they have no
 * times.
 *
 * One file holds one kind. If more kinds come, such as serial and Ethernet, site.pcap is joined by
 * site-2.pcap and so on.
 */
#ifndef SICP_OUTPUT_RECORDER_H
#define SICP_OUTPUT_RECORDER_H

#include "sniffer/output/writer.h"

typedef struct sicp_recorder sicp_recorder;

/* Copies `options`, whose link type is not used. Checks the path, but creates nothing until a record comes.
 */
sicp_recorder *sicp_recorder_new(const sicp_writer_options *options, GError **error);
/* Finishes first if need be. */
void sicp_recorder_free(sicp_recorder *recorder);
/* Creates the file now, for a caller that knows what will come. The recorder owns the writer. */
sicp_writer *sicp_recorder_open(sicp_recorder *recorder, int link_type, GError **error);

/* One thread may add while another makes the calls below. It never waits for a pcap to be
 * written, and after a failure it does nothing. */
void sicp_recorder_add(sicp_recorder *recorder, const sicp_record *record);

/* For the thread that adds: whether an input that can wait should let the disk catch up. */
bool sicp_recorder_is_behind(const sicp_recorder *recorder);

/* For poll(): readable once the first file cannot be written. May be -1. */
int sicp_recorder_failure_fd(const sicp_recorder *recorder);
/* If so, sicp_recorder_finish() says why. */
bool sicp_recorder_has_failed(const sicp_recorder *recorder);
/* Fails too if the disk was so slow that records were dropped. */
bool sicp_recorder_finish(sicp_recorder *recorder, GError **error);
/* "120 records to site.pcap", once it is finished. Free it. */
char *sicp_recorder_describe(const sicp_recorder *recorder);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(sicp_recorder, sicp_recorder_free)

#endif
