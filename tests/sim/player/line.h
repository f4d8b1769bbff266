/* What the simulated controller and displays talk over: pseudo-terminals, or a loopback TCP connection. */
#ifndef TESTS_SIM_LINE_H
#define TESTS_SIM_LINE_H

#include "tests/sim/sim.h"

/* A bit for each side that is simulated. Another program plays the other. */
typedef enum {
    SIM_CONTROLLER = 1 << SICP_WIRE_CONTROLLER,
    SIM_DISPLAY = 1 << SICP_WIRE_DISPLAY,
    SIM_BOTH = SIM_CONTROLLER | SIM_DISPLAY,
} sim_role;

typedef struct sim_line sim_line;

/* Makes the links controller, display and both in `folder`, which hear what a Y-cable would. With one side
 * simulated, also the link `port` for the other side. */
sim_line *sim_line_open_pty(const char *folder, sim_role role, GError **error);
/* On 127.0.0.1. A display listens, on any free port if `port` is 0, and prints the port. */
sim_line *sim_line_open_tcp(uint16_t port, sim_role role, GError **error);
/* Removes the links. */
void sim_line_free(sim_line *line);

/* Sends `chunk` bytes at a time, at the pace of 9600 baud, or all at once if that is 0. */
void sim_line_send(sim_line *line, sicp_wire wire, const uint8_t *bytes, size_t length, size_t chunk);
/* A frame from the other program, or whatever came before a pause. A `timeout_ms` of -1 waits for ever. */
sicp_sim_frame sim_line_receive(sim_line *line, int timeout_ms);

/* Takes away the pseudo-terminal that hears a wire, or makes a new one under the same link. */
bool sim_line_plug(sim_line *line, sicp_wire wire, bool is_plugged, GError **error);
/* Whether sicp-tap or sicp-view has set up one of the pseudo-terminals. */
bool sim_line_is_tapped(const sim_line *line);

/* The first SIGINT or SIGTERM after this ends every wait, here and above. */
void sim_catch_signals(void);
bool sim_is_stopping(void);
/* Returns whether `fd`, which may be -1, became readable. */
bool sim_wait(int fd, int timeout_ms);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(sim_line, sim_line_free)

#endif
