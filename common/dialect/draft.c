#include "common/dialect/draft.h"

#include <string.h>

enum {
    MOST_FIELDS = 4096,
    LONGEST_FIELD_NAME = 40,
};

char *sicp_draft_keep_text(sicp_draft *draft, const char *text)
{
    size_t size = strlen(text) + 1;

    return memcpy(sicp_arena_take(draft->arena, size), text, size);
}

void *sicp_draft_keep_list(sicp_draft *draft, GArray *list)
{
    size_t each = g_array_get_element_size(list);

    if (!list->len)
        return NULL;

    char *kept = sicp_arena_take(draft->arena, (list->len + 1) * each);
    memset(kept + list->len * each, 0, each);
    return memcpy(kept, list->data, list->len * each);
}

const char *sicp_draft_keep_name(sicp_draft *draft, const char *name, const char *what)
{
    if (*name && strlen(name) <= SICP_MAX_NAME)
        return sicp_draft_keep_text(draft, name);
    (void)sicp_draft_fault(draft, "%s needs 1 to %d characters, and has %u", what, SICP_MAX_NAME,
                           (unsigned)strlen(name));
    return NULL;
}

int sicp_draft_find_field(const sicp_draft *draft, const char *name)
{
    for (unsigned i = draft->fields->len; i--;) {
        const sicp_field_entry *field = draft->fields->pdata[i];

        if (field->info.name[0] == name[0] && strcmp(field->info.name, name) == 0)
            return (int)i;
    }
    return -1;
}

static bool check_name(sicp_draft *draft, const char *name)
{
    if (!g_ascii_islower(*name) || name[strspn(name, "abcdefghijklmnopqrstuvwxyz0123456789_")] ||
        strlen(name) > LONGEST_FIELD_NAME)
        return sicp_draft_fault(draft,
                                "\"%.60s\" cannot name a field; use up to %d letters, digits and _, starting "
                                "with a letter",
                                name, LONGEST_FIELD_NAME);
    if (sicp_field_name_is_taken(name))
        return sicp_draft_fault(draft, "the field \"%s\" is not a parameter's; choose another name", name);
    return true;
}

static bool check_type(sicp_draft *draft, const sicp_field_info *field, unsigned types)
{
    static const char *const names[] = {
        [SICP_TYPE_NUMBER] = "a number",      [SICP_TYPE_CODE] = "a byte",
        [SICP_TYPE_CHOICE] = "a named value", [SICP_TYPE_TEXT] = "text",
        [SICP_TYPE_IPV4] = "an IPv4 address", [SICP_TYPE_MAC] = "a MAC address",
        [SICP_TYPE_BYTES] = "raw bytes",
    };

    return types >> field->type & 1 ||
           sicp_draft_fault(draft,
                            "the field \"%s\" is %s elsewhere, and %s here; a field has one type, so choose "
                            "another name",
                            field->name, names[field->type], names[__builtin_ctz(types)]);
}

static bool add_field(sicp_draft *draft, const char *name, sicp_type type, const char *title)
{
    const sicp_key *titled = sicp_key_find(sicp_key_file_group(draft->file, "fields"), name);
    sicp_field_entry *field = sicp_arena_take(draft->arena, sizeof *field);
    g_autofree char *spaced = g_strdelimit(g_strdup(name), "_", ' ');

    if (draft->fields->len == MOST_FIELDS)
        return sicp_draft_fault(draft, "there are over %d fields; load fewer dialects", MOST_FIELDS);
    spaced[0] = g_ascii_toupper(spaced[0]);
    if (titled)
        title = titled->value;
    *field =
        (sicp_field_entry){{sicp_draft_keep_text(draft, name),
                            sicp_draft_keep_name(draft, title ? title : spaced, "the field's title"), type},
                           .may_be_hidden = draft->is_built_in && draft->table->has_own_framing};
    g_ptr_array_add(draft->fields, field);
    return field->info.title;
}

int sicp_draft_use_field(sicp_draft *draft, const char *name, unsigned types, const char *title)
{
    int index = sicp_draft_find_field(draft, name);

    if (!check_name(draft, name))
        return -1;

    const sicp_field_entry *found = index < 0 ? NULL : draft->fields->pdata[index];
    if (found && (draft->is_built_in || !found->may_be_hidden || types >> found->info.type & 1))
        return check_type(draft, &found->info, types) ? index : -1;
    return add_field(draft, name, (sicp_type)__builtin_ctz(types), title) ? (int)draft->fields->len - 1 : -1;
}

char **sicp_split_words(const char *text)
{
    char **words = g_strsplit_set(text, " ,", -1);
    char **kept = words;

    for (char **word = words; *word; word++) {
        if (**word)
            *kept++ = *word;
        else
            g_free(*word);
    }
    *kept = NULL;
    return words;
}

int sicp_parse_byte(const char *word)
{
    if (word[0] == '0' && g_ascii_tolower(word[1]) == 'x')
        word += 2;
    if (!g_ascii_isxdigit(word[0]) || !g_ascii_isxdigit(word[1]) || word[2])
        return -1;
    return g_ascii_xdigit_value(word[0]) * 16 + g_ascii_xdigit_value(word[1]);
}
