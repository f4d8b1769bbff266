/* Describes a command's parameters, as messages and the reference present them. */
#ifndef SICP_EXPLAIN_PARAMETER_H
#define SICP_EXPLAIN_PARAMETER_H

#include "common/dialect/catalog.h"

/* What it may hold on one side, or on both: "0 to 100", "01 Off, 02 On". */
void sicp_param_add_allowed(sicp_text *text, const sicp_param *param, sicp_side side);
/* Where and when it is there: "bits F0, optional, if source is 10, 16 or 17". Often nothing. */
void sicp_param_add_place(sicp_text *text, const sicp_catalog *catalog, const sicp_param *param);
/* A set of sizes, as from sicp_params_sizes(): "1 to 4", "0 or 6". */
void sicp_sizes_add(sicp_text *text, const sicp_byte_set *sizes);

#endif
