/* The table of findings, which feeds expert info, reports and the manual. The names are an interface. */
#include "common/judge/evidence.h"

#define FINDING(id, name, severity, title, rule) \
    [SICP_FINDING_##id] = {name, SICP_SEVERITY_##severity, title, rule}

/* clang-format off */
static const sicp_finding_info findings[] = {
    FINDING(BAD_CHECKSUM, "bad-checksum", ERROR, "Wrong checksum",
            "A frame's checksum agrees with the bytes that it covers."),
    FINDING(BAD_LENGTH, "bad-length", ERROR, "Wrong length byte",
            "The length byte agrees with the size of the frame."),
    FINDING(BAD_DELIMITER, "bad-delimiter", ERROR, "Wrong delimiter",
            "A frame ends in the closing byte that its protocol prescribes."),
    FINDING(TRUNCATED, "truncated", ERROR, "Frame stops short",
            "A frame is sent whole, with no long pause inside it."),
    FINDING(TEXT_NOT_BINARY, "text-not-binary", ERROR, "Frame sent as text",
            "A frame is sent as bytes, not as the characters that spell them."),
    FINDING(FOREIGN_PROTOCOL, "foreign-protocol", WARNING, "Wrong protocol for the display",
            "A request is in the protocol and format that the display speaks."),
    FINDING(STRAY_BYTES, "stray-bytes", WARNING, "Bytes in no frame",
            "Every byte on the link belongs to a frame."),
    FINDING(LINE_ERROR, "line-error", ERROR, "Serial line error",
            "The serial port receives without framing or parity errors, breaks or overruns."),
    FINDING(BAD_FIXED_FIELD, "bad-fixed-field", WARNING, "Wrong fixed byte",
            "The category, page, control and type bytes, and a request's reserved bytes, hold their set values."),
    FINDING(UNKNOWN_COMMAND, "unknown-command", WARNING, "Command not in the maker's list",
            "A request uses a command code that the display has."),
    FINDING(BAD_PAYLOAD_SIZE, "bad-payload-size", WARNING, "Too much or too little data",
            "A request carries as many data bytes as its command takes."),
    FINDING(BAD_VALUE, "bad-value", WARNING, "Value not allowed",
            "A request's values are in range, and agree with each other."),
    FINDING(UNDOCUMENTED_REPORT, "undocumented-report", NOTE, "Reply not in the maker's list",
            "A reply's code, size and values are as the vendor documents them."),
    FINDING(BROADCAST_GET, "broadcast-get", WARNING, "Get sent to every display",
            "A Get goes to one monitor ID, because a broadcast or a group need not be answered."),
    FINDING(REFUSED, "refused", WARNING, "Request refused",
            "The display accepts the request."),
    FINDING(ALERT, "alert", WARNING, "Alert from the display",
            "The display raises no alert, such as for a lost signal or for heat."),
    FINDING(NO_REPLY, "no-reply", ERROR, "No reply",
            "A display answers every request that is addressed to it."),
    FINDING(LATE_REPLY, "late-reply", WARNING, "Late reply",
            "A display answers within its protocol's time limit."),
    FINDING(UNEXPECTED_REPLY, "unexpected-reply", WARNING, "Reply to nothing",
            "A display speaks only to answer a request, apart from the alerts and notices that its maker documents."),
    FINDING(BROADCAST_REPLY, "broadcast-reply", WARNING, "Reply to a broadcast",
            "No display answers a broadcast, unless its maker says that it does."),
    FINDING(OVERLAP, "overlap", ERROR, "Command sent without waiting",
            "Where the protocol asks for it, the controller sends its next request only after the reply, or after a set wait."),
    FINDING(EARLY_RETRY, "early-retry", ERROR, "Command repeated too soon",
            "The controller repeats an unanswered request only after the wait that its protocol asks for."),
    FINDING(RETRY, "retry", NOTE, "Command repeated",
            "A request needs no repeating. Once the time for a reply is up, repeating it is allowed."),
    FINDING(SHORT_INTERVAL, "short-interval", ERROR, "Commands too close together",
            "Where the maker sets a least time between requests, they keep to it, answered or not."),
    FINDING(CLOSED_EARLY, "closed-early", WARNING, "Connection closed before the reply",
            "The controller keeps the connection open until the reply, or until the time for one is up."),
    FINDING(IDLE_DISCONNECT, "idle-disconnect", NOTE, "Idle connection closed",
            "Where the maker sets a limit on idle time, a connection is used within it, or the display closes it."),
    FINDING(CAPTURE_GAP, "capture-gap", NOTE, "Bytes missing from the capture",
            "The capture holds every byte that was sent."),
    FINDING(CONNECTION_REFUSED, "connection-refused", ERROR, "Connection refused",
            "The display accepts a connection on its control port."),
    FINDING(UNREACHABLE, "unreachable", ERROR, "Display cannot be reached",
            "The network delivers each request, and each attempt to connect."),
    FINDING(UNDOCUMENTED_COMMAND, "undocumented-command", NOTE, "Unlisted command accepted",
            "A request that the display accepts is no fault, even if the maker's list lacks it."),
    FINDING(STANDBY, "standby", NOTE, "No reply while switched off",
            "A display that is off need answer only the commands that its maker lists for standby."),
    FINDING(MANGLED_BYTES, "mangled-bytes", ERROR, "Frame changed on the way",
            "Ports, gateways and scripts pass every byte unchanged."),
    FINDING(ECHO, "echo", WARNING, "Frame echoed",
            "What is sent on one wire does not come back on the other."),
    FINDING(NOT_APPLIED, "not-applied", WARNING, "Acknowledged but not obeyed",
            "A display that acknowledges a Set of power, input, volume or mute reports the new value within 30 s."),
};
/* clang-format on */

const sicp_finding_info *sicp_finding_info_at(sicp_finding_kind kind)
{
    return kind < G_N_ELEMENTS(findings) ? &findings[kind] : NULL;
}

const char *sicp_severity_name(sicp_severity severity)
{
    static const char *const names[] = {
        [SICP_SEVERITY_NOTE] = "note", [SICP_SEVERITY_WARNING] = "warning", [SICP_SEVERITY_ERROR] = "error"};

    return severity < G_N_ELEMENTS(names) ? names[severity] : NULL;
}

const char *sicp_blame_name(sicp_blame blame)
{
    static const char *const names[] = {[SICP_BLAME_CONTROLLER] = "controller",
                                        [SICP_BLAME_DISPLAY] = "display",
                                        [SICP_BLAME_LINE] = "line",
                                        [SICP_BLAME_CAPTURE] = "capture"};

    return blame < G_N_ELEMENTS(names) ? names[blame] : NULL;
}
