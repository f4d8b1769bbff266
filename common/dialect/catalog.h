/* Every dialect that an analyzer knows, their fields, and what they say of each code. A catalog does not
 * change once it is made, so threads may share it. */
#ifndef SICP_DIALECT_CATALOG_H
#define SICP_DIALECT_CATALOG_H

#include "common/base/arena.h"
#include "common/base/text.h"
#include "common/dialect/framing.h"

/* The sizes of data that follow a code in any dialect of one framing. */
typedef struct sicp_code_sizes {
    struct sicp_code_sizes *next; /* whose code has the same first byte */
    sicp_command_key code;
    sicp_byte_set request;
    sicp_byte_set reply;
    bool acks_with_own_code;
} sicp_code_sizes;

struct sicp_catalog {
    const sicp_dialect_table *dialects[SICP_MAX_DIALECTS];
    unsigned count;
    const sicp_framing *framings[SICP_MAX_FRAMINGS];
    unsigned framing_count;
    GPtrArray *fields; /* of sicp_field_entry; the first are those of sicp_field_id */

    sicp_dialect_set candidates; /* that a display starts with, in every framing */
    sicp_dialect_set of_framing[SICP_MAX_FRAMINGS];
    sicp_dialect_set acking_with_zero;
    sicp_dialect_set acking_with_own_code;
    sicp_dialect_set refusing_with_own_code;
    sicp_dialect_set answering_any_id;
    /* These go by the first byte of a key. */
    sicp_dialect_set with_set[256];
    sicp_dialect_set with_get[256];
    sicp_dialect_set with_secret[256];
    sicp_dialect_set with_model_query[256]; /* and a pattern to match */
    sicp_code_sizes **sizes[SICP_MAX_FRAMINGS];

    /* These hold only the framings that have a dialect. */
    sicp_framings all_framings;
    sicp_framings
        usual_framings; /* to expect on a link that has shown none: the first maker's, and a user's own */
    sicp_framings users_framings;
    sicp_framings weak_framings;       /* that have a weak form */
    sicp_framings headerless_framings; /* that have no form with a header */
    sicp_framings framings_with_finder;
    sicp_framings secret_framings;        /* in which some command has a secret */
    sicp_framings kin[SICP_MAX_FRAMINGS]; /* those of each one's maker, itself among them */
    /* These go by the first byte of a frame. */
    sicp_framings framings_by_start[256];
    sicp_framings framings_by_header[256];
    const sicp_layout *const *sure_layouts[256]; /* best first, and then NULL; or NULL if there is none */

    sicp_arena arena;
    GPtrArray *patterns; /* of its own dialects */
};

/* The index of a dialect, whatever the case of its name, or -1. */
int sicp_catalog_find(const sicp_catalog *catalog, const char *name);
/* Every dialect of the framings that `dialects` belong to. */
sicp_dialect_set sicp_catalog_framed_like(const sicp_catalog *catalog, sicp_dialect_set dialects);
/* Every dialect of the framings. */
sicp_dialect_set sicp_framings_dialects(const sicp_catalog *catalog, sicp_framings wanted);
/* The framings of the dialects. */
sicp_framings sicp_framings_of(const sicp_catalog *catalog, sicp_dialect_set dialects);
/* The framings whose displays listen on this port. */
sicp_framings sicp_catalog_framings_on(const sicp_catalog *catalog, uint16_t port);
/* The port of each framing, once, in the framings' order. Free the array of uint16_t. */
GArray *sicp_catalog_ports(const sicp_catalog *catalog);
/* "nsd, signage or tbx" */
void sicp_catalog_add_names(sicp_text *text, const sicp_catalog *catalog, sicp_dialect_set dialects,
                            const char *last_separator);
/* "AG Neovo NSD or AG Neovo TBX", for a reader who does not know the dialects' names. */
void sicp_catalog_add_products(sicp_text *text, const sicp_catalog *catalog, sicp_dialect_set dialects,
                               const char *last_separator);

static inline sicp_dialect_set sicp_catalog_all(const sicp_catalog *catalog)
{
    return catalog->count == SICP_MAX_DIALECTS ? UINT64_MAX : SICP_DIALECT_BIT(catalog->count) - 1;
}

/* NULL if no dialect of the framing has the code. */
static inline const sicp_code_sizes *sicp_catalog_sizes(const sicp_catalog *catalog,
                                                        const sicp_framing *framing, sicp_command_key code)
{
    const sicp_code_sizes *sizes = catalog->sizes[framing->index][sicp_key_byte(code, 0)];

    while (sizes && sizes->code != code)
        sizes = sizes->next;
    return sizes;
}

/* Takes a framing out of a set that is not empty: a favoured one if it can, or else one from a user's file,
 * which may be a copy of one that is built in. */
static inline const sicp_framing *
sicp_framings_take_likeliest(const sicp_catalog *catalog, sicp_framings *framings, sicp_framings favoured)
{
    sicp_framings among = *framings & favoured                  ? favoured
                          : *framings & catalog->users_framings ? catalog->users_framings
                                                                : *framings;
    const sicp_framing *framing = catalog->framings[sicp_framings_take(&(sicp_framings){*framings & among})];

    *framings &= ~sicp_framing_bit(framing);
    return framing;
}

/* The first of a set that is not empty. */
static inline const sicp_dialect_table *sicp_catalog_first(const sicp_catalog *catalog,
                                                           sicp_dialect_set dialects)
{
    return catalog->dialects[sicp_dialects_take(&dialects)];
}

/* As the first interface has them: only the five dialects of sicp_dialect. */
static inline sicp_dialects sicp_dialects_narrow(sicp_dialect_set dialects)
{
    return dialects & (SICP_DIALECT_BIT(SICP_DIALECT_PD_B + 1) - 1);
}

/* The last step of loading: fills in the tables that the questions above are answered from. */
void sicp_catalog_index(sicp_catalog *catalog);

#endif
