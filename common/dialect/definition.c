#include "common/dialect/definition.h"

#include "common/dialect/citation.h"
#include "common/dialect/command_key_notation.h"
#include "common/dialect/command_notation.h"
#include "common/dialect/framing_notation.h"
#include "common/dialect/value_notation.h"

#include <string.h>

enum {
    USUAL_BAUD = 9600,
    LONGEST_NAME = 24,
};

static bool read_name(sicp_draft *draft, const char *value, void *target)
{
    g_autofree char *name = g_ascii_strdown(value, -1);

    *(const char **)target = sicp_draft_keep_text(draft, name);
    if (!g_ascii_islower(*name) || name[strspn(name, "abcdefghijklmnopqrstuvwxyz0123456789-_")] ||
        strlen(name) > LONGEST_NAME || strcmp(name, "auto") == 0)
        return sicp_draft_fault(
            draft,
            "\"%.60s\" cannot name a dialect; use up to %d letters, digits, - and _, starting "
            "with a letter, and not \"auto\"",
            value, LONGEST_NAME);
    return true;
}

static bool read_baud(sicp_draft *draft, const char *value, void *target)
{
    guint64 baud = 0;
    bool is_read = g_ascii_string_to_unsigned(value, 10, 300, 4000000, &baud, NULL);

    *(unsigned *)target = (unsigned)baud;
    return is_read ||
           sicp_draft_fault(draft, "\"%.60s\" is not a baud rate; write a number such as 9600", value);
}

static bool read_model_queries(sicp_draft *draft, const char *value, void *target)
{
    g_auto(GStrv) items = g_strsplit(value, ";", -1);
    g_autoptr(GArray) queries = g_array_new(FALSE, FALSE, sizeof(sicp_model_query));

    for (char **item = items; *item; item++) {
        sicp_command_key key;

        if (!sicp_setting_command_key(draft, g_strstrip(*item), &key))
            return false;
        if (sicp_key_size(key) > draft->framing->code_sizes[sicp_key_family(key)] + 1U)
            return sicp_draft_fault(draft, "a model query is a Get's code, and perhaps its label: A1 00");
        g_array_append_vals(queries, &(sicp_model_query){key}, 1);
    }
    *(const sicp_model_query **)target = sicp_draft_keep_list(draft, queries);
    return true;
}

#define MEMBER(name) offsetof(sicp_dialect_table, name)

static const sicp_setting settings[] = {
    {"name", read_name, MEMBER(name)},
    {"extends"},
    {"framing"},
    {"product", sicp_setting_text, MEMBER(product)},
    {"displays", sicp_setting_text, MEMBER(displays)},
    {"source", sicp_setting_text, MEMBER(source)},
    {"models"},
    {"model_query", read_model_queries, MEMBER(model_queries)},
    {"example_model", sicp_setting_text, MEMBER(example_model)},
    {"candidate", sicp_setting_flag, MEMBER(is_candidate)},
    {"removes"},
    {"baud", read_baud, MEMBER(baud)},
    {"ack", sicp_setting_status_form, MEMBER(ack)},
    {"unset", sicp_setting_byte, MEMBER(unset)},
    {"refusal", sicp_setting_status_form, MEMBER(refusal)},
    {"answered_when_off", sicp_setting_command_keys, MEMBER(answered_when_off)},
    {"need_no_answer", sicp_setting_command_keys, MEMBER(need_no_answer)},
    {"reported_unasked", sicp_setting_command_keys, MEMBER(reported_unasked)},
    {"slow", sicp_setting_timed_keys, MEMBER(slow)},
    {"busy_after", sicp_setting_timed_keys, MEMBER(busy_after)},
    {"offline_after", sicp_setting_timed_keys, MEMBER(offline_after)},
    {"retry_after", sicp_setting_timed_keys, MEMBER(retry_after)},
    {"answers_any_id", sicp_setting_flag, MEMBER(answers_any_id)},
    {"page_is_free", sicp_setting_flag, MEMBER(page_is_free)},
    {"get_may_be_padded", sicp_setting_flag, MEMBER(get_may_be_padded)},
    {NULL},
};

/* What says which displays these are is not inherited; how they behave is. */
static void inherit(sicp_dialect_table *table, const sicp_dialect_table *base)
{
    *table = (sicp_dialect_table){.baud = USUAL_BAUD, .ack = SICP_STATUS_WITH_ZERO, .unset = -1};
    if (!base)
        return;
    *table = *base;
    table->extends = base->name;
    table->name = table->product = table->displays = table->source = table->example_model = NULL;
    table->models = NULL;
    table->is_candidate = table->has_own_framing = false;
    memset(table->uses, 0, sizeof table->uses);
}

static bool find_framing(sicp_draft *draft, const sicp_key_section *group,
                         const sicp_framing *const *framings, unsigned count)
{
    const sicp_key *key = sicp_key_find(group, "framing");
    g_autoptr(GString) known = g_string_new(NULL);

    draft->line = key ? key->line : group->line;
    draft->framing = draft->table->framing;
    if (!key && draft->table->extends)
        return true;
    for (unsigned i = 0; i < count; i++) {
        if (key && g_ascii_strcasecmp(key->value, framings[i]->name) == 0) {
            if (draft->table->extends && draft->table->framing != framings[i])
                return sicp_draft_fault(draft,
                                        "a dialect has the framing of the one that it extends; remove this");
            draft->framing = draft->table->framing = framings[i];
            return true;
        }
        g_string_append_printf(known, "%s%s", i ? ", " : "", framings[i]->name);
    }
    return sicp_draft_fault(draft,
                            "say which dialect this extends (extends = signage), or choose its framing "
                            "from %s (framing = %s), or describe one under [framing]",
                            known->str, framings[0]->name);
}

/* The framing takes the dialect's name, and any display that speaks it starts with this dialect. */
static sicp_framing *define_framing(sicp_draft *draft, const sicp_key_section *group)
{
    const sicp_key *name = sicp_key_find(group, "name");
    const sicp_key *other = sicp_key_find(group, draft->table->extends ? "extends" : "framing");
    sicp_dialect_table *table = draft->table;

    draft->line = other ? other->line : name->line;
    if (other) {
        (void)sicp_draft_fault(draft, "the file has a [framing] of its own; remove that, or this line");
        return NULL;
    }

    sicp_framing *framing = read_name(draft, name->value, &table->name)
                                ? sicp_framing_read(draft, sicp_framing_group(draft->file), table->name)
                                : NULL;
    table->framing = framing;
    table->has_own_framing = table->is_candidate = true;
    return framing;
}

static bool read_lists(sicp_draft *draft, const sicp_key_section *group)
{
    for (unsigned i = 0; group && i < group->keys->len; i++) {
        const sicp_key *key = &g_array_index(group->keys, sicp_key, i);
        g_auto(GStrv) items = g_strsplit(key->value, ";", -1);
        g_auto(sicp_values) values = sicp_values_start(0);
        sicp_value_list *list = sicp_arena_take(draft->arena, sizeof *list);

        draft->line = key->line;
        for (char **item = items; *item; item++) {
            if (*g_strstrip(*item) && !sicp_values_read(draft, &values, *item))
                return false;
        }
        *list = (sicp_value_list){draft->table->lists, sicp_draft_keep_text(draft, key->key),
                                  sicp_draft_keep_list(draft, values.choices),
                                  sicp_draft_keep_list(draft, values.ranges)};
        draft->table->lists = list;
    }
    return true;
}

/* The keys that the file's own commands have, or that it removes. Each holds sicp_command_keys. */
typedef struct {
    GArray *sets;
    GArray *gets;
} taken_keys;

static bool has_key(const GArray *keys, sicp_command_key key)
{
    for (unsigned i = 0; i < keys->len; i++) {
        if (g_array_index(keys, sicp_command_key, i) == key)
            return true;
    }
    return false;
}

static bool take_key(sicp_draft *draft, taken_keys *taken, sicp_command_key key, bool is_set)
{
    bool are_apart = draft->framing->tells_set_from_get;

    if (!key)
        return true;
    if (has_key(is_set ? taken->sets : taken->gets, key)) {
        char buffer[4 * SICP_MAX_KEY];
        sicp_text text = sicp_text_start(buffer, sizeof buffer);

        sicp_command_key_add_text(&text, draft->framing, key);
        return sicp_draft_fault(draft, "code %s is used twice in this file; give each Set and Get its own",
                                buffer);
    }
    if (is_set || !are_apart)
        g_array_append_val(taken->sets, key);
    if (!is_set || !are_apart)
        g_array_append_val(taken->gets, key);
    return true;
}

static bool read_own_commands(sicp_draft *draft, GArray *commands, taken_keys *taken)
{
    static const char *const others[] = {"dialect", "lists", "fields", NULL};

    for (unsigned i = 0; i < draft->file->groups->len; i++) {
        const sicp_key_section *group = &g_array_index(draft->file->groups, sicp_key_section, i);
        g_autofree char *name = g_ascii_strdown(group->name, -1);
        unsigned first = commands->len;

        if (!g_strv_contains(others, name) && group != sicp_framing_group(draft->file) &&
            group != sicp_sources_group(draft->file) && !sicp_command_read(draft, group, commands))
            return false;
        for (; first < commands->len; first++) {
            const sicp_command *command = &g_array_index(commands, sicp_command, first);

            if (!take_key(draft, taken, command->set, true) || !take_key(draft, taken, command->get, false))
                return false;
        }
    }
    return true;
}

/* Of an inherited command, the half whose code is not taken stays. */
static void add_inherited(sicp_dialect_table *table, const sicp_dialect_table *base, const taken_keys *taken,
                          GArray *commands)
{
    table->inherited_count = 0;
    for (const sicp_command *each = base ? base->commands : NULL; each && each->name; each++) {
        sicp_command command = *each;

        if (has_key(taken->sets, command.set))
            command.set = command.alert = 0;
        if (has_key(taken->gets, command.get))
            command.get = 0;
        if (command.ack == base->ack)
            command.ack = table->ack;
        if (command.set || command.get)
            g_array_insert_val(commands, table->inherited_count++, command);
    }
}

/* The entry for the key, which is added if it is new. Longer keys come first. */
static sicp_key_uses *uses_of(sicp_draft *draft, sicp_command_key key)
{
    sicp_key_uses **link = &draft->table->uses[sicp_key_byte(key, 0)];

    while (*link && (*link)->key != key && sicp_key_size((*link)->key) >= sicp_key_size(key))
        link = &(*link)->next;
    if (!*link || (*link)->key != key) {
        sicp_key_uses *uses = sicp_arena_take(draft->arena, sizeof *uses);

        *uses = (sicp_key_uses){*link, key};
        *link = uses;
    }
    return *link;
}

static bool read_commands(sicp_draft *draft, const sicp_key_section *group, const sicp_dialect_table *base)
{
    g_autoptr(GArray) commands = g_array_new(FALSE, FALSE, sizeof(sicp_command));
    g_autoptr(GArray) sets = g_array_new(FALSE, FALSE, sizeof(sicp_command_key));
    g_autoptr(GArray) gets = g_array_new(FALSE, FALSE, sizeof(sicp_command_key));
    const sicp_key *removes = sicp_key_find(group, "removes");
    const sicp_key_note *removed = NULL;
    taken_keys taken = {sets, gets};
    sicp_dialect_table *table = draft->table;

    if (!read_own_commands(draft, commands, &taken))
        return false;
    draft->line = removes ? removes->line : group->line;
    if (removes && !sicp_setting_command_keys(draft, removes->value, &removed))
        return false;
    for (; removed && removed->key; removed++) {
        g_array_append_vals(sets, &removed->key, 1);
        g_array_append_vals(gets, &removed->key, 1);
    }
    add_inherited(table, base, &taken, commands);
    table->commands = sicp_draft_keep_list(draft, commands);
    if (!table->commands)
        return sicp_draft_fault(draft,
                                "the dialect has no commands; add a group such as [Volume] with its codes");
    for (const sicp_command *command = table->commands; command->name; command++) {
        if (command->set)
            uses_of(draft, command->set)->set = command;
        if (command->get)
            uses_of(draft, command->get)->get = command;
        if (command->answer)
            uses_of(draft, command->answer)->answers = command;
    }
    return true;
}

/* Unless the file says otherwise, the model queries are the Gets whose report fills the field "model". */
static void find_model_queries(sicp_draft *draft)
{
    g_autoptr(GArray) queries = g_array_new(FALSE, FALSE, sizeof(sicp_model_query));

    for (const sicp_command *command = draft->table->commands; command->name; command++) {
        const sicp_param *report = command->get ? sicp_command_report(command) : NULL;
        const sicp_choice *label = report && command->query ? command->query->choices : NULL;

        if (report && report->field == SICP_FIELD_MODEL)
            g_array_append_vals(queries, &(sicp_model_query){command->get}, 1);
        for (; label && label->name; label++) {
            if (label->field == SICP_FIELD_MODEL)
                g_array_append_vals(
                    queries,
                    &(sicp_model_query){sicp_key_extend(command->get, &(uint8_t){(uint8_t)label->value}, 1)},
                    1);
        }
    }
    draft->table->model_queries = sicp_draft_keep_list(draft, queries);
}

static bool read_models(sicp_draft *draft, const sicp_key *key)
{
    g_autoptr(GError) error = NULL;

    if (!key || !*key->value)
        return true;
    draft->line = key->line;
    if (!draft->table->model_queries)
        return sicp_draft_fault(draft,
                                "no Get reports the model name; add one with \"data.model = text 1..36\"");

    /* The limit stops an expression that backtracks: it then matches nothing. */
    g_autofree char *at_word = g_strdup_printf("(*LIMIT_MATCH=10000)(?<![A-Za-z0-9])(?:%s)", key->value);
    draft->table->models = g_regex_new(at_word, G_REGEX_RAW, 0, &error);
    if (!draft->table->models) {
        const char *cause = g_strrstr(error->message, ": ");

        return sicp_draft_fault(draft,
                                "\"%.60s\" is not a regular expression (%s); write one such as LW-\\d\\d",
                                key->value, cause ? cause + 2 : error->message);
    }
    if (!g_regex_match(draft->table->models, "", 0, NULL))
        return true;
    g_clear_pointer(&draft->table->models, g_regex_unref);
    return sicp_draft_fault(draft, "\"%.60s\" would match every model; write a pattern such as LW-\\d\\d",
                            key->value);
}

/* A title for a field that does not exist is most likely misspelt. */
static bool check_titles(sicp_draft *draft, const sicp_key_section *group)
{
    for (unsigned i = 0; group && i < group->keys->len; i++) {
        const sicp_key *key = &g_array_index(group->keys, sicp_key, i);

        draft->line = key->line;
        if (sicp_draft_find_field(draft, key->key) < 0)
            return sicp_draft_fault(draft, "no parameter has the field \"%.60s\"; check its name", key->key);
    }
    return true;
}

bool sicp_definition_read(sicp_draft *draft, const sicp_dialect_table *base,
                          const sicp_framing *const *framings, unsigned framing_count,
                          sicp_framing **own_framing)
{
    const sicp_key_section *group = sicp_key_file_group(draft->file, "dialect");
    sicp_dialect_table *table = draft->table;

    inherit(table, base);
    if (sicp_framing_group(draft->file) ? !(*own_framing = define_framing(draft, group))
                                        : !find_framing(draft, group, framings, framing_count))
        return false;
    if (!sicp_settings_read(draft, group, settings, table) ||
        !read_lists(draft, sicp_key_file_group(draft->file, "lists")) || !read_commands(draft, group, base) ||
        !check_titles(draft, sicp_key_file_group(draft->file, "fields")) || !sicp_sources_read(draft, base))
        return false;
    if (!table->refusal || (sicp_key_find(group, "ack") && !sicp_key_find(group, "refusal")))
        table->refusal = table->ack;
    if (!table->product)
        table->product = table->name;
    if (!table->displays)
        table->displays = table->name;
    if (!sicp_key_find(group, "model_query"))
        find_model_queries(draft);
    table->text = sicp_draft_keep_text(draft, draft->file->text);
    return read_models(draft, sicp_key_find(group, "models"));
}
