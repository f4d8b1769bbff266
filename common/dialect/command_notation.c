#include "common/dialect/command_notation.h"

#include "common/dialect/action_notation.h"
#include "common/dialect/command_key_notation.h"
#include "common/dialect/param_notation.h"
#include "common/dialect/rule_notation.h"
#include "common/dialect/setting.h"

#include <string.h>

typedef struct {
    sicp_command command;
    sicp_command_key other_set;
    bool is_unchecked;
} command_keys;

/* Vendors sometimes print two codes for one Set. */
static bool read_set(sicp_draft *draft, const char *value, void *target)
{
    command_keys *keys = target;
    g_auto(GStrv) codes = g_strsplit(value, " or ", 2);

    return sicp_setting_command_key(draft, codes[0] ? codes[0] : "", &keys->command.set) &&
           (!codes[1] || sicp_setting_command_key(draft, codes[1], &keys->other_set));
}

static bool read_both(sicp_draft *draft, const char *value, void *target)
{
    sicp_command *command = target;

    if (!sicp_setting_command_key(draft, value, &command->set))
        return false;
    command->get = command->set;
    return true;
}

/* It is written as a value of the parameter is: 01, 0004, or in decimal, 000. */
static bool read_off(sicp_draft *draft, const char *value, void *target)
{
    const char *digits = value + (g_ascii_strncasecmp(value, "0x", 2) == 0 ? 2 : 0);
    size_t length = strlen(digits);
    guint64 number = 0;
    bool is_read = length >= 2 && length <= 4 &&
                   g_ascii_string_to_unsigned(digits, length == 3 ? 10 : 16, 0, UINT16_MAX, &number, NULL);

    *(int32_t *)target = (int32_t)number;
    return is_read ||
           sicp_draft_fault(draft, "\"%.60s\" is not a byte; write two hex digits, such as 01", value);
}

#define MEMBER(name) offsetof(command_keys, command.name)

static const sicp_setting settings[] = {
    {"set", read_set, 0},
    {"get", sicp_setting_command_key, MEMBER(get)},
    {"code", read_both, offsetof(command_keys, command)},
    {"answer", sicp_setting_command_key, MEMBER(answer)},
    {"alert", sicp_setting_command_key, MEMBER(alert)},
    {"data."},
    {"query."},
    {"report."},
    {"rule"},
    {"rule."},
    {"action"},
    {"action."},
    {"example_report"},
    {"group"},
    {"unchecked", sicp_setting_flag, offsetof(command_keys, is_unchecked)},
    {"ack", sicp_setting_status_form, MEMBER(ack)},
    {"off", read_off, MEMBER(off)},
    {"old", sicp_setting_byte, MEMBER(old)},
    {"silences", sicp_setting_flag, MEMBER(silences)},
    {"changes_id", sicp_setting_flag, MEMBER(changes_id)},
    {"harmless"},
    {"danger", sicp_setting_text, MEMBER(danger)},
    {NULL},
};

static bool read_rules(sicp_draft *draft, const sicp_key_section *group, const GArray *params,
                       sicp_command *command)
{
    g_autoptr(GArray) rules = g_array_new(FALSE, FALSE, sizeof(sicp_rule));

    for (unsigned i = 0; i < group->keys->len; i++) {
        const sicp_key *key = &g_array_index(group->keys, sicp_key, i);
        sicp_rule rule;

        if (!g_str_has_prefix(key->key, "rule"))
            continue;
        draft->line = key->line;
        if (!sicp_rule_read(draft, key->value, params, &rule))
            return false;
        g_array_append_val(rules, rule);
    }
    command->rules = sicp_draft_keep_list(draft, rules);
    return true;
}

static bool read_harmless(sicp_draft *draft, const sicp_key *key, const GArray *params, sicp_command *command)
{
    g_autoptr(GArray) conditions = g_array_new(FALSE, TRUE, sizeof(sicp_condition));

    if (!key)
        return true;
    draft->line = key->line;
    if (!sicp_condition_read(draft, key->value, params,
                             (sicp_condition *)(void *)g_array_set_size(conditions, 1)->data))
        return false;
    command->harmless = sicp_draft_keep_list(draft, conditions);
    return true;
}

static bool omits_query(const sicp_command *command)
{
    const sicp_param *query = command->query;

    if (!query || query->type != SICP_PARAM_BYTE || query->max_size > 1)
        return false;
    for (const sicp_param *param = sicp_command_report(command); param && param->type; param++) {
        if (param->field == query->field)
            return false;
    }
    return true;
}

static bool read_params(sicp_draft *draft, const sicp_key_section *group, sicp_command *command)
{
    g_autoptr(GArray) params = g_array_new(FALSE, FALSE, sizeof(sicp_param));

    if (!sicp_params_read(draft, group, "data.", NULL, params) ||
        !read_rules(draft, group, params, command) ||
        !read_harmless(draft, sicp_key_find(group, "harmless"), params, command))
        return false;
    command->params = sicp_draft_keep_list(draft, params);
    if (!sicp_params_read(draft, group, "report.", NULL, g_array_set_size(params, 0)))
        return false;
    command->report = sicp_draft_keep_list(draft, params);
    if (!sicp_params_read(draft, group, "query.", sicp_command_report(command), g_array_set_size(params, 0)))
        return false;
    command->query = sicp_draft_keep_list(draft, params);
    command->report_omits_query = omits_query(command);
    return true;
}

static bool fits_frame(const sicp_draft *draft, const sicp_param *params)
{
    const sicp_byte_set sizes = sicp_params_sizes(params);
    int least = sicp_byte_set_next(&sizes, -1);

    return least >= 0 && least <= draft->framing->max_data;
}

static const sicp_param *keep_anything(sicp_draft *draft)
{
    sicp_param *params = sicp_arena_take(draft->arena, 2 * sizeof *params);

    params[0] = (sicp_param){SICP_PARAM_UNCHECKED, SICP_FIELD_DATA, .max_size = draft->framing->max_data,
                             .word = "data"};
    params[1] = (sicp_param){SICP_PARAM_END};
    return params;
}

static bool check(sicp_draft *draft, const sicp_command *command)
{
    if (!command->set && !command->get && !command->alert)
        return sicp_draft_fault(draft, "[%s] has no code; add \"set = 18\", \"get = 19\" or both",
                                command->name);
    if (!command->get && (command->query || (command->report && !command->answer)))
        return sicp_draft_fault(draft, "[%s] has a query or a report, but no Get; add its code",
                                command->name);
    if (command->alert && command->alert != command->set)
        return sicp_draft_fault(draft, "an alert has the code of its Set; give [%s] the same for both",
                                command->name);
    if (!fits_frame(draft, command->params) || !fits_frame(draft, command->query) ||
        !fits_frame(draft, command->report))
        return sicp_draft_fault(draft, "[%s] needs over %d bytes of data, which no frame holds; shorten it",
                                command->name, draft->framing->max_data);
    return true;
}

bool sicp_command_read(sicp_draft *draft, const sicp_key_section *group, GArray *commands)
{
    command_keys keys = {{.ack = draft->table->ack, .off = -1, .old = -1}};
    sicp_command *command = &keys.command;

    draft->line = group->line;
    if (!(command->name = sicp_draft_keep_name(draft, group->name, "a command's name")) ||
        !sicp_settings_read(draft, group, settings, &keys) || !read_params(draft, group, command) ||
        !sicp_actions_read(draft, group, command))
        return false;
    if (keys.is_unchecked && !command->params)
        command->params = keep_anything(draft);
    /* Where only the data tells a Get from its Set, the Get cannot take just any. */
    if (keys.is_unchecked && !command->query && command->get &&
        !(command->get == command->set && draft->table->framing->needs_data_to_tell))
        command->query = keep_anything(draft);
    draft->line = group->line;
    if (!check(draft, command))
        return false;
    g_array_append_vals(commands, command, 1);
    if (keys.other_set) {
        command->set = keys.other_set;
        command->get = command->alert = 0;
        g_array_append_vals(commands, command, 1);
    }
    return true;
}
