#include "common/dialect/param_notation.h"

#include "common/dialect/rule_notation.h"
#include "common/dialect/value_notation.h"

#include <string.h>

#define TYPE(name) (1U << SICP_TYPE_##name)

enum {
    MOST_PARAMS = 32,
    MOST_CONDITIONS = 4,
    MOST_DIGITS = 9,
    DAYS_IN_WEEK = 7,
};

/* One parameter while its line is read. */
typedef struct {
    sicp_draft *draft;
    const GArray *earlier;
    sicp_param param;
    sicp_values values;
    GArray *conditions;
    bool has_type;
} line;

/* `rest` is what follows the keyword. */
typedef bool item_reader(line *read, const char *rest);

static bool read_sizes(line *read, const char *rest)
{
    int64_t first;
    int64_t last;

    if (!sicp_take_span(&rest, true, &first, &last) || *rest || first < 0 || last < MAX(first, 1) ||
        last > read->draft->framing->max_data)
        return sicp_draft_fault(read->draft, "a size is a number or a range, up to %d: text 1..%d",
                                read->draft->framing->max_data, read->draft->framing->max_data);
    read->param.min_size = (uint8_t)first;
    read->param.max_size = (uint8_t)last;
    return true;
}

static bool read_sizes_if_given(line *read, const char *rest)
{
    return !*rest || read_sizes(read, rest);
}

static bool read_width(line *read, const char *rest, unsigned most, const char *example)
{
    return read_sizes(read, rest) &&
           ((read->param.min_size && read->param.max_size <= most) ||
            sicp_draft_fault(read->draft, "the size must be from 1 to %u: %s", most, example));
}

static bool read_number(line *read, const char *rest)
{
    return read_width(read, rest, sizeof(uint32_t), "number 3");
}

static bool read_digits(line *read, const char *rest)
{
    read->param.base = 10;
    return read_width(read, rest, MOST_DIGITS, "digits 3");
}

static bool read_hex_digits(line *read, const char *rest)
{
    read->param.base = 16;
    return read_width(read, rest, 2 * sizeof(uint32_t), "hex digits 2");
}

static bool read_divisor(line *read, const char *rest)
{
    guint64 divisor = 0;
    bool is_read = g_ascii_string_to_unsigned(rest, 10, 2, UINT8_MAX, &divisor, NULL);

    read->param.divisor = (uint8_t)divisor;
    return is_read || sicp_draft_fault(read->draft, "\"divide\" needs a number from 2 to 255: divide 10");
}

static bool read_unit(line *read, const char *rest)
{
    return (read->param.unit = sicp_draft_keep_name(read->draft, rest, "the unit"));
}

static bool read_days(line *read, const char *rest)
{
    g_auto(GStrv) words =
        sicp_split_words(*rest ? rest : "Monday Tuesday Wednesday Thursday Friday Saturday Sunday");
    const char **days = sicp_arena_take(read->draft->arena, DAYS_IN_WEEK * sizeof *days);

    if (g_strv_length(words) != DAYS_IN_WEEK)
        return sicp_draft_fault(read->draft, "\"days\" needs seven names, that of the lowest bit first");
    for (unsigned day = 0; day < DAYS_IN_WEEK; day++) {
        if (!(days[day] = sicp_draft_keep_name(read->draft, words[day], "a day's name")))
            return false;
    }
    read->param.days = days;
    return true;
}

static bool read_bits(line *read, const char *rest)
{
    int64_t first;
    int64_t last;

    if (!sicp_take_span(&rest, true, &first, &last) || *rest || MIN(first, last) < 0 || MAX(first, last) > 7)
        return sicp_draft_fault(read->draft, "bits are numbered from 7 to 0: bits 7..4, or bit 0");
    read->param.mask = (uint8_t)((2U << MAX(first, last)) - (1U << MIN(first, last)));
    return true;
}

static bool read_grid(line *read, const char *rest)
{
    for (size_t i = 0; i < G_N_ELEMENTS(read->param.grid) && *rest; i++) {
        int64_t columns;

        if (!sicp_take_span(&rest, true, &columns, &(int64_t){0}) || columns < 1 || columns > UINT8_MAX)
            break;
        read->param.grid[i] = (uint8_t)columns;
    }
    return (read->param.grid[0] && !*rest) ||
           sicp_draft_fault(read->draft, "\"grid\" needs the most columns that a wall can have: grid 15");
}

static bool read_alphabet(line *read, const char *rest)
{
    size_t length = strlen(rest);

    if (length < 3 || rest[0] != '"' || rest[length - 1] != '"')
        return sicp_draft_fault(read->draft, "\"from\" needs the characters in quotes: from \"0123456789\"");

    char *alphabet = sicp_draft_keep_text(read->draft, rest + 1);
    alphabet[length - 2] = '\0';
    read->param.alphabet = alphabet;
    return true;
}

static bool read_when(line *read, const char *rest)
{
    sicp_condition condition;

    if (read->conditions->len == MOST_CONDITIONS)
        return sicp_draft_fault(read->draft, "a parameter has at most %d conditions; join some",
                                MOST_CONDITIONS);
    if (!sicp_condition_read(read->draft, rest, read->earlier, &condition))
        return false;
    g_array_append_val(read->conditions, condition);
    return true;
}

static bool read_word_to_say(line *read, const char *rest)
{
    read->param.word = strcmp(rest, "nothing") == 0 ? "" : sicp_draft_keep_name(read->draft, rest, "\"say\"");
    return read->param.word;
}

#define FLAG(member) .flag = offsetof(sicp_param, member)

/* Of two keywords that start alike, the longer comes first. */
static const struct keyword {
    const char *words;
    sicp_param_type type; /* SICP_PARAM_END for a keyword that only qualifies */
    uint8_t size;
    item_reader *read; /* NULL if nothing follows it */
    size_t flag;       /* the offset of a bool to set, or 0 */
} keywords[] = {
    {"word low first", SICP_PARAM_WORD, 2, FLAG(is_low_first)},
    {"word", SICP_PARAM_WORD, 2},
    {"number", SICP_PARAM_WORD, 1, read_number},
    {"digits", SICP_PARAM_WORD, 1, read_digits},
    {"hex digits", SICP_PARAM_WORD, 1, read_hex_digits},
    {"text", SICP_PARAM_TEXT, 1, read_sizes},
    {"clock or none", SICP_PARAM_CLOCK, 2, FLAG(may_be_unset)},
    {"clock", SICP_PARAM_CLOCK, 2},
    {"date", SICP_PARAM_DATE, 4},
    {"days", SICP_PARAM_DAYS, 1, read_days},
    {"ipv4 digits", SICP_PARAM_IPV4_DIGITS, 12},
    {"ipv4", SICP_PARAM_IPV4, 4},
    {"mac", SICP_PARAM_MAC, 6},
    {"reserved", SICP_PARAM_RESERVED, 1},
    {"unchecked", SICP_PARAM_UNCHECKED, 1, read_sizes_if_given},
    {"repeat", SICP_PARAM_BYTE, 1, read_sizes},
    {"signed", FLAG(is_signed)},
    {"others", FLAG(is_open)},
    {"divide", .read = read_divisor},
    {"unit", .read = read_unit},
    {"optional", FLAG(is_optional)},
    {"otherwise", FLAG(is_alternative)},
    {"secret", FLAG(is_secret)},
    {"plain", FLAG(is_plain)},
    {"own", FLAG(is_own)},
    {"drifts", FLAG(drifts)},
    {"untracked", FLAG(is_untracked)},
    {"bits", .read = read_bits},
    {"bit", .read = read_bits},
    {"grid", .read = read_grid},
    {"from", .read = read_alphabet},
    {"when", .read = read_when},
    {"say", .read = read_word_to_say},
};

static bool read_item(line *read, const char *item)
{
    for (const struct keyword *each = keywords; each < keywords + G_N_ELEMENTS(keywords); each++) {
        size_t length = strlen(each->words);

        if (g_ascii_strncasecmp(item, each->words, length) != 0 ||
            (item[length] && (item[length] != ' ' || !each->read)))
            continue;
        if (each->type && read->has_type)
            return sicp_draft_fault(read->draft, "a parameter has one type; give \"%s\" a line of its own",
                                    each->words);
        if (each->type) {
            read->has_type = true;
            read->param.type = (uint8_t)each->type;
            read->param.min_size = read->param.max_size = each->size;
        }
        if (each->flag)
            *(bool *)((char *)&read->param + each->flag) = true;
        return !each->read || each->read(read, item + length + strspn(item + length, " "));
    }
    return sicp_values_read(read->draft, &read->values, item);
}

static bool check_values(sicp_draft *draft, const sicp_param *param)
{
    unsigned most = param->mask ? (unsigned)param->mask >> __builtin_ctz(param->mask) : UINT8_MAX;
    unsigned largest = 0;

    for (const sicp_choice *choice = param->choices; choice && choice->name; choice++) {
        largest = MAX(largest, choice->value);
        if (!choice->field != !param->choices->field)
            return sicp_draft_fault(draft,
                                    "only some labels name a field; give each one: 00 Model name > model");
    }
    for (const sicp_range *range = param->ranges; range && range->step; range++)
        largest = MAX(largest, range->last);
    if ((param->is_signed || param->divisor || param->unit) &&
        (param->type != SICP_PARAM_WORD || (param->divisor && (param->choices || param->ranges))))
        return sicp_draft_fault(draft,
                                "\"signed\", \"divide\" and \"unit\" need \"number\" or \"digits\", and "
                                "\"divide\" takes no values; write number 2; signed; divide 2; unit C");
    if (param->type == SICP_PARAM_BYTE && !param->choices && !param->ranges && !param->is_open)
        return sicp_draft_fault(draft, "the parameter has no values; list them (00 Off; 01 On), give a range "
                                       "(0..100), or write \"unchecked\"");
    if (param->type == SICP_PARAM_BYTE && largest > most)
        return sicp_draft_fault(draft, "%u (hex %02X) does not fit in %s", largest, largest,
                                param->mask ? "those bits; give it more"
                                            : "a byte; add \"word\" for two bytes");
    if (param->type > SICP_PARAM_WORD && (param->choices || param->ranges))
        return sicp_draft_fault(draft, "only a byte or a word has values; remove them, or the type");
    if ((param->alphabet && param->type != SICP_PARAM_TEXT) || (param->grid[0] && !param->ranges))
        return sicp_draft_fault(draft, "\"from\" needs text, and \"grid\" a range; remove it, or add that");
    if (param->mask &&
        (param->max_size > 1 || (param->type != SICP_PARAM_BYTE && param->type != SICP_PARAM_DAYS)))
        return sicp_draft_fault(draft, "only values and days can use some bits of a byte; remove \"bits\"");
    return true;
}

/* The types that its field may have. */
static unsigned types_of(const sicp_param *param)
{
    switch (param->type) {
    case SICP_PARAM_BYTE:
    case SICP_PARAM_WORD:
        if (param->type == SICP_PARAM_BYTE && param->max_size > 1)
            return TYPE(CHOICE);
        if (param->is_open && !param->choices && !param->ranges)
            return TYPE(NUMBER) | TYPE(CHOICE);
        if (param->ranges && param->ranges->prefix)
            return TYPE(CHOICE);
        return !param->choices ? TYPE(NUMBER) : param->ranges ? TYPE(NUMBER) | TYPE(CHOICE) : TYPE(CHOICE);
    case SICP_PARAM_DAYS:
        return TYPE(CHOICE);
    case SICP_PARAM_IPV4:
        return TYPE(IPV4);
    case SICP_PARAM_MAC:
        return TYPE(MAC);
    case SICP_PARAM_RESERVED:
        return TYPE(CODE);
    case SICP_PARAM_UNCHECKED:
        return param->max_size == 1 && param->min_size == 1 ? TYPE(CODE) | TYPE(BYTES) : TYPE(BYTES);
    default:
        return TYPE(TEXT);
    }
}

/* "Tiling position" is "position" in a summary of "Tiling". */
static const char *word_for(sicp_draft *draft, const sicp_field_entry *field, const char *command)
{
    const char *title = field->info.title;
    size_t length = strlen(command);

    if (field->word)
        return field->word;
    if (g_ascii_strncasecmp(title, command, length) == 0 && (!title[length] || title[length] == ' '))
        title += length + (title[length] == ' ');

    char *word = sicp_draft_keep_text(draft, title);
    if (word[0] && !g_ascii_isupper(word[1]))
        word[0] = g_ascii_tolower(word[0]);
    return word;
}

static bool name_field(sicp_draft *draft, const char *command, const char *key, bool is_alone,
                       sicp_param *param)
{
    g_autofree char *name = g_strndup(key, strcspn(key, "."));
    /* The field "data" stands for whatever a label names, so it takes anything. */
    int field = strcmp(name, "data") == 0
                    ? SICP_FIELD_DATA
                    : sicp_draft_use_field(draft, name, types_of(param), is_alone ? command : NULL);

    if (field < 0)
        return false;
    param->field = (uint16_t)field;
    if (!param->word)
        param->word = word_for(draft, draft->fields->pdata[field], command);
    return true;
}

/* The dialect's byte for "no value" joins those of a parameter that has values, and no use for that byte. */
static void add_unset(line *read)
{
    int byte = read->draft->table->unset;
    const sicp_values *values = &read->values;

    if (byte < 0 || read->param.type != SICP_PARAM_BYTE || read->param.mask || values->label_types ||
        !(values->choices->len + values->ranges->len))
        return;
    for (unsigned i = 0; i < values->choices->len; i++) {
        if (g_array_index(values->choices, sicp_choice, i).value == byte)
            return;
    }
    for (unsigned i = 0; i < values->ranges->len; i++) {
        const sicp_range *range = &g_array_index(values->ranges, sicp_range, i);

        if (byte >= range->first && byte <= range->last)
            return;
    }
    g_array_append_vals(
        values->choices,
        &(sicp_choice){"not set", (uint16_t)byte, .side = SICP_IN_REPLIES, .effect = SICP_EFFECT_KEEPS}, 1);
}

static bool read_line(sicp_draft *draft, const char *text, const sicp_param *answer, const GArray *earlier,
                      sicp_param *param)
{
    g_auto(GStrv) items = g_strsplit(text, ";", -1);
    g_auto(sicp_values) values = sicp_values_start(answer ? types_of(answer) : 0);
    g_autoptr(GArray) conditions = g_array_new(FALSE, FALSE, sizeof(sicp_condition));
    line read = {draft, earlier, {SICP_PARAM_BYTE, .min_size = 1, .max_size = 1}, values, conditions};

    for (char **item = items; *item; item++) {
        if (*g_strstrip(*item) && !read_item(&read, *item))
            return false;
    }
    add_unset(&read);
    *param = read.param;
    param->choices = sicp_draft_keep_list(draft, values.choices);
    param->ranges = sicp_draft_keep_list(draft, values.ranges);
    param->conditions = sicp_draft_keep_list(draft, conditions);
    return check_values(draft, param);
}

/* Parameters that follow one another, and use different bits, lie in one byte. */
static void join_bits(GArray *params)
{
    unsigned used = 0;

    for (unsigned i = 0; i < params->len; i++) {
        sicp_param *param = &g_array_index(params, sicp_param, i);

        if (param->mask && used && !(param->mask & used) && !param->is_alternative)
            param[-1].shares_byte = true;
        else
            used = 0;
        used |= param->mask;
    }
}

static bool check_place(sicp_draft *draft, const GArray *earlier, const sicp_param *param)
{
    const sicp_param *before = earlier->len ? &g_array_index(earlier, sicp_param, earlier->len - 1) : NULL;
    unsigned count = 0;

    for (unsigned i = 0; i < earlier->len; i++)
        count += !g_array_index(earlier, sicp_param, i).is_alternative;
    /* One value is kept for a label or page that the report takes from its request. */
    if (earlier->len == MOST_PARAMS || count + !param->is_alternative >= SICP_MAX_VALUES)
        return sicp_draft_fault(draft, "a command has at most %d parameters; end with \"unchecked 0..20\"",
                                SICP_MAX_VALUES - 1);
    if (param->is_alternative && !(before && before->conditions))
        return sicp_draft_fault(draft, "\"otherwise\" must follow a parameter with \"when\"; add that");
    if (before && before->min_size != before->max_size && !param->is_alternative)
        return sicp_draft_fault(draft,
                                "only the last parameter can vary in size; give the one before one size");
    return true;
}

/* JSON and rules know a value by its field, so two that are always there cannot share one. */
static bool check_field(sicp_draft *draft, const GArray *earlier, const sicp_param *param)
{
    if (param->conditions || param->is_alternative || param->field == SICP_FIELD_RESERVED)
        return true;
    for (unsigned i = 0; i < earlier->len; i++) {
        const sicp_param *other = &g_array_index(earlier, sicp_param, i);
        const sicp_field_info *field = draft->fields->pdata[other->field];

        if (other->field == param->field && !other->conditions && !other->is_alternative)
            return sicp_draft_fault(draft, "the command has the field \"%s\" already; name this one %s_2",
                                    field->name, field->name);
    }
    return true;
}

bool sicp_params_read(sicp_draft *draft, const sicp_key_section *group, const char *prefix,
                      const sicp_param *answer, GArray *params)
{
    const sicp_key *keys = (const sicp_key *)(void *)group->keys->data;
    unsigned count = 0;

    for (unsigned i = 0; i < group->keys->len; i++)
        count += strchr(keys[i].key, '.') != NULL;
    for (unsigned i = 0; i < group->keys->len; i++) {
        sicp_param param;

        if (!g_str_has_prefix(keys[i].key, prefix))
            continue;
        draft->line = keys[i].line;
        if (!read_line(draft, keys[i].value, answer, params, &param) || !check_place(draft, params, &param) ||
            !name_field(draft, group->name, keys[i].key + strlen(prefix), count == 1, &param) ||
            !check_field(draft, params, &param))
            return false;
        g_array_append_val(params, param);
    }
    join_bits(params);
    return true;
}
