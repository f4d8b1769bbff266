#include "common/explain/value.h"

#include "common/decode/word.h"

enum {
    DAYS_IN_WEEK = 7,
    EVERY_DAY = 0x7F,
};

static sicp_type type_of(const sicp_frame *frame, const sicp_value *value)
{
    return sicp_catalog_field_at(frame->catalog, value->field)->type;
}

/* A value from the request is named as it was there. */
static sicp_side side_of(const sicp_frame *frame, const sicp_value *value)
{
    return frame->direction == SICP_DIRECTION_REQUEST || !value->length ? SICP_IN_REQUESTS : SICP_IN_REPLIES;
}

/* A number in no range is shown as the first would show it. */
static const sicp_range *range_of(const sicp_param *param, unsigned number)
{
    const sicp_range *range = sicp_range_find(param->ranges, number, SICP_IN_BOTH);

    return range ? range : param->ranges;
}

static int32_t shown_number(const sicp_param *param, unsigned number)
{
    const sicp_range *range = range_of(param, number);
    int64_t sent = param->is_signed ? (int32_t)number : (int64_t)number;
    int64_t shown =
        range ? range->shown + (sent - range->first) * range->step : sent / MAX(param->divisor, 1);

    return (int32_t)CLAMP(shown, INT32_MIN, INT32_MAX);
}

bool sicp_value_is_number(const sicp_frame *frame, const sicp_value *value)
{
    return type_of(frame, value) == SICP_TYPE_NUMBER &&
           !sicp_choice_find(value->param->choices, value->number, side_of(frame, value));
}

int32_t sicp_value_number(const sicp_frame *frame, const sicp_value *value)
{
    return sicp_value_is_number(frame, value) ? shown_number(value->param, value->number)
                                              : (int32_t)value->number;
}

/* A second reading is given where it differs, and makes a wall no higher than it is wide at most. */
static void add_grid(sicp_text *text, const uint8_t widths[2], unsigned size)
{
    sicp_text_add_format(text, " (%u wide, %u high", (size - 1) % widths[0] + 1, (size - 1) / widths[0] + 1);
    if (size > widths[1] && size <= (unsigned)widths[1] * widths[1])
        sicp_text_add_format(text, "; or %u wide, %u high", (size - 1) % widths[1] + 1,
                             (size - 1) / widths[1] + 1);
    sicp_text_add_char(text, ')');
}

static void add_tenths(sicp_text *text, const sicp_param *param, unsigned number)
{
    unsigned parts = (param->is_signed && number > INT32_MAX ? -number : number) % param->divisor;

    if (parts)
        sicp_text_add_format(text, ".%u", parts * 10 / param->divisor);
}

static void add_quantity(sicp_text *text, const sicp_param *param, unsigned number)
{
    const sicp_range *range = range_of(param, number);
    const char *unit = range ? range->unit : param->unit;
    int64_t shown = shown_number(param, number);

    if (range && range->prefix)
        sicp_text_add_format(text, "%s ", range->prefix);
    if (shown < 0 || (param->is_signed && !range && number > INT32_MAX))
        sicp_text_add_char(text, '-');
    sicp_text_add_number(text, (uint64_t)ABS(shown));
    if (param->divisor)
        add_tenths(text, param, number);
    if (unit) {
        sicp_text_add_char(text, ' ');
        sicp_text_add(text, unit);
    }
    if (param->grid[0] && number)
        add_grid(text, param->grid, number);
}

static void add_number(sicp_text *text, const sicp_frame *frame, const sicp_value *value, unsigned number)
{
    const sicp_param *param = value->param;
    const sicp_choice *choice = sicp_choice_find(param->choices, number, side_of(frame, value));

    if (choice)
        sicp_text_add(text, choice->name);
    else if (param->is_open && type_of(frame, value) != SICP_TYPE_NUMBER &&
             !sicp_range_find(param->ranges, number, SICP_IN_BOTH))
        sicp_text_add_format(text, "0x%02X", number);
    else if (type_of(frame, value) == SICP_TYPE_NUMBER ||
             sicp_param_allows(param, number, side_of(frame, value)))
        add_quantity(text, param, number);
    else
        sicp_text_add_format(text, "%s %02X",
                             value->field == SICP_FIELD_STATUS ? "Undefined status" : "undefined value",
                             number);
}

/* Each half may be unset by itself. */
static void add_clock(sicp_text *text, const sicp_param *param, const uint8_t *bytes)
{
    const bool is_unset[] = {param->may_be_unset && bytes[0] == SICP_NO_HOUR,
                             param->may_be_unset && bytes[1] == SICP_NO_MINUTE};

    if (is_unset[0] && is_unset[1]) {
        sicp_text_add(text, "none");
        return;
    }
    for (size_t half = 0; half < 2; half++) {
        sicp_text_add(text, half ? ":" : "");
        if (is_unset[half])
            sicp_text_add(text, "--");
        else
            sicp_text_add_format(text, "%02u", bytes[half]);
    }
}

static void add_days(sicp_text *text, const sicp_param *param, unsigned days)
{
    const char *before = "";

    if (!(days &= EVERY_DAY) || days == EVERY_DAY) {
        sicp_text_add(text, days ? "every day" : "no day");
        return;
    }
    for (unsigned day = 0; day < DAYS_IN_WEEK; day++) {
        if (days & 1U << day) {
            sicp_text_add(text, before);
            sicp_text_add(text, param->days[day]);
            before = " ";
        }
    }
}

static void add_mac(sicp_text *text, const uint8_t *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        if (i)
            sicp_text_add_char(text, ':');
        sicp_text_add_hex(text, bytes + i, 1);
    }
}

static void add_address_digits(sicp_text *text, const uint8_t *digits)
{
    uint8_t address[4];

    for (size_t i = 0; i < sizeof address; i++, digits += 3)
        address[i] = (uint8_t)((digits[0] & 0x0F) * 100 + (digits[1] & 0x0F) * 10 + (digits[2] & 0x0F));
    if (digits[-1])
        sicp_text_add_ipv4(text, address);
    else
        sicp_text_add(text, "no address");
}

void sicp_value_add_text(sicp_text *text, const sicp_frame *frame, const sicp_value *value)
{
    const sicp_param *param = value->param;
    sicp_unspelt room;
    const uint8_t *bytes = sicp_value_bytes(frame, value, &room);
    bool is_number = param->type == SICP_PARAM_BYTE || param->type == SICP_PARAM_WORD;
    bool is_misspelt = param->base && !sicp_word_read(param, bytes, value->size, &(uint32_t){0});

    /* A report whose label is not known has the field "data", and so no meaning. */
    if (is_number && value->field != SICP_FIELD_DATA && !is_misspelt) {
        bool is_list = param->type == SICP_PARAM_BYTE && value->size > 1;

        add_number(text, frame, value, is_list ? bytes[0] : value->number);
        for (size_t i = 1; is_list && i < value->size; i++) {
            sicp_text_add(text, ", ");
            add_number(text, frame, value, bytes[i]);
        }
    } else if (param->type == SICP_PARAM_CLOCK) {
        add_clock(text, param, bytes);
    } else if (param->type == SICP_PARAM_DATE) {
        sicp_text_add_format(text, "%02u%02u-%02u-%02u", bytes[3], bytes[2], bytes[1], bytes[0]);
    } else if (param->type == SICP_PARAM_DAYS) {
        add_days(text, param, value->number);
    } else if (param->type == SICP_PARAM_IPV4) {
        sicp_text_add_ipv4(text, bytes);
    } else if (param->type == SICP_PARAM_MAC) {
        add_mac(text, bytes, value->size);
    } else if (param->type == SICP_PARAM_IPV4_DIGITS && value->valid) {
        add_address_digits(text, bytes);
    } else if (param->type == SICP_PARAM_TEXT || param->type == SICP_PARAM_IPV4_DIGITS || is_misspelt) {
        sicp_text_add_escaped(text, bytes, value->size);
    } else {
        sicp_text_add_hex(text, bytes, value->size);
    }
}

void sicp_value_add_mark(sicp_text *text, const sicp_value *value)
{
    const sicp_choice *choice = sicp_choice_find(value->param->choices, value->number, SICP_IN_BOTH);

    if (choice && choice->mark)
        sicp_text_add_format(text, " (%s)", choice->mark);
}
