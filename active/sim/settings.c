#include "active/sim/settings.h"

#include "active/sim/factory.h"

/* An item is the page, window or kind of address that a Get asks for. These two are not real ones. */
enum {
    EVERY_ITEM = 0x10000,
    LATEST_ITEM, /* whichever was set last, for a Get that names none */
};

typedef struct {
    const char *name; /* of its choice, or NULL: a Set and a report may number one name differently */
    bool is_number;
    unsigned number;
    sicp_bytes bytes;
} setting;

typedef struct {
    const sicp_command *command;
    unsigned item;
    unsigned field;
} setting_key;

struct sim_settings {
    const sicp_dialect_table *dialect;
    char *model;
    GHashTable *values; /* settings, by setting_key */
};

static guint hash_key(const void *pointer)
{
    const setting_key *key = pointer;

    return g_direct_hash(key->command) ^ key->item << 12 ^ key->field;
}

static gboolean is_same_setting(const setting_key *a, const setting_key *b)
{
    return a->command == b->command && a->field == b->field;
}

static gboolean is_same_key(const void *a, const void *b)
{
    return is_same_setting(a, b) && ((const setting_key *)a)->item == ((const setting_key *)b)->item;
}

static gboolean is_item_of(void *key, G_GNUC_UNUSED void *value, void *wanted)
{
    return is_same_setting(key, wanted);
}

static bool is_number(const sicp_param *param)
{
    return param->mask || param->type == SICP_PARAM_WORD ||
           (param->type == SICP_PARAM_BYTE && param->max_size == 1);
}

static setting number_setting(const sicp_param *param, unsigned number, sicp_side side)
{
    const sicp_choice *choice = sicp_choice_find(param->choices, number, side);

    return (setting){choice ? choice->name : NULL, true, number};
}

static setting setting_of(const sicp_value *value, const uint8_t *bytes, sicp_side side)
{
    setting made = {.bytes.size = value->size};

    if (is_number(value->param))
        return number_setting(value->param, value->number, side);
    memcpy(made.bytes.bytes, bytes, value->size);
    return made;
}

static setting requested_setting(const sim_request *request, const sicp_value *value)
{
    sicp_unspelt room;

    return setting_of(value, sicp_value_bytes(&request->frame, value, &room), SICP_IN_REQUESTS);
}

static void insert(sim_settings *settings, setting_key key, const setting *value)
{
    g_hash_table_insert(settings->values, g_memdup2(&key, sizeof key), g_memdup2(value, sizeof *value));
}

static void store(sim_settings *settings, setting_key key, const setting *value)
{
    if (key.item != EVERY_ITEM)
        insert(settings, (setting_key){key.command, LATEST_ITEM, key.field}, value);
    else if (key.command->query)
        g_hash_table_foreach_remove(settings->values, is_item_of, &key);
    insert(settings, key, value);
}

static bool reports(const sicp_command *command, unsigned field)
{
    const sicp_param *param = sicp_command_report(command);

    while (param && param->type && param->field != field)
        param++;
    return param && param->type && command->get && !command->query;
}

/* A Get with no Set of its own, such as that of an overall status, tells of settings that other commands
 * make. */
static void store_everywhere(sim_settings *settings, setting_key key, const setting *value)
{
    store(settings, key, value);
    if (key.field == SICP_FIELD_DATA || key.command->query)
        return;
    for (const sicp_command *other = settings->dialect->commands; other->name; other++) {
        if (other != key.command && !(other->set && key.command->set) && reports(other, key.field))
            store(settings, (setting_key){other, EVERY_ITEM, key.field}, value);
    }
}

static const setting *look_up(const sim_settings *settings, setting_key key)
{
    const setting *own = g_hash_table_lookup(settings->values, &key);

    return own ? own
               : g_hash_table_lookup(settings->values, &(setting_key){key.command, EVERY_ITEM, key.field});
}

/* Where a setting is kept that other commands act on too: with the first command that reports it and has no
 * pages, or else with the first that sets it. Of a parameter's alternatives, the last is the usual one. */
static const sicp_param *find_home(const sicp_dialect_table *dialect, unsigned field, setting_key *key)
{
    const sicp_param *found = NULL;

    *key = (setting_key){NULL, EVERY_ITEM, field};
    for (const sicp_command *command = dialect->commands; command->name; command++) {
        if (command->report_omits_query || (key->command && (key->command->get || !command->get)))
            continue;
        for (const sicp_param *param = sicp_command_report(command); param && param->type; param++) {
            if (param->field == field && (!command->query || command->query->field != field)) {
                key->command = command;
                found = param;
            }
        }
    }
    return found;
}

static void store_example(sim_settings *settings, const sicp_command *command)
{
    const sicp_payload payload = {command->example_report, 0, command->example_size, SICP_IN_REPLIES};
    sicp_data data;

    sicp_data_start(&data);
    sicp_data_read(&data, sicp_command_report(command), NULL, &payload);
    for (const sicp_value *value = data.values; value < data.values + data.count; value++) {
        const setting made = setting_of(value, payload.bytes + value->offset, SICP_IN_REPLIES);

        if (value->field != SICP_FIELD_RESERVED)
            store(settings, (setting_key){command, EVERY_ITEM, value->field}, &made);
    }
}

void sim_settings_reset(sim_settings *settings)
{
    g_hash_table_remove_all(settings->values);
    for (const sicp_command *command = settings->dialect->commands; command->name; command++) {
        if (command->example_report)
            store_example(settings, command);
    }
}

sim_settings *sim_settings_new(const sicp_dialect_table *dialect)
{
    sim_settings *settings = g_new(sim_settings, 1);

    *settings = (sim_settings){dialect, sim_factory_model(dialect),
                               g_hash_table_new_full(hash_key, is_same_key, g_free, g_free)};
    sim_settings_reset(settings);
    return settings;
}

void sim_settings_free(sim_settings *settings)
{
    g_hash_table_unref(settings->values);
    g_free(settings->model);
    g_free(settings);
}

static sicp_effect effect_of(const sicp_value *value)
{
    const sicp_choice *choice = is_number(value->param)
                                    ? sicp_choice_find(value->param->choices, value->number, SICP_IN_REQUESTS)
                                    : NULL;

    if (choice && choice->effect)
        return choice->effect;
    return sicp_choice_keeps(choice) ? SICP_EFFECT_KEEPS : SICP_EFFECT_SETS;
}

/* What comes before the item in a Set, such as DHCP before a kind of address, holds for every item. */
void sim_settings_store(sim_settings *settings, const sim_request *set)
{
    const sicp_command *command = set->reading.command;
    const sicp_data *data = &set->reading.data;

    unsigned item = EVERY_ITEM;

    for (const sicp_value *value = data->values; value < data->values + data->count; value++) {
        if (effect_of(value) == SICP_EFFECT_KEEPS_ALL)
            return;
    }
    for (const sicp_value *value = data->values; value < data->values + data->count; value++) {
        const setting made = requested_setting(set, value);
        setting_key key = {command, item, value->field};

        if (command->query && value->field == command->query->field) {
            if (sicp_param_allows(command->query, value->number, SICP_IN_REQUESTS))
                item = value->number;
        } else if (value->field != SICP_FIELD_RESERVED && effect_of(value) == SICP_EFFECT_SETS &&
                   (command->get || find_home(settings->dialect, value->field, &key))) {
            store_everywhere(settings, key, &made);
        }
    }
}

const sicp_param *sim_settings_get(const sim_settings *settings, unsigned field, unsigned *number)
{
    setting_key key;
    const sicp_param *param = find_home(settings->dialect, field, &key);

    if (!param || !is_number(param))
        return NULL;

    const setting *known = look_up(settings, key);
    *number = known ? known->number : sim_factory_number(param, field);
    return param;
}

void sim_settings_put(sim_settings *settings, unsigned field, unsigned number)
{
    setting_key key;
    const sicp_param *param = find_home(settings->dialect, field, &key);

    if (param) {
        const setting made = number_setting(param, number, SICP_IN_REPLIES);

        store_everywhere(settings, key, &made);
    }
}

/* A dialect may have two numbers for off, under one name. */
bool sim_settings_is_off(const sim_settings *settings)
{
    for (const sicp_command *command = settings->dialect->commands; command->name; command++) {
        setting_key key = {command, EVERY_ITEM};

        if (command->off < 0 || !command->params)
            continue;
        key.field = command->params->field;
        if (!command->get)
            find_home(settings->dialect, key.field, &key);

        const setting *power = look_up(settings, key);
        const setting off = number_setting(command->params, (unsigned)command->off, SICP_IN_REQUESTS);
        if (power && (power->number == off.number || (off.name && g_strcmp0(power->name, off.name) == 0)))
            return true;
    }
    return false;
}

/* Reports */

/* A command may have reports of several sizes. These demands are tried from the strictest down, until a
 * report meets one. Each includes those after it. */
typedef enum {
    SIZE_OF_EXAMPLE,
    REPEATS_QUERY, /* every value of the Get for which some report has a place */
    KEEPS_VALUES,  /* none that was set is replaced by a made-up one */
    ANY_REPORT,
} demand;

typedef struct {
    const sim_settings *settings;
    const sim_request *get;
    demand demand;
} reporter;

static bool offer_setting(const sicp_assembly *assembly, const sicp_param *param, const setting *value)
{
    for (const sicp_choice *each = param->choices; value->name && each && each->name; each++) {
        if (strcmp(each->name, value->name) == 0 &&
            sicp_choice_find(param->choices, each->value, SICP_IN_REPLIES) == each)
            return sicp_offer_number(assembly, each->value);
    }
    return value->is_number ? sicp_offer_number(assembly, value->number)
                            : sicp_offer_bytes(assembly, value->bytes.bytes, value->bytes.size);
}

static bool supply(const sicp_assembly *assembly, const sicp_param *param, void *user)
{
    const reporter *self = user;
    const sicp_reading *get = &self->get->reading;

    const sicp_value *asked =
        param->field == SICP_FIELD_RESERVED ? NULL : sicp_data_find(&get->data, param->field);
    const setting echo = asked ? requested_setting(self->get, asked) : (setting){0};
    unsigned item = get->command->query && get->data.count ? get->data.values[0].number : LATEST_ITEM;
    const setting *known =
        asked ? &echo : look_up(self->settings, (setting_key){get->command, item, param->field});

    if (known && offer_setting(assembly, param, known))
        return true;
    return (!known || self->demand == ANY_REPORT) &&
           sim_factory_offer(assembly, param, get->label ? get->label->field : param->field,
                             self->settings->model);
}

static bool repeats_query(const sim_request *get, const sicp_bytes *report)
{
    const sicp_param *params = sicp_command_report(get->reading.command);
    sicp_data told;

    sicp_data_start(&told);
    sicp_data_read(&told, params, NULL,
                   &(sicp_payload){report->bytes, 0, report->size, SICP_IN_REPLIES, get->frame.is_old});
    for (const sicp_param *param = params; param && param->type; param++) {
        if (sicp_data_find(&get->reading.data, param->field) && !sicp_data_find(&told, param->field))
            return false;
    }
    return true;
}

static bool accept(const sicp_bytes *report, void *user)
{
    const reporter *self = user;
    const sicp_command *command = self->get->reading.command;

    /* Some reports mark the display as old, which only a display of the old form is. */
    if (command->old >= 0 && (report->size && report->bytes[0] == command->old) != self->get->frame.is_old)
        return false;
    return (self->demand > SIZE_OF_EXAMPLE || report->size == command->example_size) &&
           (self->demand > REPEATS_QUERY || repeats_query(self->get, report));
}

bool sim_settings_report(const sim_settings *settings, const sim_request *get, sicp_bytes *report)
{
    const sicp_command *command = get->reading.command;
    bool is_old = get->frame.is_old;
    reporter self = {settings, get, command->example_report && !is_old ? SIZE_OF_EXAMPLE : REPEATS_QUERY};
    const sicp_recipe recipe = {sicp_command_report(command),
                                command->report ? NULL : command->rules,
                                SICP_IN_REPLIES,
                                is_old,
                                false,
                                supply,
                                accept,
                                .user = &self};

    for (; self.demand <= ANY_REPORT; self.demand++) {
        if (sicp_assemble(&recipe, report))
            return true;
    }
    return false;
}
