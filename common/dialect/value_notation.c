#include "common/dialect/value_notation.h"

#include <string.h>

enum {
    MOST_CHOICES = 512,
    MOST_RANGES = 16,
    MOST_IN_FILE = 100000, /* lists are copied wherever they are used */
    LARGEST_SHOWN = 1000000,
};

sicp_values sicp_values_start(unsigned label_types)
{
    return (sicp_values){g_array_new(FALSE, FALSE, sizeof(sicp_choice)),
                         g_array_new(FALSE, FALSE, sizeof(sicp_range)), label_types};
}

void sicp_values_clear(sicp_values *values)
{
    g_array_unref(values->choices);
    g_array_unref(values->ranges);
}

static bool take_number(const char **text, int64_t *number)
{
    char *end;

    if (!g_ascii_isdigit((*text)[**text == '-']))
        return false;
    *number = g_ascii_strtoll(*text, &end, 10);
    *text = end;
    return *number >= -LARGEST_SHOWN && *number <= LARGEST_SHOWN;
}

bool sicp_take_span(const char **text, bool may_be_one, int64_t *first, int64_t *last)
{
    const char *at = *text;

    if (!take_number(&at, first))
        return false;
    *last = *first;
    at += strspn(at, " ");
    if (g_str_has_prefix(at, "..")) {
        at += 2 + strspn(at + 2, " ");
        if (!take_number(&at, last))
            return false;
    } else if (!may_be_one) {
        return false;
    }
    *text = at + strspn(at, " ");
    return true;
}

/* A list may repeat a value, and the first stands. To write one out again can only be a slip. */
static bool add_choice(sicp_draft *draft, sicp_values *values, const sicp_choice *choice, bool is_from_list)
{
    if (++draft->value_count > MOST_IN_FILE)
        return sicp_draft_fault(draft, "the file has over %d values, counting each use of a list; split it",
                                MOST_IN_FILE);
    for (unsigned i = 0; i < values->choices->len; i++) {
        const sicp_choice *earlier = &g_array_index(values->choices, sicp_choice, i);

        if (earlier->value == choice->value && earlier->side == choice->side)
            return is_from_list ||
                   sicp_draft_fault(draft,
                                    "%02X is \"%s\" already; remove one, or put yours before the @list",
                                    choice->value, earlier->name);
    }
    if (values->choices->len == MOST_CHOICES)
        return sicp_draft_fault(draft, "there are over %d named values; use a range for some", MOST_CHOICES);
    g_array_append_vals(values->choices, choice, 1);
    return true;
}

static bool add_range(sicp_draft *draft, sicp_values *values, const sicp_range *range)
{
    if (values->ranges->len == MOST_RANGES)
        return sicp_draft_fault(draft, "there are over %d ranges; join some", MOST_RANGES);
    g_array_append_vals(values->ranges, range, 1);
    return true;
}

static bool read_list(sicp_draft *draft, sicp_values *values, const char *name)
{
    const sicp_value_list *list = draft->table->lists;
    bool is_read = true;

    while (list && g_ascii_strcasecmp(list->name, name) != 0)
        list = list->next;
    if (!list)
        return sicp_draft_fault(draft,
                                "there is no list \"%.60s\"; define it under [lists], before any list "
                                "that uses it",
                                name);
    for (const sicp_choice *choice = list->choices; is_read && choice && choice->name; choice++)
        is_read = add_choice(draft, values, choice, true);
    for (const sicp_range *range = list->ranges; is_read && range && range->step; range++)
        is_read = add_range(draft, values, range);
    return is_read;
}

/* What follows "as": "level 0..25 s". */
static bool read_shown(sicp_draft *draft, const char **text, sicp_range *range)
{
    size_t length = strcspn(*text, "-0123456789");
    g_autofree char *prefix = g_strchomp(g_strndup(*text, length));
    int64_t count = range->last - range->first;
    int64_t first;
    int64_t last;

    *text += length;
    if (!sicp_take_span(text, false, &first, &last) || !count || last == first || (last - first) % count)
        return sicp_draft_fault(draft,
                                "\"as\" needs a range that goes in equal whole steps: 1..90 as 10..900 s");
    range->shown = (int32_t)first;
    range->step = (int32_t)((last - first) / count);
    return !*prefix || (range->prefix = sicp_draft_keep_name(draft, prefix, "the word before a number"));
}

static bool read_range(sicp_draft *draft, sicp_values *values, const char *rest, int64_t first, int64_t last,
                       sicp_side side)
{
    sicp_range range = {(uint16_t)first, (uint16_t)last, (int32_t)first, 1, .side = (uint8_t)side};

    if (first < 0 || last < first || last > UINT16_MAX)
        return sicp_draft_fault(draft, "a range runs upward, from 0 or more; show other numbers with \"as\": "
                                       "0..16 as -8..8");
    if (g_str_has_prefix(rest, "as ")) {
        rest += strspn(rest + 2, " ") + 2;
        if (!read_shown(draft, &rest, &range))
            return false;
    }
    if (*rest == ',' || *rest == '.' || (g_ascii_isalnum(*rest) && rest[-1] != ' '))
        return sicp_draft_fault(
            draft,
            "\"%.60s\" is not a unit; write a range in whole decimal numbers, with a space "
            "before its unit and a semicolon after it: 0..90 s; FF Off",
            rest);
    if (*rest && !(range.unit = sicp_draft_keep_name(draft, rest, "the unit")))
        return false;
    return add_range(draft, values, &range);
}

/* As in "00 Off, 01 On" and "00 Off, 1..60 min", which would otherwise pass as one value with a long name. */
static bool has_comma_before_value(const char *item)
{
    while ((item = strchr(item, ','))) {
        item += 1 + strspn(item + 1, " ");

        const char *digits = g_ascii_strncasecmp(item, "0x", 2) == 0 ? item + 2 : item;
        if (strspn(digits, "0123456789ABCDEF") == 2 && (digits[2] == ' ' || digits[2] == '='))
            return true;
        if (sicp_take_span(&(const char *){item}, false, &(int64_t){0}, &(int64_t){0}))
            return true;
    }
    return false;
}

/* As in "keep FF No change". */
static sicp_effect take_effect(const char **item)
{
    static const char *const words[] = {
        [SICP_EFFECT_STEPS] = "step ", [SICP_EFFECT_KEEPS] = "keep ", [SICP_EFFECT_KEEPS_ALL] = "keep all "};
    sicp_effect effect = SICP_EFFECT_KEEPS_ALL;

    while (effect && !g_str_has_prefix(*item, words[effect]))
        effect--;
    if (effect)
        *item += strlen(words[effect]);
    return effect;
}

/* Two or four digits are hex, and three decimal. Vendors write "0x01 = Off", which is taken too. */
static bool read_choice(sicp_draft *draft, sicp_values *values, const char *item, sicp_side side)
{
    sicp_effect effect = take_effect(&item);
    const char *digits = g_ascii_strncasecmp(item, "0x", 2) == 0 ? item + 2 : item;
    size_t length = strspn(digits, "0123456789ABCDEFabcdef");

    bool is_decimal = length == 3 && digits == item && strspn(digits, "0123456789") == length;

    if ((length != 2 && length != 4 && !is_decimal) || (digits[length] != ' ' && digits[length] != '='))
        return sicp_draft_fault(draft,
                                "\"%.60s\" is not understood; write a value as two hex digits and a name "
                                "(01 Off), a range in decimal (0..100), and a semicolon between them",
                                item);

    g_autofree char *name = g_strdup(digits + length + strspn(digits + length, " ="));
    char *arrow = values->label_types ? strstr(name, " > ") : NULL;
    sicp_choice choice = {.value = (uint16_t)g_ascii_strtoull(digits, NULL, is_decimal ? 10 : 16),
                          .side = (uint8_t)side};
    if (g_str_has_prefix(name, "to ") && g_ascii_isdigit(name[3]))
        return sicp_draft_fault(draft, "\"%.60s\" looks like a range; write it with two dots: 10..100", item);
    if (arrow) {
        *arrow = '\0';

        int field = sicp_draft_use_field(draft, g_strchug(arrow + 3), values->label_types, g_strchomp(name));
        if (field < 0)
            return false;
        choice.field = (uint16_t)field;
    }

    char *same = strstr(name, " same as ");
    choice.effect = (uint8_t)effect;
    if (same) {
        *same = '\0';
        if (!(choice.same_as = sicp_draft_keep_name(draft, same + strlen(" same as "), "a value's name")))
            return false;
    }

    char *mark = g_str_has_suffix(name, "]") ? g_strrstr(name, " [") : NULL;
    if (mark) {
        name[strlen(name) - 1] = '\0';
        *mark = '\0';
        if (!(choice.mark = sicp_draft_keep_name(draft, mark + 2, "a value's mark")))
            return false;
    }
    choice.name = sicp_draft_keep_name(draft, name, "a value's name");
    return choice.name && add_choice(draft, values, &choice, false);
}

bool sicp_values_read(sicp_draft *draft, sicp_values *values, const char *item)
{
    sicp_side side = g_str_has_prefix(item, "set ")      ? SICP_IN_REQUESTS
                     : g_str_has_prefix(item, "report ") ? SICP_IN_REPLIES
                                                         : SICP_IN_BOTH;
    int64_t first;
    int64_t last;

    if (has_comma_before_value(item))
        return sicp_draft_fault(draft, "a comma does not separate values; write 00 Off; 01 On");
    if (*item == '@')
        return read_list(draft, values, item + 1);
    if (side != SICP_IN_BOTH) {
        item = strchr(item, ' ');
        item += strspn(item, " ");
    }
    if (sicp_take_span(&item, false, &first, &last))
        return read_range(draft, values, item, first, last, side);
    return read_choice(draft, values, item, side);
}
