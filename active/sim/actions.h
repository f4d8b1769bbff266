/* Carries out a step, a key or a reset, by the `action` keys of its dialect. */
#ifndef ACTIVE_SIM_ACTIONS_H
#define ACTIVE_SIM_ACTIONS_H

#include "active/sim/settings.h"

/* Each takes a request that has no fault. */
void sim_actions_apply(const sim_request *set, sim_settings *settings);
bool sim_actions_change(const sim_request *request, unsigned field);

#endif
