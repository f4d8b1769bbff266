#include "audit/wall.h"

#include "common/explain/label.h"
#include "common/judge/display.h"

#include <inttypes.h>

enum {
    MOST_ADDRESSES = 20
};

static const sicp_display *display_at(const GPtrArray *displays, unsigned index)
{
    return ((const audit_display *)displays->pdata[index])->display;
}

/* "a, b and c" */
static void append_list(GString *text, const GPtrArray *items)
{
    for (unsigned i = 0; i < items->len; i++)
        g_string_append_printf(text, "%s%s",
                               !i                   ? ""
                               : i + 1 < items->len ? ", "
                                                    : " and ",
                               (const char *)items->pdata[i]);
}

static char *address_of(const sicp_display *display)
{
    g_autofree char *address = sicp_display_address(display);

    return g_strdup(address ? address : "");
}

/* "1 to 4, 7 and 9": the IDs from `*at` on that share one address. Moves `*at` past them. */
static char *take_ids(const GPtrArray *displays, unsigned *at)
{
    const sicp_endpoint *endpoint = display_at(displays, *at)->endpoint;
    g_autoptr(GPtrArray) runs = g_ptr_array_new_with_free_func(g_free);
    GString *text = g_string_new(NULL);
    unsigned end = *at;

    while (end < displays->len && display_at(displays, end)->endpoint == endpoint)
        end++;
    while (*at < end) {
        int first = display_at(displays, *at)->id;
        int length = 1;

        while (*at + (unsigned)length < end &&
               display_at(displays, *at + (unsigned)length)->id == first + length)
            length++;
        length = length == 2 ? 1 : length;
        g_ptr_array_add(runs, length == 1 ? g_strdup_printf("%d", first)
                                          : g_strdup_printf("%d to %d", first, first + length - 1));
        *at += (unsigned)length;
    }
    append_list(text, runs);
    return g_string_free(text, FALSE);
}

/* Empties `addresses`. */
static void append_part(GString *text, const char *ids, GPtrArray *addresses)
{
    g_string_append_printf(text, "%s%s", text->len ? "; " : "", ids);
    if (*(const char *)addresses->pdata[0]) {
        g_string_append(text, addresses->len > 1 ? " at each of " : " at ");
        append_list(text, addresses);
    }
    g_ptr_array_set_size(addresses, 0);
}

char *audit_phrase_displays(const GPtrArray *displays)
{
    g_autoptr(GPtrArray) addresses = g_ptr_array_new_with_free_func(g_free);
    g_autofree char *ids = NULL;
    GString *text = g_string_new(NULL);
    unsigned at = 0;

    for (unsigned named = 0; at < displays->len && named < MOST_ADDRESSES; named++) {
        char *address = address_of(display_at(displays, at));
        char *own = take_ids(displays, &at);

        if (ids && !g_str_equal(ids, own))
            append_part(text, ids, addresses);
        g_ptr_array_add(addresses, address);
        g_free(ids);
        ids = own;
    }
    if (ids)
        append_part(text, ids, addresses);
    if (at < displays->len)
        g_string_append_printf(text, "; and %u more", displays->len - at);
    return g_string_free(text, FALSE);
}

char *audit_phrase_addresses(const GPtrArray *displays)
{
    g_autoptr(GPtrArray) addresses = g_ptr_array_new_with_free_func(g_free);
    GString *text = g_string_new(NULL);
    unsigned count = 0;

    for (unsigned i = 0; i < displays->len; i++) {
        bool is_new = !i || display_at(displays, i)->endpoint != display_at(displays, i - 1)->endpoint;

        if (is_new && ++count <= MOST_ADDRESSES)
            g_ptr_array_add(addresses, sicp_endpoint_name(display_at(displays, i)->endpoint));
    }
    if (count > MOST_ADDRESSES)
        g_ptr_array_add(addresses, g_strdup_printf("%u more", count - MOST_ADDRESSES));
    append_list(text, addresses);
    return g_string_free(text, FALSE);
}

static void free_shared(gpointer data)
{
    audit_shared_finding *shared = data;

    g_ptr_array_unref(shared->displays);
    g_free(shared);
}

/* Findings are alike if this text is. The command counts only when the controller is at fault: each wrong
 * command needs its own fix, but a late display is late whatever it was asked. */
static char *likeness_of(const audit_display *entry, const audit_group *group)
{
    return g_strdup_printf("%d %d %d %d %d %" PRIx64 " %s", sicp_display_is_single(entry->display),
                           entry->display->is_broadcast, group->kind, group->blame, group->cause,
                           group->blame == SICP_BLAME_CONTROLLER ? group->command : 0,
                           group->controller ? group->controller : "");
}

static void add_group(audit_shared_finding *shared, const audit_display *entry, const audit_group *group)
{
    audit_group total =
        shared->displays->len && shared->total.record <= group->record ? shared->total : *group;

    total.count = shared->total.count + group->count;
    total.dialects = shared->total.dialects | group->dialects;
    shared->total = total;
    if (group->count > shared->worst_count) {
        shared->worst = entry;
        shared->worst_count = group->count;
    }
    g_ptr_array_add(shared->displays, (gpointer)entry);
}

static gint compare_shared(gconstpointer a, gconstpointer b)
{
    const audit_shared_finding *one = *(audit_shared_finding *const *)a;
    const audit_shared_finding *other = *(audit_shared_finding *const *)b;

    return (int)sicp_severity_of(other->total.kind) - (int)sicp_severity_of(one->total.kind);
}

audit_wall *audit_wall_of(const audit_tally *tally)
{
    g_autoptr(GHashTable) by_likeness = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(GPtrArray) all = g_ptr_array_new();
    audit_wall *wall = g_new(audit_wall, 1);

    *wall = (audit_wall){g_ptr_array_new_with_free_func(free_shared), g_hash_table_new(NULL, NULL)};
    for (unsigned i = 0; i < tally->addresses->len; i++) {
        const audit_display *entry = tally->addresses->pdata[i];

        for (GSList *each = entry->groups; each; each = each->next) {
            g_autofree char *likeness = likeness_of(entry, each->data);
            audit_shared_finding *shared = g_hash_table_lookup(by_likeness, likeness);

            if (!shared) {
                shared = g_new(audit_shared_finding, 1);
                *shared = (audit_shared_finding){.displays = g_ptr_array_new()};
                g_hash_table_insert(by_likeness, g_steal_pointer(&likeness), shared);
                g_ptr_array_add(all, shared);
            }
            add_group(shared, entry, each->data);
            g_hash_table_insert(wall->covered, each->data, shared);
        }
    }

    GHashTableIter groups;
    g_hash_table_iter_init(&groups, wall->covered);
    for (gpointer shared; g_hash_table_iter_next(&groups, NULL, &shared);) {
        if (((audit_shared_finding *)shared)->displays->len < AUDIT_FEWEST_ALIKE)
            g_hash_table_iter_remove(&groups);
    }
    for (unsigned i = 0; i < all->len; i++) {
        if (((audit_shared_finding *)all->pdata[i])->displays->len < AUDIT_FEWEST_ALIKE)
            free_shared(all->pdata[i]);
        else
            g_ptr_array_add(wall->findings, all->pdata[i]);
    }
    g_ptr_array_sort(wall->findings, compare_shared);
    return wall;
}

void audit_wall_free(audit_wall *wall)
{
    g_ptr_array_unref(wall->findings);
    g_hash_table_unref(wall->covered);
    g_free(wall);
}

char *audit_wall_heading(const audit_shared_finding *shared)
{
    const sicp_display *first = display_at(shared->displays, 0);
    bool is_single = sicp_display_is_single(first);
    g_autofree char *names =
        is_single ? audit_phrase_displays(shared->displays) : audit_phrase_addresses(shared->displays);

    return g_strconcat(is_single             ? "Displays "
                       : first->is_broadcast ? "Broadcasts to "
                                             : "Links to ",
                       names, NULL);
}

static char *description_of(const audit_display *entry)
{
    char model[SICP_TEXT_SIZE];
    sicp_finding_set kinds = 0;

    for (GSList *each = entry->groups; each; each = each->next)
        kinds |= sicp_finding_bit(((const audit_group *)each->data)->kind);
    return g_strdup_printf("%d %" PRIx64 " %" PRIx64 " %s", sicp_display_has_answered(entry->display),
                           (uint64_t)kinds, sicp_display_proven_dialects(entry->display),
                           sicp_display_model(entry->display, model, sizeof model));
}

GPtrArray *audit_alike_displays(const audit_tally *tally, unsigned fewest)
{
    g_autoptr(GHashTable) by_description =
        g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)g_ptr_array_unref);
    g_autoptr(GPtrArray) fellows_of = g_ptr_array_new();
    GPtrArray *sets = g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref);

    for (unsigned i = 0; i < tally->displays->len; i++) {
        g_autofree char *description = description_of(tally->displays->pdata[i]);
        GPtrArray *fellows = g_hash_table_lookup(by_description, description);

        if (!fellows) {
            fellows = g_ptr_array_new();
            g_hash_table_insert(by_description, g_steal_pointer(&description), fellows);
        }
        g_ptr_array_add(fellows, tally->displays->pdata[i]);
        g_ptr_array_add(fellows_of, fellows);
    }
    for (unsigned i = 0; i < tally->displays->len; i++) {
        GPtrArray *fellows = fellows_of->pdata[i];

        if (fellows->len < fewest) {
            g_ptr_array_add(sets, g_ptr_array_new());
            g_ptr_array_add(sets->pdata[sets->len - 1], tally->displays->pdata[i]);
        } else if (fellows->pdata[0] == tally->displays->pdata[i]) {
            g_ptr_array_add(sets, g_ptr_array_ref(fellows));
        }
    }
    return sets;
}
