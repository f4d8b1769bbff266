#include "common/dialect/rule_notation.h"

#include "common/dialect/value_notation.h"

#include <string.h>

/* Rules and conditions compare numbers, which have at most `most_bytes`. */
static bool read_field(sicp_draft *draft, const char *name, const GArray *params, unsigned most_bytes,
                       uint16_t *index)
{
    int field = sicp_draft_find_field(draft, name);

    for (unsigned i = 0; i < params->len; i++) {
        const sicp_param *param = &g_array_index(params, sicp_param, i);

        if (param->field == field) {
            *index = (uint16_t)field;
            return param->max_size <= most_bytes ||
                   sicp_draft_fault(
                       draft, "\"%s\" has too many bytes to compare; test one of them: byte 2 00", name);
        }
    }
    return sicp_draft_fault(draft, "\"%.60s\" is not an earlier parameter of this command; check its name",
                            name);
}

/* A size is decimal; any other single value is hex. */
static bool read_value(const char *word, bool is_size, sicp_byte_set *values)
{
    int64_t first = sicp_parse_byte(word);
    int64_t last = first;

    if ((is_size || first < 0) && (!sicp_take_span(&word, is_size, &first, &last) || *word))
        return false;
    if (first < 0 || last < first || last > UINT8_MAX)
        return false;
    while (first <= last)
        sicp_byte_set_add(values, (unsigned)first++);
    return true;
}

static bool read_values(sicp_draft *draft, char **words, sicp_condition *condition)
{
    bool is_negated = g_strcmp0(*words, "not") == 0;
    bool is_read = words[is_negated];

    for (words += is_negated; is_read && *words; words++)
        is_read = read_value(*words, condition->subject == SICP_SUBJECT_SIZE, &condition->values);
    if (is_negated)
        sicp_byte_set_invert(&condition->values);
    return is_read ||
           sicp_draft_fault(draft, "a condition ends in hex values or decimal ranges: source 10 16 1..8");
}

bool sicp_condition_read(sicp_draft *draft, const char *text, const GArray *params, sicp_condition *condition)
{
    g_auto(GStrv) words = sicp_split_words(text);
    guint64 byte;

    *condition = (sicp_condition){SICP_SUBJECT_FIELD};
    if (strcmp(text, "old") == 0 || strcmp(text, "not old") == 0) {
        condition->subject = SICP_SUBJECT_OLD;
        sicp_byte_set_add(&condition->values, *text == 'o');
        return true;
    }
    if (g_strcmp0(words[0], "byte") == 0) {
        if (!words[1] || !g_ascii_string_to_unsigned(words[1], 10, 1, draft->framing->max_data, &byte, NULL))
            return sicp_draft_fault(draft, "\"byte\" needs its place in the data, from 1 to %d: byte 2 00",
                                    draft->framing->max_data);
        *condition = (sicp_condition){SICP_SUBJECT_BYTE, (uint16_t)(byte - 1)};
        return read_values(draft, words + 2, condition);
    }
    if (g_strcmp0(words[0], "size") == 0)
        condition->subject = SICP_SUBJECT_SIZE;
    else if (!read_field(draft, words[0] ? words[0] : "", params, 1, &condition->index))
        return false;
    return read_values(draft, words + 1, condition);
}

static bool read_order(sicp_draft *draft, const char *text, const GArray *params, sicp_rule *rule)
{
    g_auto(GStrv) names = g_strsplit(text, "<=", -1);

    if (g_strv_length(names) > G_N_ELEMENTS(rule->ordered))
        return sicp_draft_fault(draft, "a rule orders at most %u parameters; split it in two",
                                (unsigned)G_N_ELEMENTS(rule->ordered));
    for (char **name = names; *name; name++) {
        if (!read_field(draft, g_strstrip(*name), params, 2, &rule->ordered[rule->ordered_count++]))
            return false;
    }
    return true;
}

/* "position within wall_size", or "position within columns rows" */
static bool read_wall(sicp_draft *draft, const char *text, const GArray *params, sicp_rule *rule)
{
    g_auto(GStrv) words = sicp_split_words(text);

    if (g_strv_length(words) < 3 || g_strv_length(words) > 4 || strcmp(words[1], "within") != 0)
        return sicp_draft_fault(
            draft, "\"within\" needs a position and a wall's size: position within columns rows");
    rule->is_wall = true;
    for (char **word = words; *word; word++) {
        if (word != words + 1 && !read_field(draft, *word, params, 1, &rule->ordered[rule->ordered_count++]))
            return false;
    }
    return true;
}

static bool read_demand(sicp_draft *draft, const char *text, const GArray *params, sicp_rule *rule)
{
    return strstr(text, " within ") ? read_wall(draft, text, params, rule)
                                    : sicp_condition_read(draft, text, params, &rule->demand);
}

bool sicp_rule_read(sicp_draft *draft, const char *text, const GArray *params, sicp_rule *rule)
{
    enum {
        LONGEST_TEXT = 120
    };
    size_t length = strcspn(text, ":");
    g_autofree char *test = g_strchomp(g_strndup(text, length));
    const char *words = text[length] ? text + length + 1 + strspn(text + length + 1, " ") : text;
    char *then = g_str_has_prefix(test, "if ") ? strstr(test + 3, " then ") : NULL;

    if (!*words || strlen(words) > LONGEST_TEXT)
        return sicp_draft_fault(draft, "a rule ends in a colon and up to %d characters that say it",
                                LONGEST_TEXT);
    *rule = (sicp_rule){sicp_draft_keep_text(draft, words)};
    if (strstr(test, "<="))
        return read_order(draft, test, params, rule);
    if (!g_str_has_prefix(test, "if "))
        return read_demand(draft, test, params, rule);
    if (!then)
        return sicp_draft_fault(draft, "\"if\" needs \"then\": if mode 01 then level 1..7");
    *then = '\0';
    return sicp_condition_read(draft, test + strlen("if "), params, &rule->premise) &&
           read_demand(draft, then + strlen(" then "), params, rule);
}
