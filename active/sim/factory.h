/* The settings of a simulated display that nobody has set. */
#ifndef ACTIVE_SIM_FACTORY_H
#define ACTIVE_SIM_FACTORY_H

#include "common/decode/assembly.h"

/* A model name by which the dialect is known, if there is any. Free it. */
char *sim_factory_model(const sicp_dialect_table *dialect);
/* The usual value of a parameter that is a number and fills `field`. */
unsigned sim_factory_number(const sicp_param *param, unsigned field);
/* Offers plausible values for a parameter of a report, which fills `field`. */
bool sim_factory_offer(const sicp_assembly *assembly, const sicp_param *param, unsigned field,
                       const char *model);

#endif
