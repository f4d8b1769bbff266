#include "active/probe/target.h"

#include "active/link/form.h"
#include "common/judge/options.h"
#include "sniffer/serial/settings.h"

bool probe_target_parse(probe_target *target, const char *text, GError **error)
{
    *target = (probe_target){0};
    if (!active_end_parse(&target->end, text, error))
        return false;
    target->has_port = strcmp(text, target->end.name) != 0 && !g_str_has_suffix(text, "]");
    return true;
}

bool probe_target_set_baud(probe_target *target, const char *text, const sicp_options *options,
                           GError **error)
{
    target->finds_baud = text && g_ascii_strcasecmp(text, "auto") == 0;
    target->baud = sicp_serial_parse_baud(target->finds_baud ? NULL : text,
                                          active_usual_baud(options, target->end.name), error);
    return target->baud;
}

void probe_target_clear(probe_target *target)
{
    active_end_clear(&target->end);
}

static void add_port(GArray *ports, uint16_t port)
{
    for (unsigned i = 0; i < ports->len; i++) {
        if (g_array_index(ports, uint16_t, i) == port)
            return;
    }
    g_array_append_vals(ports, &port, 1);
}

GArray *probe_target_ports(const probe_target *target, const sicp_options *options)
{
    g_autoptr(GPtrArray) forms = active_request_forms(options->catalog);
    sicp_framings named = sicp_options_named_framings(options, target->end.name);
    GArray *ports = g_array_new(FALSE, FALSE, sizeof(uint16_t));

    for (unsigned i = 0; target->end.port && !target->has_port && i < forms->len; i++) {
        const sicp_framing *framing = ((const sicp_layout *)forms->pdata[i])->framing;

        for (const uint16_t *port = framing->ports; *port && (!named || named & sicp_framing_bit(framing));
             port++)
            add_port(ports, *port);
    }
    g_array_append_vals(ports, &target->end.port, ports->len ? 0 : 1);
    return ports;
}

int probe_target_impossible_id(const probe_target *target, const sicp_options *options, const GArray *ids)
{
    g_autoptr(GPtrArray) forms = active_request_forms(options->catalog);

    for (unsigned each = 0; ids && each < ids->len; each++) {
        int id = active_ids_at(ids, each);
        sicp_framings named = sicp_options_detection(options, target->end.name, id).named;
        bool is_possible = false;

        for (unsigned i = 0; !is_possible && i < forms->len; i++) {
            const sicp_framing *framing = ((const sicp_layout *)forms->pdata[i])->framing;

            is_possible = (!named || named & sicp_framing_bit(framing)) && active_framing_has_id(framing, id);
        }
        if (!is_possible)
            return id;
    }
    return -1;
}
