#include "sniffer/logs/layout/link_clues.h"

#include "common/net/net.h"
#include "sniffer/logs/text/lines.h"

#include <string.h>

enum {
    LONGEST_NAME = 64,
    LONGEST_NOUN = 10, /* such as "port", before a name */
};

#define SPOKEN (SICP_WORD_SENT | SICP_WORD_RECEIVED)

/* As in "port 2" and "fd=3", but not in "PC->LCD 9" or "display (9)". */
static bool is_just_before(const sicp_log_field *noun, const sicp_log_field *field)
{
    const char *gap = noun->text + noun->length;

    return !noun->follows_arrow &&
           strspn(gap, " =:#\"'") + (*gap == '(' || *gap == '[') >= (size_t)(field->text - gap);
}

static uint64_t hash_of(const sicp_log_field *field)
{
    return field->kind == SICP_FIELD_NAME ? field->subject : field->hash;
}

static void add_clue(sicp_link_clues *clues, const sicp_log_field *field, const sicp_log_field *previous)
{
    sicp_clue clue = {hash_of(field), field->text, field->length, field->port,
                      field->kind == SICP_FIELD_NUMBER};
    bool is_introduced = previous->kind == SICP_FIELD_WORD && previous->meaning & SICP_WORD_DEVICE &&
                         previous->length <= LONGEST_NOUN && is_just_before(previous, field);

    if (field->kind == SICP_FIELD_ADDRESS && clues->address_count < G_N_ELEMENTS(clues->addresses))
        clues->addresses[clues->address_count++] = clue;
    clue.is_barred =
        (field->meaning | (clue.is_number || sicp_is_digit(*field->text) ? previous->meaning : 0)) &
            (SICP_WORD_THREAD | SICP_WORD_SIZE) ||
        field->kind == SICP_FIELD_ARROW ||
        (field->kind == SICP_FIELD_WORD && (!field->stem || field->meaning == SICP_WORD_LITERAL)) ||
        g_str_has_prefix(field->text, "0x");
    if (field->meaning & SICP_WORD_SIZE && previous->kind == SICP_FIELD_NUMBER && clues->field_count &&
        (*field->text | ' ') == 'b')
        clues->fields[clues->field_count - 1].is_barred = true;
    if (clue.is_number) {
        /* "port 2", and the descriptor in "write(3," */
        clue.is_device = is_introduced || (field->is_enclosed && previous->meaning & SPOKEN &&
                                           previous->text + previous->length + 1 == field->text);
        clue.hash += clue.is_device;
        if (is_introduced && previous->text + previous->length + 1 == field->text && field->text[-1] == ' ')
            clue = (sicp_clue){clue.hash, previous->text, previous->length + 1 + field->length, 0, true,
                               true,      clue.is_barred};
    } else {
        clue.hash += field->port;
        clue.is_device = is_introduced || (field->kind == SICP_FIELD_NAME &&
                                           (field->has_digit || field->meaning & SICP_WORD_DEVICE));
        clues->words +=
            field->kind == SICP_FIELD_ADDRESS || field->meaning & (SICP_WORD_THREAD | SICP_WORD_SIZE)
                ? 0
                : clue.hash;
    }
    clue.is_barred |= field->kind == SICP_FIELD_ADDRESS;
    if (clues->field_count < SICP_MOST_CLUES)
        clues->fields[clues->field_count++] = clue;
}

/* In site/lobby/set and site/lobby/state the last word is the kind of message, so a name without it is a clue
 * too. The hashes of the two parts add up to that of the whole. */
static void add_name(sicp_link_clues *clues, const sicp_log_line *line, sicp_log_field name,
                     const sicp_log_field *previous)
{
    uint32_t start = (uint32_t)(name.text - line->text);
    uint32_t joint = start + name.length - 1;
    sicp_field_reader reader = sicp_log_line_fields(line, start);
    sicp_log_field parent;
    sicp_log_field last;

    while (joint > start && g_ascii_isalpha(line->text[joint]))
        joint--;

    bool has_parent = sicp_is_one_of(line->text[joint], "/._-") && sicp_next_field(&reader, joint, &parent) &&
                      parent.kind != SICP_FIELD_NUMBER &&
                      sicp_next_field(&reader, start + name.length, &last);
    if (has_parent)
        name.subject = hash_of(&parent) + sicp_hash_add(last.subject, 0);
    add_clue(clues, &name, previous);
    if (has_parent) {
        uint64_t words = clues->words;

        add_clue(clues, &parent, previous);
        clues->words = words;
    }
}

/* Reads on to the end of a name such as [Main Lobby] or "Board Room 2", if the field starts one. */
static void extend_to_phrase(sicp_field_reader *reader, uint32_t limit, sicp_log_field *field)
{
    sicp_field_reader ahead = *reader;
    sicp_log_field phrase = *field;
    unsigned word_count = field->kind != SICP_FIELD_NUMBER;
    unsigned common = field->meaning;

    if (field->text == reader->line || !sicp_is_one_of(field->text[-1], "[(\"',;|\t"))
        return;
    for (sicp_log_field next; ahead.line[ahead.at] == ' ' && sicp_is_in_word(ahead.line[ahead.at + 1]) &&
                              sicp_next_field(&ahead, limit, &next);) {
        if (next.kind > SICP_FIELD_NAME ||
            (next.kind == SICP_FIELD_WORD && next.meaning & SICP_WORD_LITERAL) ||
            next.text != phrase.text + phrase.length + 1)
            return;
        phrase.length += 1 + next.length;
        phrase.hash = sicp_hash_add(phrase.hash, next.hash);
        phrase.meaning |= next.meaning;
        phrase.has_digit |= next.has_digit;
        word_count += next.kind != SICP_FIELD_NUMBER;
        common &= next.meaning;
    }
    if (word_count < 2 || field->kind > SICP_FIELD_NAME || phrase.meaning & (SPOKEN | SICP_WORD_SIZE) ||
        !sicp_is_one_of(ahead.line[ahead.at], "])\"',;|\t"))
        return;
    if (!phrase.has_digit && !(common & SICP_WORD_THREAD))
        phrase.meaning &= (uint16_t)~SICP_WORD_THREAD;
    phrase.subject = phrase.hash;
    phrase.kind = SICP_FIELD_NAME;
    *field = phrase;
    *reader = ahead;
}

static void add_clues(sicp_link_clues *clues, const sicp_log_line *line, uint32_t from, uint32_t limit)
{
    sicp_field_reader reader = sicp_log_line_fields(line, from);
    sicp_log_field previous = {line->text};

    for (sicp_log_field field; sicp_next_field(&reader, limit, &field); previous = field) {
        extend_to_phrase(&reader, limit, &field);
        if (field.kind == SICP_FIELD_NAME)
            add_name(clues, line, field, &previous);
        else
            add_clue(clues, &field, &previous);
    }
}

void sicp_link_clues_continue(const sicp_log_message *message, sicp_link_clues *clues)
{
    for (uint32_t i = 0; i < MIN(message->entry.length, SICP_FRAMES_WINDOW); i++)
        clues->content = clues->content * 257 + message->entry.data[i];
    clues->has_frames |= sicp_message_holds_frames(message);
    if (sicp_message_direction(message) != SICP_DIRECTION_UNKNOWN &&
        (clues->direction == SICP_DIRECTION_UNKNOWN || !message->reading->opens)) {
        clues->direction = sicp_message_direction(message);
        clues->is_by_tag = false;
    }
}

void sicp_link_clues_read(const sicp_log_message *message, sicp_link_clues *clues)
{
    const sicp_log_line *line = message->line;
    const sicp_run *run = &message->reading->run;
    const sicp_tag *tag = &message->caption.tag;

    clues->field_count = clues->address_count = 0;
    clues->words = clues->content = 0;
    for (const sicp_log_line *const *heading = message->heading; *heading; heading++)
        add_clues(clues, *heading, 0, MIN((*heading)->length, SICP_LONGEST_WORDING));

    /* An earlier column may hold the same bytes as text. */
    uint32_t start = run->offset.end ? run->offset.start : run->extent.start;
    if (message->entry.kind == SICP_ENTRY_BYTES && !line->delivered &&
        message->entry.data != sicp_log_reading_bytes(line, message->reading))
        start += (uint32_t)sicp_count_digits(line->text + start); /* a number in the margin */
    for (const sicp_log_reading *other = line->readings; other < message->reading; other++) {
        if (other->opens && other->run.extent.end <= run->extent.start)
            start = MIN(start, other->run.extent.start);
    }
    add_clues(clues, line, 0, MIN(start, SICP_LONGEST_WORDING));

    uint64_t words = clues->words;
    add_clues(clues, line, sicp_log_line_trailer(line, message->reading), line->length);
    clues->words = words;
    clues->direction = SICP_DIRECTION_UNKNOWN;
    clues->has_frames = false;
    sicp_link_clues_continue(message, clues);
    clues->is_by_tag = clues->direction == SICP_DIRECTION_UNKNOWN && tag->strength;
    if (clues->is_by_tag)
        clues->direction = tag->wire == SICP_WIRE_CONTROLLER ? SICP_DIRECTION_REQUEST : SICP_DIRECTION_REPLY;
}

static uint16_t port_of(const sicp_link_clues *clues, unsigned end, sicp_link_rule rule)
{
    uint16_t port = clues->addresses[end].port;
    bool faces_display = clues->address_count == 2 && clues->addresses[!end].port == SICP_TCP_PORT;

    return rule.kind == SICP_LINKS_BY_HOST || sicp_port_is_passing(port) ||
                   (faces_display && port != SICP_TCP_PORT)
               ? 0
               : port;
}

static uint64_t label_by_field(sicp_link_rule rule, const sicp_link_clues *clues, GHashTable *known)
{
    const sicp_clue *usual = rule.field < clues->field_count ? &clues->fields[rule.field] : NULL;

    if (usual && !usual->is_barred && g_hash_table_contains(known, &usual->hash))
        return usual->hash;
    /* Requests and replies are worded differently, so the name may stand elsewhere. */
    for (const sicp_clue *clue = clues->fields; clue < clues->fields + clues->field_count; clue++) {
        if (!clue->is_barred && (!clue->is_number || clue->is_device) &&
            g_hash_table_contains(known, &clue->hash))
            return clue->hash;
    }
    if (!usual || usual->is_barred)
        return 0;
    return clues->direction == SICP_DIRECTION_REQUEST || usual->is_device ? usual->hash : 0;
}

uint64_t sicp_link_label(sicp_link_rule rule, const sicp_link_clues *clues, GHashTable *known)
{
    uint64_t label = 0;

    if (rule.kind == SICP_LINKS_BY_FIELD)
        return label_by_field(rule, clues, known);
    for (unsigned end = 0; rule.kind != SICP_LINKS_NONE && end < clues->address_count; end++)
        label += sicp_hash_add(clues->addresses[end].hash, port_of(clues, end, rule));
    return label;
}

/* Links are told apart by name from here on, so one that is cut ends in a hash of the whole. */
static const char *intern(const sicp_clue *clue, const char *prefix)
{
    bool is_cut = clue->length > LONGEST_NAME;
    g_autofree char *excerpt =
        sicp_line_excerpt(clue->text, is_cut ? LONGEST_NAME - strlen("-01234567") : clue->length);
    g_autofree char *name = is_cut ? g_strdup_printf("%s%s-%08x", prefix, excerpt, (unsigned)clue->hash)
                                   : g_strconcat(prefix, excerpt, NULL);

    return g_intern_string(name);
}

sicp_log_link sicp_link_name(sicp_link_rule rule, const sicp_link_clues *clues, uint64_t label)
{
    if (rule.kind == SICP_LINKS_BY_FIELD) {
        const sicp_clue *clue = clues->fields;

        while (clue->hash != label)
            clue++;
        return (sicp_log_link){
            .host = intern(clue, clue->is_number && sicp_is_digit(*clue->text) ? "link " : "")};
    }
    if (clues->address_count == 1)
        return (sicp_log_link){NULL, intern(clues->addresses, ""), port_of(clues, 0, rule)};

    unsigned display = clues->direction != SICP_DIRECTION_REPLY;
    if (!port_of(clues, display, rule) && port_of(clues, !display, rule))
        display = !display;
    return (sicp_log_link){intern(&clues->addresses[!display], ""), intern(&clues->addresses[display], ""),
                           port_of(clues, display, rule)};
}

/* How a rule sorts the samples. */
typedef struct {
    unsigned answers; /* replies that follow a request on their link */
    unsigned links;   /* that carry requests, or that could be told from those that do */
    unsigned requests;
    bool is_device; /* each label looks like a device's name */
    bool has_numbers;
    bool has_variety;     /* a link carries different requests, so its label is no command's name */
    bool has_twins;       /* two links carry the same request */
    bool has_one_wording; /* two links' requests are worded alike, so the two are not layers of one program */
    bool has_port;
} outcome;

typedef struct {
    uint64_t label;
    sicp_direction last;

} group;

static void compare_requests(const sicp_link_clues *samples, const uint64_t *labels, size_t at,
                             outcome *result)
{
    enum {
        FARTHEST = 64
    };

    for (size_t other = at - MIN(at, FARTHEST); other < at; other++) {
        if (samples[other].direction != SICP_DIRECTION_REQUEST || !labels[other])
            continue;
        if (labels[other] == labels[at]) {
            result->has_variety |= samples[other].content != samples[at].content;
            continue;
        }
        result->has_twins |= samples[other].content == samples[at].content;
        result->has_one_wording |= samples[other].words - labels[other] == samples[at].words - labels[at] ||
                                   samples[other].words == samples[at].words;
    }
}

static group *find_group(GHashTable *groups, uint64_t label)
{
    group *link = g_hash_table_lookup(groups, &label);

    if (!link)
        g_hash_table_add(groups, link = g_memdup2(&(group){label, SICP_DIRECTION_UNKNOWN}, sizeof *link));
    return link;
}

/* It is the requests that name the links: a silent display is in no other line. */
static void count_requests(sicp_link_rule rule, const sicp_link_clues *samples, size_t count,
                           GHashTable *groups, outcome *result)
{
    g_autofree uint64_t *labels = g_new0(uint64_t, count);

    for (size_t at = 0; at < count; at++) {
        const sicp_link_clues *clues = &samples[at];

        if (clues->direction != SICP_DIRECTION_REQUEST ||
            !(labels[at] = sicp_link_label(rule, clues, groups)))
            continue;
        result->requests++;
        if (rule.kind == SICP_LINKS_BY_FIELD)
            compare_requests(samples, labels, at, result);
        if (g_hash_table_contains(groups, &labels[at]))
            continue;
        find_group(groups, labels[at]);
        result->links++;
        result->is_device &= rule.kind == SICP_LINKS_BY_FIELD && clues->fields[rule.field].is_device;
        result->has_numbers |= rule.kind == SICP_LINKS_BY_FIELD && clues->fields[rule.field].is_number;
    }
}

static outcome try_rule(sicp_link_rule rule, const sicp_link_clues *samples, size_t count)
{
    g_autoptr(GHashTable) groups = g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL);
    outcome result = {.is_device = true};
    unsigned turns[2] = {0}; /* to a request, as when the newest is first, and to a reply */
    unsigned unasked = 0;
    uint64_t label = 0;

    count_requests(rule, samples, count, groups, &result);
    for (const sicp_link_clues *clues = samples; clues < samples + count; clues++) {
        uint64_t own = sicp_link_label(rule, clues, groups);

        label = own ? own : label;
        unasked += own && !g_hash_table_contains(groups, &own);
        result.has_port |= clues->address_count == 2 || (clues->address_count && port_of(clues, 0, rule));

        group *link = find_group(groups, label);
        if (clues->direction == SICP_DIRECTION_UNKNOWN || !clues->has_frames)
            continue;
        turns[clues->direction] += link->last != SICP_DIRECTION_UNKNOWN && link->last != clues->direction;
        link->last = clues->direction;
    }
    result.answers = MAX(turns[0], turns[1]);
    /* Until something answers, lines with no direction may be the other wire's noise. */
    if (unasked && ((result.answers && (result.is_device || rule.kind != SICP_LINKS_BY_FIELD)) ||
                    (rule.kind != SICP_LINKS_BY_FIELD && samples->address_count == 2))) {
        result.links += unasked;
        result.has_one_wording = true;
    }
    return result;
}

static bool is_plausible(sicp_link_rule rule, const outcome *result, const outcome *unsorted)
{
    bool is_better =
        result->answers > unsorted->answers + (result->has_numbers ? MAX(unsorted->answers / 8, 1) : 0);

    /* Unsorted, one display's reply seems to answer the request that another has ignored. */
    unsigned slack = result->is_device || rule.kind != SICP_LINKS_BY_FIELD ? MAX(result->answers / 2, 1)
                                                                           : result->answers / 16;
    if (result->answers + slack < unsorted->answers)
        return false;
    if (rule.kind != SICP_LINKS_BY_FIELD)
        return result->links > 1 || (result->links && result->has_port);
    if (result->links < 2 || !result->has_one_wording)
        return false;

    /* A number or name that each exchange has to itself is no link. */
    bool recurs = result->links * 2 <= result->requests;
    if (result->is_device)
        return recurs || result->links <= 4 || result->has_twins;
    if (result->has_numbers)
        return recurs && result->has_twins && is_better;
    return result->answers && (recurs ? result->has_twins || (is_better && result->has_variety)
                                      : result->has_twins && is_better);
}

static bool beats(const outcome *result, const outcome *best)
{
    if (best->links == 1 && result->links > 1)
        return true;
    /* A thread's number may sort a short log well by chance. */
    if (result->has_numbers && !result->is_device && !best->has_numbers)
        return false;
    if (result->is_device != best->is_device && (result->is_device ? best : result)->has_numbers)
        return result->is_device;
    return result->answers > best->answers;
}

sicp_link_rule sicp_link_rule_choose(const sicp_link_clues *samples, size_t count)
{
    sicp_link_rule best = {SICP_LINKS_NONE};
    const outcome unsorted = try_rule(best, samples, count);
    outcome best_outcome = {0};
    unsigned fields = 0;

    for (size_t at = 0; at < count; at++)
        fields = MAX(fields, samples[at].field_count);
    for (unsigned each = 0; fields && each < 2 + fields; each++) {
        sicp_link_rule rule = {each < 2 ? SICP_LINKS_BY_ENDPOINT + each : SICP_LINKS_BY_FIELD,
                               each < 2 ? 0 : each - 2};
        outcome result = try_rule(rule, samples, count);

        if (is_plausible(rule, &result, &unsorted) && (!best.kind || beats(&result, &best_outcome))) {
            best = rule;
            best_outcome = result;
        }
    }
    return best;
}
