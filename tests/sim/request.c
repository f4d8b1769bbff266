#include "common/decode/reading.h"
#include "tests/sim/values.h"

/* In a Philips frame, a code up to this would be taken for a group. */
#define LAST_GROUP_NUMBER 0x0E

const sicp_command *sicp_sim_command(sicp_dialect dialect, const char *name)
{
    for (const sicp_command *command = sicp_sim_table(dialect)->commands; command->name; command++) {
        if (g_ascii_strcasecmp(command->name, name) == 0)
            return command;
    }
    return NULL;
}

sicp_sim_frame sicp_sim_request_with(sicp_dialect dialect, uint8_t id, const sicp_command *command,
                                     sicp_kind kind, const sicp_sim_data *data)
{
    sicp_command_key key = kind == SICP_KIND_SET ? command->set : command->get;

    return sicp_sim_frame_build(sicp_sim_layout(dialect, SICP_DIRECTION_REQUEST),
                                (sicp_message){id, .kind = (uint8_t)kind, .key = key}, data);
}

/* Data that is not checked can spell a sub-command, or a Get. */
static bool reads_as(const sicp_dialect_table *table, const sicp_layout *form, sicp_message message,
                     const sicp_sim_data *data)
{
    const sicp_sim_frame sent = sicp_sim_frame_build(form, message, data);
    sicp_reading reading;

    if (!sent.length)
        return false;

    const sicp_frame frame = sicp_frame_of(sicp_catalog_built_in(), sent.layout, sent.bytes, sent.length);
    sicp_read(table, &frame, &reading);
    return reading.kind == message.kind && reading.key == message.key;
}

sicp_sim_data sicp_sim_request_data(sicp_sim_random *random, const sicp_dialect_table *table,
                                    const sicp_layout *form, const sicp_command *command, sicp_kind kind)
{
    bool is_set = kind == SICP_KIND_SET;
    const sicp_message message = {1, .kind = (uint8_t)kind, .key = is_set ? command->set : command->get};
    sicp_sim_data data;

    do {
        data = sicp_sim_values(random, is_set ? command->params : command->query,
                               is_set ? command->rules : NULL, form->is_old);
    } while (!reads_as(table, form, message, &data));
    return data;
}

sicp_sim_frame sicp_sim_request(sicp_sim_random *random, sicp_dialect dialect, uint8_t id,
                                const sicp_command *command, sicp_kind kind)
{
    const sicp_sim_data data = sicp_sim_request_data(
        random, sicp_sim_table(dialect), sicp_sim_layout(dialect, SICP_DIRECTION_REQUEST), command, kind);

    return sicp_sim_request_with(dialect, id, command, kind, &data);
}

static const sicp_command *pick_command(sicp_sim_random *random, sicp_dialect dialect)
{
    const sicp_command *commands = sicp_sim_table(dialect)->commands;
    uint32_t count = 0;

    while (commands[count].name)
        count++;
    return &commands[sicp_sim_below(random, count)];
}

static bool cuts_off(sicp_dialect dialect, const sicp_command *command)
{
    return command->silences || command->changes_id || command->group ||
           (command->off >= 0 && sicp_sim_table(dialect)->answered_when_off);
}

sicp_sim_frame sicp_sim_random_request(sicp_sim_random *random, sicp_dialect dialect, uint8_t id)
{
    for (;;) {
        const sicp_command *command = pick_command(random, dialect);
        bool is_set = sicp_sim_below(random, 2);

        if (is_set ? command->set && !cuts_off(dialect, command) : command->get)
            return sicp_sim_request(random, dialect, id, command, is_set ? SICP_KIND_SET : SICP_KIND_GET);
    }
}

sicp_sim_frame sicp_sim_bad_value_request(sicp_sim_random *random, sicp_dialect dialect, uint8_t id)
{
    /* Every candidate has it, under the same range, so the fault shows before the dialect is known. FF can
     * mean "no change". */
    const sicp_command *volume = sicp_sim_command(dialect, "Volume");
    sicp_sim_data data = sicp_sim_values(random, volume->params, NULL, false);

    data.bytes[0] = (uint8_t)(volume->params->ranges->last + 1U +
                              sicp_sim_below(random, 254U - volume->params->ranges->last));
    return sicp_sim_request_with(dialect, id, volume, SICP_KIND_SET, &data);
}

static bool is_in_any_dialect(uint8_t code)
{
    const sicp_catalog *catalog = sicp_catalog_built_in();

    return catalog->with_set[code] || catalog->with_get[code];
}

sicp_sim_frame sicp_sim_unknown_request(sicp_sim_random *random, sicp_dialect dialect, uint8_t id)
{
    uint8_t code = 0;

    while (code <= LAST_GROUP_NUMBER || is_in_any_dialect(code))
        code = (uint8_t)sicp_sim_below(random, 256);
    return sicp_sim_request_with(dialect, id, &(sicp_command){.get = sicp_key_of_code(code)}, SICP_KIND_GET,
                                 NULL);
}
