/* Chooses the field that says which link a line belongs to.
 *
 * The lines are split by a field only on proof: it is an address, a port or a numbered instance, or the same
 * request is sent and answered under two of its values. Without proof, the links are in doubt if splitting
 * would change the findings, or which request a reply answers. */
#ifndef SICP_LOGS_LINK_RULE_H
#define SICP_LOGS_LINK_RULE_H

#include "sniffer/logs/guess/link_fields.h"

/* A message from the start of the log. */
typedef struct {
    sicp_link_fields fields;  /* whose texts are no longer valid */
    sicp_direction direction; /* by its frames, or else by its tag */
    bool has_frames;
    sicp_time time;
    uint8_t length;
    uint8_t bytes[SICP_FRAMES_WINDOW];
} sicp_link_sample;

typedef struct {
    enum {
        SICP_LINKS_NONE,
        SICP_LINKS_BY_ENDPOINT,
        SICP_LINKS_BY_HOST,
        SICP_LINKS_BY_FIELD,
    } kind;
    unsigned field; /* its place on the lines of requests */
    bool is_doubtful;
} sicp_link_rule;

/* The samples are oldest first. */
sicp_link_rule sicp_link_rule_choose(const sicp_catalog *catalog, const sicp_link_sample *samples,
                                     size_t count);
/* What stands for a message's link, or 0 if it names none, and so is on the link of the message before it.
 * `known` has the labels so far as its uint64_t keys. */
uint64_t sicp_link_label(sicp_link_rule rule, const sicp_link_fields *found, sicp_direction direction,
                         GHashTable *known);
/* The port of one of its addresses, or 0 if that names no display. */
uint16_t sicp_link_port(sicp_link_rule rule, const sicp_link_fields *found, unsigned end);

#endif
