#include "sniffer/logs/records/joining.h"

#include "sniffer/logs/notation/finder.h"
#include "sniffer/logs/time/line_time.h"

#include <string.h>

enum {
    MOST_LINES = 96, /* which leaves room for a frame with a byte to a line */
    LONGEST_MESSAGE = 16 * 1024,
    LONGEST_KEY = 32,
    SHORTEST_PARAGRAPH = 3,
};

typedef struct {
    const char *text;
    size_t indent;
    uint64_t path; /* a hash of its key, and of the keys that it stands under */
    bool has_key;
} member;

typedef struct {
    member members[MOST_LINES];
    unsigned count;
} block;

bool sicp_ends_paragraph(const char *line)
{
    return !*line || (*line == '-' && !line[strspn(line, "-")]);
}

/* Of name:, "name":, Long name =, - name: or <name; otherwise 0. Digits are left out, since they only number
 * the members of a list. */
static uint64_t hash_key(const char *text)
{
    uint64_t hash = 1;

    text += g_str_has_prefix(text, "- ") ? 2 : 0;

    bool is_element = *text == '<';
    bool is_quoted = sicp_is_one_of(*text, "\"'");
    const char *at = text += is_element || is_quoted;
    if (!is_quoted && !sicp_is_letter(*at))
        return 0;
    for (; sicp_is_in_word(*at) || sicp_is_one_of(*at, is_element ? "_-.:" : "_-.@ "); at++) {
        if (at - text > LONGEST_KEY)
            return 0;
        hash = sicp_is_letter(*at) ? sicp_hash_add(hash, (uint8_t)*at) : hash;
    }
    at += is_quoted && *at == text[-1];
    if (is_element)
        return hash;
    return sicp_is_one_of(*sicp_skip_blanks(at), ":=") && !sicp_is_digit(at[1]) ? hash : 0;
}

/* Whether the indented lines below it are its fields. */
static bool opens_block(const char *line, size_t length)
{
    const char *text = sicp_skip_blanks(line);

    if (*text == '<')
        return line[length - 1] == '>' && sicp_is_letter(text[1]) && line[length - 2] != '/' &&
               !strstr(text, "</");
    if (*text == '{' && line[length - 1] == ',')
        return !strchr(text, '}') && hash_key(sicp_skip_blanks(text + 1));
    return *text && (line[length - 1] == '{' || (*text == '-' && text[1] == ' ' && hash_key(text)));
}

/* Such as [[frame]] or "Record 12". */
static bool is_title(const char *line, size_t length)
{
    return length <= LONGEST_KEY && (*line == '[' || sicp_is_letter(*line)) && !strpbrk(line, ":.<>") &&
           !sicp_resembles_data(line);
}

/* Returns false if its key has been seen in the same place, as in a list of messages. */
static bool add_member(block *found, const char *line)
{
    const char *text = sicp_skip_blanks(line);
    uint64_t key = hash_key(text);
    member added = {text, (size_t)(text - line), key, key};

    for (unsigned i = found->count; i--;) {
        if (found->members[i].indent < added.indent) {
            added.path = sicp_hash_add(found->members[i].path, key);
            break;
        }
    }
    for (unsigned i = 0; key && i < found->count; i++) {
        if (found->members[i].path == added.path)
            return false;
    }
    found->members[found->count++] = added;
    return true;
}

/* With nothing to enclose them, lines are one message only if they have a time and do not give bytes twice.
 */
static bool is_one_message(const block *paragraph)
{
    unsigned data_count = 0;
    bool has_time = false;

    for (const member *each = paragraph->members; each < paragraph->members + paragraph->count; each++) {
        bool is_timed = sicp_find_line_time(each->text, strlen(each->text)).kind;
        bool is_data = sicp_resembles_data(each->text);

        has_time |= is_timed && !is_data;
        data_count += is_data;
    }
    return has_time && data_count <= 1;
}

unsigned sicp_count_lines_of_message(const sicp_lines *lines, bool starts_paragraph, bool is_all)
{
    size_t cursor = 0;
    const char *line = sicp_lines_look(lines, &cursor);

    if (!line)
        return 0;

    bool is_enclosed = opens_block(line, cursor - 1);
    if (!is_enclosed &&
        !(starts_paragraph && (hash_key(sicp_skip_blanks(line)) || is_title(line, cursor - 1))))
        return 1;

    block found;
    found.count = 0;
    add_member(&found, line);
    while ((line = sicp_lines_look(lines, &cursor)) && !sicp_ends_paragraph(line)) {
        bool is_indented = (size_t)(sicp_skip_blanks(line) - line) > found.members[0].indent;

        if (is_enclosed && !is_indented)
            break;
        if (found.count == MOST_LINES || cursor > LONGEST_MESSAGE || !add_member(&found, line))
            return 1;
        /* Only the rest of a field's value has no key. */
        if (!found.members[found.count - 1].has_key && (!is_indented || (is_enclosed && found.count == 2)))
            return 1;
    }
    if (!line && !is_all && cursor <= LONGEST_MESSAGE)
        return 0;
    return is_enclosed || (found.count >= SHORTEST_PARAGRAPH && is_one_message(&found)) ? found.count : 1;
}
