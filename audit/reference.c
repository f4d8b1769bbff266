#include "audit/reference.h"

#include "audit/csv.h"
#include "audit/terminal.h"
#include "common/dialect/command_key_notation.h"
#include "common/explain/parameter.h"

enum {
    VALUES_SIZE = 128 * 1024, /* more than any parameter's */
    LONGEST_CELL = 300,       /* longer values are split over rows */
    LONGEST_REPEATED = 120,   /* longer values are named by where they first stood */
    NAME_WIDTH = 22,
    LEAST_CODE_WIDTH = 3,
};

typedef struct {
    audit_output *out;
    audit_list_style style;
    audit_terminal terminal;
    const sicp_catalog *catalog;
    char *values;                /* room for one parameter's */
    GHashTable *long_values;     /* of this dialect, each with the parameter that first had it */
    const sicp_framing *framing; /* of this dialect */
    int code_width;              /* of its longest code */
    const sicp_command *head;    /* the command whose name and codes the next row starts with, or NULL */
} listing;

/* A command has up to three lists of parameters. */
typedef struct {
    const sicp_param *params;
    const char *label;    /* for a row */
    const char *sentence; /* for CSV */
} part;

static void put_markdown(audit_output *out, const char *text)
{
    for (; *text; text++) {
        if (strchr("\\|`*_~[<&$", *text))
            audit_put_char(out, '\\');
        audit_put_char(out, *text);
    }
}

/* `cells` ends with NULL. */
static void put_markdown_cells(audit_output *out, const char *const *cells)
{
    for (; *cells; cells++) {
        audit_put(out, "| ");
        put_markdown(out, *cells);
        audit_put(out, **cells ? " " : "");
    }
}

static void put_markdown_row(audit_output *out, const char *const *cells)
{
    put_markdown_cells(out, cells);
    audit_put(out, "|\n");
}

static void put_markdown_heading(audit_output *out, const char *const *cells)
{
    put_markdown_row(out, cells);
    for (; *cells; cells++)
        audit_put(out, "|---");
    audit_put(out, "|\n");
}

static char *code_text(const listing *list, const char *prefix, sicp_command_key key)
{
    char buffer[SICP_MAX_NAME];
    sicp_text text = sicp_text_start(buffer, sizeof buffer);
    bool is_hex =
        list->framing->code_spelling == SICP_SPELT_BINARY || list->framing->code_spelling == SICP_SPELT_HEX;

    sicp_text_add(&text, key && is_hex ? prefix : "");
    sicp_command_key_add_text(&text, list->framing, key);
    return g_strdup(buffer);
}

static const char *values_of(const listing *list, const sicp_param *param)
{
    sicp_text text = sicp_text_start(list->values, VALUES_SIZE);

    sicp_param_add_allowed(&text, param, SICP_IN_BOTH);
    return list->values;
}

/* " (optional)", or nothing. */
static char *place_of(const listing *list, const sicp_param *param)
{
    char buffer[SICP_TEXT_SIZE];
    sicp_text place = sicp_text_start(buffer, sizeof buffer);

    sicp_param_add_place(&place, list->catalog, param);
    return place.length ? g_strdup_printf(" (%s)", buffer) : g_strdup("");
}

static void put_csv_command(const listing *list, const char *dialect, const sicp_command *command,
                            const part *parts)
{
    g_autofree char *set = code_text(list, "0x", command->set);
    g_autofree char *get = code_text(list, "0x", command->get);
    g_autoptr(GString) data = g_string_new(NULL);

    for (const part *each = parts; each->label; each++) {
        for (const sicp_param *param = each->params; param && param->type; param++) {
            g_autofree char *place = place_of(list, param);

            if (param == each->params)
                g_string_append_printf(data, "%s%s", data->len ? ". " : "", each->sentence);
            g_string_append_printf(data, "%s%s%s: %s", param == each->params ? "" : "; ",
                                   sicp_catalog_field_at(list->catalog, param->field)->title, place,
                                   values_of(list, param));
        }
        for (const sicp_rule *rule = command->rules; each == parts && rule && rule->text; rule++)
            g_string_append_printf(data, "%sRule: %s", data->len ? ". " : "", rule->text);
    }
    audit_csv_put_row(list->out, (const char *[]){dialect, command->name, set, get, data->str, NULL});
}

static void put_row(listing *list, const char *label, const char *field, const char *place,
                    const char *values)
{
    const sicp_command *head = g_steal_pointer(&list->head);
    const char *name = head ? head->name : "";
    g_autofree char *set = code_text(list, "", head ? head->set : 0);
    g_autofree char *get = code_text(list, "", head ? head->get : 0);

    if (list->style == AUDIT_LIST_MARKDOWN) {
        put_markdown_cells(list->out, (const char *[]){name, set, get, NULL});
        audit_printf(list->out, *field ? "| %s`%s`%s " : "| %s%s%s", label, field, place);
        put_markdown_row(list->out, (const char *[]){values, NULL});
        return;
    }

    g_autofree char *data = g_strconcat(label, field, place, *field ? ": " : "", values, NULL);
    unsigned column = 2 + NAME_WIDTH + 2 * (2 + (unsigned)list->code_width) + 2;
    if (strlen(name) > NAME_WIDTH)
        audit_printf(list->out, "  %s\n", name);
    audit_printf(list->out, *data ? "  %-*s  %-*s  %-*s  " : "  %-*s  %-*s  %-*s", NAME_WIDTH,
                 strlen(name) > NAME_WIDTH ? "" : name, list->code_width, set, *data ? list->code_width : 0,
                 get);
    audit_put_wrapped(list->out, &list->terminal, column, column + 2, data);
}

static void put_param(listing *list, const sicp_command *command, const char *label, const sicp_param *param)
{
    const sicp_field_info *info = sicp_catalog_field_at(list->catalog, param->field);
    const char *field = list->style == AUDIT_LIST_MARKDOWN ? info->name : info->title;
    g_autofree char *place = place_of(list, param);
    const char *values = values_of(list, param);
    const char *earlier = g_hash_table_lookup(list->long_values, values);

    if (earlier)
        values = earlier;
    else if (strlen(values) > LONGEST_REPEATED)
        g_hash_table_insert(list->long_values, g_strdup(values),
                            g_strdup_printf("as %s%s in %s", field, place, command->name));
    while (list->style == AUDIT_LIST_MARKDOWN && strlen(values) > LONGEST_CELL) {
        const char *comma = g_strrstr_len(values, LONGEST_CELL, ", ");
        g_autofree char *some = g_strndup(values, comma ? (size_t)(comma + 1 - values) : LONGEST_CELL);

        put_row(list, label, field, *field ? place : "", some);
        values += strlen(some) + (comma != NULL);
        label = field = "";
    }
    put_row(list, label, field, *field ? place : "", values);
}

/* The label that a Get asks for decides which field its report fills. */
static void put_label_fields(listing *list, const sicp_command *command)
{
    g_autoptr(GString) fields = g_string_new(NULL);

    for (const sicp_choice *label = command->query->choices; label && label->field; label++)
        g_string_append_printf(fields, "%s%s", fields->len ? ", " : "",
                               sicp_catalog_field_at(list->catalog, label->field)->name);
    if (fields->len)
        put_row(list, "Reported as ", "", "", fields->str);
}

static void put_command(listing *list, const char *dialect, const sicp_command *command)
{
    const part parts[] = {
        {command->params, command->report ? "Set: " : "", command->report ? "The Set takes " : ""},
        {command->query, "Get: ", "The Get takes "},
        {command->report, "Report: ", "The report holds "},
        {0},
    };

    if (list->style == AUDIT_LIST_CSV) {
        put_csv_command(list, dialect, command, parts);
        return;
    }
    list->head = command;
    for (const part *each = parts; each->label; each++) {
        for (const sicp_param *param = each->params; param && param->type; param++)
            put_param(list, command, each->label, param);
        for (const sicp_rule *rule = command->rules; each == parts && rule && rule->text; rule++)
            put_row(list, list->style == AUDIT_LIST_TEXT ? "Rule: " : "Rule ", "", "", rule->text);
    }
    if (list->style == AUDIT_LIST_MARKDOWN && command->query && command->report_omits_query)
        put_label_fields(list, command);
    if (list->head)
        put_row(list, "", "", "", "");
}

/* The dialect that it extends, if that is listed too and no file has replaced it since. */
static const sicp_dialect_table *listed_base(const sicp_catalog *catalog, const sicp_dialect_table *table,
                                             sicp_dialect_set dialects)
{
    int index = table->extends ? sicp_catalog_find(catalog, table->extends) : -1;
    const sicp_dialect_table *base = index < 0 ? NULL : catalog->dialects[index];

    return base && dialects & SICP_DIALECT_BIT(index) && base != table && (table->file || !base->file) ? base
                                                                                                       : NULL;
}

static void append_inheritance(GString *text, const sicp_dialect_table *table, const sicp_dialect_table *base)
{
    const char *before = " except";

    g_string_append_printf(text, " It has the commands of %s", base->name);
    for (size_t first = 0; first < G_N_ELEMENTS(base->uses); first++) {
        for (const sicp_key_uses *uses = base->uses[first]; uses; uses = uses->next) {
            char buffer[SICP_MAX_NAME];
            sicp_text key = sicp_text_start(buffer, sizeof buffer);

            if ((uses->set || uses->get) &&
                sicp_dialect_uses(table, uses->key, SICP_DIRECTION_REQUEST)->key != uses->key) {
                sicp_command_key_add_text(&key, base->framing, uses->key);
                g_string_append_printf(text, "%s %s", before, buffer);
                before = ",";
            }
        }
    }
    g_string_append(text, table->commands[table->inherited_count].name
                              ? ", and these, which replace any with their codes."
                              : ".");
}

static void put_introduction(const listing *list, const sicp_dialect_table *table,
                             const sicp_dialect_table *base)
{
    g_autoptr(GString) text = g_string_new(NULL);

    g_string_printf(text, "%s: %s.", list->style == AUDIT_LIST_TEXT ? table->name : "Displays",
                    table->displays);
    if (table->source)
        g_string_append_printf(text, " Source: %s.", table->source);
    if (table->file)
        g_string_append_printf(text, " File: %s.", table->file);
    if (base)
        append_inheritance(text, table, base);
    if (list->style == AUDIT_LIST_TEXT) {
        audit_put_wrapped(list->out, &list->terminal, 0, 2, text->str);
        return;
    }
    audit_put(list->out, "## ");
    put_markdown(list->out, table->name);
    audit_put(list->out, "\n\n");
    put_markdown(list->out, text->str);
    audit_put_char(list->out, '\n');
}

static void put_dialect(listing *list, const sicp_dialect_table *table, const sicp_dialect_table *base)
{
    const sicp_command *command = table->commands + (base ? table->inherited_count : 0);

    list->framing = table->framing;
    list->code_width = LEAST_CODE_WIDTH;
    for (const sicp_command *each = command; each->name; each++) {
        g_autofree char *code =
            code_text(list, "", sicp_key_size(each->set) > sicp_key_size(each->get) ? each->set : each->get);

        list->code_width = MAX(list->code_width, (int)strlen(code));
    }
    if (list->style != AUDIT_LIST_CSV)
        put_introduction(list, table, base);
    if (command->name && list->style == AUDIT_LIST_MARKDOWN) {
        audit_put_char(list->out, '\n');
        put_markdown_heading(list->out,
                             (const char *[]){"Command", "Set", "Get", "Parameter", "Values", NULL});
    } else if (command->name && list->style == AUDIT_LIST_TEXT) {
        audit_printf(list->out, "  %-*s  %-*s  %-*s  Data\n", NAME_WIDTH, "Command", list->code_width, "Set",
                     list->code_width, "Get");
    }
    g_hash_table_remove_all(list->long_values);
    for (; command->name; command++)
        put_command(list, table->name, command);
}

void audit_list_commands(audit_output *out, audit_list_style style, const sicp_catalog *catalog,
                         sicp_dialect_set dialects)
{
    g_autofree char *values = g_malloc(VALUES_SIZE);
    g_autoptr(GHashTable) long_values = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    listing list = {out, style, audit_page_of(out->file), catalog, values, long_values};

    if (style == AUDIT_LIST_CSV)
        audit_put(out, "dialect,command,set,get,data\r\n");
    for (sicp_dialect_set rest = dialects; rest;) {
        const sicp_dialect_table *table = catalog->dialects[sicp_dialects_take(&rest)];

        /* A spreadsheet is filtered by dialect, so there each has all its rows. */
        put_dialect(&list, table, style == AUDIT_LIST_CSV ? NULL : listed_base(catalog, table, dialects));
        audit_put(out, rest && style != AUDIT_LIST_CSV ? "\n" : "");
    }
}

void audit_list_findings(audit_output *out, audit_list_style style)
{
    enum {
        RULE_COLUMN = 30
    };
    audit_terminal terminal = audit_terminal_of(out->file);
    const sicp_finding_info *info;

    if (style == AUDIT_LIST_CSV)
        audit_put(out, "finding,severity,title,rule\r\n");
    else if (style == AUDIT_LIST_MARKDOWN)
        put_markdown_heading(out, (const char *[]){"Finding", "Severity", "Meaning", "The rule", NULL});
    for (sicp_finding_kind kind = 0; (info = sicp_finding_info_at(kind)); kind++) {
        const char *severity = sicp_severity_name(info->severity);

        if (style == AUDIT_LIST_CSV) {
            audit_csv_put_row(out, (const char *[]){info->name, severity, info->title, info->rule, NULL});
        } else if (style == AUDIT_LIST_MARKDOWN) {
            audit_printf(out, "| `%s` ", info->name);
            put_markdown_row(out, (const char *[]){severity, info->title, info->rule, NULL});
        } else {
            g_autofree char *meaning = g_strdup_printf("%s. %s", info->title, info->rule);

            audit_printf(out, "%-19s  %-7s  ", info->name, severity);
            audit_put_wrapped(out, &terminal, RULE_COLUMN, RULE_COLUMN, meaning);
        }
    }
}

void audit_print_dialect(audit_output *out, const sicp_dialect_table *dialect)
{
    enum {
        BYTE_ORDER_MARK = 0xFEFF
    };

    for (const char *at = dialect->text; *at; at = g_utf8_next_char(at)) {
        gunichar character = g_utf8_get_char(at);

        if (character == '\r')
            audit_put(out, at[1] == '\n' ? "" : "\n");
        else if (character == '\n' || character == '\t' || g_unichar_isprint(character))
            audit_put_bytes(out, (const uint8_t *)at, (size_t)(g_utf8_next_char(at) - at));
        else if (character != BYTE_ORDER_MARK)
            audit_printf(out, character < 0x80 ? "\\x%02X" : "\\u%04X", character);
    }
}
