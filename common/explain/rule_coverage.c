#include "common/explain/rule_coverage.h"

#include "common/framing/message.h"
#include "common/judge/display.h"

G_STATIC_ASSERT(SICP_MAX_LAYOUTS <= 32);

#define RULE(name) (UINT64_C(1) << SICP_FINDING_##name)

static sicp_finding_set rules_for_request(const sicp_frame *frame, const sicp_framing *framing)
{
    sicp_finding_set rules = RULE(TEXT_NOT_BINARY) | RULE(FOREIGN_PROTOCOL);

    if (frame->shape == SICP_SHAPE_GOOD) {
        rules |= RULE(UNKNOWN_COMMAND) | RULE(BAD_PAYLOAD_SIZE) | RULE(UNDOCUMENTED_COMMAND);
        rules |= sicp_frame_data_size(frame) ? RULE(BAD_VALUE) : 0;
        rules |= frame->kind == SICP_KIND_GET ? RULE(BROADCAST_GET) : 0;
    }
    if (frame->time != SICP_NO_TIME) {
        rules |= framing->least_interval ? RULE(SHORT_INTERVAL) : 0;
        rules |= frame->awaits_reply ? 0 : RULE(BROADCAST_REPLY);
    }
    return rules;
}

static bool has_form(const sicp_framing *framing, sicp_form_kind kind)
{
    const sicp_layout *layout = framing->layouts;

    while (layout->framing && layout->kind != kind)
        layout++;
    return layout->framing;
}

/* Those that its form gives it a chance to break. */
G_GNUC_NO_INLINE static sicp_finding_set rules_for_form(const sicp_layout *layout)
{
    sicp_finding_set rules = RULE(TRUNCATED) | RULE(STRAY_BYTES);

    if (layout->direction != SICP_DIRECTION_REQUEST && has_form(layout->framing, SICP_FORM_ALERT))
        rules |= RULE(ALERT);
    for (unsigned i = 0; i < layout->check_count && !layout->is_weak; i++)
        rules |= layout->checks[i].demand == SICP_DEMAND_FIXED ? RULE(BAD_FIXED_FIELD) : 0;
    rules |= layout->has_header || layout->algorithm ? RULE(MANGLED_BYTES) : 0;
    rules |= layout->length.size ? RULE(BAD_LENGTH) : 0;
    rules |= layout->algorithm ? RULE(BAD_CHECKSUM) : 0;
    return rules | (layout->has_delimiter ? RULE(BAD_DELIMITER) : 0);
}

static sicp_finding_set rules_for_reply(const sicp_frame *frame, const sicp_framing *framing, bool is_network)
{
    sicp_finding_set rules = frame->shape == SICP_SHAPE_GOOD ? RULE(UNDOCUMENTED_REPORT) | RULE(REFUSED) : 0;

    if (frame->latency == SICP_NO_TIME)
        return rules;
    rules |= RULE(NO_REPLY) | RULE(LATE_REPLY) | RULE(UNEXPECTED_REPLY) | RULE(RETRY);
    rules |= framing->wait_time ? RULE(OVERLAP) : 0;
    rules |= frame->wire == SICP_WIRE_BOTH ? 0 : RULE(ECHO);
    if (is_network)
        rules |= RULE(CONNECTION_REFUSED) | RULE(UNREACHABLE) | RULE(CLOSED_EARLY) |
                 (framing->idle_limit ? RULE(IDLE_DISCONNECT) : 0);
    return rules;
}

void sicp_rule_coverage_add_frame(sicp_rule_coverage *coverage, const sicp_frame *frame)
{
    if (sicp_frame_is_junk(frame))
        return;

    const sicp_framing *framing = sicp_frame_framing(frame);
    bool is_network = frame->display->endpoint->port;
    uint32_t layout_bit = UINT32_C(1) << frame->layout->index;
    sicp_finding_set rules = 0;

    if (!(coverage->layouts_seen[framing->index] & layout_bit)) {
        coverage->layouts_seen[framing->index] |= layout_bit;
        coverage->once |= rules_for_form(frame->layout);
    }
    if (frame->time != SICP_NO_TIME)
        rules |= RULE(CAPTURE_GAP) | (is_network ? 0 : RULE(LINE_ERROR));
    rules |= frame->direction == SICP_DIRECTION_REQUEST ? rules_for_request(frame, framing)
                                                        : rules_for_reply(frame, framing, is_network);
    if (rules & RULE(IDLE_DISCONNECT)) {
        if (!coverage->idle_limit)
            coverage->first_idle_test = frame->time;
        coverage->last_idle_test = frame->time;
        coverage->idle_limit = framing->idle_limit;
    }
    coverage->twice |= coverage->once & rules;
    coverage->once |= rules;
}

void sicp_rule_coverage_add_finding(sicp_rule_coverage *coverage, const sicp_finding *finding)
{
    /* Only a controller that repeats itself can show that it waits before doing so. */
    if (finding->kind == SICP_FINDING_RETRY && sicp_frame_framing(finding->frame)->wait_time)
        coverage->once |= RULE(EARLY_RETRY);
}

bool sicp_rule_coverage_has_tested(const sicp_rule_coverage *coverage, sicp_finding_kind kind)
{
    bool takes_two = kind == SICP_FINDING_OVERLAP || kind == SICP_FINDING_SHORT_INTERVAL;

    if (kind == SICP_FINDING_IDLE_DISCONNECT)
        return coverage->idle_limit &&
               coverage->last_idle_test - coverage->first_idle_test >= coverage->idle_limit;
    return (takes_two ? coverage->twice : coverage->once) & sicp_finding_bit(kind);
}
