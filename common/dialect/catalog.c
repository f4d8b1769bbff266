#include "common/dialect/catalog.h"

#include "common/dialect/built_in.h"
#include "common/dialect/definition.h"
#include "common/dialect/framing_notation.h"

#include <string.h>

/* A file that has been cut into groups, and waits for the dialect that it extends. */
typedef struct {
    sicp_key_file *file;
    const sicp_key *name;
    const sicp_key *extends; /* may be NULL */
    enum {
        WAITING,
        BEING_READ,
        READ,
        FAULTY,
    } state;
} pending;

typedef struct {
    sicp_catalog *catalog;

    bool is_built_in;
    pending *files;
    size_t count;
    GPtrArray *errors;
} loading;

int sicp_catalog_find(const sicp_catalog *catalog, const char *name)
{
    for (unsigned i = 0; i < catalog->count; i++) {
        if (catalog->dialects[i] && g_ascii_strcasecmp(catalog->dialects[i]->name, name) == 0)
            return (int)i;
    }
    return -1;
}

static void keep_error(const loading *load, GError *error)
{
    if (load->errors)
        g_ptr_array_add(load->errors, error);
    else
        g_error_free(error);
}

static pending *find_pending(const loading *load, const char *name)
{
    for (pending *each = load->files; each < load->files + load->count; each++) {
        if (g_ascii_strcasecmp(each->name->value, name) == 0)
            return each;
    }
    return NULL;
}

/* The same file given twice is no fault. */
static void queue_file(loading *load, const sicp_dialect_file *given, GError **error)
{
    g_autoptr(sicp_key_file) file = sicp_key_file_read(given, error);

    if (!file)
        return;

    const sicp_key_section *group = sicp_key_file_group(file, "dialect");
    const sicp_key *name = sicp_key_find(group, "name");
    const pending *namesake = name ? find_pending(load, name->value) : NULL;

    if (!name)
        sicp_key_file_fault(file, group ? group->line : 1, error,
                            "the dialect has no name; start the file with [dialect] and \"name = lobby\"");
    else if (namesake && strcmp(namesake->file->text, file->text) != 0)
        sicp_key_file_fault(file, name->line, error,
                            "%s has this name already; if it is an older copy of this file, replace it, and "
                            "if not, choose another name",
                            namesake->file->name);
    else if (!namesake)
        load->files[load->count++] = (pending){g_steal_pointer(&file), name, sicp_key_find(group, "extends")};
}

/* A file's own framing takes the place of the one that the dialect it replaces had defined. */
static bool add_framing(const loading *load, const pending *each, sicp_framing *framing,
                        const sicp_dialect_table *replaced, GError **error)
{
    sicp_catalog *catalog = load->catalog;
    bool takes_place = replaced && replaced->has_own_framing;

    if (!takes_place && catalog->framing_count == SICP_MAX_FRAMINGS)
        return each &&
               sicp_key_file_fault(each->file, each->name->line, error,
                                   "there is room for %d framings, the built-in ones included; remove some",
                                   SICP_MAX_FRAMINGS);
    framing->index = (uint8_t)(takes_place ? replaced->framing->index : catalog->framing_count++);
    framing->is_built_in = load->is_built_in;
    catalog->framings[framing->index] = framing;
    return true;
}

/* A file with the name of a built-in dialect takes its place, and stays a candidate if that was one. A
 * dialect that has a framing to itself can give way to one of any framing. */
static bool add_dialect(const loading *load, const pending *each, const sicp_dialect_table *base,
                        GError **error)
{
    sicp_catalog *catalog = load->catalog;
    sicp_dialect_table *table = sicp_arena_take(&catalog->arena, sizeof *table);
    sicp_draft draft = {each->file,      table,          &catalog->arena,
                        catalog->fields, .error = error, .is_built_in = load->is_built_in};
    unsigned field_count = catalog->fields->len;
    int place = sicp_catalog_find(catalog, each->name->value);
    const sicp_dialect_table *replaced = place < 0 ? NULL : catalog->dialects[place];

    if (!replaced && catalog->count == SICP_MAX_DIALECTS)
        return sicp_key_file_fault(each->file, each->name->line, error,
                                   "there is room for %d dialects, the built-in ones included; remove some",
                                   SICP_MAX_DIALECTS);

    sicp_framing *own_framing = NULL;
    bool is_read =
        sicp_definition_read(&draft, base, catalog->framings, catalog->framing_count, &own_framing);
    if (is_read && table->models)
        g_ptr_array_add(catalog->patterns, table->models);
    if (is_read && replaced && !replaced->has_own_framing && replaced->framing != table->framing)
        is_read = sicp_key_file_fault(each->file, each->name->line, error,
                                      "a built-in dialect of another framing has this name; choose another");
    if (!is_read || (own_framing && !add_framing(load, each, own_framing, replaced, error))) {
        g_ptr_array_set_size(catalog->fields, (int)field_count);
        return false;
    }
    table->file = load->is_built_in ? NULL : sicp_draft_keep_text(&draft, each->file->name);
    if (replaced && replaced->framing == table->framing) {
        table->is_candidate = table->is_candidate || replaced->is_candidate;
        table->models = table->models ? table->models : replaced->models;
    }
    catalog->dialects[replaced ? (unsigned)place : catalog->count++] = table;
    return true;
}

static bool refuse_base(const loading *load, const pending *each, const pending *base, GError **error)
{
    char names[SICP_TEXT_SIZE];

    if (!base)
        return sicp_key_file_fault(
            each->file, each->extends->line, error,
            "there is no dialect \"%.60s\" to extend; load its file too, or choose from %s",
            each->extends->value,
            sicp_catalog_dialects_text(load->catalog, sicp_catalog_all(load->catalog), names, sizeof names));
    return sicp_key_file_fault(each->file, each->extends->line, error,
                               base->state == FAULTY
                                   ? "it extends %.60s, which has a fault; mend that file first"
                                   : "extending %.60s makes a loop back to this dialect; extend another",
                               each->extends->value);
}

/* The file whose dialect this one extends, or NULL. A file may extend the built-in one that it replaces. */
static pending *base_file_of(const loading *load, const pending *each)
{
    pending *base = each->extends ? find_pending(load, each->extends->value) : NULL;

    return base == each && sicp_catalog_find(load->catalog, each->name->value) >= 0 ? NULL : base;
}

static bool read_file(const loading *load, const pending *each, GError **error)
{
    const pending *base_file = base_file_of(load, each);
    int base = each->extends ? sicp_catalog_find(load->catalog, each->extends->value) : -1;

    if (each->extends && (base < 0 || (base_file && base_file->state != READ)))
        return refuse_base(load, each, base_file, error);
    return add_dialect(load, each, base < 0 ? NULL : load->catalog->dialects[base], error);
}

/* Reads the dialects that it extends, furthest first, and then its own. */
static void read_with_bases(const loading *load, pending *wanted)
{
    g_autoptr(GPtrArray) chain = g_ptr_array_new();

    for (pending *each = wanted; each && each->state == WAITING; each = base_file_of(load, each)) {
        each->state = BEING_READ;
        g_ptr_array_add(chain, each);
    }
    for (unsigned i = chain->len; i--;) {
        pending *each = chain->pdata[i];
        GError *error = NULL;

        each->state = read_file(load, each, &error) ? READ : FAULTY;
        if (error)
            keep_error(load, error);
    }
}

static sicp_catalog *start_from(const sicp_catalog *base)
{
    sicp_catalog *catalog = g_atomic_rc_box_new0(sicp_catalog);

    catalog->patterns = g_ptr_array_new_with_free_func((GDestroyNotify)g_regex_unref);
    catalog->fields = base ? g_ptr_array_copy(base->fields, NULL, NULL) : g_ptr_array_new();
    for (sicp_field_id field = 0; !base && field < SICP_FIELD_COUNT; field++)
        g_ptr_array_add(catalog->fields, (void *)sicp_field_entry_at(field));
    for (; base && catalog->count < base->count; catalog->count++)
        catalog->dialects[catalog->count] = base->dialects[catalog->count];
    for (; base && catalog->framing_count < base->framing_count; catalog->framing_count++)
        catalog->framings[catalog->framing_count] = base->framings[catalog->framing_count];
    return catalog;
}

/* A framing that several dialects share has a file to itself, and takes that file's name. */
static void read_shared_framing(const loading *load, const sicp_dialect_file *given)
{
    sicp_catalog *catalog = load->catalog;
    GError *error = NULL;
    g_autoptr(sicp_key_file) file = sicp_key_file_read(given, &error);
    g_autofree char *name = g_strndup(given->name, strcspn(given->name, "."));
    sicp_draft draft = {file, NULL, &catalog->arena, catalog->fields, .error = &error, .is_built_in = true};
    sicp_framing *framing =
        file ? sicp_framing_read(&draft, sicp_framing_group(file), sicp_draft_keep_text(&draft, name)) : NULL;

    if (framing)
        add_framing(load, NULL, framing, NULL, NULL);
    else
        keep_error(load, error);
}

/* The dialects of `base`, which must outlive it, and those of the files. With no base they are the built-in
 * ones. */
static sicp_catalog *read_catalog(const sicp_catalog *base, const sicp_dialect_file *files, size_t count,
                                  GPtrArray *errors)
{
    g_autofree pending *queued = g_new(pending, count + 1);
    loading load = {start_from(base), !base, queued, 0, errors};

    for (size_t i = 0; !base && i < sicp_built_in_framing_count; i++)
        read_shared_framing(&load, &sicp_built_in_framing_files[i]);
    for (size_t i = 0; i < count; i++) {
        GError *error = NULL;

        queue_file(&load, &files[i], &error);
        if (error)
            keep_error(&load, error);
    }
    for (size_t i = 0; i < load.count; i++)
        read_with_bases(&load, &queued[i]);
    for (size_t i = 0; i < load.count; i++)
        sicp_key_file_free(queued[i].file);
    sicp_catalog_index(load.catalog);
    return load.catalog;
}

static void *read_built_in(G_GNUC_UNUSED void *unused)
{
    g_autoptr(GPtrArray) errors = g_ptr_array_new();
    sicp_catalog *catalog = read_catalog(NULL, sicp_built_in_files, sicp_built_in_count, errors);

    if (errors->len)
        g_error("the library was built with a faulty dialect: %s", ((GError *)errors->pdata[0])->message);
    return catalog;
}

const sicp_catalog *sicp_catalog_built_in(void)
{
    static GOnce once = G_ONCE_INIT;

    return g_once(&once, read_built_in, NULL);
}

sicp_catalog *sicp_catalog_new(const sicp_dialect_file *files, size_t count, GPtrArray *errors)
{
    const sicp_catalog *built_in = sicp_catalog_built_in();

    return count ? read_catalog(built_in, files, count, errors) : sicp_catalog_ref(built_in);
}

sicp_catalog *sicp_catalog_ref(const sicp_catalog *catalog)
{
    return g_atomic_rc_box_acquire((sicp_catalog *)catalog);
}

static void clear_catalog(void *box)
{
    sicp_catalog *catalog = box;

    g_ptr_array_unref(catalog->patterns);
    g_ptr_array_unref(catalog->fields);
    sicp_arena_clear(&catalog->arena);
}

void sicp_catalog_unref(sicp_catalog *catalog)
{
    if (catalog)
        g_atomic_rc_box_release_full(catalog, clear_catalog);
}

const char *sicp_catalog_dialect_name(const sicp_catalog *catalog, unsigned index)
{
    return index < catalog->count ? catalog->dialects[index]->name : NULL;
}

const sicp_field_info *sicp_catalog_field_at(const sicp_catalog *catalog, unsigned index)
{
    return index < catalog->fields->len ? &((const sicp_field_entry *)catalog->fields->pdata[index])->info
                                        : NULL;
}

sicp_dialect_set sicp_framings_dialects(const sicp_catalog *catalog, sicp_framings wanted)
{
    sicp_dialect_set dialects = 0;

    for (wanted &= catalog->all_framings; wanted;)
        dialects |= catalog->of_framing[sicp_framings_take(&wanted)];
    return dialects;
}

sicp_framings sicp_framings_of(const sicp_catalog *catalog, sicp_dialect_set dialects)
{
    sicp_framings found = 0;

    for (dialects &= sicp_catalog_all(catalog); dialects;)
        found |= sicp_framing_bit(catalog->dialects[sicp_dialects_take(&dialects)]->framing);
    return found;
}

sicp_dialect_set sicp_catalog_framed_like(const sicp_catalog *catalog, sicp_dialect_set dialects)
{
    return sicp_framings_dialects(catalog, sicp_framings_of(catalog, dialects));
}

sicp_framings sicp_catalog_framings_on(const sicp_catalog *catalog, uint16_t port)
{
    sicp_framings found = 0;

    for (sicp_framings rest = catalog->all_framings; rest;) {
        const sicp_framing *framing = catalog->framings[sicp_framings_take(&rest)];

        for (const uint16_t *each = framing->ports; *each; each++)
            found |= *each == port ? sicp_framing_bit(framing) : 0;
    }
    return found;
}

GArray *sicp_catalog_ports(const sicp_catalog *catalog)
{
    GArray *ports = g_array_new(FALSE, FALSE, sizeof(uint16_t));

    for (sicp_framings rest = catalog->all_framings; rest;) {
        const sicp_framing *framing = catalog->framings[sicp_framings_take(&rest)];

        for (const uint16_t *port = framing->ports; *port; port++) {
            if (!(sicp_catalog_framings_on(catalog, *port) & (sicp_framing_bit(framing) - 1)))
                g_array_append_vals(ports, port, 1);
        }
    }
    return ports;
}

void sicp_catalog_add_names(sicp_text *text, const sicp_catalog *catalog, sicp_dialect_set dialects,
                            const char *last_separator)
{
    for (dialects &= sicp_catalog_all(catalog); dialects;) {
        sicp_text_add(text, catalog->dialects[sicp_dialects_take(&dialects)]->name);
        if (dialects)
            sicp_text_add(text, sicp_dialects_are_several(dialects) ? ", " : last_separator);
    }
}

void sicp_catalog_add_products(sicp_text *text, const sicp_catalog *catalog, sicp_dialect_set dialects,
                               const char *last_separator)
{
    for (dialects &= sicp_catalog_all(catalog); dialects;) {
        sicp_text_add(text, catalog->dialects[sicp_dialects_take(&dialects)]->product);
        if (dialects)
            sicp_text_add(text, sicp_dialects_are_several(dialects) ? ", " : last_separator);
    }
}

char *sicp_catalog_dialects_text(const sicp_catalog *catalog, sicp_dialect_set dialects, char *buffer,
                                 size_t size)
{
    sicp_text text = sicp_text_start(buffer, size);

    sicp_catalog_add_names(&text, catalog, dialects, ", ");
    return buffer;
}
