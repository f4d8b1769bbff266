/* Fills in the tables by which a catalog is asked about a byte or a code. */
#include "common/dialect/catalog.h"

#include <string.h>

static void *take_zeros(sicp_catalog *catalog, size_t size)
{
    return memset(sicp_arena_take(&catalog->arena, size), 0, size);
}

/* Commands */

/* Of the code that the key starts with. */
static sicp_code_sizes *sizes_of(sicp_catalog *catalog, const sicp_framing *framing, sicp_command_key key)
{
    sicp_command_key code = sicp_key_prefix(key, framing->code_sizes[sicp_key_family(key)]);
    sicp_code_sizes **first = &catalog->sizes[framing->index][sicp_key_byte(code, 0)];
    sicp_code_sizes *sizes = (sicp_code_sizes *)sicp_catalog_sizes(catalog, framing, code);

    if (!sizes) {
        sizes = take_zeros(catalog, sizeof *sizes);
        *sizes = (sicp_code_sizes){*first, code};
        *first = sizes;
    }
    return sizes;
}

/* A frame's data holds the key's sub-command, the parameters, and `extra` bytes more. */
static void add_sizes(sicp_byte_set *all, const sicp_code_sizes *entry, sicp_command_key key,
                      const sicp_param *params, unsigned extra)
{
    const sicp_byte_set own = sicp_params_sizes(params);

    extra += sicp_key_size(key) - sicp_key_size(entry->code);
    for (int size = -1;
         (size = sicp_byte_set_next(&own, size)) >= 0 && (unsigned)size + extra <= SICP_MAX_DATA;)
        sicp_byte_set_add(all, (unsigned)size + extra);
}

/* Without a status code, an ACK or a refusal has its request's code, and the Set's data, one byte or none. */
static void add_status_sizes(const sicp_framing *framing, sicp_code_sizes *sizes, sicp_command_key key,
                             const sicp_param *echoed)
{
    if (framing->status_code != SICP_NO_BYTE)
        return;
    add_sizes(&sizes->reply, sizes, key, echoed, 0);
    sicp_byte_set_add(&sizes->reply, 0);
    sicp_byte_set_add(&sizes->reply, 1);
}

static void index_secret(sicp_catalog *catalog, const sicp_framing *framing, const sicp_command *command,
                         sicp_dialect_set bit)
{
    const sicp_command_key keys[] = {command->set, command->get, command->answer, command->alert};

    catalog->secret_framings |= sicp_framing_bit(framing);
    for (size_t i = 0; i < G_N_ELEMENTS(keys); i++) {
        if (keys[i])
            catalog->with_secret[sicp_key_byte(keys[i], 0)] |= bit;
    }
}

static void index_command(sicp_catalog *catalog, const sicp_framing *framing, const sicp_command *command,
                          sicp_dialect_set bit)
{
    if (sicp_command_has_secret(command))
        index_secret(catalog, framing, command, bit);
    if (command->set) {
        sicp_command_key answer = command->answer && !command->get ? command->answer : command->set;
        sicp_code_sizes *sizes = sizes_of(catalog, framing, command->set);

        catalog->with_set[sicp_key_byte(command->set, 0)] |= bit;
        add_sizes(&sizes->request, sizes, command->set, command->params, 0);
        sizes->acks_with_own_code |=
            framing->status_code != SICP_NO_BYTE && command->ack & SICP_STATUS_WITH_OWN_CODE;
        add_status_sizes(framing, sizes_of(catalog, framing, answer), answer, command->params);
    }
    if (command->get) {
        sicp_command_key answer = command->answer ? command->answer : command->get;
        sicp_code_sizes *sizes = sizes_of(catalog, framing, command->get);

        catalog->with_get[sicp_key_byte(command->get, 0)] |= bit;
        add_sizes(&sizes->request, sizes, command->get, command->query, framing->get_data_size);
        sizes = sizes_of(catalog, framing, answer);
        add_sizes(&sizes->reply, sizes, answer, sicp_command_report(command), 0);
        add_status_sizes(framing, sizes, answer, NULL);
    }
}

static void index_dialect(sicp_catalog *catalog, const sicp_dialect_table *table, sicp_dialect_set bit)
{
    const sicp_framing *framing = table->framing;

    if (!catalog->sizes[framing->index])
        catalog->sizes[framing->index] = take_zeros(catalog, 256 * sizeof(sicp_code_sizes *));
    catalog->of_framing[framing->index] |= bit;
    catalog->candidates |= table->is_candidate ? bit : 0;
    catalog->acking_with_zero |= table->ack & SICP_STATUS_WITH_ZERO ? bit : 0;
    catalog->acking_with_own_code |= table->ack & SICP_STATUS_WITH_OWN_CODE ? bit : 0;
    catalog->refusing_with_own_code |= table->refusal & SICP_STATUS_WITH_OWN_CODE ? bit : 0;
    catalog->answering_any_id |= table->answers_any_id ? bit : 0;
    for (const sicp_model_query *query = table->model_queries; table->models && query && query->key; query++)
        catalog->with_model_query[sicp_key_byte(query->key, 0)] |= bit;
    for (const sicp_command *command = table->commands; command->name; command++)
        index_command(catalog, framing, command, bit);
}

/* Framings */

static void index_framing(sicp_catalog *catalog, const sicp_framing *framing)
{
    sicp_framings bit = sicp_framing_bit(framing);
    bool has_header = false;

    for (const sicp_layout *layout = framing->layouts; layout->framing; layout++) {
        for (unsigned byte = 0; byte <= UINT8_MAX; byte++)
            catalog->framings_by_start[byte] |= sicp_layout_may_start(layout, (uint8_t)byte) ? bit : 0;
        catalog->framings_by_header[layout->head[0]] |= layout->has_header ? bit : 0;
        catalog->weak_framings |= layout->is_weak ? bit : 0;
        has_header |= layout->has_header;
    }
    catalog->all_framings |= bit;
    catalog->users_framings |= framing->is_built_in ? 0 : bit;
    catalog->headerless_framings |= has_header ? 0 : bit;
    catalog->framings_with_finder |= framing->has_philips_finder ? bit : 0;
    for (unsigned i = 0; i < catalog->framing_count; i++)
        catalog->kin[i] |= strcmp(catalog->framings[i]->maker, framing->maker) == 0 ? bit : 0;
}

static void list_sure_layouts(sicp_catalog *catalog, uint8_t header)
{
    g_autoptr(GPtrArray) layouts = g_ptr_array_new();

    for (sicp_framings rest = catalog->framings_by_header[header]; rest;) {
        for (const sicp_layout *const *each = sicp_framings_take_likeliest(catalog, &rest, 0)->ranked; *each;
             each++) {
            if (!(*each)->is_weak && (*each)->head[0] == header)
                g_ptr_array_add(layouts, (void *)*each);
        }
    }
    if (layouts->len)
        catalog->sure_layouts[header] = memcpy(take_zeros(catalog, (layouts->len + 1) * sizeof(void *)),
                                               layouts->pdata, layouts->len * sizeof(void *));
}

void sicp_catalog_index(sicp_catalog *catalog)
{
    for (unsigned i = 0; i < catalog->count; i++)
        index_dialect(catalog, catalog->dialects[i], SICP_DIALECT_BIT(i));
    for (unsigned i = 0; i < catalog->framing_count; i++) {
        sicp_dialect_set dialects = catalog->of_framing[i];

        if (dialects)
            index_framing(catalog, catalog->framings[i]);
        /* Every frame needs some dialect to be read in, and a user's file may have replaced the only one. */
        if (!(dialects & catalog->candidates))
            catalog->candidates |= dialects;
    }
    catalog->usual_framings = catalog->kin[0] | catalog->users_framings;
    for (unsigned header = 0; header <= UINT8_MAX; header++) {
        if (catalog->framings_by_header[header])
            list_sure_layouts(catalog, (uint8_t)header);
    }
}
