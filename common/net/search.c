#include "common/net/search.h"

#include "common/framing/recognise.h"
#include "common/framing/scan.h"

enum {
    LONGEST_FRAME = 64, /* or more */
    FIRST_EPHEMERAL_PORT = 32768,
};

sicp_direction sicp_search_bytes(const sicp_catalog *catalog, const uint8_t *bytes, size_t length)
{
    for (size_t at = 0; at < length; at++) {
        sicp_token token = catalog->sure_layouts[bytes[at]]
                               ? sicp_sure_frame(catalog, bytes + at, length - at)
                               : SICP_NEED_MORE;

        if (token.length)
            return token.layout->direction;
    }
    return SICP_DIRECTION_UNKNOWN;
}

static bool has_frame_at_an_end(const sicp_catalog *catalog, const uint8_t *bytes, size_t length)
{
    for (size_t size = 1; size <= MIN(length, LONGEST_FRAME); size++) {
        if (sicp_scan_faultless(catalog, bytes + length - size, size) == size)
            return true;
    }
    return length && sicp_scan_faultless(catalog, bytes, length);
}

static bool may_be_cut_frame(const sicp_catalog *catalog, const sicp_segment *segment)
{
    return segment->captured < segment->length && segment->length <= LONGEST_FRAME &&
           (!segment->captured ||
            sicp_recognise_header(catalog, segment->payload[0]) != SICP_DIRECTION_UNKNOWN);
}

sicp_sighting sicp_search_packet(const sicp_catalog *catalog, sicp_packet_kind kind,
                                 const sicp_segment *segment, bool is_followed)
{
    bool is_payload = kind == SICP_PACKET_TCP || kind == SICP_PACKET_UDP;
    bool is_bulk = (is_payload || kind == SICP_PACKET_ENCRYPTED) && segment->length > SICP_SEARCH_SIZE;

    if (kind == SICP_PACKET_CONTROL)
        return SICP_SIGHTING_NONE;
    if (kind == SICP_PACKET_CUT)
        return SICP_SIGHTING_CUT;
    /* A frame that is split between fragments cannot be seen. */
    if (kind == SICP_PACKET_FRAGMENT && is_followed && segment->length < SICP_SEARCH_SIZE)
        return SICP_SIGHTING_INSIDE;
    if (is_payload &&
        sicp_recognise_payload(catalog, segment->payload, segment->captured) != SICP_DIRECTION_UNKNOWN)
        return SICP_SIGHTING_WHOLE;
    if (is_bulk ? has_frame_at_an_end(catalog, segment->payload, segment->captured)
                : sicp_search_bytes(catalog, segment->payload, segment->captured) != SICP_DIRECTION_UNKNOWN)
        return SICP_SIGHTING_INSIDE;
    return is_payload && may_be_cut_frame(catalog, segment) ? SICP_SIGHTING_CUT : SICP_SIGHTING_NONE;
}

/* The display's, unless that looks like the port that a gateway called its controller from. */
uint16_t sicp_search_likely_port(const sicp_catalog *catalog, const sicp_segment *segment)
{
    sicp_direction direction = sicp_search_bytes(catalog, segment->payload, segment->captured);
    unsigned display = direction == SICP_DIRECTION_UNKNOWN ? segment->ports[1] < segment->ports[0]
                                                           : direction == SICP_DIRECTION_REQUEST;
    bool is_caller = segment->ports[display] >= FIRST_EPHEMERAL_PORT;

    return segment->ports[is_caller && segment->ports[!display] < FIRST_EPHEMERAL_PORT ? !display : display];
}
