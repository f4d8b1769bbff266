#include "active/probe/site.h"

#include "active/link/error.h"
#include "active/probe/spreadsheet.h"
#include "common/judge/options.h"

typedef enum {
    ADDRESS,
    PORT,
    NAME,
    IDS,
    DIALECT,
    BAUD,
    COLUMN_COUNT,
} column;

/* What each may be called, once its heading is down to small letters and digits. */
static const char *const headings[COLUMN_COUNT] = {
    [ADDRESS] = "^(ip|host|hostname|(ip)?address)$", [PORT] = "^(tcp)?port$", [NAME] = "^(display)?name$",
    [IDS] = "^(monitor|display|set)?ids?$",          [DIALECT] = "^dialect$", [BAUD] = "^baud(rate)?$",
};

/* One row, as typed. An empty cell is NULL. */
typedef struct {
    unsigned number; /* 0 for an address on the command line */
    const char *cells[COLUMN_COUNT];
} typed_row;

/* What is kept of it. */
typedef struct {
    unsigned number;
    char *name;
    GArray *ids; /* NULL if it lists none */
} site_row;

/* Cells */

static char *remove_matches(const char *text, const char *pattern)
{
    g_autoptr(GRegex) regex = g_regex_new(pattern, G_REGEX_RAW, 0, NULL);

    return g_regex_replace_literal(regex, text, -1, 0, "", 0, NULL);
}

/* A spreadsheet may save 9600 as "9,600" or "9600.00". Free it. */
static char *plain_number(const char *cell)
{
    g_autofree char *plain = g_utf8_normalize(cell, -1, G_NORMALIZE_NFKC);

    return remove_matches(plain, "[.,]00?$|(?<=\\d)[ .,'](?=\\d{3}\\b)");
}

static bool read_ids(const char *cell, GArray **ids, GError **error)
{
    /* An apostrophe in front is how people keep a spreadsheet from making a date of 1-9. */
    g_autofree char *list = cell ? remove_matches(cell, "^'|(?<=\\d)(\\.0+|,00)$") : NULL;

    *ids = list ? active_ids_parse(list, "", NULL) : NULL;
    return !list || *ids ||
           active_fail(
               error,
               "\"%s\" is not a list of monitor IDs, such as 3 or 1-4,9; if the spreadsheet made a date or "
               "a number of it, format that column as text",
               cell);
}

static bool read_target(const typed_row *typed, probe_target *target, GError **error)
{
    g_autofree char *port = typed->cells[PORT] ? plain_number(typed->cells[PORT]) : NULL;
    guint64 number = 0;

    if (!typed->cells[ADDRESS])
        return active_fail(error, "it has no address; give a host or a serial port, or delete the row");
    if (!probe_target_parse(target, typed->cells[ADDRESS], error))
        return false;
    if (!port || !target->end.port)
        return true;
    if (!g_ascii_string_to_unsigned(port, 10, 1, UINT16_MAX, &number, NULL))
        return active_fail(error, "\"%s\" is not a TCP port; give a number from 1 to 65535",
                           typed->cells[PORT]);
    if (target->has_port && target->end.port != number)
        return active_fail(error, "the address has port %u, but the port column says %s", target->end.port,
                           port);
    target->end.port = (uint16_t)number;
    target->has_port = true;
    return true;
}

/* Addresses */

static void clear_row(void *data)
{
    site_row *row = data;

    g_free(row->name);
    g_clear_pointer(&row->ids, g_array_unref);
}

static void free_address(void *data)
{
    probe_address *address = data;

    probe_target_clear(&address->target);
    sicp_options_free(address->options);
    g_clear_pointer(&address->ids, g_array_unref);
    g_array_unref(address->rows);
    g_free(address);
}

static bool is_same_target(const probe_target *one, const probe_target *other)
{
    return one->end.port == other->end.port && one->has_port == other->has_port &&
           (one->end.port ? g_ascii_strcasecmp : strcmp)(one->end.name, other->end.name) == 0;
}

static probe_address *find_or_add(probe_site *site, const probe_target *target)
{
    for (unsigned i = 0; i < site->addresses->len; i++) {
        if (is_same_target(&((probe_address *)site->addresses->pdata[i])->target, target))
            return site->addresses->pdata[i];
    }

    probe_address *address = g_new(probe_address, 1);
    *address = (probe_address){*target, sicp_options_copy(site->options),
                               .rows = g_array_new(FALSE, FALSE, sizeof(site_row))};
    address->target.end.name = g_strdup(target->end.name);
    g_array_set_clear_func(address->rows, clear_row);
    g_ptr_array_add(site->addresses, address);
    return address;
}

static bool check_is_new(const probe_address *address, const site_row *row, GError **error)
{
    for (unsigned i = 0; i < address->rows->len; i++) {
        const site_row *earlier = &g_array_index(address->rows, site_row, i);

        if (!row->number)
            return active_fail(error, "%s is listed twice", address->target.end.name);
        if (!earlier->ids || !row->ids)
            return active_fail(error, "row %u has the same address; give each row its ids", earlier->number);
        for (unsigned each = 0; each < row->ids->len; each++) {
            int id = active_ids_at(row->ids, each);

            if (active_ids_has(earlier->ids, id))
                return active_fail(error, "row %u has the same address and ID %d; correct one of them",
                                   earlier->number, id);
        }
    }
    return true;
}

static bool take_baud(probe_address *address, const probe_target *target, GError **error)
{
    if (address->has_baud &&
        (address->target.baud != target->baud || address->target.finds_baud != target->finds_baud))
        return active_fail(error,
                           "an earlier row gives this port another baud rate, and a line has only one");
    address->has_baud = true;
    address->target.baud = target->baud;
    address->target.finds_baud = target->finds_baud;
    return true;
}

static void keep_row(probe_address *address, const site_row *row, const char *dialect)
{
    if (row->ids && !address->ids)
        address->ids = active_ids_new();
    for (unsigned i = 0; row->ids && i < row->ids->len; i++) {
        int id = active_ids_at(row->ids, i);
        g_autofree char *rule = dialect ? g_strdup_printf("%d=%s", id, dialect) : NULL;

        active_ids_add(address->ids, id);
        if (rule)
            sicp_options_add_dialect(address->options, rule, NULL);
    }
    if (dialect && !row->ids)
        sicp_options_add_dialect(address->options, dialect, NULL);
    g_array_append_vals(address->rows, row, 1);
}

static bool name_dialect(sicp_options *options, const char *dialect, GError **error)
{
    if (dialect && strchr(dialect, '='))
        return active_fail(error, "\"%s\" is not one dialect's name; give each dialect a row of its own",
                           dialect);
    return !dialect || sicp_options_add_dialect(options, dialect, error);
}

static bool read_baud(const probe_site *site, const char *cell, const sicp_options *options,
                      probe_target *target, GError **error)
{
    g_autofree char *baud = cell ? plain_number(cell) : NULL;

    if (!baud)
        return probe_target_set_baud(target, site->baud, options, error);
    return probe_target_set_baud(target, baud, options, NULL) ||
           active_fail(error, "\"%s\" is not a baud rate; give one such as 9600, or auto", cell);
}

static bool add_row(probe_site *site, const typed_row *typed, GError **error)
{
    const char *const *cells = typed->cells;
    g_autoptr(sicp_options) options = sicp_options_copy(site->options);
    g_auto(probe_target) target = {0};
    g_autoptr(GArray) ids = NULL;

    if (!read_target(typed, &target, error) || !read_ids(cells[IDS] ? cells[IDS] : site->ids, &ids, error) ||
        !name_dialect(options, cells[DIALECT], error) ||
        (!target.end.port && !read_baud(site, cells[BAUD], options, &target, error)))
        return false;

    int impossible = probe_target_impossible_id(&target, options, ids);
    if (impossible >= 0)
        return active_fail(error, "no single display has ID %d; give each display's own monitor ID",
                           impossible);

    probe_address *address = find_or_add(site, &target);
    site_row row = {typed->number, .ids = ids};
    if (!check_is_new(address, &row, error) ||
        (cells[BAUD] && !target.end.port && !take_baud(address, &target, error)))
        return false;
    row.name = g_strdup(cells[NAME]);
    row.ids = g_steal_pointer(&ids);
    keep_row(address, &row, cells[DIALECT]);
    return true;
}

bool probe_site_add_address(probe_site *site, const char *address, GError **error)
{
    return add_row(site, &(typed_row){.cells[ADDRESS] = address}, error);
}

const char *probe_address_name(const probe_address *address, int id)
{
    for (unsigned i = 0; i < address->rows->len; i++) {
        const site_row *row = &g_array_index(address->rows, site_row, i);

        if (!row->ids || active_ids_has(row->ids, id))
            return row->name;
    }
    return NULL;
}

/* Files */

/* COLUMN_COUNT if it is none of ours. */
static column column_of(const char *heading)
{
    g_autofree char *small = g_ascii_strdown(heading, -1);
    g_autofree char *plain = remove_matches(small, "\\(.*\\)|[^a-z0-9]");
    column found = 0;

    while (found < COLUMN_COUNT && !g_regex_match_simple(headings[found], plain, 0, 0))
        found++;
    return found;
}

static unsigned count_our_columns(char *const *cells, bool *has_address)
{
    unsigned count = 0;

    for (; *cells; cells++) {
        column which = column_of(*cells);

        count += which < COLUMN_COUNT;
        *has_address = *has_address || which == ADDRESS;
    }
    return count;
}

static bool is_heading(char *const *cells)
{
    bool has_address = false;

    return count_our_columns(cells, &has_address) && has_address;
}

/* A title block may give the site's street "Address" too, so the heading is the row that names most columns.
 */
static unsigned find_heading(const GArray *rows)
{
    unsigned best = 0;
    unsigned most = 0;

    for (unsigned i = 0; i < rows->len; i++) {
        bool has_address = false;
        unsigned count = count_our_columns(g_array_index(rows, probe_row, i).cells, &has_address);

        if (has_address && count > most) {
            best = i;
            most = count;
        }
    }
    return best;
}

/* Gives each column its place in a row, or -1. */
static bool find_columns(probe_site *site, char *const *heading, int places[COLUMN_COUNT], GError **error)
{
    for (column each = 0; each < COLUMN_COUNT; each++)
        places[each] = -1;
    for (int place = 0; heading[place]; place++) {
        column which = column_of(heading[place]);

        if (which < COLUMN_COUNT && places[which] >= 0)
            return active_fail(
                error, "the columns \"%s\" and \"%s\" mean the same; rename the one that is not to be used",
                heading[places[which]], heading[place]);
        if (which < COLUMN_COUNT)
            places[which] = place;
        else if (*heading[place])
            g_ptr_array_add(site->unknown_columns, g_strdup(heading[place]));
    }
    return true;
}

static bool add_cells(probe_site *site, const probe_row *row, char *const *heading,
                      const int places[COLUMN_COUNT], GError **error)
{
    unsigned count = g_strv_length(row->cells);
    typed_row typed = {row->number};

    for (column each = 0; each < COLUMN_COUNT; each++) {
        if (places[each] >= 0 && (unsigned)places[each] < count && *row->cells[places[each]])
            typed.cells[each] = row->cells[places[each]];
    }
    if ((**row->cells == '#' && (!typed.cells[ADDRESS] || !places[ADDRESS])) ||
        g_strv_equal((const char *const *)row->cells, (const char *const *)heading))
        return true;
    for (unsigned i = g_strv_length((char **)heading); i < count; i++) {
        if (*row->cells[i])
            return active_fail(error, "\"%s\" is under no heading; put a list such as 1,3 in quotation marks",
                               row->cells[i]);
    }
    return add_row(site, &typed, error);
}

bool probe_site_add_file(probe_site *site, const uint8_t *bytes, size_t length, GError **error)
{
    g_autoptr(GArray) rows = probe_spreadsheet_read(bytes, length, is_heading, error);
    int places[COLUMN_COUNT];

    if (!rows)
        return false;
    if (!rows->len)
        return active_fail(
            error, "no column is headed \"address\"; start the file with a row such as name,address,ids");

    unsigned first = find_heading(rows);
    char *const *heading = g_array_index(rows, probe_row, first).cells;
    for (unsigned i = first; i < rows->len; i++) {
        const probe_row *row = &g_array_index(rows, probe_row, i);

        if (!(i == first ? find_columns(site, heading, places, error)
                         : add_cells(site, row, heading, places, error))) {
            g_prefix_error(error, "row %u: ", row->number);
            return false;
        }
    }
    return site->addresses->len ||
           active_fail(error, "it lists no display; add a row for each under the headings");
}

probe_site *probe_site_new(const sicp_options *options, const char *ids, const char *baud)
{
    probe_site *site = g_new(probe_site, 1);

    *site = (probe_site){g_ptr_array_new_with_free_func(free_address), g_ptr_array_new_with_free_func(g_free),
                         options, ids, baud};
    return site;
}

void probe_site_free(probe_site *site)
{
    if (!site)
        return;
    g_ptr_array_unref(site->addresses);
    g_ptr_array_unref(site->unknown_columns);
    g_free(site);
}
