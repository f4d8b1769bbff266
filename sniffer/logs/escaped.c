#include "sniffer/logs/escaped.h"

#include "sniffer/logs/hex.h"
#include "sniffer/logs/lines.h"

#include <string.h>

/* The length of the escape that the text starts with, or 0. */
static size_t escape_length(const char *text, char style)
{
    size_t digits_at = style == '\\' ? 2 : 1;

    if (*text != style || (style == '\\' && g_ascii_tolower(text[1]) != 'x'))
        return 0;
    return sicp_hex_starts_pair(text + digits_at) ? digits_at + 2 : 0;
}

const char *sicp_escaped_find(const char *text, char style)
{
    while ((text = strchr(text, style)) && !escape_length(text, style))
        text++;
    return text;
}

char sicp_escaped_find_style(const char *text)
{
    char commonest = 0;
    size_t most = 0;

    for (const char *style = "\\$%"; *style; style++) {
        size_t count = 0;

        for (const char *at = text; (at = sicp_escaped_find(at, *style)); at++)
            count++;
        if (count > most) {
            most = count;
            commonest = *style;
        }
    }
    return commonest;
}

bool sicp_escaped_is_packed(const char *text, char style)
{
    while ((text = sicp_escaped_find(text, style))) {
        text += escape_length(text, style);
        if (escape_length(text, style))
            return true;
    }
    return false;
}

/* Each of these returns the end of what it read, or NULL. */

static const char *read_backslash(const char *text, GByteArray *bytes)
{
    static const char letters[] = "abfnrtv0\\'\"";
    static const char values[] = "\a\b\f\n\r\t\v\0\\'\"";
    const char *letter = text[1] ? strchr(letters, text[1]) : NULL;

    if (!letter || (*letter == '0' && g_ascii_isdigit(text[2])))
        return NULL;
    sicp_bytes_add(bytes, (uint8_t)values[letter - letters]);
    return text + 2;
}

static const char *read_character(const char *text, char style, GByteArray *bytes)
{
    size_t length = escape_length(text, style);

    if (length) {
        sicp_bytes_add(bytes, sicp_hex_pair_value(text + length - 2));
        return text + length;
    }
    if (*text == style && style == '\\' && text[1])
        return read_backslash(text, bytes);
    /* $0G is a slip of the finger, and the byte behind a character such as an umlaut is not known. */
    if ((*text == style && g_ascii_isalnum(text[1])) || *text == SICP_OTHER_CHARACTER)
        return NULL;
    sicp_bytes_add(bytes, (uint8_t)*text);
    return text + 1;
}

static const char *read_item(const char *text, GByteArray *bytes)
{
    if (*text == '\'') {
        const char *end = strchr(text + 1, '\'');

        if (!end || memchr(text, SICP_OTHER_CHARACTER, (size_t)(end - text)))
            return NULL;
        g_byte_array_append(bytes, (const uint8_t *)text + 1, (unsigned)(end - text - 1));
        return end + 1;
    }

    const char *digits = text + (*text == '$' ? 1 : g_str_has_prefix(text, "0x") ? 2 : 0);
    char *end = NULL;
    guint64 value = g_ascii_isxdigit(*digits) ? g_ascii_strtoull(digits, &end, digits > text ? 16 : 10) : 0;
    if (!end || end == digits || value > UINT8_MAX)
        return NULL;
    sicp_bytes_add(bytes, (uint8_t)value);
    return end;
}

bool sicp_escaped_read_list(const char *text, GByteArray *bytes)
{
    for (text = sicp_skip_blanks(text); *text;
         text = sicp_skip_blanks(text + (*text == ',' || *text == ';'))) {
        const char *end = read_item(text, bytes);

        if (!end || g_ascii_isalnum(*end))
            return false;
        text = sicp_skip_blanks(end);
    }
    return true;
}

bool sicp_escaped_read(const char *text, char style, GByteArray *bytes)
{
    bool is_packed = sicp_escaped_is_packed(text, style);

    if (style == '$' && !is_packed && strchr(text, ','))
        return sicp_escaped_read_list(text, bytes);
    while (text && *text) {
        if (!is_packed && (sicp_is_blank(*text) || *text == ','))
            text++;
        else
            text = read_character(text, style, bytes);
    }
    return text;
}
