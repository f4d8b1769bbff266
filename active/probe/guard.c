#include "active/probe/guard.h"

#include "active/link/error.h"
#include "common/decode/hazard.h"

static sicp_hazard hazard_among(const probe_command *command, sicp_dialect_set dialects)
{
    sicp_hazard hazard =
        sicp_hazard_of(command->catalog, dialects, command->request.bytes, command->request.length);
    probe_request get;

    if (!hazard.endangers && probe_command_get(command, &get))
        return sicp_hazard_of(command->catalog, dialects, get.bytes, get.length);
    return hazard;
}

sicp_dialect_set probe_guard_suspects(const probe_command *command)
{
    return hazard_among(command, sicp_catalog_all(command->catalog)).endangers;
}

/* Speaks of the `likeliest` dialect, if the command is dangerous there. */
static char *describe(const probe_command *command, sicp_dialect_set likeliest)
{
    sicp_dialect_set suspects = probe_guard_suspects(command);
    const sicp_hazard hazard = hazard_among(command, suspects & likeliest ? likeliest : suspects);
    g_autofree char *title = probe_command_title(command);

    if (!hazard.endangers)
        return NULL;
    if (hazard.command == command->content.command)
        return g_strdup_printf("%s %s", title, sicp_command_danger(hazard.command));
    return g_strdup_printf("a %s display takes %s for \"%s\", which %s",
                           sicp_catalog_first(command->catalog, hazard.endangers)->name, title,
                           hazard.command->name, sicp_command_danger(hazard.command));
}

char *probe_guard_describe(const probe_command *command)
{
    return describe(command, command->dialect);
}

bool probe_guard_check_command(const probe_command *command, GError **error)
{
    sicp_dialect_set suspects = probe_guard_suspects(command);

    /* Bytes that are not one frame may be for several displays. */
    if (!suspects || (!(suspects & command->dialect) && command->request.form))
        return true;

    g_autofree char *danger = probe_guard_describe(command);
    return active_fail(error, "%s, so it was not sent; add --force if you mean it", danger);
}

bool probe_guard_is_sure(const probe_command *command, const probe_profile *profile)
{
    if (!profile)
        return false;
    /* Where a dialect has no pattern for its models, any name fits that is not another's. */
    return profile->by_model || (command->dialect && *profile->answers[PROBE_MODEL] &&
                                 !sicp_catalog_first(command->catalog, command->dialect)->models);
}

bool probe_guard_check_display(const probe_command *command, const probe_profile *profile, GError **error)
{
    sicp_dialect_set suspects = probe_guard_suspects(command);
    sicp_dialect_set by_model = profile ? profile->by_model : 0;
    g_autofree char *danger = describe(command, by_model);

    if (!suspects)
        return true;
    if (by_model & suspects || (profile && profile->contradicts_name)) {
        g_autofree char *objection = probe_profile_objection(profile, command->catalog);

        if (!command->dialect)
            return active_fail(error, "not sent to ID %d: %s, and %s; add --force if you mean it",
                               command->id, objection, danger);
        return active_fail(error,
                           "not sent, because ID %d does not seem to be %s: %s. The danger is that %s. Check "
                           "--dialect, or add --force",
                           command->id, sicp_catalog_first(command->catalog, command->dialect)->name,
                           objection, danger);
    }
    return command->dialect || by_model ||
           active_fail(
               error,
               "not sent: %s, and no model name shows what ID %d is; name its --dialect, or add --force",
               danger, command->id);
}
