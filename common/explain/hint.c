#include "common/explain/hint.h"

#include "common/base/text.h"
#include "common/judge/pipeline.h"

#include <string.h>

enum {
    MAX_HINTS = 20,
    USUAL_BAUD = 9600,
};

static const char *const names[] = {
    [SICP_HINT_SWAPPED] = "swapped",
    [SICP_HINT_SWAPPED_AND_MISREAD] = "swapped",
    [SICP_HINT_SAME_WIRE] = "same-wire",
    [SICP_HINT_BOTH_DIRECTIONS] = "both-directions",
    [SICP_HINT_BAUD_RATE] = "baud-rate",
    [SICP_HINT_SILENT_DISPLAY] = "silent-display",
    [SICP_HINT_SILENT_CONTROLLER] = "silent-controller",
    [SICP_HINT_NOTHING_HEARD] = "nothing-heard",
    [SICP_HINT_ONLY_BROADCASTS] = "only-broadcasts",
    [SICP_HINT_NEVER_CLOSED] = "never-closed",
};

static const char *party_of(sicp_wire wire)
{
    return wire == SICP_WIRE_CONTROLLER ? "controller" : "display";
}

static const char *device_of(const sicp_wire_stats *stats, sicp_wire wire)
{
    static const char *const stand_ins[] = {"the controller's channel", "the display's channel", "the line"};

    return stats->wires[wire].device ? stats->wires[wire].device : stand_ins[wire];
}

static char *word_baud_rate(const sicp_wire_stats *stats, const char *device)
{
    g_autofree char *cure =
        stats->baud ? g_strdup_printf("It was read at %u, so try %s", stats->baud,
                                      stats->baud == USUAL_BAUD ? "another --baud" : "--baud 9600")
                    : g_strdup("Displays use 9600 8N1, so check each end's settings");

    return g_strdup_printf(
        "The bytes on %s make no frames, which looks like a wrong baud rate. %s, and check the ground wire.",
        device, cure);
}

static char *word(const sicp_wire_stats *stats, sicp_hint_kind kind, sicp_wire wire)
{
    const char *device = device_of(stats, wire);

    switch (kind) {
    case SICP_HINT_SWAPPED:
        return g_strdup_printf(
            "The two wires are swapped in the recording: %s, taken for the %s's, hears the "
            "%s. The results are right all the same.",
            stats->wires[wire].device ? device : "the channel", party_of(wire), party_of(!wire));
    case SICP_HINT_SWAPPED_AND_MISREAD:
        return g_strdup_printf(
            "The two wires look swapped: %s carries statuses, which only a display sends. Philips frames do "
            "not show their direction, so do not trust these findings; swap the two and record again.",
            device);
    case SICP_HINT_SAME_WIRE:
        return g_strdup_printf(
            "Both adapters hear the %s and neither hears the %s, so its silence is held against nobody. Move "
            "%s to the other data wire%s.",
            party_of(!wire), party_of(wire), device,
            wire == SICP_WIRE_DISPLAY ? "; on two-wire RS-485, this is an echo and no display answers" : "");
    case SICP_HINT_BOTH_DIRECTIONS:
        return g_strdup_printf(
            "Both directions are heard on %s. On a two-wire bus or a diode tap, give it alone as --both.",
            device);
    case SICP_HINT_BAUD_RATE:
        return word_baud_rate(stats, device);
    case SICP_HINT_SILENT_DISPLAY:
        return g_strdup_printf("The display's wire is silent on %s while the controller talks: no display "
                               "answers, or the tap does not reach that wire.",
                               device);
    case SICP_HINT_SILENT_CONTROLLER:
        return g_strdup_printf("The controller's wire is silent on %s while a display replies. Check the "
                               "tap's connection to that wire.",
                               device);
    default:
        return g_strdup("Nothing has been heard. Make the controller send a command, and check that each "
                        "adapter's RXD (pin 2) and ground (pin 5) reach the line.");
    }
}

static void free_hint(gpointer data)
{
    sicp_hint *hint = data;

    g_free(hint->link);
    g_free(hint->message);
    g_free(hint);
}

static gboolean has_message(gconstpointer hint, gconstpointer message)
{
    return g_str_equal(((const sicp_hint *)hint)->message, message);
}

/* The message may hold a name from the capture. */
static void add(GPtrArray *hints, sicp_hint_kind kind, const char *link, const char *message)
{
    char printable[SICP_TEXT_SIZE];
    sicp_text text = sicp_text_start(printable, sizeof printable);

    sicp_text_add_escaped(&text, (const uint8_t *)message, strlen(message));
    if (hints->len < MAX_HINTS && !g_ptr_array_find_with_equal_func(hints, printable, has_message, NULL))
        g_ptr_array_add(hints, g_memdup2(&(sicp_hint){names[kind], g_strdup(link), g_strdup(printable)},
                                         sizeof(sicp_hint)));
}

static void add_wiring(GPtrArray *hints, const sicp_wire_stats *stats, sicp_time now)
{
    for (sicp_hint_kind kind = 0; kind < SICP_HINT_ONLY_BROADCASTS; kind++) {
        for (sicp_wire wire = 0; wire <= SICP_WIRE_BOTH; wire++) {
            g_autofree char *message =
                sicp_wire_stats_suggests(stats, kind, wire, now) ? word(stats, kind, wire) : NULL;

            if (message)
                add(hints, kind, stats->link, message);
        }
    }
}

static void add_broadcasts(GPtrArray *hints, const sicp_display *everyone)
{
    const sicp_endpoint *endpoint = everyone->endpoint;
    g_autofree char *name = sicp_endpoint_name(endpoint);
    g_autofree char *message = g_strdup_printf(
        "Every command%s%s went to monitor ID %d, the broadcast address, which no display answers. For a "
        "reply, use the ID in the display's menu.",
        endpoint->port ? " to " : "", endpoint->port ? name : "", everyone->id);

    add(hints, SICP_HINT_ONLY_BROADCASTS, name, message);
}

GPtrArray *sicp_analyzer_hints(const sicp_analyzer *analyzer)
{
    GPtrArray *hints = g_ptr_array_new_with_free_func(free_hint);
    const GPtrArray *broadcasts = analyzer->registry.broadcasts;
    const sicp_wire_stats *stats;

    if (analyzer->has_unclosed_recording)
        add(hints, SICP_HINT_NEVER_CLOSED, "capture",
            "The recording was never closed: its recorder was killed, lost power, or was still running. "
            "Whatever happened after its last record is missing.");
    TAILQ_FOREACH (stats, &analyzer->wire_stats.all, entry)
        add_wiring(hints, stats, analyzer->clock.now);
    for (unsigned i = 0; i < broadcasts->len && hints->len < MAX_HINTS; i++) {
        const sicp_display *everyone = broadcasts->pdata[i];

        if (everyone->has_sound_frame && !everyone->endpoint->has_addressed_frame &&
            !everyone->endpoint->answering_count)
            add_broadcasts(hints, everyone);
    }
    return hints;
}
