#include "sniffer/output/rotation_point.h"

#include "sniffer/output/serial_packets.h"
#include "sniffer/source/ingest.h"

/* After this much quiet, bytes that make no frame yet are not the start of one. */
#define PAUSE (50 * SICP_MILLISECOND)
#define LONGEST_WAIT (5 * SICP_SECOND)

struct sicp_rotation_finder {
    sicp_analyzer *analyzer;
    sicp_ingest *ingest;
    sicp_time last_time;
    bool is_serial;
    int64_t undecided; /* bytes */
    uint64_t awaited;  /* the number of the newest request, while it is owed a reply; otherwise 0 */
    bool is_overdue;
    bool hears_replies; /* perhaps only the controller is tapped */
};

static void on_frame(const sicp_frame *frame, void *user)
{
    sicp_rotation_finder *finder = user;

    finder->undecided -= frame->length;
    finder->hears_replies |= frame->direction == SICP_DIRECTION_REPLY;
    if (frame->awaits_reply) {
        finder->awaited = frame->number;
        finder->is_overdue = false;
    } else if (frame->request == finder->awaited &&
               !(frame->acknowledges && frame->request_kind == SICP_KIND_GET)) {
        finder->awaited = 0;
    }
}

static void on_request(const sicp_frame *request, sicp_request_state state, void *user)
{
    sicp_rotation_finder *finder = user;

    if (request->number != finder->awaited)
        return;
    finder->is_overdue = true;
    if (state == SICP_REQUEST_UNANSWERED)
        finder->awaited = 0;
}

sicp_rotation_finder *sicp_rotation_finder_new(void)
{
    sicp_rotation_finder *finder = g_new0(sicp_rotation_finder, 1);

    finder->analyzer =
        sicp_analyzer_new(NULL, &(sicp_handlers){.frame = on_frame, .request = on_request}, finder);
    finder->ingest = sicp_ingest_new(finder->analyzer);
    return finder;
}

void sicp_rotation_finder_free(sicp_rotation_finder *finder)
{
    if (!finder)
        return;
    sicp_ingest_free(finder->ingest);
    sicp_analyzer_free(finder->analyzer);
    g_free(finder);
}

sicp_rotation_point sicp_rotation_finder_point_at(sicp_rotation_finder *finder, sicp_time time)
{
    sicp_time quiet = time - finder->last_time;

    sicp_ingest_advance(finder->ingest, time);
    if (quiet < PAUSE && (finder->undecided > 0 || !finder->is_serial))
        return SICP_ROTATION_POINT_NONE;
    if (!finder->awaited || !finder->hears_replies || quiet > LONGEST_WAIT)
        return SICP_ROTATION_POINT_COMPLETE;
    return finder->is_overdue ? SICP_ROTATION_POINT_OVERDUE : SICP_ROTATION_POINT_NONE;
}

void sicp_rotation_finder_follow(sicp_rotation_finder *finder, const sicp_record *record)
{
    sicp_serial_record serial;

    finder->last_time = record->time;
    finder->is_serial = sicp_packet_read_serial(record, &serial);
    if (finder->is_serial && serial.type == SICP_SERIAL_BYTES)
        finder->undecided = MAX(finder->undecided, 0) + (int64_t)serial.length;
    sicp_ingest_record(finder->ingest, record);
}
