#include "tui/keys.h"

#include "tui/actions.h"

#define LIST SICP_ON(SICP_SCREEN_EXCHANGES)
#define DISPLAYS SICP_ON(SICP_SCREEN_DISPLAYS)
#define FINDINGS SICP_ON(SICP_SCREEN_FINDINGS)
#define DETAIL SICP_ON(SICP_SCREEN_DETAIL)
#define DIALECT SICP_ON(SICP_SCREEN_DIALECT)
#define HELP SICP_ON(SICP_SCREEN_HELP)
#define TABS (LIST | DISPLAYS | FINDINGS)
#define ALL (TABS | DETAIL | DIALECT | HELP)

/* clang-format off */
static const sicp_binding looking[] = {
    {{SICP_KEY_ENTER},  LIST,     sicp_act_open_detail, 0, "Enter", "Show the selected exchange in detail", "detail"},
    {{SICP_KEY_ENTER},  DISPLAYS | FINDINGS, sicp_act_open_exchanges, 0, "Enter", "On a display or a finding: show its exchanges", "exchanges"},
    {{SICP_KEY_ENTER},  DIALECT,  sicp_act_choose_dialect, 0, "Enter", NULL, "choose"},
    {{SICP_KEY_ESCAPE, SICP_KEY_BACKSPACE}, ALL, sicp_act_back, 0, "Esc", "Go back; in the list, clear every filter", "back", ALL & ~LIST},
    {{'o'},             DISPLAYS, sicp_act_open_dialects, 0, "o", "On a display: override its dialect", "override dialect"},
    {{'1'},             ALL,      sicp_act_show, SICP_SCREEN_EXCHANGES, "1 2 3", "Exchanges, displays, findings"},
    {{'2'},             ALL,      sicp_act_show, SICP_SCREEN_DISPLAYS},
    {{'3'},             ALL,      sicp_act_show, SICP_SCREEN_FINDINGS},
    {{'\t'},            TABS,     sicp_act_next_tab, 1, "Tab", "The next of those three", "next screen", DISPLAYS | FINDINGS},
    {{SICP_KEY_BACK_TAB}, TABS,   sicp_act_next_tab, -1},
    {{0}},
};

static const sicp_binding moving[] = {
    {{SICP_KEY_UP, 'k'},    ALL,    sicp_act_move, -1, "Up/Down", "Move by a row or a field; also k and j", "select", DETAIL | DIALECT},
    {{SICP_KEY_DOWN, 'j'},  ALL,    sicp_act_move, 1},
    {{SICP_KEY_PAGE_UP},    ALL,    sicp_act_page, -1, "PgUp/PgDn", "Move by a page", "scroll", HELP},
    {{SICP_KEY_PAGE_DOWN},  ALL,    sicp_act_page, 1},
    {{SICP_KEY_HOME, 'g'},  ALL,    sicp_act_jump, -1, "Home", "Go to the top; also g"},
    {{SICP_KEY_END, 'G'},   ALL,    sicp_act_jump, 1, "End", "Go to the end, and follow the newest row; also G"},
    {{SICP_KEY_LEFT},       DETAIL, sicp_act_next_exchange, -1, "Left/Right", "In detail: the previous or next exchange", "exchange"},
    {{SICP_KEY_RIGHT},      DETAIL, sicp_act_next_exchange, 1},
    {{'n'},          LIST | DETAIL, sicp_act_next_problem, 1, "n", "Go to the next problem", "next problem"},
    {{'N'},          LIST | DETAIL, sicp_act_next_problem, -1, "N", "Go to the previous problem"},
    {{0}},
};

static const sicp_binding narrowing[] = {
    {{'p'}, LIST, sicp_act_only_problems, 0, "p", "Only problems: errors, warnings and overdue requests", "problems only"},
    {{'/'}, TABS, sicp_act_search,        0, "/", "Search for text, or for hex such as 01 18 02", "search", LIST},
    {{'r'}, LIST, sicp_act_hide_routine,  0, "r", "Hide routine polling: Gets whose answer has not changed", "hide polling"},
    {{'d'}, LIST, sicp_act_only_display,  0, "d", "Only the selected row's display", "this display"},
    {{'c'}, LIST, sicp_act_only_command,  0, "c", "Only the selected row's command", "this command"},
    {{0}},
};

static const sicp_binding capture[] = {
    {{' '}, LIST,          sicp_act_pause,       0, "Space", "Pause the list; capture and recording go on", "pause"},
    {{'t'}, TABS | DETAIL, sicp_act_switch_time, 0, "t", "Time of day, or seconds since the first row", "time", LIST},
    {{'s'}, TABS | DETAIL, sicp_act_save,        0, "s", "Save everything that is held as a capture", "save", TABS},
    {{0}},
};

static const sicp_binding program[] = {
    {{'?', 'h', SICP_KEY_F1},   ALL, sicp_act_help,    0, "?", "This help; also h and F1", "help", ALL & ~HELP},
    {{SICP_CONTROL('L')},       ALL, sicp_act_repaint, 0, "Ctrl-L", "Draw the screen again"},
    {{SICP_CONTROL('Z')},       ALL, sicp_act_suspend, 0, "Ctrl-Z", "Suspend, unless that would spoil a live capture"},
    {{'q', SICP_CONTROL('C')},  ALL, sicp_act_quit,    0, "q", "Quit; also Ctrl-C", "quit"},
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
