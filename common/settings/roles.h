/* The part that each field plays as a setting. A field means the same in every dialect, so what one dialect
 * says of it holds for all: a user's "hours" drift without their file saying so. */
#ifndef SICP_SETTINGS_ROLES_H
#define SICP_SETTINGS_ROLES_H

#include "common/dialect/catalog.h"

enum {
    SICP_ROLE_SETTING = 1 << 0, /* some display reports it, so it is a state and not a key press or a reset */
    SICP_ROLE_OWN = 1 << 1,     /* every display has its own value, so none is the odd one out */
    SICP_ROLE_DRIFTS = 1 << 2,  /* it changes by itself, so a new value is no change and no difference */
    SICP_ROLE_CHECKED = 1 << 3, /* a Set of it that has no effect is a finding */
};

/* A byte of those bits for each of the catalog's fields. Free it. */
uint8_t *sicp_roles_new(const sicp_catalog *catalog);

/* Whether the field only says which page, window or item of the command is meant. */
bool sicp_command_selects_by(const sicp_command *command, unsigned field);

#endif
