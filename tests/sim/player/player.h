/* Plays exchanges in real time, with faults on demand. */
#ifndef TESTS_SIM_PLAYER_H
#define TESTS_SIM_PLAYER_H

#include "tests/sim/player/line.h"

typedef struct sim_fault sim_fault;

typedef struct {
    sim_line *line;
    sim_role role;
    sicp_dialect dialect;
    GPtrArray *displays; /* sicp_sim_display, with IDs from 1 */
    sicp_sim_random random;
    int latency_ms;
    int interval_ms; /* after each exchange */
    int chunk;
    int fault_percent;
    const sim_fault *next_fault; /* NULL for none, unless chance adds one */
} sim_player;

/* NULL if there is none of that name for the player's dialect and role. */
const sim_fault *sim_fault_find(const sim_player *player, const char *name);
/* NULL past the last. */
const char *sim_fault_name_at(unsigned index);

/* One request and its reply. With `request` NULL, the controller chooses one, or is another program. */
void sim_player_exchange(sim_player *player, const sicp_sim_frame *request);

#endif
