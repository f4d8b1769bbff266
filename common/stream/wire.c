#include "common/stream/wire.h"

#include "common/framing/change.h"
#include "common/stream/timing.h"

enum {
    CAPACITY = SICP_SCAN_WINDOW + 64,
    MAX_JUNK = 256,      /* a longer run is handed on in pieces */
    MAX_BACKLOGS = 1024, /* across the analyzer */
};

/* Where one byte came from. */
typedef struct {
    sicp_time time;
    uint64_t record;
    uint64_t position;
    uint32_t offset;
} origin;

/* A run of junk that may yet grow, then the bytes that the framer has not decided. */
typedef struct sicp_backlog {
    sicp_undecided undecided;
    sicp_timer silence;
    sicp_time silent_at; /* unless another byte comes first; the timer may fire later */
    sicp_wire_reader *reader;
    size_t junk_length;
    bool is_answered;    /* the other wire has spoken since, so nothing of it was lost on the way */
    bool is_cut;         /* the rest is, or may be, part of a frame that a gap ends */
    bool junk_continues; /* its first piece has been handed on */
    origin junk_first;
    origin junk_last;
    size_t length;
    uint8_t junk[MAX_JUNK];
    uint8_t bytes[CAPACITY];
    origin origins[CAPACITY];
} backlog;

static inline void make_event(sicp_event *event, sicp_wire_reader *reader, sicp_token token,
                              const uint8_t *bytes, const origin *first, const origin *last)
{
    sicp_frame *frame = &event->frame;

    event->stream = reader->stream;
    event->position = last->position;
    event->type = SICP_EVENT_FRAME;
    event->is_fragment = false;
    event->is_faultless = token.is_faultless;
    *frame = (sicp_frame){
        .time = last->time,
        .latency = SICP_NO_TIME,
        .record = last->record,
        .first_record = first->record,
        .bytes = bytes,
        .end_offset = last->offset + 1,
        .length = (uint16_t)token.length,
        .id = -1,
        .code = -1,
        .request_code = -1,
        .request_item = -1,
        .wire = reader->wire,
        .direction = SICP_DIRECTION_UNKNOWN,
        .kind = SICP_KIND_JUNK,
        .shape = (uint8_t)token.shape,
        .change = token.change,
        .catalog = reader->stream->setup->catalog,
        .layout = token.layout,
    };
    if (!sicp_frame_is_junk(frame))
        sicp_frame_parse(frame, token.layout);
    if (G_UNLIKELY(frame->message.kind == SICP_FORM_ENCRYPTION))
        reader->stream->encryption = token.layout;
    if (G_UNLIKELY(token.shape != SICP_SHAPE_GOOD))
        reader->unproven = SICP_FRAMES_TO_PROVE_STEP;
    else if (G_UNLIKELY(reader->unproven))
        reader->unproven--;

    /* What follows a gap is the tail of something lost, until a frame shows otherwise. */
    if (G_UNLIKELY(reader->is_resyncing)) {
        event->is_fragment = reader->is_resyncing =
            sicp_frame_is_junk(frame)
                ? !token.layout
                : frame->code < 0 ||
                      (!event->is_faultless && frame->direction == !reader->stream->roles[reader->wire]);
        /* Such a tail can look like a frame that was changed on the way. If one was, the next will be too. */
        event->is_fragment |= token.shape == SICP_SHAPE_CHANGED;
    }
}

static sicp_scan_context context_of(const sicp_wire_reader *reader)
{
    sicp_scan_context context = sicp_wire_context(reader->stream, reader->wire);

    context.after_gap = reader->is_resyncing;
    context.may_be_mid_frame = reader->is_resyncing || reader->unproven;
    return context;
}

/* Whether the junk may be the start of a frame, of which the capture lacks the rest. At the end of a capture
 * it takes more to say so: a link known to have such frames, and no line ending. */
static bool is_junk_cut(const backlog *waiting, sicp_scan_context context, sicp_wire_end end)
{
    if (end == SICP_WIRE_HAS_GAP && !context.seen)
        context.seen = context.catalog->weak_framings;
    return end != SICP_WIRE_FALLS_SILENT &&
           (end == SICP_WIRE_HAS_GAP || !sicp_scan_is_line_end(waiting->junk, waiting->junk_length)) &&
           sicp_scan_may_be_cut(waiting->junk, waiting->junk_length, &context);
}

static void end_junk(backlog *waiting, sicp_wire_end end)
{
    if (waiting->junk_length) {
        const sicp_scan_context context = context_of(waiting->reader);
        sicp_token token = {SICP_SHAPE_STRAY, waiting->junk_length};
        sicp_event event;

        if (!waiting->junk_continues)
            sicp_change_explains(&(sicp_window){waiting->junk, waiting->junk_length, true}, &context, &token);
        make_event(&event, waiting->reader, token, waiting->junk, &waiting->junk_first, &waiting->junk_last);
        event.is_fragment = event.is_fragment || waiting->junk_continues || waiting->is_cut ||
                            is_junk_cut(waiting, context, end);
        sicp_sequence_hold(waiting->reader->sequence, &event);
    }
    waiting->junk_length = 0;
    waiting->junk_continues = false;
}

static void add_junk(backlog *waiting, size_t at)
{
    if (waiting->junk_length == MAX_JUNK) {
        end_junk(waiting, SICP_WIRE_FALLS_SILENT);
        waiting->junk_continues = true;
    }
    if (!waiting->junk_length)
        waiting->junk_first = waiting->origins[at];
    waiting->junk_last = waiting->origins[at];
    waiting->junk[waiting->junk_length++] = waiting->bytes[at];
}

/* Whether a frame is damaged only because the capture lacks the rest of it. `left` bytes were captured from
 * its start on. */
static bool is_cut_by_capture(const sicp_frame *frame, size_t left, sicp_wire_end end)
{
    if (frame->shape == SICP_SHAPE_TRUNCATED && frame->length == left)
        return end != SICP_WIRE_FALLS_SILENT;
    /* One that lacks only its checksum can look as if flow control took a byte. */
    if (frame->shape == SICP_SHAPE_CHANGED && frame->length == left)
        return end == SICP_WIRE_HAS_GAP;

    bool may_be_short = frame->shape == SICP_SHAPE_TRUNCATED || frame->shape == SICP_SHAPE_BAD_LENGTH ||
                        (frame->shape == SICP_SHAPE_CHANGED && sicp_frame_is_weak(frame));
    return end == SICP_WIRE_HAS_GAP && may_be_short && sicp_layout_knows_size(frame->layout, left) &&
           left < sicp_layout_declared_size(frame->layout, frame->bytes);
}

/* `at` is the first byte that is not decided. */
static void mark_undecided(backlog *waiting, size_t at)
{
    const origin *first = waiting->junk_length   ? &waiting->junk_last
                          : at < waiting->length ? &waiting->origins[at]
                                                 : NULL;

    waiting->undecided.position = first ? first->position : UINT64_MAX;
    waiting->undecided.time = first ? first->time : SICP_NEVER;
}

/* What is left of a frame after a gap can pass for another. It is doubted if any two of these hold: it is
 * weak, it is flawed, it is not of the link's framing. So is a weak one that follows other remains. */
static bool may_be_chance(const backlog *waiting, sicp_token token)
{
    const sicp_layout *layout = token.layout;
    sicp_framings spoken = waiting->reader->stream->known->spoken;

    if (!waiting->reader->is_resyncing || !layout)
        return false;

    bool is_flawed = token.shape != SICP_SHAPE_GOOD;
    bool is_alien = spoken && !(spoken & sicp_framing_bit(layout->framing));
    return layout->is_weak ? is_flawed || is_alien || waiting->junk_length : is_flawed && is_alien;
}

/* The token starts at `at`. `end` is as for decide(). */
static void take_token(backlog *waiting, size_t at, sicp_token token, const sicp_wire_end *end)
{
    size_t next = at + token.length;
    bool is_chance = may_be_chance(waiting, token);
    sicp_event event;

    end_junk(waiting, SICP_WIRE_FALLS_SILENT);
    make_event(&event, waiting->reader, token, waiting->bytes + at, &waiting->origins[at],
               &waiting->origins[next - 1]);
    if (is_chance)
        event.is_fragment = waiting->reader->is_resyncing = true;
    waiting->is_cut |= end && is_cut_by_capture(&event.frame, waiting->length - at, *end);
    event.is_fragment |= waiting->is_cut;
    sicp_sequence_hold(waiting->reader->sequence, &event);
}

/* Whether the stray byte at `at` came with the one before it, and so can free no event that that one did not.
 */
static bool is_amid_junk(const backlog *waiting, size_t at)
{
    const origin *own = &waiting->origins[at];

    return at && waiting->junk_length > 1 && own[-1].position + 1 == own->position &&
           own[-1].time == own->time;
}

/* `end` is NULL while more bytes may come. */
static void decide(backlog *waiting, const sicp_wire_end *end)
{
    sicp_wire_reader *reader = waiting->reader;
    sicp_scan_context context = context_of(reader);
    size_t at = 0;

    while (at < waiting->length) {
        const sicp_window window = {waiting->bytes + at, waiting->length - at, end != NULL};

        context.after_stray = waiting->junk_length > 0;
        context.may_be_mid_frame |= context.after_stray;

        sicp_token token = sicp_scan(&window, &context);
        if (!token.length)
            break;
        if (token.shape == SICP_SHAPE_STRAY) {
            add_junk(waiting, at++);
            if (!reader->sequence->held_count || is_amid_junk(waiting, at - 1))
                continue;
        } else {
            take_token(waiting, at, token, end);
            at += token.length;
        }
        /* How the next bytes are read may depend on the frames before them, which must not depend on how they
         * were split. */
        if (!end) {
            mark_undecided(waiting, at);
            sicp_sequence_release(reader->sequence);
        }
        context = context_of(reader);
    }
    mark_undecided(waiting, at);
    waiting->length -= at;
    if (at) {
        memmove(waiting->bytes, waiting->bytes + at, waiting->length);
        memmove(waiting->origins, waiting->origins + at, waiting->length * sizeof(origin));
    }
}

static void drop_backlog(sicp_wire_reader *reader)
{
    backlog *waiting = g_steal_pointer(&reader->backlog);

    sicp_timer_cancel(&waiting->silence);
    LIST_REMOVE(&waiting->undecided, entry);
    sicp_pool_give(&reader->store->pool, waiting);
}

void sicp_wire_flush(sicp_wire_reader *reader, sicp_wire_end end)
{
    if (reader->backlog) {
        if (end == SICP_WIRE_CAPTURE_ENDS && sicp_stream_now(reader->stream) >= reader->backlog->silent_at)
            end = SICP_WIRE_FALLS_SILENT;
        decide(reader->backlog, &end);
        end_junk(reader->backlog, end);
        drop_backlog(reader);
    }
    reader->is_resyncing = end == SICP_WIRE_HAS_GAP;
    if (reader->is_resyncing)
        reader->unproven = SICP_FRAMES_TO_PROVE_STEP;
}

G_GNUC_NO_INLINE static void flush_and_release(sicp_wire_reader *reader, sicp_wire_end end)
{
    sicp_wire_flush(reader, end);
    sicp_sequence_release(reader->sequence);
}

void sicp_wire_time_silence(sicp_wire_reader *reader, sicp_time from)
{
    const sicp_stream *stream = reader->stream;
    backlog *waiting = reader->backlog;

    if (waiting && from == SICP_NEVER) {
        waiting->silent_at = SICP_NEVER;
        sicp_timer_cancel(&waiting->silence);
    } else if (waiting) {
        waiting->silent_at = from + sicp_frame_silence(stream) + stream->tolerance;
        sicp_clock_set(stream->setup->clock, reader->store->silences, &waiting->silence, waiting->silent_at);
    }
}

static void on_silence(sicp_timer *timer)
{
    sicp_wire_reader *reader = SICP_OWNER(timer, backlog, silence)->reader;
    sicp_clock *clock = reader->stream->setup->clock;

    if (reader->stream->is_stalled && !reader->backlog->is_answered &&
        clock->now - reader->backlog->silent_at < SICP_LONGEST_STALL)
        sicp_clock_set(clock, reader->store->silences, timer,
                       clock->now + sicp_frame_silence(reader->stream));
    else
        flush_and_release(reader, SICP_WIRE_FALLS_SILENT);
}

void sicp_backlog_store_init(sicp_backlog_store *store, sicp_clock *clock, sicp_arena *arena)
{
    *store = (sicp_backlog_store){{arena}, sicp_clock_add_queue(clock, on_silence)};
}

static backlog *open_backlog(sicp_wire_reader *reader)
{
    sicp_backlog_store *store = reader->store;
    sicp_timer *stalest = TAILQ_FIRST(store->silences);

    if (store->pool.in_use >= MAX_BACKLOGS && stalest)
        flush_and_release(SICP_OWNER(stalest, backlog, silence)->reader, SICP_WIRE_HAS_GAP);

    backlog *waiting = sicp_pool_take(&store->pool, sizeof *waiting);
    memset(waiting, 0, offsetof(backlog, junk));
    waiting->silent_at = SICP_NEVER;
    waiting->reader = reader;
    waiting->undecided = (sicp_undecided){.stream = reader->stream, .wire = reader->wire};
    LIST_INSERT_HEAD(&reader->sequence->undecided, &waiting->undecided, entry);
    return reader->backlog = waiting;
}

/* Takes as many of the bytes as there is room for, and returns how many. */
G_GNUC_NO_INLINE static size_t feed_backlog(sicp_wire_reader *reader, const sicp_stamp *stamp,
                                            const uint8_t *bytes, size_t length)
{
    sicp_stream *stream = reader->stream;
    backlog *waiting = reader->backlog ? reader->backlog : open_backlog(reader);
    size_t taken = MIN(length, CAPACITY - waiting->length);

    waiting->is_answered = false;
    for (uint32_t i = 0; i < taken; i++) {
        waiting->bytes[waiting->length] = bytes[i];
        waiting->origins[waiting->length++] =
            (origin){stamp->time, stamp->record, ++reader->sequence->position, stamp->offset + i};
    }
    decide(waiting, NULL);
    if (!waiting->length && !waiting->junk_length) {
        drop_backlog(reader);
    } else if (sicp_stream_is_timed(stream)) {
        sicp_wire_time_silence(reader, stamp->time);
    }
    sicp_sequence_release(reader->sequence);
    return taken;
}

/* The frame at the front, if it is whole and good. A sure one needs no more than a glance. */
static inline sicp_token find_whole_frame(const sicp_wire_reader *reader, const uint8_t *bytes, size_t length)
{
    const sicp_stream *stream = reader->stream;

    if (sicp_scan_trusts_header(stream->setup->catalog, stream->known->spoken, bytes[0])) {
        sicp_token sure = sicp_sure_frame(stream->setup->catalog, bytes, length);

        if (G_LIKELY(sure.length && !sure.layout->has_twin))
            return sure;
    }

    const sicp_scan_context context = context_of(reader);
    sicp_token token = sicp_scan(&(sicp_window){bytes, length, false}, &context);
    return token.shape == SICP_SHAPE_GOOD ? token : SICP_NEED_MORE;
}

/* Nearly all traffic is whole frames, which need no copy. Returns the frame's size, or 0. */
static size_t feed_whole_frame(sicp_wire_reader *reader, const sicp_stamp *stamp, const uint8_t *bytes,
                               size_t length)
{
    sicp_token token = reader->backlog ? SICP_NEED_MORE : find_whole_frame(reader, bytes, length);
    sicp_event event;

    if (token.length) {
        const origin last = {stamp->time, stamp->record, reader->sequence->position += token.length,
                             stamp->offset + (uint32_t)token.length - 1};

        make_event(&event, reader, token, bytes, &last, &last);
        sicp_sequence_pass(reader->sequence, &event);
    }
    return token.length;
}

/* The timer may have been put off, or be stuck behind a later one. And the tolerance, which spares a slow
 * sender, works the other way before a header: a controller may start afresh after exactly 500 ms. */
static bool ends_silence(const sicp_wire_reader *reader, sicp_time time, uint8_t byte)
{
    sicp_time tolerance = reader->stream->tolerance;
    const sicp_scan_context context = context_of(reader);
    sicp_time leeway = sicp_scan_may_start(byte, &context)
                           ? tolerance + MIN(tolerance, sicp_frame_silence(reader->stream) / 10)
                           : 0;

    return time >= reader->backlog->silent_at - leeway;
}

/* A sender that has stopped at a likely end, and is then answered, has finished. Without this, the reply to a
 * wrong checksum would be held back until 500 ms of silence had ruled out a wrong length. */
G_GNUC_NO_INLINE void sicp_wire_end_turn(sicp_wire_reader *reader, sicp_time time)
{
    const backlog *waiting = reader->backlog;
    const origin *last = waiting->length ? &waiting->origins[waiting->length - 1] : &waiting->junk_last;
    const sicp_stream *stream = reader->stream;
    const sicp_scan_context context = context_of(reader);

    reader->backlog->is_answered = true;
    if (sicp_stream_is_timed(stream) && !stream->is_stalled &&
        !(sicp_stream_doubts_at(stream, time) & SICP_DOUBT_ORDER) && time - last->time > stream->tolerance &&
        sicp_scan_is_line_end(waiting->junk, waiting->junk_length) &&
        sicp_scan_is_complete(waiting->bytes, waiting->length, &context))
        flush_and_release(reader, SICP_WIRE_FALLS_SILENT);
}

/* After a display's announcement, the controller's first byte shows whether it encrypts, or goes on in the
 * clear. */
static bool is_encrypted(sicp_wire_reader *reader, uint8_t first)
{
    sicp_stream *stream = reader->stream;
    const sicp_scan_context context = context_of(reader);

    if (stream->roles[reader->wire] == SICP_DIRECTION_REQUEST && !reader->backlog)
        stream->is_encrypted |= !sicp_scan_may_start(first, &context);
    return stream->is_encrypted;
}

/* Encrypted bytes are junk that has the announcement's layout. Returns how many it took. */
G_GNUC_NO_INLINE static size_t feed_encrypted(sicp_wire_reader *reader, const sicp_stamp *stamp,
                                              const uint8_t *bytes, size_t length)
{
    const sicp_token token = {SICP_SHAPE_FOREIGN, MIN(length, MAX_JUNK), reader->stream->encryption};
    const origin last = {stamp->time, stamp->record, reader->sequence->position += token.length,
                         stamp->offset + (uint32_t)token.length - 1};
    sicp_event event;

    make_event(&event, reader, token, bytes, &last, &last);
    sicp_sequence_pass(reader->sequence, &event);
    return token.length;
}

void sicp_wire_feed(sicp_wire_reader *reader, const sicp_stamp *stamp, const uint8_t *bytes, size_t length)
{
    sicp_stamp rest = *stamp;

    if (reader->backlog && length && ends_silence(reader, stamp->time, bytes[0]))
        flush_and_release(reader, SICP_WIRE_FALLS_SILENT);
    while (length) {
        size_t taken = G_UNLIKELY(reader->stream->encryption) && is_encrypted(reader, bytes[0])
                           ? feed_encrypted(reader, &rest, bytes, length)
                           : feed_whole_frame(reader, &rest, bytes, length);

        if (!taken)
            taken = feed_backlog(reader, &rest, bytes, length);
        bytes += taken;
        length -= taken;
        rest.offset += (uint32_t)taken;
    }
}
