/* Tells a new analyzer about single displays, for going over part of a capture again. Call these before
 * feeding it anything: first the choices, then what was learned. */
#ifndef SICP_JUDGE_PRIOR_KNOWLEDGE_H
#define SICP_JUDGE_PRIOR_KNOWLEDGE_H

#include "common/sicp.h"

/* As a dialect rule does, but for exactly one display, which may be on a serial line. The candidates of the
 * framings that `dialects` belong to are replaced. */
void sicp_analyzer_choose_dialects(sicp_analyzer *analyzer, const char *host, uint16_t port, int id,
                                   sicp_dialect_set dialects);
/* The same by name, at any time, for what a recording says of itself. It is passed over if the catalog lacks
 * the dialect, or the options name one. */
void sicp_analyzer_suggest_dialect(sicp_analyzer *analyzer, const char *host, uint16_t port, int id,
                                   const char *name);
/* The display answered in traffic that will not be fed, and that left `dialects` as its candidates. */
void sicp_analyzer_assume_answer(sicp_analyzer *analyzer, const char *host, uint16_t port, int id,
                                 sicp_dialect_set dialects);

#endif
