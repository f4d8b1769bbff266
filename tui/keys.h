/* The one table of keys, which drives what they do, the footer and the help. */
#ifndef SICP_TUI_KEYS_H
#define SICP_TUI_KEYS_H

#include "tui/view.h"

#define SICP_CONTROL(letter) ((letter)&0x1F)

/* A key is a Unicode character, or one of these. */
enum {
    SICP_KEY_ENTER = '\n',
    SICP_KEY_ESCAPE = 0x1B,
    SICP_KEY_BACKSPACE = 0x7F,
    SICP_KEY_UP = 0x110000,
    SICP_KEY_DOWN,
    SICP_KEY_LEFT,
    SICP_KEY_RIGHT,
    SICP_KEY_PAGE_UP,
    SICP_KEY_PAGE_DOWN,
    SICP_KEY_HOME,
    SICP_KEY_END,
    SICP_KEY_BACK_TAB,
    SICP_KEY_F1,
};

#define SICP_ON(screen) (1U << (screen))

typedef struct {
    uint32_t keys[4]; /* ending with 0 */
    unsigned screens;
    int argument;
    void (*act)(sicp_view *view, int argument);
    const char *label; /* the keys, as the user is told them; NULL if the binding above says it all */
    const char *help;
    const char *hint;      /* for the footer; may be NULL */
    unsigned hint_screens; /* 0 for all of `screens` */
} sicp_binding;

typedef struct {
    const char *title;
    const sicp_binding *bindings; /* ending with one that has no keys */
} sicp_key_group;

/* Ends with one that has no title. The footer shows as many hints as fit, in this order, then those of the
 * last group, which always fit. */
extern const sicp_key_group sicp_key_groups[];

void sicp_view_press(sicp_view *view, uint32_t key);

#endif
