#include "sniffer/logs/declared/sides.h"

#include "sniffer/logs/text/wording.h"

#include <string.h>

void sicp_sides_clear(sicp_sides *sides)
{
    while (sides->count)
        g_free(sides->sides[--sides->count].name);
}

/* `format` is NULL for a transcript, whose marks are always taken at their word. */
static void name_wire(sicp_log_side *side, const sicp_log_format *format)
{
    sicp_log_wording wording = {0};

    sicp_wording_read(&wording, &(sicp_field_reader){side->name}, (uint32_t)strlen(side->name));
    side->named_wire = wording.tag.strength ? wording.tag.wire : SICP_WIRE_BOTH;
    side->is_declared = !format;
    for (sicp_wire wire = 0; format && wire < SICP_WIRE_BOTH; wire++) {
        if (format->marks[wire] && g_strv_contains((const char *const *)format->marks[wire], side->name)) {
            side->named_wire = wire;
            side->is_declared = true;
        }
    }
}

sicp_log_side *sicp_sides_find(sicp_sides *sides, const sicp_log_format *format, sicp_group_text name)
{
    sicp_log_side *side = sides->sides;

    if (!name.text)
        return NULL;
    for (; side < sides->sides + sides->count; side++) {
        if (strncmp(side->name, name.text, name.length) == 0 && !side->name[name.length])
            return side;
    }
    if (sides->count == SICP_MOST_SIDES)
        return NULL;
    sides->count++;
    *side = (sicp_log_side){g_strndup(name.text, name.length)};
    name_wire(side, format);
    return side;
}

void sicp_side_add_frames(sicp_log_side *side, const sicp_frames *frames)
{
    side->frames[SICP_DIRECTION_REQUEST] += frames->counts[SICP_DIRECTION_REQUEST];
    side->frames[SICP_DIRECTION_REPLY] += frames->counts[SICP_DIRECTION_REPLY];
    side->is_sure |= frames->is_sure;
}

static sicp_wire wire_by_frames(const sicp_log_side *side)
{
    return sicp_wire_by_frames(side->frames[SICP_DIRECTION_REQUEST], side->frames[SICP_DIRECTION_REPLY]);
}

static sicp_wire opposite(sicp_wire wire)
{
    return wire == SICP_WIRE_BOTH         ? wire
           : wire == SICP_WIRE_CONTROLLER ? SICP_WIRE_DISPLAY
                                          : SICP_WIRE_CONTROLLER;
}

/* What the side alone shows. The direction of a weak frame is a guess, so that alone overrules no word. */
static sicp_wire own_wire(const sicp_log_side *side)
{
    sicp_wire wire = wire_by_frames(side);
    bool has_proof = wire != SICP_WIRE_BOTH && (side->is_sure || side->named_wire == SICP_WIRE_BOTH);

    return has_proof && !side->is_declared ? wire : side->named_wire;
}

sicp_wire sicp_sides_wire(const sicp_sides *sides, const sicp_log_side *side)
{
    if (!side)
        return SICP_WIRE_BOTH;
    if (side->is_declared || sides->count != 2)
        return own_wire(side);

    /* Two sides are the two wires of a line, even if one carries only noise or an echo. */
    const sicp_log_side *first = &sides->sides[0];
    const sicp_log_side *second = &sides->sides[1];
    sicp_wire wire = wire_by_frames(first);

    if (wire == SICP_WIRE_BOTH || wire_by_frames(second) != opposite(wire)) {
        bool goes_by_second = second->is_declared || own_wire(first) == SICP_WIRE_BOTH ||
                              (wire == SICP_WIRE_BOTH && wire_by_frames(second) != SICP_WIRE_BOTH);

        wire = goes_by_second ? opposite(own_wire(second)) : own_wire(first);
    }
    return side == first ? wire : opposite(wire);
}
