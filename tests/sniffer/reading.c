#include "tests/sniffer/reading.h"

#include "sniffer/source/detect.h"
#include "tests/support/suite.h"

reading *reading_new(void)
{
    const reading fresh = {g_string_new(NULL),
                           g_string_new(NULL),
                           g_string_new(NULL),
                           g_string_new(NULL),
                           g_array_new(FALSE, FALSE, sizeof(uint64_t)),
                           SICP_NO_TIME};

    return g_memdup2(&fresh, sizeof fresh);
}

void reading_free(reading *result)
{
    g_string_free(result->records, TRUE);
    g_string_free(result->bytes, TRUE);
    g_string_free(result->messages, TRUE);
    g_string_free(result->links, TRUE);
    g_array_unref(result->numbers);
    g_free(result);
}

static void note_message(const char *message, void *user)
{
    g_string_append_printf(((reading *)user)->messages, "%s\n", message);
}

sicp_source_options reading_options(reading *result)
{
    return (sicp_source_options){.warn = note_message, .user = result};
}

static void note_record(reading *result, const sicp_record *record)
{
    size_t start = result->bytes->len;

    if (result->records->len)
        g_string_append_c(result->records, ' ');
    if (result->first_time == SICP_NO_TIME)
        result->first_time = record->time;
    if (record->time != SICP_NO_TIME)
        g_string_append_printf(result->records, "%.10g",
                               (double)(record->time - result->first_time) / SICP_MILLISECOND);
    g_string_append_c(result->records,
                      "><="[record->type == SICP_RECORD_PACKET ? SICP_WIRE_BOTH : record->wire]);
    for (uint32_t i = 0; record->type != SICP_RECORD_EVENT && i < record->length; i++)
        g_string_append_printf(result->bytes, "%02x", record->data[i]);
    if (record->type == SICP_RECORD_EVENT)
        g_string_append_len(result->records, (const char *)record->data, record->length);
    g_string_append(result->records, result->bytes->str + start);
    g_string_append_printf(result->links, "%s,", record->host ? record->host : "");
    g_array_append_vals(result->numbers, &record->number, 1);
}

void reading_drain(reading *result, sicp_source *source, GError *error)
{
    sicp_record record;

    while (source && source->next(source, &record, &error) == SICP_SOURCE_RECORD)
        note_record(result, &record);
    if (source) {
        result->format = source->info(source, 0)->format;
        result->is_incomplete = source->info(source, 0)->is_incomplete;
    }
    result->has_failed = error;
    if (error)
        note_message(error->message, result);
    g_clear_error(&error);
    sicp_source_free(source);
}

reading *read_bytes(const void *bytes, size_t length, const char *format)
{
    reading *result = reading_new();
    const sicp_source_options options = reading_options(result);
    GError *error = NULL;
    sicp_source *source = sicp_detect_open(
        sicp_input_from_bytes("input", (sicp_span){bytes, length}, &options), format, true, &error);

    reading_drain(result, source, error);
    return result;
}

reading *read_text(const char *text)
{
    return read_bytes(text, strlen(text), NULL);
}

reading *read_typed(const char *text)
{
    reading *result = reading_new();
    const sicp_source_options options = reading_options(result);
    GError *error = NULL;
    sicp_source *source = sicp_source_open_hex(text, &options, &error);

    reading_drain(result, source, error);
    return result;
}

reading *read_files(const char *const *paths)
{
    reading *result = reading_new();
    const sicp_source_options options = reading_options(result);
    GError *error = NULL;
    sicp_source *source = sicp_source_open(paths, &options, &error);

    reading_drain(result, source, error);
    return result;
}

char *load_sample(const char *name)
{
    g_autofree char *path = g_strconcat(SAMPLES, name, NULL);
    char *text = NULL;

    ck_assert_msg(g_file_get_contents(path, &text, NULL, NULL), "cannot read %s", path);
    return text;
}

void check_example(const example *expected)
{
    g_autoptr(reading) result = read_text(expected->text);

    ck_assert_str_eq(result->records->str, expected->records);
    if (expected->message)
        assert_contains(result->messages->str, expected->message);
    else
        ck_assert_str_eq(result->messages->str, "");
}
