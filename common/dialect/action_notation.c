#include "common/dialect/action_notation.h"

#include "common/dialect/rule_notation.h"

#include <string.h>

static bool refuse_verb(sicp_draft *draft)
{
    return sicp_draft_fault(draft, "an action is reset, or a field and what happens to it: volume up, "
                                   "volume down, mute next, power next 01 02, or power to 02");
}

static bool read_values(sicp_draft *draft, char **words, sicp_action *action)
{
    if (!*words)
        memset(&action->values, UINT8_MAX, sizeof action->values);
    for (; *words; words++) {
        int value = sicp_parse_byte(*words);

        if (value < 0)
            return refuse_verb(draft);
        sicp_byte_set_add(&action->values, (unsigned)value);
    }
    return true;
}

static bool read_verb(sicp_draft *draft, const char *text, sicp_action *action)
{
    g_auto(GStrv) words = sicp_split_words(text);
    unsigned count = g_strv_length(words);

    if (count == 1 && strcmp(words[0], "reset") == 0)
        action->verb = SICP_VERB_RESET;
    else if (count == 2 && strcmp(words[1], "up") == 0)
        action->verb = SICP_VERB_UP;
    else if (count == 2 && strcmp(words[1], "down") == 0)
        action->verb = SICP_VERB_DOWN;
    else if ((count >= 2 && strcmp(words[1], "next") == 0) || (count == 3 && strcmp(words[1], "to") == 0))
        action->verb = SICP_VERB_NEXT;
    else
        return refuse_verb(draft);
    if (action->verb == SICP_VERB_RESET)
        return true;

    int field = sicp_draft_find_field(draft, words[0]);
    if (field < 0)
        return sicp_draft_fault(draft, "no earlier command has the field \"%.60s\"; check its name",
                                words[0]);
    action->field = (uint16_t)field;
    return read_values(draft, words + 2, action);
}

static bool read_action(sicp_draft *draft, const char *text, const GArray *params, sicp_action *action)
{
    if (!g_str_has_prefix(text, "if "))
        return read_verb(draft, text, action);

    g_auto(GStrv) halves = g_strsplit(text + strlen("if "), " then ", 2);
    if (g_strv_length(halves) < 2)
        return sicp_draft_fault(draft, "\"if\" needs \"then\": if ir_key A3 then volume up");
    return sicp_condition_read(draft, halves[0], params, &action->when) &&
           read_verb(draft, halves[1], action);
}

static bool read_example(sicp_draft *draft, const char *text, sicp_command *command)
{
    g_auto(GStrv) words = sicp_split_words(text);
    unsigned size = g_strv_length(words);
    const sicp_byte_set sizes = sicp_params_sizes(sicp_command_report(command));

    if (!command->get || !size || !sicp_byte_set_has(&sizes, size))
        return sicp_draft_fault(draft, "[%s] has no report of %u bytes; give only the data of one, in hex",
                                command->name, size);

    uint8_t *bytes = sicp_arena_take(draft->arena, size);
    for (unsigned i = 0; i < size; i++) {
        int byte = sicp_parse_byte(words[i]);

        if (byte < 0)
            return sicp_draft_fault(draft, "\"%.60s\" is not a byte; write two hex digits, such as 01",
                                    words[i]);
        bytes[i] = (uint8_t)byte;
    }
    command->example_report = bytes;
    command->example_size = (uint8_t)size;
    return true;
}

static bool read_group(sicp_draft *draft, const char *name, sicp_command *command)
{
    int field = sicp_draft_find_field(draft, name);

    for (const sicp_param *param = command->params; param && param->type; param++) {
        if (param->field == field && param->type == SICP_PARAM_BYTE && param->max_size == 1) {
            command->group = param;
            return true;
        }
    }
    return sicp_draft_fault(draft, "\"%.60s\" is not a one-byte parameter of this command; check its name",
                            name);
}

bool sicp_actions_read(sicp_draft *draft, const sicp_key_section *group, sicp_command *command)
{
    g_autoptr(GArray) params = g_array_new(FALSE, FALSE, sizeof(sicp_param));
    g_autoptr(GArray) actions = g_array_new(FALSE, TRUE, sizeof(sicp_action));

    for (const sicp_param *param = command->params; param && param->type; param++)
        g_array_append_vals(params, param, 1);
    for (unsigned i = 0; i < group->keys->len; i++) {
        const sicp_key *key = &g_array_index(group->keys, sicp_key, i);

        draft->line = key->line;
        if (strcmp(key->key, "example_report") == 0 && !read_example(draft, key->value, command))
            return false;
        if (strcmp(key->key, "group") == 0 && !read_group(draft, key->value, command))
            return false;
        if (!g_str_has_prefix(key->key, "action"))
            continue;

        sicp_action action = {0};
        if (!read_action(draft, key->value, params, &action))
            return false;
        g_array_append_val(actions, action);
    }
    command->actions = sicp_draft_keep_list(draft, actions);
    return true;
}
