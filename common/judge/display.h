/* Every endpoint and display that has been seen, and what is known of each. */
#ifndef SICP_JUDGE_DISPLAY_H
#define SICP_JUDGE_DISPLAY_H

#include "common/base/arena.h"
#include "common/judge/options.h"
#include "common/stream/state.h"

/* An endpoint counts as one too. */
#define SICP_MAX_DISPLAYS 65536
/* A longer model name is cut. */
#define SICP_MAX_MODEL 36

typedef struct sicp_endpoint sicp_endpoint;

struct sicp_display {
    sicp_endpoint *endpoint;
    uint64_t answered_broadcast; /* the number of the last one that it answered */
    sicp_time offline_until;     /* of a line: after a command that restarts its network */
    sicp_time busy_until;        /* after a command that it takes a while over */
    uint32_t index;
    int16_t id;
    sicp_detection detection;
    const sicp_layout *last_reply; /* that proved its framing; may be NULL */
    sicp_framings heard;           /* that it has spoken; of a line, that any of its displays has */
    sicp_framings asked;           /* that it was addressed in */
    bool is_broadcast;             /* it is the address of many displays */
    bool is_down;                  /* after a command that silences it */
    bool is_off;                   /* by its own word */
    bool is_only_tried;            /* by a probe, and it never answered */
    bool is_old;                   /* its values take their names from the old lists */
    bool has_sound_frame;          /* to it or from it; of a line, with any of its IDs */
    uint8_t model_length;
    uint8_t model[SICP_MAX_MODEL];
};

struct sicp_endpoint {
    sicp_display line;
    LIST_HEAD(, sicp_conversation) conversations; /* newest first */
    const sicp_catalog *catalog;
    const char *host;
    uint16_t port;
    uint16_t answering_count;
    bool has_addressed_frame; /* a sound one, with the ID of one display */
    bool is_one_of_lines;     /* of several with displays and no port, which only `host` tells apart */
    sicp_line_knowledge known;
};

typedef struct {
    const sicp_options *options;
    sicp_arena *arena;
    GHashTable *endpoints;
    GHashTable *displays;
    GPtrArray *broadcasts;     /* the addresses of many displays */
    sicp_endpoint *first_line; /* with a display and no port */
    uint32_t count;
    bool is_full;
} sicp_registry;

void sicp_registry_init(sicp_registry *registry, const sicp_options *options, sicp_arena *arena);
void sicp_registry_clear(sicp_registry *registry);
/* NULL if it has not been seen. */
sicp_endpoint *sicp_registry_find(const sicp_registry *registry, const char *host, uint16_t port);
sicp_display *sicp_registry_find_display(const sicp_registry *registry, const sicp_endpoint *endpoint, int id,
                                         bool is_broadcast);
/* These two add what is new, and return NULL if there is no room. */
sicp_endpoint *sicp_registry_endpoint(sicp_registry *registry, const char *host, uint16_t port);
sicp_display *sicp_registry_display(sicp_registry *registry, sicp_endpoint *endpoint, int id,
                                    bool is_broadcast);

/* An undamaged frame came from it, in these framings. */
void sicp_display_hear(sicp_display *display, sicp_framings framings);

/* Whether it is one display, and not a broadcast address or the line itself. */
static inline bool sicp_display_is_single(const sicp_display *display)
{
    return display->id >= 0 && !display->is_broadcast;
}

/* Whether it is not counted or listed as a display: a probe only tried its ID; or noise probably made that
 * up, since it was seen only in damaged frames, on a line where another has had sound ones. A later frame can
 * change the answer. */
static inline bool sicp_display_is_doubtful(const sicp_display *display)
{
    return display->is_only_tried || (sicp_display_is_single(display) && !display->has_sound_frame &&
                                      display->endpoint->line.has_sound_frame);
}

/* Orders it against another display's address, for listing: by host and port, then by monitor ID, with the
 * broadcast address and the line last. */
int sicp_display_compare_to(const sicp_display *display, const char *host, uint16_t port, int id,
                            bool is_broadcast);

int sicp_display_compare(const sicp_display *one, const sicp_display *other);

/* "192.0.2.2:5000", "[2001:db8::2]:5000", or with no port the name of a serial line. Free them. */
char *sicp_address_text(const char *host, uint16_t port);
char *sicp_endpoint_name(const sicp_endpoint *endpoint);

#endif
