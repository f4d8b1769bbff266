/* The displays of a finished audit as a report of settings shows them: those that answered, each with its
 * settings and a short label, and those that did not. */
#ifndef AUDIT_ROSTER_H
#define AUDIT_ROSTER_H

#include "audit/report.h"
#include "common/settings/sheet.h"

typedef struct {
    sicp_sheet *sheet;
    GPtrArray *labels; /* for each of the sheet's displays: as little of its address as tells it apart */
    GArray *absentees; /* sicp_display_remarks, whose text belongs to the report */
    GArray *remarks;   /* sicp_display_remarks on displays that did answer */
    const sicp_setting_table *table;
    bool has_names;
    bool needs_ports; /* some host has displays on more than one */
} audit_roster;

/* The fields that say which display it is, in the order in which they are shown. */
enum {
    AUDIT_IDENTITY_COUNT = 4
};
extern const struct audit_identity {
    unsigned field;
    const char *heading;
} audit_identity[AUDIT_IDENTITY_COUNT];

audit_roster *audit_roster_new(const audit_report *report);
void audit_roster_free(audit_roster *roster);

/* "4" where its group shares one address, "192.0.2.11" for a display that has its own, else "192.0.2.20 #4".
 */
const char *audit_roster_label(const audit_roster *roster, const sicp_sheet_display *display);
/* "4 at 192.0.2.20", or "4" where there is only one address. Free it, as for the next three. */
char *audit_roster_place(const audit_roster *roster, const sicp_sheet_display *display);
/* "Display 3 at 192.0.2.20:5000 (Bar): no reply" */
char *audit_roster_absentee(const audit_roster *roster, const sicp_display_remark *absentee);
/* "9 displays answered, and 1 did not. 1 setting is the odd one out." */
char *audit_roster_totals(const audit_roster *roster);
/* "9 displays (Philips signage)", or "(SICP)" if the traffic does not show their maker. */
char *audit_roster_group_title(const audit_roster *roster, const sicp_sheet_group *group);
/* A sentence for each of the first `most` odd settings, and one more if there are others. */
GPtrArray *audit_roster_oddities(const audit_roster *roster, unsigned most);

bool audit_is_identity(const sicp_fact *setting);
/* The value with its marks, "VGA *" or "Off ?"; "-" if `cell` is NULL. Free it. */
char *audit_cell_text(const sicp_sheet_display *display, const sicp_cell *cell);
/* What those marks mean, or NULL if the sheet has none. Free it. */
char *audit_roster_legend(const audit_roster *roster);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(audit_roster, audit_roster_free)

#endif
