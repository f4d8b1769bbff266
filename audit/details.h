/* What the HTML report needs beyond the tally: evidence, commands and a timeline. All are bounded.
 */
#ifndef AUDIT_DETAILS_H
#define AUDIT_DETAILS_H

#include "audit/timeline.h"

#define AUDIT_MAX_EXAMPLES 12

typedef struct {
    sicp_finding finding; /* without its link and evidence; it points at `frame` */
    sicp_frame *frame;    /* NULL for an event */
    sicp_frame *earlier;  /* the request that it concerns, or NULL */
    char *message;
    uint8_t cause;    /* sicp_cause */
    char *controller; /* its address, or NULL */
} audit_example;

typedef struct {
    char *name;
    char *code; /* as its dialect writes it */
    uint64_t sent;
    uint64_t answered;
    uint64_t refused;
} audit_command;

typedef struct {
    audit_timeline timeline;
    unsigned example_counts[SICP_FINDING_COUNT];
    audit_example examples[SICP_FINDING_COUNT][AUDIT_MAX_EXAMPLES];
    GHashTable *commands_by_key;  /* saves naming each request */
    GHashTable *commands_by_name; /* owns them */
} audit_details;

audit_details *audit_details_new(void);
void audit_details_free(audit_details *details);
void audit_details_frame(audit_details *details, const sicp_frame *frame);
void audit_details_finding(audit_details *details, const sicp_finding *finding);

/* The audit_commands, most used first. Free the list. */
GList *audit_details_list_commands(const audit_details *details);

#endif
