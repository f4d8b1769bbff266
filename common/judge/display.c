#include "common/judge/display.h"

#include "common/base/text.h"

#include <string.h>

static guint hash_endpoint(gconstpointer key)
{
    const sicp_endpoint *endpoint = key;

    return g_str_hash(endpoint->host) * 31 + endpoint->port;
}

static gboolean same_endpoint(gconstpointer a, gconstpointer b)
{
    const sicp_endpoint *one = a;
    const sicp_endpoint *other = b;

    return one->port == other->port && strcmp(one->host, other->host) == 0;
}

void sicp_registry_init(sicp_registry *registry, const sicp_options *options, sicp_arena *arena)
{
    *registry = (sicp_registry){
        .options = options,
        .arena = arena,
        .endpoints = g_hash_table_new(hash_endpoint, same_endpoint),
        .displays = g_hash_table_new(NULL, NULL),
        .broadcasts = g_ptr_array_new(),
    };
}

void sicp_registry_clear(sicp_registry *registry)
{
    g_ptr_array_unref(registry->broadcasts);
    g_hash_table_unref(registry->displays);
    g_hash_table_unref(registry->endpoints);
}

static bool has_room(sicp_registry *registry)
{
    if (registry->count == SICP_MAX_DISPLAYS)
        registry->is_full = true;
    return !registry->is_full;
}

sicp_endpoint *sicp_registry_find(const sicp_registry *registry, const char *host, uint16_t port)
{
    const sicp_endpoint key = {.host = host, .port = port};

    return g_hash_table_lookup(registry->endpoints, &key);
}

sicp_endpoint *sicp_registry_endpoint(sicp_registry *registry, const char *host, uint16_t port)
{
    sicp_endpoint *endpoint = sicp_registry_find(registry, host, port);
    const sicp_catalog *catalog = registry->options->catalog;
    size_t host_size = strlen(host) + 1;

    if (endpoint || !has_room(registry))
        return endpoint;
    endpoint = sicp_arena_take(registry->arena, sizeof *endpoint + host_size);
    *endpoint = (sicp_endpoint){.line = {.endpoint = endpoint,
                                         .index = registry->count++,
                                         .id = -1,
                                         .detection.candidates = catalog->candidates},
                                .catalog = catalog,
                                .known.spoken = sicp_options_named_framings(registry->options, host),
                                .known.of_port = sicp_catalog_framings_on(catalog, port),
                                .host = memcpy(endpoint + 1, host, host_size),
                                .port = port};
    g_hash_table_add(registry->endpoints, endpoint);
    return endpoint;
}

static void *key_of(const sicp_endpoint *endpoint, int id, bool is_broadcast)
{
    return GUINT_TO_POINTER(endpoint->line.index << 16 | (unsigned)is_broadcast << 15 | (unsigned)id);
}

sicp_display *sicp_registry_find_display(const sicp_registry *registry, const sicp_endpoint *endpoint, int id,
                                         bool is_broadcast)
{
    return id < 0 ? NULL : g_hash_table_lookup(registry->displays, key_of(endpoint, id, is_broadcast));
}

static void note_line(sicp_registry *registry, sicp_endpoint *line)
{
    if (!registry->first_line)
        registry->first_line = line;
    else if (registry->first_line != line)
        registry->first_line->is_one_of_lines = line->is_one_of_lines = true;
}

G_GNUC_NO_INLINE sicp_display *sicp_registry_display(sicp_registry *registry, sicp_endpoint *endpoint, int id,
                                                     bool is_broadcast)
{
    sicp_display *display = sicp_registry_find_display(registry, endpoint, id, is_broadcast);

    if (display || !has_room(registry))
        return display;
    display = sicp_arena_take(registry->arena, sizeof *display);
    *display = (sicp_display){.endpoint = endpoint,
                              .index = registry->count++,
                              .id = (int16_t)id,
                              .offline_until = SICP_NO_TIME,
                              .busy_until = SICP_NO_TIME,
                              .is_broadcast = is_broadcast,
                              .detection = sicp_options_detection(registry->options, endpoint->host, id)};
    g_hash_table_insert(registry->displays, key_of(endpoint, id, is_broadcast), display);
    if (!endpoint->port)
        note_line(registry, endpoint);
    if (is_broadcast)
        g_ptr_array_add(registry->broadcasts, display);
    return display;
}

void sicp_display_hear(sicp_display *display, sicp_framings framings)
{
    sicp_endpoint *endpoint = display->endpoint;

    if (!display->heard) {
        sicp_byte_set_add(&endpoint->known.answering, (unsigned)display->id);
        endpoint->answering_count++;
    }
    display->heard |= framings;
    endpoint->line.heard |= framings;
    endpoint->known.spoken |= framings;
}

char *sicp_address_text(const char *host, uint16_t port)
{
    return port ? g_strdup_printf(strchr(host, ':') ? "[%s]:%u" : "%s:%u", host, port) : g_strdup(host);
}

char *sicp_endpoint_name(const sicp_endpoint *endpoint)
{
    return sicp_address_text(endpoint->host, endpoint->port);
}

unsigned sicp_display_index(const sicp_display *display)
{
    return display->index;
}

int sicp_display_id(const sicp_display *display)
{
    return display->id;
}

bool sicp_display_is_broadcast(const sicp_display *display)
{
    return display->is_broadcast;
}

const char *sicp_display_host(const sicp_display *display)
{
    return display->endpoint->host;
}

uint16_t sicp_display_port(const sicp_display *display)
{
    return display->endpoint->port;
}

sicp_dialect_set sicp_display_candidates(const sicp_display *display)
{
    sicp_framings framings = display->heard ? display->heard : display->asked;

    return display->id < 0
               ? 0
               : display->detection.candidates & sicp_framings_dialects(display->endpoint->catalog, framings);
}

sicp_dialects sicp_display_dialects(const sicp_display *display)
{
    return sicp_dialects_narrow(sicp_display_candidates(display));
}

const sicp_catalog *sicp_display_catalog(const sicp_display *display)
{
    return display->endpoint->catalog;
}

bool sicp_display_has_answered(const sicp_display *display)
{
    return display->id >= 0 && display->heard;
}

char *sicp_display_model(const sicp_display *display, char *buffer, size_t size)
{
    sicp_text text = sicp_text_start(buffer, size);

    sicp_text_add_escaped(&text, display->model, display->model_length);
    return buffer;
}

char *sicp_display_name(const sicp_display *display, char *buffer, size_t size)
{
    sicp_text text = sicp_text_start(buffer, size);
    g_autofree char *endpoint = sicp_endpoint_name(display->endpoint);
    bool is_network = display->endpoint->port;

    if (sicp_display_is_single(display))
        sicp_text_add_format(&text, "Display %d", display->id);
    else
        sicp_text_add(&text, display->is_broadcast ? "Broadcast" : "No monitor ID");
    if (is_network) {
        sicp_text_add(&text, display->is_broadcast ? " to " : " at ");
        sicp_text_add(&text, endpoint);
    }
    return buffer;
}

static int place_of(const sicp_display *display)
{
    return display->id < 0 ? INT_MAX : display->id + (display->is_broadcast ? INT16_MAX + 1 : 0);
}

int sicp_display_compare_to(const sicp_display *display, const char *host, uint16_t port, int id,
                            bool is_broadcast)
{
    const sicp_display other = {.id = (int16_t)id, .is_broadcast = is_broadcast};
    int order = strverscmp(display->endpoint->host, host);

    if (!order)
        order = display->endpoint->port - port;
    return order ? order : place_of(display) - place_of(&other);
}

int sicp_display_compare(const sicp_display *one, const sicp_display *other)
{
    return sicp_display_compare_to(one, other->endpoint->host, other->endpoint->port, other->id,
                                   other->is_broadcast);
}
