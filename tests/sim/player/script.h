/* The steps of a script, one to a line. SIM_SCRIPT_HELP lists them. */
#ifndef TESTS_SIM_SCRIPT_H
#define TESTS_SIM_SCRIPT_H

#include "tests/sim/player/player.h"

#define SIM_SCRIPT_HELP                                                                        \
    "  get ID COMMAND [HEX]    one exchange, such as: get 1 \"power state\"\n"                 \
    "  set ID COMMAND [HEX]    the data is random and valid unless given: set 1 volume 1E1E\n" \
    "  play [N]                N random exchanges, or no end of them\n"                        \
    "  fault NAME              spoil the next exchange\n"                                      \
    "  send WIRE HEX...        put any bytes on the controller or display wire\n"              \
    "  wait [MS]               without MS, until SIGINT or SIGTERM\n"                          \
    "  await-tap               until sicp-tap or sicp-view has opened a pseudo-terminal\n"     \
    "  unplug WIRE             take away the controller, display or both pseudo-terminal\n"    \
    "  replug WIRE             make a new one under the same link\n"

bool sim_script_step(sim_player *player, const char *line, GError **error);
/* Runs each line as it comes, so `path` may be a FIFO, or "-" for standard input. */
bool sim_script_run(sim_player *player, const char *path, GError **error);

#endif
