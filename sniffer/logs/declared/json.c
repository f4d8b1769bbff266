#include "sniffer/logs/declared/json.h"

#include "sniffer/logs/text/characters.h"

#include <string.h>

/* `text` is just inside a string. Returns its closing quote, or the end of the line. */
static const char *find_string_end(const char *text)
{
    while (*text && *text != '"')
        text += text[0] == '\\' && text[1] ? 2 : 1;
    return text;
}

/* Where the value of the first member with this name starts, at any depth; or NULL. */
static const char *find_member(const char *line, const char *name)
{
    for (const char *at = line; (at = strchr(at, '"')); at++) {
        const char *start = at + 1;

        if (!*(at = find_string_end(start)))
            break;

        const char *colon = sicp_skip_blanks(at + 1);
        if (*colon == ':' && (size_t)(at - start) == strlen(name) && g_str_has_prefix(start, name))
            return sicp_skip_blanks(colon + 1);
    }
    return NULL;
}

/* A control character keeps its escape, since it may be a byte of a frame. Returns the length of the escape.
 */
static size_t append_escape(GString *text, const char *escape)
{
    if (escape[1] == 'u' && sicp_count_hex_digits(escape + 2) >= 4) {
        gunichar character = (gunichar)sicp_hex_pair_value(escape + 2) << 8 | sicp_hex_pair_value(escape + 4);

        if (character < ' ' && character != '\033')
            g_string_append_len(text, escape, 6);
        else
            g_string_append_unichar(text, g_unichar_validate(character) ? character : '?');
        return 6;
    }
    if (sicp_is_one_of(escape[1], "\"\\/"))
        g_string_append_c(text, escape[1]);
    else if (sicp_is_one_of(escape[1], "nrt"))
        g_string_append_c(text, escape[1] == 't' ? '\t' : ' ');
    else
        g_string_append_c(text, '\\');
    return sicp_is_one_of(escape[1], "\"\\/nrt") ? 2 : 1;
}

static void append_value(GString *text, const char *value)
{
    if (*value != '"') {
        g_string_append_len(text, value,
                            (gssize)(*value == '[' ? strcspn(value, "]") : strcspn(value, ",}")));
        return;
    }
    for (const char *at = value + 1, *end = find_string_end(at); at < end;) {
        if (*at == '\\')
            at += append_escape(text, at);
        else
            g_string_append_c(text, *at++);
    }
}

char *sicp_json_members(const char *line, char *const *names)
{
    GString *text = NULL;

    for (; *names; names++) {
        const char *value = find_member(line, *names);

        if (value)
            append_value(text = text ? g_string_append_c(text, ' ') : g_string_new(NULL), value);
    }
    return text ? g_string_free(text, FALSE) : NULL;
}
