#include "sniffer/logs/guess/link_rule.h"

#include <string.h>

enum {
    FARTHEST_TWIN = 64, /* samples */
};

/* The samples with one label. */
typedef struct {
    uint64_t label;
    sicp_direction last;
    const sicp_link_sample *request; /* the latest */
    const sicp_link_sample *reply;
    bool is_answered; /* by a reply that has the label too */
    sicp_stream *stream;
} group;

/* How a rule sorts the samples. */
typedef struct {
    unsigned answers;    /* replies that follow a request on their link */
    unsigned unasked;    /* replies that do not, nor repeat the one before */
    unsigned unlabelled; /* replies */
    unsigned links;
    unsigned answered_links;
    unsigned requests;
    sicp_name_kind kind; /* of the label that is least like a name */
    bool has_one_stem;   /* the labels differ only in their digits, as the instances of a driver do */
    bool has_twins;      /* the same request is answered on two links */
    /* Two layers of one program may each log the same exchange under their own name. The labels are no such
     * layers if their requests are worded alike, or their replies come at different times. */
    bool are_no_layers;
} outcome;

uint16_t sicp_link_port(sicp_link_rule rule, const sicp_link_fields *found, unsigned end)
{
    uint16_t port = found->addresses[end].port;

    return rule.kind == SICP_LINKS_BY_HOST || sicp_port_is_passing(port) ? 0 : port;
}

uint64_t sicp_link_label(sicp_link_rule rule, const sicp_link_fields *found, sicp_direction direction,
                         GHashTable *known)
{
    const sicp_link_field *usual =
        rule.field < found->field_count && found->fields[rule.field].kind ? &found->fields[rule.field] : NULL;
    uint64_t label = 0;

    if (rule.kind != SICP_LINKS_BY_FIELD) {
        for (unsigned end = 0; rule.kind && end < found->address_count; end++)
            label += sicp_hash_add(found->addresses[end].hash, sicp_link_port(rule, found, end));
        return label;
    }
    if (usual && g_hash_table_contains(known, &usual->hash))
        return usual->hash;
    /* Requests and replies are worded differently, so the name may stand elsewhere. */
    for (const sicp_link_field *field = found->fields; field < found->fields + found->field_count; field++) {
        if (field->kind > SICP_NAME_NUMBER && g_hash_table_contains(known, &field->hash))
            return field->hash;
    }
    return usual && (direction == SICP_DIRECTION_REQUEST || usual->kind >= SICP_NAME_NUMBERED) ? usual->hash
                                                                                               : 0;
}

static group *find_group(GHashTable *groups, uint64_t label)
{
    group *link = g_hash_table_lookup(groups, &label);

    if (!link)
        g_hash_table_add(groups, link = g_memdup2(&(group){label, SICP_DIRECTION_UNKNOWN}, sizeof *link));
    return link;
}

/* Whether two lines have the same words, apart from their labels. `words` is a sum of hashes, which includes
 * that of the label unless it has a digit. */
static bool are_worded_alike(const sicp_link_fields *one, uint64_t one_label, const sicp_link_fields *other,
                             uint64_t other_label)
{
    uint64_t difference = one->words - other->words;

    return !difference || difference == one_label - other_label || difference == one_label ||
           difference == 0 - other_label;
}

/* It is the requests that name the links: a silent display is in no other line. */
static GHashTable *name_groups(sicp_link_rule rule, const sicp_link_sample *samples, size_t count,
                               outcome *result)
{
    GHashTable *groups = g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL);
    g_autofree uint64_t *labels = g_new0(uint64_t, count);
    uint64_t stem = 0;

    for (size_t at = 0; at < count; at++) {
        const sicp_link_fields *found = &samples[at].fields;

        if (samples[at].direction != SICP_DIRECTION_REQUEST ||
            !(labels[at] = sicp_link_label(rule, found, SICP_DIRECTION_REQUEST, groups)))
            continue;
        result->requests++;
        for (size_t other = at - MIN(at, FARTHEST_TWIN); !result->are_no_layers && other < at; other++)
            result->are_no_layers =
                labels[other] && labels[other] != labels[at] &&
                are_worded_alike(&samples[other].fields, labels[other], found, labels[at]);
        if (g_hash_table_contains(groups, &labels[at]))
            continue;
        find_group(groups, labels[at]);
        result->links++;
        if (rule.kind != SICP_LINKS_BY_FIELD)
            continue;
        result->kind = MIN(result->kind, found->fields[rule.field].kind);
        result->has_one_stem =
            result->links == 1 || (result->has_one_stem && stem == found->fields[rule.field].stem);
        stem = found->fields[rule.field].stem;
    }
    return groups;
}

static bool have_same_bytes(const sicp_link_sample *one, const sicp_link_sample *other)
{
    return one->length == other->length && memcmp(one->bytes, other->bytes, one->length) == 0;
}

static outcome try_rule(sicp_link_rule rule, const sicp_link_sample *samples, size_t count)
{
    outcome result = {.kind = SICP_NAME_PORT};
    g_autoptr(GHashTable) groups = name_groups(rule, samples, count, &result);
    g_autofree group *answered = g_new(group, count);
    size_t answered_count = 0;
    uint64_t label = 0;

    for (const sicp_link_sample *sample = samples; sample < samples + count; sample++) {
        uint64_t own = sicp_link_label(rule, &sample->fields, sample->direction, groups);

        /* A device that is no display may send, and never be asked. */
        if (own && !sample->has_frames && result.answers && !g_hash_table_contains(groups, &own)) {
            result.links++;
            result.are_no_layers = true;
        }

        group *link = find_group(groups, label = own ? own : label);
        /* A damaged frame asks or answers too. Leaving it out would count against the right split. */
        if (sample->direction == SICP_DIRECTION_UNKNOWN)
            continue;

        bool is_answer = link->last == SICP_DIRECTION_REQUEST && sample->direction == SICP_DIRECTION_REPLY;
        bool is_reply_frame = sample->has_frames && sample->direction == SICP_DIRECTION_REPLY;
        result.answers += is_answer;
        result.unlabelled += !own && is_reply_frame;
        result.unasked +=
            !is_answer && is_reply_frame && (sample == samples || !have_same_bytes(sample, sample - 1));
        link->last = sample->direction;
        if (sample->direction == SICP_DIRECTION_REQUEST)
            link->request = sample;
        if (!is_answer || !own)
            continue;
        result.answered_links += !link->is_answered;
        link->is_answered = true;
        link->reply = sample;
        for (size_t i = answered_count - MIN(answered_count, FARTHEST_TWIN); i < answered_count; i++) {
            bool is_twin = answered[i].label != label && have_same_bytes(answered[i].request, link->request);

            result.has_twins |= is_twin;
            /* Two layers of a program print a reply at one instant. */
            if (is_twin && i + 1 == answered_count && sample->time != SICP_NO_TIME &&
                answered[i].reply->time != SICP_NO_TIME && answered[i].reply > link->request)
                result.are_no_layers |= ABS(sample->time - answered[i].reply->time) > SICP_SAME_INSTANT;
        }
        answered[answered_count++] = *link;
    }
    return result;
}

/* What the judge makes of the samples. */
typedef struct {
    unsigned faults;
    uint64_t digest; /* of each fault and its blame, and of which reply answers which request, in any order */
    GArray *records; /* uint64_t: each frame's sample, by its number; only while they are judged */
} judgement;

static void note_finding(const sicp_finding *finding, void *user)
{
    judgement *judged = user;

    if (sicp_finding_info_at(finding->kind)->severity == SICP_SEVERITY_NOTE)
        return;
    judged->faults++;
    judged->digest += sicp_hash_add(sicp_hash_add(0, finding->kind), finding->blame);
}

static void note_frame(const sicp_frame *frame, void *user)
{
    judgement *judged = user;

    g_array_set_size(judged->records, MAX(judged->records->len, (unsigned)frame->number + 1));
    g_array_index(judged->records, uint64_t, frame->number) = frame->record;
    if (frame->request && frame->request < judged->records->len)
        judged->digest += sicp_hash_add(sicp_hash_add(1, frame->record),
                                        g_array_index(judged->records, uint64_t, frame->request));
}

/* Runs the samples through an analyzer, with a stream for each link that the rule gives. */
static judgement judge(const sicp_catalog *catalog, sicp_link_rule rule, const sicp_link_sample *samples,
                       size_t count)
{
    g_autoptr(GArray) records = g_array_new(FALSE, TRUE, sizeof(uint64_t));
    judgement judged = {.records = records};
    g_autoptr(GHashTable) groups = name_groups(rule, samples, count, &(outcome){0});
    g_autoptr(sicp_options) options = sicp_options_new();
    sicp_medium medium = samples->time == SICP_NO_TIME ? SICP_MEDIUM_UNTIMED : SICP_MEDIUM_LOG;
    uint64_t label = 0;

    sicp_options_set_catalog(options, catalog);

    g_autoptr(sicp_analyzer) analyzer =
        sicp_analyzer_new(options, &(sicp_handlers){.frame = note_frame, .finding = note_finding}, &judged);
    for (size_t at = 0; at < count; at++) {
        uint64_t own = sicp_link_label(rule, &samples[at].fields, samples[at].direction, groups);
        group *link = find_group(groups, label = own ? own : label);
        g_autofree char *name = link->stream ? NULL : g_strdup_printf("%zu", at);

        if (name)
            link->stream = sicp_stream_open(analyzer, medium, NULL, name, 0);
        if (link->stream && (samples[at].time == SICP_NO_TIME) == (medium == SICP_MEDIUM_UNTIMED))
            sicp_stream_feed(link->stream, (sicp_wire)samples[at].direction,
                             &(sicp_stamp){samples[at].time, at + 1}, samples[at].bytes, samples[at].length);
    }
    sicp_analyzer_finish(analyzer);
    return (judgement){judged.faults, judged.digest};
}

typedef enum {
    NO_LINK,
    COULD_BE,
    ONE_ADDRESS, /* which only gives the link its name */
    PROVEN,
} strength;

static strength strength_of(sicp_link_rule rule, const outcome *result, const outcome *unsorted)
{
    /* The right split may pair fewer replies than no split, where one display's reply seems to answer a
     * request that another has ignored. */
    unsigned slack = result->kind >= SICP_NAME_NUMBERED ? MAX(result->answers / 2, 1) : result->answers / 16;
    /* A number or name that each exchange has to itself is no link. */
    bool recurs =
        result->links * 2 <= result->requests || (result->links <= 4 && result->kind >= SICP_NAME_ENCLOSED);

    if (!result->links || result->answers + slack < unsorted->answers)
        return NO_LINK;
    if (rule.kind != SICP_LINKS_BY_FIELD)
        return result->links > 1 ? PROVEN : ONE_ADDRESS;
    if (result->links < 2 || !result->are_no_layers)
        return NO_LINK;
    if (result->kind == SICP_NAME_PORT)
        return PROVEN;
    /* A thread's number may sort a short log well by chance. */
    if (result->kind == SICP_NAME_NUMBER &&
        (!recurs || result->unlabelled || result->unasked > unsorted->unasked ||
         result->unasked * 8 > result->answers))
        return NO_LINK;
    if (result->kind == SICP_NAME_NUMBER && result->answers <= unsorted->answers)
        return result->answered_links ? COULD_BE : NO_LINK;
    if ((result->has_twins && (recurs || result->answers > unsorted->answers)) ||
        (result->kind == SICP_NAME_NUMBERED && recurs && result->answered_links && result->has_one_stem))
        return PROVEN;
    return recurs && (result->answered_links || (!unsorted->answers && result->kind >= SICP_NAME_ENCLOSED))
               ? COULD_BE
               : NO_LINK;
}

sicp_link_rule sicp_link_rule_choose(const sicp_catalog *catalog, const sicp_link_sample *samples,
                                     size_t count)
{
    sicp_link_rule best = {SICP_LINKS_NONE};
    const outcome unsorted = try_rule(best, samples, count);
    outcome best_result = {0};
    strength best_strength = NO_LINK;
    sicp_link_rule doubted = {SICP_LINKS_NONE};
    unsigned fields = 0;

    for (size_t at = 0; at < count; at++)
        fields = MAX(fields, samples[at].fields.field_count);
    for (unsigned each = 0; fields && each < 2 + fields; each++) {
        sicp_link_rule rule = {each < 2 ? SICP_LINKS_BY_ENDPOINT + each : SICP_LINKS_BY_FIELD,
                               each < 2 ? 0 : each - 2};
        outcome result = try_rule(rule, samples, count);
        strength its = strength_of(rule, &result, &unsorted);
        bool is_likelier = (result.kind > SICP_NAME_NUMBER) != (best_result.kind > SICP_NAME_NUMBER)
                               ? result.kind > best_result.kind
                               : result.answers > best_result.answers;

        if (its == COULD_BE || (its == PROVEN && result.kind == SICP_NAME_NUMBER)) {
            judgement whole = judge(catalog, (sicp_link_rule){0}, samples, count);
            judgement split = judge(catalog, rule, samples, count);

            /* A bare number may seem proven by chance, and then splitting by it makes faults. */
            if (split.faults > whole.faults)
                its = COULD_BE;
            if (its == COULD_BE && !doubted.kind && split.digest != whole.digest)
                doubted = (sicp_link_rule){rule.kind, rule.field, true};
        }
        if (its > COULD_BE && (its > best_strength || (its == best_strength && is_likelier))) {
            best = rule;
            best_result = result;
            best_strength = its;
        }
    }
    return best_strength != PROVEN && doubted.kind ? doubted : best;
}
