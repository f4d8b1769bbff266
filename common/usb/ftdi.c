#include "common/usb/ftdi.h"

enum {
    SPEED_MASK = 0x0F,
    FULL_SPEED = 1,
    HIGH_SPEED = 2,
    FULL_SPEED_PACKET = 64,
    HIGH_SPEED_PACKET = 512,

    DATA_READY = 0x01,
    OVERRUN = 0x02,
    PARITY = 0x04,
    FRAMING = 0x08,
    BREAK = 0x10,
    NOTHING_TO_SEND = 0x60,
};

bool sicp_ftdi_has_modem_status(const uint8_t *bytes, size_t length)
{
    unsigned speed = length < SICP_FTDI_STATUS_SIZE ? 0 : bytes[0] & SPEED_MASK;

    return speed == FULL_SPEED || speed == HIGH_SPEED;
}

bool sicp_ftdi_has_usual_status(const uint8_t *bytes, size_t length)
{
    return sicp_ftdi_has_modem_status(bytes, length) &&
           (!bytes[1] || (bytes[1] & (NOTHING_TO_SEND | DATA_READY)) == NOTHING_TO_SEND);
}

size_t sicp_ftdi_packet_size(const uint8_t *bytes, size_t length)
{
    if ((bytes[0] & SPEED_MASK) == HIGH_SPEED)
        return HIGH_SPEED_PACKET;
    for (size_t at = FULL_SPEED_PACKET; at + 1 < length; at += FULL_SPEED_PACKET) {
        if (!sicp_ftdi_has_modem_status(bytes + at, length - at) ||
            (bytes[at] != bytes[0] && bytes[at + 1] != bytes[1]))
            return HIGH_SPEED_PACKET;
    }
    return FULL_SPEED_PACKET;
}

bool sicp_ftdi_has_error(const uint8_t *packet, sicp_line_error *error)
{
    uint8_t status = packet[1];

    *error = status & OVERRUN ? SICP_LINE_OVERRUN : status & BREAK ? SICP_LINE_BREAK : SICP_LINE_FRAMING;
    return status & (OVERRUN | PARITY | FRAMING | BREAK);
}
