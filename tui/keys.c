#include "tui/keys.h"

#include "tui/actions.h"

#define LIST SICP_ON(SICP_SCREEN_EXCHANGES)
#define DISPLAYS SICP_ON(SICP_SCREEN_DISPLAYS)
#define FINDINGS SICP_ON(SICP_SCREEN_FINDINGS)
#define CHANGES SICP_ON(SICP_SCREEN_CHANGES)
#define SETTINGS SICP_ON(SICP_SCREEN_SETTINGS)
#define DETAIL SICP_ON(SICP_SCREEN_DETAIL)
#define DIALECT SICP_ON(SICP_SCREEN_DIALECT)
#define HELP SICP_ON(SICP_SCREEN_HELP)
#define TABS (LIST | DISPLAYS | FINDINGS | CHANGES)
#define ALL (TABS | DETAIL | SETTINGS | DIALECT | HELP)

/* clang-format off */
static const sicp_binding looking[] = {
    {{SICP_KEY_ENTER},  LIST,     0, sicp_act_open_detail, "Enter", "Show the selected exchange in detail", "detail"},
    {{SICP_KEY_ENTER},  DISPLAYS | FINDINGS, 0, sicp_act_open_exchanges, "Enter", "On a display or a finding: show its exchanges", "exchanges"},
    {{SICP_KEY_ENTER},  CHANGES,  0, sicp_act_open_change, "Enter", "On a change: show the exchange behind it", "exchange"},
    {{SICP_KEY_ENTER},  DIALECT,  0, sicp_act_choose_dialect, "Enter", NULL, "choose"},
    {{SICP_KEY_ESCAPE, SICP_KEY_BACKSPACE}, ALL, 0, sicp_act_back, "Esc", "Go back; in the list, clear every filter", "back", ALL & ~LIST},
    {{'v', SICP_KEY_RIGHT}, DISPLAYS, 0, sicp_act_open_settings, "v", "On a display: view all its settings; also Right", "settings"},
    {{'o'},             DISPLAYS, 0, sicp_act_open_dialects, "o", "On a display: override its dialect", "override dialect"},
    {{'1'},             ALL,      SICP_SCREEN_EXCHANGES, sicp_act_show, "1 2 3 4", "Exchanges, displays, findings, changes"},
    {{'2'},             ALL,      SICP_SCREEN_DISPLAYS, sicp_act_show},
    {{'3'},             ALL,      SICP_SCREEN_FINDINGS, sicp_act_show},
    {{'4'},             ALL,      SICP_SCREEN_CHANGES, sicp_act_show},
    {{'\t'},            TABS,     1, sicp_act_next_tab, "Tab", "The next of those four", "next screen", DISPLAYS | FINDINGS | CHANGES},
    {{SICP_KEY_BACK_TAB}, TABS,   -1, sicp_act_next_tab},
    {{0}},
};

static const sicp_binding moving[] = {
    {{SICP_KEY_UP, 'k'},    ALL,    -1, sicp_act_move, "Up/Down", "Move by a row or a field; also k and j", "select", DETAIL | SETTINGS | DIALECT},
    {{SICP_KEY_DOWN, 'j'},  ALL,    1, sicp_act_move},
    {{SICP_KEY_PAGE_UP},    ALL,    -1, sicp_act_page, "PgUp/PgDn", "Move by a page", "scroll", HELP},
    {{SICP_KEY_PAGE_DOWN},  ALL,    1, sicp_act_page},
    {{SICP_KEY_HOME, 'g'},  ALL,    -1, sicp_act_jump, "Home", "Go to the top; also g"},
    {{SICP_KEY_END, 'G'},   ALL,    1, sicp_act_jump, "End", "Go to the end, and follow the newest row; also G"},
    {{SICP_KEY_LEFT},       DETAIL, -1, sicp_act_next_exchange, "Left/Right", "In detail: the previous or next exchange", "exchange"},
    {{SICP_KEY_RIGHT},      DETAIL, 1, sicp_act_next_exchange},
    {{'n'},          LIST | DETAIL, 1, sicp_act_next_problem, "n", "Go to the next problem", "next problem"},
    {{'N'},          LIST | DETAIL, -1, sicp_act_next_problem, "N", "Go to the previous problem"},
    {{0}},
};

static const sicp_binding narrowing[] = {
    {{'p'}, LIST, 0, sicp_act_only_problems, "p", "Only problems: errors, warnings and overdue requests", "problems only"},
    {{'/'}, TABS, 0, sicp_act_search, "/", "Search for text, or for hex such as 01 18 02", "search", LIST},
    {{'r'}, LIST, 0, sicp_act_hide_routine, "r", "Hide routine polling: Gets whose answer has not changed", "hide polling"},
    {{'d'}, LIST, 0, sicp_act_only_display, "d", "Only the selected row's display", "this display"},
    {{'c'}, LIST, 0, sicp_act_only_command, "c", "Only the selected row's command", "this command"},
    {{0}},
};

static const sicp_binding capture[] = {
    {{' '}, LIST,          0, sicp_act_pause, "Space", "Pause the list; capture and recording go on", "pause"},
    {{'t'}, TABS | DETAIL | SETTINGS, 0, sicp_act_switch_time, "t", "Time of day, or seconds since the first row", "time", LIST},
    {{'s'}, TABS | DETAIL, 0, sicp_act_save, "s", "Save everything that is held as a capture", "save", TABS},
    {{0}},
};

static const sicp_binding program[] = {
    {{'?', 'h', SICP_KEY_F1},   ALL, 0, sicp_act_help, "?", "This help; also h and F1", "help", ALL & ~HELP},
    {{SICP_CONTROL('L')},       ALL, 0, sicp_act_repaint, "Ctrl-L", "Draw the screen again"},
    {{SICP_CONTROL('Z')},       ALL, 0, sicp_act_suspend, "Ctrl-Z", "Suspend, unless that would spoil a live capture"},
    {{'q', SICP_CONTROL('C')},  ALL, 0, sicp_act_quit, "q", "Quit; also Ctrl-C", "quit"},
    {{0}},
};

const sicp_key_group sicp_key_groups[] = {
    {"Screens", looking},
    {"Moving", moving},
    {"Filters (they combine; press a key again to undo it)", narrowing},
    {"Capture", capture},
    {"Program", program},
    {0},
};
/* clang-format on */

static const sicp_binding *find_binding(sicp_screen screen, uint32_t key)
{
    for (const sicp_key_group *group = sicp_key_groups; group->title; group++) {
        for (const sicp_binding *binding = group->bindings; binding->keys[0]; binding++) {
            for (const uint32_t *each = binding->keys; *each; each++) {
                if (*each == key && binding->screens & SICP_ON(screen))
                    return binding;
            }
        }
    }
    return NULL;
}

void sicp_view_press(sicp_view *view, uint32_t key)
{
    const sicp_binding *binding = find_binding(view->screen, key);

    g_clear_pointer(&view->message, g_free);
    if (view->prompt)
        sicp_prompt_press(view, key);
    else if (binding)
        binding->act(view, binding->argument);
    sicp_view_settle(view);
}
