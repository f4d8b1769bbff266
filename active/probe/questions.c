#include "active/probe/questions.h"

#include "active/link/form.h"
#include "common/decode/detect.h"
#include "common/decode/hazard.h"
#include "common/decode/reading.h"

enum {
    /* A Get may take a label or page number, and is then asked once for each. A parameter with more values
     * than this is not taken for one. */
    MOST_PAGES = 16,
    ANY_PAGE = -1,
};

const unsigned probe_topic_fields[PROBE_TOPIC_COUNT] = {SICP_FIELD_MODEL, SICP_FIELD_FIRMWARE,
                                                        SICP_FIELD_POWER, SICP_FIELD_SOURCE};

/* Requests */

probe_request probe_request_build(const sicp_layout *form, int id, uint8_t group,
                                  const sicp_request_content *content)
{
    const sicp_message message = sicp_request_message(content, (uint16_t)id, group);
    probe_request request = {form, id};

    request.length = sicp_layout_build(form, &message, request.bytes);
    if (request.length)
        request.form = sicp_layout_built(form, request.bytes, request.length);
    return request;
}

static sicp_frame frame_of(const sicp_catalog *catalog, const probe_request *request)
{
    return sicp_frame_of(catalog, request->form, request->bytes, request->length);
}

probe_request probe_request_of_bytes(const sicp_catalog *catalog, sicp_dialect_set preferred,
                                     const uint8_t *bytes, size_t length)
{
    g_autoptr(GPtrArray) forms = active_request_forms(catalog);
    probe_request request = {.id = -1, .length = length};
    int best = -1;

    memcpy(request.bytes, bytes, length);
    for (unsigned i = 0; i < forms->len; i++) {
        const sicp_layout *form = sicp_layout_built(forms->pdata[i], bytes, length);

        if (!form)
            continue;

        const sicp_frame frame = sicp_frame_of(catalog, form, bytes, length);
        sicp_dialect_set fitting = sicp_read_fitting(&frame, sicp_catalog_all(catalog), SICP_FIT_GOOD);
        int score = (fitting != 0) + ((fitting & preferred) != 0);
        if (score > best) {
            best = score;
            request.form = form;
            request.id = frame.id;
        }
    }
    return request;
}

sicp_dialect_set probe_family(const sicp_catalog *catalog, const sicp_layout *form)
{
    return catalog->of_framing[form->framing->index];
}

char *probe_dialect_names(const sicp_catalog *catalog, sicp_dialect_set dialects)
{
    char buffer[SICP_TEXT_SIZE];
    sicp_text text = sicp_text_start(buffer, sizeof buffer);

    sicp_catalog_add_names(&text, catalog, dialects, " or ");
    return g_strdup(buffer);
}

/* Questions */

typedef struct {
    const sicp_catalog *catalog;
    const sicp_layout *form;
    int id;
    GArray *questions;
} question_list;

struct probe_questions {
    const sicp_catalog *catalog;
    GArray *lists; /* of question_list */
};

static bool tells(const sicp_dialect_table *dialect, const sicp_reading *get, probe_topic topic)
{
    for (const sicp_model_query *query = dialect->model_queries; topic == PROBE_MODEL && query && query->key;
         query++) {
        if (get->data.count &&
            query->key ==
                sicp_key_extend(get->command->get, &(uint8_t){(uint8_t)get->data.values[0].number}, 1))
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

static probe_question study(const sicp_catalog *catalog, const probe_request *request)
{
    const sicp_frame frame = frame_of(catalog, request);
    sicp_dialect_set all = sicp_catalog_all(catalog);
    probe_question question = {
        *request, .changes = sicp_hazard_of(catalog, all, request->bytes, request->length).changes};

    question.known_to = sicp_read_fitting(&frame, all & ~question.changes, SICP_FIT_GOOD);
    for (sicp_dialect_set rest = question.known_to; rest;) {
        unsigned index = sicp_dialects_take(&rest);
        sicp_reading reading;

        sicp_read(catalog->dialects[index], &frame, &reading);
        for (probe_topic topic = 0; topic < PROBE_TOPIC_COUNT; topic++)
            question.tells[topic] |=
                tells(catalog->dialects[index], &reading, topic) ? SICP_DIALECT_BIT(index) : 0;
    }
    return question;
}

static probe_question *find_or_add(const question_list *list, const probe_request *request)
{
    for (unsigned i = 0; i < list->questions->len; i++) {
        probe_question *each = &g_array_index(list->questions, probe_question, i);

        if (each->request.length == request->length &&
            memcmp(each->request.bytes, request->bytes, request->length) == 0)
            return each;
    }

    const probe_question question = study(list->catalog, request);
    g_array_append_vals(list->questions, &question, 1);
    return &g_array_index(list->questions, probe_question, list->questions->len - 1);
}

/* The label or page to ask for. */
typedef struct {
    const sicp_param *param;
    int number;
} selection;

static bool supply(const sicp_assembly *assembly, const sicp_param *param, void *user)
{
    const selection *page = user;

    if (param == page->param && page->number != ANY_PAGE)
        return sicp_offer_number(assembly, (unsigned)page->number);
    return param->ranges || param->choices ? sicp_offer_any_number(assembly)
                                           : sicp_offer_filler(assembly, param->min_size);
}

static void add_get(const question_list *list, unsigned dialect, const sicp_command *command, int page)
{
    sicp_request_content content = {command, SICP_KIND_GET};

    if (!sicp_assemble(&(sicp_recipe){command->query, NULL, SICP_IN_REQUESTS, list->form->is_old, true,
                                      supply, .user = &(selection){command->query, page}},
                       &content.data))
        return;

    const probe_request request = probe_request_build(list->form, list->id, 0, &content);
    if (request.length)
        find_or_add(list, &request)->listed_in |= SICP_DIALECT_BIT(dialect);
}

/* The values of a Get's first parameter that each ask for something else. Returns how many there are. */
static unsigned list_pages(const sicp_param *param, int pages[MOST_PAGES])
{
    unsigned count = 0;

    for (const sicp_choice *each = param->choices; each && each->name && count < MOST_PAGES; each++) {
        if (each->side != SICP_IN_REPLIES)
            pages[count++] = each->value;
    }
    for (const sicp_range *range = param->ranges; range && range->step; range++) {
        if (range->side == SICP_IN_REPLIES || count + range->last - range->first >= MOST_PAGES)
            continue;
        for (int number = range->first; number <= range->last; number++)
            pages[count++] = number;
    }
    return count;
}

static bool reports_secret(const sicp_command *command)
{
    for (const sicp_param *param = sicp_command_report(command); param && param->type; param++) {
        if (param->is_secret)
            return true;
    }
    return false;
}

static void add_dialect(const question_list *list, unsigned dialect)
{
    for (const sicp_command *command = list->catalog->dialects[dialect]->commands; command->name; command++) {
        int pages[MOST_PAGES] = {ANY_PAGE};

        if (!command->get || reports_secret(command))
            continue;

        unsigned count = command->query ? list_pages(command->query, pages) : 0;
        for (unsigned i = 0; i < MAX(count, 1); i++)
            add_get(list, dialect, command, pages[i]);
    }
}

static void clear_list(void *list)
{
    g_array_unref(((question_list *)list)->questions);
}

probe_questions *probe_questions_new(const sicp_catalog *catalog)
{
    probe_questions *questions = g_new(probe_questions, 1);

    *questions = (probe_questions){catalog, g_array_new(FALSE, FALSE, sizeof(question_list))};
    g_array_set_clear_func(questions->lists, clear_list);
    return questions;
}

void probe_questions_free(probe_questions *questions)
{
    if (questions)
        g_array_unref(questions->lists);
    g_free(questions);
}

const GArray *probe_questions_for(probe_questions *questions, const sicp_layout *form, int id)
{
    for (unsigned i = 0; i < questions->lists->len; i++) {
        const question_list *each = &g_array_index(questions->lists, question_list, i);

        if (each->form == form && each->id == id)
            return each->questions;
    }

    const question_list list = {questions->catalog, form, id,
                                g_array_new(FALSE, FALSE, sizeof(probe_question))};
    for (sicp_dialect_set rest = probe_family(list.catalog, form); rest;)
        add_dialect(&list, sicp_dialects_take(&rest));
    g_array_append_vals(questions->lists, &list, 1);
    return list.questions;
}

const probe_question *probe_knock(probe_questions *questions, const sicp_layout *form, int id,
                                  sicp_dialect_set dialects)
{
    const GArray *list = probe_questions_for(questions, form, id);
    const probe_question *best = NULL;
    int best_score = -1;

    for (unsigned i = 0; i < list->len; i++) {
        const probe_question *each = &g_array_index(list, probe_question, i);
        /* A display that is off is surest to answer for its power. */
        int score = 2 * __builtin_popcountll(each->tells[PROBE_POWER] & dialects) +
                    __builtin_popcountll(each->known_to & dialects);

        if (!each->changes && score > best_score) {
            best = each;
            best_score = score;
        }
    }
    return best;
}

/* Replies */

bool probe_is_whole_reply(const sicp_frame *frame)
{
    /* In a framing with no header byte, a Get that comes back looks like a report with no data. */
    return frame->shape == SICP_SHAPE_GOOD && frame->direction == SICP_DIRECTION_REPLY &&
           (frame->kind == SICP_KIND_STATUS || sicp_frame_data_size(frame));
}

bool probe_is_report(const sicp_frame *reply)
{
    return reply && reply->shape == SICP_SHAPE_GOOD && reply->kind == SICP_KIND_REPORT;
}

bool probe_is_acceptance(const sicp_frame *reply)
{
    return probe_is_report(reply) || (reply && reply->acknowledges);
}

const sicp_layout *probe_form_of(const sicp_frame *reply)
{
    return sicp_layout_opposite(reply->layout);
}

bool probe_refuses_for_another(const sicp_frame *reply, const sicp_frame *request)
{
    return !reply->request && reply->id != request->id && reply->kind == SICP_KIND_STATUS &&
           reply->code == request->code;
}

sicp_dialect_set probe_dialect_of_model(const sicp_frame *report)
{
    /* Starts afresh, because the analyzer's own detection takes the user's word for it. */
    sicp_detection detection = {report->catalog->candidates};

    sicp_detect(&detection, report, NULL);
    return detection.settled ? detection.candidates & probe_family(report->catalog, report->layout) : 0;
}

char *probe_report_text(const sicp_frame *report, char *buffer, size_t size)
{
    sicp_text text = sicp_text_start(buffer, size);

    sicp_text_add_escaped(&text, sicp_frame_data(report), sicp_frame_data_size(report));
    return buffer;
}

bool probe_shows_old_values(const sicp_frame *report, const sicp_command *command)
{
    return probe_is_report(report) && sicp_frame_item(report) == command->old;
}
