#include "active/probe/questions.h"

#include "common/decode/hazard.h"
#include "common/decode/reading.h"

const unsigned probe_topic_fields[PROBE_TOPIC_COUNT] = {SICP_FIELD_MODEL, SICP_FIELD_FIRMWARE,
                                                        SICP_FIELD_POWER, SICP_FIELD_SOURCE};

bool probe_is_harmless(const sicp_catalog *catalog, const uint8_t *bytes, size_t length)
{
    return !sicp_hazard_of(catalog, sicp_catalog_all(catalog), bytes, length).changes;
}

static bool tells(const sicp_dialect_table *dialect, const sicp_reading *get, probe_topic topic)
{
    for (const sicp_model_query *query = dialect->model_queries; topic == PROBE_MODEL && query && query->code;
         query++) {
        if (query->code == get->command->get && get->data.count && query->item == get->data.values[0].number)
            return true;
    }
    if (get->label)
        return get->label->field == probe_topic_fields[topic];
    for (const sicp_param *param = sicp_command_report(get->command); param && param->type; param++) {
        if (param->field == probe_topic_fields[topic])
            return true;
    }
    return false;
}

static void add(GArray *questions, const sicp_catalog *catalog, const sicp_layout *form,
                const sicp_message *message)
{
    probe_question question = {0};

    question.length = sicp_layout_build(form, message, question.bytes);
    for (unsigned i = 0; i < questions->len; i++) {
        if (memcmp(g_array_index(questions, probe_question, i).bytes, question.bytes, question.length) == 0)
            return;
    }
    if (!probe_is_harmless(catalog, question.bytes, question.length))
        return;

    const sicp_frame frame = sicp_frame_of(catalog, form, question.bytes, question.length);
    question.known_to = sicp_read_fitting(&frame, sicp_catalog_all(catalog), SICP_FIT_GOOD);
    for (sicp_dialect_set rest = question.known_to; rest;) {
        unsigned index = sicp_dialects_take(&rest);
        sicp_reading reading;

        sicp_read(catalog->dialects[index], &frame, &reading);
        for (probe_topic topic = 0; topic < PROBE_TOPIC_COUNT; topic++)
            question.tells[topic] |=
                tells(catalog->dialects[index], &reading, topic) ? SICP_DIALECT_BIT(index) : 0;
    }
    g_array_append_vals(questions, &question, 1);
}

/* `user` is the label to ask for, or NULL. */
static bool supply(const sicp_assembly *assembly, const sicp_param *param, void *user)
{
    const sicp_choice *label = user;

    if (label && sicp_choice_find(param->choices, label->value, SICP_IN_REQUESTS) == label)
        return sicp_offer_number(assembly, label->value);
    return param->ranges || param->choices ? sicp_offer_any_number(assembly)
                                           : sicp_offer_filler(assembly, param->min_size);
}

static void add_command(GArray *questions, const sicp_catalog *catalog, const sicp_layout *form, uint8_t id,
                        const sicp_command *command)
{
    const sicp_choice *label = command->query && command->query->choices && command->query->choices->field
                                   ? command->query->choices
                                   : NULL;

    do {
        sicp_bytes data;

        if (sicp_assemble(&(sicp_recipe){command->query, NULL, SICP_IN_REQUESTS, form->is_old, true, supply,
                                         .user = (void *)label},
                          &data))
            add(questions, catalog, form,
                &(sicp_message){id, .kind = SICP_KIND_GET, .code = command->get, .data = data.bytes,
                                .size = data.size});
    } while (label && (++label)->name);
}

GArray *probe_questions(const sicp_catalog *catalog, const sicp_layout *form, uint8_t id)
{
    GArray *questions = g_array_new(FALSE, FALSE, sizeof(probe_question));

    for (sicp_dialect_set rest = catalog->of_framing[form->framing->index]; rest;) {
        for (const sicp_command *command = catalog->dialects[sicp_dialects_take(&rest)]->commands;
             command->name; command++) {
            if (command->get)
                add_command(questions, catalog, form, id, command);
        }
    }
    return questions;
}

const probe_question *probe_best_known(const GArray *questions, sicp_dialect_set dialects)
{
    const probe_question *best = NULL;
    int best_score = -1;

    for (unsigned i = 0; i < questions->len; i++) {
        const probe_question *each = &g_array_index(questions, probe_question, i);
        /* A display that is off is surest to answer for its power. */
        int score = 2 * __builtin_popcountll(each->tells[PROBE_POWER] & dialects) +
                    __builtin_popcountll(each->known_to & dialects);

        if (score > best_score) {
            best = each;
            best_score = score;
        }
    }
    return best;
}
