/* What the HTML report needs beyond the tally: evidence, commands, coverage and a timeline. All are bounded.
 */
#ifndef AUDIT_STUDY_H
#define AUDIT_STUDY_H

#include "audit/timeline.h"
#include "common/catalog.h"

#define AUDIT_MAX_EXAMPLES 12

typedef struct {
    sicp_finding finding; /* without its link and evidence; it points at `frame` */
    sicp_frame *frame;    /* NULL for an event */
    sicp_frame *earlier;  /* the request that it concerns, or NULL */
    char *message;
} audit_example;

typedef struct {
    char *name;
    uint8_t code;
    uint64_t sent;
    uint64_t answered;
    uint64_t refused;
} audit_command;

typedef struct {
    sicp_coverage coverage;
    audit_timeline timeline;
    unsigned example_counts[SICP_FINDING_COUNT];
    audit_example examples[SICP_FINDING_COUNT][AUDIT_MAX_EXAMPLES];
    GHashTable *commands_by_key;  /* saves naming each request */
    GHashTable *commands_by_name; /* owns them */
} audit_study;

audit_study *audit_study_new(void);
void audit_study_free(audit_study *study);
void audit_study_frame(audit_study *study, const sicp_frame *frame);
void audit_study_finding(audit_study *study, const sicp_finding *finding);

/* The audit_commands, most used first. Free the list. */
GList *audit_study_list_commands(const audit_study *study);

#endif
