/* A text format: how to know it, and how to read one line of it. Lines are as lines.h gives them. */
#ifndef SICP_LOGS_FORMAT_H
#define SICP_LOGS_FORMAT_H

#include "sniffer/logs/hex.h"
#include "sniffer/logs/lines.h"
#include "sniffer/logs/sink.h"

typedef struct {
    const char *name;
    const char *advice; /* the cure, for a log of which nothing can be read */
    size_t state_size;  /* the state starts as zeros */
    /* Whether the line shows that the text is in this format. */
    bool (*recognises)(const char *line);
    void (*read)(void *state, sicp_sink *sink, const char *line);

    /* The rest may be NULL. */

    /* Reads what there is of a line on a pipe. `read` later gets the whole line. */
    void (*read_unfinished)(void *state, sicp_sink *sink, const char *start);
    /* Goes back to the first line after the survey. Without this, the state is zeroed. */
    void (*rewind)(void *state);
    void (*end)(void *state, sicp_sink *sink);
} sicp_text_format;

extern const sicp_text_format sicp_docklight_format;
extern const sicp_text_format sicp_hex_format;
extern const sicp_text_format sicp_hexdump_format;
extern const sicp_text_format sicp_jpnevulator_format;
extern const sicp_text_format sicp_saleae_format;
extern const sicp_text_format sicp_socat_format;
extern const sicp_text_format sicp_transcript_format;
extern const sicp_text_format sicp_xxd_format;

#endif
