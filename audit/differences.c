#include "audit/differences.h"

#include "common/judge/display.h"

enum {
    MOST_COMMANDS =
        4096,           /* different commands that are kept in all; each display keeps a sixteenth as many */
    FEWEST_REPLIES = 3, /* whose median is worth comparing */
};

/* The commands that each display was sent. */
typedef struct {
    GHashTable *examples; /* a copy of a request for each name, in each set of dialects */
    GHashTable *sent;     /* an array of those for each display */
} commands;

static void *new_commands(G_GNUC_UNUSED const audit_report *report)
{
    commands *self = g_new(commands, 1);

    *self = (commands){g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free),
                       g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)g_ptr_array_unref)};
    return self;
}

static void free_commands(void *state)
{
    commands *self = state;

    g_hash_table_unref(self->examples);
    g_hash_table_unref(self->sent);
    g_free(self);
}

static void note_command(audit_report *report, const sicp_frame *frame)
{
    commands *self = report->state;
    char name[SICP_TEXT_SIZE];

    if (frame->direction != SICP_DIRECTION_REQUEST || frame->shape != SICP_SHAPE_GOOD)
        return;

    /* The key has the dialects too, because one name can stand for different bytes in each. */
    sicp_text key = sicp_text_start(name, sizeof name);
    sicp_text_add_number(&key, frame->candidates);
    sicp_text_add_char(&key, ' ');
    sicp_frame_command(frame, name + key.length, sizeof name - key.length);

    sicp_frame *example = g_hash_table_lookup(self->examples, name);
    GPtrArray *sent = g_hash_table_lookup(self->sent, frame->display);
    if (!example && g_hash_table_size(self->examples) < MOST_COMMANDS)
        g_hash_table_insert(self->examples, g_strdup(name), example = sicp_frame_copy(frame));
    if (!sent)
        g_hash_table_insert(self->sent, (void *)frame->display, sent = g_ptr_array_new());
    if (example && sent->len < MOST_COMMANDS / 16 && !g_ptr_array_find(sent, example, NULL))
        g_ptr_array_add(sent, example);
}

static void write_nothing(G_GNUC_UNUSED audit_report *report)
{
}

const audit_format audit_comparison_format = {
    .new_state = new_commands, .frame = note_command, .end = write_nothing, .free_state = free_commands};

/* One display, line or broadcast address in both inputs. Either may be NULL. */
typedef struct {
    const audit_display *entries[2];
} pair;

typedef struct {
    const audit_report *const *reports;
    audit_differences *found;
} comparison;

static int compare_addresses(const audit_display *one, const audit_display *other)
{
    if (!one || !other)
        return !one - !other;
    return sicp_display_compare(one->display, other->display);
}

/* Both lists are in order of address. */
static GArray *pair_by_address(const GPtrArray *old, const GPtrArray *new)
{
    GArray *pairs = g_array_new(FALSE, FALSE, sizeof(pair));

    for (unsigned i = 0, j = 0; i < old->len || j < new->len;) {
        int order =
            compare_addresses(i < old->len ? old->pdata[i] : NULL, j < new->len ? new->pdata[j] : NULL);
        const pair next = {{order <= 0 ? old->pdata[i++] : NULL, order >= 0 ? new->pdata[j++] : NULL}};

        g_array_append_val(pairs, next);
    }
    return pairs;
}

/* A display on a serial line or in a log has no address to match. It is paired by monitor ID, if each input
 * has exactly one unpaired display with that ID. */
static void pair_by_id(GArray *pairs)
{
    static pair several;
    g_autoptr(GHashTable) olds = g_hash_table_new(NULL, NULL);
    g_autoptr(GHashTable) news = g_hash_table_new(NULL, NULL);
    pair *all = (pair *)(void *)pairs->data;

    for (pair *each = all; each && each < all + pairs->len; each++) {
        const audit_display *entry = each->entries[each->entries[AUDIT_OLD] ? AUDIT_OLD : AUDIT_NEW];
        GHashTable *side = each->entries[AUDIT_OLD] ? olds : news;
        void *id = GINT_TO_POINTER(sicp_display_id(entry->display));

        if (!each->entries[AUDIT_OLD] || !each->entries[AUDIT_NEW])
            g_hash_table_insert(side, id, g_hash_table_contains(side, id) ? &several : each);
    }

    GHashTableIter next;
    void *id;
    pair *old;
    for (g_hash_table_iter_init(&next, olds); g_hash_table_iter_next(&next, &id, (void **)&old);) {
        pair *new = g_hash_table_lookup(news, id);

        if (new &&new != &several && old != &several &&
            !(sicp_display_port(old->entries[AUDIT_OLD]->display) &&
              sicp_display_port(new->entries[AUDIT_NEW]->display)))
            new->entries[AUDIT_OLD] = g_steal_pointer(&old->entries[AUDIT_OLD]);
    }
}

static void add(comparison *self, const pair *both, audit_difference difference)
{
    for (size_t side = 0; side < 2; side++) {
        const sicp_display *display = both->entries[side] ? both->entries[side]->display : NULL;
        const char *name = display ? audit_name_of(self->reports[side], display) : NULL;

        difference.displays[side] = display;
        difference.entry = display ? both->entries[side] : difference.entry;
        difference.name = name ? name : difference.name;
    }
    g_array_append_val(self->found->list, difference);
}

static bool read_alike(const pair *both, const sicp_fact *old, const sicp_fact *new)
{
    sicp_fact_words words[2];

    return sicp_facts_agree(old, new) ||
           g_str_equal(
               sicp_fact_describe(old, sicp_display_candidates(both->entries[AUDIT_OLD]->display), &words[0]),
               sicp_fact_describe(new, sicp_display_candidates(both->entries[AUDIT_NEW]->display),
                                  &words[1]));
}

/* A setting that only one input knows is no difference: the other may just not have asked. */
static void compare_settings(comparison *self, const pair *both)
{
    g_autoptr(sicp_sheet) old =
        sicp_sheet_new(self->reports[AUDIT_OLD]->table, &both->entries[AUDIT_OLD]->display, 1);
    g_autoptr(sicp_sheet) new =
        sicp_sheet_new(self->reports[AUDIT_NEW]->table, &both->entries[AUDIT_NEW]->display, 1);

    for (unsigned i = 0; i < new->displays->count; i++) {
        const sicp_fact *value = new->displays->cells[i].value;
        const sicp_cell *before =
            value->roles & SICP_ROLE_DRIFTS ? NULL : sicp_sheet_find(old->displays, value);

        self->found->settings += before != NULL;
        if (before && !read_alike(both, before->value, value))
            add(self, both, (audit_difference){AUDIT_DIFFERS_IN_SETTING, .values = {before->value, value}});
    }
}

static void compare_findings(comparison *self, const pair *both)
{
    int64_t counts[SICP_FINDING_COUNT][2] = {0};

    for (size_t side = 0; side < 2; side++) {
        for (GSList *each = both->entries[side] ? both->entries[side]->groups : NULL; each;
             each = each->next) {
            const audit_group *group = each->data;

            counts[group->kind][side] += (int64_t)group->count;
        }
    }
    for (sicp_finding_kind kind = 0; kind < SICP_FINDING_COUNT; kind++) {
        if (!counts[kind][AUDIT_OLD] != !counts[kind][AUDIT_NEW])
            add(self, both,
                (audit_difference){AUDIT_DIFFERS_IN_FINDING, .subject = sicp_finding_info_at(kind)->name,
                                   .amounts = {counts[kind][AUDIT_OLD], counts[kind][AUDIT_NEW]}});
    }
}

static void compare_latency(comparison *self, const pair *both)
{
    const audit_latency *old = &both->entries[AUDIT_OLD]->latency;
    const audit_latency *new = &both->entries[AUDIT_NEW]->latency;

    if (MIN(old->count, new->count) < FEWEST_REPLIES)
        return;

    sicp_time before = audit_latency_percentile(old, 50);
    sicp_time after = audit_latency_percentile(new, 50);
    if (audit_latency_is_far_above(after, before) || audit_latency_is_far_above(before, after))
        add(self, both, (audit_difference){AUDIT_DIFFERS_IN_LATENCY, .amounts = {before, after}});
}

/* One input may have settled the dialect where the other has not. The same bytes must get the same name. */
static sicp_dialect_set shared_dialects(const pair *both, size_t side)
{
    const audit_display *other = both->entries[!side];
    sicp_dialect_set own = sicp_display_candidates(both->entries[side]->display);
    sicp_dialect_set shared = other ? own & sicp_display_candidates(other->display) : 0;

    return shared ? shared : own;
}

static GPtrArray *name_commands(comparison *self, const pair *both, size_t side)
{
    const commands *kept = self->reports[side]->state;
    const GPtrArray *sent =
        both->entries[side] ? g_hash_table_lookup(kept->sent, both->entries[side]->display) : NULL;
    GPtrArray *names = g_ptr_array_new();

    for (unsigned i = 0; sent && i < sent->len; i++) {
        const sicp_frame request = sicp_frame_under(sent->pdata[i], shared_dialects(both, side));
        char buffer[SICP_TEXT_SIZE];
        char *name = g_string_chunk_insert_const(self->found->subjects,
                                                 sicp_frame_command(&request, buffer, sizeof buffer));

        if (!g_ptr_array_find(names, name, NULL))
            g_ptr_array_add(names, name);
    }
    return names;
}

static void compare_commands(comparison *self, const pair *both)
{
    g_autoptr(GPtrArray) old = name_commands(self, both, AUDIT_OLD);
    g_autoptr(GPtrArray) new = name_commands(self, both, AUDIT_NEW);
    GPtrArray *names[] = {old, new};

    for (size_t side = 0; side < 2; side++) {
        for (unsigned i = 0; i < names[side]->len; i++) {
            if (!g_ptr_array_find(names[!side], names[side]->pdata[i], NULL))
                add(self, both,
                    (audit_difference){AUDIT_DIFFERS_IN_COMMAND, .subject = names[side]->pdata[i],
                                       .amounts = {side == AUDIT_OLD, side == AUDIT_NEW}});
        }
    }
}

static void compare_pair(comparison *self, const pair *both)
{
    const audit_display *old = both->entries[AUDIT_OLD];
    const audit_display *new = both->entries[AUDIT_NEW];

    if (!old && !new)
        return;

    const sicp_display *display = (new ? new : old)->display;
    bool is_display = sicp_display_id(display) >= 0 && !sicp_display_is_broadcast_address(display);
    if (is_display && (!old || !new ||
                       sicp_display_has_answered(old->display) != sicp_display_has_answered(new->display))) {
        add(self, both, (audit_difference){AUDIT_DIFFERS_IN_DISPLAY});
    } else if (is_display && sicp_display_has_answered(display)) {
        self->found->displays++;
        compare_settings(self, both);
        compare_latency(self, both);
    }
    if (!is_display || (old && new)) {
        compare_findings(self, both);
        compare_commands(self, both);
    }
}

static gint compare_kinds(gconstpointer a, gconstpointer b)
{
    return (int)((const audit_difference *)a)->kind - (int)((const audit_difference *)b)->kind;
}

audit_differences *audit_differences_new(const audit_report *const reports[2])
{
    g_autoptr(GArray) pairs =
        pair_by_address(reports[AUDIT_OLD]->tally.addresses, reports[AUDIT_NEW]->tally.addresses);
    comparison self = {reports, g_new0(audit_differences, 1)};

    self.found->list = g_array_new(FALSE, FALSE, sizeof(audit_difference));
    self.found->subjects = g_string_chunk_new(1024);
    pair_by_id(pairs);
    for (unsigned i = 0; i < pairs->len; i++)
        compare_pair(&self, &g_array_index(pairs, pair, i));
    g_array_sort(self.found->list, compare_kinds);
    return self.found;
}

void audit_differences_free(audit_differences *differences)
{
    g_array_unref(differences->list);
    g_string_chunk_free(differences->subjects);
    g_free(differences);
}
