#include "dissector/session.h"

#include "dissector/preferences.h"

#include <string.h>

/* Wireshark dissects one file at a time, and gives its init and clean-up routines no argument. */
static sicp_session current;

sicp_session *sicp_session_current(void)
{
    return &current;
}

sicp_packet_notes *sicp_session_packet(sicp_session *session, uint32_t number)
{
    if (number >= session->packets->len)
        g_array_set_size(session->packets, number + 1);
    return &g_array_index(session->packets, sicp_packet_notes, number);
}

static void add_note(sicp_session *session, sicp_note *note, uint64_t packet)
{
    sicp_note **end = &sicp_session_packet(session, (uint32_t)packet)->notes;

    while (*end)
        end = &(*end)->next;
    *end = note;
}

static void link_fragments(sicp_session *session, const sicp_frame *frame)
{
    for (uint64_t number = frame->first_record; number < frame->record; number++) {
        sicp_packet_notes *packet = sicp_session_packet(session, (uint32_t)number);

        if (number == frame->first_record || (packet->is_serial && packet->wire == frame->wire))
            packet->continues_in = (uint32_t)frame->record;
        /* The packets in between may belong to other connections. */
        if (sicp_display_port(frame->display))
            return;
    }
}

static void on_frame(const sicp_frame *frame, void *user)
{
    sicp_session *session = user;
    sicp_note *note = wmem_alloc0(wmem_file_scope(), sizeof *note + frame->length);

    note->has_frame = true;
    note->frame = *frame;
    note->frame.bytes = memcpy(note + 1, frame->bytes, frame->length);
    note->frame.link = NULL;
    if (frame->request) {
        sicp_note *request = session->frames->pdata[frame->request - 1];

        note->request_in = (uint32_t)request->frame.record;
        note->is_first_reply = !request->response_in;
        if (note->is_first_reply)
            request->response_in = (uint32_t)frame->record;
    }
    link_fragments(session, frame);
    add_note(session, note, frame->record);
    g_ptr_array_add(session->frames, note);
    g_ptr_array_add(session->revealed, note);
}

static void add_finding(sicp_note *note, const sicp_finding *finding, const char *message)
{
    sicp_finding_note *added = wmem_alloc(wmem_file_scope(), sizeof *added + strlen(message) + 1);
    sicp_finding_note **end = &note->findings;

    *added = (sicp_finding_note){.display = finding->display,
                                 .packet = (uint32_t)finding->record,
                                 .wrong_offset = finding->wrong_offset,
                                 .wrong_length = finding->wrong_length,
                                 .kind = (uint8_t)finding->kind,
                                 .blame = (uint8_t)finding->blame};
    memcpy(added->message, message, strlen(message) + 1);
    while (*end)
        end = &(*end)->next;
    *end = added;
}

static bool is_yet_to_be_shown(const sicp_session *session, const sicp_note *note)
{
    /* Frames are revealed in the order of their numbers. */
    for (unsigned i = 0; i < session->revealed->len; i++) {
        const sicp_note *revealed = session->revealed->pdata[i];

        if (revealed->has_frame)
            return revealed->frame.number <= note->frame.number;
    }
    return false;
}

static void on_finding(const sicp_finding *finding, void *user)
{
    sicp_session *session = user;
    sicp_note *owner = finding->frame ? session->frames->pdata[finding->frame->number - 1] : NULL;
    char message[SICP_TEXT_SIZE];

    sicp_finding_message(finding, message, sizeof message);
    if (owner)
        add_finding(owner, finding, message);
    if (owner && is_yet_to_be_shown(session, owner))
        return;

    sicp_note *alone = wmem_new0(wmem_file_scope(), sicp_note);
    add_finding(alone, finding, message);
    g_ptr_array_add(session->revealed, alone);
    if (!owner)
        add_note(session, alone, finding->record);
}

sicp_stamp sicp_session_arrive(sicp_session *session, const packet_info *pinfo)
{
    const sicp_time latest = SICP_TIME_MAX / SICP_SECOND;
    sicp_time time = CLAMP(pinfo->abs_ts.secs, -latest, latest) * SICP_SECOND + pinfo->abs_ts.nsecs;

    session->is_packet_fed = true;
    sicp_tcp_advance(session->tcp, time);
    return (sicp_stamp){time, pinfo->num, 0};
}

static int link_type_of(int encapsulation)
{
    switch (encapsulation) {
    case WTAP_ENCAP_ETHERNET:
        return SICP_LINK_ETHERNET;
    case WTAP_ENCAP_SLL:
        return SICP_LINK_SLL;
    case WTAP_ENCAP_SLL2:
        return SICP_LINK_SLL2;
    case WTAP_ENCAP_NULL:
    case WTAP_ENCAP_LOOP:
        return SICP_LINK_NULL;
    case WTAP_ENCAP_RAW_IP:
    case WTAP_ENCAP_RAW_IP4:
    case WTAP_ENCAP_RAW_IP6:
        return SICP_LINK_RAW;
    case WTAP_ENCAP_RTAC_SERIAL:
        return SICP_LINK_RTAC_SERIAL;
    default:
        return -1;
    }
}

tvbuff_t *sicp_session_raw_packet(const packet_info *pinfo, int *link_type)
{
    bool is_packet = pinfo->rec->rec_type == REC_TYPE_PACKET;

    *link_type = is_packet ? link_type_of(pinfo->rec->rec_header.packet_header.pkt_encap) : -1;
    return get_data_source_tvb(pinfo->data_src->data);
}

static void start_session(void)
{
    static const sicp_handlers handlers = {.frame = on_frame, .finding = on_finding};
    g_autoptr(sicp_options) options = sicp_preferences_options();
    sicp_analyzer *analyzer = sicp_analyzer_new(options, &handlers, &current);

    current = (sicp_session){
        .analyzer = analyzer,
        .tcp = sicp_tcp_new(analyzer),
        .line = {analyzer, SICP_MEDIUM_SERIAL, .name = "serial"},
        .packets = g_array_new(FALSE, TRUE, sizeof(sicp_packet_notes)),
        .frames = g_ptr_array_new(),
        .revealed = g_ptr_array_new(),
    };
}

/* Wireshark also calls this when a filter is applied during a live capture. Setting the clock back makes what
 * comes afterwards a new capture, whose first replies need no request. */
static void end_first_pass(void)
{
    if (!current.analyzer)
        return;
    sicp_tcp_finish(current.tcp);
    sicp_tcp_advance(current.tcp, -SICP_TIME_MAX);
    g_ptr_array_set_size(current.revealed, 0);
}

static void end_session(void)
{
    if (!current.analyzer)
        return;
    sicp_tcp_free(current.tcp);
    sicp_analyzer_free(current.analyzer);
    g_array_unref(current.packets);
    g_ptr_array_unref(current.frames);
    g_ptr_array_unref(current.revealed);
    current = (sicp_session){0};
}

void sicp_session_register(void)
{
    register_init_routine(start_session);
    register_postseq_cleanup_routine(end_first_pass);
    register_cleanup_routine(end_session);
}
