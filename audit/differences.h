/* What differs between two audits, for --compare. How often and when things happened is no difference. */
#ifndef AUDIT_DIFFERENCES_H
#define AUDIT_DIFFERENCES_H

#include "audit/roster.h"

/* Writes nothing, and gathers what a comparison needs. Audit each input with it, and with `shows_settings`.
 */
extern const audit_format audit_comparison_format;

typedef enum {
    AUDIT_DIFFERS_IN_DISPLAY,
    AUDIT_DIFFERS_IN_SETTING,
    AUDIT_DIFFERS_IN_FINDING,
    AUDIT_DIFFERS_IN_LATENCY,
    AUDIT_DIFFERS_IN_COMMAND,
    AUDIT_DIFFERENCE_KINDS,
} audit_difference_kind;

enum {
    AUDIT_OLD,
    AUDIT_NEW,
};

/* Each array has the old input's and then the new one's. */
typedef struct {
    audit_difference_kind kind;
    const sicp_display *displays[2]; /* NULL if that input lacks it */
    const audit_display *entry;      /* the new one, or else the old */
    const char *name;                /* of the display; may be NULL */
    const char *subject;             /* the name of a command or a finding */
    const sicp_fact *values[2];      /* of a setting */
    int64_t amounts[2]; /* a finding's count, the median latency, or whether a command was sent */
} audit_difference;

typedef struct {
    GArray *list;      /* of audit_differences, by kind and then by display */
    unsigned displays; /* that answered in both */
    unsigned settings; /* that are known in both */
    GStringChunk *subjects;
} audit_differences;

/* Both audits have finished, and must outlive the result. */
audit_differences *audit_differences_new(const audit_report *const reports[2]);
void audit_differences_free(audit_differences *differences);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(audit_differences, audit_differences_free)

#endif
