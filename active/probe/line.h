/* The probe's end of one TCP connection or serial port. It sends one request at a time, at the pace that the
 * request's framing and dialect demand, and never blocks, so any number of lines can share the main loop.
 * Whenever it is free to send, it asks its driver what to do next. */
#ifndef ACTIVE_PROBE_LINE_H
#define ACTIVE_PROBE_LINE_H

#include "active/link/tcp.h"
#include "active/probe/switchboard.h"

typedef struct probe_line probe_line;

typedef enum {
    PROBE_FINISH,
    PROBE_KNOCK,       /* asks whether a display is there, and moves on as soon as the framing allows. A later
                          answer still counts */
    PROBE_ASK_BRIEFLY, /* waits until the reply would be late */
    PROBE_ASK,         /* waits for a late reply too */
    PROBE_SEND_ONCE, /* likewise, but it may change something, so it is never repeated on a new connection */
    PROBE_LISTEN,    /* sends nothing until `until`, or until a request is answered */
} probe_action;

typedef struct {
    probe_action action;
    const probe_request *request; /* the line copies it */
    unsigned baud;                /* to change to first; 0 keeps the rate */
    sicp_time until;
    bool is_guess; /* the request guesses at an ID, a framing or a dialect, so its failure is no finding */
} probe_step;

typedef struct {
    /* Called first once the line is open, and then after each step, whose outcome is in `last`. After
     * PROBE_FINISH it may be called again, since a late answer may have brought a new voice. */
    probe_step (*next)(probe_line *line, void *user);
    /* It has finished, or failed with `error`. May be NULL. */
    void (*ended)(probe_line *line, void *user);
} probe_driver;

/* A display that has answered one of this line's requests to its own ID. */
typedef struct {
    int id;
    const sicp_display *display;
    const sicp_layout *form; /* of the requests that it takes */
} probe_voice;

struct probe_line {
    active_end end;    /* as the user named it */
    active_end remote; /* as the recording names it; no name until it has been open */
    probe_switchboard *board;
    probe_exchange last;
    GArray *voices;      /* of probe_voice, in the order that they were heard */
    sicp_time slowest;   /* the longest that an answer has taken */
    uint64_t last_frame; /* the number of the latest frame on this line */
    uint64_t requests;
    uint64_t echoes;
    uint64_t garbled_bytes; /* that came back, and answered nothing */
    uint64_t hang_ups;      /* by the display, with a request unanswered */
    GError *error;          /* why no more could be sent */
    unsigned baud;          /* 0 on TCP */
    int refusing_id;        /* of a display that refused a request for another ID, or -1 */
    bool records_failure; /* whether a failure to connect is recorded; clear it if the port is only a guess */
    bool is_unsent;       /* the last step's request is still waiting to go */
    bool has_ended;

    /* Private. */
    bool holds_socket;
    bool is_leaving;
    bool is_guess;
    bool may_repeat;
    bool is_in_exchange;
    bool awaits_reply;
    uint8_t number; /* in the recording; 0 while the channel has not been started */
    unsigned timer;
    probe_action action;
    const probe_driver *driver;
    void *user;
    probe_endpoint_user claim;
    GPtrArray *addresses;
    active_attempt *attempt;
    active_channel *channel;
    active_end local;
    probe_request request;
    GArray *asked;
    GArray *pauses; /* of probe_pause */
    sicp_time sent_at;
    sicp_time clear_to_send;
};

/* `addresses` are the host's, whatever their port; NULL for a serial port. */
probe_line *probe_line_new(const active_end *end, const GPtrArray *addresses, unsigned baud);
/* Opens a serial port at once, for a caller who wants to know before it starts a recording. */
bool probe_line_open_port(probe_line *line, GError **error);
/* Calls the driver only later, from the main loop. The line is one of the board's jobs until it ends. */
void probe_line_start(probe_line *line, probe_switchboard *board, const probe_driver *driver, void *user);
/* Sends nothing more, and hangs up once its unanswered requests have had their time. If it is not connected,
 * it stops at once. */
void probe_line_leave(probe_line *line);
/* Hangs up at once, if it has not ended, and does not tell the driver. */
void probe_line_stop(probe_line *line);
void probe_line_free(probe_line *line);

/* Whether some display has answered in the framing. */
bool probe_line_has_heard(const probe_line *line, const sicp_framing *framing);
/* NULL if that ID has not answered. The voice may move when another is heard. */
const probe_voice *probe_line_voice(const probe_line *line, int id);
sicp_time probe_line_now(const probe_line *line);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(probe_line, probe_line_free)

#endif
