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

sicp_sim_frame sicp_sim_request_with(sicp_dialect dialect, uint16_t id, const sicp_command *command,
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

sicp_sim_frame sicp_sim_request(sicp_sim_random *random, sicp_dialect dialect, uint16_t id,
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

sicp_sim_frame sicp_sim_random_request(sicp_sim_random *random, sicp_dialect dialect, uint16_t id)
{
    for (;;) {
        const sicp_command *command = pick_command(random, dialect);
        bool is_set = sicp_sim_below(random, 2);

        if (is_set ? command->set && !cuts_off(dialect, command) : command->get)
            return sicp_sim_request(random, dialect, id, command, is_set ? SICP_KIND_SET : SICP_KIND_GET);
    }
}

sicp_sim_frame sicp_sim_bad_value_request(sicp_sim_random *random, sicp_dialect dialect, uint16_t id)
{
    /* Every candidate has it, under the same range, so the fault shows before the dialect is known. FF can
     * mean "no change". */
    const sicp_command *volume = sicp_sim_command(dialect, "Volume");
    sicp_sim_data data = sicp_sim_values(random, volume->params, NULL, false);
    const sicp_param *level = volume->params;
    unsigned value = level->ranges->last + 1U + sicp_sim_below(random, 254U - level->ranges->last);

    for (unsigned i = 0, base = level->base ? level->base : 256; i < level->min_size; i++, value /= base)
        data.bytes[level->is_low_first ? i : level->min_size - 1 - i] =
            (uint8_t)(level->base ? (unsigned)"0123456789ABCDEF"[value % base] : value % base);
    return sicp_sim_request_with(dialect, id, volume, SICP_KIND_SET, &data);
}

static bool is_known_to_protocol(const sicp_framing *framing, sicp_command_key code)
{
    const sicp_catalog *catalog = sicp_catalog_built_in();

    for (unsigned i = 0; i < catalog->count; i++) {
        const sicp_dialect_table *table = catalog->dialects[i];

        if (!g_str_equal(table->framing->protocol, framing->protocol))
            continue;
        for (const sicp_key_uses *uses = table->uses[sicp_key_byte(code, 0)]; uses; uses = uses->next) {
            if (sicp_key_starts_with(uses->key, code))
                return true;
        }
    }
    return false;
}

/* Whether the code has another job, as a group's number or as the mark of a reply. */
static bool is_set_aside(const sicp_framing *framing, sicp_command_key code)
{
    int first = sicp_key_byte(code, 0);

    for (const sicp_layout *layout = framing->layouts; layout->framing; layout++) {
        for (unsigned i = 0; i < layout->check_count; i++) {
            const sicp_byte_check *check = &layout->checks[i];

            if (check->demand == SICP_DEMAND_LITERAL && check->at == framing->layouts->code.at &&
                check->value == first)
                return true;
        }
    }
    return framing->status_code != SICP_NO_BYTE && first <= LAST_GROUP_NUMBER;
}

sicp_sim_frame sicp_sim_unknown_request(sicp_sim_random *random, sicp_dialect dialect, uint16_t id)
{
    const sicp_framing *framing = sicp_sim_table(dialect)->framing;
    sicp_sim_frame request = {0};

    /* A code that the form cannot spell gives no frame. */
    while (!request.length) {
        sicp_command_key code = sicp_key_start(0);

        while (sicp_key_size(code) < framing->code_sizes[0])
            code = sicp_key_extend(code, &(uint8_t){(uint8_t)sicp_sim_below(random, 256)}, 1);
        if (!is_set_aside(framing, code) && !is_known_to_protocol(framing, code))
            request = sicp_sim_request_with(dialect, id, &(sicp_command){.get = code}, SICP_KIND_GET, NULL);
    }
    return request;
}
