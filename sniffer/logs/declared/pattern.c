#include "sniffer/logs/declared/pattern.h"

#include "sniffer/error.h"
#include "sniffer/logs/text/lines.h"

#include <string.h>

/* One step of a match can scan a whole line, so a longer line is allowed fewer steps. */
static const struct {
    size_t longest_line;
    unsigned steps;
} limits[] = {{4096, 500000}, {65536, 30000}, {SIZE_MAX, 2000}};

enum {
    DEEPEST = 20000, /* nested backtracking points, which bounds the memory */
    NO_SUCH_GROUP = -1,
};

static const char *const group_names[SICP_GROUPS + 1] = {"data", "time", "date", "ampm", "ms",
                                                         "us",   "dir",  "link", "count"};

struct sicp_pattern {
    char *text;
    GRegex *regexes[G_N_ELEMENTS(limits)]; /* each is compiled when a line first needs it */
    int numbers[SICP_GROUPS];              /* below NO_SUCH_GROUP if several groups have the name */
    char *unknown_group;
};

/* Whether it starts with ^, and has no | outside brackets. */
static bool matches_only_at_start(const char *text)
{
    int depth = 0;
    bool is_in_class = false;

    for (const char *at = text; *at; at++) {
        if (*at == '\\' && at[1])
            at++;
        else if (is_in_class || *at == '[')
            is_in_class = *at != ']';
        else if (*at == '|' && !depth)
            return false;
        else
            depth += (*at == '(') - (*at == ')');
    }
    return *text == '^';
}

/* PCRE counts the steps afresh at each place where it starts a match. So the match is anchored, and the
 * search along the line is part of the expression. */
static GRegex *compile(const char *text, unsigned steps, GError **error)
{
    g_autofree char *limited = g_strdup_printf("(*LIMIT_MATCH=%u)(*LIMIT_RECURSION=%u)%s(?:%s)", steps,
                                               DEEPEST, matches_only_at_start(text) ? "" : ".*?", text);

    return g_regex_new(limited, G_REGEX_OPTIMIZE | G_REGEX_DUPNAMES | G_REGEX_ANCHORED, 0, error);
}

/* An arrow or a curly quote in a line has become its likeness in ASCII, so one in the pattern must too. */
static char *with_likenesses(const char *text)
{
    GString *result = g_string_new(NULL);

    for (const char *at = text; *at; at = g_utf8_next_char(at)) {
        gunichar character = g_utf8_get_char(at);
        gunichar likeness = character < 0x80 ? character : sicp_line_character(character);

        if (likeness == character)
            g_string_append_unichar(result, character);
        else if (likeness)
            g_string_append_printf(result, "\\x%02X", likeness);
    }
    return g_string_free(result, FALSE);
}

static char *find_unknown_group(const char *text)
{
    for (const char *at = text; (at = strstr(at, "(?")); at++) {
        const char *name = at + 2 + (at[2] == 'P');

        if (*name++ != '<' || !g_ascii_isalpha(*name))
            continue;

        g_autofree char *word = g_strndup(name, strcspn(name, ">"));
        if (!g_strv_contains(group_names, word))
            return g_steal_pointer(&word);
    }
    return NULL;
}

/* GLib's message quotes the whole expression, in the locale's quotation marks, before the cause. */
static void refuse(const GError *failure, const char *text, GError **error)
{
    const char *quoted = strstr(failure->message, text);
    const char *cause = strstr(quoted ? quoted + strlen(text) : failure->message, ": ");

    g_set_error(
        error, SICP_IO_ERROR, SICP_IO_ERROR_FORMAT,
        "is not a regular expression: %s; put a \\ before any of ( ) [ ] * + ? that stands for itself",
        cause ? cause + 2 : "it cannot be compiled");
}

sicp_pattern *sicp_pattern_new(const char *text, GError **error)
{
    g_autoptr(sicp_pattern) pattern = g_new0(sicp_pattern, 1);
    g_autoptr(GError) failure = NULL;

    if (!g_utf8_validate(text, -1, NULL)) {
        g_set_error(error, SICP_IO_ERROR, SICP_IO_ERROR_FORMAT,
                    "is not UTF-8; write . for each character outside ASCII");
        return NULL;
    }
    pattern->text = with_likenesses(text);

    /* First as it was written, since a stray bracket could pair with those that compile() adds. */
    g_autoptr(GRegex) plain = g_regex_new(pattern->text, G_REGEX_DUPNAMES, 0, &failure);
    if (!plain || !(pattern->regexes[0] = compile(pattern->text, limits[0].steps, &failure))) {
        refuse(failure, pattern->text, error);
        return NULL;
    }
    for (sicp_group group = 0; group < SICP_GROUPS; group++)
        pattern->numbers[group] = g_regex_get_string_number(plain, group_names[group]);
    pattern->unknown_group = find_unknown_group(pattern->text);
    return g_steal_pointer(&pattern);
}

void sicp_pattern_free(sicp_pattern *pattern)
{
    if (!pattern)
        return;
    for (size_t i = 0; i < G_N_ELEMENTS(pattern->regexes); i++)
        g_clear_pointer(&pattern->regexes[i], g_regex_unref);
    g_free(pattern->unknown_group);
    g_free(pattern->text);
    g_free(pattern);
}

bool sicp_pattern_has(const sicp_pattern *pattern, sicp_group group)
{
    return pattern->numbers[group] != NO_SUCH_GROUP;
}

const char *sicp_pattern_unknown_group(const sicp_pattern *pattern)
{
    return pattern->unknown_group;
}

char *sicp_group_names(void)
{
    return g_strjoinv(", ", (char **)group_names);
}

static const GRegex *regex_for(const sicp_pattern *pattern, size_t length)
{
    size_t tier = 0;

    while (length > limits[tier].longest_line)
        tier++;

    GRegex **regex = (GRegex **)&pattern->regexes[tier];
    if (g_once_init_enter(regex))
        g_once_init_leave(regex, compile(pattern->text, limits[tier].steps, NULL));
    return *regex;
}

sicp_line_match sicp_pattern_match(const sicp_pattern *pattern, const char *line, sicp_line_fields *fields)
{
    size_t length = strlen(line);
    g_autoptr(GMatchInfo) match = NULL;
    g_autoptr(GError) error = NULL;

    if (!g_regex_match_full(regex_for(pattern, length), line, (gssize)length, 0, 0, &match, &error))
        return error ? SICP_LINE_MATCH_GAVE_UP : SICP_LINE_MATCH_NO;
    for (sicp_group group = 0; fields && group < SICP_GROUPS; group++) {
        int number = pattern->numbers[group];
        int start = -1;
        int end = -1;

        if (number >= 0)
            g_match_info_fetch_pos(match, number, &start, &end);
        else if (number != NO_SUCH_GROUP)
            g_match_info_fetch_named_pos(match, group_names[group], &start, &end);
        fields->groups[group] = start < 0 || end < start
                                    ? (sicp_group_text){0}
                                    : (sicp_group_text){line + start, (size_t)(end - start)};
    }
    return SICP_LINE_MATCH_YES;
}
