/* Cuts GKeyFile text into groups and keys. GKeyFile itself keeps no line numbers, merges a group or key that
 * is given twice without a word, and reads only UTF-8, so it could not tell a user what to mend. */
#ifndef SICP_DIALECT_KEY_FILE_H
#define SICP_DIALECT_KEY_FILE_H

#include "common/sicp.h"

typedef struct {
    const char *key;
    const char *value;   /* without any quotes about the whole of it */
    const char *written; /* with them */
    unsigned line;
} sicp_key;

typedef struct {
    const char *name;
    unsigned line;
    GArray *keys; /* of sicp_key */
} sicp_key_section;

/* Keys, values and the names of groups are printable ASCII, with no space at either end. */
typedef struct {
    char *name; /* of the file, fit to print */
    char *text; /* all of it, as UTF-8 */
    GArray *groups;
    GStringChunk *strings;
} sicp_key_file;

sicp_key_file *sicp_key_file_read(const sicp_dialect_file *file, GError **error);
void sicp_key_file_free(sicp_key_file *file);

/* Each returns NULL if there is none. `group` may be NULL. */
const sicp_key_section *sicp_key_file_group(const sicp_key_file *file, const char *name);
/* Likewise, but not a command that happens to have the name, as one in an older file may. */
const sicp_key_section *sicp_key_file_settings(const sicp_key_file *file, const char *name);
const sicp_key *sicp_key_find(const sicp_key_section *group, const char *key);

/* Sets the error to "FILE:LINE: what is wrong", and returns false. */
bool sicp_key_file_fault(const sicp_key_file *file, unsigned line, GError **error, const char *format, ...)
    G_GNUC_PRINTF(4, 5);

/* A text file's bytes, which may be UTF-8, UTF-16 or what Notepad calls ANSI. A byte order mark is kept. NULL
 * if they are not text. Free it. */
char *sicp_file_as_utf8(const uint8_t *bytes, size_t length);

/* A file's name as valid UTF-8, with ? for what a terminal would act on. Free it. */
char *sicp_printable_name(const char *name);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(sicp_key_file, sicp_key_file_free)

#endif
