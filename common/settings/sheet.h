/* The table at one moment, laid out for showing: displays of one dialect side by side, their settings in a
 * fixed order, and the odd ones out marked. It is valid until the table learns more. */
#ifndef SICP_SETTINGS_SHEET_H
#define SICP_SETTINGS_SHEET_H

#include "common/settings/table.h"

typedef struct {
    const sicp_fact *value;
    sicp_how how; /* it is known */
    sicp_time time;
    const char *sender;  /* who gave it this value, or NULL */
    bool is_unconfirmed; /* a broadcast, a step or an unanswered Set came after the last report */
    bool is_odd;
    const sicp_fact *usual; /* then the value that more than half of the group has */
    unsigned usual_count;
} sicp_cell;

/* Its value is NULL if the setting is not known. It is not odd, since nothing is compared. */
sicp_cell sicp_cell_of(const sicp_entry *entry);
/* Orders cells by their settings: power, input, volume and mute first, and pages last. */
int sicp_cells_compare(const void *a, const void *b);

typedef struct {
    const sicp_display *display;
    const char *name; /* may be NULL */
    sicp_cell *cells; /* in the order of sicp_cells_compare() */
    unsigned count;
} sicp_sheet_display;

/* Displays of one dialect. Where a display's dialect is not certain, it joins the largest group that it can.
 */
typedef struct {
    unsigned dialect;
    GPtrArray *displays; /* sicp_sheet_displays, in the order given */
    GPtrArray *settings; /* a sicp_fact for each setting that any of them has, in the order of the cells */
    bool is_compared;    /* some setting is known of enough displays for one to be odd */
} sicp_sheet_group;

typedef struct {
    sicp_sheet_display *displays;
    unsigned count;
    GPtrArray *groups; /* of those displays that have answered, the largest first */
    unsigned odd_count;
} sicp_sheet;

sicp_sheet *sicp_sheet_new(const sicp_setting_table *table, const sicp_display *const *displays,
                           unsigned count);
void sicp_sheet_free(sicp_sheet *sheet);

/* The display's cell for the setting that `like` is about. NULL if it is not known. */
const sicp_cell *sicp_sheet_find(const sicp_sheet_display *display, const sicp_fact *like);
/* The one of the group's settings that is this field, or NULL. */
const sicp_fact *sicp_sheet_group_find(const sicp_sheet_group *group, unsigned field);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(sicp_sheet, sicp_sheet_free)

#endif
