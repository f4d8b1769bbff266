#include "sniffer/source/ingest.h"

#include "common/judge/conversations.h"
#include "common/judge/display.h"
#include "common/serial/line.h"
#include "common/stream/stream.h"
#include "common/usb/usb.h"
#include "sniffer/logs/feed.h"
#include "sniffer/source/unread.h"

#include <inttypes.h>

struct sicp_ingest {
    sicp_analyzer *analyzer;
    sicp_net *net;
    const sicp_net_counts *net_counts;
    sicp_usb *usb;
    sicp_serial_line serial;
    sicp_log_feed *logs;
    sicp_serial_line untimed;
    sicp_ingest_counts counts;
    uint64_t reclaimed; /* as last seen in the counts of `net` */
    const uint64_t *encrypted_count;
    uint64_t encrypted; /* as last seen there */
    sicp_coverage coverage;
};

static void account_for_usb(sicp_usb_fate fate, uint64_t record, void *user)
{
    static const char *const unread[][2] = {
        [SICP_USB_CUT] = {"USB transfers cut by the snap length", "capture again with a longer one"},
        [SICP_USB_HIDDEN] = {"display frames in a USB device that does not seem to be a serial adapter",
                             "if it is a network adapter, capture on its network interface"},
        [SICP_USB_ONE_SIDED] = {"a USB adapter that never sends, so its frames are not paired",
                                "capture on the controller, or record the line with sicp-tap"},
        [SICP_USB_UNKNOWN_CHIP] = {"bytes that form no frame, from a USB adapter whose chip is not known",
                                   "plug the adapter in after the capture has started, so that it names its "
                                   "chip, or record the line with sicp-tap"},
    };
    sicp_coverage *coverage = user;

    if (fate == SICP_USB_USED)
        coverage->used++;
    else if (fate == SICP_USB_OTHER)
        coverage->other++;
    else
        sicp_coverage_add_unread(coverage, record, 1, unread[fate][0], unread[fate][1]);
}

sicp_ingest *sicp_ingest_new(sicp_analyzer *analyzer)
{
    sicp_ingest *ingest = g_new(sicp_ingest, 1);

    *ingest = (sicp_ingest){
        .analyzer = analyzer,
        .encrypted_count = sicp_analyzer_encrypted_count(analyzer),
        .net = sicp_net_new(analyzer),
        .usb = sicp_usb_new(analyzer, account_for_usb, &ingest->coverage),
        .serial = {analyzer, SICP_MEDIUM_SERIAL, .name = "serial"},
        .logs = sicp_log_feed_new(analyzer),
        .untimed = {analyzer, SICP_MEDIUM_UNTIMED, .name = "bytes"},
        .counts = {.first_time = SICP_NO_TIME, .last_time = SICP_NO_TIME},
    };
    ingest->net_counts = sicp_net_get_counts(ingest->net);
    sicp_net_add_usual_ports(ingest->net);
    return ingest;
}

void sicp_ingest_free(sicp_ingest *ingest)
{
    if (!ingest)
        return;
    sicp_coverage_clear(&ingest->coverage);
    sicp_log_feed_free(ingest->logs);
    sicp_net_free(ingest->net);
    sicp_usb_free(ingest->usb);
    g_free(ingest);
}

void sicp_ingest_add_port(sicp_ingest *ingest, uint16_t port)
{
    sicp_net_add_port(ingest->net, port);
}

/* Moves the packets that have proved to be display traffic since they were counted. */
static void reclaim(sicp_ingest *ingest)
{
    uint64_t count = ingest->net_counts->reclaimed - ingest->reclaimed;

    if (G_UNLIKELY(count)) {
        ingest->reclaimed += count;
        ingest->coverage.used += count;
        ingest->coverage.other -= count;
    }
}

/* Accounts for a packet that the analyzer does not get. */
G_GNUC_NO_INLINE static void search(sicp_ingest *ingest, const sicp_record *record, sicp_packet_kind kind,
                                    const sicp_segment *segment, bool is_followed)
{
    const sicp_catalog *catalog = sicp_analyzer_catalog(ingest->analyzer);
    sicp_sighting sighting = sicp_search_packet(catalog, kind, segment, is_followed);

    if (sighting == SICP_SIGHTING_NONE) {
        ingest->coverage.other++;
        return;
    }
    ingest->counts.cut += sighting == SICP_SIGHTING_CUT;
    if (sighting == SICP_SIGHTING_WHOLE && !is_followed && !ingest->counts.likely_port)
        ingest->counts.likely_port = sicp_search_likely_port(catalog, segment);
    sicp_unread_add_sighting(&ingest->coverage, catalog, record, kind, segment, sighting, is_followed);
}

static void take_segment(sicp_ingest *ingest, const sicp_record *record, sicp_packet_kind kind,
                         const sicp_segment *segment)
{
    if (!sicp_net_has_port(ingest->net, segment)) {
        ++*(kind == SICP_PACKET_TCP ? &ingest->counts.other_tcp : &ingest->counts.udp);
        search(ingest, record, kind, segment, false);
        return;
    }

    const sicp_stamp stamp = {record->time, record->number, (uint32_t)(segment->payload - record->data)};
    sicp_net_verdict verdict = sicp_net_feed(ingest->net, segment, &stamp);
    bool is_whole = segment->captured == segment->length;

    ingest->counts.net++;
    if (verdict == SICP_NET_OURS && is_whole) {
        ingest->coverage.used++;
    } else if (verdict == SICP_NET_OURS) {
        ingest->counts.cut++;
        sicp_unread_add_cut(&ingest->coverage, record);
    } else if (verdict == SICP_NET_UNDECIDED && is_whole) {
        ingest->coverage.other++;
    } else {
        search(ingest, record, kind, segment, true);
    }
}

static void take_serial_packet(sicp_ingest *ingest, const sicp_record *record,
                               const sicp_serial_record *serial)
{
    uint32_t missing = MAX(record->original_length, record->length) - record->length;

    ingest->counts.serial++;
    if (missing)
        sicp_unread_add_cut(&ingest->coverage, record);
    else
        ingest->coverage.used++;
    sicp_serial_line_feed(
        record->time == SICP_NO_TIME ? &ingest->untimed : &ingest->serial, serial,
        &(sicp_stamp){record->time, record->number, record->length - (uint32_t)serial->length}, missing);
}

/* For a link type that does not carry IP. */
G_GNUC_NO_INLINE static void take_other_link(sicp_ingest *ingest, const sicp_record *record,
                                             const sicp_segment *unopened)
{
    sicp_serial_record serial;

    if (sicp_serial_record_parse(record->link_type, record->data, record->length, &serial)) {
        take_serial_packet(ingest, record, &serial);
    } else if (sicp_usb_is_link_type(record->link_type)) {
        ingest->counts.usb++;
        sicp_usb_feed(ingest->usb, record->link_type,
                      sicp_record_input(record->number) * 8 + record->interface_index, record->data,
                      record->length, &(sicp_stamp){record->time, record->number});
    } else if (record->link_type == SICP_LINK_UPPER_PDU || record->link_type == SICP_LINK_RTAC_SERIAL) {
        ingest->counts.other++;
        search(ingest, record,
               record->length < record->original_length ? SICP_PACKET_CUT : SICP_PACKET_UNOPENED, unopened,
               false);
    } else {
        ingest->counts.unknown_link++;
        ingest->counts.unknown_link_type = record->link_type;
        search(ingest, record, SICP_PACKET_UNKNOWN_LINK, unopened, false);
    }
}

static void take_packet(sicp_ingest *ingest, const sicp_record *record)
{
    sicp_segment segment;
    sicp_packet_kind kind =
        sicp_packet_parse(record->link_type, record->data, record->length, record->original_length, &segment);

    if (kind == SICP_PACKET_TCP || kind == SICP_PACKET_UDP) {
        /* Mix the interface and the file into the path, so that a packet which two of them hold counts as a
         * copy, and not as a retransmission. */
        segment.path = (uint16_t)(segment.path + 257 * record->interface_index +
                                  8191 * (record->number >> SICP_RECORD_INPUT_SHIFT));
        take_segment(ingest, record, kind, &segment);
    } else if (kind == SICP_PACKET_UNKNOWN_LINK) {
        take_other_link(ingest, record, &segment);
    } else {
        ingest->counts.other += kind != SICP_PACKET_CUT;
        search(ingest, record, kind, &segment, sicp_net_has_port(ingest->net, &segment));
    }
    reclaim(ingest);
}

/* The record held encrypted bytes, so it was not used after all. */
static void account_for_encryption(sicp_ingest *ingest, const sicp_record *record)
{
    ingest->encrypted = *ingest->encrypted_count;
    ingest->coverage.used -= ingest->coverage.used && record->type == SICP_RECORD_PACKET;
    sicp_coverage_add_unread(
        &ingest->coverage, record->number, 1, "encrypted display traffic",
        "switch the display's secured protocol off while you capture, or read the controller's log");
}

void sicp_ingest_record(sicp_ingest *ingest, const sicp_record *record)
{
    sicp_ingest_counts *counts = &ingest->counts;
    bool is_timed = record->time != SICP_NO_TIME;

    if (G_UNLIKELY(record->type == SICP_RECORD_PORT)) {
        sicp_ingest_add_port(ingest, record->port);
        return;
    }
    if (G_UNLIKELY(record->type == SICP_RECORD_DROP)) {
        sicp_analyzer_drop(ingest->analyzer, &(sicp_stamp){record->time, record->number}, record->since,
                           record->original_length);
        return;
    }
    counts->records++;
    if (is_timed) {
        sicp_time time = CLAMP(record->time, -SICP_TIME_MAX, SICP_TIME_MAX);

        if (counts->first_time == SICP_NO_TIME || time < counts->first_time)
            counts->first_time = time;
        counts->last_time = MAX(counts->last_time, time);
        if (G_UNLIKELY(counts->usb))
            sicp_usb_advance(ingest->usb, time);
        sicp_net_advance(ingest->net, time);
    }
    if (record->type == SICP_RECORD_PACKET) {
        take_packet(ingest, record);
    } else {
        counts->serial++;
        sicp_log_feed_record(ingest->logs, record);
    }
    if (G_UNLIKELY(*ingest->encrypted_count != ingest->encrypted))
        account_for_encryption(ingest, record);
}

void sicp_ingest_advance(sicp_ingest *ingest, sicp_time now)
{
    sicp_usb_advance(ingest->usb, now);
    sicp_net_advance(ingest->net, now);
}

sicp_time sicp_ingest_next_due(const sicp_ingest *ingest)
{
    return sicp_net_next_due(ingest->net);
}

void sicp_ingest_finish(sicp_ingest *ingest)
{
    sicp_serial_line_finish(&ingest->serial);
    sicp_usb_finish(ingest->usb);
    sicp_net_finish(ingest->net);
    reclaim(ingest);
    /* Unanswered tries by a probe give no findings, so without this a dead line would pass. */
    if (sicp_analyzer_tried_in_vain(ingest->analyzer) && ingest->coverage.used) {
        sicp_coverage_add_unread(&ingest->coverage, 1, ingest->coverage.used,
                                 "a scan that no display answered",
                                 "check the cable, the address and the monitor IDs, and scan again");
        ingest->coverage.used = 0;
    }
}

sicp_ingest_counts sicp_ingest_get_counts(const sicp_ingest *ingest)
{
    const sicp_net_counts *connections = ingest->net_counts;
    sicp_ingest_counts counts = ingest->counts;

    counts.foreign_connections = connections->with_data - connections->claimed;
    counts.made_by = *ingest->serial.made_by ? ingest->serial.made_by : NULL;
    counts.failed_attempts = connections->failed_attempts;
    return counts;
}

const sicp_coverage *sicp_ingest_get_coverage(const sicp_ingest *ingest)
{
    return &ingest->coverage;
}

static void list(GString *text, uint64_t count, const char *what)
{
    if (count)
        g_string_append_printf(text, "%s%" PRIu64 " %s", text->str[text->len - 1] == ':' ? " " : ", ", count,
                               what);
}

static char *explain_failures(const sicp_ingest *ingest)
{
    g_autofree char *failures = sicp_net_describe_failures(ingest->net);
    uint64_t count = ingest->net_counts->failed_attempts;

    return g_strdup_printf("it holds %" PRIu64
                           " failed attempt%s to connect: %s. A display refuses if control "
                           "over the LAN is off, or another controller holds its one connection; if it does "
                           "not answer, check the cable, the address and deep standby",
                           count, count == 1 ? "" : "s", failures);
}

char *sicp_ingest_explain_absence(const sicp_ingest *ingest)
{
    sicp_ingest_counts counts = sicp_ingest_get_counts(ingest);

    if (!counts.records)
        return g_strdup(
            "it holds no packets or bytes; check that it was recorded while the controller was talking");
    if (counts.serial == counts.records && g_strcmp0(counts.made_by, "sicp-relay") == 0)
        return g_strdup(
            "nothing passed through the relay; check that the controller is pointed at it, and that "
            "--listen and --allow admit the controller");
    if (counts.serial == counts.records)
        return g_strdup(
            "no bytes were heard on the line; check the tap's wiring, and that the controller was talking");
    if (counts.usb == counts.records)
        return g_strdup("no USB serial adapter in it carries frames; check that the capture is of the "
                        "adapter's bus or root hub, and that the controller was talking");
    if (counts.unknown_link && !counts.net && !counts.likely_port)
        return g_strdup_printf(
            "%s link type, %d, is not supported; capture on Ethernet, loopback or \"any\", or "
            "with sicp-tap",
            counts.unknown_link == counts.records ? "its" : "one interface's", counts.unknown_link_type);

    if (ingest->net_counts->failed_attempts && !counts.likely_port && !counts.cut)
        return explain_failures(ingest);

    GString *text = g_string_new("its packets are:");
    list(text, counts.net,
         counts.foreign_connections ? "of other services on the display port" : "empty on the display port");
    list(text, counts.other_tcp, "TCP on other ports");
    list(text, counts.udp, "UDP on other ports");
    list(text, counts.other + counts.unknown_link + counts.serial + counts.usb, "neither TCP nor UDP");
    list(text, counts.cut, "cut short");
    if (counts.likely_port)
        g_string_append_printf(text, "; port %u looks like a display's, so try --port %u", counts.likely_port,
                               counts.likely_port);
    else if (!counts.cut && ingest->coverage.kind_count)
        g_string_append_printf(text, "; it holds %s: %s", ingest->coverage.kinds[0].what,
                               ingest->coverage.kinds[0].cure);
    else if (counts.cut)
        g_string_append(text, "; capture again with a longer snap length");
    else
        g_string_append(text, "; check that the capture saw the display's switch port, or name another port "
                              "with --port");
    return g_string_free(text, FALSE);
}

bool sicp_ingest_check_limits(const sicp_ingest *ingest, GError **error)
{
    if (!sicp_analyzer_is_full(ingest->analyzer))
        return true;
    g_set_error(
        error, SICP_IO_ERROR, SICP_IO_ERROR_LIMIT,
        "more than %d displays and addresses; split the capture by address, for example with tshark -Y",
        SICP_MAX_DISPLAYS);
    return false;
}
