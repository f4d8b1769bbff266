#include "common/settings/roles.h"

bool sicp_command_selects_by(const sicp_command *command, unsigned field)
{
    for (const sicp_param *param = command->query; param && param->type; param++) {
        if (param->field == field && param->type != SICP_PARAM_UNCHECKED &&
            param->type != SICP_PARAM_RESERVED)
            return true;
    }
    return false;
}

static uint8_t declared_roles(const sicp_param *param)
{
    return (param->is_own ? SICP_ROLE_OWN : 0) | (param->drifts ? SICP_ROLE_OWN | SICP_ROLE_DRIFTS : 0);
}

static void add_command(uint8_t *roles, const sicp_command *command)
{
    const sicp_param *report = command->get ? sicp_command_report(command) : NULL;

    for (const sicp_param *param = command->params; param && param->type; param++)
        roles[param->field] |= declared_roles(param);
    for (const sicp_param *param = report; param && param->type; param++) {
        if (!sicp_command_selects_by(command, param->field))
            roles[param->field] |= SICP_ROLE_SETTING | declared_roles(param);
    }
    for (const sicp_choice *label = report && command->query ? command->query->choices : NULL;
         label && label->name && label->field; label++)
        roles[label->field] |= SICP_ROLE_SETTING | declared_roles(report);
}

uint8_t *sicp_roles_new(const sicp_catalog *catalog)
{
    static const sicp_field_id checked[] = {SICP_FIELD_POWER, SICP_FIELD_SOURCE, SICP_FIELD_VOLUME,
                                            SICP_FIELD_MUTE};
    static const sicp_field_id meaningless[] = {SICP_FIELD_DATA, SICP_FIELD_RESERVED, SICP_FIELD_LABEL,
                                                SICP_FIELD_ITEM};
    uint8_t *roles = g_new0(uint8_t, catalog->fields->len);

    for (unsigned i = 0; i < catalog->count; i++) {
        for (const sicp_command *command = catalog->dialects[i]->commands; command->name; command++)
            add_command(roles, command);
    }
    for (size_t i = 0; i < G_N_ELEMENTS(checked); i++)
        roles[checked[i]] |= SICP_ROLE_CHECKED;
    for (size_t i = 0; i < G_N_ELEMENTS(meaningless); i++)
        roles[meaningless[i]] = 0;
    return roles;
}
