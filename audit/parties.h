/* Who broke what: the errors and warnings of each party, by its address. Notes accuse nobody. */
#ifndef AUDIT_PARTIES_H
#define AUDIT_PARTIES_H

#include "audit/tally.h"

typedef struct {
    sicp_finding_kind kind;
    uint64_t count;
} audit_charge;

typedef struct {
    char *name; /* "the controller at 192.0.2.1" */
    uint64_t counts[SICP_SEVERITY_COUNT];
    GArray *charges; /* audit_charges, gravest first */
    sicp_blame blame;
    GPtrArray *displays; /* the audit_displays in whose traffic it was at fault */
} audit_party;

/* The audit_parties of a finished tally, worst first. With `joins_alike`, displays or lines that broke the
 * same rules are one party. Unref the array. */
GPtrArray *audit_parties_of(const audit_tally *tally, bool joins_alike);
/* Names whoever `blame` stands for in this display's traffic. `controller` may be NULL. Free it. */
char *audit_party_name(sicp_blame blame, const sicp_display *display, const char *controller);

#endif
