#include "audit/terminal.h"

#include "sniffer/system/console.h"

enum {
    DEFAULT_WIDTH = 80,
    NARROWEST_TEXT = 20,
    COLUMN_GAP = 2,
};

audit_terminal audit_terminal_of(FILE *file)
{
    const char *no_colour = g_getenv("NO_COLOR");
    unsigned width = sicp_console_width(file);

    if (!sicp_console_is_terminal(file))
        return (audit_terminal){0};
    return (audit_terminal){!(no_colour && *no_colour) && sicp_console_takes_escapes(file),
                            width ? width : DEFAULT_WIDTH};
}

audit_terminal audit_page_of(FILE *file)
{
    audit_terminal terminal = audit_terminal_of(file);

    return terminal.width ? terminal : (audit_terminal){.width = DEFAULT_WIDTH};
}

void audit_put_styled(audit_output *out, const audit_terminal *terminal, audit_style style, const char *text)
{
    static const char *const codes[] = {[AUDIT_STYLE_NOTE] = "36",
                                        [AUDIT_STYLE_WARNING] = "1;33",
                                        [AUDIT_STYLE_ERROR] = "1;31",
                                        [AUDIT_STYLE_GOOD] = "1;32",
                                        [AUDIT_STYLE_HEADING] = "1"};

    if (terminal->has_colour)
        audit_printf(out, "\033[%sm%s\033[0m", codes[style], text);
    else
        audit_put(out, text);
}

void audit_put_heading(audit_output *out, const audit_terminal *terminal, const char *text)
{
    audit_put_char(out, '\n');
    audit_put_styled(out, terminal, AUDIT_STYLE_HEADING, text);
    audit_put_char(out, '\n');
}

void audit_put_wrapped(audit_output *out, const audit_terminal *terminal, size_t column, size_t indent,
                       const char *text)
{
    bool wraps = terminal->width >= indent + NARROWEST_TEXT;

    for (; *text; text++, column++) {
        if (wraps && *text == ' ' && column + 1 + strcspn(text + 1, " ") >= terminal->width) {
            audit_printf(out, "\n%*s", (int)indent, "");
            column = indent - 1;
        } else {
            audit_put_char(out, *text);
        }
    }
    audit_put_char(out, '\n');
}

size_t audit_width_of(const char *text)
{
    size_t width = 0;

    for (; *text; text = g_utf8_find_next_char(text, NULL)) {
        gunichar character = g_utf8_get_char_validated(text, -1);

        width += g_unichar_iszerowidth(character) ? 0 : g_unichar_iswide(character) ? 2 : 1;
    }
    return width;
}

static const char *lay_out_row(GString *line, const char *const *cells, const size_t *widths,
                               unsigned first_number)
{
    g_string_truncate(line, 0);
    for (unsigned i = 0; cells[i]; i++) {
        int spare = (int)(widths[i] - audit_width_of(cells[i]));
        int before = i < first_number ? 0 : spare;

        g_string_append_printf(line, "%*s%s%*s", before, "", cells[i], spare - before + COLUMN_GAP, "");
    }
    return g_strchomp(line->str);
}

void audit_put_table(audit_output *out, const audit_terminal *terminal, const char *const *headings,
                     const GPtrArray *rows, unsigned first_number)
{
    g_autofree size_t *widths = g_new0(size_t, g_strv_length((GStrv)headings));
    g_autoptr(GString) line = g_string_new(NULL);

    for (unsigned row = 0; row <= rows->len; row++) {
        const char *const *cells = row < rows->len ? rows->pdata[row] : headings;

        for (unsigned i = 0; cells[i]; i++)
            widths[i] = MAX(widths[i], audit_width_of(cells[i]));
    }
    audit_put_styled(out, terminal, AUDIT_STYLE_HEADING, lay_out_row(line, headings, widths, first_number));
    audit_put_char(out, '\n');
    for (unsigned row = 0; row < rows->len; row++) {
        audit_put(out, lay_out_row(line, rows->pdata[row], widths, first_number));
        audit_put_char(out, '\n');
    }
}
