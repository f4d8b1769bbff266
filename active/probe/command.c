#include "active/probe/command.h"

#include "active/link/error.h"
#include "active/probe/spelling.h"
#include "common/decode/hazard.h"

static bool read_hex(probe_command *command, GError **error)
{
    g_autoptr(GByteArray) bytes = probe_unspell(command->words);

    if (!bytes)
        return active_fail(error, "\"%s\" is not whole bytes; write each as two hex digits, as in A6 01 00",
                           command->words);
    if (bytes->len > SICP_MAX_FRAME)
        return active_fail(error, "%u bytes are more than any frame has; give one --send for each frame",
                           bytes->len);
    command->request = probe_request_of_bytes(command->catalog, command->dialect, bytes->data, bytes->len);
    command->id = command->request.id;
    return true;
}

static bool is_to_one_display(const probe_command *command, const sicp_layout *form)
{
    return active_framing_has_id(form->framing, command->id);
}

static bool read_words(probe_command *command, const sicp_layout *form, bool is_old, const sicp_frame *report,
                       GError **error)
{
    const sicp_dialect_table *dialect = sicp_catalog_first(command->catalog, command->dialect);
    g_autoptr(GError) fault = NULL;
    sicp_request_content get;
    bool is_whole =
        sicp_compose(command->catalog, dialect, is_old, command->words, &command->content, &fault);

    if (!is_whole && !(command->may_be_partial && is_to_one_display(command, form) &&
                       sicp_compose_change(command->catalog, dialect, is_old, command->words, report,
                                           &command->content, report ? error : NULL) &&
                       sicp_compose_matching_get(&command->content, is_old, &get))) {
        if (!error || !*error)
            g_propagate_error(error, g_steal_pointer(&fault));
        return false;
    }
    command->is_partial = !is_whole && !report;
    command->form = form;
    command->request = probe_request_build(form, command->id, command->group.number, &command->content);
    return command->request.length || active_fail(error, "no frame of %s can hold \"%s\" for ID %d",
                                                  dialect->name, command->words, command->id);
}

static sicp_dialect_set find_dialect(const probe_command *command, const sicp_options *options,
                                     const char *host, GError **error)
{
    const sicp_dialect_table *dialect = active_named_dialect(options, host, command->id, error);

    return dialect ? SICP_DIALECT_BIT(sicp_catalog_find(command->catalog, dialect->name)) : 0;
}

bool probe_command_compose(probe_command *command, const sicp_options *options, const char *host,
                           GError **error)
{
    bool is_hex = probe_looks_spelled(command->words);

    command->catalog = sicp_options_get_catalog(options);
    command->dialect = find_dialect(command, options, host, is_hex ? NULL : error);
    if (is_hex) {
        if (!read_hex(command, error))
            return false;
        command->dialect = find_dialect(command, options, host, NULL);
        if (command->request.form)
            command->dialect &= probe_family(command->catalog, command->request.form);
        return true;
    }
    if (!command->dialect)
        return false;

    const sicp_dialect_table *dialect = sicp_catalog_first(command->catalog, command->dialect);
    const sicp_layout *form = active_group_layout(&command->group, dialect, error);
    if (form && !active_framing_can_address(form->framing, command->id))
        return active_fail(error, "%s has no monitor ID %d; its IDs run from %d to %d", dialect->name,
                           command->id, form->framing->first_id, form->framing->last_id);
    return form && read_words(command, form, form->is_old, NULL, error);
}

bool probe_command_lacks_form(const probe_command *command)
{
    const sicp_layout *form = command->form;

    return form && !command->group.is_given && is_to_one_display(command, form) &&
           active_framing_has_forms(form->framing);
}

bool probe_command_adapt(probe_command *command, const sicp_layout *form, const sicp_frame *report,
                         GError **error)
{
    bool is_old = form->is_old || probe_shows_old_values(report, command->content.command);

    return read_words(command, form, is_old, probe_is_report(report) ? report : NULL, error);
}

bool probe_command_get(const probe_command *command, probe_request *get)
{
    const sicp_layout *form = command->form;
    sicp_request_content content;

    if (!command->content.command || command->content.kind != SICP_KIND_SET)
        return false;

    /* A display of the new form may still number its values in the old way, which only this report shows. */
    bool may_be_old =
        probe_command_lacks_form(command) && !form->is_old && command->content.command->old >= 0;
    if ((!command->is_partial && !may_be_old) ||
        !sicp_compose_matching_get(&command->content, form->is_old, &content))
        return false;
    *get = probe_request_build(form, command->id, command->group.number, &content);
    return command->is_partial ||
           !sicp_hazard_of(command->catalog, sicp_catalog_all(command->catalog), get->bytes, get->length)
                .changes;
}

char *probe_command_title(const probe_command *command)
{
    const sicp_request_content *content = &command->content;
    char buffer[SICP_TEXT_SIZE];
    sicp_text name = sicp_text_start(buffer, sizeof buffer);

    if (!content->command)
        return g_strdup_printf("\"%s\"", command->words);
    sicp_text_add_in_sentence(&name, content->command->name);
    return g_strdup_printf("\"%s %s\"", content->kind == SICP_KIND_SET ? "Set" : "Get", buffer);
}
