/* Where a dialect's rules come from: the maker's document and section, or our own reading. */
#ifndef SICP_DIALECT_CITATION_H
#define SICP_DIALECT_CITATION_H

#include "common/dialect/draft.h"

/* What a dialect was written from. It has a title or an origin. */
typedef struct {
    const char *maker;    /* "AG Neovo"; NULL if the file has no [sources] */
    const char *protocol; /* "SICP" */
    const char *title;    /* with its version; NULL if no text of the maker's was at hand */
    const char *origin;   /* in that case, what stood in for it */
} sicp_document;

typedef enum {
    SICP_BASIS_STATED,  /* the section says so */
    SICP_BASIS_DERIVED, /* our reading of the section */
    SICP_BASIS_OURS,    /* our reading, of nothing in the maker's text */
    SICP_BASIS_NONE,    /* the rule does not apply to these displays */
} sicp_basis;

typedef struct {
    const sicp_document *document;
    sicp_basis basis;
    const char *section; /* "section 2.2"; NULL unless stated or derived */
} sicp_citation;

const sicp_document *sicp_document_of(const sicp_dialect_table *dialect);
/* Compares two sicp_documents by what they say, since two files may name the same one. */
gboolean sicp_document_equal(gconstpointer one, gconstpointer other);
/* A rule for which the file gives no section is our own reading. */
sicp_citation sicp_cite(const sicp_dialect_table *dialect, sicp_finding_kind kind);

/* The file's [sources], or NULL. A group of that name with codes in it is a command. */
const sicp_key_section *sicp_sources_group(const sicp_key_file *file);
/* Sets the table's sources from that group. `base` is the dialect that it extends, or NULL. */
bool sicp_sources_read(sicp_draft *draft, const sicp_dialect_table *base);

#endif
