/* A change of one setting of one display, and the words for it. */
#ifndef SICP_SETTINGS_CHANGE_H
#define SICP_SETTINGS_CHANGE_H

#include "common/settings/entry.h"

typedef struct {
    const sicp_display *display; /* the broadcast address, for a broadcast itself */
    const sicp_fact *from;       /* NULL if it was not known */
    const sicp_fact *to;
    sicp_how how;
    const char *sender; /* the controller's address; NULL on a serial line, and with SICP_HOW_REPORT */
    sicp_time time;     /* of the command, or else of the report; as is the record */
    uint64_t record;
    bool is_broadcast; /* the broadcast itself; each display that is seen to obey has a change of its own */

    /* These four are only for a change that no command explains. */
    sicp_time last_known; /* when it last had the old value */
    bool follows_gap;     /* in the capture, which may have held the command */
    bool undoes_set;      /* the display acknowledged a Set, and then reported the value from before it */
    sicp_frame *action;   /* a key, reset or unknown command that came since `last_known`, or NULL */
} sicp_setting_change;

/* A setting's first report changes nothing, but tells a time line where to begin. */
static inline bool sicp_setting_change_is_first_report(const sicp_setting_change *change)
{
    return !change->from && change->how == SICP_HOW_REPORT;
}

/* Whether `broadcast` is the one that made the change. The change then says all that the broadcast would. */
bool sicp_setting_change_confirms(const sicp_setting_change *change, const sicp_setting_change *broadcast);

/* A copy that lasts until it is cleared. Its display and sender last only as long as their analyzer. */
sicp_setting_change sicp_setting_change_keep(const sicp_setting_change *change);
void sicp_setting_change_clear(sicp_setting_change *kept);

/* "Power state: On -> Off", in the words of the display's `candidates`. Free it. */
char *sicp_setting_change_text(const sicp_setting_change *change, sicp_dialect_set candidates);
/* "192.0.2.9", "the controller to all" for a broadcast, "no command". Free it. */
char *sicp_setting_change_author(const sicp_setting_change *change);
/* Sentences on a change that no command explains or on a lone broadcast; NULL for any other. `last_known` is
 * that time in words, and may be empty. Free it. */
char *sicp_setting_change_remark(const sicp_setting_change *change, sicp_dialect_set candidates,
                                 const char *last_known);

#endif
