#include "common/decode/reading.h"

/* Reads the parameters of a Set, which a report or an alert may share. */
static void read_settings(sicp_reading *reading, const sicp_command *command, const sicp_payload *payload)
{
    reading->command = command;
    sicp_data_read(&reading->data, command->params, command->rules, payload);
}

static void read_get(sicp_reading *reading, const sicp_dialect_table *dialect, const sicp_command *command,
                     const sicp_payload *payload)
{
    static const sicp_param padding[] = {
        {SICP_PARAM_RESERVED, SICP_FIELD_RESERVED, 1, 1, .is_optional = true, .word = ""}, {0}};

    reading->command = command;
    reading->label = sicp_command_label(command, payload->size ? payload->bytes[0] : -1);
    sicp_data_read(&reading->data, !command->query && dialect->get_may_be_padded ? padding : command->query,
                   NULL, payload);
}

static void read_report(sicp_reading *reading, const sicp_command *command, const sicp_frame *frame,
                        const sicp_payload *payload)
{
    const sicp_param *query = command->report_omits_query ? command->query : NULL;
    int item = sicp_frame_asked_item(frame);
    sicp_data *data = &reading->data;

    reading->command = command;
    reading->label = sicp_command_label(command, item);
    if (query && item >= 0 && !(query->choices && query->choices->field))
        data->values[data->count++] =
            (sicp_value){query, (uint16_t)item, query->field, payload->offset, .valid = true};
    sicp_data_read(data, sicp_command_report(command), command->report ? NULL : command->rules, payload);
    if (reading->label && data->count && data->values[0].param == sicp_command_report(command))
        data->values[0].field = reading->label->field;
}

static void read_status(sicp_reading *reading, const sicp_framing *framing, const sicp_payload *payload)
{
    sicp_data *data = &reading->data;

    reading->kind = SICP_KIND_STATUS;
    reading->label = NULL;
    sicp_data_start(data);
    sicp_data_read(data, framing->status, NULL, payload);
    if (data->count && data->values[0].valid)
        reading->outcome =
            data->values[0].number == framing->statuses.accepted ? SICP_OUTCOME_ACK : SICP_OUTCOME_REFUSAL;
}

/* Where a status may repeat the request's code, one byte may be a status or a value. */
static bool is_status_with_own_code(const sicp_dialect_table *dialect, const sicp_reading *as_report,
                                    const sicp_frame *frame, uint8_t byte)
{
    const sicp_statuses *statuses = &sicp_frame_framing(frame)->statuses;
    sicp_code_uses uses = dialect->uses[frame->code];
    bool is_value = as_report->data.fit == SICP_FIT_GOOD;

    if (uses.set && uses.set->ack & SICP_STATUS_WITH_OWN_CODE)
        return true;
    if (byte == statuses->unknown_command || byte == statuses->bad_value)
        return dialect->refusal & SICP_STATUS_WITH_OWN_CODE && (!is_value || frame->request_damaged);
    return byte == statuses->accepted && dialect->ack & SICP_STATUS_WITH_OWN_CODE && uses.get && !is_value;
}

/* The code alone says what kind of frame it is. */
static void read_by_code(sicp_reading *reading, const sicp_dialect_table *dialect, const sicp_frame *frame,
                         const sicp_payload *payload)
{
    sicp_code_uses uses = dialect->uses[frame->code];

    if (frame->direction == SICP_DIRECTION_REQUEST && uses.set) {
        reading->kind = SICP_KIND_SET;
        read_settings(reading, uses.set, payload);
    } else if (frame->direction == SICP_DIRECTION_REQUEST && uses.get) {
        reading->kind = SICP_KIND_GET;
        read_get(reading, dialect, uses.get, payload);
    } else if (frame->direction == SICP_DIRECTION_REPLY && sicp_frame_has_status_code(frame)) {
        read_status(reading, sicp_frame_framing(frame), payload);
    } else if (frame->direction == SICP_DIRECTION_REPLY) {
        reading->kind = SICP_KIND_REPORT;
        if (uses.get)
            read_report(reading, uses.get, frame, payload);
        if (payload->size == 1 && is_status_with_own_code(dialect, reading, frame, payload->bytes[0])) {
            reading->command = uses.set ? uses.set : uses.get;
            read_status(reading, sicp_frame_framing(frame), payload);
        }
    }
}

static void read_by_type(sicp_reading *reading, const sicp_dialect_table *dialect, const sicp_frame *frame,
                         const sicp_payload *payload)
{
    const sicp_frame_type *type = sicp_frame_type_of(frame);
    sicp_code_uses uses = dialect->uses[frame->code];

    reading->kind = type ? type->kind : SICP_KIND_UNKNOWN;
    if (!type || type->kind == SICP_KIND_STATUS) {
        /* Without a right type byte the rest cannot be judged. An ACK may echo the data of its Set. */
        reading->command = uses.set ? uses.set : uses.get;
        reading->data.fit = SICP_FIT_GOOD;
        if (type && type->outcome == SICP_OUTCOME_REFUSAL)
            read_status(reading, sicp_frame_framing(frame), payload);
        else if (type && uses.set && payload->size)
            read_settings(reading, uses.set, payload);
        reading->outcome = type ? type->outcome : SICP_OUTCOME_NONE;
    } else if (uses.set &&
               (type->kind == SICP_KIND_SET || (type->kind == SICP_KIND_ALERT && uses.set->alert))) {
        read_settings(reading, uses.set, payload);
    } else if (uses.get && type->kind == SICP_KIND_GET) {
        read_get(reading, dialect, uses.get, payload);
    } else if (uses.get && type->kind == SICP_KIND_REPORT) {
        read_report(reading, uses.get, frame, payload);
    }
}

static size_t find_wrong_fixed(const sicp_dialect_table *dialect, const sicp_frame *frame)
{
    const sicp_layout *layout = frame->layout;
    size_t wrong = sicp_layout_wrong_fixed(layout, frame->bytes, frame->length);
    bool is_free = layout->fields[wrong] == SICP_FIELD_PAGE ? dialect->page_is_free
                                                            : layout->fields[wrong] == SICP_FIELD_RESERVED &&
                                                                  layout->direction == SICP_DIRECTION_REPLY;

    return is_free ? sicp_layout_wrong_fixed_after(layout, frame->bytes, frame->length, wrong) : wrong;
}

/* The groups that exist are the range of the command that puts a display in one. */
static void check_group(sicp_data *data, const sicp_dialect_table *dialect, const sicp_frame *frame)
{
    static const sicp_rule rule = {"no display can be in that group, so none will obey; use group 0"};
    const sicp_command *command = dialect->commands;

    while (command->name && !command->group)
        command++;
    if (command->name && !sicp_range_find(command->group->ranges, sicp_frame_group(frame), SICP_IN_BOTH)) {
        data->fit = SICP_FIT_BAD_VALUE;
        data->broken_rule = &rule;
        data->rule_offset = frame->layout->group_at;
        data->rule_length = 1;
    }
}

void sicp_read(const sicp_dialect_table *dialect, const sicp_frame *frame, sicp_reading *reading)
{
    memset(reading, 0, offsetof(sicp_reading, data.values));
    reading->kind = SICP_KIND_UNKNOWN;
    reading->data.fit = SICP_FIT_UNKNOWN_CODE;
    reading->wrong_fixed = (uint8_t)find_wrong_fixed(dialect, frame);
    if (frame->code < 0)
        return;

    const sicp_payload payload = sicp_frame_payload(frame);
    (frame->layout->types ? read_by_type : read_by_code)(reading, dialect, frame, &payload);
    if (reading->data.fit == SICP_FIT_GOOD && sicp_frame_group(frame))
        check_group(&reading->data, dialect, frame);
    if (!reading->wrong_fixed)
        reading->wrong_fixed = reading->data.wrong_reserved;
}

/* Lower is better. Between equals, a reply is read the way its request was. */
static unsigned rank(const sicp_reading *reading, unsigned dialect, const sicp_frame *frame)
{
    return reading->data.fit * 4U + (reading->wrong_fixed ? 2U : 0U) +
           (frame->request_shown_in & SICP_DIALECT_BIT(dialect) ? 0U : 1U);
}

void sicp_read_all(sicp_dialect_set candidates, const sicp_frame *frame, sicp_consensus *consensus)
{
    unsigned dialect = sicp_dialects_take(&candidates);

    sicp_read(frame->catalog->dialects[dialect], frame, &consensus->best);
    consensus->winners = SICP_DIALECT_BIT(dialect);
    consensus->all_refuse = consensus->best.outcome == SICP_OUTCOME_REFUSAL;

    for (unsigned best = rank(&consensus->best, dialect, frame); candidates;) {
        sicp_reading reading;

        dialect = sicp_dialects_take(&candidates);
        sicp_read(frame->catalog->dialects[dialect], frame, &reading);
        consensus->all_refuse = consensus->all_refuse && reading.outcome == SICP_OUTCOME_REFUSAL;

        unsigned ranked = rank(&reading, dialect, frame);
        if (ranked < best) {
            best = ranked;
            consensus->best = reading;
            consensus->winners = 0;
        }
        if (ranked == best)
            consensus->winners |= SICP_DIALECT_BIT(dialect);
    }
}

sicp_dialect_set sicp_read_fitting(const sicp_frame *frame, sicp_dialect_set dialects, sicp_fit fit)
{
    sicp_dialect_set rest = dialects & frame->catalog->of_framing[sicp_frame_framing(frame)->index];
    sicp_dialect_set fitting = 0;

    while (rest) {
        unsigned dialect = sicp_dialects_take(&rest);
        sicp_reading reading;

        sicp_read(frame->catalog->dialects[dialect], frame, &reading);
        if (reading.data.fit <= fit && (fit != SICP_FIT_GOOD || !reading.data.wrong_reserved))
            fitting |= SICP_DIALECT_BIT(dialect);
    }
    return fitting;
}

unsigned sicp_read_rate(const sicp_frame *frame)
{
    if (sicp_read_fitting(frame, frame->candidates, SICP_FIT_GOOD))
        return 0;
    return sicp_read_fitting(frame, ~frame->candidates, SICP_FIT_GOOD) ? 1 : 2;
}
