/* The one place where a simulated display reads a frame or builds one. */
#ifndef ACTIVE_SIM_FRAMES_H
#define ACTIVE_SIM_FRAMES_H

#include "common/decode/assembly.h"
#include "common/decode/reading.h"

/* How a display speaks, and what it answers to. */
typedef struct {
    const sicp_catalog *catalog;
    const sicp_dialect_table *dialect;
    const sicp_layout *form; /* of the requests that it takes */
    uint16_t id;
    uint8_t group;
} sim_station;

typedef enum {
    SIM_NO_FAULT,
    SIM_BAD_LENGTH,
    SIM_BAD_TRAILER,
    SIM_UNKNOWN_COMMAND,
    SIM_BAD_VALUE,
    SIM_NOT_AVAILABLE, /* a valid request that the display cannot obey now */
} sim_fault;

typedef struct {
    sicp_frame frame; /* points at the bytes that were read */
    sicp_reading reading;
    sim_fault fault;
    bool is_addressed; /* to this display, its group or all displays */
    bool is_answered;
    bool works_when_off; /* by the dialect's own list of such commands */
} sim_request;

typedef struct {
    size_t length; /* 0 for silence */
    uint8_t bytes[SICP_MAX_FRAME];
} sim_reply;

/* Takes the bytes of one request, which may be damaged. Returns false if they are in another form. */
bool sim_request_read(const sim_station *station, const uint8_t *bytes, size_t length, sim_request *request);

/* `own` is the data of an ACK that does not simply repeat the Set's, or NULL. */
sim_reply sim_reply_ack(const sim_station *station, const sim_request *set, const sicp_bytes *own);
sim_reply sim_reply_report(const sim_station *station, const sim_request *get, const sicp_bytes *data);
sim_reply sim_reply_refusal(const sim_station *station, const sim_request *request, sim_fault fault);

/* Whether its frames carry a group. */
bool sim_station_has_group(const sim_station *station);
/* Changes to the form with a group or the one without, if the framing has both. */
void sim_station_use_group(sim_station *station, bool has_group);

#endif
