/* SICP through a USB serial adapter. Wireshark's dissectors for these chips offer no hook for the line's
 * bytes, and need descriptors that a capture may lack, so the library reads the packets itself. */
#include "dissector/packet-sicp.h"

bool sicp_usb_postdissect(packet_info *pinfo, proto_tree *tree)
{
    sicp_session *session = sicp_session_current();
    int link_type;
    tvbuff_t *raw = sicp_session_raw_packet(pinfo, &link_type);
    sicp_usb_transfer transfer;

    if (!sicp_usb_is_link_type(link_type))
        return false;

    unsigned captured = tvb_captured_length(raw);
    const uint8_t *bytes = tvb_get_ptr(raw, 0, (int)captured);
    if (!sicp_usb_transfer_parse(link_type, bytes, captured, &transfer))
        return false;
    if (!PINFO_FD_VISITED(pinfo)) {
        sicp_stamp stamp = sicp_session_arrive(session, pinfo);
        unsigned source = pinfo->rec->presence_flags & WTAP_HAS_INTERFACE_ID
                              ? pinfo->rec->rec_header.packet_header.interface_id
                              : 0;

        sicp_usb_feed(session->usb, link_type, source, bytes, captured, &stamp);
    }

    const sicp_packet_notes *packet = sicp_session_packet(session, pinfo->num);
    if (!packet->notes && !packet->continues_in && packet->verdict != SICP_NET_OURS)
        return false;

    int length = transfer.type == SICP_USB_BULK ? (int)transfer.captured : 0;
    sicp_show_packet(tvb_new_subset_length(raw, (int)(transfer.data - bytes), length), pinfo, tree);
    return true;
}
