#include "common/explain/parameter.h"

static void separate(sicp_text *text, size_t start)
{
    if (text->length > start)
        sicp_text_add(text, ", ");
}

static void add_side(sicp_text *text, sicp_side own, sicp_side wanted)
{
    if (own != wanted && own != SICP_IN_BOTH)
        sicp_text_add(text, own == SICP_IN_REQUESTS ? " (in a Set)" : " (in a report)");
}

static void add_range(sicp_text *text, const sicp_range *range)
{
    if (range->prefix)
        sicp_text_add_format(text, "%s ", range->prefix);
    sicp_text_add_format(text, "%d to %d", range->shown,
                         range->shown + (range->last - range->first) * range->step);
    if (range->unit)
        sicp_text_add_format(text, " %s", range->unit);
    if (range->step != 1)
        sicp_text_add_format(text, " in steps of %d", range->step);
    if (range->shown != range->first || range->step != 1)
        sicp_text_add_format(text, " (sent as %02X to %02X)", range->first, range->last);
}

static void add_size(sicp_text *text, const sicp_param *param, const char *noun)
{
    if (param->min_size != param->max_size)
        sicp_text_add_format(text, "%u to ", param->min_size);
    sicp_text_add_count(text, param->max_size, noun);
}

static void add_width(sicp_text *text, const sicp_param *param)
{
    if (param->base)
        add_size(text, param, param->base == 10 ? "digit" : "hex digit");
    else if (param->min_size == 2 && param->max_size == 2)
        sicp_text_add(text, "two bytes");
    else
        add_size(text, param, "byte");
    if (!param->base && param->max_size > 1)
        sicp_text_add(text, param->is_low_first ? ", low first" : ", high first");
    if (param->is_signed)
        sicp_text_add(text, ", signed");
    if (param->divisor)
        sicp_text_add_format(text, ", to be divided by %u", param->divisor);
    if (param->unit)
        sicp_text_add_format(text, ", in %s", param->unit);
}

static void add_numbers(sicp_text *text, const sicp_param *param, sicp_side side)
{
    size_t start = text->length;

    for (const sicp_range *range = param->ranges; range && range->step; range++) {
        if (!sicp_is_on_side(range->side, side))
            continue;
        separate(text, start);
        add_range(text, range);
        add_side(text, range->side, side);
    }
    for (const sicp_choice *choice = param->choices; choice && choice->name; choice++) {
        if (!sicp_is_on_side(choice->side, side))
            continue;
        separate(text, start);
        sicp_text_add_format(text, param->base == 10 ? "%0*u %s" : "%0*X %s",
                             param->type != SICP_PARAM_WORD ? 2 : param->min_size * (param->base ? 1 : 2),
                             choice->value, choice->name);
        if (choice->mark)
            sicp_text_add_format(text, " (%s)", choice->mark);
        add_side(text, choice->side, side);
    }
    if (param->is_open) {
        separate(text, start);
        sicp_text_add(text, param->choices || param->ranges ? "or any other" : "any value");
    }
    if (param->type == SICP_PARAM_WORD) {
        separate(text, start);
        add_width(text, param);
    }
}

void sicp_param_add_allowed(sicp_text *text, const sicp_param *param, sicp_side side)
{
    static const char *const fixed[] = {
        [SICP_PARAM_CLOCK] = "hour 0 to 23 and minute 0 to 59",
        [SICP_PARAM_DATE] = "day, month, year within the century, century",
        [SICP_PARAM_IPV4] = "four bytes",
        [SICP_PARAM_IPV4_DIGITS] = "twelve digits without dots, or twelve 00",
        [SICP_PARAM_MAC] = "six bytes",
        [SICP_PARAM_RESERVED] = "00",
    };

    if (param->type == SICP_PARAM_BYTE && param->max_size > 1) {
        add_size(text, param, "byte");
        sicp_text_add(text, " from ");
    }
    if (param->type == SICP_PARAM_BYTE || param->type == SICP_PARAM_WORD) {
        add_numbers(text, param, side);
    } else if (param->type == SICP_PARAM_TEXT) {
        add_size(text, param, "character");
        if (param->alphabet)
            sicp_text_add_format(text, " from \"%s\"", param->alphabet);
    } else if (param->type == SICP_PARAM_DAYS) {
        sicp_text_add_format(text, "a bit for each day, from %s (lowest) to %s", param->days[0],
                             param->days[6]);
    } else if (param->type == SICP_PARAM_UNCHECKED) {
        add_size(text, param, "byte");
        sicp_text_add(text, ", not checked");
    } else {
        sicp_text_add(text, fixed[param->type]);
        sicp_text_add(text, param->may_be_unset ? ", or 24 and 60 for none" : "");
    }
}

/* "1 to 8", "10, 16 or 17" */
static void add_set(sicp_text *text, const sicp_byte_set *set, bool is_wanted, bool is_hex)
{
    unsigned left = 0;

    for (unsigned value = 0; value <= UINT8_MAX; value++)
        left += sicp_byte_set_has(set, value) == is_wanted;
    for (unsigned first = 0, last, total = left; left; first = last + 1) {
        while (sicp_byte_set_has(set, first) != is_wanted)
            first++;
        for (last = first; last < UINT8_MAX && sicp_byte_set_has(set, last + 1) == is_wanted;)
            last++;
        if (last == first + 1 && (is_hex || total > 2))
            last = first;
        sicp_text_add(text, left == total ? "" : left == last - first + 1 ? " or " : ", ");
        sicp_text_add_format(text, is_hex ? "%02X" : "%u", first);
        if (last > first)
            sicp_text_add_format(text, is_hex ? " to %02X" : " to %u", last);
        left -= last - first + 1;
    }
}

void sicp_sizes_add(sicp_text *text, const sicp_byte_set *sizes)
{
    add_set(text, sizes, true, false);
}

static void add_condition(sicp_text *text, const sicp_catalog *catalog, const sicp_condition *condition)
{
    unsigned count = 0;

    for (int value = -1; (value = sicp_byte_set_next(&condition->values, value)) >= 0;)
        count++;

    bool is_negated = count > UINT8_MAX / 2;
    if (condition->subject == SICP_SUBJECT_OLD) {
        sicp_text_add(text, sicp_byte_set_has(&condition->values, true) ? "the frame is old"
                                                                        : "the frame is not old");
        return;
    }
    if (condition->subject == SICP_SUBJECT_FIELD)
        sicp_text_add(text, sicp_catalog_field_at(catalog, condition->index)->name);
    else if (condition->subject == SICP_SUBJECT_BYTE)
        sicp_text_add_format(text, "byte %u", condition->index + 1U);
    else
        sicp_text_add(text, "the size");
    sicp_text_add(text, is_negated ? " is not " : " is ");
    add_set(text, &condition->values, !is_negated, condition->subject != SICP_SUBJECT_SIZE);
}

void sicp_param_add_place(sicp_text *text, const sicp_catalog *catalog, const sicp_param *param)
{
    size_t start = text->length;

    if (param->mask)
        sicp_text_add_format(text, "bits %02X", param->mask);
    if (param->is_optional) {
        separate(text, start);
        sicp_text_add(text, "optional");
    }
    if (param->is_alternative || param->conditions)
        separate(text, start);
    if (param->is_alternative)
        sicp_text_add(text, param->conditions ? "otherwise " : "otherwise");
    for (const sicp_condition *each = param->conditions; each && each->subject; each++) {
        sicp_text_add(text, each == param->conditions ? "if " : " and ");
        add_condition(text, catalog, each);
    }
}
