#include "active/sim/display.h"

#include "active/sim/actions.h"

struct sim_display {
    sim_station station;
    sim_settings *settings;
    sim_standby standby;
    sicp_time warm_up;
    sicp_time now;
    sicp_time ready_at;
    bool is_shut_down;
};

/* A display whose frames carry no group reports its group as off, which is the value that has a name. */
static void remember_group(sim_display *display)
{
    const sim_station *station = &display->station;

    for (const sicp_command *command = station->dialect->commands; command->name; command++) {
        const sicp_param *group = command->group;

        if (group && sim_station_has_group(station))
            sim_settings_put(display->settings, group->field, station->group);
        else if (group && group->choices)
            sim_settings_put(display->settings, group->field, group->choices->value);
    }
}

sim_display *sim_display_new(const sicp_catalog *catalog, const sicp_dialect_table *dialect,
                             const sicp_layout *form, uint16_t id, uint8_t group)
{
    sim_display *display = g_new(sim_display, 1);

    *display = (sim_display){{catalog, dialect, form, id, group}, sim_settings_new(dialect)};
    remember_group(display);
    return display;
}

void sim_display_free(sim_display *display)
{
    if (display)
        sim_settings_free(display->settings);
    g_free(display);
}

void sim_display_set_standby(sim_display *display, sim_standby standby, sicp_time warm_up)
{
    display->standby = standby;
    display->warm_up = warm_up;
}

void sim_display_advance(sim_display *display, sicp_time now)
{
    display->now = now;
}

/* The Set and Get of power always work, and so does a key that switches the display on or off. */
static bool works_in_standby(const sim_request *request)
{
    return request->works_when_off || (!request->fault && (request->reading.command->off >= 0 ||
                                                           sim_actions_change(request, SICP_FIELD_POWER)));
}

/* Returns false if the display takes no notice of the request. */
static bool hear(const sim_display *display, const uint8_t *bytes, size_t length, sim_request *request)
{
    if (display->is_shut_down || !sim_request_read(&display->station, bytes, length, request))
        return false;

    bool is_off = sim_settings_is_off(display->settings);
    if ((!is_off && display->now >= display->ready_at) || works_in_standby(request))
        return true;
    if (is_off && display->standby == SIM_STANDBY_BY_DIALECT)
        return !display->station.dialect->answered_when_off;
    if (!request->fault)
        request->fault = SIM_NOT_AVAILABLE;
    return display->standby != SIM_STANDBY_IGNORES;
}

static sim_reply answer_get(const sim_display *display, const sim_request *get)
{
    sicp_bytes data;

    return sim_settings_report(display->settings, get, &data)
               ? sim_reply_report(&display->station, get, &data)
               : sim_reply_refusal(&display->station, get, SIM_NOT_AVAILABLE);
}

static void change_address(sim_station *station, const sicp_reading *set)
{
    const sicp_param *param = set->command->group;
    const sicp_value *group = param ? sicp_data_find(&set->data, param->field) : NULL;

    if (set->command->changes_id && set->data.count && set->data.values[0].number)
        station->id = (uint16_t)set->data.values[0].number;
    if (group) {
        station->group = (uint8_t)group->number;
        sim_station_use_group(station, !sicp_choice_find(param->choices, group->number, SICP_IN_REQUESTS));
    }
}

/* The ACK comes from the address that the Set was sent to. */
static sim_reply obey_set(sim_display *display, const sim_request *set)
{
    const sicp_command *command = set->reading.command;
    sicp_bytes own;
    bool has_own = command->report && !command->get && sim_settings_report(display->settings, set, &own);
    sim_reply ack = sim_reply_ack(&display->station, set, has_own ? &own : NULL);
    bool was_off = sim_settings_is_off(display->settings);

    sim_settings_store(display->settings, set);
    sim_actions_apply(set, display->settings);
    change_address(&display->station, &set->reading);
    remember_group(display);
    if (was_off && !sim_settings_is_off(display->settings))
        display->ready_at = display->now + display->warm_up;
    display->is_shut_down = set->reading.command->silences;
    return ack;
}

sim_reply sim_display_answer(sim_display *display, const uint8_t *bytes, size_t length)
{
    sim_reply reply = {0};
    sim_request request;

    if (!hear(display, bytes, length, &request))
        return reply;
    if (request.fault)
        reply = sim_reply_refusal(&display->station, &request, request.fault);
    else if (request.reading.kind == SICP_KIND_SET)
        reply = obey_set(display, &request);
    else
        reply = answer_get(display, &request);
    return request.is_answered ? reply : (sim_reply){0};
}

bool sim_display_would_accept(const sim_display *display, const uint8_t *bytes, size_t length,
                              sicp_frame *frame)
{
    sim_request request;

    if (!hear(display, bytes, length, &request) || request.fault || !request.is_answered)
        return false;
    *frame = request.frame;
    return true;
}

sim_reply sim_display_refuse(const sim_display *display, const uint8_t *bytes, size_t length)
{
    sim_request request;

    return hear(display, bytes, length, &request) && request.is_answered
               ? sim_reply_refusal(&display->station, &request, SIM_NOT_AVAILABLE)
               : (sim_reply){0};
}
