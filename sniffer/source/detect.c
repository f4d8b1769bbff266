#include "sniffer/source/detect.h"

#include "sniffer/capture/capture.h"
#include "sniffer/capture/wiretap.h"
#include "sniffer/input/raw.h"
#include "sniffer/logs/declared/format_set.h"
#include "sniffer/logs/log.h"
#include "sniffer/logs/text/lines.h"

#include <string.h>

typedef enum {
    KIND_UNDECIDED,
    KIND_CAPTURE, /* pcap or pcapng */
    KIND_TEXT,
    KIND_RAW,
    KIND_BINARY, /* another kind of capture, a noisy raw dump, or nothing of use */
} input_kind;

typedef struct {
    size_t offset;
    const char *magic;
    const char *name;
    const char *advice; /* NULL if libwiretap reads it */
} known_file;

/* Most of these can hold frames word for word, and must not pass for raw dumps. */
static const known_file *find_known_file(sicp_span head)
{
    static const char unpack[] = "unpack it first";
    static const char save_as_text[] = "save the log as plain text or CSV";
    static const known_file files[] = {
        {0, "\x28\xB5\x2F\xFD", "compressed with zstd"},
        {0, "\x04\x22\x4D\x18", "compressed with lz4"},
        {0, "snoop", "a snoop capture"},
        {0, "ObserverPkt", "an Observer capture"},
        {0, "GMBU", "a Network Monitor capture"},
        {0, "+---------+---------------+", "a K12 text capture"},
        {0, "\xFD\x37zXZ", "compressed with xz", unpack},
        {4, "1AY&SY", "compressed with bzip2", unpack},
        {0, "\x1F\x8B\x08", "compressed twice", unpack},
        {0, "7z\xBC\xAF", "a 7-Zip archive", unpack},
        {257, "ustar", "a tar archive", unpack},
        {0, "PK\x03\x04", "a zip archive, a workbook or a Saleae session", "unpack it, or export it as CSV"},
        {0, "\xD0\xCF\x11\xE0", "an Office document", save_as_text},
        {0, "%PDF-", "a PDF document", save_as_text},
        {0, "{\\rtf", "an RTF document", save_as_text},
    };

    for (const known_file *file = files; file < files + G_N_ELEMENTS(files); file++) {
        size_t length = strlen(file->magic);

        if (head.length >= file->offset + length &&
            memcmp(head.data + file->offset, file->magic, length) == 0)
            return file;
    }
    return NULL;
}

static bool is_mostly_frames(sicp_raw_survey frames, sicp_span head)
{
    return frames.framed && frames.framed >= head.length / 2;
}

/* `is_all` says that no more can be seen. */
static input_kind classify(const sicp_input *input, sicp_span head, bool is_all)
{
    enum {
        SHORTEST_PACKET_HEADERS =
            48 /* a capture's headers take at least this, so an earlier frame means a raw dump */
    };

    if (sicp_capture_recognise(head))
        return KIND_CAPTURE;
    if (find_known_file(head))
        return KIND_BINARY;

    size_t title = sicp_log_title_length(head);
    sicp_span body = {head.data + title, head.length - title};
    sicp_raw_survey frames = sicp_raw_find_frames(input, body);
    /* Some makers' frames are plain text, so finding one does not show that this is a raw dump. */
    if (frames.framed && g_ascii_isprint(body.data[frames.first]) &&
        g_ascii_isprint(body.data[frames.first + 1]) && sicp_lines_is_text(head, true))
        return sicp_lines_is_text(head, is_all) ? KIND_TEXT : KIND_UNDECIDED;
    if (is_mostly_frames(frames, body) && (frames.first < SHORTEST_PACKET_HEADERS || !is_all))
        return KIND_RAW;
    if (!frames.framed && sicp_lines_is_text(head, is_all))
        return KIND_TEXT;
    return is_all ? KIND_BINARY : KIND_UNDECIDED;
}

/* Waits for no more of a pipe than it takes to tell. */
static input_kind find_kind(sicp_input *input)
{
    input_kind kind = KIND_UNDECIDED;

    for (size_t wanted = SICP_CAPTURE_MAGIC_SIZE; kind == KIND_UNDECIDED;) {
        sicp_input_peek(input, wanted);

        sicp_span head = sicp_input_peek_ready(input, SICP_INPUT_WINDOW);
        kind = classify(input, head, sicp_input_has_ended(input) || head.length == SICP_INPUT_WINDOW);
        wanted = head.length + 1;
    }
    return kind;
}

static sicp_source *open_raw(sicp_input *input)
{
    size_t title = sicp_log_title_length(sicp_input_peek_ready(input, SICP_INPUT_WINDOW));

    sicp_input_take(input, title);
    sicp_input_get_info(input)->coverage.other += title;
    return sicp_raw_open(input, title);
}

static void refuse_binary(const sicp_input *input, const known_file *known, GError **error)
{
    if (!known)
        sicp_input_fail(
            input, error, SICP_IO_ERROR_FORMAT,
            "it is not a capture%s or a log, and holds no correct frame; if it is a dump of the line, "
            "try --input-format raw",
            sicp_wiretap_is_built() ? "" : " that can be read without libwiretap");
    else
        sicp_input_fail(input, error, SICP_IO_ERROR_FORMAT, "it is %s; %s", known->name,
                        known->advice ? known->advice
                        : sicp_wiretap_is_built()
                            ? "no capture can be read from it, so unpack or copy it again"
                            : SICP_WIRETAP_ABSENT_ADVICE);
}

static sicp_source *open_binary(sicp_input *input, bool may_be_raw, GError **error)
{
    sicp_span head = sicp_input_peek_ready(input, SICP_INPUT_WINDOW);
    const known_file *known = find_known_file(head);
    sicp_raw_survey frames = sicp_raw_find_frames(input, head);
    bool is_noisy = !is_mostly_frames(frames, head);
    g_autoptr(GError) failure = NULL;
    bool may_be_capture = known ? !known->advice : sicp_input_path(input) || sicp_wiretap_may_read(head);
    sicp_source *source = may_be_capture ? sicp_wiretap_open(input, &failure) : NULL;

    if (source)
        return source;
    /* libwiretap guesses at some formats, and then calls the file damaged. */
    if (!known && g_error_matches(failure, SICP_IO_ERROR, SICP_IO_ERROR_FORMAT))
        g_clear_error(&failure);
    if (may_be_raw && frames.framed && !known && !failure) {
        if (is_noisy)
            sicp_input_warn(input, "it is read as a raw dump of the line, though most of it is not frames");
        return open_raw(input);
    }
    if (failure)
        g_propagate_error(error, g_steal_pointer(&failure));
    else if (may_be_raw || known)
        refuse_binary(input, known, error);
    else
        sicp_input_fail(input, error, SICP_IO_ERROR_FORMAT, "it is not a capture; leave out --input-format");
    return NULL;
}

static input_kind kind_named(const char *format, sicp_input *input)
{
    if (strcmp(format, "raw") == 0)
        return KIND_RAW;
    if (!g_str_has_prefix(format, "pcap"))
        return KIND_TEXT;
    return sicp_capture_recognise(sicp_input_peek(input, SICP_CAPTURE_MAGIC_SIZE)) ? KIND_CAPTURE
                                                                                   : KIND_BINARY;
}

static sicp_source *open_reader(sicp_input *input, const char *format, bool is_alone, GError **error)
{
    if (!sicp_input_peek(input, 1).length) {
        sicp_input_fail(input, error, SICP_IO_ERROR_FORMAT,
                        "it is empty; check that the recording ran and was saved");
        return NULL;
    }
    input_kind kind = format ? kind_named(format, input) : find_kind(input);
    const sicp_log_formats *formats = sicp_input_options(input)->log_formats;

    /* A log may hold raw bytes too, as where a terminal program shows them beside the hex. */
    if (formats && formats->chosen && kind != KIND_CAPTURE &&
        !find_known_file(sicp_input_peek_ready(input, SICP_INPUT_WINDOW)))
        kind = KIND_TEXT;
    switch (kind) {
    case KIND_CAPTURE:
        return sicp_capture_open(input, error);
    case KIND_TEXT:
        return sicp_log_open(input, &(sicp_log_options){format, is_alone}, error);
    case KIND_RAW:
        return open_raw(input);
    default:
        return open_binary(input, !format, error);
    }
}

sicp_source *sicp_detect_open(sicp_input *input, const char *format, bool is_alone, GError **error)
{
    sicp_source *source = open_reader(input, format, is_alone, error);

    if (!source)
        sicp_input_free(input);
    return source;
}
