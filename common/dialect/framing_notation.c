#include "common/dialect/framing_notation.h"

#include "common/dialect/form_notation.h"
#include "common/dialect/setting.h"
#include "common/dialect/value_notation.h"

#include <string.h>

#define LEAST_OPEN_TIME (5 * SICP_SECOND)

const sicp_key_section *sicp_framing_group(const sicp_key_file *file)
{
    return sicp_key_file_settings(file, "framing");
}

/* Forms */

static int find_family(sicp_draft *draft, sicp_framing *framing, const char *name)
{
    int family = 1;

    while (family < SICP_MAX_FAMILIES && framing->families[family] &&
           strcmp(framing->families[family], name) != 0)
        family++;
    if (family == SICP_MAX_FAMILIES || name[strspn(name, "abcdefghijklmnopqrstuvwxyz")] || !*name) {
        (void)sicp_draft_fault(draft, "\"%.60s\" cannot name a form; use letters, and at most %d such names",
                               name, SICP_MAX_FAMILIES - 1);
        return -1;
    }
    if (!framing->families[family])
        framing->families[family] = sicp_draft_keep_text(draft, name);
    return family;
}

static sicp_form_kind find_kind(const char *name)
{
    sicp_form_kind kind = SICP_FORM_ENCRYPTION;

    while (kind && strcmp(sicp_form_kind_name(kind), name) != 0)
        kind--;
    return kind;
}

/* After "request" or "reply", a key can give a kind, a family's name, and a number that only keeps it apart.
 */
static bool read_label(sicp_draft *draft, sicp_framing *framing, const char *key, sicp_layout *start)
{
    g_auto(GStrv) words = g_strsplit(key, ".", -1);

    *start = (sicp_layout){framing, .direction = strcmp(words[0], "reply") == 0 ? SICP_DIRECTION_REPLY
                                                                                : SICP_DIRECTION_REQUEST};
    for (char **word = words + 1; *word; word++) {
        sicp_form_kind kind = find_kind(*word);

        if (kind && (kind >= SICP_FORM_REPORT) != (start->direction == SICP_DIRECTION_REPLY))
            return sicp_draft_fault(draft,
                                    "a request is a get, set or foreign, and a reply a report, ack, "
                                    "error, alert, notice or encryption; mend \"%.60s\"",
                                    key);
        if (kind) {
            start->kind = (uint8_t)kind;
        } else if (!g_ascii_isdigit(**word)) {
            int family = find_family(draft, framing, *word);

            if (family < 0)
                return false;
            start->family = (uint8_t)family;
        }
    }
    return true;
}

static bool is_form_key(const char *key)
{
    size_t length = strcspn(key, ".");

    return (length == strlen("request") && g_str_has_prefix(key, "request")) ||
           (length == strlen("reply") && g_str_has_prefix(key, "reply"));
}

static unsigned count_literals(const sicp_layout *layout)
{
    unsigned count = 0;

    for (unsigned i = 0; i < layout->check_count; i++)
        count += layout->checks[i].demand <= SICP_DEMAND_FIXED;
    return count;
}

/* Whether the same bytes can start both, and neither asks more of them than the other. */
static bool have_one_head(const sicp_layout *one, const sicp_layout *other)
{
    for (const sicp_byte_check *own = one->checks; own < one->checks + one->check_count; own++) {
        for (const sicp_byte_check *its = other->checks; its < other->checks + other->check_count; its++) {
            if (own->at == its->at &&
                ((own->demand <= SICP_DEMAND_FIXED && !sicp_byte_passes(its, own->value)) ||
                 (its->demand <= SICP_DEMAND_FIXED && !sicp_byte_passes(own, its->value))))
                return false;
        }
    }
    return count_literals(one) == count_literals(other);
}

/* Whether every frame of the one is a frame of the other, so that the second could never be matched. */
static bool are_alike(const sicp_layout *one, const sicp_layout *other)
{
    return one->direction == other->direction && one->head_size == other->head_size &&
           one->tail_size == other->tail_size && one->check_count == other->check_count &&
           one->length.at == other->length.at && one->length.size == other->length.size &&
           one->uncounted == other->uncounted && one->algorithm == other->algorithm &&
           one->min_size <= other->min_size && one->max_size >= other->max_size &&
           memcmp(one->checks, other->checks, sizeof one->checks) == 0 &&
           memcmp(one->tail, other->tail, sizeof one->tail) == 0;
}

static bool add_layout(sicp_draft *draft, sicp_framing *framing, const sicp_layout *layouts,
                       sicp_layout *layout)
{
    unsigned data_width = layout->data_spelling == SICP_SPELT_HEX         ? 2
                          : layout->data_spelling == SICP_SPELT_HEX_WORDS ? 3
                                                                          : 1;
    unsigned most_data = (unsigned)(layout->max_size - layout->head_size - layout->tail_size) / data_width;

    for (const sicp_layout *earlier = layouts; earlier < layout; earlier++) {
        if (are_alike(earlier, layout))
            return sicp_draft_fault(draft,
                                    "this form cannot be told from an earlier one; give each a fixed byte "
                                    "of its own, or remove one");
    }
    if (layout->direction == SICP_DIRECTION_REQUEST && layout->code.size) {
        uint8_t *code_size = &framing->code_sizes[layout->family];

        if (*code_size &&
            (*code_size != layout->code_size || framing->code_spelling != layout->code.spelling))
            return sicp_draft_fault(draft,
                                    "the code has another size or spelling in an earlier request; make "
                                    "them alike, or name this form: request.other");
        *code_size = layout->code_size;
        framing->needs_data_to_tell |= layout->kind == SICP_FORM_ANY;
        framing->code_spelling = layout->code.spelling;
    }
    framing->max_data = (uint8_t)MAX(framing->max_data, most_data);
    framing->longest_frame = MAX(framing->longest_frame, layout->max_size);
    return true;
}

/* A notice that looks like a request does not make requests doubtful, since it is tried only on a wire that
 * is known to be the display's. */
static void relate(sicp_layout *layout, const sicp_layout *layouts)
{
    for (const sicp_layout *other = layouts; other->framing; other++) {
        layout->has_twin |= other->direction != layout->direction && other->kind != SICP_FORM_NOTICE &&
                            have_one_head(layout, other);
        layout->is_old |= other->group.size && !layout->group.size;
    }
}

static int compare_evidence(const void *first, const void *second)
{
    const sicp_layout *one = *(const sicp_layout *const *)first;
    const sicp_layout *other = *(const sicp_layout *const *)second;
    int difference = other->evidence - one->evidence;

    if (!difference)
        difference = (other->kind == SICP_FORM_NOTICE) - (one->kind == SICP_FORM_NOTICE);
    if (!difference)
        difference = one->direction - other->direction;
    return difference ? difference : one->index - other->index;
}

static void keep_layouts(sicp_draft *draft, sicp_framing *framing, GArray *found)
{
    sicp_layout *layouts = sicp_draft_keep_list(draft, found);
    g_autoptr(GArray) ranked = g_array_new(FALSE, FALSE, sizeof(sicp_layout *));

    for (sicp_layout *layout = layouts; layout->framing; layout++) {
        relate(layout, layouts);
        g_array_append_val(ranked, layout);
    }
    g_array_sort(ranked, compare_evidence);
    framing->layouts = layouts;
    framing->ranked = sicp_draft_keep_list(draft, ranked);
}

static bool read_forms(sicp_draft *draft, const sicp_key_section *group, sicp_framing *framing)
{
    g_autoptr(GArray) layouts = g_array_new(FALSE, FALSE, sizeof(sicp_layout));
    bool has_reply = false;

    for (unsigned i = 0; i < group->keys->len; i++) {
        const sicp_key *key = &g_array_index(group->keys, sicp_key, i);
        unsigned first = layouts->len;
        sicp_layout start;

        draft->line = key->line;
        if (!is_form_key(key->key))
            continue;
        if (strcmp(key->value, key->written) != 0 &&
            (strstr(key->value, "code ") || strstr(key->value, " data")))
            return sicp_draft_fault(draft,
                                    "quotes mark text that is sent; remove those about the whole form");
        if (!read_label(draft, framing, key->key, &start) ||
            !sicp_form_read(draft, key->written, &start, layouts))
            return false;
        for (sicp_layout *all = (sicp_layout *)(void *)layouts->data; first < layouts->len; first++) {
            if (!add_layout(draft, framing, all, &all[first]))
                return false;
        }
        has_reply |= start.direction == SICP_DIRECTION_REPLY;
    }
    draft->line = group->line;
    if (!has_reply || !framing->code_sizes[0])
        return sicp_draft_fault(draft,
                                "[framing] needs a request and a reply: request = AA [ code id length ( "
                                "data ) ] sum8");
    keep_layouts(draft, framing, layouts);
    return true;
}

/* Other keys */

static bool read_ports(sicp_draft *draft, const char *value, void *target)
{
    g_auto(GStrv) words = sicp_split_words(value);
    uint16_t *ports = target;

    for (unsigned i = 0; words[i]; i++) {
        guint64 port = 0;

        if (i == SICP_MAX_PORTS || !g_ascii_string_to_unsigned(words[i], 10, 1, UINT16_MAX, &port, NULL))
            return sicp_draft_fault(draft, "\"%.60s\" is not a port; write up to %d numbers from 1 to 65535",
                                    value, SICP_MAX_PORTS);
        ports[i] = (uint16_t)port;
    }
    return true;
}

static const sicp_slot *id_slot(const sicp_framing *framing)
{
    const sicp_layout *layout = framing->layouts;

    while (layout[1].framing && !layout->id.size)
        layout++;
    return &layout->id;
}

static bool has_room_for(const sicp_framing *framing, guint64 address)
{
    for (const sicp_layout *layout = framing->layouts; layout->framing; layout++) {
        if (layout->id.size && address <= sicp_slot_capacity(&layout->id) + layout->id.bias)
            return true;
    }
    return false;
}

/* An address is written as on the wire: in decimal where the ID is, and otherwise in hex. Returns -1 unless
 * one is there. */
static int take_address(const sicp_framing *framing, const char **text)
{
    bool is_decimal = id_slot(framing)->spelling == SICP_SPELT_DECIMAL;
    char *end;

    if (!g_ascii_isxdigit(**text))
        return -1;

    guint64 address = g_ascii_strtoull(*text, &end, is_decimal ? 10 : 16);
    *text = end;
    return address <= INT16_MAX && has_room_for(framing, address) ? (int)address : -1;
}

static int id_of_address(const sicp_framing *framing, int address)
{
    int bias = id_slot(framing)->bias;

    return bias ? (address - bias) & UINT8_MAX : address;
}

static bool read_address(sicp_draft *draft, const char *value, void *target)
{
    const char *text = value;
    int address = take_address(draft->framing, &text);

    *(int *)target = id_of_address(draft->framing, address);
    return (address >= 0 && !*text) ||
           sicp_draft_fault(
               draft, "\"%.60s\" is not an id of these forms; write it as it is sent, such as FE", value);
}

static bool read_broadcast(sicp_draft *draft, const char *value, void *target)
{
    sicp_framing *framing = target;

    if (!read_address(draft, value, &framing->broadcast_id))
        return false;

    int address = take_address(framing, &value);
    if (address < id_slot(framing)->bias) {
        framing->low_broadcast_byte = address;
        framing->broadcast_id = 0;
    }
    return true;
}

static bool read_address_range(sicp_draft *draft, const char *value, void *target)
{
    const char *text = value;
    int first = take_address(draft->framing, &text);
    int last = first;

    if (g_str_has_prefix(text, "..")) {
        text += 2;
        last = take_address(draft->framing, &text);
    }
    if (*text || first < 0 || last < first || last > UINT8_MAX)
        return sicp_draft_fault(draft, "\"%.60s\" is not a range of ids; write them as they are sent: 31..3A",
                                value);
    while (first <= last)
        sicp_byte_set_add(target, (unsigned)id_of_address(draft->framing, first++));
    return true;
}

static bool read_ids(sicp_draft *draft, const char *value, void *target)
{
    sicp_framing *framing = target;
    const char *text = value;
    int64_t first;
    int64_t last;

    if (!sicp_take_span(&text, true, &first, &last) || *text || first < 0 || last < first || last > INT16_MAX)
        return sicp_draft_fault(draft, "\"%.60s\" is not a range of monitor IDs; write it in decimal: 1..99",
                                value);
    framing->first_id = (int)first;
    framing->last_id = (int)last;
    return true;
}

static bool read_get_data(sicp_draft *draft, const char *value, void *target)
{
    sicp_framing *framing = target;
    g_autoptr(GByteArray) bytes = g_byte_array_new();

    if (!sicp_take_literal(&value, bytes) || *value || bytes->len > sizeof framing->get_data)
        return sicp_draft_fault(draft, "write up to %d bytes in hex (FF), or text in quotes (\"000\")",
                                SICP_MAX_KEY);
    framing->get_data_size = (uint8_t)bytes->len;
    memcpy(framing->get_data, bytes->data, bytes->len);
    return true;
}

static const sicp_param *keep_status(sicp_draft *draft, const sicp_choice *choices, bool is_open)
{
    sicp_param *status = sicp_arena_take(draft->arena, 2 * sizeof *status);

    /* Where the maker names none, a refusal may carry any data. */
    status[0] =
        choices ? (sicp_param){SICP_PARAM_BYTE,    SICP_FIELD_STATUS,  !is_open,  is_open ? SICP_MAX_DATA : 1,
                               .is_open = is_open, .choices = choices, .word = ""}
                : (sicp_param){SICP_PARAM_UNCHECKED, SICP_FIELD_DATA, 0, SICP_MAX_DATA, .word = ""};
    status[1] = (sicp_param){SICP_PARAM_END};
    return status;
}

static bool read_statuses(sicp_draft *draft, const char *value, void *target)
{
    g_auto(GStrv) items = g_strsplit(value, ";", -1);
    g_auto(sicp_values) values = sicp_values_start(0);
    bool is_open = false;

    for (char **item = items; *item; item++) {
        if (*g_strstrip(*item) == '@')
            return sicp_draft_fault(draft, "write the statuses out: 00 ACK; 01 Busy");
        if (strcmp(*item, "others") == 0)
            is_open = true;
        else if (**item && !sicp_values_read(draft, &values, *item))
            return false;
    }
    *(const sicp_param **)target = keep_status(draft, sicp_draft_keep_list(draft, values.choices), is_open);
    return true;
}

static bool read_finder(sicp_draft *draft, const char *value, void *target)
{
    *(bool *)target = true;
    return (strcmp(value, "philips") == 0 && !draft->table) ||
           sicp_draft_fault(draft,
                            "only the built-in Philips framing has a finder; write \"framing = philips\" "
                            "under [dialect], or remove this");
}

#define MEMBER(name) offsetof(sicp_framing, name)

static const sicp_setting settings[] = {
    {"request"},
    {"request."},
    {"reply"},
    {"reply."},
    {"port", read_ports, MEMBER(ports)},
    {"title", sicp_setting_name, MEMBER(title)},
    {"maker", sicp_setting_name, MEMBER(maker)},
    {"protocol", sicp_setting_name, MEMBER(protocol)},
    {"get_data", read_get_data, 0, .keeps_quotes = true},
    {"small_hex", sicp_setting_flag, MEMBER(sends_small_hex)},
    {"ids", read_ids, 0},
    {"broadcast", read_broadcast, 0},
    {"groups", read_address_range, MEMBER(group_ids)},
    {"answers_broadcasts", sicp_setting_flag, MEMBER(answers_broadcasts)},
    {"any_id", read_address, MEMBER(wildcard_id)},
    {"quiet_ids", read_address_range, MEMBER(quiet_ids)},
    {"status_code", sicp_setting_byte, MEMBER(status_code)},
    {"statuses", read_statuses, MEMBER(status)},
    {"status.accepted", sicp_setting_byte, MEMBER(statuses.accepted)},
    {"status.unknown_command", sicp_setting_byte, MEMBER(statuses.unknown_command)},
    {"status.bad_value", sicp_setting_byte, MEMBER(statuses.bad_value)},
    {"status.bad_length", sicp_setting_byte, MEMBER(statuses.bad_length)},
    {"status.bad_end", sicp_setting_byte, MEMBER(statuses.bad_trailer)},
    {"error_name", sicp_setting_name, MEMBER(error_name)},
    {"foreign", sicp_setting_name, MEMBER(foreign)},
    {"encryption", sicp_setting_name, MEMBER(encryption)},
    {"reply_time", sicp_setting_time, MEMBER(reply_time)},
    {"open_time", sicp_setting_time, MEMBER(open_time)},
    {"wait", sicp_setting_time_or_none, MEMBER(wait_time)},
    {"interval", sicp_setting_time_or_none, MEMBER(least_interval)},
    {"silence", sicp_setting_time, MEMBER(frame_silence)},
    {"idle_time", sicp_setting_time_or_none, MEMBER(idle_limit)},
    {"echoes_requests", sicp_setting_flag, MEMBER(echoes_requests)},
    {"line_ends", sicp_setting_flag, MEMBER(allows_line_ends)},
    {"advice.silence", sicp_setting_text, MEMBER(advice.silence)},
    {"advice.refusal", sicp_setting_text, MEMBER(advice.refusal)},
    {"advice.unknown_command", sicp_setting_text, MEMBER(advice.unknown_command)},
    {"advice.length_too_high", sicp_setting_text, MEMBER(advice.length_too_high)},
    {"advice.length_too_low", sicp_setting_text, MEMBER(advice.length_too_low)},
    {"finder", read_finder, MEMBER(has_philips_finder)},
    {NULL},
};

static sicp_framing usual_framing(sicp_draft *draft, const char *name)
{
    return (sicp_framing){
        .name = name,
        .title = name,
        .maker = name,
        .first_id = 1,
        .last_id = UINT8_MAX,
        .broadcast_id = SICP_NO_BYTE,
        .wildcard_id = SICP_NO_BYTE,
        .low_broadcast_byte = SICP_NO_BYTE,
        .status_code = SICP_NO_BYTE,
        .status = keep_status(draft, NULL, true),
        .statuses = {0x00, SICP_NO_BYTE, SICP_NO_BYTE, SICP_NO_BYTE, SICP_NO_BYTE},
        .reply_time = SICP_PROTOCOL_WAIT,
        .wait_time = SICP_PROTOCOL_WAIT,
        .frame_silence = SICP_PROTOCOL_WAIT,
        .foreign = "another protocol",
        .encryption = "encryption",
    };
}

sicp_framing *sicp_framing_read(sicp_draft *draft, const sicp_key_section *group, const char *name)
{
    sicp_framing *framing = sicp_arena_take(draft->arena, sizeof *framing);

    *framing = usual_framing(draft, name);
    draft->framing = framing;
    if (!read_forms(draft, group, framing) || !sicp_settings_read(draft, group, settings, framing))
        return NULL;
    if (!framing->protocol)
        framing->protocol = framing->title;
    if (!id_slot(framing)->size)
        framing->last_id = framing->first_id;
    framing->open_time = MAX(framing->open_time ? framing->open_time : LEAST_OPEN_TIME, framing->reply_time);
    /* With a status code, a reply's own code is all that tells which request it answers. */
    framing->tells_set_from_get = framing->status_code == SICP_NO_BYTE;
    draft->line = group->line;
    if (framing->status_code != SICP_NO_BYTE && (!framing->status->choices || framing->code_sizes[0] != 1)) {
        (void)sicp_draft_fault(draft,
                               "status_code needs codes of one byte, and statuses = 00 ACK; 01 Refused");
        return NULL;
    }
    return framing;
}
