#include "sniffer/cli/coverage_text.h"

#include "sniffer/cli/cli.h"

#include <inttypes.h>

void sicp_coverage_add_inputs(sicp_coverage *coverage, sicp_source *source)
{
    const sicp_input_info *input;

    for (unsigned i = 0; (input = source->info(source, i)); i++) {
        sicp_coverage_add(coverage, &input->coverage, (uint64_t)i << SICP_RECORD_INPUT_SHIFT);
        if (!input->is_incomplete || input->coverage.unread)
            continue;

        g_autofree char *name = g_strescape(input->name, "\\\"");
        g_autofree char *what = g_strdup_printf("part of %s, which is cut short or damaged", name);
        sicp_coverage_add_unread(coverage, 0, 1, what, "get a whole copy of it");
    }
}

static void add_unit(GString *text, sicp_source *source, uint64_t number, bool is_plural)
{
    const sicp_input_info *input = source ? source->info(source, sicp_record_input(number)) : NULL;

    g_string_append_printf(text, "%s%s ", input ? input->unit : "packet", is_plural ? "s" : "");
}

static void add_input(GString *text, sicp_source *source, uint64_t number)
{
    if (source && source->info(source, 1)) {
        g_autofree char *name = sicp_cli_printable(source->info(source, sicp_record_input(number))->name);

        g_string_append_printf(text, " of %s", name);
    } else if (sicp_record_input(number)) {
        g_string_append_printf(text, " of input %u", sicp_record_input(number) + 1);
    }
}

static bool continues_input(const sicp_places *places, unsigned run)
{
    return run && run < places->run_count &&
           sicp_record_input(places->runs[run].first) == sicp_record_input(places->runs[run - 1].first);
}

char *sicp_places_text(const sicp_places *places, sicp_source *source)
{
    GString *text = g_string_new(NULL);

    for (unsigned i = 0; i < places->run_count; i++) {
        uint64_t first = places->runs[i].first;
        uint64_t last = places->runs[i].last;

        g_string_append(text, continues_input(places, i) ? ", " : i ? "; " : "");
        if (!continues_input(places, i))
            add_unit(text, source, first, last > first || continues_input(places, i + 1));
        g_string_append_printf(text, "%" PRIu64, sicp_record_place(first));
        if (last > first)
            g_string_append_printf(text, "-%" PRIu64, sicp_record_place(last));
        if (!continues_input(places, i + 1))
            add_input(text, source, first);
    }
    if (places->run_count && places->count > places->listed) {
        g_string_append_printf(text, " and %" PRIu64 " more, up to ", places->count - places->listed);
        add_unit(text, source, places->last, false);
        g_string_append_printf(text, "%" PRIu64, sicp_record_place(places->last));
        add_input(text, source, places->last);
    }
    return g_string_free(text, FALSE);
}

char *sicp_unread_text(const sicp_unread *unread, sicp_source *source)
{
    g_autofree char *places = sicp_places_text(&unread->places, source);
    GString *text = g_string_new(unread->what);

    text->str[0] = g_ascii_toupper(text->str[0]);
    if (*places)
        g_string_append_printf(text, " (%s)", places);
    else if (unread->places.count > 1)
        g_string_append_printf(text, " (%" PRIu64 " in all)", unread->places.count);
    g_string_append_printf(text, ": %s.", unread->cure);
    return g_string_free(text, FALSE);
}
