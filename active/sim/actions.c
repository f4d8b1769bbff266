#include "active/sim/actions.h"

static bool applies(const sicp_action *action, const sim_request *request)
{
    const sicp_condition conditions[] = {action->when, {SICP_SUBJECT_NONE}};
    sicp_unspelt room;
    const sicp_payload payload = sicp_reading_payload(&request->reading, &request->frame, &room);

    return request->reading.kind == SICP_KIND_SET &&
           sicp_param_applies(&(sicp_param){.conditions = conditions}, &request->reading.data, &payload);
}

static unsigned step(const sicp_param *param, unsigned number, int by)
{
    unsigned stepped = number + (unsigned)by;

    return sicp_range_find(param->ranges, stepped, SICP_IN_REPLIES) ? stepped : number;
}

static unsigned next_value(const sicp_param *param, unsigned number, const sicp_byte_set *among)
{
    for (unsigned distance = 1; distance <= UINT8_MAX; distance++) {
        unsigned next = (number + distance) & UINT8_MAX;

        if (sicp_byte_set_has(among, next) && sicp_param_allows(param, next, SICP_IN_REPLIES))
            return next;
    }
    return number;
}

static void apply(const sicp_action *action, sim_settings *settings)
{
    unsigned number = 0;

    if (action->verb == SICP_VERB_RESET) {
        sim_settings_reset(settings);
        return;
    }

    /* A dialect may inherit a key, and remove the command that it acts on. */
    const sicp_param *param = sim_settings_get(settings, action->field, &number);
    if (!param)
        return;
    sim_settings_put(settings, action->field,
                     action->verb == SICP_VERB_NEXT
                         ? next_value(param, number, &action->values)
                         : step(param, number, action->verb == SICP_VERB_UP ? 1 : -1));
}

void sim_actions_apply(const sim_request *set, sim_settings *settings)
{
    for (const sicp_action *action = set->reading.command->actions; action && action->verb; action++) {
        if (applies(action, set))
            apply(action, settings);
    }
}

bool sim_actions_change(const sim_request *request, unsigned field)
{
    for (const sicp_action *action = request->reading.command->actions; action && action->verb; action++) {
        if (action->field == field && applies(action, request))
            return true;
    }
    return false;
}
