#include "tests/sim/values.h"

#include "common/decode/assembly.h"

static unsigned between(sicp_sim_random *random, unsigned least, unsigned most)
{
    return least + sicp_sim_below(random, most - least + 1);
}

static unsigned pick_number(sicp_sim_random *random, const sicp_param *param)
{
    unsigned count = 0;

    for (const sicp_choice *choice = param->choices; choice && choice->name; choice++)
        count++;
    for (const sicp_range *range = param->ranges; range && range->step; range++)
        count += range->last - range->first + 1U;
    if (!count)
        return sicp_sim_below(random, param->type == SICP_PARAM_WORD ? 0x10000 : 0x80);

    unsigned pick = sicp_sim_below(random, count);
    for (const sicp_range *range = param->ranges; range && range->step; range++) {
        if (pick <= (unsigned)(range->last - range->first))
            return range->first + pick;
        pick -= range->last - range->first + 1U;
    }
    return param->choices ? param->choices[pick].value : 0;
}

static uint8_t pick_byte(sicp_sim_random *random, const sicp_param *param, size_t at)
{
    static const uint8_t dates[][2] = {{1, 28}, {1, 12}, {0, 99}, {20, 20}};
    /* Letters could spell the model name of another dialect. */
    const char *alphabet = param->alphabet ? param->alphabet : "0123456789";

    switch (param->type) {
    case SICP_PARAM_BYTE:
        return (uint8_t)pick_number(random, param);
    case SICP_PARAM_TEXT:
        return (uint8_t)alphabet[sicp_sim_below(random, (uint32_t)strlen(alphabet))];
    case SICP_PARAM_CLOCK:
        return (uint8_t)sicp_sim_below(random, at ? SICP_NO_MINUTE : SICP_NO_HOUR);
    case SICP_PARAM_DATE:
        return (uint8_t)between(random, dates[at][0], dates[at][1]);
    case SICP_PARAM_IPV4_DIGITS:
        return (uint8_t)between(random, '0', at % 3 ? '9' : '1');
    default:
        return (uint8_t)sicp_sim_below(random, 256);
    }
}

static bool supply(const sicp_assembly *assembly, const sicp_param *param, void *user)
{
    sicp_sim_random *random = user;
    uint8_t bytes[SICP_MAX_DATA];
    size_t length = between(random, param->min_size, param->max_size);

    if (param->is_optional && sicp_sim_below(random, 2))
        return false;
    if (param->type == SICP_PARAM_RESERVED || param->field == SICP_FIELD_RESERVED)
        return sicp_offer_filler(assembly, length);
    if (param->mask || param->type == SICP_PARAM_WORD || param->type == SICP_PARAM_DAYS)
        return sicp_offer_number(assembly, pick_number(random, param));
    if (param->may_be_unset && !sicp_sim_below(random, 8))
        return sicp_offer_bytes(assembly, (const uint8_t[]){SICP_NO_HOUR, SICP_NO_MINUTE}, length);
    for (size_t at = 0; at < length; at++)
        bytes[at] = pick_byte(random, param, at);
    return sicp_offer_bytes(assembly, bytes, length);
}

sicp_sim_data sicp_sim_values(sicp_sim_random *random, const sicp_param *params, const sicp_rule *rules,
                              bool is_old)
{
    sicp_bytes found;

    while (!sicp_assemble(
        &(sicp_recipe){params, rules, SICP_IN_REQUESTS, is_old, false, supply, .user = random}, &found))
        continue;

    sicp_sim_data data = {found.size};
    memcpy(data.bytes, found.bytes, found.size);
    return data;
}
