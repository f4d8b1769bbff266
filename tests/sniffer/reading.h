/* Reads a source to its end, and writes down what it gave in a form that a test can compare. */
#ifndef TESTS_SNIFFER_READING_H
#define TESTS_SNIFFER_READING_H

#include "sniffer/source/source.h"

#define SAMPLES "tests/logs/samples/"

typedef struct {
    GString *records;  /* "40>a601 80<event=unreadable": milliseconds since the first, wire, and contents */
    GString *bytes;    /* of every record but events, in hex */
    GString *messages; /* warnings, then any error, each on a line */
    GString *links;    /* the name of each record's, with a comma after it */
    GArray *numbers;   /* uint64_t, one for each record */
    sicp_time first_time;
    const char *format;
    bool is_incomplete;
    bool has_failed;
} reading;

reading *reading_new(void);
void reading_free(reading *result);
/* Options that send warnings to the reading. */
sicp_source_options reading_options(reading *result);
/* Frees the source. If that is NULL, `error` says why, and is freed. */
void reading_drain(reading *result, sicp_source *source, GError *error);

reading *read_bytes(const void *bytes, size_t length, const char *format);
reading *read_text(const char *text);
reading *read_typed(const char *text);
reading *read_files(const char *const *paths);
/* The contents of a file under SAMPLES. Free it. */
char *load_sample(const char *name);

/* A text, and what reading it must give. */
typedef struct {
    const char *text;
    const char *records;
    const char *message; /* part of it; NULL if there must be none */
} example;

void check_example(const example *expected);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(reading, reading_free)

#endif
