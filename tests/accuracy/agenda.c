#include "tests/accuracy/agenda.h"

static bool is_before(const agenda_item *a, const agenda_item *b)
{
    return a->time != b->time ? a->time < b->time : a->order < b->order;
}

void agenda_add(agenda *heap, agenda_item item)
{
    size_t at = heap->count++;

    if (heap->count > heap->capacity) {
        heap->capacity = 2 * heap->count;
        heap->items = g_renew(agenda_item, heap->items, heap->capacity);
    }
    item.order = heap->added++;
    for (; at && is_before(&item, &heap->items[(at - 1) / 2]); at = (at - 1) / 2)
        heap->items[at] = heap->items[(at - 1) / 2];
    heap->items[at] = item;
}

agenda_item agenda_take(agenda *heap)
{
    agenda_item *items = heap->items;
    const agenda_item first = items[0];
    const agenda_item last = items[--heap->count];
    size_t at = 0;

    for (size_t child = 1; child < heap->count; at = child, child = 2 * at + 1) {
        child += child + 1 < heap->count && is_before(&items[child + 1], &items[child]);
        if (!is_before(&items[child], &last))
            break;
        items[at] = items[child];
    }
    items[at] = last;
    return first;
}
