#include "sniffer/logs/guess/link_fields.h"

#include <string.h>

#define VARYING (SICP_WORD_THREAD | SICP_WORD_SIZE)

/* As in "port 2" and "fd=3", but not in "PC->LCD 9" or "display (9)". */
static bool is_introduced(const sicp_log_field *field, const sicp_log_field *noun)
{
    const char *gap = noun->text + noun->length;

    return noun->kind == SICP_FIELD_WORD && noun->meaning & SICP_WORD_DEVICE && !noun->follows_arrow &&
           noun->length <= strlen("instance") &&
           strspn(gap, " =:#\"'") + (*gap == '(' || *gap == '[') >= (size_t)(field->text - gap);
}

static sicp_name_kind kind_of(const sicp_log_field *field, const sicp_log_field *previous,
                              uint32_t byte_count)
{
    /* [Pool] and [Main] may be rooms. */
    if (field->kind == SICP_FIELD_WORD && field->is_enclosed && field->meaning == SICP_WORD_THREAD &&
        field->text[field->length] == ']')
        return SICP_NAME_ENCLOSED;
    if (field->kind >= SICP_FIELD_ADDRESS || field->meaning & VARYING ||
        g_str_has_prefix(field->text, "0x") || (sicp_is_digit(*field->text) && previous->meaning & VARYING) ||
        (field->kind == SICP_FIELD_WORD && (!field->stem || field->meaning == SICP_WORD_LITERAL)))
        return SICP_NAME_NEVER;
    if (is_introduced(field, previous) && (field->has_digit || field->text[-1] != ' '))
        return SICP_NAME_PORT;
    if (field->kind == SICP_FIELD_NUMBER)
        return g_ascii_strtoull(field->text, NULL, 10) == byte_count ? SICP_NAME_NEVER : SICP_NAME_NUMBER;
    if (field->kind == SICP_FIELD_NAME && (field->has_digit || *field->text == '/' ||
                                           (field->is_enclosed && field->meaning & SICP_WORD_DEVICE)))
        return field->meaning & SICP_WORD_DEVICE ? SICP_NAME_PORT : SICP_NAME_NUMBERED;
    return field->is_enclosed ? SICP_NAME_ENCLOSED : SICP_NAME_WORD;
}

static void add_field(sicp_link_fields *found, const sicp_log_field *field, const sicp_log_field *previous,
                      uint32_t byte_count)
{
    /* The 2 of attempt=2 is not that of monitor=2. */
    uint64_t hash = field->kind == SICP_FIELD_NAME ? field->subject : field->hash;
    bool is_value = field->kind == SICP_FIELD_NUMBER &&
                    (is_introduced(field, previous) || field->text[-(field->text > previous->text)] == '=');
    sicp_link_field added = {
        is_value ? sicp_hash_add(hash, previous->stem) : hash, field->text, field->length, field->port,
        (uint8_t)kind_of(field, previous, byte_count),         field->stem};

    if (field->kind == SICP_FIELD_ADDRESS && found->address_count < G_N_ELEMENTS(found->addresses))
        found->addresses[found->address_count++] = added;
    if (is_value && previous->text + previous->length + 1 == field->text && field->text[-1] == ' ')
        added = (sicp_link_field){added.hash, previous->text, previous->length + 1 + field->length, 0,
                                  added.kind};
    if (field->kind != SICP_FIELD_NUMBER && !field->has_digit && !(field->meaning & VARYING))
        found->words += added.hash;
    if (found->field_count < SICP_MOST_LINK_FIELDS)
        found->fields[found->field_count++] = added;
}

/* In site/lobby/set and site/lobby/state the last word is the kind of message, so the name without it is a
 * field too. The hashes of the two parts add up to that of the whole. */
static bool find_parent(const sicp_log_line *line, sicp_log_field *name, sicp_log_field *parent)
{
    uint32_t start = (uint32_t)(name->text - line->text);
    uint32_t joint = start + name->length - 1;
    sicp_field_reader reader = sicp_log_line_fields(line, start);
    sicp_log_field last;

    while (joint > start && g_ascii_isalpha(line->text[joint]))
        joint--;
    if (name->kind != SICP_FIELD_NAME || !sicp_is_one_of(line->text[joint], "/._-") ||
        !sicp_next_field(&reader, joint, parent) || parent->kind == SICP_FIELD_NUMBER ||
        !sicp_next_field(&reader, start + name->length, &last))
        return false;
    name->subject =
        (parent->kind == SICP_FIELD_NAME ? parent->subject : parent->hash) + sicp_hash_add(last.subject, 0);
    return true;
}

/* Takes all of [Bob's office], "Board Room 2" or a table's cell as one field, if the field starts it. */
static void extend_to_phrase(sicp_field_reader *reader, uint32_t limit, sicp_log_field *field)
{
    static const char openers[] = "[(\",;|\t";
    static const char closers[] = "])\",;|\t";
    const char *opener = field->text > reader->line ? strchr(openers, field->text[-1]) : NULL;
    const char *close =
        opener && field->kind <= SICP_FIELD_NAME ? strchr(field->text, closers[opener - openers]) : NULL;
    sicp_field_reader ahead = *reader;
    sicp_log_field phrase = *field;
    unsigned word_count = field->kind != SICP_FIELD_NUMBER;

    if (!close || close > reader->line + limit)
        return;
    for (sicp_log_field next; sicp_next_field(&ahead, (uint32_t)(close - reader->line), &next);) {
        if (next.kind > SICP_FIELD_NAME || next.meaning == SICP_WORD_LITERAL)
            return;
        phrase.length = (uint32_t)(next.text + next.length - phrase.text);
        phrase.hash = sicp_hash_add(phrase.hash, next.hash);
        phrase.meaning |= next.meaning;
        phrase.has_digit |= next.has_digit;
        word_count += next.kind != SICP_FIELD_NUMBER;
    }
    if (word_count < 2 || phrase.meaning & (SICP_WORD_FIRM | SICP_WORD_CERTAIN | SICP_WORD_SIZE) ||
        strcspn(phrase.text, ":=\"[") < phrase.length)
        return;
    /* [Main Lobby] is no thread. */
    phrase.meaning &= (uint16_t)(phrase.has_digit ? UINT16_MAX : ~SICP_WORD_THREAD);
    phrase.subject = phrase.hash;
    phrase.kind = SICP_FIELD_NAME;
    *field = phrase;
    *reader = ahead;
}

static void add_fields(sicp_link_fields *found, const sicp_log_line *line, uint32_t from, uint32_t limit,
                       uint32_t byte_count)
{
    sicp_field_reader reader = sicp_log_line_fields(line, from);
    sicp_log_field previous = {line->text};

    limit = MIN(limit, SICP_LONGEST_WORDING);
    for (sicp_log_field field, parent; sicp_next_field(&reader, limit, &field); previous = field) {
        const char *end = field.text;

        /* A system's log may put its own time before the program's. "port=1 Dec 21" starts no second time. */
        if (sicp_read_time_of_day(&end, &(sicp_written_time){0}) &&
            (end <= line->text + line->time.extent.start ||
             field.text >= line->text + line->time.extent.end)) {
            reader.at = (uint32_t)(end - line->text);
            continue;
        }
        extend_to_phrase(&reader, limit, &field);

        bool has_parent = find_parent(line, &field, &parent);
        add_field(found, &field, &previous, byte_count);

        uint64_t words = found->words;
        if (has_parent)
            add_field(found, &parent, &previous, byte_count);
        found->words = words;
    }
}

void sicp_link_fields_read(const sicp_log_message *message, sicp_link_fields *found)
{
    const sicp_log_line *line = message->line;
    const sicp_run *run = &message->reading->run;
    uint32_t start = sicp_run_start(run);
    uint32_t count = message->entry.length;

    found->field_count = found->address_count = 0;
    found->words = 0;
    for (const sicp_log_line *const *heading = message->heading; *heading; heading++)
        add_fields(found, *heading, 0, (*heading)->length, count);
    if (message->entry.kind == SICP_ENTRY_BYTES && !line->delivered &&
        message->entry.data != sicp_log_reading_bytes(line, message->reading))
        start += (uint32_t)sicp_count_digits(line->text + start); /* a number that is written like a byte */
    /* An earlier column may hold the same bytes as text. */
    for (const sicp_log_reading *other = line->readings; other < message->reading; other++) {
        if (other->opens && other->run.extent.end <= run->extent.start)
            start = MIN(start, other->run.extent.start);
    }
    add_fields(found, line, 0, start, count);

    uint64_t words = found->words;
    add_fields(found, line, sicp_log_line_trailer(line, message->reading), line->length, count);
    found->words = words;
}
