#include "sniffer/tap/status.h"

#include "common/explain/hint.h"
#include "sniffer/cli/cli.h"
#include "sniffer/cli/secrets.h"
#include "sniffer/system/console.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#define ERASE_LINE "\r\033[K"

#define say(status, ...) (sicp_status_erase(status), sicp_cli_message(__VA_ARGS__))

void sicp_status_erase(sicp_status *status)
{
    if (status->is_line_drawn)
        fputs(ERASE_LINE, stderr);
    status->is_line_drawn = false;
}

static void add_count(GString *text, const char *before, uint64_t count, const char *noun)
{
    g_string_append_printf(text, "%s%" PRIu64 " %s%s", before, count, noun, count == 1 ? "" : "s");
}

void sicp_status_begin(sicp_status *status, const sicp_tap_state *state, const sicp_writer_options *output)
{
    g_autoptr(GString) ports = g_string_new(NULL);

    for (sicp_wire wire = 0; wire < SICP_WIRE_COUNT; wire++) {
        if (state->wires[wire].device)
            g_string_append_printf(ports, "%s%s (%s)", ports->len ? " and " : "", state->wires[wire].device,
                                   sicp_wire_name(wire));
    }
    if (!status->is_quiet)
        say(status, "recording %s at %u 8N1 to %s%s", ports->str, state->baud,
            output->rotate_size || output->rotate_time ? "numbered files named after " : "",
            strcmp(output->path, "-") == 0 ? "standard output" : output->path);
}

static void tell_of_wire(sicp_status *status, sicp_wire wire, const sicp_wire_status *now)
{
    sicp_wire_status *told = &status->told[wire];
    bool was_unplugged = now->unplugs > told->unplugs;

    if (now->bytes && !told->bytes && !status->has_line && !status->is_quiet)
        say(status, "bytes are arriving on %s (%s)", now->device, sicp_wire_name(wire));
    if (was_unplugged)
        say(status, "%s was unplugged; waiting for %s", now->device,
            strcmp(now->device, now->stable_name) == 0 ? "it" : now->stable_name);
    if (*now->obstacle && strcmp(now->obstacle, told->obstacle) != 0)
        say(status, "still waiting: %s", now->obstacle);
    if (now->is_plugged && now->unplugs && (was_unplugged || !told->is_plugged))
        say(status, "%s is back; the capture marks the gap", now->device);
    *told = *now;
}

static void add_wire_to_line(GString *line, const sicp_tap_state *state, sicp_wire wire, bool has_frames)
{
    const sicp_wire_status *status = &state->wires[wire];
    const sicp_wire_tally *tally = &state->tally.wires[wire];
    uint64_t errors = status->line_errors + tally->damaged + tally->stray_runs;

    g_string_append_printf(line, "  %s: ", sicp_wire_name(wire));
    if (!status->is_plugged) {
        g_string_append(line, "UNPLUGGED");
        return;
    }
    g_string_append_printf(line, "%" PRIu64 " B", status->bytes);
    if (has_frames)
        add_count(line, ", ", tally->frames, "frame");
    if (errors)
        g_string_append_printf(line, ", %" PRIu64 " bad", errors);
}

static void compose_line(GString *line, const sicp_tap_state *state, bool has_frames)
{
    int64_t seconds = (state->now - state->start) / SICP_SECOND;

    g_string_printf(line, "%" PRId64 ":%02" PRId64 ":%02" PRId64, seconds / 3600, seconds / 60 % 60,
                    seconds % 60);
    for (sicp_wire wire = 0; wire < SICP_WIRE_COUNT; wire++) {
        if (state->wires[wire].device)
            add_wire_to_line(line, state, wire, has_frames);
    }
}

static void draw_line(sicp_status *status, const sicp_tap_state *state)
{
    g_autoptr(GString) line = g_string_new(NULL);
    unsigned columns = sicp_console_width(stderr);

    /* In the background it would write over the shell's prompt. */
    status->is_line_drawn = sicp_console_is_ours(stderr);
    if (!status->is_line_drawn)
        return;

    size_t width = (columns ? columns : 80U) - 1;
    compose_line(line, state, true);
    if (line->len > width)
        compose_line(line, state, false);
    fputs(g_string_prepend(g_string_truncate(line, width), ERASE_LINE)->str, stderr);
}

static void give_hints(sicp_status *status, const sicp_analyzer *analyzer)
{
    g_autoptr(GPtrArray) hints = sicp_analyzer_hints(analyzer);

    for (unsigned i = 0; i < hints->len; i++) {
        const sicp_hint *hint = hints->pdata[i];

        if (!g_queue_find_custom(&status->hints_given, hint->message, (GCompareFunc)strcmp)) {
            g_queue_push_tail(&status->hints_given, g_strdup(hint->message));
            say(status, "hint: %s", hint->message);
        }
    }
}

void sicp_status_clear(sicp_status *status)
{
    g_queue_clear_full(&status->hints_given, g_free);
}

void sicp_status_update(sicp_status *status, const sicp_tap_state *state, sicp_writer_counts output)
{
    for (sicp_wire wire = 0; wire < SICP_WIRE_COUNT; wire++)
        tell_of_wire(status, wire, &state->wires[wire]);
    if (output.dropped && !status->has_told_of_drops)
        say(status, "the output cannot keep up, so bytes are being dropped; the capture marks each gap");
    status->has_told_of_drops = output.dropped;
    if (state->tally.has_secret && !status->has_told_of_secret) {
        sicp_status_erase(status);
        sicp_cli_warn_of_secret("the recording");
        status->has_told_of_secret = true;
    }
    if (!status->is_quiet)
        give_hints(status, state->analyzer);
    if (status->has_line)
        draw_line(status, state);
}

void sicp_status_summarise(sicp_status *status, const sicp_tap_state *state, sicp_writer_counts output)
{
    g_autoptr(GString) text = g_string_new(NULL);

    for (sicp_wire wire = 0; wire < SICP_WIRE_COUNT; wire++) {
        const sicp_wire_status *port = &state->wires[wire];
        const sicp_wire_tally *tally = &state->tally.wires[wire];

        if (!port->device)
            continue;
        g_string_assign(text, sicp_wire_name(wire));
        add_count(text, ": ", port->bytes, "byte");
        add_count(text, ", ", tally->frames, "frame");
        if (tally->damaged)
            g_string_append_printf(text, " (%" PRIu64 " damaged)", tally->damaged);
        if (tally->stray_bytes)
            add_count(text, ", ", tally->stray_bytes, "stray byte");
        add_count(text, ", ", port->line_errors, "line error");
        if (port->unplugs)
            add_count(text, ", unplugged ", port->unplugs, "time");
        say(status, "%s", text->str);
    }
    g_string_truncate(text, 0);
    add_count(text, "", output.written, "record");
    g_string_append(text, " written");
    if (output.files > 1)
        add_count(text, " to ", output.files, "file");
    say(status, "%s, %" PRIu64 " dropped", text->str, output.dropped);
}
