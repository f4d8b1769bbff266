#include "sniffer/source/merge.h"

#include "sniffer/source/detect.h"
#include "sniffer/system/file.h"

#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>

typedef struct {
    char *path;
    sicp_input_info info; /* a copy that outlives the source */
    char *sha256;
    int64_t size;        /* negative for a pipe, which cannot be closed and opened again */
    sicp_time start;     /* of its first record; SICP_NO_TIME sorts first */
    sicp_source *source; /* NULL before its turn and after its end */
    sicp_record record;  /* the next one, while it is open */
} part;

typedef struct {
    sicp_source source;
    sicp_source_options options;
    char *format;
    part *parts;
    unsigned count;
    GPtrArray *queue; /* every part, in order of its start */
    unsigned started; /* how many of those have had their turn */
    GPtrArray *open;  /* the ones being read, in the same order */
    part *current;    /* gave the last record */
    const part *last_on_wire[SICP_WIRE_BOTH];
    bool has_warned_of_overlap;
    int64_t total_size; /* negative if there is a pipe */
    int64_t finished_size;
} merge;

static void close_part(part *closed)
{
    const char *name = closed->info.name;
    const sicp_input_info *own = closed->source->info(closed->source, 0);

    sicp_coverage_clear(&closed->info.coverage);
    closed->info = *own;
    closed->info.coverage = (sicp_coverage){0};
    sicp_coverage_add(&closed->info.coverage, &own->coverage, 0);
    closed->info.name = name;
    closed->info.sha256 = closed->sha256 = g_strdup(closed->info.sha256);
    g_clear_pointer(&closed->source, sicp_source_free);
}

/* Reads a part's next record, and closes it at its end. */
static bool advance(part *read, GError **error)
{
    sicp_source_status status = read->source->next(read->source, &read->record, error);

    if (status == SICP_SOURCE_END)
        close_part(read);
    return status != SICP_SOURCE_ERROR;
}

static bool open_part(part *opened, const sicp_source_options *options, GError **error)
{
    sicp_input *input = sicp_input_open(opened->path, options, error);

    opened->source = input ? sicp_detect_open(input, options->format, false, error) : NULL;
    if (!opened->source)
        return false;
    opened->info.format = opened->source->info(opened->source, 0)->format;
    opened->info.unit = opened->source->info(opened->source, 0)->unit;
    return advance(opened, error);
}

/* Finds where a part starts. A file is opened again in its turn, so it says nothing now. */
static bool probe(const merge *self, part *probed, GError **error)
{
    const sicp_source_options quiet = {
        .format = self->format, .catalog = self->options.catalog, .log_formats = self->options.log_formats};

    if (!open_part(probed, probed->size < 0 ? &self->options : &quiet, error))
        return false;
    probed->start = probed->source ? probed->record.time : SICP_NO_TIME;
    if (probed->source && probed->size >= 0)
        close_part(probed);
    return true;
}

/* Measures a part. The same file twice would make every command a retry. */
static bool admit(merge *self, part *added, GHashTable *seen, GError **error)
{
    bool is_stored = strcmp(added->path, "-") != 0 && !sicp_file_is_stream(added->path);
    char *identity = sicp_file_identity(added->path);
    struct stat status;

    /* Opening it will say what is wrong. */
    if (!identity)
        return true;
    if (!g_hash_table_add(seen, identity)) {
        g_set_error(error, SICP_IO_ERROR, SICP_IO_ERROR_FORMAT, "%s: it is given twice; name each file once",
                    added->info.name);
        return false;
    }
    added->size =
        is_stored && stat(added->path, &status) == 0 && S_ISREG(status.st_mode) ? status.st_size : -1;
    self->total_size = added->size < 0 || self->total_size < 0 ? -1 : self->total_size + added->size;
    return true;
}

static int compare_starts(const void *a, const void *b)
{
    const part *first = *(const part *const *)a;
    const part *second = *(const part *const *)b;

    return (first->start > second->start) - (first->start < second->start);
}

static bool prepare(merge *self, GError **error)
{
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);

    for (part *each = self->parts; each < self->parts + self->count; each++) {
        if (!admit(self, each, seen, error) || !probe(self, each, error))
            return false;
        g_ptr_array_add(self->queue, each);
    }
    /* The sort is stable, so parts with no times stay in the order given. */
    g_ptr_array_sort(self->queue, compare_starts);
    return true;
}

static part *earliest(const merge *self)
{
    part *first = NULL;

    for (unsigned i = 0; i < self->open->len; i++) {
        part *each = self->open->pdata[i];

        if (!first || each->record.time < first->record.time)
            first = each;
    }
    return first;
}

static bool is_next_part_due(const merge *self)
{
    const part *first = earliest(self);

    return self->started < self->count &&
           (!first || ((const part *)self->queue->pdata[self->started])->start < first->record.time);
}

static bool start_next_part(merge *self, GError **error)
{
    part *next = self->queue->pdata[self->started++];

    if (self->open->len == SICP_MOST_OPEN_INPUTS) {
        g_set_error(error, SICP_IO_ERROR, SICP_IO_ERROR_LIMIT,
                    "%s: more than %d files cover the same time; join them with mergecap first",
                    next->info.name, SICP_MOST_OPEN_INPUTS);
        return false;
    }
    if (next->size >= 0 && !open_part(next, &self->options, error))
        return false;
    if (next->source)
        g_ptr_array_add(self->open, next);
    return true;
}

/* All logs are taken to be of one serial line, so two that share a wire at once are probably unrelated. */
static void check_overlap(merge *self, const part *from)
{
    const sicp_record *record = &from->record;

    if (record->type != SICP_RECORD_BYTES || record->wire == SICP_WIRE_BOTH || record->time == SICP_NO_TIME)
        return;

    const part *other = self->last_on_wire[record->wire];
    self->last_on_wire[record->wire] = from;
    if (other && other != from && other->source && !self->has_warned_of_overlap && self->options.warn) {
        g_autofree char *message = g_strdup_printf(
            "%s and %s cover the same time, and are read as one line; if they are not, give one at a time",
            other->info.name, from->info.name);

        self->options.warn(message, self->options.user);
        self->has_warned_of_overlap = true;
    }
}

static sicp_source_status next_record(sicp_source *source, sicp_record *record, GError **error)
{
    merge *self = (merge *)source;
    part *last = g_steal_pointer(&self->current);

    if (last && !advance(last, error))
        return SICP_SOURCE_ERROR;
    if (last && !last->source) {
        g_ptr_array_remove(self->open, last);
        self->finished_size += last->size;
    }
    while (is_next_part_due(self)) {
        if (!start_next_part(self, error))
            return SICP_SOURCE_ERROR;
    }
    self->current = earliest(self);
    if (!self->current)
        return SICP_SOURCE_END;
    check_overlap(self, self->current);
    *record = self->current->record;
    record->number |= (uint64_t)(self->current - self->parts) << SICP_RECORD_INPUT_SHIFT;
    return SICP_SOURCE_RECORD;
}

static double progress(sicp_source *source)
{
    const merge *self = (merge *)source;
    double done = (double)self->finished_size;

    if (self->total_size <= 0)
        return -1;
    for (unsigned i = 0; i < self->open->len; i++) {
        const part *each = self->open->pdata[i];

        done += each->source->progress(each->source) * (double)each->size;
    }
    return done / (double)self->total_size;
}

static const sicp_input_info *info(sicp_source *source, unsigned input)
{
    merge *self = (merge *)source;

    return input < self->count ? &self->parts[input].info : NULL;
}

static void merge_free(sicp_source *source)
{
    merge *self = (merge *)source;

    for (unsigned i = 0; i < self->count; i++) {
        sicp_source_free(self->parts[i].source);
        g_free(self->parts[i].path);
        g_free(self->parts[i].sha256);
        sicp_coverage_clear(&self->parts[i].info.coverage);
    }
    g_ptr_array_unref(self->queue);
    g_ptr_array_unref(self->open);
    g_free(self->parts);
    g_free(self->format);
    g_free(self);
}

sicp_source *sicp_merge_open(const char *const *paths, const sicp_source_options *options, GError **error)
{
    unsigned count = g_strv_length((char **)paths);

    if (count > SICP_MOST_INPUTS) {
        g_set_error(error, SICP_IO_ERROR, SICP_IO_ERROR_LIMIT,
                    "more than %d files; join them with mergecap first", SICP_MOST_INPUTS);
        return NULL;
    }

    merge *self = g_new(merge, 1);
    *self = (merge){
        .source = {next_record, progress, info, merge_free},
        .options = *options,
        .format = g_strdup(options->format),
        .parts = g_new0(part, count),
        .count = count,
        .queue = g_ptr_array_new(),
        .open = g_ptr_array_new(),
    };
    self->options.format = self->format;
    for (unsigned i = 0; i < count; i++) {
        self->parts[i].path = g_strdup(paths[i]);
        self->parts[i].info.name = sicp_input_name(self->parts[i].path);
    }
    if (prepare(self, error))
        return &self->source;
    merge_free(&self->source);
    return NULL;
}
