/* Reads a log whose format nobody has declared, by working it out from the lines that hold frames.
 * docs/maintainers/log-guesser.md explains how.
 *
 *     line.c     line_pattern.c, choice.c   blocks.c         links.c, copies.c, directions.c
 *     readings   which of them are traffic  under headings   whose bytes they are
 *
 * Its lines are those of records.h. They are learned from as they come, and read in batches, so that each is
 * read with the benefit of those after it. Lines that can be nothing of ours do not count towards a batch.
 */
#ifndef SICP_LOGS_GUESSER_H
#define SICP_LOGS_GUESSER_H

#include "sniffer/logs/records/records.h"
#include "sniffer/logs/sink/sink.h"

typedef struct sicp_guesser sicp_guesser;

/* Entries, warnings and errors go to the sink, which must outlive it. With `keeps_copies`, no line is left
 * out for repeating another. */
sicp_guesser *sicp_guesser_new(sicp_sink *sink, bool keeps_copies);
void sicp_guesser_free(sicp_guesser *self);

/* Call these four only when sicp_guesser_step() has returned false. */
void sicp_guesser_add_record(sicp_guesser *self, const sicp_log_record *record);
/* Takes what there is of a line on a pipe. The whole line is added later. */
void sicp_guesser_add_unfinished(sicp_guesser *self, uint64_t number, const char *start);
/* A pipe has nothing more for now, so whatever is known to be traffic is read. */
void sicp_guesser_pause(sicp_guesser *self);
void sicp_guesser_end(sicp_guesser *self);
/* Puts one entry in the sink. Returns false if none is ready. */
bool sicp_guesser_step(sicp_guesser *self);

/* Whether any line has held a frame, or been read as traffic. */
bool sicp_guesser_has_begun(const sicp_guesser *self);
/* The nearest of the names that --input-format takes. */
const char *sicp_guesser_format_name(const sicp_guesser *self);
/* What was understood, in one line. Free it. */
char *sicp_guesser_describe(const sicp_guesser *self);

#endif
