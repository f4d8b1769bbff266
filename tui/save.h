/* Saves what the model holds, while the view carries on. */
#ifndef SICP_TUI_SAVE_H
#define SICP_TUI_SAVE_H

#include "tui/model.h"

typedef struct sicp_save sicp_save;

/* A name from the time of day, with the ending that suits the records. Free it. */
char *sicp_save_suggest_name(const sicp_model *model);

/* Never overwrites a file. The model may change as soon as this returns. */
sicp_save *sicp_save_start(const sicp_model *model, const char *path, GError **error);
/* Readable once it is done. */
int sicp_save_fd(const sicp_save *save);
/* Waits, and frees it. Returns "120 records to site.pcap", to be freed, or NULL. */
char *sicp_save_finish(sicp_save *save, GError **error);

#endif
