#include "sniffer/input/input.h"

#include "sniffer/input/gzip.h"
#include "sniffer/input/spool.h"
#include "sniffer/system/file.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>

/* Longer than tcpdump and dumpcap leave between batches. */
#define USUAL_PAUSE_MS 1200

struct sicp_input {
    sicp_source_options options;
    sicp_input_info info;
    char *name;
    const char *path;
    sicp_stored stored;
    sicp_gzip *gzip;
    sicp_spool *spool;
    int64_t spool_offset;
    bool is_packing_known;
    bool is_packing_reported; /* a warning has told of its fault */
    bool has_ended;
    bool is_finished;
    size_t start; /* the window holds untaken bytes from here to `end` */
    size_t end;
    sicp_buffer *window;
};

static sicp_input *input_new(const char *name, const sicp_source_options *options)
{
    sicp_input *input = g_new(sicp_input, 1);

    *input = (sicp_input){
        .options = *options, .name = g_strdup(name), .window = sicp_buffer_new(SICP_INPUT_WINDOW)};
    input->info.name = input->name;
    return input;
}

const char *sicp_input_name(const char *path)
{
    return strcmp(path, "-") == 0 ? "standard input" : path;
}

sicp_input *sicp_input_open(const char *path, const sicp_source_options *options, GError **error)
{
    bool is_named = strcmp(path, "-") != 0;
    g_autoptr(sicp_input) input = input_new(sicp_input_name(path), options);
    int failure = sicp_stored_open(&input->stored, path, &input->options);

    if (failure) {
        sicp_input_fail(input, error, SICP_IO_ERROR_SYSTEM, "%s; %s", g_strerror(failure),
                        failure == EISDIR   ? "name the files in it"
                        : failure == EACCES ? "ask its owner to make it readable"
                                            : "check the name");
        return NULL;
    }
    if (is_named && input->stored.size >= 0)
        input->path = input->name;
    return g_steal_pointer(&input);
}

sicp_input *sicp_input_from_bytes(const char *name, sicp_span bytes, const sicp_source_options *options)
{
    sicp_input *input = input_new(name, options);

    sicp_stored_from_bytes(&input->stored, bytes.data, bytes.length, &input->options);
    return input;
}

void sicp_input_free(sicp_input *input)
{
    if (!input)
        return;
    g_clear_pointer(&input->gzip, sicp_gzip_free);
    sicp_spool_free(input->spool);
    sicp_stored_clear(&input->stored);
    sicp_buffer_release(input->window);
    sicp_coverage_clear(&input->info.coverage);
    g_free(input->name);
    g_free(input);
}

const sicp_source_options *sicp_input_options(const sicp_input *input)
{
    return &input->options;
}

sicp_input_info *sicp_input_get_info(sicp_input *input)
{
    return &input->info;
}

const char *sicp_input_path(const sicp_input *input)
{
    return input->path;
}

double sicp_input_share(const sicp_input *input, int64_t offset)
{
    int64_t size = input->spool ? input->spool->size : input->stored.size;

    return size > 0 ? MIN((double)offset / (double)size, 1) : -1;
}

/* Returns 0 at the end, and rather than wait if `may_wait` is false. */
static size_t read_unpacked(sicp_input *input, uint8_t *buffer, size_t size, bool may_wait)
{
    size_t count = 0;

    if (input->spool) {
        int64_t result = sicp_file_read_at(input->spool->fd, buffer, size, input->spool_offset);

        if (result < 0)
            input->stored.failure = errno;
        count = (size_t)MAX(result, 0);
        input->spool_offset += (int64_t)count;
        input->has_ended = !count;
    } else if (input->gzip) {
        count = sicp_gzip_read(input->gzip, buffer, size, may_wait);
        input->has_ended = sicp_gzip_get_state(input->gzip) != SICP_GZIP_GOING;
    } else if (may_wait || sicp_stored_is_ready(&input->stored)) {
        count = sicp_stored_read(&input->stored, buffer, size);
        input->has_ended = !count;
    }
    return count;
}

/* Makes room for `wanted` untaken bytes, without moving any that are held. */
static void make_room(sicp_input *input, size_t wanted)
{
    sicp_buffer *old = input->window;
    bool is_held = old->holds > 1;

    if (is_held ? wanted <= old->size - input->start : !input->start && wanted <= old->size)
        return;
    if (is_held || wanted > old->size)
        input->window = sicp_buffer_new(MAX(wanted, SICP_INPUT_WINDOW));
    input->end -= input->start;
    memmove(input->window->bytes, old->bytes + input->start, input->end);
    input->start = 0;
    if (input->window != old)
        sicp_buffer_release(old);
}

static void fill(sicp_input *input, size_t wanted, bool may_wait)
{
    for (size_t count = 1; count && !input->has_ended && input->end - input->start < wanted;) {
        make_room(input, wanted);
        count = read_unpacked(input, input->window->bytes + input->end, input->window->size - input->end,
                              may_wait);
        input->end += count;
    }
}

static void find_packing(sicp_input *input)
{
    input->is_packing_known = true;
    fill(input, 3, true);
    if (sicp_gzip_has_magic(input->window->bytes, input->end)) {
        input->gzip = sicp_gzip_new(&input->stored, input->window->bytes, input->end);
        input->end = 0;
    }
}

static sicp_span peek(sicp_input *input, size_t wanted, bool may_wait)
{
    if (!input->is_packing_known)
        find_packing(input);
    fill(input, wanted, may_wait);
    return (sicp_span){input->window->bytes + input->start, input->end - input->start};
}

sicp_span sicp_input_peek(sicp_input *input, size_t wanted)
{
    return peek(input, MIN(wanted, SICP_INPUT_WINDOW), true);
}

sicp_span sicp_input_peek_ready(sicp_input *input, size_t wanted)
{
    return peek(input, MIN(wanted, SICP_INPUT_WINDOW), false);
}

sicp_span sicp_input_gather(sicp_input *input, size_t wanted, bool ends_at_pause)
{
    int pause_ms = input->options.pause_ms ? input->options.pause_ms : USUAL_PAUSE_MS;
    sicp_span bytes = peek(input, wanted, false);

    while (bytes.length < wanted && !input->has_ended &&
           sicp_stored_wait(&input->stored, ends_at_pause ? pause_ms : -1))
        bytes = peek(input, wanted, false);
    return bytes;
}

sicp_buffer *sicp_input_hold(sicp_input *input)
{
    input->window->holds++;
    return input->window;
}

void sicp_input_take(sicp_input *input, size_t count)
{
    input->start += count;
}

bool sicp_input_has_ended(const sicp_input *input)
{
    return input->has_ended;
}

bool sicp_input_spool(sicp_input *input, GError **error)
{
    if (input->path)
        return true;

    g_autoptr(sicp_spool) spool = sicp_spool_new(error);
    if (!spool)
        return false;
    for (sicp_span bytes; (bytes = sicp_input_peek(input, 1)).length; sicp_input_take(input, bytes.length)) {
        if (!sicp_spool_append(spool, bytes.data, bytes.length, error))
            return false;
    }
    input->spool = g_steal_pointer(&spool);
    input->path = input->spool->path;
    input->has_ended = false;
    return true;
}

void sicp_input_warn(const sicp_input *input, const char *format, ...)
{
    va_list arguments;

    if (!input->options.warn)
        return;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);

    g_autofree char *message = g_strdup_printf("%s: %s", input->name, text);
    input->options.warn(message, input->options.user);
}

static sicp_gzip_state packing_state(const sicp_input *input)
{
    return input->gzip ? sicp_gzip_get_state(input->gzip) : SICP_GZIP_GOING;
}

void sicp_input_fail(const sicp_input *input, GError **error, sicp_io_error code, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);

    /* A failure to read or unpack is the real cause, so it replaces the reader's message. */
    if (input->stored.failure)
        g_set_error(error, SICP_IO_ERROR, SICP_IO_ERROR_SYSTEM, "%s: cannot be read: %s", input->name,
                    g_strerror(input->stored.failure));
    else if (packing_state(input) > SICP_GZIP_ENDED)
        g_set_error(error, SICP_IO_ERROR, SICP_IO_ERROR_FORMAT,
                    "%s: its gzip data is %s, and nothing can be read; copy the file again", input->name,
                    packing_state(input) == SICP_GZIP_CUT ? "cut short" : "damaged");
    else
        g_set_error(error, SICP_IO_ERROR, (int)code, "%s: %s", input->name, text);
}

void sicp_input_lose_rest(sicp_input *input, uint64_t count, const char *damage)
{
    input->info.is_incomplete = true;
    if (input->stored.failure || input->stored.was_stopped)
        return;
    sicp_coverage_add_unread(&input->info.coverage, count + 1, 1,
                             damage ? "the rest of a capture that is damaged"
                                    : "the end of a capture that is cut short",
                             "copy or record it again");
    if (!damage && packing_state(input) == SICP_GZIP_DAMAGED)
        damage = "bad gzip data";
    if (damage)
        sicp_input_warn(input, "damaged after packet %" PRIu64 " (%s); the rest is left out", count, damage);
    else
        sicp_input_warn(input, "cut short after packet %" PRIu64 "; it is read up to the cut", count);
    input->is_packing_reported = true;
}

sicp_source_status sicp_input_finish(sicp_input *input, GError **error)
{
    input->is_finished = true;
    input->info.sha256 = sicp_stored_digest(&input->stored);
    if (input->stored.failure) {
        sicp_input_fail(input, error, SICP_IO_ERROR_SYSTEM, "cannot be read");
        return SICP_SOURCE_ERROR;
    }
    if (packing_state(input) > SICP_GZIP_ENDED && !input->is_packing_reported && !input->stored.was_stopped) {
        input->info.is_incomplete = input->is_packing_reported = true;
        sicp_coverage_add_unread(&input->info.coverage, 0, 1,
                                 "the rest of a gzip file that is cut short or damaged", "copy it again");
        sicp_input_warn(input, "its gzip data is %s; it is read up to that point",
                        packing_state(input) == SICP_GZIP_CUT ? "cut short" : "damaged");
    }
    return SICP_SOURCE_END;
}

static double reader_progress(sicp_source *source)
{
    const sicp_input *input = ((sicp_reader *)source)->input;

    if (input->is_finished)
        return sicp_input_share(input, INT64_MAX);
    return sicp_input_share(input, input->spool ? input->spool_offset : input->stored.offset);
}

static const sicp_input_info *reader_info(sicp_source *source, unsigned index)
{
    return index ? NULL : &((sicp_reader *)source)->input->info;
}

void sicp_reader_init(sicp_reader *reader, sicp_input *input, const char *format, const char *unit)
{
    reader->source.progress = reader_progress;
    reader->source.info = reader_info;
    reader->input = input;
    input->info.format = format;
    input->info.unit = unit;
}
