/* The order of packets, their times, and drop counts. */
#include "sniffer/capture/time_order.h"
#include "sniffer/output/pcapng_writer.h"
#include "sniffer/source/detect.h"
#include "sniffer/source/source.h"
#include "tests/support/suite.h"

#include <glib/gstdio.h>
#include <inttypes.h>

static const sicp_pcapng_interface ethernet = {1, true};

static void add_packet(sicp_pcapng_writer *writer, uint32_t index, sicp_time time, size_t length)
{
    g_autofree uint8_t *data = memset(g_malloc(length), (uint8_t)(time / SICP_MILLISECOND), length);

    sicp_pcapng_begin_packet(
        writer, &ethernet,
        &(sicp_record){.time = time, .data = data, .length = (uint32_t)length, .interface_index = index});
}

static sicp_pcapng_writer start_file(void)
{
    sicp_pcapng_writer writer = {g_byte_array_new()};

    sicp_pcapng_begin_section(&writer);
    sicp_pcapng_end_block(&writer);
    for (unsigned i = 0; i < 2; i++) {
        sicp_pcapng_begin_interface(&writer, &ethernet);
        sicp_pcapng_end_block(&writer);
    }
    return writer;
}

/* A word is an interface, a or b, and milliseconds; then "+N" for a packet's drop count, or "=N" for
 * statistics. */
static GByteArray *make_file(const char *script)
{
    sicp_pcapng_writer writer = start_file();
    g_auto(GStrv) words = g_strsplit(script, " ", -1);

    for (char **word = words; *word; word++) {
        char *rest;
        uint32_t index = **word == 'b';
        sicp_time time = g_ascii_strtoll(*word + 1, &rest, 10) * SICP_MILLISECOND;

        if (*rest == '=')
            sicp_pcapng_begin_statistics(&writer, &ethernet,
                                         &(sicp_record){.time = time, .interface_index = index});
        else
            add_packet(&writer, index, time, 1);
        if (*rest)
            sicp_pcapng_add_count(
                &writer, *rest == '=' ? SICP_PCAPNG_STATISTICS_SYSTEM_DROPS : SICP_PCAPNG_PACKET_DROPS,
                g_ascii_strtoull(rest + 1, NULL, 10));
        sicp_pcapng_end_block(&writer);
    }
    return writer.bytes;
}

static void note_warning(const char *message, void *text)
{
    g_string_append_printf(text, "[%s]", message);
}

static sicp_source *open_file(const GByteArray *file, GString *text)
{
    const sicp_source_options options = {.warn = note_warning, .user = text};

    return sicp_detect_open(sicp_input_from_bytes("file", (sicp_span){file->data, file->len}, &options), NULL,
                            true, NULL);
}

static void add_time(GString *text, sicp_time time)
{
    if (time != SICP_NO_TIME)
        g_string_append_printf(text, "%" PRId64, time / SICP_MILLISECOND);
}

/* "NUMBER@TIME" for a packet, and "COUNT:SINCE..TIME" for a drop. */
static GString *describe(const GByteArray *file)
{
    GString *text = g_string_new(NULL);
    g_autoptr(sicp_source) source = open_file(file, text);
    sicp_record record;

    while (source->next(source, &record, NULL) == SICP_SOURCE_RECORD) {
        bool is_drop = record.type == SICP_RECORD_DROP;

        g_string_append_printf(text, "%s%" PRIu64 "%c", text->len ? " " : "",
                               is_drop ? record.original_length : record.number, is_drop ? ':' : '@');
        if (is_drop) {
            add_time(text, record.since);
            g_string_append(text, "..");
        }
        add_time(text, record.time);
    }
    return text;
}

static const char *const orders[][2] = {
    {"a10 a30 b20 b40", "1@10 3@20 2@30 4@40"},
    {"a10 a30 b10 b10 b30", "1@10 3@10 4@10 2@30 5@30"},
    {"a2000 b1000", "2@1000 1@2000"},
    {"a2000 b1500 b999 a998", "2@1500 1@2000 4@998 3@999"},
    {"a0 a0 b0", "1@ 2@ 3@"},
    {"a0 a0 b1", "1@0 2@0 3@1"},
    {"a10 b20 a9000+3", "1@10 2@20 3:10..9000 3@9000"},
    {"a10 a20=0 a30 a40=5 a50=5 a60=7", "1@10 2@30 5:20..40 2:50..60"},
    {"a10 a20+3 a30=4 b30=1", "1@10 3:10..20 2@20 1:..30 1:..30"},
    {"a5000 a0=2", "1@5000 2:..5000"},
    {"a10+18446744073709551615", "1@10"},
};

START_TEST(packets_and_drops_come_in_the_order_of_their_times)
{
    g_autoptr(GByteArray) file = make_file(orders[_i][0]);
    g_autoptr(GString) text = describe(file);

    ck_assert_str_eq(text->str, orders[_i][1]);
}
END_TEST

static const struct {
    uint8_t resolution;
    int64_t offset;
    uint64_t ticks;
    const char *records;
} clocks[] = {
    {3, 0, 1500, "1@1500"},
    {12, 0, UINT64_C(1500000000000), "1@1500"},
    {0x80 + 10, 0, 1536, "1@1500"},
    {6, -2, 500000, "1@-1500"},
    {0, 0, 7, "[file: its times are too coarse, so timing is not judged] 1@"},
    {20, 0, 7,
     "[file: damaged after packet 0 (an interface has an impossible unit of time); the rest is left out]"},
};

START_TEST(an_interface_has_its_own_unit_and_origin_of_time)
{
    sicp_pcapng_writer writer = start_file();
    g_autoptr(GByteArray) file = writer.bytes;
    const size_t resolution_at = 20;

    sicp_pcapng_begin_interface(&writer, &(sicp_pcapng_interface){1, true, clocks[_i].offset * SICP_SECOND});
    file->data[writer.start + resolution_at] = clocks[_i].resolution;
    sicp_pcapng_end_block(&writer);
    add_packet(&writer, 2, (sicp_time)clocks[_i].ticks, 1);
    sicp_pcapng_end_block(&writer);

    g_autoptr(GString) text = describe(file);
    ck_assert_str_eq(text->str, clocks[_i].records);
}
END_TEST

/* The last packet belongs first, and some are larger than the buffer that is read at once. */
START_TEST(waiting_packets_keep_their_bytes_up_to_a_limit)
{
    const unsigned count = _i ? 500 : 100;
    sicp_pcapng_writer writer = start_file();
    g_autoptr(GByteArray) file = writer.bytes;
    g_autoptr(GString) warnings = g_string_new(NULL);
    sicp_time last = 0;
    unsigned steps_back = 0;
    unsigned seen = 0;
    sicp_record record;

    for (unsigned i = 1; i <= count; i++) {
        add_packet(&writer, i == count, (i % count + 1) * SICP_MILLISECOND, 1 + i * 7919 % 90000);
        sicp_pcapng_end_block(&writer);
    }

    g_autoptr(sicp_source) source = open_file(file, warnings);
    for (; source->next(source, &record, NULL) == SICP_SOURCE_RECORD; seen++) {
        uint8_t mark = (uint8_t)(record.time / SICP_MILLISECOND);

        ck_assert(record.data[0] == mark && record.data[record.length - 1] == mark);
        steps_back += record.time < last;
        last = record.time;
    }
    ck_assert_uint_eq(seen, count);
    ck_assert_uint_eq(steps_back, file->len > SICP_MOST_WAITING);
    ck_assert_int_eq(strstr(warnings->str, "reordercap") != NULL, _i);
}
END_TEST

static void put_word(GByteArray *file, uint32_t word)
{
    uint32_t stored = GUINT32_TO_LE(word);

    g_byte_array_append(file, (const uint8_t *)&stored, sizeof stored);
}

/* The numbers of its packets, each of which holds its own, and any warning. */
static char *list_packets(sicp_source *opened, GString *text)
{
    g_autoptr(sicp_source) source = opened;
    sicp_record record;

    while (source->next(source, &record, NULL) == SICP_SOURCE_RECORD) {
        if (memcmp(record.data, &(uint32_t){GUINT32_TO_LE((uint32_t)record.number)}, sizeof(uint32_t)) != 0)
            ck_abort_msg("packet %" PRIu64 " has another's bytes", record.number);
        g_string_append_printf(text, "%" PRIu64 " ", record.number);
    }
    return g_string_free(text, FALSE);
}

static const struct {
    uint32_t straggler; /* its number */
    uint32_t lag;       /* in packets */
    uint32_t length;
    const char *expected;
} leads[] = {
    {0, 0, 60, " 19999 20000 "},
    {9000, 3, 60, " 8997 9000 8998 8999 9001 "},
    {12345, 500, 60, " 11845 12345 11846 "},
    {20000, 2, 60, " 19998 20000 19999 "},
    {9000, 5000, 60, "reordercap"},
    {9000, 3, 700, " 8997 9000 8998 "},
};

/* Only a file with a name is looked through ahead. */
START_TEST(looking_ahead_in_a_file_gives_the_order_that_waiting_does)
{
    static const uint32_t header[] = {0xA1B2C3D4, 0x00040002, 0, 0, 65535, 1};
    g_autoptr(GByteArray) file = g_byte_array_new();
    g_autofree char *path = NULL;

    for (size_t i = 0; i < G_N_ELEMENTS(header); i++)
        put_word(file, header[i]);
    for (uint32_t number = 1; number <= 20000; number++) {
        put_word(file, 1);
        put_word(file, 10 * (number == leads[_i].straggler ? number - leads[_i].lag : number));
        put_word(file, leads[_i].length);
        put_word(file, leads[_i].length);
        for (uint32_t at = 0; at < leads[_i].length; at += sizeof number)
            put_word(file, number);
    }
    g_close(g_file_open_tmp(NULL, &path, NULL), NULL);
    ck_assert(g_file_set_contents(path, (const char *)file->data, file->len, NULL));

    GString *text = g_string_new(NULL);
    const sicp_source_options options = {.warn = note_warning, .user = text};
    g_autofree char *named =
        list_packets(sicp_source_open((const char *[]){path, NULL}, &options, NULL), text);
    g_unlink(path);
    text = g_string_new(NULL);

    g_autofree char *unnamed = list_packets(open_file(file, text), text);
    ck_assert(strstr(named, leads[_i].expected) && strstr(unnamed, leads[_i].expected));
    ck_assert(strstr(named, "reordercap") || g_str_equal(named, unnamed));
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = test_suite_new("captures", &tests);

    add_table_test(tests, packets_and_drops_come_in_the_order_of_their_times, orders);
    add_table_test(tests, an_interface_has_its_own_unit_and_origin_of_time, clocks);
    tcase_add_loop_test(tests, waiting_packets_keep_their_bytes_up_to_a_limit, 0, 2);
    add_table_test(tests, looking_ahead_in_a_file_gives_the_order_that_waiting_does, leads);
    return suite;
}
