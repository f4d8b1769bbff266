#include "audit/terminal.h"

#include <sys/ioctl.h>
#include <unistd.h>

enum {
    DEFAULT_WIDTH = 80,
    NARROWEST_TEXT = 20
};

audit_terminal audit_terminal_of(FILE *file)
{
    const char *no_colour = g_getenv("NO_COLOR");
    struct winsize size = {0};

    if (!isatty(fileno(file)))
        return (audit_terminal){0};
    ioctl(fileno(file), TIOCGWINSZ, &size);
    return (audit_terminal){!(no_colour && *no_colour) && g_strcmp0(g_getenv("TERM"), "dumb") != 0,
                            size.ws_col ? size.ws_col : DEFAULT_WIDTH};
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

static char *lay_out_row(const char *const *cells, const int *widths, unsigned first_number)
{
    GString *line = g_string_new(NULL);

    for (unsigned i = 0; cells[i]; i++)
        g_string_append_printf(line, "%s%*s", i ? "  " : "", i < first_number ? -widths[i] : widths[i],
                               cells[i]);
    return g_strchomp(g_string_free(line, FALSE));
}

void audit_put_table(audit_output *out, const audit_terminal *terminal, const char *const *headings,
                     const GPtrArray *rows, unsigned first_number)
{
    g_autofree int *widths = g_new0(int, g_strv_length((GStrv)headings));

    for (unsigned i = 0; headings[i]; i++) {
        widths[i] = (int)strlen(headings[i]);
        for (unsigned row = 0; row < rows->len; row++)
            widths[i] = MAX(widths[i], (int)strlen(((GStrv)rows->pdata[row])[i]));
    }

    g_autofree char *top = lay_out_row(headings, widths, first_number);
    audit_put_styled(out, terminal, AUDIT_STYLE_HEADING, top);
    audit_put_char(out, '\n');
    for (unsigned row = 0; row < rows->len; row++) {
        g_autofree char *line = lay_out_row(rows->pdata[row], widths, first_number);

        audit_printf(out, "%s\n", line);
    }
}
