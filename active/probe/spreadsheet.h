/* A table as a spreadsheet saves it: cells between commas, semicolons or tabs, in UTF-8, UTF-16 or
 * Windows-1252, perhaps under a title. */
#ifndef ACTIVE_PROBE_SPREADSHEET_H
#define ACTIVE_PROBE_SPREADSHEET_H

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct {
    unsigned number; /* as the spreadsheet shows it, from 1 */
    GStrv cells;     /* UTF-8, each on one line, with no space at either end */
} probe_row;

/* Returns the probe_rows that are not empty, starting at the first that `is_heading`; none if there is no
 * such row. The separator is the one with which that row is found. Returns NULL if the bytes are no table. */
GArray *probe_spreadsheet_read(const uint8_t *bytes, size_t length, bool (*is_heading)(char *const *cells),
                               GError **error);

#endif
