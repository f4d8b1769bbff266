/* What each display is set to, who changed it, and whether a Set took effect. The table stands between the
 * judge and the caller's handlers: it hands every frame and finding on, learns from them, and adds the
 * finding not-applied.
 *
 *     judge -> sicp_setting_table_handlers -> the caller's handlers
 *                 statement.c: what a frame says
 *                 entry.c: what that does to one setting
 *
 * It keeps only the four settings that the finding needs, unless it is told to keep all. Its memory grows
 * with the number of displays and settings, and not with the traffic. */
#ifndef SICP_SETTINGS_TABLE_H
#define SICP_SETTINGS_TABLE_H

#include "common/settings/change.h"

typedef struct sicp_setting_table sicp_setting_table;

/* The change is gone when the handler returns. First reports come this way too. */
typedef void sicp_setting_change_handler(const sicp_setting_change *change, void *user);

/* Every analyzer has one, which lives as long as it does. */
sicp_setting_table *sicp_analyzer_settings(const sicp_analyzer *analyzer);

/* Their `user` is the table. */
extern const sicp_handlers sicp_setting_table_handlers;

/* Copies `handlers`. */
sicp_setting_table *sicp_setting_table_new(const sicp_catalog *catalog, const sicp_handlers *handlers,
                                           void *user);
void sicp_setting_table_free(sicp_setting_table *table);
/* Call it before any traffic. `on_change` may be NULL, and gets the handlers' `user`. */
void sicp_setting_table_keep_all(sicp_setting_table *table, sicp_setting_change_handler *on_change);
/* Nothing is learned from frames later than this. */
void sicp_setting_table_stop_at(sicp_setting_table *table, sicp_time until);

/* Whether it stands for every display on its line, and is none itself. */
bool sicp_display_is_broadcast_address(const sicp_display *display);

/* Whether a report has shown a Set of power, input, volume or mute to have worked. */
bool sicp_setting_table_has_checked(const sicp_setting_table *table);
/* The display's entries, in the order in which they were met. Some may have no value. */
const sicp_entry *sicp_setting_table_entries(const sicp_setting_table *table, const sicp_display *display,
                                             unsigned *count);

/* Gives a display the name that people know it by, such as "Lobby left". `host` and `port` are as given to
 * sicp_stream_open(). With an `id` of -1 the name is for every display there that has none of its own. The
 * display need not have been seen. The name is copied, with anything unprintable replaced. */
void sicp_setting_table_set_name(sicp_setting_table *table, const char *host, uint16_t port, int id,
                                 const char *name);
/* NULL if it has none. */
const char *sicp_setting_table_name(const sicp_setting_table *table, const char *host, uint16_t port, int id);

/* What a survey noted of a display. Its address is as for a name. */
typedef struct {
    char *host;
    uint16_t port;
    int id;
    char *text;      /* a few words, such as "connection refused" */
    bool is_absence; /* it was expected and did not answer, and the text says why */
} sicp_display_remark;

/* Copies it, with anything unprintable replaced. */
void sicp_setting_table_add_remark(sicp_setting_table *table, const sicp_display_remark *remark);
/* The sicp_display_remarks, in the order in which they were added. */
const GArray *sicp_setting_table_remarks(const sicp_setting_table *table);

#endif
