#include "active/probe/pauses.h"

#include "active/link/form.h"
#include "common/explain/summary.h"

/* NULL unless the request is a Set of a known dialect. */
static const sicp_dialect_table *dialect_of_set(const sicp_frame *request)
{
    return request && request->kind == SICP_KIND_SET && request->shown_in
               ? sicp_catalog_first(request->catalog, request->shown_in)
               : NULL;
}

static sicp_time time_for(const sicp_key_note *notes, const sicp_frame *request)
{
    const sicp_key_note *note = sicp_key_note_find(notes, request->message.key);

    return note ? note->time : 0;
}

sicp_time probe_slow_reply_time(const sicp_frame *request)
{
    const sicp_dialect_table *dialect = dialect_of_set(request);

    return dialect ? time_for(dialect->slow, request) : 0;
}

static bool is_to_one_display(const probe_request *request)
{
    return request->form && active_framing_has_id(request->form->framing, request->id);
}

static void add_pause(GArray *pauses, probe_pause_kind kind, const sicp_key_note *notes,
                      const probe_request *sent, const sicp_frame *request, sicp_time start)
{
    static const char *const effects[] = {
        [PROBE_PAUSE_BUSY] = "may refuse commands",
        [PROBE_PAUSE_OFFLINE] = "may be off the network",
        [PROBE_PAUSE_RETRY] = "must not be sent the same again",
    };
    sicp_time length = time_for(notes, request);

    if (!length)
        return;

    probe_pause pause = {kind, *sent, start + length};
    g_autofree char *display =
        is_to_one_display(sent) ? g_strdup_printf("ID %d", sent->id) : g_strdup("a display");
    char command[SICP_TEXT_SIZE];
    sicp_frame_summary(request, command, sizeof command);
    g_snprintf(pause.reason, sizeof pause.reason, "%s %s for %g s after \"%s\"", display, effects[kind],
               (double)length / SICP_SECOND, command);
    g_array_append_val(pauses, pause);
}

void probe_pauses_note(GArray *pauses, const probe_request *sent, const probe_exchange *exchange,
                       bool is_on_tcp, sicp_time ended_at)
{
    const sicp_frame *request = exchange->request;
    const sicp_frame *reply = exchange->reply;
    const sicp_dialect_table *dialect = dialect_of_set(request);

    for (unsigned i = pauses->len; i--;) {
        if (g_array_index(pauses, probe_pause, i).until <= ended_at)
            g_array_remove_index(pauses, i);
    }

    /* Only a refusal shows that no display obeyed. After silence, a damaged reply or a broadcast, one may
     * have. */
    bool is_refused = reply && reply->shape == SICP_SHAPE_GOOD && !probe_is_acceptance(reply);
    if (!dialect || (is_refused && is_to_one_display(sent)))
        return;
    add_pause(pauses, PROBE_PAUSE_BUSY, dialect->busy_after, sent, request, ended_at);
    if (is_on_tcp)
        add_pause(pauses, PROBE_PAUSE_OFFLINE, dialect->offline_after, sent, request, ended_at);
    if (!reply)
        add_pause(pauses, PROBE_PAUSE_RETRY, dialect->retry_after, sent, request, ended_at);
}

static bool holds_back(const probe_pause *pause, const probe_request *request, bool is_connected)
{
    const probe_request *earlier = &pause->after;

    if (pause->kind == PROBE_PAUSE_RETRY)
        return earlier->length == request->length &&
               memcmp(earlier->bytes, request->bytes, request->length) == 0;
    /* The display that dropped the connection is the way to the rest of its chain. */
    if (pause->kind == PROBE_PAUSE_OFFLINE && !is_connected)
        return true;
    return earlier->id == request->id || !is_to_one_display(earlier) || !is_to_one_display(request);
}

probe_pause *probe_pauses_find(GArray *pauses, const probe_request *request, bool is_connected)
{
    probe_pause *last = NULL;

    for (unsigned i = 0; i < pauses->len; i++) {
        probe_pause *each = &g_array_index(pauses, probe_pause, i);

        if (holds_back(each, request, is_connected) && (!last || each->until > last->until))
            last = each;
    }
    return last;
}
