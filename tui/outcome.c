#include "tui/outcome.h"

#include "common/explain/hint.h"
#include "sniffer/cli/cli.h"
#include "sniffer/cli/coverage_text.h"
#include "tui/words.h"

static bool has_unread(const sicp_view *view)
{
    const sicp_feed_status *status = &view->status;

    return view->model->unread.unread || status->unread || status->has_failed || status->kernel_drops ||
           status->view_drops || !sicp_ingest_check_limits(view->model->ingest, NULL);
}

bool sicp_view_has_verdict(const sicp_view *view)
{
    return view->model->rows.end || view->model->has_ended || has_unread(view);
}

static sicp_verdict verdict_of(const sicp_view *view, bool is_cut_short)
{
    return sicp_verdict_of(&view->model->score, &(sicp_scope){0},
                           is_cut_short || has_unread(view) || !view->model->has_traffic);
}

sicp_verdict sicp_view_verdict(const sicp_view *view)
{
    return verdict_of(view, false);
}

GPtrArray *sicp_view_unread(const sicp_view *view)
{
    const sicp_coverage *packets = &view->model->unread;
    GPtrArray *sentences = g_ptr_array_new_with_free_func(g_free);

    for (unsigned i = 0; i < packets->kind_count; i++)
        g_ptr_array_add(sentences, sicp_unread_text(&packets->kinds[i], NULL));
    for (char **sentence = view->status.unread; sentence && *sentence; sentence++)
        g_ptr_array_add(sentences, g_strdup(*sentence));
    return sentences;
}

static void add_unjudged(GString *text, const char *sentence)
{
    g_autofree char *shown = sicp_cli_printable(sentence);

    g_string_append_printf(text, "Not judged: %s\n", shown);
}

static void add_lost(GString *text, uint64_t count, const char *noun, const char *how)
{
    if (count)
        g_string_append_printf(text, "Not judged: %s %s.\n", sicp_words_count((int64_t)count, noun).text,
                               how);
}

char *sicp_view_farewell(const sicp_view *view, bool is_cut_short)
{
    const sicp_model *model = view->model;
    const sicp_totals *tally = &model->tally;
    g_autoptr(GPtrArray) unread = sicp_view_unread(view);
    g_autoptr(GPtrArray) hints = sicp_analyzer_hints(model->analyzer);

    if (!model->rows.end && !unread->len)
        return NULL;
    /* A replay has taken its rows out of the totals. */
    is_cut_short |= model->replay.is_running;

    GString *text = g_string_ascii_up(g_string_new(sicp_verdict_name(verdict_of(view, is_cut_short))));
    g_string_append_printf(text, ": %s and %s in %s, with %s.\n",
                           sicp_words_count(tally->findings[SICP_SEVERITY_ERROR], "error").text,
                           sicp_words_count(tally->findings[SICP_SEVERITY_WARNING], "warning").text,
                           sicp_words_count(tally->exchanges, "exchange").text,
                           sicp_words_count(model->display_list.display_count, "display").text);
    for (unsigned i = 0; i < hints->len; i++)
        g_string_append_printf(text, "Hint: %s\n", ((const sicp_hint *)hints->pdata[i])->message);
    for (unsigned i = 0; i < unread->len; i++)
        add_unjudged(text, unread->pdata[i]);
    add_lost(text, model->score.gaps, "gap", "in the capture");
    add_lost(text, view->status.kernel_drops, "packet",
             "that the kernel dropped; narrow the capture with -f");
    add_lost(text, view->status.view_drops, "packet", "that the view skipped; a recording has them");
    if (is_cut_short || view->status.has_failed)
        add_unjudged(text, "The rest of the input, which the view did not reach.");
    return g_string_free(text, FALSE);
}
