/* Lists of monitor IDs, such as 1-4,9. Each is a GArray of int, in rising order and without repeats. Which
 * IDs a display can have is for its framing to say. */
#ifndef ACTIVE_LINK_IDS_H
#define ACTIVE_LINK_IDS_H

#include <glib.h>
#include <stdbool.h>

GArray *active_ids_new(void);
void active_ids_add(GArray *ids, int id);
bool active_ids_has(const GArray *ids, int id);

static inline int active_ids_at(const GArray *ids, unsigned index)
{
    return g_array_index(ids, int, index);
}

/* Takes a list such as "0-4,9", with commas, semicolons or spaces between its parts. Returns NULL if the text
 * is no such list; the error then speaks of `option`. */
GArray *active_ids_parse(const char *text, const char *option, GError **error);
/* "ID 3" or "IDs 1-4,9". Free it. */
char *active_ids_text(const GArray *ids);

#endif
