/* Format version 1 is a promise, in both directions. format-1/README.md says how the files were made. */
#include "common/net/packet.h"
#include "sniffer/output/writer.h"
#include "sniffer/source/ingest.h"
#include "tests/tap/support.h"

#include <unistd.h>

static const char *const paths[] = {"tests/tap/format-1/first.pcap", "tests/tap/format-1/second.pcap", NULL};

typedef struct {
    unsigned bytes;
    unsigned pairs;
    GString *findings;
} reading;

static void take_frame(const sicp_frame *frame, void *user)
{
    reading *result = user;

    result->bytes += frame->length;
    result->pairs += frame->request != 0;
}

static void take_finding(const sicp_finding *finding, void *user)
{
    g_string_append_printf(((reading *)user)->findings, "%s ", sicp_finding_info_at(finding->kind)->name);
}

START_TEST(the_recording_reads_whole_and_blames_no_device)
{
    g_autoptr(GString) findings = g_string_new(NULL);
    reading result = {.findings = findings};
    g_autoptr(sicp_source) source = sicp_source_open(paths, &(sicp_source_options){0}, NULL);
    g_autoptr(sicp_analyzer) analyzer =
        sicp_analyzer_new(NULL, &(sicp_handlers){take_frame, take_finding}, &result);
    g_autoptr(sicp_ingest) ingest = sicp_ingest_new(analyzer);

    for (sicp_record record; source->next(source, &record, NULL) == SICP_SOURCE_RECORD;)
        sicp_ingest_record(ingest, &record);
    sicp_ingest_finish(ingest);
    ck_assert_uint_eq(sicp_ingest_get_counts(ingest).serial, 31);
    ck_assert_uint_eq(result.bytes, 169);
    ck_assert_uint_eq(result.pairs, 8);
    ck_assert_str_eq(
        findings->str,
        "line-error stray-bytes line-error line-error capture-gap capture-gap capture-gap capture-gap ");
}
END_TEST

static void write_again(const char *from, const char *to)
{
    g_autoptr(sicp_source) source =
        sicp_source_open((const char *[]){from, NULL}, &(sicp_source_options){0}, NULL);
    g_autoptr(sicp_writer) writer =
        sicp_writer_open(&(sicp_writer_options){to, SICP_LINK_UPPER_PDU, .overwrite = true}, NULL);
    sicp_serial_record serial;

    for (sicp_record record; source->next(source, &record, NULL) == SICP_SOURCE_RECORD;) {
        ck_assert(sicp_packet_read_serial(&record, &serial));

        g_autofree sicp_record *packet =
            serial.type == SICP_SERIAL_EVENT
                ? sicp_packet_new(record.time, &serial)
                : sicp_packet_of_bytes(record.time, serial.wire, serial.data, serial.length);
        sicp_writer_add(writer, packet);
    }
}

START_TEST(the_same_records_are_still_written_as_the_same_bytes)
{
    g_autofree char *copy = NULL;
    g_autofree char *then = NULL;
    g_autofree char *now = NULL;
    size_t length_then = 0;
    size_t length_now = 0;

    close(g_file_open_tmp(NULL, &copy, NULL));
    write_again(paths[_i], copy);
    g_file_get_contents(copy, &now, &length_now, NULL);
    unlink(copy);
    ck_assert(g_file_get_contents(paths[_i], &then, &length_then, NULL));
    ck_assert_uint_eq(length_now, length_then);
    /* A pcap's own headers are in the byte order of the machine that wrote it. */
    if (G_BYTE_ORDER == G_LITTLE_ENDIAN)
        ck_assert_mem_eq(now, then, length_then);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = test_suite_new("format", &tests);

    tcase_add_test(tests, the_recording_reads_whole_and_blames_no_device);
    tcase_add_loop_test(tests, the_same_records_are_still_written_as_the_same_bytes, 0, 2);
    return suite;
}
