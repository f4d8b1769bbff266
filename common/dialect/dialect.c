#include "common/dialect/dialect.h"

const sicp_choice *sicp_choice_find(const sicp_choice *choices, unsigned value, sicp_side side)
{
    for (; choices && choices->name; choices++) {
        if (choices->value == value && sicp_is_on_side(choices->side, side))
            return choices;
    }
    return NULL;
}

const sicp_range *sicp_range_find(const sicp_range *ranges, unsigned value, sicp_side side)
{
    for (; ranges && ranges->step; ranges++) {
        if (value >= ranges->first && value <= ranges->last && sicp_is_on_side(ranges->side, side))
            return ranges;
    }
    return NULL;
}

const sicp_choice *sicp_command_label(const sicp_command *command, int item)
{
    const sicp_choice *labels = command->report_omits_query ? command->query->choices : NULL;

    if (!labels || !labels->field)
        return NULL;
    if (item < 0)
        return labels[1].name ? NULL : labels;
    return sicp_choice_find(labels, (unsigned)item, SICP_IN_REQUESTS);
}

const sicp_key_uses *sicp_dialect_uses(const sicp_dialect_table *dialect, sicp_command_key key,
                                       sicp_direction direction)
{
    static const sicp_key_uses none = {NULL};
    const sicp_key_uses *uses = sicp_key_size(key) ? dialect->uses[sicp_key_byte(key, 0)] : NULL;

    for (; uses; uses = uses->next) {
        if (sicp_key_starts_with(key, uses->key) &&
            (uses->set || uses->get || direction == SICP_DIRECTION_REPLY))
            return uses;
    }
    return &none;
}

typedef enum {
    NEVER,
    SOMETIMES,
    ALWAYS,
} presence;

static presence presence_at_size(const sicp_param *param, unsigned size)
{
    presence found = ALWAYS;

    for (const sicp_condition *each = param->conditions; each && each->subject; each++) {
        if (each->subject != SICP_SUBJECT_SIZE)
            found = SOMETIMES;
        else if (!sicp_byte_set_has(&each->values, size))
            return NEVER;
    }
    return found;
}

/* `ends` holds each offset at which the parameters so far can end. */
static void add_ends_after(const sicp_param *param, const sicp_byte_set *ends, sicp_byte_set *after)
{
    unsigned least = param->shares_byte ? 0 : param->min_size;
    unsigned most = param->shares_byte ? 0 : param->max_size;

    for (int end = -1; (end = sicp_byte_set_next(ends, end)) >= 0;) {
        for (unsigned size = (unsigned)end + least; size <= MIN((unsigned)end + most, SICP_MAX_DATA); size++)
            sicp_byte_set_add(after, size);
    }
}

/* The sizes that the data can have, where its conditions take it to have `size`. */
static sicp_byte_set sizes_given(const sicp_param *param, unsigned size)
{
    sicp_byte_set ends = {{1}};
    sicp_byte_set early_ends = {{0}};

    while (param && param->type) {
        sicp_byte_set after = {{0}};
        bool is_sure = false;

        do {
            presence found = is_sure ? NEVER : presence_at_size(param, size);

            if (found != NEVER)
                add_ends_after(param, &ends, &after);
            if (found != NEVER && param->is_optional)
                sicp_byte_set_join(&early_ends, &ends);
            is_sure = is_sure || found == ALWAYS;
        } while ((++param)->is_alternative);
        if (!is_sure)
            sicp_byte_set_join(&after, &ends);
        ends = after;
    }
    sicp_byte_set_join(&ends, &early_ends);
    return ends;
}

sicp_byte_set sicp_params_sizes(const sicp_param *params)
{
    sicp_byte_set sizes = {{0}};
    bool asks_size = false;
    unsigned most = 0;

    for (const sicp_param *param = params; param && param->type; param++) {
        most += param->max_size;
        for (const sicp_condition *each = param->conditions; each && each->subject; each++)
            asks_size |= each->subject == SICP_SUBJECT_SIZE;
    }
    if (!asks_size)
        return sizes_given(params, 0);
    for (unsigned size = 0; size <= MIN(most, SICP_MAX_DATA); size++) {
        const sicp_byte_set possible = sizes_given(params, size);

        if (sicp_byte_set_has(&possible, size))
            sicp_byte_set_add(&sizes, size);
    }
    return sizes;
}

size_t sicp_params_hex_count(const sicp_param *params)
{
    size_t count = 0;

    for (const sicp_param *param = params; param && param->type; param++) {
        if (param->is_plain)
            return count;
        count += param->shares_byte || param->is_alternative ? 0 : param->max_size;
    }
    return SIZE_MAX;
}

static bool has_secret(const sicp_param *params)
{
    for (; params && params->type != SICP_PARAM_END; params++) {
        if (params->is_secret)
            return true;
    }
    return false;
}

bool sicp_command_has_secret(const sicp_command *command)
{
    return has_secret(command->params) || has_secret(command->query) || has_secret(command->report);
}
