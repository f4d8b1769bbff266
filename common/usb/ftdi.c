#include "common/usb/ftdi.h"

#include "common/framing/headed.h"
#include "common/framing/recognise.h"

#include <string.h>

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

    CONVINCING_LIKENESSES = 4,
};

static bool has_modem_status(const uint8_t *bytes, size_t length)
{
    unsigned speed = length < SICP_FTDI_STATUS_SIZE ? 0 : bytes[0] & SPEED_MASK;

    return speed == FULL_SPEED || speed == HIGH_SPEED;
}

/* The modem status can be a reply's header, and then the line status must not be a likely monitor ID. */
static bool has_usual_status(const uint8_t *bytes, size_t length)
{
    return has_modem_status(bytes, length) &&
           (!bytes[1] || (bytes[1] & (NOTHING_TO_SEND | DATA_READY)) == NOTHING_TO_SEND);
}

/* A reply may start like a status, and so may what a gap has left of one. Both go on with 00, but for a
 * Philips reply, which is known by its size and checksum. */
static bool may_be_reply(const uint8_t *bytes, size_t length)
{
    const sicp_layout *layout = sicp_layout_of(bytes[0]);

    if (sicp_recognise_payload(bytes, length) != SICP_DIRECTION_UNKNOWN)
        return true;
    return layout ? !sicp_layout_wrong_fixed(layout, bytes, length)
                  : !bytes[1] && !bytes[SICP_FTDI_STATUS_SIZE];
}

static bool is_alike(const sicp_ftdi_guess *guess, const uint8_t *bytes, size_t length)
{
    if (guess->likenesses == CONVINCING_LIKENESSES)
        return has_modem_status(bytes, length);
    if (!has_usual_status(bytes, length))
        return false;
    /* Only a quiet line puts a wrong guess right. */
    if (guess->is_refuted)
        return length == SICP_FTDI_STATUS_SIZE && bytes[1] == NOTHING_TO_SEND;
    return guess->likenesses || length == SICP_FTDI_STATUS_SIZE || !may_be_reply(bytes, length);
}

sicp_ftdi_likelihood sicp_ftdi_guess_from(sicp_ftdi_guess *guess, const uint8_t *bytes, size_t length)
{
    bool had_doubt = guess->has_doubt;

    if (!is_alike(guess, bytes, length)) {
        guess->likenesses = 0;
        guess->is_refuted = true;
        guess->has_doubt = false;
        return had_doubt ? SICP_FTDI_MISTAKEN : SICP_FTDI_UNLIKELY;
    }
    guess->has_doubt = !guess->likenesses && !guess->is_refuted && length == SICP_FTDI_STATUS_SIZE;
    memcpy(guess->doubted, bytes, sizeof guess->doubted);
    if (guess->likenesses < CONVINCING_LIKENESSES && ++guess->likenesses == CONVINCING_LIKENESSES)
        guess->is_refuted = false;
    return guess->is_refuted ? SICP_FTDI_UNLIKELY : SICP_FTDI_LIKELY;
}

size_t sicp_ftdi_packet_size(const uint8_t *bytes, size_t length)
{
    if ((bytes[0] & SPEED_MASK) == HIGH_SPEED)
        return HIGH_SPEED_PACKET;
    for (size_t at = FULL_SPEED_PACKET; at + 1 < length; at += FULL_SPEED_PACKET) {
        if (!has_modem_status(bytes + at, length - at) ||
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
