#include "common/net/packet.h"
#include "sniffer/output/writer.h"
#include "sniffer/system/wait.h"
#include "tests/tap/support.h"

#include <fcntl.h>
#include <glob.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#define START (1800000000 * SICP_SECOND)
#define SERIAL .path = "line.pcap", .link_type = SICP_LINK_UPPER_PDU

static sicp_writer *open_writer(sicp_writer_options options)
{
    g_autoptr(GError) error = NULL;
    sicp_writer *writer = sicp_writer_open(&options, &error);

    ck_assert_msg(writer, "%s", error->message);
    return writer;
}

static void add(sicp_writer *writer, sicp_record *record)
{
    sicp_writer_add(writer, record);
    g_free(record);
}

static void add_event(sicp_writer *writer, int milliseconds, sicp_wire wire, const char *text)
{
    add(writer,
        sicp_packet_new(START + milliseconds * SICP_MILLISECOND,
                        &(sicp_serial_record){SICP_SERIAL_EVENT, wire, (const uint8_t *)text, strlen(text)}));
}

static void add_bytes(sicp_writer *writer, int milliseconds, uint8_t byte, size_t count)
{
    g_autofree char *bytes = g_strnfill(count, (char)byte);

    add(writer, sicp_packet_of_bytes(START + milliseconds * SICP_MILLISECOND, SICP_WIRE_CONTROLLER,
                                     (uint8_t *)bytes, count));
}

static void assert_capture(const char *path, const char *expected)
{
    g_autofree char *text = describe_capture(path);

    ck_assert_str_eq(text, expected);
}

static GStrv rotated_files(void)
{
    glob_t found;

    ck_assert_int_eq(glob("line_?????_??????????????.pcap", 0, NULL, &found), 0);

    GStrv names = g_strdupv(found.gl_pathv);
    globfree(&found);
    return names;
}

static off_t size_of(const char *path)
{
    struct stat status;

    return stat(path, &status) == 0 ? status.st_size : -1;
}

static void assert_fails(sicp_writer *writer, const char *part)
{
    g_autoptr(GError) error = NULL;

    ck_assert(!sicp_writer_finish(writer, &error));
    assert_contains(error->message, part);
}

static const int link_types[] = {SICP_LINK_NULL, SICP_LINK_ETHERNET, SICP_LINK_RAW,   SICP_LINK_LOOP,
                                 SICP_LINK_SLL,  SICP_LINK_SLL2,     SICP_LINK_USER0, SICP_LINK_RTAC_SERIAL};

START_TEST(a_packet_of_any_link_type_reads_back_to_the_nanosecond)
{
    g_autoptr(sicp_writer) writer = open_writer((sicp_writer_options){"net.pcap", link_types[_i]});
    sicp_record record = {.time = START + 123456789,
                          .data = (const uint8_t *)"abc",
                          .length = 3,
                          .original_length = 60,
                          .link_type = link_types[_i]};

    sicp_writer_add(writer, &record);
    ck_assert(sicp_writer_finish(writer, NULL));

    g_autoptr(sicp_source) source =
        sicp_source_open((const char *[]){"net.pcap", NULL}, &(sicp_source_options){0}, NULL);
    record = (sicp_record){0};
    ck_assert_int_eq(source->next(source, &record, NULL), SICP_SOURCE_RECORD);
    ck_assert_int_eq(record.link_type, link_types[_i]);
    ck_assert_int_eq(record.time, START + 123456789);
    ck_assert_uint_eq(record.original_length, 60);
    ck_assert_mem_eq(record.data, "abc", 3);
}
END_TEST

START_TEST(a_file_is_replaced_only_when_asked)
{
    g_autoptr(GError) error = NULL;

    g_file_set_contents("line.pcap", "evidence that is longer than a header", -1, NULL);
    ck_assert(!sicp_writer_open(&(sicp_writer_options){SERIAL}, &error));
    ck_assert(g_error_matches(error, SICP_WRITER_ERROR, SICP_WRITER_ERROR_EXISTS));
    ck_assert_int_eq(size_of("line.pcap"), 37);

    sicp_writer_free(open_writer((sicp_writer_options){SERIAL, .overwrite = true}));
    assert_capture("line.pcap", "");
}
END_TEST

START_TEST(each_rotated_file_begins_with_the_settings_and_the_wires_then_heard)
{
    g_autoptr(sicp_writer) writer = open_writer((sicp_writer_options){SERIAL, .rotate_time = SICP_SECOND});

    add_event(writer, 0, SICP_WIRE_BOTH, "event=start wires=controller,display version=1 baud=9600");
    add_event(writer, 900, SICP_WIRE_DISPLAY, "event=unplugged");
    add_bytes(writer, 1000, 0x01, 1);
    add_event(writer, 1500, SICP_WIRE_DISPLAY, "event=replugged");
    add_bytes(writer, 7900, 0x02, 1);
    add_bytes(writer, 8000, 0x03, 1);
    add_event(writer, 20000, SICP_WIRE_BOTH, "event=stop");
    ck_assert(sicp_writer_finish(writer, NULL));

    g_auto(GStrv) files = rotated_files();
    ck_assert_uint_eq(g_strv_length(files), 4);
    assert_capture(files[1], "both event=resume wires=controller version=1 baud=9600 file=2\n"
                             "controller 01\n"
                             "display event=replugged\n"
                             "both event=rotate\n");
    assert_capture(files[3], "both event=resume wires=controller,display version=1 baud=9600 file=4\n"
                             "controller 03\n"
                             "both event=stop\n");
}
END_TEST

START_TEST(rotation_waits_for_a_pause_but_not_for_ever)
{
    g_autoptr(sicp_writer) writer = open_writer((sicp_writer_options){SERIAL, .rotate_time = SICP_SECOND});

    add_bytes(writer, 0, 0x01, 1);
    add_bytes(writer, 995, 0x02, 1);
    add_bytes(writer, 1005, 0x03, 1);
    for (int milliseconds = 1100; milliseconds <= 3000; milliseconds += 10)
        add_bytes(writer, milliseconds, milliseconds < 3000 ? 0x04 : 0x05, 1);
    ck_assert(sicp_writer_finish(writer, NULL));

    g_auto(GStrv) files = rotated_files();
    assert_capture(files[0], "controller 01\ncontroller 02\ncontroller 03\n");
    assert_capture(files[2], "controller 05\n");
}
END_TEST

static void add_frame(sicp_writer *writer, int milliseconds, const char *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        g_autofree sicp_record *record =
            sicp_packet_of_bytes(START + (milliseconds + (int)i) * SICP_MILLISECOND, SICP_WIRE_BOTH,
                                 (const uint8_t *)bytes + i, 1);

        sicp_writer_add(writer, record);
    }
}

START_TEST(rotation_does_not_part_a_request_from_its_reply)
{
    static const sicp_writer_options limits[] = {{SERIAL, .rotate_time = 700 * SICP_MILLISECOND},
                                                 {SERIAL, .rotate_size = 10000}};
    g_autoptr(sicp_writer) writer = open_writer(limits[_i % 2]);
    /* The display takes its time, and the controller none; or the other way round. */
    int latency = _i / 2 ? 12 : 400;

    add_event(writer, 0, SICP_WIRE_BOTH, "event=start wires=both");
    for (int time = 0; time < 40000; time += 413) {
        add_frame(writer, time, "\xA6\x01\x00\x00\x00\x03\x01\x19\xBC", 9);
        add_frame(writer, time + latency, "\x21\x01\x00\x00\x04\x01\x19\x02\x3E", 9);
    }
    ck_assert(sicp_writer_finish(writer, NULL));

    g_auto(GStrv) files = rotated_files();
    ck_assert_uint_ge(g_strv_length(files), 8);
    for (char **file = files; file[1]; file++) {
        g_autofree char *text = describe_capture(*file);

        ck_assert(g_str_has_suffix(text, "both 3E\nboth event=rotate\n"));
        ck_assert_int_le(size_of(*file), 10000);
    }
}
END_TEST

START_TEST(no_file_passes_the_size_and_only_the_newest_of_this_run_are_kept)
{
    g_file_set_contents("line_00000_20200101000000.pcap", "an earlier run", -1, NULL);

    g_autoptr(sicp_writer) writer =
        open_writer((sicp_writer_options){SERIAL, .rotate_size = 1000, .keep = 2});
    for (int i = 0; i < 30; i++)
        add_bytes(writer, i, 0x01, 100);
    ck_assert(sicp_writer_finish(writer, NULL));

    g_auto(GStrv) files = rotated_files();
    ck_assert_uint_eq(g_strv_length(files), 3);
    ck_assert_int_eq(size_of(files[0]), 14);
    assert_contains(files[1], "_00004_");
    assert_contains(files[2], "_00005_");
    ck_assert_int_eq(size_of(files[2]), 24 + 6 * (16 + 28 + 100));
    ck_assert_uint_eq(sicp_writer_get_counts(writer).written, 30);
}
END_TEST

static void make_files(const char *const *names)
{
    for (; *names; names++)
        ck_assert(g_file_set_contents(*names, "an earlier run", -1, NULL));
}

START_TEST(a_total_limit_deletes_the_oldest_files_of_earlier_runs_at_the_start)
{
    make_files((const char *[]){"line_00001_20200103000000.pcap", "line_00002_20200101000000.pcap",
                                "line_100000_20200102000000.pcap", NULL});

    g_autoptr(sicp_writer) writer =
        open_writer((sicp_writer_options){SERIAL, .rotate_size = 1000, .keep_total = 2});
    ck_assert(sicp_writer_finish(writer, NULL));

    g_auto(GStrv) files = rotated_files();
    ck_assert_uint_eq(g_strv_length(files), 2);
    ck_assert_str_eq(files[0], "line_00001_20200103000000.pcap");
    ck_assert_int_eq(size_of(files[1]), 24);
}
END_TEST

START_TEST(a_total_limit_keeps_this_run_even_if_the_clock_has_gone_back)
{
    make_files((const char *[]){"line_00001_29990101000000.pcap", NULL});

    g_autoptr(sicp_writer) writer =
        open_writer((sicp_writer_options){SERIAL, .rotate_size = 1000, .keep_total = 2});
    for (int i = 0; i < 30; i++)
        add_bytes(writer, i, 0x01, 100);
    ck_assert(sicp_writer_finish(writer, NULL));

    g_auto(GStrv) files = rotated_files();
    ck_assert_uint_eq(g_strv_length(files), 2);
    assert_contains(files[0], "_00004_");
    assert_contains(files[1], "_00005_");
}
END_TEST

START_TEST(a_total_limit_spares_every_other_name)
{
    static const char *const others[] = {"line.pcap",
                                         "line_0001_20200101000000.pcap",
                                         "line_00001_2020010100000.pcap",
                                         "line_00001_202001010000000.pcap",
                                         "line_00001_20200101000000.pcapng",
                                         "line_00001_20200101000000.pcap.gz",
                                         "line_00001_20200101000000 copy.pcap",
                                         "line2_00001_20200101000000.pcap",
                                         "line_2_00001_20200101000000.pcap",
                                         "old-line_00001_20200101000000.pcap",
                                         NULL};

    make_files(others);
    ck_assert_int_eq(symlink("line.pcap", "line_00002_20200101000000.pcap"), 0);

    g_autoptr(sicp_writer) writer =
        open_writer((sicp_writer_options){SERIAL, .rotate_size = 1000, .keep_total = 1});
    ck_assert(sicp_writer_finish(writer, NULL));
    for (const char *const *name = others; *name; name++)
        ck_assert_msg(g_file_test(*name, G_FILE_TEST_EXISTS), "%s was deleted", *name);
    ck_assert(g_file_test("line_00002_20200101000000.pcap", G_FILE_TEST_IS_SYMLINK));
}
END_TEST

START_TEST(a_full_disk_leaves_whole_records)
{
    g_autoptr(sicp_writer) writer = open_writer((sicp_writer_options){SERIAL});
    struct rlimit before;

    /* Check keeps its own notes in a file, so nothing may be asserted under the limit. */
    getrlimit(RLIMIT_FSIZE, &before);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){24 + 2 * 45 + 20, before.rlim_max});
    for (int i = 0; i < 10; i++)
        add_bytes(writer, i, (uint8_t)i, 1);
    sicp_flag_wait(sicp_writer_failure_fd(writer), -1);
    setrlimit(RLIMIT_FSIZE, &before);

    assert_fails(writer, "make room");
    assert_capture("line.pcap", "controller 00\ncontroller 01\n");
}
END_TEST

static int open_fifo(void)
{
    ck_assert_int_eq(mkfifo("line.pcap", 0600), 0);
    return open("line.pcap", O_RDONLY | O_NONBLOCK);
}

START_TEST(a_closed_pipe_is_noticed_on_an_idle_line)
{
    int reader = open_fifo();
    g_autoptr(sicp_writer) writer = open_writer((sicp_writer_options){SERIAL});

    sicp_flag_wait(reader, -1);
    close(reader);
    ck_assert(sicp_flag_wait(sicp_writer_failure_fd(writer), -1));
    assert_fails(writer, "closed the pipe");
}
END_TEST

START_TEST(a_stalled_reader_holds_up_neither_the_caller_nor_the_end)
{
    int reader = open_fifo();
    g_autoptr(sicp_writer) writer = open_writer((sicp_writer_options){SERIAL, .queue_limit = 4 << 20});

    for (int i = 0; i < 1000; i++)
        add_bytes(writer, i, 0x01, 10000);
    ck_assert_uint_gt(sicp_writer_get_counts(writer).dropped, 0);
    assert_fails(writer, "has stalled");
    close(reader);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = test_suite_new("writer", &tests);

    use_scratch_folder(tests);
    add_table_test(tests, a_packet_of_any_link_type_reads_back_to_the_nanosecond, link_types);
    tcase_add_test(tests, a_file_is_replaced_only_when_asked);
    tcase_add_test(tests, each_rotated_file_begins_with_the_settings_and_the_wires_then_heard);
    tcase_add_test(tests, rotation_waits_for_a_pause_but_not_for_ever);
    tcase_add_loop_test(tests, rotation_does_not_part_a_request_from_its_reply, 0, 4);
    tcase_add_test(tests, no_file_passes_the_size_and_only_the_newest_of_this_run_are_kept);
    tcase_add_test(tests, a_total_limit_deletes_the_oldest_files_of_earlier_runs_at_the_start);
    tcase_add_test(tests, a_total_limit_keeps_this_run_even_if_the_clock_has_gone_back);
    tcase_add_test(tests, a_total_limit_spares_every_other_name);
    tcase_add_test(tests, a_full_disk_leaves_whole_records);
    tcase_add_test(tests, a_closed_pipe_is_noticed_on_an_idle_line);
    tcase_add_test(tests, a_stalled_reader_holds_up_neither_the_caller_nor_the_end);
    return suite;
}
