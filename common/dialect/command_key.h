/* A command's key: the few bytes that tell it from the others. Most often that is its code alone; a
 * sub-command adds the first bytes of the data. */
#ifndef SICP_DIALECT_COMMAND_KEY_H
#define SICP_DIALECT_COMMAND_KEY_H

#include "common/sicp.h"

enum {
    SICP_MAX_KEY = 7,      /* bytes */
    SICP_MAX_FAMILIES = 8, /* see sicp_layout.family */
};

/* From the top: the bytes, then the family of forms in bits 5 to 3, and the number of bytes in bits 2 to 0.
 * 0 stands for none. */
typedef uint64_t sicp_command_key;

static inline unsigned sicp_key_size(sicp_command_key key)
{
    return key & 0x07;
}

static inline unsigned sicp_key_family(sicp_command_key key)
{
    return key >> 3 & 0x07;
}

/* -1 past its end. */
static inline int sicp_key_byte(sicp_command_key key, unsigned at)
{
    return at < sicp_key_size(key) ? (int)(key >> (56 - 8 * at) & 0xFF) : -1;
}

/* A key with no bytes yet. */
static inline sicp_command_key sicp_key_start(unsigned family)
{
    return (sicp_command_key)family << 3;
}

/* Adds as many of the bytes as there is room for. */
static inline sicp_command_key sicp_key_extend(sicp_command_key key, const uint8_t *bytes, size_t count)
{
    for (; count && sicp_key_size(key) < SICP_MAX_KEY; count--)
        key += ((sicp_command_key)*bytes++ << 56 >> 8 * sicp_key_size(key)) + 1;
    return key;
}

/* The key of a command that has a one-byte code and no sub-command. */
static inline sicp_command_key sicp_key_of_code(uint8_t code)
{
    return sicp_key_extend(0, &code, 1);
}

/* Its first `size` bytes, or all if it has fewer. */
static inline sicp_command_key sicp_key_prefix(sicp_command_key key, unsigned size)
{
    if (size >= sicp_key_size(key))
        return key;
    return (key & ~(UINT64_MAX >> 8 * size)) | sicp_key_start(sicp_key_family(key)) | size;
}

static inline bool sicp_key_starts_with(sicp_command_key key, sicp_command_key start)
{
    return sicp_key_size(start) && sicp_key_prefix(key, sicp_key_size(start)) == start;
}

/* Something that a dialect says of every request that starts with a key. A list of these ends with key 0. */
typedef struct {
    sicp_command_key key;
    sicp_time time; /* 0 in a list that gives none */
} sicp_key_note;

/* The first that applies to the key, or NULL. `notes` may be NULL. */
static inline const sicp_key_note *sicp_key_note_find(const sicp_key_note *notes, sicp_command_key key)
{
    for (; notes && notes->key; notes++) {
        if (sicp_key_starts_with(key, notes->key))
            return notes;
    }
    return NULL;
}

#endif
