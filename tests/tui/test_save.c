/* What is saved reads back with the same results. */
#include "tests/tui/frames.h"
#include "tui/save.h"

#include <glib/gstdio.h>

static char *folder;

static void make_folder(void)
{
    folder = g_dir_make_tmp("sicp-save-XXXXXX", NULL);
}

static void remove_folder(void)
{
    g_autoptr(GDir) files = g_dir_open(folder, 0, NULL);

    for (const char *name; (name = g_dir_read_name(files));) {
        g_autofree char *path = g_build_filename(folder, name, NULL);

        g_remove(path);
    }
    g_rmdir(folder);
    g_free(folder);
}

static char *save(const rig *r, GError **error)
{
    g_autofree char *path = g_build_filename(folder, "saved.cap", NULL);
    sicp_save *saving = sicp_save_start(r->model, path, error);

    return saving ? sicp_save_finish(saving, error) : NULL;
}

static rig *read_saved(const char *name)
{
    g_autofree char *path = g_build_filename(folder, name, NULL);
    rig *r = rig_new(1000);

    rig_read(r, path);
    return r;
}

static void assert_reads_back(const rig *r)
{
    g_autofree char *written = save(r, NULL);
    g_autofree char *list = rig_list(r);

    ck_assert_ptr_nonnull(written);
    ck_assert_str_ne(list, "");

    g_autoptr(rig) again = read_saved("saved.cap");
    assert_list(again, list);
    for (uint64_t at = 0; at < again->model->rows.end; at++)
        ck_assert_int_eq(sicp_model_row(again->model, at)->latency,
                         sicp_model_row(r->model, r->model->rows.first + at)->latency);
}

static void add_from_log(rig *r, sicp_time time, const char *bytes, uint32_t length)
{
    rig_add(r, &(sicp_record){SICP_RECORD_BYTES, time, 1, (const uint8_t *)bytes, length,
                              .wire = SICP_WIRE_BOTH});
}

START_TEST(a_network_capture_reads_back_the_same)
{
    g_autoptr(rig) r = rig_new(1000);

    rig_read(r, "captures/commissioning.pcap");
    assert_reads_back(r);
}
END_TEST

static const sicp_time log_times[][2] = {
    {SICP_SECOND, 2 * SICP_SECOND},
    {-2500 * SICP_MILLISECOND, -1800 * SICP_MILLISECOND},
    {SICP_NO_TIME, SICP_NO_TIME},
};

START_TEST(a_log_reads_back_the_same_with_times_before_zero_or_none)
{
    g_autoptr(rig) r = rig_new(1000);

    add_from_log(r, log_times[_i][0], "\xA6\x01\x00\x00\x00\x03\x01\x19\xBC", 9);
    add_from_log(r, log_times[_i][1], "\x21\x01\x00\x00\x04\x01\x19\x02\x3E", 9);
    rig_finish(r);
    ck_assert_int_eq(r->model->tally.findings[SICP_SEVERITY_WARNING], log_times[_i][0] != SICP_NO_TIME);
    assert_reads_back(r);
}
END_TEST

START_TEST(a_tap_on_one_wire_blames_nobody_when_saved_after_its_start_was_dropped)
{
    g_autoptr(rig) r = rig_new(3);

    rig_send_event(r, SICP_WIRE_BOTH, "event=start wires=controller");
    for (int i = 0; i < 5000; i++)
        rig_exchange(r, i % 2 ? GET_POWER("01") : GET_POWER("02"), NULL);
    rig_finish(r);
    rig_type(r, "2o\n");
    assert_list(
        r, "1 Get power state = none seen\n2 Get power state = none seen\n1 Get power state = none seen\n");
    assert_reads_back(r);
}
END_TEST

START_TEST(each_link_type_gets_a_file)
{
    g_autoptr(rig) r = rig_new(1000);

    rig_exchange(r, GET_POWER("01"), POWER_ON("01"));
    rig_read(r, "captures/commissioning.pcap");

    g_autofree char *written = save(r, NULL);
    g_autoptr(rig) serial = read_saved("saved.cap");
    g_autoptr(rig) network = read_saved("saved-2.cap");
    assert_contains(written, "saved-2.cap");
    assert_list(serial, "1 Get power state = On\n");
    ck_assert_uint_eq(network->model->rows.end, r->model->rows.end - 1);
}
END_TEST

START_TEST(saving_never_replaces_a_file)
{
    g_autoptr(rig) r = rig_new(1000);
    g_autoptr(GError) error = NULL;

    rig_exchange(r, GET_POWER("01"), POWER_ON("01"));
    g_free(save(r, NULL));
    rig_exchange(r, GET_POWER("02"), POWER_ON("02"));
    ck_assert_ptr_null(save(r, &error));
    assert_contains(error->message, "exists");

    g_autoptr(rig) kept = read_saved("saved.cap");
    assert_list(kept, "1 Get power state = On\n");
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = test_suite_new("view saving", &tests);

    tcase_add_checked_fixture(tests, make_folder, remove_folder);
    add_table_test(tests, a_log_reads_back_the_same_with_times_before_zero_or_none, log_times);
    tcase_add_test(tests, a_network_capture_reads_back_the_same);
    tcase_add_test(tests, a_tap_on_one_wire_blames_nobody_when_saved_after_its_start_was_dropped);
    tcase_add_test(tests, each_link_type_gets_a_file);
    tcase_add_test(tests, saving_never_replaces_a_file);
    return suite;
}
