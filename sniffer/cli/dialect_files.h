/* Reads a user's dialect files, for the programs and for the Wireshark plugin. It needs only GLib. */
#ifndef SICP_CLI_DIALECT_FILES_H
#define SICP_CLI_DIALECT_FILES_H

#include "common/sicp.h"

/* The folder whose *.ini files are always loaded. It need not exist. Free it. */
char *sicp_dialect_folder(void);

/* The built-in dialects, those in the folder and those in `paths`, which may be NULL. A file that cannot be
 * read or has a fault is left out, and a GError that names it is added to `errors`. */
sicp_catalog *sicp_dialect_files_load(char *const *paths, GPtrArray *errors);

/* "The dialect lobby comes from lobby.ini.", or NULL if it is built in. Free it. */
char *sicp_dialect_origin(const sicp_catalog *catalog, unsigned index);
/* Whether a user's file has taken the place of a built-in dialect. */
bool sicp_dialect_is_replaced(const sicp_catalog *catalog, unsigned index);

#endif
