/* Reads the bytes from the data field of a line. Its notation is the one in which the log's frames come out
 * right. */
#ifndef SICP_LOGS_DATA_FIELD_H
#define SICP_LOGS_DATA_FIELD_H

#include "sniffer/logs/declared/pattern.h"
#include "sniffer/logs/notation/finder.h"
#include "sniffer/logs/notation/frames.h"

typedef struct {
    sicp_notation notation; /* SICP_NOTATION_COUNT until it is known */
    /* Private. */
    bool is_declared;
    uint64_t framed[SICP_NOTATION_COUNT]; /* bytes */
    sicp_frame_trail trails[SICP_NOTATION_COUNT];
    sicp_finder finder;
    GString *text;
} sicp_data_reader;

typedef struct {
    const uint8_t *bytes; /* valid until the next call */
    uint32_t length;
    bool is_read;
    bool is_plain; /* the field holds bytes, or a slip in writing them, and nothing else */
} sicp_field_data;

/* `notation` is SICP_NOTATION_COUNT if it is to be worked out. */
void sicp_data_reader_init(sicp_data_reader *reader, const sicp_catalog *catalog, sicp_notation notation);
void sicp_data_reader_clear(sicp_data_reader *reader);

/* Lets a field vote on the notation. */
void sicp_data_reader_learn(sicp_data_reader *reader, sicp_group_text field);
sicp_field_data sicp_data_reader_read(sicp_data_reader *reader, sicp_group_text field);
/* For a line that no pattern matches: whether it holds a frame, the start of one, or nothing but bytes. */
bool sicp_data_reader_finds_traffic(sicp_data_reader *reader, const char *line);

#endif
