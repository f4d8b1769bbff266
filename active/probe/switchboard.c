#include "active/probe/switchboard.h"

#include "common/serial/record.h"

enum {
    MOST_FINDINGS = 1000,
    MOST_ENDPOINTS = SICP_LAST_CONNECTION - 1, /* a failed attempt to connect needs a number too */
};

static char *key_of(const char *host, uint16_t port)
{
    return g_strdup_printf("%s %u", host, port);
}

static void on_frame(const sicp_frame *frame, void *user)
{
    const probe_switchboard *board = user;
    g_autofree char *key = key_of(sicp_display_host(frame->display), sicp_display_port(frame->display));
    const probe_endpoint_user *line = g_hash_table_lookup(board->users, key);

    if (line)
        line->frame(frame, line->user);
}

static void on_finding(const sicp_finding *finding, void *user)
{
    probe_switchboard *board = user;
    probe_finding kept = {finding->kind, finding->blame, finding->frame ? finding->frame->number : 0};

    if (board->findings->len == MOST_FINDINGS)
        return;
    sicp_finding_message(finding, kept.message, sizeof kept.message);
    g_array_append_vals(board->findings, &kept, 1);
}

static void on_record(const sicp_record *record, void *user)
{
    const probe_switchboard *board = user;

    sicp_ingest_record(board->ingest, record);
    if (board->copy_to)
        sicp_ingest_record(board->copy_to, record);
}

static void on_tick(sicp_time now, void *user)
{
    sicp_ingest_advance(((probe_switchboard *)user)->ingest, now);
}

probe_switchboard *probe_switchboard_open(const active_options *options, const sicp_options *judging,
                                          const active_end *target, unsigned baud, sicp_ingest *copy_to,
                                          GError **error)
{
    static const active_recorder_handlers observer = {on_record, on_tick};
    g_autoptr(probe_switchboard) board = g_new(probe_switchboard, 1);

    *board =
        (probe_switchboard){judging, probe_questions_new(sicp_options_get_catalog(judging)),
                            .findings = g_array_new(FALSE, FALSE, sizeof(probe_finding)), .copy_to = copy_to,
                            .users = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL)};
    board->analyzer = sicp_analyzer_new(judging, &(sicp_handlers){on_frame, on_finding}, board);
    board->ingest = sicp_ingest_new(board->analyzer);
    board->session = active_session_open(
        &(active_plan){options, judging, ACTIVE_PRINTS_NOTHING, NULL, target, baud, &observer, board}, error);
    if (!board->session)
        return NULL;
    board->recorder = active_session_recorder(board->session);
    return g_steal_pointer(&board);
}

void probe_switchboard_run(probe_switchboard *board)
{
    while (board->jobs && !board->is_interrupted)
        board->is_interrupted = !active_session_run(board->session);
}

void probe_switchboard_begin_job(probe_switchboard *board)
{
    board->jobs++;
}

void probe_switchboard_end_job(probe_switchboard *board)
{
    if (!--board->jobs)
        active_session_quit(board->session);
}

bool probe_switchboard_close(probe_switchboard *board)
{
    bool is_whole = active_session_close(g_steal_pointer(&board->session));

    board->recorder = NULL;
    sicp_ingest_finish(board->ingest);
    return is_whole;
}

void probe_switchboard_free(probe_switchboard *board)
{
    if (!board)
        return;
    sicp_ingest_free(board->ingest);
    sicp_analyzer_free(board->analyzer);
    probe_questions_free(board->questions);
    g_hash_table_unref(board->users);
    g_array_unref(board->findings);
    g_free(board);
}

bool probe_switchboard_claim(probe_switchboard *board, const active_end *endpoint,
                             const probe_endpoint_user *user)
{
    /* The analyzer knows a host as the recording spells it. */
    g_autofree char *host = g_uri_escape_string(endpoint->name, "/:,", FALSE);
    g_autofree char *key = key_of(host, endpoint->port);
    const probe_endpoint_user *holder = g_hash_table_lookup(board->users, key);

    if (holder)
        return holder == user;
    if (g_hash_table_size(board->users) == MOST_ENDPOINTS)
        return false;
    return g_hash_table_insert(board->users, g_steal_pointer(&key), (void *)user);
}

static gboolean is_user(G_GNUC_UNUSED void *key, void *holder, void *user)
{
    return holder == user;
}

void probe_switchboard_release(probe_switchboard *board, const probe_endpoint_user *user)
{
    g_hash_table_foreach_remove(board->users, is_user, (void *)user);
}
