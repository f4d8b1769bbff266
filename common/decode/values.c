#include "common/decode/values.h"

#include "common/decode/word.h"

const sicp_value *sicp_data_find(const sicp_data *data, unsigned field)
{
    for (unsigned i = 0; i < data->count; i++) {
        if (data->values[i].field == field)
            return &data->values[i];
    }
    return NULL;
}

const sicp_value *sicp_data_invalid_value(const sicp_data *data)
{
    for (unsigned i = 0; i < data->count; i++) {
        if (!data->values[i].valid)
            return &data->values[i];
    }
    return NULL;
}

/* -1 if it is not there. */
static int subject_of(const sicp_condition *condition, const sicp_data *data, const sicp_payload *payload)
{
    const sicp_value *value;

    switch (condition->subject) {
    case SICP_SUBJECT_FIELD:
        value = sicp_data_find(data, condition->index);
        return value ? (int)value->number : -1;
    case SICP_SUBJECT_BYTE:
        return condition->index < payload->size ? payload->bytes[condition->index] : -1;
    case SICP_SUBJECT_SIZE:
        return payload->size;
    default:
        return payload->is_old;
    }
}

static bool holds(const sicp_condition *condition, const sicp_data *data, const sicp_payload *payload)
{
    return sicp_byte_set_has(&condition->values, (unsigned)subject_of(condition, data, payload));
}

bool sicp_param_applies(const sicp_param *param, const sicp_data *data, const sicp_payload *payload)
{
    for (const sicp_condition *each = param->conditions; each && each->subject; each++) {
        if (!holds(each, data, payload))
            return false;
    }
    return true;
}

bool sicp_param_allows(const sicp_param *param, unsigned number, sicp_side side)
{
    return sicp_range_find(param->ranges, number, side) || sicp_choice_find(param->choices, number, side) ||
           param->is_open || (!param->ranges && !param->choices);
}

static bool text_is_valid(const char *alphabet, const uint8_t *bytes, size_t length)
{
    /* A lone control byte is a status, not a name. */
    if (length == 1 && bytes[0] < ' ')
        return false;
    while (length > 1 && !bytes[length - 1])
        length--;
    for (size_t i = 0; alphabet && i < length; i++) {
        if (!bytes[i] || !strchr(alphabet, bytes[i]))
            return false;
    }
    return true;
}

static bool digits_are_address(const uint8_t *bytes, size_t length)
{
    size_t zeros = 0;
    size_t digits = 0;

    for (size_t i = 0; i < length; i++) {
        zeros += !bytes[i];
        digits += g_ascii_isdigit(bytes[i]);
    }
    for (size_t i = 0; digits == length && i < length; i += 3) {
        if (memcmp(bytes + i, "255", 3) > 0)
            return false;
    }
    return zeros == length || digits == length;
}

static bool read_bytes(sicp_value *value, const uint8_t *bytes, sicp_side side)
{
    const sicp_param *param = value->param;

    for (size_t i = 1; sicp_param_allows(param, value->number, side); i++) {
        if (i == value->size) {
            value->number = i > 1 ? bytes[0] : value->number;
            return true;
        }
        value->number = bytes[i];
    }
    return false;
}

/* Sets its number, and returns whether it is valid. */
static bool read_value(sicp_value *value, const uint8_t *bytes, sicp_side side)
{
    const sicp_param *param = value->param;

    value->number =
        (uint32_t)(param->mask ? (bytes[0] & param->mask) >> __builtin_ctz(param->mask) : bytes[0]);
    switch (param->type) {
    case SICP_PARAM_BYTE:
        return read_bytes(value, bytes, side);
    case SICP_PARAM_WORD:
        return sicp_word_read(param, bytes, value->size, &value->number) &&
               sicp_param_allows(param, value->number, side);
    case SICP_PARAM_TEXT:
        return text_is_valid(param->alphabet, bytes, value->size);
    case SICP_PARAM_CLOCK:
        value->number = (uint16_t)(bytes[0] << 8 | bytes[1]);
        return bytes[0] < SICP_NO_HOUR + param->may_be_unset &&
               bytes[1] < SICP_NO_MINUTE + param->may_be_unset;
    case SICP_PARAM_DATE:
        return bytes[0] >= 1 && bytes[0] <= 31 && bytes[1] >= 1 && bytes[1] <= 12 && bytes[2] <= 99 &&
               bytes[3] <= 99;
    case SICP_PARAM_IPV4_DIGITS:
        return digits_are_address(bytes, value->size);
    default:
        return true;
    }
}

static sicp_extent extent_of(const sicp_payload *payload, size_t from, size_t to)
{
    uint16_t offset = sicp_payload_place(payload, from);

    return (sicp_extent){offset, (uint16_t)(sicp_payload_place(payload, to) - offset)};
}

/* The parameter starts at `at` in the data. Returns whether it is valid, or not there. */
static bool add_value(sicp_data *data, const sicp_param *param, const sicp_payload *payload, unsigned at)
{
    unsigned left = payload->size > at ? payload->size - at : 0;
    bool may_be_short = param->type == SICP_PARAM_TEXT || param->type == SICP_PARAM_BYTE || !param->min_size;
    sicp_value *value = &data->values[data->count];

    if (left < (may_be_short ? 1 : param->min_size))
        return true;

    unsigned size = MIN(left, param->max_size);
    const sicp_extent extent = extent_of(payload, at, at + size);
    *value = (sicp_value){param, .field = param->field, .offset = extent.offset, .length = extent.length,
                          .size = (uint8_t)size};
    value->valid = read_value(value, payload->bytes + at, payload->side);
    if (param->type == SICP_PARAM_RESERVED && value->number && payload->side == SICP_IN_REQUESTS &&
        !data->wrong_reserved)
        data->wrong_reserved = value->offset;
    data->unused = extent_of(payload, at + size, payload->size);
    data->count++;
    return value->valid;
}

static bool keeps_order(sicp_data *data, const sicp_rule *rule)
{
    unsigned start = UINT16_MAX;
    unsigned end = 0;
    unsigned least = 0;
    bool is_in_order = true;

    for (unsigned i = 0; i < rule->ordered_count; i++) {
        const sicp_value *value = sicp_data_find(data, rule->ordered[i]);

        if (value) {
            is_in_order = is_in_order && value->number >= least;
            least = value->number;
            start = MIN(start, value->offset);
            end = MAX(end, (unsigned)value->offset + value->length);
        }
    }
    data->rule_offset = (uint16_t)start;
    data->rule_length = (uint16_t)(end - start);
    return is_in_order;
}

/* How many displays a size stands for. Of two readings of a grid, the larger. */
static unsigned count_places(const sicp_value *size)
{
    const uint8_t *widths = size->param->grid;
    unsigned most = widths[0] ? 0 : size->number;

    for (size_t i = 0; i < G_N_ELEMENTS(size->param->grid) && widths[i]; i++) {
        unsigned rows = (size->number - 1U) / widths[i] + 1;

        if (!i || rows <= widths[i])
            most = MAX(most, rows * ((size->number - 1U) % widths[i] + 1));
    }
    return most;
}

/* A size of 0 leaves the wall as it is, so nothing can be said. */
static bool stays_in_wall(sicp_data *data, const sicp_rule *rule)
{
    const sicp_value *position = sicp_data_find(data, rule->ordered[0]);
    unsigned places = 1;

    for (unsigned i = 1; i < rule->ordered_count; i++) {
        const sicp_value *size = sicp_data_find(data, rule->ordered[i]);

        if (!position || !size || !size->number)
            return true;
        places *= count_places(size);
        data->rule_offset = position->offset;
        data->rule_length = position->length;
    }
    return !position || position->number <= places;
}

static bool keeps_rule(sicp_data *data, const sicp_rule *rule, const sicp_payload *payload)
{
    if (rule->is_wall)
        return (rule->premise.subject && !holds(&rule->premise, data, payload)) || stays_in_wall(data, rule);
    if (rule->ordered_count)
        return keeps_order(data, rule);

    const sicp_condition *demand = &rule->demand;
    const sicp_value *value =
        demand->subject == SICP_SUBJECT_FIELD ? sicp_data_find(data, demand->index) : NULL;
    bool is_byte = demand->subject == SICP_SUBJECT_BYTE;
    sicp_extent extent = is_byte ? extent_of(payload, demand->index, demand->index + 1U) : data->whole;
    data->rule_offset = value ? value->offset : extent.offset;
    data->rule_length = value ? value->length : extent.length;
    return (rule->premise.subject && !holds(&rule->premise, data, payload)) ||
           subject_of(demand, data, payload) < 0 || holds(demand, data, payload);
}

void sicp_data_locate(sicp_data *data, const sicp_payload *payload)
{
    data->size = payload->size;
    data->whole = data->unused = data->surplus = extent_of(payload, 0, payload->size);
}

void sicp_data_read(sicp_data *data, const sicp_param *params, const sicp_rule *rules,
                    const sicp_payload *payload)
{
    unsigned least = 0;
    unsigned most = 0;
    static const sicp_rule spelling = {"the data must be hex digits"};
    unsigned first_optional = UINT8_MAX;
    bool ends_early = false;
    bool is_there = false;
    bool valid = true;

    sicp_data_locate(data, payload);
    for (const sicp_param *param = params; param && param->type; param++) {
        if ((param->is_alternative && is_there) || !(is_there = sicp_param_applies(param, data, payload)))
            continue;
        if (param->is_optional) {
            first_optional = MIN(first_optional, least);
            ends_early = ends_early || payload->size == most;
        }
        valid = add_value(data, param, payload, most) && valid;
        least += param->shares_byte ? 0 : param->min_size;
        most += param->shares_byte ? 0 : param->max_size;
    }
    data->min_size = (uint8_t)MIN(least, first_optional);
    data->max_size = (uint8_t)MIN(most, SICP_MAX_DATA);
    if (!ends_early && (payload->size < least || payload->size > data->max_size))
        data->fit = SICP_FIT_BAD_SIZE;
    else
        data->fit = valid ? SICP_FIT_GOOD : SICP_FIT_BAD_VALUE;
    if (payload->size > data->max_size)
        data->surplus = extent_of(payload, data->max_size, payload->size);
    if (payload->is_misspelt) {
        data->count = 0;
        sicp_data_locate(data, payload);
        data->fit = SICP_FIT_BAD_VALUE;
        data->broken_rule = &spelling;
        data->rule_offset = data->whole.offset;
        data->rule_length = data->whole.length;
    }
    for (; rules && rules->text && data->fit == SICP_FIT_GOOD; rules++) {
        if (!keeps_rule(data, rules, payload)) {
            data->broken_rule = rules;
            data->fit = SICP_FIT_BAD_VALUE;
        }
    }
}
