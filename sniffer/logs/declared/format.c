#include "sniffer/logs/declared/format.h"

#include "common/dialect/key_file.h"
#include "sniffer/error.h"

#include <string.h>

static const char *const role_keys[SICP_ROLES] = {"ignore", "heading",   "close",
                                                  "line",   "recognise", "unless"};

static sicp_log_format *format_new(const char *name)
{
    sicp_log_format *format = g_new0(sicp_log_format, 1);

    format->name = g_strdup(name);
    format->notation = SICP_NOTATION_COUNT;
    for (sicp_line_role role = 0; role < SICP_ROLES; role++)
        format->patterns[role] = g_ptr_array_new_with_free_func((GDestroyNotify)sicp_pattern_free);
    return format;
}

void sicp_log_format_free(sicp_log_format *format)
{
    if (!format)
        return;
    for (sicp_line_role role = 0; role < SICP_ROLES; role++)
        g_ptr_array_unref(format->patterns[role]);
    g_strfreev(format->marks[0]);
    g_strfreev(format->marks[1]);
    g_strfreev(format->json);
    g_free(format->advice);
    g_free(format->refusal);
    g_free(format->file);
    g_free(format->name);
    g_free(format);
}

static bool add_pattern(sicp_log_format *format, sicp_line_role role, const char *text, GError **error)
{
    g_autoptr(sicp_pattern) pattern = sicp_pattern_new(text, error);

    if (!pattern)
        return false;
    if (role == SICP_ROLE_LINE && !sicp_pattern_has(pattern, SICP_GROUP_DATA)) {
        g_set_error(error, SICP_IO_ERROR, SICP_IO_ERROR_FORMAT,
                    "has no group named data; put (?<data>.*) where the bytes stand");
        return false;
    }
    g_ptr_array_add(format->patterns[role], g_steal_pointer(&pattern));
    return true;
}

sicp_log_format *sicp_log_format_of_pattern(const char *pattern, GError **error)
{
    g_autoptr(sicp_log_format) format = format_new("pattern");

    if (add_pattern(format, SICP_ROLE_LINE, pattern, error))
        return g_steal_pointer(&format);
    g_prefix_error(error, "--log-pattern ");
    return NULL;
}

/* The key file spells its values in ASCII, but a pattern or a mark must keep its letters. Free it. */
static char *value_as_written(const sicp_key_file *file, const sicp_key *key)
{
    const char *line = file->text;

    for (unsigned number = 1; number < key->line; number++) {
        line += strcspn(line, "\r\n");
        line += line[0] == '\r' && line[1] == '\n' ? 2 : 1;
    }

    g_autofree char *whole = g_strndup(line, strcspn(line, "\r\n"));
    const char *value = strchr(whole, '=');
    if (!value || g_str_is_ascii(value))
        return g_strdup(key->value);
    for (value++; g_unichar_isspace(g_utf8_get_char(value));)
        value = g_utf8_next_char(value);
    return g_strchomp(g_strdup(value));
}

/* "a, b" as a list. */
static char **split_list(const char *text)
{
    char **items = g_strsplit(text, ",", -1);

    for (char **item = items; *item; item++)
        g_strstrip(*item);
    return items;
}

static bool read_notation(sicp_log_format *format, const sicp_key_file *file, const sicp_key *key,
                          GError **error)
{
    g_autoptr(GString) known = g_string_new(NULL);

    for (sicp_notation notation = 0; notation < SICP_NOTATION_COUNT; notation++) {
        const char *word = sicp_notation_word(notation);

        if (word && g_ascii_strcasecmp(word, key->value) == 0) {
            format->notation = notation;
            return true;
        }
        if (word)
            g_string_append_printf(known, "%s%s", known->len ? ", " : "", word);
    }
    return sicp_key_file_fault(file, key->line, error, "there is no notation \"%s\"; choose from %s",
                               key->value, known->str);
}

/* Whether the key is NAME, or NAME.2 or the like. */
static bool is_key_of(const char *key, const char *name)
{
    return g_str_has_prefix(key, name) && (!key[strlen(name)] || key[strlen(name)] == '.');
}

static bool read_key(sicp_log_format *format, const sicp_key_file *file, const sicp_key *key, GError **error)
{
    g_autofree char *written = value_as_written(file, key);
    g_autoptr(GError) failure = NULL;

    if (!*key->value)
        return sicp_key_file_fault(file, key->line, error, "%s has no value; give it one, or remove it",
                                   key->key);
    for (sicp_line_role role = 0; role < SICP_ROLES; role++) {
        if (is_key_of(key->key, role_keys[role]))
            return add_pattern(format, role, written, &failure) ||
                   sicp_key_file_fault(file, key->line, error, "%s %s", key->key, failure->message);
    }
    if (strcmp(key->key, "notation") == 0)
        return read_notation(format, file, key, error);
    if (strcmp(key->key, "name") == 0) {
        g_free(format->name);
        format->name = g_ascii_strdown(key->value, -1);
    } else if (strcmp(key->key, "request") == 0) {
        format->marks[SICP_WIRE_CONTROLLER] = split_list(written);
    } else if (strcmp(key->key, "reply") == 0) {
        format->marks[SICP_WIRE_DISPLAY] = split_list(written);
    } else if (strcmp(key->key, "json") == 0) {
        format->json = split_list(written);
    } else if (strcmp(key->key, "advice") == 0) {
        format->advice = g_strdup(key->value);
    } else if (strcmp(key->key, "refuse") == 0) {
        format->refusal = g_strdup(key->value);
    } else if (strcmp(key->key, "other-devices") == 0) {
        format->has_other_devices = g_ascii_strcasecmp(key->value, "yes") == 0;
        if (!format->has_other_devices && g_ascii_strcasecmp(key->value, "no") != 0)
            return sicp_key_file_fault(file, key->line, error, "other-devices takes yes or no");
    } else {
        return sicp_key_file_fault(
            file, key->line, error,
            "there is no key \"%s\"; choose from name, line, heading, ignore, close, "
            "recognise, unless, notation, request, reply, json, other-devices, advice, refuse",
            key->key);
    }
    return true;
}

static bool check_format(const sicp_log_format *format, const sicp_key_file *file, unsigned line,
                         GError **error)
{
    const char *name = format->name;

    if (!*name || name[strspn(name, "abcdefghijklmnopqrstuvwxyz0123456789-_")])
        return sicp_key_file_fault(file, line, error,
                                   "a format's name has only letters, digits, - and _; add a line such as "
                                   "name = my-tool");
    if (!format->patterns[SICP_ROLE_LINE]->len && !format->json && !format->refusal)
        return sicp_key_file_fault(file, line, error,
                                   "the format reads nothing; add a line such as line = TX (?<data>.*)");
    if ((format->json || format->refusal) && !format->patterns[SICP_ROLE_RECOGNISE]->len)
        return sicp_key_file_fault(file, line, error,
                                   "a format with json or refuse needs recognise, a pattern that only this "
                                   "tool's lines match");
    return true;
}

static sicp_key_file *read_key_file(const sicp_dialect_file *source, GError **error)
{
    g_autoptr(GError) failure = NULL;
    sicp_key_file *file = sicp_key_file_read(source, &failure);

    if (file)
        return file;

    /* Its messages were written for dialect files. The file's name comes first, and is left as it is. */
    g_autofree char *name = sicp_printable_name(source->name);
    g_autoptr(GString) cause = g_string_new(failure->message + MIN(strlen(name), strlen(failure->message)));
    g_string_replace(cause, "dialect", "format", 0);
    g_string_replace(cause, "[Volume]", "[format]", 0);
    g_set_error(error, failure->domain, failure->code, "%s%s", name, cause->str);
    return NULL;
}

sicp_log_format *sicp_log_format_read(const sicp_dialect_file *source, GError **error)
{
    g_autoptr(sicp_key_file) file = read_key_file(source, error);

    if (!file)
        return NULL;

    const sicp_key_section *section = sicp_key_file_group(file, "format");
    if (!section || file->groups->len > 1) {
        sicp_key_file_fault(file, 1, error, "a log format has one group; put [format] above all its keys");
        return NULL;
    }

    g_autofree char *base = g_path_get_basename(source->name);
    g_autofree char *stem = g_ascii_strdown(base, (gssize)strcspn(base, "."));
    g_autoptr(sicp_log_format) format = format_new(stem);
    for (unsigned i = 0; i < section->keys->len; i++) {
        if (!read_key(format, file, &g_array_index(section->keys, sicp_key, i), error))
            return NULL;
    }
    return check_format(format, file, section->line, error) ? g_steal_pointer(&format) : NULL;
}

sicp_line_match sicp_log_format_match(const sicp_log_format *format, sicp_line_role role, const char *line,
                                      sicp_line_fields *fields)
{
    sicp_line_match match = SICP_LINE_MATCH_NO;

    for (unsigned i = 0; match == SICP_LINE_MATCH_NO && i < format->patterns[role]->len; i++)
        match = sicp_pattern_match(format->patterns[role]->pdata[i], line, fields);
    return match;
}

bool sicp_log_format_has_group(const sicp_log_format *format, sicp_line_role role, sicp_group group)
{
    for (unsigned i = 0; i < format->patterns[role]->len; i++) {
        if (sicp_pattern_has(format->patterns[role]->pdata[i], group))
            return true;
    }
    return false;
}
