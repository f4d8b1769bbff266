/* A scan must change nothing on any display. */
#include "active/link/form.h"
#include "active/probe/questions.h"
#include "common/decode/hazard.h"
#include "tests/active/support.h"

static void fail_on_set(const sicp_frame *frame, void *frames)
{
    ++*(unsigned *)frames;
    if (frame->kind == SICP_KIND_SET && frame->shape == SICP_SHAPE_GOOD)
        ck_abort_msg("%s is a Set", test_hex(frame->bytes, frame->length));
}

static bool is_harmless(const sicp_catalog *catalog, const uint8_t *bytes, size_t length)
{
    return !sicp_hazard_of(catalog, sicp_catalog_all(catalog), bytes, length).changes;
}

/* Every request that a scan can send: in each form of each framing, to each monitor ID. */
static GPtrArray *list_scan_requests(probe_questions *questions, const sicp_catalog *catalog)
{
    g_autoptr(GPtrArray) forms = active_request_forms(catalog);
    GPtrArray *requests = g_ptr_array_new();

    for (unsigned i = 0; i < forms->len; i++) {
        const sicp_layout *form = forms->pdata[i];

        for (int id = 0; id <= form->framing->last_id; id++) {
            if (!active_framing_has_id(form->framing, id))
                continue;

            const GArray *list = probe_questions_for(questions, form, id);
            ck_assert(probe_knock(questions, form, id, sicp_catalog_all(catalog)));
            for (unsigned each = 0; each < list->len; each++) {
                if (!g_array_index(list, probe_question, each).changes)
                    g_ptr_array_add(requests, &g_array_index(list, probe_question, each).request);
            }
        }
    }
    return requests;
}

/* The analyzer is the witness, as a display of each dialect in turn, and so of each framing. */
START_TEST(no_dialect_reads_a_set_in_the_questions_of_any_framing)
{
    const sicp_catalog *catalog = sicp_catalog_built_in();
    g_autoptr(probe_questions) questions = probe_questions_new(catalog);
    g_autoptr(GPtrArray) all = list_scan_requests(questions, catalog);

    for (unsigned dialect = 0; dialect < catalog->count; dialect++) {
        g_autoptr(sicp_options) options = sicp_options_new();
        unsigned frames = 0;

        ck_assert(sicp_options_add_dialect(options, catalog->dialects[dialect]->name, NULL));

        g_autoptr(sicp_analyzer) analyzer =
            sicp_analyzer_new(options, &(sicp_handlers){fail_on_set}, &frames);
        sicp_stream *stream = sicp_stream_open(analyzer, SICP_MEDIUM_SERIAL, NULL, "line", 0);
        for (unsigned i = 0; i < all->len; i++) {
            const probe_request *request = all->pdata[i];

            sicp_stream_feed(stream, SICP_WIRE_CONTROLLER, &(sicp_stamp){i * SICP_SECOND}, request->bytes,
                             request->length);
        }
        sicp_analyzer_finish(analyzer);
        ck_assert_uint_ge(frames, all->len);
    }
}
END_TEST

/* Whether a scan may send the Get with that code to a display of the dialect's framing. */
static bool asks(const sicp_catalog *catalog, const char *name, int code)
{
    const test_speaker speaker = test_speaker_named(name);
    g_autoptr(probe_questions) questions = probe_questions_new(catalog);
    const GArray *list = probe_questions_for(questions, speaker.form, 1);

    for (unsigned i = 0; i < list->len; i++) {
        const probe_question *each = &g_array_index(list, probe_question, i);

        if (!each->changes &&
            sicp_frame_of(catalog, speaker.form, each->request.bytes, each->request.length).code == code)
            return true;
    }
    return false;
}

START_TEST(a_secret_is_never_asked_for)
{
    static const char text[] =
        "[dialect]\nname = odd\nextends = signage\n[PIN]\nget = 7E\ndata.pin = text 4; secret\n"
        "[Hint]\nget = 7F\ndata.label = text 4\n";
    g_autoptr(sicp_catalog) catalog =
        sicp_catalog_new(&(sicp_dialect_file){"odd.ini", text, sizeof text - 1}, 1, NULL);
    g_autoptr(probe_questions) questions = probe_questions_new(catalog);
    const test_speaker speaker = test_speaker_named("signage");
    const GArray *list = probe_questions_for(questions, speaker.form, 1);
    bool asks_for_hint = false;

    for (unsigned i = 0; i < list->len; i++) {
        const probe_question *each = &g_array_index(list, probe_question, i);
        int code = sicp_frame_of(catalog, speaker.form, each->request.bytes, each->request.length).code;

        if (each->listed_in & SICP_DIALECT_BIT(sicp_catalog_find(catalog, "odd"))) {
            ck_assert_int_ne(code, 0x7E);
            asks_for_hint = asks_for_hint || code == 0x7F;
        }
    }
    ck_assert(asks_for_hint);
}
END_TEST

START_TEST(a_get_that_is_another_familys_set_is_left_out)
{
    const sicp_catalog *catalog = sicp_catalog_built_in();

    ck_assert(asks(catalog, "nsd", 0x19));
    ck_assert(asks(catalog, "nsd", 0xA1));
    ck_assert(!asks(catalog, "nsd", 0xC0)); /* Get language; on tbx, Set brightness */
    ck_assert(!asks(catalog, "nsd", 0xC8)); /* on planar-ra, Get model name; on tbx, Set hue */
    ck_assert(!asks(catalog, "nsd", 0x18)); /* on planar-ra, Get color temperature; elsewhere, Set power */
}
END_TEST

START_TEST(a_users_dialect_takes_its_sets_out_of_the_scan)
{
    static const char text[] = "[dialect]\nname = odd\nextends = signage\n[Eject]\nset = 19\n";
    g_autoptr(sicp_catalog) catalog =
        sicp_catalog_new(&(sicp_dialect_file){"odd.ini", text, sizeof text - 1}, 1, NULL);

    ck_assert_int_ge(sicp_catalog_find(catalog, "odd"), 0);
    ck_assert(!asks(catalog, "nsd", 0x19));
    ck_assert(asks(catalog, "nsd", 0xAD));
}
END_TEST

START_TEST(a_set_of_another_framing_or_form_is_found_inside_a_get)
{
    /* From its second byte, this Get model name to ID 205 is a sound Philips frame, but only a Get. */
    static const uint8_t hidden[] = {0xA8, 0x06, 0xCD, 0x00, 0x67, 0xA1, 0x0D};
    static const uint8_t inside[] = {0xA6, 0x01, 0x00, 0x00, 0x00, 0x08, 0x01,
                                     0x19, 0x05, 0x01, 0x18, 0x01, 0x1D, 0xB7};
    /* Get power state to group 24; with no group byte, Set power state. */
    static const uint8_t either[] = {0x05, 0x01, 0x18, 0x19, 0x05};

    ck_assert(is_harmless(sicp_catalog_built_in(), hidden, sizeof hidden));
    ck_assert(!is_harmless(sicp_catalog_built_in(), inside, sizeof inside));
    ck_assert(!is_harmless(sicp_catalog_built_in(), either, sizeof either));
}
END_TEST

static bool is_dangerous(const char *dialect, const char *words)
{
    const sicp_catalog *catalog = sicp_catalog_built_in();
    const test_speaker speaker = test_speaker_named(dialect);
    const test_frame request = test_request_in_words(&speaker, 1, words);

    return sicp_hazard_of(catalog, SICP_DIALECT_BIT(speaker.index), request.bytes, request.length).endangers;
}

START_TEST(a_dangerous_command_may_have_harmless_values)
{
    ck_assert(is_dangerous("samsung", "set power reboot") && !is_dangerous("samsung", "set power off"));
    ck_assert(is_dangerous("viewsonic", "set power standby") && !is_dangerous("viewsonic", "set power on"));
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = test_suite_new("questions", &tests);

    tcase_add_test(tests, no_dialect_reads_a_set_in_the_questions_of_any_framing);
    tcase_add_test(tests, a_get_that_is_another_familys_set_is_left_out);
    tcase_add_test(tests, a_users_dialect_takes_its_sets_out_of_the_scan);
    tcase_add_test(tests, a_set_of_another_framing_or_form_is_found_inside_a_get);
    tcase_add_test(tests, a_secret_is_never_asked_for);
    tcase_add_test(tests, a_dangerous_command_may_have_harmless_values);
    return suite;
}
