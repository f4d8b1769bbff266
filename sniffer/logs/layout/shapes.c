#include "sniffer/logs/layout/shapes.h"

#include <string.h>

enum {
    FEWEST_SHAPES = 4096, /* that are kept before any is forgotten */
    TRAIL_BUDGET = 2048,  /* bytes of a shape in which frames are sought across lines, before the first */
    LONG_TRAIL_BUDGET = 64 * 1024,
    CHANGED_LINES = 64, /* of a shape with no frames, in which changed ones are sought */
};

sicp_shapes *sicp_shapes_new(const sicp_catalog *catalog, bool is_typed)
{
    sicp_shapes *shapes = g_new0(sicp_shapes, 1);

    shapes->table = g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL);
    shapes->catalog = catalog;
    shapes->room = FEWEST_SHAPES;
    shapes->is_typed = is_typed;
    return shapes;
}

void sicp_shapes_free(sicp_shapes *shapes)
{
    g_hash_table_unref(shapes->table);
    g_free(shapes);
}

static gboolean is_spare(void *key, G_GNUC_UNUSED void *value, void *keeps_data)
{
    const sicp_shape_record *known = key;

    return !known->users && !(keeps_data && sicp_shape_is_data(known));
}

static void make_room(sicp_shapes *shapes)
{
    shapes->model_count = 0;
    g_hash_table_foreach_remove(shapes->table, is_spare, shapes);
    if (g_hash_table_size(shapes->table) > FEWEST_SHAPES)
        g_hash_table_foreach_remove(shapes->table, is_spare, NULL);
    shapes->room = g_hash_table_size(shapes->table) + FEWEST_SHAPES;
}

static char character_before(const sicp_log_line *line, const sicp_run *run, uint32_t distance)
{
    return (char)(run->extent.start >= distance ? line->text[run->extent.start - distance] : 0);
}

/* Where it stands on its line: a count or a process number may have the same words before it as the bytes. */
static unsigned place_of(const sicp_log_line *line, const sicp_log_reading *reading)
{
    const sicp_run *run = &reading->run;

    if (run->offset.end || (sicp_log_reading_is_bare(line, reading) && character_before(line, run, 1) != '#'))
        return run->offset.end > 0;

    char before = character_before(line, run, character_before(line, run, 1) == '-' ? 2 : 1);
    return sicp_is_one_of(before, "#([") ? (uint8_t)before : ' ';
}

static sicp_shape_record *find_shape(sicp_shapes *shapes, const sicp_log_line *line,
                                     sicp_log_reading *reading)
{
    sicp_run *run = &reading->run;
    uint64_t key =
        sicp_hash_add(reading->wording.shape, place_of(line, reading) * SICP_NOTATION_COUNT + run->notation);
    sicp_shape_record *known = g_hash_table_lookup(shapes->table, &key);

    /* In "len=1;21" the 21 is the whole list, if other lines part their bytes with spaces. */
    uint32_t usual = known && known->separator ? known->separator : shapes->separator;
    if (run->is_last_number && usual && run->separator != usual && !sicp_log_reading_is_bare(line, reading)) {
        run->is_last_number = false;
        run->separator = 0;
    } else if (run->is_last_number) {
        key++;
        known = g_hash_table_lookup(shapes->table, &key);
    }

    if (known)
        return known;
    if (g_hash_table_size(shapes->table) >= shapes->room)
        make_room(shapes);
    known = g_new0(sicp_shape_record, 1);
    known->key = key;
    known->origin = reading->wording.origin;
    known->field_count = reading->wording.field_count;
    known->notation = run->notation;
    known->place = (uint8_t)place_of(line, reading);
    known->is_worded = reading->wording.word_count;
    g_hash_table_add(shapes->table, known);
    return known;
}

static sicp_frames find_completed(const sicp_catalog *catalog, sicp_shape_record *known,
                                  const sicp_log_line *line, sicp_log_reading *reading)
{
    const sicp_tag *tag = &reading->wording.tag;
    sicp_frame_trail *trail = &known->trails[tag->strength ? tag->wire : SICP_WIRE_BOTH];

    reading->follows_whole_frame = !trail->length;
    if (reading->frames.framed == reading->run.length || reading->run.has_slip)
        trail->length = 0;
    else if (known->bytes < (sicp_shape_is_data(known) ? LONG_TRAIL_BUDGET : TRAIL_BUDGET))
        return sicp_frame_trail_add(catalog, trail, sicp_log_reading_bytes(line, reading),
                                    reading->run.length);
    return reading->frames;
}

static void note_writing(sicp_shape_record *known, const sicp_log_reading *reading)
{
    const sicp_run *run = &reading->run;

    known->has_singles |= run->single_count > 1 || (run->single_count && !run->margins[0].is_set_apart &&
                                                    !run->margins[1].is_set_apart);
    known->has_groups |= run->has_groups;
    known->precedes_word |= run->precedes_word;
    known->precedes_words |= reading->precedes_words;
    if (run->separator && (reading->frames.framed || !known->separator))
        known->separator = run->separator;
}

static void learn_reading(sicp_shapes *shapes, const sicp_log_line *line, sicp_log_reading *reading)
{
    sicp_shape_record *known = reading->shape = find_shape(shapes, line, reading);
    const sicp_run *run = &reading->run;
    sicp_frames completed = find_completed(shapes->catalog, known, line, reading);

    if (!known->framed && !reading->opens && !completed.framed &&
        (known->lines < CHANGED_LINES || known->opened) && sicp_run_is_evident(run))
        reading->opens = sicp_frames_are_changed(shapes->catalog, sicp_log_reading_bytes(line, reading),
                                                 run->length, &reading->direction);
    known->users++;
    known->lines++;
    known->evident_lines += sicp_run_is_evident(run);
    known->bytes += run->length;
    known->has_pieces |= run->item_count > 1 && !reading->frames.framed;
    if (reading->wording.tag.strength >= SICP_TAG_FIRM)
        known->has_tag[reading->wording.tag.wire] = true;
    /* Amid frames with headers, one without that spans two lines is chance. */
    if (known->has_headers && !completed.is_sure && (reading->frames.first || !reading->frames.framed))
        completed = (sicp_frames){0};
    memcpy(reading->completed, completed.counts, sizeof completed.counts);
    known->has_lone_digit |= run->single_count && run->item_count == 1;
    if (completed.framed) {
        known->framed += completed.framed;
        known->has_headers |= completed.is_sure;
        known->pieced += reading->frames.framed ? 0 : completed.framed;
        known->is_by_chance = known->pieced == completed.framed && known->pieced == known->framed &&
                              sicp_frames_count(&completed) == 1;
        known->has_singles |= known->has_lone_digit && completed.is_sure;
        known->has_lone_digit = false;
        shapes->framed[run->notation] += completed.framed;
        shapes->has_whole_frames |= reading->frames.framed;
        for (size_t i = 0; i < G_N_ELEMENTS(known->has_frames); i++)
            known->has_frames[i] |= completed.counts[i] > 0;
        shapes->frame_count += sicp_shape_is_data(known) ? sicp_frames_count(&completed) : 0;
        note_writing(known, reading);
        sicp_margins_vote(&known->margins, run, &reading->frames);
    } else if (sicp_log_reading_surely_opens(reading)) {
        known->opened += run->length;
        known->has_groups |= run->has_groups && !run->has_slip;
    }
    reading->is_first_of_shape = !known->framed && !known->opened;
}

static void tell_finder(const sicp_log_line *line, const sicp_log_reading *reading, sicp_finder *finder)
{
    const sicp_run *run = &reading->run;

    finder->settings.has_list_frames |= !sicp_notation_is_string(run->notation);
    if (run->separator == ':' || run->separator == '.')
        finder->settings.separator = (char)run->separator;
    finder->settings.expects_base64 |= run->notation == SICP_NOTATION_BASE64;
    if (!sicp_notation_is_string(run->notation))
        return;
    /* Of the notations that agree on this line, the first is the commonest. */
    if (finder->settings.string_notation && reading > line->readings && reading[-1].frames.framed)
        return;
    finder->settings.string_notation = run->notation;
    finder->settings.string_opener[0] = character_before(line, run, 2);
    finder->settings.string_opener[1] = character_before(line, run, 1);
}

/* In a narrow dump no row holds a whole frame. */
static bool is_lesson(const sicp_log_reading *reading)
{
    if (!sicp_shape_is_data(reading->shape))
        return false;
    if (sicp_notation_is_string(reading->run.notation))
        return reading->frames.framed && !reading->frames.first;
    return reading->frames.framed || (reading->opens && reading->shape->has_headers);
}

void sicp_shapes_learn(sicp_shapes *shapes, sicp_log_line *line, sicp_finder *finder)
{
    shapes->lines++;
    for (sicp_log_reading *reading = line->readings; reading < line->readings + line->reading_count;
         reading++) {
        learn_reading(shapes, line, reading);
        if (is_lesson(reading)) {
            tell_finder(line, reading, finder);
            shapes->has_taught = true;
            shapes->separator = reading->run.separator ? reading->run.separator : shapes->separator;
        }
    }
}

void sicp_shapes_forget(const sicp_log_line *line)
{
    for (unsigned i = 0; i < line->reading_count; i++)
        line->readings[i].shape->users--;
}

void sicp_shapes_unlearn(sicp_shapes *shapes, unsigned line_count)
{
    GHashTableIter iterator;
    sicp_shape_record *known;

    g_hash_table_iter_init(&iterator, shapes->table);
    while (g_hash_table_iter_next(&iterator, (void **)&known, NULL))
        memset(&known->lines, 0, sizeof *known - offsetof(sicp_shape_record, lines));
    memset(shapes->framed, 0, sizeof shapes->framed);
    shapes->frame_count = 0;
    shapes->lines -= line_count;
}

bool sicp_shapes_may_want(const sicp_log_line *line)
{
    for (const sicp_log_reading *reading = line->readings; reading < line->readings + line->reading_count;
         reading++) {
        const sicp_shape_record *known = reading->shape;

        if (!known->is_worded || sicp_shape_is_data(known) || reading->run.offset.end ||
            reading->run.is_only_text ||
            (sicp_shape_is_mostly_evident(known) &&
             (reading->run.item_count > 1 || reading->wording.tag.strength)) ||
            (sicp_run_is_evident(&reading->run) && reading->run.item_count > 1))
            return true;
    }
    return false;
}

void sicp_shapes_sum_up(sicp_shapes *shapes)
{
    GHashTableIter iterator;
    sicp_shape_record *known;

    shapes->model_count = 0;
    g_hash_table_iter_init(&iterator, shapes->table);
    while (g_hash_table_iter_next(&iterator, (void **)&known, NULL)) {
        /* Counts and process numbers, strung together, make a frame without a header now and then. */
        known->is_by_chance |= shapes->has_whole_frames && !known->has_pieces &&
                               known->pieced == known->framed && known->framed &&
                               known->framed * 4 < known->bytes * 3;
        if (!sicp_shape_is_data(known))
            continue;
        if (shapes->model_count < SICP_MOST_MODELS)
            shapes->models[shapes->model_count++] = known;
        shapes->has_replies |= known->has_frames[SICP_DIRECTION_REPLY];
        shapes->most_framed = MAX(shapes->most_framed, known->framed);
        shapes->has_worded_model |= known->is_worded;
        shapes->has_captioned_model |= !known->is_worded && known->place == ' ';
        shapes->carries[SICP_WIRE_CONTROLLER] |=
            known->has_frames[SICP_DIRECTION_REQUEST] || known->has_tag[SICP_WIRE_CONTROLLER];
        shapes->carries[SICP_WIRE_DISPLAY] |=
            known->has_frames[SICP_DIRECTION_REPLY] || known->has_tag[SICP_WIRE_DISPLAY];
    }
}
