#include "tests/tui/rig.h"

#include <string.h>

rig *rig_new(uint64_t history)
{
    rig *self = g_new(rig, 1);

    self->model = sicp_model_new(sicp_options_new(), g_array_new(FALSE, FALSE, sizeof(uint16_t)), history);
    self->view = sicp_view_new(self->model, true);
    self->now = 1800000000 * SICP_SECOND;
    return self;
}

void rig_free(rig *self)
{
    sicp_view_free(self->view);
    sicp_model_free(self->model);
    g_free(self);
}

static void catch_up(rig *self)
{
    while (self->model->replay.is_running)
        sicp_model_replay(self->model, 3);
    sicp_view_settle(self->view);
}

void rig_add(rig *self, const sicp_record *record)
{
    catch_up(self);
    sicp_model_add(self->model, sicp_packet_copy(record));
    catch_up(self);
}

void rig_send_bytes(rig *self, sicp_wire wire, const uint8_t *bytes, size_t length)
{
    g_autofree sicp_record *packet = sicp_packet_of_bytes(self->now, wire, bytes, length);

    rig_add(self, packet);
}

void rig_send_event(rig *self, sicp_wire wire, const char *text)
{
    g_autofree sicp_record *packet = sicp_packet_new(
        self->now, &(sicp_serial_record){SICP_SERIAL_EVENT, wire, (const uint8_t *)text, strlen(text)});

    rig_add(self, packet);
}

void rig_send(rig *self, const char *hex)
{
    g_auto(GStrv) words = g_strsplit(hex, " ", -1);
    uint8_t bytes[64] = {0};
    uint8_t checksum = 0;
    size_t length = 0;

    for (; words[length]; length++) {
        bytes[length] =
            strcmp(words[length], "xx") == 0 ? checksum : (uint8_t)g_ascii_strtoull(words[length], NULL, 16);
        checksum ^= bytes[length];
    }
    rig_send_bytes(self, bytes[0] == 0xA6 || bytes[0] == 0xA8 ? SICP_WIRE_CONTROLLER : SICP_WIRE_DISPLAY,
                   bytes, length);
}

void rig_wait(rig *self, int milliseconds)
{
    catch_up(self);
    self->now += milliseconds * SICP_MILLISECOND;
    sicp_model_advance(self->model, self->now);
    catch_up(self);
}

void rig_exchange(rig *self, const char *request, const char *reply)
{
    rig_send(self, request);
    rig_wait(self, 40);
    if (reply)
        rig_send(self, reply);
    rig_wait(self, 600);
}

void rig_finish(rig *self)
{
    catch_up(self);
    sicp_model_finish(self->model);
    catch_up(self);
}

void rig_read(rig *self, const char *path)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(sicp_source) source =
        sicp_source_open((const char *[]){path, NULL}, &(sicp_source_options){0}, &error);
    sicp_record record;

    while (source && source->next(source, &record, &error) == SICP_SOURCE_RECORD)
        rig_add(self, &record);
    g_assert_no_error(error);
    rig_finish(self);
}

void rig_type(rig *self, const char *keys)
{
    for (; *keys; keys++)
        sicp_view_press(self->view, (uint8_t)*keys);
    catch_up(self);
}

char *rig_list(const rig *self)
{
    GString *list = g_string_new(NULL);

    for (uint64_t at = 0; (at = sicp_view_seek(self->view, at, 1)) != SICP_NO_ROW; at++) {
        const sicp_row *row = sicp_model_row(self->model, at);

        g_string_append_printf(list, "%d %s", row->unit->id, row->summary);
        if (*sicp_row_result(row))
            g_string_append_printf(list, " = %s", sicp_row_result(row));
        for (const sicp_row_finding *finding = row->findings; finding; finding = finding->next)
            g_string_append_printf(list, " [%s]", sicp_finding_info_at(finding->kind)->name);
        g_string_append_c(list, '\n');
    }
    return g_string_free(list, FALSE);
}
