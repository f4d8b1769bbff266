/* Finds the numbers on a line, and the near misses: mistyped ones, such as 0G. Numbers in a row, with the
 * same separator between each and the next, are a chain. */
#ifndef SICP_LOGS_NUMBERS_H
#define SICP_LOGS_NUMBERS_H

#include "sniffer/logs/notation/run.h"

typedef struct {
    sicp_log_range extent; /* with any mark, sign or quotes */
    sicp_log_range digits; /* without them */
    uint32_t value;        /* as a decimal number, if `is_decimal` */
    uint32_t separator;    /* a hash of what stands before it, whatever the amount of space */
    uint8_t gap;           /* how many characters that is */
    uint8_t notations;     /* a bit for each sicp_notation in which it is bytes; none for a near miss */
    bool is_adjacent;      /* only punctuation parts it from the number before */
    bool is_listed;        /* and that is such as parts a list */
    bool is_decimal;       /* nothing but digits */
    bool is_negative;
    bool is_marked;
    bool is_text; /* 'abc', among marked numbers */
} sicp_number;

/* Starts as zeros. g_free() the items. */
typedef struct {
    sicp_number *items;
    size_t count;
    size_t room;
} sicp_numbers;

#define SICP_SEPARATOR_SPACE 1

/* Replaces the contents of `numbers` with those in the first `length` characters. With
 * `expects_dots`, 45.10.10.61 is four of them. */
void sicp_find_numbers(const char *line, size_t length, bool expects_dots, sicp_numbers *numbers);
/* How many of the numbers, from the first on, form a chain. */
size_t sicp_chain_length(const sicp_number *numbers, size_t count);

/* Writes the bytes of a number that has this notation, and returns how many. They are no more than its
 * characters. */
size_t sicp_number_read(const char *line, const sicp_number *number, sicp_notation notation, uint8_t *bytes);

static inline uint32_t sicp_number_width(const sicp_number *number)
{
    return number->digits.end - number->digits.start;
}

#endif
