#include "tui/change_list.h"

enum {
    FURTHEST_BACK = 1000 /* that a confirmed broadcast is moved, to stand at its own time */
};

static sicp_change_row *row_at(const sicp_ring *changes, uint64_t index)
{
    return sicp_ring_at(changes, index);
}

static void clear_row(sicp_change_row *row)
{
    if (row->change.sender)
        g_ref_string_release((char *)row->change.sender);
    sicp_setting_change_clear(&row->change);
}

void sicp_change_list_add(sicp_ring *changes, sicp_unit *unit, const sicp_setting_change *change)
{
    sicp_change_row added = {sicp_setting_change_keep(change), unit};

    added.change.display = NULL;
    added.change.sender = change->sender ? g_ref_string_new_intern(change->sender) : NULL;
    if (sicp_ring_count(changes) == SICP_CHANGES_KEPT)
        clear_row(row_at(changes, changes->first++));

    uint64_t earliest = changes->end - MIN(sicp_ring_count(changes), FURTHEST_BACK);
    uint64_t at = changes->end;
    while (at > earliest && row_at(changes, at - 1)->change.record > change->record)
        at--;
    if (at > earliest && sicp_setting_change_confirms(change, &row_at(changes, at - 1)->change)) {
        clear_row(row_at(changes, --at));
    } else {
        sicp_ring_push(changes);
        for (uint64_t index = changes->end - 1; index > at; index--)
            *row_at(changes, index) = *row_at(changes, index - 1);
    }
    *row_at(changes, at) = added;
}

void sicp_change_list_cut(sicp_ring *changes, uint64_t record)
{
    while (sicp_ring_count(changes) && row_at(changes, changes->end - 1)->change.record >= record)
        clear_row(row_at(changes, --changes->end));
}
