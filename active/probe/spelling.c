#include "active/probe/spelling.h"

#include "active/link/error.h"

#include <string.h>

struct probe_spelling {
    const char *name;
    const char *quote;
    const char *prefix; /* of each byte */
    const char *separator;
};

/* Every byte is escaped, so that no letter can be taken for a further digit. */
static const probe_spelling spellings[] = {
    {"hex", "", "", " "},    {"c", "\"", "\\x", ""},  {"crestron", "", "\\x", ""},
    {"amx", "\"", "$", ","}, {"extron", "", "%", ""},
};

const probe_spelling *probe_spelling_find(const char *name, GError **error)
{
    for (size_t i = 0; i < G_N_ELEMENTS(spellings); i++) {
        if (!name || g_ascii_strcasecmp(name, spellings[i].name) == 0)
            return &spellings[i];
    }
    active_fail(error, "--as takes hex, c, crestron, amx or extron, not \"%s\"", name);
    return NULL;
}

char *probe_spell(const probe_spelling *spelling, const uint8_t *bytes, size_t length)
{
    GString *text = g_string_new(spelling->quote);

    for (size_t i = 0; i < length; i++)
        g_string_append_printf(text, "%s%s%02X", i ? spelling->separator : "", spelling->prefix, bytes[i]);
    g_string_append(text, spelling->quote);
    return g_string_free(text, FALSE);
}

bool probe_looks_spelled(const char *text)
{
    return g_regex_match_simple("^(?=.*[[:xdigit:]])[[:xdigit:]x\\\\$%,:\"'\\s]+$", text,
                                G_REGEX_CASELESS | G_REGEX_RAW, 0);
}

GByteArray *probe_unspell(const char *text)
{
    g_autoptr(GByteArray) bytes = g_byte_array_new();

    while (*(text += strspn(text, " \t\r\n,:\"'$%"))) {
        if ((text[0] == '0' || text[0] == '\\') && g_ascii_tolower(text[1]) == 'x')
            text += 2;
        if (!g_ascii_isxdigit(text[0]) || !g_ascii_isxdigit(text[1]))
            return NULL;

        uint8_t byte = (uint8_t)(g_ascii_xdigit_value(text[0]) << 4 | g_ascii_xdigit_value(text[1]));
        g_byte_array_append(bytes, &byte, 1);
        text += 2;
    }
    return g_steal_pointer(&bytes);
}
