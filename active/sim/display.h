/* A simulated display of any dialect. It does no I/O and reads no clock. */
#ifndef ACTIVE_SIM_DISPLAY_H
#define ACTIVE_SIM_DISPLAY_H

#include "active/sim/frames.h"

/* What a display that is off or warming up does with a command that needs it on. */
typedef enum {
    SIM_STANDBY_BY_DIALECT, /* off, it ignores those that the dialect says; warming up, it refuses */
    SIM_STANDBY_REFUSES,
    SIM_STANDBY_IGNORES,
} sim_standby;

typedef struct sim_display sim_display;

/* It takes requests in one `form` of the dialect's framing, and ignores the others. It starts switched on. */
sim_display *sim_display_new(const sicp_catalog *catalog, const sicp_dialect_table *dialect,
                             const sicp_layout *form, uint16_t id, uint8_t group);
void sim_display_free(sim_display *display);
/* `warm_up` is how long it takes to become ready after it is switched on. */
void sim_display_set_standby(sim_display *display, sim_standby standby, sicp_time warm_up);
/* Tells it the time, which only warming up needs. */
void sim_display_advance(sim_display *display, sicp_time now);

/* The rest take the bytes of one request, which may be damaged. */

/* Obeys it, or refuses it if it is damaged or invalid. The display is silent for another form or ID, for a
 * broadcast unless the dialect answers those, and after it has been shut down. */
sim_reply sim_display_answer(sim_display *display, const uint8_t *bytes, size_t length);
/* Whether the answer would be an ACK or a report. If so, `frame` is the request as this display reads it. */
bool sim_display_would_accept(const sim_display *display, const uint8_t *bytes, size_t length,
                              sicp_frame *frame);
/* Refuses it, however good it is. */
sim_reply sim_display_refuse(const sim_display *display, const uint8_t *bytes, size_t length);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(sim_display, sim_display_free)

#endif
