#include "active/probe/readout.h"

enum {
    /* The first few silences may be accidents, so each is waited out and its Get repeated. After this many in
     * a row, a knock checks that the display is still there. */
    FEW_SILENCES = 3,
};

/* The dialects whose Gets a display is sent. */
static sicp_dialect_set dialects_to_read(const probe_profile *profile)
{
    if (profile->named)
        return profile->contradicts_name && profile->by_model ? profile->by_model : profile->named;
    /* The candidates would give its values the wrong names. */
    return profile->better_fits ? 0 : profile->dialects;
}

sicp_dialect_set probe_readout_risks(const probe_switchboard *board, const probe_voice *voice,
                                     sicp_dialect_set dialect)
{
    const GArray *all = probe_questions_for(board->questions, voice->form, voice->id);
    sicp_dialect_set risks = 0;

    for (unsigned i = 0; i < all->len; i++) {
        const probe_question *each = &g_array_index(all, probe_question, i);

        risks |= each->listed_in & dialect ? each->changes : 0;
    }
    return risks;
}

probe_readout *probe_readout_new(const probe_switchboard *board, const probe_profile *profile)
{
    const probe_voice *voice = &profile->voice;
    const GArray *all = probe_questions_for(board->questions, voice->form, voice->id);
    sicp_dialect_set dialects = dialects_to_read(profile);
    sicp_dialect_set possible = probe_profile_possible(profile, sicp_options_get_catalog(board->judging));
    probe_readout *readout = g_new(probe_readout, 1);
    int harmless = 0;

    *readout = (probe_readout){.repeated = g_ptr_array_new(),
                               .knock = probe_knock(board->questions, voice->form, voice->id, dialects),
                               .rests_on_name = !profile->by_model};
    for (unsigned i = 0; i < all->len; i++) {
        probe_question *each = &g_array_index(all, probe_question, i);

        if (!(each->listed_in & dialects))
            continue;
        if (each->changes & possible)
            readout->withheld++;
        else
            g_queue_push_nth(&readout->waiting, each, each->changes ? -1 : harmless++);
    }
    return readout;
}

void probe_readout_free(probe_readout *readout)
{
    if (!readout)
        return;
    g_queue_clear(&readout->waiting);
    g_ptr_array_unref(readout->repeated);
    g_free(readout);
}

static bool is_checking_presence(const probe_readout *readout)
{
    return readout->silences_in_a_row >= FEW_SILENCES && readout->knock;
}

probe_step probe_readout_next(probe_readout *readout)
{
    if (readout->has_gone_silent)
        return (probe_step){PROBE_FINISH};
    if (is_checking_presence(readout))
        return (probe_step){PROBE_ASK, &readout->knock->request};
    while ((readout->asked = g_queue_pop_head(&readout->waiting))) {
        /* A display that turned down most of a dialect's Gets does not speak it, whatever the user said. */
        if (!readout->asked->changes || !readout->rests_on_name ||
            readout->reports > readout->refusals + readout->unanswered)
            return (probe_step){readout->silences < FEW_SILENCES ? PROBE_ASK : PROBE_ASK_BRIEFLY,
                                &readout->asked->request};
        readout->withheld++;
    }
    return (probe_step){PROBE_FINISH};
}

void probe_readout_take(probe_readout *readout, const sicp_frame *reply)
{
    void *asked = (void *)readout->asked;

    if (is_checking_presence(readout)) {
        readout->has_gone_silent = !reply;
        readout->silences_in_a_row = 0;
        return;
    }
    readout->silences += !reply;
    readout->silences_in_a_row = reply ? 0 : readout->silences_in_a_row + 1;
    if (probe_is_report(reply)) {
        readout->reports++;
    } else if (reply && reply->shape == SICP_SHAPE_GOOD) {
        readout->refusals++;
    } else if ((reply || readout->silences <= FEW_SILENCES) &&
               !g_ptr_array_find(readout->repeated, asked, NULL)) {
        g_ptr_array_add(readout->repeated, asked);
        g_queue_push_head(&readout->waiting, asked);
    } else {
        readout->unanswered++;
    }
}
