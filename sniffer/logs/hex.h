/* Bytes written as hex digits: in lists as people type them, and in the rows of a dump. */
#ifndef SICP_LOGS_HEX_H
#define SICP_LOGS_HEX_H

#include "common/sicp.h"

/* What sicp_hex_read_list() saw, by which a caller can tell bytes from words that happen to be hex. */
typedef struct {
    const char *rest; /* the first word that is not hex, or the end */
    char separator;   /* the first ':' or '-' between two words, or 0 */
    unsigned marked;  /* words such as 0xA6 and A6h */
    unsigned large;   /* unmarked words whose value would differ if they were decimal */
    bool has_single;  /* an unmarked word of one digit */
    bool has_group;   /* a word of several bytes */
    bool has_word;    /* a word such as "Face" */
    bool has_digit;
    bool has_letter;
} sicp_hex_list;

/* Appends the bytes of a list such as "A6 01", "a601", "{0xA6, 0x1}" or "A6:01", as far as it goes. */
sicp_hex_list sicp_hex_read_list(const char *text, GByteArray *bytes);

/* Reads a row of hex, and any column of the same bytes as characters after it, into `bytes`. */
bool sicp_hex_read_row(const char *text, GByteArray *bytes);
/* The same, but the column must be there and must agree with the bytes. */
bool sicp_hex_read_proven_row(const char *text, GByteArray *bytes);
/* Appends pairs of digits with blanks between them, and returns the first word that is not one. */
const char *sicp_hex_read_pairs(const char *text, GByteArray *bytes);

/* Whether a line that could not be read seems to have been meant as bytes, rather than as a title or note. */
bool sicp_hex_resembles_data(const char *line);

static inline bool sicp_hex_starts_pair(const char *text)
{
    return g_ascii_isxdigit(text[0]) && g_ascii_isxdigit(text[1]);
}

static inline uint8_t sicp_hex_pair_value(const char *text)
{
    return (uint8_t)(g_ascii_xdigit_value(text[0]) << 4 | g_ascii_xdigit_value(text[1]));
}

static inline size_t sicp_hex_count_digits(const char *text)
{
    size_t count = 0;

    while (g_ascii_isxdigit(text[count]))
        count++;
    return count;
}

static inline void sicp_bytes_add(GByteArray *bytes, uint8_t byte)
{
    g_byte_array_append(bytes, &byte, 1);
}

#endif
