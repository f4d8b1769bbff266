#include "sniffer/logs/log.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    sicp_reader reader;
    FILE *stream;
    char *line;
    size_t size;
    uint32_t number;
} transcript;

/* Leaves the bytes at the start of the line. */
static bool parse(char *line, sicp_record *record)
{
    char *at = line + strspn(line, " \t");

    if (at[strspn(at, "0123456789")] == '.')
        record->time = (sicp_time)(g_ascii_strtod(at, &at) * 1e6 + 0.5) * 1000;
    at += strspn(at, " \t");
    if (*at == '>' || *at == '<')
        record->wire = *at++ == '>' ? SICP_WIRE_CONTROLLER : SICP_WIRE_DISPLAY;
    for (; *(at += strspn(at, " \t\r\n")) && *at != '#'; at += 2) {
        if (!g_ascii_isxdigit(at[0]) || !g_ascii_isxdigit(at[1]))
            return false;
        line[record->length++] = (char)(g_ascii_xdigit_value(at[0]) << 4 | g_ascii_xdigit_value(at[1]));
    }
    return true;
}

static sicp_source_status next_line(sicp_source *source, sicp_record *record, GError **error)
{
    transcript *self = (transcript *)source;

    while (getline(&self->line, &self->size, self->stream) >= 0) {
        *record = (sicp_record){SICP_RECORD_BYTES, SICP_NO_TIME, ++self->number, (uint8_t *)self->line,
                                .wire = SICP_WIRE_BOTH};
        if (!parse(self->line, record)) {
            sicp_input_fail(self->reader.input, error, SICP_IO_ERROR_FORMAT, "line %u is not hex",
                            self->number);
            return SICP_SOURCE_ERROR;
        }
        if (record->length)
            return SICP_SOURCE_RECORD;
    }
    return sicp_input_finish(self->reader.input, error);
}

static void transcript_free(sicp_source *source)
{
    transcript *self = (transcript *)source;

    fclose(self->stream);
    free(self->line);
    sicp_input_free(self->reader.input);
    g_free(self);
}

sicp_source *sicp_log_open(sicp_input *input)
{
    transcript *self = g_new0(transcript, 1);

    sicp_reader_init(&self->reader, input, "transcript", "line");
    self->reader.source.next = next_line;
    self->reader.source.free = transcript_free;
    self->stream = sicp_input_stream(input);
    return &self->reader.source;
}
