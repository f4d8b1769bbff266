/* One audit, whoever supplies the records: they go through the analyzer into a report. */
#ifndef AUDIT_SESSION_H
#define AUDIT_SESSION_H

#include "audit/report.h"

typedef struct {
    sicp_analyzer *analyzer;
    sicp_ingest *ingest; /* give it the records */
    audit_report report;
    bool keeps_open_request;
    sicp_frame *open_request; /* if so, a copy of the latest request that awaits its reply */
} audit_session;

/* `source` only describes the input. It, `options` and `out` must outlive the session. */
audit_session *audit_session_new(const audit_options *options, FILE *out, sicp_source *source);
void audit_session_free(audit_session *session);
/* A source with no records, which describes live traffic. Copies `name`. */
sicp_source *audit_live_source_new(const char *name);

/* Gives the period that `since` and `until` stand for. Call it before the first record that has a time. */
void audit_session_narrow(audit_session *session, audit_period period);

/* The input has paused: writes and flushes whatever is ready. */
void audit_session_flush(audit_session *session);
/* The input has ended: gives the last findings, and decides the verdict. */
void audit_session_finish(audit_session *session);
/* Whether it reports on settings, and has some to report even if the period holds no traffic. */
bool audit_session_has_state(const audit_session *session);
/* Call these two after audit_session_finish(). The first writes the rest of the report, unless the input held
 * nothing to report. The second says whether the exit status is 1. */
void audit_session_report(audit_session *session);
bool audit_session_fails(const audit_session *session);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(audit_session, audit_session_free)

#endif
