#include "tui/view.h"

#include "common/dialect/catalog.h"
#include "tui/settings.h"

sicp_view *sicp_view_new(sicp_model *model, bool follows)
{
    sicp_view *view = g_new(sicp_view, 1);

    *view = (sicp_view){.model = model,
                        .status = {.name = "", .progress = -1, .now = SICP_NO_TIME},
                        .cursor = SICP_NO_ROW,
                        .pause_end = SICP_NO_ROW,
                        .is_following = follows,
                        .change = follows ? SICP_NO_ROW : 0,
                        .group = {SICP_ANY},
                        .page = 1,
                        .typed = g_string_new(NULL)};
    return view;
}

void sicp_view_free(sicp_view *view)
{
    if (!view)
        return;
    sicp_filter_reset(&view->filter);
    g_string_free(view->typed, TRUE);
    g_free(view->message);
    g_free(view->suggestion);
    g_free(view->path_to_save);
    g_free(view);
}

void sicp_view_say(sicp_view *view, bool is_bad_news, const char *format, ...)
{
    va_list arguments;

    g_free(view->message);
    va_start(arguments, format);
    view->message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    view->is_bad_news = is_bad_news;
}

static uint64_t shown_end(const sicp_view *view)
{
    return CLAMP(view->pause_end, view->model->rows.first, view->model->rows.end);
}

static uint64_t seek(const sicp_view *view, uint64_t from, int step, bool needs_problem)
{
    uint64_t first = view->model->rows.first;
    uint64_t end = shown_end(view);

    if (from == SICP_NO_ROW)
        return SICP_NO_ROW;
    for (uint64_t at = step > 0 ? MAX(from, first) : MIN(from, end - 1); at >= first && at < end;
         at += (uint64_t)step) {
        sicp_row *row = sicp_model_row(view->model, at);

        if ((!needs_problem || sicp_row_is_problem(row)) && sicp_filter_passes(&view->filter, row))
            return at;
    }
    return SICP_NO_ROW;
}

uint64_t sicp_view_seek(const sicp_view *view, uint64_t from, int step)
{
    return seek(view, from, step, false);
}

uint64_t sicp_view_seek_problem(const sicp_view *view, uint64_t from, int step)
{
    return seek(view, from, step, true);
}

uint64_t sicp_view_count(const sicp_view *view, uint64_t end)
{
    uint64_t first = view->model->rows.first;
    uint64_t count = 0;

    end = CLAMP(end, first, shown_end(view));
    if (!sicp_filter_is_set(&view->filter))
        return end - first;
    for (uint64_t at = first; at < end; at++)
        count += sicp_filter_passes(&view->filter, sicp_model_row(view->model, at));
    return count;
}

const sicp_row *sicp_view_row(const sicp_view *view)
{
    return sicp_model_row(view->model, view->cursor);
}

void sicp_view_select(sicp_view *view, uint64_t index)
{
    view->cursor = view->anchor = index;
    view->is_following = false;
    view->item = view->top_line[SICP_SCREEN_DETAIL] = 0;
}

int64_t sicp_view_group_total(const sicp_view *view, sicp_finding_group group)
{
    int64_t total = 0;

    for (int kind = 0; kind < SICP_FINDING_COUNT; kind++) {
        if (group.kind == SICP_ANY || group.kind == kind)
            total += (int64_t)view->model->score.counted[kind][group.blame];
    }
    return total;
}

static void add_group(const sicp_view *view, GArray *groups, sicp_finding_group group)
{
    if (sicp_view_group_total(view, group))
        g_array_append_val(groups, group);
}

GArray *sicp_view_groups(const sicp_view *view)
{
    GArray *groups = g_array_new(FALSE, FALSE, sizeof(sicp_finding_group));

    for (sicp_blame blame = 0; blame < SICP_BLAME_COUNT; blame++) {
        add_group(view, groups, (sicp_finding_group){SICP_ANY, blame});
        for (int severity = SICP_SEVERITY_ERROR; severity >= 0; severity--) {
            for (sicp_finding_kind kind = 0; sicp_finding_info_at(kind); kind++) {
                if ((int)sicp_severity_of(kind) == severity)
                    add_group(view, groups, (sicp_finding_group){(int)kind, blame});
            }
        }
    }
    return groups;
}

sicp_dialect_set sicp_view_choice(const sicp_view *view, unsigned line)
{
    sicp_dialect_set rest = view->unit ? sicp_unit_choices(view->unit) : 0;
    sicp_dialect_set choice = rest ? rest & view->unit->catalog->candidates : 0;

    while (line--)
        choice = rest ? SICP_DIALECT_BIT(sicp_dialects_take(&rest)) : 0;
    return choice;
}

static unsigned line_of_group(const GArray *groups, sicp_finding_group group)
{
    for (unsigned line = 0; line < groups->len; line++) {
        const sicp_finding_group *each = &g_array_index(groups, sicp_finding_group, line);

        if (each->kind == group.kind && each->blame == group.blame)
            return line;
    }
    return 0;
}

unsigned sicp_view_line(const sicp_view *view)
{
    const sicp_ring *changes = &view->model->changes;
    unsigned line = 0;

    if (view->screen == SICP_SCREEN_FINDINGS) {
        g_autoptr(GArray) groups = sicp_view_groups(view);
        return line_of_group(groups, view->group);
    }
    if (view->screen == SICP_SCREEN_CHANGES && sicp_ring_count(changes))
        return (unsigned)(CLAMP(view->change, changes->first, changes->end - 1) - changes->first);
    if (view->screen == SICP_SCREEN_DISPLAYS)
        g_ptr_array_find(view->model->display_list.units, view->unit, &line);
    return line;
}

static unsigned moved(unsigned line, int64_t lines, unsigned count)
{
    return (unsigned)CLAMP(line + lines, 0, MAX((int64_t)count - 1, 0));
}

static void move_in_list(sicp_view *view, int64_t lines)
{
    int step = lines > 0 ? 1 : -1;
    uint64_t at = view->cursor;
    uint64_t next;

    if (at == SICP_NO_ROW)
        return;
    for (; lines && (next = sicp_view_seek(view, at + (uint64_t)step, step)) != SICP_NO_ROW; lines -= step)
        at = next;
    sicp_view_select(view, at);
    /* Running into the end is the way back to following. */
    view->is_following = lines > 0;
}

static void count_field(const sicp_field *field G_GNUC_UNUSED, void *user)
{
    ++*(unsigned *)user;
}

static unsigned count_items(const sicp_row *row)
{
    g_autoptr(GPtrArray) frames = sicp_row_frames(row);
    unsigned count = 0;

    for (const sicp_row_finding *finding = row->findings; finding; finding = finding->next)
        count++;
    for (unsigned i = 0; i < frames->len; i++)
        sicp_frame_foreach_field(frames->pdata[i], count_field, &count);
    return count;
}

static void move_in_groups(sicp_view *view, int64_t lines)
{
    g_autoptr(GArray) groups = sicp_view_groups(view);

    if (groups->len)
        view->group = g_array_index(groups, sicp_finding_group,
                                    moved(line_of_group(groups, view->group), lines, groups->len));
}

/* Running into the end is the way to follow the newest, as in the list. */
static void move_in_changes(sicp_view *view, int64_t lines)
{
    const sicp_ring *changes = &view->model->changes;
    unsigned count = (unsigned)sicp_ring_count(changes);
    unsigned line = sicp_view_line(view);

    if (lines)
        view->change = line + lines >= count ? SICP_NO_ROW : changes->first + moved(line, lines, count);
}

static void move_in_settings(sicp_view *view, int64_t lines)
{
    g_autoptr(GArray) cells = sicp_unit_settings(view->model, view->unit);

    view->setting = moved(view->setting, lines, cells->len);
}

unsigned sicp_view_count_choices(const sicp_view *view)
{
    unsigned count = 0;

    while (sicp_view_choice(view, count))
        count++;
    return count;
}

void sicp_view_move(sicp_view *view, int64_t lines)
{
    const GPtrArray *units = view->model->display_list.units;

    switch (view->screen) {
    case SICP_SCREEN_EXCHANGES:
        move_in_list(view, lines);
        break;
    case SICP_SCREEN_DISPLAYS:
        view->unit = units->len ? units->pdata[moved(sicp_view_line(view), lines, units->len)] : NULL;
        break;
    case SICP_SCREEN_FINDINGS:
        move_in_groups(view, lines);
        break;
    case SICP_SCREEN_CHANGES:
        move_in_changes(view, lines);
        break;
    case SICP_SCREEN_SETTINGS:
        move_in_settings(view, lines);
        break;
    case SICP_SCREEN_DETAIL:
        view->item = sicp_view_row(view) ? moved(view->item, lines, count_items(sicp_view_row(view))) : 0;
        break;
    case SICP_SCREEN_DIALECT:
        view->choice = moved(view->choice, lines, sicp_view_count_choices(view));
        break;
    case SICP_SCREEN_HELP:
        /* Drawing knows where the text ends. */
        view->top_line[SICP_SCREEN_HELP] = moved(view->top_line[SICP_SCREEN_HELP], lines, INT_MAX);
        break;
    }
}

static void settle_list(sicp_view *view)
{
    uint64_t last = view->model->rows.end - 1;

    view->cursor = view->is_following ? SICP_NO_ROW : sicp_view_seek(view, view->anchor, 1);
    if (view->cursor == SICP_NO_ROW)
        view->cursor = sicp_view_seek(view, view->is_following ? last : view->anchor, -1);
}

void sicp_view_settle(sicp_view *view)
{
    /* The row in detail stays there even if its reply takes it out of the filter. */
    bool keeps_row = view->screen == SICP_SCREEN_DETAIL ||
                     (view->screen == SICP_SCREEN_HELP && view->under_help == SICP_SCREEN_DETAIL);

    if (view->model->replay.is_running)
        return;
    if (view->screen == SICP_SCREEN_DETAIL && !sicp_view_row(view)) {
        view->screen = SICP_SCREEN_EXCHANGES;
        keeps_row = false;
        sicp_view_say(view, true, "That exchange was dropped from the history; --history holds more");
    }
    if (!keeps_row)
        settle_list(view);
    if (view->screen != SICP_SCREEN_EXCHANGES)
        sicp_view_move(view, 0);
}
