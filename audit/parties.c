#include "audit/parties.h"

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

GPtrArray *audit_parties_of(const audit_tally *tally)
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
                                       .charges = g_array_new(FALSE, FALSE, sizeof(audit_charge))};
                g_hash_table_insert(by_name, party->name, party);
                g_ptr_array_add(parties, party);
            }
            charge(party, group);
        }
    }
    g_ptr_array_sort(parties, compare_parties);
    return parties;
}
