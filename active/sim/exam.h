/* Puts a controller through trials: ways of answering that a healthy display seldom shows. It does no I/O and
 * reads no clock, and leaves the judging to the analyzer.
 *
 * A trial takes one request that the display would accept. It lasts until the first request after the
 * treatment, which is answered as usual.
 */
#ifndef ACTIVE_SIM_EXAM_H
#define ACTIVE_SIM_EXAM_H

#include "common/sicp.h"

/* In the order of the trials. A late reply can leave a controller one reply behind, so it is near the end. */
typedef enum {
    SIM_AS_USUAL,
    SIM_SLOW,
    SIM_IN_PIECES,
    SIM_LOST,
    SIM_REFUSED,
    SIM_LATE,
    SIM_CLOSED,
    SIM_TREATMENT_COUNT,
} sim_treatment;

typedef struct {
    const char *name;            /* "slow-reply" */
    const char *title;           /* "A late reply" */
    const char *before_duration; /* "after"; NULL if the report does not give the duration */
    /* Its duration is one of these: a time, or a share of the time that the protocol allows for a reply. */
    unsigned fixed_ms;
    unsigned percent_of_limit;
} sim_treatment_info;

extern const sim_treatment_info sim_treatments[SIM_TREATMENT_COUNT];

/* The findings of one kind against the controller. */
typedef struct {
    sicp_finding_kind kind;
    bool is_breach;
    uint64_t count;
    char message[SICP_TEXT_SIZE]; /* of the first */
} sim_charge;

/* What a controller can do in a trial. */
typedef enum {
    SIM_HUNG_UP, /* the connection that carried the trial's request */
    SIM_CONNECTED,
    SIM_SENT,    /* its next request */
    SIM_RESUMED, /* sent on a new connection, after SIM_SENT on the one that was being closed */
    SIM_DEED_COUNT,
} sim_deed;

typedef struct {
    sim_deed deed;
    sicp_time after; /* the trial's request */
} sim_event;

typedef struct {
    char request[SICP_TEXT_SIZE];
    sicp_time began; /* each of these two is SICP_NO_TIME until then */
    sicp_time ended;
    sim_event events[SIM_DEED_COUNT]; /* the first deed of each kind, in the order in which they happened */
    unsigned event_count;
    bool is_repeat; /* the next request was the same */
    GArray *charges;
} sim_trial;

/* How long the controller took to do anything after a request that was answered promptly. */
typedef struct {
    unsigned request; /* a hash of its bytes */
    sicp_time length;
} sim_pause;

typedef struct {
    sim_trial trials[SIM_TREATMENT_COUNT]; /* the first holds the charges from between the trials */
    bool has_connections;
    uint64_t requests;
    /* Private. */
    sim_treatment current;
    GBytes *treated;
    unsigned refused;    /* a hash of that trial's request */
    unsigned treated_on; /* a connection */
    unsigned last_heard_on;
    sim_pause pauses[32];
    unsigned pause_count;
    bool is_timing_pause; /* the next of `pauses`, since `last_heard` */
    sicp_time last_heard;
    sicp_time patience;
    sicp_time reply_limit;
} sim_exam;

/* It ends once the controller has been silent for `patience`. */
void sim_exam_init(sim_exam *exam, bool has_connections, sicp_time patience, sicp_time reply_limit);
/* Until the reply's last byte; for a lost one, until a retry is taken for one. 0 if it is answered as usual.
 */
unsigned sim_exam_duration_ms(const sim_exam *exam, sim_treatment treatment);
void sim_exam_clear(sim_exam *exam);

/* Says how to answer. */
sim_treatment sim_exam_request(sim_exam *exam, unsigned connection, const sicp_frame *request, sicp_time now,
                               bool would_accept);
void sim_exam_connected(sim_exam *exam, sicp_time now);
void sim_exam_hung_up(sim_exam *exam, unsigned connection, sicp_time now);
void sim_exam_finding(sim_exam *exam, const sicp_finding *finding);

bool sim_exam_is_over(const sim_exam *exam, sicp_time now);
bool sim_trial_has(const sim_trial *trial, sim_deed deed);
/* Whether the controller seems to have waited out its timeout after the refusal, as if no reply had come. */
bool sim_exam_missed_refusal(const sim_exam *exam);
bool sim_trial_is_failed(const sim_trial *trial);
bool sim_exam_is_failed(const sim_exam *exam);
/* The last trial that this line allows. */
sim_treatment sim_exam_last(const sim_exam *exam);

#endif
