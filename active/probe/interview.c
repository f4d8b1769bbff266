#include "active/probe/interview.h"

#include "common/judge/display.h"

enum {
    MOST_TESTS = 8,    /* questions asked only to tell dialects apart */
    MOST_SILENCES = 3, /* after which it is asked only what is wanted */
};

struct probe_interview {
    const sicp_catalog *catalog;
    probe_interview_plan plan;
    probe_profile profile;
    GPtrArray *questions;        /* not yet asked */
    const probe_question *asked; /* last */
    sicp_dialect_set family;     /* of its framing */
    sicp_dialect_set
        consistent;           /* the dialects that know all that it accepted, and nothing that it refused */
    sicp_dialect_set knowing; /* those that know all that it accepted */
    sicp_dialect_set told_by[PROBE_TOPIC_COUNT]; /* those in which some report gave that topic */
    char label[SICP_TEXT_SIZE];                  /* its answer to a question for the model */
    sicp_dialect_set untried;                    /* candidates, in this round of tests */
    unsigned tests;
    unsigned silences;
};

probe_interview *probe_interview_new(const probe_switchboard *board, const probe_voice *voice,
                                     const probe_interview_plan *plan)
{
    const sicp_catalog *catalog = sicp_options_get_catalog(board->judging);
    const GArray *all = probe_questions_for(board->questions, voice->form, voice->id);
    sicp_dialect_set family = probe_family(catalog, voice->form);
    probe_interview *self = g_new(probe_interview, 1);

    *self = (probe_interview){catalog, *plan, {*voice, plan->named}, g_ptr_array_new(), NULL, family,
                              family,  family};
    self->plan.suspects &= family & ~plan->named;
    for (unsigned i = 0; i < all->len; i++) {
        if (!g_array_index(all, probe_question, i).changes)
            g_ptr_array_add(self->questions, &g_array_index(all, probe_question, i));
    }
    return self;
}

void probe_interview_free(probe_interview *self)
{
    if (self)
        g_ptr_array_unref(self->questions);
    g_free(self);
}

static sicp_dialect_set candidates(const probe_interview *self)
{
    return self->plan.named ? self->plan.named
                            : sicp_display_candidates(self->profile.voice.display) & self->family;
}

static bool is_settled(const probe_interview *self)
{
    return self->plan.named || !sicp_dialects_are_several(self->family) ||
           (self->profile.by_model && self->profile.by_model == candidates(self));
}

/* Choosing a question */

/* The question that most of the dialects know, and none of `unknown_to`; on the topic, unless that is
 * PROBE_TOPIC_COUNT. */
static const probe_question *best_known(const probe_interview *self, probe_topic topic,
                                        sicp_dialect_set dialects, sicp_dialect_set unknown_to)
{
    const probe_question *best = NULL;
    int most = 0;

    for (unsigned i = 0; i < self->questions->len; i++) {
        const probe_question *each = self->questions->pdata[i];
        int count = __builtin_popcountll((topic < PROBE_TOPIC_COUNT ? each->tells[topic] : each->known_to) &
                                         dialects);

        if (count > most && !(each->known_to & unknown_to)) {
            best = each;
            most = count;
        }
    }
    return best;
}

/* Each family of displays has its own Get for the model, so several may be tried. Only a model name can tell
 * one maker's display from another's that has the same commands. */
static const probe_question *ask_for_model(const probe_interview *self)
{
    if (self->plan.checks_name ? self->profile.by_model != 0 : is_settled(self))
        return NULL;

    const probe_question *own = best_known(self, PROBE_MODEL, self->plan.named, 0);
    return own ? own : best_known(self, PROBE_MODEL, self->family, 0);
}

/* A question that a suspect would answer, and a display of the named dialect would not. */
static const probe_question *test_name(probe_interview *self)
{
    if (self->profile.by_model || !(self->knowing & self->plan.named))
        return NULL;

    const probe_question *test = best_known(self, PROBE_TOPIC_COUNT, self->plan.suspects, self->plan.named);
    if (test)
        self->plan.suspects &= ~test->known_to;
    return test;
}

/* One that some of the dialects know, `favoured` among them, and others do not. */
static const probe_question *find_test(const probe_interview *self, sicp_dialect_set dialects,
                                       sicp_dialect_set favoured)
{
    for (unsigned i = 0; i < self->questions->len; i++) {
        const probe_question *each = self->questions->pdata[i];

        if (each->known_to & dialects & favoured && (each->known_to & dialects) != dialects)
            return each;
    }
    return NULL;
}

static sicp_dialect_set without_model_pattern(const sicp_catalog *catalog, sicp_dialect_set dialects)
{
    sicp_dialect_set found = 0;

    while (dialects) {
        unsigned index = sicp_dialects_take(&dialects);

        found |= catalog->dialects[index]->models ? 0 : SICP_DIALECT_BIT(index);
    }
    return found;
}

/* A refusal does not narrow the analyzer's candidates; only an accepted request does. So each candidate in
 * turn is asked something that it knows and some other does not. */
static const probe_question *tell_apart(probe_interview *self)
{
    sicp_dialect_set left = candidates(self);

    if (!sicp_dialects_are_several(left))
        return NULL;
    /* A model name that settled nothing points to a dialect that has no pattern for one. */
    if (!self->tests && *self->profile.answers[PROBE_MODEL])
        self->untried = without_model_pattern(self->catalog, left);
    self->untried = self->untried & left ? self->untried & left : left;
    return find_test(self, left, SICP_DIALECT_BIT(sicp_dialects_take(&self->untried)));
}

static const probe_question *choose(probe_interview *self)
{
    const probe_question *question = ask_for_model(self);

    for (; !question && self->tests < MOST_TESTS && self->silences < MOST_SILENCES; self->tests++)
        question = self->plan.named ? test_name(self) : tell_apart(self);
    for (probe_topic topic = 0; !question && self->plan.reads_topics && topic < PROBE_TOPIC_COUNT; topic++) {
        if (!*self->profile.answers[topic])
            question = best_known(self, topic, candidates(self), 0);
    }
    return question;
}

const probe_request *probe_interview_next(probe_interview *self)
{
    self->asked = choose(self);
    g_ptr_array_remove(self->questions, (void *)self->asked);
    return self->asked ? &self->asked->request : NULL;
}

/* Weighing the answers */

static void take_field(const sicp_field *field, void *user)
{
    probe_profile *profile = user;

    for (probe_topic topic = 0; topic < PROBE_TOPIC_COUNT; topic++) {
        if (field->index == probe_topic_fields[topic] && !*profile->answers[topic])
            g_strlcpy(profile->answers[topic], field->text, sizeof profile->answers[topic]);
    }
}

static void take_report(probe_interview *self, const sicp_frame *report)
{
    const probe_question *question = self->asked;
    sicp_dialect_set by_model = probe_dialect_of_model(report);

    sicp_frame_foreach_field(report, take_field, &self->profile);
    for (probe_topic topic = 0; topic < PROBE_TOPIC_COUNT; topic++)
        self->told_by[topic] |= question->tells[topic];
    if (by_model || (question->tells[PROBE_MODEL] && !*self->label))
        probe_report_text(report, self->label, sizeof self->label);
    if (by_model)
        self->profile.by_model = by_model;
}

void probe_interview_take(probe_interview *self, const sicp_frame *reply)
{
    sicp_dialect_set known_to = self->asked->known_to;

    self->silences += !reply;
    if (probe_is_acceptance(reply)) {
        self->knowing &= known_to;
        self->consistent &= known_to;
    } else if (reply && reply->shape == SICP_SHAPE_GOOD && !self->profile.voice.display->is_off) {
        /* In standby a display may refuse what it knows. */
        self->consistent &= ~known_to;
    }
    if (probe_is_report(reply))
        take_report(self, reply);
}

static bool extends(const sicp_catalog *catalog, sicp_dialect_set dialect, sicp_dialect_set ancestor)
{
    while (dialect && dialect != ancestor) {
        const char *parent = sicp_catalog_first(catalog, dialect)->extends;
        int index = parent ? sicp_catalog_find(catalog, parent) : -1;

        dialect = index < 0 ? 0 : SICP_DIALECT_BIT(index);
    }
    return dialect;
}

static bool contradicts_name(const probe_interview *self)
{
    sicp_dialect_set named = self->plan.named;
    sicp_dialect_set by_model = self->profile.by_model;

    if (by_model)
        return !extends(self->catalog, by_model, named) && !extends(self->catalog, named, by_model);
    if (self->told_by[PROBE_MODEL] & named && sicp_catalog_first(self->catalog, named)->models)
        return true;
    /* No table is complete, so an unlisted answer counts only if another dialect explains all of them. */
    return !(self->knowing & named) && self->knowing;
}

/* The answers fit other dialects better than the candidates, by whose tables they were decoded. So keep only
 * those that mean the same in the better fits. Inputs are always dropped, since dialects number them
 * differently. */
static void doubt_candidates(const probe_interview *self, probe_profile *profile)
{
    profile->better_fits = self->consistent;
    for (probe_topic topic = 0; topic < PROBE_TOPIC_COUNT; topic++) {
        if (topic == PROBE_SOURCE || self->consistent & ~self->told_by[topic])
            *profile->answers[topic] = '\0';
    }
}

probe_profile probe_interview_profile(const probe_interview *self)
{
    probe_profile profile = self->profile;
    char model[SICP_TEXT_SIZE];

    if (*sicp_display_model(profile.voice.display, model, sizeof model))
        g_strlcpy(profile.answers[PROBE_MODEL], model, sizeof profile.answers[PROBE_MODEL]);
    profile.dialects = candidates(self);
    profile.is_settled = is_settled(self);
    profile.is_off = profile.voice.display->is_off;
    profile.contradicts_name = self->plan.named && self->plan.checks_name && contradicts_name(self);
    if (profile.contradicts_name && !profile.by_model && !(self->knowing & self->plan.named))
        profile.better_fits = self->knowing;
    if (self->plan.checks_name && *self->label)
        g_strlcpy(profile.answers[PROBE_MODEL], self->label, sizeof profile.answers[PROBE_MODEL]);
    if (!profile.is_settled && self->consistent && !(self->consistent & profile.dialects))
        doubt_candidates(self, &profile);
    return profile;
}

sicp_dialect_set probe_profile_possible(const probe_profile *profile, const sicp_catalog *catalog)
{
    sicp_dialect_set family = probe_family(catalog, profile->voice.form);
    sicp_dialect_set own = profile->by_model | (profile->contradicts_name ? 0 : profile->named);

    return (sicp_catalog_all(catalog) & ~family) | (own ? own : family);
}

char *probe_profile_objection(const probe_profile *profile, const sicp_catalog *catalog)
{
    g_autofree char *names = probe_dialect_names(catalog, profile->better_fits);

    if (profile->by_model)
        return g_strdup_printf("its model, %s, speaks %s", profile->answers[PROBE_MODEL],
                               sicp_catalog_first(catalog, profile->by_model)->name);
    if (!profile->better_fits)
        return g_strdup_printf("it gives its model as \"%s\"", profile->answers[PROBE_MODEL]);
    return g_strdup_printf("it answers like %s", names);
}
