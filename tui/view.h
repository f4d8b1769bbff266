/* What the user is looking at: the screen, the selection, the filter and any prompt. It draws nothing. */
#ifndef SICP_TUI_VIEW_H
#define SICP_TUI_VIEW_H

#include "tui/filter.h"
#include "tui/model.h"

#define SICP_NO_ROW UINT64_MAX

typedef enum {
    SICP_SCREEN_EXCHANGES,
    SICP_SCREEN_DISPLAYS,
    SICP_SCREEN_FINDINGS,
    SICP_SCREEN_CHANGES,
    SICP_SCREEN_DETAIL,
    SICP_SCREEN_SETTINGS,
    SICP_SCREEN_DIALECT,
    SICP_SCREEN_HELP,
} sicp_screen;

#define SICP_TABS (SICP_SCREEN_CHANGES + 1)

typedef enum {
    SICP_PROMPT_NONE,
    SICP_PROMPT_SEARCH,
    SICP_PROMPT_SAVE,
    SICP_PROMPT_QUIT, /* whether to save first */
} sicp_prompt;

/* How the input is doing. Whoever reads it keeps this up to date, and owns the strings. */
typedef struct {
    const char *name;
    const char *unit; /* what the records of a log are numbered by; NULL for lines */
    /* NULL for a file. For live input: a line on what is awaited, then a line for each thing to check. */
    const char *advice;
    const char *recording;       /* the file, while it is being written */
    const char *recording_fault; /* why it no longer is */
    const char *warning;         /* the last thing that went wrong with the input */
    char **unread;               /* sentences on what gave no record; NULL if there is nothing */
    bool has_failed;             /* reading ended in an error */
    double progress;             /* from 0 to 1, or negative if it is not known */
    uint64_t kernel_drops;       /* packets */
    uint64_t view_drops;         /* records that came while the terminal was stalled */
    sicp_time now;               /* SICP_NO_TIME unless the input is live */
} sicp_feed_status;

typedef struct {
    sicp_model *model;
    sicp_feed_status status;
    sicp_screen screen;
    sicp_screen under_help;
    sicp_screen opener; /* the tab that Esc leads back to from the list */
    sicp_filter filter;

    uint64_t cursor;    /* the selected row, or SICP_NO_ROW */
    uint64_t anchor;    /* the row that the user last chose, which a filter may be hiding */
    uint64_t pause_end; /* rows from here on are not shown; SICP_NO_ROW unless paused */
    bool is_following;
    bool is_relative;

    unsigned item;            /* of the detail screen: the findings, then the fields */
    sicp_unit *unit;          /* of the displays screen; NULL while there is none */
    sicp_finding_group group; /* of the findings screen */
    uint64_t change;          /* of the changes screen; SICP_NO_ROW stays on the newest */
    unsigned setting;         /* of the settings screen */
    unsigned choice;          /* of the dialect screen */

    /* Drawing keeps these in step with the size of the terminal. */
    unsigned page;    /* lines that a page key moves by */
    uint64_t top_row; /* of the list */
    unsigned top_line[SICP_SCREEN_HELP + 1];

    sicp_prompt prompt;
    GString *typed;
    char *suggestion;       /* what saving takes if nothing is typed */
    int64_t findings_saved; /* how many there were at the last save that worked */
    char *message;          /* until the next key */
    bool is_bad_news;
    bool quits_once_saved;
    bool is_recorded; /* -w has all of it */

    /* For the caller to act on, and clear. */
    bool wants_repaint;
    bool wants_suspend;
    bool wants_quit;
    char *path_to_save;
} sicp_view;

/* A view of a file starts at its top; any other follows the newest row. */
sicp_view *sicp_view_new(sicp_model *model, bool follows);
void sicp_view_free(sicp_view *view);
/* Brings the selections back onto things that exist. Call it after the model changes. */
void sicp_view_settle(sicp_view *view);
void sicp_view_say(sicp_view *view, bool is_bad_news, const char *format, ...) G_GNUC_PRINTF(3, 4);

/* How many findings would be lost by leaving a live session that nothing has recorded. */
int64_t sicp_view_findings_at_stake(const sicp_view *view);
/* Saving worked, and took in that many findings. */
void sicp_view_saved(sicp_view *view, const char *written, int64_t findings);
/* It failed: opens the prompt again, with the name to put right. */
void sicp_view_not_saved(sicp_view *view, const char *path, const char *why);

/* The list. `step` is 1 or -1. Each search starts at `from` itself, and may return SICP_NO_ROW. */
uint64_t sicp_view_seek(const sicp_view *view, uint64_t from, int step);
uint64_t sicp_view_seek_problem(const sicp_view *view, uint64_t from, int step);
/* How many rows are shown before the one at `end`. */
uint64_t sicp_view_count(const sicp_view *view, uint64_t end);
/* NULL if there is none. */
const sicp_row *sicp_view_row(const sicp_view *view);
/* Selects a row, and stops following. */
void sicp_view_select(sicp_view *view, uint64_t index);

/* The lines of the findings screen, as sicp_finding_group: each party, then its findings, gravest first. */
GArray *sicp_view_groups(const sicp_view *view);
int64_t sicp_view_group_total(const sicp_view *view, sicp_finding_group group);
/* The lines of the dialect screen: automatic, then each dialect. 0 past the last. */
sicp_dialect_set sicp_view_choice(const sicp_view *view, unsigned line);
unsigned sicp_view_count_choices(const sicp_view *view);

/* The selected line of the displays, findings or changes screen, whichever is shown. */
unsigned sicp_view_line(const sicp_view *view);
/* Moves the selection of the present screen, stopping at either end. */
void sicp_view_move(sicp_view *view, int64_t lines);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(sicp_view, sicp_view_free)

#endif
