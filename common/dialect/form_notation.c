#include "common/dialect/form_notation.h"

#include "common/dialect/value_notation.h"

#include <string.h>

enum {
    MOST_ELEMENTS = SICP_MAX_HEAD + SICP_MAX_TAIL + 5,
    MOST_WIDTHS = 4,
    CONVINCING_EVIDENCE = 24, /* bits, for the start of a damaged frame among a line's noise */
};

typedef enum {
    LITERAL,
    FIELD,
    DATA,
    CHECKSUM,
    BRACKET,
} element_type;

/* One word of the form. */
typedef struct {
    element_type type;
    sicp_slot slot;              /* all but `at` */
    uint8_t widths[MOST_WIDTHS]; /* that it can have; ends with 0 if there are fewer */
    char bracket;
    bool has_value;
    bool is_checked; /* against that value */
    uint8_t value[SICP_MAX_HEAD];
    int64_t least; /* of the data, on the wire */
    int64_t most;
    const sicp_checksum_rule *algorithm;
} element;

typedef struct {
    sicp_draft *draft;
    element elements[MOST_ELEMENTS];
    unsigned count;
} form;

/* Words */

static bool take_quoted(const char **text, GByteArray *bytes)
{
    const char *at = *text + 1;

    for (; *at && *at != '"'; at++) {
        uint8_t byte = (uint8_t)*at;

        if (byte == '\\' && at[1] == 'x' && g_ascii_isxdigit(at[2]) && g_ascii_isxdigit(at[3])) {
            byte = (uint8_t)(g_ascii_xdigit_value(at[2]) << 4 | g_ascii_xdigit_value(at[3]));
            at += 3;
        } else if (byte == '\\' && at[1]) {
            at++;
            byte = *at == 'r' ? '\r' : *at == 'n' ? '\n' : *at == 't' ? '\t' : (uint8_t)*at;
        }
        g_byte_array_append(bytes, &byte, 1);
    }
    if (!*at || at == *text + 1)
        return false;
    *text = at + 1;
    return true;
}

bool sicp_take_literal(const char **text, GByteArray *bytes)
{
    if (**text == '"')
        return take_quoted(text, bytes);

    const char *digits = *text + (g_ascii_strncasecmp(*text, "0x", 2) == 0 ? 2 : 0);
    size_t count = strspn(digits, "0123456789ABCDEFabcdef");
    if (!count || count % 2 || g_ascii_isalpha(digits[count]))
        return false;
    for (*text = digits; count; count -= 2, *text += 2) {
        uint8_t byte = (uint8_t)(g_ascii_xdigit_value((*text)[0]) << 4 | g_ascii_xdigit_value((*text)[1]));

        g_byte_array_append(bytes, &byte, 1);
    }
    return true;
}

static bool take_word(const char **text, const char *word)
{
    size_t length = strlen(word);

    if (g_ascii_strncasecmp(*text, word, length) != 0)
        return false;
    *text += length;
    return true;
}

static bool take_name(const char **text, const char *name)
{
    const char *rest = *text;

    if (!take_word(&rest, name) || g_ascii_isalnum(*rest) || *rest == '_')
        return false;
    *text = rest;
    return true;
}

/* The fields that a form can name. The rest of the header's fields are told by where they stand. */
static const struct {
    const char *name;
    sicp_field_id field;
    uint8_t most_bytes;
} fields[] = {
    {"id", SICP_FIELD_ID, 2},
    {"code", SICP_FIELD_CODE, 4},
    {"length", SICP_FIELD_LENGTH, 2},
    {"group", SICP_FIELD_GROUP, 1},
    {"status", SICP_FIELD_STATUS, 1},
    {"type", SICP_FIELD_TYPE, 4},
    {"reserved", SICP_FIELD_RESERVED, 4},
    {"category", SICP_FIELD_CATEGORY, 4},
    {"page", SICP_FIELD_PAGE, 4},
    {"function", SICP_FIELD_FUNCTION, 4},
    {"control", SICP_FIELD_CONTROL, 4},
};

static bool refuse_word(sicp_draft *draft, const char *word)
{
    g_autoptr(GString) known = g_string_new("data");

    for (size_t i = 0; i < G_N_ELEMENTS(fields); i++)
        g_string_append_printf(known, ", %s", fields[i].name);
    for (unsigned i = 0; sicp_checksum_rule_at(i); i++)
        g_string_append_printf(known, ", %s", sicp_checksum_rule_at(i)->name);
    return sicp_draft_fault(draft,
                            "\"%.*s\" is not understood; write a byte as two hex digits (AA), text in quotes "
                            "(\"OK\"), or one of %s",
                            (int)MIN(strcspn(word, " "), 40), word, known->str);
}

static sicp_spelling take_spelling(const char **text)
{
    static const struct {
        const char *word;
        sicp_spelling spelling;
    } spellings[] = {
        {"hexwords", SICP_SPELT_HEX_WORDS}, {"hex", SICP_SPELT_HEX},
        {"dec", SICP_SPELT_DECIMAL},        {"text", SICP_SPELT_TEXT},
        {"letters", SICP_SPELT_LETTERS},    {"lowfirst", SICP_SPELT_LOW_FIRST},
    };

    for (size_t i = 0; i < G_N_ELEMENTS(spellings); i++) {
        if (take_word(text, spellings[i].word))
            return spellings[i].spelling;
    }
    return SICP_SPELT_BINARY;
}

/* "2" or "2,3,1". */
static bool take_widths(const char **text, element *each)
{
    unsigned count = 0;

    do {
        if (count == MOST_WIDTHS || !g_ascii_isdigit(**text) || **text == '0' || g_ascii_isdigit((*text)[1]))
            return false;
        each->widths[count++] = (uint8_t)g_ascii_digit_value(*(*text)++);
    } while (take_word(text, ","));
    return true;
}

static bool fits_field(const element *each, unsigned most_bytes)
{
    sicp_spelling spelling = each->slot.spelling;
    bool is_code = each->slot.field == SICP_FIELD_CODE;
    bool is_digits = spelling == SICP_SPELT_HEX || spelling == SICP_SPELT_DECIMAL;
    bool is_characters = spelling == SICP_SPELT_TEXT || spelling == SICP_SPELT_LETTERS;

    if (spelling == SICP_SPELT_HEX_WORDS || (is_characters && most_bytes < 4) ||
        (each->widths[1] && (!is_digits || is_code)) ||
        (is_code &&
         (spelling == SICP_SPELT_LOW_FIRST || (spelling == SICP_SPELT_HEX && each->widths[0] % 2))))
        return false;
    for (unsigned i = 0; i < MOST_WIDTHS; i++) {
        if (each->widths[i] >
            most_bytes * (is_digits && !(is_code && spelling == SICP_SPELT_DECIMAL) ? 2 : 1))
            return false;
    }
    return true;
}

/* A value in hex is that of the field, so "code:hex2=D6" is the two characters D and 6. */
static bool read_value(sicp_draft *draft, const char **text, element *each, const char *name)
{
    g_autoptr(GByteArray) bytes = g_byte_array_new();
    const char *start = *text;
    bool is_spelt =
        *start != '"' && (each->slot.spelling == SICP_SPELT_HEX || each->slot.spelling == SICP_SPELT_DECIMAL);

    if (is_spelt) {
        *text += strspn(start, "0123456789ABCDEFabcdef");
        g_byte_array_append(bytes, (const uint8_t *)start, (unsigned)(*text - start));
    }
    if ((!is_spelt && !sicp_take_literal(text, bytes)) || bytes->len != each->widths[0] || each->widths[1])
        return sicp_draft_fault(draft, "the value of %s must fill it exactly: %s=00, or %s:2=0000", name,
                                name, name);
    memcpy(each->value, bytes->data, bytes->len);
    each->has_value = true;
    return true;
}

static bool read_field(sicp_draft *draft, const char **text, element *each, const char *name,
                       unsigned most_bytes)
{
    bool is_number = each->slot.field == SICP_FIELD_ID || each->slot.field == SICP_FIELD_LENGTH;

    each->widths[0] = 1;
    if (take_word(text, ":")) {
        each->slot.spelling = (uint8_t)take_spelling(text);
        if (!take_widths(text, each) || !fits_field(each, most_bytes))
            return sicp_draft_fault(draft,
                                    "%s holds up to %u byte%s; after the colon, give their number (%s:%u), "
                                    "or digits and how many (%s:hex2)",
                                    name, most_bytes, most_bytes == 1 ? "" : "s", name, most_bytes, name);
    }
    if (take_word(text, "+")) {
        g_autoptr(GByteArray) bias = g_byte_array_new();

        if (!is_number || each->slot.spelling != SICP_SPELT_BINARY || each->widths[0] != 1 ||
            !sicp_take_literal(text, bias) || bias->len != 1)
            return sicp_draft_fault(draft, "only an id or length of one byte can have a number added, in two "
                                           "hex digits: length+30");
        each->slot.bias = bias->data[0];
    }
    each->is_checked = **text == '=';
    if (!each->is_checked && **text != '~')
        return true;
    if (is_number)
        return sicp_draft_fault(
            draft, "%s cannot have a fixed value; write the bytes themselves in its place", name);
    ++*text;
    return read_value(draft, text, each, name);
}

static bool read_data(sicp_draft *draft, const char **text, element *each)
{
    each->most = SICP_MAX_DATA;
    if (!take_word(text, ":"))
        return true;

    sicp_spelling spelling = take_spelling(text);
    size_t length = strspn(*text, "0123456789.");
    g_autofree char *sizes = g_strndup(*text, length);
    const char *rest = sizes;

    *text += length;
    each->slot.spelling = (uint8_t)spelling;
    if ((spelling != SICP_SPELT_BINARY && spelling != SICP_SPELT_HEX && spelling != SICP_SPELT_HEX_WORDS &&
         spelling != SICP_SPELT_TEXT) ||
        ((length || spelling == SICP_SPELT_BINARY) &&
         (!sicp_take_span(&rest, true, &each->least, &each->most) || *rest || each->least > each->most ||
          each->most > SICP_MAX_DATA)))
        return sicp_draft_fault(draft,
                                "after \"data:\" write hex, hexwords or text, its size on the wire up to %d, "
                                "or both: data:0..36, data:hex, data:text3",
                                SICP_MAX_DATA);
    return true;
}

static bool read_checksum(sicp_draft *draft, const char **text, element *each)
{
    each->slot.field = SICP_FIELD_CHECKSUM;
    each->slot.spelling = each->algorithm->is_low_first ? SICP_SPELT_LOW_FIRST : SICP_SPELT_BINARY;
    each->widths[0] = each->algorithm->size;
    if (!take_word(text, ":"))
        return true;
    if (!take_word(text, "hex"))
        return sicp_draft_fault(draft, "a checksum is sent as it is (%s), or as hex digits (%s:hex)",
                                each->algorithm->name, each->algorithm->name);
    *text += strspn(*text, "24");
    each->slot.spelling = SICP_SPELT_HEX;
    each->widths[0] = (uint8_t)(2 * each->algorithm->size);
    return true;
}

static bool refuse_size(sicp_draft *draft)
{
    return sicp_draft_fault(draft,
                            "a frame has at most %d bytes before its data and %d after it; shorten this",
                            SICP_MAX_HEAD, SICP_MAX_TAIL);
}

static bool read_element(sicp_draft *draft, const char **text, element *each)
{
    g_autoptr(GByteArray) bytes = g_byte_array_new();

    if (strchr("()[]", **text)) {
        *each = (element){BRACKET, .bracket = *(*text)++};
        return true;
    }
    if (take_name(text, "data")) {
        *each = (element){DATA};
        return read_data(draft, text, each);
    }
    for (size_t i = 0; i < G_N_ELEMENTS(fields); i++) {
        if (take_name(text, fields[i].name)) {
            *each = (element){FIELD, {.field = (uint8_t)fields[i].field}};
            return read_field(draft, text, each, fields[i].name, fields[i].most_bytes);
        }
    }
    for (unsigned i = 0; sicp_checksum_rule_at(i); i++) {
        if (take_name(text, sicp_checksum_rule_at(i)->name)) {
            *each = (element){CHECKSUM, .algorithm = sicp_checksum_rule_at(i)};
            return read_checksum(draft, text, each);
        }
    }
    if (!sicp_take_literal(text, bytes))
        return refuse_word(draft, *text);
    if (bytes->len > SICP_MAX_HEAD)
        return refuse_size(draft);
    *each = (element){LITERAL, .widths = {(uint8_t)bytes->len}, .has_value = true, .is_checked = true};
    memcpy(each->value, bytes->data, bytes->len);
    return true;
}

static bool read_elements(form *read, const char *text)
{
    while (*(text += strspn(text, " "))) {
        const char *start = text;
        element *each = &read->elements[read->count];

        /* One is kept for add_empty_data(). */
        if (++read->count == MOST_ELEMENTS)
            return refuse_size(read->draft);
        if (!read_element(read->draft, &text, each))
            return false;
        if (*text && each->type != BRACKET && !strchr(" ()[]", *text))
            return refuse_word(read->draft, start);
    }
    return true;
}

/* The form as a whole */

/* The index of the first such element, or -1. `detail` is a field's sicp_field_id, or a bracket. */
static int find(const form *read, element_type type, int detail, unsigned from)
{
    for (unsigned i = from; i < read->count; i++) {
        const element *each = &read->elements[i];

        if (each->type == type && (type == FIELD ? each->slot.field : each->bracket) == detail)
            return (int)i;
    }
    return -1;
}

static bool is_repeated(const form *read, element_type type, int detail)
{
    int first = find(read, type, detail, 0);

    return first >= 0 && find(read, type, detail, (unsigned)first + 1) >= 0;
}

/* A form without data has a tail all the same: its checksum and what follows, or else its last literal. */
static void add_empty_data(form *read)
{
    int at = find(read, CHECKSUM, 0, 0);
    int last = (int)read->count - 1;

    while (last > 0 && read->elements[last].type == BRACKET)
        last--;
    if (at < 0)
        at = last > 0 && read->elements[last].type == LITERAL ? last : (int)read->count;
    memmove(&read->elements[at + 1], &read->elements[at], (read->count++ - (unsigned)at) * sizeof(element));
    read->elements[at] = (element){DATA};
}

static bool check_brackets(const form *read, const char pair[2], int owner, const char *owner_name)
{
    int open = find(read, BRACKET, pair[0], 0);
    int close = find(read, BRACKET, pair[1], 0);

    if (is_repeated(read, BRACKET, pair[0]) || is_repeated(read, BRACKET, pair[1]) ||
        (open < 0) != (close < 0) || close < open)
        return sicp_draft_fault(read->draft,
                                "a form has one %c and then one %c, or neither; mend the brackets", pair[0],
                                pair[1]);
    if (open >= 0 && owner < 0)
        return sicp_draft_fault(read->draft,
                                "%c %c mark the bytes for %s, but there is none; add it, or remove them",
                                pair[0], pair[1], owner_name);
    return true;
}

static bool check_fields(const form *read, const sicp_layout *start)
{
    /* Only the first of `fields` carry meaning. */
    for (size_t i = 0; fields[i].field != SICP_FIELD_RESERVED; i++) {
        if (is_repeated(read, FIELD, (int)fields[i].field))
            return sicp_draft_fault(read->draft, "%s is there twice; for a wider field write %s:2",
                                    fields[i].name, fields[i].name);
    }
    if (is_repeated(read, DATA, 0) || is_repeated(read, CHECKSUM, 0))
        return sicp_draft_fault(read->draft,
                                "a form has one data and one checksum at most; remove the other");
    if (start->direction == SICP_DIRECTION_REQUEST && start->kind != SICP_FORM_FOREIGN &&
        find(read, FIELD, SICP_FIELD_CODE, 0) < 0)
        return sicp_draft_fault(read->draft, "a request needs a code, which names its command; add \"code\"");
    return true;
}

static bool check_order(const form *read)
{
    int data = find(read, DATA, 0, 0);
    int checksum = find(read, CHECKSUM, 0, 0);
    unsigned choices = 0;

    for (int i = 0; i < (int)read->count; i++) {
        const element *each = &read->elements[i];
        const element *next = each + 1;

        if (each->type == FIELD && i > data)
            return sicp_draft_fault(read->draft,
                                    "only fixed bytes and a checksum can follow the data; make the "
                                    "field a parameter of each command");
        if (each->type == FIELD && each->widths[1] &&
            (choices++ || next->type != LITERAL || g_ascii_isxdigit(next->value[0])))
            return sicp_draft_fault(read->draft,
                                    "one field can have several widths, and fixed text that is no "
                                    "digit must follow it, or its end cannot be told");
    }
    if (checksum >= 0 && (checksum < data || find(read, BRACKET, ']', 0) > checksum))
        return sicp_draft_fault(read->draft, "the checksum must follow the data and its own ]; move it");
    return true;
}

/* Whether the end of every frame can be found. */
static bool check_end(const form *read)
{
    int data = find(read, DATA, 0, 0);
    bool has_length = find(read, FIELD, SICP_FIELD_LENGTH, 0) >= 0;

    if (has_length &&
        (find(read, BRACKET, '(', 0) < 0 || find(read, BRACKET, '(', 0) > data ||
         find(read, BRACKET, ')', 0) < data) &&
        (read->elements[data].most || find(read, BRACKET, '(', 0) < 0))
        return sicp_draft_fault(read->draft,
                                "put round brackets around the bytes that the length counts, with "
                                "the data among them: length ( data )");
    if (!has_length && read->elements[data].least != read->elements[data].most &&
        find(read, LITERAL, 0, (unsigned)data) < 0)
        return sicp_draft_fault(read->draft, "nothing tells where the data ends; add a length, a fixed byte "
                                             "after the data, or the data's size (data:2)");
    return true;
}

/* Layouts */

static sicp_demand demand_of(const element *each)
{
    if (each->is_checked)
        return each->type == LITERAL || each->slot.field == SICP_FIELD_CODE ? SICP_DEMAND_LITERAL
                                                                            : SICP_DEMAND_FIXED;
    switch (each->slot.spelling) {
    case SICP_SPELT_HEX:
        return SICP_DEMAND_HEX;
    case SICP_SPELT_DECIMAL:
        return SICP_DEMAND_DECIMAL;
    case SICP_SPELT_LETTERS:
        return SICP_DEMAND_LETTER;
    default:
        return SICP_DEMAND_PRINTABLE;
    }
}

static sicp_slot *named_slot(sicp_layout *layout, sicp_field_id field)
{
    switch (field) {
    case SICP_FIELD_ID:
        return &layout->id;
    case SICP_FIELD_GROUP:
        return &layout->group;
    case SICP_FIELD_CODE:
        return &layout->code;
    case SICP_FIELD_LENGTH:
        return &layout->length;
    case SICP_FIELD_STATUS:
        return &layout->status;
    case SICP_FIELD_CHECKSUM:
        return &layout->checksum;
    default:
        return NULL;
    }
}

static void add_to_head(sicp_layout *layout, const element *each, sicp_slot slot)
{
    bool is_text = slot.spelling != SICP_SPELT_BINARY && slot.spelling != SICP_SPELT_LOW_FIRST;

    for (uint8_t i = 0; i < slot.size; i++) {
        layout->head[slot.at + i] = each->has_value ? each->value[i] : is_text ? '0' : 0;
        if (each->is_checked || is_text)
            layout->checks[layout->check_count++] =
                (sicp_byte_check){(uint8_t)(slot.at + i), (uint8_t)demand_of(each), each->value[i]};
    }
    layout->head_size = (uint8_t)(slot.at + slot.size);
    layout->head_slot_count++;
}

/* `width` is the element's own, or the one that is being tried. */
static bool add_element(sicp_layout *layout, const element *each, uint8_t width, bool is_in_tail)
{
    sicp_slot slot = each->slot;

    slot.at = is_in_tail ? layout->tail_size : layout->head_size;
    slot.size = width;
    if (slot.at + width > (is_in_tail ? SICP_MAX_TAIL : SICP_MAX_HEAD))
        return false;
    if (each->type == LITERAL) {
        bool is_header =
            !is_in_tail && (!slot.at || layout->slots[layout->slot_count - 1].field == SICP_FIELD_HEADER);

        slot.field = is_header ? SICP_FIELD_HEADER : SICP_FIELD_DELIMITER;
        layout->has_header |= is_header;
        layout->has_delimiter |= is_in_tail;
    }
    if (is_in_tail) {
        memcpy(layout->tail + slot.at, each->value, width);
        layout->tail_size = (uint8_t)(slot.at + width);
    } else {
        add_to_head(layout, each, slot);
    }
    if (each->algorithm)
        layout->algorithm = each->algorithm;
    if (named_slot(layout, slot.field))
        *named_slot(layout, slot.field) = slot;
    layout->slots[layout->slot_count++] = slot;
    return true;
}

static unsigned bits_of(sicp_demand demand)
{
    static const uint8_t bits[] = {
        [SICP_DEMAND_LITERAL] = 8, [SICP_DEMAND_FIXED] = 8,  [SICP_DEMAND_HEX] = 3,
        [SICP_DEMAND_DECIMAL] = 4, [SICP_DEMAND_LETTER] = 3, [SICP_DEMAND_PRINTABLE] = 1};

    return bits[demand];
}

/* Without a header, a form may match ordinary text however much else it asks for. */
static void weigh(sicp_layout *layout)
{
    unsigned evidence = 0;

    layout->convincing = layout->head_size;
    for (const sicp_byte_check *check = layout->checks; check < layout->checks + layout->check_count;
         check++) {
        if (evidence < CONVINCING_EVIDENCE && evidence + bits_of(check->demand) >= CONVINCING_EVIDENCE)
            layout->convincing = (uint8_t)(check->at + 1);
        evidence += bits_of(check->demand);
        layout->proof_size = (uint8_t)(check->at + 1);
    }
    evidence += CHAR_BIT * layout->tail_size;
    layout->evidence = (uint8_t)MIN(evidence, UINT8_MAX);
    layout->is_weak = !layout->has_header || evidence < SICP_SURE_EVIDENCE;
}

unsigned sicp_slot_capacity(const sicp_slot *slot)
{
    unsigned base = slot->spelling == SICP_SPELT_HEX ? 16 : slot->spelling == SICP_SPELT_DECIMAL ? 10 : 256;
    unsigned capacity = 1;

    for (unsigned i = 0; i < slot->size; i++)
        capacity *= base;
    return capacity - 1 - slot->bias;
}

/* `marks` has the offset of each of ( ) [ ] in a frame with no data, or -1; `follows_data` tells their side.
 */
static void measure(sicp_layout *layout, const element *data, const int marks[4], const bool follows_data[4])
{
    int bare = layout->head_size + layout->tail_size;
    int to = marks[3] < 0 ? layout->head_size + layout->checksum.at : marks[3];

    layout->data_spelling = data->slot.spelling;
    layout->min_size = (uint16_t)(bare + data->least);
    layout->max_size = (uint16_t)(bare + data->most);
    layout->code_size = layout->code.spelling == SICP_SPELT_HEX ? layout->code.size / 2 : layout->code.size;
    if (layout->length.size) {
        layout->uncounted = (uint16_t)(bare - (marks[1] - marks[0]));
        layout->max_size =
            (uint16_t)MIN(layout->max_size, layout->uncounted + sicp_slot_capacity(&layout->length));
    }
    layout->checksum_from = (sicp_place)(follows_data[2] ? marks[2] - bare - 1 : MAX(marks[2], 0));
    layout->checksum_to = (sicp_place)(marks[3] < 0 || follows_data[3] ? to - bare - 1 : to);
}

static bool compile(const form *read, unsigned choice, sicp_layout *layout)
{
    static const char brackets[] = "()[]";
    int marks[4] = {-1, -1, -1, -1};
    bool follows_data[4] = {false};
    const element *data = &read->elements[find(read, DATA, 0, 0)];

    for (const element *each = read->elements; each < read->elements + read->count; each++) {
        if (each->type == BRACKET) {
            ptrdiff_t which = strchr(brackets, each->bracket) - brackets;

            marks[which] = layout->head_size + layout->tail_size;
            follows_data[which] = each > data;
        } else if (each != data &&
                   !add_element(layout, each, each->widths[each->widths[1] ? choice : 0], each > data)) {
            return refuse_size(read->draft);
        }
    }
    measure(layout, data, marks, follows_data);
    weigh(layout);
    if (layout->max_size < layout->min_size)
        return sicp_draft_fault(read->draft,
                                "the length is too narrow for the bytes that it counts; widen it");
    if (!layout->head_size || (!layout->has_header && !layout->tail_size))
        return sicp_draft_fault(read->draft,
                                "any bytes would match this form; add the fixed byte that starts or "
                                "ends the frame, or its checksum");
    return true;
}

static unsigned count_choices(const form *read)
{
    unsigned most = 1;

    for (unsigned i = 0; i < read->count; i++) {
        while (most < MOST_WIDTHS && read->elements[i].widths[most])
            most++;
    }
    return most;
}

bool sicp_form_read(sicp_draft *draft, const char *text, const sicp_layout *start, GArray *layouts)
{
    form read = {draft};

    if (!read_elements(&read, text) || !check_fields(&read, start))
        return false;
    if (find(&read, DATA, 0, 0) < 0)
        add_empty_data(&read);
    if (!check_brackets(&read, "()", find(&read, FIELD, SICP_FIELD_LENGTH, 0), "a length") ||
        !check_brackets(&read, "[]", find(&read, CHECKSUM, 0, 0), "a checksum") || !check_order(&read) ||
        !check_end(&read))
        return false;
    for (unsigned choice = 0; choice < count_choices(&read); choice++) {
        sicp_layout layout = *start;

        if (layouts->len == SICP_MAX_LAYOUTS)
            return sicp_draft_fault(draft, "a framing has at most %d forms, counting each width; remove some",
                                    SICP_MAX_LAYOUTS);
        layout.index = (uint8_t)layouts->len;
        if (!compile(&read, choice, &layout))
            return false;
        g_array_append_val(layouts, layout);
    }
    return true;
}
