/* The characters of a line, as lines.h gives it. */
#ifndef SICP_LOGS_CHARACTERS_H
#define SICP_LOGS_CHARACTERS_H

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

/* Stands for any character that is neither printable ASCII nor a letter. */
#define SICP_OTHER_CHARACTER '\x7F'

/* A part of a line, or of a run's bytes. `end` is just past it. */
typedef struct {
    uint32_t start;
    uint32_t end;
} sicp_log_range;

static inline bool sicp_is_blank(char character)
{
    return character == ' ' || character == '\t';
}

static inline bool sicp_is_digit(char character)
{
    return character >= '0' && character <= '9';
}

/* SICP_OTHER_CHARACTER, or a byte of a letter in UTF-8. Which bytes a tool meant by either is not known. */
static inline bool sicp_is_foreign(char character)
{
    return (uint8_t)character >= SICP_OTHER_CHARACTER;
}

static inline bool sicp_is_letter(char character)
{
    return g_ascii_isalpha(character) || sicp_is_foreign(character);
}

static inline bool sicp_is_in_word(char character)
{
    return g_ascii_isalnum(character) || sicp_is_foreign(character);
}

/* Unlike strchr(), false for the end of the text. */
static inline bool sicp_is_one_of(char character, const char *set)
{
    for (; *set; set++) {
        if (*set == character)
            return true;
    }
    return false;
}

static inline const char *sicp_skip_blanks(const char *text)
{
    while (sicp_is_blank(*text))
        text++;
    return text;
}

/* Passes over what tools print for the bytes that are not ASCII, and over any of `others`. */
static inline const char *sicp_skip_fillers(const char *text, const char *others)
{
    while (*text == '.' || sicp_is_foreign(*text) || sicp_is_one_of(*text, others))
        text++;
    return text;
}

static inline size_t sicp_count_digits(const char *text)
{
    size_t count = 0;

    while (sicp_is_digit(text[count]))
        count++;
    return count;
}

static inline size_t sicp_count_hex_digits(const char *text)
{
    size_t count = 0;

    while (g_ascii_isxdigit(text[count]))
        count++;
    return count;
}

static inline bool sicp_starts_hex_pair(const char *text)
{
    return g_ascii_isxdigit(text[0]) && g_ascii_isxdigit(text[1]);
}

static inline uint8_t sicp_hex_digit_value(char digit)
{
    return (uint8_t)((digit & 0xF) + (digit > '9' ? 9 : 0));
}

static inline uint8_t sicp_hex_pair_value(const char *text)
{
    return (uint8_t)(sicp_hex_digit_value(text[0]) << 4 | sicp_hex_digit_value(text[1]));
}

/* Adds to a 64-bit hash. Texts are compared by their hashes alone. */
static inline uint64_t sicp_hash_add(uint64_t hash, uint64_t value)
{
    hash = (hash ^ (value + 1)) * UINT64_C(0x9E3779B97F4A7C15);
    return hash ^ hash >> 29;
}

/* The length of the IPv4 address that the text starts with, or 0. Its port is not included. Zeros may pad it
 * to the full width. */
static inline size_t sicp_address_length(const char *text)
{
    const char *at = text;
    bool is_padded = false;

    for (int part = 0; part < 4; part++) {
        size_t digits = sicp_count_digits(at += part > 0);

        if (!digits || digits > 3 || (part < 3 && at[digits] != '.'))
            return 0;
        is_padded |= digits > 1 && *at == '0';
        at += digits;
    }
    return sicp_is_letter(*at) || (is_padded && at - text != sizeof "192.168.001.050" - 1)
               ? 0
               : (size_t)(at - text);
}

#endif
