/* What a simulated display remembers: the values that Sets gave it, and made-up ones until then. */
#ifndef ACTIVE_SIM_SETTINGS_H
#define ACTIVE_SIM_SETTINGS_H

#include "active/sim/frames.h"

typedef struct sim_settings sim_settings;

sim_settings *sim_settings_new(const sicp_dialect_table *dialect);
void sim_settings_free(sim_settings *settings);
/* Back to the values that it started with. */
void sim_settings_reset(sim_settings *settings);

/* These two take a request that has no fault. */
void sim_settings_store(sim_settings *settings, const sim_request *set);
/* Returns false if the dialect's file allows no report at all. */
bool sim_settings_report(const sim_settings *settings, const sim_request *get, sicp_bytes *report);

/* For a setting that is one number, such as the volume. Returns the parameter that describes it, or NULL if
 * the dialect has no such setting. */
const sicp_param *sim_settings_get(const sim_settings *settings, unsigned field, unsigned *number);
void sim_settings_put(sim_settings *settings, unsigned field, unsigned number);
bool sim_settings_is_off(const sim_settings *settings);

#endif
