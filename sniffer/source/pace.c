#include "sniffer/source/pace.h"

#include "common/net/packet.h"

/* A packet may wait a second for its batch, and as long again to be put in order. */
#define FURTHEST_ADRIFT (4 * SICP_SECOND)
/* sicp-tap passes each record on at once, but tcpdump gathers packets for up to a second. */
#define SERIAL_MARGIN (100 * SICP_MILLISECOND)
#define NETWORK_MARGIN SICP_SECOND

sicp_time sicp_wall_clock(void)
{
    return g_get_real_time() * (SICP_MILLISECOND / 1000);
}

void sicp_input_pace_note(sicp_input_pace *pace, const sicp_record *record, sicp_time now)
{
    bool is_serial = record->type != SICP_RECORD_PACKET || record->link_type == SICP_LINK_UPPER_PDU;

    pace->is_live = record->time > now - FURTHEST_ADRIFT && record->time < now + FURTHEST_ADRIFT;
    if (pace->is_live)
        pace->delay =
            MAX(pace->delay, MAX(now - record->time, 0) + (is_serial ? SERIAL_MARGIN : NETWORK_MARGIN));
}

sicp_time sicp_input_pace_settled(const sicp_input_pace *pace, sicp_time now)
{
    return pace->is_live ? now - pace->delay : SICP_NO_TIME;
}
