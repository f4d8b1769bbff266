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

/* A record is a packet's number and its turn at that number. Returns 0 for a packet that was dropped. */
static uint32_t number_of(sicp_session *session, uint64_t record)
{
    uint32_t number = (uint32_t)(record >> 32);

    return sicp_session_packet(session, number)->arrivals == (uint32_t)record ? number : 0;
}

/* Nothing may lead to a packet that the read filter dropped, since its number is now another's. */
static void forget_packet(sicp_session *session, uint32_t number)
{
    for (sicp_note *note = sicp_session_packet(session, number)->notes; note; note = note->next) {
        if (!note->has_frame)
            continue;
        for (uint64_t each = note->frame.first_record; each && each < number; each++) {
            sicp_packet_notes *earlier = sicp_session_packet(session, (uint32_t)each);

            if (earlier->continues_in == number)
                earlier->continues_in = 0;
        }
        if (note->is_first_reply)
            ((sicp_note *)session->frames->pdata[note->frame.request - 1])->response_in = 0;
        note->frame.record = 0;
    }

    sicp_packet_notes *packet = sicp_session_packet(session, number);
    *packet = (sicp_packet_notes){.arrivals = packet->arrivals};
}

static void add_note(sicp_session *session, sicp_note *note, uint64_t packet)
{
    sicp_note **end = &sicp_session_packet(session, (uint32_t)packet)->notes;

    while (*end)
        end = &(*end)->next;
    if (packet)
        *end = note;
}

static void link_fragments(sicp_session *session, const sicp_frame *frame)
{
    for (uint64_t number = frame->first_record; number && number < frame->record; number++) {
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
    sicp_note *note = sicp_arena_take(&session->frame_notes, sizeof *note + frame->length);

    *note = (sicp_note){.has_frame = true, .frame = *frame};
    note->frame.bytes = memcpy(note + 1, frame->bytes, frame->length);
    note->frame.link = NULL;
    note->frame.record = number_of(session, frame->record);
    note->frame.first_record = number_of(session, frame->first_record);
    frame = &note->frame;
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

static void add_finding(sicp_note *note, const sicp_finding *finding, uint32_t packet, const char *message)
{
    sicp_finding_note *added = wmem_alloc(wmem_file_scope(), sizeof *added + strlen(message) + 1);
    sicp_finding_note **end = &note->findings;

    *added = (sicp_finding_note){.display = finding->display,
                                 .packet = packet,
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
    uint32_t packet = number_of(session, finding->record);
    char message[SICP_TEXT_SIZE];

    sicp_finding_message(finding, message, sizeof message);
    if (owner)
        add_finding(owner, finding, packet, message);
    if (owner && is_yet_to_be_shown(session, owner))
        return;

    sicp_note *alone = wmem_new0(wmem_file_scope(), sicp_note);
    add_finding(alone, finding, packet, message);
    g_ptr_array_add(session->revealed, alone);
    if (!owner)
        add_note(session, alone, packet);
}

/* Whole seconds say nothing about a limit of 500 ms. */
static sicp_time time_of(const packet_info *pinfo)
{
    const sicp_time latest = SICP_TIME_MAX / SICP_SECOND;

    if (!(pinfo->presence_flags & PINFO_HAS_TS) || pinfo->rec->tsprec == WTAP_TSPREC_SEC)
        return SICP_NO_TIME;
    return CLAMP(pinfo->abs_ts.secs, -latest, latest) * SICP_SECOND + pinfo->abs_ts.nsecs;
}

sicp_stamp sicp_session_arrive(sicp_session *session, const packet_info *pinfo)
{
    sicp_time time = time_of(pinfo);

    if (!session->is_packet_fed && sicp_session_packet(session, pinfo->num)->arrivals++)
        forget_packet(session, pinfo->num);
    session->is_packet_fed = true;
    if (time != SICP_NO_TIME) {
        sicp_usb_advance(session->usb, time);
        sicp_net_advance(session->net, time);
    }
    return (sicp_stamp){time, (uint64_t)pinfo->num << 32 | sicp_session_packet(session, pinfo->num)->arrivals,
                        0};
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
    case WTAP_ENCAP_USB_LINUX:
        return SICP_LINK_USBMON;
    case WTAP_ENCAP_USB_LINUX_MMAPPED:
        return SICP_LINK_USBMON_MAPPED;
    case WTAP_ENCAP_USBPCAP:
        return SICP_LINK_USBPCAP;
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

static void on_usb_fate(sicp_usb_fate fate, uint64_t record, void *user)
{
    uint32_t number = number_of(user, record);

    if (fate == SICP_USB_USED && number)
        sicp_session_packet(user, number)->verdict = SICP_NET_OURS;
}

static void start_session(void)
{
    static const sicp_handlers handlers = {.frame = on_frame, .finding = on_finding};
    g_autoptr(sicp_options) options = sicp_preferences_options();
    sicp_analyzer *analyzer = sicp_analyzer_new(options, &handlers, &current);

    current = (sicp_session){
        .analyzer = analyzer,
        .net = sicp_net_new(analyzer),
        .usb = sicp_usb_new(analyzer, on_usb_fate, &current),
        .line = {analyzer, SICP_MEDIUM_SERIAL, .name = "serial"},
        .untimed_line = {analyzer, SICP_MEDIUM_UNTIMED, .name = "bytes"},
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
    sicp_usb_finish(current.usb);
    sicp_net_finish(current.net);
    sicp_net_advance(current.net, -SICP_TIME_MAX);
    g_ptr_array_set_size(current.revealed, 0);
}

static void end_session(void)
{
    if (!current.analyzer)
        return;
    sicp_net_free(current.net);
    sicp_usb_free(current.usb);
    sicp_analyzer_free(current.analyzer);
    g_array_unref(current.packets);
    g_ptr_array_unref(current.frames);
    g_ptr_array_unref(current.revealed);
    sicp_arena_clear(&current.frame_notes);
    current = (sicp_session){0};
}

void sicp_session_register(void)
{
    register_init_routine(start_session);
    register_postseq_cleanup_routine(end_first_pass);
    register_cleanup_routine(end_session);
}
