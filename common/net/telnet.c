#include "common/net/telnet.h"

#include "common/framing/recognise.h"

#include <string.h>

enum {
    SE = 0xF0, /* the lowest command */
    SB = 0xFA,
    WILL = 0xFB,
    WONT = 0xFC,
    DO = 0xFD,
    DONT = 0xFE,
    IAC = 0xFF,
    BINARY = 0,
    COM_PORT = 44, /* RFC 2217 */
};

/* A flow's state is one of these, or the command from WILL to DONT whose option comes next. */
enum {
    IN_DATA,
    AFTER_CR,
    AFTER_IAC,
    AFTER_PASSED_IAC, /* which was taken for data */
    IN_SUBNEGOTIATION,
    IN_SUBNEGOTIATION_AFTER_IAC,
};

/* An end that ignores the negotiation neither doubles FF nor expects it doubled. */
static void hand_on(sicp_net *net, sicp_connection *connection, const sicp_piece *piece)
{
    connection->flows[piece->side].has_spoken_since_offer |= connection->flows[!piece->side].negotiates;
    if (connection->flows[0].negotiates != connection->flows[1].negotiates &&
        memchr(piece->bytes, IAC, piece->length))
        sicp_classify_take(
            net, connection,
            &(sicp_piece){piece->stamp, .type = SICP_PIECE_TELNET_IGNORED, .side = piece->side});
    sicp_classify_take(net, connection, piece);
}

static void pass(sicp_net *net, sicp_connection *connection, const sicp_piece *piece, uint32_t from,
                 uint32_t to)
{
    sicp_piece part = *piece;

    part.bytes += from;
    part.length = to - from;
    part.stamp.offset += from;
    if (part.length)
        hand_on(net, connection, &part);
}

/* The FF that was kept back turned out to start no command. */
static void pass_iac(sicp_net *net, sicp_connection *connection, const sicp_piece *piece)
{
    static const uint8_t iac = IAC;

    hand_on(net, connection,
            &(sicp_piece){piece->stamp, &iac, .length = 1, .type = SICP_PIECE_DATA, .side = piece->side});
}

static void take_option(sicp_connection *connection, unsigned side, uint8_t command, uint8_t option)
{
    if (option == BINARY && command != DO)
        connection->flows[command == DONT ? !side : side].is_binary = command == WILL;
}

/* Moves the flow's state past a byte that is no part of a command. Returns whether it is data. */
static bool take_in_data(sicp_flow *flow, uint8_t was, uint8_t byte, bool ends_piece)
{
    /* Outside binary mode, a CR is followed by LF or by a 00 that is only padding (RFC 854). */
    if (was == AFTER_CR && !byte)
        return false;
    flow->sends_bare_cr |= was == AFTER_CR && byte != '\n';
    if (byte == '\r' && flow->negotiates && !flow->is_binary && !flow->sends_bare_cr)
        flow->telnet_state = AFTER_CR;
    /* An end that never negotiates may not double FF, and its frame must not wait for a second one. */
    if (byte == IAC)
        flow->telnet_state = !flow->negotiates && ends_piece ? AFTER_PASSED_IAC : AFTER_IAC;
    return flow->telnet_state != AFTER_IAC;
}

static void strip(sicp_net *net, sicp_connection *connection, const sicp_piece *piece)
{
    sicp_flow *flow = &connection->flows[piece->side];
    uint32_t run = 0; /* where the data in hand starts */

    for (uint32_t at = 0; at < piece->length; at++) {
        uint8_t byte = piece->bytes[at];
        uint8_t was = flow->telnet_state;
        bool is_data = false;

        flow->telnet_state = IN_DATA;
        if (was == IN_DATA || was == AFTER_CR) {
            is_data = take_in_data(flow, was, byte,
                                   (at > run || flow->has_spoken_since_offer) && at + 1 == piece->length);
        } else if (was == AFTER_PASSED_IAC) {
            is_data = byte != IAC;
        } else if (was == AFTER_IAC && byte >= SE && byte != IAC) {
            flow->negotiates = true;
            flow->telnet_state = byte == SB ? IN_SUBNEGOTIATION : byte >= WILL ? byte : IN_DATA;
        } else if (was == AFTER_IAC) {
            if (byte != IAC)
                pass_iac(net, connection, piece);
            is_data = true;
        } else if (was >= WILL) {
            take_option(connection, piece->side, was, byte);
        } else if (was == IN_SUBNEGOTIATION) {
            flow->telnet_state = byte == IAC ? IN_SUBNEGOTIATION_AFTER_IAC : IN_SUBNEGOTIATION;
        } else if (byte != SE) {
            flow->telnet_state = IN_SUBNEGOTIATION;
        }
        if (!is_data) {
            pass(net, connection, piece, run, at);
            run = at + 1;
        }
    }
    pass(net, connection, piece, run, piece->length);
}

/* Many programs keep only some of Telnet's rules. Bytes that are whole frames as they stand were not escaped,
 * though the escape of their last byte may be yet to come. */
static void take_telnet(sicp_net *net, sicp_connection *connection, const sicp_piece *piece)
{
    sicp_flow *flow = &connection->flows[piece->side];
    uint8_t last = piece->bytes[piece->length - 1];

    if (flow->telnet_state > AFTER_PASSED_IAC || flow->telnet_state == AFTER_IAC ||
        sicp_recognise_payload(net->catalog, piece->bytes, piece->length) == SICP_DIRECTION_UNKNOWN) {
        strip(net, connection, piece);
        return;
    }
    flow->sends_bare_cr |= flow->telnet_state == AFTER_CR;
    flow->telnet_state = last == IAC ? AFTER_PASSED_IAC : IN_DATA;
    if (last != IAC)
        take_in_data(flow, IN_DATA, last, true);
    hand_on(net, connection, piece);
}

bool sicp_telnet_is_port_command(const uint8_t *bytes, size_t length)
{
    return length >= 6 && bytes[0] == IAC && bytes[1] == SB && bytes[2] == COM_PORT &&
           bytes[length - 2] == IAC && bytes[length - 1] == SE;
}

/* Looks at a side's first two bytes. Returns false if the second has yet to come. */
static bool decide(sicp_net *net, sicp_connection *connection, const sicp_piece *piece)
{
    sicp_flow *flow = &connection->flows[piece->side];
    bool had_iac = flow->telnet_state == AFTER_IAC;

    if (had_iac || piece->bytes[0] == IAC) {
        if (!had_iac && piece->length == 1) {
            flow->telnet_state = AFTER_IAC;
            return false;
        }

        uint8_t command = piece->bytes[!had_iac];
        connection->is_telnet = command >= SB && command != IAC;
    }
    if (connection->is_telnet) {
        connection->flows[!piece->side].is_plain = false;
        return true;
    }
    flow->is_plain = true;
    flow->telnet_state = IN_DATA;
    if (had_iac)
        pass_iac(net, connection, piece);
    return true;
}

void sicp_telnet_filter(sicp_net *net, sicp_connection *connection, const sicp_piece *piece)
{
    sicp_flow *flow = &connection->flows[piece->side];

    if (!connection->is_seen_whole && !connection->is_telnet && piece->bytes &&
        sicp_telnet_is_port_command(piece->bytes, piece->length)) {
        /* The capture missed the negotiation, which both ends had taken part in. */
        connection->is_telnet = true;
        for (sicp_flow *each = connection->flows; each < connection->flows + 2; each++) {
            each->is_plain = false;
            each->negotiates = each->is_binary = true;
        }
    }
    if (!piece->bytes) {
        /* Bytes are missing, or no more will come. */
        if (flow->telnet_state == AFTER_IAC)
            pass_iac(net, connection, piece);
        flow->telnet_state = IN_DATA;
        flow->is_plain = !connection->is_telnet;
        sicp_classify_take(net, connection, piece);
    } else if (connection->is_telnet || decide(net, connection, piece)) {
        if (connection->is_telnet)
            take_telnet(net, connection, piece);
        else
            sicp_classify_take(net, connection, piece);
    }
}
