#include "active/probe/spreadsheet.h"

#include "active/link/error.h"
#include "common/dialect/key_file.h"

#include <string.h>

typedef struct {
    const char *at;
    char separator;
    unsigned unclosed_row; /* the first whose quote is never closed, or 0 */
} reader;

/* Makes every run of spaces, of any kind, one plain space, and drops what cannot be seen. Free it. */
static char *tidy(const char *text)
{
    GString *plain = g_string_new(NULL);

    for (; *text; text = g_utf8_next_char(text)) {
        gunichar character = g_utf8_get_char(text);

        if (!g_unichar_isspace(character) && g_unichar_type(character) != G_UNICODE_FORMAT)
            g_string_append_unichar(plain, character);
        else if (g_unichar_isspace(character) && !g_str_has_suffix(plain->str, " "))
            g_string_append_c(plain, ' ');
    }
    return g_strstrip(g_string_free(plain, FALSE));
}

/* Reads from after the opening quote. Returns false if there is no closing one. */
static bool read_quoted(reader *self, GString *cell)
{
    for (; *self->at; self->at++) {
        if (*self->at == '"' && *++self->at != '"')
            return true;
        g_string_append_c(cell, *self->at);
    }
    return false;
}

static char *read_cell(reader *self, unsigned row)
{
    const char ends[] = {self->separator, '\r', '\n', '\0'};
    g_autoptr(GString) cell = g_string_new(NULL);

    self->at += strspn(self->at, " ");
    if (*self->at == '"') {
        self->at++;
        if (!read_quoted(self, cell))
            self->unclosed_row = row;
    }

    size_t length = strcspn(self->at, ends);
    g_string_append_len(cell, self->at, (gssize)length);
    self->at += length;
    return tidy(cell->str);
}

/* NULL if all its cells are empty. */
static GStrv read_row(reader *self, unsigned row)
{
    g_autoptr(GStrvBuilder) cells = g_strv_builder_new();
    bool is_empty = true;

    for (bool has_more = true; has_more;) {
        g_autofree char *cell = read_cell(self, row);

        g_strv_builder_add(cells, cell);
        is_empty = is_empty && !*cell;
        has_more = *self->at == self->separator;
        self->at += has_more;
    }

    /* A row ends in LF, in CR, or in LF after any number of CRs. */
    size_t returns = strspn(self->at, "\r");
    self->at += self->at[returns] == '\n' ? returns + 1 : returns > 0;
    return is_empty ? NULL : g_strv_builder_end(cells);
}

static void clear_row(void *row)
{
    g_strfreev(((probe_row *)row)->cells);
}

static GArray *read_rows(reader *self, bool (*is_heading)(char *const *cells))
{
    GArray *rows = g_array_new(FALSE, FALSE, sizeof(probe_row));

    g_array_set_clear_func(rows, clear_row);
    for (unsigned number = 1; *self->at; number++) {
        g_auto(GStrv) cells = read_row(self, number);

        if (cells && (rows->len || is_heading(cells)))
            g_array_append_vals(rows, &(probe_row){number, g_steal_pointer(&cells)}, 1);
    }
    return rows;
}

static unsigned heading_width(const GArray *rows)
{
    return rows && rows->len ? g_strv_length(g_array_index(rows, probe_row, 0).cells) : 0;
}

GArray *probe_spreadsheet_read(const uint8_t *bytes, size_t length, bool (*is_heading)(char *const *cells),
                               GError **error)
{
    g_autofree char *text = sicp_file_as_utf8(bytes, length);
    g_autoptr(GArray) best = NULL;
    unsigned unclosed_row = 0;

    if (!text) {
        active_fail(error, "it is not text; save the spreadsheet as CSV");
        return NULL;
    }
    for (const char *separator = ",;\t|"; *separator; separator++) {
        reader self = {g_str_has_prefix(text, "\uFEFF") ? g_utf8_next_char(text) : text, *separator};
        g_autoptr(GArray) rows = read_rows(&self, is_heading);

        if (!best || heading_width(rows) > heading_width(best)) {
            g_clear_pointer(&best, g_array_unref);
            best = g_steal_pointer(&rows);
            unclosed_row = self.unclosed_row;
        }
    }
    if (unclosed_row) {
        active_fail(error, "row %u: a quotation mark is opened and never closed", unclosed_row);
        return NULL;
    }
    return g_steal_pointer(&best);
}
