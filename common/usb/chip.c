#include "common/usb/chip.h"

#include "common/framing/headed.h"
#include "common/framing/recognise.h"
#include "common/usb/ftdi.h"

#include <string.h>

/* Longer than most controllers leave between polls, and within what a stalled stream allows. */
#define LONGEST_WAIT (60 * SICP_SECOND)

enum {
    CONVINCING = 4, /* inward transfers */
    MOST_WAITING = 64,
    MOST_BYTES = 4096,
};

static const sicp_usb_waiting *waiting_at(const sicp_usb_chip *chip, unsigned index)
{
    return g_ptr_array_index(chip->waiting, index);
}

/* A reply may start like a status, and so may what a gap has left of one. Both go on with 00. */
static bool is_like_status(const uint8_t *bytes, size_t length)
{
    if (!sicp_ftdi_has_usual_status(bytes, length))
        return false;
    if (length == SICP_FTDI_STATUS_SIZE)
        return true;

    const sicp_layout *layout = sicp_layout_of(bytes[0]);
    return layout ? sicp_layout_wrong_fixed(layout, bytes, length) : bytes[1] || bytes[SICP_FTDI_STATUS_SIZE];
}

static bool starts_with_frame(const GByteArray *line)
{
    sicp_direction direction;

    return line->len && (sicp_recognise_frame(line->data, line->len, &direction) ||
                         (sicp_layout_of(line->data[0]) &&
                          sicp_recognise_opening(line->data, line->len) != SICP_DIRECTION_UNKNOWN));
}

/* One without a header byte counts itself and XORs to zero, whether or not it fits its command. */
static bool is_whole_frames(const GByteArray *line)
{
    return sicp_recognise_frames(line->data, line->len) != SICP_DIRECTION_UNKNOWN ||
           (line->data[0] == line->len && !sicp_xor(line->data, line->len));
}

/* Reads the inward transfers that wait both ways. Each has a modem status. */
static void weigh(sicp_usb_chip *chip)
{
    g_autoptr(GByteArray) as_plain = g_byte_array_new();
    g_autoptr(GByteArray) as_ftdi = g_byte_array_new();
    unsigned count = 0;
    unsigned usual = 0;
    unsigned alike = 0;
    size_t size = 0;

    for (unsigned i = 0; i < chip->waiting->len; i++) {
        const sicp_usb_transfer *each = &waiting_at(chip, i)->transfer;

        size += each->captured;
        if (!each->is_inward || each->captured < SICP_FTDI_STATUS_SIZE)
            continue;
        count++;
        usual += sicp_ftdi_has_usual_status(each->data, each->captured);
        alike += is_like_status(each->data, each->captured);
        g_byte_array_append(as_plain, each->data, each->captured);
        g_byte_array_append(as_ftdi, each->data + SICP_FTDI_STATUS_SIZE,
                            each->captured - SICP_FTDI_STATUS_SIZE);
    }

    bool fits_ftdi = usual == count && starts_with_frame(as_ftdi);
    bool fits_plain = is_whole_frames(as_plain);
    chip->is_ftdi = fits_ftdi != fits_plain ? fits_ftdi : 2 * alike > count;
    chip->is_known = fits_ftdi != fits_plain || count >= CONVINCING || chip->waiting->len >= MOST_WAITING ||
                     size >= MOST_BYTES;
}

/* Whether a request would be taken out of turn if it did not wait too. */
static bool may_hold_reply(const sicp_usb_chip *chip)
{
    for (unsigned i = 0; chip->waiting && i < chip->waiting->len; i++) {
        if (waiting_at(chip, i)->transfer.length > SICP_FTDI_STATUS_SIZE)
            return true;
    }
    return false;
}

static void add(sicp_usb_chip *chip, const sicp_usb_transfer *transfer, const sicp_stamp *stamp)
{
    sicp_usb_waiting *copy = g_malloc(sizeof *copy + transfer->captured);

    copy->transfer = *transfer;
    copy->transfer.data = memcpy(copy->data, transfer->data, transfer->captured);
    copy->stamp = *stamp;
    if (!chip->waiting)
        chip->waiting = g_ptr_array_new_with_free_func(g_free);
    g_ptr_array_add(chip->waiting, copy);
}

bool sicp_usb_chip_keep(sicp_usb_chip *chip, const sicp_usb_transfer *transfer, const sicp_stamp *stamp)
{
    bool can_tell = transfer->is_inward && transfer->captured >= MIN(transfer->length, SICP_FTDI_STATUS_SIZE);

    if (can_tell && !sicp_ftdi_has_modem_status(transfer->data, transfer->captured)) {
        chip->is_known = true;
        chip->is_ftdi = false;
    }
    if (can_tell ? chip->is_known && !chip->waiting : !may_hold_reply(chip))
        return false;
    add(chip, transfer, stamp);
    if (!chip->is_known)
        weigh(chip);
    return true;
}

bool sicp_usb_chip_is_due(const sicp_usb_chip *chip, sicp_time now)
{
    if (!chip->waiting)
        return false;

    sicp_time since = waiting_at(chip, 0)->stamp.time;
    return chip->is_known ||
           (since != SICP_NO_TIME && now != SICP_NO_TIME && now >= MIN(since, SICP_TIME_MAX) + LONGEST_WAIT);
}

void sicp_usb_chip_clear(sicp_usb_chip *chip)
{
    if (chip->waiting)
        g_ptr_array_unref(chip->waiting);
    *chip = (sicp_usb_chip){0};
}
