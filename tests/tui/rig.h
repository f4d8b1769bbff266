/* A view of a serial line, with a clock that the test moves. */
#ifndef TESTS_TUI_RIG_H
#define TESTS_TUI_RIG_H

#include "tui/keys.h"

typedef struct {
    sicp_model *model;
    sicp_view *view;
    sicp_time now;
} rig;

/* It follows the newest row. */
rig *rig_new(uint64_t history);
void rig_free(rig *self);

/* Each of these first runs any replay to its end, and afterwards settles the view. */
void rig_add(rig *self, const sicp_record *record);
void rig_send_bytes(rig *self, sicp_wire wire, const uint8_t *bytes, size_t length);
void rig_send_event(rig *self, sicp_wire wire, const char *text);
/* Bytes in hex, from the controller if they start with A6 or A8. An "xx" at the end is the right checksum. */
void rig_send(rig *self, const char *hex);
void rig_wait(rig *self, int milliseconds);
/* The request, then after 40 ms the reply unless it is NULL, then a rest of 600 ms. */
void rig_exchange(rig *self, const char *request, const char *reply);
void rig_finish(rig *self);
/* Reads a whole file, and finishes. */
void rig_read(rig *self, const char *path);

/* Presses the key for each character, then runs any replay to its end. */
void rig_type(rig *self, const char *keys);
/* Every row that the list shows, one to a line: "1 Get volume = 30 [late-reply]". Free it. */
char *rig_list(const rig *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(rig, rig_free)

#endif
