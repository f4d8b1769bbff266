#include "tests/active/support.h"

#include "tests/sim/values.h"

test_speaker test_speaker_named(const char *name)
{
    g_auto(GStrv) parts = g_strsplit(name, "/", 2);
    int index = sicp_catalog_find(sicp_catalog_built_in(), parts[0]);

    ck_assert_int_ge(index, 0);

    const sicp_dialect_table *table = sicp_catalog_built_in()->dialects[index];
    return (test_speaker){(unsigned)index, table, table->framing->layouts + (parts[1] ? 2 : 0)};
}

GArray *test_speakers(void)
{
    const sicp_catalog *catalog = sicp_catalog_built_in();
    GArray *speakers = g_array_new(FALSE, FALSE, sizeof(test_speaker));

    for (unsigned i = 0; i < catalog->count; i++) {
        for (const sicp_layout *form = NULL;
             (form = sicp_framing_next_style(catalog->dialects[i]->framing, form));) {
            /* Forms without an ID serve only a few commands. */
            if (form->id.size)
                g_array_append_vals(speakers, &(test_speaker){i, catalog->dialects[i], form}, 1);
        }
    }
    return speakers;
}

test_frame test_request(const test_speaker *speaker, uint8_t id, const sicp_request_content *content)
{
    const sicp_message message = sicp_request_message(content, id, 0);
    test_frame frame;

    frame.length = sicp_layout_build(speaker->form, &message, frame.bytes);
    return frame;
}

test_frame test_request_in_words(const test_speaker *speaker, uint8_t id, const char *words)
{
    g_autoptr(GError) error = NULL;
    sicp_request_content content;

    if (!sicp_compose(sicp_catalog_built_in(), speaker->table, speaker->form->is_old, words, &content,
                      &error))
        ck_abort_msg("%s: \"%s\": %s", speaker->table->name, words, error->message);
    return test_request(speaker, id, &content);
}

sicp_request_content test_random_content(const test_speaker *speaker, const sicp_command *command,
                                         sicp_kind kind, uint64_t seed)
{
    sicp_sim_data data =
        sicp_sim_request_data(&(sicp_sim_random){seed}, speaker->table, speaker->form, command, kind);
    sicp_request_content content = {command, kind, {(uint8_t)data.length}};

    memcpy(content.data.bytes, data.bytes, data.length);
    return content;
}

char *test_hex(const uint8_t *bytes, size_t length)
{
    GString *text = g_string_new(NULL);

    for (size_t i = 0; i < length; i++)
        g_string_append_printf(text, "%s%02X", i ? " " : "", bytes[i]);
    return g_string_free(text, FALSE);
}
