#include "active/probe/scan.h"

#include "common/judge/options.h"
#include "sniffer/cli/cli.h"
#include "sniffer/system/console.h"

enum {
    FIRST_FEW = 9,
    FEW_MORE = 4,
};

/* The likeliest first. */
static const unsigned bauds[] = {9600, 115200, 19200, 38400, 57600, 4800, 2400, 1200};

typedef struct {
    probe_line *line;
    const probe_scan_plan *plan;
    probe_survey *survey;
    bool redraws;
    unsigned told_id; /* where progress is a line for each ID and rate */
    unsigned told_baud;
} scan;

/* Those that the user named for the ID in this framing, or else all of its. */
static sicp_dialect_set likely_dialects(const probe_line *line, const sicp_framing *framing, uint8_t id)
{
    sicp_detection known = sicp_options_detection(line->judging, line->target->name, id);
    sicp_dialect_set family = line->judging->catalog->of_framing[framing->index];

    return known.named & sicp_framing_bit(framing) ? known.candidates & family : family;
}

bool probe_knock(probe_line *line, const sicp_layout *form, uint8_t id)
{
    g_autoptr(GArray) questions = probe_questions(line->judging->catalog, form, id);
    const probe_question *question = probe_best_known(questions, likely_dialects(line, form->framing, id));

    return !question || probe_line_ask(line, form, question->bytes, question->length, PROBE_DOUBTS_DISPLAY);
}

static void erase_progress(const scan *self)
{
    if (self->redraws)
        fputs("\r\033[K", stderr);
}

static void show_progress(scan *self, unsigned id, const sicp_layout *form)
{
    g_autofree char *title = active_form_title(form);
    g_autofree char *rate =
        self->line->baud ? g_strdup_printf(" at %u baud", self->line->baud) : g_strdup("");

    erase_progress(self);
    if (self->redraws) {
        fprintf(stderr, "%u found; asking ID %u in %s%s ", self->survey->profiles->len, id, title, rate);
        return;
    }
    /* A line that cannot even be opened gets its one message, and no other. */
    if (self->plan->shows_progress && self->line->requests &&
        (id != self->told_id || self->line->baud != self->told_baud)) {
        sicp_cli_message("asking ID %u%s; %u found so far", id, rate, self->survey->profiles->len);
        self->told_id = id;
        self->told_baud = self->line->baud;
    }
}

/* Those that have answered, else those that the user named, else all. One line seldom has two. */
static sicp_framings framings_to_try(const probe_line *line, uint8_t id)
{
    sicp_framings named = sicp_options_detection(line->judging, line->target->name, id).named;
    sicp_framings heard = 0;

    for (unsigned each = 1; each <= ACTIVE_LAST_ID; each++)
        heard |= line->voices[each].display ? sicp_framing_bit(line->voices[each].form->framing) : 0;
    return named ? named : heard ? heard : UINT8_MAX;
}

static bool has_heard_any(const probe_line *line)
{
    for (unsigned id = 1; id <= ACTIVE_LAST_ID; id++) {
        if (line->voices[id].display)
            return true;
    }
    return false;
}

static bool try_forms(scan *self, uint8_t id)
{
    probe_line *line = self->line;

    for (unsigned i = 0; sicp_framing_at(i); i++) {
        const sicp_layout *first = sicp_framing_at(i)->layouts;

        for (const sicp_layout *form = first; form && !line->voices[id].display;
             form = active_form_next(form)) {
            if (!(framings_to_try(line, id) & sicp_framing_bit(form->framing)) ||
                (active_form_next(first) && !active_group_allows(&self->plan->group, form)))
                continue;
            show_progress(self, id, form);
            if (!probe_knock(line, form, id))
                return false;
            if (!g_ptr_array_find(self->survey->forms, form, NULL))
                g_ptr_array_add(self->survey->forms, (void *)form);
        }
    }
    return true;
}

static bool try_id(scan *self, uint8_t id)
{
    probe_line *line = self->line;

    if (!self->plan->finds_baud || has_heard_any(line))
        return try_forms(self, id);
    for (unsigned i = 0; i < self->survey->bauds->len && !has_heard_any(line); i++) {
        if (!probe_line_set_baud(line, g_array_index(self->survey->bauds, unsigned, i)) ||
            !try_forms(self, id))
            return false;
    }
    return true;
}

static bool has_profile(const probe_survey *survey, unsigned id)
{
    for (unsigned i = 0; i < survey->profiles->len; i++) {
        if (g_array_index(survey->profiles, probe_profile, i).id == id)
            return true;
    }
    return false;
}

/* A reply may come late, or from another ID than was asked. */
static void interview_newcomers(scan *self)
{
    for (unsigned id = 1; id <= ACTIVE_LAST_ID; id++) {
        if (self->line->voices[id].display && !has_profile(self->survey, id)) {
            probe_profile profile;

            show_progress(self, id, self->line->voices[id].form);
            probe_interview(self->line, (uint8_t)id, &profile);
            g_array_append_vals(self->survey->profiles, &profile, 1);
        }
    }
}

static bool is_wanted(const scan *self, unsigned id)
{
    if (self->plan->ids)
        return self->plan->ids->has[id];
    for (unsigned back = 1; id > FIRST_FEW && back <= FEW_MORE; back++) {
        if (self->line->voices[id - back].display)
            return true;
    }
    return id <= FIRST_FEW;
}

/* A display that refuses another's ID answers every one, so it is alone on its line. */
static bool finds_lone_display(const scan *self)
{
    const sicp_catalog *catalog = self->line->judging->catalog;

    for (unsigned i = 0; i < self->survey->profiles->len; i++) {
        probe_profile *profile = &g_array_index(self->survey->profiles, probe_profile, i);
        sicp_dialect_set such =
            catalog->of_framing[profile->form->framing->index] & catalog->answering_any_id;

        if (such && self->line->voices[profile->id].has_answered_for_another) {
            profile->better_fits = such & profile->dialects ? 0 : such;
            return true;
        }
    }
    return false;
}

static int compare_ids(const void *a, const void *b)
{
    return ((const probe_profile *)a)->id - ((const probe_profile *)b)->id;
}

void probe_scan(probe_line *line, const probe_scan_plan *plan, probe_survey *survey)
{
    scan self = {line, plan, survey, plan->shows_progress && sicp_console_takes_escapes(stderr)};

    *survey = (probe_survey){g_array_new(FALSE, FALSE, sizeof(probe_profile)), .forms = g_ptr_array_new(),
                             .bauds = g_array_new(FALSE, FALSE, sizeof(unsigned))};
    g_array_append_vals(survey->bauds, &line->baud, line->baud ? 1 : 0);
    for (size_t i = 0; plan->finds_baud && i < G_N_ELEMENTS(bauds); i++)
        g_array_append_vals(survey->bauds, &bauds[i], bauds[i] != line->baud);
    for (unsigned id = 1; id <= ACTIVE_LAST_ID; id++) {
        if (!is_wanted(&self, id))
            continue;
        survey->ids.has[id] = try_id(&self, (uint8_t)id);
        interview_newcomers(&self);
        if (finds_lone_display(&self) || !survey->ids.has[id])
            break;
    }
    erase_progress(&self);
    g_array_sort(survey->profiles, compare_ids);
}

void probe_survey_clear(probe_survey *survey)
{
    g_clear_pointer(&survey->profiles, g_array_unref);
    g_clear_pointer(&survey->forms, g_ptr_array_unref);
    g_clear_pointer(&survey->bauds, g_array_unref);
}
