/* Equal bytes prove nothing, since drivers reuse their transfers' IDs and a frame may arrive as 00, 00, 00.
 */
#include "common/usb/copies.h"

/* Two captures of one bus stamp a packet microseconds apart. This is still less than one exchange takes. */
#define MOST_APART (10 * SICP_MILLISECOND)
/* A read cannot bring the line's next bytes sooner than this. */
#define FASTEST_POLL (SICP_MILLISECOND / 10)

enum {
    HASHED = 64,
    DISTINCTIVE = 5, /* bytes; too many to come twice within MOST_APART by chance */
};

static sicp_usb_sighting sighting_of(const sicp_usb_transfer *transfer, unsigned source, sicp_time time)
{
    sicp_usb_sighting made = {
        .id = transfer->id,
        .kernel_time = transfer->kernel_time,
        .sources = UINT64_C(1) << source % 64,
        .time = time == SICP_NO_TIME ? time : CLAMP(time, -SICP_TIME_MAX, SICP_TIME_MAX),
        .length = transfer->length,
        .address = (uint8_t)(transfer->endpoint + transfer->is_inward * SICP_USB_ENDPOINTS),
        .stage = (uint8_t)transfer->stage,
    };

    for (uint32_t i = 0; i < MIN(transfer->captured, HASHED); i++)
        made.hash = made.hash * 257 + transfer->data[i];
    return made;
}

static bool are_near(sicp_time a, sicp_time b, sicp_time most)
{
    return a == SICP_NO_TIME || b == SICP_NO_TIME ? a == b : a <= b + most && b <= a + most;
}

/* `is_latest` says that nothing has been seen of that transfer since `old`. */
static bool repeats(const sicp_usb_copies *copies, const sicp_usb_sighting *old,
                    const sicp_usb_sighting *next, bool is_latest)
{
    if (old->stage != next->stage || old->length != next->length || old->hash != next->hash)
        return false;
    if (old->kernel_time && old->kernel_time == next->kernel_time)
        return true;
    if (!are_near(old->time, next->time, MOST_APART))
        return false;

    /* A transfer cannot be submitted again until it has completed, nor complete again until it is submitted.
     */
    bool is_out_of_turn = is_latest && next->id && copies->has_both_stages;
    bool is_distinctive = next->length >= DISTINCTIVE;
    /* Equal times show only that the capture's clock is coarse. */
    bool is_too_soon = next->length && next->stage != SICP_USB_SUBMITTED && old->time != next->time &&
                       are_near(old->time, next->time, FASTEST_POLL);

    if (old->sources & next->sources)
        return is_out_of_turn || is_too_soon ||
               (is_latest && next->id && is_distinctive && next->stage == SICP_USB_SUBMITTED);
    /* A file that merely follows another may begin with the byte that the other ended with. */
    return is_out_of_turn || is_distinctive || copies->overlapping & next->sources;
}

bool sicp_usb_is_copy(sicp_usb_copies *copies, const sicp_usb_transfer *transfer, unsigned source,
                      sicp_time time)
{
    const sicp_usb_sighting next = sighting_of(transfer, source, time);
    bool is_latest = true;

    /* A read's submission and a write's completion carry no data. */
    if (transfer->type == SICP_USB_BULK && transfer->is_inward == (transfer->stage == SICP_USB_SUBMITTED))
        copies->has_both_stages = true;
    for (uint64_t back = 1; back <= MIN(copies->count, SICP_USB_RECENT); back++) {
        sicp_usb_sighting *old = &copies->recent[(copies->count - back) % SICP_USB_RECENT];

        if (old->id != next.id || old->address != next.address)
            continue;
        if (repeats(copies, old, &next, is_latest)) {
            old->sources |= next.sources;
            copies->overlapping |= old->sources == next.sources ? 0 : old->sources;
            return true;
        }
        is_latest = false;
    }
    copies->recent[copies->count++ % SICP_USB_RECENT] = next;
    return false;
}
