#include "common/usb/chip.h"

#include "common/framing/recognise.h"
#include "common/usb/ftdi.h"

#include <string.h>

enum {
    MOST_WAITING = 512, /* transfers */
    MOST_WAITING_BYTES = 4096,
    FULL_SPEED_PACKET = 64,
    MOST_JOINED = 1024, /* bytes; more than any frame */
    IDLE_REPORTS = 4,   /* in a row, which no line sends by chance */
};

size_t sicp_usb_status_size(sicp_usb_status status)
{
    return status == SICP_USB_STATUS_FTDI ? SICP_FTDI_STATUS_SIZE : status == SICP_USB_STATUS_ZERO;
}

bool sicp_usb_status_fits(sicp_usb_status status, const sicp_usb_transfer *transfer)
{
    if (status == SICP_USB_STATUS_FTDI)
        return sicp_ftdi_has_modem_status(transfer->data, transfer->captured);
    if (status == SICP_USB_STATUS_ZERO)
        return transfer->captured && !transfer->data[0];
    return status == SICP_USB_STATUS_NONE;
}

size_t sicp_usb_packet_size(sicp_usb_status status, const sicp_usb_transfer *transfer)
{
    return status == SICP_USB_STATUS_FTDI && transfer->captured
               ? sicp_ftdi_packet_size(transfer->data, transfer->captured)
               : FULL_SPEED_PACKET;
}

/* Steps `*index` back to the previous transfer with data from the same endpoint as `latest`. NULL if none. */
static const sicp_usb_transfer *step_back(const sicp_usb_chip *chip, const sicp_usb_transfer *latest,
                                          unsigned *index)
{
    while (*index) {
        const sicp_usb_transfer *each = &((const sicp_usb_waiting *)chip->waiting->pdata[--*index])->transfer;

        if (each->type == SICP_USB_BULK && each->is_inward && each->length &&
            each->endpoint == latest->endpoint)
            return each;
    }
    return NULL;
}

/* Puts them before `joined[start]`, where there is room, and returns where they begin. */
static size_t prepend_line_bytes(uint8_t *joined, size_t start, const sicp_usb_transfer *transfer,
                                 sicp_usb_status status)
{
    size_t packet_size = sicp_usb_packet_size(status, transfer);

    for (size_t at = transfer->captured; at--;) {
        if (at % packet_size >= sicp_usb_status_size(status))
            joined[--start] = transfer->data[at];
    }
    return start;
}

/* Whether the last few transfers, each without such a status, are whole frames and nothing else. */
static bool gives_frames(const sicp_catalog *catalog, const sicp_usb_chip *chip,
                         const sicp_usb_transfer *latest, sicp_usb_status status)
{
    uint8_t joined[MOST_JOINED];
    size_t start = sizeof joined;
    unsigned index = chip->waiting->len;

    for (const sicp_usb_transfer *each; (each = step_back(chip, latest, &index));) {
        if (!sicp_usb_status_fits(status, each) || each->captured > start)
            return false;
        start = prepend_line_bytes(joined, start, each, status);
        if (sicp_recognise_run(catalog, joined + start, sizeof joined - start))
            return true;
    }
    return false;
}

/* An FTDI chip keeps sending its status alone, so it is known even if the display never answers. */
static bool is_idle_ftdi(const sicp_usb_chip *chip, const sicp_usb_transfer *latest)
{
    unsigned index = chip->waiting->len;

    for (unsigned count = 0; count < IDLE_REPORTS; count++) {
        const sicp_usb_transfer *each = step_back(chip, latest, &index);

        if (!each || each->length != SICP_FTDI_STATUS_SIZE ||
            !sicp_ftdi_has_usual_status(each->data, each->captured))
            return false;
    }
    return true;
}

static sicp_usb_status find_status(const sicp_catalog *catalog, const sicp_usb_chip *chip,
                                   const sicp_usb_transfer *latest)
{
    for (sicp_usb_status each = SICP_USB_STATUS_NONE; each <= SICP_USB_STATUS_FTDI; each++) {
        if (gives_frames(catalog, chip, latest, each))
            return each;
    }
    return is_idle_ftdi(chip, latest) ? SICP_USB_STATUS_FTDI : SICP_USB_STATUS_UNKNOWN;
}

void sicp_usb_chip_keep(sicp_usb_chip *chip, const sicp_catalog *catalog, const sicp_usb_transfer *transfer,
                        const sicp_stamp *stamp)
{
    sicp_usb_waiting *copy = g_malloc(sizeof *copy + transfer->captured);

    copy->transfer = *transfer;
    copy->transfer.data = memcpy(copy->data, transfer->data, transfer->captured);
    if (transfer->setup)
        copy->transfer.setup = memcpy(copy->setup, transfer->setup, SICP_USB_SETUP_SIZE);
    copy->stamp = *stamp;
    if (!chip->waiting)
        chip->waiting = g_ptr_array_new_with_free_func(g_free);
    g_ptr_array_add(chip->waiting, copy);
    chip->waiting_bytes += transfer->captured;
    if (transfer->type == SICP_USB_BULK && transfer->is_inward && transfer->length)
        chip->status = find_status(catalog, chip, transfer);
}

bool sicp_usb_chip_is_done_waiting(const sicp_usb_chip *chip)
{
    return chip->status != SICP_USB_STATUS_UNKNOWN || chip->waiting->len >= MOST_WAITING ||
           chip->waiting_bytes >= MOST_WAITING_BYTES;
}

GPtrArray *sicp_usb_chip_take_waiting(sicp_usb_chip *chip)
{
    chip->waiting_bytes = 0;
    return g_steal_pointer(&chip->waiting);
}

void sicp_usb_chip_clear(sicp_usb_chip *chip)
{
    if (chip->waiting)
        g_ptr_array_unref(chip->waiting);
    *chip = (sicp_usb_chip){0};
}
