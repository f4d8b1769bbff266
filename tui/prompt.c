/* The one line of typing, for a search or a file name, and the question before leaving. */
#include "tui/actions.h"
#include "tui/keys.h"
#include "tui/save.h"

enum {
    LONGEST_TYPED = 4096
};

void sicp_act_search(sicp_view *view, int argument G_GNUC_UNUSED)
{
    view->screen = SICP_SCREEN_EXCHANGES;
    view->prompt = SICP_PROMPT_SEARCH;
    g_string_truncate(view->typed, 0);
    sicp_filter_set_search(&view->filter, NULL);
}

void sicp_act_save(sicp_view *view, int argument G_GNUC_UNUSED)
{
    if (!sicp_ring_count(&view->model->history.records)) {
        sicp_view_say(view, true, "There is nothing to save yet");
        return;
    }
    view->prompt = SICP_PROMPT_SAVE;
    view->quits_once_saved = false;
    g_string_truncate(view->typed, 0);
    g_free(view->suggestion);
    view->suggestion = sicp_save_suggest_name(view->model);
}

int64_t sicp_view_findings_at_stake(const sicp_view *view)
{
    if (!view->status.advice || view->is_recorded || !sicp_ring_count(&view->model->history.records))
        return 0;
    return MAX(sicp_totals_findings(&view->model->tally) - view->findings_saved, 0);
}

void sicp_act_quit(sicp_view *view, int argument G_GNUC_UNUSED)
{
    if (sicp_view_findings_at_stake(view))
        view->prompt = SICP_PROMPT_QUIT;
    else
        view->wants_quit = true;
}

static void answer_quit(sicp_view *view, uint32_t key)
{
    if (key == 's' || key == 'y' || key == SICP_KEY_ENTER) {
        view->prompt = SICP_PROMPT_NONE;
        sicp_act_save(view, 0);
        view->quits_once_saved = true;
    } else if (key == 'q' || key == 'n' || key == SICP_CONTROL('C')) {
        view->wants_quit = true;
    } else if (key == SICP_KEY_ESCAPE) {
        view->prompt = SICP_PROMPT_NONE;
    }
}

void sicp_view_saved(sicp_view *view, const char *written, int64_t findings)
{
    sicp_view_say(view, false, "Saved %s", written);
    view->findings_saved = findings;
    view->wants_quit |= view->quits_once_saved;
}

void sicp_view_not_saved(sicp_view *view, const char *path, const char *why)
{
    sicp_view_say(view, true, "Not saved: %s", why);
    view->prompt = SICP_PROMPT_SAVE;
    g_string_assign(view->typed, g_utf8_validate(path, -1, NULL) ? path : "");
}

static void erase_word(GString *typed)
{
    size_t length = typed->len;

    while (length && typed->str[length - 1] == ' ')
        length--;
    while (length && typed->str[length - 1] != ' ')
        length--;
    g_string_truncate(typed, length);
}

static void edit(GString *typed, uint32_t key)
{
    if (key == SICP_KEY_BACKSPACE && typed->len)
        g_string_truncate(typed, (size_t)(g_utf8_prev_char(typed->str + typed->len) - typed->str));
    else if (key == SICP_CONTROL('U'))
        g_string_truncate(typed, 0);
    else if (key == SICP_CONTROL('W'))
        erase_word(typed);
    else if (g_unichar_validate(key) && g_unichar_isprint(key) && typed->len < LONGEST_TYPED)
        g_string_append_unichar(typed, key);
}

/* No shell stands behind the prompt to do this. */
static char *expand_home(const char *path)
{
    return g_str_has_prefix(path, "~/") ? g_build_filename(g_get_home_dir(), path + 2, NULL) : g_strdup(path);
}

void sicp_prompt_press(sicp_view *view, uint32_t key)
{
    bool cancels = key == SICP_KEY_ESCAPE || key == SICP_CONTROL('C');

    if (view->prompt == SICP_PROMPT_QUIT) {
        answer_quit(view, key);
        return;
    }
    view->quits_once_saved &= !cancels;
    edit(view->typed, cancels ? SICP_CONTROL('U') : key);
    if (view->prompt == SICP_PROMPT_SEARCH) {
        if (g_strcmp0(view->filter.search, view->typed->str) != 0)
            sicp_filter_set_search(&view->filter, view->typed->str);
        if (key == SICP_KEY_UP || key == SICP_KEY_DOWN)
            sicp_view_move(view, key == SICP_KEY_UP ? -1 : 1);
    } else if (key == SICP_KEY_ENTER) {
        g_free(view->path_to_save);
        view->path_to_save = expand_home(view->typed->len ? view->typed->str : view->suggestion);
    }
    if (cancels || key == SICP_KEY_ENTER)
        view->prompt = SICP_PROMPT_NONE;
}
