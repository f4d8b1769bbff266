#include "tui/words.h"

#include "common/dialect/catalog.h"
#include "common/dialect/citation.h"

#include <inttypes.h>
#include <string.h>
#include <time.h>

sicp_words sicp_words_format(const char *format, ...)
{
    sicp_words words;
    va_list arguments;

    va_start(arguments, format);
    g_vsnprintf(words.text, sizeof words.text, format, arguments);
    va_end(arguments);
    return words;
}

sicp_words sicp_words_number(int64_t number)
{
    sicp_words digits = sicp_words_format("%" PRId64, number);
    sicp_words words = {0};
    size_t length = 0;

    for (size_t i = 0, count = strlen(digits.text); i < count; i++) {
        if (i && g_ascii_isdigit(digits.text[i - 1]) && (count - i) % 3 == 0)
            words.text[length++] = ',';
        words.text[length++] = digits.text[i];
    }
    return words;
}

sicp_words sicp_words_count(int64_t number, const char *noun)
{
    return sicp_words_format("%s %s%s", sicp_words_number(number).text, noun, number == 1 ? "" : "s");
}

sicp_words sicp_words_latency(sicp_time latency)
{
    double milliseconds = (double)latency / SICP_MILLISECOND;

    if (latency == SICP_NO_TIME)
        return (sicp_words){0};
    if (milliseconds < 999.5)
        return sicp_words_format("%.*f ms", milliseconds < 9.95, milliseconds);
    return sicp_words_format("%.*f s", milliseconds < 99995 ? 2 : 0, milliseconds / 1000);
}

sicp_words sicp_words_age(sicp_time age)
{
    int64_t seconds = age / SICP_SECOND;

    if (seconds < 1)
        return sicp_words_format("now");
    if (seconds < 100)
        return sicp_words_format("%" PRId64 " s ago", seconds);
    return seconds < 6000 ? sicp_words_format("%" PRId64 " m ago", seconds / 60)
                          : sicp_words_format("%" PRId64 " h ago", seconds / 3600);
}

bool sicp_words_has_clock(const sicp_view *view)
{
    return !view->is_relative && sicp_time_is_date(view->model->first_time);
}

static sicp_words clock_time(sicp_time time, bool has_date)
{
    time_t seconds = MAX(time, 0) / SICP_SECOND;
    struct tm local = {0};
    char text[40];

    localtime_r(&seconds, &local);
    strftime(text, sizeof text, has_date ? "%Y-%m-%d %H:%M:%S" : "%H:%M:%S", &local);
    return sicp_words_format("%s.%03d", text, (int)(MAX(time, 0) % SICP_SECOND / SICP_MILLISECOND));
}

sicp_words sicp_words_time(const sicp_view *view, sicp_time time)
{
    if (time == SICP_NO_TIME)
        return sicp_words_format("-");
    if (sicp_words_has_clock(view))
        return clock_time(time, false);
    return sicp_words_format("%.3f", (double)(time - (view->is_relative ? view->model->first_time : 0)) /
                                         SICP_SECOND);
}

bool sicp_words_has_dates(const sicp_view *view)
{
    return sicp_words_has_clock(view) &&
           strncmp(clock_time(view->model->first_time, true).text,
                   clock_time(view->model->last_time, true).text, strlen("2026-01-31")) != 0;
}

sicp_words sicp_words_list_time(const sicp_view *view, sicp_time time, bool is_wide)
{
    if (time == SICP_NO_TIME || !sicp_words_has_dates(view))
        return sicp_words_time(view, time);

    sicp_words whole = clock_time(time, true);
    return is_wide ? whole
                   : sicp_words_format("%.*s", (int)strlen("01-31 14:03:07"), whole.text + strlen("2026-"));
}

sicp_words sicp_words_moment(const sicp_view *view, sicp_time time)
{
    if (time == SICP_NO_TIME)
        return (sicp_words){0};
    return sicp_words_has_clock(view) ? clock_time(time, true)
                                      : sicp_words_format("%s s", sicp_words_time(view, time).text);
}

sicp_words sicp_words_place(const sicp_view *view, uint64_t record)
{
    const sicp_record *held = sicp_history_at(&view->model->history, record);

    if (!held || !held->number)
        return (sicp_words){0};

    const char *unit = held->type == SICP_RECORD_PACKET ? "packet" : view->status.unit;
    sicp_words place =
        sicp_words_format("%s %" PRIu64, unit ? unit : "line", sicp_record_place(held->number));
    unsigned input = sicp_record_input(held->number);
    return input ? sicp_words_format("%s of input %u", place.text, input + 1) : place;
}

/* The units are in order of address, so the first and the last have the least in common. */
static size_t shared_prefix(const sicp_display_list *display_list)
{
    const char *first = ((const sicp_unit *)display_list->units->pdata[0])->host;
    const char *last = ((const sicp_unit *)display_list->units->pdata[display_list->units->len - 1])->host;
    size_t length = 0;

    for (size_t i = 0; first[i] && first[i] == last[i]; i++) {
        if (first[i] == '.' || first[i] == ':')
            length = i;
    }
    return length;
}

sicp_words sicp_words_unit(const sicp_display_list *display_list, const sicp_unit *unit, bool is_short)
{
    sicp_words id =
        unit->is_single
            ? sicp_words_format("%s%d%s", display_list->endpoint_count > 1 ? "#" : "", unit->id,
                                unit->is_doubtful ? "?" : "")
            : sicp_words_format("%s", unit->is_broadcast ? "all" : (unit->port ? "link" : "line"));
    size_t skipped = is_short ? shared_prefix(display_list) : 0;
    const char *host = unit->host + MIN(skipped, strlen(unit->host));

    if (display_list->endpoint_count == 1)
        return id;
    if (unit->port && !sicp_catalog_framings_on(unit->catalog, unit->port))
        return sicp_words_format("%s:%u %s", host, unit->port, id.text);
    return sicp_words_format("%s %s", host, id.text);
}

/* NULL unless the displays of these dialects all have the same maker. */
static const char *maker_of(const sicp_catalog *catalog, sicp_dialect_set dialects)
{
    const char *maker = NULL;

    while (dialects) {
        const sicp_dialect_table *dialect = catalog->dialects[sicp_dialects_take(&dialects)];
        const char *own = sicp_document_of(dialect)->maker;

        /* A user's dialect may name no maker, or inherit the sources of another maker's. */
        if (!own || !g_str_has_prefix(dialect->product, own))
            own = dialect->product;
        if (maker && !g_str_equal(maker, own))
            return NULL;
        maker = own;
    }
    return maker;
}

sicp_words sicp_words_product(const sicp_unit *unit, bool is_short)
{
    sicp_dialect_set proven = sicp_unit_proven_dialects(unit);
    const char *name = proven && !is_short && !sicp_dialects_are_several(proven)
                           ? sicp_catalog_first(unit->catalog, proven)->product
                           : maker_of(unit->catalog, proven);

    return sicp_words_format("%s%s",
                             name              ? name
                             : unit->is_single ? "-"
                                               : "",
                             unit->is_overridden ? "*" : "");
}

const char *sicp_words_mark(int severity)
{
    static const char *const marks[] = {
        [SICP_SEVERITY_NOTE] = "i", [SICP_SEVERITY_WARNING] = "!", [SICP_SEVERITY_ERROR] = "!!"};

    return severity == SICP_NO_SEVERITY ? "" : marks[severity];
}
