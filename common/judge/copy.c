#include "common/judge/copy.h"

#include "common/judge/pairing.h"

enum {
    MAX_CLIENTS = 64 /* no gateway serves more; the rest are connections that have closed */
};

/* Its length and its last bytes, which hold its checksum or its value. */
static uint32_t digest_of(const sicp_frame *frame)
{
    uint32_t last = 0;

    if (frame->length >= sizeof last)
        memcpy(&last, frame->bytes + frame->length - sizeof last, sizeof last);
    return last * 31 + frame->length + (uint32_t)frame->id * 0x10001;
}

/* Even if it is alone, since another client's connection may first show with the copy. */
void sicp_copy_note_paired(sicp_conversation *conversation, const sicp_frame *reply)
{
    conversation->paired_at = reply->time;
    conversation->paired_digest = digest_of(reply);
}

G_GNUC_NO_INLINE bool sicp_copy_is_for_another(const sicp_conversation *conversation, const sicp_frame *reply,
                                               bool could_pair)
{
    const sicp_conversation *other;
    unsigned count = 0;

    if (conversation->stream.medium != SICP_MEDIUM_NETWORK || reply->id < 0)
        return false;
    LIST_FOREACH (other, &conversation->endpoint->conversations, endpoint_entry) {
        if (++count > MAX_CLIENTS)
            break;
        if (other == conversation || other->stream.medium != SICP_MEDIUM_NETWORK)
            continue;
        if (reply->time - other->paired_at <= SICP_PROTOCOL_WAIT && other->paired_digest == digest_of(reply))
            return true;
        if (!could_pair && !other->is_dead && !other->has_shutdown[SICP_WIRE_CONTROLLER] &&
            sicp_pairing_find(other, reply).request)
            return true;
    }
    return false;
}
