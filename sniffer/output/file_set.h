/* The files of a rotated recording: their names, and which of them to delete. For line.pcap they are
 * line_00001_20260131093000.pcap and so on, which Wireshark knows as a file set. */
#ifndef SICP_OUTPUT_FILE_SET_H
#define SICP_OUTPUT_FILE_SET_H

#include "common/sicp.h"

typedef struct sicp_file_set sicp_file_set;

/* `keep` limits the files that are added to this set. `keep_total` also counts those that earlier runs left
 * under such names. 0 is no limit. */
sicp_file_set *sicp_file_set_new(const char *path, unsigned keep, unsigned keep_total);
void sicp_file_set_free(sicp_file_set *set);

/* The path of the file with this number that begins at `time`. Free it. */
char *sicp_file_set_path(const sicp_file_set *set, unsigned number, sicp_time time);
/* Counts a file that has just been created. */
void sicp_file_set_add(sicp_file_set *set, const char *path);
/* Deletes the oldest files until both limits hold. */
void sicp_file_set_prune(sicp_file_set *set);

#endif
