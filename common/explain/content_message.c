/* The messages for a sound frame that does not fit the tables. */
#include "common/decode/secret.h"
#include "common/dialect/command_key_notation.h"
#include "common/explain/message.h"
#include "common/explain/parameter.h"
#include "common/explain/summary.h"
#include "common/explain/value.h"

enum {
    LONGEST_LIST = 160
};

/* What the forms of this direction have at that place, where their kinds differ in it. */
static void add_types(sicp_text *text, const sicp_layout *layout, unsigned at)
{
    const sicp_layout *forms[SICP_MAX_LAYOUTS];
    unsigned count = 0;

    for (const sicp_layout *each = layout->framing->layouts; each->framing; each++) {
        if (each->direction == layout->direction && sicp_form_kind_name(each->kind) &&
            sicp_layout_slot_at(each, at)->field == SICP_FIELD_TYPE)
            forms[count++] = each;
    }
    if (!count)
        sicp_text_add_hex(text, &layout->head[at], 1);
    for (unsigned i = 0; i < count; i++)
        sicp_text_add_format(text, "%s%02X (%s)",
                             !i              ? ""
                             : i + 1 < count ? ", "
                                             : " or ",
                             forms[i]->head[at], sicp_form_kind_name(forms[i]->kind));
}

static void explain_fixed_field(sicp_text *text, const sicp_finding *finding)
{
    const sicp_frame *frame = finding->frame;
    const sicp_layout *layout = frame->layout;
    unsigned at = finding->wrong_offset;
    sicp_field_id field =
        at < layout->head_size ? sicp_layout_slot_at(layout, at)->field : SICP_FIELD_RESERVED;

    sicp_summary_add(text, frame);
    sicp_text_add(text, " has ");
    sicp_summary_add_bytes(text, frame, at, 1);
    sicp_text_add(text, " in its ");
    sicp_text_add_in_sentence(text, sicp_field_entry_at(field)->info.title);
    sicp_text_add_format(text, " byte at offset %u, should be ", at);
    if (field == SICP_FIELD_TYPE)
        add_types(text, layout, at);
    else
        sicp_text_add_format(text, "%02X", at < layout->head_size ? layout->head[at] : 0);
    sicp_text_add_char(text, '.');
}

/* It names the lists and not the display, whose maker may not be known. */
static void add_lists(sicp_text *text, const sicp_frame *frame)
{
    sicp_text_add(text, sicp_dialects_are_several(frame->candidates) ? "the command lists for "
                                                                     : "the command list for ");
    sicp_catalog_add_products(text, frame->catalog, frame->candidates, " or ");
}

/* Relatives are named only where no candidate fits, since almost any request fits one of them. */
static void add_other_dialects(sicp_text *text, const sicp_frame *frame, sicp_fit fit, const char *lead)
{
    sicp_dialect_set others = sicp_read_fitting(frame, frame->catalog->candidates & ~frame->candidates, fit);
    bool are_candidates = others;

    if (!others)
        others = sicp_read_fitting(frame, ~frame->candidates, SICP_FIT_GOOD);
    if (!others)
        return;
    sicp_text_add(text, are_candidates ? lead : " It fits ");
    sicp_catalog_add_products(text, frame->catalog, others, " and ");
    if (frame->direction != SICP_DIRECTION_REQUEST) {
        sicp_text_add(text, " displays: check the dialect.");
        return;
    }
    sicp_text_add(text, " displays: check the controller's driver");
    if (!are_candidates) {
        sicp_text_add(text, ", or if this is one, use --dialect ");
        sicp_catalog_add_names(text, frame->catalog, others, " or ");
    }
    sicp_text_add_char(text, '.');
}

static void explain_unknown_code(sicp_text *text, const sicp_frame *frame)
{
    const sicp_framing *framing = sicp_frame_framing(frame);
    const sicp_key_uses *uses = sicp_dialect_uses(sicp_catalog_first(frame->catalog, frame->candidates),
                                                  frame->message.key, frame->direction);
    bool is_request = frame->direction == SICP_DIRECTION_REQUEST;

    sicp_text_add_format(text, "There is no %s ", is_request ? "command" : "report");
    sicp_command_key_add_text(text, framing, sicp_frame_code(frame));
    sicp_text_add(text, " in ");
    add_lists(text, frame);
    sicp_text_add_char(text, '.');
    add_other_dialects(text, frame, SICP_FIT_BAD_SIZE, " It belongs to ");
    if (is_request && (uses->set || uses->get))
        sicp_text_add_format(text, " \"%s\" can only be %s.", (uses->set ? uses->set : uses->get)->name,
                             uses->set ? "set" : "read");
    else if (is_request && sicp_frame_has_status_code(frame) && !sicp_frame_shows_direction(frame))
        sicp_text_add(text, " It looks like a display's status, so the two leads may be swapped.");
    else if (is_request && framing->advice.unknown_command)
        sicp_text_add_format(text, " %s", framing->advice.unknown_command);
}

/* Whether the data would be right under the command's other code. */
static void suggest_other_code(sicp_text *text, const sicp_frame *frame, const sicp_reading *reading)
{
    const sicp_command *command = reading->command;
    bool is_get = reading->kind == SICP_KIND_GET;
    sicp_unspelt room;
    const sicp_payload payload = sicp_reading_payload(reading, frame, &room);
    sicp_data data;

    if (frame->direction != SICP_DIRECTION_REQUEST || !command->set || !command->get ||
        command->set == command->get)
        return;
    sicp_data_start(&data);
    sicp_data_read(&data, is_get ? command->params : command->query, NULL, &payload);
    if (data.fit != SICP_FIT_GOOD)
        return;
    sicp_text_add(text, " The Get and Set codes may be swapped: ");
    sicp_command_key_add_text(text, sicp_frame_framing(frame), command->set);
    sicp_text_add(text, " sets it, and ");
    sicp_command_key_add_text(text, sicp_frame_framing(frame), command->get);
    sicp_text_add(text, " gets it.");
}

/* Where the size depends on a value, only the sizes for that value are of use. */
static sicp_byte_set right_sizes(const sicp_frame *frame, const sicp_reading *reading)
{
    const sicp_data *data = &reading->data;
    sicp_byte_set all = sicp_params_sizes(reading->params);
    sicp_byte_set own = {{0}};
    unsigned most = MIN(data->max_size, sicp_frame_framing(frame)->max_data);

    if (sicp_byte_set_has(&all, data->size) || sicp_byte_set_next(&all, (int)most - 1) < 0) {
        for (unsigned size = MIN(data->min_size, most); size <= most; size++)
            sicp_byte_set_add(&own, size);
    } else {
        for (int size = -1;
             (size = sicp_byte_set_next(&all, size)) >= 0 && size <= sicp_frame_framing(frame)->max_data;)
            sicp_byte_set_add(&own, (unsigned)size);
    }
    return own;
}

static void explain_size(sicp_text *text, const sicp_frame *frame, const sicp_reading *reading)
{
    bool is_of_command = reading->command && reading->outcome != SICP_OUTCOME_REFUSAL;
    const sicp_byte_set sizes = right_sizes(frame, reading);

    if (frame->direction == SICP_DIRECTION_REQUEST)
        sicp_summary_add_quoted_command(text, frame);
    else
        sicp_summary_add(text, frame);
    sicp_text_add(text, " has ");
    sicp_text_add_count(text, reading->data.size, "data byte");
    sicp_text_add(text, ", should have ");
    sicp_sizes_add(text, &sizes);
    sicp_text_add_char(text, '.');
    if (is_of_command)
        suggest_other_code(text, frame, reading);
}

static void explain_value(sicp_text *text, const sicp_frame *frame, const sicp_data *data)
{
    const sicp_value *value = sicp_data_invalid_value(data);
    char buffer[SICP_TEXT_SIZE];
    sicp_text allowed = sicp_text_start(buffer, sizeof buffer);

    if (!value) {
        sicp_summary_add(text, frame);
        sicp_text_add_format(text, " breaks a rule: %s.", data->broken_rule->text);
        return;
    }
    sicp_summary_add_quoted_command(text, frame);
    sicp_text_add(text, frame->request ? " was answered with " : " has ");
    sicp_text_add_in_sentence(text, data->max_size == 1 && data->count == 1
                                        ? "the value"
                                        : sicp_catalog_field_at(frame->catalog, value->field)->title);
    sicp_text_add_char(text, ' ');
    if ((value->param->is_secret && frame->secrecy != SICP_SECRETS_SHOWN) ||
        sicp_extent_touches(sicp_frame_masked(frame), value->offset, value->length))
        sicp_text_add(text, "(not shown)");
    else if (value->param->type == SICP_PARAM_BYTE && !sicp_value_is_number(frame, value))
        sicp_text_add_format(text, "%02X", value->number);
    else
        sicp_value_add_text(text, frame, value);
    sicp_param_add_allowed(&allowed, value->param,
                           frame->direction == SICP_DIRECTION_REQUEST ? SICP_IN_REQUESTS : SICP_IN_REPLIES);
    if (allowed.length <= LONGEST_LIST)
        sicp_text_add_format(text, "; allowed: %s.", buffer);
    else
        sicp_text_add(text, ", which is not in the vendor's list.");
}

static void explain_fit(sicp_text *text, const sicp_frame *frame)
{
    sicp_consensus consensus;

    sicp_read_all(frame->candidates, frame, &consensus);
    if (consensus.best.data.fit == SICP_FIT_UNKNOWN_CODE) {
        explain_unknown_code(text, frame);
        return;
    }
    if (consensus.best.data.fit == SICP_FIT_BAD_SIZE)
        explain_size(text, frame, &consensus.best);
    else
        explain_value(text, frame, &consensus.best.data);
    add_other_dialects(text, frame, SICP_FIT_GOOD, " It fits ");
}

static void explain_undocumented(sicp_text *text, const sicp_frame *frame)
{
    sicp_dialect_set others = sicp_read_fitting(frame, ~frame->candidates, SICP_FIT_GOOD);
    sicp_consensus consensus;

    sicp_read_all(frame->candidates, frame, &consensus);

    sicp_fit fit = consensus.best.data.fit;
    sicp_text_add(text, "The display accepted ");
    sicp_summary_add(text, frame);
    sicp_text_add(text, fit == SICP_FIT_BAD_SIZE    ? ", whose number of data bytes is not the one in "
                        : fit == SICP_FIT_BAD_VALUE ? ", whose value is not in "
                                                    : ", which is not in ");
    add_lists(text, frame);
    sicp_text_add(text, ". The controller is not at fault.");
    if (others) {
        sicp_text_add(text, " It fits ");
        sicp_catalog_add_products(text, frame->catalog, others, " and ");
        sicp_text_add(text, " displays. If this is one, use --dialect ");
        sicp_catalog_add_names(text, frame->catalog, others, " or ");
        sicp_text_add(text, "; if not, describe the command in a dialect file.");
    } else {
        sicp_text_add(text, " To have it decoded, describe it in a dialect file.");
    }
}

void sicp_explain_content(sicp_text *text, const sicp_finding *finding)
{
    const sicp_frame *frame = finding->frame;

    switch (finding->kind) {
    case SICP_FINDING_BAD_FIXED_FIELD:
        explain_fixed_field(text, finding);
        sicp_summary_add_mended(text, finding);
        break;
    case SICP_FINDING_UNKNOWN_COMMAND:
    case SICP_FINDING_BAD_PAYLOAD_SIZE:
    case SICP_FINDING_BAD_VALUE:
    case SICP_FINDING_UNDOCUMENTED_REPORT:
        explain_fit(text, frame);
        sicp_summary_add_mended(text, finding);
        break;
    case SICP_FINDING_UNDOCUMENTED_COMMAND:
        explain_undocumented(text, frame);
        break;
    case SICP_FINDING_BROADCAST_GET:
        sicp_summary_add(text, frame);
        if (sicp_frame_is_to_many(frame) && sicp_frame_framing(frame)->answers_broadcasts)
            sicp_text_add(
                text,
                " went to several displays at once, and none answered. Ask each display by its own ID.");
        else if (sicp_frame_is_to_many(frame))
            sicp_text_add_format(
                text, " went to monitor ID %d, which no display answers. Ask each display by its own ID.",
                frame->id);
        else
            sicp_text_add_format(
                text,
                " went to group %u, and a display need not answer a group. Ask it by its ID, "
                "with group 0.",
                sicp_frame_group(frame));
        break;
    default:
        break;
    }
}
