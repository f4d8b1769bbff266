/* What a display is set to, for the screens: the library's table, and what earlier analyses had learned from
 * traffic that is no longer held. */
#ifndef SICP_TUI_SETTINGS_H
#define SICP_TUI_SETTINGS_H

#include "common/settings/sheet.h"
#include "tui/model.h"

/* Its sicp_cells in order, valid until the model changes. Unref the array. */
GArray *sicp_unit_settings(const sicp_model *model, const sicp_unit *unit);
/* The same, with the odd ones out among the displays marked. */
GArray *sicp_unit_compared_settings(const sicp_model *model, const sicp_unit *unit);
/* The value, followed by "?" if it is unconfirmed. Returns `words->text`. */
const char *sicp_unit_describe(const sicp_unit *unit, const sicp_cell *cell, sicp_fact_words *words);
/* The same for one field. NULL if it is not known. */
const char *sicp_unit_setting(const sicp_model *model, const sicp_unit *unit, unsigned field,
                              sicp_fact_words *words);

#endif
