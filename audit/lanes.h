/* Each display's power, input and findings along time, for drawing. A lane holds a bounded number of marks:
 * when it is full, marks that lie too close together to be drawn apart are merged. */
#ifndef AUDIT_LANES_H
#define AUDIT_LANES_H

#include "common/settings/table.h"

#define AUDIT_MOST_DRAWN 200 /* displays */

typedef enum {
    AUDIT_LANE_POWER,
    AUDIT_LANE_INPUT,
    AUDIT_LANE_FINDINGS,
    AUDIT_LANE_COUNT,
} audit_lane;

typedef struct {
    sicp_time time;
    const sicp_fact *value; /* the value from then on; NULL for a finding */
    uint32_t count;         /* how many changes or findings it stands for; 0 for a first report */
    uint8_t finding;        /* sicp_finding_kind, the gravest */
    bool is_unexplained;
} audit_mark;

typedef struct {
    const sicp_display *display;
    GArray *lanes[AUDIT_LANE_COUNT]; /* of audit_marks, in order of time */
} audit_display_lanes;

typedef struct {
    GHashTable *displays; /* audit_display_lanes by their display */
    bool is_full;         /* there were more displays than are drawn */
} audit_lanes;

void audit_lanes_init(audit_lanes *lanes);
void audit_lanes_clear(audit_lanes *lanes);
/* Of the changes before `since`, only the last is kept. */
void audit_lanes_add_change(audit_lanes *lanes, const sicp_setting_change *change, sicp_time since);
void audit_lanes_add_finding(audit_lanes *lanes, const sicp_finding *finding);

#endif
