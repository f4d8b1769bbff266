/* Says one thing under several dialects, naming them only where they differ. */
#ifndef SICP_EXPLAIN_WORDING_H
#define SICP_EXPLAIN_WORDING_H

#include "common/dialect/catalog.h"
#include "common/explain/value.h"

/* A frame is shown in at most this many dialects. */
#define SICP_MAX_READINGS 8

typedef struct {
    unsigned count;
    struct {
        sicp_dialect_set dialects;
        char text[SICP_VALUE_TEXT_SIZE];
    } versions[SICP_MAX_READINGS];
} sicp_wording;

/* Set `count` to 0. Then, for each dialect, write its text between these two calls. */
sicp_text sicp_wording_begin(sicp_wording *wording);
void sicp_wording_end(sicp_wording *wording, unsigned dialect);

/* "Screen Sharing (nsd) / HDMI 4 (signage)". A lone version is tagged only if `tag` is set. */
void sicp_wording_add(sicp_text *text, const sicp_catalog *catalog, const sicp_wording *wording, bool tag);

#endif
