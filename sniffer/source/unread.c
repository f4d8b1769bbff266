#include "sniffer/source/unread.h"

#define STRIP_CURE "strip the outer headers with editcap -C, or capture at the display's own switch port"

void sicp_unread_add_cut(sicp_coverage *coverage, const sicp_record *record)
{
    sicp_coverage_add_unread(coverage, record->number, 1, "packets cut short by the snap length",
                             "capture again with a longer snap length");
}

static void add_payload(sicp_coverage *coverage, const sicp_catalog *catalog, const sicp_record *record,
                        const sicp_segment *segment, sicp_sighting sighting, bool is_followed)
{
    const char *protocol = segment->is_datagram ? "UDP" : "TCP";
    unsigned port = sicp_search_likely_port(catalog, segment);
    char what[SICP_TEXT_SIZE];
    char cure[SICP_TEXT_SIZE] = STRIP_CURE;

    if (is_followed) {
        g_snprintf(what, sizeof what, "display frames inside another service's traffic on %s port %u",
                   protocol, port);
    } else if (sighting == SICP_SIGHTING_WHOLE) {
        g_snprintf(what, sizeof what, "display frames on %s port %u, which is not followed", protocol, port);
        g_snprintf(cure, sizeof cure, "add --port %u", port);
    } else {
        /* A tunnel's source port changes from flow to flow, whichever way the frame inside is going. */
        port = MIN(segment->ports[0], segment->ports[1]);
        g_snprintf(what, sizeof what, "display frames among other bytes on %s port %u", protocol, port);
        g_snprintf(cure, sizeof cure, "if that is a gateway, add --port %u; if it is a tunnel, " STRIP_CURE,
                   port);
    }
    sicp_coverage_add_unread(coverage, record->number, 1, what, cure);
}

void sicp_unread_add_sighting(sicp_coverage *coverage, const sicp_catalog *catalog, const sicp_record *record,
                              sicp_packet_kind kind, const sicp_segment *segment, sicp_sighting sighting,
                              bool is_followed)
{
    char what[SICP_TEXT_SIZE];

    if (sighting == SICP_SIGHTING_CUT) {
        sicp_unread_add_cut(coverage, record);
    } else if (kind == SICP_PACKET_TCP || kind == SICP_PACKET_UDP) {
        add_payload(coverage, catalog, record, segment, sighting, is_followed);
    } else if (kind == SICP_PACKET_FRAGMENT) {
        sicp_coverage_add_unread(coverage, record->number, 1, "display traffic in IP fragments",
                                 "capture before the link that splits the packets, or raise its MTU");
    } else if (kind == SICP_PACKET_UNKNOWN_LINK) {
        g_snprintf(what, sizeof what, "display frames in packets of link type %d, which is not read",
                   record->link_type);
        sicp_coverage_add_unread(coverage, record->number, 1, what,
                                 "capture on Ethernet, loopback or \"any\", or with sicp-tap");
    } else {
        sicp_coverage_add_unread(
            coverage, record->number, 1,
            kind == SICP_PACKET_TOO_DEEP
                ? "display frames under more than " G_STRINGIFY(SICP_MAX_LAYERS) " headers"
                : "display frames inside an encapsulation that is not opened",
            STRIP_CURE);
    }
}
