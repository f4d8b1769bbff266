#include "common/decode/detect.h"

#include "common/decode/reading.h"

void sicp_detection_name(sicp_detection *detection, const sicp_catalog *catalog, sicp_dialect_set dialects)
{
    sicp_framings framings = sicp_framings_of(catalog, dialects);

    detection->candidates = (detection->candidates & ~sicp_framings_dialects(catalog, framings)) | dialects;
    detection->named =
        sicp_dialects_are_several(dialects) ? detection->named & ~framings : detection->named | framings;
    detection->settled = (detection->settled & ~framings) | detection->named;
}

/* Evidence that would leave no dialect is ignored. */
static void keep(sicp_detection *detection, sicp_dialect_set framing, sicp_dialect_set supported)
{
    if (detection->candidates & framing & supported)
        detection->candidates &= supported | ~framing;
}

static bool answers_model_query(const sicp_dialect_table *dialect, const sicp_frame *reply)
{
    for (const sicp_model_query *query = dialect->model_queries; query->key; query++) {
        sicp_command_key asked = reply->message.request_key;

        if (query->key == sicp_frame_code(reply) ||
            (sicp_key_starts_with(asked, query->key) && !sicp_frame_has_status_code(reply) &&
             (sicp_key_starts_with(asked, sicp_frame_code(reply)) ||
              sicp_dialect_uses(dialect, reply->message.key, SICP_DIRECTION_REPLY)->answers)))
            return true;
    }
    return false;
}

static bool is_model_of(const sicp_dialect_table *dialect, const sicp_frame *reply)
{
    sicp_reading reading;
    sicp_unspelt room;

    sicp_read(dialect, reply, &reading);

    const sicp_payload name = sicp_reading_payload(&reading, reply, &room);
    return g_regex_match_full(dialect->models, (const char *)name.bytes, name.size, 0, 0, NULL, NULL);
}

/* A user's dialect comes after the one that it extends, so the last that matches is the narrowest. */
static sicp_dialect_set dialect_named_in(const sicp_frame *reply, sicp_dialect_set dialects)
{
    sicp_dialect_set named = 0;

    while (dialects) {
        unsigned index = sicp_dialects_take(&dialects);
        const sicp_dialect_table *dialect = reply->catalog->dialects[index];

        if (answers_model_query(dialect, reply) && is_model_of(dialect, reply))
            named = SICP_DIALECT_BIT(index);
    }
    return named;
}

/* A relative is no candidate, so its name replaces them. A candidate's name counts only while it is one. */
static void detect_by_model(sicp_detection *detection, const sicp_frame *reply, sicp_dialect_set framing)
{
    const sicp_catalog *catalog = reply->catalog;
    sicp_dialect_set possible = (catalog->with_model_query[reply->code] |
                                 (reply->request_code < 0 || sicp_frame_has_status_code(reply)
                                      ? 0
                                      : catalog->with_model_query[reply->request_code])) &
                                framing;
    uint32_t digest = (uint32_t)reply->request_item;

    for (size_t i = 0; possible && i < reply->length; i++)
        digest = digest * 33 + reply->bytes[i];
    if (!possible || digest == detection->tried_label)
        return;

    sicp_dialect_set named =
        dialect_named_in(reply, possible & (detection->candidates | ~catalog->candidates));
    if (named) {
        detection->candidates = (detection->candidates & ~framing) | named;
        detection->settled |= sicp_framing_bit(sicp_frame_framing(reply));
    } else {
        detection->tried_label = digest;
    }
}

/* The dialects in which a reply with a command's code is a status or a report. */
static sicp_dialect_set dialects_sending(const sicp_frame *reply, sicp_dialect_set framing)
{
    const sicp_catalog *catalog = reply->catalog;
    const sicp_param *status = sicp_frame_framing(reply)->status;
    const sicp_statuses *statuses = &sicp_frame_framing(reply)->statuses;
    sicp_dialect_set reporting = catalog->with_get[reply->code] & framing;
    sicp_dialect_set setting = catalog->with_set[reply->code] & framing;
    int byte = sicp_frame_data_size(reply) == 1 ? sicp_frame_item(reply) : -1;

    if (byte == statuses->unknown_command || byte == statuses->bad_value)
        return reporting | catalog->refusing_with_own_code;

    bool may_be_status =
        (byte == statuses->accepted && setting & catalog->acking_with_own_code & catalog->candidates) ||
        (!reporting && setting && sicp_choice_find(status->choices, (unsigned)byte, SICP_IN_REPLIES));
    return may_be_status ? reporting | catalog->acking_with_own_code : reporting;
}

void sicp_detect(sicp_detection *detection, const sicp_frame *reply, const sicp_frame *answered)
{
    const sicp_catalog *catalog = reply->catalog;
    const sicp_framing *own = sicp_frame_framing(reply);
    sicp_dialect_set framing = catalog->of_framing[own->index];

    if (detection->settled & sicp_framing_bit(own) || reply->code < 0)
        return;
    detect_by_model(detection, reply, framing);
    if (!sicp_dialects_are_several(detection->candidates & framing))
        return;

    sicp_dialect_set knowing = catalog->with_set[reply->code] | catalog->with_get[reply->code];
    if (own->status_code == SICP_NO_BYTE) {
        if (reply->message.kind != SICP_FORM_UNKNOWN && !sicp_frame_is_refusal(reply))
            keep(detection, framing, knowing);
    } else if (!sicp_frame_has_status_code(reply)) {
        /* A code that no candidate has says nothing of which one this is. */
        keep(detection, framing, dialects_sending(reply, framing & catalog->candidates));
    } else {
        keep(detection, framing, catalog->acking_with_zero);
        if (answered && answered->code >= 0 && sicp_frame_data_size(reply) == 1 &&
            sicp_frame_item(reply) == own->statuses.accepted)
            keep(detection, framing, catalog->with_set[answered->code] | catalog->with_get[answered->code]);
    }
}
