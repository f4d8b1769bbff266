#include "sniffer/output/sorter.h"

#include "sniffer/input/spool.h"

#include <string.h>

#define READ_SIZE ((size_t)32 * 1024)

/* In the file, this comes before each item. */
typedef struct {
    uint64_t key;
    uint32_t length;
    uint32_t offset; /* while it is in memory */
} label;

/* A sorted stretch of the file. */
typedef struct {
    label next;
    int64_t offset; /* of that label */
    int64_t end;
} sorted_run;

struct sicp_sorter {
    size_t room;
    GArray *labels;
    GByteArray *items;
    unsigned taken; /* of those, if no file was needed */
    sicp_spool *spool;
    GSequence *runs; /* by their next items */
    GByteArray *read;
    int64_t read_from;
    GError *error;
};

sicp_sorter *sicp_sorter_new(size_t room)
{
    sicp_sorter *sorter = g_new(sicp_sorter, 1);

    *sorter = (sicp_sorter){room, g_array_new(FALSE, FALSE, sizeof(label)), g_byte_array_new(),
                            .runs = g_sequence_new(g_free), .read = g_byte_array_new()};
    return sorter;
}

void sicp_sorter_free(sicp_sorter *sorter)
{
    g_array_unref(sorter->labels);
    g_byte_array_unref(sorter->items);
    g_byte_array_unref(sorter->read);
    g_sequence_free(sorter->runs);
    sicp_spool_free(sorter->spool);
    g_clear_error(&sorter->error);
    g_free(sorter);
}

static int compare_labels(const void *a, const void *b)
{
    const label *first = a;
    const label *second = b;

    return (first->key > second->key) - (first->key < second->key);
}

static int compare_runs(const void *a, const void *b, G_GNUC_UNUSED void *user)
{
    const sorted_run *first = a;
    const sorted_run *second = b;
    int order = compare_labels(&first->next, &second->next);

    return order ? order : (first->offset > second->offset) - (first->offset < second->offset);
}

static void write_run(sicp_sorter *sorter)
{
    g_autoptr(GByteArray) bytes = g_byte_array_new();

    if (!sorter->labels->len || (!sorter->spool && !(sorter->spool = sicp_spool_new(&sorter->error))))
        return;
    g_array_sort(sorter->labels, compare_labels);
    for (unsigned i = 0; i < sorter->labels->len; i++) {
        const label *each = &g_array_index(sorter->labels, label, i);

        g_byte_array_append(bytes, (const uint8_t *)each, sizeof *each);
        g_byte_array_append(bytes, sorter->items->data + each->offset, each->length);
    }

    const sorted_run run = {g_array_index(sorter->labels, label, 0), sorter->spool->size,
                            sorter->spool->size + bytes->len};
    g_sequence_insert_sorted(sorter->runs, g_memdup2(&run, sizeof run), compare_runs, NULL);
    sicp_spool_append(sorter->spool, bytes->data, bytes->len, &sorter->error);
    g_array_set_size(sorter->labels, 0);
    g_byte_array_set_size(sorter->items, 0);
}

void sicp_sorter_add(sicp_sorter *sorter, uint64_t key, sicp_span head, sicp_span rest)
{
    const label added = {key, (uint32_t)(head.length + rest.length), sorter->items->len};

    if (sorter->error)
        return;
    g_array_append_vals(sorter->labels, &added, 1);
    g_byte_array_append(sorter->items, head.data, (unsigned)head.length);
    g_byte_array_append(sorter->items, rest.data, (unsigned)rest.length);
    if (sorter->items->len + sorter->labels->len * sizeof added >= sorter->room)
        write_run(sorter);
}

/* All runs share one buffer, since items come nearly in order and so one run is read at a time. */
static const uint8_t *read_file(sicp_sorter *sorter, int64_t offset, size_t length)
{
    if (offset < sorter->read_from || offset + (int64_t)length > sorter->read_from + sorter->read->len) {
        g_byte_array_set_size(sorter->read,
                              (unsigned)MIN((int64_t)MAX(length, READ_SIZE), sorter->spool->size - offset));
        sorter->read_from = offset;
        if (!sicp_spool_read(sorter->spool, offset, sorter->read->data, sorter->read->len, &sorter->error))
            return NULL;
    }
    return sorter->read->data + (offset - sorter->read_from);
}

static bool take_from_file(sicp_sorter *sorter, uint64_t *key, sicp_span *item)
{
    if (g_sequence_is_empty(sorter->runs))
        return false;

    GSequenceIter *first = g_sequence_get_begin_iter(sorter->runs);
    sorted_run *run = g_sequence_get(first);
    int64_t start = run->offset + (int64_t)sizeof(label);
    bool is_last = start + run->next.length == run->end;

    *key = run->next.key;
    *item = (sicp_span){read_file(sorter, start, run->next.length + (is_last ? 0 : sizeof(label))),
                        run->next.length};
    if (!item->data)
        return false;
    if (is_last) {
        g_sequence_remove(first);
    } else {
        run->offset = start + run->next.length;
        memcpy(&run->next, item->data + item->length, sizeof(label));
        g_sequence_sort_changed(first, compare_runs, NULL);
    }
    return true;
}

static bool take_from_memory(sicp_sorter *sorter, uint64_t *key, sicp_span *item)
{
    if (sorter->taken == sorter->labels->len)
        return false;

    const label *next = &g_array_index(sorter->labels, label, sorter->taken++);
    *key = next->key;
    *item = (sicp_span){sorter->items->data + next->offset, next->length};
    return true;
}

static bool check(const sicp_sorter *sorter, GError **error)
{
    if (sorter->error)
        g_propagate_error(error, g_error_copy(sorter->error));
    return !sorter->error;
}

bool sicp_sorter_sort(sicp_sorter *sorter, GError **error)
{
    if (sorter->spool && !sorter->error)
        write_run(sorter);
    g_array_sort(sorter->labels, compare_labels);
    return check(sorter, error);
}

bool sicp_sorter_take(sicp_sorter *sorter, uint64_t *key, sicp_span *item, GError **error)
{
    bool is_taken = (sorter->spool ? take_from_file : take_from_memory)(sorter, key, item);

    return check(sorter, error) && is_taken;
}
