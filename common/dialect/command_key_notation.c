#include "common/dialect/command_key_notation.h"

#include "common/dialect/form_notation.h"

#include <string.h>

static bool has_text_codes(const sicp_framing *framing)
{
    return framing->code_spelling != SICP_SPELT_BINARY && framing->code_spelling != SICP_SPELT_HEX;
}

static unsigned take_family(const sicp_framing *framing, const char **text)
{
    for (unsigned family = 1; family < SICP_MAX_FAMILIES && framing->families[family]; family++) {
        size_t length = strlen(framing->families[family]);

        if (g_ascii_strncasecmp(*text, framing->families[family], length) == 0 && (*text)[length] == ' ') {
            *text += length + strspn(*text + length, " ");
            return family;
        }
    }
    return 0;
}

static bool take_bytes(const char *text, GByteArray *bytes)
{
    while (*(text += strspn(text, " ."))) {
        if (!sicp_take_literal(&text, bytes))
            return false;
    }
    return bytes->len && bytes->len <= SICP_MAX_KEY;
}

static bool refuse_key(sicp_draft *draft, const char *value, unsigned size)
{
    const sicp_framing *framing = draft->framing;

    if (has_text_codes(framing))
        return sicp_draft_fault(draft,
                                "\"%.60s\" is not a command code; write its %u character%s, and any "
                                "sub-command in hex",
                                value, size, size == 1 ? "" : "s");
    if (size == 1)
        return sicp_draft_fault(draft, "\"%.60s\" is not a command code; write two hex digits, from %s to FF",
                                value, framing->status_code ? "00" : "01");
    return sicp_draft_fault(draft, "\"%.60s\" is not a command code; write its %u bytes, as %u hex digits",
                            value, size, 2 * size);
}

bool sicp_setting_command_key(sicp_draft *draft, const char *value, void *target)
{
    const sicp_framing *framing = draft->framing;
    g_autoptr(GByteArray) bytes = g_byte_array_new();
    const char *text = value;
    unsigned family = take_family(framing, &text);
    unsigned size = framing->code_sizes[family];

    if (has_text_codes(framing) && strcspn(text, " ") == size) {
        g_byte_array_append(bytes, (const uint8_t *)text, size);
        text += size;
    } else if (has_text_codes(framing) && *text != '"') {
        return refuse_key(draft, value, size);
    }
    if (!take_bytes(text, bytes) || !size || bytes->len < size || bytes->data[0] == framing->status_code)
        return refuse_key(draft, value, size);
    *(sicp_command_key *)target = sicp_key_extend(sicp_key_start(family), bytes->data, bytes->len);
    return true;
}

static bool read_list(sicp_draft *draft, char **items, bool has_times, void *target)
{
    g_autoptr(GArray) notes = g_array_new(FALSE, FALSE, sizeof(sicp_key_note));

    for (; *items; items++) {
        char *colon = has_times ? strrchr(g_strstrip(*items), ':') : NULL;
        sicp_key_note note = {0};

        if (!*g_strstrip(*items))
            continue;
        if (has_times && !colon)
            return sicp_draft_fault(draft, "give each command a time after a colon: 11: 2 s; 14: 500 ms");
        if (colon) {
            *colon = '\0';
            if (!sicp_setting_time(draft, g_strchug(colon + 1), &note.time))
                return false;
        }
        if (!sicp_setting_command_key(draft, g_strchomp(*items), &note.key))
            return false;
        g_array_append_val(notes, note);
    }
    *(const sicp_key_note **)target = sicp_draft_keep_list(draft, notes);
    return true;
}

/* Where every code is one byte, spaces separate them too. */
bool sicp_setting_command_keys(sicp_draft *draft, const char *value, void *target)
{
    const sicp_framing *framing = draft->framing;
    bool are_bytes = !has_text_codes(framing) && framing->code_sizes[0] == 1 && !framing->families[1];
    g_auto(GStrv) items = g_strsplit_set(value, are_bytes ? "; ," : ";", -1);

    return read_list(draft, items, false, target);
}

bool sicp_setting_timed_keys(sicp_draft *draft, const char *value, void *target)
{
    g_auto(GStrv) items = g_strsplit(value, ";", -1);

    return read_list(draft, items, true, target);
}

void sicp_command_key_add_text(sicp_text *text, const sicp_framing *framing, sicp_command_key key)
{
    unsigned family = sicp_key_family(key);
    unsigned code_size = framing->code_sizes[family];

    for (unsigned at = 0; at < sicp_key_size(key); at++) {
        uint8_t byte = (uint8_t)sicp_key_byte(key, at);

        if (at == code_size && !family)
            sicp_text_add_char(text, has_text_codes(framing) ? ' ' : '.');
        if (at < code_size && has_text_codes(framing) && g_ascii_isgraph(byte))
            sicp_text_add_char(text, (char)byte);
        else
            sicp_text_add_hex(text, &byte, 1);
    }
}
