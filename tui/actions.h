/* What the keys do. Only the key table calls these. */
#ifndef SICP_TUI_ACTIONS_H
#define SICP_TUI_ACTIONS_H

#include "tui/view.h"

/* The argument is a direction, 1 or -1, or for sicp_act_show() a screen. Most have no use for it. */
typedef void sicp_key_action(sicp_view *view, int argument);

sicp_key_action sicp_act_show, sicp_act_next_tab, sicp_act_back, sicp_act_help;
sicp_key_action sicp_act_open_detail, sicp_act_open_exchanges, sicp_act_open_change, sicp_act_open_settings,
    sicp_act_open_dialects, sicp_act_choose_dialect;
sicp_key_action sicp_act_move, sicp_act_page, sicp_act_jump, sicp_act_next_exchange, sicp_act_next_problem;
sicp_key_action sicp_act_only_problems, sicp_act_hide_routine, sicp_act_only_display, sicp_act_only_command;
sicp_key_action sicp_act_pause, sicp_act_switch_time, sicp_act_repaint, sicp_act_suspend;

/* These open a prompt, which then takes every key. The last does so only if there is something to lose. */
sicp_key_action sicp_act_search, sicp_act_save, sicp_act_quit;
void sicp_prompt_press(sicp_view *view, uint32_t key);

#endif
