#include "sniffer/input/raw.h"

#include "common/framing/recognise.h"
#include "common/framing/scan.h"

typedef struct {
    sicp_reader reader;
    uint64_t offset;
} raw_reader;

static bool is_text(const uint8_t *bytes, size_t length)
{
    while (length && (g_ascii_isprint(bytes[length - 1]) || g_ascii_isspace(bytes[length - 1])))
        length--;
    return !length;
}

static const sicp_catalog *catalog_of(const sicp_input *input)
{
    const sicp_catalog *catalog = sicp_input_options(input)->catalog;

    return catalog ? catalog : sicp_catalog_built_in();
}

/* A weak frame may be chance, unless it has another behind it, or the input is only frames.
 * Short lines of text make such frames easily, since a line end is a likely size. */
static size_t sure_frame_size(const sicp_catalog *catalog, sicp_span bytes, size_t at, bool follows_frame)
{
    sicp_direction direction;
    size_t size = sicp_recognise_frame(catalog, bytes.data + at, bytes.length - at, &direction);
    size_t end = at + size;

    if (!size || sicp_scan_faultless(catalog, bytes.data + at, size))
        return size;
    if (is_text(bytes.data + at, size))
        return 0;
    if (follows_frame || size == bytes.length)
        return size;
    return end < bytes.length &&
                   sicp_recognise_frame(catalog, bytes.data + end, bytes.length - end, &direction)
               ? size
               : 0;
}

sicp_raw_survey sicp_raw_find_frames(const sicp_input *input, sicp_span bytes)
{
    sicp_raw_survey survey = {0};

    for (size_t at = 0, size = 0; at < bytes.length; at += MAX(size, 1)) {
        size = sure_frame_size(catalog_of(input), bytes, at, size);
        if (!survey.framed)
            survey.first = at;
        survey.framed += size;
    }
    return survey;
}

/* A record ends wherever a frame might start, so that each frame's number is its own place in the file. */
static size_t record_length(const sicp_catalog *catalog, sicp_span bytes)
{
    sicp_direction direction;
    size_t length = sicp_recognise_frame(catalog, bytes.data, bytes.length, &direction);

    if (length)
        return length;
    for (length = 1; length < bytes.length && !catalog->framings_by_header[bytes.data[length]];)
        length++;
    return length;
}

static sicp_source_status next_bytes(sicp_source *source, sicp_record *record, GError **error)
{
    raw_reader *self = (raw_reader *)source;
    sicp_input *input = self->reader.input;

    sicp_input_peek_ready(input, SICP_SCAN_WINDOW);

    sicp_span bytes = sicp_input_peek(input, 1);
    if (!bytes.length)
        return sicp_input_finish(input, error);

    uint32_t length = (uint32_t)record_length(catalog_of(input), bytes);
    *record = (sicp_record){SICP_RECORD_BYTES,     SICP_NO_TIME, self->offset + 1, bytes.data, length, length,
                            .wire = SICP_WIRE_BOTH};
    self->offset += length;
    sicp_input_take(input, length);
    return SICP_SOURCE_RECORD;
}

static void raw_free(sicp_source *source)
{
    sicp_input_free(((raw_reader *)source)->reader.input);
    g_free(source);
}

sicp_source *sicp_raw_open(sicp_input *input, uint64_t offset)
{
    raw_reader *self = g_new0(raw_reader, 1);

    sicp_reader_init(&self->reader, input, "raw", "byte");
    self->offset = offset;
    self->reader.source.next = next_bytes;
    self->reader.source.free = raw_free;
    return &self->reader.source;
}
