/* The bytes of one file or pipe, with any gzip removed, for the reader of a format to look at and take. */
#ifndef SICP_INPUT_INPUT_H
#define SICP_INPUT_INPUT_H

#include "sniffer/input/buffer.h"
#include "sniffer/record.h"

/* The most bytes that can be looked at before any are taken. */
#define SICP_INPUT_WINDOW ((size_t)64 * 1024)

typedef struct sicp_input sicp_input;

typedef struct {
    const uint8_t *data;
    size_t length;
} sicp_span;

/* What messages call the input at a path. */
const char *sicp_input_name(const char *path);

/* "-" is standard input. Neither function reads anything yet. */
sicp_input *sicp_input_open(const char *path, const sicp_source_options *options, GError **error);
sicp_input *sicp_input_from_bytes(const char *name, sicp_span bytes, const sicp_source_options *options);
void sicp_input_free(sicp_input *input);

const sicp_source_options *sicp_input_options(const sicp_input *input);
/* A reader fills in the format and the unit. */
sicp_input_info *sicp_input_get_info(sicp_input *input);
/* The path by which a library can read it from the start, or NULL for a pipe and for standard input. */
const char *sicp_input_path(const sicp_input *input);
/* The share of the stored bytes that `offset` stands for, or negative if the size is not known. */
double sicp_input_share(const sicp_input *input, int64_t offset);

/* The bytes not yet taken: at least `wanted`, unless the input ends first. They stay in place until the next
 * peek. A failure to read looks like the end, and is reported by sicp_input_finish(). */
sicp_span sicp_input_peek(sicp_input *input, size_t wanted);
/* The same, but it never waits, so it may return fewer. */
sicp_span sicp_input_peek_ready(sicp_input *input, size_t wanted);
/* The same for any number of bytes. With `ends_at_pause`, it returns fewer once a pipe has paused. */
sicp_span sicp_input_gather(sicp_input *input, size_t wanted, bool ends_at_pause);
/* Keeps the bytes of the last peek in place until the buffer is released. */
sicp_buffer *sicp_input_hold(sicp_input *input);
void sicp_input_take(sicp_input *input, size_t count);
/* Whether a peek has seen the last byte. */
bool sicp_input_has_ended(const sicp_input *input);
/* Makes sicp_input_path() work, if nothing has been taken, by copying a pipe to a temporary file. */
bool sicp_input_spool(sicp_input *input, GError **error);

/* These put the input's name before the message. */
void sicp_input_warn(const sicp_input *input, const char *format, ...) G_GNUC_PRINTF(2, 3);
void sicp_input_fail(const sicp_input *input, GError **error, sicp_io_error code, const char *format, ...)
    G_GNUC_PRINTF(4, 5);
/* Warns that a capture cannot be read past its `count`th packet. `damage` is NULL if it just stops. */
void sicp_input_lose_rest(sicp_input *input, uint64_t count, const char *damage);
/* A reader calls this when it has no more records, and returns the result. */
sicp_source_status sicp_input_finish(sicp_input *input, GError **error);

/* The reader of a format embeds this as its first member. */
typedef struct {
    sicp_source source;
    sicp_input *input;
} sicp_reader;

/* Fills in all but `next` and `free`. The reader's `free` frees the input. */
void sicp_reader_init(sicp_reader *reader, sicp_input *input, const char *format, const char *unit);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(sicp_input, sicp_input_free)

#endif
