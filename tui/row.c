#include "tui/row.h"

#include <string.h>

static char *sender_of(const sicp_frame *frame)
{
    const char *end = frame->direction == SICP_DIRECTION_REQUEST ? strstr(frame->link, " > ") : NULL;
    g_autofree char *address = end ? g_strndup(frame->link, (size_t)(end - frame->link)) : NULL;

    return address ? g_ref_string_new_intern(address) : NULL;
}

void sicp_row_init(sicp_row *row, sicp_unit *unit, const sicp_frame *frame)
{
    char text[SICP_TEXT_SIZE];

    *row = (sicp_row){.number = frame->number,
                      .record = frame->first_record,
                      .time = frame->time,
                      .latency = SICP_NO_TIME,
                      .unit = unit,
                      .frame = sicp_frame_copy(frame),
                      .severity = SICP_NO_SEVERITY,
                      .state = frame->awaits_reply ? SICP_ROW_WAITING : SICP_ROW_ALONE};
    row->command = g_ref_string_new_intern(sicp_frame_command(frame, text, sizeof text));
    row->summary = g_ref_string_new_intern(sicp_frame_summary(frame, text, sizeof text));
    row->sender = sender_of(frame);
    row->is_routine = frame->kind == SICP_KIND_GET && g_hash_table_contains(unit->polls, row->summary);
}

void sicp_row_init_event(sicp_row *row, sicp_unit *unit, const sicp_finding *finding, uint64_t number)
{
    *row = (sicp_row){.number = number,
                      .record = finding->record,
                      .time = finding->time,
                      .latency = SICP_NO_TIME,
                      .unit = unit,
                      .command = g_ref_string_new_intern(sicp_finding_info_at(finding->kind)->title),
                      .severity = SICP_NO_SEVERITY};
    row->summary = g_ref_string_acquire(row->command);
}

void sicp_row_clear(sicp_row *row)
{
    for (sicp_row_reply *reply = row->last_reply, *earlier; reply; reply = earlier) {
        earlier = reply->earlier;
        g_free(reply->frame);
        g_free(reply);
    }
    for (sicp_row_finding *finding = row->findings, *next; finding; finding = next) {
        next = finding->next;
        g_free(finding);
    }
    g_free(row->frame);
    g_ref_string_release(row->command);
    g_ref_string_release(row->summary);
    g_clear_pointer(&row->sender, g_ref_string_release);
    g_clear_pointer(&row->result, g_ref_string_release);
}

/* After trouble, the next good answer is news too. */
static void break_routine(sicp_row *row)
{
    row->is_routine = false;
    g_hash_table_remove(row->unit->polls, row->summary);
}

static void note_poll(sicp_row *row)
{
    if (row->severity >= SICP_SEVERITY_WARNING)
        return;
    row->is_routine = g_hash_table_lookup(row->unit->polls, row->summary) == row->result;
    if (!row->is_routine)
        g_hash_table_replace(row->unit->polls, g_ref_string_acquire(row->summary),
                             g_ref_string_acquire(row->result));
}

void sicp_row_add_reply(sicp_row *row, sicp_unit *unit, const sicp_frame *reply)
{
    sicp_row_reply *added = g_new(sicp_row_reply, 1);
    char text[SICP_TEXT_SIZE];

    if (!row->last_reply)
        row->latency = reply->latency;
    *added = (sicp_row_reply){row->last_reply, unit, sicp_frame_copy(reply)};
    row->last_reply = added;
    row->state = SICP_ROW_ANSWERED;
    row->search = 0;
    if (!*sicp_frame_value(reply, text, sizeof text))
        sicp_frame_summary(reply, text, sizeof text);
    g_clear_pointer(&row->result, g_ref_string_release);
    row->result = g_ref_string_new_intern(text);
    if (row->frame->kind == SICP_KIND_GET && reply->kind == SICP_KIND_REPORT)
        note_poll(row);
}

void sicp_row_add_finding(sicp_row *row, sicp_unit *unit, const sicp_finding *finding)
{
    char message[SICP_TEXT_SIZE];
    size_t size = strlen(sicp_finding_message(finding, message, sizeof message)) + 1;
    sicp_row_finding *added = g_malloc(sizeof *added + size);
    sicp_severity severity = sicp_severity_of(finding->kind);
    sicp_row_finding **place = &row->findings;

    while (*place && sicp_severity_of((*place)->kind) >= severity)
        place = &(*place)->next;
    *added = (sicp_row_finding){.next = *place,
                                .unit = unit,
                                .frame = finding->frame ? finding->frame->number : 0,
                                .kind = finding->kind,
                                .blame = finding->blame,
                                .wrong_offset = finding->wrong_offset,
                                .wrong_length = finding->wrong_length};
    memcpy(added->message, message, size);
    *place = added;
    row->kinds |= sicp_finding_bit(finding->kind);
    row->severity = (int8_t)sicp_severity_of(row->findings->kind);
    row->search = 0;
    if (severity >= SICP_SEVERITY_WARNING)
        break_routine(row);
}

void sicp_row_set_state(sicp_row *row, sicp_request_state state)
{
    row->state = state == SICP_REQUEST_OVERDUE ? SICP_ROW_OVERDUE : SICP_ROW_UNANSWERED;
    row->search = 0;
    break_routine(row);
}

const char *sicp_row_result(const sicp_row *row)
{
    switch (row->state) {
    case SICP_ROW_WAITING:
        return "waiting";
    case SICP_ROW_OVERDUE:
        return "late, waiting";
    case SICP_ROW_UNANSWERED:
        /* Without a finding, the capture may simply have missed it. */
        return sicp_row_is_unanswered(row) ? "no reply" : "none seen";
    case SICP_ROW_ANSWERED:
        return row->result;
    default:
        return sicp_row_is_request(row) && row->unit->is_broadcast ? "none due" : "";
    }
}

GPtrArray *sicp_row_frames(const sicp_row *row)
{
    GPtrArray *frames = g_ptr_array_new();

    for (const sicp_row_reply *reply = row->last_reply; reply; reply = reply->earlier)
        g_ptr_array_insert(frames, 0, reply->frame);
    if (row->frame)
        g_ptr_array_insert(frames, 0, row->frame);
    return frames;
}
