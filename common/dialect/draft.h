/* A dialect while its file is being read: where its parts are kept, and how a fault is told. */
#ifndef SICP_DIALECT_DRAFT_H
#define SICP_DIALECT_DRAFT_H

#include "common/base/arena.h"
#include "common/dialect/framing.h"
#include "common/dialect/key_file.h"

typedef struct {
    const sicp_key_file *file;
    sicp_dialect_table *table; /* NULL for a file that holds only a framing */
    sicp_arena *arena;         /* holds every part of the table */
    GPtrArray *fields;         /* of sicp_field_entry: every one so far, from any file */
    unsigned line;             /* being read */
    size_t value_count;        /* kept so far */
    GError **error;
    const sicp_framing *framing; /* once it is known */
    bool is_built_in;
} sicp_draft;

/* Reports a fault on the line being read, and is false. */
#define sicp_draft_fault(draft, ...) \
    (sicp_key_file_fault((draft)->file, (draft)->line, (draft)->error, __VA_ARGS__), false)

char *sicp_draft_keep_text(sicp_draft *draft, const char *text);
/* Copies the array's elements, and one of zeros after them. NULL if it is empty. */
void *sicp_draft_keep_list(sicp_draft *draft, GArray *list);
/* NULL, with a fault, if it is empty or too long. `what` is "the unit", say. */
const char *sicp_draft_keep_name(sicp_draft *draft, const char *name, const char *what);

/* The index of a field, or -1. */
int sicp_draft_find_field(const sicp_draft *draft, const char *name);
/* Finds or adds the field, which must have one of `types`, a bit for each sicp_type; a new one gets the
 * lowest. `title` is for a new field that [fields] does not name, and may be NULL. -1 after a fault. */
int sicp_draft_use_field(sicp_draft *draft, const char *name, unsigned types, const char *title);

/* The words of `text`, without empty ones. Free them. */
char **sicp_split_words(const char *text);
/* Exactly two hex digits, or 0x and two. -1 otherwise. */
int sicp_parse_byte(const char *word);

#endif
