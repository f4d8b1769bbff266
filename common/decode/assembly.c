#include "common/decode/assembly.h"

#include "common/decode/word.h"

enum {
    MAX_STEPS = 100000
};

/* Each step works on a copy, so there is nothing to undo. */
struct sicp_assembly {
    const sicp_recipe *recipe;
    sicp_bytes *result;
    unsigned *steps;
    const sicp_param *param; /* that is being supplied */
    const sicp_param *next;  /* after it and its alternatives */
    sicp_bytes data;
    sicp_data chosen;
};

static sicp_payload payload_of(const sicp_assembly *assembly)
{
    return (sicp_payload){assembly->data.bytes, 0, assembly->data.size, (uint8_t)assembly->recipe->side,
                          assembly->recipe->is_old};
}

static bool finish(const sicp_assembly *assembly)
{
    const sicp_recipe *recipe = assembly->recipe;
    const sicp_payload payload = payload_of(assembly);
    sicp_data read;

    sicp_data_start(&read);
    sicp_data_read(&read, recipe->params, recipe->rules, &payload);
    if (read.count != assembly->chosen.count)
        return false;
    for (unsigned i = 0; i < read.count; i++) {
        if (read.values[i].param != assembly->chosen.values[i].param)
            return false;
    }
    if (read.broken_rule && recipe->broke)
        recipe->broke(read.broken_rule, recipe->user);
    if (read.fit != SICP_FIT_GOOD || (recipe->accept && !recipe->accept(&assembly->data, recipe->user)))
        return false;
    *assembly->result = assembly->data;
    return true;
}

typedef enum {
    NEVER,
    PERHAPS,
    SURELY,
} presence;

static presence presence_of(const sicp_assembly *assembly, const sicp_param *param)
{
    const sicp_payload payload = payload_of(assembly);
    presence found = SURELY;

    for (const sicp_condition *each = param->conditions; each && each->subject; each++) {
        const sicp_condition alone[] = {*each, {SICP_SUBJECT_NONE}};

        if (each->subject == SICP_SUBJECT_SIZE ||
            (each->subject == SICP_SUBJECT_BYTE && each->index >= payload.size))
            found = PERHAPS;
        else if (!sicp_param_applies(&(sicp_param){.conditions = alone}, &assembly->chosen, &payload))
            return NEVER;
    }
    return found;
}

/* Tries each of the alternatives at `next`, and then, where none is sure to be there, goes on without them.
 */
static bool go_on(sicp_assembly *assembly)
{
    const sicp_recipe *recipe = assembly->recipe;
    bool may_end = false;

    while (assembly->next && assembly->next->type) {
        const sicp_param *param = assembly->next;

        while ((++assembly->next)->is_alternative)
            continue;
        for (; param < assembly->next; param++) {
            presence found = presence_of(assembly, param);

            if (found == NEVER)
                continue;
            may_end = may_end || param->is_optional;
            if (param->is_optional && recipe->prefers_short && finish(assembly))
                return true;
            assembly->param = param;
            if (recipe->supply(assembly, param, recipe->user))
                return true;
            if (found == SURELY)
                return may_end && finish(assembly);
        }
    }
    return finish(assembly);
}

bool sicp_assemble(const sicp_recipe *recipe, sicp_bytes *data)
{
    unsigned steps = 0;
    sicp_assembly assembly = {recipe, data, &steps, .next = recipe->params};

    return go_on(&assembly);
}

bool sicp_offer_bytes(const sicp_assembly *assembly, const uint8_t *bytes, size_t length)
{
    const sicp_param *param = assembly->param;
    sicp_assembly further = *assembly;

    if (++*assembly->steps > MAX_STEPS || length < param->min_size || length > param->max_size ||
        further.data.size + length > SICP_MAX_DATA || further.chosen.count == SICP_MAX_VALUES)
        return false;
    /* The parameter before may have left some bits here. */
    for (size_t i = 0; i < length; i++)
        further.data.bytes[further.data.size + i] |= bytes[i];
    if (!param->shares_byte)
        further.data.size = (uint8_t)(further.data.size + length);
    if (length) {
        uint32_t first =
            param->mask ? (unsigned)(bytes[0] & param->mask) >> __builtin_ctz(param->mask) : bytes[0];

        if (param->type == SICP_PARAM_WORD)
            (void)sicp_word_read(param, bytes, length, &first);
        further.chosen.values[further.chosen.count++] = (sicp_value){param, first, param->field};
    }
    return go_on(&further);
}

static unsigned highest_number(const sicp_param *param)
{
    if (param->mask)
        return (unsigned)param->mask >> __builtin_ctz(param->mask);
    return param->type == SICP_PARAM_WORD ? UINT16_MAX : UINT8_MAX;
}

bool sicp_offer_number(const sicp_assembly *assembly, unsigned number)
{
    const sicp_param *param = assembly->param;
    uint8_t bytes[SICP_MAX_DATA];

    if (!sicp_param_allows(param, number, assembly->recipe->side))
        return false;
    if (param->type == SICP_PARAM_WORD)
        return sicp_offer_bytes(assembly, bytes, sicp_word_write(param, number, bytes));
    if (number > highest_number(param))
        return false;
    memset(bytes, (uint8_t)(param->mask ? number << __builtin_ctz(param->mask) : number), sizeof bytes);
    return sicp_offer_bytes(assembly, bytes, MAX(param->min_size, 1U));
}

bool sicp_offer_any_number(const sicp_assembly *assembly)
{
    for (unsigned number = 0; number <= highest_number(assembly->param) && *assembly->steps <= MAX_STEPS;
         number++) {
        if (sicp_offer_number(assembly, number))
            return true;
    }
    return false;
}

static uint8_t needed_at(const sicp_param *param, size_t at, uint8_t otherwise)
{
    for (const sicp_condition *each = param->conditions; each && each->subject; each++) {
        bool is_unmet = each->subject == SICP_SUBJECT_BYTE && each->index == at &&
                        !sicp_byte_set_has(&each->values, otherwise);

        for (unsigned byte = 0; is_unmet && byte <= UINT8_MAX; byte++) {
            if (sicp_byte_set_has(&each->values, byte))
                return (uint8_t)byte;
        }
    }
    return otherwise;
}

bool sicp_offer_filler(const sicp_assembly *assembly, size_t length)
{
    uint8_t bytes[SICP_MAX_DATA] = {0};

    for (size_t i = 0; i < length && i < sizeof bytes; i++) {
        bytes[i] = needed_at(assembly->param, assembly->data.size + i, 0);
        for (unsigned value = 0; value < assembly->chosen.count; value++)
            bytes[i] = needed_at(assembly->chosen.values[value].param, assembly->data.size + i, bytes[i]);
    }
    return sicp_offer_bytes(assembly, bytes, length);
}

bool sicp_choice_keeps(const sicp_choice *choice)
{
    return choice &&
           (g_ascii_strcasecmp(choice->name, "No change") == 0 ||
            g_ascii_strcasecmp(choice->name, "Keep") == 0 || g_str_has_suffix(choice->name, "unchanged"));
}
