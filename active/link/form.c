#include "active/link/form.h"

#include "active/link/error.h"
#include "common/judge/options.h"
#include "sniffer/serial/settings.h"

/* Long enough for most replies, and so for two displays on one line not to answer at once. */
#define BRISK_WAIT (200 * SICP_MILLISECOND)

bool active_group_parse(active_group *group, const char *text, GError **error)
{
    guint64 number = 0;

    *group = (active_group){text, text && g_ascii_strcasecmp(text, "none") == 0};
    if (text && !group->is_none && !g_ascii_string_to_unsigned(text, 10, 0, UINT8_MAX, &number, NULL))
        return active_fail(error, "--group takes a number from 0 to 255, or none, not \"%s\"", text);
    group->number = (uint8_t)number;
    return true;
}

bool active_group_allows(const active_group *group, const sicp_layout *layout)
{
    return !group->is_given || group->is_none == !layout->group.size;
}

const sicp_layout *active_group_layout(const active_group *group, const sicp_dialect_table *dialect,
                                       GError **error)
{
    const sicp_layout *layout = sicp_framing_next_style(dialect->framing, NULL);

    while (layout && !active_group_allows(group, layout))
        layout = active_form_next(layout);
    if (!layout)
        active_fail(error, "the frames of %s have no group byte; leave out --group", dialect->name);
    return layout;
}

static sicp_dialect_set named_for(const sicp_options *options, const char *host, int id)
{
    sicp_detection detection = sicp_options_detection(options, host, id);

    return detection.candidates & sicp_framings_dialects(options->catalog, detection.named);
}

const sicp_dialect_table *active_named_dialect(const sicp_options *options, const char *host, int id,
                                               GError **error)
{
    const sicp_catalog *catalog = options->catalog;
    sicp_dialect_set named = named_for(options, host, id);
    sicp_dialect_set own = named & ~named_for(options, host, -1);
    char names[SICP_TEXT_SIZE];

    named = own ? own : named;
    if (named && !sicp_dialects_are_several(named))
        return sicp_catalog_first(catalog, named);
    active_fail(error, "give one --dialect for monitor ID %d; choose from %s", id,
                sicp_catalog_dialects_text(catalog, sicp_catalog_all(catalog), names, sizeof names));
    return NULL;
}

unsigned active_usual_baud(const sicp_options *options, const char *port)
{
    const sicp_dialect_table *named = active_named_dialect(options, port, -1, NULL);

    return named ? named->baud : SICP_DEFAULT_BAUD;
}

GPtrArray *active_request_forms(const sicp_catalog *catalog)
{
    GPtrArray *forms = g_ptr_array_new();

    for (sicp_framings rest = catalog->all_framings; rest;) {
        for (const sicp_layout *form =
                 sicp_framing_next_style(catalog->framings[sicp_framings_take(&rest)], NULL);
             form; form = active_form_next(form))
            g_ptr_array_add(forms, (void *)form);
    }
    return forms;
}

int active_forms_last_id(const GPtrArray *forms)
{
    int last = 0;

    for (unsigned i = 0; i < forms->len; i++)
        last = MAX(last, ((const sicp_layout *)forms->pdata[i])->framing->last_id);
    return last;
}

bool active_framing_has_forms(const sicp_framing *framing)
{
    return active_form_next(sicp_framing_next_style(framing, NULL));
}

bool active_framing_can_address(const sicp_framing *framing, int id)
{
    return id <= framing->last_id || sicp_framing_address(framing, id) != SICP_ADDRESS_ONE;
}

bool active_framing_has_id(const sicp_framing *framing, int id)
{
    return id >= framing->first_id && id <= framing->last_id &&
           sicp_framing_address(framing, id) == SICP_ADDRESS_ONE;
}

bool active_framing_is_broadcast(const sicp_framing *framing, int id)
{
    sicp_address_kind kind = sicp_framing_address(framing, id);

    return kind == SICP_ADDRESS_ALL || kind == SICP_ADDRESS_GROUP;
}

active_timing active_framing_timing(const sicp_framing *framing, const sicp_options *options)
{
    sicp_time given = options->has_timeout ? options->timeout : 0;
    sicp_time usual = MAX(given, SICP_PROTOCOL_WAIT);

    if (!framing)
        return (active_timing){usual, usual, usual};

    /* A display of any other framing must have time to drop what it could not read. */
    sicp_time wait = MAX(usual, MAX(framing->wait_time, framing->frame_silence));
    return (active_timing){MAX(usual, framing->reply_time), wait,
                           framing->wait_time ? wait : MAX(given, BRISK_WAIT), framing->least_interval,
                           framing->wait_time ? framing->wait_time : framing->reply_time};
}

char *active_form_title(const sicp_layout *layout)
{
    const sicp_framing *framing = layout->framing;

    if (!layout->id.size && framing->layouts->id.size)
        return g_strdup_printf("%s without an ID", framing->title);
    if (!layout->group.size && !layout->is_old)
        return g_strdup(framing->title);
    return g_strdup_printf("%s %s a group byte", framing->title, layout->group.size ? "with" : "without");
}
