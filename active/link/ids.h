/* Lists of monitor IDs, such as 1-4,9. */
#ifndef ACTIVE_LINK_IDS_H
#define ACTIVE_LINK_IDS_H

#include <glib.h>
#include <stdbool.h>

#define ACTIVE_LAST_ID 255

typedef struct {
    bool has[ACTIVE_LAST_ID + 1];
} active_ids;

/* Takes a list such as "0-4,9", with commas, semicolons or spaces between its parts. Returns false if it is
 * none.
 */
bool active_ids_read(active_ids *ids, const char *text);
/* Takes --ids as typed. */
bool active_ids_parse(active_ids *ids, const char *text, GError **error);
/* "ID 3" or "IDs 1-4,9". Free it. */
char *active_ids_text(const active_ids *ids);

#endif
