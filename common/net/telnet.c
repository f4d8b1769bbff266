#include "common/net/telnet.h"

enum {
    SE = 0xF0, /* the lowest command */
    SB = 0xFA,
    WILL = 0xFB,
    IAC = 0xFF,
};

typedef enum {
    IN_DATA,
    AFTER_IAC,
    AFTER_PASSED_IAC, /* which was taken for data */
    BEFORE_OPTION,
    IN_SUBNEGOTIATION,
    IN_SUBNEGOTIATION_AFTER_IAC,
} state;

static void pass(sicp_net *net, sicp_connection *connection, const sicp_piece *piece, uint32_t from,
                 uint32_t to)
{
    sicp_piece part = *piece;

    part.bytes += from;
    part.length = to - from;
    part.stamp.offset += from;
    if (part.length)
        sicp_classify_take(net, connection, &part);
}

/* The FF that was kept back turned out to start no command. */
static void pass_iac(sicp_net *net, sicp_connection *connection, const sicp_piece *piece)
{
    static const uint8_t iac = IAC;

    sicp_classify_take(
        net, connection,
        &(sicp_piece){piece->stamp, &iac, .length = 1, .type = SICP_PIECE_DATA, .side = piece->side});
}

static state after_command(uint8_t command)
{
    return command == SB ? IN_SUBNEGOTIATION : command >= WILL ? BEFORE_OPTION : IN_DATA;
}

static void strip(sicp_net *net, sicp_connection *connection, const sicp_piece *piece)
{
    sicp_flow *flow = &connection->flows[piece->side];
    uint32_t run = 0; /* where the data in hand starts */

    for (uint32_t at = 0; at < piece->length; at++) {
        uint8_t byte = piece->bytes[at];
        state was = flow->telnet_state;
        bool is_data = false;

        flow->telnet_state = IN_DATA;
        if (was == IN_DATA && byte != IAC) {
            is_data = true;
        } else if (was == IN_DATA) {
            /* An end that never negotiates may not double FF, and its frame must not wait for a second one.
             */
            is_data = !flow->negotiates && at > run && at + 1 == piece->length;
            flow->telnet_state = is_data ? AFTER_PASSED_IAC : AFTER_IAC;
        } else if (was == AFTER_PASSED_IAC) {
            is_data = byte != IAC;
        } else if (was == AFTER_IAC && byte >= SE && byte != IAC) {
            flow->negotiates = true;
            flow->telnet_state = (uint8_t)after_command(byte);
        } else if (was == AFTER_IAC) {
            if (byte != IAC)
                pass_iac(net, connection, piece);
            is_data = true;
        } else if (was == IN_SUBNEGOTIATION) {
            flow->telnet_state = byte == IAC ? IN_SUBNEGOTIATION_AFTER_IAC : IN_SUBNEGOTIATION;
        } else if (was == IN_SUBNEGOTIATION_AFTER_IAC && byte != SE) {
            flow->telnet_state = IN_SUBNEGOTIATION;
        }
        if (!is_data) {
            pass(net, connection, piece, run, at);
            run = at + 1;
        }
    }
    pass(net, connection, piece, run, piece->length);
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

    if (!piece->bytes) {
        /* Bytes are missing, or no more will come. */
        if (flow->telnet_state == AFTER_IAC)
            pass_iac(net, connection, piece);
        flow->telnet_state = IN_DATA;
        flow->is_plain = !connection->is_telnet;
        sicp_classify_take(net, connection, piece);
    } else if (connection->is_telnet || decide(net, connection, piece)) {
        if (connection->is_telnet)
            strip(net, connection, piece);
        else
            sicp_classify_take(net, connection, piece);
    }
}
