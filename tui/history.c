#include "tui/history.h"

static sicp_record **slot_at(const sicp_history *history, uint64_t index)
{
    return sicp_ring_at(&history->records, index);
}

void sicp_history_init(sicp_history *history)
{
    *history = (sicp_history){.records = {sizeof(sicp_record *), .first = 1, .end = 1}};
}

void sicp_history_clear(sicp_history *history)
{
    while (sicp_ring_count(&history->records))
        sicp_history_drop_newest(history);
    sicp_recording_clear(&history->recording);
    g_free(history->records.items);
}

void sicp_history_add(sicp_history *history, sicp_record *record)
{
    *(sicp_record **)sicp_ring_push(&history->records) = record;
    history->bytes += sizeof *record + record->length;
}

static void release(sicp_history *history, sicp_record *record)
{
    history->bytes -= sizeof *record + record->length;
    g_free(record);
}

void sicp_history_drop_oldest(sicp_history *history)
{
    sicp_record *record = *slot_at(history, history->records.first++);

    sicp_recording_follow(&history->recording, record);
    release(history, record);
}

void sicp_history_drop_newest(sicp_history *history)
{
    release(history, *slot_at(history, --history->records.end));
}

const sicp_record *sicp_history_at(const sicp_history *history, uint64_t index)
{
    return index >= history->records.first && index < history->records.end ? *slot_at(history, index) : NULL;
}

sicp_record *sicp_history_resume(const sicp_history *history, uint64_t index)
{
    const sicp_record *next = sicp_history_at(history, index);
    sicp_recording recording = sicp_recording_copy(&history->recording);
    sicp_record *event = NULL;

    for (uint64_t earlier = history->records.first; next && earlier < index; earlier++)
        sicp_recording_follow(&recording, *slot_at(history, earlier));
    if (next && next->time != SICP_NO_TIME)
        event = sicp_recording_resume(&recording, next->time, 1);
    sicp_recording_clear(&recording);
    return event;
}
