/* The reader of dialects, and then the decoder and every text function under the dialect that it read. */
#include "common/explain/parameter.h"
#include "tests/common/dialect/trial.h"
#include "tests/support/fuzzer.h"

enum {
    MOST_COMMANDS = 6 /* tried for one input */
};

/* Data that fits, data that nearly fits, and noise. */
static void send(test_trial *trial, GRand *random, sicp_kind kind, sicp_command_key key,
                 const sicp_param *params)
{
    const sicp_byte_set sizes = sicp_params_sizes(params);
    int most = trial->dialect->framing->max_data;
    int size = g_rand_int_range(random, 0, most + 1);
    int choice = g_rand_int_range(random, 0, 4);
    uint8_t data[SICP_MAX_DATA];

    while (choice && !sicp_byte_set_has(&sizes, (unsigned)size))
        size = (size + 1) % (most + 1);
    for (int i = 0; i < size; i++)
        data[i] = (uint8_t)(g_rand_int(random) >> g_rand_int_range(random, 24, 32));
    if (choice == 1)
        test_trial_find_data(params, NULL, SICP_IN_BOTH, data, (size_t)size);
    test_trial_send_key(trial, kind, key, data, (size_t)size);
}

static void describe(const sicp_catalog *catalog, const sicp_param *param)
{
    char buffer[SICP_TEXT_SIZE];

    for (; param && param->type; param++) {
        sicp_text text = sicp_text_start(buffer, sizeof buffer);

        sicp_param_add_place(&text, catalog, param);
        sicp_param_add_allowed(&text, param, SICP_IN_BOTH);
    }
}

static void try_dialect(const sicp_catalog *catalog, const sicp_dialect_table *dialect)
{
    g_autoptr(test_trial) trial = test_trial_new(catalog, dialect->name);
    g_autoptr(GRand) random = g_rand_new_with_seed(g_str_hash(dialect->text));
    const sicp_command *own = dialect->commands + dialect->inherited_count;
    int count = 0;

    while (own[count].name)
        count++;
    trial->is_groupless = g_rand_boolean(random);
    for (int i = 0; count && i < MOST_COMMANDS; i++) {
        const sicp_command *command = &own[g_rand_int_range(random, 0, count)];

        describe(catalog, command->params);
        describe(catalog, command->query);
        describe(catalog, command->report);
        send(trial, random, SICP_KIND_SET, command->set, command->params);
        test_trial_send_key(trial, SICP_KIND_REPORT, sicp_key_of_code(0),
                            (const uint8_t[]){g_rand_boolean(random) ? 0 : 6}, 1);
        send(trial, random, SICP_KIND_GET, command->get, command->query);
        send(trial, random, SICP_KIND_REPORT, command->get, sicp_command_report(command));
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    g_autoptr(GPtrArray) errors = g_ptr_array_new_with_free_func((GDestroyNotify)g_error_free);
    g_autoptr(sicp_catalog) catalog = sicp_catalog_new(&(sicp_dialect_file){"f", data, size}, 1, errors);
    unsigned outcomes = errors->len;

    if (errors->len) {
        const char *message = ((const GError *)errors->pdata[0])->message;

        g_assert(g_str_has_prefix(message, "f:") && g_ascii_isdigit(message[2]) && message[2] != '0');
        for (; *message; message++)
            g_assert(g_ascii_isprint(*message));
    }
    for (unsigned i = 0; i < catalog->count; i++) {
        if (catalog->dialects[i]->file) {
            try_dialect(catalog, catalog->dialects[i]);
            outcomes++;
        }
    }
    g_assert_cmpuint(outcomes, ==, 1);
    return 0;
}
