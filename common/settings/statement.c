#include "common/settings/statement.h"

#include "common/explain/value.h"

#include <string.h>

enum {
    FIELD_BITS = 16,
    SELECTOR_BITS = 17,
    SELECTORS_MASK_BITS = 48,
};

/* The page or window that the values of a frame are about, so far as it has been read. */
typedef struct {
    uint64_t numbers;
    sicp_text words;
} selection;

static void select_by(selection *selected, const sicp_frame *frame, const sicp_value *value)
{
    selected->numbers = (selected->numbers << SELECTOR_BITS | (value->number + 1U)) &
                        ((UINT64_C(1) << SELECTORS_MASK_BITS) - 1);
    sicp_text_add(&selected->words, selected->words.length ? ", " : "");
    if (*value->param->word)
        sicp_text_add_format(&selected->words, "%s ", value->param->word);
    sicp_value_add_text(&selected->words, frame, value);
}

static const sicp_choice *choice_of(const sicp_frame *frame, const sicp_value *value)
{
    return sicp_choice_find(value->param->choices, value->number,
                            frame->direction == SICP_DIRECTION_REQUEST ? SICP_IN_REQUESTS : SICP_IN_REPLIES);
}

static sicp_effect effect_of(const sicp_frame *frame, const sicp_value *value)
{
    const sicp_choice *choice = choice_of(frame, value);
    sicp_effect effect = choice ? choice->effect : SICP_EFFECT_SETS;

    return frame->direction == SICP_DIRECTION_REQUEST || effect == SICP_EFFECT_KEEPS ? effect
                                                                                     : SICP_EFFECT_SETS;
}

/* A report that does not say which page it is about, and whose request was missed, tells nothing. */
static bool states_anything(const sicp_frame *frame, const sicp_reading *reading)
{
    const sicp_param *query = reading->command->query;

    for (unsigned i = 0; i < reading->data.count; i++) {
        if (effect_of(frame, &reading->data.values[i]) == SICP_EFFECT_KEEPS_ALL)
            return false;
    }
    return frame->direction == SICP_DIRECTION_REQUEST || !reading->command->report_omits_query ||
           query->is_optional || reading->label || sicp_data_find(&reading->data, query->field);
}

/* Drops each value that some other candidate takes for another field, or does not have. */
static void keep_shared_values(sicp_reading *reading, const sicp_frame *frame, sicp_dialect_set others)
{
    while (others) {
        sicp_reading other;
        uint8_t kept = 0;

        sicp_read(frame->catalog->dialects[sicp_dialects_take(&others)], frame, &other);
        for (unsigned i = 0; i < reading->data.count && other.kind == reading->kind; i++) {
            const sicp_value *same = sicp_data_find(&other.data, reading->data.values[i].field);

            if (same && same->offset == reading->data.values[i].offset)
                reading->data.values[kept++] = reading->data.values[i];
        }
        reading->data.count = kept;
    }
}

static bool is_stated(const sicp_frame *frame, const sicp_reading *reading, const sicp_value *value)
{
    const sicp_param *param = value->param;

    return !param->is_secret && !param->is_untracked && param->type != SICP_PARAM_UNCHECKED &&
           (value->valid || reading->data.fit != SICP_FIT_BAD_SIZE) &&
           effect_of(frame, value) != SICP_EFFECT_KEEPS;
}

static void name_value(sicp_fact *fact, const sicp_frame *frame, const sicp_value *value)
{
    const sicp_param *param = value->param;
    bool is_one_number =
        (param->type == SICP_PARAM_BYTE && param->max_size == 1) || param->type == SICP_PARAM_WORD;
    const sicp_choice *choice = is_one_number ? choice_of(frame, value) : NULL;
    char buffer[SICP_VALUE_TEXT_SIZE];
    sicp_text text = sicp_text_start(buffer, sizeof buffer);

    fact->sent = is_one_number ? (int32_t)value->number : -1;
    if (choice) {
        fact->name = g_strdup(choice->same_as ? choice->same_as : choice->name);
    } else if (is_one_number && sicp_value_is_number(frame, value)) {
        fact->number = sicp_value_number(frame, value);
    } else {
        sicp_value_add_text(&text, frame, value);
        fact->name = g_strdup(buffer);
    }
}

static bool may_be_off(const sicp_fact *fact, const sicp_command *command, const sicp_value *value)
{
    const sicp_choice *off =
        command->off < 0 ? NULL
                         : sicp_choice_find(value->param->choices, (unsigned)command->off, SICP_IN_BOTH);

    return fact->field == SICP_FIELD_POWER &&
           (!off || fact->is_step || g_strcmp0(fact->name, off->name) == 0);
}

static void add_facts(sicp_statement *statement, const sicp_statement_reader *reader,
                      const sicp_reading *reading, unsigned dialect)
{
    const sicp_frame *frame = statement->frame;
    char item[SICP_TEXT_SIZE];
    selection selected = {0, sicp_text_start(item, sizeof item)};

    for (const sicp_value *value = reading->data.values; value < reading->data.values + reading->data.count;
         value++) {
        uint16_t field = value->field;

        if (sicp_command_selects_by(reading->command, value->field)) {
            select_by(&selected, frame, value);
            continue;
        }

        uint8_t roles = reader->roles[field] & (uint8_t)(selected.numbers ? ~SICP_ROLE_CHECKED : UINT8_MAX);
        if (!(roles & reader->wanted) || !is_stated(frame, reading, value))
            continue;

        sicp_fact *fact = &statement->facts[statement->count++];
        *fact = (sicp_fact){statement,
                            selected.numbers << FIELD_BITS | field,
                            selected.numbers ? g_strdup(item) : NULL,
                            .field = field,
                            .dialect = (uint8_t)dialect,
                            .roles = roles,
                            .is_step = effect_of(frame, value) == SICP_EFFECT_STEPS,
                            .is_reliable = reading->data.fit == SICP_FIT_GOOD};
        name_value(fact, frame, value);
        fact->may_be_off = may_be_off(fact, reading->command, value);
    }
}

static unsigned count_actions(const sicp_reading *reading)
{
    unsigned count = 0;

    while (reading->kind == SICP_KIND_SET && reading->command && reading->command->actions &&
           reading->command->actions[count].verb)
        count++;
    return count;
}

/* A key or a step gives a fact for the setting that the dialect says it acts on. */
static void add_steps(sicp_statement *statement, const sicp_statement_reader *reader,
                      const sicp_reading *reading)
{
    const sicp_action *actions = reading->command ? reading->command->actions : NULL;

    for (unsigned i = 0, count = count_actions(reading); actions && i < count; i++) {
        const sicp_action *action = &actions[i];
        const sicp_condition conditions[] = {action->when, {SICP_SUBJECT_NONE}};
        sicp_unspelt room;
        const sicp_payload payload = sicp_reading_payload(reading, statement->frame, &room);
        uint8_t roles = reader->roles[action->field];

        if (action->verb != SICP_VERB_RESET && roles & reader->wanted &&
            sicp_param_applies(&(sicp_param){.conditions = conditions}, &reading->data, &payload))
            statement->facts[statement->count++] = (sicp_fact){
                statement, action->field, .field = action->field, .roles = roles, .is_step = true};
    }
}

static bool has_step(const sicp_frame *frame, const sicp_reading *reading)
{
    for (unsigned i = 0; i < reading->data.count; i++) {
        if (effect_of(frame, &reading->data.values[i]) == SICP_EFFECT_STEPS)
            return true;
    }
    return false;
}

static bool has_wanted_field(const sicp_statement_reader *reader, const sicp_param *param)
{
    while (param && param->type && !(reader->roles[param->field] & reader->wanted))
        param++;
    return param && param->type;
}

/* Only where the code alone names the command, and not together with a sub-command. */
static void note_if_unwanted(sicp_statement_reader *reader, const sicp_frame *frame,
                             const sicp_command *command, unsigned dialect)
{
    sicp_command_key code = sicp_frame_code(frame);

    if (reader->wanted != SICP_ROLE_CHECKED || !command ||
        code != (frame->direction == SICP_DIRECTION_REQUEST ? command->set : command->get) ||
        has_wanted_field(reader, command->params) || has_wanted_field(reader, command->report))
        return;
    for (const sicp_choice *label = command->query ? command->query->choices : NULL; label && label->name;
         label++) {
        if (reader->roles[label->field] & reader->wanted)
            return;
    }

    sicp_unwanted_code *known = &reader->unwanted[frame->direction & 1][(uint8_t)frame->code];
    *known =
        (sicp_unwanted_code){code, SICP_DIALECT_BIT(dialect) | (known->code == code ? known->dialects : 0)};
}

G_GNUC_NO_INLINE static sicp_statement *new_statement(sicp_statement_reader *reader, const sicp_frame *frame)
{
    sicp_dialect_set dialects = frame->shown_in & frame->candidates;
    unsigned dialect = dialects ? (unsigned)__builtin_ctzll(dialects) : 0;
    sicp_reading reading = {0};

    if (dialects)
        sicp_read(sicp_catalog_first(frame->catalog, dialects), frame, &reading);

    bool is_action =
        frame->direction == SICP_DIRECTION_REQUEST &&
        (!reading.command || !reading.command->get || count_actions(&reading) || has_step(frame, &reading));
    if (!is_action)
        note_if_unwanted(reader, frame, reading.command, dialect);
    if (reading.command && states_anything(frame, &reading))
        keep_shared_values(&reading, frame, dialects & ~SICP_DIALECT_BIT(dialect));
    else
        reading.data.count = 0;

    sicp_statement *statement = g_malloc(sizeof *statement + (reading.data.count + count_actions(&reading)) *
                                                                 sizeof *statement->facts);
    *statement = (sicp_statement){sicp_frame_copy(frame), 1, is_action};
    statement->frame->display = NULL;
    add_facts(statement, reader, &reading, dialect);
    add_steps(statement, reader, &reading);
    return statement;
}

static void release(sicp_statement *statement)
{
    if (!statement || --statement->references)
        return;
    for (unsigned i = 0; i < statement->count; i++) {
        g_free(statement->facts[i].item);
        g_free(statement->facts[i].name);
    }
    g_free(statement->frame);
    g_free(statement);
}

void sicp_statement_reader_init(sicp_statement_reader *reader, const sicp_catalog *catalog, uint8_t wanted)
{
    memset(reader, 0, sizeof *reader);
    reader->roles = sicp_roles_new(catalog);
    reader->wanted = wanted;
}

void sicp_statement_reader_clear(sicp_statement_reader *reader)
{
    for (size_t i = 0; i < G_N_ELEMENTS(reader->recent); i++)
        release(reader->recent[i]);
    g_free(reader->roles);
}

static size_t slot_of(const sicp_frame *frame)
{
    const uint64_t mixer = UINT64_C(0x9E3779B97F4A7C15);
    uint64_t first = 0;
    uint64_t last = 0;

    if (frame->length >= sizeof first) {
        memcpy(&first, frame->bytes, sizeof first);
        memcpy(&last, frame->bytes + frame->length - sizeof last, sizeof last);
    } else {
        for (size_t i = 0; i < frame->length; i++)
            last = last << 8 | frame->bytes[i];
    }
    return (size_t)(((first + frame->shown_in) * mixer + last) * mixer >> (64 - SICP_STATEMENT_CACHE_BITS));
}

static bool reads_alike(const sicp_frame *one, const sicp_frame *other)
{
    return one->length == other->length && one->layout == other->layout && one->shown_in == other->shown_in &&
           one->candidates == other->candidates && one->is_old == other->is_old &&
           one->message.key == other->message.key && one->request_kind == other->request_kind &&
           one->request_code == other->request_code && one->request_item == other->request_item &&
           memcmp(one->bytes, other->bytes, one->length) == 0;
}

const sicp_statement *sicp_statement_read(sicp_statement_reader *reader, const sicp_frame *frame)
{
    sicp_statement **recent = &reader->recent[slot_of(frame)];

    if (!*recent || !reads_alike((*recent)->frame, frame)) {
        sicp_statement *statement = new_statement(reader, frame);

        release(*recent);
        *recent = statement;
    }
    return *recent;
}

sicp_frame sicp_frame_under(const sicp_frame *original, sicp_dialect_set candidates)
{
    sicp_frame frame = *original;
    sicp_consensus consensus;

    candidates &= sicp_catalog_framed_like(frame.catalog, frame.candidates);
    if (candidates && candidates != frame.candidates) {
        frame.candidates = candidates;
        sicp_read_all(candidates, &frame, &consensus);
        frame.shown_in = consensus.winners;
    }
    return frame;
}

const sicp_fact *sicp_fact_read_again(sicp_statement_reader *reader, const sicp_fact *fact,
                                      sicp_dialect_set candidates)
{
    const sicp_frame frame = sicp_frame_under(fact->statement->frame, candidates);
    const sicp_statement *statement = sicp_statement_read(reader, &frame);

    for (unsigned i = 0; i < statement->count; i++) {
        if (statement->facts[i].key == fact->key)
            return &statement->facts[i];
    }
    return NULL;
}

void sicp_fact_hold(const sicp_fact **holder, const sicp_fact *fact)
{
    if (fact)
        fact->statement->references++;
    if (*holder)
        release((*holder)->statement);
    *holder = fact;
}

bool sicp_facts_agree(const sicp_fact *one, const sicp_fact *other)
{
    if (!one || !other || one->is_step || other->is_step)
        return false;
    if (one->name && other->name ? strcmp(one->name, other->name) == 0
                                 : one->name == other->name && one->number == other->number)
        return true;
    /* While a display's dialect is in doubt, one number can have two names: Sleep in one, Off in another. */
    return one->dialect != other->dialect && one->sent >= 0 && one->sent == other->sent &&
           one->statement->frame->candidates & other->statement->frame->candidates;
}

typedef struct {
    const sicp_fact *fact;
    sicp_fact_words *words;
} description;

static void describe_field(const sicp_field *field, void *user)
{
    const description *wanted = user;

    if (field->index != wanted->fact->field || *wanted->words->text)
        return;
    g_strlcpy(wanted->words->text, field->text, sizeof wanted->words->text);
    wanted->words->is_number = field->is_plain && field->info->type == SICP_TYPE_NUMBER;
    wanted->words->number = (int32_t)field->value;
}

const char *sicp_fact_describe(const sicp_fact *fact, sicp_dialect_set candidates, sicp_fact_words *words)
{
    const sicp_frame frame = sicp_frame_under(fact->statement->frame, candidates);

    *words->text = '\0';
    words->is_number = false;
    sicp_frame_foreach_field(&frame, describe_field, &(description){fact, words});
    words->is_outdated = !*words->text;
    if (words->is_outdated)
        sicp_frame_foreach_field(fact->statement->frame, describe_field, &(description){fact, words});
    return words->text;
}

const sicp_field_info *sicp_fact_field(const sicp_fact *fact)
{
    return sicp_catalog_field_at(fact->statement->frame->catalog, fact->field);
}

char *sicp_fact_title(const sicp_fact *fact)
{
    const char *title = sicp_fact_field(fact)->title;

    return fact->item ? g_strdup_printf("%s (%s)", title, fact->item) : g_strdup(title);
}
