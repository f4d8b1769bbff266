/* Saleae's tables are read in C, not by a format file: their columns are found by title and come in any
 * order, they report line errors, and one may hold a single wire. */
#ifndef SICP_LOGS_SALEAE_H
#define SICP_LOGS_SALEAE_H

#include "sniffer/logs/declared/reader.h"

bool sicp_saleae_is_header(const char *line);
sicp_line_reader *sicp_saleae_reader_new(sicp_sink *sink);

#endif
