#include "audit/details.h"

#include "audit/tally.h"
#include "common/dialect/command_key_notation.h"
#include "common/framing/framings.h"

#include <string.h>

enum {
    MOST_ALIKE = 2, /* examples with the same blame, cause and command */
    /* With the same blame and cause. A further one needs both a new display and a new command. */
    FIRST_EXAMPLES = 4,
    MAX_LABEL = 3
};

static void free_command(gpointer data)
{
    audit_command *command = data;

    g_free(command->name);
    g_free(command->code);
    g_free(command);
}

audit_details *audit_details_new(void)
{
    audit_details *details = g_new0(audit_details, 1);

    details->commands_by_key = g_hash_table_new(NULL, NULL);
    details->commands_by_name = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, free_command);
    return details;
}

void audit_details_free(audit_details *details)
{
    for (unsigned kind = 0; kind < SICP_FINDING_COUNT; kind++) {
        for (unsigned i = 0; i < details->example_counts[kind]; i++) {
            g_free(details->examples[kind][i].frame);
            g_free(details->examples[kind][i].earlier);
            g_free(details->examples[kind][i].message);
            g_free(details->examples[kind][i].controller);
        }
    }
    g_hash_table_unref(details->commands_by_key);
    g_hash_table_unref(details->commands_by_name);
    g_free(details);
}

/* A hash of all that decides a command's name, so that each request need not be put into words. A Get may
 * have one more byte that says what it asks for, such as the model or the firmware. */
static gpointer key_of(const sicp_catalog *catalog, sicp_command_key request, unsigned kind,
                       sicp_dialect_set readings)
{
    const sicp_dialect_table *dialect = sicp_catalog_first(catalog, readings);
    unsigned size = MAX(sicp_key_size(sicp_dialect_uses(dialect, request, SICP_DIRECTION_REQUEST)->key),
                        dialect->framing->code_sizes[sicp_key_family(request)]);
    int item = sicp_key_byte(request, size);
    bool has_label = kind == SICP_KIND_GET && item >= 0 && item <= MAX_LABEL;
    uint64_t mixed =
        (sicp_key_prefix(request, size + has_label) >> 3 ^ kind) * UINT64_C(0x9E3779B97F4A7C15) + readings;

    /* If two commands did share a hash, they would only be counted under one name. */
    return GSIZE_TO_POINTER((gsize)(mixed ^ mixed >> 32));
}

static audit_command *command_answered_by(const audit_details *details, const sicp_frame *reply)
{
    if (!reply->request || reply->request_code < 0)
        return NULL;
    return g_hash_table_lookup(
        details->commands_by_key,
        key_of(reply->catalog, reply->message.request_key, reply->request_kind, reply->request_shown_in));
}

static audit_command *command_of(audit_details *details, const sicp_frame *request)
{
    gpointer key = key_of(request->catalog, request->message.key, request->kind, request->shown_in);
    audit_command *command = g_hash_table_lookup(details->commands_by_key, key);
    char name[SICP_TEXT_SIZE];

    if (command)
        return command;

    char code[SICP_MAX_NAME];
    sicp_text code_text = sicp_text_start(code, sizeof code);
    sicp_command_key_add_text(&code_text, sicp_frame_framing(request), sicp_frame_code(request));

    g_autofree char *name_and_code =
        g_strdup_printf("%s %s", sicp_frame_command(request, name, sizeof name), code);
    command = g_hash_table_lookup(details->commands_by_name, name_and_code);
    if (!command) {
        command = g_new(audit_command, 1);
        *command = (audit_command){.name = g_strdup(name), .code = g_strdup(code)};
        g_hash_table_insert(details->commands_by_name, g_steal_pointer(&name_and_code), command);
    }
    g_hash_table_insert(details->commands_by_key, key, command);
    return command;
}

void audit_details_frame(audit_details *details, const sicp_frame *frame)
{
    audit_command *answered = command_answered_by(details, frame);

    audit_timeline_add_frame(&details->timeline, frame);
    if (frame->direction == SICP_DIRECTION_REQUEST && frame->code >= 0)
        command_of(details, frame)->sent++;
    if (answered)
        answered->answered++;
}

static sicp_command_key code_of(const sicp_finding *finding)
{
    return finding->frame ? sicp_frame_code(finding->frame) : 0;
}

/* The report lists every display that has the finding, so a wall needs no example from each. */
static bool is_worth_keeping(const audit_details *details, const sicp_finding *finding)
{
    unsigned count = details->example_counts[finding->kind];
    unsigned same_story = 0;
    unsigned same_command = 0;
    bool has_display = false;

    for (unsigned i = 0; i < count; i++) {
        const audit_example *kept = &details->examples[finding->kind][i];

        if (kept->finding.blame != finding->blame || kept->cause != finding->evidence->cause)
            continue;
        same_story++;
        same_command += code_of(&kept->finding) == code_of(finding);
        has_display |= kept->finding.display == finding->display;
    }
    return count < AUDIT_MAX_EXAMPLES && same_command < MOST_ALIKE &&
           (same_story < FIRST_EXAMPLES || (!has_display && !same_command));
}

static void keep_example(audit_details *details, const sicp_finding *finding)
{
    audit_example *example = &details->examples[finding->kind][details->example_counts[finding->kind]++];
    char message[SICP_TEXT_SIZE];

    example->frame = finding->frame ? sicp_frame_copy(finding->frame) : NULL;
    example->earlier = finding->evidence->other ? sicp_frame_copy(finding->evidence->other) : NULL;
    example->message = g_strdup(sicp_finding_message(finding, message, sizeof message));
    example->cause = finding->evidence->cause;
    example->controller = audit_controller_of(finding->link);
    example->finding = *finding;
    example->finding.frame = example->frame;
    example->finding.link = NULL;
    example->finding.evidence = NULL;
}

void audit_details_finding(audit_details *details, const sicp_finding *finding)
{
    audit_command *refused =
        finding->kind == SICP_FINDING_REFUSED ? command_answered_by(details, finding->frame) : NULL;

    audit_timeline_add_finding(&details->timeline, finding);
    if (refused)
        refused->refused++;
    if (is_worth_keeping(details, finding))
        keep_example(details, finding);
}

static gint compare_commands(gconstpointer a, gconstpointer b)
{
    const audit_command *one = a;
    const audit_command *other = b;

    if (one->sent != other->sent)
        return one->sent > other->sent ? -1 : 1;

    int order = strcmp(one->name, other->name);
    return order ? order : strcmp(one->code, other->code);
}

GList *audit_details_list_commands(const audit_details *details)
{
    return g_list_sort(g_hash_table_get_values(details->commands_by_name), compare_commands);
}
