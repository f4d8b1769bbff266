#include "tui/tape.h"

static sicp_record **slot_at(const sicp_tape *tape, uint64_t index)
{
    return sicp_ring_at(&tape->records, index);
}

void sicp_tape_init(sicp_tape *tape)
{
    *tape = (sicp_tape){.records = {sizeof(sicp_record *), .first = 1, .end = 1}};
}

void sicp_tape_clear(sicp_tape *tape)
{
    while (sicp_ring_count(&tape->records))
        sicp_tape_drop_newest(tape);
    sicp_recording_clear(&tape->recording);
    g_free(tape->records.items);
}

void sicp_tape_add(sicp_tape *tape, sicp_record *record)
{
    *(sicp_record **)sicp_ring_push(&tape->records) = record;
    tape->bytes += sizeof *record + record->length;
}

static void release(sicp_tape *tape, sicp_record *record)
{
    tape->bytes -= sizeof *record + record->length;
    g_free(record);
}

void sicp_tape_drop_oldest(sicp_tape *tape)
{
    sicp_record *record = *slot_at(tape, tape->records.first++);

    sicp_recording_follow(&tape->recording, record);
    release(tape, record);
}

void sicp_tape_drop_newest(sicp_tape *tape)
{
    release(tape, *slot_at(tape, --tape->records.end));
}

const sicp_record *sicp_tape_at(const sicp_tape *tape, uint64_t index)
{
    return index >= tape->records.first && index < tape->records.end ? *slot_at(tape, index) : NULL;
}

sicp_record *sicp_tape_resume(const sicp_tape *tape, uint64_t index)
{
    const sicp_record *next = sicp_tape_at(tape, index);
    sicp_recording recording = {g_strdup(tape->recording.settings), tape->recording.wires};
    sicp_record *event = NULL;

    for (uint64_t earlier = tape->records.first; next && earlier < index; earlier++)
        sicp_recording_follow(&recording, *slot_at(tape, earlier));
    if (next && next->time != SICP_NO_TIME)
        event = sicp_recording_resume(&recording, next->time, 1);
    sicp_recording_clear(&recording);
    return event;
}
