/* One nanosecond pcap file or pipe. A file always ends with a whole record. */
#ifndef SICP_OUTPUT_CAPTURE_FILE_H
#define SICP_OUTPUT_CAPTURE_FILE_H

#include "sniffer/record.h"

#define SICP_PCAP_RECORD_HEADER_SIZE 16

/* Two failures that a caller may want to treat in its own way. The rest are SICP_IO_ERROR. */
#define SICP_WRITER_ERROR (g_quark_from_static_string("sicp-writer-error"))

typedef enum {
    SICP_WRITER_ERROR_EXISTS, /* the message suggests --overwrite */
    SICP_WRITER_ERROR_CLOSED, /* by the reader of a pipe */
} sicp_writer_error;

typedef struct sicp_capture_file sicp_capture_file;

/* "-" is standard output. Writes nothing yet. Once the flag `is_ending` is raised, a write gives up on a pipe
 * that takes nothing for a few seconds. */
sicp_capture_file *sicp_capture_file_open(const char *path, int link_type, bool overwrite, int is_ending,
                                          GError **error);
/* With `syncs`, waits for the disk. A new file that never got its header is removed. */
bool sicp_capture_file_close(sicp_capture_file *file, bool syncs, GError **error);

/* Writes the file's header, if that is not done yet, and the record, unless that is NULL. After a failure,
 * only close the file. */
bool sicp_capture_file_write(sicp_capture_file *file, const sicp_record *record, GError **error);
/* Waits until the flag `fd` is raised or the file is ending. Fails if the reader of a pipe goes away first.
 */
bool sicp_capture_file_idle(sicp_capture_file *file, int fd, GError **error);
uint64_t sicp_capture_file_size(const sicp_capture_file *file);

#endif
