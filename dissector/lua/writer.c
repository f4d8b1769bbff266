/* The catalog becomes the module "catalog". Its keys are those of the C structures. A member that is false or
 * does not apply is left out, a field goes by its name, and a set is a table whose keys are its members. */
#include "dissector/lua/writer.h"

#include "common/explain/wording.h"
#include "common/framing/framings.h"
#include "common/net/net.h"
#include "dissector/lua/parts.h"

typedef struct {
    const sicp_catalog *catalog;
    GString *shared;     /* a line for each table, which may refer to earlier ones */
    GHashTable *numbers; /* of each table, by its text */
} writer;

/* Nothing from a dialect's file reaches the output but through this. */
static void add_quoted(GString *table, const char *text)
{
    g_string_append_c(table, '"');
    for (; *text; text++) {
        if (g_ascii_isprint(*text) && *text != '"' && *text != '\\')
            g_string_append_c(table, *text);
        else
            g_string_append_printf(table, "\\%03u", (unsigned char)*text);
    }
    g_string_append_c(table, '"');
}

/* Each put_ function adds a member, or with a NULL key the next element. */
static void put_key(GString *table, const char *key)
{
    if (key)
        g_string_append_printf(table, "%s = ", key);
}

static void put_index(GString *table, unsigned index)
{
    g_string_append_printf(table, "[%u] = ", index);
}

static void put_text(GString *table, const char *key, const char *text)
{
    if (text) {
        put_key(table, key);
        add_quoted(table, text);
        g_string_append(table, ", ");
    }
}

static void put_number(GString *table, const char *key, int number)
{
    put_key(table, key);
    g_string_append_printf(table, "%d, ", number);
}

/* Leaves out a number that is negative. */
static void put_byte(GString *table, const char *key, int number)
{
    if (number >= 0)
        put_number(table, key, number);
}

static void put_flag(GString *table, const char *key, bool is_set)
{
    if (is_set)
        g_string_append_printf(table, "%s = true, ", key);
}

/* Leaves out table 0. */
static void put_table(GString *table, const char *key, unsigned number)
{
    if (number) {
        put_key(table, key);
        g_string_append_printf(table, "t[%u], ", number);
    }
}

static GString *new_table(void)
{
    return g_string_new(NULL);
}

/* Takes the table, and returns its number. Equal tables are one, since most commands are inherited. */
static unsigned share(writer *w, GString *table)
{
    char *text = g_string_free(g_string_truncate(table, MAX(table->len, 2) - 2), FALSE);
    unsigned number = GPOINTER_TO_UINT(g_hash_table_lookup(w->numbers, text));

    if (!number) {
        number = g_hash_table_size(w->numbers) + 1;
        g_string_append_printf(w->shared, "t[%u] = {%s}\n", number, text);
    }
    g_hash_table_replace(w->numbers, text, GUINT_TO_POINTER(number));
    return number;
}

static const char *field_name(const writer *w, unsigned field)
{
    return sicp_catalog_field_at(w->catalog, field)->name;
}

static const char *side_name(sicp_side side)
{
    return side == SICP_IN_REQUESTS ? "request" : side == SICP_IN_REPLIES ? "reply" : NULL;
}

/* Parameters */

static unsigned write_choice(writer *w, const sicp_choice *choice)
{
    GString *table = new_table();

    put_text(table, "name", choice->name);
    put_text(table, "field", choice->field ? field_name(w, choice->field) : NULL);
    put_text(table, "side", side_name(choice->side));
    put_text(table, "mark", choice->mark);
    return share(w, table);
}

/* By value, a list of those that have it. */
static unsigned write_choices(writer *w, const sicp_choice *choices)
{
    GString *table = new_table();

    for (const sicp_choice *first = choices; first->name; first++) {
        if (sicp_choice_find(choices, first->value, SICP_IN_BOTH) != first)
            continue;
        put_index(table, first->value);
        g_string_append_c(table, '{');
        for (const sicp_choice *each = first; each->name; each++) {
            if (each->value == first->value)
                put_table(table, NULL, write_choice(w, each));
        }
        g_string_append(g_string_truncate(table, table->len - 2), "}, ");
    }
    return share(w, table);
}

static unsigned write_ranges(writer *w, const sicp_range *range)
{
    GString *list = new_table();

    for (; range->step; range++) {
        GString *table = new_table();

        put_number(table, "first", range->first);
        put_number(table, "last", range->last);
        put_number(table, "shown", range->shown);
        put_number(table, "step", range->step);
        put_text(table, "prefix", range->prefix);
        put_text(table, "unit", range->unit);
        put_text(table, "side", side_name(range->side));
        put_table(list, NULL, share(w, table));
    }
    return share(w, list);
}

static unsigned write_set(writer *w, const sicp_byte_set *set)
{
    GString *table = new_table();

    for (unsigned byte = 0; byte <= UINT8_MAX; byte++) {
        if (sicp_byte_set_has(set, byte))
            g_string_append_printf(table, "[%u] = true, ", byte);
    }
    return share(w, table);
}

static unsigned write_condition(writer *w, const sicp_condition *condition)
{
    GString *table = new_table();

    put_text(table, "field",
             condition->subject == SICP_SUBJECT_FIELD ? field_name(w, condition->index) : NULL);
    put_byte(table, "byte", condition->subject == SICP_SUBJECT_BYTE ? condition->index : -1);
    put_flag(table, "is_size", condition->subject == SICP_SUBJECT_SIZE);
    put_table(table, "values", write_set(w, &condition->values));
    return share(w, table);
}

static unsigned write_conditions(writer *w, const sicp_condition *condition)
{
    GString *list = new_table();

    for (; condition->subject; condition++)
        put_table(list, NULL, write_condition(w, condition));
    return share(w, list);
}

static unsigned write_days(writer *w, const char *const *days)
{
    GString *list = new_table();

    for (unsigned day = 0; day < 7; day++)
        put_text(list, NULL, days[day]);
    return share(w, list);
}

static unsigned write_param(writer *w, const sicp_param *param)
{
    static const char *const types[] = {
        [SICP_PARAM_BYTE] = "byte",
        [SICP_PARAM_WORD] = "word",
        [SICP_PARAM_TEXT] = "text",
        [SICP_PARAM_CLOCK] = "clock",
        [SICP_PARAM_DATE] = "date",
        [SICP_PARAM_DAYS] = "days",
        [SICP_PARAM_IPV4] = "ipv4",
        [SICP_PARAM_IPV4_DIGITS] = "ipv4_digits",
        [SICP_PARAM_MAC] = "mac",
        [SICP_PARAM_RESERVED] = "reserved",
        [SICP_PARAM_UNCHECKED] = "unchecked",
    };
    GString *table = new_table();

    put_text(table, "type", types[param->type]);
    put_text(table, "field", field_name(w, param->field));
    put_text(table, "word", param->word);
    put_text(table, "alphabet", param->alphabet);
    put_number(table, "min_size", param->min_size);
    put_number(table, "max_size", param->max_size);
    if (param->mask) {
        put_number(table, "mask", param->mask);
        put_number(table, "shift", g_bit_nth_lsf(param->mask, -1));
    }
    if (param->grid[0])
        g_string_append_printf(table, "grid = {%u, %u}, ", param->grid[0], param->grid[1]);
    put_flag(table, "shares_byte", param->shares_byte);
    put_flag(table, "is_optional", param->is_optional);
    put_flag(table, "is_alternative", param->is_alternative);
    put_flag(table, "is_low_first", param->is_low_first);
    put_flag(table, "may_be_unset", param->may_be_unset);
    put_flag(table, "is_secret", param->is_secret);
    put_table(table, "choices", param->choices ? write_choices(w, param->choices) : 0);
    put_table(table, "ranges", param->ranges ? write_ranges(w, param->ranges) : 0);
    put_table(table, "conditions", param->conditions ? write_conditions(w, param->conditions) : 0);
    put_table(table, "days", param->days ? write_days(w, param->days) : 0);
    return share(w, table);
}

static unsigned write_params(writer *w, const sicp_param *param)
{
    if (!param)
        return 0;

    GString *list = new_table();
    for (; param->type; param++)
        put_table(list, NULL, write_param(w, param));
    return share(w, list);
}

/* Commands and dialects */

static unsigned write_rules(writer *w, const sicp_rule *rule)
{
    GString *list = new_table();

    for (; rule->text; rule++) {
        GString *table = new_table();
        GString *ordered = new_table();

        for (unsigned i = 0; i < rule->ordered_count; i++)
            put_text(ordered, NULL, field_name(w, rule->ordered[i]));
        put_table(table, rule->is_wall ? "wall" : "ordered", share(w, ordered));
        if (!rule->ordered_count || rule->is_wall)
            put_table(table, "conditions", write_conditions(w, (const sicp_condition[]){rule->premise, {0}}));
        if (!rule->ordered_count)
            put_table(table, "demand", write_condition(w, &rule->demand));
        put_table(list, NULL, share(w, table));
    }
    return share(w, list);
}

static unsigned write_command(writer *w, const sicp_command *command)
{
    if (!command)
        return 0;

    const sicp_choice *only_label = sicp_command_label(command, -1);
    GString *table = new_table();
    put_text(table, "name", command->name);
    put_byte(table, "old", command->old);
    put_flag(table, "has_alert", command->alert);
    put_flag(table, "acks_with_own_code", command->ack & SICP_STATUS_WITH_OWN_CODE);
    put_flag(table, "changes_id", command->changes_id);
    put_flag(table, "report_omits_query", command->report_omits_query);
    put_flag(table, "has_labels",
             command->report_omits_query && command->query->choices && command->query->choices->field);
    put_table(table, "only_label", only_label ? write_choice(w, only_label) : 0);
    put_table(table, "params", write_params(w, command->params));
    put_table(table, "query", write_params(w, command->query));
    put_table(table, "report", write_params(w, command->report));
    put_table(table, "rules", command->rules ? write_rules(w, command->rules) : 0);
    return share(w, table);
}

static unsigned write_uses(writer *w, const sicp_dialect_table *dialect)
{
    GString *by_code = new_table();

    for (unsigned code = 0; code < G_N_ELEMENTS(dialect->uses); code++) {
        const sicp_key_uses *uses =
            sicp_dialect_uses(dialect, sicp_key_of_code((uint8_t)code), SICP_DIRECTION_REQUEST);

        if (uses->set || uses->get) {
            GString *table = new_table();

            put_table(table, "set", write_command(w, uses->set));
            put_table(table, "get", write_command(w, uses->get));
            put_index(by_code, code);
            put_table(by_code, NULL, share(w, table));
        }
    }
    return share(w, by_code);
}

/* Wireshark's Lua has the same PCRE2 as GLib. */
static void put_models(writer *w, GString *table, const sicp_dialect_table *dialect)
{
    GString *list = new_table();

    for (const sicp_model_query *query = dialect->model_queries; query && query->key; query++) {
        GString *each = new_table();

        put_number(each, "code", sicp_key_byte(query->key, 0));
        put_byte(each, "item", sicp_key_byte(query->key, 1));
        put_table(list, NULL, share(w, each));
    }
    put_text(table, "models", g_regex_get_pattern(dialect->models));
    put_table(table, "model_queries", share(w, list));
}

static unsigned write_dialects(writer *w, sicp_dialect_set dialects)
{
    GString *list = new_table();

    while (dialects) {
        unsigned index = sicp_dialects_take(&dialects);
        const sicp_dialect_table *dialect = w->catalog->dialects[index];
        GString *table = new_table();

        put_text(table, "name", dialect->name);
        put_flag(table, "is_candidate", dialect->is_candidate);
        put_flag(table, "page_is_free", dialect->page_is_free);
        put_flag(table, "answers_any_id", dialect->answers_any_id);
        put_flag(table, "get_may_be_padded", dialect->get_may_be_padded);
        put_flag(table, "acks_with_zero", w->catalog->acking_with_zero & SICP_DIALECT_BIT(index));
        put_flag(table, "acks_with_own_code", w->catalog->acking_with_own_code & SICP_DIALECT_BIT(index));
        put_flag(table, "refuses_with_own_code", dialect->refusal & SICP_STATUS_WITH_OWN_CODE);
        if (dialect->models)
            put_models(w, table, dialect);
        put_table(table, "uses", write_uses(w, dialect));
        put_table(list, NULL, share(w, table));
    }
    return share(w, list);
}

/* Framings */

static unsigned write_types(writer *w, const sicp_layout *like)
{
    GString *by_byte = new_table();

    for (const sicp_layout *each = like->framing->layouts; each->framing; each++) {
        bool is_status = each->kind == SICP_FORM_ACK || each->kind == SICP_FORM_ERROR;

        if (each->direction != like->direction)
            continue;

        GString *table = new_table();
        put_text(table, "name", sicp_form_kind_name(each->kind));
        put_text(table, "kind", is_status ? "status" : sicp_form_kind_name(each->kind));
        put_flag(table, "is_ack", each->kind == SICP_FORM_ACK);
        put_index(by_byte, each->head[each->code.at - 1]);
        put_table(by_byte, NULL, share(w, table));
    }
    return share(w, by_byte);
}

static unsigned write_layout(writer *w, const sicp_layout *layout)
{
    GString *table = new_table();
    GString *fixed = new_table();
    GString *fields = new_table();

    for (const sicp_byte_check *check = layout->checks; check < layout->checks + layout->check_count;
         check++) {
        if (check->at && sicp_layout_slot_at(layout, check->at)->field != SICP_FIELD_TYPE) {
            put_index(fixed, check->at);
            put_number(fixed, NULL, check->value);
        }
    }
    for (unsigned at = 0; at < layout->head_size; at++) {
        put_index(fields, at);
        put_text(fields, NULL, field_name(w, sicp_layout_slot_at(layout, at)->field));
    }
    put_text(table, "direction", sicp_direction_name(layout->direction));
    put_byte(table, "header", layout->has_header ? layout->head[0] : -1);
    put_number(table, "id_at", layout->id.at);
    put_number(table, "length_at", layout->length.at);
    put_number(table, "uncounted", layout->uncounted);
    put_number(table, "code_at", layout->code.at);
    put_number(table, "min_size", layout->min_size);
    put_byte(table, "group_at", layout->group.size ? layout->group.at : -1);
    put_number(table, "convincing", layout->convincing);
    put_flag(table, "is_old", layout->is_old);
    put_table(table, "fixed", share(w, fixed));
    put_table(table, "fields", share(w, fields));
    put_table(table, "types", layout->kind ? write_types(w, layout) : 0);
    return share(w, table);
}

static unsigned write_size_set(writer *w, const sicp_byte_set *sizes)
{
    return sicp_byte_set_is_empty(sizes) ? 0 : write_set(w, sizes);
}

static unsigned write_sizes(writer *w, const sicp_framing *framing)
{
    GString *by_code = new_table();

    for (unsigned code = 0; code <= UINT8_MAX; code++) {
        const sicp_code_sizes *sizes =
            sicp_catalog_sizes(w->catalog, framing, sicp_key_of_code((uint8_t)code));

        if (sizes) {
            GString *table = new_table();

            put_table(table, "request", write_size_set(w, &sizes->request));
            put_table(table, "report", write_size_set(w, &sizes->reply));
            put_flag(table, "acks_with_own_code", sizes->acks_with_own_code);
            put_index(by_code, code);
            put_table(by_code, NULL, share(w, table));
        }
    }
    return share(w, by_code);
}

static unsigned write_framing(writer *w, const sicp_framing *framing)
{
    GString *table = new_table();
    GString *forms = new_table();
    GString *statuses = new_table();

    for (const sicp_layout *request = NULL; (request = sicp_framing_next_style(framing, request));) {
        GString *form = new_table();

        put_table(form, "request", write_layout(w, request));
        put_table(form, "reply", write_layout(w, sicp_layout_opposite(request)));
        put_table(forms, NULL, share(w, form));
    }
    put_number(statuses, "accepted", framing->statuses.accepted);
    put_number(statuses, "unknown_command", framing->statuses.unknown_command);
    put_number(statuses, "bad_value", framing->statuses.bad_value);
    put_number(statuses, "bad_trailer", framing->statuses.bad_trailer);
    put_text(table, "maker", framing->maker);
    put_byte(table, "delimiter", framing->layouts->has_delimiter ? framing->layouts->tail[0] : -1);
    put_byte(table, "status_code", framing->status_code);
    put_table(table, "status", write_params(w, framing->status));
    put_table(table, "statuses", share(w, statuses));
    put_table(table, "forms", share(w, forms));
    if (framing->has_philips_finder)
        put_table(table, "sizes", write_sizes(w, framing));
    put_table(table, "dialects", write_dialects(w, w->catalog->of_framing[framing->index]));
    return share(w, table);
}

/* A list, which is also a table by name. */
static unsigned write_framings(writer *w)
{
    GString *table = new_table();

    for (unsigned i = 0; i < MIN(w->catalog->framing_count, 3); i++) {
        const sicp_framing *framing = w->catalog->framings[i];
        unsigned number = write_framing(w, framing);

        put_table(table, NULL, number);
        put_table(table, framing->name, number);
    }
    return share(w, table);
}

static unsigned write_fields(writer *w)
{
    static const char *const types[] = {
        [SICP_TYPE_NUMBER] = "number", [SICP_TYPE_CODE] = "code", [SICP_TYPE_CHOICE] = "choice",
        [SICP_TYPE_TEXT] = "text",     [SICP_TYPE_IPV4] = "ipv4", [SICP_TYPE_MAC] = "mac",
        [SICP_TYPE_BYTES] = "bytes",
    };
    GString *by_name = new_table();

    for (unsigned i = 0; i < w->catalog->fields->len; i++) {
        const sicp_field_info *info = sicp_catalog_field_at(w->catalog, i);
        GString *table = new_table();

        put_text(table, "title", info->title);
        put_text(table, "type", types[info->type]);
        add_quoted(g_string_append_c(by_name, '['), info->name);
        put_table(g_string_append(by_name, "] = "), NULL, share(w, table));
    }
    return share(w, by_name);
}

static void add_catalog(GString *file, const sicp_catalog *catalog)
{
    g_autoptr(GHashTable) numbers = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    writer w = {catalog, file, numbers};
    GString *table = new_table();

    g_string_append(file, "\nfunction modules.catalog()\nlocal t = {}\n");
    put_number(table, "port", SICP_TCP_PORT);
    put_number(table, "wait", SICP_PROTOCOL_WAIT / (SICP_MILLISECOND / 1000));
    put_number(table, "max_data", catalog->framings[0]->max_data);
    put_number(table, "max_frame", SICP_SHORT_FRAME);
    put_number(table, "max_readings", SICP_MAX_READINGS);
    put_table(table, "fields", write_fields(&w));
    put_table(table, "dialects", write_dialects(&w, sicp_catalog_all(catalog)));
    put_table(table, "framings", write_framings(&w));

    unsigned whole = share(&w, table);
    g_string_append_printf(file, "return t[%u]\nend\n", whole);
}

char *sicp_lua_write(const sicp_catalog *catalog)
{
    const sicp_lua_part *part = sicp_lua_parts;
    GString *file = g_string_new(part->text);

    g_string_append(file, "\nset_plugin_info({version = \"" SICP_VERSION "\"})\n");
    while (part[1].name) {
        part++;
        g_string_append_printf(file, "\nfunction modules.%s()\n%send\n", part->name, part->text);
    }
    add_catalog(file, catalog);
    g_string_append_printf(file, "\nrequire(\"%s\")\n", part->name);
    return g_string_free(file, FALSE);
}
