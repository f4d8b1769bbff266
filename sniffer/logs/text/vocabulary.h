/* The few words that mean the same in any tool's log. They are hints, which the frames overrule. */
#ifndef SICP_LOGS_VOCABULARY_H
#define SICP_LOGS_VOCABULARY_H

#include <stddef.h>

enum {
    SICP_WORD_SENT = 1 << 0,
    SICP_WORD_RECEIVED = 1 << 1,
    SICP_WORD_FIRM = 1 << 2,    /* with either of those: it seldom means anything else */
    SICP_WORD_CERTAIN = 1 << 3, /* it never does */
    SICP_WORD_PASSING = 1 << 4, /* a level or part of a date, which says nothing of the line's kind */
    SICP_WORD_THREAD = 1 << 5,  /* names something that varies and is no link */
    SICP_WORD_DEVICE = 1 << 6,
    SICP_WORD_HEARSAY = 1 << 7, /* the line speaks of bytes, and does not carry them */
    SICP_WORD_AGAIN = 1 << 8,
    SICP_WORD_SIZE = 1 << 9,
    SICP_WORD_NO = 1 << 10,
    SICP_WORD_LITERAL = 1 << 11, /* part of how a language prints bytes, or another name for them */
};

/* `word` is letters, in any case. */
unsigned sicp_word_meaning(const char *word, size_t length);

#endif
