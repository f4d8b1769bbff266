/* Bytes as the programming languages of control systems write them. */
#ifndef ACTIVE_PROBE_SPELLING_H
#define ACTIVE_PROBE_SPELLING_H

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct probe_spelling probe_spelling;

/* Takes --as as typed, or NULL for hex. */
const probe_spelling *probe_spelling_find(const char *name, GError **error);
/* Free it. */
char *probe_spell(const probe_spelling *spelling, const uint8_t *bytes, size_t length);

/* Whether the text was meant as bytes in one of those spellings, and not as words. */
bool probe_looks_spelled(const char *text);
/* The bytes, or NULL unless each has two hex digits. */
GByteArray *probe_unspell(const char *text);

#endif
