/* Gathers packets and the comments on them, which may come at any later time, and writes them as pcapng. */
#ifndef SICP_OUTPUT_ANNOTATED_CAPTURE_H
#define SICP_OUTPUT_ANNOTATED_CAPTURE_H

#include "sniffer/record.h"

#include <stdio.h>

typedef struct sicp_annotated_capture sicp_annotated_capture;

sicp_annotated_capture *sicp_annotated_capture_new(void);
void sicp_annotated_capture_free(sicp_annotated_capture *capture);

/* Takes any record but a port, from the given input. A log's become serial records. Packets are written in
 * the order of their numbers. */
void sicp_annotated_capture_add(sicp_annotated_capture *capture, const sicp_record *record, unsigned input);
void sicp_annotated_capture_comment(sicp_annotated_capture *capture, uint64_t number, const char *text);
/* `notes` is from sicp_notes_of_section(). Fails if the temporary file does. If `out` fails, it stops early
 * and leaves that for ferror() to tell. */
bool sicp_annotated_capture_write(sicp_annotated_capture *capture, const char *comment, const char *notes,
                                  FILE *out, GError **error);

#endif
