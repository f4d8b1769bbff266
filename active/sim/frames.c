#include "active/sim/frames.h"

static bool has_room_for(const sicp_layout *form, const uint8_t *bytes, size_t length)
{
    return length >= sicp_layout_min_size(form) && length - sicp_layout_min_size(form) <= SICP_MAX_DATA &&
           (form->header == SICP_NO_BYTE || form->header == bytes[0]);
}

/* Where forms differ only by a byte more or less, the command tables tell which was meant. */
static bool is_in_own_form(const sim_station *station, const uint8_t *bytes, size_t length)
{
    if (!has_room_for(station->form, bytes, length))
        return false;

    sicp_listing own = sicp_layout_listing(station->catalog, station->form, bytes, length, length);
    for (const sicp_layout *form = station->form->framing->layouts; form->framing; form++) {
        if (form->direction == SICP_DIRECTION_REQUEST && has_room_for(form, bytes, length) &&
            sicp_layout_listing(station->catalog, form, bytes, length, length) < own)
            return false;
    }
    return true;
}

static sim_fault fault_of(const sicp_layout *form, const sicp_frame *frame, const sicp_reading *reading)
{
    if (sicp_layout_declared_size(form, frame->bytes) != frame->length)
        return SIM_BAD_LENGTH;
    if (sicp_layout_trailer(form, frame->bytes, frame->length) != frame->bytes[frame->length - 1])
        return SIM_BAD_TRAILER;
    if (reading->kind == SICP_KIND_UNKNOWN || !reading->command ||
        (reading->wrong_fixed && reading->wrong_fixed < form->code_at))
        return SIM_UNKNOWN_COMMAND;
    return sicp_reading_is_clean(reading) ? SIM_NO_FAULT : SIM_BAD_VALUE;
}

bool sim_request_read(const sim_station *station, const uint8_t *bytes, size_t length, sim_request *request)
{
    const sicp_dialect_table *dialect = station->dialect;
    sicp_frame *frame = &request->frame;

    if (!is_in_own_form(station, bytes, length))
        return false;
    *frame = sicp_frame_of(station->catalog, station->form, bytes, length);
    frame->candidates = SICP_DIALECT_BIT(sicp_catalog_find(station->catalog, dialect->name));
    sicp_read(dialect, frame, &request->reading);

    uint8_t group = station->form->group_at ? bytes[station->form->group_at] : 0;
    bool is_named = frame->id == station->id;
    request->is_addressed =
        (!group || group == station->group) && (is_named || frame->id == SICP_BROADCAST_ID);
    request->is_answered = (is_named && request->is_addressed) || dialect->answers_any_id;
    request->fault =
        request->is_addressed ? fault_of(station->form, frame, &request->reading) : SIM_UNKNOWN_COMMAND;
    request->works_when_off =
        dialect->answered_when_off && sicp_byte_set_has(dialect->answered_when_off, (unsigned)frame->code);
    return true;
}

static sim_reply build(const sim_station *station, sicp_message message)
{
    sim_reply reply;

    message.id = station->id;
    message.group = station->group;
    reply.length = sicp_layout_build(sicp_layout_opposite(station->form), &message, reply.bytes);
    return reply;
}

/* `forms` are the sicp_status_form bits that the dialect allows. Where it allows both, the status gets the
 * framing's status code, because the request's own code could make it look like a report. */
static sim_reply build_status(const sim_station *station, const sim_request *request, sicp_outcome outcome,
                              uint8_t status, unsigned forms)
{
    const sicp_framing *framing = station->form->framing;
    bool has_type = framing->status_code == SICP_NO_BYTE;
    bool has_own_code = has_type || forms == SICP_STATUS_WITH_OWN_CODE;

    return build(station,
                 (sicp_message){.kind = SICP_KIND_STATUS,
                                .outcome = (uint8_t)outcome,
                                .code = (uint8_t)(has_own_code ? request->frame.code : framing->status_code),
                                .data = &status,
                                .size = !has_type || outcome == SICP_OUTCOME_REFUSAL});
}

sim_reply sim_reply_ack(const sim_station *station, const sim_request *set)
{
    return build_status(station, set, SICP_OUTCOME_ACK, station->form->framing->statuses.accepted,
                        set->reading.command->ack);
}

sim_reply sim_reply_report(const sim_station *station, const sim_request *get, const sicp_bytes *data)
{
    return build(station, (sicp_message){.kind = SICP_KIND_REPORT,
                                         .code = get->reading.command->get,
                                         .data = data->bytes,
                                         .size = data->size});
}

sim_reply sim_reply_refusal(const sim_station *station, const sim_request *request, sim_fault fault)
{
    const sicp_statuses *statuses = &station->form->framing->statuses;
    const uint8_t by_fault[] = {
        [SIM_BAD_LENGTH] = statuses->bad_length,           [SIM_BAD_TRAILER] = statuses->bad_trailer,
        [SIM_UNKNOWN_COMMAND] = statuses->unknown_command, [SIM_BAD_VALUE] = statuses->bad_value,
        [SIM_NOT_AVAILABLE] = statuses->bad_value,
    };

    return build_status(station, request, SICP_OUTCOME_REFUSAL, by_fault[fault], station->dialect->refusal);
}

bool sim_station_has_group(const sim_station *station)
{
    return station->form->group_at;
}

void sim_station_use_group(sim_station *station, bool has_group)
{
    for (const sicp_layout *form = station->form->framing->layouts;
         form->framing && sim_station_has_group(station) != has_group; form++) {
        if (form->direction == SICP_DIRECTION_REQUEST && (form->group_at != 0) == has_group)
            station->form = form;
    }
}
