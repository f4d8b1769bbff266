#include "common/decode/typed_value.h"

#include "common/decode/phrase.h"

#include <stdlib.h>

enum {
    DAYS_IN_WEEK = 7,
    EVERY_DAY = 0x7F,
    IPV4_SIZE = 4,
    MAC_SIZE = 6,
};

static void add_number(GArray *values, unsigned words, unsigned number)
{
    g_array_append_vals(values, &(sicp_typed_value){words, true, number}, 1);
}

static void add_bytes(GArray *values, unsigned words, const void *bytes, size_t size)
{
    sicp_typed_value value = {words, .bytes.size = (uint8_t)size};

    if (size <= SICP_MAX_DATA) {
        memcpy(value.bytes.bytes, bytes, size);
        g_array_append_vals(values, &value, 1);
    }
}

static bool is_for_requests(uint8_t side)
{
    return side != SICP_IN_REPLIES;
}

/* The choice that the words match best, or NULL if there is none or several are as good. Of two with one
 * name, the first stands. */
static const sicp_choice *find_choice(const sicp_param *param, char *const *words, unsigned count,
                                      sicp_match *best)
{
    const sicp_choice *found = NULL;
    bool is_tied = false;

    *best = SICP_MATCH_NONE;
    for (const sicp_choice *each = param->choices; each && each->name; each++) {
        sicp_match match = is_for_requests(each->side) &&
                                   sicp_choice_find(param->choices, each->value, SICP_IN_REQUESTS) == each
                               ? sicp_phrase_match(words, count, each->name)
                               : SICP_MATCH_NONE;

        if (match < *best) {
            *best = match;
            found = each;
            is_tied = false;
        } else if (found && match == *best && strcmp(found->name, each->name) != 0) {
            is_tied = true;
        }
    }
    return is_tied ? NULL : found;
}

static void read_choices(GArray *values, const sicp_param *param, char *const *words, bool is_partial)
{
    for (unsigned count = MIN(g_strv_length((char **)words), 12); count; count--) {
        sicp_match match;
        const sicp_choice *choice = find_choice(param, words, count, &match);

        /* A number that is out of range must not become the start of some name. */
        if (choice && (match == SICP_MATCH_PARTLY) == is_partial &&
            !(is_partial && g_ascii_isdigit(**words) && count == 1 && param->ranges))
            add_number(values, count, choice->value);
    }
}

/* Where a list says "HDMI", people type "HDMI 1". */
static void read_first_input(GArray *values, const sicp_param *param, char *const *words)
{
    for (const sicp_choice *each = param->choices; each && each->name; each++) {
        g_autofree char *numbered = g_strconcat(each->name, " 1", NULL);
        unsigned count = sicp_phrase_spells(words, numbered);

        if (count && is_for_requests(each->side) && !g_ascii_isdigit(each->name[strlen(each->name) - 1]))
            add_number(values, count, each->value);
    }
}

static void read_in_range(GArray *values, const sicp_range *range, char *const *words)
{
    unsigned at = range->prefix ? sicp_phrase_spells(words, range->prefix) : 0;
    char *unit = NULL;
    int64_t shown = words[at] ? g_ascii_strtoll(words[at], &unit, 10) : 0;

    if (!unit || unit == words[at] || shown < INT32_MIN || shown > INT32_MAX)
        return;

    int64_t steps = (shown - range->shown) / range->step;
    if ((shown - range->shown) % range->step || steps < 0 || steps > range->last - range->first)
        return;
    if (*unit && strcmp(unit, "%") != 0 && (!range->unit || g_ascii_strcasecmp(unit, range->unit) != 0))
        return;
    if (!*unit && range->unit && sicp_phrase_spells(words + at + 1, range->unit))
        add_number(values, at + 1 + sicp_phrase_spells(words + at + 1, range->unit),
                   range->first + (unsigned)steps);
    add_number(values, at + 1, range->first + (unsigned)steps);
}

/* "3 wide 2 high", in either order. */
static void read_wall(GArray *values, unsigned width, char *const *words)
{
    guint64 sizes[2] = {0, 0};

    for (; words[0] && words[1] && !(sizes[0] && sizes[1]); words += 2) {
        bool is_rows = sicp_phrase_match(words + 1, 1, "high") != SICP_MATCH_NONE;

        if ((!is_rows && sicp_phrase_match(words + 1, 1, "wide") == SICP_MATCH_NONE) || sizes[is_rows] ||
            !g_ascii_string_to_unsigned(words[0], 10, 1, is_rows ? UINT8_MAX : width, &sizes[is_rows], NULL))
            return;
    }
    if (sizes[0] && sizes[1])
        add_number(values, 4, (unsigned)((sizes[1] - 1) * width + sizes[0]));
}

/* For a parameter that lists no values. */
static void read_any_number(GArray *values, const sicp_param *param, char *const *words)
{
    int64_t parts = MAX(param->divisor, 1);
    gint64 number = 0;

    if (g_ascii_string_to_signed(*words, 10, param->is_signed ? INT32_MIN / parts : 0, INT32_MAX / parts,
                                 &number, NULL))
        add_number(values, 1, (unsigned)(number * parts));
}

static void read_numbers(GArray *values, const sicp_param *param, char *const *words)
{
    guint64 raw = 0;

    if (!*words)
        return;
    read_choices(values, param, words, false);
    if (param->field == SICP_FIELD_SOURCE || param->field == SICP_FIELD_SCHEDULE_SOURCE)
        read_first_input(values, param, words);
    if (param->grid[0])
        read_wall(values, param->grid[0], words);
    for (const sicp_range *range = param->ranges; range && range->step; range++) {
        if (is_for_requests(range->side))
            read_in_range(values, range, words);
    }
    if (!param->ranges && !param->choices)
        read_any_number(values, param, words);
    if (g_ascii_strncasecmp(*words, "0x", 2) == 0 &&
        g_ascii_string_to_unsigned(*words + 2, 16, 0, UINT16_MAX, &raw, NULL))
        add_number(values, 1, (unsigned)raw);
    read_choices(values, param, words, true);
}

/* Offers the longest list first. */
static void read_list(GArray *values, const sicp_param *param, char *const *words)
{
    sicp_typed_value list = {0};

    while (list.bytes.size < param->max_size) {
        g_autoptr(GArray) next = g_array_new(FALSE, FALSE, sizeof(sicp_typed_value));

        read_numbers(next, param, words + list.words);
        if (!next->len || g_array_index(next, sicp_typed_value, 0).number > UINT8_MAX)
            return;
        list.words += g_array_index(next, sicp_typed_value, 0).words;
        list.bytes.bytes[list.bytes.size++] = (uint8_t)g_array_index(next, sicp_typed_value, 0).number;
        g_array_prepend_vals(values, &list, 1);
    }
}

static void read_text(GArray *values, const sicp_param *param, char *const *words)
{
    bool is_upper = param->alphabet && !strpbrk(param->alphabet, "abcdefghijklmnopqrstuvwxyz");
    g_autoptr(GString) text = g_string_new(NULL);

    for (unsigned count = 1; words[count - 1]; count++) {
        g_string_append_printf(text, "%s%s", count > 1 ? " " : "", words[count - 1]);
        if (is_upper)
            g_string_ascii_up(text);
        if (!param->alphabet || !text->str[strspn(text->str, param->alphabet)])
            add_bytes(values, count, text->str, text->len);
    }
}

/* Takes exactly `count` numbers up to `most`, with one of the `marks` between them. */
static bool split_numbers(const char *word, const char *marks, unsigned base, unsigned most, unsigned count,
                          unsigned *numbers)
{
    g_auto(GStrv) parts = g_strsplit_set(word, marks, -1);
    guint64 number = 0;

    for (unsigned i = 0; i < count; i++) {
        if (!parts[i] || !g_ascii_string_to_unsigned(parts[i], base, 0, most, &number, NULL))
            return false;
        numbers[i] = (unsigned)number;
    }
    return !parts[count];
}

static void read_clock(GArray *values, const sicp_param *param, char *const *words)
{
    unsigned time[2] = {SICP_NO_HOUR, SICP_NO_MINUTE};

    if ((param->may_be_unset && sicp_phrase_spells(words, "none")) ||
        (split_numbers(*words, ":.", 10, SICP_NO_MINUTE - 1, 2, time) && time[0] < SICP_NO_HOUR))
        add_bytes(values, 1, (uint8_t[]){(uint8_t)time[0], (uint8_t)time[1]}, 2);
}

static void read_date(GArray *values, const char *word)
{
    unsigned date[3];

    if (split_numbers(word, "-", 10, 9999, 3, date) && date[1] <= 12 && date[2] <= 31 &&
        g_date_valid_dmy((GDateDay)date[2], date[1], (GDateYear)date[0]))
        add_bytes(values, 1,
                  (uint8_t[]){(uint8_t)date[2], (uint8_t)date[1], (uint8_t)(date[0] % 100),
                              (uint8_t)(date[0] / 100)},
                  4);
}

static unsigned bit_of_day(const sicp_param *param, char *const *word)
{
    for (unsigned day = 0; *word && day < DAYS_IN_WEEK; day++) {
        if (sicp_phrase_match(word, 1, param->days[day]) != SICP_MATCH_NONE)
            return 1U << day;
    }
    return 0;
}

static void read_days(GArray *values, const sicp_param *param, char *const *words)
{
    unsigned days = 0;
    unsigned count = 0;

    for (unsigned bit; (bit = bit_of_day(param, words + count)); count++)
        days |= bit;
    if (!count && (count = sicp_phrase_spells(words, "every day")))
        days = EVERY_DAY;
    if (count || (count = sicp_phrase_spells(words, "no day")))
        add_number(values, count, days);
}

static void read_address(GArray *values, const sicp_param *param, const char *word)
{
    bool is_mac = param->type == SICP_PARAM_MAC;
    unsigned size = is_mac ? MAC_SIZE : IPV4_SIZE;
    unsigned parts[MAC_SIZE];
    g_autoptr(GString) bytes = g_string_new(NULL);

    if (!split_numbers(word, is_mac ? ":-" : ".", is_mac ? 16 : 10, UINT8_MAX, size, parts))
        return;
    for (unsigned i = 0; i < size; i++) {
        if (param->type == SICP_PARAM_IPV4_DIGITS)
            g_string_append_printf(bytes, "%03u", parts[i]);
        else
            g_string_append_c(bytes, (char)parts[i]);
    }
    add_bytes(values, 1, bytes->str, bytes->len);
}

static void read_hex(GArray *values, const sicp_param *param, char *const *words)
{
    sicp_typed_value data = {0};
    guint64 byte = 0;

    for (; words[data.words] && data.words < param->max_size; data.words++) {
        const char *word = words[data.words];

        if (!g_ascii_string_to_unsigned(word + (g_ascii_strncasecmp(word, "0x", 2) == 0 ? 2 : 0), 16, 0,
                                        UINT8_MAX, &byte, NULL))
            break;
        data.bytes.bytes[data.bytes.size++] = (uint8_t)byte;
    }
    if (data.words)
        g_array_append_vals(values, &data, 1);
}

GArray *sicp_typed_values(const sicp_param *param, char *const *words)
{
    GArray *values = g_array_new(FALSE, FALSE, sizeof(sicp_typed_value));

    switch (*words ? param->type : SICP_PARAM_END) {
    case SICP_PARAM_BYTE:
        (param->max_size > 1 ? read_list : read_numbers)(values, param, words);
        break;
    case SICP_PARAM_WORD:
        read_numbers(values, param, words);
        break;
    case SICP_PARAM_TEXT:
        read_text(values, param, words);
        break;
    case SICP_PARAM_CLOCK:
        read_clock(values, param, words);
        break;
    case SICP_PARAM_DATE:
        read_date(values, *words);
        break;
    case SICP_PARAM_DAYS:
        read_days(values, param, words);
        break;
    case SICP_PARAM_IPV4:
    case SICP_PARAM_IPV4_DIGITS:
    case SICP_PARAM_MAC:
        read_address(values, param, *words);
        break;
    case SICP_PARAM_UNCHECKED:
        read_hex(values, param, words);
        break;
    default:
        break;
    }
    return values;
}

static void add_help_on_numbers(GString *text, const sicp_param *param)
{
    const char *before = "";

    for (const sicp_range *range = param->ranges; range && range->step; range++) {
        if (!is_for_requests(range->side))
            continue;
        g_string_append_printf(text, "%s%d to %d%s%s", before, range->shown,
                               range->shown + (range->last - range->first) * range->step,
                               range->unit ? " " : "", range->unit ? range->unit : "");
        if (abs(range->step) > 1)
            g_string_append_printf(text, " in steps of %d", abs(range->step));
        before = ", ";
    }
    for (const sicp_choice *choice = param->choices; choice && choice->name; choice++) {
        if (sicp_choice_find(param->choices, choice->value, SICP_IN_REQUESTS) == choice) {
            g_string_append_printf(text, "%s%s", before, choice->name);
            before = ", ";
        }
    }
    if (*before && param->is_open)
        g_string_append(text, ", or another value in hex, as 0x1F");
    if (!*before)
        g_string_append(text, "a number");
    if (param->grid[0])
        g_string_append_printf(text, ", or as in \"3 wide 2 high\", counted for a grid %u wide",
                               param->grid[0]);
}

void sicp_typed_value_add_help(GString *text, const sicp_param *param)
{
    static const char *const examples[] = {
        [SICP_PARAM_CLOCK] = "a time such as 07:30",
        [SICP_PARAM_DATE] = "a date such as 2026-12-31",
        [SICP_PARAM_DAYS] = "days such as mon tue, every day or no day",
        [SICP_PARAM_IPV4] = "an address such as 192.0.2.2",
        [SICP_PARAM_IPV4_DIGITS] = "an address such as 192.0.2.2",
        [SICP_PARAM_MAC] = "an address such as 02:00:00:00:00:01",
        [SICP_PARAM_RESERVED] = "nothing",
        [SICP_PARAM_UNCHECKED] = "bytes in hex",
    };

    if (param->type == SICP_PARAM_BYTE || param->type == SICP_PARAM_WORD) {
        add_help_on_numbers(text, param);
    } else if (param->type == SICP_PARAM_TEXT) {
        if (param->min_size != param->max_size)
            g_string_append_printf(text, "%u to ", param->min_size);
        g_string_append_printf(text, "%u characters", param->max_size);
        if (param->alphabet)
            g_string_append_printf(text, " from \"%s\"", param->alphabet);
    } else {
        g_string_append_printf(text, "%s%s", examples[param->type], param->may_be_unset ? ", or none" : "");
    }
}
