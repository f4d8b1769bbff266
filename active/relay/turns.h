/* Shares one serial line among controllers. It does no I/O and reads no clock.
 *
 * The controller that sent last owns the line. Another gets its turn, for one message, once the owner has had
 * its reply or the timeout has passed. The owner waits only if another is waiting, so its own pacing, right
 * or wrong, reaches the display. Each reply goes to the controller whose request the analyzer pairs it with,
 * and anything else from the line goes to the owner.
 */
#ifndef ACTIVE_RELAY_TURNS_H
#define ACTIVE_RELAY_TURNS_H

#include "common/sicp.h"

/* `controller` is what relay_turns_join() was given. A handler must not call the functions below. */
typedef struct {
    /* With `has_waited`, the bytes go later than they came. */
    void (*to_line)(void *controller, const uint8_t *bytes, size_t length, bool has_waited, void *user);
    /* `controller` is NULL if the bytes are for nobody. */
    void (*from_line)(void *controller, const uint8_t *bytes, size_t length, void *user);
} relay_turns_handlers;

typedef struct relay_turns relay_turns;
typedef struct relay_seat relay_seat; /* one controller's place at the line */

/* `options` gives the timeout, the tolerance and the dialects. `line` is the port's name. */
relay_turns *relay_turns_new(const sicp_options *options, const char *line, unsigned baud,
                             const relay_turns_handlers *handlers, void *user);
/* Frees the seats too. */
void relay_turns_free(relay_turns *turns);

relay_seat *relay_turns_join(relay_turns *turns, void *controller);
/* Frees the seat. Its waiting bytes are dropped, and its replies go to nobody. */
void relay_turns_leave(relay_turns *turns, relay_seat *seat);

void relay_turns_request(relay_turns *turns, relay_seat *seat, sicp_time now, const uint8_t *bytes,
                         size_t length);
/* The controller will send no more. */
void relay_turns_close(relay_turns *turns, relay_seat *seat, sicp_time now);
void relay_turns_reply(relay_turns *turns, sicp_time now, const uint8_t *bytes, size_t length);
/* Does what has fallen due. Returns when to call it next, or INT64_MAX; any call above can change that. */
sicp_time relay_turns_advance(relay_turns *turns, sicp_time now);

/* The controller that owns the line, or NULL. */
void *relay_turns_owner(const relay_turns *turns);
/* How many of its bytes wait for their turn. The caller must keep this from growing. */
size_t relay_turns_waiting(const relay_seat *seat);
/* Whether it has nothing waiting, and no reply can still come for it. */
bool relay_turns_is_idle(const relay_turns *turns, const relay_seat *seat);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(relay_turns, relay_turns_free)

#endif
