/* What the view holds: a bounded history of rows, and totals for everything that was ever seen.
 *
 *     records -> history -> ingest -> analyzer -> rows, displays, totals
 *
 * It reads no clock and draws nothing.
 */
#ifndef SICP_TUI_MODEL_H
#define SICP_TUI_MODEL_H

#include "sniffer/source/ingest.h"
#include "tui/change_list.h"
#include "tui/history.h"
#include "tui/row.h"

#define SICP_DEFAULT_HISTORY 100000

/* Where a row's frame ends, which is the same in every analysis. */
typedef struct {
    uint64_t record;
    uint32_t offset;
} sicp_row_place;

/* For reading only. */
typedef struct {
    sicp_ring rows;    /* from index 0, so `first` is how many were dropped */
    sicp_ring changes; /* of sicp_change_rows */
    sicp_history history;
    sicp_display_list display_list;
    sicp_totals tally;
    sicp_score score;
    sicp_coverage unread; /* only the unread packets, by their numbers in the input */
    bool has_traffic;     /* more than stray bytes */
    bool has_secret;      /* a PIN or a password went by */
    uint64_t row_limit;   /* the most rows that are held */
    sicp_time first_time; /* of any row */
    sicp_time last_time;
    char *first_sender;   /* of a request; interned, and NULL on a serial line */
    size_t sender_prefix; /* how much of it every sender starts with */
    bool has_several_senders;
    sicp_time clock;       /* the latest time that it was told of */
    sicp_time record_time; /* of the latest record */
    bool is_supposing;     /* the clock is a guess */
    bool has_ended;

    sicp_options *options;
    GArray *ports;
    sicp_analyzer *analyzer;
    sicp_ingest *ingest;
    uint64_t frame_count;
    uint64_t next_new_record;                     /* the first that has never been analysed */
    uint64_t unread_noted[SICP_UNREAD_KINDS + 1]; /* of each kind in the ingest's account */
    uint64_t last_dropped_record;                 /* the latest record that a dropped row came from */
    struct {
        bool is_running;
        bool has_reached_rows; /* earlier records are analysed, but make no rows */
        uint64_t next_record;
        uint64_t first_change; /* the record from which changes are listed anew */
        sicp_row_place first_row;
    } replay;
} sicp_model;

/* Takes over `options`, and `ports`, which holds uint16_t. */
sicp_model *sicp_model_new(sicp_options *options, GArray *ports, uint64_t row_limit);
void sicp_model_free(sicp_model *model);

/* None of these four may be called during a replay. The first takes over a sicp_packet_copy(). */
void sicp_model_add(sicp_model *model, sicp_record *record);
void sicp_model_advance(sicp_model *model, sicp_time now);
/* As sicp_model_advance(), for a pipe, where the time is only a guess. If the next record turns out to be
 * earlier, or the pipe ends, a replay undoes the findings that the guess caused. */
void sicp_model_suppose(sicp_model *model, sicp_time now);
void sicp_model_finish(sicp_model *model);

/* Starts a replay: the held records go through a new analyzer, and the held rows and their part of the totals
 * are made again. */
void sicp_model_choose_dialects(sicp_model *model, sicp_unit *unit, sicp_dialect_set dialects);
/* Does a replay's next step, of up to `records`. */
void sicp_model_replay(sicp_model *model, unsigned records);

typedef void sicp_record_visitor(const sicp_record *record, void *user);

/* The records that make up the held rows, as a capture that can stand alone. */
void sicp_model_foreach_record(const sicp_model *model, sicp_record_visitor *visit, void *user);

/* NULL unless it is held. Valid until the model changes. */
static inline sicp_row *sicp_model_row(const sicp_model *model, uint64_t index)
{
    return index >= model->rows.first && index < model->rows.end ? sicp_ring_at(&model->rows, index) : NULL;
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(sicp_model, sicp_model_free)

#endif
