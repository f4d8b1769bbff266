#include "tui/actions.h"

#define ACTION(name) void sicp_act_##name(sicp_view *view, int argument G_GNUC_UNUSED)

ACTION(show)
{
    /* Coming from the list, the display to look at is the one whose row was selected. */
    if (argument == SICP_SCREEN_DISPLAYS && !view->unit && sicp_view_row(view) && !view->is_following)
        view->unit = sicp_view_row(view)->unit;
    view->screen = (sicp_screen)argument;
    view->opener = SICP_SCREEN_EXCHANGES;
}

ACTION(next_tab)
{
    sicp_act_show(view, ((int)view->screen + SICP_TABS + argument) % SICP_TABS);
}

ACTION(back)
{
    if (view->screen == SICP_SCREEN_EXCHANGES) {
        sicp_filter_reset(&view->filter);
        sicp_act_show(view, (int)view->opener);
    } else if (view->screen == SICP_SCREEN_HELP) {
        view->screen = view->under_help;
    } else {
        bool is_of_display = view->screen == SICP_SCREEN_DIALECT || view->screen == SICP_SCREEN_SETTINGS;

        view->screen = is_of_display ? SICP_SCREEN_DISPLAYS : SICP_SCREEN_EXCHANGES;
    }
}

ACTION(help)
{
    if (view->screen == SICP_SCREEN_HELP) {
        view->screen = view->under_help;
        return;
    }
    view->under_help = view->screen;
    view->screen = SICP_SCREEN_HELP;
    view->top_line[SICP_SCREEN_HELP] = 0;
}

ACTION(open_detail)
{
    if (!sicp_view_row(view))
        return;
    sicp_view_select(view, view->cursor);
    view->screen = SICP_SCREEN_DETAIL;
}

ACTION(open_exchanges)
{
    bool is_display = view->screen == SICP_SCREEN_DISPLAYS;

    if (is_display ? !view->unit : !sicp_view_group_total(view, view->group))
        return;
    sicp_filter_reset(&view->filter);
    view->filter.unit = is_display ? view->unit : NULL;
    view->filter.has_group = !is_display;
    view->filter.group = view->group;
    view->opener = view->screen;
    view->screen = SICP_SCREEN_EXCHANGES;
    view->anchor = 0;
    view->is_following = view->status.advice && !view->model->has_ended;
}

static bool concerns(const sicp_row *row, const sicp_change_row *change)
{
    return change->change.how == SICP_HOW_BROADCAST ? row->time == change->change.time
                                                    : row->unit == change->unit;
}

/* The row of the command, or of the Get whose report showed the change. */
ACTION(open_change)
{
    const sicp_model *model = view->model;
    uint64_t index = model->rows.end;

    if (!sicp_ring_count(&model->changes) || model->replay.is_running)
        return;

    const sicp_change_row *wanted =
        sicp_ring_at(&model->changes, model->changes.first + sicp_view_line(view));
    while (index > model->rows.first && (sicp_model_row(model, index - 1)->record > wanted->change.record ||
                                         !concerns(sicp_model_row(model, index - 1), wanted)))
        index--;
    if (index == model->rows.first) {
        sicp_view_say(view, true, "That exchange was dropped from the history; --history holds more");
        return;
    }
    sicp_filter_reset(&view->filter);
    sicp_view_select(view, index - 1);
    view->pause_end = SICP_NO_ROW;
    view->opener = view->screen;
    view->screen = SICP_SCREEN_EXCHANGES;
}

ACTION(open_settings)
{
    if (view->unit && view->unit->is_single) {
        view->screen = SICP_SCREEN_SETTINGS;
        view->setting = 0;
    } else if (view->unit) {
        sicp_view_say(view, true, "This row is not a display, so it has no settings");
    }
}

ACTION(open_dialects)
{
    if (!view->unit)
        return;
    if (!sicp_unit_choices(view->unit)) {
        sicp_view_say(view, true, "This row is not a display, so it has no dialect");
        return;
    }
    view->screen = SICP_SCREEN_DIALECT;
    view->choice = 0;
    for (unsigned line = 1; sicp_view_choice(view, line); line++) {
        if (sicp_view_choice(view, line) == view->unit->chosen)
            view->choice = line;
    }
}

ACTION(choose_dialect)
{
    sicp_dialect_set dialects = sicp_view_choice(view, view->choice);
    char names[SICP_TEXT_SIZE];

    sicp_model_choose_dialects(view->model, view->unit, dialects);
    view->unit->is_overridden = view->choice;
    view->screen = SICP_SCREEN_DISPLAYS;
    if (view->choice)
        sicp_view_say(view, false, "%s is now read as %s, held rows too", view->unit->name,
                      sicp_catalog_dialects_text(view->unit->catalog, dialects, names, sizeof names));
    else
        sicp_view_say(view, false, "%s now gets its dialect from its replies", view->unit->name);
}

ACTION(move)
{
    sicp_view_move(view, argument);
}

ACTION(page)
{
    sicp_view_move(view, argument * (int64_t)view->page);
}

ACTION(jump)
{
    if (view->screen != SICP_SCREEN_EXCHANGES) {
        sicp_view_move(view, argument * (int64_t)INT_MAX);
        return;
    }
    view->anchor = 0;
    view->is_following = argument > 0;
}

ACTION(next_exchange)
{
    uint64_t next = sicp_view_seek(view, view->cursor + (uint64_t)argument, argument);

    if (next == SICP_NO_ROW)
        sicp_view_say(view, false, "This is the %s exchange", argument > 0 ? "last" : "first");
    else
        sicp_view_select(view, next);
}

ACTION(next_problem)
{
    uint64_t next = sicp_view_seek_problem(view, view->cursor + (uint64_t)argument, argument);

    if (next == SICP_NO_ROW) {
        next = sicp_view_seek_problem(view, argument > 0 ? 0 : view->model->rows.end, argument);
        if (next == SICP_NO_ROW) {
            sicp_view_say(view, false, "There are no problems among these rows");
            return;
        }
        sicp_view_say(view, false, "No %s problem, so this is the %s", argument > 0 ? "later" : "earlier",
                      argument > 0 ? "first" : "last");
    }
    sicp_view_select(view, next);
}

ACTION(only_problems)
{
    view->filter.only_problems = !view->filter.only_problems;
}

ACTION(hide_routine)
{
    view->filter.hides_routine = !view->filter.hides_routine;
}

ACTION(only_display)
{
    const sicp_row *row = sicp_view_row(view);

    view->filter.unit = row && !view->filter.unit ? row->unit : NULL;
    view->anchor = row ? view->cursor : view->anchor;
}

ACTION(only_command)
{
    const sicp_row *row = sicp_view_row(view);

    sicp_filter_set_command(&view->filter, row && !view->filter.command ? row->command : NULL);
    view->anchor = row ? view->cursor : view->anchor;
}

ACTION(pause)
{
    if (view->pause_end != SICP_NO_ROW)
        view->pause_end = SICP_NO_ROW;
    else if (view->model->has_ended)
        sicp_view_say(view, false, "The input has ended, so there is nothing to pause");
    else
        view->pause_end = view->model->rows.end;
}

ACTION(switch_time)
{
    view->is_relative = !view->is_relative;
}

ACTION(repaint)
{
    view->wants_repaint = true;
}

ACTION(suspend)
{
    if (view->status.advice && !view->model->has_ended)
        sicp_view_say(view, true, "Suspending would spoil the capture; Space pauses, and q quits");
    else
        view->wants_suspend = true;
}
