/* Site files, as people and spreadsheets write them. */
#include "active/probe/site.h"
#include "common/judge/options.h"
#include "tests/support/suite.h"

static void describe(GString *text, const probe_address *address)
{
    const probe_target *target = &address->target;
    g_autofree char *end = target->has_port ? active_end_text(&target->end) : g_strdup(target->end.name);

    g_string_append_printf(text, "%s%s", text->len ? "; " : "", end);
    if (target->baud)
        g_string_append_printf(text, "@%u", target->baud);
    for (unsigned i = 0; i < (address->ids ? address->ids->len : 1); i++) {
        int id = address->ids ? active_ids_at(address->ids, i) : -1;
        const sicp_detection detection = sicp_options_detection(address->options, target->end.name, id);
        sicp_dialect_set named =
            detection.candidates & sicp_framings_dialects(address->options->catalog, detection.named);
        const char *name = probe_address_name(address, id);
        g_string_append_printf(text, " %d:%s", id, name ? name : "");
        if (named)
            g_string_append_printf(text, "/%s", sicp_catalog_first(address->options->catalog, named)->name);
    }
}

/* Each address with its rate and displays, or else the error. Free it. */
static char *read_site(const void *bytes, size_t length)
{
    g_autoptr(sicp_options) options = sicp_options_new();
    g_autoptr(probe_site) site = probe_site_new(options, NULL, NULL);
    g_autoptr(GError) error = NULL;

    if (!probe_site_add_file(site, bytes, length, &error))
        return g_strdup(error->message);

    GString *text = g_string_new(NULL);
    for (unsigned i = 0; i < site->addresses->len; i++)
        describe(text, site->addresses->pdata[i]);
    return g_string_free(text, FALSE);
}

#define SITE "192.0.2.11 1:Café, left; /dev/ttyUSB0@19200 1:Wall/philips 2:Wall/philips 4:Wall/philips"

static const char *const spellings[] = {
    "name,address,ids,dialect,baud\n\"Café, "
    "left\",192.0.2.11,1,,\nWall,/dev/ttyUSB0,\"1-2,4\",philips,19200\n",
    "\uFEFFName;Address;IDs;Dialect;Baud\r\nCafé, "
    "left;192.0.2.11;1\r\nWall;/dev/ttyUSB0;1-2,4;PHILIPS;19.200",
    "NAME\tADDRESS\tIDS\tDIALECT\tBAUD\rCafé, left\t192.0.2.11\t1.0\r\rWall\t/dev/ttyUSB0\t'1 – 2; "
    "4\tphilips\t19,200.00\r",
    "sep=;\nSite survey, floor 2;;\nAddress;1 Example Street\n;;\n;Baud rate;Room;Monitor ID;IP "
    "address;Dialect;Name\n"
    ";;A; 1 ; 192.0.2.11\u00A0;;\"Café,\nleft\"\n;;;\n;19 "
    "200;B;1-2;/dev/ttyUSB0;Philips;Wall\n;;B;4;/dev/ttyUSB0;philips;Wall\n",
    "name,address,ids,dialect,baud\n# ground floor\n\"Caf\xE9, "
    "left\",192.0.2.11,1\nname,address,ids,dialect,baud\n"
    "Wall,/dev/ttyUSB0,1 2 4,philips,19200,,\n",
};

START_TEST(every_spelling_gives_the_same_site)
{
    g_autofree char *site = read_site(spellings[_i], strlen(spellings[_i]));

    ck_assert_str_eq(site, SITE);
}
END_TEST

START_TEST(unicode_text_from_a_spreadsheet_is_read)
{
    gsize length = 0;
    g_autofree char *bytes = g_convert(spellings[1], -1, "UTF-16LE", "UTF-8", NULL, &length, NULL);
    g_autofree char *site = read_site(bytes, length);

    ck_assert_str_eq(site, SITE);
}
END_TEST

static const struct {
    const char *text;
    const char *result;
} files[] = {
    {"address\nlobby.example\n[2001:db8::2]:4001\n", "lobby.example -1:; [2001:db8::2]:4001 -1:"},
    {"address,port,name\n192.0.2.1,4001,A\n192.0.2.1,4002,B\n", "192.0.2.1:4001 -1:A; 192.0.2.1:4002 -1:B"},
    {"", "no column is headed \"address\""},
    {"Lobby,192.0.2.11,1\n", "no column is headed \"address\""},
    {"name,address\n,\n", "lists no display"},
    {"Title\n\nname,address\nLobby,\n", "row 4: it has no address"},
    {"name,address\n\"a\nb\",192.0.2.1\nc,192.0.2.0/24\n", "row 3: \"192.0.2.0/24\" is a range of addresses"},
    {"address,ids\n192.0.2.1,9-Jan\n", "row 2: \"9-Jan\" is not a list of monitor IDs"},
    {"address,ids\n192.0.2.1,2026-01-09\n", "made a date"},
    {"address,ids\n192.0.2.1,1,3\n", "row 2: \"3\" is under no heading"},
    {"address,ids,dialect\n192.0.2.1,0,nsd\n", "row 2: no single display has ID 0"},
    {"address,ids,dialect,name\n192.0.2.1,\"1000,256,7,256\",lg,A\n", "192.0.2.1 7:A/lg 256:A/lg 1000:A/lg"},
    {"address,ids,dialect\n192.0.2.1,256,nsd\n", "row 2: no single display has ID 256"},
    {"address,ids\n192.0.2.1,1001\n", "row 2: no single display has ID 1001"},
    {"address,dialect\n192.0.2.1,nds\n", "row 2: there is no dialect \"nds\""},
    {"address,baud\n/dev/ttyUSB0,9601\n", "row 2: \"9601\" is not a baud rate"},
    {"address,ids,baud\n/dev/ttyUSB0,1,9600\n/dev/ttyUSB0,2,19200\n",
     "row 3: an earlier row gives this port another"},
    {"address,ids\n192.0.2.1,1-3\n192.0.2.1,3\n", "row 3: row 2 has the same address and ID 3"},
    {"address\n192.0.2.1\n192.0.2.1\n", "row 3: row 2 has the same address; give each row its ids"},
    {"address,host\n192.0.2.1,a\n", "row 1: the columns \"address\" and \"host\" mean the same"},
    {"name,address\n\"Lobby,192.0.2.1\nBar,192.0.2.2\n",
     "row 2: a quotation mark is opened and never closed"},
};

START_TEST(a_fault_names_its_row_and_its_cure)
{
    g_autofree char *result = read_site(files[_i].text, strlen(files[_i].text));

    assert_contains(result, files[_i].result);
}
END_TEST

START_TEST(a_workbook_must_be_saved_as_csv)
{
    static const char start[] = "PK\3\4\x14\0\6\0\x08\0\0\0!\0\xB5";
    g_autofree char *result = read_site(start, sizeof start);

    assert_contains(result, "save the spreadsheet as CSV");
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = test_suite_new("site", &tests);

    add_table_test(tests, every_spelling_gives_the_same_site, spellings);
    tcase_add_test(tests, unicode_text_from_a_spreadsheet_is_read);
    add_table_test(tests, a_fault_names_its_row_and_its_cure, files);
    tcase_add_test(tests, a_workbook_must_be_saved_as_csv);
    return suite;
}
