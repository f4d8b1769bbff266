/* One exchange: its findings explained, then the request and its replies, field by field.
 *
 *     Request                                 Reply after 40 ms
 *     A6 01 00 00 00 04 01 18 02 BB           21 01 00 00 04 01 00 03 26
 *                                ^^
 *     A6    Header       A6 (request)         21    Header       21 (reply)
 *
 * The page is laid out first out of sight, to find its length and where the selected item is.
 */
#include "common/decode/secret.h"
#include "tui/screen.h"

enum {
    LEAST_FOR_TWO_COLUMNS = 76,
    WIDEST_COLUMN = 72,
    LEAST_FOR_FIELD_HEX = 34,
    BYTE_WIDTH = 3,
};

typedef struct {
    const sicp_view *view;
    const sicp_row *row;
    bool has_rules; /* the first thing to go if the page is too long */
    unsigned item;  /* the next to be laid out */
    struct {
        uint64_t frame; /* its number, or 0 */
        unsigned offset;
        unsigned length;
        int first_line;
        int last_line;
    } selected;
} page;

/* A frame on its way to the screen. */
typedef struct {
    page *page;
    const sicp_frame *frame;
    const sicp_area *area;
    int line;
    int heading_line;
    int title_width;
    bool *is_wrong; /* for each byte */
    sicp_extent masked;
} column;

static void select_lines(page *laid, int first, int end)
{
    laid->selected.first_line = first;
    laid->selected.last_line = end - 1;
}

static void select_bytes(page *laid, uint64_t frame, unsigned offset, unsigned length)
{
    laid->selected.frame = frame;
    laid->selected.offset = offset;
    laid->selected.length = length;
}

static int draw_finding(page *laid, const sicp_area *area, int line, const sicp_row_finding *finding)
{
    bool is_selected = laid->item++ == laid->view->item;
    sicp_area indented = sicp_area_indent(area, BYTE_WIDTH);
    g_autofree char *rule = g_strconcat("Rule: ", sicp_finding_info_at(finding->kind)->rule, NULL);
    sicp_pen pen = sicp_pen_at(area, line);
    int end = sicp_area_wrap(&indented, line + 1, SICP_PLAIN, finding->message);

    sicp_pen_put(&pen, SICP_BOLD, is_selected ? ">" : " ");
    sicp_draw_finding_title(&pen, finding->kind, finding->blame);
    if (laid->has_rules)
        end = sicp_area_wrap(&indented, end, SICP_GREY, rule);
    if (is_selected) {
        select_lines(laid, line, end);
        select_bytes(laid, finding->frame, finding->wrong_offset, finding->wrong_length);
    }
    return end;
}

static void mark_wrong(column *drawn, unsigned offset, unsigned length)
{
    for (unsigned at = offset; at < offset + length && at < drawn->frame->length; at++)
        drawn->is_wrong[at] = true;
}

static void survey_field(const sicp_field *field, void *user)
{
    column *drawn = user;
    int width = sicp_text_width(field->info->title);

    drawn->title_width = MAX(drawn->title_width, width);
    if (field->is_wrong)
        mark_wrong(drawn, field->offset, field->length);
}

static void survey(column *drawn)
{
    sicp_frame_foreach_field(drawn->frame, survey_field, drawn);
    drawn->title_width = CLAMP(drawn->title_width, 1, MAX(drawn->area->width * 2 / 5, 1));
    for (const sicp_row_finding *finding = drawn->page->row->findings; finding; finding = finding->next) {
        if (finding->frame == drawn->frame->number)
            mark_wrong(drawn, finding->wrong_offset, finding->wrong_length);
    }
}

static void draw_heading(column *drawn)
{
    const sicp_frame *frame = drawn->frame;
    const char *role = frame->direction == SICP_DIRECTION_REQUEST ? "Request" : "Reply";
    sicp_words place = sicp_words_place(drawn->page->view, frame->record);
    sicp_pen pen = sicp_pen_for_row(drawn->area, drawn->line++, false);

    sicp_pen_put(&pen, SICP_BOLD, frame->kind == SICP_KIND_JUNK ? "Bytes" : role);
    if (frame->kind == SICP_KIND_JUNK && frame->direction != SICP_DIRECTION_UNKNOWN)
        sicp_pen_put(&pen, SICP_BOLD,
                     frame->direction == SICP_DIRECTION_REQUEST ? " from the controller"
                                                                : " from the display");
    if (frame == drawn->page->row->frame && drawn->page->row->sender)
        sicp_pen_format(&pen, SICP_BOLD, frame->kind == SICP_KIND_JUNK ? " at %s" : " from %s",
                        drawn->page->row->sender);
    if (frame->latency != SICP_NO_TIME && frame->request)
        sicp_pen_format(&pen, SICP_BOLD, " after %s", sicp_words_latency(frame->latency).text);
    if (*place.text)
        sicp_pen_format(&pen, SICP_GREY, "  %s", place.text);
}

static bool is_highlighted(const column *drawn, unsigned at)
{
    const page *laid = drawn->page;

    return laid->selected.frame == drawn->frame->number && at >= laid->selected.offset &&
           at < laid->selected.offset + laid->selected.length;
}

static sicp_words hex_of_byte(const column *drawn, unsigned at)
{
    return sicp_extent_touches(drawn->masked, at, 1) ? sicp_words_format(SICP_MASKED_BYTE)
                                                     : sicp_words_format("%02X", drawn->frame->bytes[at]);
}

/* The line under the last one is always there, to keep a request's fields level with its reply's. */
static void draw_hex(column *drawn)
{
    unsigned length = drawn->frame->length;
    unsigned by_line = (unsigned)MAX(drawn->area->width / BYTE_WIDTH, 1);

    for (unsigned start = 0; start < length; start += by_line) {
        sicp_pen bytes = sicp_pen_for_row(drawn->area, drawn->line++, false);
        sicp_pen marks = sicp_pen_for_row(drawn->area, drawn->line, false);
        bool has_marks = start + by_line >= length;

        for (unsigned at = start; at < MIN(start + by_line, length); at++) {
            unsigned style = drawn->is_wrong[at] ? SICP_RED | SICP_BOLD : SICP_PLAIN;

            sicp_pen_cell(&bytes, 2, style | (is_highlighted(drawn, at) ? SICP_REVERSE : 0),
                          hex_of_byte(drawn, at).text);
            sicp_pen_cell(&marks, 2, style, drawn->is_wrong[at] ? "^^" : "");
            has_marks = has_marks || drawn->is_wrong[at];
        }
        drawn->line += has_marks;
    }
}

static sicp_words hex_of_field(const column *drawn, const sicp_field *field)
{
    if (field->length == 0)
        return (sicp_words){0};
    if (field->length == 2)
        return sicp_words_format("%s %s", hex_of_byte(drawn, field->offset).text,
                                 hex_of_byte(drawn, field->offset + 1U).text);
    return sicp_words_format("%s%s", hex_of_byte(drawn, field->offset).text, field->length > 2 ? " .." : "");
}

/* Junk has no fields to speak of, but is often text. */
static char *spell_out(const column *drawn)
{
    const sicp_frame *frame = drawn->frame;
    char *text = g_malloc0(frame->length + 1U);

    for (unsigned i = 0; i < frame->length; i++)
        text[i] = (char)(sicp_extent_touches(drawn->masked, i, 1) ? '*'
                         : g_ascii_isprint(frame->bytes[i])       ? frame->bytes[i]
                                                                  : '.');
    return text;
}

static void draw_field(const sicp_field *field, void *user)
{
    column *drawn = user;
    page *laid = drawn->page;
    bool is_selected = laid->item++ == laid->view->item;
    bool is_junk = drawn->frame->kind == SICP_KIND_JUNK;
    bool is_masked = sicp_extent_touches(drawn->masked, field->offset, field->length);
    bool is_wrong = !is_junk && (field->is_wrong || (field->length && drawn->is_wrong[field->offset]));
    unsigned style = is_wrong ? SICP_RED | SICP_BOLD : (field->info->is_framing ? SICP_PLAIN : SICP_BOLD);
    g_autofree char *spelled = is_junk ? spell_out(drawn) : NULL;
    sicp_pen pen = sicp_pen_for_row(drawn->area, drawn->line, is_selected);
    sicp_area value = *drawn->area;
    int first = drawn->line;

    if (drawn->area->width >= LEAST_FOR_FIELD_HEX && !is_junk)
        sicp_pen_cell(&pen, 2 * BYTE_WIDTH - 1, is_wrong ? style : SICP_GREY,
                      hex_of_field(drawn, field).text);
    sicp_pen_cell(&pen, drawn->title_width, SICP_PLAIN, is_junk ? "Text" : field->info->title);
    value.left = pen.x;
    value.width = MAX(sicp_pen_room(&pen), 1);
    drawn->line = sicp_area_wrap(&value, first, is_selected ? SICP_REVERSE | (style & SICP_BOLD) : style,
                                 is_junk     ? spelled
                                 : is_masked ? "hidden (see --show-secrets)"
                                             : field->text);
    if (is_selected) {
        /* With the frame's hex, and as much of the rest as there is room for. */
        int page_end = drawn->heading_line + (int)laid->view->page;

        if (drawn->line <= page_end)
            select_lines(laid, drawn->heading_line, page_end);
        else
            select_lines(laid, first, drawn->line);
        select_bytes(laid, drawn->frame->number, field->offset, field->length);
    }
}

static int draw_frame(page *laid, const sicp_area *area, int line, const sicp_frame *frame)
{
    g_autofree bool *is_wrong = g_new0(bool, frame->length + 1U);
    column drawn = {laid, frame, area, line, line, .is_wrong = is_wrong, .masked = sicp_frame_masked(frame)};

    survey(&drawn);
    draw_heading(&drawn);
    draw_hex(&drawn);
    sicp_frame_foreach_field(frame, draw_field, &drawn);
    return drawn.line;
}

static int draw_frames(page *laid, const sicp_area *area, int line)
{
    g_autoptr(GPtrArray) frames = sicp_row_frames(laid->row);
    bool is_split = area->width >= LEAST_FOR_TWO_COLUMNS && sicp_row_is_request(laid->row);
    sicp_area left = *area;
    sicp_area right = *area;

    if (!frames->len)
        return line;
    if (is_split) {
        left.width = right.width = MIN(area->width / 2, WIDEST_COLUMN + 1) - 1;
        right.left += left.width + 1;
    }

    int left_end = draw_frame(laid, &left, line, frames->pdata[0]);
    int end = (is_split ? line : left_end + 1) - 1;
    for (unsigned i = 1; i < frames->len; i++)
        end = draw_frame(laid, &right, end + 1, frames->pdata[i]);
    if (frames->len == 1 && *sicp_row_result(laid->row)) {
        sicp_pen pen = sicp_pen_for_row(&right, end + 1, false);

        sicp_pen_put(&pen, SICP_BOLD, "Reply: ");
        sicp_pen_put(&pen, SICP_PLAIN,
                     laid->row->state == SICP_ROW_UNANSWERED ? "none" : sicp_row_result(laid->row));
        end += 2;
    }
    return MAX(left_end, end);
}

static int draw_page(page *laid, const sicp_area *area)
{
    int line = 0;

    laid->item = 0;
    for (const sicp_row_finding *finding = laid->row->findings; finding; finding = finding->next)
        line = draw_finding(laid, area, line, finding);
    return draw_frames(laid, area, line + (line > 0));
}

static void draw_title(const sicp_view *view, const sicp_row *row, sicp_area *area)
{
    sicp_area lines = sicp_area_take_top(area, area->height > 4);
    sicp_pen pen = sicp_pen_at(&lines, 0);
    sicp_words moment = sicp_words_moment(view, row->time);
    g_autofree char *title = g_strdup_printf(" %s: %s ", row->unit->name, row->command);

    sicp_pen_rule(&pen);
    pen.x = lines.left + 1;
    pen.end--;
    if (*moment.text && sicp_text_width(title) + sicp_text_width(moment.text) + 2 <= sicp_pen_room(&pen))
        sicp_pen_put_last(&pen, SICP_PLAIN, sicp_words_format(" %s ", moment.text).text);
    sicp_pen_put(&pen, SICP_BOLD, title);
}

void sicp_draw_detail(sicp_view *view, sicp_area area)
{
    page laid = {view, sicp_view_row(view), .has_rules = true};

    if (!laid.row)
        return;
    draw_title(view, laid.row, &area);
    view->page = (unsigned)MAX(area.height, 1);

    sicp_area hidden = area;
    hidden.height = 0;
    laid.has_rules = draw_page(&laid, &hidden) <= area.height;

    int count = draw_page(&laid, &hidden);
    sicp_area_follow(&area, &view->top_line[SICP_SCREEN_DETAIL], laid.selected.first_line,
                     MIN(laid.selected.last_line, count - 1), count);
    draw_page(&laid, &area);
    sicp_draw_more(&area, count);
}
