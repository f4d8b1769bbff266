/* A simulated controller and display for every dialect, built from the command tables. It does no I/O and
 * reads no clock: the same seed gives the same bytes.
 *
 *     sicp_sim_random random = {seed};
 *     g_autoptr(sicp_sim_display) display = sicp_sim_display_new(SICP_DIALECT_NSD, 1, seed);
 *     sicp_sim_frame request = sicp_sim_random_request(&random, SICP_DIALECT_NSD, 1);
 *     sicp_sim_frame reply = sicp_sim_display_answer(display, &request);
 *
 * Timing is the caller's part: keep to the time limits of the dialect's framing.
 */
#ifndef TESTS_SIM_H
#define TESTS_SIM_H

#include "common/framing/framings.h"

/* The first five, which sicp_dialect names. */
#define SICP_DIALECT_COUNT (SICP_DIALECT_PD_B + 1)

/* Every `dialect` here is an index in the built-in catalog. With this added, it is spoken in the second form
 * of its framing: for Philips, without the group byte. */
#define SICP_SIM_SECOND_FORM SICP_MAX_DIALECTS

static inline const sicp_dialect_table *sicp_sim_table(sicp_dialect dialect)
{
    return sicp_catalog_built_in()->dialects[dialect % SICP_SIM_SECOND_FORM];
}

static inline const sicp_layout *sicp_sim_layout(sicp_dialect dialect, sicp_direction direction)
{
    const sicp_framing *framing = sicp_sim_table(dialect)->framing;
    const sicp_layout *request = sicp_framing_next_style(framing, NULL);

    if (dialect / SICP_SIM_SECOND_FORM)
        request = sicp_framing_next_style(framing, request);
    return direction == SICP_DIRECTION_REQUEST ? request : sicp_layout_opposite(request);
}

/* How many monitor IDs a display can have, and one of them. Any `index` will do, as they come round again. */
static inline unsigned sicp_sim_id_count(sicp_dialect dialect)
{
    const sicp_framing *framing = sicp_sim_table(dialect)->framing;

    return (unsigned)(framing->last_id - framing->first_id + 1);
}

static inline uint16_t sicp_sim_id_at(sicp_dialect dialect, unsigned index)
{
    return (uint16_t)((unsigned)sicp_sim_table(dialect)->framing->first_id +
                      index % sicp_sim_id_count(dialect));
}

/* Random numbers. Any state is a good seed. */

typedef struct {
    uint64_t state;
} sicp_sim_random;

/* From 0 to `bound` - 1. */
static inline uint32_t sicp_sim_below(sicp_sim_random *random, uint32_t bound)
{
    /* SplitMix64 */
    uint64_t bits = random->state += UINT64_C(0x9E3779B97F4A7C15);

    bits = (bits ^ bits >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
    bits = (bits ^ bits >> 27) * UINT64_C(0x94D049BB133111EB);
    return (uint32_t)(((bits ^ bits >> 31) >> 32) * bound >> 32);
}

/* Frames */

typedef struct {
    size_t length;                     /* 0 for silence */
    uint8_t bytes[3 * SICP_MAX_FRAME]; /* room for a frame spelled as hex text */
    const sicp_layout *layout;         /* in which it was built */
} sicp_sim_frame;

typedef struct {
    size_t length;
    uint8_t bytes[SICP_MAX_DATA];
} sicp_sim_data;

/* A well-formed frame with any content. `data` may be NULL. */
sicp_sim_frame sicp_sim_frame_build(const sicp_layout *layout, sicp_message message,
                                    const sicp_sim_data *data);
/* Gives it the right checksum and delimiter. */
void sicp_sim_frame_seal(sicp_sim_frame *frame);

/* Requests. `kind` is SICP_KIND_GET or SICP_KIND_SET, and the command must have a code for it. */

/* By its name in the tables, in any case. NULL if there is none. */
const sicp_command *sicp_sim_command(sicp_dialect dialect, const char *name);
/* With exactly this data, valid or not. `data` may be NULL. */
sicp_sim_frame sicp_sim_request_with(sicp_dialect dialect, uint16_t id, const sicp_command *command,
                                     sicp_kind kind, const sicp_sim_data *data);
/* Valid values, chosen at random. */
sicp_sim_data sicp_sim_request_data(sicp_sim_random *random, const sicp_dialect_table *table,
                                    const sicp_layout *form, const sicp_command *command, sicp_kind kind);
/* With valid values, chosen at random. */
sicp_sim_frame sicp_sim_request(sicp_sim_random *random, sicp_dialect dialect, uint16_t id,
                                const sicp_command *command, sicp_kind kind);
/* Any valid Get or Set, except those that silence the display or change its ID. */
sicp_sim_frame sicp_sim_random_request(sicp_sim_random *random, sicp_dialect dialect, uint16_t id);
/* Well-formed, but a Set with a value out of range, or a code that no dialect of its protocol has. */
sicp_sim_frame sicp_sim_bad_value_request(sicp_sim_random *random, sicp_dialect dialect, uint16_t id);
sicp_sim_frame sicp_sim_unknown_request(sicp_sim_random *random, sicp_dialect dialect, uint16_t id);

/* Displays */

typedef struct sicp_sim_display sicp_sim_display;

/* The seed decides its settings until they are set. */
sicp_sim_display *sicp_sim_display_new(sicp_dialect dialect, uint16_t id, uint64_t seed);
/* The same with a past of only so many random requests, which is quicker to make. */
sicp_sim_display *sicp_sim_display_new_after(sicp_dialect dialect, uint16_t id, uint64_t seed,
                                             unsigned requests);
void sicp_sim_display_free(sicp_sim_display *display);
/* Obeys one request. It refuses a damaged or invalid one, and is silent for a cut one, for junk, for another
 * ID or a broadcast (except as pd-b), after System down, and as tbx when off. */
sicp_sim_frame sicp_sim_display_answer(sicp_sim_display *display, const sicp_sim_frame *request);
/* Says NAV to a request that has a code, however good it is. */
sicp_sim_frame sicp_sim_display_refuse(const sicp_sim_display *display, const sicp_sim_frame *request);
/* An unasked alert, or silence if the dialect has none. */
sicp_sim_frame sicp_sim_display_alert(const sicp_sim_display *display, sicp_sim_random *random);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(sicp_sim_display, sicp_sim_display_free)

/* Damage */

typedef enum {
    SICP_SIM_BAD_TRAILER, /* the checksum or the delimiter */
    SICP_SIM_BAD_LENGTH,  /* one too high, under a right trailer */
    SICP_SIM_BAD_FIXED,   /* the category or reserved byte, under a right trailer */
    SICP_SIM_CUT,         /* at least one byte is left, and at least two are lost */
    SICP_SIM_FLIP_BIT,
    SICP_SIM_DROP_BYTE,
    SICP_SIM_INSERT_BYTE, /* inside the frame */
    SICP_SIM_HEX_TEXT,
    SICP_SIM_LINE_END, /* CR LF after it */
    SICP_SIM_DAMAGE_COUNT,
} sicp_sim_damage;

/* Whether frames of the layout have the part that the damage is done to, and it is a fault in them. */
bool sicp_sim_can_spoil(const sicp_layout *layout, sicp_sim_damage damage);
/* Takes an undamaged frame, and always changes it. Returns the offset of the change. */
size_t sicp_sim_spoil(sicp_sim_random *random, sicp_sim_frame *frame, sicp_sim_damage damage);

#endif
