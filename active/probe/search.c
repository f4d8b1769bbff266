#include "active/probe/search.h"

#include "common/judge/options.h"

enum {
    /* With no list of IDs, it tries those up to FIRST_FEW, and FEW_MORE past each that answers. */
    FIRST_FEW = 9,
    FEW_MORE = 4,
    /* The wait for an unlisted ID is this many times the slowest answer on its line. */
    PATIENCE = 4,
};

/* The likeliest first. */
static const unsigned usual_bauds[] = {9600, 115200, 19200, 38400, 57600, 4800, 2400, 1200};

typedef enum {
    PASS_LIKELY,   /* the framings that were named, or that belong on this port */
    PASS_UNLIKELY, /* the others: a gateway may listen on any port */
    PASS_AGAIN,    /* a second try at silent IDs, if the plan insists */
} pass;

typedef struct {
    const sicp_layout *form;
    int id;
    unsigned baud;
    pass pass;
    sicp_time sent_at; /* 0 until then */
} knock;

static sicp_detection detection_of(const sicp_options *options, const probe_line *line, int id)
{
    return sicp_options_detection(options, line->remote.name ? line->remote.name : line->end.name, id);
}

sicp_dialect_set probe_named_dialect(const sicp_options *options, const probe_line *line,
                                     const sicp_layout *form, int id)
{
    const sicp_detection detection = detection_of(options, line, id);

    return detection.named & sicp_framing_bit(form->framing)
               ? detection.candidates & probe_family(options->catalog, form)
               : 0;
}

sicp_dialect_set probe_lone_dialects(const probe_line *line)
{
    const sicp_catalog *catalog = line->board->judging->catalog;
    const probe_voice *voice = probe_line_voice(line, line->refusing_id);

    return voice ? probe_family(catalog, voice->form) & catalog->answering_any_id : 0;
}

/* Listing the knocks */

static GArray *list_bauds(const probe_search_plan *plan, unsigned first)
{
    GArray *bauds = g_array_new(FALSE, FALSE, sizeof(unsigned));

    g_array_append_vals(bauds, &first, 1);
    for (size_t i = 0; plan->finds_baud && i < G_N_ELEMENTS(usual_bauds); i++)
        g_array_append_vals(bauds, &usual_bauds[i], usual_bauds[i] != first);
    return bauds;
}

static bool belongs_in_pass(const probe_search_plan *plan, const probe_line *line, const knock *each,
                            sicp_framings on_port)
{
    const sicp_framing *framing = each->form->framing;

    if (!active_framing_has_id(framing, each->id) || (plan->ids && !active_ids_has(plan->ids, each->id)) ||
        (active_framing_has_forms(framing) && !active_group_allows(&plan->group, each->form)))
        return false;
    if (each->pass == PASS_AGAIN)
        return plan->ids || each->id <= 1;

    sicp_framings named = detection_of(plan->options, line, each->id).named;
    if (named)
        return each->pass == PASS_LIKELY && named & sicp_framing_bit(framing);
    return (each->pass == PASS_LIKELY) == (!on_port || on_port & sicp_framing_bit(framing));
}

static void list_pass(probe_search *search, const probe_line *line, pass which)
{
    g_autoptr(GPtrArray) forms = active_request_forms(search->plan->options->catalog);
    g_autoptr(GArray) bauds = list_bauds(search->plan, line->baud);
    sicp_framings on_port = sicp_catalog_framings_on(search->plan->options->catalog, line->end.port);
    const GArray *listed = search->plan->ids;
    int last_id = listed ? active_ids_at(listed, listed->len - 1) : active_forms_last_id(forms);

    for (int round = 1; round <= MAX(last_id, 1); round++) {
        for (unsigned i = 0; i < bauds->len * forms->len; i++) {
            /* Where a display can have ID 0, that is as likely as ID 1. */
            for (int id = round == 1 ? 0 : round; id <= round; id++) {
                const knock each = {forms->pdata[i % forms->len], id,
                                    g_array_index(bauds, unsigned, i / forms->len), which};

                if (belongs_in_pass(search->plan, line, &each, on_port))
                    g_array_append_vals(search->knocks, &each, 1);
            }
        }
    }
}

probe_search *probe_search_new(const probe_search_plan *plan, const probe_line *line)
{
    probe_search *search = g_new(probe_search, 1);

    *search = (probe_search){.ids = active_ids_new(),
                             .forms = g_ptr_array_new(),
                             .bauds = g_array_new(FALSE, FALSE, sizeof(unsigned)),
                             .plan = plan,
                             .knocks = g_array_new(FALSE, FALSE, sizeof(knock))};
    list_pass(search, line, PASS_LIKELY);
    list_pass(search, line, PASS_UNLIKELY);
    if (plan->insists)
        list_pass(search, line, PASS_AGAIN);
    return search;
}

void probe_search_free(probe_search *search)
{
    if (!search)
        return;
    g_array_unref(search->ids);
    g_ptr_array_unref(search->forms);
    g_array_unref(search->bauds);
    g_array_unref(search->knocks);
    g_free(search);
}

/* Choosing among them */

static bool is_wanted(const probe_search *search, const probe_line *line, int id)
{
    for (int back = 1; back <= FEW_MORE; back++) {
        if (probe_line_voice(line, id - back))
            return true;
    }
    return search->plan->ids || id <= FIRST_FEW || id == line->refusing_id;
}

static bool is_worth_trying(const probe_search *search, const probe_line *line, const knock *each)
{
    if (each->sent_at || probe_line_voice(line, each->id) || !is_wanted(search, line, each->id))
        return false;
    if (!line->voices->len)
        return true;
    if (each->baud != line->baud)
        return false;
    if (each->pass == PASS_AGAIN)
        return search->plan->ids;
    /* One line seldom has two framings. */
    return probe_line_has_heard(line, each->form->framing) ||
           probe_named_dialect(search->plan->options, line, each->form, each->id);
}

static void note_tried(probe_search *search, const knock *tried)
{
    bool has_baud = !tried->baud;

    active_ids_add(search->ids, tried->id);
    if (!g_ptr_array_find(search->forms, tried->form, NULL))
        g_ptr_array_add(search->forms, (void *)tried->form);
    for (unsigned i = 0; i < search->bauds->len; i++)
        has_baud = has_baud || g_array_index(search->bauds, unsigned, i) == tried->baud;
    g_array_append_vals(search->bauds, &tried->baud, !has_baud);
}

/* Some framings allow seconds for a reply. The knocks do not wait so long for each other, but the last are
 * given their time. */
static sicp_time last_answer_due(const probe_search *search, const probe_line *line)
{
    sicp_time due = 0;

    for (unsigned i = 0; i < search->knocks->len; i++) {
        const knock *each = &g_array_index(search->knocks, knock, i);

        if (!each->sent_at || each->baud != line->baud || probe_line_voice(line, each->id) ||
            (line->voices->len && !probe_line_has_heard(line, each->form->framing)))
            continue;

        sicp_time limit = active_framing_timing(each->form->framing, search->plan->options).reply_limit;
        if (line->voices->len && !search->plan->ids)
            limit = MIN(limit, PATIENCE * line->slowest);
        due = MAX(due, each->sent_at + limit);
    }
    return due;
}

probe_step probe_search_next(probe_search *search, const probe_line *line)
{
    const sicp_options *options = search->plan->options;
    unsigned news = line->voices->len + (line->refusing_id >= 0);
    sicp_time now = probe_line_now(line);

    if (probe_lone_dialects(line))
        return (probe_step){PROBE_FINISH};
    /* What was passed over may be worth trying now. */
    if (news != search->news)
        search->next = 0;
    search->news = news;
    while (search->next < search->knocks->len) {
        knock *each = &g_array_index(search->knocks, knock, search->next++);

        if (!is_worth_trying(search, line, each))
            continue;

        sicp_dialect_set named = probe_named_dialect(options, line, each->form, each->id);
        const probe_question *question =
            probe_knock(line->board->questions, each->form, each->id,
                        named ? named : probe_family(options->catalog, each->form));
        if (question) {
            each->sent_at = now;
            note_tried(search, each);
            return (probe_step){PROBE_KNOCK, &question->request, each->baud, .is_guess = true};
        }
    }

    sicp_time due = last_answer_due(search, line);
    return (probe_step){due > now && line->channel ? PROBE_LISTEN : PROBE_FINISH, .until = due};
}
