/* What the keys do to the view. */
#include "tests/tui/frames.h"

#define ESC "\x1B"
#define ROW_0 "1 Get power state = On\n"
#define ROW_1 "2 Set power state: On = NAV [refused]\n"
#define ROW_2 "1 Get power state = On\n"
#define ROW_3 "3 Get power state = no reply [no-reply]\n"
#define ROW_4 "2 Set power state: On = ACK\n"

static rig *five_rows(void)
{
    rig *r = rig_new(8);

    rig_exchange(r, GET_POWER("01"), POWER_ON("01"));
    rig_exchange(r, SET_POWER_ON("02"), NAV("02"));
    rig_exchange(r, GET_POWER("01"), POWER_ON("01"));
    rig_exchange(r, GET_POWER("03"), NULL);
    rig_exchange(r, SET_POWER_ON("02"), ACK("02"));
    rig_wait(r, 6000);
    return r;
}

static const struct {
    const char *keys;
    const char *list;
} filters[] = {
    {"p", ROW_1 ROW_3},
    {"pp", ROW_0 ROW_1 ROW_2 ROW_3 ROW_4},
    {"d", ROW_1 ROW_4},
    {"dp", ROW_1},
    {"gc", ROW_0 ROW_2 ROW_3},
    {"r", ROW_0 ROW_1 ROW_3 ROW_4},
    {"/nav", ROW_1},
    {"/NO-REPLY\n", ROW_3},
    {"/check its monitor\n", ROW_3},
    {"/display 2\n", ROW_1 ROW_4},
    {"/01 19 02\n", ROW_0 ROW_2},
    {"/navx\x7F\n", ROW_1},
    {"/q", ROW_1},
    {"/nav" ESC, ROW_0 ROW_1 ROW_2 ROW_3 ROW_4},
    {"dp/set\n" ESC, ROW_0 ROW_1 ROW_2 ROW_3 ROW_4},
    {"p2\n", ROW_0 ROW_2},
    {"3\n", ROW_1 ROW_3},
    {"3j\n", ROW_3},
    {"3G\n", ROW_1},
};

START_TEST(filters_show_only_their_rows)
{
    g_autoptr(rig) r = five_rows();

    rig_type(r, filters[_i].keys);
    assert_list(r, filters[_i].list);
    ck_assert(!r->view->wants_quit);
}
END_TEST

static const struct {
    const char *keys;
    uint64_t cursor;
    sicp_screen screen;
} moves[] = {
    {"", 4, SICP_SCREEN_EXCHANGES},
    {"kk", 2, SICP_SCREEN_EXCHANGES},
    {"gk", 0, SICP_SCREEN_EXCHANGES},
    {"gn", 1, SICP_SCREEN_EXCHANGES},
    {"gnn", 3, SICP_SCREEN_EXCHANGES},
    {"gnnn", 1, SICP_SCREEN_EXCHANGES},
    {"N", 3, SICP_SCREEN_EXCHANGES},
    {"kkpp", 2, SICP_SCREEN_EXCHANGES},
    {"g\nn", 1, SICP_SCREEN_DETAIL},
    {"g\njj?" ESC, 0, SICP_SCREEN_DETAIL},
    {"k\n" ESC, 3, SICP_SCREEN_EXCHANGES},
    {"2\n" ESC, 0, SICP_SCREEN_DISPLAYS},
    {"3\n\n" ESC ESC, 1, SICP_SCREEN_FINDINGS},
    {"\t\t", 4, SICP_SCREEN_FINDINGS},
    {"2o" ESC, 4, SICP_SCREEN_DISPLAYS},
};

START_TEST(keys_move_between_rows_and_screens)
{
    g_autoptr(rig) r = five_rows();

    rig_type(r, moves[_i].keys);
    ck_assert_int_eq(r->view->screen, moves[_i].screen);
    if (r->view->screen == SICP_SCREEN_EXCHANGES || r->view->screen == SICP_SCREEN_DETAIL)
        ck_assert_uint_eq(r->view->cursor, moves[_i].cursor);
}
END_TEST

START_TEST(the_list_follows_until_the_user_scrolls_and_again_after_end)
{
    g_autoptr(rig) r = five_rows();

    rig_exchange(r, GET_POWER("01"), POWER_ON("01"));
    ck_assert_uint_eq(r->view->cursor, 5);
    rig_type(r, "k");
    rig_exchange(r, GET_POWER("01"), POWER_ON("01"));
    ck_assert_uint_eq(r->view->cursor, 4);
    rig_type(r, "G");
    rig_exchange(r, GET_POWER("01"), POWER_ON("01"));
    ck_assert_uint_eq(r->view->cursor, 7);
}
END_TEST

START_TEST(a_pause_holds_the_list_while_the_totals_go_on)
{
    g_autoptr(rig) r = five_rows();

    rig_type(r, " ");
    rig_exchange(r, GET_POWER("01"), POWER_ON("01"));
    assert_list(r, ROW_0 ROW_1 ROW_2 ROW_3 ROW_4);
    ck_assert_int_eq(r->model->tally.exchanges, 6);
    rig_type(r, " ");
    ck_assert_uint_eq(r->view->cursor, 5);
}
END_TEST

START_TEST(hiding_polling_still_shows_changes_trouble_and_recovery)
{
    g_autoptr(rig) r = rig_new(20);
    const char *const replies[] = {POWER_ON("01"), POWER_ON("01"),  POWER_OFF("01"), POWER_OFF("01"),
                                   NAV("01"),      POWER_OFF("01"), POWER_OFF("01")};

    rig_type(r, "2");
    for (size_t i = 0; i < G_N_ELEMENTS(replies); i++)
        rig_exchange(r, GET_POWER("01"), replies[i]);
    rig_type(r, "oj\n1r");
    rig_send(r, GET_POWER("01"));
    assert_list(r, "1 Get power state = On\n1 Get power state = Sleep\n1 Get power state = NAV [refused]\n"
                   "1 Get power state = Sleep\n");
    rig_wait(r, 600);
    ck_assert_str_eq(sicp_row_result(sicp_view_row(r->view)), "late, waiting");
}
END_TEST

START_TEST(a_search_finds_a_row_that_changes_to_match)
{
    g_autoptr(rig) r = rig_new(8);

    rig_type(r, "/no reply\n");
    rig_send(r, GET_POWER("01"));
    assert_list(r, "");
    rig_wait(r, 6000);
    assert_list(r, "1 Get power state = no reply [no-reply]\n");
}
END_TEST

START_TEST(the_detail_of_a_dropped_row_closes_and_says_why)
{
    g_autoptr(rig) r = five_rows();

    rig_type(r, "g\n");
    for (int i = 0; i < 4; i++)
        rig_exchange(r, GET_POWER("01"), POWER_ON("01"));
    ck_assert_int_eq(r->view->screen, SICP_SCREEN_EXCHANGES);
    ck_assert_uint_eq(r->view->cursor, 1);
    assert_contains(r->view->message, "--history");
}
END_TEST

START_TEST(saving_takes_the_typed_name_or_the_suggested_one)
{
    g_autoptr(rig) r = five_rows();

    rig_type(r, "sa" ESC);
    ck_assert_ptr_null(r->view->path_to_save);
    rig_type(r, "s\n");
    ck_assert(g_pattern_match_simple("sicp-*.pcap", r->view->path_to_save));
    rig_type(r, "sone two\x17\x01q.pcap\n");
    ck_assert_str_eq(r->view->path_to_save, "one q.pcap");
}
END_TEST

START_TEST(a_live_view_refuses_to_suspend)
{
    g_autoptr(rig) r = five_rows();

    r->view->status.advice = "Listening.";
    rig_type(r, "\x1A");
    ck_assert(!r->view->wants_suspend);
    rig_finish(r);
    rig_type(r, "\x1A");
    ck_assert(r->view->wants_suspend);
}
END_TEST

START_TEST(no_key_has_two_meanings_on_one_screen)
{
    g_autoptr(GHashTable) screens_by_key = g_hash_table_new(NULL, NULL);

    for (const sicp_key_group *group = sicp_key_groups; group->title; group++) {
        for (const sicp_binding *binding = group->bindings; binding->keys[0]; binding++) {
            for (const uint32_t *key = binding->keys; *key; key++) {
                unsigned taken =
                    GPOINTER_TO_UINT(g_hash_table_lookup(screens_by_key, GUINT_TO_POINTER(*key)));

                ck_assert_msg(!(taken & binding->screens), "key %X is bound twice", *key);
                g_hash_table_insert(screens_by_key, GUINT_TO_POINTER(*key),
                                    GUINT_TO_POINTER(taken | binding->screens));
            }
        }
    }
}
END_TEST

START_TEST(the_manual_lists_every_key)
{
    g_autofree char *manual = NULL;

    ck_assert(g_file_get_contents("docs/view.md", &manual, NULL, NULL));
    for (const sicp_key_group *group = sicp_key_groups; group->title; group++) {
        for (const sicp_binding *binding = group->bindings; binding->keys[0]; binding++) {
            g_autofree char *line =
                binding->help ? g_strdup_printf("| `%s` | %s |", binding->label, binding->help) : NULL;

            ck_assert_msg(!line || strstr(manual, line), "docs/view.md lacks: %s", line);
        }
    }
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = test_suite_new("view keys", &tests);

    add_table_test(tests, filters_show_only_their_rows, filters);
    add_table_test(tests, keys_move_between_rows_and_screens, moves);
    tcase_add_test(tests, the_list_follows_until_the_user_scrolls_and_again_after_end);
    tcase_add_test(tests, a_pause_holds_the_list_while_the_totals_go_on);
    tcase_add_test(tests, hiding_polling_still_shows_changes_trouble_and_recovery);
    tcase_add_test(tests, a_search_finds_a_row_that_changes_to_match);
    tcase_add_test(tests, the_detail_of_a_dropped_row_closes_and_says_why);
    tcase_add_test(tests, saving_takes_the_typed_name_or_the_suggested_one);
    tcase_add_test(tests, a_live_view_refuses_to_suspend);
    tcase_add_test(tests, no_key_has_two_meanings_on_one_screen);
    tcase_add_test(tests, the_manual_lists_every_key);
    return suite;
}
