/* Shows the notes of a packet: its tree, its columns and its expert info. */
#include "dissector/packet-sicp.h"

#include "common/explain/summary.h"
#include "dissector/column.h"
#include "dissector/fields.h"

static void add_generated_string(proto_tree *tree, int field, tvbuff_t *tvb, const char *text)
{
    proto_item_set_generated(proto_tree_add_string(tree, field, tvb, 0, 0, text));
}

static void add_generated_number(proto_tree *tree, int field, tvbuff_t *tvb, uint32_t number)
{
    if (number)
        proto_item_set_generated(proto_tree_add_uint(tree, field, tvb, 0, 0, number));
}

typedef struct {
    proto_tree *tree;
    tvbuff_t *tvb;
} field_target;

/* Its text is a byte in hex, perhaps with a remark; or several bytes; or the characters on the wire. */
static proto_item *add_code(const field_target *to, const sicp_field *field)
{
    int hf = (field->value > UINT8_MAX ? hf_sicp.wide_codes : hf_sicp.fields)[field->index];
    bool is_hex = field->length == 1 && g_ascii_isxdigit(field->text[0]) && g_ascii_isxdigit(field->text[1]);

    if (is_hex && !field->text[2])
        return proto_tree_add_uint(to->tree, hf, to->tvb, field->offset, field->length, field->value);
    return proto_tree_add_uint_format_value(to->tree, hf, to->tvb, field->offset, field->length, field->value,
                                            "%s%s", is_hex ? "0x" : "", field->text);
}

/* From its text, since the frame may spell the address in hex digits. */
static proto_item *add_address(const field_target *to, const sicp_field *field)
{
    bool is_mac = field->info->type == SICP_TYPE_MAC;
    int hf = hf_sicp.fields[field->index];
    const char *next = field->text;
    uint8_t bytes[FT_ETHER_LEN] = {0};
    uint32_t ipv4;

    for (unsigned i = 0; i < (is_mac ? sizeof bytes : sizeof ipv4) && *next; i++) {
        char *end;

        bytes[i] = (uint8_t)g_ascii_strtoull(next, &end, is_mac ? 16 : 10);
        next = *end ? end + 1 : end;
    }
    memcpy(&ipv4, bytes, sizeof ipv4);
    return is_mac ? proto_tree_add_ether(to->tree, hf, to->tvb, field->offset, field->length, bytes)
                  : proto_tree_add_ipv4(to->tree, hf, to->tvb, field->offset, field->length, ipv4);
}

static proto_item *add_number(const field_target *to, const sicp_field *field)
{
    int hf = hf_sicp.fields[field->index];

    if (field->info->type == SICP_TYPE_NUMBER)
        return proto_tree_add_int_format_value(to->tree, hf, to->tvb, field->offset, field->length,
                                               (int32_t)field->value, "%s", field->text);
    if (field->info->type == SICP_TYPE_CODE)
        return add_code(to, field);
    proto_item_set_hidden(proto_tree_add_string(to->tree, hf_sicp.field_names[field->index], to->tvb,
                                                field->offset, field->length, field->text));
    return proto_tree_add_uint_format_value(to->tree, hf, to->tvb, field->offset, field->length, field->value,
                                            "%s (0x%02x)", field->text, field->value);
}

static void add_field(const sicp_field *field, void *user)
{
    const field_target *to = user;
    int hf = hf_sicp.fields[field->index];
    sicp_type type = field->info->type;
    proto_item *item;

    if (type == SICP_TYPE_TEXT)
        item = proto_tree_add_string(to->tree, hf, to->tvb, field->offset, field->length, field->text);
    else if (type == SICP_TYPE_IPV4 || type == SICP_TYPE_MAC)
        item = add_address(to, field);
    else if (type == SICP_TYPE_BYTES)
        item = proto_tree_add_item(to->tree, hf, to->tvb, field->offset, field->length, ENC_NA);
    else
        item = add_number(to, field);
    if (!field->length)
        proto_item_set_generated(item);
    if (field->index == SICP_FIELD_CHECKSUM)
        proto_item_set_generated(
            proto_tree_add_uint(to->tree, hf_sicp.checksum_status, to->tvb, field->offset, field->length,
                                field->is_wrong ? PROTO_CHECKSUM_E_BAD : PROTO_CHECKSUM_E_GOOD));
}

static void add_dialect(proto_tree *tree, tvbuff_t *tvb, const sicp_dialect_table *dialect)
{
    proto_item *item = proto_tree_add_string(tree, hf_sicp.dialect, tvb, 0, 0, dialect->name);

    proto_item_set_generated(item);
    if (dialect->file)
        proto_item_append_text(item, " (from %s)", dialect->file);
}

static void add_context(proto_tree *tree, tvbuff_t *tvb, const sicp_note *note)
{
    const sicp_frame *frame = &note->frame;
    char text[SICP_TEXT_SIZE];

    add_generated_string(tree, hf_sicp.display, tvb, sicp_display_name(frame->display, text, sizeof text));
    add_generated_string(tree, hf_sicp.kind, tvb, sicp_kind_name(frame->kind));
    add_generated_string(tree, hf_sicp.command, tvb, sicp_frame_command(frame, text, sizeof text));
    if (*sicp_frame_value(frame, text, sizeof text))
        add_generated_string(tree, hf_sicp.value, tvb, text);
    for (sicp_dialect_set rest = frame->candidates; rest;)
        add_dialect(tree, tvb, frame->catalog->dialects[sicp_dialects_take(&rest)]);
    add_generated_number(tree, hf_sicp.response_in, tvb, note->response_in);
    add_generated_number(tree, hf_sicp.request_in, tvb, note->request_in);
    if (frame->latency != SICP_NO_TIME) {
        nstime_t latency = sicp_nstime(frame->latency);

        proto_item_set_generated(proto_tree_add_time(tree, hf_sicp.time, tvb, 0, 0, &latency));
    }
}

static void show_findings(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, const sicp_note *note)
{
    for (const sicp_finding_note *finding = note->findings; finding; finding = finding->next) {
        const sicp_finding_info *info = sicp_finding_info_at(finding->kind);
        bool is_elsewhere = !note->has_frame && finding->packet != pinfo->num;
        proto_item *item =
            proto_tree_add_string(tree, hf_sicp.finding, tvb, note->has_frame ? finding->wrong_offset : 0,
                                  note->has_frame ? finding->wrong_length : 0, info->name);
        proto_tree *details = proto_item_add_subtree(item, ett_sicp_finding);

        proto_item_set_generated(item);
        expert_add_info_format(pinfo, item, &ei_sicp[finding->kind], "%s", finding->message);
        proto_item_set_hidden(
            proto_tree_add_string(details, hf_sicp.severity, tvb, 0, 0, sicp_severity_name(info->severity)));
        add_generated_string(details, hf_sicp.blame, tvb, sicp_blame_name(finding->blame));
        if (is_elsewhere) {
            add_generated_number(details, hf_sicp.about, tvb, finding->packet);
            col_append_fstr(pinfo->cinfo, COL_INFO, " [%s in packet %u]", info->name, finding->packet);
        } else {
            col_append_fstr(pinfo->cinfo, COL_INFO, " [%s]", info->name);
        }
    }
}

/* The frame's bytes: in place if this packet has them all, and otherwise in a tab of their own. */
static tvbuff_t *bytes_of(tvbuff_t *payload, packet_info *pinfo, const sicp_frame *frame)
{
    int start = (int)frame->end_offset - frame->length;

    if (frame->first_record == pinfo->num && frame->record == pinfo->num && start >= 0 &&
        tvb_memeql(payload, start, frame->bytes, frame->length) == 0)
        return tvb_new_subset_length(payload, start, frame->length);

    tvbuff_t *tvb = tvb_new_child_real_data(payload, frame->bytes, frame->length, frame->length);
    add_new_data_source(pinfo, tvb, "Reassembled SICP");
    return tvb;
}

static void show_frame(tvbuff_t *payload, packet_info *pinfo, proto_tree *tree, const sicp_note *note)
{
    const sicp_frame *frame = &note->frame;
    /* Making a subset for every frame would cost more than decoding it. */
    tvbuff_t *tvb = tree ? bytes_of(payload, pinfo, frame) : payload;
    bool wants_fields = proto_field_is_referenced(tree, proto_sicp);
    proto_item *item = proto_tree_add_item(tree, proto_sicp, tvb, 0, -1, ENC_NA);
    field_target target = {proto_item_add_subtree(item, ett_sicp), tvb};
    char summary[SICP_TEXT_SIZE];

    if (pinfo->cinfo || wants_fields) {
        sicp_frame_summary(frame, summary, sizeof summary);
        col_append_sep_str(pinfo->cinfo, COL_INFO, " | ", summary);
    }
    if (wants_fields) {
        proto_item_append_text(item, ", %s", summary);
        sicp_frame_foreach_field(frame, add_field, &target);
    }
    show_findings(tvb, pinfo, target.tree, note);
    if (wants_fields) {
        add_generated_string(target.tree, hf_sicp.summary, tvb, summary);
        add_context(target.tree, tvb, note);
        if (frame->record != pinfo->num)
            add_generated_number(target.tree, hf_sicp.about, tvb, (uint32_t)frame->record);
    }
}

static proto_tree *add_protocol(tvbuff_t *tvb, proto_tree *tree, int length)
{
    return proto_item_add_subtree(proto_tree_add_item(tree, proto_sicp, tvb, 0, length, ENC_NA), ett_sicp);
}

/* The notes to show on this packet, ending with NULL. The array lasts as long as the packet. */
static sicp_note **take_notes(packet_info *pinfo)
{
    sicp_session *session = sicp_session_current();
    bool is_visited = PINFO_FD_VISITED(pinfo);
    sicp_note *own = is_visited ? sicp_session_packet(session, pinfo->num)->notes : NULL;
    unsigned count = is_visited ? 0 : session->revealed->len;

    for (const sicp_note *note = own; note; note = note->next)
        count++;

    sicp_note **notes = wmem_alloc_array(pinfo->pool, sicp_note *, count + 1);
    for (unsigned i = 0; i < count; i++) {
        notes[i] = own ? own : session->revealed->pdata[i];
        own = own ? own->next : NULL;
    }
    notes[count] = NULL;
    if (!is_visited)
        g_ptr_array_set_size(session->revealed, 0);
    session->is_packet_shown = true;
    return notes;
}

/* Returns the first frame, or NULL. */
static const sicp_frame *show_frames(tvbuff_t *payload, packet_info *pinfo, proto_tree *tree,
                                     sicp_note **notes)
{
    const sicp_frame *first = NULL;

    for (; *notes; notes++) {
        const sicp_note *note = *notes;

        if (note->has_frame)
            show_frame(payload, pinfo, tree, note);
        if (note->has_frame && (!first || first->record != pinfo->num))
            first = &note->frame;
        tap_queue_packet(sicp_tap, pinfo, note);
    }
    return first;
}

static void show_lone_findings(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, sicp_note **notes)
{
    for (; *notes; notes++) {
        if (!(*notes)->has_frame)
            show_findings(tvb, pinfo, add_protocol(tvb, tree, 0), *notes);
    }
}

static void show_fragment(tvbuff_t *payload, packet_info *pinfo, proto_tree *tree)
{
    uint32_t continues_in = sicp_session_packet(sicp_session_current(), pinfo->num)->continues_in;
    proto_tree *subtree = add_protocol(payload, tree, -1);
    unsigned length = tvb_captured_length(payload);
    char guess[SICP_TEXT_SIZE];
    sicp_text text = sicp_text_start(guess, sizeof guess);

    proto_tree_add_item(subtree, hf_sicp.fragment, payload, 0, -1, ENC_NA);
    add_generated_number(subtree, hf_sicp.reassembled_in, payload, continues_in);
    if (!PINFO_FD_VISITED(pinfo) &&
        sicp_summary_add_guess(&text, sicp_plugin_catalog, tvb_get_ptr(payload, 0, (int)length), length))
        col_append_sep_fstr(pinfo->cinfo, COL_INFO, " | ", "%s? Judged in another packet", guess);
    else if (continues_in)
        col_append_sep_fstr(pinfo->cinfo, COL_INFO, " | ", "Part of the frame in packet %u", continues_in);
    else
        col_append_sep_str(pinfo->cinfo, COL_INFO, " | ", "Bytes decoded in another packet");
}

static const sicp_framing *framing_among(const sicp_note *note)
{
    while (note && !(note->has_frame && note->frame.layout))
        note = note->next;
    return note ? sicp_frame_framing(&note->frame) : NULL;
}

/* That of the packet's frames, or of the frame that its bytes go on to be part of, or of its port. */
static const char *protocol_of(const packet_info *pinfo)
{
    sicp_session *session = sicp_session_current();
    const sicp_packet_notes packet = *sicp_session_packet(session, pinfo->num);
    const sicp_framing *framing = framing_among(packet.notes);

    if (!framing)
        framing = framing_among(sicp_session_packet(session, packet.continues_in)->notes);
    if (!framing && pinfo->ptype != PT_NONE) {
        const sicp_catalog *catalog = sicp_plugin_catalog;
        sicp_framings of_port = sicp_catalog_framings_on(catalog, (uint16_t)pinfo->srcport) |
                                sicp_catalog_framings_on(catalog, (uint16_t)pinfo->destport);

        framing = of_port ? sicp_framings_take_likeliest(catalog, &of_port, 0) : NULL;
    }
    return framing ? sicp_column_protocol(framing) : "SICP";
}

static void take_columns(packet_info *pinfo)
{
    if (pinfo->cinfo)
        col_set_str(pinfo->cinfo, COL_PROTOCOL, protocol_of(pinfo));
    col_clear(pinfo->cinfo, COL_INFO);
}

const sicp_frame *sicp_show_packet(tvbuff_t *payload, packet_info *pinfo, proto_tree *tree)
{
    sicp_note **notes = take_notes(pinfo);
    bool has_bytes = tvb_captured_length(payload) > 0;

    if (has_bytes)
        take_columns(pinfo);

    const sicp_frame *first = show_frames(payload, pinfo, tree, notes);
    if (has_bytes && (!first || first->record != pinfo->num))
        show_fragment(payload, pinfo, tree);
    show_lone_findings(payload, pinfo, tree, notes);
    return first;
}

void sicp_show_event(tvbuff_t *tvb, const sicp_serial_record *event, packet_info *pinfo, proto_tree *tree)
{
    sicp_note **notes = take_notes(pinfo);
    char buffer[SICP_TEXT_SIZE];
    sicp_text text = sicp_text_start(buffer, sizeof buffer);
    size_t length = event->length;

    while (length && g_ascii_isspace(event->data[length - 1]))
        length--;
    sicp_text_add_escaped(&text, event->data, length);
    take_columns(pinfo);
    col_add_str(pinfo->cinfo, COL_INFO, buffer);
    proto_tree_add_string(add_protocol(tvb, tree, -1), hf_sicp.event, tvb, 0, (int)tvb_captured_length(tvb),
                          buffer);
    show_frames(tvb, pinfo, tree, notes);
    show_lone_findings(tvb, pinfo, tree, notes);
}
