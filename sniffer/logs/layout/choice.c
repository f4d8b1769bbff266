#include "sniffer/logs/layout/choice.h"

#include "sniffer/logs/layout/data.h"

#include <string.h>

static bool overlap(const sicp_run *one, const sicp_run *other)
{
    return one->extent.start < other->extent.end && other->extent.start < one->extent.end;
}

static uint32_t width_of(const sicp_log_reading *reading)
{
    return reading->run.extent.end - reading->run.extent.start;
}

/* How much of the log its notation has made sense of. Escapes that all have two digits can be read as octal
 * too, but no program pads those so. */
static uint64_t weight_of(const sicp_shapes *shapes, const sicp_log_reading *reading)
{
    return shapes->framed[reading->run.notation] *
           (reading->run.notation == SICP_NOTATION_HEX_ESCAPES ? 3 : 2);
}

static bool outweighs(const sicp_log_reading *one, const sicp_log_reading *other)
{
    return other->shape->framed && one->shape->framed > 2 * other->shape->framed;
}

/* Between two readings of the same text. */
static bool is_better(const sicp_shapes *shapes, const sicp_log_reading *one, const sicp_log_reading *other)
{
    bool is_string = sicp_notation_is_string(one->run.notation);
    uint64_t usage = shapes->framed[one->run.notation];
    uint64_t other_usage = shapes->framed[other->run.notation];

    /* Where a program sends its bytes as a string, hex in that string is text on the wire. */
    if (is_string != sicp_notation_is_string(other->run.notation) && one->shape->framed &&
        other->shape->framed && one->wording.shape == other->wording.shape && one->wording.word_count)
        return is_string;
    /* A backslash means one thing throughout a log. */
    if (one->run.extent.start == other->run.extent.start && is_string &&
        sicp_notation_is_string(other->run.notation) &&
        MAX(one->run.notation, other->run.notation) <= SICP_NOTATION_DECIMAL_ESCAPES &&
        weight_of(shapes, one) != weight_of(shapes, other))
        return weight_of(shapes, one) > weight_of(shapes, other);
    /* So does 031. */
    if (MIN(one->run.notation, other->run.notation) == SICP_NOTATION_DECIMAL &&
        MAX(one->run.notation, other->run.notation) == SICP_NOTATION_OCTAL && usage != other_usage)
        return usage > other_usage;
    /* Other numbers, or the same in another base, may make a frame without a header by chance. */
    if (!is_string && !sicp_notation_is_string(other->run.notation) &&
        one->run.notation != other->run.notation && !one->frames.is_sure && !other->frames.is_sure &&
        (outweighs(one, other) || outweighs(other, one)))
        return outweighs(one, other);
    if (one->frames.framed != other->frames.framed)
        return one->frames.framed > other->frames.framed;
    if (sicp_log_reading_surely_opens(one) != sicp_log_reading_surely_opens(other))
        return sicp_log_reading_surely_opens(one);
    if (sicp_shape_is_data(one->shape) != sicp_shape_is_data(other->shape))
        return sicp_shape_is_data(one->shape);
    if (usage != other_usage && (width_of(one) == width_of(other) || !usage || !other_usage))
        return usage > other_usage;
    if (one->shape->framed != other->shape->framed &&
        (one->run.is_last_number || other->run.is_last_number || width_of(one) == width_of(other)))
        return one->shape->framed > other->shape->framed;
    /* In [10] <00><01> the first is a count, and the rest would pass for its text. */
    if (is_string && one->run.notation == other->run.notation && one->run.item_count != other->run.item_count)
        return one->run.item_count > other->run.item_count;
    if (width_of(one) != width_of(other))
        return width_of(one) > width_of(other);
    return one->verdict != other->verdict ? one->verdict > other->verdict
                                          : one->run.notation < other->run.notation;
}

/* Between two parts of a line. */
static bool is_stronger(const sicp_shapes *shapes, const sicp_log_reading *one, const sicp_log_reading *other)
{
    if (sicp_log_reading_surely_opens(one) && sicp_log_reading_surely_opens(other) &&
        one->run.notation == other->run.notation)
        return one->run.extent.start < other->run.extent.start;
    if (one->opens != other->opens || one->shape != other->shape)
        return is_better(shapes, one, other);
    if (one->run.item_count != other->run.item_count)
        return one->run.item_count > other->run.item_count;
    /* Of two plain strings, the first is more likely a count or a label. */
    return !one->run.item_count || one->run.length >= other->run.length;
}

/* The members of a list stand alike. What follows bare bytes in brackets is the same, spelled another way. */
static bool is_gloss(const sicp_log_reading *one, const sicp_log_reading *best)
{
    const sicp_log_reading *first = one->run.extent.start < best->run.extent.start ? one : best;
    const sicp_log_reading *second = first == one ? best : one;

    return second->shape->place == '(' && first->shape->place != '(' &&
           second->run.extent.start <= first->run.extent.end + strlen(" (");
}

/* A line may hold a request and its reply, or a list of frames. Anything else beside the bytes is about them.
 */
static bool stands_beside(const sicp_log_reading *one, const sicp_log_reading *best)
{
    if (one->run.notation != best->run.notation || !sicp_run_is_evident(&one->run) || is_gloss(one, best))
        return false;
    if (one->wording.tag.strength && best->wording.tag.strength &&
        one->wording.tag.wire != best->wording.tag.wire)
        return sicp_shape_is_data(one->shape);
    return sicp_log_reading_surely_opens(one) &&
           (one->direction != best->direction || one->wording.field_count == best->wording.field_count);
}

sicp_reading_verdict sicp_choose_readings(sicp_shapes *shapes, sicp_log_line *line)
{
    sicp_log_reading *end = line->readings + line->reading_count;
    sicp_log_reading *best = NULL;

    for (sicp_log_reading *reading = line->readings; reading < end; reading++)
        reading->verdict = sicp_judge_reading(shapes, line, reading);
    for (sicp_log_reading *reading = line->readings; reading < end; reading++) {
        for (sicp_log_reading *rival = reading + 1; reading->verdict && rival < end; rival++) {
            if (rival->verdict && overlap(&reading->run, &rival->run))
                (is_better(shapes, rival, reading) ? reading : rival)->verdict = SICP_READING_OTHER;
        }
        if (reading->verdict && (!best || is_stronger(shapes, reading, best)))
            best = reading;
    }
    if (!best)
        return SICP_READING_OTHER;
    for (sicp_log_reading *reading = line->readings; reading < end; reading++) {
        if (reading != best && !stands_beside(reading, best))
            reading->verdict = SICP_READING_OTHER;
    }
    shapes->has_begun |= best->verdict == SICP_READING_DATA;
    return best->verdict;
}
