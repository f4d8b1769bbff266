#include "tests/accuracy/session.h"

#include "tests/accuracy/agenda.h"
#include "tests/support/packets.h"

#include <string.h>

#define START (INT64_C(1790000000) * SICP_SECOND)
#define BYTE_TIME (SICP_SECOND / 960)
#define ADAPTER_PERIOD (16 * SICP_MILLISECOND)

typedef struct {
    sicp_sim_display *device;
    sicp_dialect dialect;
    uint16_t id;
} display;

/* A serial line or a TCP connection. The arrays are indexed by sicp_wire. */
typedef struct {
    display *displays;
    unsigned display_count;
    test_connection connection;
    sicp_time busy_until[2];
    sicp_time adapter_phase[2];
} line;

typedef struct {
    const session_plan *plan;
    const session_handlers *handlers;
    void *user;
    sicp_sim_random random;
    agenda agenda;
    line *lines;
    uint64_t exchange_count;
    uint64_t message_count;
} session;

/* One request and what follows from it. */
typedef struct {
    session *session;
    line *line;
    display *display;
    session_fault fault;
    sicp_wire faulty_wire;
    sicp_time asked_at;
} exchange;

const session_fault *session_fault_at(unsigned index)
{
    static const session_fault faults[] = {
        {"flipped-bit", SESSION_DAMAGE, SICP_SIM_FLIP_BIT},
        {"dropped-byte", SESSION_DAMAGE, SICP_SIM_DROP_BYTE},
        {"inserted-byte", SESSION_DAMAGE, SICP_SIM_INSERT_BYTE},
        {"cut-frame", SESSION_DAMAGE, SICP_SIM_CUT},
        {"lost-reply", SESSION_LOST_REPLY},
        {"late-reply", SESSION_LATE_REPLY},
        {"early-request", SESSION_EARLY_REQUEST},
        {"uncaptured", SESSION_UNCAPTURED},
        {"wrong-trailer", SESSION_DAMAGE, SICP_SIM_BAD_TRAILER},
        {"wrong-length", SESSION_DAMAGE, SICP_SIM_BAD_LENGTH},
        {"wrong-fixed", SESSION_DAMAGE, SICP_SIM_BAD_FIXED},
        {"hex-text", SESSION_DAMAGE, SICP_SIM_HEX_TEXT},
        {"line-ending", SESSION_DAMAGE, SICP_SIM_LINE_END},
        {"bad-value", SESSION_BAD_VALUE},
        {"unknown-code", SESSION_UNKNOWN_CODE},
    };

    return index < G_N_ELEMENTS(faults) ? &faults[index] : NULL;
}

static bool has_second_form(sicp_dialect dialect)
{
    return sicp_sim_table(dialect)->framing->has_philips_finder;
}

unsigned session_dialect_count(void)
{
    unsigned count = sicp_catalog_built_in()->count;

    for (sicp_dialect dialect = 0; dialect < sicp_catalog_built_in()->count; dialect++)
        count += has_second_form(dialect);
    return count;
}

sicp_dialect session_dialect_at(unsigned index)
{
    unsigned count = sicp_catalog_built_in()->count;

    for (sicp_dialect dialect = 0; index >= count; dialect++) {
        if (has_second_form(dialect) && index-- == count)
            return dialect + SICP_SIM_SECOND_FORM;
    }
    return index;
}

char *session_dialect_name(sicp_dialect dialect)
{
    return g_strconcat(sicp_sim_table(dialect)->name,
                       (unsigned)dialect >= SICP_SIM_SECOND_FORM ? "-groupless" : "", NULL);
}

int session_dialect_named(const char *name)
{
    for (unsigned i = 0; i < session_dialect_count(); i++) {
        g_autofree char *each = session_dialect_name(session_dialect_at(i));

        if (g_strcmp0(name, each) == 0)
            return (int)session_dialect_at(i);
    }
    return SESSION_MIXED;
}

sicp_options *session_options_new(sicp_dialect dialect)
{
    sicp_options *options = sicp_options_new();

    if (!sicp_sim_table(dialect)->is_candidate)
        sicp_options_add_dialect(options, sicp_sim_table(dialect)->name, NULL);
    return options;
}

/* A serial line has a chain of displays, except that Type B has no output to chain from. */
session_plan session_plan_for(uint64_t seed, bool is_serial, sicp_dialect dialect)
{
    bool is_chain = is_serial && dialect != SICP_DIALECT_PD_B;

    return (session_plan){seed, is_serial, (int)dialect, .displays = is_chain ? 1 + (unsigned)(seed % 3) : 1};
}

int session_link_type(const session_plan *plan)
{
    return plan->is_serial ? SICP_LINK_UPPER_PDU : SICP_LINK_ETHERNET;
}

static bool one_in(session *s, uint32_t count)
{
    return !sicp_sim_below(&s->random, count);
}

/* Whole microseconds, from `least` to `most` ms. */
static sicp_time some_time(session *s, uint32_t least, uint32_t most)
{
    return least * SICP_MILLISECOND + sicp_sim_below(&s->random, (most - least) * 1000 + 1) * INT64_C(1000);
}

static const sicp_framing *framing_of(const exchange *e)
{
    return sicp_sim_table(e->display->dialect)->framing;
}

/* For a reply, in ms. */
static uint32_t limit_of(const exchange *e)
{
    return (uint32_t)(framing_of(e)->reply_time / SICP_MILLISECOND);
}

static bool may_send_early(const exchange *e)
{
    return !framing_of(e)->wait_time && !framing_of(e)->least_interval;
}

static sicp_time duration(const session *s, size_t length)
{
    return s->plan->is_serial ? (sicp_time)length * BYTE_TIME : 0;
}

/* When the capture gets a byte that ends at `time`. */
static sicp_time capture_time(const exchange *e, sicp_wire wire, sicp_time time)
{
    if (!e->session->plan->is_serial)
        return time;
    return time + ADAPTER_PERIOD - 1 - (time + e->line->adapter_phase[wire]) % ADAPTER_PERIOD;
}

static void schedule_bytes(const exchange *e, const session_message *message)
{
    session *s = e->session;
    const sicp_sim_frame *frame = message->frame;
    size_t split_at = one_in(s, 50) ? sicp_sim_below(&s->random, (uint32_t)frame->length) : 0;
    agenda_item item = {
        .message = message->number,
        .line = (uint32_t)(e->line - s->lines),
        .type = message->fault == SESSION_UNCAPTURED ? AGENDA_UNCAPTURED_BYTES : AGENDA_BYTES,
        .wire = (uint8_t)message->wire,
    };

    for (size_t i = 0; i < frame->length; i++) {
        sicp_time time = capture_time(e, message->wire, message->time - duration(s, frame->length - 1 - i));

        if (item.length && (time != item.time || i == split_at || item.length == sizeof item.bytes)) {
            agenda_add(&s->agenda, item);
            item.length = 0;
        }
        item.time = time;
        item.bytes[item.length++] = frame->bytes[i];
    }
    agenda_add(&s->agenda, item);
}

/* Starts the frame at `start`, or when its wire is free, and damages it if `fault` says so. Returns its end.
 */
static sicp_time send(const exchange *e, sicp_wire wire, sicp_time start, sicp_sim_frame *frame,
                      session_effect fault)
{
    session *s = e->session;
    const sicp_sim_frame original = *frame;

    if (fault == SESSION_DAMAGE && !sicp_sim_can_spoil(frame->layout, e->fault.damage))
        fault = SESSION_NO_FAULT;
    if (fault == SESSION_DAMAGE)
        sicp_sim_spoil(&s->random, frame, e->fault.damage);

    sicp_time end = MAX(start, e->line->busy_until[wire]) + duration(s, frame->length);
    const session_message message = {s->message_count++, end,  wire, e->display->dialect, frame,
                                     &original,          fault};
    e->line->busy_until[wire] = end;
    if (s->handlers->message)
        s->handlers->message(&message, s->user);
    schedule_bytes(e, &message);
    return end;
}

static session_effect fault_on(const exchange *e, sicp_wire wire)
{
    return wire == e->faulty_wire ? e->fault.effect : SESSION_NO_FAULT;
}

static sicp_sim_frame choose_request(const exchange *e)
{
    sicp_sim_random *random = &e->session->random;
    const display *target = e->display;

    if (e->fault.effect == SESSION_BAD_VALUE)
        return sicp_sim_bad_value_request(random, target->dialect, target->id);
    if (e->fault.effect == SESSION_UNKNOWN_CODE)
        return sicp_sim_unknown_request(random, target->dialect, target->id);
    if (!e->fault.effect && framing_of(e)->broadcast_id != SICP_NO_BYTE && one_in(e->session, 100))
        return sicp_sim_request(random, target->dialect, (uint16_t)framing_of(e)->broadcast_id,
                                sicp_sim_command(target->dialect, "Volume"), SICP_KIND_SET);
    return sicp_sim_random_request(random, target->dialect, target->id);
}

/* Damage can send a request to another display on the line. */
static sicp_sim_frame answer(const exchange *e, const sicp_sim_frame *request)
{
    sicp_sim_frame reply = sicp_sim_display_answer(e->display->device, request);

    for (unsigned i = 0; !reply.length && e->fault.effect && i < e->line->display_count; i++)
        reply = sicp_sim_display_answer(e->line->displays[i].device, request);
    return reply;
}

/* Mostly prompt, and now and then as slow as is allowed. */
static sicp_time reply_start(const exchange *e, const sicp_sim_frame *reply)
{
    session *s = e->session;
    /* A reply that is spoiled must be in time too, and as hex text it is three times as long. */
    size_t longest = e->fault.effect ? 3 * reply->length + 2 : reply->length;
    sicp_time latest = MAX(framing_of(e)->reply_time - duration(s, longest), SICP_MILLISECOND);

    if (e->fault.effect == SESSION_LATE_REPLY)
        return e->asked_at + some_time(s, limit_of(e) + 40, limit_of(e) + 1000);

    sicp_time delay = some_time(s, 1, one_in(s, 10) ? limit_of(e) + 20 : 60);
    return e->asked_at + MIN(delay, latest);
}

/* A display that uses code 00 may acknowledge a Get before it reports. */
static void maybe_acknowledge(const exchange *e, const sicp_sim_frame *reply)
{
    const sicp_layout *layout = sicp_sim_layout(e->display->dialect, SICP_DIRECTION_REPLY);
    const sicp_framing *framing = layout->framing;

    if (framing->status_code == SICP_NO_BYTE || layout->is_weak ||
        sicp_sim_table(e->display->dialect)->ack != SICP_STATUS_WITH_ZERO || e->fault.effect ||
        reply->bytes[layout->code.at] == framing->status_code || !one_in(e->session, 50))
        return;

    sicp_sim_frame ack =
        sicp_sim_frame_build(layout,
                             (sicp_message){e->display->id, .kind = SICP_KIND_STATUS,
                                            .key = sicp_key_of_code((uint8_t)framing->status_code)},
                             &(sicp_sim_data){1, {(uint8_t)framing->statuses.accepted}});
    send(e, SICP_WIRE_DISPLAY, e->asked_at + SICP_MILLISECOND, &ack, SESSION_NO_FAULT);
}

/* A controller that cannot use what came back waits out the limit. After other damage, half of them do. */
static bool waits_out_limit(const exchange *e)
{
    return e->fault.effect == SESSION_LATE_REPLY ||
           (fault_on(e, SICP_WIRE_DISPLAY) == SESSION_DAMAGE &&
            (e->fault.damage == SICP_SIM_CUT || one_in(e->session, 2)));
}

/* Returns when the controller may send again. */
static sicp_time converse(exchange *e, sicp_time start)
{
    session *s = e->session;
    sicp_sim_frame request = choose_request(e);

    e->asked_at = send(e, SICP_WIRE_CONTROLLER, start, &request, fault_on(e, SICP_WIRE_CONTROLLER));

    sicp_sim_frame reply = answer(e, &request);
    if (!reply.length || e->fault.effect == SESSION_LOST_REPLY)
        return e->asked_at + (e->fault.effect ? framing_of(e)->reply_time : 0);
    maybe_acknowledge(e, &reply);

    sicp_time end =
        send(e, SICP_WIRE_DISPLAY, reply_start(e, &reply), &reply, fault_on(e, SICP_WIRE_DISPLAY));
    return waits_out_limit(e)
               ? e->asked_at + framing_of(e)->reply_time + (one_in(s, 2) ? some_time(s, 0, 1500) : 0)
               : end;
}

/* A second request goes out while the display is still busy with the first. */
static sicp_time converse_hastily(exchange *e, sicp_time start)
{
    session *s = e->session;
    sicp_sim_frame requests[] = {choose_request(e), choose_request(e)};
    sicp_time end = send(e, SICP_WIRE_CONTROLLER, start, &requests[0], SESSION_NO_FAULT);

    /* The same request again would be a retry, which has rules of its own. */
    while (may_send_early(e) && requests[0].length == requests[1].length &&
           memcmp(requests[0].bytes, requests[1].bytes, requests[0].length) == 0)
        requests[1] = choose_request(e);
    e->asked_at = send(e, SICP_WIRE_CONTROLLER, end + some_time(s, 0, 300), &requests[1], e->fault.effect);
    end = e->asked_at + some_time(s, 20, 60);
    for (size_t i = 0; i < G_N_ELEMENTS(requests); i++) {
        sicp_sim_frame reply = answer(e, &requests[i]);

        if (reply.length)
            end = send(e, SICP_WIRE_DISPLAY, end + SICP_MILLISECOND, &reply, SESSION_NO_FAULT);
    }
    return end;
}

static void choose_fault(exchange *e)
{
    session *s = e->session;
    unsigned kinds = 0;

    while (session_fault_at(kinds))
        kinds++;
    e->fault = *(s->plan->fault ? s->plan->fault : session_fault_at(sicp_sim_below(&s->random, kinds)));

    if (e->fault.effect == SESSION_EARLY_REQUEST && may_send_early(e))
        e->fault.effect = SESSION_NO_FAULT;

    bool is_either = e->fault.effect == SESSION_DAMAGE || e->fault.effect == SESSION_UNCAPTURED;
    if (e->fault.effect == SESSION_LATE_REPLY || (is_either && one_in(s, 2)))
        e->faulty_wire = SICP_WIRE_DISPLAY;
}

static void run_exchange(session *s, agenda_item item)
{
    line *on = &s->lines[item.line];
    exchange e = {s, on, &on->displays[sicp_sim_below(&s->random, on->display_count)]};

    if (s->exchange_count == s->plan->exchanges)
        return;
    s->exchange_count++;
    if (s->plan->fault_every && s->exchange_count % s->plan->fault_every == 0)
        choose_fault(&e);

    bool is_hasty =
        e.fault.effect ? e.fault.effect == SESSION_EARLY_REQUEST : may_send_early(&e) && one_in(s, 50);
    item.time = (is_hasty ? converse_hastily : converse)(&e, item.time);
    if (framing_of(&e)->least_interval)
        item.time = MAX(item.time, e.asked_at + framing_of(&e)->least_interval);
    item.time += some_time(s, 1, one_in(s, 2) ? 3 : 200);
    agenda_add(&s->agenda, item);
}

static void emit_segment(const session *s, sicp_time time, sicp_segment segment, int64_t message)
{
    uint8_t packet[TEST_PACKET_SIZE];

    s->handlers->packet(time, packet, test_packet_tcp(SICP_LINK_ETHERNET, &segment, packet), message,
                        s->user);
}

static void emit_record(const session *s, sicp_time time, sicp_serial_record record, int64_t message)
{
    uint8_t packet[TEST_PACKET_SIZE];

    s->handlers->packet(time, packet, test_packet_serial(&record, packet), message, s->user);
}

static void emit_event(const session *s, sicp_time time, sicp_wire wire, const char *text)
{
    emit_record(s, time, (sicp_serial_record){SICP_SERIAL_EVENT, wire, (const uint8_t *)text, strlen(text)},
                -1);
}

static void emit_bytes(const session *s, const agenda_item *item)
{
    if (!s->plan->is_serial) {
        sicp_segment segment =
            test_connection_send(&s->lines[item->line].connection, item->wire, 0, item->bytes, item->length);

        if (item->type == AGENDA_BYTES)
            emit_segment(s, item->time, segment, (int64_t)item->message);
    } else if (item->type == AGENDA_BYTES) {
        emit_record(s, item->time,
                    (sicp_serial_record){SICP_SERIAL_BYTES, item->wire, item->bytes, item->length},
                    (int64_t)item->message);
    } else {
        emit_event(s, item->time, item->wire, "event=dropped");
    }
}

static void open_line(session *s, uint32_t index, display *displays, unsigned count)
{
    line *opened = &s->lines[index];
    test_connection *connection = &opened->connection;

    *opened = (line){displays, count, test_connection_to(index, (uint16_t)(32768 + index % 28000))};
    connection->ports[SICP_WIRE_DISPLAY] = sicp_sim_table(displays->dialect)->framing->ports[0];
    for (sicp_wire wire = SICP_WIRE_CONTROLLER; wire <= SICP_WIRE_DISPLAY; wire++) {
        opened->adapter_phase[wire] = some_time(s, 0, 15);
        connection->next[wire] = sicp_sim_below(&s->random, UINT32_MAX);
        if (!s->plan->is_serial)
            emit_segment(s, START, test_connection_send(connection, wire, SICP_TCP_SYN, NULL, 0), -1);
    }
    if (s->plan->is_serial)
        emit_event(
            s, START, SICP_WIRE_BOTH,
            "event=start version=" G_STRINGIFY(SICP_SERIAL_FORMAT_VERSION) " wires=controller,display");
    else
        emit_segment(s, START, test_connection_send(connection, SICP_WIRE_CONTROLLER, 0, NULL, 0), -1);
    agenda_add(&s->agenda,
               (agenda_item){START + some_time(s, 1, 500), .line = index, .type = AGENDA_EXCHANGE});
}

/* Monitor IDs cover the whole range, since some of them are header bytes and delimiters. */
static display *make_displays(session *s)
{
    const session_plan *plan = s->plan;
    display *displays = g_new(display, plan->displays);
    unsigned id_count = sicp_sim_id_count(plan->dialect == SESSION_MIXED ? 0 : (sicp_dialect)plan->dialect);
    unsigned first_id = one_in(s, 2) ? 0 : sicp_sim_below(&s->random, id_count);

    for (unsigned i = 0; i < plan->displays; i++) {
        display *made = &displays[i];

        made->dialect = plan->dialect == SESSION_MIXED ? i % SICP_DIALECT_PD_B : (unsigned)plan->dialect;
        made->id = sicp_sim_id_at(made->dialect, first_id + i);
        made->device =
            sicp_sim_display_new_after(made->dialect, made->id, plan->seed + i, SESSION_PAST_REQUESTS);
    }
    return displays;
}

void session_run(const session_plan *plan, const session_handlers *handlers, void *user)
{
    unsigned line_count = plan->is_serial ? 1 : plan->displays;
    session s = {plan, handlers, user, {plan->seed}, .lines = g_new(line, line_count)};
    g_autofree display *displays = make_displays(&s);

    for (uint32_t i = 0; i < line_count; i++)
        open_line(&s, i, &displays[i], plan->displays / line_count);
    while (s.agenda.count) {
        agenda_item item = agenda_take(&s.agenda);

        if (item.type == AGENDA_EXCHANGE)
            run_exchange(&s, item);
        else
            emit_bytes(&s, &item);
    }
    for (unsigned i = 0; i < plan->displays; i++)
        sicp_sim_display_free(displays[i].device);
    g_free(s.agenda.items);
    g_free(s.lines);
}
