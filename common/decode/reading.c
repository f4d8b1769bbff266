#include "common/decode/reading.h"

/* A Get ends in whatever its framing puts there, which is no parameter. Returns whether it does. */
static bool drop_get_data(sicp_payload *payload, const sicp_framing *framing)
{
    size_t size = framing->get_data_size;

    if (payload->size < size || memcmp(payload->bytes + payload->size - size, framing->get_data, size) != 0)
        return false;
    payload->size = (uint8_t)(payload->size - size);
    return true;
}

sicp_payload sicp_reading_payload(const sicp_reading *reading, const sicp_frame *frame, sicp_unspelt *room)
{
    sicp_payload payload = sicp_frame_payload(frame, reading->key, reading->params, room);

    if (reading->kind == SICP_KIND_GET)
        drop_get_data(&payload, sicp_frame_framing(frame));
    return payload;
}

static void read_by(sicp_reading *reading, const sicp_frame *frame, const sicp_param *params,
                    const sicp_rule *rules)
{
    sicp_unspelt room;

    reading->params = params;

    const sicp_payload payload = sicp_reading_payload(reading, frame, &room);
    sicp_data_read(&reading->data, params, rules, &payload);
}

/* Reads the parameters of a Set, which an ACK or an alert may share. */
static void read_settings(sicp_reading *reading, const sicp_command *command, const sicp_frame *frame)
{
    reading->command = command;
    read_by(reading, frame, command->params, command->rules);
}

static bool ends_like_get(const sicp_frame *frame, sicp_command_key key, bool must_be_all)
{
    sicp_unspelt room;
    sicp_payload payload = sicp_frame_payload(frame, key, NULL, &room);

    return drop_get_data(&payload, sicp_frame_framing(frame)) && !(must_be_all && payload.size);
}

static void read_get(sicp_reading *reading, const sicp_dialect_table *dialect, const sicp_command *command,
                     const sicp_frame *frame)
{
    static const sicp_param padding[] = {
        {SICP_PARAM_RESERVED, SICP_FIELD_RESERVED, 1, 1, .is_optional = true, .word = ""}, {0}};
    const sicp_framing *framing = sicp_frame_framing(frame);
    sicp_data *data = &reading->data;

    reading->command = command;
    reading->label =
        sicp_command_label(command, sicp_key_byte(frame->message.key, sicp_key_size(command->get)));
    read_by(reading, frame, !command->query && dialect->get_may_be_padded ? padding : command->query, NULL);
    if (framing->get_data_size && !ends_like_get(frame, reading->key, false)) {
        static const sicp_rule ending = {"a Get must end in the same data as every other"};
        bool has_right_size = data->size == data->max_size + framing->get_data_size;

        data->min_size = (uint8_t)(data->min_size + framing->get_data_size);
        data->max_size = (uint8_t)(data->max_size + framing->get_data_size);
        data->fit = has_right_size ? SICP_FIT_BAD_VALUE : SICP_FIT_BAD_SIZE;
        data->broken_rule = has_right_size ? &ending : NULL;
        data->rule_offset = data->surplus.offset;
        data->rule_length = data->surplus.length;
    }
}

/* The label or page that a reply was asked for in a Get of `command`, or -1. */
static int asked_item(const sicp_frame *reply, const sicp_command *command)
{
    sicp_command_key request = reply->message.request_key;

    return reply->request_kind != SICP_KIND_SET && sicp_key_starts_with(request, command->get)
               ? sicp_key_byte(request, sicp_key_size(command->get))
               : -1;
}

static void read_report(sicp_reading *reading, const sicp_command *command, const sicp_frame *frame)
{
    const sicp_param *query = command->report_omits_query ? command->query : NULL;
    int item = asked_item(frame, command);
    sicp_data *data = &reading->data;

    reading->command = command;
    reading->label = sicp_command_label(command, item);
    if (query && item >= 0 && !(query->choices && query->choices->field))
        data->values[data->count++] = (sicp_value){query, (uint16_t)item, query->field,
                                                   sicp_frame_data_extent(frame).offset, .valid = true};
    read_by(reading, frame, sicp_command_report(command), command->report ? NULL : command->rules);
    if (reading->label && data->count && data->values[0].param == sicp_command_report(command))
        data->values[0].field = reading->label->field;
}

/* The data is the status. */
static void read_status(sicp_reading *reading, const sicp_frame *frame)
{
    const sicp_framing *framing = sicp_frame_framing(frame);
    sicp_data *data = &reading->data;

    reading->kind = SICP_KIND_STATUS;
    reading->label = NULL;
    reading->key = 0;
    sicp_data_start(data);
    read_by(reading, frame, framing->status, NULL);
    if (data->count && data->values[0].valid)
        reading->outcome = (int)data->values[0].number == framing->statuses.accepted ? SICP_OUTCOME_ACK
                                                                                     : SICP_OUTCOME_REFUSAL;
}

/* Requests */

/* Where the form does not say, the key does, or failing that the data. */
static sicp_kind kind_of_request(const sicp_frame *frame, const sicp_key_uses *uses)
{
    bool marks_gets = sicp_frame_framing(frame)->get_data_size;

    if (frame->message.kind != SICP_FORM_ANY)
        return frame->message.kind == SICP_FORM_GET   ? SICP_KIND_GET
               : frame->message.kind == SICP_FORM_SET ? SICP_KIND_SET
                                                      : SICP_KIND_UNKNOWN;
    if (uses->set && !uses->get)
        return SICP_KIND_SET;
    if (marks_gets)
        return ends_like_get(frame, uses->key, uses->get && !uses->get->query) ? SICP_KIND_GET
                                                                               : SICP_KIND_SET;
    if (!uses->set)
        return uses->get ? SICP_KIND_GET : SICP_KIND_UNKNOWN;

    sicp_reading as_get = {.key = uses->key};
    read_by(&as_get, frame, uses->get->query, NULL);
    return as_get.data.fit == SICP_FIT_BAD_SIZE ? SICP_KIND_SET : SICP_KIND_GET;
}

static void read_request(sicp_reading *reading, const sicp_dialect_table *dialect, const sicp_frame *frame,
                         const sicp_key_uses *uses)
{
    reading->kind = (uint8_t)kind_of_request(frame, uses);
    if (reading->kind == SICP_KIND_SET && uses->set)
        read_settings(reading, uses->set, frame);
    else if (reading->kind == SICP_KIND_GET && uses->get)
        read_get(reading, dialect, uses->get, frame);
}

/* Replies, where a code of its own marks a status */

/* Where a status may repeat the request's code, one byte may be a status or a value. */
static bool is_status_with_own_code(const sicp_dialect_table *dialect, const sicp_reading *as_report,
                                    const sicp_frame *frame, const sicp_key_uses *uses)
{
    const sicp_statuses *statuses = &sicp_frame_framing(frame)->statuses;
    bool is_value = as_report->data.fit == SICP_FIT_GOOD;
    int byte = sicp_frame_item(frame);

    if (uses->set && uses->set->ack & SICP_STATUS_WITH_OWN_CODE)
        return true;
    if (byte == statuses->unknown_command || byte == statuses->bad_value)
        return dialect->refusal & SICP_STATUS_WITH_OWN_CODE && (!is_value || frame->request_damaged);
    return byte == statuses->accepted && dialect->ack & SICP_STATUS_WITH_OWN_CODE && uses->get && !is_value;
}

static void read_reply_by_code(sicp_reading *reading, const sicp_dialect_table *dialect,
                               const sicp_frame *frame, const sicp_key_uses *uses)
{
    if (sicp_frame_has_status_code(frame)) {
        read_status(reading, frame);
        return;
    }
    reading->kind = SICP_KIND_REPORT;
    if (uses->get)
        read_report(reading, uses->get, frame);
    if (sicp_frame_data_size(frame) == 1 && is_status_with_own_code(dialect, reading, frame, uses)) {
        reading->command = uses->set ? uses->set : uses->get;
        read_status(reading, frame);
    }
}

/* Replies, where the form marks a status, or nothing does */

/* An ACK may repeat the data of its Set, or give the whole report. */
static void read_ack(sicp_reading *reading, const sicp_command *set, const sicp_frame *frame)
{
    sicp_unspelt room;

    reading->kind = SICP_KIND_STATUS;
    reading->outcome = SICP_OUTCOME_ACK;
    reading->data.fit = SICP_FIT_GOOD;
    if (!set || !sicp_frame_payload(frame, reading->key, NULL, &room).size)
        return;
    read_settings(reading, set, frame);
    if (reading->data.fit != SICP_FIT_GOOD && set->report) {
        sicp_data_start(&reading->data);
        read_by(reading, frame, set->report, NULL);
    }
}

/* Where one form serves both, a reply whose request was not seen may be an ACK that is unlike the report. */
static bool fits_only_as_ack(const sicp_reading *blank, const sicp_command *get, const sicp_command *set,
                             const sicp_frame *frame)
{
    sicp_reading trial = {.key = blank->key};

    if (frame->request_code >= 0 || !get || !set)
        return false;
    read_report(&trial, get, frame);
    if (trial.data.fit == SICP_FIT_GOOD)
        return false;
    trial = (sicp_reading){.key = blank->key};
    read_settings(&trial, set, frame);
    return trial.data.fit == SICP_FIT_GOOD;
}

static void read_reply_by_form(sicp_reading *reading, const sicp_frame *frame, const sicp_key_uses *uses)
{
    const sicp_command *get = uses->answers ? (uses->answers->get ? uses->answers : NULL) : uses->get;
    const sicp_command *set = uses->answers ? (get ? NULL : uses->answers) : uses->set;
    sicp_form_kind kind = frame->message.kind;

    if (kind == SICP_FORM_ANY)
        kind = frame->request_kind == SICP_KIND_SET || (set && !get) ||
                       fits_only_as_ack(reading, get, set, frame)
                   ? SICP_FORM_ACK
                   : SICP_FORM_REPORT;
    if (sicp_frame_is_refusal(frame)) {
        reading->command = set ? set : get;
        reading->data.fit = SICP_FIT_GOOD;
        if (kind == SICP_FORM_ERROR)
            read_status(reading, frame);
        reading->kind = SICP_KIND_STATUS;
        reading->outcome = SICP_OUTCOME_REFUSAL;
    } else if (kind == SICP_FORM_ACK) {
        reading->command = set ? set : get;
        read_ack(reading, set, frame);
    } else if (kind == SICP_FORM_ALERT) {
        reading->kind = SICP_KIND_ALERT;
        if (set && set->alert)
            read_settings(reading, set, frame);
    } else {
        reading->kind = SICP_KIND_REPORT;
        if (get)
            read_report(reading, get, frame);
        else if (!sicp_frame_names_command(frame))
            reading->data.fit = SICP_FIT_GOOD;
    }
}

static size_t find_wrong_fixed(const sicp_dialect_table *dialect, const sicp_frame *frame)
{
    const sicp_layout *layout = frame->layout;

    for (const sicp_byte_check *check = layout->checks; check < layout->checks + layout->check_count;
         check++) {
        if (check->at >= frame->length || sicp_byte_passes(check, frame->bytes[check->at]))
            continue;

        sicp_field_id field = sicp_layout_slot_at(layout, check->at)->field;
        if (!(field == SICP_FIELD_PAGE && dialect->page_is_free) &&
            !(field == SICP_FIELD_RESERVED && layout->direction == SICP_DIRECTION_REPLY))
            return check->at;
    }
    return 0;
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
        data->rule_offset = sicp_frame_extent(frame, SICP_FIELD_GROUP).offset;
        data->rule_length = 1;
    }
}

void sicp_read(const sicp_dialect_table *dialect, const sicp_frame *frame, sicp_reading *reading)
{
    const sicp_framing *framing = sicp_frame_framing(frame);
    bool is_named = frame->code >= 0 && sicp_frame_names_command(frame);
    const sicp_key_uses *uses =
        sicp_dialect_uses(dialect, is_named ? frame->message.key : 0, frame->direction);
    sicp_unspelt room;

    memset(reading, 0, offsetof(sicp_reading, data.values));
    reading->kind = SICP_KIND_UNKNOWN;
    reading->data.fit = SICP_FIT_UNKNOWN_CODE;
    reading->wrong_fixed = (uint16_t)find_wrong_fixed(dialect, frame);
    if (frame->code < 0 && (frame->layout->code.size || !sicp_frame_has_head(frame)))
        return;
    reading->key = uses->key;
    if (frame->message.kind == SICP_FORM_UNKNOWN) {
        /* Without a right type the rest cannot be judged. */
        reading->command = uses->set ? uses->set : uses->get;
        reading->data.fit = SICP_FIT_GOOD;
    } else if (frame->direction == SICP_DIRECTION_REQUEST) {
        read_request(reading, dialect, frame, uses);
    } else if (framing->status_code != SICP_NO_BYTE) {
        read_reply_by_code(reading, dialect, frame, uses);
    } else {
        read_reply_by_form(reading, frame, uses);
    }
    if (!reading->data.whole.offset) {
        const sicp_payload payload = sicp_reading_payload(reading, frame, &room);

        sicp_data_locate(&reading->data, &payload);
    }
    if (!reading->wrong_fixed)
        reading->wrong_fixed = reading->data.wrong_reserved;
    if (reading->data.fit == SICP_FIT_GOOD && sicp_frame_group(frame))
        check_group(&reading->data, dialect, frame);
}

sicp_power sicp_reading_power(const sicp_reading *reading)
{
    const sicp_value *value = reading->data.values;

    if (!reading->command || reading->command->off < 0 || reading->kind == SICP_KIND_GET ||
        reading->outcome == SICP_OUTCOME_REFUSAL || !reading->data.count ||
        value->field == SICP_FIELD_STATUS || !sicp_reading_is_clean(reading))
        return SICP_POWER_UNCHANGED;

    const sicp_choice *own = sicp_choice_find(value->param->choices, value->number, SICP_IN_BOTH);
    const sicp_choice *off =
        sicp_choice_find(value->param->choices, (unsigned)reading->command->off, SICP_IN_BOTH);
    return value->number == (unsigned)reading->command->off ||
                   (own && off && g_strcmp0(own->same_as, off->name) == 0)
               ? SICP_POWER_OFF
               : SICP_POWER_ON;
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
