#include "common/settings/change.h"

sicp_setting_change sicp_setting_change_keep(const sicp_setting_change *change)
{
    sicp_setting_change kept = *change;

    kept.from = kept.to = NULL;
    sicp_fact_hold(&kept.from, change->from);
    sicp_fact_hold(&kept.to, change->to);
    if (change->action) {
        kept.action = sicp_frame_copy(change->action);
        kept.action->display = NULL;
    }
    return kept;
}

bool sicp_setting_change_confirms(const sicp_setting_change *change, const sicp_setting_change *broadcast)
{
    return broadcast->is_broadcast && !change->is_broadcast && change->how == SICP_HOW_BROADCAST &&
           change->record == broadcast->record && change->time == broadcast->time &&
           change->to->key == broadcast->to->key;
}

void sicp_setting_change_clear(sicp_setting_change *kept)
{
    sicp_fact_hold(&kept->from, NULL);
    sicp_fact_hold(&kept->to, NULL);
    g_clear_pointer(&kept->action, g_free);
}

char *sicp_setting_change_text(const sicp_setting_change *change, sicp_dialect_set candidates)
{
    g_autofree char *title = sicp_fact_title(change->to);
    sicp_fact_words from;
    sicp_fact_words to;

    sicp_fact_describe(change->to, candidates, &to);
    return change->from ? g_strdup_printf("%s: %s -> %s", title,
                                          sicp_fact_describe(change->from, candidates, &from), to.text)
                        : g_strdup_printf("%s: %s", title, to.text);
}

char *sicp_setting_change_author(const sicp_setting_change *change)
{
    if (change->how == SICP_HOW_REPORT)
        return g_strdup("no command");
    return g_strconcat(change->sender ? change->sender : "the controller",
                       change->how == SICP_HOW_BROADCAST ? " to all" : "", NULL);
}

char *sicp_setting_change_remark(const sicp_setting_change *change, sicp_dialect_set candidates,
                                 const char *last_known)
{
    char summary[SICP_TEXT_SIZE];
    sicp_fact_words from;

    if (change->is_broadcast)
        return g_strdup("No display has been seen to change because of this broadcast.");
    if (change->how != SICP_HOW_REPORT || !change->from)
        return NULL;

    GString *text = g_string_new(NULL);
    sicp_fact_describe(change->from, candidates, &from);
    if (change->undoes_set)
        g_string_printf(text,
                        "The display acknowledged the Set to %s, but did not obey it, or was changed back.",
                        from.text);
    else if (change->action)
        g_string_printf(text, "No Set explains it, but it follows \"%s\".",
                        sicp_frame_summary(change->action, summary, sizeof summary));
    else if (change->follows_gap)
        g_string_assign(
            text, "No command in the input explains it, but the capture has a gap that may have held one.");
    else
        g_string_assign(
            text, "No command in the input explains it: perhaps a remote control, a button or a schedule.");
    if (*last_known && !change->undoes_set)
        g_string_append_printf(text, " It was last known to be %s at %s.", from.text, last_known);
    return g_string_free(text, FALSE);
}
