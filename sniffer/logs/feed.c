#include "sniffer/logs/feed.h"

#include "common/serial/line.h"
#include "common/stream/stream.h"

typedef enum {
    TIMES_NONE,
    TIMES_TO_THE_SECOND,
    TIMES_FINE,
} times;

typedef struct {
    const char *controller; /* interned, like the host, so the pointers can be compared */
    const char *host;
    uint16_t port;
    times times;
} link_key;

typedef struct {
    link_key key;
    sicp_stream *stream;
    unsigned absent; /* as in sicp_serial_line */
} fed_link;

struct sicp_log_feed {
    GHashTable *links;
    fed_link *recent;
    sicp_serial_line line; /* shared by the links, since it is too large for each of thousands to have one */
};

static guint hash_key(const void *data)
{
    const link_key *key = data;

    return g_direct_hash(key->host) + 31 * g_direct_hash(key->controller) + key->port;
}

static gboolean are_equal(const void *one, const void *other)
{
    const link_key *left = one;
    const link_key *right = other;

    return left->host == right->host && left->controller == right->controller && left->port == right->port &&
           left->times == right->times;
}

sicp_log_feed *sicp_log_feed_new(sicp_analyzer *analyzer)
{
    sicp_log_feed *feed = g_new0(sicp_log_feed, 1);

    feed->links = g_hash_table_new_full(hash_key, are_equal, g_free, NULL);
    feed->line.analyzer = analyzer;
    return feed;
}

void sicp_log_feed_free(sicp_log_feed *feed)
{
    g_hash_table_unref(feed->links);
    g_free(feed);
}

static void lend_line(sicp_serial_line *line, const fed_link *link)
{
    line->medium = link->key.times ? SICP_MEDIUM_LOG : SICP_MEDIUM_UNTIMED;
    line->name = link->key.host ? link->key.host : link->key.times ? "log" : "bytes";
    line->stream = link->stream;
    line->absent = link->absent;
}

/* NULL if the analyzer is full. */
static fed_link *open_link(sicp_log_feed *feed, const link_key *key)
{
    sicp_serial_line *line = &feed->line;
    fed_link link = {*key};

    lend_line(line, &link);
    link.stream = sicp_stream_open(line->analyzer, line->medium, key->controller, line->name, key->port);
    if (!link.stream)
        return NULL;
    if (key->times == TIMES_TO_THE_SECOND)
        sicp_stream_set_to_the_second(link.stream);

    fed_link *kept = g_memdup2(&link, sizeof link);
    g_hash_table_add(feed->links, kept);
    return kept;
}

void sicp_log_feed_record(sicp_log_feed *feed, const sicp_record *record)
{
    const link_key key = {record->controller, record->host, record->port,
                          record->time == SICP_NO_TIME ? TIMES_NONE
                          : record->is_to_the_second   ? TIMES_TO_THE_SECOND
                                                       : TIMES_FINE};
    const sicp_serial_record serial = {record->type == SICP_RECORD_EVENT ? SICP_SERIAL_EVENT
                                                                         : SICP_SERIAL_BYTES,
                                       record->wire, record->data, record->length};

    if (!feed->recent || !are_equal(feed->recent, &key))
        feed->recent = g_hash_table_lookup(feed->links, &key);
    if (!feed->recent && !(feed->recent = open_link(feed, &key)))
        return;
    lend_line(&feed->line, feed->recent);
    sicp_serial_line_feed(&feed->line, &serial, &(sicp_stamp){record->time, record->number, 0}, 0);
    feed->recent->stream = feed->line.stream;
    feed->recent->absent = feed->line.absent;
}
