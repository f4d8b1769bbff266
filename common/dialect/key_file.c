#include "common/dialect/key_file.h"

#include <stdarg.h>
#include <string.h>

enum {
    MOST_GROUPS = 600, /* a Set and a Get for every code, and some to spare */
    MOST_KEYS = 1000,  /* in a group */
    DEGREE_SIGN = 0xB0,
    BYTE_ORDER_MARK = 0xFEFF,
};

G_DEFINE_QUARK(sicp_error, sicp_error)

bool sicp_key_file_fault(const sicp_key_file *file, unsigned line, GError **error, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    g_autofree char *what = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_set_error(error, SICP_ERROR, SICP_ERROR_BAD_DIALECT_FILE, "%s:%u: %s", file->name, line, what);
    return false;
}

static char *from_utf16(const uint8_t *bytes, size_t length, bool is_big_endian)
{
    g_autofree gunichar2 *units = g_new(gunichar2, length / 2 + 1);

    for (size_t i = 0; i < length / 2; i++) {
        units[i] = (gunichar2)(bytes[2 * i + !is_big_endian] << 8 | bytes[2 * i + is_big_endian]);
        if (!units[i])
            return NULL;
    }
    return g_utf16_to_utf8(units, (glong)(length / 2), NULL, NULL, NULL);
}

char *sicp_file_as_utf8(const uint8_t *bytes, size_t length)
{
    if (length >= 2 && (!bytes[0] || (bytes[0] == 0xFE && bytes[1] == 0xFF)))
        return from_utf16(bytes, length, true);
    if (length >= 2 && (!bytes[1] || (bytes[0] == 0xFF && bytes[1] == 0xFE)))
        return from_utf16(bytes, length, false);
    if (!length || g_utf8_validate_len((const char *)bytes, length, NULL))
        return g_strndup(length ? (const char *)bytes : "", length);
    if (memchr(bytes, 0, length))
        return NULL;
    return g_convert((const char *)bytes, (gssize)length, "UTF-8", "WINDOWS-1252", NULL, NULL, NULL);
}

/* The library's text is printable ASCII, so letters lose their accents and the rest is spelled out. */
static void append_as_ascii(GString *ascii, const char *text, const char *end)
{
    for (; text < end; text = g_utf8_next_char(text)) {
        if (g_ascii_isprint(*text)) {
            g_string_append_c(ascii, *text);
            continue;
        }

        gunichar character = g_utf8_get_char(text);
        g_autofree char *one = g_strndup(text, (size_t)(g_utf8_next_char(text) - text));
        g_autofree char *likeness = g_str_to_ascii(one, "C");
        if (g_unichar_isspace(character))
            g_string_append_c(ascii, ' ');
        else if (g_ascii_isprint(*likeness) && *likeness != '?')
            g_string_append(ascii, likeness);
        else if (character != DEGREE_SIGN && character != BYTE_ORDER_MARK)
            g_string_append_printf(ascii, character < 0x80 ? "\\x%02X" : "\\u%04X", character);
    }
}

const sicp_key_section *sicp_key_file_group(const sicp_key_file *file, const char *name)
{
    for (unsigned i = 0; i < file->groups->len; i++) {
        const sicp_key_section *group = &g_array_index(file->groups, sicp_key_section, i);

        if (g_ascii_strcasecmp(group->name, name) == 0)
            return group;
    }
    return NULL;
}

const sicp_key *sicp_key_find(const sicp_key_section *group, const char *key)
{
    for (unsigned i = 0; group && i < group->keys->len; i++) {
        if (strcmp(g_array_index(group->keys, sicp_key, i).key, key) == 0)
            return &g_array_index(group->keys, sicp_key, i);
    }
    return NULL;
}

const sicp_key_section *sicp_key_file_settings(const sicp_key_file *file, const char *name)
{
    const sicp_key_section *group = sicp_key_file_group(file, name);
    bool is_command =
        sicp_key_find(group, "set") || sicp_key_find(group, "get") || sicp_key_find(group, "code");

    return is_command ? NULL : group;
}

static bool add_group(sicp_key_file *file, char *text, unsigned line, GError **error)
{
    char *end = strchr(text, ']');

    if (!end || end[1])
        return sicp_key_file_fault(file, line, error, "a group's name stands alone in brackets: [Volume]");
    *end = '\0';

    const char *name = g_strstrip(text + 1);
    const sicp_key_section *earlier = sicp_key_file_group(file, name);
    if (!*name)
        return sicp_key_file_fault(file, line, error, "the group has no name; give it one: [Volume]");
    if (earlier)
        return sicp_key_file_fault(file, line, error, "[%s] is on line %u already; rename one of them", name,
                                   earlier->line);
    if (file->groups->len == MOST_GROUPS)
        return sicp_key_file_fault(file, line, error, "there are over %d groups; remove some", MOST_GROUPS);

    const sicp_key_section group = {g_string_chunk_insert(file->strings, name), line,
                                    g_array_new(FALSE, FALSE, sizeof(sicp_key))};
    g_array_append_val(file->groups, group);
    return true;
}

/* Other programs' INI files put values in quotes, which here would become part of a name or pattern. */
static char *unquote(char *value)
{
    char *last = *value == '"' ? strchr(value + 1, '"') : NULL;

    if (!last || last[1])
        return value;
    *last = '\0';
    return g_strstrip(value + 1);
}

static bool add_key(sicp_key_file *file, char *text, unsigned line, GError **error)
{
    char *equals = strchr(text, '=');

    if (!equals || equals == text)
        return sicp_key_file_fault(file, line, error,
                                   "this is not \"key = value\" or a [group]; start a comment with #");
    if (!file->groups->len)
        return sicp_key_file_fault(file, line, error, "this key is in no group; put [dialect] above it");
    if (strstr(equals, " # "))
        return sicp_key_file_fault(file, line, error,
                                   "a comment cannot follow a value; give it a line of its own");
    *equals = '\0';

    sicp_key_section *group = &g_array_index(file->groups, sicp_key_section, file->groups->len - 1);
    for (char *at = g_strchomp(text); *at; at++)
        *at = g_ascii_tolower(*at);

    const sicp_key *earlier = sicp_key_find(group, text);
    if (earlier)
        return sicp_key_file_fault(
            file, line, error,
            "%s is on line %u already; remove one, or for a second rule, reserved byte "
            "or alternative write %s.2",
            text, earlier->line, text);
    if (group->keys->len == MOST_KEYS)
        return sicp_key_file_fault(file, line, error, "the group has over %d keys; remove some", MOST_KEYS);

    const char *written = g_string_chunk_insert(file->strings, g_strchug(equals + 1));
    const sicp_key key = {g_string_chunk_insert(file->strings, text),
                          g_string_chunk_insert(file->strings, unquote(equals + 1)), written, line};
    g_array_append_val(group->keys, key);
    return true;
}

static bool read_lines(sicp_key_file *file, GError **error)
{
    g_autoptr(GString) ascii = g_string_new(NULL);
    unsigned line = 1;

    for (const char *start = file->text; *start; line++) {
        const char *end = start + strcspn(start, "\r\n");

        g_string_truncate(ascii, 0);
        if (*start != '#')
            append_as_ascii(ascii, start, end);
        start = end + (end[0] == '\r' && end[1] == '\n' ? 2 : *end != '\0');

        char *text = g_strstrip(ascii->str);
        if (*text && *text != '#' && *text != ';' &&
            !(*text == '[' ? add_group : add_key)(file, text, line, error))
            return false;
    }
    return true;
}

static void clear_group(void *group)
{
    g_array_unref(((sicp_key_section *)group)->keys);
}

char *sicp_printable_name(const char *name)
{
    g_autofree char *valid = g_utf8_make_valid(name, -1);
    GString *printable = g_string_new(NULL);

    for (const char *at = valid; *at; at = g_utf8_next_char(at))
        g_string_append_unichar(printable,
                                g_unichar_isprint(g_utf8_get_char(at)) ? g_utf8_get_char(at) : '?');
    return g_string_free(printable, FALSE);
}

sicp_key_file *sicp_key_file_read(const sicp_dialect_file *file, GError **error)
{
    g_autoptr(sicp_key_file) read = g_new(sicp_key_file, 1);
    bool is_too_big = file->length > SICP_DIALECT_FILE_LIMIT;

    *read = (sicp_key_file){sicp_printable_name(file->name),
                            is_too_big ? NULL : sicp_file_as_utf8(file->bytes, file->length),
                            g_array_new(FALSE, FALSE, sizeof(sicp_key_section)), g_string_chunk_new(4096)};
    g_array_set_clear_func(read->groups, clear_group);
    if (is_too_big)
        sicp_key_file_fault(read, 1, error,
                            "the file is too large: a dialect has at most %d KiB; check that "
                            "it is the right file",
                            SICP_DIALECT_FILE_LIMIT / 1024);
    else if (!read->text)
        sicp_key_file_fault(read, 1, error, "this is not text; save the dialect as plain text in UTF-8");
    else if (read_lines(read, error))
        return g_steal_pointer(&read);
    return NULL;
}

void sicp_key_file_free(sicp_key_file *file)
{
    if (!file)
        return;
    g_array_unref(file->groups);
    g_string_chunk_free(file->strings);
    g_free(file->text);
    g_free(file->name);
    g_free(file);
}
