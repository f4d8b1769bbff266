/* The catalog becomes the module "catalog". Its keys are those of the C structures. A member that is false or
 * does not apply is left out, a field goes by its name, and a set is a table whose keys are its members. */
#include "dissector/lua/writer.h"

#include "common/explain/wording.h"
#include "common/framing/framings.h"
#include "dissector/column.h"
#include "dissector/lua/parts.h"

typedef struct {
    const sicp_catalog *catalog;
    GString *shared;     /* a line for each table, which may refer to earlier ones */
    GHashTable *numbers; /* of each table, by its text */
} writer;

/* Nothing from a dialect's file reaches the output but through this. */
static void add_quoted(GString *table, const void *text, size_t length)
{
    g_string_append_c(table, '"');
    for (const uint8_t *byte = text; length--; byte++) {
        if (g_ascii_isprint(*byte) && *byte != '"' && *byte != '\\')
            g_string_append_c(table, (char)*byte);
        else
            g_string_append_printf(table, "\\%03u", *byte);
    }
    g_string_append_c(table, '"');
}

/* As forms.lua has it: a digit for the family, and then the bytes. */
static void add_command_key(GString *table, sicp_command_key key)
{
    uint8_t bytes[1 + SICP_MAX_KEY] = {(uint8_t)('0' + sicp_key_family(key))};

    for (unsigned at = 0; at < sicp_key_size(key); at++)
        bytes[1 + at] = (uint8_t)sicp_key_byte(key, at);
    add_quoted(table, bytes, 1 + sicp_key_size(key));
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

static void put_key_index(GString *table, sicp_command_key index)
{
    add_command_key(g_string_append_c(table, '['), index);
    g_string_append(table, "] = ");
}

static void put_bytes(GString *table, const char *key, const void *bytes, size_t length)
{
    put_key(table, key);
    add_quoted(table, bytes, length);
    g_string_append(table, ", ");
}

static void put_text(GString *table, const char *key, const char *text)
{
    if (text)
        put_bytes(table, key, text, strlen(text));
}

static void put_command_key(GString *table, const char *key, sicp_command_key value)
{
    if (value) {
        put_key(table, key);
        add_command_key(table, value);
        g_string_append(table, ", ");
    }
}

/* In microseconds. */
static void put_time(GString *table, const char *key, sicp_time time)
{
    put_key(table, key);
    g_string_append_printf(table, "%" G_GINT64_FORMAT ", ", (gint64)(time / (SICP_MILLISECOND / 1000)));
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
    put_text(table, "unit", param->unit);
    put_byte(table, "base", param->base ? param->base : -1);
    put_byte(table, "divisor", param->divisor ? param->divisor : -1);
    put_flag(table, "is_signed", param->is_signed);
    put_flag(table, "is_open", param->is_open);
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
    size_t hex_count = sicp_params_hex_count(param);
    put_byte(list, "hex_count", hex_count == SIZE_MAX ? -1 : (int)hex_count);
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
    put_command_key(table, "get", command->get);
    put_command_key(table, "answer", command->answer);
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
    GString *by_key = new_table();

    for (unsigned first = 0; first < G_N_ELEMENTS(dialect->uses); first++) {
        for (const sicp_key_uses *uses = dialect->uses[first]; uses; uses = uses->next) {
            GString *table = new_table();

            put_command_key(table, "key", uses->key);
            put_table(table, "set", write_command(w, uses->set));
            put_table(table, "get", write_command(w, uses->get));
            put_table(table, "answers", write_command(w, uses->answers));
            put_key_index(by_key, uses->key);
            put_table(by_key, NULL, share(w, table));
        }
    }
    return share(w, by_key);
}

/* By key, the time. */
static unsigned write_notes(writer *w, const sicp_key_note *note)
{
    GString *by_key = new_table();

    for (; note && note->key; note++) {
        put_key_index(by_key, note->key);
        put_time(by_key, NULL, note->time);
    }
    return share(w, by_key);
}

/* The set of the first bytes for which one of the catalog's indexes has the dialect. */
static unsigned write_codes(writer *w, const sicp_dialect_set by_code[256], sicp_dialect_set dialect)
{
    sicp_byte_set codes = {{0}};

    for (unsigned code = 0; code <= UINT8_MAX; code++) {
        if (by_code[code] & dialect)
            sicp_byte_set_add(&codes, code);
    }
    return write_set(w, &codes);
}

/* Wireshark's Lua has the same PCRE2 as GLib. */
static void put_models(writer *w, GString *table, const sicp_dialect_table *dialect)
{
    GString *list = new_table();

    for (const sicp_model_query *query = dialect->model_queries; query && query->key; query++)
        put_command_key(list, NULL, query->key);
    put_text(table, "models", g_regex_get_pattern(dialect->models));
    put_table(table, "model_queries", share(w, list));
}

static unsigned write_dialect(writer *w, unsigned index)
{
    const sicp_catalog *catalog = w->catalog;
    const sicp_dialect_table *dialect = catalog->dialects[index];
    const sicp_command *grouping = dialect->commands;
    sicp_dialect_set bit = SICP_DIALECT_BIT(index);
    GString *table = new_table();

    while (grouping->name && !grouping->group)
        grouping++;
    put_text(table, "name", dialect->name);
    put_number(table, "framing", dialect->framing->index);
    put_flag(table, "is_candidate", catalog->candidates & bit);
    put_flag(table, "page_is_free", dialect->page_is_free);
    put_flag(table, "answers_any_id", dialect->answers_any_id);
    put_flag(table, "get_may_be_padded", dialect->get_may_be_padded);
    put_flag(table, "acks_with_zero", catalog->acking_with_zero & bit);
    put_flag(table, "acks_with_own_code", catalog->acking_with_own_code & bit);
    put_flag(table, "refuses_with_own_code", catalog->refusing_with_own_code & bit);
    if (dialect->models)
        put_models(w, table, dialect);
    put_table(table, "group", grouping->name ? write_param(w, grouping->group) : 0);
    put_table(table, "slow", write_notes(w, dialect->slow));
    put_table(table, "need_no_answer", write_notes(w, dialect->need_no_answer));
    put_table(table, "with_set", write_codes(w, catalog->with_set, bit));
    put_table(table, "with_get", write_codes(w, catalog->with_get, bit));
    put_table(table, "uses", write_uses(w, dialect));
    return share(w, table);
}

/* Framings */

static const char *spelling_name(sicp_spelling spelling)
{
    static const char *const names[] = {
        [SICP_SPELT_BINARY] = "binary",
        [SICP_SPELT_LOW_FIRST] = "low_first",
        [SICP_SPELT_HEX] = "hex",
        [SICP_SPELT_DECIMAL] = "decimal",
        [SICP_SPELT_TEXT] = "text",
        [SICP_SPELT_LETTERS] = "text",
        [SICP_SPELT_HEX_WORDS] = "hex_words",
    };

    return names[spelling];
}

static unsigned write_slot(writer *w, const sicp_slot *slot)
{
    if (!slot->size)
        return 0;

    GString *table = new_table();
    put_text(table, "field", field_name(w, slot->field));
    put_number(table, "at", slot->at);
    put_number(table, "size", slot->size);
    put_text(table, "spelling", spelling_name(slot->spelling));
    put_number(table, "bias", slot->bias);
    return share(w, table);
}

static unsigned write_slots(writer *w, const sicp_slot *slots, unsigned from, unsigned to)
{
    GString *list = new_table();

    for (unsigned i = from; i < to; i++)
        put_table(list, NULL, write_slot(w, &slots[i]));
    return share(w, list);
}

/* By offset in the head. */
static unsigned write_checks(writer *w, const sicp_layout *layout)
{
    static const char *const demands[] = {
        [SICP_DEMAND_LITERAL] = "literal", [SICP_DEMAND_FIXED] = "fixed",
        [SICP_DEMAND_HEX] = "hex",         [SICP_DEMAND_DECIMAL] = "decimal",
        [SICP_DEMAND_LETTER] = "letter",   [SICP_DEMAND_PRINTABLE] = "printable",
    };
    GString *by_offset = new_table();

    for (unsigned i = 0; i < layout->check_count; i++) {
        const sicp_byte_check *check = &layout->checks[i];
        GString *table = new_table();

        put_text(table, "field", field_name(w, sicp_layout_slot_at(layout, check->at)->field));
        put_text(table, "demand", demands[check->demand]);
        put_byte(table, "value", check->demand <= SICP_DEMAND_FIXED ? check->value : -1);
        put_index(by_offset, check->at);
        put_table(by_offset, NULL, share(w, table));
    }
    return share(w, by_offset);
}

static unsigned write_layout(writer *w, const sicp_layout *layout)
{
    const sicp_framing *framing = layout->framing;
    GString *table = new_table();

    /* Lua puts the framing itself here. Until then it keeps equal forms of two framings apart. */
    put_number(table, "framing", framing->index);
    put_text(table, "direction", sicp_direction_name(layout->direction));
    put_text(table, "kind", sicp_form_kind_name(layout->kind));
    put_bytes(table, "family", &(char){(char)('0' + layout->family)}, 1);
    put_number(table, "head_size", layout->head_size);
    put_bytes(table, "tail", layout->tail, layout->tail_size);
    put_number(table, "min_size", layout->min_size);
    put_number(table, "max_size", layout->max_size);
    put_number(table, "uncounted", layout->uncounted);
    put_number(table, "evidence", layout->evidence);
    put_number(table, "convincing", layout->convincing);
    put_text(table, "data_spelling", spelling_name(layout->data_spelling));
    put_flag(table, "has_hex_data", sicp_spelling_is_hex(layout->data_spelling));
    put_flag(table, "names_command", sicp_layout_names_command(layout));
    put_flag(table, "has_header", layout->has_header);
    put_flag(table, "has_twin", layout->has_twin);
    put_flag(table, "is_weak", layout->is_weak);
    put_flag(table, "is_old", layout->is_old);
    if (layout->algorithm) {
        put_text(table, "algorithm", layout->algorithm->name);
        put_number(table, "checksum_from", layout->checksum_from);
        put_number(table, "checksum_to", layout->checksum_to);
        put_table(table, "checksum", write_slot(w, &layout->checksum));
    }
    put_table(table, "id", write_slot(w, &layout->id));
    put_table(table, "group", write_slot(w, &layout->group));
    put_table(table, "code", write_slot(w, &layout->code));
    put_table(table, "length", write_slot(w, &layout->length));
    put_table(table, "status", write_slot(w, &layout->status));
    put_table(table, "checks", write_checks(w, layout));
    put_table(table, "head_slots", write_slots(w, layout->slots, 0, layout->head_slot_count));
    put_table(table, "tail_slots",
              write_slots(w, layout->slots, layout->head_slot_count, layout->slot_count));
    return share(w, table);
}

static unsigned write_size_set(writer *w, const sicp_byte_set *sizes)
{
    return sicp_byte_set_is_empty(sizes) ? 0 : write_set(w, sizes);
}

static unsigned write_sizes(writer *w, const sicp_framing *framing)
{
    GString *by_code = new_table();

    for (unsigned first = 0; first <= UINT8_MAX; first++) {
        for (const sicp_code_sizes *sizes = w->catalog->sizes[framing->index][first]; sizes;
             sizes = sizes->next) {
            GString *table = new_table();

            put_table(table, "request", write_size_set(w, &sizes->request));
            put_table(table, "reply", write_size_set(w, &sizes->reply));
            put_flag(table, "acks_with_own_code", sizes->acks_with_own_code);
            put_key_index(by_code, sizes->code);
            put_table(by_code, NULL, share(w, table));
        }
    }
    return share(w, by_code);
}

static unsigned write_statuses(writer *w, const sicp_statuses *statuses)
{
    GString *table = new_table();

    put_number(table, "accepted", statuses->accepted);
    put_number(table, "unknown_command", statuses->unknown_command);
    put_number(table, "bad_value", statuses->bad_value);
    put_number(table, "bad_trailer", statuses->bad_trailer);
    return share(w, table);
}

static unsigned write_framing(writer *w, const sicp_framing *framing)
{
    GString *table = new_table();
    GString *layouts = new_table();
    GString *ranked = new_table();
    GString *ports = new_table();

    for (unsigned i = 0; framing->ranked[i]; i++) {
        put_table(layouts, NULL, write_layout(w, &framing->layouts[i]));
        put_table(ranked, NULL, write_layout(w, framing->ranked[i]));
    }
    for (const uint16_t *port = framing->ports; *port; port++)
        g_string_append_printf(ports, "[%u] = true, ", *port);
    put_number(table, "index", framing->index);
    put_text(table, "maker", framing->maker);
    put_text(table, "protocol", sicp_column_protocol(framing));
    put_text(table, "error_name", framing->error_name);
    put_text(table, "foreign", framing->foreign);
    put_text(table, "encryption", framing->encryption);
    put_bytes(table, "get_data", framing->get_data, framing->get_data_size);
    put_flag(table, "has_philips_finder", framing->has_philips_finder);
    put_flag(table, "has_text_codes",
             framing->code_spelling != SICP_SPELT_BINARY && framing->code_spelling != SICP_SPELT_HEX);
    put_flag(table, "sends_small_hex", framing->sends_small_hex);
    put_flag(table, "answers_broadcasts", framing->answers_broadcasts);
    put_byte(table, "first_id", framing->first_id);
    put_byte(table, "broadcast_id", framing->broadcast_id);
    put_byte(table, "wildcard_id", framing->wildcard_id);
    put_byte(table, "low_broadcast_byte", framing->low_broadcast_byte);
    put_byte(table, "status_code", framing->status_code);
    put_time(table, "reply_time", framing->reply_time);
    put_time(table, "open_time", framing->open_time);
    put_time(table, "frame_silence", framing->frame_silence);
    put_table(table, "group_ids", write_set(w, &framing->group_ids));
    put_table(table, "quiet_ids", write_set(w, &framing->quiet_ids));
    put_table(table, "status", write_params(w, framing->status));
    put_table(table, "statuses", write_statuses(w, &framing->statuses));
    put_table(table, "sizes", write_sizes(w, framing));
    put_table(table, "ports", share(w, ports));
    put_table(table, "layouts", share(w, layouts));
    put_table(table, "ranked", share(w, ranked));
    return share(w, table);
}

/* The catalog */

/* A user's come first, since one may be a copy of a framing that is built in. */
static unsigned write_framings(writer *w)
{
    GString *list = new_table();

    for (sicp_framings rest = w->catalog->all_framings; rest;)
        put_table(list, NULL, write_framing(w, sicp_framings_take_likeliest(w->catalog, &rest, 0)));
    return share(w, list);
}

static unsigned write_dialects(writer *w)
{
    GString *list = new_table();

    for (unsigned i = 0; i < w->catalog->count; i++)
        put_table(list, NULL, write_dialect(w, i));
    return share(w, list);
}

static unsigned write_ports(writer *w)
{
    g_autoptr(GArray) ports = sicp_catalog_ports(w->catalog);
    GString *list = new_table();

    for (unsigned i = 0; i < ports->len; i++)
        put_number(list, NULL, g_array_index(ports, uint16_t, i));
    return share(w, list);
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
        add_quoted(g_string_append_c(by_name, '['), info->name, strlen(info->name));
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
    put_number(table, "max_text", SICP_TEXT_SIZE - 1);
    put_number(table, "max_version", sizeof(sicp_wording){0}.versions[0].text - 1);
    put_number(table, "max_key", SICP_MAX_KEY);
    put_number(table, "max_frame", SICP_MAX_FRAME);
    put_number(table, "max_readings", SICP_MAX_READINGS);
    put_table(table, "fields", write_fields(&w));
    put_table(table, "dialects", write_dialects(&w));
    put_table(table, "ports", write_ports(&w));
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
