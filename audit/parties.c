#include "audit/parties.h"

#include "audit/wall.h"
#include "common/explain/label.h"
#include "common/judge/display.h"

char *audit_party_name(sicp_blame blame, const sicp_display *display, const char *controller)
{
    g_autofree char *address = sicp_display_address(display);
    int id = sicp_display_is_doubtful(display) ? -1 : sicp_display_id(display);

    if (blame == SICP_BLAME_CONTROLLER && controller)
        return g_strdup_printf("the controller at %s", controller);
    if (blame == SICP_BLAME_CONTROLLER && address)
        return g_strdup_printf("%s controller of %s", sicp_display_port(display) ? "another" : "the",
                               address);
    if (blame == SICP_BLAME_DISPLAY && id >= 0 && !sicp_display_is_broadcast(display))
        return g_strdup_printf("display %d%s%s", id, address ? " at " : "", address ? address : "");
    if (blame == SICP_BLAME_DISPLAY)
        return address ? g_strdup_printf("the display at %s", address) : g_strdup("a display on the line");
    if (blame == SICP_BLAME_LINE && address)
        return g_strdup_printf("the line to %s", address);
    return g_strdup_printf("the %s", sicp_blame_name(blame));
}

static void free_party(gpointer data)
{
    audit_party *party = data;

    g_array_unref(party->charges);
    g_ptr_array_unref(party->displays);
    g_free(party->name);
    g_free(party);
}

static bool is_graver(sicp_finding_kind one, sicp_finding_kind other)
{
    return sicp_severity_of(one) == sicp_severity_of(other) ? one < other
                                                            : sicp_severity_of(one) > sicp_severity_of(other);
}

static void charge(audit_party *party, const audit_group *group)
{
    GArray *charges = party->charges;
    unsigned at = 0;

    while (at < charges->len && is_graver(g_array_index(charges, audit_charge, at).kind, group->kind))
        at++;
    if (at == charges->len || g_array_index(charges, audit_charge, at).kind != group->kind)
        g_array_insert_vals(charges, at, &(audit_charge){group->kind}, 1);
    g_array_index(charges, audit_charge, at).count += group->count;
    party->counts[sicp_severity_of(group->kind)] += group->count;
}

static gint compare_parties(gconstpointer a, gconstpointer b)
{
    const audit_party *one = *(audit_party *const *)a;
    const audit_party *other = *(audit_party *const *)b;

    for (unsigned severity = SICP_SEVERITY_COUNT; severity--;) {
        if (one->counts[severity] != other->counts[severity])
            return one->counts[severity] > other->counts[severity] ? -1 : 1;
    }
    return 0;
}

static bool is_one_display(const audit_party *party)
{
    const sicp_display *display = ((const audit_display *)party->displays->pdata[0])->display;

    return party->blame == SICP_BLAME_DISPLAY && sicp_display_is_single(display);
}

static char *likeness_of(const audit_party *party)
{
    GString *text = g_string_new(NULL);

    g_string_printf(text, "%d %d", party->blame, is_one_display(party));
    for (unsigned i = 0; i < party->charges->len; i++)
        g_string_append_printf(text, " %d", g_array_index(party->charges, audit_charge, i).kind);
    return g_string_free(text, FALSE);
}

/* Makes one party of those that are alike. The first gets all their charges, and the others are left empty.
 */
static void join(G_GNUC_UNUSED gpointer likeness, gpointer data, G_GNUC_UNUSED gpointer user)
{
    const GPtrArray *alike = data;
    audit_party *first = alike->pdata[0];

    if (alike->len < AUDIT_FEWEST_ALIKE)
        return;
    for (unsigned i = 1; i < alike->len; i++) {
        audit_party *other = alike->pdata[i];

        for (unsigned j = 0; j < other->charges->len; j++) {
            const audit_charge *moved = &g_array_index(other->charges, audit_charge, j);

            charge(first, &(audit_group){moved->kind, .count = moved->count});
        }
        g_array_set_size(other->charges, 0);
        g_ptr_array_extend(first->displays, other->displays, NULL, NULL);
    }

    g_autofree char *names = is_one_display(first) ? audit_phrase_displays(first->displays)
                                                   : audit_phrase_addresses(first->displays);
    g_free(first->name);
    first->name = g_strconcat(is_one_display(first)                ? "displays "
                              : first->blame == SICP_BLAME_DISPLAY ? "the displays at "
                                                                   : "the lines to ",
                              names, NULL);
}

/* Takes `parties` in the order of their displays, and returns what is left of them. */
static GPtrArray *join_alike(GPtrArray *parties)
{
    g_autoptr(GHashTable) by_likeness =
        g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)g_ptr_array_unref);
    GPtrArray *left = g_ptr_array_new_with_free_func(free_party);

    for (unsigned i = 0; i < parties->len; i++) {
        audit_party *party = parties->pdata[i];

        if (party->blame != SICP_BLAME_DISPLAY && party->blame != SICP_BLAME_LINE)
            continue;

        g_autofree char *likeness = likeness_of(party);
        GPtrArray *alike = g_hash_table_lookup(by_likeness, likeness);
        if (!alike) {
            alike = g_ptr_array_new();
            g_hash_table_insert(by_likeness, g_steal_pointer(&likeness), alike);
        }
        g_ptr_array_add(alike, party);
    }
    g_hash_table_foreach(by_likeness, join, NULL);
    g_ptr_array_set_free_func(parties, NULL);
    for (unsigned i = 0; i < parties->len; i++) {
        if (((audit_party *)parties->pdata[i])->charges->len)
            g_ptr_array_add(left, parties->pdata[i]);
        else
            free_party(parties->pdata[i]);
    }
    g_ptr_array_unref(parties);
    return left;
}

GPtrArray *audit_parties_of(const audit_tally *tally, bool joins_alike)
{
    GPtrArray *parties = g_ptr_array_new_with_free_func(free_party);
    g_autoptr(GHashTable) by_name = g_hash_table_new(g_str_hash, g_str_equal);

    for (unsigned i = 0; i < tally->addresses->len; i++) {
        const audit_display *entry = tally->addresses->pdata[i];

        for (GSList *each = entry->groups; each; each = each->next) {
            const audit_group *group = each->data;

            if (sicp_severity_of(group->kind) == SICP_SEVERITY_NOTE)
                continue;

            g_autofree char *name = audit_party_name(group->blame, entry->display, group->controller);
            audit_party *party = g_hash_table_lookup(by_name, name);
            if (!party) {
                party = g_new(audit_party, 1);
                *party = (audit_party){g_steal_pointer(&name),
                                       .charges = g_array_new(FALSE, FALSE, sizeof(audit_charge)),
                                       .blame = group->blame, .displays = g_ptr_array_new()};
                g_hash_table_insert(by_name, party->name, party);
                g_ptr_array_add(parties, party);
            }
            if (!party->displays->len || party->displays->pdata[party->displays->len - 1] != entry)
                g_ptr_array_add(party->displays, (gpointer)entry);
            charge(party, group);
        }
    }
    if (joins_alike)
        parties = join_alike(parties);
    g_ptr_array_sort(parties, compare_parties);
    return parties;
}
