/* Reads a log of any layout, by working the layout out from the lines that hold frames.
 *
 *     line.c      shapes.c, data.c, choice.c   blocks.c         links.c, repeats.c, directions.c, timing.c
 *     readings    which of them are data       under headings   whose bytes they are, and when
 *
 * Its lines are those of records.h. They are learned from as they come, and read in batches, so that each is
 * read with the benefit of those after it. Lines that can be nothing of ours do not count towards a batch.
 */
#ifndef SICP_LOGS_LAYOUT_H
#define SICP_LOGS_LAYOUT_H

#include "sniffer/logs/records/records.h"
#include "sniffer/logs/sink/sink.h"

typedef struct sicp_log_layout sicp_log_layout;

/* Entries, warnings and errors go to the sink, which must outlive it. */
sicp_log_layout *sicp_log_layout_new(sicp_sink *sink);
void sicp_log_layout_free(sicp_log_layout *layout);

/* Call these four only when sicp_log_layout_step() has returned false. */
void sicp_log_layout_add_record(sicp_log_layout *layout, const sicp_log_record *record);
/* Takes what there is of a line on a pipe. The whole line is added later. */
void sicp_log_layout_add_unfinished(sicp_log_layout *layout, uint64_t number, const char *start);
/* A pipe has nothing more for now, so whatever is known to be data is read. */
void sicp_log_layout_pause(sicp_log_layout *layout);
void sicp_log_layout_end(sicp_log_layout *layout);
/* Puts one entry in the sink. Returns false if none is ready. */
bool sicp_log_layout_step(sicp_log_layout *layout);

/* Whether any line has held a frame, or been read as data. */
bool sicp_log_layout_has_begun(const sicp_log_layout *layout);
bool sicp_log_layout_has_times_of_day(const sicp_log_layout *layout);
/* The nearest of the names that --input-format takes. */
const char *sicp_log_layout_name(const sicp_log_layout *layout);
/* What was understood, in one line. Free it. */
char *sicp_log_layout_describe(const sicp_log_layout *layout);

#endif
