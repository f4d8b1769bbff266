#include "sniffer/logs/layout/links.h"

#include "sniffer/logs/layout/link_clues.h"

enum {
    MOST_SAMPLES = 400,
    NAMES_SHOWN = 3,
};

typedef struct {
    sicp_log_link name;
    bool has_frames;
    bool is_left_out;
} known_link;

typedef struct {
    uint64_t label;
    unsigned index;
} labelled;

struct sicp_log_links {
    GArray *samples; /* sicp_link_clues */
    sicp_link_rule rule;
    GHashTable *labels;
    GArray *known; /* known_link; the first has no name */
    GQueue foreign;
    unsigned framed_count;
    unsigned current;
    bool has_wrong_tags; /* as when an arrow points at the bytes, whoever sent them */
};

sicp_log_links *sicp_log_links_new(void)
{
    sicp_log_links *links = g_new0(sicp_log_links, 1);

    links->samples = g_array_new(FALSE, FALSE, sizeof(sicp_link_clues));
    links->labels = g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL);
    links->known = g_array_set_size(g_array_new(FALSE, TRUE, sizeof(known_link)), 1);
    return links;
}

void sicp_log_links_free(sicp_log_links *links)
{
    g_array_unref(links->samples);
    g_hash_table_unref(links->labels);
    g_array_unref(links->known);
    g_queue_clear(&links->foreign);
    g_free(links);
}

static known_link *link_at(const sicp_log_links *links, unsigned index)
{
    return &g_array_index(links->known, known_link, index);
}

static bool may_name_link(const sicp_log_message *message)
{
    return message->reading && message->entry.kind != SICP_ENTRY_NOTHING && !message->entry.continues;
}

static void add_label(sicp_log_links *links, uint64_t label, unsigned index)
{
    g_hash_table_add(links->labels, g_memdup2(&(labelled){label, index}, sizeof(labelled)));
}

static void learn(sicp_log_links *links, GArray *messages)
{
    unsigned before = links->samples->len;

    SICP_FOREACH_MESSAGE (message, messages) {
        if (links->samples->len == MOST_SAMPLES)
            break;
        if (sicp_message_is_bytes(message) && message->caption.tag.strength &&
            message->reading->completed[!message->caption.tag.wire])
            links->has_wrong_tags = true;
        if (may_name_link(message) && message->entry.kind == SICP_ENTRY_BYTES) {
            g_array_set_size(links->samples, links->samples->len + 1);
            sicp_link_clues_read(message,
                                 &g_array_index(links->samples, sicp_link_clues, links->samples->len - 1));
        } else if (message->entry.continues && sicp_message_is_bytes(message) &&
                   links->samples->len > before) {
            sicp_link_clues *last = &g_array_index(links->samples, sicp_link_clues, links->samples->len - 1);

            sicp_link_clues_continue(message, last);
        }
    }
    if (links->samples->len == before)
        return;

    sicp_link_clues *samples = &g_array_index(links->samples, sicp_link_clues, 0);
    for (unsigned i = 0; links->has_wrong_tags && i < links->samples->len; i++) {
        if (samples[i].is_by_tag)
            samples[i].direction = SICP_DIRECTION_UNKNOWN;
    }
    sicp_link_rule rule = sicp_link_rule_choose(samples, links->samples->len);
    if (rule.kind == links->rule.kind && rule.field == links->rule.field)
        return;
    links->rule = rule;
    g_hash_table_remove_all(links->labels);

    /* On a pipe the second display may come late. The first keeps the link that it has had. */
    uint64_t label = before ? sicp_link_label(rule, samples + before - 1, links->labels) : 0;
    if (label)
        add_label(links, label, links->current);
}

static void find_link(sicp_log_links *links, const sicp_link_clues *clues)
{
    uint64_t label = sicp_link_label(links->rule, clues, links->labels);
    const labelled *found = g_hash_table_lookup(links->labels, &label);
    if (found) {
        links->current = found->index;
    } else if (label && links->known->len <= SICP_MOST_LOG_LINKS + 1) {
        known_link link = {sicp_link_name(links->rule, clues, label)};

        add_label(links, label, links->current = links->known->len);
        g_array_append_vals(links->known, &link, 1);
    }
}

/* A line is matched with the names that others have shown, so all are learned beforehand, those of requests
 * first. The samples from `first` on are of the lines at hand, and know the direction of a frame that takes
 * several. */
static void name_links(sicp_log_links *links, unsigned first)
{
    unsigned current = links->current;

    for (unsigned pass = 0; pass < 2; pass++) {
        for (unsigned i = first; i < links->samples->len; i++) {
            const sicp_link_clues *clues = &g_array_index(links->samples, sicp_link_clues, i);

            if (pass || clues->direction == SICP_DIRECTION_REQUEST)
                find_link(links, clues);
        }
    }
    links->current = current;
}

bool sicp_log_links_assign(sicp_log_links *links, GArray *messages)
{
    unsigned sample_count = links->samples->len;

    learn(links, messages);
    if (links->rule.kind)
        name_links(links, sample_count);
    SICP_FOREACH_MESSAGE (message, messages) {
        if (links->rule.kind && may_name_link(message)) {
            sicp_link_clues clues;

            sicp_link_clues_read(message, &clues);
            find_link(links, &clues);
        }

        known_link *link = link_at(links, message->link_index = links->current);
        message->entry.link = link->name;
        if (!link->has_frames && message->reading && sicp_message_holds_frames(message)) {
            link->has_frames = true;
            links->framed_count++;
        }
    }
    SICP_FOREACH_MESSAGE (message, messages) {
        known_link *link = link_at(links, message->link_index);

        if (link->has_frames || !link->name.host || !links->framed_count)
            continue;
        if (!link->is_left_out)
            g_queue_push_tail(&links->foreign, (void *)link->name.host);
        link->is_left_out = true;
        message->entry.kind = SICP_ENTRY_NOTHING;
    }
    return links->known->len <= SICP_MOST_LOG_LINKS + 1;
}

unsigned sicp_log_links_count(const sicp_log_links *links)
{
    return links->framed_count;
}

const char *sicp_log_links_take_foreign(sicp_log_links *links)
{
    return g_queue_pop_head(&links->foreign);
}

void sicp_log_links_describe(const sicp_log_links *links, GString *text)
{
    unsigned shown = 0;

    if (links->framed_count > 1)
        g_string_append_printf(text, "%u links", links->framed_count);
    else
        g_string_append(text, "one link");
    if (links->rule.kind)
        g_string_append(text, links->rule.kind == SICP_LINKS_BY_FIELD ? " by name" : " by address");
    for (unsigned index = 1; index < links->known->len && shown <= NAMES_SHOWN; index++) {
        const known_link *link = link_at(links, index);

        if (!link->has_frames)
            continue;
        g_string_append(text, shown++ ? ", " : " (");
        g_string_append(text, shown > NAMES_SHOWN ? "..." : link->name.host);
        if (link->name.port && shown <= NAMES_SHOWN)
            g_string_append_printf(text, ":%u", link->name.port);
    }
    if (shown)
        g_string_append_c(text, ')');
}
