/* The newest changes of settings, in order of time. They outlive the analyzer that found them. */
#ifndef SICP_TUI_CHANGE_LIST_H
#define SICP_TUI_CHANGE_LIST_H

#include "tui/display_list.h"
#include "tui/ring.h"

#define SICP_CHANGES_KEPT 10000

typedef struct {
    sicp_setting_change change; /* without its display; its record is a place on the history */
    sicp_unit *unit;
} sicp_change_row;

/* `changes` holds sicp_change_rows. */
void sicp_change_list_add(sicp_ring *changes, sicp_unit *unit, const sicp_setting_change *change);
/* Drops those from that record on, which a replay will find again. */
void sicp_change_list_cut(sicp_ring *changes, uint64_t record);

#endif
