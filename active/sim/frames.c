#include "active/sim/frames.h"

enum {
    LEAST_ROOM = 16 /* bytes of data that are never dropped to make a reply fit */
};

static bool has_room_for(const sicp_layout *form, const uint8_t *bytes, size_t length)
{
    return form->direction == SICP_DIRECTION_REQUEST && form->kind != SICP_FORM_FOREIGN &&
           length >= (size_t)form->head_size + form->tail_size && length <= form->framing->longest_frame &&
           (form->framing->has_philips_finder || sicp_layout_may_start(form, bytes[0]));
}

/* Lower is better. Where forms differ only by a byte more or less, the command tables tell which was meant.
 */
static unsigned misfit(const sim_station *station, const sicp_layout *form, const uint8_t *bytes,
                       size_t length)
{
    unsigned worst = 0;

    for (const sicp_byte_check *check = form->checks; check < form->checks + form->check_count; check++) {
        if (check->at < length && !sicp_byte_passes(check, bytes[check->at]))
            worst = MAX(worst, (check->demand == SICP_DEMAND_FIXED ? 2U : 3U) * SICP_MAX_HEAD - check->at);
    }
    return worst ? worst : sicp_layout_listing(station->catalog, form, bytes, length, length);
}

/* The form that the request is in, or NULL if the display takes none like it. A display takes either the form
 * with a group byte or the one without, never both. */
static const sicp_layout *find_form(const sim_station *station, const uint8_t *bytes, size_t length)
{
    const sicp_layout *best = NULL;
    unsigned least = 2 * SICP_MAX_HEAD + 1;

    for (const sicp_layout *form = station->form->framing->layouts; form->framing; form++) {
        unsigned own = has_room_for(form, bytes, length) ? misfit(station, form, bytes, length) : UINT_MAX;

        if (own < least || (own == least && best && best->is_old != station->form->is_old)) {
            best = form;
            least = own;
        }
    }
    return best && best->is_old == station->form->is_old ? best : NULL;
}

static sim_fault fault_of(const sicp_frame *frame, const sicp_reading *reading)
{
    if (frame->layout->length.size && sicp_frame_declared_size(frame) != frame->length)
        return SIM_BAD_LENGTH;
    if (!sicp_layout_tail_fits(frame->layout, frame->bytes, frame->length))
        return SIM_BAD_TRAILER;
    if (reading->kind == SICP_KIND_UNKNOWN || !reading->command ||
        (reading->wrong_fixed && reading->wrong_fixed < sicp_frame_data_extent(frame).offset))
        return SIM_UNKNOWN_COMMAND;
    return sicp_reading_is_clean(reading) ? SIM_NO_FAULT : SIM_BAD_VALUE;
}

bool sim_request_read(const sim_station *station, const uint8_t *bytes, size_t length, sim_request *request)
{
    const sicp_dialect_table *dialect = station->dialect;
    const sicp_layout *form = find_form(station, bytes, length);
    sicp_frame *frame = &request->frame;

    if (!form)
        return false;
    *frame = sicp_frame_of(station->catalog, form, bytes, length);
    frame->candidates = SICP_DIALECT_BIT(sicp_catalog_find(station->catalog, dialect->name));
    sicp_read(dialect, frame, &request->reading);

    unsigned group = sicp_frame_group(frame);
    bool is_to_all = frame->message.address == SICP_ADDRESS_ALL;
    bool is_named = frame->id == station->id || frame->message.address == SICP_ADDRESS_ANY;
    request->is_addressed = (!group || group == station->group) && (is_named || is_to_all);
    request->is_answered =
        (request->is_addressed && (is_named || form->framing->answers_broadcasts)) || dialect->answers_any_id;
    request->fault = request->is_addressed ? fault_of(frame, &request->reading) : SIM_UNKNOWN_COMMAND;
    request->works_when_off = sicp_key_note_find(dialect->answered_when_off, frame->message.key);
    return true;
}

/* `params` are those of its data. */
static sim_reply build(const sim_station *station, const sim_request *request, sicp_message message,
                       const sicp_param *params)
{
    sim_reply reply;

    message.id = station->id;
    message.group = station->group;
    message.request_kind = request->reading.kind;
    /* A reply may have less room than the Set whose data it gives back. */
    do {
        message.plain_size = message.size - MIN(message.size, sicp_params_hex_count(params));
        reply.length = sicp_layout_build(sicp_layout_opposite(request->frame.layout), &message, reply.bytes);
    } while (!reply.length && message.size-- > LEAST_ROOM);
    return reply;
}

/* `forms` are the sicp_status_form bits that the dialect allows. Where it allows both, the status gets the
 * framing's status code, because the request's own code could make it look like a report. */
static sim_reply build_status(const sim_station *station, const sim_request *request, sicp_outcome outcome,
                              int status, unsigned forms)
{
    const sicp_framing *framing = station->form->framing;
    bool has_own_code = framing->status_code == SICP_NO_BYTE || forms == SICP_STATUS_WITH_OWN_CODE;

    return build(station, request,
                 (sicp_message){.kind = SICP_KIND_STATUS,
                                .outcome = (uint8_t)outcome,
                                .key = has_own_code ? sicp_frame_code(&request->frame)
                                                    : sicp_key_of_code((uint8_t)framing->status_code),
                                .data = &(uint8_t){(uint8_t)status},
                                .size = status != SICP_NO_BYTE},
                 NULL);
}

/* Whether an ACK repeats the data of its Set. It does unless the framing has a form for ACKs that may be
 * empty. */
static bool repeats_sets(const sicp_framing *framing, const sicp_frame *set)
{
    for (const sicp_layout *form = framing->layouts; form->framing; form++) {
        if (form->kind == SICP_FORM_ACK && form->family == set->layout->family)
            return form->min_size > form->head_size + form->tail_size;
    }
    return true;
}

sim_reply sim_reply_ack(const sim_station *station, const sim_request *set, const sicp_bytes *own)
{
    const sicp_framing *framing = station->form->framing;
    const sicp_command *command = set->reading.command;
    sicp_unspelt room;

    if (framing->status_code != SICP_NO_BYTE)
        return build_status(station, set, SICP_OUTCOME_ACK, framing->statuses.accepted, command->ack);

    const sicp_payload data = sicp_reading_payload(&set->reading, &set->frame, &room);
    sicp_message ack = {.kind = SICP_KIND_STATUS,
                        .outcome = SICP_OUTCOME_ACK,
                        .key = command->answer && !command->get ? command->answer : command->set,
                        .data = own ? own->bytes : data.bytes,
                        .size = own                                  ? own->size
                                : repeats_sets(framing, &set->frame) ? data.size
                                                                     : 0};
    return build(station, set, ack, own ? command->report : command->params);
}

sim_reply sim_reply_report(const sim_station *station, const sim_request *get, const sicp_bytes *data)
{
    const sicp_command *command = get->reading.command;

    return build(station, get,
                 (sicp_message){.kind = SICP_KIND_REPORT,
                                .key = command->answer ? command->answer : command->get,
                                .data = data->bytes,
                                .size = data->size},
                 sicp_command_report(command));
}

/* A display ignores a damaged request unless its framing has a status for that. */
sim_reply sim_reply_refusal(const sim_station *station, const sim_request *request, sim_fault fault)
{
    const sicp_statuses *statuses = &station->form->framing->statuses;
    const int by_fault[] = {
        [SIM_BAD_LENGTH] = statuses->bad_length,           [SIM_BAD_TRAILER] = statuses->bad_trailer,
        [SIM_UNKNOWN_COMMAND] = statuses->unknown_command, [SIM_BAD_VALUE] = statuses->bad_value,
        [SIM_NOT_AVAILABLE] = statuses->bad_value,
    };

    if (by_fault[fault] == SICP_NO_BYTE && (fault == SIM_BAD_LENGTH || fault == SIM_BAD_TRAILER))
        return (sim_reply){0};
    return build_status(station, request, SICP_OUTCOME_REFUSAL, by_fault[fault], station->dialect->refusal);
}

bool sim_station_has_group(const sim_station *station)
{
    return station->form->group.size;
}

void sim_station_use_group(sim_station *station, bool has_group)
{
    for (const sicp_layout *form = station->form->framing->layouts;
         form->framing && sim_station_has_group(station) != has_group; form++) {
        if (form->direction == SICP_DIRECTION_REQUEST && (form->group.size != 0) == has_group)
            station->form = form;
    }
}
