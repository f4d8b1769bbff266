/* The messages for faults in the conversation: who answered, when, and what the capture missed. */
#include "common/explain/message.h"
#include "common/explain/summary.h"
#include "common/judge/display.h"

static void add_duration(sicp_text *text, sicp_time duration)
{
    sicp_text_add_number(text, (uint64_t)(MAX(duration, 0) + SICP_MILLISECOND / 2) / SICP_MILLISECOND);
    sicp_text_add(text, " ms");
}

static void add_display(sicp_text *text, const sicp_finding *finding)
{
    int id = finding->display->id;

    if (sicp_display_is_single(finding->display))
        sicp_text_add_format(text, "Display %d", id);
    else
        sicp_text_add(text, "The display");
}

static void add_answering_ids(sicp_text *text, const sicp_endpoint *endpoint)
{
    enum {
        MOST = 6
    };
    unsigned count = endpoint->answering_count;
    unsigned listed = 0;

    sicp_text_add(text, count == 1 ? " Display " : " Displays ");
    for (unsigned id = 0; id < 256 && listed < MOST; id++) {
        if (!sicp_byte_set_has(&endpoint->known.answering, id))
            continue;
        if (listed++)
            sicp_text_add(text, listed == count ? " and " : ", ");
        sicp_text_add_number(text, id);
    }
    if (count > MOST)
        sicp_text_add(text, " and others");
    sicp_text_add(text, count == 1 ? " answers" : " answer");
    sicp_text_add(text, " on this line: check its monitor ID.");
}

static const char telnet_advice[] =
    " One end of this connection speaks Telnet and the other does not, so a byte FF was changed on the way. "
    "Set the gateway and the controller both to raw TCP, or both to Telnet.";

static const char turned_away[] = " The request never reached it: the gateway turned this connection away, "
                                  "probably because another one has its serial port in use.";

static void explain_no_reply(sicp_text *text, const sicp_finding *finding)
{
    static const char *const causes[] = {
        [SICP_CAUSE_FAULTY_REQUEST] =
            " The request was faulty, and may have been ignored: correct that first.",
        [SICP_CAUSE_RETRANSMISSION] = " TCP was held up or had to send data again: check the network.",
        [SICP_CAUSE_TURNED_AWAY] = turned_away,
        [SICP_CAUSE_TELNET_IGNORED] = telnet_advice,
        [SICP_CAUSE_SYSTEM_DOWN] =
            " It was sent \"System down\" earlier, and stays silent until it is switched on.",
        [SICP_CAUSE_DISPLAY_CLOSED] = " It closed the connection instead.",
        [SICP_CAUSE_ALREADY_CLOSED] = " It had already closed the connection: the controller must reconnect.",
        [SICP_CAUSE_JUNK_CAME_BACK] = " Only stray bytes came back: check the baud rate and the cable.",
        [SICP_CAUSE_OTHER_FRAMING] =
            " It answers only commands in another format: check the controller's driver.",
        [SICP_CAUSE_OTHER_FORM] =
            " It replies in the other form, with or without a group byte, and ignores this one.",
        [SICP_CAUSE_SWITCHED_OFF] =
            " It had said that it was off, and may not answer in standby: check its power-saving mode.",
        [SICP_CAUSE_STANDBY] = " It is switched off, and need not answer this until it is on again.",
        [SICP_CAUSE_ID_IS_CODE] =
            " That monitor ID is a command code: the driver may have put it in the wrong place.",
    };
    const sicp_evidence *evidence = finding->evidence;

    add_display(text, finding);
    sicp_text_add(text, " did not answer ");
    sicp_summary_add(text, finding->frame);
    sicp_text_add_char(text, '.');
    if (evidence->cause == SICP_CAUSE_OTHERS_ANSWER)
        add_answering_ids(text, finding->display->endpoint);
    else if (evidence->cause == SICP_CAUSE_NOTHING_ANSWERS && evidence->is_serial)
        sicp_text_add(text,
                      " Nothing has answered on this line: check power, the cable (TX and RX crossed), the "
                      "baud rate and the monitor ID.");
    else if (evidence->cause == SICP_CAUSE_NOTHING_ANSWERS)
        sicp_text_add(text,
                      " Nothing has answered at this address: check the monitor ID, and that the display "
                      "is set to be controlled over the network.");
    else if (evidence->cause < G_N_ELEMENTS(causes) && causes[evidence->cause])
        sicp_text_add(text, causes[evidence->cause]);
    if (evidence->cause == SICP_CAUSE_NOTHING_ANSWERS && sicp_frame_framing(finding->frame)->advice.silence)
        sicp_text_add_format(text, " %s", sicp_frame_framing(finding->frame)->advice.silence);
}

static void add_address(sicp_text *text, const sicp_finding *finding)
{
    g_autofree char *name = sicp_endpoint_name(finding->display->endpoint);

    sicp_text_add(text, name);
}

/* The end that listens is the evidence's direction: the display, unless a gateway calls its controller. */
static void explain_connection_refused(sicp_text *text, const sicp_finding *finding)
{
    if (finding->evidence->direction == SICP_DIRECTION_REQUEST) {
        sicp_text_add_format(text,
                             "The controller refused a connection from the gateway at %s: check that its "
                             "program is running, and listens on port %u.",
                             finding->display->endpoint->host, finding->display->endpoint->port);
        return;
    }
    add_address(text, finding);
    sicp_text_add(text, " refused the connection. If that is the display, control over the LAN may be off, "
                        "or another controller may hold its one connection.");
}

static void explain_unreachable(sicp_text *text, const sicp_finding *finding)
{
    bool is_controller = !finding->frame && finding->evidence->direction == SICP_DIRECTION_REQUEST;

    if (finding->frame) {
        add_address(text, finding);
        sicp_text_add(text, " never acknowledged ");
        sicp_summary_add(text, finding->frame);
        sicp_text_add(text, ", though TCP kept trying.");
    } else {
        if (is_controller)
            sicp_text_add_format(text, "The controller of the gateway at %s",
                                 finding->display->endpoint->host);
        else
            add_address(text, finding);
        sicp_text_add(text, " did not answer an attempt to connect, sent ");
        sicp_text_add_count(text, finding->evidence->count, "time");
        sicp_text_add_char(text, '.');
    }
    sicp_text_add(text, is_controller ? " Check the cable, and the address that the gateway is set to call."
                                      : " Check the cable and the address, and that the display is not in a "
                                        "deep standby that turns its network port off.");
}

static void explain_refused(sicp_text *text, const sicp_finding *finding)
{
    const sicp_evidence *evidence = finding->evidence;
    const char *advice = sicp_frame_framing(finding->frame)->advice.refusal;
    char status[SICP_TEXT_SIZE];

    add_display(text, finding);
    sicp_text_add(text, " refused ");
    if (evidence->other)
        sicp_summary_add(text, evidence->other);
    else
        sicp_text_add(text, "a request");
    sicp_text_add_format(text, " with %s.", sicp_frame_value(finding->frame, status, sizeof status));
    if (evidence->cause == SICP_CAUSE_FAULTY_REQUEST)
        sicp_text_add(text, " It was right to: what it was sent was faulty.");
    else if (evidence->cause == SICP_CAUSE_TELNET_IGNORED)
        sicp_text_add(text, telnet_advice);
    else if (evidence->cause == SICP_CAUSE_SPOILED_ON_THE_WAY)
        sicp_text_add(text, " It received other bytes than were captured: check the line between the capture "
                            "point and the display, its baud rate, and any gateway.");
    else if (evidence->cause == SICP_CAUSE_STILL_BUSY)
        sicp_text_add(text,
                      " It was still busy with an earlier command, after which the controller must pause.");
    else if (evidence->other && sicp_frame_is_for_another(evidence->other, finding->frame))
        sicp_text_add_format(text, " The request was for monitor ID %d.", evidence->other->id);
    else if (evidence->other && advice)
        sicp_text_add_format(text, " The request looks valid. %s", advice);
    else if (evidence->other)
        sicp_text_add(text, " The request looks valid: this model, or its present state, may not allow it.");
}

static void explain_late(sicp_text *text, const sicp_finding *finding)
{
    add_display(text, finding);
    sicp_text_add(text, " took ");
    add_duration(text, finding->evidence->interval);
    sicp_text_add(text, " to answer ");
    sicp_summary_add(text, finding->evidence->other);
    sicp_text_add(text, "; the limit is ");
    add_duration(text, finding->evidence->limit);
    sicp_text_add_char(text, '.');
    if (finding->evidence->cause == SICP_CAUSE_RETRANSMISSION)
        sicp_text_add(text,
                      " TCP was held up or had to send data again, so the network is the likely cause.");
    else if (finding->evidence->cause == SICP_CAUSE_TELNET_IGNORED)
        sicp_text_add(text, telnet_advice);
}

static void explain_unexpected(sicp_text *text, const sicp_finding *finding)
{
    add_display(text, finding);
    sicp_text_add(text, " sent ");
    sicp_summary_add(text, finding->frame);
    sicp_text_add(text, ", which answers no open request.");
    if (finding->evidence->cause == SICP_CAUSE_NO_REQUEST_HEARD)
        sicp_text_add(text, " No request has been heard at all: the capture may lack the controller's side.");
    else if (finding->evidence->cause == SICP_CAUSE_TELNET_IGNORED)
        sicp_text_add(text, telnet_advice);
    else
        sicp_text_add(text, " Two displays may share this ID, or another controller may have asked.");
}

static void explain_pace(sicp_text *text, const sicp_finding *finding)
{
    const sicp_evidence *evidence = finding->evidence;
    bool repeats = finding->kind == SICP_FINDING_EARLY_RETRY || finding->kind == SICP_FINDING_RETRY;

    sicp_summary_add(text, finding->frame);
    sicp_text_add(text, repeats ? " was sent again after " : " came ");
    add_duration(text, evidence->interval);
    if (!repeats) {
        sicp_text_add(text, " after ");
        sicp_summary_add(text, evidence->other);
        if (evidence->other->id != finding->frame->id)
            sicp_text_add_format(text, " to display %d", evidence->other->id);
    }
    if (finding->kind == SICP_FINDING_RETRY) {
        sicp_text_add(text, " without a reply, as is allowed.");
        return;
    }
    if (finding->kind == SICP_FINDING_OVERLAP)
        sicp_text_add(text, ", which was still unanswered");
    sicp_text_add(text, finding->kind == SICP_FINDING_SHORT_INTERVAL
                            ? ". Even after a reply, commands to this display must be spaced by "
                            : ". The controller must wait for the reply, or for ");
    add_duration(text, evidence->limit);
    sicp_text_add_char(text, '.');
}

static const char *side(const sicp_evidence *evidence)
{
    static const char *const sides[] = {[SICP_DIRECTION_REQUEST] = " from the controller",
                                        [SICP_DIRECTION_REPLY] = " from the display",
                                        [SICP_DIRECTION_UNKNOWN] = ""};

    return sides[evidence->direction];
}

static void explain_drop(sicp_text *text, const sicp_evidence *evidence)
{
    sicp_text_add(text, "The recorder dropped ");
    sicp_text_add_count(text, evidence->count, "packet");
    if (evidence->interval) {
        sicp_text_add(text, " in the ");
        sicp_text_add_count(text, (uint64_t)((evidence->interval - 1) / SICP_SECOND + 1), "second");
    }
    sicp_text_add(text,
                  " before this point, so a command or reply that is missing there may be the capture's "
                  "doing. Capture again with a larger buffer or a filter.");
}

static void explain_stall(sicp_text *text, const sicp_evidence *evidence)
{
    if (evidence->detail == SICP_GAP_NOT_RUNNING)
        sicp_text_add(text, "The recorder was stopped, or starved of processor time");
    else
        sicp_text_add_format(text, "Too many bytes%s came at once: the adapter or the recorder had stalled",
                             side(evidence));
    if (evidence->interval) {
        sicp_text_add(text, ", for up to ");
        add_duration(text, evidence->interval);
    }
    sicp_text_add(text, ". Timing is not judged for that time, and neither device is at fault.");
}

static void explain_gap(sicp_text *text, const sicp_evidence *evidence)
{
    static const char *const reasons[] = {
        [SICP_GAP_TCP_HOLE] = "a TCP segment was not captured",
        [SICP_GAP_SNAP_LENGTH] = "the snap length cut the packet short",
        [SICP_GAP_UNPLUGGED] = "the adapter was unplugged",
        [SICP_GAP_DROPPED] = "the recorder could not keep up",
        [SICP_GAP_ASLEEP] = "the recording computer went to sleep",
        [SICP_GAP_UNREADABLE] = "part of the log could not be read",
        [SICP_GAP_MISSING_FILE] = "a file of the rotated set was not given",
    };

    if (evidence->detail == SICP_GAP_NOT_RUNNING || evidence->detail == SICP_GAP_STALLED_PORT) {
        explain_stall(text, evidence);
        return;
    }
    sicp_text_add(text, evidence->count ? "The capture lacks " : "The capture may lack bytes");
    if (evidence->count)
        sicp_text_add_count(text, evidence->count, "byte");
    sicp_text_add_format(text, "%s: %s. Neither device is at fault.", side(evidence),
                         reasons[evidence->detail]);
}

static void explain_line_error(sicp_text *text, const sicp_evidence *evidence)
{
    static const struct {
        const char *name;
        const char *advice;
    } errors[] = {
        [SICP_LINE_FRAMING] = {"framing or parity error",
                               "Check the baud rate (9600 8N1) and the ground wire."},
        [SICP_LINE_BREAK] = {"break", "A device was switched or unplugged, or its baud rate is far too low."},
        [SICP_LINE_OVERRUN] = {"overrun", "The listening port lost bytes because it was not read in time."},
    };

    sicp_text_add(text, "The port reported ");
    sicp_text_add_count(text, MAX(evidence->count, 1), errors[evidence->detail].name);
    sicp_text_add_format(text, " in the bytes%s. %s", side(evidence), errors[evidence->detail].advice);
}

static void suggest_answering_dialect(sicp_text *text, const sicp_frame *reply)
{
    const sicp_catalog *catalog = reply->catalog;
    sicp_dialect_set answering =
        catalog->answering_any_id & catalog->of_framing[sicp_frame_framing(reply)->index];

    if (answering) {
        sicp_text_add(text, " Some models are meant to: for ");
        sicp_catalog_add_products(text, catalog, answering, " or ");
        sicp_text_add(text, ", use --dialect ");
        sicp_catalog_add_names(text, catalog, answering, " or ");
        sicp_text_add_char(text, '.');
    }
}

void sicp_explain_exchange(sicp_text *text, const sicp_finding *finding)
{
    const sicp_evidence *evidence = finding->evidence;
    char value[SICP_TEXT_SIZE];

    switch (finding->kind) {
    case SICP_FINDING_NO_REPLY:
    case SICP_FINDING_STANDBY:
        explain_no_reply(text, finding);
        break;
    case SICP_FINDING_CONNECTION_REFUSED:
        explain_connection_refused(text, finding);
        break;
    case SICP_FINDING_UNREACHABLE:
        explain_unreachable(text, finding);
        break;
    case SICP_FINDING_REFUSED:
        explain_refused(text, finding);
        break;
    case SICP_FINDING_LATE_REPLY:
        explain_late(text, finding);
        break;
    case SICP_FINDING_UNEXPECTED_REPLY:
        explain_unexpected(text, finding);
        break;
    case SICP_FINDING_CAPTURE_GAP:
        if (evidence->detail == SICP_GAP_PACKETS)
            explain_drop(text, evidence);
        else
            explain_gap(text, evidence);
        break;
    case SICP_FINDING_LINE_ERROR:
        explain_line_error(text, evidence);
        break;
    case SICP_FINDING_OVERLAP:
    case SICP_FINDING_EARLY_RETRY:
    case SICP_FINDING_RETRY:
    case SICP_FINDING_SHORT_INTERVAL:
        explain_pace(text, finding);
        break;
    case SICP_FINDING_ALERT:
        add_display(text, finding);
        sicp_text_add_format(text, " raised an alert: %s.",
                             sicp_frame_value(finding->frame, value, sizeof value));
        break;
    case SICP_FINDING_BROADCAST_REPLY:
        add_display(text, finding);
        sicp_text_add(text, " answered the broadcast ");
        sicp_summary_add(text, evidence->other);
        sicp_text_add(text, evidence->other->id
                                ? ". Replies to a group can collide, so none is allowed."
                                : ". Replies to monitor ID 0 can collide, so none is allowed.");
        suggest_answering_dialect(text, finding->frame);
        break;
    case SICP_FINDING_CLOSED_EARLY:
        sicp_text_add(text, "The controller closed the connection ");
        add_duration(text, evidence->interval);
        sicp_text_add(text, " after ");
        sicp_summary_add(text, finding->frame);
        sicp_text_add(text, ", and no reply came. It must wait for the reply, or for ");
        add_duration(text, evidence->limit);
        sicp_text_add_char(text, '.');
        break;
    case SICP_FINDING_IDLE_DISCONNECT:
        add_display(text, finding);
        sicp_text_add(text, " closed the connection after ");
        sicp_text_add_count(text, (uint64_t)(evidence->interval / SICP_SECOND + 30) / 60, "idle minute");
        sicp_text_add(
            text, ", as its manual says it will. Poll it more often, or reconnect before the next command.");
        break;
    default:
        break;
    }
}
