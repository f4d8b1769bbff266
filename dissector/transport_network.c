/* SICP over TCP and UDP. The library orders the segments itself, from the packet's own bytes, so the result
 * is the same as sicp-audit's and does not depend on the TCP dissector's preferences. */
#include "dissector/packet-sicp.h"

#include "common/framing/recognise.h"
#include "common/judge/conversations.h"
#include "common/net/search.h"

#include <string.h>

typedef struct {
    const char *ports_name;
    dissector_table_t ports;
    dissector_handle_t handle;
    wmem_map_t *displaced; /* by port, the handle that had it before */
} transport;

/* Indexed by is_datagram. */
static transport transports[] = {{"tcp.port"}, {"udp.port"}};

typedef struct {
    sicp_segment segment;
    tvbuff_t *source; /* which holds the payload at `offset` */
    int offset;
} found_segment;

static bool parse_at(tvbuff_t *source, unsigned start, int link_type, found_segment *found)
{
    unsigned captured = tvb_captured_length(source);
    const uint8_t *bytes = tvb_get_ptr(source, 0, (int)captured);

    if (!bytes)
        return false;

    sicp_packet_kind kind = sicp_packet_parse(link_type, bytes + start, captured - start,
                                              tvb_reported_length(source) - start, &found->segment);
    found->source = source;
    found->offset = (int)(found->segment.payload - bytes);
    return kind == SICP_PACKET_TCP || kind == SICP_PACKET_UDP;
}

static bool is_innermost(const sicp_segment *segment, const packet_info *pinfo)
{
    return segment->ports[0] == pinfo->srcport && segment->ports[1] == pinfo->destport;
}

static bool find_in_raw_packet(const packet_info *pinfo, found_segment *found)
{
    int link_type;
    tvbuff_t *raw = sicp_session_raw_packet(pinfo, &link_type);

    return parse_at(raw, 0, link_type, found);
}

static bool has_ip_addresses(const packet_info *pinfo)
{
    return pinfo->src.type == pinfo->dst.type && (pinfo->src.type == AT_IPv4 || pinfo->src.type == AT_IPv6);
}

/* For a link or tunnel that only Wireshark opens, perhaps by decrypting it. The inner IP header is where the
 * two addresses stand side by side. */
static bool find_by_addresses(const packet_info *pinfo, found_segment *found)
{
    unsigned size = (unsigned)pinfo->src.len;
    unsigned source_at = size == 4 ? 12 : 8;

    for (const GSList *each = pinfo->data_src; each && has_ip_addresses(pinfo); each = each->next) {
        tvbuff_t *source = get_data_source_tvb(each->data);
        unsigned captured = tvb_captured_length(source);
        const uint8_t *bytes = tvb_get_ptr(source, 0, (int)captured);

        for (unsigned at = source_at; at + 2 * size <= captured; at++) {
            if (memcmp(bytes + at, pinfo->src.data, size) == 0 &&
                memcmp(bytes + at + size, pinfo->dst.data, size) == 0 &&
                parse_at(source, at - source_at, SICP_LINK_RAW, found) &&
                is_innermost(&found->segment, pinfo))
                return true;
        }
    }
    return false;
}

/* For a payload with no IP header before it: one that was exported, or put together from fragments. */
static bool find_in_payload(tvbuff_t *tvb, const packet_info *pinfo, const struct tcpinfo *info,
                            found_segment *found)
{
    unsigned captured = tvb_captured_length(tvb);

    if ((pinfo->ptype != PT_UDP && (!info || info->is_reassembled)) || !captured || !has_ip_addresses(pinfo))
        return false;
    found->source = tvb;
    found->offset = 0;
    found->segment = (sicp_segment){
        .addresses = {pinfo->src.data, pinfo->dst.data},
        .ports = {(uint16_t)pinfo->srcport, (uint16_t)pinfo->destport},
        .address_size = (uint8_t)pinfo->src.len,
        .is_datagram = pinfo->ptype == PT_UDP,
        .payload = tvb_get_ptr(tvb, 0, (int)captured),
        .length = tvb_reported_length(tvb),
        .captured = captured,
    };
    if (!found->segment.is_datagram) {
        found->segment.flags = (uint8_t)info->flags;
        found->segment.seq = info->seq;
        found->segment.ack = info->lastackseq;
    }
    return true;
}

static bool find_segment(tvbuff_t *tvb, const packet_info *pinfo, const void *data, found_segment *found)
{
    return !pinfo->flags.in_error_pkt &&
           ((find_in_raw_packet(pinfo, found) && is_innermost(&found->segment, pinfo)) ||
            find_by_addresses(pinfo, found) || find_in_payload(tvb, pinfo, data, found));
}

/* Adds a port that the preference or Decode As gives to SICP. Returns whether either port is followed. */
static bool follows_port(sicp_session *session, const sicp_segment *segment)
{
    const transport *carrier = &transports[segment->is_datagram];

    if (sicp_net_has_port(session->net, segment))
        return true;
    for (unsigned side = 0; side < 2; side++) {
        if (dissector_get_uint_handle(carrier->ports, segment->ports[side]) == carrier->handle)
            sicp_net_add_port(session->net, segment->ports[side]);
    }
    return sicp_net_has_port(session->net, segment);
}

static void feed(sicp_session *session, packet_info *pinfo, const sicp_segment *segment)
{
    sicp_stamp stamp = sicp_session_arrive(session, pinfo);
    sicp_net_verdict verdict = sicp_net_feed(session->net, segment, &stamp);
    sicp_packet_notes *packet = sicp_session_packet(session, pinfo->num);

    packet->is_fed = true;
    packet->verdict = (uint8_t)verdict;
    if (verdict == SICP_NET_UNDECIDED && segment->length)
        session->has_undecided = true;
    else if (verdict == SICP_NET_OURS && session->has_undecided)
        conversation_add_proto_data(find_or_create_conversation(pinfo), proto_sicp, session);
}

static bool is_ours(sicp_session *session, packet_info *pinfo)
{
    const sicp_packet_notes *packet = sicp_session_packet(session, pinfo->num);

    if (packet->notes || packet->continues_in || packet->verdict == SICP_NET_OURS)
        return true;
    return packet->is_fed && packet->verdict == SICP_NET_UNDECIDED &&
           conversation_get_proto_data(find_or_create_conversation(pinfo), proto_sicp);
}

/* `offered` is what the transport's dissector took for the payload, or NULL. */
static tvbuff_t *payload_of(const found_segment *found, tvbuff_t *offered)
{
    const sicp_segment *segment = &found->segment;

    if (offered && segment->captured && tvb_captured_length(offered) == segment->captured &&
        tvb_get_ptr(offered, 0, (int)segment->captured) == segment->payload)
        return offered;
    return tvb_new_subset_length(found->source, found->offset, (int)segment->captured);
}

/* Feeds and shows the segment, once each however often Wireshark calls. Returns whether it is display
 * traffic. */
static bool take_segment(const found_segment *found, tvbuff_t *offered, packet_info *pinfo, proto_tree *tree)
{
    sicp_session *session = sicp_session_current();

    if (!PINFO_FD_VISITED(pinfo) && !session->is_packet_fed) {
        if (!follows_port(session, &found->segment))
            return false;
        feed(session, pinfo, &found->segment);
    }
    if (pinfo->num >= session->packets->len || !is_ours(session, pinfo))
        return false;
    if (!session->is_packet_shown)
        sicp_show_packet(payload_of(found, offered), pinfo, tree);
    return true;
}

static int dissect_sicp(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data)
{
    dissector_handle_t displaced =
        wmem_map_lookup(transports[pinfo->ptype == PT_UDP].displaced, GUINT_TO_POINTER(pinfo->match_uint));
    found_segment found;

    if (find_segment(tvb, pinfo, data, &found) && take_segment(&found, tvb, pinfo, tree))
        return (int)tvb_captured_length(tvb);
    if (!displaced)
        return 0;

    /* Returning 0 would not give the port back. Nor should SICP stay among the packet's protocols. */
    wmem_list_frame_t *own_layer = wmem_list_tail(pinfo->layers);
    int taken = call_dissector_only(displaced, tvb, pinfo, tree, data);
    if (taken)
        wmem_list_remove_frame(pinfo->layers, own_layer);
    return taken;
}

/* A segment of nothing but faultless frames marks its display's port as a gateway's, for the rest of the
 * file. */
static heuristic_result dissect_sicp_heuristic(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree,
                                               void *data)
{
    found_segment found;

    if (!find_segment(tvb, pinfo, data, &found))
        return false;
    if (!PINFO_FD_VISITED(pinfo)) {
        const sicp_segment *segment = &found.segment;
        sicp_session *session = sicp_session_current();

        if (sicp_recognise_frames(sicp_analyzer_catalog(session->analyzer), segment->payload,
                                  segment->captured) != SICP_DIRECTION_UNKNOWN &&
            !follows_port(session, segment))
            sicp_net_add_port(session->net,
                              sicp_search_likely_port(sicp_analyzer_catalog(session->analyzer), segment));
    }
    return take_segment(&found, tvb, pinfo, tree);
}

/* An ICMP error holds the start of the packet that caused it. */
static bool is_quoted(const packet_info *pinfo)
{
    return proto_is_frame_protocol(pinfo->layers, "icmp") || proto_is_frame_protocol(pinfo->layers, "icmpv6");
}

static bool find_in_foreign_tunnel(const packet_info *pinfo, found_segment *found)
{
    const sicp_segment ports = {.ports = {(uint16_t)pinfo->srcport, (uint16_t)pinfo->destport},
                                .is_datagram = pinfo->ptype == PT_UDP};

    return (pinfo->ptype == PT_TCP || pinfo->ptype == PT_UDP) &&
           follows_port(sicp_session_current(), &ports) && !is_quoted(pinfo) &&
           find_by_addresses(pinfo, found);
}

bool sicp_network_postdissect(packet_info *pinfo, proto_tree *tree)
{
    found_segment found;
    bool is_found = find_in_raw_packet(pinfo, &found) && follows_port(sicp_session_current(), &found.segment);

    return (is_found || find_in_foreign_tunnel(pinfo, &found)) && take_segment(&found, NULL, pinfo, tree) &&
           found.segment.captured;
}

void sicp_network_register(void)
{
    transports[0].handle = register_dissector("sicp", dissect_sicp, proto_sicp);
    transports[1].handle = register_dissector("sicp.udp", dissect_sicp, proto_sicp);
}

/* Takes the port of every framing, and remembers whose it was. */
static void take_ports(transport *carrier)
{
    g_autoptr(GArray) ports = sicp_catalog_ports(sicp_plugin_catalog);
    wmem_strbuf_t *list = wmem_strbuf_new(wmem_epan_scope(), "");

    carrier->ports = find_dissector_table(carrier->ports_name);
    carrier->displaced = wmem_map_new(wmem_epan_scope(), g_direct_hash, g_direct_equal);
    for (unsigned i = 0; i < ports->len; i++) {
        unsigned port = g_array_index(ports, uint16_t, i);

        wmem_map_insert(carrier->displaced, GUINT_TO_POINTER(port),
                        dissector_get_uint_handle(carrier->ports, port));
        wmem_strbuf_append_printf(list, "%s%u", i ? "," : "", port);
    }
    dissector_add_uint_range_with_preference(carrier->ports_name, wmem_strbuf_get_str(list), carrier->handle);
}

void sicp_network_handoff(void)
{
    for (transport *each = transports; each < transports + G_N_ELEMENTS(transports); each++)
        take_ports(each);
    heur_dissector_add("tcp", dissect_sicp_heuristic, "SICP through a serial-to-IP gateway", "sicp_tcp",
                       proto_sicp, HEURISTIC_ENABLE);
    heur_dissector_add("udp", dissect_sicp_heuristic, "SICP through a serial-to-IP gateway over UDP",
                       "sicp_udp", proto_sicp, HEURISTIC_ENABLE);
}
