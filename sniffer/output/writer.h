/* Writes a nanosecond pcap of any link type from a thread of its own, so that a slow disk or reader holds up
 * nobody. Each record is flushed at once. After a failure, such as a full disk, the file is still readable.
 */
#ifndef SICP_OUTPUT_WRITER_H
#define SICP_OUTPUT_WRITER_H

#include "sniffer/output/capture_file.h"
#include "sniffer/source/source.h"

/* Any member but the first two may be 0. */
typedef struct {
    const char *path; /* "-" is standard output */
    int link_type;    /* as numbered in capture files */
    bool overwrite;
    size_t queue_limit; /* in bytes; see queue.h for the default, and for what happens beyond it */

    /* With either of these two, line.pcap becomes line_00001_20260131093000.pcap and so on, which Wireshark
     * knows as a file set. Files of a serial recording are joined by rotate and resume events. */
    uint64_t rotate_size; /* bytes */
    sicp_time rotate_time;
    unsigned keep;       /* delete this writer's oldest files so that no more than this many are left */
    unsigned keep_total; /* the same, counting and deleting the files of earlier runs too */
} sicp_writer_options;

typedef struct {
    uint64_t written; /* records */
    uint64_t dropped; /* because the queue was full */
    unsigned files;   /* begun, including any deleted since */
} sicp_writer_counts;

typedef struct sicp_writer sicp_writer;

/* Creates the first file. Copies `options`. */
sicp_writer *sicp_writer_open(const sicp_writer_options *options, GError **error);
/* Copies a packet for writing. Any thread may call it. After a failure it does nothing. */
void sicp_writer_add(sicp_writer *writer, const sicp_record *record);
/* Becomes readable when writing has failed; sicp_writer_finish() then says why. */
int sicp_writer_failure_fd(const sicp_writer *writer);
sicp_writer_counts sicp_writer_get_counts(sicp_writer *writer);
/* Writes what is queued and closes the file. Gives up on a pipe that takes nothing for a few seconds. */
bool sicp_writer_finish(sicp_writer *writer, GError **error);
/* Finishes first if need be. */
void sicp_writer_free(sicp_writer *writer);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(sicp_writer, sicp_writer_free)

#endif
