#include "tests/tap/support.h"

#include <ftw.h>
#include <stdio.h>
#include <unistd.h>

static void enter_scratch_folder(void)
{
    g_autofree char *folder = g_dir_make_tmp("sicp-tap-XXXXXX", NULL);

    ck_assert_int_eq(chdir(folder), 0);
}

static int remove_entry(const char *path, const struct stat *status G_GNUC_UNUSED, int type G_GNUC_UNUSED,
                        struct FTW *place G_GNUC_UNUSED)
{
    return remove(path);
}

static void remove_scratch_folder(void)
{
    g_autofree char *folder = g_get_current_dir();

    assert_contains(folder, "/sicp-tap-");
    ck_assert_int_eq(chdir("/"), 0);
    nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

void use_scratch_folder(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch_folder, remove_scratch_folder);
}

void describe_record(GString *text, const sicp_record *record)
{
    sicp_serial_record serial = {.data = record->data, .length = record->length};

    if (sicp_packet_read_serial(record, &serial))
        g_string_append_printf(text, "%s ", sicp_wire_name(serial.wire));
    for (size_t i = 0; i < serial.length; i++)
        g_string_append_printf(text, serial.type == SICP_SERIAL_EVENT ? "%c" : "%02X", serial.data[i]);
    g_string_append_c(text, '\n');
}

char *describe_capture(const char *path)
{
    g_autoptr(sicp_source) source =
        sicp_source_open((const char *[]){path, NULL}, &(sicp_source_options){0}, NULL);
    GString *text = g_string_new(NULL);
    sicp_source_status status;
    sicp_record record;

    ck_assert_msg(source, "%s should open", path);
    while ((status = source->next(source, &record, NULL)) == SICP_SOURCE_RECORD)
        describe_record(text, &record);
    ck_assert_int_eq(status, SICP_SOURCE_END);
    ck_assert(!source->info(source, 0)->is_incomplete);
    return g_string_free(text, FALSE);
}
