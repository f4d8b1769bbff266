/* A set of the numbers from 0 to 255. */
#ifndef SICP_BASE_BYTE_SET_H
#define SICP_BASE_BYTE_SET_H

#include "common/sicp.h"

/* Empty as zeros. */
typedef struct {
    uint64_t words[256 / 64];
} sicp_byte_set;

static inline bool sicp_byte_set_has(const sicp_byte_set *set, unsigned byte)
{
    return byte < 256 && set->words[byte / 64] >> byte % 64 & 1;
}

/* A larger number is left out. */
static inline void sicp_byte_set_add(sicp_byte_set *set, unsigned byte)
{
    if (byte < 256)
        set->words[byte / 64] |= UINT64_C(1) << byte % 64;
}

static inline void sicp_byte_set_join(sicp_byte_set *set, const sicp_byte_set *other)
{
    for (size_t i = 0; i < G_N_ELEMENTS(set->words); i++)
        set->words[i] |= other->words[i];
}

static inline void sicp_byte_set_invert(sicp_byte_set *set)
{
    for (size_t i = 0; i < G_N_ELEMENTS(set->words); i++)
        set->words[i] = ~set->words[i];
}

/* The lowest member above `after`, which may be -1; or -1 if there is none. */
static inline int sicp_byte_set_next(const sicp_byte_set *set, int after)
{
    for (unsigned from = (unsigned)(after + 1); from < 256; from = (from | 63) + 1) {
        uint64_t rest = set->words[from / 64] >> from % 64;

        if (rest)
            return (int)from + __builtin_ctzll(rest);
    }
    return -1;
}

static inline bool sicp_byte_set_is_empty(const sicp_byte_set *set)
{
    return sicp_byte_set_next(set, -1) < 0;
}

#endif
