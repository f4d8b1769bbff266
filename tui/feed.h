/* Where the view's records come from, behind calls that never wait. Reading and recording go on in other
 * threads, so neither depends on the terminal. */
#ifndef SICP_TUI_FEED_H
#define SICP_TUI_FEED_H

#include "sniffer/live/live.h"
#include "sniffer/output/recorder.h"
#include "sniffer/serial/settings.h"
#include "tui/view.h"

typedef struct sicp_feed sicp_feed;

/* A kind of feed embeds this as its first member. */
struct sicp_feed {
    /* `recorder` may be NULL, and must outlive the feed. */
    bool (*start)(sicp_feed *feed, sicp_recorder *recorder, GError **error);
    /* The next record, to g_free(). If there is none, sets `*settled` to a time before which everything has
     * been taken, or to SICP_NO_TIME. */
    sicp_record *(*take)(sicp_feed *feed, sicp_time *settled);
    /* Asks to be woken when the input's time reaches `due`. Returns the milliseconds to sleep, or -1 if
     * `has_news` will be raised instead. */
    int (*wake_at)(sicp_feed *feed, sicp_time due);
    /* Fills in what it knows. The strings last until the next call. */
    void (*report)(sicp_feed *feed, sicp_feed_status *status);
    /* Ends the reading, and so the recording. Records that were not taken are lost to the view. */
    void (*stop)(sicp_feed *feed);
    void (*free)(sicp_feed *feed);

    int has_records; /* two flags: there is something to take, or to report */
    int has_news;
    bool is_file;        /* all of it is there already */
    bool is_pipe;        /* so `settled` is only a guess */
    bool has_ended;      /* set by a `take` that finds nothing, and never will */
    GError *error;       /* why it ended, if not in the normal way */
    GPtrArray *warnings; /* strings worth repeating once the screen is gone; read it only after `stop` */
};

sicp_feed *sicp_feed_open_serial(const sicp_serial_settings *settings, GError **error);
/* As for sicp_source_open(), but only the options of format are used, and they must outlive the feed. A pipe
 * is opened only once the feed starts. */
sicp_feed *sicp_feed_open_files(const char *const *paths, const sicp_source_options *options, GError **error);
sicp_feed *sicp_feed_open_network(const sicp_live_settings *settings, GError **error);

static inline void sicp_feed_free(sicp_feed *feed)
{
    if (feed)
        feed->free(feed);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(sicp_feed, sicp_feed_free)

#endif
