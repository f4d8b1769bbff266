/* Random messages in random forms. This file spells each frame by itself, so the builder and the matcher are
 * each checked against it, and not merely against one another. */
#include "common/framing/message.h"
#include "tests/support/suite.h"

enum {
    FRAMINGS = 200,
    EXCHANGES = 6,
    MOST_DATA = 30,
    FIXED_BYTE = 0x5A,
};

/* A way to send a number. */
typedef struct {
    const char *suffix; /* in a form */
    unsigned base;      /* of its digits, or 0 for bytes */
    unsigned size;
    bool is_low_first;
    unsigned bias;
} spelling;

static const spelling numbers[] = {
    {"", 0, 1},       {":2", 0, 2},     {":lowfirst2", 0, 2, true}, {"+20", 0, 1, false, 0x20},
    {":hex2", 16, 2}, {":hex4", 16, 4}, {":dec3", 10, 3},
};
static const spelling codes[] = {{"", 0, 1}, {":2", 0, 2}, {":4", 0, 4}, {":hex2", 16, 2}};

/* A form is a string of these letters, in its order, and of brackets. */
#define HEADER 'h'
#define ID 'i'
#define CODE 'c'
#define LENGTH 'l'
#define FIXED 'f'
#define DATA 'd'
#define CHECKSUM 's'
#define DELIMITER 'e'

typedef struct {
    char elements[16];
    uint8_t header[3];
    unsigned header_size;
    const spelling *id;
    const spelling *code;
    const spelling *length;
    bool has_hex_data;
    const sicp_checksum_rule *checksum;
    bool has_hex_checksum;
} form;

typedef struct {
    unsigned id;
    uint8_t data[MOST_DATA];
    unsigned size;
    GByteArray *bytes;
} message;

static unsigned below(GRand *random, size_t limit)
{
    return (unsigned)g_rand_int_range(random, 0, (int)limit);
}

static unsigned place_of(const GString *elements, char element)
{
    return (unsigned)(strchr(elements->str, element) - elements->str);
}

/* Puts the element anywhere from `first` to `last`. */
static void insert(GRand *random, GString *elements, char element, size_t first, size_t last)
{
    g_string_insert_c(elements, (gssize)(first + below(random, last - first + 1)), element);
}

static const sicp_checksum_rule *random_checksum(GRand *random)
{
    unsigned count = 0;

    while (sicp_checksum_rule_at(count))
        count++;
    return sicp_checksum_rule_at(below(random, count + 1));
}

/* Without a length, only the delimiter shows the end, so all that comes before that is in digits. */
static form random_form(GRand *random, const spelling *code, uint8_t first_byte)
{
    g_autoptr(GString) elements = g_string_new((char[]){HEADER, 0});
    form made = {.header = {first_byte}, .code = code};

    made.header_size = 1 + below(random, sizeof made.header);
    for (unsigned i = 1; i < made.header_size; i++)
        made.header[i] = (uint8_t)below(random, 256);
    made.id = &numbers[below(random, G_N_ELEMENTS(numbers))];
    made.length = below(random, 4) ? &numbers[below(random, G_N_ELEMENTS(numbers))] : NULL;
    made.checksum = random_checksum(random);
    made.has_hex_data = !made.length || g_rand_boolean(random);
    made.has_hex_checksum = !made.length || g_rand_boolean(random);

    insert(random, elements, ID, 1, elements->len);
    insert(random, elements, CODE, 1, elements->len);
    if (made.length)
        insert(random, elements, LENGTH, 1, elements->len);
    if (g_rand_boolean(random))
        insert(random, elements, FIXED, 1, elements->len);
    g_string_append_c(elements, DATA);
    if (made.checksum)
        g_string_append_c(elements, CHECKSUM);
    if (!made.length || g_rand_boolean(random))
        g_string_append_c(elements, DELIMITER);
    if (made.length) {
        insert(random, elements, '(', 0, place_of(elements, DATA));
        insert(random, elements, ')', place_of(elements, DATA) + 1, elements->len);
    }
    if (made.checksum && g_rand_boolean(random)) {
        insert(random, elements, '[', 0, place_of(elements, DATA));
        insert(random, elements, ']', place_of(elements, '[') + 1, place_of(elements, CHECKSUM));
    }
    g_strlcpy(made.elements, elements->str, sizeof made.elements);
    return made;
}

static void write_form(GString *text, const char *key, const form *made)
{
    g_string_append_printf(text, "%s =", key);
    for (const char *element = made->elements; *element; element++) {
        for (unsigned i = 0; *element == HEADER && i < made->header_size; i++)
            g_string_append_printf(text, " %02X", made->header[i]);
        if (*element == ID)
            g_string_append_printf(text, " id%s", made->id->suffix);
        else if (*element == CODE)
            g_string_append_printf(text, " code%s", made->code->suffix);
        else if (*element == LENGTH)
            g_string_append_printf(text, " length%s", made->length->suffix);
        else if (*element == FIXED)
            g_string_append_printf(text, " reserved=%02X", FIXED_BYTE);
        else if (*element == DATA)
            g_string_append(text, made->has_hex_data ? " data:hex" : " data");
        else if (*element == CHECKSUM)
            g_string_append_printf(text, " %s%s", made->checksum->name, made->has_hex_checksum ? ":hex" : "");
        else if (*element == DELIMITER)
            g_string_append(text, " 0D");
        else if (*element != HEADER)
            g_string_append_printf(text, " %c", *element);
    }
    g_string_append_c(text, '\n');
}

static void add_number(GByteArray *bytes, const spelling *how, unsigned value)
{
    char digits[16];

    if (how->base)
        g_snprintf(digits, sizeof digits, how->base == 16 ? "%0*X" : "%0*u", (int)how->size, value);
    for (unsigned i = 0; i < how->size; i++) {
        unsigned shift = CHAR_BIT * (how->is_low_first ? i : how->size - 1 - i);
        uint8_t byte = (uint8_t)(how->base ? (unsigned)digits[i] : (value + how->bias) >> shift);

        g_byte_array_append(bytes, &byte, 1);
    }
}

static void add_checksum(GByteArray *bytes, const form *made, unsigned from, unsigned to)
{
    const sicp_checksum_rule *rule = made->checksum;
    const spelling as_bytes = {"", 0, rule->size, rule->is_low_first};
    const spelling as_digits = {"", 16, 2U * rule->size};

    add_number(bytes, made->has_hex_checksum ? &as_digits : &as_bytes,
               rule->compute(bytes->data + from, MIN(to, bytes->len) - from));
}

/* Spells the frame with this in its length field, and returns what should be there. */
static unsigned spell(const form *made, unsigned code, const message *said, unsigned length)
{
    static const spelling byte = {"", 0, 1};
    static const spelling hex_byte = {"", 16, 2};
    GByteArray *bytes = g_byte_array_set_size(said->bytes, 0);
    unsigned marks[] = {['('] = 0, [')'] = 0, ['['] = 0, [']'] = UINT_MAX};

    for (const char *element = made->elements; *element; element++) {
        for (unsigned i = 0; *element == DATA && i < said->size; i++)
            add_number(bytes, made->has_hex_data ? &hex_byte : &byte, said->data[i]);
        if (*element == HEADER)
            g_byte_array_append(bytes, made->header, made->header_size);
        else if (*element == ID)
            add_number(bytes, made->id, said->id);
        else if (*element == CODE)
            add_number(bytes, made->code, code);
        else if (*element == LENGTH)
            add_number(bytes, made->length, length);
        else if (*element == FIXED || *element == DELIMITER)
            add_number(bytes, &byte, *element == FIXED ? FIXED_BYTE : '\r');
        else if (*element == CHECKSUM)
            add_checksum(bytes, made, marks['['], marks[']']);
        else if (*element != DATA)
            marks[(unsigned char)*element] = bytes->len;
    }
    return marks[')'] - marks['('];
}

typedef struct {
    const char *text; /* of the dialect */
    sicp_command_key key;
    message sent[2 * EXCHANGES];
    unsigned found;
} session;

static void on_frame(const sicp_frame *frame, void *user)
{
    session *self = user;
    sicp_unspelt data;

    ck_assert_msg(self->found < G_N_ELEMENTS(self->sent), "too many frames in\n%s", self->text);

    bool is_reply = self->found % 2;
    const message *said = &self->sent[self->found++];
    ck_assert_msg(frame->shape == SICP_SHAPE_GOOD && frame->length == said->bytes->len &&
                      memcmp(frame->bytes, said->bytes->data, frame->length) == 0,
                  "frame %u was not found in\n%s", self->found, self->text);
    sicp_unspell(frame->layout->data_spelling, sicp_frame_data(frame), sicp_frame_data_size(frame),
                 sicp_spelling_is_hex(frame->layout->data_spelling) ? SIZE_MAX : 0, &data);
    ck_assert_msg(frame->id == (int)said->id && sicp_frame_code(frame) == self->key &&
                      data.size == said->size && memcmp(data.bytes, said->data, data.size) == 0 &&
                      frame->request == (is_reply ? frame->number - 1 : 0),
                  "frame %u was misread in\n%s", self->found, self->text);
}

static void on_finding(const sicp_finding *finding, void *user)
{
    ck_abort_msg("%s in\n%s", sicp_finding_info_at(finding->kind)->name, ((session *)user)->text);
}

static void check_builder(const session *self, const sicp_layout *layout, const message *said)
{
    uint8_t bytes[SICP_MAX_FRAME];
    const sicp_message wanted = {(uint16_t)said->id, .kind = layout->index ? SICP_KIND_REPORT : SICP_KIND_SET,
                                 .key = self->key, .data = said->data, .size = said->size};
    size_t size = sicp_layout_build(layout, &wanted, bytes);

    ck_assert_msg(size == said->bytes->len && memcmp(bytes, said->bytes->data, size) == 0,
                  "form %u was built wrongly in\n%s", layout->index, self->text);
}

/* On one wire a piece may hold the ends of two frames. On two, each frame is cut by itself. */
static void read_back(GRand *random, session *self, const sicp_catalog *catalog, bool is_one_wire)
{
    g_autoptr(sicp_options) options = sicp_options_new();
    g_autoptr(GByteArray) waiting = g_byte_array_new();
    unsigned longest_piece = 1U << below(random, 8);

    sicp_options_set_catalog(options, catalog);
    ck_assert(sicp_options_add_dialect(options, "random", NULL));

    sicp_analyzer *analyzer = sicp_analyzer_new(options, &(sicp_handlers){on_frame, on_finding}, self);
    sicp_stream *stream = sicp_stream_open(analyzer, SICP_MEDIUM_UNTIMED, NULL, "line", 0);
    self->found = 0;
    for (unsigned i = 0; i < G_N_ELEMENTS(self->sent); i++) {
        sicp_wire wire = is_one_wire ? SICP_WIRE_BOTH : i % 2 ? SICP_WIRE_DISPLAY : SICP_WIRE_CONTROLLER;

        g_byte_array_append(waiting, self->sent[i].bytes->data, self->sent[i].bytes->len);
        while (waiting->len && (!is_one_wire || i + 1 == G_N_ELEMENTS(self->sent))) {
            unsigned size = 1 + below(random, MIN(longest_piece, waiting->len));

            sicp_stream_feed(stream, wire, &(sicp_stamp){SICP_NO_TIME}, waiting->data, size);
            g_byte_array_remove_range(waiting, 0, size);
        }
    }
    sicp_analyzer_finish(analyzer);
    sicp_analyzer_free(analyzer);
    ck_assert_msg(self->found == G_N_ELEMENTS(self->sent), "frames were lost in\n%s", self->text);
}

static void try_random_framing(GRand *random)
{
    const spelling *code_spelling = &codes[below(random, G_N_ELEMENTS(codes))];
    unsigned code_size = code_spelling->base ? code_spelling->size / 2 : code_spelling->size;
    unsigned code = g_rand_int(random) >> CHAR_BIT * (4 - code_size);
    unsigned header = below(random, 256);
    form forms[2];
    g_autoptr(GString) text = g_string_new("[dialect]\nname = random\n[framing]\n");
    g_autoptr(GPtrArray) errors = g_ptr_array_new();

    forms[0] = random_form(random, code_spelling, (uint8_t)header);
    forms[1] = random_form(random, code_spelling, (uint8_t)(header + 1 + below(random, 255)));
    write_form(text, "request", &forms[0]);
    write_form(text, "reply", &forms[1]);
    g_string_append_printf(text, "[Any]\nset = %0*X\ndata.any_bytes = unchecked 0..%d\n", 2 * (int)code_size,
                           code, MOST_DATA);

    g_autoptr(sicp_catalog) catalog =
        sicp_catalog_new(&(sicp_dialect_file){"f", text->str, text->len}, 1, errors);
    ck_assert_msg(!errors->len, "%s in\n%s", ((GError *)errors->pdata[0])->message, text->str);

    const sicp_dialect_table *dialect = catalog->dialects[sicp_catalog_find(catalog, "random")];
    session self = {text->str, dialect->commands->set};
    for (unsigned i = 0; i < G_N_ELEMENTS(self.sent); i++) {
        message *said = &self.sent[i];

        /* A reply repeats its request. */
        *said = i % 2 ? said[-1] : (message){1 + below(random, 200)};
        said->size = i % 2 ? said->size : below(random, MOST_DATA + 1);
        for (unsigned at = 0; i % 2 == 0 && at < said->size; at++)
            said->data[at] = (uint8_t)below(random, 256);
        said->bytes = g_byte_array_new();
        spell(&forms[i % 2], code, said, spell(&forms[i % 2], code, said, 0));
        check_builder(&self, &dialect->framing->layouts[i % 2], said);
    }
    read_back(random, &self, catalog, false);
    read_back(random, &self, catalog, true);
    for (unsigned i = 0; i < G_N_ELEMENTS(self.sent); i++)
        g_byte_array_unref(self.sent[i].bytes);
}

START_TEST(random_messages_in_random_forms_are_read_back_under_any_split)
{
    g_autoptr(GRand) random = g_rand_new_with_seed((guint32)test_seed());

    for (unsigned i = 0; i < FRAMINGS; i++)
        try_random_framing(random);
}
END_TEST

/* Of the nine characters "123456789". The CRC's is that of CRC-16/MODBUS in the catalogues of CRCs; the rest
 * follow from the sum of those characters, which is 1DD, and their XOR. */
START_TEST(each_checksum_gives_its_check_value)
{
    static const struct {
        const char *name;
        unsigned value;
    } checks[] = {{"xor8", 0x31}, {"sum8", 0xDD}, {"negsum8", 0x23}, {"notsum8", 0x22}, {"modbus16", 0x4B37}};

    ck_assert_ptr_null(sicp_checksum_rule_at(G_N_ELEMENTS(checks)));
    for (unsigned i = 0; i < G_N_ELEMENTS(checks); i++) {
        const sicp_checksum_rule *rule = sicp_checksum_rule_at(i);

        ck_assert_str_eq(rule->name, checks[i].name);
        ck_assert_uint_eq(rule->check_value, checks[i].value);
        ck_assert_uint_eq(rule->compute((const uint8_t *)"123456789", 9), checks[i].value);
    }
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = test_suite_new("random forms", &tests);

    tcase_add_test(tests, random_messages_in_random_forms_are_read_back_under_any_split);
    tcase_add_test(tests, each_checksum_gives_its_check_value);
    return suite;
}
