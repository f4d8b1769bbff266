/* Feeds the view from serial ports. The listener has the threads, and writes the recording itself. */
#include "common/net/packet.h"
#include "sniffer/serial/listener.h"
#include "sniffer/system/wait.h"
#include "tui/feed.h"

typedef struct {
    sicp_feed feed;
    sicp_listener *listener;
    GString *name;
    GString *advice;
    GString *warning;
} serial_feed;

static bool start(sicp_feed *feed, sicp_recorder *recorder, GError **error)
{
    serial_feed *self = (serial_feed *)feed;
    sicp_writer *writer = recorder ? sicp_recorder_open(recorder, SICP_LINK_UPPER_PDU, error) : NULL;

    if (recorder && !writer)
        return false;
    sicp_listener_start(self->listener, writer);
    feed->has_records = sicp_listener_fd(self->listener);
    feed->has_news = SICP_WAIT_FOR_NOTHING;
    return true;
}

static sicp_record *take(sicp_feed *feed, sicp_time *settled)
{
    sicp_record record;

    if (sicp_listener_next(((serial_feed *)feed)->listener, &record))
        return sicp_packet_copy(&record);
    *settled = record.time;
    return NULL;
}

static int wake_at(sicp_feed *feed, sicp_time due)
{
    return sicp_wall_clock_timeout(sicp_listener_clock(((serial_feed *)feed)->listener), due);
}

static void warn_of_wire(GString *warning, sicp_wire wire, const sicp_wire_status *status)
{
    const char *before = warning->len ? "; " : "";

    if (!status->device || status->is_plugged)
        return;
    if (*status->obstacle)
        g_string_append_printf(warning, "%s%s", before, status->obstacle);
    else
        g_string_append_printf(warning, "%s%s (%s) is unplugged; waiting for it", before, status->device,
                               sicp_wire_name(wire));
}

static void report(sicp_feed *feed, sicp_feed_status *status)
{
    serial_feed *self = (serial_feed *)feed;

    g_string_truncate(self->warning, 0);
    for (sicp_wire wire = 0; wire < SICP_WIRE_COUNT; wire++) {
        sicp_wire_status wire_status = sicp_listener_status(self->listener, wire);

        warn_of_wire(self->warning, wire, &wire_status);
    }
    status->name = self->name->str;
    status->advice = self->advice->str;
    status->warning = self->warning->len ? self->warning->str : NULL;
    status->now = sicp_wall_clock_now(sicp_listener_clock(self->listener));
}

static void stop(sicp_feed *feed)
{
    sicp_listener_stop(((serial_feed *)feed)->listener);
}

static void free_feed(sicp_feed *feed)
{
    serial_feed *self = (serial_feed *)feed;

    sicp_listener_free(self->listener);
    g_string_free(self->name, TRUE);
    g_string_free(self->advice, TRUE);
    g_string_free(self->warning, TRUE);
    g_ptr_array_unref(feed->warnings);
    g_free(self);
}

static void describe(serial_feed *self, const sicp_serial_settings *settings)
{
    static const char *const heard[] = {[SICP_WIRE_CONTROLLER] = "the controller",
                                        [SICP_WIRE_DISPLAY] = "the displays",
                                        [SICP_WIRE_BOTH] = "both directions"};
    unsigned baud = sicp_listener_baud(self->listener);

    for (sicp_wire wire = 0; wire < SICP_WIRE_COUNT; wire++) {
        if (!settings->devices[wire])
            continue;
        g_string_append_printf(self->advice, "%s %s on %s", self->name->len ? " and" : "Listening to",
                               heard[wire], settings->devices[wire]);

        g_autofree char *name = g_path_get_basename(settings->devices[wire]);
        g_string_append_printf(self->name, "%s%s", self->name->len ? " + " : "", name);
    }
    g_string_append_printf(
        self->advice,
        ", at %u baud, 8N1.\n"
        "the controller is sending. Most send only when a button is pressed.\n"
        "each adapter's RXD (pin 2) is on the wire that it should hear, and its GND (pin 5) is on "
        "the line's ground.\n"
        "the line runs at %u baud; --baud sets another rate.",
        baud, baud);
}

sicp_feed *sicp_feed_open_serial(const sicp_serial_settings *settings, GError **error)
{
    sicp_listener *listener = sicp_listener_open(settings, error);

    if (!listener)
        return NULL;

    serial_feed *self = g_new(serial_feed, 1);
    *self = (serial_feed){{start, take, wake_at, report, stop, free_feed, .warnings = g_ptr_array_new()},
                          listener,
                          g_string_new(NULL),
                          g_string_new(NULL),
                          g_string_new(NULL)};
    describe(self, settings);
    return &self->feed;
}
